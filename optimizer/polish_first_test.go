package optimizer

import (
	"math"
	"testing"

	"github.com/hetsim/hetsim/internal/mccormick"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/internal/product"
	"github.com/hetsim/hetsim/optimizer/model"
)

func TestLinearizedModelsAgainstEnumeration(t *testing.T) {
	recovered := 0
	for seed := range 300 {
		m := randomModel(stream(seed), true)
		linear := mccormick.Linearize(m)
		if linear == nil {
			continue
		}
		for j := range linear.Vars {
			linear.Vars[j].Integer = linear.Vars[j].Integer || seed%2 == 0
		}
		if product.Recover(newProgram(t.Context(), Problem{Model: linear}).Model) == nil {
			continue
		}
		recovered++
		result, optimum := mustSolve(t, Problem{Model: linear}, Settings{}), enumerate(m)
		if checkClaims(t, linear, result, optimum); !near(result.Objective, optimum, 1e-6) {
			t.Errorf("seed %d: it ends %v at %g, and the optimum is %g", seed, result.Status, result.Objective, optimum)
		}
	}
	if recovered < 20 {
		t.Errorf("only %d models had a quadratic form", recovered)
	}
}

// A graph that is bipartite but for one edge of each of some triangles has a known largest cut.
func TestAMaxCutWithAVariableForEachEdge(t *testing.T) {
	const half, across, triangles = 150, 900, 50
	m, r := &model.Model{Maximize: true}, stream(1)
	for range 2 * half {
		m.Binary("", 0)
	}
	edge := func(i, j int) {
		cut := m.Binary("", 1)
		m.AtMost("", 0, model.Times(1, cut), model.Times(-1, i), model.Times(-1, j))
		m.AtMost("", 2, model.Sum(cut, i, j)...)
	}
	for range across {
		edge(r.Intn(half), half+r.Intn(half))
	}
	for k := range triangles {
		edge(k, half+k)
		edge(k+1, half+k)
		edge(k, k+1)
	}
	result := mustSolve(t, Problem{Model: m}, Settings{Effort: 0.05})
	if checkClaims(t, m, result, across+2*triangles); result.Objective != across+2*triangles || math.IsInf(result.Bound, 0) {
		t.Errorf("it cuts %g edges, with the bound %g", result.Objective, result.Bound)
	}
}

// The relaxation of this form opens every depot a little, and with ample capacity says next to nothing.
func TestALargeLocationModelInTheWeakForm(t *testing.T) {
	testenv.Slow(t, "solves two models of 36,000 variables")
	for _, capacity := range []float64{100, 1200} {
		m := weakLocation(60, 600, capacity)
		result := mustSolve(t, Problem{Model: m}, Settings{Effort: 0.3})
		if err := m.Check(result.X, 1e-6); err != nil || result.Objective > 1.02*result.Bound || len(result.Trace) > 0 {
			t.Errorf("with the capacity %g it ends at %g with the bound %g: %v", capacity, result.Objective, result.Bound, err)
		}
	}
}

func weakLocation(depots, customers int, capacity float64) *model.Model {
	m, r := &model.Model{}, stream(1)
	east, north, loads := make([]float64, depots), make([]float64, depots), make([][]model.Term, depots)
	for i := range depots {
		east[i], north[i] = r.Float64(), r.Float64()
		loads[i] = []model.Term{model.Times(-capacity, m.Binary("", 100+100*r.Float64()))}
	}
	for range customers {
		x, y, demand := r.Float64(), r.Float64(), float64(1+r.Intn(9))
		var shares []int
		for i := range depots {
			shares = append(shares, m.Continuous("", 0, math.Inf(1), 3*demand*math.Hypot(x-east[i], y-north[i])))
			loads[i] = append(loads[i], model.Times(demand, shares[i]))
		}
		m.Equal("", 1, model.Sum(shares...)...)
	}
	for _, load := range loads {
		m.AtMost("", 0, load...)
	}
	return m
}
