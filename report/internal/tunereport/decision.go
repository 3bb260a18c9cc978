package tunereport

import (
	"cmp"
	"fmt"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/answer"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

func (r Report) brief() answer.Brief {
	return answer.Brief{
		Verdict: r.verdict(), Action: r.action(), Certainty: r.certainty(), Warnings: r.warnings(),
		Basis: r.basis(), Tiles: r.tiles(), Trade: r.trade(), Findings: r.findings(),
	}
}

// state says what a share is of, as a clause.
func (r Report) state(share float64) string {
	if r.Terms.Goal == plan.ForCoverage {
		return fmt.Sprintf("%s of %s is covered at %s", r.share(share), r.ground(), r.level())
	}
	return fmt.Sprintf("%s of users are satisfied at %s", r.share(share), r.load())
}

func (r Report) missesTarget() bool { return r.hasTarget() && !r.TargetMet }

// verdict is the decision's first line: the answer.
func (r Report) verdict() string {
	switch {
	case !r.hasChanges():
		return r.whyNoChange() + "."
	case r.isEmptyFloor():
		return r.design() + "."
	}
	changes := r.extent()
	if r.hasTarget() {
		text := fmt.Sprintf("%s: with %s, %s, up from %s%s", r.targetText(), changes, r.state(r.Tuned.Figure.Value), r.share(r.Today.Figure.Value), words.Between(" with ", r.assumedToday(), ""))
		if single := r.singleName(); single != "" {
			text += " (" + r.share(r.Single.Figure.Value) + " with " + single + ")"
		}
		return text + "."
	}
	text, over := "users get "+than(r.Tuned.Gain.Value, "throughput"), cmp.Or(words.Between("with ", r.assumedToday(), ""), "today")
	if r.Terms.Goal == plan.ForEnergy {
		text = fmt.Sprintf("the network draws %s off peak, which is %s", r.amount(r.Tuned.Figure.Value), than(r.Tuned.Gain.Value, ""))
	}
	switch text = "With " + changes + ", " + text + over; {
	case r.beatsSingle():
		text += ", and " + than(r.Single.TunedGain.Value, "") + "with " + r.singleName()
	case r.singleName() != "":
		text += "; but " + r.singleValues() + " on all such cells would give " + moreOrLess(r.Single.Gain.Value, "")
	}
	return text + "."
}

// extent counts what is built, and the other changes.
func (r Report) extent() string {
	building, others := r.building(), len(r.Changes)-r.count(site)-r.count(carrier)
	switch {
	case building == nil && r.Terms.Goal == plan.ForEnergy:
		return words.Counted(others, "change")
	case building == nil:
		return words.Counted(others, "change") + " and nothing built"
	case others > 0:
		building = append(building, words.Counted(others, "other change"))
	}
	return and(building)
}

func (r Report) targetText() string {
	target := "The target of " + statedShare(r.Terms.TargetShare)
	switch {
	case r.TargetMet:
		return target + " can be met"
	case r.Tuned.Figure.High >= r.Terms.TargetShare:
		return target + " is narrowly missed"
	}
	return target + " is not reached"
}

// design is the answer for an empty floor.
func (r Report) design() string {
	sites, figure := words.Counted(r.count(site), r.siteNoun()), r.Tuned.Figure.Value
	switch {
	case r.missesTarget():
		return fmt.Sprintf("%s: with %s, %s", r.targetText(), sites, r.state(figure))
	case r.hasTarget():
		return fmt.Sprintf("Install %s: then %s, which meets the target of %s", sites, r.state(figure), statedShare(r.Terms.TargetShare))
	}
	return fmt.Sprintf("Install %s: users then get %s, as a geometric mean", sites, r.amount(figure))
}

func (r Report) whyNoChange() string {
	today, target := r.Today.Figure.Value, statedShare(r.Terms.TargetShare)
	switch {
	case r.isMetOnlyInSearch():
		return fmt.Sprintf("%s: %s, though it was met on the few draws that the search saw", r.targetText(), r.state(today))
	case r.Verdict == plan.AlreadyMet && !r.TargetMet:
		return fmt.Sprintf("Change nothing yet: %s, which is within chance of the target of %s", r.state(today), target)
	case r.Verdict == plan.AlreadyMet && r.Terms.Goal == plan.ForCapacity:
		return "Build nothing, and change nothing: the network carries " + r.load() + words.Between(", with room for ", r.room(), "")
	case r.Verdict == plan.AlreadyMet:
		return fmt.Sprintf("Build nothing, and change nothing: %s, which meets the target of %s", r.state(today), target)
	case r.isEmptyFloor() && r.Terms.Goal == plan.ForEnergy:
		return "There are no cells yet, and so no power to save"
	case r.isEmptyFloor() && !r.Interrupted:
		return "No design was found within the limits that were set"
	}
	aim := map[plan.Goal]string{plan.ForCapacity: "helps", plan.ForCoverage: "helps", plan.ForThroughput: "gives more throughput", plan.ForEnergy: "saves power"}[r.Terms.Goal]
	reason := "no change was found that surely " + aim + " and keeps coverage"
	switch {
	case r.Verdict == plan.LosesCoverage:
		gain := r.Found.Gain.Value
		reason = "the best changes found would " + cmp.Or(map[plan.Goal]string{
			plan.ForThroughput: "give " + moreOrLess(gain, "throughput"), plan.ForEnergy: "draw " + moreOrLess(gain, power),
		}[r.Terms.Goal], "reach "+r.share(r.Found.Figure.Value)) + ", but lose more coverage than is allowed"
	case r.capsAllowNothing():
		reason = "the caps allow no change"
	case r.Interrupted:
		reason = "the search was stopped before it found a change that surely " + aim
	}
	if r.missesTarget() {
		return fmt.Sprintf("%s: %s, and %s", r.targetText(), r.state(today), reason)
	}
	return "Change nothing: " + reason
}

// capsAllowNothing is true where today's network was the only one to try.
func (r Report) capsAllowNothing() bool { return r.Enumerated == 1 && !r.hasChanges() }

// isMetOnlyInSearch is true where the search saw no need to start, and the judged draws show one beyond chance.
func (r Report) isMetOnlyInSearch() bool {
	return r.Verdict == plan.AlreadyMet && r.Today.Figure.High < r.Terms.TargetShare
}

// room names the growth that today's network can take, if that is known.
func (r Report) room() string {
	headroom := r.Comparison.Headroom
	if headroom == nil || r.Plan.Capacity == nil || headroom.A.Value < 1 {
		return ""
	}
	text := planreport.GrowthText(r.Plan, headroom.A.Value)
	if r.Terms.Years > 0 {
		text += " from today"
	}
	return text
}
