package interior

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/model"
)

func newSolver(tb testing.TB, p Problem, settings Settings) *Solver {
	tb.Helper()
	s, err := NewSolver(p, settings)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func again(tb testing.TB, s *Solver) *Result {
	r, err := s.Solve(context.Background())
	if err != nil || r.Status != Optimal {
		tb.Fatalf("got %+v and the error %v", r, err)
	}
	return r
}

// sharing splits each of n items between two pools, for the roots of the pools' sums: two dense rows.
func sharing(n int) Problem {
	r, m := random.Stream(1, 0, "sharing"), &model.Model{Maximize: true}
	p := Problem{Model: m}
	for pool := range 2 {
		m.Equal("", 0, model.Times(-1, m.Continuous("", 0, inf, 0)))
		p.Objective = append(p.Objective, ofOne(pool, squareRoot))
	}
	for range n {
		item := m.Equal("", 1)
		for pool := range 2 {
			share := m.Continuous("", 0, 1, r.Float64()/math.Sqrt(float64(n)))
			m.Rows[item].Terms = append(m.Rows[item].Terms, model.Times(1, share))
			m.Rows[pool].Terms = append(m.Rows[pool].Terms, model.Times(0.1+r.Float64(), share))
		}
	}
	return p
}

func TestSolverFollowsEdits(t *testing.T) {
	p := sharing(12)
	m, s := p.Model, newSolver(t, p, Settings{})
	for k, step := range []struct {
		edit        func()
		samePattern bool
	}{
		{func() {}, false},
		{func() { m.Vars[4].Cost = 3 }, true},
		{func() { m.Rows[0].Terms[3].Coef = 40 }, true},
		{func() { m.Vars[7].Upper = 0.7 }, true},
		{func() { m.Vars[8].Upper = 0 }, false},
		{func() { m.AtMost("", 1, model.Sum(2, 4, 10)...) }, false},
		{func() { m.AddProduct(-1, 4, m.Continuous("", 2, 2, 0)) }, true},
	} {
		step.edit()
		before := s.method.kkt.factors
		if reused, fresh := again(t, s), solve(t, p, Optimal); !slices.Equal(reused.X, fresh.X) {
			t.Errorf("edit %d: the reused solver gives %v, a fresh one %v", k, reused.X, fresh.X)
		}
		if kept := s.method.kkt.factors == before; kept != step.samePattern {
			t.Errorf("edit %d: kept the symbolic factorisation: %v", k, kept)
		}
	}
}

func TestWarmStartSavesIterations(t *testing.T) {
	p := sharing(20)
	cold, warm := newSolver(t, p, Settings{}), newSolver(t, p, Settings{WarmStart: true})
	var coldTotal, warmTotal int
	for step := range 30 {
		p.Model.Vars[2+step].Cost += 0.02
		want, got := again(t, cold), again(t, warm)
		near(t, "the objective", got.Objective, want.Objective, 1e-7)
		coldTotal, warmTotal = coldTotal+want.Iterations, warmTotal+got.Iterations
	}
	if 5*warmTotal > 4*coldTotal {
		t.Errorf("%d iterations from warm starts, %d from cold", warmTotal, coldTotal)
	}
}

func TestRepeatedSolvesDoNotAllocate(t *testing.T) {
	s := newSolver(t, sharing(20), Settings{WarmStart: true})
	again(t, s)
	if allocations := testing.AllocsPerRun(10, func() { again(t, s) }); allocations > 0 {
		t.Errorf("%g allocations in a solve", allocations)
	}
}

func TestDenseRowsCostLinearWork(t *testing.T) {
	perItem := func(n int) float64 {
		r := solve(t, sharing(n), Optimal)
		return r.Work / float64(r.Iterations*n)
	}
	if small, large := perItem(100), perItem(10_000); large > 1.5*small {
		t.Errorf("an iteration's work for each item grows from %g to %g", small, large)
	}
}

// A penalty holds every item but one in the first of two pools, which is then just full. The penalty
// cancels in the optimum, and times the rows' rounding errors it adds up to about the tolerance.
func TestRoundingErrorsOfManyRowsCostFewIterations(t *testing.T) {
	testenv.Slow(t, "solves a model of 30,000 rows")
	const items = 30_000
	r, m := random.Stream(1, 0, "items"), &model.Model{}
	var gains []float64
	var first []model.Term
	for range items {
		a, b := m.Continuous("", 0, 1, 0), m.Continuous("", 0, 1, 0)
		m.Equal("", 1, model.Times(1, a), model.Times(1, b))
		gains, first = append(gains, r.Float64()/items, r.Float64()/items), append(first, model.Times(1, a))
	}
	m.AtMost("", items-1, first...)
	// Any smooth term makes the primal and dual steps equally long.
	flat := ofOne(0, func(float64) (value, slope, curvature float64) { return 0, 0, 0 })
	s := newSolver(t, Problem{Model: m, Objective: []Function{flat}}, Settings{WarmStart: true})
	for _, penalty := range []float64{27, 81, 243} {
		optimum := 0.0
		for j, gain := range gains {
			if m.Vars[j].Cost = penalty - gain; (j%2 == 0) != (j < 2) {
				m.Vars[j].Cost = -penalty - gain
				optimum -= gain
			}
		}
		m.Constant = penalty * items
		got := again(t, s)
		if near(t, "the objective", got.Objective, optimum, 1e-5); got.Iterations > 20 {
			t.Errorf("%d iterations at a penalty of %g", got.Iterations, penalty)
		}
	}
}

func TestConvexity(t *testing.T) {
	for _, c := range []struct {
		name           string
		xx, xy, yy     float64
		maximize, fixY bool
		want           bool
	}{
		{name: "definite but not dominant", xx: 1, xy: 5, yy: 7, want: true},
		{name: "singular", xx: 1, xy: 6, yy: 9, want: true},
		{name: "just indefinite", xx: 1, xy: 6.0001, yy: 9},
		{name: "tiny and indefinite", xx: 1e-12, xy: 7e-12, yy: 9e-12},
		{name: "bilinear", xy: 1},
		{name: "bilinear with one side fixed", xy: 1, fixY: true, want: true},
		{name: "convex but maximised", xx: 1, maximize: true},
		{name: "concave and maximised", xx: -1, xy: 5, yy: -7, maximize: true, want: true},
	} {
		m := &model.Model{Maximize: c.maximize}
		x, y := m.Continuous("", -1, 1, 1), m.Continuous("", -1, 1, 0)
		m.Quadratic = []model.Product{{I: x, J: x, Coef: c.xx}, {I: y, J: x, Coef: c.xy}, {I: y, J: y, Coef: c.yy}}
		if c.fixY {
			m.Vars[y].Lower = 1
		}
		if _, err := Solve(t.Context(), Problem{Model: m}, Settings{}); Convex(m) != c.want || errors.Is(err, ErrNotConvex) == c.want {
			t.Errorf("%s: Convex is %v, and Solve gives the error %v", c.name, Convex(m), err)
		}
	}
}

func TestCancelInMidSolve(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p, calls := sharing(5), 0
	p.Objective[0] = ofOne(0, func(x float64) (float64, float64, float64) {
		if calls++; calls == 2 {
			cancel()
		}
		return squareRoot(x)
	})
	if _, err := Solve(ctx, p, Settings{}); !errors.Is(err, context.Canceled) || calls > 3 {
		t.Errorf("got the error %v after %d evaluations", err, calls)
	}
}

func TestFaultyInput(t *testing.T) {
	for want, spoil := range map[string]func(*Problem, *Settings){
		"no model":                             func(p *Problem, _ *Settings) { p.Model = nil },
		"its cost is NaN":                      func(p *Problem, _ *Settings) { p.Model.Vars[0].Cost = math.NaN() },
		"objective function 1: it has no Eval": func(p *Problem, _ *Settings) { p.Objective[1].Eval = nil },
		"it uses variable 99":                  func(p *Problem, _ *Settings) { p.Constraints = []Function{ofOne(99, squareRoot)} },
		"its Hessian has the entry [0 -1]":     func(p *Problem, _ *Settings) { p.Objective[0].Hessian[0][1] = -1 },
		"the tolerance is NaN":                 func(_ *Problem, s *Settings) { s.Tolerance = math.NaN() },
		"the iteration limit is -1":            func(_ *Problem, s *Settings) { s.MaxIterations = -1 },
	} {
		p, settings := sharing(2), Settings{}
		spoil(&p, &settings)
		if _, err := Solve(t.Context(), p, settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEmptyModel(t *testing.T) {
	near(t, "the objective", solve(t, Problem{Model: &model.Model{Constant: 3}}, Optimal).Objective, 3, 0)
}

func BenchmarkSmallSolve(b *testing.B) {
	s := newSolver(b, sharing(15), Settings{})
	for b.Loop() {
		again(b, s)
	}
}

func BenchmarkDenseRows(b *testing.B) {
	s := newSolver(b, sharing(10_000), Settings{})
	for b.Loop() {
		again(b, s)
	}
}
