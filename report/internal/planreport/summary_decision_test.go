package planreport

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv/plans"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
)

// withSites plans one cell and its candidates, at a share of the most that the cell carries.
func withSites(t *testing.T, share float64, overrides ...string) *plan.Result {
	t.Helper()
	fullMbps := 2 * planText(t, plans.Textbook, plans.Only("capacity")).Capacity.Headroom
	sites := []string{"demand.mbps=" + words.Plain(share*fullMbps, 6), "candidates.grid=2", "plan.site_drops=2", "plan.judge_drops=6"}
	return planText(t, plans.Textbook, plans.Only("capacity"), append(sites, overrides...)...)
}

func lacks(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("%q is missing from: %s", want, text)
		}
	}
}

func TestSitesAreAdvisedOnlyWithinTwoYearsOfNeed(t *testing.T) {
	// Two years of 25% are a factor of 1.5625, so the line lies at 0.64 of the most that is carried.
	for share, build := range map[float64]bool{0.1: false, 0.63: false, 0.65: true, 1.2: true} {
		r := withSites(t, share, "candidates.budget=1")
		name := r.Sites.Names(r.Sites.Chosen)[0]
		var out struct {
			Decision []string
			Sites    struct {
				Advised bool
				Chosen  struct{ Sites []string }
			}
		}
		mustWork(t, json.Unmarshal(planFile(t, r, "plan.json"), &out))
		if len(out.Decision) != 3 || out.Sites.Advised != build || !slices.Equal(out.Sites.Chosen.Sites, []string{name}) {
			t.Fatalf("at %g: %+v", share, out)
		}
		lacks(t, string(planFile(t, r, "new-sites.csv")), name)
		if build {
			lacks(t, out.Decision[1], "First try hetsim tune --change tilt,azimuth,power", ". Failing that, build "+name)
			lacks(t, said(r, "Sites"), "Build "+name)
		} else {
			lacks(t, out.Decision[0], words.Fixed(math.Log(1/share)/math.Log(1.25), 1)+" years of 25% growth")
			lacks(t, out.Decision[1], "build nothing.", "hetsim tune")
			lacks(t, said(r, "Sites"), "Build nothing.", "The budget would buy "+name)
			lacks(t, string(planFile(t, r, page.FileName)), "Building these is not advised.")
		}
	}
}

func TestSitesThatMayNotHelpAreNotAdvised(t *testing.T) {
	for reason, change := range map[string]func(*plan.Result){
		"not sure to be above zero": func(r *plan.Result) { r.Sites.HeldOutGain.Low = -0.001 },
		"adds no capacity":          func(r *plan.Result) { r.Sites.Outlook = &r.Capacity.Outlook },
		"No load was stated":        func(r *plan.Result) { r.Assumed = plan.Assumed{Users: true, DemandMbps: 1} },
	} {
		r := withSites(t, 1.2, "candidates.budget=1")
		change(r)
		lacks(t, said(r, "Sites"), "Build nothing.", reason, "The budget would buy")
		if text := action(r); strings.Contains(text, "build new") {
			t.Errorf("%s: %s", reason, text)
		}
	}
}

func TestATargetIsItsOwnReasonToBuild(t *testing.T) {
	r := withSites(t, 0.1, "candidates.target_mbps=10", "candidates.target_share=0.3")
	if !r.Sites.TargetMet || len(r.Sites.Chosen.Candidates) == 0 {
		t.Fatalf("the target needs no site, or cannot be met: %+v to %+v", r.Sites.Before.Means, r.Sites.Chosen.Means)
	}
	lacks(t, action(r), "build new", "Then 30% of users get 10 Mbit/s")
	lacks(t, action(withSites(t, 0.1, "candidates.target_mbps=1e4")), "No set of sites was found")
}

func TestOffsetsAreAdvisedWhereTheyAreWorthTheChange(t *testing.T) {
	r := planText(t, plans.Mixed, plans.Only("capacity", "offsets"), "plan.fit_drops=2", "demand.mbps=1")
	lasting, short := plan.Outlook{Satisfied: 1, NextYear: 1, Headroom: 4, Years: 6}, plan.Outlook{Satisfied: 1, NextYear: 0.9, Headroom: 1.2, Years: 0.8}
	halved := plan.Outlook{Satisfied: 1, NextYear: 1, Headroom: 2, Years: 3}
	for _, c := range []struct {
		before, after plan.Outlook
		gain          float64
		want          string
	}{
		{lasting, lasting, 0.2, "Build nothing. For more speed, apply offsets.csv"},
		{lasting, lasting, 0.01, "Change nothing"},
		{lasting, halved, 0.2, "Change nothing"},
		{short, halved, 0.01, "Build nothing yet. Apply offsets.csv"},
		{short, short, 0.2, "Before you build, try hetsim tune"},
	} {
		r.Capacity.Outlook, r.Offsets.Outlook, r.Offsets.Recommended, r.Offsets.DeliveredGain.Value = c.before, &c.after, true, c.gain
		if got := action(r); !strings.HasPrefix(got, c.want) {
			t.Errorf("%+v: %s", c, got)
		}
	}
}

func TestCertaintyNamesWhatWouldChangeTheVerdict(t *testing.T) {
	r := withSites(t, 0.5, "candidates.budget=1")
	lacks(t, certainty(r), "Untested")
	over := func(low float64) plan.FigureRange {
		return plan.FigureRange{Low: plan.Figures{Headroom: low}, High: plan.Figures{Headroom: 3}}
	}
	input := func(key string, headroom float64) plan.Input {
		return plan.Input{Key: key, Trials: []plan.InputTrial{{Figures: plan.Figures{Headroom: headroom}}}}
	}
	for want, lows := range map[string][2]float64{
		"Next year fits in every case tried: capacity is 1.26 to 3.00 times today's load.":              {1.9, 1.26},
		"It depends on what was assumed: capacity is 1.24 to 3.00 times today's load. Check low first.": {1.9, 1.24},
		"Not sure, from chance and what was assumed: capacity is 1.20 to 3.00 times today's load.":      {1.2, 1.5},
	} {
		r.Ranges = &plan.Ranges{
			Drops: 5, Planned: plan.Figures{Headroom: 2}, OverDrops: over(lows[0]), OverInputs: over(lows[1]), Inputs: []plan.Input{input("high", 3), input("low", lows[1])},
		}
		if got := certainty(r); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func percentIn(text string) float64 {
	value, err := strconv.ParseFloat(strings.NewReplacer("−", "-", ",", "", "%", "").Replace(text), 64)
	if err != nil {
		return 0 // "No gain" and "No change"
	}
	return value
}

func checkNoTileBeatsTheBest(t *testing.T, r *plan.Result) {
	t.Helper()
	if best, offsets := potentialTile(r), offsetsTile(r); best.Value != "" && percentIn(offsets.Value) > max(percentIn(best.Value), 0) {
		t.Errorf("%v stands beside %v", offsets, best)
	}
}

func TestNoBestStandsBesideOffsetsThatBeatIt(t *testing.T) {
	r := planText(t, plans.Mixed, plans.Only("offsets"), "plan.fit_drops=2")
	// The optimum stays recommended within half a percent.
	r.Recommended, r.Offsets.Recommended = plan.Optimum, true
	r.Rule(plan.Optimum).Delivered.Gain, r.Rule(plan.WithOffsets).Delivered = 0.1, &plan.Delivered{Gain: 0.104}
	checkNoTileBeatsTheBest(t, r)
}

func TestTheSitesTileIsWhatAPlanWithThemBuiltGives(t *testing.T) {
	const built = "site,tier,x_m,y_m\nmast,macro,5700,7080\n"
	for _, delivered := range []string{"plan.delivered=true", "plan.delivered=false"} {
		// With no draw of shadowing, a site is the same as a candidate and in the list.
		terms := append([]string{"radio.median=true", "plan.maps=false", delivered}, noAnalyses...)
		roof := "candidates.file=" + tempFile(t, "roofs.csv", "site,tier,x_m,y_m\nroof,macro,5150,7200\n")
		r := listsPlan(t, built, stripUsers(), append(terms, roof, "candidates.budget=1")...)
		before, after := shown(r.Rule(plan.Today)).Statistics, shown(listsPlan(t, built+"roof,macro,5150,7200\n", stripUsers(), terms...).Rule(plan.Today)).Statistics
		tile := sitesTile(r)
		lacks(t, tile.Value+" "+tile.Detail, words.Gain(after.ServedGeoMeanMbps/before.ServedGeoMeanMbps-1)+" in geometric mean", "total\u00a0"+words.Gain(after.TotalMbps/before.TotalMbps-1))
	}
}

func TestTheTerminalLeadsWithThreeLinesAndKeepsTheRestForDetails(t *testing.T) {
	r := withSites(t, 0.1, "candidates.budget=1")
	var brief, details bytes.Buffer
	mustWork(t, WriteText(&brief, r, "", false))
	mustWork(t, WriteText(&details, r, "", true))
	lead := regexp.MustCompile(`^.*\n\nAnswer +The network carries .*\nWhat to do Change nothing.*(\n .*)?\nHow sure .*\n\n`)
	for _, text := range []string{brief.String(), details.String()} {
		if !lead.MatchString(text) {
			t.Errorf("it opens with\n%s", text)
		}
	}
	for _, f := range summary(r) {
		if topic := "\n" + f.topic + " "; strings.Contains(brief.String(), topic) || !strings.Contains(details.String(), topic) {
			t.Errorf("%s is not kept for the details", f.topic)
		}
	}
}

func TestOnlyWarningsThatBearOnTheResultLead(t *testing.T) {
	r := listsPlan(t, "site,x_m,y_m\nmast,5700,7080\n", stripUsers(), append(noAnalyses, "plan.maps=false")...)
	if got := warnings(r); len(got) != 1 || !strings.Contains(got[0], "gives no band") {
		t.Errorf("a list without bands gets %q", got)
	}
	// The model holds from 10 m, and the list has 62 other users.
	for near, leads := range map[int]bool{1: false, 10: true} {
		r := listsPlan(t, "site,x_m,y_m,band\nmast,5700,7080,b3\n", stripUsers()+usersAtTheMast(near), append(noAnalyses, "plan.maps=false")...)
		if len(r.Warnings) != 1 || len(warnings(r)) == 1 != leads {
			t.Errorf("with %d users too near, %q leads of %q", near, warnings(r), r.Warnings)
		}
	}
}

func usersAtTheMast(count int) (rows string) {
	for i := range count {
		rows += fmt.Sprintf("near%d,5702,7080\n", i)
	}
	return rows
}

func TestPlacesAreGivenAsTheFilesGaveThem(t *testing.T) {
	for header, c := range map[string]struct{ site, roof, users, want string }{
		"latitude,longitude": {"-37.81,144.90", "-37.8153,144.9671", "-37.8150,144.9675\n-37.8156,144.9668\n", "roof at latitude −37.81530, longitude 144.96710."},
		"x_m,y_m":            {"500,7000", "5900,6960", "5930,6990\n5860,7000\n", "roof at x 5,900 m, y 6,960 m."},
	} {
		roof := "candidates.file=" + tempFile(t, "roofs.csv", "site,"+header+"\nroof,"+c.roof+"\n")
		r := listsPlan(t, "site,"+header+"\nmast,"+c.site+"\n", header+"\n"+c.users, append(noAnalyses, "plan.maps=false", roof, "candidates.budget=1")...)
		lacks(t, said(r, "Sites"), c.want)
	}
}
