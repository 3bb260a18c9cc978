package planreport

import (
	"math"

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

func sayCapacity(r *plan.Result) (p paragraph) {
	c := r.Capacity
	if c == nil || r.Coverage.Covered == 0 && c.Satisfied == 0 {
		return nil
	}
	if r.Illustrative {
		p.add("Illustrative only.")
	} else {
		p.add("%s", capacityConclusion(r))
	}
	demand := statedMbps(c.DemandMbps) + " each"
	if c.DemandVaries {
		demand = "a mean of " + demand
	}
	if c.ActiveShare < 1 {
		demand += " for " + statedShare(c.ActiveShare) + " of the time"
	}
	p.add("At %s, %s of users are satisfied, and %s after a year's growth of %s.", demand, words.Share(c.Satisfied), words.Share(c.NextYear), statedShare(c.YearlyGrowth))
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
	var first []string
	for _, cell := range c.FirstToFill[:min(len(c.FirstToFill), namedCells)] {
		first = append(first, r.Network.Problem.Cells[cell].Name)
	}
	if first != nil {
		p.add("First to fill: %s.", words.Sentence(first, namedCells))
	}
	if flags := unstatedLoad(r); flags != nil {
		p.add("State the real load with %s.", words.Sentence(flags, len(flags)))
	}
	return p
}
