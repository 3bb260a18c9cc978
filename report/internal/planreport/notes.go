package planreport

import (
	"fmt"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

// notes says which analyses were cut short or left out, and what mends that.
func notes(r *plan.Result) (texts []string) {
	var wantsEffort bool
	for _, note := range r.Notes {
		text, ok := leftOut[note.Kind]
		if count, of := words.Count(note.Count), words.Count(note.Of); note.Kind == plan.MapBandsCut {
			text = fmt.Sprintf("%s of the %s bands have maps of their own: those with most cells.", count, of)
		} else if note.Kind == plan.MapFloorsCut {
			text = fmt.Sprintf("%s of the %s floors are mapped: the ground floor, and those with most users.", count, of)
		} else if !ok {
			text, wantsEffort = cutShort(note), true
		}
		texts = append(texts, text)
	}
	if wantsEffort {
		texts = append(texts, MoreEffort(r.Effort))
	}
	return texts
}

var leftOut = map[plan.NoteKind]string{
	plan.NoFitDrops:      "No offsets were fitted, since that takes several more drops of this size: set plan.fit_drops=1 to have them.",
	plan.NoJudgeDrops:    "No other drops of this size were drawn, so there is no range over drops: set plan.judge_drops to have one.",
	plan.FewSurveyPoints: "No offsets were fitted: the survey has too few points to hold some out.",
}

// cutShort words a note that more effort would mend.
func cutShort(note plan.Note) string {
	switch count, of := words.Count(note.Count), words.Count(note.Of); note.Kind {
	case plan.LoadsSampled:
		return fmt.Sprintf("Loads and failures are estimated from %s of the %s users, taken evenly from every cell.", count, of)
	case plan.LimitsLocal:
		return "The gain from lifting a limit counts only moves among the nearest cells, so the true gain may be larger."
	case plan.LimitsCut:
		return fmt.Sprintf("Lifting was tried for %s of the %s limits that may bind, the tightest first.", count, of)
	case plan.FailuresCut:
		return fmt.Sprintf("Failure was tried for %s of the %s cells, those that most users depend on.", count, of)
	case plan.SitesSampled:
		return fmt.Sprintf("Sites were chosen and scored on %s of the %s users.", count, of)
	case plan.SitesCut:
		return fmt.Sprintf("The search for sites stopped after %s sets.", count)
	case plan.NoSiteDrops:
		return "Sites were chosen on this drop alone, and so may suit its draw."
	case plan.DropsCut:
		return fmt.Sprintf("Only %s other drops of this size were judged.", count)
	case plan.NoCapacityRanges:
		return "Capacity was worked out for this drop alone, so the ranges are of throughput."
	case plan.InputsSampled:
		return fmt.Sprintf("The assumed inputs were varied with %s users, and the figures scaled to all.", count)
	case plan.NotResolved:
		return "The assignment was not solved again on the delivered rates, since that takes several more drops of this size."
	case plan.NoInputs:
		return fmt.Sprintf("The assumed inputs were not varied, since that takes %s more drops of this size.", count)
	}
	return fmt.Sprintf("An analysis was cut short: %s.", note.Kind)
}

// MoreEffort says how to get more work done than some plan.effort did.
func MoreEffort(effort float64) string {
	return "--set plan.effort=" + words.Plain(4*effort, 3) + " allows four times the work."
}
