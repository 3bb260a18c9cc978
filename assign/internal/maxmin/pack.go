package maxmin

import (
	"cmp"
	"math"
	"slices"
)

// packer is the memory for finding one medium's heaviest set.
type packer struct {
	// packed lists the links of the heaviest set found, which weighs packedWeight.
	packed       []int32
	packedWeight float64

	items, eligible []item
	byGain          []item
	taken           []int32
	nodesLeft       int
}

type item struct {
	weight, load, worth float64
	link                int32
	// heaviest is the greatest weight from here to the end of the list.
	heaviest float64
}

// pack returns a limit on the weight of the free users that a medium can add to
// its fixed ones at the level.
func (p *Prover) pack(k int32) float64 {
	m := p.m
	p.packed, p.packedWeight, p.items = p.packed[:0], 0, p.items[:0]
	lightest := math.Inf(1)
	for _, link := range p.candidates[k] {
		l := &m.Links[link]
		if weight := p.weight[l.User] - p.seatPrice[m.Media[k].RAT]; weight > 0 {
			p.items = append(p.items, item{weight: weight, load: l.Load, worth: l.Worth, link: link})
			lightest = min(lightest, m.Weight[l.User])
		}
	}
	fixed := &p.media[k]
	worth := p.leastWorth(k)
	// Each user takes at least level·α of what the backhaul and C1 let through.
	mbps := m.RATMbps[m.Media[k].RAT]
	perBackhaul := 0.0
	if !m.Pooled {
		perBackhaul = m.Groups[k].PerBackhaul
		mbps = min(mbps, 1/perBackhaul)
	}
	seats := int(min(float64(p.Domain.Most[k]-int(fixed.Users)), max(mbps/p.level-fixed.Weight, 0)/lightest+1e-6))
	p.meter.Spend(4 * len(p.items))
	if m.Media[k].SharesThroughput {
		return p.packBands(fixed.Load, worth, seats, int(fixed.Users), perBackhaul)
	}
	bound := p.packShares(int(fixed.Users), worth, min(seats, len(p.items)))
	gain, weakest := fixed.Gain, worth
	for _, link := range p.packed {
		gain, weakest = gain+m.Links[link].Gain, min(weakest, m.Links[link].Worth)
	}
	if weakest >= p.level*gain*perBackhaul {
		return bound
	}
	// The backhaul binds: users fill it as they fill the airtime where throughput is shared.
	p.packed, p.packedWeight = p.packed[:0], 0
	for i := range p.items {
		p.items[i].load = m.Links[p.items[i].link].Gain * perBackhaul
	}
	return min(bound, p.packBands(fixed.Gain*perBackhaul, worth, seats, int(fixed.Users), 1))
}

// leastWorth returns the most that a medium's least worth can be, given its fixed users.
func (p *Prover) leastWorth(k int32) float64 {
	if p.media[k].Users == 0 {
		return p.Domain.Weakest[k]
	}
	return min(p.media[k].Worth, p.Domain.Weakest[k])
}

// packShares packs a medium that shares airtime. With n users each needs a worth of
// n·level, so as n falls more are eligible, and a heap keeps the heaviest of them.
func (p *Prover) packShares(fixed int, fixedWorth float64, seats int) float64 {
	heap, next, total := p.eligible[:0], 0, 0.0
	bestCount, bestEnd := 0, 0
	for count := seats; count > 0; count-- {
		needed := float64(fixed+count) * p.level
		if fixedWorth < needed {
			continue
		}
		for ; next < len(p.items) && p.items[next].worth >= needed; next++ {
			heap, total = pushItem(heap, p.items[next]), total+p.items[next].weight
		}
		for len(heap) > count {
			total -= heap[0].weight
			heap = popItem(heap)
		}
		if total > p.packedWeight {
			p.packedWeight, bestCount, bestEnd = total, len(heap), next
		}
	}
	heap = heap[:0]
	for _, it := range p.items[:bestEnd] {
		if heap = pushItem(heap, it); len(heap) > bestCount {
			heap = popItem(heap)
		}
	}
	for _, it := range heap {
		p.packed = append(p.packed, it.link)
	}
	p.eligible = heap
	return p.packedWeight
}

func pushItem(heap []item, it item) []item {
	heap = append(heap, it)
	for i := len(heap) - 1; i > 0 && heap[i].weight < heap[(i-1)/2].weight; i = (i - 1) / 2 {
		heap[i], heap[(i-1)/2] = heap[(i-1)/2], heap[i]
	}
	return heap
}

func popItem(heap []item) []item {
	heap[0], heap = heap[len(heap)-1], heap[:len(heap)-1]
	for i, child := 0, 1; child < len(heap); i, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].weight < heap[child].weight {
			child++
		}
		if heap[i].weight <= heap[child].weight {
			break
		}
		heap[i], heap[child] = heap[child], heap[i]
	}
	return heap
}

// packBands packs a medium whose divisor is the larger of its load and perUser for
// each user. The least worth in a set gives the divisor that it may have, so each
// band of nearly equal worths is one knapsack.
func (p *Prover) packBands(fixedLoad, fixedWorth float64, seats, fixedUsers int, perUser float64) (bound float64) {
	const band = 0.98
	var bands [][2]float64
	for _, it := range p.items {
		if worth := min(it.worth, fixedWorth); len(bands) == 0 || worth < band*bands[len(bands)-1][0] {
			bands = append(bands, [2]float64{worth, worth})
		} else {
			bands[len(bands)-1][1] = worth
		}
	}
	slices.SortFunc(p.items, func(a, b item) int { return cmp.Compare(b.weight*a.load, a.weight*b.load) })
	for _, worths := range bands {
		room := worths[0]/p.level - fixedLoad
		seats = int(min(float64(seats), worths[0]/p.level/perUser-float64(fixedUsers)+1e-6))
		if seats <= 0 || room < 0 {
			break
		}
		p.eligible = p.eligible[:0]
		for _, it := range p.items {
			if it.worth >= worths[1] && it.load <= room {
				p.eligible = append(p.eligible, it)
			}
		}
		bound = max(bound, p.knapsack(room, seats))
		p.meter.Spend(len(p.items) / 2)
	}
	return bound
}
