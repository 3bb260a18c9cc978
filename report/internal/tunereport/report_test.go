package tunereport

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"image/png"
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/tab"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/answer"
)

const (
	markupName  = `</script><i class=stray>x`
	formulaName = "=1+1"
)

// tuned tunes a network of some files, each given by its config key and its text.
func tuned(t *testing.T, files map[string]string, overrides ...string) Report {
	t.Helper()
	for key, text := range files {
		path := filepath.Join(t.TempDir(), "list.csv")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		overrides = append(overrides, key+"="+path)
	}
	p := testenv.Must(plan.Load("", append(overrides, "plan.effort=0.05", "plan.judge_drops=6", "plan.map_pixels=24")...))
	return New(testenv.Must(p.Tune(t.Context(), plan.Options{})))
}

// upstairs has two access points on one channel below, and a crowd on floor 2 that only a new one can serve.
func upstairs(t *testing.T) Report {
	users := "name,latitude,longitude,floor\n"
	for i := range 24 {
		users += fmt.Sprintf("%s%d,%.6f,%.6f,%d\n", markupName, i, 48+2e-5*float64(i%5), 11+2e-5*float64(i), 2*(i%2))
	}
	return tuned(t, map[string]string{
		"sites.file":      "cell,latitude,longitude,floor,technology,channel\n" + formulaName + ",48,11.0001,0,wifi,36\n" + markupName + ",48,11.0003,0,wifi,36\n",
		"candidates.file": "site,latitude,longitude,floor,height_m,technology,cost\n@" + markupName + ",48.00005,11.00025,2,2.5,wifi,450\n",
		"user_list.file":  users,
	}, "tune.goal=throughput", `tune.change=["channel","site"]`, "tune.widths_mhz=[20]")
}

func written(t *testing.T, r Report, name string) string {
	t.Helper()
	files := r.files()
	at := slices.Index(folder.Names(files), name)
	if at < 0 {
		t.Fatalf("there is no %s among %q", name, folder.Names(files))
	}
	return textOf(t, files[at].Write)
}

func textOf(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func rowsOf(t *testing.T, r Report, name string) [][]string {
	return testenv.Must(csv.NewReader(strings.NewReader(written(t, r, name))).ReadAll())
}

func TestTheCrewsFilesAgreeWithTheInputAndKeepNamesAsText(t *testing.T) {
	r := upstairs(t)
	install := rowsOf(t, r, installFile)
	if want := []string{"'@" + markupName, "2", "48.00005", "11.00025", "2.5", "450"}; len(install) != 2 || install[0][3] != "latitude" ||
		!slices.Equal([]string{install[1][0], install[1][2], install[1][3], install[1][4], install[1][5], install[1][12]}, want) {
		t.Fatalf("install.csv has %q, and not %q", install, want)
	}
	maps := r.signalMaps()
	if labels := maps[len(maps)-1].Map.Labels; maps[len(maps)-1].Name != "map-signal-floor-2.png" || len(labels) != 1 || labels[0].Detail != "ch "+install[1][9] || len(maps[0].Map.Labels) != 2 {
		t.Errorf("floor 2 is labelled %v, and floor 0 %v", labels, maps[0].Map.Labels)
	}
	var got struct {
		Cost    float64
		Gain    struct{ Value, Low, High float64 }
		Changes []struct{ Cell string }
	}
	if err := json.Unmarshal([]byte(written(t, r, "tune.json")), &got); err != nil {
		t.Fatal(err)
	}
	changes, curve, cost := rowsOf(t, r, changesFile), rowsOf(t, r, "curve.csv"), 0.0
	for i, row := range changes[1:] {
		if cost += testenv.Must(strconv.ParseFloat(row[4], 64)); strings.TrimPrefix(row[0], "'") != got.Changes[i].Cell || strings.ContainsAny(row[0][:1], "=@") {
			t.Errorf("change %d is of %q, and in the JSON of %q", i, row[0], got.Changes[i].Cell)
		}
	}
	last := curve[len(curve)-1]
	if len(changes) < 3 || math.Abs(cost-got.Cost) > 1e-6 || last[0] != strconv.Itoa(len(changes)-1) || testenv.Must(strconv.ParseFloat(last[3], 64)) != got.Gain.Low {
		t.Errorf("the changes are %q, the curve ends in %q, and the JSON has %+v", changes, last, got)
	}
}

// madeUp gives a real network the figures of a goal: from 0.8 to 0.96 of a target, or a quarter more or less of an amount, in 30 changes.
func madeUp(base Report, goal plan.Goal) *plan.Tuning {
	t, estimate := *base.Tuning, func(value float64) plan.Estimate {
		return plan.Estimate{Value: value, Low: value - 0.005, High: value + 0.005}
	}
	t.Plan = new(*t.Plan)
	t.Plan.Assumed, t.Plan.Warnings = plan.Assumed{}, nil
	t.Terms.Floors = []int{0, 2}
	t.Terms.Goal, t.Terms.Settings = goal, []plan.SettingTerms{{Name: power, Free: 30, Cost: 2}}
	outcome := func(part float64) plan.Outcome {
		o := plan.Outcome{Linked: 1, Covered: []float64{0.99, 0.98}, Satisfied: 1, Figure: estimate(0.8 + 0.16*part), Gain: estimate(0.16 * part)}
		if sign, isAmount := map[plan.Goal]float64{plan.ForThroughput: 1, plan.ForEnergy: -1}[goal]; isAmount {
			o.Figure, o.Gain = estimate(4000*(1+sign*part/4)), estimate(sign*part/4)
		}
		return o
	}
	t.Terms.TargetShare = map[plan.Goal]float64{plan.ForCapacity: 0.95, plan.ForCoverage: 0.95}[goal]
	t.Terms.DemandMultiple = map[plan.Goal]float64{plan.ForCapacity: 1, plan.ForEnergy: 0.2}[goal]
	t.Today, t.Tuned, t.Found, t.TargetMet, t.Cost = outcome(0), outcome(1), outcome(1), t.Terms.TargetShare > 0, 60
	t.Changes = slices.Repeat([]plan.Change{{Name: "a", Setting: power, From: 20, To: 17, Cost: 2, Cells: []int{0}}}, 30)
	t.Curve = []plan.TuneStep{{Outcome: t.Today}, {Changes: 10, Cost: 20, Outcome: outcome(0.5)}, {Changes: 30, Cost: 60, Outcome: t.Tuned}}
	t.Single, t.Moved, t.Enumerated = nil, nil, 0
	return &t
}

func withoutChanges(t *plan.Tuning, verdict plan.Verdict) {
	if verdict == plan.AlreadyMet {
		t.Today = t.Tuned
	}
	t.Verdict, t.Changes, t.Cost, t.Curve, t.Tuned, t.TargetMet = verdict, nil, 0, t.Curve[:1], t.Today, t.TargetMet && verdict == plan.AlreadyMet
}

func withSingle(t *plan.Tuning, gain, tunedGain float64) {
	t.Terms.Settings[0].Assumed = 30
	t.Single = &plan.SingleValue{PowerDB: new(-3.0), Outcome: t.Curve[1].Outcome, TunedGain: plan.Estimate{Value: tunedGain, Low: tunedGain, High: tunedGain}}
	t.Single.Gain.Value = gain
}

func TestEachVerdictHasItsOwnWords(t *testing.T) {
	base := upstairs(t)
	for _, test := range []struct {
		goal          plan.Goal
		edit          func(*plan.Tuning)
		wanted, never []string
	}{
		{plan.ForThroughput, func(*plan.Tuning) {},
			[]string{"With 30 changes and nothing built, users get 25.0% more throughput than today.", "30 powers, for a cost of 60. The first 10 alone give 12.5% more.", "+24.5% to +25.5% (95% interval)", "Better changes may exist"},
			[]string{"assumed", "combination"}},
		{plan.ForThroughput, func(t *plan.Tuning) {
			withSingle(t, 0.125, 0.111)
			t.Moved = &plan.MovedUsers{RadiusM: 45.2, Gain: plan.Estimate{Value: 0.2}, OverSingle: &plan.Estimate{Value: 0.05}}
		}, []string{"than with today's assumed powers, and 11.1% more than with the best single power.", "up to 46 m from their listed spots, it is +20.0%, or +5.0% over"}, nil},
		{plan.ForThroughput, func(t *plan.Tuning) { withSingle(t, 0.5, -0.167) }, []string{"but 3 dB less power on all such cells would give 50.0% more."}, nil},
		{plan.ForCapacity, func(t *plan.Tuning) { withSingle(t, -0.003, 0.163) }, []string{"with today's assumed powers."}, []string{"single"}},
		{plan.ForEnergy, func(t *plan.Tuning) { withSingle(t, -0.1, -0.167) }, []string{"16.7% less than with the best single power"}, nil},
		{plan.ForThroughput, func(t *plan.Tuning) { t.Changes[0].Setting, t.Changes[1].Setting = site, carrier }, []string{"With 1 new access point, 1 new carrier and 28 other changes,"}, nil},
		{plan.ForThroughput, func(t *plan.Tuning) { t.Changes[0].Setting, t.Changes[0].IsAssumed = width, true }, []string{"than with today's assumed widths"}, nil},
		{plan.ForThroughput, func(t *plan.Tuning) { withoutChanges(t, plan.NoGain); t.Enumerated, t.Terms.MaxChanges = 1, 0 },
			[]string{"Change nothing: the caps allow no change.", "a larger --max-changes"}, []string{"search", "combination"}},
		{plan.ForThroughput, func(t *plan.Tuning) { withoutChanges(t, plan.NoGain); t.Terms.Fixed = []string{channel} }, []string{"try some --coverage-loss"}, []string{"--change"}},
		{plan.ForCoverage, func(t *plan.Tuning) { t.Terms.TargetShare, t.TargetMet, t.GivenUp = 0.99, false, &t.Found }, []string{"try some --coverage-loss SHARE (more changes would lose some)"}, nil},
		{plan.ForThroughput, func(t *plan.Tuning) { t.Moved = &plan.MovedUsers{Gain: plan.Estimate{Value: 0.004, Low: -0.01}} }, []string{"rests on the users' exact positions"}, nil},
		{plan.ForThroughput, func(t *plan.Tuning) { t.Moved = &plan.MovedUsers{Gain: plan.Estimate{Value: 0.2, Low: 0.1}} }, nil, []string{"exact positions", "No user"}},
		{plan.ForThroughput, func(t *plan.Tuning) { t.Today.Linked = 0; withoutChanges(t, plan.NoGain) }, []string{"No user has a usable link."}, nil},
		{plan.ForEnergy, func(t *plan.Tuning) { t.Terms.CoverageLoss, t.Found.Satisfied, t.Found.Linked = 0.2, 0.9, 1 }, []string{"As --coverage-loss allows, the satisfied users would fall from 100% to 90.0%."}, nil},
		{plan.ForThroughput, func(t *plan.Tuning) {
			t.GivenUp = &plan.Outcome{Gain: plan.Estimate{Value: 0.9}, Linked: t.Today.Linked - 0.0039, Covered: t.Today.Covered, Satisfied: t.Today.Satisfied}
		}, []string{"With --coverage-loss 0.6%, it could be 90.0% more throughput."}, nil},
		{plan.ForEnergy, func(t *plan.Tuning) { t.Changes[0].Setting = azimuth }, []string{"seldom turned for the night"}, nil},
		{plan.ForThroughput, func(t *plan.Tuning) { t.Enumerated = 64 }, []string{"Every combination was tried"}, []string{"may exist"}},
		{plan.ForThroughput, func(t *plan.Tuning) { t.Enumerated, t.Interrupted = 64, true }, []string{"may exist"}, []string{"Every combination"}},
		{plan.ForThroughput, func(t *plan.Tuning) { withoutChanges(t, plan.NoGain) }, []string{"Change nothing: no change was found that surely gives more throughput"}, nil},
		{plan.ForEnergy, func(t *plan.Tuning) { t.Terms.Settings[0].IsCostAssumed = true },
			[]string{"draws 3.00 kW off peak, which is 25.0% less than today.", "Off peak only", "60 in assumed units", "the saving is 24.5% to 25.5%"}, nil},
		{plan.ForEnergy, func(t *plan.Tuning) { t.Found.Linked = 0.9; withoutChanges(t, plan.LosesCoverage) },
			[]string{"Change nothing: the best changes found would draw 25.0% less power, but lose more coverage", "--coverage-loss", "the users with a link would fall from 100% to 90.0%."}, []string{"area"}},
		{plan.ForCapacity, func(t *plan.Tuning) { t.Terms.Years = 1 }, []string{"The target of 95% can be met", "96.0% of users are satisfied at next year's load, up from 80.0%", "The first 10 alone reach 88.0%"}, []string{"short"}},
		{plan.ForCapacity, func(t *plan.Tuning) { t.Terms.TargetShare = 0.958 }, []string{"can be met", "may fall just short"}, nil},
		{plan.ForCapacity, func(t *plan.Tuning) { t.Terms.TargetShare, t.TargetMet, t.Tuned.Figure.Value = 0.96, false, 0.9599 }, []string{"narrowly missed", "95.9% of users", "more draws with --set plan.effort=0.2"}, nil},
		{plan.ForCapacity, func(t *plan.Tuning) { t.Terms.TargetShare, t.TargetMet, t.Terms.Budget = 0.99, false, 61 }, []string{"The target of 99% is not reached", "try a larger --budget."}, nil},
		{plan.ForCapacity, func(t *plan.Tuning) { withoutChanges(t, plan.NoGain) }, []string{"is not reached: 80.0% of users", "try --change power,channel,site."}, []string{"Keep the network"}},
		{plan.ForCapacity, func(t *plan.Tuning) {
			withoutChanges(t, plan.AlreadyMet)
			t.Plan.Assumed.DemandMbps, t.Comparison = 1, new(*t.Comparison)
			t.Comparison.Headroom = &plan.Contrast{A: plan.Estimate{Value: 1.25 * 1.25 * 1.25, Low: 1.9, High: 2}}
		}, []string{"Build nothing, and change nothing: the network carries the assumed load, with room for 3.0 years of 25% growth.", "--demand MBPS", "--goal throughput", "1.90 to 2.00 times"}, nil},
		{plan.ForCapacity, func(t *plan.Tuning) { withoutChanges(t, plan.NoGain); t.Verdict = plan.AlreadyMet }, []string{"is not reached: 80.0%", "Tune again on more draws"}, []string{"nothing", "chance"}},
		{plan.ForCoverage, func(t *plan.Tuning) { withoutChanges(t, plan.AlreadyMet) }, []string{"Build nothing, and change nothing: 96.0% of the worst floor is covered at -67 dBm"}, nil},
	} {
		tuning := madeUp(base, test.goal)
		test.edit(tuning)
		brief := New(tuning).brief()
		decision := strings.Join(append(brief.Decision(), answer.PlainTexts(brief.Warnings...)...), " ")
		for _, text := range slices.Concat(test.wanted, test.never) {
			if strings.Contains(decision, text) != slices.Contains(test.wanted, text) {
				t.Errorf("%q is missing from, or should not be in:\n%s", text, decision)
			}
		}
	}
}

// vary sets one circumstance for each of four bits.
func vary(t *plan.Tuning, flags int) {
	if t.Found.Linked, t.Interrupted = 0.9, flags&1 != 0; flags&2 != 0 {
		withSingle(t, 0.1, 0.1)
	}
	if flags&4 != 0 {
		t.JudgedOn = plan.HeldOut{Kind: plan.PlannedUsers}
	}
	if flags&8 != 0 {
		t.Terms.BuiltCells, t.Terms.Settings[0].Name = 0, site
	}
}

func TestNoGoalAndVerdictLeavesAHoleInASentence(t *testing.T) {
	base, hole := upstairs(t), regexp.MustCompile(`NaN|Inf|%!|  | [.,:;]( |$)|\(\)|^$|^[a-z]`)
	for _, goal := range []plan.Goal{plan.ForCapacity, plan.ForThroughput, plan.ForCoverage, plan.ForEnergy} {
		for _, verdict := range []plan.Verdict{plan.MakeChanges, plan.AlreadyMet, plan.NoGain, plan.LosesCoverage} {
			for flags := range 1 << 4 {
				tuning := madeUp(base, goal)
				if verdict == plan.AlreadyMet && !tuning.TargetMet {
					continue
				}
				vary(tuning, flags)
				if verdict != plan.MakeChanges {
					withoutChanges(tuning, verdict)
				}
				brief := New(tuning).brief()
				texts := append(brief.Decision(), brief.Basis)
				for _, finding := range brief.Findings {
					texts = append(texts, strings.TrimSpace(finding.Lead+" "+finding.Rest))
				}
				if at := slices.IndexFunc(texts, hole.MatchString); at >= 0 || !json.Valid([]byte(textOf(t, New(tuning).WriteJSON))) {
					t.Errorf("%s, %s, %04b: text %d of %q", goal, verdict, flags, at, texts)
				}
			}
		}
	}
}

func TestAnEmptyFloorShowsNoGainOverNothing(t *testing.T) {
	walls := "x1_m,y1_m,x2_m,y2_m,material\n0,0,20,0,brick\n20,0,20,10,brick\n20,10,0,10,brick\n0,10,0,0,brick\n"
	r := tuned(t, map[string]string{"walls.file": walls}, "area.floors=2", "candidates.grid=2", "tune.goal=throughput", "users=12")
	text := textOf(t, func(w io.Writer) error { return r.WriteText(w, "", true) })
	if !strings.Contains(text, "Install 1 on floor 0 and 1 on floor 1") || regexp.MustCompile(`\+\d|→|\btoday\b[^']|\bwas \d`).MatchString(text) {
		t.Error(text)
	}
	if curve := rowsOf(t, r, "curve.csv"); curve[len(curve)-1][2] != "" || r.differenceMaps() != nil || len(r.signalMaps()) != 2 {
		t.Errorf("the curve is %q, and the files are %q", curve, folder.Names(r.files()))
	}
}

func TestNoSignalIsMappedOfCellsThatAllSleep(t *testing.T) {
	r := tuned(t, map[string]string{"sites.file": "cell,x_m,y_m,technology,azimuth,asleep\nmast,0,0,lte,omni,\nap,50,0,wifi,omni,yes\n"}, "users=5", "tune.max_changes=0")
	if maps := r.signalMaps(); len(maps) != 1 || !strings.Contains(maps[0].Map.Title, "RSRP") {
		t.Errorf("the maps are %q", folder.Names(maps.Files()))
	}
}

func TestTuningPageInChromium(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	r := upstairs(t)
	r.Plan.Name, r.Plan.Command = markupName, "hetsim plan --sites '"+markupName+"/sites.csv'"
	browser := tab.StartBrowser(t)
	p := tab.Open(t, browser, written(t, r, "report.html"))
	if got, want := p.Texts("nav a"), []string{"Answer", "Install", "Changes", "Before and after", "Signal", "Assumptions", "Check"}; !slices.Equal(got, want) {
		t.Errorf("the sections are %q", got)
	}
	p.Shows("#answer h2", "With 1 new access point and", "times as much throughput as today")
	p.Shows("#install tbody", "48.000050", "11.000250", "450")
	p.Shows("#signal", "floor 0", "floor 2")
	for _, selector := range []string{"h1", "#install tbody", "#changes tbody", "#check code"} {
		p.Shows(selector, markupName)
	}
	if strays := tab.Ask[int](p, `document.querySelectorAll('.stray').length`); strays > 0 {
		t.Errorf("a name has made %d elements", strays)
	}
	file := testenv.Must(png.DecodeConfig(strings.NewReader(written(t, r, "map-signal.png"))))
	if width := tab.Ask[int](p, `document.querySelector('#signal img').naturalWidth`); width != file.Width {
		t.Errorf("the page's map is %d pixels wide, and the file's %d", width, file.Width)
	}
	p.CheckLayout()
	if printed := p.CheckPrint("#answer .folded p"); !strings.Contains(strings.Join(printed, " "), "Nothing is proved") && !r.isProved() {
		t.Errorf("the reasons are printed as %q", printed)
	}

	long := tab.Open(t, browser, written(t, New(madeUp(r, plan.ForCapacity)), "report.html"))
	if printed := long.CheckPrint("#changes tbody tr"); len(printed) != 30 {
		t.Errorf("a crew's 30 changes are printed as %d", len(printed))
	}
}
