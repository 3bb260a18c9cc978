package cutoff

import (
	"math"
	"slices"
)

// rounding is the relative error allowed for in a sum of up to 10⁸ terms of one sign.
const rounding = 2e-8

// A packer is one worker's memory for bounding the heaviest set that a cell can serve.
type packer struct {
	// weights has one for each of the cell's entries.
	weights []float64
	live    []item
	floors  []prices
	visits  int
}

type item struct{ weight, size float64 }

// A packing bounds the weight of every set that a cell can serve at a level.
type packing struct {
	held float64
	// The set that comes nearest is that of the first so many entries that outweigh these prices.
	end    int
	prices prices
}

// pack takes the entries' weights from p.weights. At any prices, a set whose weakest entry
// is the j-th weighs no more than the price of the capacity at that worth, plus what each
// entry up to j weighs above its price. Each band has its own prices, which are tuned a
// little at each call, and each entry takes the better of its band's and the last band's.
func (p *packer) pack(c *cell, level float64) (best packing) {
	perLevel := (1 + rounding) / level
	p.setFloors(c, perLevel)
	p.live = p.live[:0]
	start, before, beforeExcess := 0, prices{}, 0.0
	for i := range c.bands {
		b, floor, older := &c.bands[i], p.floors[i], len(p.live)
		for j := start; j < b.end; j++ {
			if it := (item{p.weights[j], c.entries[j].size}); it.weight > floor.of(it.size) {
				p.live = append(p.live, it)
			}
		}
		room, seats := c.capacity(b.cutoff * perLevel)
		tuned := p.tune(b, room, seats, c.sized)
		now := prices{max(tuned.room, floor.room), max(tuned.seat, floor.seat)}
		excess := p.sift(older, now, p.floors[i+1])
		for j := start; j < b.end; j++ {
			e := &c.entries[j]
			gain, beforeGain := p.weights[j]-now.of(e.size), p.weights[j]-before.of(e.size)
			if gain <= 0 && beforeGain <= 0 && j > start {
				continue // Capacity only falls from the entry before.
			}
			excess, beforeExcess = excess+positive(gain), beforeExcess+positive(beforeGain)
			room, seats := c.capacity(e.worth * perLevel)
			held, by := excess+now.room*room+now.seat*seats, now
			if other := beforeExcess + before.room*room + before.seat*seats; other < held {
				held, by = other, before
			}
			if held > best.held || math.IsNaN(held) {
				best = packing{held, j + 1, by}
			}
		}
		p.visits += 3 * (b.end - start)
		start, before, beforeExcess = b.end, now, excess
	}
	return best
}

// positive is max(x, 0) without a branch or a test for NaN.
func positive(x float64) float64 { return (x + math.Abs(x)) / 2 }

// setFloors sets for each band the least prices that it and all later ones will use, so
// that an entry which weighs no more can be forgotten.
func (p *packer) setFloors(c *cell, perLevel float64) {
	const mostFall = 0.7
	scale := 0.0
	for _, weight := range p.weights {
		scale += weight
	}
	p.floors = slices.Grow(p.floors[:0], len(c.bands)+1)[:len(c.bands)+1]
	least := prices{math.MaxFloat64, math.MaxFloat64}
	p.floors[len(c.bands)] = least
	for i := len(c.bands) - 1; i >= 0; i-- {
		b := &c.bands[i]
		if scale < c.scale {
			b.value *= scale / c.scale
		}
		last := b.unitPrices(c.capacity(b.cutoff * perLevel))
		least = prices{min(least.room, mostFall*b.value*last.room), min(least.seat, mostFall*b.value*last.seat)}
		p.floors[i] = least
	}
	c.scale = scale
}

// unitPrices returns the band's prices at a value of 1.
func (b *band) unitPrices(room, seats float64) prices {
	return prices{b.roomShare / room, (1 - b.roomShare) / max(seats, 0.5)}
}

// sift returns what the first so many live items weigh above their prices, and drops all
// that weigh no more than a floor.
func (p *packer) sift(older int, now, floor prices) (excess float64) {
	for _, it := range p.live[:older] {
		excess += positive(it.weight - now.of(it.size))
	}
	kept := 0
	for _, it := range p.live {
		p.live[kept] = it
		if it.weight > floor.of(it.size) {
			kept++
		}
	}
	p.visits += len(p.live)
	p.live = p.live[:kept]
	return excess
}

// tune returns prices at which the live items that outweigh them about fill the cell. It
// finds their height, and moves their mix a step towards whichever is then overfull.
func (p *packer) tune(b *band, room, seats float64, sized bool) prices {
	const fine, coarse = 46, 52 // 64 bins to an octave, and 1
	unit := b.unitPrices(room, seats)
	var taken bin
	found := false
	if b.value > 0 {
		b.value, taken, found = p.threshold(unit, b.value, fine)
	}
	if !found {
		heaviest, all := 0.0, bin{users: float64(len(p.live))}
		for _, it := range p.live {
			heaviest, all.size = max(heaviest, it.weight), all.size+it.size
		}
		if b.value, taken = 0, all; unit.room*all.size+unit.seat*all.users > 1 {
			b.value, _, _ = p.threshold(unit, heaviest, coarse)
			b.value, taken, _ = p.threshold(unit, b.value, fine)
		}
	}
	if over := taken.size/room - taken.users/max(seats, 0.5); sized && b.value > 0 {
		if over*b.shareStep > 0 {
			b.shareStep = math.Copysign(min(1.3*math.Abs(b.shareStep), 0.25), over)
		} else {
			b.shareStep = math.Copysign(max(0.5*math.Abs(b.shareStep), 0.003), over)
		}
		b.roomShare = min(max(b.roomShare+b.shareStep, 0), 1)
	}
	return prices{b.value * unit.room, b.value * unit.seat}
}

type bin struct{ users, size float64 }

// threshold returns the weight per unit price above which the live items cost 1 in all, and
// those items. A histogram of the ratios' bits stands in for a sort; found is false if the
// answer lies outside it.
func (p *packer) threshold(unit prices, guess float64, shift uint) (value float64, taken bin, found bool) {
	const count = 128
	var bins [count]bin
	first := int64(math.Float64bits(guess)) - count/2<<shift
	for _, it := range p.live {
		b := &bins[min(max((int64(math.Float64bits(it.weight/unit.of(it.size)))-first)>>(shift&63), 0), count-1)]
		b.users++
		b.size += it.size
	}
	p.visits += len(p.live) + count/2
	left, i, part := 1.0, count-1, 1.0
	for ; i >= 0; i-- {
		cost := unit.room*bins[i].size + unit.seat*bins[i].users
		if cost > left {
			part = left / cost
		}
		taken.users, taken.size, left = taken.users+part*bins[i].users, taken.size+part*bins[i].size, left-cost
		if left < 0 {
			break
		}
	}
	bits := first + int64((float64(i+1)-part)*float64(int64(1)<<shift))
	return math.Float64frombits(uint64(max(bits, 0))), taken, i > 0 && i < count-1
}
