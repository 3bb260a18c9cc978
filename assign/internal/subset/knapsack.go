package subset

import "math"

// A Piece is an item of a Loaded problem.
type Piece struct {
	// A set gains Share·ψ(D) + Bonus from it.
	Share, Bonus, Size float64
	ID                 int32
}

// A Loaded problem asks for the set with the greatest ΣShare·ψ(D) + ΣBonus, where
// D is the larger of ΣSize and n·Floor. It covers the media that depend on three
// sums, which a Parametric problem cannot hold.
type Loaded struct {
	// ψ(D) is −D^Power/Power, and −ln D at a Power of 0.
	Power float64
	// Base is the total of the BaseCount pieces that every set has.
	Base         Piece
	BaseCount    int
	Pieces       []Piece
	Fewest, Most int
	Floor        float64
	// Hint is a guess at the best set's D.
	Hint, Tolerance float64
}

// A Knapsack solves loaded problems, and keeps its memory between them.
//
// At a fixed D the problem is a knapsack, which a price on size and one on seats
// bound. Such a D is a breakpoint, and a span is the interval between two. On a
// span the prices are taken as linear in ψ. Each
// piece's gain is then convex in ψ, so the chord of the two bounds, plus a known
// parabola, covers every D in between. The highest span is split until its
// parabola is small, and then searched for the few sets that could be best.
type Knapsack struct {
	Loaded
	answer Answer
	sorter sorter
	ranked []Item
	spans  []span
	core   core
}

// A breakpoint is the Lagrangian bound at one D.
type breakpoint struct {
	divisor, psi         float64
	sizePrice, seatPrice float64
	// divisorPrice is the rate at which the bound's constant grows with D.
	divisorPrice float64
	bound        float64
}

type span struct {
	low, high breakpoint
	// bulge times t·(1−t) is the parabola, for t from 0 to 1.
	bulge, bound float64
}

// A tally is a set's totals.
type tally struct {
	Piece
	count int
}

func (t tally) with(p *Piece) tally {
	return tally{Piece{Share: t.Share + p.Share, Bonus: t.Bonus + p.Bonus, Size: t.Size + p.Size}, t.count + 1}
}

// Solve returns the best set that it finds, with a bound that includes rounding.
func (k *Knapsack) Solve(p Loaded) Answer {
	const mostSteps = 200
	k.Loaded = p
	k.answer = Answer{Chosen: k.answer.Chosen[:0], Value: math.Inf(-1), Bound: math.Inf(-1)}
	k.Fewest, k.Most = max(p.Fewest, p.BaseCount), min(p.Most, p.BaseCount+len(p.Pieces))
	if k.Fewest > k.Most {
		return k.answer
	}
	k.consider(k.base())
	k.core.nodesLeft = 500 + 30*len(p.Pieces)
	k.spans = k.spans[:0]
	if k.Most > k.BaseCount {
		k.firstSpans()
	}
	for step := 0; len(k.spans) > 0; step++ {
		top := k.popHighest()
		excess := top.bound - k.answer.Value
		wide := top.high.divisor > 1.25*top.low.divisor
		curved := top.bound-max(top.low.bound, top.high.bound) > max(k.Tolerance/2, excess/5)
		if excess > k.Tolerance && step < mostSteps {
			if wide || curved {
				middle := k.breakpoint(math.Sqrt(top.low.divisor * top.high.divisor))
				k.spans = append(k.spans, k.newSpan(top.low, middle), k.newSpan(middle, top.high))
				continue
			}
			if k.search(top) {
				continue
			}
		}
		k.answer.Bound = max(k.answer.Bound, top.bound)
		break
	}
	k.answer.Bound = max(k.answer.Bound, k.answer.Value)
	return k.answer
}

func (k *Knapsack) base() tally { return tally{k.Base, k.BaseCount} }

func (k *Knapsack) psi(divisor float64) float64 {
	switch k.Power {
	case 0:
		return -math.Log(divisor)
	case -1:
		return 1 / divisor
	}
	return -math.Pow(divisor, k.Power) / k.Power
}

// consider records a set's value if it is the best so far; the caller then lists it.
func (k *Knapsack) consider(set tally) (best bool) {
	if set.count < k.Fewest || set.count > k.Most {
		return false
	}
	value, divisor := 0.0, max(set.Size, float64(set.count)*k.Floor)
	if set.count > 0 {
		value = set.Bonus + set.Share*k.psi(divisor)
	}
	if value <= k.answer.Value {
		return false
	}
	k.answer.Value, k.answer.Hint, k.answer.Chosen = value, divisor, k.answer.Chosen[:0]
	return true
}

// firstSpans covers the D of every set that has a free piece.
func (k *Knapsack) firstSpans() {
	smallest, largest, total := math.Inf(1), 0.0, 0.0
	for _, piece := range k.Pieces {
		smallest, largest, total = min(smallest, piece.Size), max(largest, piece.Size), total+piece.Size
	}
	const rounding = 1e-9
	fewest, most := max(k.Fewest, k.BaseCount+1), k.Most
	least := max(k.Base.Size+float64(fewest-k.BaseCount)*smallest, float64(fewest)*k.Floor) * (1 - rounding)
	greatest := max(k.Base.Size+min(total, float64(most-k.BaseCount)*largest), float64(most)*k.Floor) * (1 + rounding)
	low, high := k.breakpoint(least), k.breakpoint(greatest)
	if least < k.Hint && k.Hint < greatest {
		middle := k.breakpoint(k.Hint)
		k.spans = append(k.spans, k.newSpan(low, middle), k.newSpan(middle, high))
	} else {
		k.spans = append(k.spans, k.newSpan(low, high))
	}
}

func (k *Knapsack) newSpan(low, high breakpoint) span {
	bulge := max((low.divisorPrice-high.divisorPrice)*(high.divisor-low.divisor), 0)
	if price := max(low.divisorPrice, high.divisorPrice); k.Power > 1 && price > 0 {
		// D is then concave in ψ, and rises above its chord by no more than its tangent says.
		const finite = 1e305
		ratio := high.divisor / low.divisor
		rise := low.divisor * (math.Expm1(k.Power*math.Log(ratio))/k.Power - (ratio - 1))
		bulge = min(bulge+price*max(rise, 0), finite)
	}
	return span{low, high, bulge, parabolaPeak(low.bound, high.bound, bulge)}
}

// parabolaPeak returns the maximum of a·(1−t) + b·t + bulge·t·(1−t) on [0, 1].
func parabolaPeak(a, b, bulge float64) float64 {
	if a < b {
		a, b = b, a
	}
	if rise := bulge - (a - b); rise > 0 {
		return a + rise*(rise/bulge)/4
	}
	return a
}

func (k *Knapsack) popHighest() span {
	top := 0
	for i := range k.spans {
		if k.spans[i].bound > k.spans[top].bound {
			top = i
		}
	}
	highest, last := k.spans[top], len(k.spans)-1
	k.spans[top] = k.spans[last]
	k.spans = k.spans[:last]
	return highest
}
