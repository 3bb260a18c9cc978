package planreport

import (
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// markedCoverage is a share of users newly served, past which a gain tells only how an outage is counted.
const markedCoverage = 0.1

func missesTarget(s *plan.Sites) bool { return s != nil && !math.IsNaN(s.TargetMbps) && !s.TargetMet }

// advisesSites is true where the chosen sites should be built, and not only are the best that the budget buys.
func advisesSites(r *plan.Result) bool {
	s := r.Sites
	return s != nil && len(s.Chosen.Candidates) > 0 && !missesTarget(s) && objectionToSites(r) == ""
}

// objectionToSites says why the best set for a budget is not worth building, if so. A target is its own reason to build.
func objectionToSites(r *plan.Result) string {
	switch s, c := r.Sites, r.Capacity; {
	case !math.IsNaN(s.TargetMbps):
	case c != nil && lasts(r, &c.Outlook):
		return "The network has room for " + growthText(r, &c.Outlook) + "."
	case s.HeldOutGain.Low <= 0:
		return "The best set's gain is not sure to be above zero."
	case hasRoom(r):
		return "No load was stated, so no need is known."
	case offsetsAddCapacity(r) && lasts(r, r.Offsets.Outlook):
		return "With the " + settingsName(r) + ", the network has room for " + growthText(r, r.Offsets.Outlook) + "."
	case c != nil && s.Outlook != nil && c.Headroom > 0 && s.Outlook.Headroom <= c.Headroom && s.Outlook.Satisfied <= c.Satisfied:
		return "The best set for throughput adds no capacity."
	}
	return ""
}

func targetText(s *plan.Sites) string {
	if s.ActiveShare < 1 {
		return statedMbps(s.TargetMbps) + " in the busy hour"
	}
	return statedMbps(s.TargetMbps)
}

func addsCoverage(s *plan.Sites) bool {
	return s.Chosen.Means.ServedShare >= s.Before.Means.ServedShare+markedCoverage
}

// scoredOn names the drops on which sites were chosen.
func scoredOn(s *plan.Sites) string {
	if s.Drops == 0 {
		return "this drop"
	}
	return words.Counted(s.Drops, "other drop")
}

// onAverage ends a sentence about a mean over those drops.
func onAverage(s *plan.Sites) string {
	if s.Drops == 0 {
		return ""
	}
	return ", on average over " + scoredOn(s)
}

func saySites(r *plan.Result) (p paragraph) {
	s := r.Sites
	if s == nil {
		return nil
	}
	names, hasTarget := s.Names(s.Chosen), !math.IsNaN(s.TargetMbps)
	missed := missesTarget(s)
	if missed {
		p.add("No set was found that gives %s of users %s.", statedShare(s.TargetShare), targetText(s))
	}
	switch sites, cost := words.Sentence(names, 2*namedCells), words.Money(s.Chosen.Cost); {
	case s.TargetMet && len(names) == 0:
		p.add("Build nothing. %s of users get %s already%s.", words.Share(s.Chosen.Means.AtTargetShare), targetText(s), onAverage(s))
		return p
	case missed && len(names) == 0:
		p.add("None came closer than today's %s.", words.Share(s.Before.Means.AtTargetShare))
	case len(names) == 0:
		p.add("Build nothing. No affordable set was found that helps.")
		if tier := wifiTierNotTried(r); tier != "" {
			p.add("Today's rule keeps users on WiFi where they hear it, so try access points: --set candidates.tier=%s.", tier)
		}
	case missed && s.Chosen.Means.AtTargetShare <= s.Before.Means.AtTargetShare:
		p.add("None came closer than today's %s. For throughput alone, the best is %s, for a cost of %s.", words.Share(s.Before.Means.AtTargetShare), sites, cost)
	case missed:
		p.add("The closest is %s, for a cost of %s.", sites, cost)
	case !advisesSites(r):
		p.add("Build nothing. %s The budget would buy %s, for a cost of %s.", objectionToSites(r), sites, cost)
	default:
		p.add("Build %s, for a cost of %s.", sites, cost)
	}
	if len(names) > 0 && !addsCoverage(s) {
		if s.Drops == 0 {
			p.add("That gives %s in geometric mean throughput on this drop.", words.Gain(s.Chosen.Gain))
		} else {
			p.add("That gives %s in geometric mean throughput over %s, and %s on this drop.", words.Gain(s.Chosen.Means.Gain), "the "+scoredOn(s)+" that it was chosen on", words.Gain(s.Chosen.Gain))
		}
		if numeric.Finite(s.HeldOutGain.Low) {
			p.add("On %s, which the search never saw, it gives %s.", HeldOutName(r, s.JudgedOn), withInterval(s.HeldOutGain))
		}
	}
	if before, after := words.Share(s.Before.Means.ServedShare), words.Share(s.Chosen.Means.ServedShare); before != after {
		p.add("Users served go from %s to %s%s.", before, after, onAverage(s))
	}
	if hasTarget && s.Chosen.Means.AtTargetShare != s.Before.Means.AtTargetShare {
		p.add("Users with %s go from %s to %s%s.", targetText(s), words.Share(s.Before.Means.AtTargetShare), words.Share(s.Chosen.Means.AtTargetShare), onAverage(s))
	}
	sayOutlook(r, &p, s.Outlook)
	if candidates := words.Counted(len(s.Candidates), "candidate"); s.Proved {
		p.add("The choice among %s is proved best for %s and today's rule.", candidates, scoredOn(s))
	} else {
		p.add("The choice among %s is not proved: it is the best of %s tried on %s, and no worse than greedy.", candidates, words.Counted(s.Trials, "set"), scoredOn(s))
	}
	if s.Built != nil && hasDelivered(r) && !addsCoverage(s) {
		p.add("With empty cells silent and the others busy, it delivers %s in %s on this drop.", words.Gain(s.Built.Gain), measure(r))
	}
	sayPlaces(r, &p)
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

// sayPlaces gives positions as the files did: in degrees, or else in their grid.
func sayPlaces(r *plan.Result, p *paragraph) {
	chosen := chosenSites(r)
	if len(chosen) == 0 || len(chosen) > namedCells {
		return
	}
	places := converted(chosen, func(c plan.Candidate) string {
		at := OwnCoordinates(r, scenario.Point{X: c.XM, Y: c.YM})
		if r.Source.LatLon != nil {
			return c.Name + " at latitude " + words.Fixed(at[1], 5) + ", longitude " + words.Fixed(at[0], 5)
		}
		unit := map[bool]string{true: " m"}[r.Source.UnitM == 1]
		return c.Name + " at x " + words.Fixed(at[0], 0) + unit + ", y " + words.Fixed(at[1], 0) + unit
	})
	p.add("The places are: %s.", strings.Join(places, "; "))
}
