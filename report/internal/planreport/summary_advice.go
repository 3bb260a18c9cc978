package planreport

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
)

const (
	// smallGain is one that seldom pays for changing a network.
	smallGain = 0.02
	// markedLoss is a share of the headroom that is more than one drop's luck.
	markedLoss = 0.05
)

func withInterval(gain plan.Estimate) string {
	if gain.Low < gain.High {
		return words.Gain(gain.Value) + " (95% interval " + words.Span(gain.Low, gain.High, words.Gain) + ")"
	}
	return words.Gain(gain.Value)
}

func sayOffsets(r *plan.Result) (p paragraph) {
	o := r.Offsets
	switch {
	case o == nil:
		return nil
	case o.Harmful:
		p.add("Change nothing. On %s, the best offsets found broke a limit that today's rule keeps.", heldOutName(o.JudgedOn))
	case !numeric.Finite(o.Gain.Low):
		p.add("Change nothing. Today's rule turns users away, so a gain over it cannot be judged.")
	case !o.Recommended:
		p.add("Change nothing. On %s, the best offsets found give %s over today's rule.", heldOutName(o.JudgedOn), withInterval(o.Gain))
	default:
		p.add("%s", offsetsAdvice(r))
		changed := len(slices.DeleteFunc(slices.Clone(o.DB), func(offsetDB float64) bool { return offsetDB == 0 }))
		p.add("On %s, offsets on %s give %s over today's rule.", heldOutName(o.JudgedOn), words.Counted(changed, "cell"), withInterval(o.Gain))
		if numeric.Finite(o.Recovered) {
			p.add("That is %s of the way from the strongest cell to the optimum.", words.Percent(o.Recovered))
		}
		sayOutlook(r, &p, o.Outlook)
	}
	return p
}

func offsetsAdvice(r *plan.Result) string {
	switch o := r.Offsets; {
	case o.Gain.Value < smallGain:
		return "Offsets gain little."
	case o.Outlook != nil && !r.Illustrative && o.Outlook.Headroom < (1-markedLoss)*r.Capacity.Headroom:
		return "Offsets gain throughput, but cost capacity."
	}
	return "Apply offsets.csv."
}

// sayOutlook says what a change does to the capacity.
func sayOutlook(r *plan.Result, p *paragraph, after *plan.Outlook) {
	if after == nil || r.Illustrative {
		return
	}
	c := r.Capacity
	before, then := words.Multiple(c.Headroom), words.Multiple(after.Headroom)
	if before == then || !numeric.Finite(c.Headroom+after.Headroom) {
		return
	}
	judged := "too little"
	if after.NextYear >= c.TargetShare {
		judged = "enough for next year"
	} else if after.Satisfied >= c.TargetShare {
		judged = "too little for next year"
	}
	p.add("Capacity goes from %s to %s times %s: %s.", before, then, loadName(r), judged)
}

func saySites(r *plan.Result) (p paragraph) {
	s := r.Sites
	if s == nil {
		return nil
	}
	names, hasTarget := s.Names(s.Chosen), !math.IsNaN(s.TargetMbps)
	missed := hasTarget && !s.TargetMet
	if missed {
		p.add("No set was found that gives %s of users %s.", statedShare(s.TargetShare), statedMbps(s.TargetMbps))
	}
	switch sites, cost := words.Sentence(names, 2*namedCells), words.Money(s.Chosen.Cost); {
	case s.TargetMet && len(names) == 0:
		p.add("Build nothing. %s of users get %s already.", words.Share(s.Chosen.AtTargetShare), statedMbps(s.TargetMbps))
		return p
	case missed && len(names) == 0:
		p.add("None came closer than today's %s.", words.Share(s.Before.AtTargetShare))
	case len(names) == 0:
		p.add("Build nothing. No affordable set was found that helps.")
		if tier := wifiTierNotTried(r); tier != "" {
			p.add("Today's rule keeps users on WiFi where they hear it, so try access points: --set candidates.tier=%s.", tier)
		}
	case missed && s.Chosen.AtTargetShare <= s.Before.AtTargetShare:
		p.add("None came closer than today's %s. For throughput alone, the best is %s, for a cost of %s.", words.Share(s.Before.AtTargetShare), sites, cost)
	case missed:
		p.add("The closest is %s, for a cost of %s.", sites, cost)
	default:
		p.add("Build %s, for a cost of %s.", sites, cost)
	}
	if len(names) > 0 {
		p.add("That gives %s in geometric mean throughput on this drop.", words.Gain(s.Chosen.Gain))
	}
	if numeric.Finite(s.HeldOutGain.Low) {
		p.add("On %s it gives %s.", heldOutName(s.JudgedOn), withInterval(s.HeldOutGain))
	}
	if s.Chosen.ServedShare != s.Before.ServedShare {
		p.add("Users served go from %s to %s.", words.Share(s.Before.ServedShare), words.Share(s.Chosen.ServedShare))
	}
	if hasTarget && s.Chosen.AtTargetShare != s.Before.AtTargetShare {
		p.add("Users with %s go from %s to %s.", statedMbps(s.TargetMbps), words.Share(s.Before.AtTargetShare), words.Share(s.Chosen.AtTargetShare))
	}
	sayOutlook(r, &p, s.Outlook)
	if candidates := words.Counted(len(s.Candidates), "candidate"); s.Proved {
		p.add("The choice among %s is proved best for this drop and today's rule.", candidates)
	} else {
		p.add("The choice among %s is not proved: it is the best of %s tried, and no worse than greedy.", candidates, words.Counted(s.Trials, "set"))
	}
	return p
}

// wifiTierNotTried returns the network's WiFi tier, if it has one and no candidate is of it.
func wifiTierNotTried(r *plan.Result) string {
	cells := r.Network.Problem.Cells
	k := slices.IndexFunc(cells, func(c rat.Cell) bool { return c.RAT == rat.WiFi })
	if k < 0 || slices.ContainsFunc(r.Sites.Candidates, func(c plan.Candidate) bool { return c.Tier == cells[k].Tier }) {
		return ""
	}
	return cells[k].Tier
}
