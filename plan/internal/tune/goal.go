package tune

import (
	"math"

	"github.com/hetsim/hetsim/internal/limits"
)

// A Goal is what the search is for.
type Goal uint8

// The goals. Capacity and Coverage have a target, which is to be met at least cost.
const (
	Capacity Goal = iota
	Throughput
	Coverage
	Energy
)

// HasTarget reports whether the goal is a share to be met.
func (g Goal) HasTarget() bool { return g == Capacity || g == Coverage }

// HasDemand reports whether users ask for a demand. Else all take what they can.
func (g Goal) HasDemand() bool { return g == Capacity || g == Energy }

// OutageMbps is what a user without a link counts as in a geometric mean.
const OutageMbps = 1e-3

// Figures say how a network does, or what a move changes of that.
type Figures struct {
	// Service is the share of users whose demand is met or, without a demand, their mean log throughput.
	Service float64
	// Linked is the share of the users with a usable link at the stated loads.
	Linked float64
	Watts  float64
	// Reached is the share of each floor's places that have enough signal.
	Reached [limits.TunedFloors]float64
}

func (f *Figures) add(other *Figures, times float64, floors int) {
	f.Service, f.Linked, f.Watts = f.Service+times*other.Service, f.Linked+times*other.Linked, f.Watts+times*other.Watts
	for floor := range floors {
		f.Reached[floor] += times * other.Reached[floor]
	}
}

// MeanReached is over some floors.
func (f *Figures) MeanReached(floors int) (mean float64) {
	for _, share := range f.Reached[:floors] {
		mean += share / float64(floors)
	}
	return mean
}

// An outcome is the mean of some figures over draws, with the standard error of the goal's own.
type outcome struct {
	Figures
	standardError float64
}

// fewestForError is the number of draws below which their spread says too little.
const fewestForError = 6

func (p *Problem) meanOf(draws int, figures func(draw int) *Figures) (o outcome) {
	var squares float64
	for draw := range draws {
		f := figures(draw)
		o.add(f, 1/float64(draws), p.Floors)
		squares += p.Measure(f) * p.Measure(f) / float64(draws)
	}
	if mean := p.Measure(&o.Figures); draws >= fewestForError {
		o.standardError = math.Sqrt(max(squares-mean*mean, 0) / float64(draws-1))
	}
	return o
}

// Measure is the goal's own figure, of which more is better. It is linear, and so takes changes too.
func (p *Problem) Measure(f *Figures) float64 {
	switch p.Goal {
	case Coverage:
		return f.MeanReached(p.Floors)
	case Energy:
		return -f.Watts
	}
	return f.Service
}

// A standing is how a choice does, and what it takes.
type standing struct {
	Figures
	cost    float64
	changes int
}

func (p *Problem) standingOf(choice Choice, f Figures) standing {
	cost, changes := p.Spend(choice)
	return standing{f, cost, changes}
}

// A judge ranks standings.
type judge struct {
	*Problem
	today Figures
	// slack is the loss of coverage that the draws cannot tell from none.
	slack float64
	// leastGain is what each change must bring.
	leastGain float64
	// lossPrice is what a share of lost coverage takes off the merit.
	lossPrice float64
	// forThroughput spends on throughput what is covered beyond the target.
	forThroughput bool
}

const (
	// fullLossPrice outweighs any gain that lost coverage could buy.
	fullLossPrice = 300
	// rounding is far above the error of a sum, and far below any difference that matters.
	rounding = 1e-11
)

// loss is the share of the coverage, and under Energy of the service, that is lost without leave.
func (j *judge) loss(f *Figures) float64 {
	lost := func(today, now float64) float64 {
		return max(today-now-j.CoverageLoss-j.slack-rounding, 0)
	}
	loss := lost(j.today.Linked, f.Linked)
	if j.Goal != Coverage {
		loss += lost(j.today.MeanReached(j.Floors), f.MeanReached(j.Floors))
	}
	if j.Goal == Energy {
		loss += lost(j.today.Service, f.Service)
	}
	return loss
}

// overstate puts figures further from what they miss, by so many times the miss, so that a search which mends them does so with room to spare.
func (j *judge) overstate(f Figures, times float64) Figures {
	move := func(figure *float64, miss float64) {
		if miss > 0 {
			*figure -= times * (miss + Slack)
		}
	}
	move(&f.Linked, j.today.Linked-j.CoverageLoss-j.slack-f.Linked)
	switch j.Goal {
	case Capacity:
		move(&f.Service, j.Target-f.Service)
	case Energy:
		move(&f.Service, j.today.Service-j.CoverageLoss-j.slack-f.Service)
	}
	miss := j.today.MeanReached(j.Floors) - j.CoverageLoss - j.slack - f.MeanReached(j.Floors)
	for floor := range j.Floors {
		if j.Goal == Coverage {
			miss = j.Target - f.Reached[floor]
		}
		move(&f.Reached[floor], miss)
	}
	return f
}

// shortfall is the way that is left to the target.
func (j *judge) shortfall(f *Figures) (short float64) {
	target := j.Target - rounding
	switch j.Goal {
	case Capacity:
		short = max(target-f.Service, 0)
	case Coverage:
		for _, share := range f.Reached[:j.Floors] {
			short += max(target-share, 0) / float64(j.Floors)
		}
	}
	return short
}

// unit is the size of the goal's measure.
func (j *judge) unit() float64 {
	if j.Goal == Energy {
		return j.today.Watts
	}
	return 1
}

// merit is what the search raises until a target is met, or without one for good.
func (j *judge) merit(f *Figures) float64 {
	if j.Goal.HasTarget() {
		return -j.shortfall(f) - j.lossPrice*j.loss(f)
	}
	return j.Measure(f)/j.unit() - j.lossPrice*j.loss(f)
}

func (j *judge) meets(f *Figures) bool { return j.Goal.HasTarget() && j.merit(f) == 0 }

// advantage is above 0 where one standing is better than another by more than some doubt about the goal's measure.
func (j *judge) advantage(a, over *standing, doubt float64) float64 {
	const ofCost, ofChanges = 1e6, 1e3 // Each outranks what follows.
	more := float64(a.changes - over.changes)
	if doubt /= j.unit(); more <= 0 {
		doubt = min(doubt, 0) // Only a further change needs proof.
	}
	switch met, overMet := j.meets(&a.Figures), j.meets(&over.Figures); {
	case !met && !overMet:
		return j.merit(&a.Figures) - j.merit(&over.Figures) - doubt - j.leastGain*more - rounding
	case met != overMet:
		return j.merit(&a.Figures) - j.merit(&over.Figures)
	case math.Abs(a.cost-over.cost) > rounding*(a.cost+over.cost):
		return math.Copysign(ofCost, over.cost-a.cost) * (1 + math.Abs(a.cost-over.cost)/(a.cost+over.cost))
	case more != 0:
		return -ofChanges * more
	case j.forThroughput:
		return a.Service - over.Service - j.leastGain - rounding
	}
	return (j.Measure(&a.Figures)-j.Measure(&over.Figures))/j.unit() - doubt - j.leastGain/4 - rounding
}
