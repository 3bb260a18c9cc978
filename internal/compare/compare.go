// Package compare runs several methods on one problem, and holds them all to one bound.
package compare

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/rat"
)

// scoredMethod stands for the assignment that --score judges.
const scoredMethod = "score"

// comparedLinks is the most links at which --compare adds the paper's algorithms unasked.
const comparedLinks = 1000

// A Request says what to run.
type Request struct {
	Settings assign.Settings
	// Rules adds the rules that networks use today.
	Rules bool
	// Own, unless nil, is a user's assignment, which becomes the answer.
	Own rat.Assignment
}

// An Outcome has the fields of report.Solution, which explains them.
type Outcome struct {
	Problem     *rat.Problem
	Result      assign.Result
	Best        *assign.Result
	Comparison  []assign.Result
	Elapsed     map[string]time.Duration
	Interrupted bool
}

// NeedsSignals reports whether a method goes by signal strength.
func NeedsSignals(method string) bool { return method == "max-signal" || method == "range-expansion" }

// methods lists what runs: the bound's source first, so that Ctrl-C finds one.
func (r Request) methods(p *rat.Problem) []string {
	chosen := r.Settings.Method
	if !r.Rules && r.Own == nil {
		return []string{chosen}
	}
	methods := []string{"auto"}
	if chosen == "exact" || chosen == "exhaustive" {
		methods[0] = chosen
	}
	if !r.Rules {
		return methods
	}
	rules := []string{chosen, "local", "dual-price", "dual-coordinate", "best-response", "range-expansion", "max-signal", "wifi-first", "max-rate", "random"}
	if p.Objective == rat.Sum && p.Pool == rat.PoolRAT && len(p.LinkCell) <= comparedLinks {
		rules = slices.Insert(rules, 1, "alg1", "alg2")
	}
	for _, rule := range rules {
		if !slices.Contains(methods, rule) && (p.SignalDBm != nil || !NeedsSignals(rule)) {
			methods = append(methods, rule)
		}
	}
	return methods
}

// Solve runs the methods, and holds each of them, and a user's own assignment,
// to the tightest bound that any proved.
func (r Request) Solve(ctx context.Context, p *rat.Problem) (Outcome, error) {
	o := Outcome{Problem: p, Elapsed: map[string]time.Duration{}}
	bound := math.Inf(1)
	for i, method := range r.methods(p) {
		if i > 0 && (ctx.Err() != nil || o.Result.Status == assign.Infeasible) {
			break
		}
		settings, start := r.Settings, time.Now()
		settings.Method = method
		result, err := assign.Solve(ctx, p, settings)
		if err != nil && i > 0 && ctx.Err() != nil {
			break
		}
		if err != nil {
			return o, err
		}
		if o.Elapsed[result.Method] = time.Since(start); i == 0 || method == r.Settings.Method {
			o.Result = result
		}
		bound = min(bound, result.Bound)
		o.Comparison = append(o.Comparison, result)
	}
	holdTo(&o.Result, bound, p)
	if r.Own != nil {
		start := time.Now()
		o.Best, o.Result = new(o.Result), score(p, r.Own)
		o.Elapsed[scoredMethod] = time.Since(start)
		holdTo(&o.Result, bound, p)
		o.Comparison = append(o.Comparison, o.Result)
	}
	for i := range o.Comparison {
		holdTo(&o.Comparison[i], bound, p)
	}
	if !r.Rules {
		o.Comparison = nil
	}
	o.Interrupted = ctx.Err() != nil
	return o, nil
}

func score(p *rat.Problem, own rat.Assignment) assign.Result {
	result := assign.Result{
		Status: assign.Feasible, Method: scoredMethod, Assignment: own, Evaluation: rat.Evaluate(p, own),
		Bound: math.Inf(1), Gap: math.Inf(1),
	}
	if !result.Evaluation.Feasible() {
		result.Status = assign.Infeasible
	}
	return result
}

// holdTo gives a result another method's bound. One that is not feasible gets no
// gap: leaving users out must never look like a gain.
func holdTo(r *assign.Result, bound float64, p *rat.Problem) {
	if r.Bound = bound; r.Status != assign.Feasible || !numeric.Finite(bound) {
		return
	}
	if r.Gap = p.Gap(r.Evaluation.Objective, bound); r.Gap <= assign.OptimalGap {
		r.Status = assign.Optimal
	}
}
