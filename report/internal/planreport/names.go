package planreport

import (
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
)

// ruleLabel names a rule in a table or a legend.
func ruleLabel(r *plan.Result, rule *plan.Rule) string {
	switch rule.Role {
	case plan.Today:
		return "Today: " + todayWay(r, "strongest cell")
	case plan.Strongest:
		return "Strongest cell"
	case plan.Fastest:
		return "Fastest link"
	case plan.Asked:
		if rule.Method == plan.ScoreMethod {
			return "Your assignment"
		}
		return "Method " + rule.Method
	case plan.Resolved:
		return "Solved on delivered rates"
	case plan.WithOffsets:
		if r.Offsets.Recommended {
			return "With " + strings.ToLower(settingsTopic(r))
		}
		return "With " + strings.ToLower(settingsTopic(r)) + " (no change)"
	case plan.Optimum:
		label := "Best found"
		if rule.Gap <= assign.OptimalGap {
			label = "Optimum"
		}
		if r.Recommended != plan.Optimum {
			label += " at the stated load"
		}
		return label
	}
	return boundLabel
}

// todayWay says in a few words how today's rule attaches users. It takes those for the plainest way.
func todayWay(r *plan.Result, strongest string) string {
	switch {
	case mixesRATs(r):
		return "WiFi first"
	case r.Rule(plan.Today).Method == "max-signal":
		return strongest
	case r.Network.Has(rat.WiFi):
		return "band steering"
	}
	return "by band and RSRP"
}

// settingsTopic names the settings that a network's equipment takes.
func settingsTopic(r *plan.Result) string {
	if r.Network.Has(rat.OFDMA) {
		return "Offsets"
	}
	return "Steering"
}

// boundLabel names the row below the rules, which has no role.
const boundLabel = "Proved bound"

// HeldOutName names what a gain was judged on.
func HeldOutName(r *plan.Result, h plan.HeldOut) string {
	switch count := words.Count(h.Count); h.Kind {
	case plan.SurveyPoints:
		return count + " held-out points of the survey"
	case plan.PlannedUsers:
		return "the planned users themselves, as nothing in this network is random"
	case plan.OtherShadowing:
		if r.Source.Median {
			return count + " fresh draws of the users' buildings and devices"
		} else if r.Source.Calibrated {
			return count + " fresh draws of the shadowing that was not measured"
		}
		return count + " fresh draws of shadowing"
	default:
		return count + " other drops of users"
	}
}

func userNoun(r *plan.Result) string {
	if r.Illustrative {
		return "place"
	}
	return "user"
}

func isLoadAssumed(r *plan.Result) bool { return r.Assumed.Users || r.Assumed.DemandMbps > 0 }

// hasNoLoad is true where neither the users nor their demand is stated. There is then no verdict to give.
func hasNoLoad(r *plan.Result) bool { return r.Assumed.Users && r.Assumed.DemandMbps > 0 }

// hasVerdict is true where the report says whether the network carries its load.
func hasVerdict(r *plan.Result) bool { return !r.Illustrative && !hasNoLoad(r) }

// loadName names the demand, which is only today's where someone stated it.
func loadName(r *plan.Result) string {
	if isLoadAssumed(r) {
		return "the assumed load"
	}
	return "today's load"
}

// pageLoadName has the apostrophe of a page's own text.
func pageLoadName(r *plan.Result) string { return strings.ReplaceAll(loadName(r), "'", "’") }

// statedShare and statedMbps write a setting as it would be typed: 95%, not 95.0%.
func statedShare(share float64) string { return words.Plain(100*share, 6) + "%" }
func statedMbps(mbps float64) string   { return words.Plain(mbps, 3) + " Mbit/s" }

// gainOver is what one rule gains over another.
func gainOver(rule, other *plan.Rule) float64 { return (1+shown(rule).Gain)/(1+shown(other).Gain) - 1 }
