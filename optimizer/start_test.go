package optimizer

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/optimizer/model"
)

// Maximising (x₁ + x₂ − 1)² + x₁/10 has a local optimum of 1 at 00 and the best, 1.1, at 11.
func twoHills() Problem {
	m := &model.Model{Maximize: true, Constant: 1}
	first, second := m.Binary("", -1.9), m.Binary("", -2)
	m.AddProduct(1, first, first)
	m.AddProduct(1, second, second)
	m.AddProduct(2, first, second)
	return Problem{Model: m, Start: []float64{0.1, 0.1}}
}

func TestAnotherStartFindsAnotherHill(t *testing.T) {
	p := twoHills()
	if got := mustSolve(t, p, Settings{Without: AllExtras}).Objective; !near(got, 1, 1e-9) {
		t.Errorf("one start gives %g", got)
	}
	p.MoreStarts = [][]float64{{7, 0.9}, {0.2, 0.2}}
	var ends [][]float64
	result := mustSolve(t, p, Settings{Without: AllExtras, OnRunEnd: func(_ Status, z []float64) {
		ends = append(ends, []float64{round(z[0]), round(z[1])})
	}})
	if !near(result.Objective, 1.1, 1e-9) || !slices.EqualFunc(ends, [][]float64{{0, 0}, {1, 1}, {0, 0}}, slices.Equal) {
		t.Errorf("three starts give %g, and end at %v", result.Objective, ends)
	}
}

// Each run is what it would be alone, and the best of them is the answer.
func TestStartsAreIndependentRuns(t *testing.T) {
	for seed := range 60 {
		r := stream(seed)
		p := newFitting(seed, 5).problem(seed%2 == 0)
		starts := make([][]float64, 3)
		for k := range starts {
			for range p.Model.Vars {
				starts[k] = append(starts[k], r.Float64())
			}
		}
		p.Start, p.MoreStarts = starts[0], starts[1:]
		together, best := mustSolve(t, p, Settings{Without: AllExtras}), math.Inf(1)
		var trace []Iteration
		for k, start := range starts {
			p.Start, p.MoreStarts = start, nil
			alone := mustSolve(t, p, Settings{Without: AllExtras})
			best = min(best, alone.Objective)
			for _, it := range alone.Trace {
				it.Start = k
				trace = append(trace, it)
			}
		}
		if !near(together.Objective, best, 1e-7) || !slices.Equal(together.Trace, trace) {
			t.Errorf("seed %d: %g in %d iterations together, and %g in %d apart", seed, together.Objective, len(together.Trace), best, len(trace))
		}
	}
}

func TestStartsKeepTheExtrasRight(t *testing.T) {
	for seed := range 100 {
		r := stream(seed)
		p := Problem{Model: randomModel(r, true), MoreStarts: make([][]float64, 2)}
		for k := range p.MoreStarts {
			for range p.Model.Vars {
				p.MoreStarts[k] = append(p.MoreStarts[k], r.NormFloat64())
			}
		}
		if got, want := mustSolve(t, p, Settings{}).Objective, enumerate(p.Model); !near(got, want, 1e-6) {
			t.Errorf("seed %d: %g, want %g", seed, got, want)
		}
	}
}

func TestAFaultyStartIsNamed(t *testing.T) {
	for want, start := range map[string][]float64{"MoreStarts[1] has 0 values for 2": nil, "MoreStarts[1] of variable": {0, math.NaN()}} {
		p := twoHills()
		p.MoreStarts = [][]float64{{1, 1}, start}
		if _, err := Solve(t.Context(), p, Settings{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
