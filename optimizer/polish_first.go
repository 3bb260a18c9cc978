package optimizer

import "github.com/hetsim/hetsim/optimizer/internal/product"

// largeSize is the count of a model's numbers from which one interior-point solve may take seconds.
const largeSize = 100_000

// polishFirst runs the parts of the polish that need no relaxation, where they
// are known to do better or the relaxation may outlast the context. It reports whether the search is over.
func (s *search) polishFirst() (bool, error) {
	if !s.settings.uses(Polish) || !s.p.modelOnly() || len(s.p.integers) == 0 {
		return false, nil
	}
	linear := len(s.p.Model.Quadratic) == 0
	if linear {
		if form := product.Recover(s.p.Model); form != nil {
			return false, s.solveQuadraticForm(form)
		}
	}
	if s.size < largeSize {
		return false, nil
	}
	start := make([]float64, len(s.p.Model.Vars))
	for j, v := range s.p.Model.Vars {
		start[j] = min(max(0, v.Lower), v.Upper)
	}
	if err := s.repair(start, s.glance()); err != nil || !linear || s.best.X == nil {
		return false, err
	}
	return s.polishIfGated()
}

// solveQuadraticForm gives most of a default search's work to the quadratic model that a linear one stands for.
func (s *search) solveQuadraticForm(form *product.Form) error {
	settings := s.settings
	settings.Effort, settings.OnIteration, settings.OnRunEnd = 0.7*min(settings.Effort, 1), nil, nil
	inner := newSearch(s.ctx, newProgram(s.ctx, Problem{Model: form.Model}), settings)
	_, err := inner.run()
	if s.meter.Used += inner.meter.Used; inner.best.X != nil && s.offer(form.Lift(inner.best.X), inner.credit.stage) {
		s.best.Raise(inner.best.Limit())
	}
	return err
}

// polishIfGated gives all the work to the polish of a linear model that is made
// of gates, and reports whether it did. Its relaxation would cost more and say less.
func (s *search) polishIfGated() (bool, error) {
	p := &polisher{search: s, relaxed: s.best.X}
	brancher := p.brancher(s.p.Model, nil)
	if !brancher.Gated() {
		return false, nil
	}
	s.meter.Limit = s.meter.Used + s.settings.Effort*s.unit
	brancher.Run()
	return true, p.err
}
