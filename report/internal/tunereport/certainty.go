package tunereport

import (
	"cmp"

	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/comparereport"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

// certainty is the decision's third line: how sure the first is.
func (r Report) certainty() string {
	var assumed, proof string
	switch {
	case r.Verdict == plan.AlreadyMet:
		assumed = words.Between("Today’s ", and(r.assumedSettings()), " were assumed.")
	case r.capsAllowNothing():
	case r.isProved():
		proof = "Every combination was tried: none is better on the draws that the search saw."
	default:
		proof = "Better changes may exist."
	}
	if r.Terms.DemandMultiple > 0 && r.Verdict != plan.AlreadyMet {
		assumed = words.Between("The load is assumed: state it with ", r.unstatedLoad(), ".")
	}
	return sentences(r.spread(), r.movedInBrief(), assumed, proof)
}

// spread says how far chance moves the figure that the answer rests on.
func (r Report) spread() string {
	switch {
	case r.Verdict == plan.LosesCoverage:
		return "On " + r.judgedOn() + ", " + cmp.Or(r.losses(), "the loss is slight, but beyond chance") + "."
	case r.capsAllowNothing() && (r.isEmptyFloor() || !r.hasTarget()):
		return "Every change would break a cap, so none was tried."
	case r.JudgedOn.Kind == plan.PlannedUsers:
		return "Nothing in this network is random, so the figures are the model’s exactly."
	case !r.hasChanges() && (r.isEmptyFloor() || !r.hasTarget() && r.Found.Gain == (plan.Estimate{})):
		return "The search found no gain on " + words.Counted(r.FitDraws, "draw") + "."
	}
	before, e, write, after := "the gain is ", r.Found.Gain, comparereport.GainText, ""
	switch headroom := r.Comparison.Headroom; {
	case r.Verdict == plan.AlreadyMet && r.TargetMet && r.Terms.Goal == plan.ForCapacity && headroom != nil:
		before, e, write, after = "capacity is ", headroom.A, words.Multiple, " times "+r.loadNow()
	case r.hasTarget():
		before, e, write, after = "", r.Tuned.Figure, r.share, map[plan.Goal]string{plan.ForCapacity: " are satisfied", plan.ForCoverage: " is covered"}[r.Terms.Goal]
	case r.isEmptyFloor():
		unit, _ := r.scale()
		before, e, write, after = "it is ", r.Tuned.Figure, r.number, " "+unit
	case !r.hasChanges():
		before = "the best changes found give "
	case r.Terms.Goal == plan.ForEnergy:
		before, e, write = "the saving is ", r.plotted(r.Tuned), words.Percent
	}
	text := "On " + r.judgedOn() + ", " + before + words.Span(e.Low, e.High, write) + after
	if write(e.Low) != write(e.High) {
		text += " (95% interval)"
	}
	if r.TargetMet && r.Tuned.Figure.Low < r.Terms.TargetShare {
		text += ", so it may fall just short"
	}
	return text + "."
}

// losses names each share that the best changes found would lower.
func (r Report) losses() string {
	var parts []string
	add := func(name string, today, found float64) {
		if found < today && words.Share(found) != words.Share(today) {
			parts = append(parts, name+" would fall from "+words.Share(today)+" to "+words.Share(found))
		}
	}
	add("the covered area", stats.Mean(r.Today.Covered).Value, stats.Mean(r.Found.Covered).Value)
	add("the users with a link", r.Today.Linked, r.Found.Linked)
	add("the satisfied users", r.Today.Satisfied, r.Found.Satisfied)
	return and(parts)
}

func (r Report) movedInBrief() string {
	m := r.Moved
	if m == nil {
		return ""
	}
	text := "If users stand up to " + metres(m.RadiusM) + " from their listed spots, "
	switch {
	case r.TargetMet && m.Figure.Value < r.Terms.TargetShare:
		return text + "it is " + r.share(m.Figure.Value) + ", short of the target."
	case r.hasTarget() || r.isEmptyFloor():
		return text + "it is " + r.amount(m.Figure.Value) + "."
	case r.Terms.Goal == plan.ForEnergy:
		return text + "the saving is " + words.Percent(-m.Gain.Value) + "."
	case m.OverSingle != nil && r.beatsSingle():
		return text + "it is " + r.gain(m.Gain.Value) + ", or " + r.gain(m.OverSingle.Value) + " over " + r.singleName() + "."
	}
	return text + "it is " + r.gain(m.Gain.Value) + "."
}

// restsOnPositions is true where users who stand a little aside may gain nothing. Power is saved wherever they stand.
func (r Report) restsOnPositions() bool {
	return r.Moved != nil && r.Terms.Goal != plan.ForEnergy && r.Moved.Gain.Low <= 0
}

func (r Report) warnings() (texts []string) {
	if r.Interrupted {
		texts = append(texts, "The search was interrupted. This is its best until then, only roughly ranked.")
	}
	if r.Tuned.Linked == 0 && !r.isEmptyFloor() {
		texts = append(texts, "No user has a usable link. Check that the users and the sites are of the same place.")
	}
	if losses := r.losses(); losses != "" && r.hasBefore() && r.Terms.CoverageLoss > 0 {
		texts = append(texts, "As --coverage-loss allows, "+losses+".")
	}
	if r.restsOnPositions() {
		texts = append(texts, "The gain rests on the users’ exact positions: it is not sure if they stand elsewhere nearby. Make the changes only for users who stay where they are listed.")
	}
	if r.Terms.Goal == plan.ForEnergy && r.count(azimuth) > 0 {
		texts = append(texts, "An antenna is seldom turned for the night alone. Leave azimuth out of --change, or check the busy hour too.")
	}
	if r.Plan.Illustrative && r.Terms.Goal != plan.ForCoverage {
		texts = append(texts, "Every surveyed place counts as an active user, so the figures are illustrative. State their number with --active N.")
	}
	if r.count(carrier) > 0 && r.Terms.AssumedCarrierGHz > 0 {
		texts = append(texts, "A new carrier is assumed to be at "+setting(r.Terms.AssumedCarrierGHz)+" GHz. State the spectrum that you hold with tune.carriers_ghz.")
	}
	return append(texts, planreport.InputWarnings(r.Plan)...)
}
