package interior

import (
	"math"
	"strconv"
	"testing"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/model"
)

// Small whole numbers make degenerate models common: no interior, repeated rows, empty rows, ties.
func smallLP(r *random.Rand) *model.Model {
	small := func() float64 { return float64(r.Intn(7) - 3) }
	bounds := func() (lower, upper float64) {
		from := small()
		choices := [][2]float64{{-inf, inf}, {from, inf}, {-inf, from}, {from - 3, inf}, {from, from}, {from - 2, from + float64(r.Intn(4))}}
		choice := choices[r.Intn(len(choices))]
		return choice[0], choice[1]
	}
	m := &model.Model{Maximize: r.Intn(2) == 0, Constant: small()}
	for range 3 {
		lower, upper := bounds()
		m.Continuous("", lower, upper, small())
	}
	for range r.Intn(6) {
		lower, upper := bounds()
		row := m.Between("", lower, upper)
		for range 1 + r.Intn(5) {
			m.Rows[row].Terms = append(m.Rows[row].Terms, model.Times(small(), r.Intn(3)))
		}
	}
	return m
}

// bestVertex returns the least objective, in the model's sense, over the vertices within a box.
func bestVertex(m *model.Model, box float64) float64 {
	m = m.Clone()
	var planes [][4]float64
	add := func(terms []model.Term, lower, upper float64) {
		var plane [4]float64
		for _, term := range terms {
			plane[term.Var] += term.Coef
		}
		for _, plane[3] = range []float64{lower, upper} {
			if numeric.Finite(plane[3]) {
				planes = append(planes, plane)
			}
		}
	}
	for j := range m.Vars {
		v := &m.Vars[j]
		v.Lower, v.Upper = max(v.Lower, -box), min(v.Upper, box)
		add(model.Sum(j), v.Lower, v.Upper)
	}
	for _, row := range m.Rows {
		add(row.Terms, row.Lower, row.Upper)
	}
	best := inf
	for i, a := range planes {
		for j, b := range planes[:i] {
			for _, c := range planes[:j] {
				det := func(p, q, r int) float64 { // Cramer's rule.
					return a[p]*(b[q]*c[r]-b[r]*c[q]) - a[q]*(b[p]*c[r]-b[r]*c[p]) + a[r]*(b[p]*c[q]-b[q]*c[p])
				}
				d := det(0, 1, 2)
				if x := []float64{det(3, 1, 2) / d, det(0, 3, 2) / d, det(0, 1, 3) / d}; d != 0 && m.Check(x, 1e-9) == nil {
					best = min(best, senseOf(m)*m.Objective(x))
				}
			}
		}
	}
	return best
}

func TestAgainstVertexEnumeration(t *testing.T) {
	seen := map[Status]int{}
	for seed := range 1500 {
		m := smallLP(random.Stream(1, seed, "lp"))
		best, want := bestVertex(m, 1e5), Optimal
		if math.IsInf(best, 1) {
			want = Infeasible
		} else if bestVertex(m, 2e5) < best-1e-3 {
			want = Unbounded
		}
		seen[want]++
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			if r := solve(t, Problem{Model: m}, want); want == Optimal {
				near(t, "the objective", r.Objective, senseOf(m)*best, 1e-7)
				certify(t, m, r)
			}
		})
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < 100 {
		t.Errorf("the models are too much alike: %v", seen)
	}
}

// Adding (b·x)² leaves a model unbounded only along the rays with b·x = 0.
func TestQuadraticRays(t *testing.T) {
	seen := map[Status]int{}
	for seed := range testenv.Cases(1500) {
		r := random.Stream(1, seed, "qp")
		m := smallLP(r)
		var b []model.Term
		for j := range m.Vars {
			b = append(b, model.Times(float64(r.Intn(5)-2), j))
		}
		flat, want := m.Clone(), Optimal
		flat.Between("", -1e3, 1e3, b...)
		if best := bestVertex(flat, 1e5); math.IsInf(best, 1) {
			want = Infeasible
		} else if bestVertex(flat, 2e5) < best-1e-3 {
			want = Unbounded
		}
		seen[want]++
		for _, p := range b {
			for _, q := range b {
				m.AddProduct(senseOf(m)*p.Coef*q.Coef, p.Var, q.Var)
			}
		}
		t.Run(strconv.Itoa(seed), func(t *testing.T) {
			if result := solve(t, Problem{Model: m}, want); want == Optimal {
				certify(t, m, result)
			}
		})
	}
	if min(seen[Optimal], seen[Infeasible], seen[Unbounded]) < testenv.Cases(100) {
		t.Errorf("the models are too much alike: %v", seen)
	}
}
