package planreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
)

// leadYears is the time allowed for building a site. A network that lasts longer needs none yet.
const leadYears = 2

// isShort is true where the network misses its target today, will next year, or would at any load.
func isShort(r *plan.Result) bool {
	c := r.Capacity
	return c != nil && !r.Illustrative && (c.Headroom == 0 || hasVerdict(r) && !isEnough(r, &c.Outlook))
}

func isEnough(r *plan.Result, o *plan.Outlook) bool {
	return o != nil && min(o.Satisfied, o.NextYear) >= r.Capacity.TargetShare
}

func lasts(r *plan.Result, o *plan.Outlook) bool {
	return hasVerdict(r) && isEnough(r, o) && o.Years >= leadYears
}

// growthText names the growth that a network has room for.
func growthText(r *plan.Result, o *plan.Outlook) string {
	switch {
	case math.IsInf(o.Headroom, 1):
		return "any growth"
	case o.Years >= 1 && numeric.Finite(o.Years):
		return words.Fixed(o.Years, 1) + " years of " + statedShare(r.Capacity.YearlyGrowth) + " growth"
	}
	return words.Percent(max(o.Headroom-1, 0)) + " more"
}

// GrowthText names the growth that a headroom leaves room for, in a plan that has a capacity.
func GrowthText(r *plan.Result, headroom float64) string {
	return growthText(r, &plan.Outlook{Headroom: headroom, Years: math.Log(headroom) / math.Log1p(r.Capacity.YearlyGrowth)})
}

// verdict is the decision's first line: whether the network carries its load.
func verdict(r *plan.Result) string {
	covered := words.Share(coveredShare(r))
	switch c := r.Capacity; {
	case r.Illustrative:
		return covered + " of the surveyed places have a usable signal."
	case hasRoom(r):
		return "The network has " + roomText(c) + "."
	case !statesCapacity(r):
		return covered + " of users have a usable signal."
	case c.Satisfied < c.TargetShare:
		return fmt.Sprintf("The network does not carry %s: it satisfies %s of users, not %s.", loadName(r), words.Share(c.Satisfied), statedShare(c.TargetShare))
	case c.NextYear < c.TargetShare:
		return fmt.Sprintf("The network carries %s, but not next year's: it has room for %s.", loadName(r), growthText(r, &c.Outlook))
	default:
		return fmt.Sprintf("The network carries %s, with room for %s.", loadName(r), growthText(r, &c.Outlook))
	}
}

// statesCapacity is false where the verdict is only of coverage.
func statesCapacity(r *plan.Result) bool { return hasRoom(r) || r.Capacity != nil && hasVerdict(r) }

func coveredShare(r *plan.Result) float64 {
	return float64(r.Coverage.Covered) / float64(r.Coverage.Users)
}

// action is the decision's second line: what to do, the cheapest thing first.
func action(r *plan.Result) string {
	var p paragraph
	switch s := r.Sites; {
	case advisesSites(r):
		adviseSites(r, &p)
	case r.Coverage.Covered == 0:
		p.add("Check that the users lie near the sites, and the cells' power.")
	case missesTarget(s):
		p.add("No set of sites was found that gives %s of users %s.", statedShare(s.TargetShare), targetText(s))
		p.add("Try %s, or other candidates.", tuneCommand(r, "throughput"))
	case isShort(r):
		adviseOnShortage(r, &p)
	case !hasVerdict(r):
		p.add("Decide nothing yet: %s.", stateTheLoad(r))
	default:
		adviseOnSpeed(r, &p)
	}
	return strings.Join(p, " ")
}

func adviseSites(r *plan.Result, p *paragraph) {
	s := r.Sites
	sites := words.Sentence(s.Names(s.Chosen), namedCells)
	if len(s.Chosen.Candidates) > namedCells {
		sites = "the " + words.Count(len(s.Chosen.Candidates)) + " sites of new-sites.csv"
	}
	p.add("First %s.", freeFixes(r, map[bool]string{true: "throughput"}[s.TargetMet]))
	p.add("Failing that, build %s, for a cost of %s.", sites, words.Money(s.Chosen.Cost))
	switch {
	case s.TargetMet:
		p.add("Then %s of users get %s.", statedShare(s.TargetShare), targetText(s))
	case s.Outlook == nil || !hasVerdict(r):
	case isEnough(r, s.Outlook):
		p.add("That makes room for %s.", growthText(r, s.Outlook))
	default:
		p.add("Even then, capacity is %s.", sufficiency(r, s.Outlook))
	}
}

func adviseOnShortage(r *plan.Result, p *paragraph) {
	switch {
	case offsetsAddCapacity(r) && isEnough(r, r.Offsets.Outlook):
		p.add("Build nothing yet. Apply %s, which is enough for next year.", settingsFiles(r))
		if !r.Source.Survey {
			p.add("For more, try %s.", tuneCommand(r, ""))
		}
	case r.Source.Survey:
		p.add("Add capacity where %s.", fillsFirst(r))
	case r.Sites != nil:
		p.add("Build none of these sites: no set was found that surely helps.")
		p.add("%s.", freeFixes(r, ""))
	default:
		p.add("Before you build, %s.", freeFixes(r, ""))
		p.add("Failing that, choose sites with --candidates and --budget.")
	}
}

// freeFixes says what to try that needs no new site.
func freeFixes(r *plan.Result, goal string) string {
	if offsetsAddCapacity(r) {
		return "apply " + settingsFiles(r) + ", and try " + tuneCommand(r, goal)
	}
	return "try " + tuneCommand(r, goal)
}

func fillsFirst(r *plan.Result) string {
	if first := r.Capacity.FirstToFill; len(first) > 0 && r.Capacity.Headroom > 0 {
		return "it runs out first, at " + r.Network.Cells[first[0]].Name
	}
	return "users have no cell"
}

// adviseOnSpeed is for a network that is not known to need anything.
func adviseOnSpeed(r *plan.Result, p *paragraph) {
	build := "build nothing"
	if r.Capacity == nil {
		build = "build nothing before capacity is checked"
	} else if !lasts(r, &r.Capacity.Outlook) {
		build = "build nothing yet"
	}
	var means []string
	if advisesOffsets(r) {
		p.add("%s.", build)
		means = append(means, "apply "+settingsFiles(r))
	} else {
		p.add("Change nothing, and %s.", build)
	}
	if !r.Source.Survey {
		means = append(means, "try "+tuneCommand(r, "throughput"))
	}
	if means != nil {
		p.add("For more speed, %s.", strings.Join(means, ", or "))
	}
}

// tuneCommand names the settings that the cell which fills first has, and a goal unless that is capacity.
func tuneCommand(r *plan.Result, goal string) string {
	isWiFi := !r.Network.Has(rat.OFDMA)
	if c := r.Capacity; c != nil && c.Headroom == 0 {
		goal = "coverage"
	} else if c != nil && len(c.FirstToFill) > 0 {
		isWiFi = r.Network.Cells[c.FirstToFill[0]].RAT == rat.WiFi
	}
	settings := "tilt,azimuth,power"
	if isWiFi {
		settings = "channel,power"
	}
	if c := r.Capacity; goal == "" && c != nil && c.Headroom >= 1 {
		return "hetsim tune --change " + settings + " --years 1" // Today's load is carried.
	}
	return "hetsim tune --change " + settings + words.Between(" --goal ", goal, "")
}

// certainty is the decision's third line: what would change the first.
func certainty(r *plan.Result) string {
	ranges := r.Ranges
	switch {
	case r.Illustrative:
		return "The signals are measured. The speeds are illustrative: each place counts as a user."
	case !statesCapacity(r) || ranges == nil || math.IsNaN(ranges.Planned.Headroom) || ranges.Drops < 2 && len(ranges.Inputs) == 0:
		return "Untested: this holds for one drop of a model, and was checked on no other case."
	}
	both := ranges.OverDrops
	both.Low.Headroom, both.High.Headroom = min(both.Low.Headroom, ranges.OverInputs.Low.Headroom), max(both.High.Headroom, ranges.OverInputs.High.Headroom)
	both.Low.CarriedMbps, both.High.CarriedMbps = min(both.Low.CarriedMbps, ranges.OverInputs.Low.CarriedMbps), max(both.High.CarriedMbps, ranges.OverInputs.High.CarriedMbps)
	span, next := words.Between(": ", capacitySpan(r, both), "")+".", ""
	if hasVerdict(r) && isLoadAssumed(r) {
		next = " " + words.Capital(stateTheLoad(r)) + "."
	}
	switch {
	case hasRoom(r):
		return "Only a rough figure" + span + checkFirst(r)
	case changesVerdict(r, ranges.OverDrops):
		return "Not sure, from chance and what was assumed" + span + next
	case changesVerdict(r, ranges.OverInputs):
		return "It depends on what was assumed" + span + cmp.Or(next, checkFirst(r))
	case isShort(r):
		return "It falls short in every case tried" + span + next
	}
	return "Next year fits in every case tried" + span + next
}

func stateTheLoad(r *plan.Result) string {
	flags := UnstatedLoad(r)
	return "state the real load with " + words.Sentence(flags, len(flags))
}

// checkFirst names the assumed input that moves the capacity most.
func checkFirst(r *plan.Result) string {
	inputs := slices.DeleteFunc(slices.Clone(r.Ranges.Inputs), func(input plan.Input) bool { return hasRoom(r) && isOfLoad(input) })
	key, widest := "", 1.0
	for _, input := range inputs {
		for _, trial := range input.Trials {
			ratio := trial.Figures.Headroom / r.Ranges.Planned.Headroom
			if ratio = max(ratio, 1/ratio); ratio > widest {
				key, widest = input.Key, ratio
			}
		}
	}
	return words.Between(" Check ", key, " first.")
}
