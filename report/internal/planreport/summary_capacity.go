package planreport

import (
	"math"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

func capacityConclusion(r *plan.Result) string {
	switch c := r.Capacity; {
	case c.Headroom == 0:
		return "Too many users have no cell to meet the target at any load."
	case c.Satisfied < c.TargetShare:
		return "Does not carry " + loadName(r) + "."
	case c.NextYear < c.TargetShare:
		return "Carries " + loadName(r) + ", but not next year's."
	}
	return "Carries " + loadName(r) + ", and next year's."
}

// hasRoom is true where a report leads with what the network has room for, in place of a verdict.
func hasRoom(r *plan.Result) bool {
	c := r.Capacity
	return c != nil && hasNoLoad(r) && !r.Illustrative && c.Headroom > 0 && numeric.Finite(c.Headroom)
}

func roomText(c *plan.Capacity) string {
	users := words.Counted(int(c.CarriedUsers), "user")
	if c.CarriedUsers >= 1000 {
		users = words.About(c.CarriedUsers) + " users"
	}
	return "room for about " + words.About(c.CarriedMbps) + " Mbit/s: " + users + " at " + demandText(c)
}

func demandText(c *plan.Capacity) string {
	demand := statedMbps(c.DemandMbps) + " each"
	if c.DemandVaries {
		demand = "a mean of " + demand
	}
	if c.ActiveShare < 1 {
		demand += " for " + statedShare(c.ActiveShare) + " of the time"
	}
	return demand
}

// satisfiesMoreThan is true where the verdict counts more users as satisfied than some that have a link.
func satisfiesMoreThan(r *plan.Result, linked int) bool {
	return r.Capacity != nil && hasVerdict(r) && int(math.Round(r.Capacity.Satisfied*float64(r.Coverage.Users))) > linked
}

func sayCapacity(r *plan.Result) (p paragraph) {
	c := r.Capacity
	if c == nil || r.Coverage.Covered == 0 && c.Satisfied == 0 {
		return nil
	}
	if hasRoom(r) {
		p.add("%s. Up to there, %s of users are satisfied.", roomText(c), statedShare(c.TargetShare))
	} else {
		p = sayVerdict(r)
	}
	if satisfiesMoreThan(r, r.Coverage.Covered) {
		p.add("More are satisfied than have a link at the cells' stated load, since at this demand the cells interfere less.")
	}
	var first []string
	for _, cell := range c.FirstToFill[:min(len(c.FirstToFill), namedCells)] {
		first = append(first, r.Network.Problem.Cells[cell].Name)
	}
	if first != nil {
		p.add("First to fill: %s.", words.Sentence(first, namedCells))
	}
	if flags := UnstatedLoad(r); flags != nil {
		p.add("%s the real load with %s.", map[bool]string{false: "State", true: "For a verdict, state"}[hasRoom(r)], words.Sentence(flags, len(flags)))
	}
	return p
}

func sayVerdict(r *plan.Result) (p paragraph) {
	c := r.Capacity
	if r.Illustrative {
		p.add("Illustrative only.")
	} else {
		p.add("%s", capacityConclusion(r))
	}
	p.add("At %s, %s of users are satisfied, and %s after a year's growth of %s.", demandText(c), words.Share(c.Satisfied), words.Share(c.NextYear), statedShare(c.YearlyGrowth))
	switch target := statedShare(c.TargetShare); {
	case c.Headroom == 0:
		p.add("The target is %s.", target)
	case math.IsInf(c.Headroom, 1):
		p.add("The target of %s holds at any growth.", target)
	case c.Years < 0.05 || math.IsInf(c.Years, 1):
		p.add("The target of %s holds up to %s times that demand.", target, words.Multiple(c.Headroom))
	default:
		p.add("The target of %s holds up to %s times that demand, %s years away.", target, words.Multiple(c.Headroom), words.Fixed(c.Years, 1))
	}
	if c.Overloaded == 1 {
		p.add("1 cell is overloaded.")
	} else if c.Overloaded > 1 {
		p.add("%s cells are overloaded.", words.Count(c.Overloaded))
	}
	return p
}
