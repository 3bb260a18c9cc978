package planreport

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

func hasDelivered(r *plan.Result) bool { return r.Rule(plan.Today).Delivered != nil }

// shown returns the figures that a report leads with: the delivered ones, where there are any.
func shown(rule *plan.Rule) *plan.Delivered {
	return cmp.Or(rule.Delivered, &plan.Delivered{Mbps: rule.Evaluation.Mbps, Statistics: rule.Statistics, Gain: rule.Gain, CellMbps: rule.Evaluation.CellMbps})
}

// answerRule returns the rule whose assignment the answer is, or nil.
func answerRule(r *plan.Result) *plan.Rule {
	if i := slices.IndexFunc(r.Rules, func(rule plan.Rule) bool { return slices.Equal(rule.Assignment, r.Answer.Assignment) }); i >= 0 {
		return &r.Rules[i]
	}
	return nil
}

// starved lists the access points that today's rule starves, the worst first.
func starved(r *plan.Result) []int {
	today := shown(r.Rule(plan.Today))
	return slices.SortedStableFunc(slices.Values(today.Starved), func(a, b int) int { return cmp.Compare(today.Airtime[a], today.Airtime[b]) })
}

func sayDelivered(r *plan.Result) (p paragraph) {
	today := r.Rule(plan.Today).Delivered
	if today == nil || r.Coverage.Covered == 0 {
		return nil
	}
	all := today.Statistics
	if busy := today.BusyHour; today.BusyHourMbps != nil {
		p.add("In the busy hour the median user sees %s Mbit/s, and the 5th percentile %s.", words.Number(busy.MedianMbps), words.Number(busy.P5Mbps))
		p.add("With all active at once, today's rule delivers a median of %s Mbit/s, and %s in all.", words.Number(all.MedianMbps), words.Number(all.TotalMbps))
	} else {
		p.add("Today's rule delivers a median of %s Mbit/s, with all %s active at once.", words.Number(all.MedianMbps), words.Plural(2, userNoun(r)))
		p.add("The 5th percentile is %s, and the total %s.", words.Number(all.P5Mbps), words.Number(all.TotalMbps))
	}
	if text := starvation(r); text != "" {
		p.add("Warning: %s", text)
	}
	return p
}

func starvation(r *plan.Result) string {
	cells := starved(r)
	if cells == nil {
		return ""
	}
	names := converted(cells, func(k int) string { return r.Network.Cells[k].Name })
	verb, remedy := "is", "Give it another channel."
	if len(cells) > 1 {
		verb, remedy = "are", "Give them other channels."
	}
	return fmt.Sprintf("%s %s starved, by neighbours that do not hear each other and leave as little as %s of the air. %s",
		words.Sentence(names, namedCells), verb, words.Percent(shown(r.Rule(plan.Today)).Airtime[cells[0]]), remedy)
}
