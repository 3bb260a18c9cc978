package planreport

import (
	"cmp"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

func sayCertainty(r *plan.Result) (p paragraph) {
	if ranges := r.Ranges; ranges != nil && r.Coverage.Covered > 0 && (ranges.Drops > 1 || len(ranges.Inputs) > 0) {
		if text := steadiness(r); text != "" {
			p.add("%s", text)
		}
		if ranges.Drops > 1 {
			p.add("Over %s drops, %s.", words.Count(ranges.Drops), sayRange(r, ranges.OverDrops))
		}
		if len(ranges.Inputs) > 0 {
			// What a network has room for does not rest on the load.
			most := ranges.Inputs[max(slices.IndexFunc(ranges.Inputs, func(input plan.Input) bool { return !hasRoom(r) || !isOfLoad(input) }), 0)]
			p.add("Over %s, %s.", words.Counted(len(ranges.Inputs), "assumed input"), sayRange(r, ranges.OverInputs))
			text := strings.TrimSuffix(inputText(r, most), ".")
			p.add("The assumption that matters most is that %s (%s).", strings.ToLower(text[:1])+text[1:], most.Key)
		}
	}
	p.add("The proof covers only the assignment, at the modelled rates.")
	return p
}

func isOfLoad(input plan.Input) bool { return input.Key == "users" || input.Key == "demand.mbps" }

// steadiness says whether other drops or inputs change the verdict on capacity.
func steadiness(r *plan.Result) string {
	ranges := r.Ranges
	if !numeric.Finite(ranges.Planned.Headroom) || !hasVerdict(r) {
		return ""
	}
	switch {
	case changesVerdict(r, ranges.OverDrops):
		return "The verdict on capacity changes from drop to drop."
	case changesVerdict(r, ranges.OverInputs):
		return "The verdict on capacity depends on what was assumed."
	}
	return "The verdict on capacity holds in every case tried."
}

func changesVerdict(r *plan.Result, over plan.FigureRange) bool {
	crosses := func(need float64) bool { return over.Low.Headroom < need && over.High.Headroom >= need }
	return crosses(1) || crosses(1+r.Capacity.YearlyGrowth)
}

// capacitySpan is empty where there is no capacity, or no end to it.
func capacitySpan(r *plan.Result, over plan.FigureRange) string {
	switch {
	case !numeric.Finite(over.High.Headroom) || over.High.Headroom == 0:
		return ""
	case hasRoom(r):
		return "capacity is " + words.Span(over.Low.CarriedMbps, over.High.CarriedMbps, words.About) + " Mbit/s"
	}
	return "capacity is " + words.Span(over.Low.Headroom, over.High.Headroom, words.Multiple) + " times " + loadName(r)
}

func sayRange(r *plan.Result, over plan.FigureRange) string {
	text := cmp.Or(capacitySpan(r, over), "today's geometric mean is "+words.Span(over.Low.TodayMbps, over.High.TodayMbps, words.Number)+" Mbit/s")
	if numeric.Finite(over.Low.OptimumGain) {
		text += " and the proved potential " + words.Span(over.Low.OptimumGain, over.High.OptimumGain, words.Gain)
	}
	return text
}
