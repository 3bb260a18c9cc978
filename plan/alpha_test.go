package plan

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

func atAlpha(alpha float64, keys ...string) []string {
	return append(keys, "problem.objective=alpha", fmt.Sprint("problem.alpha=", alpha))
}

// powerMean is over the served users, of equal weight.
func powerMean(mbps []float64, alpha float64) float64 {
	var sum, served float64
	for _, w := range mbps {
		if w > 0 {
			sum, served = sum+math.Pow(w, 1-alpha), served+1
		}
	}
	return math.Pow(sum/served, 1/(1-alpha))
}

func TestAlphaFairGainsAreInThePowerMean(t *testing.T) {
	for _, alpha := range []float64{0.5, 2, 20} {
		r := run(t, mixed, only("offsets"), atAlpha(alpha, "users=100", "solver.effort=0.1", "plan.fit_drops=8", "plan.judge_drops=6")...)
		today := r.Rule(Today)
		for _, rule := range r.Rules {
			if want := powerMean(rule.Evaluation.Mbps, alpha) / powerMean(today.Evaluation.Mbps, alpha); !near(1+rule.Gain, want, 1e-9) {
				t.Errorf("at A = %g, %s gains %g, want %g", alpha, rule.Role, rule.Gain, want-1)
			}
			if want := powerMean(rule.Delivered.Mbps, alpha) / powerMean(today.Delivered.Mbps, alpha); !near(1+rule.Delivered.Gain, want, 1e-9) {
				t.Errorf("at A = %g, %s delivers %g more, want %g", alpha, rule.Role, rule.Delivered.Gain, want-1)
			}
		}
		if o := r.Offsets; !(o.Gain.Value > 0.02 && o.Gain.Value < o.OptimumGain.Value) {
			t.Errorf("at A = %g, offsets gain %g on other drops, and the optimum %g", alpha, o.Gain.Value, o.OptimumGain.Value)
		}
	}
}

func TestAPlanAtAlphaOneIsProportionallyFair(t *testing.T) {
	keys := []string{"users=60", "plan.fit_drops=4", "plan.judge_drops=4", "plan.site_drops=4", candidateFile(t, 4), "candidates.budget=4"}
	got, want := run(t, mixed, only("offsets"), atAlpha(1, keys...)...), run(t, mixed, only("offsets"), keys...)
	if got.Rule(Optimum).Gain != want.Rule(Optimum).Gain || !slices.Equal(got.Offsets.FittedDB, want.Offsets.FittedDB) || got.Sites.Chosen.Objective != want.Sites.Chosen.Objective {
		t.Errorf("got %+v and %+v, want %+v and %+v", got.Offsets, got.Sites.Chosen, want.Offsets, want.Sites.Chosen)
	}
}

func TestLosingAUserIsNoAlphaFairGain(t *testing.T) {
	for _, alpha := range []float64{0.5, 2, 100} {
		p := &rat.Problem{Objective: rat.AlphaFair, Alpha: alpha}
		for _, mbps := range []float64{0.5, 1e-6} {
			if got := deliveredLogGain(p, []float64{0, 10}, []float64{mbps, 10}); !(got < 0) || math.IsInf(got, 0) {
				t.Errorf("at A = %g, losing a user of %g Mbit/s gains %g", alpha, mbps, got)
			}
		}
	}
}

func TestLiftingALimitGainsTheAlphaFairOptimum(t *testing.T) {
	for _, alpha := range []float64{0.5, 2, 30} {
		r := run(t, textbook, only("limits"), atAlpha(alpha, "users=8", "radio.load=0.01", "tier.cell.positions_m=[[0,0],[400,150],[800,0]]", "tier.cell.backhaul_mbps=3")...)
		before, _ := problems.Optimum(r.Network.Problem)
		for k, cell := range r.Cells {
			after, _ := problems.Optimum(lifted(r.Network.Problem, k, true))
			if want := math.Pow(after/before, 1/(1-alpha)); !near(1+cell.BackhaulGain, want, 1e-5) || want < 1.01 {
				t.Errorf("at A = %g, cell %d gains %g, want %g", alpha, k, cell.BackhaulGain, want-1)
			}
		}
	}
}
