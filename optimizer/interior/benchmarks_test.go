package interior

import (
	"encoding/csv"
	"math"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/optimizer/mps"
)

func eachBenchmark(t *testing.T, set string, test func(t *testing.T, m *model.Model, best float64)) {
	read := func(name string) *strings.Reader {
		data, err := os.ReadFile(testenv.Shared(t, "benchmarks", set, name))
		if err != nil {
			t.Fatal(err)
		}
		return strings.NewReader(string(data))
	}
	records, err := csv.NewReader(read("known.csv")).ReadAll()
	if err != nil || len(records) < 2 {
		t.Fatalf("known.csv lists no model: %v", err)
	}
	for _, record := range records[1:] {
		m, err := mps.Read(read(record[1]))
		best, numberErr := strconv.ParseFloat(record[3], 64)
		if err != nil || numberErr != nil {
			t.Fatal(record[1], err, numberErr)
		}
		t.Run(record[0], func(t *testing.T) { test(t, m, best) })
	}
}

// Each model is also solved in other units and with dependent rows, which must not change its optimum.
func TestKnownOptima(t *testing.T) {
	for _, set := range []string{"netlib", "qp"} {
		eachBenchmark(t, set, func(t *testing.T, m *model.Model, best float64) {
			for form, m := range []*model.Model{m, inOtherUnits(m), withDependentRows(m)} {
				r := solve(t, Problem{Model: m}, Optimal)
				near(t, "the objective of form "+strconv.Itoa(form), r.Objective, best, 1e-6)
				certify(t, m, r)
				if r.Iterations > 60 {
					t.Errorf("form %d took %d iterations", form, r.Iterations)
				}
			}
		})
	}
}

// The later strategies run only after a stall, which no listed model has, so each is tried here on its own.
func TestEveryStrategySolvesMostOfNetlib(t *testing.T) {
	all := strategies
	defer func() { strategies = all }()
	for _, only := range all[1:] {
		for k := range strategies {
			strategies[k] = only
		}
		failures := 0
		eachBenchmark(t, "netlib", func(t *testing.T, m *model.Model, best float64) {
			if r, err := Solve(t.Context(), Problem{Model: m}, Settings{}); err != nil || r.Status != Optimal {
				failures++
			} else {
				near(t, "the objective", r.Objective, best, 1e-6)
			}
		})
		if failures > 2 {
			t.Errorf("%+v fails on %d models", only, failures)
		}
	}
}

// A dual has free variables and dense columns. Asking for more than the optimum makes
// a model infeasible in a way that no single row shows, and its dual unbounded.
func TestDualsOfNetlib(t *testing.T) {
	testenv.Slow(t, "solves each Netlib model three times")
	eachBenchmark(t, "netlib", func(t *testing.T, m *model.Model, best float64) {
		near(t, "the dual's optimum", solve(t, Problem{Model: dualOf(m)}, Optimal).Objective, best, 1e-6)
		var cost []model.Term
		for j, v := range m.Vars {
			cost = append(cost, model.Times(v.Cost, j))
		}
		m.AtMost("", best-m.Constant-1e-3*math.Abs(best), cost...)
		solve(t, Problem{Model: m}, Infeasible)
		dual := dualOf(m)
		if err := dual.Check(solve(t, Problem{Model: dual}, Unbounded).X, 1e-6); err != nil {
			t.Error(err)
		}
	})
}

func TestBoundHoldsAtEveryIteration(t *testing.T) {
	finiteBounds := 0
	eachBenchmark(t, "qp", func(t *testing.T, m *model.Model, best float64) {
		for limit := 1; limit <= 9; limit += 2 {
			r, err := Solve(t.Context(), Problem{Model: m}, Settings{MaxIterations: limit})
			if err != nil || r.Iterations > limit || r.Bound > best+1e-7*max(1, math.Abs(best)) {
				t.Fatalf("limit %d: error %v, result %+v, optimum %g", limit, err, r, best)
			}
			if r.Status == IterationLimit && numeric.Finite(r.Bound) {
				finiteBounds++
			}
		}
	})
	if finiteBounds < 20 {
		t.Errorf("only %d unfinished solves gave a bound", finiteBounds)
	}
}

func inOtherUnits(m *model.Model) *model.Model {
	m = m.Clone()
	r := random.Stream(1, 0, "units")
	draw := func() float64 { return math.Pow(10, 4*r.Float64()-2) }
	units := make([]float64, len(m.Vars))
	for j := range units {
		v, unit := &m.Vars[j], draw()
		v.Lower, v.Upper, v.Cost, units[j] = v.Lower/unit, v.Upper/unit, v.Cost*unit, unit
	}
	for i := range m.Rows {
		row, factor := &m.Rows[i], draw()
		row.Lower, row.Upper = row.Lower*factor, row.Upper*factor
		for k, term := range row.Terms {
			row.Terms[k].Coef *= factor * units[term.Var]
		}
	}
	for k, q := range m.Quadratic {
		m.Quadratic[k].Coef *= units[q.I] * units[q.J]
	}
	return m
}

func withDependentRows(m *model.Model) *model.Model {
	m = m.Clone()
	var last model.Row
	for _, row := range m.Rows {
		if row.Lower == row.Upper {
			sum := m.Equal("", row.Lower+last.Lower, row.Terms...)
			m.Rows[sum].Terms, last = append(m.Rows[sum].Terms, last.Terms...), row
		}
	}
	return m
}

// dualOf returns the dual of a linear minimisation.
func dualOf(m *model.Model) *model.Model {
	dual := &model.Model{Maximize: true, Constant: m.Constant}
	rows := m.Clone().Rows
	for j, v := range m.Vars {
		dual.Equal("", v.Cost)
		rows = append(rows, model.Row{Lower: v.Lower, Upper: v.Upper, Terms: model.Sum(j)})
	}
	for _, row := range rows {
		multiplier := func(lower, upper, bound float64) {
			if !numeric.Finite(bound) {
				return
			}
			y := dual.Continuous("", lower, upper, bound)
			for _, term := range row.Terms {
				dual.Rows[term.Var].Terms = append(dual.Rows[term.Var].Terms, model.Times(term.Coef, y))
			}
		}
		if row.Lower == row.Upper {
			multiplier(-inf, inf, row.Lower)
		} else {
			multiplier(0, inf, row.Lower)
			multiplier(-inf, 0, row.Upper)
		}
	}
	return dual
}
