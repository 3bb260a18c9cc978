package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/plan"
)

func init() {
	suites["tune"] = suite{
		method: "`hetsim tune` and `hetsim compare` as whole processes on all cores, from the inputs to the finished folder and report. " +
			"The goal is throughput, by tilt, azimuth and power, unless a row names another. Gains have their 95% intervals.",
		run: benchTune,
	}
}

type interval struct{ Value, Low, High float64 }

func (i interval) String() string {
	return fmt.Sprintf("%+.1f%% (%.1f to %.1f)", 100*i.Value, 100*i.Low, 100*i.High)
}

// A tuneRun is what one tuning took, and what it found.
type tuneRun struct {
	usage
	Gain       interval
	OverSingle interval `json:"gain_over_single"`
	Changes    []struct{}
	Tuned      struct{ Figure interval }
	Moved      struct {
		OverSingle interval `json:"gain_over_single"`
	} `json:"moved_users"`
}

func (b *bench) tune(args ...string) (r tuneRun, err error) {
	command := append([]string{b.hetsim, "tune", "--out=tuned", "--json"}, args...)
	if b.quick {
		command = append(command, "--set=plan.effort=0.02")
	}
	if r.usage, err = b.measure(command...); err != nil {
		return r, err
	}
	return r, json.Unmarshal(r.stdout, &r)
}

var forThroughput = []string{"--change=tilt,azimuth,power", "--goal=throughput"}

func benchTune(b *bench) error {
	if !b.quick {
		if err := benchMelbourneTuning(b); err != nil {
			return err
		}
	}
	// Sites of three sectors, up to 150 m off a hexagonal grid of 500 m.
	sites, stream := bytes.NewBufferString("site,x_m,y_m\n"), random.Stream(1, 0, "city")
	for i := range b.size(1000, 4) {
		fmt.Fprintf(sites, "s%d,%.0f,%.0f\n", i, 250*float64(2*(i%32)+i/32%2)+300*stream.Float64(), 433*float64(i/32)+300*stream.Float64())
	}
	if err := os.WriteFile(filepath.Join(b.dir, "city.csv"), sites.Bytes(), 0o666); err != nil {
		return err
	}
	users := fmt.Sprint("--users=", b.size(100_000, 100))
	r, err := b.tune(append([]string{"--sites=city.csv", users}, forThroughput...)...)
	if err != nil {
		return err
	}
	b.row("3,000 macro cells and 100,000 drawn users", fmt.Sprintf("%v; %v over today", r.usage, r.Gain), fmt.Sprint(r.OverSingle, " over the best single tilt"))
	compared, err := b.measure(b.hetsim, "compare", "city.csv", "tuned", users, "--out=compared")
	if err != nil {
		return err
	}
	b.row("comparing that list with the tuned one", compared.String(), "")
	if b.quick {
		return nil
	}
	if r, err = b.tune(append([]string{"city", users}, forThroughput...)...); err == nil {
		b.row("`city`: 3,000 macro, pico and WiFi cells, and 100,000 users", fmt.Sprintf("%v; %v over today", r.usage, r.Gain), "")
	}
	return err
}

func benchMelbourneTuning(b *bench) error {
	sites, users := filepath.Join(b.shared, "field", "sites-melbourne-optus.csv"), filepath.Join(b.shared, "field", "users-melbourne-generated.csv")
	files := []string{"--sites", sites, "--users", users}
	planned, err := b.plan(files...)
	if err != nil {
		return err
	}
	r, err := b.tune(slices.Concat(files, forThroughput)...)
	if err != nil {
		return err
	}
	b.row("Melbourne, 375 cells and 816 listed users", fmt.Sprintf("%v, %d changes", r.usage, len(r.Changes)), "its plan: "+planned.usage.String())
	tuned, err := replan(filepath.Join(b.dir, "tuned", "sites.csv"), users)
	if err != nil {
		return err
	}
	today, err := replan(sites, users)
	if err != nil {
		return err
	}
	b.row("its gain over today, by `plan` on 20 other seeds", pairedGain(tuned[0], today[0]).String(), "as reported: "+r.Gain.String())
	least := [2]interval{{Value: math.Inf(1)}, {Value: math.Inf(1)}}
	for deg := range 23 {
		single, err := replan(sites, users, fmt.Sprint("tier.macro.tilt_deg=", deg))
		if err != nil {
			return err
		}
		for basis := range least {
			if gain := pairedGain(tuned[basis], single[basis]); gain.Value < least[basis].Value {
				least[basis] = gain
			}
		}
	}
	b.row("over the best single tilt, likewise", fmt.Sprintf("%v; at the stated load %v", least[0], least[1]),
		fmt.Sprintf("as reported: %v; with the users moved: %v", r.OverSingle, r.Moved.OverSingle))
	for _, args := range [][]string{{"--demand=3"}, {"--goal=energy"}} {
		if r, err = b.tune(slices.Concat(files, args)...); err != nil {
			return err
		}
		b.row("Melbourne with `"+strings.ReplaceAll(args[0], "=", " ")+"`", fmt.Sprintf("%v, %d changes", r.usage, len(r.Changes)), "")
	}
	return nil
}

// replan returns, as delivered and at the stated load, the mean log throughput of plans on 20 seeds.
func replan(sites, users string, overrides ...string) (logs [2][]float64, err error) {
	for _, flag := range noAnalyses {
		overrides = append(overrides, strings.TrimPrefix(flag, "--set="))
	}
	for seed := range 20 {
		p, err := plan.Load("", append(overrides, "sites.file="+sites, "user_list.file="+users, "plan.effort=0.001", fmt.Sprint("seed=", 101+seed))...)
		if err != nil {
			return logs, err
		}
		r, err := p.Run(context.Background(), plan.Options{})
		if err != nil {
			return logs, err
		}
		for basis, all := range [][]float64{r.Rule(plan.Today).Delivered.Mbps, r.Rule(plan.Today).Evaluation.Mbps} {
			var sum float64
			for _, mbps := range all {
				sum += math.Log(max(mbps, 0.001))
			}
			logs[basis] = append(logs[basis], sum/float64(len(all)))
		}
	}
	return logs, nil
}

func pairedGain(logs, over []float64) interval {
	var differences stats.Sample
	for i := range logs {
		differences.Add(logs[i] - over[i])
	}
	mean := differences.Mean()
	return interval{math.Expm1(mean.Value), math.Expm1(mean.Low), math.Expm1(mean.High)}
}
