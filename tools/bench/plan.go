package main

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

func init() {
	suites["plan"] = suite{
		method: "`hetsim plan` as a whole process on all cores, with every analysis, from the inputs to the finished folder and report. " +
			"The baseline is the same plan with the analyses turned off: links, the certified assignment and the files.",
		run: benchPlan,
	}
}

var noAnalyses = []string{
	"--set=plan.capacity=false", "--set=plan.offsets=false", "--set=plan.limits=false", "--set=plan.ranges=false", "--set=plan.maps=false",
}

// A planRun is what one plan took, and what it found.
type planRun struct {
	usage
	Gap     float64
	Offsets struct{ Recovered float64 }
	Sites   struct {
		Candidates, Trials, Drops int
		Chosen, Greedy            struct {
			Gain float64 `json:"mean_gain"`
		}
	}
}

func (r planRun) String() string { return fmt.Sprintf("%v, gap %.2f%%", r.usage, 100*r.Gap) }

func (b *bench) plan(args ...string) (r planRun, err error) {
	command := append([]string{b.hetsim, "plan", "--out=plan"}, args...)
	if b.quick {
		command = append(command, "--set=plan.effort=0.05")
	}
	if r.usage, err = b.measure(command...); err != nil {
		return r, err
	}
	text, err := os.ReadFile(filepath.Join(b.dir, "plan", "plan.json"))
	if err != nil {
		return r, err
	}
	return r, json.Unmarshal(text, &r)
}

func benchPlan(b *bench) error {
	for _, part := range []func(*bench) error{benchFieldPlans, benchOffsets, benchSiteChoice, benchCityPlan} {
		if err := part(b); err != nil {
			return err
		}
	}
	return nil
}

func benchFieldPlans(b *bench) error {
	field := func(name string) string { return filepath.Join(b.shared, "field", name) }
	files := []struct {
		name string
		args []string
	}{
		{"Melbourne, 125 sites and 816 users", []string{"--sites", field("sites-melbourne-optus.csv"), "--users", field("users-melbourne-generated.csv")}},
		{"the UJIIndoorLoc survey", []string{"--survey", field("wifi-ujiindoorloc-validation.csv")}},
		{"the UCI survey", []string{"--survey", field("wifi-uci-localization.txt")}},
		{"Tartu", []string{"--sites", field("sites-tartu.geojson")}},
		{"OpenCellID's MCC 313", []string{"--sites", field("sites-opencellid-313.csv")}},
		{"Normandy, 1,456 sites", []string{"--sites", field("sites-arcep-normandie.csv")}},
	}
	for _, file := range files[:b.size(len(files), 1)] {
		whole, err := b.plan(file.args...)
		if err != nil {
			return err
		}
		bare, err := b.plan(slices.Concat(file.args, noAnalyses)...)
		if err != nil {
			return err
		}
		b.row(file.name, whole.String(), "no analyses: "+bare.usage.String())
	}
	return nil
}

func benchOffsets(b *bench) error {
	for _, network := range []struct{ name, wifi string }{{"macros and picos", "none"}, {"with WiFi", "hotspots"}} {
		var recovered []string
		for _, keepShadowing := range []string{"true", "false"} {
			r, err := b.plan(slices.Concat([]string{"hetnet"}, noAnalyses,
				[]string{"--set=plan.offsets=true", "--set=tier.wifi.layout=" + network.wifi, "--set=area.keep_shadowing=" + keepShadowing})...)
			if err != nil {
				return err
			}
			recovered = append(recovered, fmt.Sprintf("%.1f%%", 100*r.Offsets.Recovered))
		}
		b.row("way to the optimum that offsets recover on unseen drops of `hetnet`, "+network.name, recovered[0], "with fresh shadowing too: "+recovered[1])
	}
	return nil
}

func benchSiteChoice(b *bench) error {
	users, budget := b.size(5000, 300), b.size(10, 2)
	r, err := b.plan("hetnet", fmt.Sprint("--users=", users), fmt.Sprint("--candidates=", b.size(100, 10)), fmt.Sprint("--budget=", budget))
	if err != nil {
		return err
	}
	s := r.Sites
	b.row(fmt.Sprintf("choosing %d of %d candidates for %d users", budget, s.Candidates, users),
		fmt.Sprintf("%v, %d sets on %d drops, gain %.2f%%", r.usage, s.Trials, max(s.Drops, 1), 100*s.Chosen.Gain), fmt.Sprintf("greedy: gain %.2f%%", 100*s.Greedy.Gain))
	return nil
}

func benchCityPlan(b *bench) error {
	tenth := []string{"city", "--set=area.rings=3", "--set=area.spacing_m=430", "--set=hotspots.count=100", "--set=tier.wifi.count=119"}
	small, err := b.plan(append(tenth, fmt.Sprint("--users=", b.size(100_000, 2000)))...)
	if err != nil {
		return err
	}
	b.row("a tenth of `city`", small.String(), "")
	if b.quick {
		return nil
	}
	city, err := b.plan("city")
	if err != nil {
		return err
	}
	b.row("`city`: a million users and 3,000 cells", city.String(), fmt.Sprintf("%.1f times the tenth", float64(city.wall)/float64(small.wall)))
	return nil
}
