package optimizer

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/model"
)

// knapsack maximises the worth of items, each a worth and a weight.
func knapsack(room float64, items ...[2]float64) Problem {
	m := &model.Model{Maximize: true}
	var weights []model.Term
	for _, item := range items {
		weights = append(weights, model.Times(item[1], m.Binary("", item[0])))
	}
	m.AtMost("", room, weights...)
	return Problem{Model: m}
}

func only(extras Extras) Settings { return Settings{Without: AllExtras &^ extras} }

func TestEachStageIsCreditedWhereItMustBe(t *testing.T) {
	fixed, continuous := &model.Model{}, &model.Model{}
	fixed.Integer("", 3, 3, 1)
	continuous.Continuous("", 2, 5, 1)
	// The relaxations are (1, 0), (1, 0.2) and (0.95, 0.95). Only the last one's rounding breaks the row.
	exact := knapsack(5, [2]float64{7, 5}, [2]float64{3, 5})
	loose := knapsack(6, [2]float64{7, 5}, [2]float64{3, 5})
	tight := knapsack(19, [2]float64{20, 10}, [2]float64{20, 10})
	// The relaxation (1, 0.4, 0.4) rounds to a feasible point that shares nothing with the best, (0, 1, 1).
	misleading := knapsack(10, [2]float64{7, 6}, [2]float64{5, 5}, [2]float64{5, 5})
	// Maximising (x − 0.4)² from 0.1 ends at 0, one step from the best. A callback rules out annealing and branching.
	valley := Problem{Model: &model.Model{Maximize: true}, Objective: []Difference{{Plus: squaredDistance(1, 0, 0.4)}}, Start: []float64{0.1}}
	valley.Model.Binary("", 0)

	for name, c := range map[string]struct {
		Problem
		Settings
		objective float64
		want      Stage
	}{
		"nothing to choose":                  {Problem{Model: fixed}, Settings{}, 3, StagePresolve},
		"no integers":                        {Problem{Model: continuous}, Settings{}, 2, StageRelaxation},
		"a whole relaxation":                 {exact, Settings{}, 7, StageRelaxation},
		"a whole relaxation, found again":    {exact, only(Relaxation), 7, StageRelaxation},
		"a whole relaxation, never solved":   {exact, only(0), 7, StagePenalty},
		"a rounding before any x-step":       {loose, Settings{}, 7, StageRounding},
		"the same point, by convergence":     {loose, only(Relaxation), 7, StagePenalty},
		"a stall, and propagation":           {tight, only(Propagation), 20, StageRounding},
		"a stall, and flips":                 {Problem{Model: tightKnapsack()}, only(Perturbation), 21, StageFeasibilityPump},
		"a stall, and the polish":            {tight, only(Polish), 20, StageRepair},
		"a stall, and later stages that tie": {tight, Settings{}, 20, StageRounding},
		"a far optimum":                      {misleading, only(Relaxation | Propagation | Polish), 10, StageBranchAndBound},
		"another hill, and restarts":         {twoHills(), only(Restarts), 1.1, StageRestart},
		"another hill, and the polish":       {twoHills(), only(Polish), 1.1, StageAnnealing},
		"another hill of a callback":         {valley, only(Polish), 0.36, StageExchange},
	} {
		if result := mustSolve(t, c.Problem, c.Settings); result.FoundBy != c.want || !near(result.Objective, c.objective, 1e-6) {
			t.Errorf("%s: %q found %g, but %q should find %g", name, result.FoundBy, result.Objective, c.want, c.objective)
		}
	}
}

func TestANeighborhoodIsCreditedWhereTheWholeTreeIsTooDear(t *testing.T) {
	s := newSearch(t.Context(), newProgram(t.Context(), Problem{Model: marketSplit()}), Settings{})
	s.relaxationWork, s.meter.Limit = math.Inf(1), 1e6
	p := &polisher{search: s, relaxed: make([]float64, len(s.p.Model.Vars))}
	// With every binary at 0, each of the five rows has a slack of 1000.
	if p.brancher(s.p.Model, nil).Run(); s.credit.stage != StageNeighborhoodSearch || s.best.Value >= 5000 {
		t.Errorf("%q found %g", s.credit.stage, s.best.Value)
	}
}

func TestASalvagedPointIsARounding(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if result, err := Solve(ctx, twoHills(), Settings{}); err != nil || result.FoundBy != StageRounding {
		t.Errorf("it ends with %+v and the error %v", result, err)
	}
}

func TestRoundingErrorTakesNoCredit(t *testing.T) {
	m := &model.Model{}
	m.Continuous("", 0, 200, 1)
	s := newSearch(t.Context(), newProgram(t.Context(), Problem{Model: m}), Settings{})
	for _, c := range []struct {
		value, best float64
		by, want    Stage
	}{
		{100, 100, StageRepair, StageRepair},
		{101, 100, StageAnnealing, StageRepair},
		{100, 100, StageAnnealing, StageRepair},
		{100 - 6e-6, 100 - 6e-6, StageAnnealing, StageRepair},
		// Two such gains are more than 10⁻⁷ of the value that was credited.
		{100 - 12e-6, 100 - 12e-6, StageExchange, StageExchange},
	} {
		if s.offer([]float64{c.value}, c.by); s.credit.stage != c.want || s.best.Value != c.best {
			t.Errorf("after %v by %q, the best is %v by %q", c.value, c.by, s.best.Value, s.credit.stage)
		}
	}
}

func TestAnInnerSolvePassesItsStageOn(t *testing.T) {
	// An unbounded relaxation leaves all the work to the search for a feasible point.
	open := &model.Model{}
	open.Continuous("", 0, math.Inf(1), -1)
	open.Binary("", 0)
	if result := mustSolve(t, Problem{Model: open}, only(0)); result.Status != Unbounded || result.FoundBy != StagePenalty {
		t.Errorf("the unbounded model ends %v, found by %q", result.Status, result.FoundBy)
	}

	// The largest cut of a bipartite graph has every edge. The penalty stops at a local optimum, and annealing comes next.
	const half, edges = 30, 200
	cut, r := &model.Model{Maximize: true}, stream(1)
	for range 2 * half {
		cut.Binary("", 0)
	}
	for range edges {
		i, j, edge := r.Intn(half), half+r.Intn(half), cut.Binary("", 1)
		cut.AtMost("", 0, model.Times(1, edge), model.Times(-1, i), model.Times(-1, j))
		cut.AtMost("", 2, model.Sum(edge, i, j)...)
	}
	s := newSearch(t.Context(), newProgram(t.Context(), Problem{Model: cut}), Settings{Without: AllExtras &^ Polish, Effort: 0.05, Rho: 2, Epsilon: 1e-3, MaxIterations: 500})
	if _, err := s.polishFirst(); err != nil || s.best.Value != -edges || s.credit.stage != StageAnnealing {
		t.Errorf("the quadratic form gives %g by %q, and the error %v", s.best.Value, s.credit.stage, err)
	}
}

func TestOnlyAStageThatRanIsCredited(t *testing.T) {
	testenv.Slow(t, "needs 400 models to reach every stage")
	// A stage needs one of these extras. The penalty needs none, and these models leave presolve nothing.
	needs := map[Stage]Extras{
		StageRelaxation: Relaxation, StageRounding: Propagation, StageFeasibilityPump: Perturbation, StageRestart: Restarts,
		StageRepair: Polish, StageBranchAndBound: Polish, StageNeighborhoodSearch: Polish, StageAnnealing: Polish, StageExchange: Polish,
	}
	seen := map[Stage]bool{}
	for seed := range 400 {
		r := stream(seed)
		m := randomModel(r, seed%2 == 1)
		if seed%3 == 0 {
			withContinuous(r, m)
		}
		for _, without := range []Extras{0, AllExtras, Extras(r.Intn(32))} {
			result := mustSolve(t, Problem{Model: m}, Settings{Without: without, Effort: 0.01})
			by := result.FoundBy
			if seen[by] = true; (by == "") != (result.X == nil) || by != "" && by != StagePenalty && needs[by]&^without == 0 {
				t.Errorf("seed %d, without %05b: %q found %v", seed, without&31, by, result.X)
			}
		}
	}
	if common := []Stage{"", StageRelaxation, StageRounding, StagePenalty, StageRestart, StageRepair, StageBranchAndBound, StageAnnealing}; slices.ContainsFunc(common, func(s Stage) bool { return !seen[s] }) {
		t.Errorf("the models reach only %v", seen)
	}
}

func TestAStallIsNeverCreditedToThePenalty(t *testing.T) {
	p := Problem{Model: tightKnapsack()}
	for without := range Extras(32) {
		result := mustSolve(t, p, Settings{Without: without})
		// Either of these extras is sure to mend the one row.
		if mended := (Propagation|Polish)&^without != 0; result.FoundBy == StagePenalty || mended && result.FoundBy == "" {
			t.Errorf("without %05b, %q found %v", without, result.FoundBy, result.X)
		}
	}
}
