package solver

import (
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/assign/internal/cutoff"
	"github.com/hetsim/hetsim/assign/internal/dual"
	"github.com/hetsim/hetsim/assign/internal/fluid"
	"github.com/hetsim/hetsim/assign/internal/maxmin"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/baseline"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

// A solve raises its bound to its best value, and on small problems that value is
// nearly always the optimum. That would hide a wrong bound, so these tests look at each alone.

const smallProblems, mediumProblems = 4000, 120

// A sample is a small problem with its optimum by enumeration, or −Inf.
type sample struct {
	seed    int
	p       *rat.Problem
	optimum float64
}

var samples []sample

func allSamples() []sample {
	if samples != nil {
		return samples
	}
	for seed := range testenv.Cases(smallProblems) {
		p := problems.Small(seed + 1_000_000)
		harden(p, random.Stream(uint64(seed), 0, "harden"))
		if seed%3 == 0 {
			problems.WithAlpha(p, random.Stream(uint64(seed), 0, "alpha"))
		}
		optimum, feasible := problems.Optimum(p)
		if !feasible {
			optimum = math.Inf(-1)
		}
		samples = append(samples, sample{seed, p, optimum})
	}
	for seed := smallProblems; seed < smallProblems+testenv.Cases(mediumProblems); seed++ {
		s := sample{seed, problems.Medium(seed), math.Inf(-1)}
		if seed%4 == 0 {
			problems.WithAlpha(s.p, random.Stream(uint64(seed), 0, "alpha"))
		}
		if best, _ := baseline.Exhaustive(context.Background(), s.p, 1); best != nil {
			s.optimum = rat.Evaluate(s.p, best).Objective
		}
		samples = append(samples, s)
	}
	return samples
}

// harden gives some problems backhauls on most cells, and some extreme weights or rates.
func harden(p *rat.Problem, r *random.Rand) {
	decades := func(most float64) float64 { return math.Pow(10, most*(2*r.Float64()-1)) }
	switch r.Intn(6) {
	case 0, 1:
		for link, cell := range p.LinkCell {
			if r.Intn(3) == 0 {
				p.Cells[cell].BackhaulMbps = rat.AtMost(p.RateMbps[link] * (0.3 + r.Float64()))
			}
		}
	case 2:
		for user := range p.Weights {
			p.Weights[user] = decades(6)
		}
	case 3:
		for link := range p.RateMbps {
			p.RateMbps[link] = decades(30)
		}
	}
}

// eachRun visits a fresh run of every sample in which some user has a link.
func eachRun(t *testing.T, visit func(sample, *run)) {
	for _, s := range allSamples() {
		if m := model.New(s.p, 1); m.Users() > 0 {
			visit(s, newRun(t.Context(), s.p, m, Options{Effort: math.Inf(1), Workers: 1}))
		}
	}
}

func (s sample) check(t *testing.T, r *run, name string, bound float64) {
	t.Helper()
	if bound = r.m.ProblemValue(bound); !(bound >= s.optimum) {
		t.Fatalf("seed %d: %s is %v, below the optimum %v", s.seed, name, bound, s.optimum)
	}
}

func TestBoundsWithoutSearchHold(t *testing.T) {
	eachRun(t, func(s sample, r *run) {
		s.check(t, r, "the trivial bound", r.m.TrivialBound())
		if r.m.Objective == rat.ProportionalFair {
			s.check(t, r, "the fluid bound", fluid.Bound(r.m, r.meter, r.m.First[:r.m.Users()], 40))
		}
		if !r.domain.Tighten() {
			s.check(t, r, "an empty domain", math.Inf(-1))
			return
		}
		r.sortTwoMedia()
		s.check(t, r, "the parametric sort's bound", r.bound)
	})
}

func TestLagrangianBoundHoldsAtEveryStep(t *testing.T) {
	tight, tried := 0, 0
	eachRun(t, func(s sample, r *run) {
		if s.p.Objective == rat.MaxMin || math.IsInf(s.optimum, -1) || !r.domain.Tighten() {
			return
		}
		prices := make([]float64, r.m.Users())
		for user := range prices {
			prices[user] = random.Stream(uint64(s.seed), user, "price").NormFloat64()
			if r.m.Power > 0 { // Values can be of any size.
				prices[user] *= s.optimum / r.m.ProblemValue(1)
			}
		}
		relaxation := dual.New(r.m, r.meter, 1)
		relaxation.Start(r.domain, prices)
		optimum := s.optimum / r.m.ProblemValue(1)
		for range 60 {
			// Aiming below the optimum presses the bound against it.
			relaxation.Step(optimum-r.m.Margin(optimum, 1e-3), 0)
			s.check(t, r, "the Lagrangian bound", relaxation.Bound())
		}
		if tried++; s.p.Gap(s.optimum, r.m.ProblemValue(relaxation.Bound())) < 1e-3 {
			tight++
		}
	})
	if tight < tried*3/4 {
		t.Errorf("the bound came within 0.1%% on only %d of %d problems", tight, tried)
	}
}

// checkRefutations holds a proof of max-min levels to enumeration: it must never refute the optimum, and
// mostly a level so many times as high. proofFor returns nil for a run that the proof does not suit.
func checkRefutations(t *testing.T, higher float64, proofFor func(*run) (refutes func(level float64) bool)) {
	proved, tried := 0, 0
	eachRun(t, func(s sample, r *run) {
		if s.p.Objective != rat.MaxMin || math.IsInf(s.optimum, -1) {
			return
		}
		refutes, optimum := proofFor(r), s.optimum/r.m.ProblemValue(1)
		if refutes == nil {
			return
		}
		if refutes(optimum) {
			t.Fatalf("seed %d: the optimum %v was refuted", s.seed, s.optimum)
		}
		if tried++; refutes(optimum * higher) {
			proved++
		}
	})
	if proved < tried*3/4 {
		t.Errorf("%v times the optimum was refuted on only %d of %d problems", higher, proved, tried)
	}
}

func TestProverNeverExcludesTheOptimum(t *testing.T) {
	checkRefutations(t, 1.001, func(r *run) func(float64) bool {
		if !r.domain.Tighten() {
			return nil
		}
		prover := maxmin.New(r.m, r.meter)
		users := prover.ByDistanceFromBottleneck(r.m.First[:r.m.Users()])
		return func(level float64) bool {
			prover.ResetWeights()
			return prover.RefuteByPropagation(r.domain, level) || prover.RefuteByPacking(users, 100)
		}
	})
}

func TestWeightsNeverExcludeTheOptimum(t *testing.T) {
	checkRefutations(t, 1.1, func(r *run) func(float64) bool {
		if r.m.Pooled {
			return nil
		}
		return func(level float64) bool {
			table := cutoff.NewTable(r.m, r.meter, 1, level)
			market := cutoff.NewMarket(table, r.m.First[:r.m.Users()])
			for round := range 20 {
				market.Round(float64(round)/20, 200)
			}
			weights := market.Weights()
			for range 100 {
				if weights.Round(level) < 1 {
					return true
				}
			}
			return false
		}
	})
}

func TestSamplesHaveEveryLimitUnderEveryObjectiveAndSharing(t *testing.T) {
	seen := map[string]bool{}
	eachRun(t, func(s sample, r *run) {
		for _, cell := range s.p.Cells {
			for limit, binds := range map[string]bool{
				"C1": r.m.HasThroughputLimits(), "C2": r.m.HasRATSeatLimits(), "C4": cell.MaxUsers.IsSet(),
				"backhaul": r.m.HasBackhaul(), "weights": !r.m.EqualWeights, "pooling": s.p.Pool == rat.PoolRAT,
			} {
				if binds && cell.RAT == rat.WiFi && !math.IsInf(s.optimum, -1) {
					seen[fmt.Sprint(r.m.Objective, r.m.Power > 0, cell.SharesThroughput(), limit)] = true
				}
			}
		}
	})
	const objectives, sharings, limits = 5, 2, 6 // α-fairness counts on each side of A = 1.
	if len(seen) < objectives*sharings*limits && !testing.Short() {
		t.Errorf("only these are among the samples: %v", slices.Sorted(maps.Keys(seen)))
	}
}

// Without heuristics or enumeration the tree must find the optimum by itself, so
// a bound that cuts it off shows.
func TestTreeAloneFindsTheOptimum(t *testing.T) {
	unfinished := 0
	eachRun(t, func(s sample, r *run) {
		r.leafSize = 1
		if r.domain.Tighten() {
			r.startSearch()
			if s.p.Objective == rat.MaxMin {
				prover := maxmin.New(r.m, r.meter)
				r.branchAndBound(&levels{run: r, prover: prover, users: prover.ByDistanceFromBottleneck(r.m.First[:r.m.Users()])})
			} else {
				p := newLagrangian(r)
				p.relaxation.Start(r.domain, nil)
				r.branchAndBound(p)
			}
		} else {
			r.bound = math.Inf(-1)
		}
		s.checkSolved(t, r, &unfinished)
	})
}

func TestSolveWithoutEnumerationFindsTheOptimum(t *testing.T) {
	var steps []string
	unfinished := 0
	eachRun(t, func(s sample, r *run) {
		r.leafSize = 1
		r.solve(t.Context())
		s.checkSolved(t, r, &unfinished)
		steps = append(steps, r.steps...)
	})
	for _, step := range []string{"parametric sort", "convex-cost flow", "priced bound", "ejection chains", "branch and bound"} {
		if !slices.Contains(steps, step) {
			t.Errorf("no problem took the step %q", step)
		}
	}
}

func (s sample) checkSolved(t *testing.T, r *run, unfinished *int) {
	const mostUnfinished = 30
	t.Helper()
	s.check(t, r, "the final bound", r.bound)
	got := r.result()
	if got.Stop == WorkLimit { // Exhaustive search would take over.
		if *unfinished++; *unfinished > mostUnfinished {
			t.Fatalf("seed %d: the tree has given up on %d problems", s.seed, *unfinished)
		}
		return
	}
	if got.Stop != Proved || (got.Assignment == nil) != math.IsInf(s.optimum, -1) {
		t.Fatalf("seed %d: %+v, want the optimum %v", s.seed, got, s.optimum)
	}
	if got.Assignment == nil {
		return
	}
	if e := rat.Evaluate(s.p, got.Assignment); !e.Feasible() || s.p.Gap(e.Objective, s.optimum) > 1e-9 {
		t.Fatalf("seed %d: objective %v with violations %v, want %v", s.seed, e.Objective, e.Violations, s.optimum)
	}
}
