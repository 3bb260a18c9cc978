package planreport

import (
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
)

// measure names what a gain is a gain in.
func measure(r *plan.Result) string {
	p := r.Network.Problem
	name := map[rat.Objective]string{
		rat.ProportionalFair: "geometric mean throughput", rat.Sum: "total throughput", rat.MaxMin: "least throughput",
	}[p.Objective]
	if slices.ContainsFunc(p.Weights, func(weight float64) bool { return weight != p.Weights[0] }) {
		return "weighted " + name
	}
	return name
}

func todayName(r *plan.Result) string {
	if mixesRATs(r) {
		return "today's rule, WiFi first"
	}
	return "today's rule, the strongest cell"
}

func sayPotential(r *plan.Result) (p paragraph) {
	if r.Coverage.Covered == 0 {
		return nil
	}
	today, best := r.Rule(plan.Today), r.Rule(plan.Optimum)
	if today.Gap <= assign.OptimalGap {
		p.add("No assignment beats %s. That is proved, in %s.", todayName(r), measure(r))
		return p
	}
	if numeric.Finite(best.Gain) {
		p.add("The best assignment gives %s in %s over %s.", words.Gain(best.Gain), measure(r), todayName(r))
	}
	if rival := betterSimpleRule(r); rival != nil {
		p.add("Taking the %s gives %s already, and the best is %s over that.",
			strings.ToLower(ruleLabel(r, rival)), words.Gain(rival.Gain), words.Gain(gainOver(best, rival)))
	}
	if !today.Evaluation.Feasible() {
		p.add("Today's rule breaks a limit that the best assignment keeps: %s.", today.Evaluation.Violations[0].Message)
	}
	switch {
	case best.Gap <= assign.OptimalGap:
		p.add("It is proved optimal.")
	case numeric.Finite(best.Gap):
		p.add("It is proved to be within %s of the optimum.", words.Gap(best.Gap))
	default:
		p.add("No bound was proved.")
	}
	return p
}

// betterSimpleRule returns the best rule that needs no planning, if it beats today's.
func betterSimpleRule(r *plan.Result) (best *plan.Rule) {
	const leastGain = 0.005
	for _, role := range []plan.Role{plan.Strongest, plan.Fastest} {
		if rule := r.Rule(role); rule != nil && rule.Evaluation.Feasible() && rule.Gain > leastGain && (best == nil || rule.Gain > best.Gain) {
			best = rule
		}
	}
	return best
}
