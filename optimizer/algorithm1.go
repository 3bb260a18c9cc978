package optimizer

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/hetsim/hetsim/optimizer/interior"
)

// stillMove is the largest move of an x that counts as none, when looking for a stall.
const stillMove = 1e-5

// A pass is one run of Algorithm 1 on the current surrogate.
type pass struct {
	*search
	Iteration
	z, a []float64
	// x and target hold the binaries of z and a. targetMoved says that the last a-step changed a.
	x, target   []float64
	targetMoved bool
	slopes      *slopes
	pump        pump
}

// algorithm1 alternates the y-, x- and a-steps while λ rises. It leaves its last point in z.
func (s *search) algorithm1(z, a []float64, passIndex int) (Status, error) {
	p := &pass{search: s, z: z, a: a, slopes: newSlopes(s.steps, z), Iteration: Iteration{Start: s.start, Restart: s.restart, Pass: passIndex}}
	p.x, p.target = make([]float64, len(s.binary.integers)), make([]float64, len(s.binary.integers))
	p.measure()
	for ; p.Index < s.settings.MaxIterations; p.Index++ {
		if err := s.ySteps(s.steps, z); err != nil {
			return 0, err
		}
		if p.Index == 0 {
			p.slopes.observe(z)
			p.Lambda = cmp.Or(s.settings.Lambda, s.boost*p.slopes.typical()/100)
		}
		step, err := s.xStep(s.steps, z, a, p.Lambda)
		if err != nil {
			return 0, err
		}
		if step.Status == interior.Infeasible || step.Status == interior.Unbounded {
			return p.withoutStep(step.Status), nil
		}
		if err := s.aStep(z, a, true); err != nil {
			return 0, err
		}
		if err := p.report(); err != nil {
			return 0, err
		}
		if status, err := p.verdict(); status != 0 || err != nil {
			return status, err
		}
		p.Lambda *= s.settings.Rho
	}
	return p.giveUp(IterationLimit)
}

// aStep sets a to the binary point nearest to x. penalized says that x comes from an x-step.
func (s *search) aStep(z, a []float64, penalized bool) error {
	n := len(s.p.Model.Vars)
	copy(a, z)
	for _, j := range s.binary.integers {
		a[j] = round(z[j])
	}
	switch {
	case s.p.Round != nil:
		s.p.Round(z[:n], a[:n])
		if slices.ContainsFunc(s.binary.integers, func(j int) bool { return !(a[j] >= 0 && a[j] <= 1) }) {
			return errors.New("the problem's Round set a binary to a value outside [0, 1]")
		}
		s.binary.setBits(a)
	case s.settings.uses(Propagation):
		consistent := s.roundByPropagation(z, a)
		s.binary.setBits(a)
		if s.notePropagation(z, a); consistent {
			return s.completeOnce(a, s.stageOf(a, penalized))
		}
	}
	return nil
}

// measure notes how far x and a have moved, and how far x is from binary.
func (p *pass) measure() {
	p.Move, p.targetMoved = 0, false
	for k, j := range p.binary.integers {
		p.Move = max(p.Move, math.Abs(p.z[j]-p.x[k]))
		p.targetMoved = p.targetMoved || p.a[j] != p.target[k]
		p.x[k], p.target[k] = p.z[j], p.a[j]
	}
	p.Distance = Distance(p.x)
}

// report adds the iteration to the trace.
func (p *pass) report() error {
	p.measure()
	p.slopes.observe(p.z)
	value := p.p.value(p.z)
	if math.IsNaN(value) {
		return errors.New("the objective is NaN at a point within the bounds")
	}
	p.Lipschitz = p.slopes.lipschitz()
	p.Objective, p.Penalized = p.p.sense*value, p.p.sense*(value+Penalty(p.Lambda, p.x, p.target))
	p.trace = append(p.trace, p.Iteration)
	p.last = append(p.last[:0], p.z[:len(p.p.Model.Vars)]...)
	p.meter.Add(10 * p.size)
	if p.settings.OnIteration != nil {
		p.settings.OnIteration(p.Iteration, p.last)
	}
	return p.ctx.Err()
}

// verdict returns why the pass ends, or 0 if it goes on.
func (p *pass) verdict() (Status, error) {
	if p.Distance <= p.settings.Epsilon && p.Move <= p.settings.Epsilon {
		if completed, err := p.complete(p.z, p.stageOf(p.z, true)); completed != nil || err != nil {
			copy(p.z, completed)
			return Converged, err
		}
	}
	switch {
	case p.settled():
		return Converged, nil
	case p.meter.Spent():
		return WorkLimit, nil
	case p.settings.uses(Perturbation):
		if !p.perturbIfStuck() {
			return p.giveUp(Stalled)
		}
	case p.stalled():
		return p.giveUp(Stalled)
	}
	return 0, nil
}

// still reports whether the last iteration changed nothing.
func (p *pass) still() bool { return p.Move <= stillMove && !p.targetMoved }

// stalled reports whether no further λ can make x binary: the region keeps it from a.
func (p *pass) stalled() bool {
	if p.settings.Rho == 1 {
		return p.still()
	}
	// The iterates may also circle, or tremble once the objective is lost in rounding.
	dwarfing := p.slopes.dwarfing(p.Objective)
	return p.Lambda > dwarfing && p.still() || p.Lambda > 1e6*dwarfing && p.Index > 2
}

// giveUp ends a pass short of convergence. a may be feasible all the same.
func (p *pass) giveUp(status Status) (Status, error) {
	_, err := p.complete(p.a, p.stageOf(p.a, true))
	return status, err
}

// withoutStep ends a pass whose x-step has no solution.
func (p *pass) withoutStep(status interior.Status) Status {
	switch {
	case status == interior.Unbounded:
		p.relaxationUnbounded = true
	case p.p.wholeRegion() && !p.binary.windowed && p.best.X == nil:
		p.best.Raise(math.Inf(1))
	}
	return Stalled
}
