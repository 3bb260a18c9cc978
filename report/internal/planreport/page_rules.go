package planreport

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/page"
)

// gainMeasure names what a gain is a gain in.
func gainMeasure(r *plan.Result) string {
	return map[rat.Objective]string{
		rat.ProportionalFair: "geometric mean throughput", rat.Sum: "total throughput", rat.MaxMin: "the least throughput",
		rat.AlphaFair: powerMeanName(r.Network.Problem),
	}[r.Network.Problem.Effective()]
}

func rulesSection(r *plan.Result) page.Section {
	s := page.Section{
		Name: "Potential", Title: "Today’s rule beside the best possible",
		Lead: "The same users and links, attached in different ways. Every user is active at once, and takes all that it can get.",
	}
	if hasDelivered(r) {
		s.Lead += " The figures are the delivered ones: an empty cell is silent, and access points share the air by carrier sense."
	}
	if r.Illustrative {
		s.Lead = "Illustrative: every surveyed place counts as an active user, so compare the rows and do not quote the throughputs."
	}
	second := spreadFigure(r)
	if r.Source.Survey {
		second = coverageFigure(r)
	}
	s.Blocks = []page.Block{{Table: rulesTable(r), Charts: []page.Chart{{Figure: throughputFigure(r)}, {Figure: second}}}}
	return s
}

func rulesTable(r *plan.Result) *page.Table {
	nan := math.NaN()
	rules := slices.Clone(r.Rules)
	if numeric.Finite(r.Bound) {
		unknown := rat.Statistics{ServedGeoMeanMbps: nan, MedianMbps: nan, P5Mbps: nan, TotalMbps: nan, OutageShare: nan}
		rules = append(rules, plan.Rule{Gain: r.BoundGain, Gap: nan, Statistics: unknown})
		if hasDelivered(r) {
			rules[len(rules)-1].Delivered = &plan.Delivered{Gain: nan, Statistics: unknown, BusyHour: unknown}
		}
	}
	mbps := func(name, help string, of func(*rat.Statistics) float64) page.Field[plan.Rule] {
		return page.NewField(page.Numbers, name, "Mbit/s", help, func(rule plan.Rule) string { return words.Number(of(&shown(&rule).Statistics)) })
	}
	fields := []page.Field[plan.Rule]{
		page.NewField(page.Words, "Rule", "", "", func(rule plan.Rule) string { return ruleLabel(r, &rule) }),
		page.NewField(page.Bars, "Gain", "", "in "+gainMeasure(r)+" over today’s rule, on this drop.", func(rule plan.Rule) string { return words.Gain(shown(&rule).Gain) }),
		mbps("Geometric mean", "of the served users; the other figures count an outage as 0.", func(s *rat.Statistics) float64 { return s.ServedGeoMeanMbps }),
		mbps("5th percentile", "", func(s *rat.Statistics) float64 { return s.P5Mbps }),
		mbps("Median", "", func(s *rat.Statistics) float64 { return s.MedianMbps }),
		mbps("Total", "", func(s *rat.Statistics) float64 { return s.TotalMbps }),
		page.NewField(page.Numbers, "In outage", "", "", func(rule plan.Rule) string { return words.Share(rule.Statistics.OutageShare) }),
		page.NewField(page.Badges, "Limits", "", "", func(rule plan.Rule) string {
			if broken := len(rule.Evaluation.Violations); broken > 0 {
				return words.Count(broken) + " broken"
			}
			return ""
		}),
	}
	if today := r.Rule(plan.Today).Delivered; today != nil {
		fields = slices.Insert(fields, 2, page.NewField(page.Numbers, "At stated load", "gain", "the gain with every cell interfering as configured, which the proof covers.",
			func(rule plan.Rule) string { return words.Gain(rule.Gain) }))
		if today.BusyHourMbps != nil {
			fields = slices.Insert(fields, len(fields)-2, page.NewField(page.Numbers, "Busy hour", "median Mbit/s", "what a user sees while the others are active for their share of the time.",
				func(rule plan.Rule) string { return words.Number(rule.Delivered.BusyHour.MedianMbps) }))
		}
	}
	t := page.NewTable("Rules side by side", rules, fields...)
	for i, rule := range rules {
		gain := shown(&rule).Gain
		if t.Rows[i].Bar = [2]float64{0, gain}; gain < 0 || !rule.Evaluation.Feasible() {
			t.Rows[i].Tone = page.Bad
		}
	}
	if numeric.Finite(r.Bound) {
		t.Note = "No assignment can pass the bound at the stated load."
	}
	if r.Rule(plan.WithOffsets) != nil {
		t.Note += " These figures are of this drop. The " + settingsName(r) + " were judged on " + HeldOutName(r, r.Offsets.JudgedOn) + ": unfold “" + settingsTopic(r) + "” above."
	}
	return t
}
