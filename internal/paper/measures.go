package paper

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/selection"
)

const (
	// tolerance is the relative change of f that counts as none.
	tolerance = 1e-6
	// NearlyBinary allows for the interior point, which stops short of a vertex whose neighbour is almost as good.
	NearlyBinary = 1e-3
	// leastBound allows for the relaxation, one step under the penalty, and one that shows x at rest.
	leastBound = 3
)

// An outcome is how one drop stands to a claim. It is exercised if the claim could
// have failed there, and figure is a further number, or NaN.
type outcome struct {
	met, exercised bool
	figure         float64
}

// staysBinary takes a run at the λ that should make x binary, and one at a far smaller λ.
func staysBinary(trials []*trial) outcome {
	without := trials[1].peakDistance()
	return outcome{trials[0].peakDistance() <= NearlyBinary, without > NearlyBinary, without}
}

// endMbps is f where a trial ends, which is that of no assignment while x is fractional.
func (t *trial) endMbps() float64 {
	if t.last().Distance > NearlyBinary || math.IsNaN(t.totalMbps) {
		return t.last().TotalMbps
	}
	return t.totalMbps
}

func difference(a, b *trial) float64 { return math.Abs(shortfall(a.endMbps(), b.endMbps())) }

// gainsNothing takes a run at the λ past which nothing should change, one at a larger λ, and one at a far smaller λ.
func gainsNothing(trials []*trial) outcome {
	return unlessChanged(difference(trials[0], trials[1]), difference(trials[2], trials[1]) > tolerance)
}

// unlessChanged is met if a relative change is within the tolerance, and has it as its figure if not.
func unlessChanged(change float64, exercised bool) outcome {
	if change > tolerance {
		return outcome{false, exercised, change}
	}
	return outcome{true, exercised, math.NaN()}
}

func passes(run selection.Run) [][]selection.Iteration {
	return Split(run.Iterations, func(it selection.Iteration) int { return it.Pass })
}

// beatsBound holds each pass of a trial to Theorem 2's bound for a ρ.
func beatsBound(rho float64) func([]*trial) outcome {
	return func(trials []*trial) outcome {
		t := trials[0]
		bound, o := max(t.bound(t.statedL(), rho), leastBound), outcome{met: true}
		for _, run := range t.Runs {
			for _, pass := range passes(run) {
				last, length := pass[len(pass)-1], float64(len(pass))
				o.met = o.met && length <= bound && max(last.Distance, last.Move) <= max(t.epsilon, noise)
				o.exercised, o.figure = o.exercised || length > leastBound, max(o.figure, length/bound)
			}
		}
		return o
	}
}

// rests reports whether an iteration stays at one assignment, so that any change in f is the interior point's noise.
func rests(it selection.Iteration) bool {
	return it.Distance <= NearlyBinary && it.Move <= NearlyBinary
}

// penalized returns f − φ after each step of Algorithm 1, or after each pass of Algorithm 2.
func penalized(method selection.Method, run selection.Run) (values []float64) {
	afterYStep := func(it selection.Iteration) float64 { return it.TotalMbps - (it.Objective - it.Penalized) }
	if method.Base() == selection.Difference {
		for _, pass := range passes(run) {
			values = append(values, afterYStep(pass[len(pass)-1]))
		}
		return values
	}
	for _, it := range run.Iterations {
		if !rests(it) {
			values = append(values, it.Penalized, afterYStep(it))
		}
	}
	return values
}

func neverFalls(trials []*trial) outcome {
	t, fall := trials[0], 0.0
	for _, run := range t.Runs {
		values := penalized(t.method, run)
		for i := 1; i < len(values); i++ {
			// f − φ may pass through 0, so a fall is set against f at least.
			fall = max(fall, (values[i-1]-values[i])/max(math.Abs(values[i-1]), t.endMbps()))
		}
	}
	return unlessChanged(fall, t.strays())
}

func allAgree(trials []*trial) outcome {
	o, worst, best := outcome{met: true, exercised: slices.ContainsFunc(trials, (*trial).strays)}, math.Inf(1), 0.0
	for _, t := range trials {
		o.met = o.met && slices.Equal(t.Assignment, trials[0].Assignment)
		worst, best = min(worst, t.totalMbps), max(best, t.totalMbps)
	}
	o.figure = 1 - worst/best
	return o
}
