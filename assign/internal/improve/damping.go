package improve

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/flow"
	"github.com/hetsim/hetsim/assign/internal/model"
)

// damping is what damped steps remember of a cell.
type damping struct {
	// share is the backhaul's part in the cell's tangent, which swings about centre.
	share, centre float64
	// excess is the log of the backhaul's load over the medium's.
	stepSize, excess float64
}

// DampedStep is Step for large cells where the tangent at a choice overshoots: under
// the sum, and at the kink of a backhaul that is just full. It takes the tangent at
// a running mean of the choices, and blends the two sides of the kink as a method of
// multipliers would. A step may lose, but a run of them settles.
func (a *Alternation) DampedStep(choice model.Choice) flow.Outcome {
	const newShare = 0.7
	now := a.m.GroupSums(choice)
	if a.means == nil {
		a.means, a.dampings = now, make([]damping, len(now))
		for k := range a.dampings {
			a.dampings[k] = damping{centre: 0.5, stepSize: 0.3}
		}
	}
	for k, sums := range now {
		mean := &a.means[k]
		mean.Weight += newShare * (sums.Weight - mean.Weight)
		mean.Gain += newShare * (sums.Gain - mean.Gain)
		mean.Load += newShare * (sums.Load - mean.Load)
		mean.Worth += newShare * (sums.Worth - mean.Worth)
		mean.Users += int32(math.Round(newShare * float64(sums.Users-mean.Users)))
		if perBackhaul := a.m.Groups[k].PerBackhaul; perBackhaul > 0 && mean.Users > 0 {
			a.dampings[k].follow(math.Log(mean.Gain * perBackhaul / mean.Load))
		}
	}
	return a.Step(a.means, choice)
}

// Recentre makes the next damped steps go on from other sums of the cells.
func (a *Alternation) Recentre(cells []model.Sums) { copy(a.means, cells) }

func (d *damping) follow(excess float64) {
	if excess*d.excess < 0 {
		d.stepSize /= 2
	} else if d.centre > 0 && d.centre < 1 {
		d.stepSize *= 1.2
	}
	d.centre, d.excess = min(max(d.centre+d.stepSize*excess, 0), 1), excess
	d.share = min(max(d.centre+d.stepSize*excess, 0), 1)
}

// backhaulShare returns the backhaul's part in a cell's tangent.
func (a *Alternation) backhaulShare(cell int, binds bool) float64 {
	switch {
	case a.dampings != nil:
		return a.dampings[cell].share
	case binds:
		return 1
	}
	return 0
}
