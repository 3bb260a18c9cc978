package domain

import (
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/internal/track"
	"github.com/hetsim/hetsim/optimizer/model"
)

var inf = math.Inf(1)

func newDomain(t *testing.T, m *model.Model) *Domain { return New(m, track.NewMeter(t.Context(), inf)) }

// randomModel has a few variables in [-1, 2]. With mixed, some are continuous and some lack a bound.
func randomModel(r *random.Rand, mixed bool) *model.Model {
	m, n := &model.Model{}, 2+r.Intn(4)
	for j := range n {
		m.Integer("", float64(-r.Intn(2)), float64(1+r.Intn(2)), 0)
		if v := &m.Vars[j]; mixed {
			v.Integer, v.Lower, v.Upper = r.Intn(2) == 0, []float64{v.Lower, v.Lower, -inf}[r.Intn(3)], []float64{v.Upper, v.Upper, inf}[r.Intn(3)]
		}
	}
	for range 1 + r.Intn(4) {
		unit := []float64{1, 0.1, 1e6}[r.Intn(3)]
		var terms []model.Term
		for range 1 + r.Intn(n+1) {
			terms = append(terms, model.Times(unit*float64(r.Intn(9)-4), r.Intn(n)))
		}
		lower := unit * float64(r.Intn(7)-4)
		m.Between("", []float64{lower, -inf}[r.Intn(2)], lower+unit*[]float64{0, 1, 4, inf}[r.Intn(4)], Merged(terms)...)
	}
	return m
}

// feasiblePoints enumerates the whole points in [-1, 2]ⁿ that meet the model.
func feasiblePoints(m *model.Model) (points [][]float64) {
	x := make([]float64, len(m.Vars))
	for code := range 1 << (2 * len(x)) {
		for j := range x {
			x[j] = float64(code>>(2*j)&3) - 1
		}
		if m.Check(x, 1e-9) == nil {
			points = append(points, slices.Clone(x))
		}
	}
	return points
}

func checkHolds(t *testing.T, d *Domain, points [][]float64) {
	t.Helper()
	for _, x := range points {
		for j, value := range x {
			if d.Clamp(j, value) != value {
				t.Fatalf("%v to %v cuts off the feasible %v of %+v", d.Lower, d.Upper, x, d.m)
			}
		}
	}
}

// checkTight fails if one row and the other variables' bounds rule out a bound of a variable.
func checkTight(t *testing.T, d *Domain) {
	t.Helper()
	for _, row := range d.m.Rows {
		for _, own := range row.Terms {
			for _, value := range []float64{d.Lower[own.Var], d.Upper[own.Var]} {
				least, most := own.Coef*value, own.Coef*value
				for _, other := range row.Terms {
					if a, b := other.Coef*d.Lower[other.Var], other.Coef*d.Upper[other.Var]; other != own {
						least, most = least+min(a, b), most+max(a, b)
					}
				}
				if least > row.Upper+1e-3 || most < row.Lower-1e-3 {
					t.Fatalf("%v to %v leaves variable %d the value %g, against %+v", d.Lower, d.Upper, own.Var, value, row)
				}
			}
		}
	}
}

// walk fixes variables and undoes that, a few levels deep. It returns how many fixings were refused.
func walk(t *testing.T, r *random.Rand, d *Domain, points [][]float64, depth int, tight bool) (refused int) {
	checkHolds(t, d, points)
	if tight {
		checkTight(t, d)
	}
	for range depth {
		j := r.Intn(len(d.Lower))
		value := d.Clamp(j, float64(r.Intn(4)-1))
		left := slices.DeleteFunc(slices.Clone(points), func(x []float64) bool { return x[j] != value })
		mark, before := d.Mark(), slices.Concat(d.Lower, d.Upper)
		if d.Fix(j, value) {
			refused += walk(t, r, d, left, depth-1, tight)
			d.Undo(mark)
		} else if refused++; len(left) > 0 {
			t.Fatalf("variable %d cannot be %g, but %v meets %+v", j, value, left[0], d.m)
		}
		if !slices.Equal(before, slices.Concat(d.Lower, d.Upper)) {
			t.Fatalf("the bounds %v came back as %v and %v", before, d.Lower, d.Upper)
		}
	}
	return refused
}

func TestPropagationAgainstEnumeration(t *testing.T) {
	refuted, refused := 0, 0
	for seed := range uint64(testenv.Cases(2000)) {
		r, mixed := random.Stream(seed, 0, "domain test"), seed%2 == 1
		m := randomModel(r, mixed)
		d, points := newDomain(t, m), feasiblePoints(m)
		if d.Propagate() {
			refused += walk(t, r, d, points, 3, !mixed)
		} else if refuted++; len(points) > 0 {
			t.Fatalf("%+v is called infeasible, but %v meets it", m, points[0])
		}
	}
	if refuted < testenv.Cases(100) || refused < testenv.Cases(100) {
		t.Errorf("%d models were refuted and %d fixings refused, so the test shows little", refuted, refused)
	}
}

func TestRowsThatPushEachOtherForEverStop(t *testing.T) {
	m := &model.Model{}
	x, y := m.Integer("", 0, inf, 0), m.Integer("", 0, inf, 0)
	m.AtLeast("", 1, model.Times(1, x), model.Times(-1, y))
	m.AtLeast("", 1, model.Times(-1, x), model.Times(1, y))
	if d := newDomain(t, m); d.Propagate() && (d.Lower[x] < 2 || d.Lower[x] > 1000) {
		t.Errorf("the lower bounds end at %v", d.Lower)
	}
}

func TestFixingALongRowTakesLinearWork(t *testing.T) {
	const n = 10_000
	m, all := &model.Model{}, make([]int, n)
	for j := range all {
		all[j] = m.Binary("", 0)
	}
	m.Equal("", n/2, model.Sum(all...)...)
	d := newDomain(t, m)
	for j := range n / 2 {
		d.Fix(j, 1)
	}
	if d.Upper[n-1] != 0 || d.meter.Used > 200*n {
		t.Errorf("the last variable is at most %g, after %g units of work", d.Upper[n-1], d.meter.Used)
	}
}
