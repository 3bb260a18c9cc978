package study

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

type assigner = func(context.Context, *rat.Problem, uint64) (rat.Assignment, error)

// spy returns options whose policy keeps the problems and seeds, in the order of the rows.
func spy(seen *[]*rat.Problem, seeds *[]uint64) Options {
	return Options{Workers: 1, Policies: []Policy{{Name: "spy", Assign: func(ctx context.Context, p *rat.Problem, seed uint64) (rat.Assignment, error) {
		*seen, *seeds = append(*seen, p), append(*seeds, seed)
		return bySeed(ctx, p, seed)
	}}}}
}

func TestEveryPointSeesTheSameDrops(t *testing.T) {
	var seen []*rat.Problem
	var seeds []uint64
	run(t, small(t, "users=3,6", "sweep.tier.wifi.power_dbm=0,20", "drops=2"), spy(&seen, &seeds))
	for i, p := range seen {
		first, louderDB := seen[i%2], float64(20*(i/2%2))
		for link, signal := range first.SignalDBm {
			if p.Cells[p.LinkCell[link]].RAT == rat.WiFi {
				signal += louderDB
			}
			if math.Abs(p.SignalDBm[link]-signal) > 1e-3 || seeds[i] != seeds[i%2] {
				t.Errorf("problem %d, link %d: %v dBm, want %v", i, link, p.SignalDBm[link], signal)
			}
		}
	}
	if len(seen) != 8 || seeds[0] == seeds[1] || slices.Equal(seen[0].SignalDBm, seen[1].SignalDBm) {
		t.Errorf("%d problems, whose drops must differ", len(seen))
	}
}

func TestAPolicyIsScoredAgainstTheOptimum(t *testing.T) {
	for _, objective := range []string{"pf", "sum", "maxmin"} {
		var seen []*rat.Problem
		var seeds []uint64
		got := run(t, small(t, "methods=random", "problem.objective="+objective), spy(&seen, &seeds))
		if !slices.Equal(got.Methods, []string{"auto", "random", "spy"}) || got.Baseline != "random" {
			t.Fatalf("the methods are %v, against %s", got.Methods, got.Baseline)
		}
		for drop, p := range seen {
			assignment, _ := bySeed(t.Context(), p, seeds[drop])
			score := rat.Evaluate(p, assignment).Objective
			optimum, _ := problems.Optimum(p)
			gap := 1 - score/optimum
			if objective == "pf" {
				gap = 1 - math.Exp((score-optimum)/6)
			}
			if row := got.rows[3*drop+2]; row.Objective != score || !(math.Abs(row.Gap-gap) < 1e-8) || (row.Status == assign.Optimal) != (gap < 1e-9) {
				t.Errorf("%s: got %+v, want %v and a gap of %v", objective, row, score, gap)
			}
		}
	}
}

func TestTheBaselineIsTodaysRuleWhereThereIsOne(t *testing.T) {
	for methods, want := range map[string]string{"max-signal,wifi-first,auto": "wifi-first", "max-signal,auto": "max-signal", "auto,local": "local"} {
		if got := run(t, small(t, "methods="+methods), Options{}).Baseline; got != want {
			t.Errorf("%s: got %s", methods, got)
		}
	}
}

func TestWhatGoesWrongInAPolicyIsARow(t *testing.T) {
	for _, c := range []struct {
		status assign.Status
		reason string
		assign assigner
	}{
		{Failed, "no luck today", func(context.Context, *rat.Problem, uint64) (rat.Assignment, error) {
			return nil, errors.New("no luck\n\ttoday" + strings.Repeat("!", 1<<20))
		}},
		{Failed, "panic: oops", func(context.Context, *rat.Problem, uint64) (rat.Assignment, error) { panic("oops") }},
		{assign.NotFound, "breaks C3", func(context.Context, *rat.Problem, uint64) (rat.Assignment, error) { return nil, nil }},
		{assign.NotFound, "breaks C3", func(context.Context, *rat.Problem, uint64) (rat.Assignment, error) {
			return rat.Assignment{0, 1, 99, -7, rat.NoCell, 0}, nil
		}},
		{assign.NotFound, "breaks C2", func(_ context.Context, p *rat.Problem, _ uint64) (rat.Assignment, error) {
			p.RATMaxUsers[rat.WiFi] = rat.Limit{} // Only its own copy changes.
			return make(rat.Assignment, 6), nil
		}},
	} {
		got := run(t, small(t, "methods=auto", "problem.wifi_max_users=4"), Options{Policies: []Policy{{Name: "bad", Assign: c.assign}}})
		row, summary := got.rows[1], got.summaries[1]
		if row.Status != c.status || !strings.Contains(row.Reason, c.reason) || !math.IsNaN(row.Value(MeanMbps)) {
			t.Errorf("%s: got %+v", c.reason, row)
		}
		if summary.Drops != 6 || summary.Failed+summary.NotFound != 6 || summary.Pairs != 0 || got.summaries[0].Optimal != 6 {
			t.Errorf("%s: got %+v", c.reason, summary)
		}
	}
}

func TestInfeasibleAndRefusedDropsAreCounted(t *testing.T) {
	got := run(t, small(t, "users=4,80", "methods=auto,exhaustive", "problem.wifi_max_users=2", "problem.ofdma_max_users=2"), Options{})
	auto, exhaustive := got.summaries[2], got.summaries[3]
	if len(got.rows) != 24 || got.summaries[0].Optimal != 6 || auto.Infeasible != 6 || auto.Reason == "" || exhaustive.Failed+exhaustive.Infeasible != 6 {
		t.Errorf("%d rows; %+v; %+v", len(got.rows), auto, exhaustive)
	}
}

func TestBadStudiesAreRefusedBeforeAnythingIsWritten(t *testing.T) {
	named := func(name string) Options { return Options{Policies: []Policy{{Name: name, Assign: bySeed}}} }
	for _, c := range []struct {
		overrides, want string
		options         Options
	}{
		{overrides: "sweep.seed={from=1,to=1e5,step=1} drops=1000", want: "300000000 rows"},
		{overrides: "sweep.drops=1,1e8", want: "300000003 rows"},
		{overrides: "sweep.tier.wifi.bandwidth_mhz=20,-1", want: "bandwidth_mhz"},
		{overrides: "sweep.tier.wifi.bandwidth_mhz=20,10,-1,-2,-3", want: "-1 "},
		{overrides: "sweep.tier.wfi.power_dbm=1,2", want: `no tier "wfi" (did you mean "wifi"?)`},
		{overrides: "methods=random precision.metric=gap precision.half_width=0.1", want: "add auto"},
		{overrides: "baseline=randmo", want: `did you mean "random"?`},
		{overrides: "baseline_point=2", want: "no point 2"},
		{overrides: "figures.keys=users", want: "is not swept"},
		{overrides: "methods=exhaustive users=200", want: "exhaustive"},
		{overrides: "user_list.file=absent.csv", want: "absent.csv"},
		{options: Options{Shard: Shard{3, 3}}, want: "no shard 3/3"},
		{options: Options{Workers: -1}, want: "out of range"},
		{options: named("alg1"), want: "another name"},
		{options: named(" "), want: "needs a name"},
	} {
		c.options.Dir = filepath.Join(t.TempDir(), "out")
		_, err := small(t, strings.Fields(c.overrides)...).Run(t.Context(), c.options)
		wantError(t, err, c.want)
		if _, statErr := os.Stat(c.options.Dir); statErr == nil || fault.ExitStatus(err) != fault.ExitBadInput {
			t.Errorf("%s: the folder exists, or the error is not the input's", c.want)
		}
	}
}

func TestEverySweptFileGetsItsNotesOnce(t *testing.T) {
	a, b := filepath.Join(t.TempDir(), "a.csv"), filepath.Join(t.TempDir(), "b.csv")
	writeFile(t, a, "x_m,y_m\n1,2\n")
	writeFile(t, b, "x_m,y_m\n1,2\n3,4\n")
	got := run(t, small(t, "users=1", "sweep.seed=1,2", fmt.Sprintf("sweep.user_list.file=[%q,%q]", a, b)), Options{})
	if strings.Count(got.notices, "a.csv: ") != 1 || strings.Count(got.notices, "b.csv: ") != 1 {
		t.Errorf("the notices are %q", got.notices)
	}
}

func TestSweepingANewTierIsPointedOut(t *testing.T) {
	if got := run(t, small(t, "sweep.tier.pico.count=0,2"), Options{}); !strings.Contains(got.notices, "no [tier.pico]") {
		t.Errorf("the notices are %q", got.notices)
	}
}

func TestRowsCanBeReadInSeveralGoroutines(t *testing.T) {
	results, err := small(t, "drops=200", "methods=random").Run(t.Context(), Options{})
	must(t, err)
	var totals [4]float64
	var readers sync.WaitGroup
	for i := range totals {
		readers.Go(func() {
			for row := range results.Rows() {
				totals[i] += row.Statistics.TotalMbps
			}
		})
	}
	readers.Wait()
	must(t, results.Close())
	if totals[0] == 0 || slices.Min(totals[:]) != slices.Max(totals[:]) {
		t.Errorf("the readers' totals are %v", totals)
	}
}

func TestAStudyRunsUntilItsIntervalsAreNarrow(t *testing.T) {
	const halfWidth = 1.5
	got := run(t, small(t, "users=3,30", "methods=max-rate,random", "drops=5000", fmt.Sprint("precision.half_width=", halfWidth)), Options{})
	widest := func(summaries []*Summary) (most float64) {
		for _, s := range summaries {
			most = max(most, s.Mean(MeanMbps).High-s.Mean(MeanMbps).Value)
		}
		return most
	}
	// A quarter more drops at a time overshoots by about a tenth.
	if few, many := widest(got.summaries[:2]), widest(got.summaries[2:]); few > halfWidth || few < 0.8*halfWidth || many > halfWidth || got.Points[1].Drops != 30 {
		t.Errorf("half-widths of %v and %v at %v", few, many, got.Points)
	}
	if got = run(t, small(t, "drops=40", "precision.half_width=1e-6"), Options{}); got.Points[0].Drops != 40 || !strings.Contains(got.notices, "the drops ran out") {
		t.Errorf("%v: %s", got.Points, got.notices)
	}
}

// One user stands anywhere in a disc around one cell. With a loss of d², its SNR
// is a/u for a uniform u, and the mean of ln(1 + a/u) is ln(1 + a) + a·ln(1 + 1/a).
func TestIntervalsCoverAKnownMean(t *testing.T) {
	testenv.Slow(t, "needs 400 studies to measure a coverage")
	const studies, a = 400, 4.0
	s, err := Parse("known.toml", fmt.Sprintf(`drops = 40
users = 1
methods = ["max-rate"]
sweep.seed = { from = 1, to = %d, step = 1 }
area = { shape = "disc", radius_m = 1000 }
radio = { noise_dbm_per_hz = -170, min_distance_m = 1 }
[tier.one]
preset = "plain"
rat = "ofdma"
positions_m = [[0, 0]]
power_dbm = %v
bandwidth_mhz = 1
noise_figure_db = 0
model = "power-law"
exponent = 2
loss_at_1m_db = 50
rate = "shannon"`, studies, 10*math.Log10(a)))
	must(t, err)
	truth, covered := (math.Log(1+a)+a*math.Log(1+1/a))/math.Ln2, 0
	for _, summary := range run(t, s, Options{}).summaries {
		if mean := summary.Mean(MeanMbps); mean.Low <= truth && truth <= mean.High {
			covered++
		}
	}
	// One standard error is 4.4 studies.
	if t.Logf("%d of %d intervals cover the mean", covered, studies); covered < 364 || covered > 392 {
		t.Error("that is not about 95%")
	}
}

func TestAForecastCountsAndWritesNothing(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "out")
	s := small(t, "users=4,6", "drops=50")
	f, err := s.Forecast(t.Context(), Options{Dir: dir})
	if _, statErr := os.Stat(dir); err != nil || statErr == nil || f.Rows != 300 || f.Done != 0 || len(f.Points) != 2 || f.Seconds <= 0 {
		t.Errorf("got %+v, %v", f, err)
	}
	run(t, s, Options{Dir: dir, Shard: Shard{0, 2}})
	f, err = s.Forecast(t.Context(), Options{Dir: dir, Shard: Shard{0, 2}})
	if err != nil || f.Done != 150 || f.Seconds != 0 || !slices.Equal(f.MissingShards, []int{1}) {
		t.Errorf("got %+v, %v", f, err)
	}
}

func TestCloseRemovesATemporaryFolder(t *testing.T) {
	if _, err := os.Stat(run(t, small(t), Options{}).Dir); !errors.Is(err, os.ErrNotExist) {
		t.Error(err)
	}
}
