package optimizer

import (
	"context"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/interior"
	"github.com/hetsim/hetsim/optimizer/model"
)

// checkClaims holds a result to the true optimum: whatever it says must be so.
func checkClaims(t *testing.T, m *model.Model, result *Result, optimum float64) {
	t.Helper()
	sense := 1.0
	if m.Maximize {
		sense = -1
	}
	if result.X != nil {
		if err := m.Check(result.X, 1e-6); err != nil || !near(m.Objective(result.X), result.Objective, 1e-12) {
			t.Errorf("%v with the objective %g is wrong: %v", result.X, result.Objective, err)
		}
	}
	if !(sense*result.Bound <= sense*optimum) && !near(result.Bound, optimum, 1e-7) {
		t.Errorf("the bound %g is beyond the optimum %g", result.Bound, optimum)
	}
	if (result.Status == Optimal || result.Status == Infeasible) && !near(result.Objective, optimum, 1e-6) {
		t.Errorf("the status is %v at %g, but the optimum is %g", result.Status, result.Objective, optimum)
	}
}

func TestSmallModelsAgainstEnumeration(t *testing.T) {
	for seed := range testenv.Cases(600) {
		m := randomModel(stream(seed), seed%2 == 1)
		optimum := enumerate(m)
		result := mustSolve(t, Problem{Model: m}, Settings{})
		checkClaims(t, m, result, optimum)
		if proved := result.Status == Optimal || result.Status == Infeasible; !near(result.Objective, optimum, 1e-9) || !proved && seed%2 == 0 {
			t.Errorf("the status is %v at %g, and the optimum is %g", result.Status, result.Objective, optimum)
		}
		for _, without := range []Extras{AllExtras, Extras(seed) | Polish, Extras(seed)} {
			checkClaims(t, m, mustSolve(t, Problem{Model: m}, Settings{Without: without, Effort: 0.1}), optimum)
		}
		if t.Failed() {
			t.Fatalf("seed %d: %+v", seed, m)
		}
	}
}

// withContinuous adds a few bounded or unbounded continuous variables to a model's rows.
func withContinuous(r *random.Rand, m *model.Model) {
	for range 1 + r.Intn(3) {
		lower, upper := []float64{0, 0, -2, math.Inf(-1)}[r.Intn(4)], []float64{1.5, 40, math.Inf(1)}[r.Intn(3)]
		j := m.Continuous("", lower, upper, r.NormFloat64())
		m.AtMost("", r.Float64(), model.Times(1, j), model.Times(-30*r.Float64(), r.Intn(j)))
		for i := range m.Rows {
			if r.Intn(2) == 0 {
				m.Rows[i].Terms = append(m.Rows[i].Terms, model.Times(r.NormFloat64(), j))
			}
		}
		if len(m.Quadratic) > 0 && m.Maximize {
			m.AddProduct(-r.Float64(), j, j)
		} else if len(m.Quadratic) > 0 {
			m.AddProduct(r.Float64(), j, j)
		}
	}
}

// enumerateMixed solves the convex problem that is left by each setting of the integers.
func enumerateMixed(t *testing.T, m *model.Model) float64 {
	t.Helper()
	sense := 1.0
	if m.Maximize {
		sense = -1
	}
	best, z, fixed := math.Inf(1), make([]float64, len(m.Vars)), m.Clone()
	forEachWhole(m, z, 0, func() {
		for j, v := range m.Vars {
			if v.Integer {
				fixed.Vars[j].Lower, fixed.Vars[j].Upper = z[j], z[j]
			}
		}
		switch result, err := interior.Solve(t.Context(), interior.Problem{Model: fixed}, interior.Settings{}); {
		case err != nil:
			t.Fatal(err)
		case result.Status == interior.Optimal:
			best = min(best, sense*result.Objective)
		case result.Status == interior.Unbounded:
			best = math.Inf(-1)
		}
	})
	return sense * best
}

func TestMixedModelsAgainstEnumeration(t *testing.T) {
	statuses := map[Status]int{}
	for seed := range testenv.Cases(300) {
		r := stream(seed)
		m := randomModel(r, seed%3 == 0)
		withContinuous(r, m)
		optimum, result := enumerateMixed(t, m), mustSolve(t, Problem{Model: m}, Settings{Effort: 0.1})
		statuses[result.Status]++
		checkClaims(t, m, result, optimum)
		checkClaims(t, m, mustSolve(t, Problem{Model: m}, Settings{Without: Extras(seed)}), optimum)
		if result.Status == Unbounded {
			result.Objective = result.Bound
		}
		if !near(result.Objective, optimum, 1e-5) && (seed%3 != 0 || result.X == nil) {
			t.Errorf("the status is %v at %g, and the optimum is %g", result.Status, result.Objective, optimum)
		}
		if t.Failed() {
			t.Fatalf("seed %d: %+v", seed, m)
		}
	}
	if min(statuses[Optimal], statuses[Infeasible], statuses[Unbounded]) < testenv.Cases(3) {
		t.Errorf("the statuses %v leave a case out", statuses)
	}
}

// tightKnapsack's relaxation is (0.9, 1) for every λ, since its rounding breaks the row.
func tightKnapsack() *model.Model {
	m := &model.Model{Maximize: true}
	m.AtMost("", 19, model.Times(10, m.Binary("", 20)), model.Times(10, m.Binary("", 21)))
	return m
}

func TestEachExtraEndsAStall(t *testing.T) {
	p := Problem{Model: tightKnapsack()}
	if plain := mustSolve(t, p, Settings{Without: AllExtras}); plain.Status != Stalled || plain.X != nil || len(plain.Trace) > 30 || !near(plain.Last[0], 0.9, 1e-4) {
		t.Errorf("the paper's algorithm ends %v at %v after %d iterations", plain.Status, plain.Last, len(plain.Trace))
	}
	for _, extra := range []Extras{Propagation, Perturbation, Restarts, Polish} {
		if result := mustSolve(t, p, Settings{Without: AllExtras &^ extra}); !(result.Objective >= 20) {
			t.Errorf("with only extra %d it ends %v at %v", extra, result.Status, result.Last)
		}
	}
	if bound := mustSolve(t, p, Settings{Without: AllExtras &^ Relaxation}).Bound; !near(bound, 39, 1e-7) {
		t.Errorf("the relaxation's bound is %g, not 39", bound)
	}
	p.Round = func(_, a []float64) { a[0] = 0 }
	if own := mustSolve(t, p, Settings{Without: AllExtras}); own.Status != Converged || own.Objective != 21 {
		t.Errorf("with its own a-step it ends %v at %v", own.Status, own.Last)
	}
}

func TestIntegersWithoutBounds(t *testing.T) {
	m := &model.Model{}
	x, y := m.Integer("x", math.Inf(-1), math.Inf(1), 1), m.Integer("y", 0, math.Inf(1), 0)
	m.Equal("", 1000003, model.Times(7, x), model.Times(-11, y))
	// 1000003 = 7·142857 + 4, and 4 + 11y is first a multiple of 7 at y = 6.
	if result := mustSolve(t, Problem{Model: m}, Settings{}); result.Status != Optimal || !slices.Equal(result.X, []float64{142867, 6}) {
		t.Errorf("it ends %v at %v", result.Status, result.X)
	}
	m.Maximize = true
	if result := mustSolve(t, Problem{Model: m}, Settings{}); result.Status != Unbounded {
		t.Errorf("the maximisation ends %v at %v", result.Status, result.X)
	}
	m.Rows[0].Terms[1].Coef = -14
	if result := mustSolve(t, Problem{Model: m}, Settings{Effort: 0.02}); result.X != nil || result.Status == Unbounded {
		t.Errorf("with no whole solution it ends %v at %v", result.Status, result.X)
	}
}

func TestALargeKnapsackDoesNotOverflowByRounding(t *testing.T) {
	m := &model.Model{Maximize: true}
	m.AtMost("", 1e9, model.Times(5e8, m.Binary("", 2)), model.Times(5e8+1, m.Binary("", 3)))
	if result := mustSolve(t, Problem{Model: m}, Settings{}); result.Objective != 3 {
		t.Errorf("it ends %v at %v", result.Status, result.X)
	}
}

// The point must keep a distance of 2 from the origin, or of 1 if it pays 0.5, and wants to be at (0.3, 0.4).
func TestDifferenceOfConvexConstraint(t *testing.T) {
	m := &model.Model{}
	m.Continuous("", -2, 2, 0)
	m.Continuous("", -2, 2, 0)
	pays := m.Binary("pays", 0.5)
	squaredRadius := Function{Vars: []int{pays}, Eval: func(z, gradient, _ []float64) float64 {
		gradient[0] = -3
		return 4 - 3*z[pays]
	}}
	p := Problem{Model: m, Objective: []Difference{{Plus: squaredDistance(1, 0, 0.3, 0.4)}},
		Constraints: []Difference{{Plus: squaredRadius, Minus: squaredDistance(1, 0, 0, 0)}}}
	for _, without := range []Extras{0, AllExtras} {
		result := mustSolve(t, p, Settings{Without: without})
		if result.Status != Converged || !floats.EqualApprox(result.X, []float64{0.6, 0.8, 1}, 1e-3) || !math.IsInf(result.Bound, -1) {
			t.Errorf("without %d it ends %v at %v, with the bound %g", without, result.Status, result.X, result.Bound)
		}
	}
}

func TestSmoothConvexProblemIsProved(t *testing.T) {
	m := &model.Model{}
	m.Integer("", -9, 9, -3)
	m.Integer("", -9, 9, -1)
	// In the disc of radius √30, 3x + y is largest at (5, 2).
	result := mustSolve(t, Problem{Model: m, Constraints: []Difference{{Plus: squaredDistance(1, -30, 0, 0)}}}, Settings{})
	if result.Status != Optimal || !slices.Equal(result.X, []float64{5, 2}) {
		t.Errorf("it ends %v at %v", result.Status, result.X)
	}
}

func TestBiconvexProblemsNearlyAlwaysReachTheOptimum(t *testing.T) {
	testenv.Slow(t, "needs all its problems to judge a share")
	reached := 0
	for seed := range 20 {
		f := newFitting(seed, 6)
		p, z, optimum := f.problem(seed%2 == 0), make([]float64, 7), math.Inf(1)
		forEachWhole(p.Model, z, 0, func() {
			f.bestGain(z)
			value, _ := evaluate(p.Objective[0].Plus, z)
			optimum = min(optimum, value)
		})
		result := mustSolve(t, p, Settings{})
		if result.Status != Converged || !math.IsInf(result.Bound, -1) || result.Objective < optimum-1e-6 {
			t.Errorf("seed %d: it ends %v at %g with the bound %g, and the optimum is %g", seed, result.Status, result.Objective, result.Bound, optimum)
		}
		if near(result.Objective, optimum, 1e-6) {
			reached++
		}
	}
	if reached < 19 {
		t.Errorf("only %d of 20 reach the optimum", reached)
	}
}

// marketSplit is small, and far too hard to prove.
func marketSplit() *model.Model {
	m, r := &model.Model{}, stream(1)
	for range 40 {
		m.Binary("", 0)
	}
	for range 5 {
		terms := []model.Term{model.Times(1, m.Continuous("", 0, math.Inf(1), 1))}
		for j := range 40 {
			terms = append(terms, model.Times(float64(r.Intn(100)), j))
		}
		m.Equal("", 1000, terms...)
	}
	return m
}

func TestASolveIsRepeatableAndLeavesTheModelAlone(t *testing.T) {
	m, settings := marketSplit(), Settings{Effort: 0.02}
	m.Maximize = true
	first, again := mustSolve(t, Problem{Model: marketSplit()}, settings), mustSolve(t, Problem{Model: marketSplit()}, settings)
	if first.Status != WorkLimit || !reflect.DeepEqual(first, again) {
		t.Errorf("two solves end %v at %g and %v at %g", first.Status, first.Objective, again.Status, again.Objective)
	}
	settings.Seed = 1
	if other := mustSolve(t, Problem{Model: marketSplit()}, settings); reflect.DeepEqual(first, other) {
		t.Error("another seed changes nothing")
	}
	before := m.Clone()
	if mustSolve(t, Problem{Model: m}, settings); !reflect.DeepEqual(m, before) {
		t.Error("the model has changed")
	}
}

func TestCancelKeepsTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	calls := 0
	result, err := Solve(ctx, Problem{Model: marketSplit()}, Settings{Effort: math.Inf(1), OnIteration: func(Iteration, []float64) {
		if calls++; calls == 3 {
			cancel()
		}
	}})
	if err != nil || result.Status != Canceled || len(result.Trace) != 3 || result.X == nil {
		t.Fatalf("it ends with %+v and the error %v", result, err)
	}
	if result, err = Solve(ctx, Problem{Model: marketSplit()}, Settings{}); err != nil || result.Status != Canceled || result.X != nil {
		t.Errorf("cancelled beforehand, it ends with %+v and the error %v", result, err)
	}
}

func TestACancelledSearchReturnsAPointThatCostsNothingToFind(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m := &model.Model{}
	m.AddProduct(-3, m.Binary("", 1), m.Binary("", 1))
	result, err := Solve(ctx, Problem{Model: m}, Settings{})
	if err != nil || result.Status != Canceled || result.X == nil {
		t.Fatalf("it ends with %+v and the error %v", result, err)
	}
	checkClaims(t, m, result, -1)
}

// Choosing the four points that lie closest together has a local optimum at every cluster.
func TestRestartsLeaveTheLocalOptimaOfABiconvexProblem(t *testing.T) {
	const n, chosen = 14, 4
	for seed := range 10 {
		m, r, points := &model.Model{}, stream(seed), make([]float64, n)
		spread := Function{Hessian: [][2]int{{n, n}}, Eval: func(z, gradient, hessian []float64) (sum float64) {
			for i, point := range points {
				away := z[n] - point
				sum, gradient[i], gradient[n], hessian[0] = sum+z[i]*away*away, away*away, gradient[n]+2*z[i]*away, hessian[0]+2*z[i]
			}
			return sum
		}}
		for i := range points {
			points[i], spread.Vars = 10*r.Float64(), append(spread.Vars, m.Binary("", 0))
		}
		m.Equal("", chosen, model.Sum(spread.Vars...)...)
		spread.Vars = append(spread.Vars, m.Continuous("center", 0, 10, 0))
		optimum, sorted := math.Inf(1), slices.Sorted(slices.Values(points))
		for first := range n - chosen + 1 {
			run := sorted[first : first+chosen]
			optimum = min(optimum, floats.Dot(run, run)-floats.Sum(run)*floats.Sum(run)/chosen)
		}
		result := mustSolve(t, Problem{Model: m, Objective: []Difference{{Plus: spread}}, Blocks: []Block{{Vars: []int{n}}}}, Settings{})
		if !near(result.Objective, optimum, 1e-6) {
			t.Errorf("seed %d: it ends at %g, and the optimum is %g", seed, result.Objective, optimum)
		}
	}
}

func TestIterationLimit(t *testing.T) {
	result := mustSolve(t, newFitting(0, 6).problem(true), Settings{Without: AllExtras, Lambda: 1e-9, MaxIterations: 4})
	if result.Status != IterationLimit || len(result.Trace) != 4 {
		t.Errorf("it ends %v after %d iterations", result.Status, len(result.Trace))
	}
}

func TestAnEmptyModelIsSolved(t *testing.T) {
	if result := mustSolve(t, Problem{Model: &model.Model{Constant: 2}}, Settings{}); result.Status != Optimal || result.X == nil || result.Objective != 2 {
		t.Errorf("it ends with %+v", result)
	}
}

func TestFaultsAreNamed(t *testing.T) {
	m := tightKnapsack()
	y := m.Continuous("y", 0, 1, 1)
	notANumber := Function{Vars: []int{0}, Eval: func(_, _, _ []float64) float64 { return math.NaN() }}
	for want, c := range map[string]struct {
		Problem
		Settings
	}{
		"no model":               {},
		"rho is 0.5":             {Problem{Model: m}, Settings{Rho: 0.5}},
		"lambda is NaN":          {Problem{Model: m}, Settings{Lambda: math.NaN()}},
		"epsilon is -1":          {Problem{Model: m}, Settings{Epsilon: -1}},
		"effort is -1":           {Problem{Model: m}, Settings{Effort: -1}},
		"iteration limit is -1":  {Problem{Model: m}, Settings{MaxIterations: -1}},
		"1 values for 3":         {Problem: Problem{Model: m, Start: []float64{0}}},
		"Lipschitz constant is":  {Problem: Problem{Model: m, Lipschitz: -1}},
		"integer variable x0":    {Problem: Problem{Model: m, Blocks: []Block{{Vars: []int{0}}}}},
		"in a block already":     {Problem: Problem{Model: m, Blocks: []Block{{Vars: []int{y}}, {Vars: []int{y}}}}},
		"set variable y to +Inf": {Problem: Problem{Model: m, Blocks: []Block{{Vars: []int{y}, Step: func(z []float64) { z[y] = math.Inf(1) }}}}},
		"constraint 0 has Vars":  {Problem: Problem{Model: m, Constraints: []Difference{{Plus: Function{Vars: []int{0}}}}}},
		"term 0 uses variable 3": {Problem: Problem{Model: m, Objective: []Difference{{Plus: squaredDistance(1, 0, 0, 0, 0, 0)}}}},
		"has no finite tangent":  {Problem: Problem{Model: m, Objective: []Difference{{Plus: notANumber}}}},
		"a value outside [0, 1]": {Problem: Problem{Model: m, Round: func(_, a []float64) { a[0] = 2 }}},
	} {
		if _, err := Solve(t.Context(), c.Problem, c.Settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error %v does not say %q", err, want)
		}
	}
}

func TestNonConvexModelsWithoutAnOptimum(t *testing.T) {
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		want Status
		add  func(m *model.Model, x, y int)
	}{
		"a saddle":          {Unbounded, func(*model.Model, int, int) {}},
		"integers":          {Unbounded, func(m *model.Model, x, y int) { m.Vars[x].Integer, m.Vars[y].Integer = true, true }},
		"along a row":       {Unbounded, func(m *model.Model, x, y int) { m.Equal("", 1, model.Times(3, x), model.Times(-1, y)) }},
		"blocked very late": {Converged, func(m *model.Model, x, y int) { m.AtMost("", 1e8, model.Sum(x, y)...) }},
		"rows that clash": {Infeasible, func(m *model.Model, x, y int) {
			m.Vars[x].Lower, m.Vars[y].Lower = -inf, -inf
			m.AtMost("", 2, model.Sum(x, y)...)
			m.AtLeast("", 3, model.Sum(x, y)...)
		}},
	} {
		m := &model.Model{Maximize: true}
		x, y := m.Continuous("", 0, inf, 0), m.Continuous("", 0, inf, 0)
		m.AddProduct(1, x, y)
		c.add(m, x, y)
		if result := mustSolve(t, Problem{Model: m}, Settings{Effort: 0.1}); result.Status != c.want {
			t.Errorf("%s: the status is %v at %v, not %v", name, result.Status, result.X, c.want)
		}
	}
}

// Rounding has left this matrix, of ‖x − y‖², an eigenvalue just below zero. The cost drives x to its bound, and y follows.
func TestANearlyConvexObjectiveKeepsItsCurvature(t *testing.T) {
	m := &model.Model{}
	x, y := m.Continuous("", 0, 100, -0.01), m.Continuous("", 0, 200, 0)
	m.Quadratic = []model.Product{{I: x, J: x, Coef: 1}, {I: x, J: y, Coef: -2.00002}, {I: y, J: y, Coef: 1}}
	result := mustSolve(t, Problem{Model: m}, Settings{})
	if want := m.Objective([]float64{100, 100.001}); !near(result.Objective, want, 1e-7) || result.Solves > 500 {
		t.Errorf("it reaches %g, not %g, in %d solves", result.Objective, want, result.Solves)
	}
}

func TestALargeModelHasAnAnswerBeforeItsFirstIteration(t *testing.T) {
	m, r := &model.Model{}, stream(0)
	for range 10_000 {
		m.Binary("", 1+r.Float64())
	}
	for range 25_000 {
		m.AtLeast("", 1, model.Sum(r.Intn(10_000), r.Intn(10_000), r.Intn(10_000))...)
	}
	s := newSearch(t.Context(), newProgram(t.Context(), Problem{Model: m}), Settings{})
	if _, err := s.polishFirst(); err != nil || m.Check(s.best.X, 0) != nil || s.solves > 0 {
		t.Errorf("after %d solves the error is %v, and the check gives %v", s.solves, err, m.Check(s.best.X, 0))
	}
}
