package tunereport

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// givenUp says what more could be had with coverage, and for how much of it.
func (r Report) givenUp(o *plan.Outcome) string {
	const spare = 1.5 // A search keeps inside what it may lose.
	what := map[bool]string{false: "throughput", true: power}[r.Terms.Goal == plan.ForEnergy]
	lost := max(r.Today.Linked-o.Linked, stats.Mean(r.Today.Covered).Value-stats.Mean(o.Covered).Value, r.Today.Satisfied-o.Satisfied, r.Terms.CoverageLoss, 0.001)
	return fmt.Sprintf("With --coverage-loss %g%%, it could be %s.", math.Ceil(1000*spare*lost)/10, moreOrLess(o.Gain.Value, what))
}

// action is the decision's second line: what to do.
func (r Report) action() string {
	var further string
	if r.missesTarget() || r.Verdict == plan.NoGain {
		further = words.Between("To get further, try ", or(r.remedies()), ".")
	} else if r.GivenUp != nil && r.Verdict == plan.MakeChanges && !r.hasTarget() && r.hasBefore() {
		further = r.givenUp(r.GivenUp)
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
	case r.Verdict == plan.LosesCoverage && !r.hasTarget():
		return sentences(r.keep(), r.givenUp(&r.Found))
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
	if r.GivenUp != nil && r.hasTarget() && !r.isEmptyFloor() {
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
