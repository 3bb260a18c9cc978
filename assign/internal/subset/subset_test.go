package subset

import (
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
)

// sizes draws from few values, from a narrow range, or from twelve decades.
func sizes(r *random.Rand) func() float64 {
	return []func() float64{
		func() float64 { return 1 / float64(1+r.Intn(3)) },
		func() float64 { return 0.05 + r.Float64() },
		func() float64 { return math.Pow(10, 12*r.Float64()-6) },
	}[r.Intn(3)]
}

// bestOf tries every subset of n free items.
func bestOf(n int, value func(chosen []int32) float64) float64 {
	best := math.Inf(-1)
	for mask := range 1 << n {
		var chosen []int32
		for i := range int32(n) {
			if mask>>i&1 == 1 {
				chosen = append(chosen, i)
			}
		}
		best = max(best, value(chosen))
	}
	return best
}

func checkAnswer(t *testing.T, seed, free int, got Answer, exact bool, value func(chosen []int32) float64) {
	t.Helper()
	want := bestOf(free, value)
	if math.IsInf(want, -1) {
		if !math.IsInf(got.Bound, -1) {
			t.Fatalf("seed %d: bound %v, but there is no set", seed, got.Bound)
		}
		return
	}
	slack := 1e-11 * (10 + math.Abs(want))
	if got.Bound < want-slack || math.Abs(value(got.Chosen)-got.Value) > slack || (exact && got.Bound > got.Value+1e3*slack) {
		t.Fatalf("seed %d: value %v (its set has %v) and bound %v, want %v", seed, got.Value, value(got.Chosen), got.Bound, want)
	}
}

func TestSweepFindsTheBestSet(t *testing.T) {
	var sweep Sweep
	for seed := range 6000 {
		r := random.Stream(uint64(seed), 0, "sweep")
		size, free := sizes(r), r.Intn(10)
		p := Parametric{Curve: []Curve{LogShare{}, HarmonicMean{}, LogCount{}}[r.Intn(3)], Hint: size(), HighSlope: 1e13}
		p.Fewest, p.Most = r.Intn(2)*r.Intn(5), 1+r.Intn(12)
		if r.Intn(3) == 0 {
			p.Floored, p.Floor = true, size()
		}
		for range r.Intn(3) {
			p.Base.Add(Item{X: size(), Y: r.NormFloat64()})
		}
		for i := range int32(free) {
			x := size()
			p.Items = append(p.Items, Item{X: x, Y: math.Round(4*(r.NormFloat64()/2-math.Log(x)/2-1)) / 4, ID: i})
		}
		items := slices.Clone(p.Items)
		checkAnswer(t, seed, free, sweep.Solve(p), !p.Floored, func(chosen []int32) float64 {
			set := p.Base
			for _, id := range chosen {
				set.Add(items[id])
			}
			if set.Count < p.Fewest || set.Count > p.Most {
				return math.Inf(-1)
			}
			return p.Curve.Value(set.Count, max(set.X.Value(), float64(set.Count)*p.Floor), set.Y.Value())
		})
	}
}

func TestKnapsackBoundsEverySet(t *testing.T) {
	var knapsack Knapsack
	exact := 0
	const trials = 4000
	for seed := range trials {
		r := random.Stream(uint64(seed), 0, "knapsack")
		size, free := sizes(r), r.Intn(10)
		p := Loaded{Power: []float64{-1, 0, -1, 0, -0.5, 1, 2.5, 6}[r.Intn(8)], Hint: size(), Floor: float64(r.Intn(2)) * size(), Tolerance: 1e-9}
		p.Fewest, p.Most = r.Intn(2)*r.Intn(5), 1+r.Intn(12)
		if p.BaseCount = r.Intn(3); p.BaseCount > 0 {
			p.Base = Piece{Share: 1 + r.Float64(), Bonus: r.NormFloat64(), Size: size()}
		}
		for i := range int32(free) {
			p.Pieces = append(p.Pieces, Piece{Share: 0.2 + 2*r.Float64(), Bonus: 1 + r.NormFloat64(), Size: size(), ID: i})
		}
		got := knapsack.Solve(p)
		if got.Bound <= got.Value+1e-6 {
			exact++
		}
		if math.IsInf(got.Value, -1) && !math.IsInf(got.Bound, -1) {
			t.Fatalf("seed %d: no set found under a bound of %v", seed, got.Bound)
		}
		checkAnswer(t, seed, free, got, false, func(chosen []int32) float64 { return loadedValue(p, chosen) })
	}
	if exact < trials*99/100 {
		t.Errorf("only %d of %d small problems were solved exactly", exact, trials)
	}
}

func loadedValue(p Loaded, chosen []int32) float64 {
	sum, n := p.Base, p.BaseCount+len(chosen)
	for _, id := range chosen {
		sum.Share, sum.Bonus, sum.Size = sum.Share+p.Pieces[id].Share, sum.Bonus+p.Pieces[id].Bonus, sum.Size+p.Pieces[id].Size
	}
	divisor := max(sum.Size, float64(n)*p.Floor)
	switch {
	case n < p.Fewest || n > p.Most:
		return math.Inf(-1)
	case n == 0:
		return 0
	case p.Power == 0:
		return sum.Bonus - sum.Share*math.Log(divisor)
	}
	return sum.Bonus - sum.Share*math.Pow(divisor, p.Power)/p.Power
}

func TestSortAndFillAgreeWithTheLibrary(t *testing.T) {
	var s sorter
	for seed := range 300 {
		r := random.Stream(uint64(seed), 0, "sort")
		key := sizes(r)
		items, keys := make([]Item, r.Intn(700)), []float64{}
		for i := range items {
			items[i] = Item{X: 1, key: key() - 0.5}
			keys = append(keys, items[i].key)
		}
		slices.Sort(keys)
		room := r.Intn(len(items) + 2)
		whole, _ := fill(items, float64(room)+0.5)
		if whole != min(room, len(items)) || (whole < len(items) && items[whole].key != keys[whole]) {
			t.Fatalf("seed %d: fill took %d of %d items into room for %d", seed, whole, len(items), room)
		}
		s.sort(items, 0)
		if !slices.EqualFunc(items, keys, func(item Item, key float64) bool { return item.key == key }) {
			t.Fatalf("seed %d: not sorted", seed)
		}
	}
}
