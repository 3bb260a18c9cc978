package optimizer

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/mccormick"
	"github.com/hetsim/hetsim/optimizer/internal/anneal"
	"github.com/hetsim/hetsim/optimizer/internal/branch"
	"github.com/hetsim/hetsim/optimizer/internal/repair"
	"github.com/hetsim/hetsim/optimizer/model"
)

// maxLinearized is the most products that the polish writes as rows. Beyond it the bound is too weak to pay.
const maxLinearized = 1000

// A polisher chooses the local searches that the problem's form allows. It keeps the first error of any.
type polisher struct {
	*search
	relaxed []float64
	err     error
}

func (s *search) polish(relaxed []float64) error {
	p := &polisher{search: s, relaxed: relaxed}
	work := s.glance()
	if s.best.X == nil {
		work = p.part(0.15)
	}
	if err := s.repair(relaxed, work); err != nil {
		return err
	}
	switch {
	case s.p.modelOnly() && len(s.p.Model.Quadratic) == 0:
		p.polishLinear()
	case s.p.modelOnly():
		p.polishQuadratic()
	case s.p.convex():
		p.brancher(s.p.Model, p.interiorRelaxation()).Run()
	default:
		p.exchange()
	}
	return p.err
}

// glance is the work of a few passes over the model.
func (s *search) glance() float64 { return 500 * float64(s.size) }

// repair looks for a feasible point near the given one, by local moves.
func (s *search) repair(start []float64, work float64) error {
	var x []float64
	s.meter.Within(work, func() { x = repair.Run(s.p.Model, start, s.meter, s.random) })
	if x == nil {
		return nil
	}
	z := slices.Clone(start) // Its continuous variables lie inside the functions' domains, which x's may not.
	for _, j := range s.p.integers {
		z[j] = x[j]
	}
	err := s.completeOnce(z, StageRepair)
	if err != nil && s.p.modelOnly() { // There was no time to choose the continuous variables well.
		s.offer(x, StageRepair)
	}
	return err
}

// part returns a share of the work that is left. With no limit, it is as if Effort were 1.
func (p *polisher) part(share float64) float64 {
	if math.IsInf(p.meter.Limit, 1) {
		return share * p.unit
	}
	return share * (p.meter.Limit - p.meter.Used)
}

func (p *polisher) polishLinear() {
	brancher := p.brancher(p.p.Model, nil)
	if p.p.pureInteger() {
		p.meter.Within(p.part(0.15), brancher.Run)
		// Branching is blind where the relaxation is far from the truth.
		if p.best.X == nil || p.best.Value-p.best.Bound > 0.1*math.Abs(p.best.Value) {
			p.meter.Within(p.part(0.4), p.anneal)
		}
	}
	brancher.Run()
	if p.best.X == nil { // Any answer is worth more than a short wait.
		p.meter.Limit += p.settings.Effort * p.unit
		brancher.Run()
	}
}

func (p *polisher) polishQuadratic() {
	if p.best.X == nil {
		if p.err = p.findFeasible(); p.err != nil {
			return
		}
	}
	var linear *model.Model
	if len(p.p.Model.Quadratic) <= maxLinearized {
		linear = mccormick.Linearize(p.p.Model)
	}
	if linear == nil && !p.p.convex() && p.p.pureInteger() {
		p.anneal()
		return
	}
	if p.p.pureInteger() {
		p.meter.Within(p.part(0.5), p.anneal)
	} else {
		p.meter.Within(p.part(0.1), p.anneal)
		p.meter.Within(p.part(0.4), p.exchange)
	}
	switch {
	case p.settled():
	case p.p.convex():
		p.brancher(p.p.Model, p.interiorRelaxation()).Run()
	case linear != nil:
		p.brancher(linear, nil).Run()
	}
}

func (p *polisher) brancher(m *model.Model, nonlinear branch.Relaxation) *branch.Search {
	return branch.New(branch.Problem{Model: m, Nonlinear: nonlinear, Relaxed: p.relaxed, RelaxationWork: p.relaxationWork, Offer: p.offerRounded}, p.best, p.meter, p.random)
}

// offerRounded offers a nearly whole point as it is, and completes it if that is not enough.
func (p *polisher) offerRounded(x []float64, inNeighborhood bool) {
	z, by := p.p.rounded(x), StageBranchAndBound
	if inNeighborhood {
		by = StageNeighborhoodSearch
	}
	if !p.offer(z, by) && p.err == nil {
		_, p.err = p.complete(z, by)
	}
}

// anneal cools the best point again and again, twice as slowly each time, until several runs in a row only find it again.
func (p *polisher) anneal() {
	if p.settled() {
		return
	}
	annealer := anneal.New(p.p.Model, p.p.integers, p.meter, p.random)
	start := p.p.rounded(p.relaxed)
	sweeps, repeats, patience := 64, 0, int(6*min(max(p.settings.Effort, 1), 2))
	for p.err == nil && !p.settled() && !p.meter.Spent() && repeats < patience {
		used, before := p.meter.Used, p.best.Value
		copy(start, p.best.X)
		x, value := annealer.Run(start, sweeps)
		if value < before {
			if p.offer(x, StageAnnealing); !p.p.pureInteger() {
				_, p.err = p.complete(x, StageAnnealing)
			}
		}
		switch {
		case p.best.Value < before:
			repeats = 0
		case value <= before+1e-9*math.Abs(before):
			repeats++
		}
		// A run that is cut short is wasted, so the last ones are sized to fit.
		if cost := p.meter.Used - used; 4*cost < p.meter.Limit-p.meter.Used {
			sweeps *= 2
		}
	}
}
