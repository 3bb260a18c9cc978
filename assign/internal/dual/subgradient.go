package dual

import (
	"math"
	"slices"
)

// A step moves each price by stepSize × scale × direction, times Polyak's step length.
const (
	// momentum is the share of the last direction that the next one keeps.
	momentum = 0.5
	// A price's scale grows while its subgradient keeps its sign, and shrinks when that flips.
	grow, shrink = 1.2, 0.83
	// The step size rises after a step that lowered the bound, and falls after another.
	firstStepSize, stepUp, stepDown = 0.6, 1.05, 0.85
	// toleranceShare is the share of the gap that pricing may leave open.
	toleranceShare = 0.15
)

// descent is the state of the subgradient method that lowers the bound.
type descent struct {
	subgradient, direction []float64
	// scale holds a factor for each price's steps.
	scale      []float64
	stepSize   float64
	last, best float64
	bestPrices []float64
	// converged says that the subgradient is zero: the last sets held every user
	// once, within the limits.
	converged bool
}

func (r *Relaxation) restart() {
	if r.subgradient == nil {
		r.subgradient, r.direction, r.scale = make([]float64, len(r.prices)), make([]float64, len(r.prices)), make([]float64, len(r.prices))
		r.bestPrices = make([]float64, len(r.prices))
	}
	clear(r.direction)
	copy(r.scale, r.m.Weight)
	if r.m.Power > 0 {
		r.scaleByPrices()
	}
	for i, limit := range r.limits {
		r.scale[r.m.Users()+i] = 1 / float64(1+limit.seats)
	}
	for i, k := range r.capped {
		squares := 1.0
		for _, link := range r.media[k].Links {
			adds, allows := r.media[k].capTerms(&r.m.Links[link])
			squares += (adds - allows) * (adds - allows)
		}
		r.scale[r.firstCap()+i] = 1 / squares
	}
	for i, t := range r.ratCaps {
		r.scale[r.firstRATCap()+i] = float64(len(r.media)) / (t.limit * t.limit)
	}
	copy(r.bestPrices, r.prices)
	r.stepSize, r.last, r.best, r.converged = firstStepSize, math.Inf(1), math.Inf(1), false
}

// scaleByPrices suits α-fairness above A = 1, where a weak user's price can be many times the mean.
func (r *Relaxation) scaleByPrices() {
	const least = 0.01
	prices, total := r.prices[:r.m.Users()], 0.0
	for _, price := range prices {
		total += math.Abs(price)
	}
	for user := 0; total > 0 && user < len(prices); user++ {
		r.scale[user] = max(math.Abs(prices[user])/total*float64(len(prices)), least)
	}
}

// Bound returns the lowest bound since Start: −Inf if the domain is empty.
func (r *Relaxation) Bound() float64 { return r.best }

// BestPrices returns a copy of the prices that gave it.
func (r *Relaxation) BestPrices() []float64 { return slices.Clone(r.bestPrices) }

// Converged reports a zero subgradient: the media's last sets make up an assignment.
func (r *Relaxation) Converged() bool { return r.converged }

// Step prices the media, and moves the prices so as to bring the bound down to
// target, which is a value that an assignment reaches. excess is about how far
// above it the bound is.
func (r *Relaxation) Step(target, excess float64) {
	bound := r.evaluate(toleranceShare * min(excess, r.best-target))
	if bound < r.best {
		r.best = bound
		copy(r.bestPrices, r.prices)
	}
	if math.IsInf(bound, 0) {
		return
	}
	if bound < r.last {
		r.stepSize = min(r.stepSize*stepUp, 2)
	} else {
		r.stepSize *= stepDown
	}
	r.last = bound
	r.findSubgradient()
	if length := r.deflect(); length > 0 && bound > target {
		r.advance(r.stepSize * (min(bound, 2*r.best-target) - target) / length)
	}
	r.meter.Spend(len(r.prices))
}

// findSubgradient sets the slack of each relaxed constraint at the media's sets.
func (r *Relaxation) findSubgradient() {
	m := r.m
	for user, options := range r.domain.Options {
		r.subgradient[user] = 0
		if options > 1 {
			r.subgradient[user] = 1
		}
	}
	for k := range r.media {
		for _, link := range r.media[k].chosen {
			r.subgradient[m.Links[link].User]--
		}
	}
	cellUsers := r.cellUsers()
	for i, limit := range r.limits {
		slack := limit.seats
		for _, cell := range limit.cells {
			slack -= cellUsers[cell]
		}
		if r.prices[m.Users()+i] == 0 {
			slack = min(slack, 0)
		}
		r.subgradient[m.Users()+i] = float64(slack)
	}
	for i, k := range r.capped {
		r.subgradient[r.firstCap()+i] = r.capSlack(&r.media[k])
	}
	for i, t := range r.ratCaps {
		r.subgradient[r.firstRATCap()+i] = r.ratCapSlack(t, r.prices[r.firstRATCap()+i])
	}
	r.converged = !slices.ContainsFunc(r.subgradient, func(slack float64) bool { return slack != 0 })
}

func (r *Relaxation) capSlack(medium *medium) (slack float64) {
	count := func(link int32) {
		adds, allows := medium.capTerms(&r.m.Links[link])
		slack += allows - adds
	}
	for _, link := range medium.chosen {
		count(link)
	}
	for _, link := range medium.Links {
		if r.domain.Fixed(link) {
			count(link)
		}
	}
	if medium.capPrice == 0 {
		return min(slack, 0)
	}
	return slack
}

func (r *Relaxation) cellUsers() []int {
	users := make([]int, len(r.m.Cells))
	for k := range r.media {
		medium := &r.media[k]
		if len(medium.Cells) == 1 {
			users[medium.Cells[0]] = medium.fixed + len(medium.chosen)
			continue
		}
		for _, link := range medium.chosen {
			users[r.m.Links[link].Cell]++
		}
		for _, link := range medium.Links {
			if r.domain.Fixed(link) {
				users[r.m.Links[link].Cell]++
			}
		}
	}
	return users
}

// deflect blends the subgradient into the direction, and returns the latter's squared length.
func (r *Relaxation) deflect() (length float64) {
	for i, g := range r.subgradient {
		d := r.direction[i]
		if g*d > 0 {
			r.scale[i] = min(r.scale[i]*grow, 1e9)
		} else if g*d < 0 {
			r.scale[i] = max(r.scale[i]*shrink, 1e-9)
		}
		if d = momentum*d + g; math.Abs(d) < 0.02 {
			d = 0
		}
		r.direction[i] = d
		length += r.scale[i] * d * d
	}
	return length
}

// advance moves the prices, and marks the media that must be priced again.
func (r *Relaxation) advance(step float64) {
	m := r.m
	for i, d := range r.direction {
		if d == 0 {
			continue
		}
		price := r.prices[i] - step*r.scale[i]*d
		switch {
		case i < m.Users():
			r.prices[i] = price
			for link := m.First[i]; link < m.First[i+1]; link++ {
				r.media[m.Cells[m.Links[link].Cell].Medium].stale = true
			}
		case i < r.firstCap():
			r.prices[i] = max(price, 0)
			for _, cell := range r.limits[i-m.Users()].cells {
				r.media[m.Cells[cell].Medium].stale = true
			}
		case i < r.firstRATCap():
			r.prices[i] = max(price, 0)
			r.media[r.capped[i-r.firstCap()]].stale = true
		default:
			r.prices[i] = min(max(price, 0), mostRATCapPrice)
			for k := range r.media {
				r.media[k].stale = true
			}
		}
	}
}
