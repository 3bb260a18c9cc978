package optimizer

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/optimizer/interior"
)

func (s *search) firstPoint() []float64 {
	switch {
	case s.p.Start != nil:
		return s.p.withinBounds(s.p.Start)
	case s.p.linearizes():
		// The exact middle is a saddle of any symmetric problem, where tangents say nothing.
		return s.p.pointAt(func() float64 { return 0.45 + 0.1*s.random.Float64() })
	}
	return s.p.pointAt(func() float64 { return 0.5 })
}

func (p *program) withinBounds(point []float64) []float64 {
	z := slices.Clone(point)
	for j, v := range p.Model.Vars {
		z[j] = min(max(z[j], v.Lower), v.Upper)
	}
	return z
}

// runFromEachStart runs the paper's algorithm from the first point, and from each
// of MoreStarts. The status is that of the run with the best answer, or else of the first.
func (s *search) runFromEachStart(first []float64) (Status, error) {
	defer func() { s.start = 0 }()
	status, err := s.runFrom(first)
	for _, start := range s.p.MoreStarts {
		if err != nil || s.settled() || s.relaxationUnbounded || s.meter.Spent() {
			break
		}
		s.start++
		// A solver's warm start would tie this run to the one before.
		clear(s.steps.solvers)
		z, before := s.p.withinBounds(start), s.best.Value
		if s.settings.uses(Relaxation) {
			if err := s.enterRegion(z); err != nil {
				return 0, err
			}
		}
		var ending Status
		if ending, err = s.runFrom(z); s.best.Value < before {
			status = ending
		}
	}
	if err == nil && s.relaxationUnbounded {
		return Stalled, s.confirmUnbounded()
	}
	return status, err
}

func (s *search) runFrom(z []float64) (Status, error) {
	if s.start > 0 {
		copy(s.last, z)
	}
	status, err := s.algorithm2(z)
	if err == nil && s.settings.OnRunEnd != nil {
		s.settings.OnRunEnd(status, s.last)
	}
	return status, err
}

// relax moves z to the solution at λ = 0, which is a local one unless the problem is convex.
func (s *search) relax(g *surrogate, z []float64) error {
	var result *interior.Result
	var err error
	s.meter.Within(s.unit/10, func() { result, err = s.settle(g, z, 1e-4) })
	if err != nil {
		return err
	}
	copy(s.last, z)
	// Without integers λ has nothing to act on, so every later step is still the relaxation's.
	if len(s.p.integers) == 0 || result.Status != interior.Infeasible && result.Status != interior.Unbounded {
		s.noteRelaxation(z)
	}
	switch {
	case result.Status == interior.Infeasible && s.p.wholeRegion():
		s.best.Raise(math.Inf(1))
	case !s.p.convex():
	case result.Status == interior.Unbounded:
		s.relaxationUnbounded = true
	default:
		s.best.Raise(result.Bound)
		s.relaxationWork = workOf(result, s.size)
		s.unit = max(s.unit, 1.3*s.meter.Used) // A hard relaxation must not use up all the work.
		if len(s.p.integers) == 0 {
			s.offer(z, StageRelaxation)
		}
	}
	return nil
}

// enterRegion moves z into the difference-of-convex constraints, as far as it
// can. Algorithm 2 needs that: convexified at a point outside, they may leave nothing.
func (s *search) enterRegion(z []float64) error {
	if !anyMinus(s.p.Constraints) || s.p.meetsConstraints(z) {
		return nil
	}
	elastic := s.p.withoutObjective()
	excess := elastic.Model.Continuous("", 0, math.Inf(1), 1)
	elastic.Model.Constant = 1 // So that progress is judged absolutely near zero.
	elastic.Constraints = slices.Clone(elastic.Constraints)
	for k, d := range elastic.Constraints {
		elastic.Constraints[k].Plus = minusLinear(d.Plus, []int{excess}, &tangent{slope: []float64{1}})
	}
	point := append(slices.Clone(z), 1)
	_, err := s.settle(newSurrogate(newProgram(s.ctx, elastic), false), point, 1e-6)
	copy(z, point)
	return err
}

// randomStart returns a randomised rounding of a convex problem's relaxation,
// and for any other problem a point anywhere.
func (s *search) randomStart(relaxed []float64) ([]float64, error) {
	s.boost = math.Pow(1000, s.random.Float64())
	if s.p.convex() && s.settings.uses(Relaxation) {
		z := slices.Clone(relaxed)
		for _, j := range s.p.integers {
			v := &s.p.Model.Vars[j]
			z[j] = min(max(z[j]+1.05*(s.random.Float64()-0.5), v.Lower), v.Upper)
		}
		return z, nil
	}
	z := s.p.pointAt(func() float64 { return 0.01 + 0.98*s.random.Float64() })
	// A given start may be all that keeps the continuous variables inside the functions' domains.
	if s.p.Start != nil && !s.p.modelOnly() {
		for j, v := range s.p.Model.Vars {
			if !v.Integer {
				z[j] = relaxed[j]
			}
		}
	}
	err := s.enterRegion(z)
	if err == nil && s.settings.uses(Relaxation) && s.binary.program == s.p && s.restart%2 == 1 {
		_, err = s.settle(s.steps, z, 1e-4)
	}
	return z, err
}
