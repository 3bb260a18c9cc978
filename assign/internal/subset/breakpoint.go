package subset

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
)

// reduced returns a piece's gain at a breakpoint, less the prices of what it uses.
func (s *breakpoint) reduced(p *Piece) float64 {
	return p.Share*s.psi + p.Bonus - s.sizePrice*p.Size - s.seatPrice
}

// breakpoint bounds the sets whose D is the given one. Any prices give a valid
// bound; these solve the knapsack's linear program, or nearly.
func (k *Knapsack) breakpoint(divisor float64) breakpoint {
	s := breakpoint{divisor: divisor, psi: k.psi(divisor)}
	seats, byFloor := float64(k.Most), false
	if divisor < seats*k.Floor {
		seats, byFloor = divisor/k.Floor, true
	}
	if taken := k.priceSize(&s); taken > seats || taken < float64(k.Fewest) {
		k.priceBoth(&s, seats)
	}
	s.divisorPrice = s.sizePrice
	if s.seatPrice < 0 {
		seats = float64(k.Fewest)
	} else if byFloor {
		s.divisorPrice += s.seatPrice / k.Floor
	}

	var total accurate.Sum
	sizeTerm, seatTerm := s.sizePrice*(divisor-k.Base.Size), s.seatPrice*(seats-float64(k.BaseCount))
	total.Add(k.Base.Share*s.psi + k.Base.Bonus + sizeTerm + seatTerm)
	magnitude := k.Base.Share*math.Abs(s.psi) + 2*(s.sizePrice*divisor+math.Abs(s.seatPrice)*float64(k.Most))
	for i := range k.Pieces {
		gain, size := s.reduced(&k.Pieces[i]), k.Pieces[i].Share*math.Abs(s.psi)
		if gain > 0 {
			total.Add(gain)
		}
		if gain > -size/2 { // No rounding could let the others in.
			magnitude += size
		}
	}
	s.bound = total.Value() + accurate.Allowance(magnitude)*(1+max(k.Power, 0))
	k.answer.Work += 8 + len(k.Pieces)/3
	return s
}

// priceSize fills the knapsack in order of gain/size, ignoring seats, and returns the
// number of pieces that it took, with the fraction of the last.
func (k *Knapsack) priceSize(s *breakpoint) (taken float64) {
	k.ranked = k.ranked[:0]
	for i := range k.Pieces {
		p := &k.Pieces[i]
		if gain := p.Share*s.psi + p.Bonus; gain > 0 {
			k.ranked = append(k.ranked, Item{X: p.Size, ID: int32(i), key: -gain / p.Size})
		}
	}
	room := s.divisor - k.Base.Size
	whole, left := fill(k.ranked, room)
	taken = float64(k.BaseCount + whole)
	if whole < len(k.ranked) {
		s.sizePrice = -k.ranked[whole].key
		taken += left / k.ranked[whole].X
	}
	k.round(whole)
	k.answer.Work += len(k.Pieces)/4 + len(k.ranked)
	return taken
}

// priceBoth finds both prices where the number of pieces matters too. At each price
// of size the best pieces are taken, and that price comes from cutting planes on
// the resulting convex function.
func (k *Knapsack) priceBoth(s *breakpoint, seats float64) {
	const mostCuts = 10
	type cut struct{ price, value, slope float64 }
	best, bestValue := *s, math.Inf(1)
	try := func(price float64) cut {
		s.sizePrice = price
		value, size := k.priceSeats(s, seats)
		if value += price * (s.divisor - k.Base.Size); value < bestValue {
			best, bestValue = *s, value
		}
		return cut{price, value, s.divisor - k.Base.Size - size}
	}
	guess := s.sizePrice
	left := try(0)
	if left.slope < 0 {
		right := try(max(guess, (1+math.Abs(left.value))/s.divisor/16))
		for cuts := 0; cuts < mostCuts; cuts++ {
			if right.slope < 0 {
				left, right = right, try(4*right.price)
				continue
			}
			price := (left.value - right.value + right.slope*right.price - left.slope*left.price) / (right.slope - left.slope)
			// A breakpoint far below the best set needs no fine prices.
			enough := max(k.Tolerance/2, (k.answer.Value-k.Base.Share*s.psi-k.Base.Bonus-bestValue)/2)
			if !(price > left.price && price < right.price) || bestValue-(left.value+left.slope*(price-left.price)) <= enough {
				break
			}
			if middle := try(price); middle.slope < 0 {
				left = middle
			} else {
				right = middle
			}
		}
	}
	*s = best
}

// priceSeats takes the best pieces at the breakpoint's price of size, and returns
// their gain and their size.
func (k *Knapsack) priceSeats(s *breakpoint, seats float64) (gain, size float64) {
	s.seatPrice = 0
	k.ranked = k.ranked[:0]
	for i := range k.Pieces {
		if gain := s.reduced(&k.Pieces[i]); gain > 0 {
			k.ranked = append(k.ranked, Item{X: 1, ID: int32(i), key: -gain})
		}
	}
	if k.BaseCount+len(k.ranked) < k.Fewest { // Some must be taken at a loss.
		seats, k.ranked = float64(k.Fewest), k.ranked[:0]
		for i := range k.Pieces {
			k.ranked = append(k.ranked, Item{X: 1, ID: int32(i), key: -s.reduced(&k.Pieces[i])})
		}
	}
	whole, left := fill(k.ranked, seats-float64(k.BaseCount))
	for _, item := range k.ranked[:whole] {
		gain, size = gain-item.key, size+k.Pieces[item.ID].Size
		if -item.key < s.seatPrice {
			s.seatPrice = -item.key
		}
	}
	if whole < len(k.ranked) {
		next := k.ranked[whole]
		gain, size, s.seatPrice = gain-left*next.key, size+left*k.Pieces[next.ID].Size, -next.key
	}
	k.round(whole)
	k.answer.Work += len(k.Pieces)/4 + len(k.ranked)
	return gain, size
}

// round tries the first ranked pieces as a set, without and with the next.
func (k *Knapsack) round(whole int) {
	set := k.base()
	for i := 0; i <= min(whole+1, len(k.ranked)); i++ {
		if i > 0 {
			set = set.with(&k.Pieces[k.ranked[i-1].ID])
		}
		if i >= whole && k.consider(set) {
			for _, item := range k.ranked[:i] {
				k.answer.Chosen = append(k.answer.Chosen, k.Pieces[item.ID].ID)
			}
		}
	}
}

// fill brings to the front the items of least key whose X fit into room, and
// after them the next. It returns their number and the room left, in linear time.
func fill(items []Item, room float64) (whole int, left float64) {
	low, high := 0, len(items)
	for high-low > 8 {
		a, b, c := items[low].key, items[(low+high)/2].key, items[high-1].key
		pivot := max(min(a, b), min(max(a, b), c))
		i, j, size := low, high-1, 0.0
		for i <= j {
			for ; items[i].key < pivot; i++ {
				size += items[i].X
			}
			for items[j].key > pivot {
				j--
			}
			if i <= j {
				items[i], items[j] = items[j], items[i]
				size += items[i].X
				i, j = i+1, j-1
			}
		}
		if i == high {
			break
		}
		if size <= room {
			low, room = i, room-size
		} else {
			high = i
		}
	}
	insertionSort(items[low:high])
	for ; low < high && items[low].X <= room; low++ {
		room -= items[low].X
	}
	return low, max(room, 0)
}
