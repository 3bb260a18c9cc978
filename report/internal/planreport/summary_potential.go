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
		rat.AlphaFair: powerMeanName(p),
	}[p.Effective()]
	if slices.ContainsFunc(p.Weights, func(weight float64) bool { return weight != p.Weights[0] }) {
		return "weighted " + name
	}
	return name
}

func todayName(r *plan.Result) string { return "today's rule, " + todayWay(r, "the strongest cell") }

func sayPotential(r *plan.Result) (p paragraph) {
	if r.Coverage.Covered == 0 {
		return nil
	}
	today, optimum, best := r.Rule(plan.Today), r.Rule(plan.Optimum), r.Rule(r.Recommended)
	gain := shown(best).Gain
	switch {
	case today.Gap <= assign.OptimalGap && gain <= assign.OptimalGap:
		p.add("No assignment beats %s. That is proved at the stated load, in %s.", todayName(r), measure(r))
		return append(p, sayScored(r)...)
	case !hasDelivered(r) && numeric.Finite(gain):
		p.add("The best assignment gives %s in %s over %s.", words.Gain(gain), measure(r), todayName(r))
	case !hasDelivered(r):
	case best == today || gain <= 0 && today.Evaluation.Feasible():
		p.add("Keep %s. No assignment was found that delivers more.", todayName(r))
	default:
		p.add("The best assignment found delivers %s in %s over %s.", words.Gain(gain), measure(r), todayName(r))
	}
	if rival := betterSimpleRule(r); rival != nil && rival != best {
		p.add("Taking the %s gives %s already, and the best is %s over that.",
			strings.ToLower(ruleLabel(r, rival)), words.Gain(shown(rival).Gain), words.Gain(gainOver(best, rival)))
	}
	if !today.Evaluation.Feasible() {
		p.add("Today's rule breaks a limit that the best assignment keeps: %s.", today.Evaluation.Violations[0].Message)
	}
	sayProof(r, &p, optimum)
	if delivered := optimum.Delivered; delivered != nil && best != optimum {
		p.add("That assignment delivers %s, so it is not the one to take.", words.Gain(delivered.Gain))
	}
	return append(p, sayScored(r)...)
}

func sayProof(r *plan.Result, p *paragraph, optimum *plan.Rule) {
	proof := "no bound was proved"
	if optimum.Gap <= assign.OptimalGap {
		proof = "it is proved optimal"
	} else if numeric.Finite(optimum.Gap) {
		proof = "it is proved to be within " + words.Gap(optimum.Gap) + " of the optimum"
	}
	if hasDelivered(r) && numeric.Finite(optimum.Gain) {
		p.add("The proof is at the stated load, where every cell interferes: the best there gives %s, and %s.", words.Gain(optimum.Gain), proof)
	} else {
		p.add("At the stated load, %s.", proof)
	}
}

func sayScored(r *plan.Result) (p paragraph) {
	if rule := r.Rule(plan.Asked); rule != nil && rule.Method == plan.ScoreMethod && numeric.Finite(shown(rule).Gain) {
		p.add("Your assignment gives %s over today's rule.", words.Gain(shown(rule).Gain))
	}
	return p
}

// betterSimpleRule returns the best rule that needs no planning, if it beats today's.
func betterSimpleRule(r *plan.Result) (best *plan.Rule) {
	const leastGain = 0.005
	for _, role := range []plan.Role{plan.Strongest, plan.Fastest} {
		if rule := r.Rule(role); rule != nil && rule.Evaluation.Feasible() && shown(rule).Gain > leastGain && (best == nil || shown(rule).Gain > shown(best).Gain) {
			best = rule
		}
	}
	return best
}

func powerMeanName(p *rat.Problem) string {
	return "power mean throughput at A = " + words.Plain(p.Alpha, 6)
}
