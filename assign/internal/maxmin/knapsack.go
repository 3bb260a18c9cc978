package maxmin

import "math"

// knapsack searches the eligible items, which are in falling order of weight/load,
// by branch and bound. If it cannot finish, it returns the fractional knapsack's bound.
func (p *Prover) knapsack(room float64, seats int) float64 {
	items, heaviest := p.eligible, 0.0
	for i := len(items) - 1; i >= 0; i-- {
		heaviest = max(heaviest, items[i].weight)
		items[i].heaviest = heaviest
	}
	fitting := 0
	for load := 0.0; fitting < len(items) && load <= room; fitting++ {
		load += items[fitting].load
	}
	bound := fractional(items, room)
	if seats < fitting && bound > p.packedWeight {
		bound = min(bound, p.fillSeats(room, seats))
	}
	if bound <= p.packedWeight {
		return p.packedWeight
	}
	// Where many fit, a fraction of one hardly loosens the bound, and the greedy set will do.
	const manyItems = 40
	nodes := 60 + 2*len(items)
	if fitting > manyItems {
		nodes = fitting + 4
	}
	p.nodesLeft, p.taken = nodes, p.taken[:0]
	p.visit(items, 0, room, seats)
	p.meter.Spend(nodes - p.nodesLeft)
	if p.nodesLeft > 0 {
		return p.packedWeight
	}
	return bound
}

// fillSeats bounds a knapsack that runs out of seats first, where the order of
// weight/load misleads. It relaxes the limit on load: at any price of load, no set
// weighs more than price·room plus the seats' best values of weight − price·load. It
// bisects for the price at which those items just fit, and keeps the sets that do.
func (p *Prover) fillSeats(room float64, seats int) (bound float64) {
	const tries = 6
	bound = math.Inf(1)
	low, high := 0.0, p.eligible[seats-1].weight/p.eligible[seats-1].load
	for try, price := 0, 0.0; try < tries && bound > p.packedWeight; try, price = try+1, (low+high)/2 {
		// The heap's key is weight, so for now that holds the gain.
		best := p.byGain[:0]
		for _, it := range p.eligible {
			if it.weight -= price * it.load; it.weight > 0 && (len(best) < seats || it.weight > best[0].weight) {
				if best = pushItem(best, it); len(best) > seats {
					best = popItem(best)
				}
			}
		}
		gain, load := 0.0, 0.0
		for _, it := range best {
			gain, load = gain+it.weight, load+it.load
		}
		p.byGain, bound = best, min(bound, gain+price*room)
		p.meter.Spend(len(p.eligible))
		if load > room {
			low = price
			continue
		}
		if high = price; gain+price*load > p.packedWeight {
			p.packed, p.packedWeight = p.packed[:0], gain+price*load
			for _, it := range best {
				p.packed = append(p.packed, it.link)
			}
		}
	}
	return bound
}

func fractional(items []item, room float64) (weight float64) {
	for _, it := range items {
		if it.load > room {
			return weight + it.weight*room/it.load
		}
		weight, room = weight+it.weight, room-it.load
	}
	return weight
}

func (p *Prover) visit(items []item, weight, room float64, seats int) {
	extended := false
	for i := 0; i < len(items) && seats > 0 && p.nodesLeft > 0; i++ {
		it := &items[i]
		if it.load > room {
			continue
		}
		if weight+float64(seats)*it.heaviest <= p.packedWeight || (extended && weight+fractional(items[i:], room) <= p.packedWeight) {
			break
		}
		p.nodesLeft--
		p.taken, extended = append(p.taken, it.link), true
		p.visit(items[i+1:], weight+it.weight, room-it.load, seats-1)
		p.taken = p.taken[:len(p.taken)-1]
	}
	if weight > p.packedWeight {
		p.packed, p.packedWeight = append(p.packed[:0], p.taken...), weight
	}
}
