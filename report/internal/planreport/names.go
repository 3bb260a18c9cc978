package planreport

import (
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

// ruleLabel names a rule in a table or a legend.
func ruleLabel(r *plan.Result, rule *plan.Rule) string {
	switch rule.Role {
	case plan.Today:
		if mixesRATs(r) {
			return "Today: WiFi first"
		}
		return "Today: strongest cell"
	case plan.Strongest:
		return "Strongest cell"
	case plan.Fastest:
		return "Fastest link"
	case plan.Asked:
		return "Method " + rule.Method
	case plan.WithOffsets:
		if r.Offsets.Recommended {
			return "With offsets"
		}
		return "With offsets (all 0 dB)"
	case plan.Optimum:
		if rule.Gap <= assign.OptimalGap {
			return "Optimum"
		}
		return "Best found"
	}
	return boundLabel
}

// boundLabel names the row below the rules, which has no role.
const boundLabel = "Proved bound"

func heldOutName(h plan.HeldOut) string {
	switch count := words.Count(h.Count); h.Kind {
	case plan.SurveyPoints:
		return count + " held-out points of the survey"
	case plan.PlannedUsers:
		return "the planned users themselves, as nothing in this network is random"
	case plan.OtherShadowing:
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
func gainOver(rule, other *plan.Rule) float64 { return (1+rule.Gain)/(1+other.Gain) - 1 }
