package solver

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/flow"
	"github.com/hetsim/hetsim/assign/internal/fluid"
	"github.com/hetsim/hetsim/assign/internal/improve"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// isFlow reports whether proportional fairness is exactly a convex-cost flow.
func (r *run) isFlow() bool {
	hasAnomaly := slices.ContainsFunc(r.m.Cells, func(cell model.Cell) bool { return cell.SharesThroughput && len(cell.Links) > 0 })
	return r.m.Objective == rat.ProportionalFair && r.m.EqualWeights && !hasAnomaly && !r.m.HasBackhaul()
}

// balanced returns a warm start for the flow, which costs less than the shortest paths that it saves.
func (r *run) balanced() model.Choice {
	if r.isFlow() && !r.m.HasSeatLimits() {
		r.search = improve.NewSearch(r.m, r.meter)
		return improve.Balance(r.m, r.meter)
	}
	r.startSearch()
	r.search.Moves(2)
	return slices.Clone(r.search.Choice())
}

// startAlternation solves the flow from a warm start, and alternates if that is not exact.
func (r *run) startAlternation() flow.Outcome {
	choice := r.balanced()
	if r.keep(choice); r.best != nil && r.meter.Interrupted() {
		return flow.Interrupted
	}
	r.alternation = improve.NewAlternation(r.m, r.meter, choice)
	outcome := r.alternation.Step(r.m.GroupSums(choice), choice)
	if outcome == flow.Overfull {
		return outcome
	}
	if r.isFlow() {
		r.keep(choice)
		r.name("convex-cost flow")
		r.bound = min(r.bound, r.alternation.Network.Bound())
	} else {
		r.offer(choice)
		r.name("alternation with a convex-cost flow")
	}
	if outcome != flow.Solved || r.settled() {
		return outcome
	}
	if r.needsDamping() {
		r.alternateDamped(choice, 24)
		return outcome
	}
	if r.search.Load(choice); !r.stepsSuffice() {
		r.polish()
	}
	r.alternate(r.search.Choice(), 4)
	return outcome
}

// largeCells reports a model that is not pooled, with so many users to a cell that
// one hardly changes its load.
func (r *run) largeCells() bool {
	const largeCell = 200
	return !r.m.Pooled && r.m.Users() >= largeCell*len(r.m.Cells)
}

// manyLargeCells reports a problem so large that the work limit leaves no room for
// the searches that seldom gain in large cells.
func (r *run) manyLargeCells() bool { return r.largeCells() && len(r.m.Links) > largeLinks }

func (r *run) fairInLargeCells() bool { return r.m.Objective == rat.ProportionalFair && r.largeCells() }

// powerInLargeCells reports α-fairness in large cells, and the sum in those with limits on
// users. No single move can enter a full cell, but the flow exchanges many users at once.
func (r *run) powerInLargeCells() bool {
	const mostPower = 2 // Above it, cells differ too much in curvature for one cost of crowding.
	suits := r.m.Objective == rat.AlphaFair && r.m.Power <= mostPower || r.m.Objective == rat.Sum && r.m.HasSeatLimits()
	return suits && r.largeCells() && !r.m.HasThroughputLimits()
}

// needsDamping reports whether damped steps do better than moves and plain steps.
func (r *run) needsDamping() bool {
	return r.powerInLargeCells() || r.fairInLargeCells() && r.m.HasBackhaul() && !r.m.HasThroughputLimits()
}

// stepsSuffice reports whether moves would find nothing that the alternation does not.
func (r *run) stepsSuffice() bool {
	return r.fairInLargeCells() && r.m.EqualWeights && !r.m.HasBackhaul() && !r.m.HasThroughputLimits()
}

// alternate takes up to so many steps from a choice, while they gain.
func (r *run) alternate(from model.Choice, steps int) {
	choice := slices.Clone(from)
	for ; steps > 0 && !r.settled(); steps-- {
		before := r.value
		if r.alternation.Step(r.m.GroupSums(choice), choice) != flow.Solved {
			return
		}
		if r.offer(choice); r.value-before < r.m.Margin(r.value, 1e-5) {
			return
		}
	}
}

// alternateDamped takes up to so many damped steps from a choice, until its value stands still.
func (r *run) alternateDamped(choice model.Choice, steps int) {
	for step, last := 0, math.Inf(-1); step < steps && !r.settled(); step++ {
		if r.alternation.DampedStep(choice) != flow.Solved {
			break
		}
		value := r.m.Score(choice)
		if r.offer(choice); math.Abs(value-last) < r.m.Margin(r.value, 1e-6) {
			break
		}
		last = value
	}
	r.search.Load(r.best)
	r.search.Moves(4)
	r.offer(r.search.Choice())
}

// boundByFluid covers the limits on throughput on which the Lagrangian bound is weakest.
func (r *run) boundByFluid() {
	const rounds = 100
	limited := r.m.HasThroughputLimits() || r.m.Pooled && r.m.HasBackhaul()
	if r.m.Objective == rat.ProportionalFair && limited && r.best != nil {
		r.name("fluid bound")
		r.bound = min(r.bound, fluid.Bound(r.m, r.meter, r.best, rounds))
	}
}

// prices returns each cell's μ under proportional fairness: the flow's dual price,
// or else the cost that one more user brings to the medium.
func (r *run) prices() []float64 {
	if r.m.Objective != rat.ProportionalFair {
		return nil
	}
	mediumUsers := make([]float64, len(r.m.Media))
	for cell, users := range r.m.CellUsers(r.best) {
		mediumUsers[r.m.Cells[cell].Medium] += float64(users)
	}
	if r.alternation != nil && !r.isFlow() && !r.meter.Interrupted() {
		r.alternation.Step(r.m.GroupSums(r.best), slices.Clone(r.best))
	}
	prices := make([]float64, len(r.p.Cells))
	for k := range prices {
		if cell := r.m.CellFor(k); r.alternation != nil {
			prices[k] = r.alternation.CellPrice(cell)
		} else {
			prices[k] = 1 + math.Log(mediumUsers[r.m.Cells[cell].Medium]+0.5)
		}
	}
	return prices
}
