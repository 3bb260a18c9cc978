// Package selection states RAT selection as problems for the optimizer, and runs
// the paper's Algorithms 1 and 2 on them with none of that package's extras.
// docs/method.md has the formulations, and where they depart from the paper.
//
// Package assign runs the same methods by name, and scores their answers. Use this
// package to study them: it returns every iteration of every start.
package selection

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/rat"
)

// A Method is an algorithm on one formulation.
type Method string

// The methods.
const (
	// Frozen is Algorithm 1 with u and v frozen in the x-step, as in the paper.
	Frozen Method = "alg1"
	// Quadratic is Algorithm 1 on the quadratic transform of each ratio.
	Quadratic Method = "alg1-quadratic"
	// Difference is Algorithm 2 on a difference of convex functions.
	Difference Method = "alg2"
	// These take the best of that method's runs from the even start, and from one
	// start for each RAT that has nearly all users on it.
	FrozenStarts     Method = "alg1-starts"
	QuadraticStarts  Method = "alg1-quadratic-starts"
	DifferenceStarts Method = "alg2-starts"
)

// Methods returns every method.
func Methods() []Method {
	return []Method{Frozen, Quadratic, Difference, FrozenStarts, QuadraticStarts, DifferenceStarts}
}

// Base returns the single-start method that m runs from each of its starts.
func (m Method) Base() Method { return Method(strings.TrimSuffix(string(m), "-starts")) }

// Settings are the paper's λ₀, ρ and ε; 0 means 1, 2 and 10⁻⁶.
type Settings struct {
	Lambda0, Rho, Epsilon float64
	// MaxIterations limits each pass of Algorithm 1; 0 means the optimizer's limit.
	MaxIterations int
	// RandomAStep breaks the method on purpose, as an experiment's control: the binary
	// point a is drawn at random instead of being rounded from x.
	RandomAStep bool
}

// A Run is the course of the algorithm from one starting point to an assignment.
type Run struct {
	// From names the start, and Start is its point, with only TotalMbps and Distance.
	From       string
	Start      Iteration
	Iterations []Iteration
	Status     optimizer.Status
	// Assignment is the last a. It breaks a limit if the a-step found no feasible point.
	Assignment rat.Assignment
}

// A Result is a method's best run.
type Result struct {
	Run
	// Form says in words which formulation ran.
	Form string
	// Runs holds the run from each start, in order, as far as the time allowed.
	Runs []Run
}

// An Iteration is the optimizer's, with Σ α·w at its x, which may be fractional.
type Iteration struct {
	optimizer.Iteration
	TotalMbps float64
	// Strayed says that the binary point a differs from that of the run's first iteration.
	Strayed bool
}

// Solve runs a method. When the context ends, the run in progress gives the
// rounding of the point that it has reached.
func Solve(ctx context.Context, p *rat.Problem, method Method, settings Settings) (Result, error) {
	return SolveFrom(ctx, p, nil, method, settings)
}

// SolveFrom is Solve with a first point near an earlier assignment, unless that is nil.
// The point replaces the even start, or is one more for a method with several. A user
// that has no link to its earlier cell is spread evenly.
func SolveFrom(ctx context.Context, p *rat.Problem, earlier rat.Assignment, method Method, settings Settings) (Result, error) {
	if !slices.Contains(Methods(), method) {
		return Result{}, fault.Inputf("the paper has no method %q: use one of %v", method, Methods())
	}
	if err := p.Validate(); err != nil {
		return Result{}, fault.Input(err)
	}
	if p.Effective() == rat.AlphaFair {
		return Result{}, fault.Inputf("%s has a form for the objectives sum, pf and maxmin, and none for alpha at A = %g: use auto, exact or local", method, p.Alpha)
	}
	if earlier != nil && len(earlier) != p.NumUsers() {
		return Result{}, fault.Inputf("the earlier assignment must have an entry for each of the %d users, not %d", p.NumUsers(), len(earlier))
	}
	n := newNetwork(p)
	starts := n.starts(method, earlier)
	f := newFormulation(n, starts[0].x)
	result := Result{Form: f.addObjective(method.Base())}
	for _, start := range starts[1:] {
		// The other variables of a first point follow from its x as the formulation is built.
		other := newFormulation(n, start.x)
		other.addObjective(method.Base())
		f.problem.MoreStarts = append(f.problem.MoreStarts, other.problem.Start)
	}
	r := &recorder{network: n, starts: starts, rounder: newRounder(n)}
	f.problem.Round = r.aStep
	if settings.RandomAStep {
		r.chance = random.Stream(0, 0, "random a-step")
	}
	status, last := optimizer.Converged, starts[0].x
	if len(f.links) > 0 {
		solved, err := optimizer.Solve(ctx, f.problem, optimizer.Settings{
			Lambda: cmp.Or(settings.Lambda0, 1), Rho: cmp.Or(settings.Rho, 2), Epsilon: cmp.Or(settings.Epsilon, 1e-6),
			MaxIterations: settings.MaxIterations, Without: optimizer.AllExtras, OnIteration: r.iterate, OnRunEnd: r.end,
		})
		if err != nil {
			return Result{}, err
		}
		if status = solved.Status; solved.Last != nil {
			last = solved.Last
		}
	}
	if len(r.runs) == 0 || len(r.iterations) > 0 {
		r.end(status, last)
	}
	result.Run, result.Runs = bestRun(p, r.runs), r.runs
	return result, nil
}

// addObjective picks the formulation, and returns its description.
func (f *formulation) addObjective(method Method) string {
	switch {
	case f.Objective == rat.MaxMin:
		f.addMaxMin()
		return "Algorithm 1 on the linear form of maxmin, which has no ratio to transform and nothing to linearise"
	case f.Effective() == rat.ProportionalFair && method == Difference:
		f.addFair(true)
		return "Algorithm 2 on pf as a difference of convex functions"
	case f.Effective() == rat.ProportionalFair:
		f.addFair(false)
		return "Algorithm 1 on the one biconcave form of pf"
	case method == Difference:
		f.addDifferenceSum()
		return "Algorithm 2 on Lemma 4's difference of convex functions"
	case method == Quadratic:
		f.addQuadraticSum()
		return "Algorithm 1 on the quadratic transform"
	}
	f.addFrozenSum()
	if len(f.media) > rat.NumRATs || !f.RATMaxUsers[rat.WiFi].IsSet() || !f.RATMaxUsers[rat.OFDMA].IsSet() {
		return "Algorithm 1 with u and v frozen, which crowds users onto few cells (alg1-quadratic does not)"
	}
	return "Algorithm 1 with u and v frozen"
}
