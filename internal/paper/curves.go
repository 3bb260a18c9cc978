package paper

import (
	"math"
	"slices"
	"strconv"

	"github.com/hetsim/hetsim/assign/selection"
)

// A LambdaPoint is where Algorithm 1 ends when λ is held fixed.
type LambdaPoint struct {
	Method      string
	Users, Drop int
	Lambda      float64
	// Objective is f at the last x, binary or not, and Distance is d(x).
	Objective, Distance float64
	// Lipschitz is the paper's L, and ValidLipschitz a true limit on the slope of f.
	Lipschitz, ValidLipschitz float64
	// PeakDistance is the largest d(x) after the first step, on which λ has no effect.
	PeakDistance float64
	Iterations   int
}

// A ConvergenceStep is one iteration of Algorithm 1; iteration 0 is its start.
type ConvergenceStep struct {
	Method                string
	Drop                  int
	Lambda0, Rho, Epsilon float64
	Iteration             int
	// Lambda is what the iteration's x-step used.
	Lambda, Objective, Distance float64
	// IterationBound is Theorem 2's with the paper's L, and ValidBound with a true one.
	IterationBound, ValidBound float64
}

func (l *lab) planLambda(drops []int, methods ...selection.Method) func() []LambdaPoint {
	var trials []*trial
	for _, method := range methods {
		for _, users := range l.LambdaUsers {
			for _, drop := range drops {
				for i := range l.LambdaCount {
					exact := l.LambdaMin * math.Pow(l.LambdaMax/l.LambdaMin, float64(i)/float64(l.LambdaCount-1))
					lambda, _ := strconv.ParseFloat(strconv.FormatFloat(exact, 'g', 6, 64), 64) // It parses what was just written.
					trials = append(trials, l.ask(trialSpec{method: method, users: users, drop: drop, lambda0: lambda, rho: 1}))
				}
			}
		}
	}
	return func() []LambdaPoint {
		var points []LambdaPoint
		for _, t := range active(trials) {
			points = append(points, LambdaPoint{
				Method: string(t.method), Users: t.users, Drop: t.drop, Lambda: t.lambda0, Objective: t.last().TotalMbps, Distance: distance(t.last()),
				Lipschitz: t.printedL, ValidLipschitz: t.validL, PeakDistance: max(t.peakDistance(), distance(t.last())), Iterations: len(t.Iterations),
			})
		}
		return points
	}
}

func (l *lab) convergenceSpecs(method selection.Method, lambda0 float64) []trialSpec {
	var specs []trialSpec
	for _, rho := range l.ConvergenceRho {
		for _, epsilon := range l.ConvergenceEpsilon {
			specs = append(specs, trialSpec{method: method, users: l.ConvergenceUsers, lambda0: lambda0, rho: rho, epsilon: epsilon})
		}
	}
	return specs
}

func (l *lab) planConvergence(drops []int, method selection.Method, lambda0 float64) func() []ConvergenceStep {
	var trials []*trial
	for _, s := range l.convergenceSpecs(method, lambda0) {
		trials = append(trials, slices.Concat(l.askOn(drops, s)...)...)
	}
	return func() []ConvergenceStep {
		var steps []ConvergenceStep
		for _, t := range active(trials) {
			start := t.Start
			start.Lambda = t.lambda0
			for i, it := range append([]selection.Iteration{start}, t.Iterations...) {
				steps = append(steps, ConvergenceStep{
					Method: string(t.method), Drop: t.drop, Lambda0: t.lambda0, Rho: t.rho, Epsilon: t.epsilon, Iteration: i,
					Lambda: it.Lambda, Objective: it.TotalMbps, Distance: distance(it),
					IterationBound: t.bound(t.printedL, t.rho), ValidBound: t.bound(t.validL, t.rho),
				})
			}
		}
		return steps
	}
}

// planCurves asks for the runs of the λ and convergence figures, and of their tables of one drop.
func (l *lab) planCurves() func(*Results) {
	drops, paper, small := l.figureDrops(), l.cfg.Solver.Lambda0, l.ConvergenceSmallLambda0
	lambda, lambdaDrops := l.planLambda(drops[:1], selection.Frozen, selection.Quadratic), l.planLambda(drops, selection.Quadratic)
	fromSmall := l.planConvergence(drops, selection.Quadratic, small)
	frozen, quadratic := l.planConvergence(drops, selection.Frozen, paper), l.planConvergence(drops, selection.Quadratic, paper)
	ofFirstDrop := func(steps ...[]ConvergenceStep) []ConvergenceStep {
		return slices.DeleteFunc(slices.Concat(steps...), func(s ConvergenceStep) bool { return s.Drop != l.Drop })
	}
	return func(r *Results) {
		r.Lambda, r.LambdaDrops = lambda(), lambdaDrops()
		r.ConvergenceDrops = fromSmall()
		r.SmallStart, r.Convergence = ofFirstDrop(r.ConvergenceDrops), ofFirstDrop(frozen(), quadratic())
		if r.ConvergenceDrops = append(r.ConvergenceDrops, frozen()...); paper != small {
			r.ConvergenceDrops = append(r.ConvergenceDrops, quadratic()...)
		}
	}
}
