package radio

import (
	"math"
	"slices"
	"sort"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/scenario"
)

// To count pairs of access points up to their limit takes many seconds. A sample of
// pairs tells sooner that there are too many; where it leaves doubt, the count decides.

var errTooManyPairs = fault.Inputf("more than %d pairs of access points hear each other, which is past the limit: "+
	"use fewer of them, more channels or a larger area", limits.ContendingPairs)

func pairsOf(count float64) float64 { return max(count*(count-1)/2, 0) }

// surelyCrowded comes before the picking of channels, which is slow in a crowd.
//
// Of m cells with k channels, the fewest pairs share one when each channel has m/k.
// So a group of near cells contends at least in its pairs that hear each other, less
// those that k channels can part.
func (t *traced) surelyCrowded(n *network, limit float64) bool {
	if pairsOf(float64(len(n.cells))) <= limit {
		return false
	}
	groups, channels := n.accessPointsByBandAndFloor()
	// Smaller groups have fewer pairs, but more of those hear each other.
	const mostHalvings = 12
	for range mostHalvings {
		var all, sharing float64
		for _, cells := range groups {
			m, k := float64(len(cells)), float64(len(channels[bandOf(&n.cells[cells[0]])]))
			all, sharing = all+pairsOf(m), sharing+k*pairsOf(m/k)
		}
		if sharing <= limit {
			break
		}
		if t.surelyMoreHear(n, groups, limit+all-sharing) {
			return true
		}
		groups = n.halved(groups)
	}
	return false
}

// accessPointsByBandAndFloor also returns the channels that each band's may come to use.
func (n *network) accessPointsByBandAndFloor() (groups [][]int32, channels map[band][]int) {
	type key struct {
		band
		floor int
	}
	numbers, channels := numbering[key]{}, map[band][]int{}
	for i := range n.cells {
		cell := &n.cells[i]
		if !n.radios[i].takesTurns {
			continue
		}
		group, isNew := numbers.of(key{bandOf(cell), cell.Floor})
		if isNew {
			groups = append(groups, nil)
		}
		groups[group] = append(groups[group], int32(i))
		choices, known := []int{cell.Channel}, channels[bandOf(cell)]
		if cell.Channel == 0 {
			choices = n.radios[i].tier.channelsFor(cell)
		}
		for _, choice := range choices {
			if !slices.Contains(known, choice) {
				known = append(known, choice)
				channels[bandOf(cell)] = known
			}
		}
	}
	return groups, channels
}

// halved cuts each group across the longer side of the rectangle around it.
func (n *network) halved(groups [][]int32) (halves [][]int32) {
	for _, cells := range groups {
		points := make([]scenario.Point, len(cells))
		for i, cell := range cells {
			points[i] = n.cells[cell].Point
		}
		box := scenario.Enclose(points...)
		width, depth := box.Size()
		var low, high []int32
		for i, p := range points {
			if width > depth && p.X < box.Centre().X || width <= depth && p.Y < box.Centre().Y {
				low = append(low, cells[i])
			} else {
				high = append(high, cells[i])
			}
		}
		halves = append(halves, low, high)
	}
	return slices.DeleteFunc(halves, func(cells []int32) bool { return len(cells) < 2 })
}

// surelyMoreHear reports whether a sample shows that, of the pairs within the groups,
// more than a number hear each other. The chance that it is wrong to say so is below 10⁻³⁰.
func (t *traced) surelyMoreHear(n *network, groups [][]int32, number float64) bool {
	const (
		// By Chernoff's bound, a sample misleads with a chance of at most exp(−evidence).
		// The evidence needed to say yes allows for all the looks that are taken.
		evidenceForYes, evidenceForNo = 80, 4
		firstDraws, mostDraws         = 1 << 10, 1 << 25
		mostHits                      = 1 << 20
	)
	pairsUpTo, all := make([]float64, len(groups)), 0.0
	for g, cells := range groups {
		all += pairsOf(float64(len(cells)))
		pairsUpTo[g] = all
	}
	if all <= number {
		return false
	}
	rangesM, source := make([]float64, len(groups)), random.NameKey("contending pairs").Sequence()
	for draws, hits, nextLook := 1, 0, firstDraws; ; draws++ {
		g := sort.SearchFloat64s(pairsUpTo, source.Float64()*all)
		cells := groups[g]
		if rangesM[g] == 0 {
			rangesM[g] = t.hearingRangeM(n, cells)
		}
		first := source.Below(len(cells))
		a, b := cells[first], cells[(first+1+source.Below(len(cells)-1))%len(cells)]
		if n.ground.Distance(n.cells[a].Point, n.cells[b].Point) <= rangesM[g] && t.eitherHears(n, a, b) {
			hits++
		}
		if draws < nextLook {
			continue
		}
		nextLook *= 2
		seen, share := float64(hits)/float64(draws), number/all
		switch evidence := float64(draws) * divergence(seen, share); {
		case seen > share && evidence > evidenceForYes:
			return true
		case seen < share && evidence > evidenceForNo, draws >= mostDraws, hits >= mostHits:
			return false
		}
	}
}

// divergence is Kullback and Leibler's, of a coin with the chance p from one with q.
func divergence(p, q float64) (sum float64) {
	if p > 0 {
		sum += p * math.Log(p/q)
	}
	if p < 1 {
		sum += (1 - p) * math.Log((1-p)/(1-q))
	}
	return sum
}
