package main

import (
	"context"
	"math"
	"slices"
	"time"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/report/answer"
	"github.com/hetsim/hetsim/rat"
)

// scoredMethod stands for the assignment that --score judges.
const scoredMethod = "score"

// comparedLinks is the most links at which --compare adds the paper's algorithms unasked.
const comparedLinks = 1000

func needsSignals(method string) bool { return method == "max-signal" || method == "range-expansion" }

// methods lists what runs: the bound's source first, so that Ctrl-C finds one.
func (c *solveCommand) methods(p *rat.Problem) []string {
	chosen := c.settings.Method
	if !c.compare && c.score == "" {
		return []string{chosen}
	}
	methods := []string{"auto"}
	if chosen == "exact" || chosen == "exhaustive" {
		methods[0] = chosen
	}
	if !c.compare {
		return methods
	}
	rules := []string{chosen, "local", "dual-price", "dual-coordinate", "best-response", "range-expansion", "max-signal", "wifi-first", "max-rate", "random"}
	if p.Objective == rat.Sum && p.Pool == rat.PoolRAT && len(p.LinkCell) <= comparedLinks {
		rules = slices.Insert(rules, 1, "alg1", "alg2")
	}
	for _, rule := range rules {
		if !slices.Contains(methods, rule) && (p.SignalDBm != nil || !needsSignals(rule)) {
			methods = append(methods, rule)
		}
	}
	return methods
}

// solve runs the methods, and holds each of them, and a user's own assignment,
// to the tightest bound that any proved.
func (c *solveCommand) solve(ctx context.Context, p *rat.Problem, own rat.Assignment) (solveAnswer, error) {
	var found solveAnswer
	bound := math.Inf(1)
	for i, method := range c.methods(p) {
		if i > 0 && (ctx.Err() != nil || found.Status == assign.Infeasible) {
			break
		}
		a, err := c.runMethod(ctx, p, method)
		if err != nil && i > 0 && ctx.Err() != nil {
			break
		}
		if err != nil {
			return found, err
		}
		if i == 0 || method == c.settings.Method {
			found.Answer = a
		}
		bound = min(bound, a.Result.Bound)
		found.Comparison = append(found.Comparison, a.Verdict)
	}
	found.HoldTo(bound, p)
	if own != nil {
		found.Best, found.Answer = new(found.Verdict), score(p, own)
		found.HoldTo(bound, p)
		found.Comparison = append(found.Comparison, found.Verdict)
	}
	for i := range found.Comparison {
		found.Comparison[i].HoldTo(bound, p)
	}
	if !c.compare {
		found.Comparison = nil
	}
	return found, nil
}

func score(p *rat.Problem, own rat.Assignment) answer.Answer {
	start := time.Now()
	result := assign.Result{
		Status: assign.Feasible, Method: scoredMethod, Assignment: own, Evaluation: rat.Evaluate(p, own),
		Bound: math.Inf(1), Gap: math.Inf(1),
	}
	if !result.Evaluation.Feasible() {
		result.Status = assign.Infeasible
	}
	return answer.New(p, result, time.Since(start))
}
