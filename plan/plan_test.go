package plan

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/baseline"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/plans"
	"github.com/hetsim/hetsim/rat"
)

const mixed, textbook = plans.Mixed, plans.Textbook

var only = plans.Only

func parse(t *testing.T, text string, overrides ...string) *config.Config {
	t.Helper()
	cfg, err := config.Parse("test", text, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func runConfig(ctx context.Context, cfg *config.Config, options Options) (*Result, error) {
	return (&Plan{cfg: cfg}).Run(ctx, options)
}

func run(t *testing.T, text string, analyses []string, overrides ...string) *Result {
	t.Helper()
	return must(runConfig(t.Context(), parse(t, text, slices.Concat(analyses, overrides)...), Options{}))(t)
}

func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func near(got, want, relative float64) bool { return math.Abs(got-want) <= relative*math.Abs(want) }

func underToday(p *rat.Problem) rat.Evaluation { return rat.Evaluate(p, baseline.WiFiFirst(p, -75)) }

func TestWorkersNeverChangeAPlan(t *testing.T) {
	testenv.Slow(t, "makes a whole plan several times")
	cfg := parse(t, mixed, "plan.effort=0.1", "plan.judge_drops=3", "plan.map_pixels=20", "candidates.grid=20", "candidates.budget=4", "tier.pico.backhaul_mbps=10")
	text := func(workers int) string {
		r := must(runConfig(t.Context(), cfg, Options{Workers: workers}))(t)
		outlooks := fmt.Sprint(r.Offsets.Outlook, r.Sites.Outlook, r.Sites.Built)
		r.Offsets.Outlook, r.Sites.Outlook, r.Sites.Built = nil, nil, nil // They would print as addresses.
		for i := range r.Rules {
			outlooks += fmt.Sprint(*r.Rules[i].Delivered)
			r.Rules[i].Delivered = nil
		}
		return fmt.Sprint(r.Rules, r.Cells, r.Capacity, r.Offsets, r.Sites, outlooks, r.Ranges, r.Map, r.Notes)
	}
	if text(1) != text(3) {
		t.Error("one worker and three give different plans")
	}
}

func TestAnInterruptedPlanIsNoPlan(t *testing.T) {
	cfg := parse(t, mixed, "plan.effort=0.05", "plan.map_pixels=10")
	for _, at := range []string{"solving", "settling loads", "fitting offsets", "mapping"} {
		ctx, cancel := context.WithCancel(t.Context())
		_, err := runConfig(ctx, cfg, Options{Stage: func(stage string, _ int) {
			if stage == at {
				cancel()
			}
		}})
		if cancel(); !errors.Is(err, context.Canceled) {
			t.Errorf("interrupted while %s: got %v", at, err)
		}
	}
}

func TestRulesStandBetweenTodayAndTheBound(t *testing.T) {
	cfg := parse(t, mixed, append(only("offsets"), "plan.fit_drops=4")...)
	r := must(runConfig(t.Context(), cfg, Options{Method: "max-rate"}))(t)
	var roles []Role
	for _, rule := range r.Rules {
		if rule.Role != Resolved {
			roles = append(roles, rule.Role)
		}
		want := rule.Statistics.ServedGeoMeanMbps/r.Rules[0].Statistics.ServedGeoMeanMbps - 1
		if math.Abs(rule.Gain-want) > 1e-9 || rule.Gain > r.BoundGain+1e-9 {
			t.Errorf("%s gains %g; its geometric mean says %g and the bound %g", rule.Role, rule.Gain, want, r.BoundGain)
		}
	}
	if !slices.Equal(roles, []Role{Today, Strongest, Asked, WithOffsets, Optimum}) || r.Rules[0].Method != "wifi-first" {
		t.Errorf("the rules are %v, starting with %s", roles, r.Rules[0].Method)
	}
	if !math.IsInf(r.Answer.Bound, 1) {
		t.Errorf("max-rate claims the bound %g", r.Answer.Bound)
	}
}

func TestASmallEffortIsOwnedUpTo(t *testing.T) {
	r := run(t, mixed, nil, "users=2000", "plan.effort=0.001")
	if r.Offsets != nil || r.Capacity == nil || len(r.Notes) < 3 {
		t.Errorf("got offsets %v, capacity %v and the notes %v", r.Offsets, r.Capacity, r.Notes)
	}
}

func TestOptionsOutOfRangeAreBadInput(t *testing.T) {
	for _, options := range []Options{{Drop: -1}, {Workers: -1}} {
		if _, err := must(Load("hetnet"))(t).Run(t.Context(), options); fault.ExitStatus(err) != fault.ExitBadInput {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}

func TestFilesTakeThePlaceOfAConfigsOwnUnlessItIsOverridden(t *testing.T) {
	files := Files{Sites: writeFile(t, "sites.csv", "site,tier,x_m,y_m\nap,wifi,0,0\n"), Active: 7}
	for override, onlyListed := range map[string]bool{"seed=1": true, "tier.pico.layout=hotspots": false} {
		p := must(must(Load(writeFile(t, "mixed.toml", mixed), append(only(), override)...))(t).With(files))(t)
		r := must(p.Run(t.Context(), Options{}))(t)
		if (len(r.Cells) == 1) != onlyListed || r.Coverage.Users != 7 || !r.Source.Imported || !slices.Contains(r.Source.Paths, files.Sites) {
			t.Errorf("%s: got %d cells and %d users from %+v", override, len(r.Cells), r.Coverage.Users, r.Source)
		}
	}
}
