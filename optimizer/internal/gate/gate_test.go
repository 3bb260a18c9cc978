package gate

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/optimizer/internal/domain"
	"github.com/hetsim/hetsim/optimizer/internal/simplex"
	"github.com/hetsim/hetsim/optimizer/internal/track"
	"github.com/hetsim/hetsim/optimizer/model"
)

var inf = math.Inf(1)

// depots returns a location model whose first variables open the depots, in a form chosen at random.
func depots(r *random.Rand, count, customers int) *model.Model {
	m := &model.Model{Constant: float64(r.Intn(2000) - 1000)}
	inUnits, atLeast, strong, ownCapacity := r.Intn(2) == 0, r.Intn(2) == 0, r.Intn(2) == 0, r.Intn(2) == 0
	for range count {
		m.Binary("", 300*r.Float64()-20)
	}
	loads := make([][]model.Term, count)
	for range customers {
		demand := float64(1 + r.Intn(9))
		whole := 1.0
		if inUnits {
			whole = demand
		}
		var served []model.Term
		for i := range count {
			x := m.Continuous("", 0, inf, 50*r.Float64()/whole)
			served, loads[i] = append(served, model.Times(1, x)), append(loads[i], model.Times(demand/whole, x))
			if strong {
				m.AtLeast("", 0, model.Times(whole, i), model.Times(-1, x))
			}
		}
		if r.Intn(20) == 0 { // This customer may be left short, at a price.
			served = append(served, model.Times(1, m.Continuous("", -1, 3, 40)))
		}
		if row := m.Equal("", whole, served...); atLeast {
			m.Rows[row].Upper = inf
		}
	}
	for i, load := range loads {
		if capacity := float64(customers) * (2 + 3*r.Float64()); strong && ownCapacity {
			m.AtMost("", capacity, load...)
		} else {
			m.AtMost("", 0, append(load, model.Times(-capacity, i))...)
		}
	}
	if r.Intn(3) == 0 {
		m.Between("", 2, 4, model.Sum(0, 1, 2, 3, 4)...)
	}
	return m
}

// valueOf solves the linear program that a setting of the first variables leaves.
func valueOf(t *testing.T, m *model.Model, setting []float64) simplex.Solution {
	var lower, upper []float64
	for _, v := range m.Vars {
		lower, upper = append(lower, v.Lower), append(upper, v.Upper)
	}
	copy(lower, setting)
	copy(upper, setting)
	return simplex.New(m, track.NewMeter(t.Context(), inf)).Solve(lower, upper, inf)
}

func TestEveryFormIsProvedAndTheBoundAlwaysHolds(t *testing.T) {
	const count = 6
	tries, models := 0, testenv.Cases(60)
	for seed := range uint64(models) {
		m, optimum := depots(random.Stream(seed, 0, "depots"), count, 12), inf
		meter, best := track.NewMeter(t.Context(), inf), track.NewBest(m, true)
		for bits := range 1 << count {
			setting := make([]float64, count)
			for i := range setting {
				setting[i] = float64(bits >> i & 1)
			}
			solution := valueOf(t, m, setting)
			if optimum = min(optimum, solution.Bound); solution.X != nil {
				best.X, best.Value = solution.X, solution.Bound // The last opens most, and so is poor.
			}
		}
		d := domain.New(m, meter)
		d.Propagate()
		tree := New(m, d, domain.Columns(m), best, meter, func(binaries []int, values []float64) float64 {
			setting := slices.Clone(d.Lower[:count])
			for k, j := range binaries {
				setting[j] = values[k]
			}
			tries++
			solution := valueOf(t, m, setting)
			best.Record(solution.X, solution.Bound)
			return solution.Bound
		})
		if tree == nil {
			t.Fatalf("seed %d: no gates were found", seed)
		}
		for pauses := 0; len(tree.waiting) > 0 && pauses < 10_000; pauses++ {
			if meter.Within(2e5, func() { tree.Explore(inf) }); tree.Bound() > optimum+1e-7 {
				t.Fatalf("seed %d: the bound %g is above the optimum %g", seed, tree.Bound(), optimum)
			}
		}
		if best.Raise(tree.Bound()); !best.Proved() || best.Value > optimum+1e-3 {
			t.Errorf("seed %d: it ends between %g and %g, and the optimum is %g", seed, best.Bound, best.Value, optimum)
		}
	}
	if tries > models*5 {
		t.Errorf("prices left %d of %d settings to be solved", tries, models<<count)
	}
}

func TestBestThatFitAgreesWithSorting(t *testing.T) {
	r := random.Stream(0, 0, "offers")
	for range 300 {
		var offers []offer
		for range 3 + r.Intn(30) {
			weight, gain := float64(r.Intn(5))/8, float64(1+r.Intn(4))
			offers = append(offers, offer{&item{weight: weight}, gain, gain / weight})
		}
		taken, lastShare := bestThatFit(slices.Clone(offers))
		got := (lastShare - 1) * taken[len(taken)-1].gain
		for _, o := range taken {
			got += o.gain
		}
		slices.SortFunc(offers, func(a, b offer) int { return cmp.Compare(b.gainByWeight, a.gainByWeight) })
		want, room := 0.0, 1.0
		for _, o := range offers {
			share := min(1, room/o.weight)
			want, room = want+share*o.gain, max(0, room-share*o.weight)
		}
		if math.Abs(got-want) > 1e-9 {
			t.Fatalf("the offers taken gain %g, and the best gain %g", got, want)
		}
	}
}
