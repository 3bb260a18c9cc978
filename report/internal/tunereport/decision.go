package tunereport

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/answer"
	"github.com/hetsim/hetsim/report/internal/comparereport"
	"github.com/hetsim/hetsim/report/internal/planreport"
	"github.com/hetsim/hetsim/scenario"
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

// action is the decision's second line: what to do.
func (r Report) action() string {
	var further string
	if r.missesTarget() || r.Verdict == plan.NoGain {
		further = words.Between("To get further, try ", or(r.remedies()), ".")
	} else if r.IsCutBack && !r.hasTarget() && r.hasBefore() {
		further = "More was found at some loss of coverage, which --coverage-loss SHARE would accept."
	}
	switch {
	case r.Verdict == plan.AlreadyMet && !r.TargetMet:
		return "Tune again on more draws, with " + r.moreEffort() + ", or for a margin with a larger --share."
	case r.Verdict == plan.AlreadyMet && r.Terms.Goal == plan.ForCapacity && r.unstatedLoad() != "":
		return "That load is only assumed: state the real one with " + r.unstatedLoad() + ". For more speed at any load, use --goal throughput."
	case r.Verdict == plan.AlreadyMet && r.Terms.Goal == plan.ForCapacity:
		return "Keep the network as it is. To prepare for growth, use --years N; for more speed, --goal throughput."
	case r.Verdict == plan.AlreadyMet:
		return "Keep the network as it is. For more speed, use --goal throughput."
	case r.Verdict == plan.LosesCoverage:
		return sentences(r.keep(), "A larger --coverage-loss SHARE would accept the loss.", further)
	case r.Interrupted && !r.hasChanges():
		return "Run the search again, to its end."
	case r.isEmptyFloor() && r.Terms.Goal == plan.ForEnergy:
		return "First design the network, with --goal coverage or --goal capacity."
	case r.isEmptyFloor():
		return sentences(r.installation(), further)
	case !r.hasChanges():
		return sentences(r.keep(), further, words.Between("Today’s ", and(r.assumedSettings()), " were assumed: the real ones may leave more to gain."))
	}
	text := fmt.Sprintf("make the changes of %s in its order: %s, %s.", changesFile, r.breakdown(), r.cost())
	if len(r.Changes) == 1 {
		text = r.instruction(r.Changes[0]) + ", " + r.cost() + "."
	}
	if r.Terms.Goal == plan.ForEnergy {
		text = "off peak only, " + text
	}
	if r.building() != nil {
		text += " See " + installFile + "."
	}
	return sentences(words.Capital(text), r.firstTen(), further, words.Between("But first state today’s real ", and(r.assumedSettings()), ", and tune again."))
}

func (r Report) moreEffort() string { return "--set plan.effort=" + words.Plain(4*r.Plan.Effort, 3) }

// keep never tells anyone to keep a network that misses its target.
func (r Report) keep() string {
	if r.missesTarget() {
		return "No change is advised yet."
	}
	return "Keep the network as it is."
}

// cost never lets assumed units pass for money.
func (r Report) cost() string {
	if r.assumedCosts() != nil {
		return "for a cost of " + words.Money(r.Cost) + " in assumed units"
	}
	return "for a cost of " + words.Money(r.Cost)
}

// instruction words one change.
func (r Report) instruction(c plan.Change) string {
	switch {
	case c.Setting == site:
		return "build " + c.Name
	case c.Setting == carrier:
		return "add a carrier at " + setting(c.To) + " MHz to " + c.Name
	case c.Setting == sleep && c.To == 1:
		return "put " + c.Name + " to sleep"
	case c.Setting == sleep:
		return "wake " + c.Name
	}
	return fmt.Sprintf("change the %s of %s from %s to %s", c.Setting, c.Name, r.value(c, c.From), r.value(c, c.To))
}

// installation counts what to install, floor by floor.
func (r Report) installation() string {
	if !r.hasChanges() {
		return ""
	}
	const mostFloors = 6
	onFloor, parts := map[int]int{}, []string{}
	for _, c := range r.Changes {
		onFloor[r.Plan.Network.Cells[c.Cells[0]].Floor]++
	}
	for _, floor := range slices.Sorted(maps.Keys(onFloor)) {
		parts = append(parts, words.Count(onFloor[floor])+" on floor "+strconv.Itoa(floor))
	}
	what := words.Counted(r.count(site), r.siteNoun())
	if len(parts) > mostFloors {
		what += " on " + words.Counted(len(parts), "floor")
	} else if len(r.Terms.Floors) > 1 {
		what = and(parts)
	}
	settings := "places and settings"
	if r.siteNoun() != site {
		settings = "places, channels and powers"
	}
	return fmt.Sprintf("Install %s, %s. %s has the %s.", what, r.cost(), installFile, settings)
}

// firstTen says what a crew gets for the first ten changes, or as few more as finish a job.
func (r Report) firstTen() string {
	const ten = 10
	at := slices.IndexFunc(r.Curve, func(step plan.TuneStep) bool { return step.Changes >= ten })
	if at < 0 || at == len(r.Curve)-1 {
		return ""
	}
	step := r.Curve[at]
	text := "The first " + words.Count(step.Changes) + " alone"
	switch r.Terms.Goal {
	case plan.ForThroughput:
		text += " give " + moreOrLess(step.Gain.Value, "")
	case plan.ForEnergy:
		text += " draw " + moreOrLess(step.Gain.Value, "")
	default:
		text += " reach " + r.share(step.Figure.Value)
	}
	return text + "."
}

// remedies lists what else could be allowed, the caps that bind first.
func (r Report) remedies() (texts []string) {
	terms, dearest := &r.Terms, 0.0
	for _, s := range terms.Settings {
		dearest = max(dearest, s.Cost)
	}
	if r.Cost+dearest > terms.Budget {
		texts = append(texts, "a larger --budget")
	}
	if terms.MaxChanges >= 0 && len(r.Changes)+1 >= terms.MaxChanges {
		texts = append(texts, "a larger --max-changes")
	}
	if texts != nil {
		return texts
	}
	if r.missesTarget() && r.Tuned.Figure.High >= terms.TargetShare {
		texts = append(texts, "more draws with "+r.moreEffort())
	}
	const lossFlag = "some --coverage-loss SHARE"
	if r.IsCutBack && r.hasTarget() && !r.isEmptyFloor() {
		texts = append(texts, lossFlag+" (more changes would lose some)")
	}
	var kinds []string
	isMore, isPlaced, isCellular := false, !r.Plan.Source.Survey, r.Plan.Network.Has(rat.OFDMA)
	hasSectors := isPlaced && slices.ContainsFunc(r.Plan.Network.Cells, func(c scenario.Cell) bool { return !c.IsOmni() })
	for _, kind := range []struct {
		name     string
		isUseful bool
	}{
		{tilt, hasSectors}, {azimuth, hasSectors}, {power, true}, {channel, r.Plan.Network.Has(rat.WiFi) && terms.Goal != plan.ForCoverage}, {offset, false},
		{carrier, isPlaced && isCellular && terms.Goal == plan.ForCapacity}, {site, isPlaced && r.hasTarget()}, {sleep, terms.Goal == plan.ForEnergy},
	} {
		if r.allows(kind.name) || kind.isUseful && !slices.Contains(terms.Fixed, kind.name) {
			kinds, isMore = append(kinds, kind.name), isMore || !r.allows(kind.name)
		}
	}
	if isMore && !r.isEmptyFloor() {
		texts = append(texts, "--change "+strings.Join(kinds, ","))
	}
	if r.allows(site) {
		texts = append(texts, "more places to build with --candidates N")
	}
	if terms.Goal == plan.ForCoverage {
		texts = append(texts, "more power with a larger tune.power_up_db")
	} else if !r.hasTarget() && terms.CoverageLoss == 0 {
		texts = append(texts, lossFlag)
	}
	return texts
}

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
