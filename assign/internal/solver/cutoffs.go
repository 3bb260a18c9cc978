package solver

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/cutoff"
)

// crowdedCells reports a model that is not pooled, with enough users to a cell for cutoffs to serve.
func (r *run) crowdedCells() bool {
	const leastUsers = 20
	return !r.m.Pooled && r.m.Users() >= leastUsers*len(r.m.Cells)
}

// marketSuits reports whether a market can look for a max-min assignment.
func (r *run) marketSuits() bool {
	return r.crowdedCells() && !r.m.HasThroughputLimits()
}

// playMarket offers the best choice of a market that starts from the best so far.
func (l *levels) playMarket() *cutoff.Market {
	market := cutoff.NewMarket(cutoff.NewTable(l.m, l.meter, l.Workers, max(l.value, 0)), l.current())
	rounds, trialWork := int(80*min(max(l.Effort, 0.25), 4)), len(l.m.Links)+min(len(l.m.Links), 1e6)
	if !l.marketSuits() { // Only its prices are of use.
		rounds, trialWork = 20, 0
	}
	best, bestValue := slices.Clone(market.Choice()), math.Inf(-1)
	for round := 0; round < rounds && !l.settled(); round++ {
		if value := market.Round(float64(round)/float64(rounds), trialWork); value >= bestValue {
			best, bestValue = append(best[:0], market.Choice()...), value
		}
	}
	if l.marketSuits() {
		l.name("market of cutoffs")
		l.offer(best)
	}
	return market
}

// lowerByWeights lowers the bound in crowded cells. Its level follows the one at which the
// cells just hold the users' weight, and so is often proved out of reach.
func (l *levels) lowerByWeights(market *cutoff.Market) {
	const window, firstRise, mostChange, margin = 20, 1.2, 1.1, 1e-4
	weights := market.Weights()
	level, excessBefore := min(market.Level*firstRise, l.bound), math.Inf(1)
	for round := 1; !l.settled() && !l.enoughForItsSize(); round++ {
		level = max(level, l.levelForGap())
		share := weights.Round(level)
		if share < 1 {
			l.bound = min(l.bound, level)
		}
		level *= min(max(math.Sqrt(share)*(1-margin), 1/mostChange), mostChange)
		if round%window == 0 {
			excess := level - l.levelForGap()
			if l.spent(1) || !l.worthContinuing(excess/excessBefore) {
				break
			}
			excessBefore = excess
		}
	}
	// Where the seats are all but too few, the share hardly depends on the level, and cannot lead it.
	const wideGap, steps = 0.25, 6
	if !l.within(l.bound, wideGap) {
		l.bisect(steps, func(level float64) (outOfReach bool) {
			for round := 0; round < 2*window && !outOfReach && !l.spent(1) && !l.settled(); round++ {
				outOfReach = weights.Round(level) < 1
			}
			return outOfReach
		})
	}
}
