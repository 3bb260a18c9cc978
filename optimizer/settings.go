package optimizer

import (
	"cmp"
	"fmt"

	"github.com/hetsim/hetsim/internal/numeric"
)

// Settings tune a solve. The zero value works, and equal settings give equal results.
type Settings struct {
	// Lambda is the first penalty λ₀. Zero means a hundredth of the objective's typical slope.
	Lambda float64
	// Rho multiplies λ after each iteration; 1 keeps it fixed. Zero means 2.
	Rho float64
	// Epsilon ends Algorithm 1, once d(x) and the largest move of an x are both
	// within it. Zero means 0.001.
	Epsilon float64
	// MaxIterations limits each pass of Algorithm 1, and the passes of Algorithm 2. Zero means 500.
	MaxIterations int
	// Without turns extras off. With AllExtras, what runs is the paper's algorithm alone.
	Without Extras
	// Effort scales the work that the extras may do, which is counted and not timed.
	// Zero means 1: a few seconds. For a time limit, use +Inf and a context with a deadline.
	Effort float64
	// Seed picks the random numbers.
	Seed uint64
	// OnIteration, if set, is called after each iteration with the point that it
	// reached, which it must not keep or change. To stop, cancel the context.
	OnIteration func(it Iteration, z []float64)
	// OnRunEnd, if set, is called when the run from one of the problem's starts
	// ends, with why and where. A Round that remembers its last a should forget it here.
	OnRunEnd func(status Status, z []float64)
}

// Extras is a set of additions to the paper's algorithm. Combine them with |.
type Extras uint

// The extras.
const (
	// Relaxation starts from the solution at λ = 0, not from a = 0. For a convex problem it gives the bound.
	Relaxation Extras = 1 << iota
	// Propagation makes the a-step follow what the rows imply, and tries each new a as an answer.
	Propagation
	// Perturbation flips some of a at a stall, as the feasibility pump does.
	Perturbation
	// Restarts runs the algorithm again from random points.
	Restarts
	// Polish searches around the best point, by local moves and by branching on a few variables at a time.
	Polish

	// AllExtras is every extra.
	AllExtras = ^Extras(0)
)

func (s *Settings) uses(extra Extras) bool { return s.Without&extra == 0 }

func (s Settings) withDefaults() (Settings, error) {
	s.Rho, s.Epsilon, s.Effort = cmp.Or(s.Rho, 2), cmp.Or(s.Epsilon, 1e-3), cmp.Or(s.Effort, 1)
	s.MaxIterations = cmp.Or(s.MaxIterations, 500)
	switch {
	case !numeric.Finite(s.Lambda) || s.Lambda < 0:
		return s, fmt.Errorf("lambda is %g: it must be finite and above 0", s.Lambda)
	case !numeric.Finite(s.Rho) || s.Rho < 1:
		return s, fmt.Errorf("rho is %g: it must be finite and at least 1", s.Rho)
	case !numeric.Finite(s.Epsilon) || s.Epsilon < 0:
		return s, fmt.Errorf("epsilon is %g: it must be finite and above 0", s.Epsilon)
	case !(s.Effort > 0):
		return s, fmt.Errorf("the effort is %g: it must be above 0", s.Effort)
	case s.MaxIterations < 0:
		return s, fmt.Errorf("the iteration limit is %d: it must be at least 1", s.MaxIterations)
	}
	return s, nil
}
