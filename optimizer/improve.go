package optimizer

import "math"

// improve runs the paper's algorithm, its restarts and the polish, sharing out the work.
func (s *search) improve(relaxed []float64) (Status, error) {
	s.meter.Limit = s.settings.Effort * s.unit
	share := math.Inf(1)
	if s.settings.uses(Polish) && len(s.p.integers) > 0 {
		// The polish makes better use of most of the work.
		share = min(s.meter.Limit, s.unit) / 5
	}
	var status Status
	var err error
	if s.relaxationWork > share {
		// Not even one x-step fits, so the a-step at λ = 0 is all.
		z := s.binary.encode(relaxed)
		s.beginRun()
		status, err = WorkLimit, s.aStep(z, make([]float64, len(z)), false)
	} else {
		s.meter.Within(share, func() { status, err = s.runFromEachStart(relaxed) })
	}
	if err == nil && s.settings.uses(Restarts) && status != WorkLimit && !s.relaxationUnbounded {
		s.meter.Within(share/4, func() { err = s.restartUntilStale(relaxed) })
	}
	if err == nil && s.settings.uses(Polish) && len(s.p.integers) > 0 && !s.settled() && !s.relaxationUnbounded {
		err = s.polish(relaxed)
	}
	if s.settings.Without&(Restarts|Polish) == Restarts|Polish && !s.meter.Spent() {
		return status, err
	}
	return s.ending(), err
}

// ending says why the restarts and the polish stopped.
func (s *search) ending() Status {
	switch {
	case s.meter.Spent():
		return WorkLimit
	case s.best.X == nil:
		return Stalled
	}
	return Converged
}

// settled reports whether there is nothing left to find.
func (s *search) settled() bool { return s.best.Proved() || s.unbounded }

// restartUntilStale runs the algorithm from random points until several in a row bring nothing.
func (s *search) restartUntilStale(relaxed []float64) error {
	patience := 10 * min(s.settings.Effort, 100)
	switch {
	case len(s.p.integers) == 0 && (s.p.convex() || s.p.Start != nil && !s.p.modelOnly()):
		return nil
	case s.settings.uses(Polish) && len(s.p.integers) > 0 && (s.p.convex() || s.p.modelOnly()):
		patience = 2
	case len(s.p.integers) > 0 && !s.p.modelOnly():
		patience *= 10 // The polish of such a problem cannot leave a local optimum.
	}
	for stale := 0.0; stale < patience && !s.settled() && !s.meter.Spent(); stale++ {
		s.restart++
		cutoff := s.best.Cutoff()
		z, err := s.randomStart(relaxed)
		if err != nil {
			return err
		}
		if _, err := s.algorithm2(z); err != nil {
			return err
		}
		if s.best.Value < cutoff {
			stale = -1
		}
	}
	return nil
}
