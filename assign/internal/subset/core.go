package subset

import "math"

// A core holds the pieces that reduced-cost fixing leaves undecided within one span.
// Taking a piece of negative reduced gain, or leaving one of positive, lowers the
// bound by that much.
type core struct {
	span
	open []openPiece
	// taken lists the IDs in the set so far.
	taken     []int32
	nodesLeft int
}

type openPiece struct {
	*Piece
	// low and high are its reduced gains at the span's two breakpoints.
	low, high float64
}

// search visits every set in a span that could beat the best by the tolerance.
// It reports false if it ran out of nodes.
func (k *Knapsack) search(s span) bool {
	c := &k.core
	c.span, c.open, c.taken, k.ranked = s, c.open[:0], c.taken[:0], k.ranked[:0]
	set := k.base()
	for i := range k.Pieces {
		p := &k.Pieces[i]
		low, high := s.low.reduced(p), s.high.reduced(p)
		switch {
		case k.hopeless(s.low.bound+min(low, 0), s.high.bound+min(high, 0)):
		case k.hopeless(s.low.bound-max(low, 0), s.high.bound-max(high, 0)):
			set, c.taken = set.with(p), append(c.taken, p.ID)
		default:
			k.ranked = append(k.ranked, Item{ID: int32(i), key: -math.Abs(low + high)})
		}
	}
	k.sorter.sort(k.ranked, 0)
	for _, item := range k.ranked {
		p := &k.Pieces[item.ID]
		c.open = append(c.open, openPiece{p, s.low.reduced(p), s.high.reduced(p)})
	}
	before := c.nodesLeft
	k.visit(c.open, set, s.low.bound, s.high.bound)
	k.answer.Work += 2*len(k.Pieces) + (before-c.nodesLeft)/2
	return c.nodesLeft > 0
}

// hopeless reports whether sets with these bounds at the two breakpoints may be
// dropped, and if so counts them in the answer's bound.
func (k *Knapsack) hopeless(low, high float64) bool {
	bound := parabolaPeak(low, high, k.core.bulge)
	if bound > k.answer.Value+k.Tolerance {
		return false
	}
	if bound > k.answer.Bound {
		k.answer.Bound = bound
	}
	return true
}

func (k *Knapsack) visit(open []openPiece, set tally, low, high float64) {
	c := &k.core
	// A set a little too large is in the next span too, so none is lost to rounding.
	limit := c.high.divisor * (1 + 1e-9)
	if c.nodesLeft <= 0 || set.Size > limit || float64(set.count)*k.Floor > limit ||
		set.count > k.Most || set.count+len(open) < k.Fewest || k.hopeless(low, high) {
		return
	}
	c.nodesLeft--
	if len(open) == 0 {
		if k.consider(set) {
			k.answer.Chosen = append(k.answer.Chosen, c.taken...)
		}
		return
	}
	p := open[0]
	wanted := p.low+p.high > 0
	for _, take := range [2]bool{wanted, !wanted} {
		if !take {
			k.visit(open[1:], set, low-max(p.low, 0), high-max(p.high, 0))
			continue
		}
		c.taken = append(c.taken, p.ID)
		k.visit(open[1:], set.with(p.Piece), low+min(p.low, 0), high+min(p.high, 0))
		c.taken = c.taken[:len(c.taken)-1]
	}
}
