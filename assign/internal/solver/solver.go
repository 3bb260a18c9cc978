// Package solver finds the best assignment that it can, with a proved bound. It
// picks the algorithms by the problem's structure, and docs/solver.md describes them.
package solver

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/flow"
	"github.com/hetsim/hetsim/assign/internal/fluid"
	"github.com/hetsim/hetsim/assign/internal/improve"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// closedGap is the gap at which a search is over. It leaves room for rounding
// below the gap at which an answer is called optimal.
const closedGap = 5e-10

// Options says how long to search.
type Options struct {
	// Gap ends the search once it is proved.
	Gap float64
	// Effort scales the work limit; +Inf removes it.
	Effort float64
	// Workers is the most cores to use, at least 1.
	Workers int
	// Baselines may be nil.
	Baselines Baselines
}

// Baselines are the simpler methods, whose best answer a search may start again from.
type Baselines interface {
	// Prepare says that Best will probably be called.
	Prepare()
	// Best returns a feasible assignment, or nil. nearlyBest says that the search's
	// own answer is proved to within 1%, or to within the wanted gap.
	Best(nearlyBest bool) rat.Assignment
}

// A Stop says why a search ended.
type Stop int

// The reasons to stop.
const (
	// Proved means an optimum, or that there is no feasible assignment.
	Proved Stop = iota
	GapReached
	// Stalled means that more work was unlikely to pay.
	Stalled
	WorkLimit
	Interrupted
)

// A Result is the best assignment found, and what is proved about it.
type Result struct {
	// Assignment is nil if no feasible one was found.
	Assignment rat.Assignment
	// Bound is −Inf if there is none, and Explanation then says why.
	Bound       float64
	Explanation string
	// Prices holds each cell's μ under proportional fairness.
	Prices []float64
	// Steps names the algorithms that ran.
	Steps []string
	Stop  Stop
	// NearlyBest is as for Baselines.
	NearlyBest bool
}

// A run is one solve. Its values and bounds use the model's scaled weights.
type run struct {
	Options
	p      *rat.Problem
	m      *model.Model
	meter  *model.Meter
	domain *model.Domain
	search *improve.Search
	// alternation is set for proportional fairness on a model that is not pooled.
	alternation *improve.Alternation

	// best is the best feasible choice, or nil with a value of −Inf.
	best         model.Choice
	value, bound float64
	// relaxed is the optimum without some limits, where one is known.
	relaxed model.Choice
	// workLimit grows by wideGapWork while the gap is wide enough to matter.
	workLimit, wideGapWork float64
	// leafSize is the most choices that are enumerated instead of bounded.
	leafSize float64
	steps    []string
}

// Solve solves a valid problem. When the context ends it returns what it has.
func Solve(ctx context.Context, p *rat.Problem, options Options) Result {
	m := model.New(p, options.Workers)
	if m.Users() == 0 {
		return Result{Assignment: m.Assignment(nil), Steps: []string{"no user has a link"}}
	}
	r := newRun(ctx, p, m, options)
	r.solve(ctx)
	r.exhaust(ctx)
	return r.result()
}

func newRun(ctx context.Context, p *rat.Problem, m *model.Model, options Options) *run {
	workLimit := options.Effort * defaultWork(m)
	if options.Gap > 0 && options.Effort >= 1 {
		workLimit *= 4 // Whoever names a gap would rather wait than miss it.
	}
	// The evaluator must find the gap within the wanted one too.
	options.Gap = max(options.Gap-closedGap, closedGap)
	r := &run{
		Options: options, p: p, m: m, meter: model.NewMeter(ctx), domain: model.NewDomain(m),
		value: math.Inf(-1), bound: math.Inf(1), workLimit: workLimit, wideGapWork: 4e7 * options.Effort,
		leafSize: leafSize(m),
	}
	if !r.isFlow() || m.HasThroughputLimits() { // A flow brings its own bound.
		r.bound = m.TrivialBound()
	}
	return r
}

// defaultWork returns the work limit at an effort of 1, in steps of some 10 ns.
func defaultWork(m *model.Model) float64 {
	links := float64(len(m.Links))
	return 2e6 + min(2000*links, 4e7+250*links)
}

func (r *run) solve(ctx context.Context) {
	if !r.domain.Tighten() {
		r.bound = math.Inf(-1)
		return
	}
	if r.sortTwoMedia(); r.settled() {
		return
	}
	enumerable := r.domain.Size() <= r.leafSize
	// Proportional fairness goes on even so, as its prices come from the flow.
	if enumerable && r.m.Objective != rat.ProportionalFair {
		r.branchAndBound(nil)
		return
	}
	if r.Baselines != nil && !r.isFlow() {
		r.Baselines.Prepare()
	}
	if r.construct(); r.settled() {
		return
	}
	if r.best == nil && r.m.Objective == rat.MaxMin && !enumerable {
		if r.seekFeasible(ctx); r.settled() {
			return
		}
	}
	var nodes bounder
	switch {
	case enumerable:
	case r.m.Objective == rat.MaxMin:
		nodes = r.boundLevel()
	default:
		r.boundByFluid()
		nodes = r.boundByLagrangian()
	}
	if nodes != nil && !r.settled() && r.Baselines != nil {
		r.learnFrom(r.Baselines.Best(r.nearlyBest()))
	}
	if !r.settled() {
		r.branchAndBound(nodes)
	}
}

// seekFeasible asks whether C1 can be met under the sum, whose Lagrangian bound
// handles C1 better than the bound by levels does. Feasibility is the same for both.
func (r *run) seekFeasible(ctx context.Context) {
	sum := *r.p
	sum.Objective, sum.Weights = rat.Sum, nil
	found := Solve(ctx, &sum, Options{Gap: 1, Effort: min(r.Effort, 0.9), Workers: r.Workers})
	if r.learnFrom(found.Assignment); math.IsInf(found.Bound, -1) {
		r.name("priced bound")
		r.bound = found.Bound
	}
}

// learnFrom takes the better parts of another method's answer.
func (r *run) learnFrom(assignment rat.Assignment) {
	if assignment == nil {
		return
	}
	before := r.value
	if r.offer(r.m.Choice(assignment)); r.value > before && !r.enoughForItsSize() {
		r.search.Load(r.best)
		r.polish()
	}
}

// startSearch attaches the users greedily, and reports whether all found a seat.
func (r *run) startSearch() (seated bool) {
	r.search = improve.NewSearch(r.m, r.meter)
	r.search.Load(slices.Repeat(model.Choice{model.None}, r.m.Users()))
	return r.search.Complete()
}

// construct finds a first assignment, or that the seats are too few for any.
func (r *run) construct() {
	outcome := flow.Solved
	switch {
	case r.m.Objective == rat.ProportionalFair && !r.m.Pooled, r.powerInLargeCells():
		outcome = r.startAlternation()
	case !r.startSearch():
		outcome = r.search.Reseat()
	}
	if outcome == flow.Overfull {
		r.bound = math.Inf(-1)
		return
	}
	if r.alternation == nil && outcome == flow.Solved {
		if suited := r.descendSoftMin(); !suited || !r.largeCells() {
			r.polish()
		}
	}
	if r.relaxed != nil && !r.settled() {
		r.completeAndPolish(r.relaxed)
	}
}

// polish runs the local search from the search's choice, and offers the result.
func (r *run) polish() {
	const rounds = 8
	r.name("moves and swaps")
	r.search.Descend(rounds, defaultWork(r.m)/2)
	r.offer(r.search.Choice())
}

// offer keeps a choice if it beats the best so far, or else the regions in which it does.
func (r *run) offer(choice model.Choice) {
	if r.best != nil && !r.m.Pooled {
		r.keep(improve.Merge(r.m, r.best, choice))
		if !r.m.HasThroughputLimits() && !r.m.HasRATSeatLimits() && r.m.Seated(r.m.CellUsers(choice)) {
			return
		}
	}
	r.keep(choice)
}

func (r *run) keep(choice model.Choice) {
	// Under max-min an equal value may still be better away from the worst cell.
	if value := r.m.Score(choice); value > r.value || (value == r.value && r.best != nil) {
		r.best, r.value = append(r.best[:0], choice...), value
	}
	r.meter.Spend(2 * len(choice))
}

// name records that an algorithm ran, in the words that the result's detail shows.
func (r *run) name(step string) {
	if !slices.Contains(r.steps, step) {
		r.steps = append(r.steps, step)
	}
}

// within reports whether a bound proves a gap, or that nothing is feasible.
func (r *run) within(bound, gap float64) bool {
	return math.IsInf(bound, -1) || (r.best != nil && bound-r.value <= r.m.Margin(r.value, gap))
}

func (r *run) nearlyBest() bool { return r.within(r.bound, max(r.Gap, 0.01)) }

// settled reports whether the search must end: the wanted gap is proved, or it is
// interrupted and has something to return.
func (r *run) settled() bool {
	return r.within(r.bound, r.Gap) || (r.best != nil || r.search != nil) && r.meter.Interrupted()
}

// spent reports whether the search has used a share of its work limit.
func (r *run) spent(share float64) bool { return float64(r.meter.Spent()) >= share*r.limit() }

// cappedWork is the default work times the effort, which counts up to 10.
func (r *run) cappedWork() float64 { return min(r.Effort, 10) * defaultWork(r.m) }

// limit returns the work limit at the present gap.
func (r *run) limit() float64 {
	const wideGap = 0.005
	if r.within(r.bound, wideGap) {
		return r.workLimit
	}
	return r.workLimit + r.wideGapWork
}

func (r *run) result() Result {
	if r.best != nil && r.m.Objective == rat.ProportionalFair && !r.within(r.bound, 0.01) {
		r.bound = min(r.bound, fluid.Bound(r.m, r.meter, r.best, 1))
	}
	result := Result{Bound: r.m.ProblemValue(max(r.bound, r.value)), Steps: r.steps, Stop: Stalled, NearlyBest: r.nearlyBest()}
	switch {
	case r.within(r.bound, 2*closedGap):
		result.Stop = Proved
	case r.within(r.bound, r.Gap):
		result.Stop = GapReached
	case r.meter.Interrupted():
		result.Stop = Interrupted
	case r.spent(0.9):
		result.Stop = WorkLimit
	}
	if r.best != nil {
		result.Assignment, result.Prices = r.m.Assignment(r.best), r.prices()
	} else if result.Stop == Proved {
		result.Explanation = r.explain()
	}
	return result
}
