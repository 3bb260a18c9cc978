// Package subset solves one medium's subproblem in the Lagrangian relaxation: it finds
// the best set of users, with a proved upper bound on the value of every set. A Sweep
// does so by parametric sort, and a Knapsack where that does not apply.
package subset

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
)

// An Item adds X and Y to the sums of a set that holds it.
type Item struct {
	X, Y float64
	ID   int32
	key  float64
}

// A Curve values a set of n items by its sums x and y. For each n the value is a
// positive multiple of φ(x) − y, with φ convex and never rising.
type Curve interface {
	Value(n int, x, y float64) float64
	// Slope returns −φ′(x), for n above 0.
	Slope(n int, x float64) float64
}

// A Base holds the items that every set has.
type Base struct {
	Count int
	X, Y  accurate.Sum
}

// Add puts an item into the base.
func (b *Base) Add(item Item) {
	b.Count++
	b.X.Add(item.X)
	b.Y.Add(item.Y)
}

// A Parametric problem asks for the set that a curve values most.
type Parametric struct {
	Curve Curve
	Base  Base
	// Items are the free items. Solve reorders them.
	Items []Item
	// Fewest and Most limit n, the base included.
	Fewest, Most int
	// Where Floored, an x below n·Floor counts as n·Floor: a backhaul is full.
	Floored bool
	Floor   float64
	// The slope of every set lies between LowSlope and HighSlope. With a floor,
	// LowSlope is 0. Hint is a guess at the best set's slope.
	LowSlope, HighSlope, Hint float64
	// Tolerance is how far the bound may stay above the best value.
	Tolerance float64
}

// An Answer is the best set found. It lasts until its solver's next call.
type Answer struct {
	// Chosen holds the IDs of the free items in the set.
	Chosen []int32
	// No set is worth more than Bound, rounding aside. Without any set, it and
	// Value are −Inf.
	Value, Bound float64
	// Hint speeds up the next solve of a similar problem.
	Hint float64
	Work int
}

// A Sweep solves parametric problems, and keeps its memory between them.
//
// As φ is convex, the best set minimises y + s·x among those of its size, where s
// is its own slope: it is a prefix of the items sorted by Y + s·X. That minimum is
// concave in s, so its chord between two slopes bounds every s in between. The
// sweep splits intervals of s until no size can beat the best set.
type Sweep struct {
	Parametric
	answer Answer
	sorter sorter
	// points, live and taken are stacks that follow the recursion.
	points []point
	live   []Item
	taken  []int32
}

type point struct{ x, y float64 }

// A profile holds the sums of the best set of each size at one slope.
type profile struct {
	slope  float64
	fewest int
	points []point
}

// A part is what is still open on an interval of slopes.
type part struct {
	base         Base
	items        []Item
	fewest, most int
}

// maxDepth ends a recursion that rounding keeps from closing. The bound stays valid.
const maxDepth = 100

// Solve returns the best set. With no floor it is exact to the tolerance.
func (s *Sweep) Solve(p Parametric) Answer {
	s.Parametric = p
	s.answer = Answer{Chosen: s.answer.Chosen[:0], Value: math.Inf(-1), Bound: math.Inf(-1)}
	s.points, s.live, s.taken = s.points[:0], s.live[:0], s.taken[:0]
	all := part{p.Base, p.Items, max(p.Fewest, p.Base.Count), min(p.Most, p.Base.Count+len(p.Items))}
	if all.fewest > all.most {
		return s.answer
	}
	low := s.profile(all, p.LowSlope)
	if p.HighSlope > p.LowSlope && len(p.Items) > 1 {
		high := s.profile(all, p.HighSlope)
		if p.LowSlope < p.Hint && p.Hint < p.HighSlope {
			s.split(all, low, high, p.Hint, 0)
		} else {
			s.refine(all, low, high, 0)
		}
	}
	s.answer.Bound = max(s.answer.Bound, s.answer.Value)
	return s.answer
}

// profile sorts the items at a slope, and tries every prefix of an open size.
func (s *Sweep) profile(open part, slope float64) profile {
	items := open.items
	for i := range items {
		items[i].key = items[i].Y + slope*items[i].X
	}
	s.sorter.sort(items, 0)
	s.answer.Work += 4 + 2*len(items) + open.most - open.fewest

	mark, sums, best := len(s.points), open.base, -1
	for n := open.base.Count; n <= open.most; n++ {
		if n > open.base.Count {
			sums.Add(items[n-open.base.Count-1])
		}
		if n < open.fewest {
			continue
		}
		at := point{sums.X.Value(), sums.Y.Value()}
		s.points = append(s.points, at)
		if s.Floored {
			at.x = max(at.x, float64(n)*s.Floor)
		}
		if value := s.Curve.Value(n, at.x, at.y); value > s.answer.Value {
			s.answer.Value, best = value, n
		}
	}
	result := profile{slope, open.fewest, s.points[mark:]}
	if best >= 0 {
		s.answer.Chosen = append(s.answer.Chosen[:0], s.taken...)
		for _, item := range items[:best-open.base.Count] {
			s.answer.Chosen = append(s.answer.Chosen, item.ID)
		}
		s.answer.Hint = slope
	}
	return result
}

func (s *Sweep) split(open part, low, high profile, slope float64, depth int) {
	mark := len(s.points)
	middle := s.profile(open, slope)
	s.refine(open, low, middle, depth+1)
	s.refine(open, middle, high, depth+1)
	s.points = s.points[:mark]
}

// refine covers every slope between two profiles. The items are in the order of
// some slope nearby.
func (s *Sweep) refine(open part, low, high profile, depth int) {
	fewest, most := -1, -1
	worst, worstSlope := math.Inf(-1), 0.0
	for n := max(open.fewest, 1); n <= open.most; n++ {
		bound, slope := s.peak(n, low, high)
		if bound <= s.answer.Value+s.Tolerance || !(low.slope < slope && slope < high.slope) || depth >= maxDepth {
			if bound > s.answer.Bound {
				s.answer.Bound = bound
			}
			continue
		}
		if most = n; fewest < 0 {
			fewest = n
		}
		if bound > worst {
			worst, worstSlope = bound, slope
		}
	}
	s.answer.Work += (open.most - open.fewest) / 2
	if fewest < 0 {
		return
	}
	liveMark, takenMark := len(s.live), len(s.taken)
	open.fewest, open.most = fewest, most
	s.split(s.settle(open, low.slope, high.slope), low, high, worstSlope, depth)
	s.live, s.taken = s.live[:liveMark], s.taken[:takenMark]
}

// peak bounds the sets of size n whose slope lies between two profiles, and
// returns the slope at which to look next. It returns −Inf where none can beat
// the profiles' own sets.
func (s *Sweep) peak(n int, low, high profile) (bound, slope float64) {
	a, b := low.points[n-low.fewest], high.points[n-high.fewest]
	floor := math.Inf(-1)
	if s.Floored {
		floor = float64(n) * s.Floor
	}
	bound = math.Inf(-1)
	if a.x <= b.x || a.x <= floor {
		return bound, 0
	}
	if b.x < floor {
		y := max(a.y+low.slope*(a.x-floor), b.y+high.slope*(b.x-floor))
		bound, slope = s.Curve.Value(n, floor, y), (b.y-a.y)/(a.x-b.x)
	}
	// The two lines y + s·x = constant cross at x, which is the slope of the chord.
	x := b.x + max((b.y-a.y)-low.slope*(a.x-b.x), 0)/(high.slope-low.slope)
	if x = min(x, a.x); x > floor {
		if own := s.Curve.Slope(n, x); low.slope < own && own < high.slope {
			if value := s.Curve.Value(n, x, a.y+low.slope*(a.x-x)); value > bound {
				return value, own
			}
		}
	}
	return bound, slope
}

// settle takes out the items that are in, or out of, every prefix of an open
// size at all slopes between two. Keys are linear in the slope, so an item that
// beats another at both ends beats it throughout.
func (s *Sweep) settle(open part, low, high float64) part {
	items := open.items
	inLow, inHigh := math.Inf(1), math.Inf(1)
	for _, item := range items[open.fewest-open.base.Count:] {
		inLow, inHigh = min(inLow, item.Y+low*item.X), min(inHigh, item.Y+high*item.X)
	}
	outLow, outHigh := math.Inf(-1), math.Inf(-1)
	for _, item := range items[:open.most-open.base.Count] {
		outLow, outHigh = max(outLow, item.Y+low*item.X), max(outHigh, item.Y+high*item.X)
	}
	mark := len(s.live)
	for _, item := range items {
		switch atLow, atHigh := item.Y+low*item.X, item.Y+high*item.X; {
		case atLow < inLow && atHigh < inHigh:
			open.base.Add(item)
			s.taken = append(s.taken, item.ID)
		case atLow <= outLow || atHigh <= outHigh:
			s.live = append(s.live, item)
		}
	}
	s.answer.Work += len(items) / 2
	open.items = s.live[mark:]
	return open
}
