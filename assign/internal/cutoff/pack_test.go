package cutoff

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
)

// heaviest tries every set of a cell's entries.
func heaviest(c *cell, weights []float64, level float64) (most float64) {
	for mask := 1; mask < 1<<len(c.entries); mask++ {
		users, size, weight, weakest := 0.0, 0.0, 0.0, math.Inf(1)
		for i, e := range c.entries {
			if mask>>i&1 == 1 {
				users, size, weight, weakest = users+1, size+e.size, weight+weights[i], min(weakest, e.worth)
			}
		}
		if users <= c.seats && weakest >= level*max(size, users*c.perUser) {
			most = max(most, weight)
		}
	}
	return most
}

func TestPackBoundsEverySetAsTheWeightsChange(t *testing.T) {
	var p packer
	for seed := range 600 {
		r := random.Stream(uint64(seed), 0, "pack")
		c := &cell{perUser: []float64{0, 0.3, 1}[r.Intn(3)], seats: float64(1 + r.Intn(10)), sized: true}
		if c.perUser == 1 {
			c.sized = r.Intn(2) == 0
		}
		spread := []float64{1, 1.3, 20}[r.Intn(3)]
		for range 1 + r.Intn(9) {
			e := entry{worth: math.Pow(spread, r.Float64())}
			if c.sized {
				e.size = math.Exp(r.NormFloat64())
			}
			c.entries = append(c.entries, e)
		}
		slices.SortFunc(c.entries, func(a, b entry) int { return cmp.Compare(b.worth, a.worth) })
		c.divide()
		p.weights = slices.Repeat([]float64{1}, len(c.entries))
		for round := range 12 {
			for i := range p.weights {
				p.weights[i] *= math.Exp(float64(round%3) * r.NormFloat64())
			}
			level := math.Sqrt(spread) / (1 + 5*r.Float64())
			if got, want := p.pack(c, level).held, heaviest(c, p.weights, level); !(got >= want*(1-1e-12)) {
				t.Fatalf("seed %d, round %d: the bound is %v, and a set weighs %v", seed, round, got, want)
			}
		}
	}
}

// Where only the number of users counts, the heaviest set at each cutoff is a matter of sorting.
func TestPackIsTightInALargeCell(t *testing.T) {
	const users, level = 2000, 0.05
	r := random.Stream(1, 0, "large cell")
	c, p := &cell{perUser: 1, seats: users}, &packer{}
	for i := range users {
		c.entries = append(c.entries, entry{worth: 60 * math.Exp(-4*float64(i)/users)})
		p.weights = append(p.weights, math.Exp(r.NormFloat64()/2+float64(i)/users))
	}
	want := 0.0
	for end := 1; end <= users; end += 3 {
		sorted, total := slices.Sorted(slices.Values(p.weights[:end])), 0.0
		for _, weight := range sorted[max(end-int(c.entries[end-1].worth/level), 0):] {
			total += weight
		}
		want = max(want, total)
	}
	c.divide()
	if got := p.pack(c, level).held; got < want || got > 1.01*want {
		t.Errorf("the bound is %v, and the heaviest set weighs %v", got, want)
	}
}
