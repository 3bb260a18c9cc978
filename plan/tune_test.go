package plan

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

var quickTuning = []string{"plan.effort=0.15", "plan.maps=false", "plan.capacity=false", "plan.judge_drops=8"}

func tuneKeys(t *testing.T, text string, keys ...string) *Tuning {
	t.Helper()
	return must((&Plan{cfg: parse(t, text, slices.Concat(quickTuning, keys)...)}).Tune(t.Context(), Options{}))(t)
}

// denseSites are so close that the usual tilt is far too little.
func denseSites(t *testing.T, header string, rest func(row int) string) []string {
	return []string{"users=150", "sites.file=" + scatteredList(t, random.Stream(1, 0, "dense"), "site", header, 6, 400, rest)}
}

func plainSites(t *testing.T) []string { return denseSites(t, "", func(int) string { return "" }) }

// replanned is the mean log of what a plan of a tuning's site list delivers, seed by seed.
func replanned(t *testing.T, r *Tuning, seeds int, keys ...string) (logs []float64) {
	if r != nil {
		var list bytes.Buffer
		if err := r.WriteSites(&list); err != nil {
			t.Fatal(err)
		}
		keys = append(slices.Clone(keys), "sites.file="+writeFile(t, "tuned.csv", list.String()))
	}
	for seed := range seeds {
		planned := run(t, "", only("delivered"), append(keys, "plan.effort=0.001", fmt.Sprint("seed=", 100+seed))...)
		logs = append(logs, meanLog(planned.Network.Problem, rat.Evaluation{Mbps: planned.Rule(Today).Delivered.Mbps}))
	}
	return logs
}

func pairedGain(logs, over []float64) Estimate {
	var differences stats.Sample
	for i := range logs {
		differences.Add(logs[i] - over[i])
	}
	return Estimate(differences.Mean()).mapped(math.Expm1)
}

func overlap(a, b Estimate) bool { return a.Low <= b.High && b.Low <= a.High }

func TestMelbourneTunedBeatsTheBestSingleTilt(t *testing.T) {
	testenv.Slow(t, "tunes 375 cells")
	files := []string{"sites.file=" + testenv.Shared(t, "field", "sites-melbourne-optus.csv"), "user_list.file=" + testenv.Shared(t, "field", "users-melbourne-generated.csv")}
	r := tuneKeys(t, "", append(files, "tune.goal=throughput", "tune.change=tilt,azimuth,power", "plan.effort=0.3")...)
	const seeds = 8
	tuned := replanned(t, r, seeds, files...)
	if gain := pairedGain(tuned, replanned(t, nil, seeds, files...)); !overlap(gain, r.Tuned.Gain) {
		t.Errorf("it reports a gain of %v, and plans of its list have %v", r.Tuned.Gain, gain)
	}
	least := Estimate{Value: math.Inf(1)}
	for _, deg := range []int{16, 18, 19, 20, 22} {
		if gain := pairedGain(tuned, replanned(t, nil, seeds, append(files, fmt.Sprint("tier.macro.tilt_deg=", deg))...)); gain.Value < least.Value {
			least = gain
		}
	}
	if least.Low < 0.15 || !overlap(least, r.Single.TunedGain) || r.Moved.OverSingle.High > r.Single.TunedGain.Low {
		t.Errorf("plans gain %v over the best single tilt; it reports %v, and %v for users who move", least, r.Single.TunedGain, *r.Moved.OverSingle)
	}
}

func TestWorkersNeverChangeATuning(t *testing.T) {
	testenv.Slow(t, "tunes several networks twice")
	for _, keys := range [][]string{
		{"tune.goal=throughput", "tune.change=tilt,power,channel,offset,carrier,site", "candidates.grid=4", "tune.max_changes=12"},
		{"tune.goal=energy"}, {"demand.mbps=20"},
	} {
		text := func(workers int) string {
			r := must((&Plan{cfg: parse(t, mixed, slices.Concat(quickTuning, keys, []string{"plan.effort=0.05"})...)}).Tune(t.Context(), Options{Workers: workers}))(t)
			if len(r.Changes) == 0 {
				t.Errorf("%v changes nothing, which shows little", keys)
			}
			return fmt.Sprint(r.Changes, r.Curve, r.Found)
		}
		if one, three := text(1), text(3); one != three {
			t.Errorf("%v:\n%s\n%s", keys, one, three)
		}
	}
}

func TestATuningKeepsToItsLocksRangesAndCaps(t *testing.T) {
	keys := denseSites(t, ",locked,min_tilt_deg,max_tilt_deg,min_azimuth_deg,max_azimuth_deg,azimuth_deg", func(row int) string {
		return []string{",yes,,,,,0", ",tilt,,,,,90", ",,4,11,350,10,0", ",,,,,,200"}[min(row, 3)]
	})
	keys = append(keys, "tune.goal=throughput", "tune.locked=site5")
	free := tuneKeys(t, "", keys...)
	for _, c := range free.Changes {
		turnDeg := math.Remainder(c.To-c.From, 360)
		isAllowed := map[string]bool{"tilt": c.To >= 0 && c.To <= 22, "azimuth": math.Abs(turnDeg) <= 40 && c.To >= 0 && c.To < 360, "power": c.To < c.From && c.To >= c.From-9}[c.Setting]
		isOwnRange := c.Name != "site2" || map[string]bool{"tilt": c.To >= 4 && c.To <= 11, "azimuth": math.Abs(turnDeg) <= 10, "power": true}[c.Setting]
		if !isAllowed || !isOwnRange || c.Name == "site0" || c.Name == "site5" || c.Name == "site1" && c.Setting == "tilt" {
			t.Errorf("it advises %+v", c)
		}
	}
	if len(free.Changes) < 4 || free.Terms.LockedCells != 3 {
		t.Fatalf("%d changes and %d locked cells", len(free.Changes), free.Terms.LockedCells)
	}
	if few := tuneKeys(t, "", append(keys, "tune.max_changes=2")...); len(few.Changes) != 2 {
		t.Errorf("two changes were allowed: %v", few.Changes)
	}
	cheap, cost := tuneKeys(t, "", append(keys, "tune.budget=250", "tune.cost.tilt=100", "tune.cost.azimuth=300", "tune.cost.power=40")...), 0.0
	for _, c := range cheap.Changes {
		cost += c.Cost
	}
	if cost == 0 || cost > 250 || cost != cheap.Cost {
		t.Errorf("for a budget of 250 it advises %v, at %g", cheap.Changes, cheap.Cost)
	}
}

func TestTheBandsOfOneAntennaTurnTogether(t *testing.T) {
	list := "site,x_m,y_m,band,azimuth_deg\n"
	for _, band := range []string{"b3", "b7"} {
		list += "a,0,0," + band + ",20\nb,900,0," + band + ",330\n"
	}
	keys := []string{
		"sites.file=" + writeFile(t, "sites.csv", list), "tune.goal=throughput", "tune.change=azimuth", "tune.coverage_loss=1", "radio.median=true",
		"user_list.file=" + writeFile(t, "users.csv", "x_m,y_m\n200,100\n250,120\n300,90\n700,80\n650,60\n"),
	}
	if r := tuneKeys(t, "", keys...); len(r.Changes) != 4 || r.Cost != 10 || r.Changes[0].Job != r.Changes[1].Job {
		t.Errorf("it advises %+v", r.Changes)
	}
	r := tuneKeys(t, "", append(keys, "tune.change=azimuth,carrier")...)
	cells := r.Plan.Network.Cells
	for _, cell := range cells {
		if first := cells[slices.IndexFunc(cells, func(c scenario.Cell) bool { return c.Site == cell.Site })]; cell.AzimuthDeg != first.AzimuthDeg {
			t.Errorf("%s points to %g°, and %s to %g°", cell.Name, cell.AzimuthDeg, first.Name, first.AzimuthDeg)
		}
	}
	if len(cells) == 4 || cells[0].AzimuthDeg == 20 {
		t.Errorf("it advises %+v", r.Changes)
	}
}

func TestATuningSaysToChangeNothing(t *testing.T) {
	light := tuneKeys(t, "", append(plainSites(t), "demand.mbps=0.01", "candidates.grid=6", "tune.budget=3")...)
	// A lone cell can only lose by sending less.
	alone := tuneKeys(t, "", "sites.file="+writeFile(t, "site.csv", "x_m,y_m\n0,0\n"), "tune.goal=throughput", "tune.change=power", "tier.macro.antenna=omni")
	for want, r := range map[Verdict]*Tuning{AlreadyMet: light, NoGain: alone} {
		if r.Verdict != want || len(r.Changes) > 0 || r.Cost != 0 || r.Tuned.Gain != (Estimate{}) || r.Comparison.Winner != Neither {
			t.Errorf("verdict %q, want %q; changes %v, gain %v", r.Verdict, want, r.Changes, r.Tuned.Gain)
		}
	}
}

func TestNoGainIsBoughtWithCoverageUnlessThatIsAllowed(t *testing.T) {
	// The users crowd around the sites, and gain if the ground beyond them is given up.
	const crowded = `
users = 120
[area]
shape = "disc"
radius_m = 900
[hotspots]
count = 1
radius_m = 150
user_share = 1
[tier.macro]
layout = "hotspots"
count = 3
[plan]
rsrp_threshold_dbm = -100
`
	keys := []string{"tune.goal=throughput", "tune.change=tilt,power"}
	kept, free := tuneKeys(t, crowded, keys...), tuneKeys(t, crowded, append(keys, "tune.coverage_loss=1")...)
	lost := func(r *Tuning) float64 { return r.Today.Covered[0] - r.Tuned.Covered[0] }
	if lost(kept) > 0.005 || lost(free) < 0.05 || free.Tuned.Gain.Low < kept.Tuned.Gain.Value {
		t.Errorf("it loses %.3f of the area for a gain of %v, and with leave %.3f for %v", lost(kept), kept.Tuned.Gain, lost(free), free.Tuned.Gain)
	}
}

func TestATargetIsMetOnOtherSeedsAndCostsNoMoreThanItMust(t *testing.T) {
	keys := append(plainSites(t), "demand.mbps=1.6", "demand.target_share=0.85", "tune.change=tilt,carrier")
	r := tuneKeys(t, "", append(keys, "plan.effort=0.4")...)
	// One carrier on every site would do too, at 120.
	if last := r.Curve[len(r.Curve)-1]; r.Today.Figure.High > 0.85 || !r.TargetMet || r.Cost >= 60 || last.Figure != r.Tuned.Figure || r.Curve[0].Figure != r.Today.Figure {
		t.Errorf("from %v to %v at a cost of %g, with the curve %v", r.Today.Figure, r.Tuned.Figure, r.Cost, r.Curve)
	}
}

func TestAnEmptyFloorGetsAccessPointsOnEveryFloor(t *testing.T) {
	walls := "walls.file=" + testenv.Root(t) + "/examples/office/walls.csv"
	r := tuneKeys(t, "", walls, "tune.goal=coverage", "tune.coverage_share=0.9", "plan.maps=true", "plan.map_pixels=24", "plan.effort=0.1")
	cells, floors, channels := r.Plan.Network.Cells, map[int]int{}, map[int]bool{}
	for _, cell := range cells {
		floors[cell.Floor]++
		channels[cell.Channel] = true
	}
	if len(floors) != 2 || len(channels) < 2 || len(cells) != len(r.Changes) || len(cells) > 8 || slices.Min(r.Tuned.Covered) < 0.89 || len(r.Plan.OtherFloors) != 1 {
		t.Errorf("%v on the floors, on the channels %v, cover %v", floors, channels, r.Tuned.Covered)
	}
}

func TestAnInterruptedTuningKeepsItsBestSoFar(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	rounds := 0
	r := must((&Plan{cfg: parse(t, "", slices.Concat(quickTuning, plainSites(t), []string{"tune.goal=throughput"})...)}).Tune(ctx, Options{Stage: func(name string, _ int) {
		if name == "searching" {
			if rounds++; rounds == 3 {
				stop()
			}
		}
	}}))(t)
	if !r.Interrupted || rounds != 3 || r.Verdict != MakeChanges || r.Tuned.Gain.Value <= r.Single.Gain.Value {
		t.Errorf("interrupted %v after %d rounds: %q, with a gain of %v beside one tilt's %v", r.Interrupted, rounds, r.Verdict, r.Tuned.Gain, r.Single.Gain)
	}
}

func TestATuningWithNothingToChangeSaysWhy(t *testing.T) {
	for want, keys := range map[string][]string{
		"needs an access point": {"tune.change=channel"}, "locked cells": {"tune.locked=site0,site1,site2,site3,site4,site5"},
		`there is no cell or site "sight3"`: {"tune.locked=sight3"}, "one medium": {"problem.pool=rat"},
	} {
		_, err := (&Plan{cfg: parse(t, "", append(plainSites(t), keys...)...)}).Tune(t.Context(), Options{})
		if fault.ExitStatus(err) != fault.ExitBadInput || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v, want %q", keys, err, want)
		}
	}
}

func TestOneDearSiteTakesThePlaceOfManyCheapOnes(t *testing.T) {
	// Each access point of 5 dBm covers more for its cost than the strong one, but enough of them cost more.
	list := "site,x_m,y_m,technology,power_dbm,cost\nstrong,30,30,wifi,20,10\n"
	for i := range 25 {
		list += fmt.Sprintf("weak%d,%d,%d,wifi,5,%g\n", i, 6+12*(i%5), 6+12*(i/5), 1.8)
	}
	r := tuneKeys(t, "users = 30\n[area]\nshape = \"rectangle\"\nwidth_m = 60\ndepth_m = 60\n",
		"candidates.file="+writeFile(t, "candidates.csv", list), "tune.goal=coverage", "tune.change=site", "tune.coverage_share=0.8", "plan.effort=0.05")
	if r.Enumerated > 0 || r.Cost != 10 || !r.TargetMet {
		t.Errorf("it advises %v, which cover %v", r.Changes, r.Tuned.Covered)
	}
}
