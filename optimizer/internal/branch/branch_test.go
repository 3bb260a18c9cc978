package branch

import (
	"math"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/optimizer/internal/domain"
	"github.com/hetsim/hetsim/optimizer/internal/simplex"
	"github.com/hetsim/hetsim/optimizer/internal/track"
	"github.com/hetsim/hetsim/optimizer/model"
)

var inf = math.Inf(1)

// lotSizing returns a model with the given large coefficient, and its optimum by Wagner and Whitin's recursion.
func lotSizing(r *random.Rand, periods int, large float64) (*model.Model, float64) {
	m := &model.Model{}
	demand, setup, best := make([]float64, periods), make([]float64, periods), make([]float64, periods+1)
	stock := m.Continuous("", 0, 0, 0)
	for t := range periods {
		demand[t], setup[t], best[t+1] = float64(1+r.Intn(50)), 20+200*r.Float64(), inf
		made, batch, left := m.Continuous("", 0, inf, 0), m.Binary("", setup[t]), m.Continuous("", 0, inf, 1)
		m.AtMost("", 0, model.Times(1, made), model.Times(-large, batch))
		m.Equal("", demand[t], model.Times(1, stock), model.Times(1, made), model.Times(-1, left))
		stock = left
		for from, carried, holding := t, 0.0, 0.0; from >= 0; from-- {
			holding, carried = holding+carried, carried+demand[from]
			best[t+1] = min(best[t+1], best[from]+setup[from]+holding)
		}
	}
	return m, best[periods]
}

func newSearch(t *testing.T, m *model.Model, work float64) *Search {
	best := track.NewBest(m, true)
	return New(Problem{Model: m, Relaxed: make([]float64, len(m.Vars)), Offer: func(x []float64, _ bool) {
		if m.Check(x, 1e-9) == nil {
			best.Record(x, m.Objective(x))
		}
	}}, best, track.NewMeter(t.Context(), work), random.Stream(0, 0, "search"))
}

func TestLotSizingIsProvedWithAndWithoutCuts(t *testing.T) {
	for seed := range uint64(40) {
		m, optimum := lotSizing(random.Stream(seed, 0, "lots"), 10, []float64{500, 1e5}[seed/2%2])
		s := newSearch(t, m, 1e9)
		if seed%2 == 0 {
			if s.strengthen(); len(s.cuts) == 0 {
				t.Errorf("seed %d: no cut was kept", seed)
			}
		}
		if s.Run(); !s.best.Proved() || math.Abs(s.best.Value-optimum) > 1e-9*optimum {
			t.Errorf("seed %d: it ends between %g and %g, and the optimum is %g", seed, s.best.Bound, s.best.Value, optimum)
		}
	}
}

func TestTheBoundHoldsWhereverTheTreeIsInterrupted(t *testing.T) {
	m, optimum := lotSizing(random.Stream(0, 0, "lots"), 12, 600)
	s, pauses := newSearch(t, m, inf), 0
	for ; !s.best.Proved() && pauses < 10_000; pauses++ {
		if s.meter.Within(1e5, func() { s.searchWhole(inf) }); s.best.Bound > optimum {
			t.Fatalf("the bound %g is above the optimum %g", s.best.Bound, optimum)
		}
	}
	if !s.best.Proved() || pauses < 10 {
		t.Errorf("after %d pauses it is between %g and %g", pauses, s.best.Bound, s.best.Value)
	}
}

func TestFixByReducedCost(t *testing.T) {
	m := &model.Model{}
	integers := []int{m.Integer("", 0, inf, 0), m.Integer("", 0, 9, 0), m.Integer("", 0, inf, 0), m.Integer("", 0, 1e17, 0)}
	d := domain.New(m, track.NewMeter(t.Context(), inf))
	// The last two reduced costs are rounding errors.
	fixByReducedCost(d, integers, simplex.Solution{Bound: 5, Reduced: []float64{3, -4, 1e-15, -1e-15}}, 15)
	if d.Upper[0] != 3 || d.Lower[1] != 7 || d.Upper[2] != inf || d.Lower[3] != 0 {
		t.Errorf("the bounds are %v and %v", d.Lower, d.Upper)
	}
}
