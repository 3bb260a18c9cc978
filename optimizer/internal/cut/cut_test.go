package cut

import (
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/interior"
	"github.com/hetsim/hetsim/optimizer/internal/domain"
	"github.com/hetsim/hetsim/optimizer/internal/simplex"
	"github.com/hetsim/hetsim/optimizer/internal/track"
	"github.com/hetsim/hetsim/optimizer/model"
)

var inf = math.Inf(1)

// addRounds returns the cuts of several rounds, and the relaxation's bound after them.
func addRounds(t *testing.T, m *model.Model, rounds int) (cuts []model.Row, bound float64) {
	meter := track.NewMeter(t.Context(), inf)
	separator, with := New(m, meter, random.Stream(0, 0, "cuts")), m.Clone()
	var lower, upper []float64
	for _, v := range m.Vars {
		lower, upper = append(lower, v.Lower), append(upper, v.Upper)
	}
	for round := 0; ; round++ {
		solver := simplex.New(with, meter)
		solution := solver.Solve(lower, upper, inf)
		if separator == nil || solution.X == nil || round == rounds {
			return with.Rows[len(m.Rows):], solution.Bound
		}
		for _, row := range separator.Separate(solution.X, with.Rows, solver.Multipliers, 1000) {
			if row.Activity(solution.X) <= row.Upper {
				t.Fatalf("%+v does not cut off %v", row, solution.X)
			}
			with.Rows = append(with.Rows, row)
		}
	}
}

// randomModel has four integers, and then continuous variables that they switch. Some point meets it.
func randomModel(r *random.Rand) *model.Model {
	m := &model.Model{}
	for range 4 {
		m.Integer("", float64(-r.Intn(4)/3), float64(1+r.Intn(4)/3), r.NormFloat64())
	}
	for range r.Intn(5) {
		j := m.Continuous("", []float64{0, 0, -1.5}[r.Intn(3)], []float64{2.5, inf}[r.Intn(2)], r.NormFloat64())
		m.AtMost("", float64(r.Intn(2)), model.Times(1, j), model.Times(-[]float64{1, 3.3, 500}[r.Intn(3)], r.Intn(4)))
	}
	for range 1 + r.Intn(4) {
		unit := []float64{1, 1, 0.37, 1e3}[r.Intn(4)]
		var terms []model.Term
		for range 2 + r.Intn(4) {
			terms = append(terms, model.Times(unit*float64(r.Intn(15)-7), r.Intn(len(m.Vars))))
		}
		m.Between("", unit*[]float64{0, -2.5, -inf}[r.Intn(3)], unit*[]float64{0, 3, 4.5, inf}[r.Intn(4)], domain.Merged(terms)...)
	}
	return m
}

// For each setting of the integers, the interior point pushes the continuous variables against each cut.
func TestNoWholePointIsCutOff(t *testing.T) {
	total := 0
	for seed := range uint64(testenv.Cases(1500)) {
		m := randomModel(random.Stream(seed, 0, "cut test"))
		cuts, _ := addRounds(t, m, 3)
		total += len(cuts)
		for code := range 1 << 8 {
			fixed, inside := &model.Model{Maximize: true, Vars: slices.Clone(m.Vars), Rows: m.Rows}, true
			for j := range 4 {
				v, value := &fixed.Vars[j], float64(code>>(2*j)&3)-1
				inside, v.Lower, v.Upper = inside && value >= v.Lower && value <= v.Upper, value, value
			}
			for k := 0; inside && k < len(cuts); k++ {
				most := maximize(t, fixed, cuts[k].Terms)
				if inside = !math.IsInf(most, -1); most > cuts[k].Upper+1e-6*max(1, math.Abs(most)) {
					t.Fatalf("seed %d: %+v reaches %g in %+v", seed, cuts[k], most, fixed)
				}
			}
		}
	}
	if total < testenv.Cases(300) {
		t.Errorf("there were only %d cuts, so the test shows little", total)
	}
}

func maximize(t *testing.T, m *model.Model, terms []model.Term) float64 {
	for j := range m.Vars {
		m.Vars[j].Cost = 0
	}
	for _, term := range terms {
		m.Vars[term.Var].Cost = term.Coef
	}
	result, err := interior.Solve(t.Context(), interior.Problem{Model: m}, interior.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return result.Bound
}

// Three periods need 10 each. A batch costs 25, and stock 1 a period, so one batch is best, at 25 + 20 + 10.
func TestCutsCloseTheGapOfLotSizing(t *testing.T) {
	m := &model.Model{}
	stock := m.Continuous("", 0, 0, 0)
	for range 3 {
		made, batch, left := m.Continuous("", 0, inf, 0), m.Binary("", 25), m.Continuous("", 0, inf, 1)
		m.AtMost("", 0, model.Times(1, made), model.Times(-1000, batch))
		m.Equal("", 10, model.Times(1, stock), model.Times(1, made), model.Times(-1, left))
		stock = left
	}
	_, before := addRounds(t, m, 0)
	if _, after := addRounds(t, m, 8); before > 1 || math.Abs(after-55) > 1e-3 {
		t.Errorf("the bound goes from %g to %g, not from 0.75 to 55", before, after)
	}
}
