package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/radio"
)

const (
	// farthest limits the multiples of demand that are tried, both ways.
	farthest = 1e12
	// roughTolerance is enough for the loads that only bracket the headroom.
	roughTolerance = 1e-4
	// shareSlack keeps a share that meets its target exactly from failing by rounding.
	shareSlack = 1 + 1e-9
)

// A growth follows a network through multiples of its demand. The loads at each
// start from those at the nearest one below.
type growth struct {
	*radio.Traffic
	// loads holds those found, in rising order of their multiples.
	loads []*radio.Loads
}

// at returns the loads at a multiple of today's demand.
func (g *growth) at(multiple float64) *radio.Loads {
	at, found := slices.BinarySearchFunc(g.loads, multiple, func(s *radio.Loads, m float64) int { return cmp.Compare(s.Multiple, m) })
	if !found {
		var below *radio.Loads
		if at > 0 {
			below = g.loads[at-1]
		}
		g.loads = slices.Insert(g.loads, at, g.Settle(multiple, below, roughTolerance))
	}
	return g.loads[at]
}

// headroom returns the largest multiple of demand at which a share of the users
// is satisfied, to 0.1%: 0 where there is none, and +Inf where any is.
func (g *growth) headroom(ctx context.Context, share float64) (float64, error) {
	return g.search(ctx, share, 1, 2, 1e-3)
}

// headroomNear is headroom to 1%, in few steps where the guess is good.
func (g *growth) headroomNear(ctx context.Context, share, guess float64) (float64, error) {
	if guess == 0 || math.IsInf(guess, 1) {
		guess = 1
	}
	return g.search(ctx, share, guess, 1.08, 1e-2)
}

// search brackets the headroom in steps that widen, and then bisects.
func (g *growth) search(ctx context.Context, share, start, step, precision float64) (float64, error) {
	const widestStep = 16
	meets := func(multiple float64) bool { return g.at(multiple).Satisfied*shareSlack >= share }
	low, high := start, start
	for ; !meets(low) && ctx.Err() == nil; step = min(step*step, widestStep) {
		if high, low = low, low/step; low < 1/farthest {
			return 0, nil
		}
	}
	for ; meets(high) && ctx.Err() == nil; step = min(step*step, widestStep) {
		if low, high = high, high*step; high > farthest {
			return math.Inf(1), nil
		}
	}
	for high > low*(1+precision) && ctx.Err() == nil {
		if middle := math.Sqrt(low * high); meets(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return low, ctx.Err()
}

// trace adds loads at even steps: from where no cell is full, up to a given
// multiple and until some cells are.
func (g *growth) trace(ctx context.Context, upTo float64, cells int) error {
	const stepsPerDoubling = 3
	multiple := func(step int) float64 { return math.Exp2(float64(step) / stepsPerDoubling) }
	full := func(s *radio.Loads, above float64) (count int) {
		for cell := range s.Load {
			if s.Fullness(cell) > above {
				count++
			}
		}
		return count
	}
	step := -stepsPerDoubling
	for full(g.at(multiple(step)), 1) > 0 && multiple(step) > 1/farthest && ctx.Err() == nil {
		step -= stepsPerDoubling
	}
	for ; multiple(step) < farthest && ctx.Err() == nil; step++ {
		if s := g.at(multiple(step)); s.Multiple >= upTo && full(s, 1) >= min(cells, full(s, 0)) {
			break
		}
	}
	return ctx.Err()
}

// fullAt returns the multiple at which a cell fills, by a power law between the
// multiples on either side, or NaN where it fills in none.
func (g *growth) fullAt(cell int) float64 {
	at := slices.IndexFunc(g.loads, func(s *radio.Loads) bool { return s.Fullness(cell) > 1 })
	if at < 1 {
		return math.NaN()
	}
	low, high := g.loads[at-1], g.loads[at]
	way := math.Log(1/low.Fullness(cell)) / math.Log(high.Fullness(cell)/low.Fullness(cell))
	return low.Multiple * math.Pow(high.Multiple/low.Multiple, way)
}
