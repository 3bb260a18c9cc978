package planreport

import (
	"slices"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
)

func sayLimits(r *plan.Result) (p paragraph) {
	for _, limit := range []struct {
		name  string
		isSet func(rat.Cell) bool
		of    func(*plan.Cell) (binds bool, gain float64)
	}{
		{"backhaul", func(c rat.Cell) bool { return c.BackhaulMbps.IsSet() }, func(c *plan.Cell) (bool, float64) { return c.BackhaulBinds, c.BackhaulGain }},
		{"user limit", func(c rat.Cell) bool { return c.MaxUsers.IsSet() }, func(c *plan.Cell) (bool, float64) { return c.UserLimitBinds, c.UserLimitGain }},
	} {
		binding, best, bestGain := 0, -1, 0.0
		for k := range r.Cells {
			if binds, gain := limit.of(&r.Cells[k]); binds {
				if binding++; gain > bestGain {
					best, bestGain = k, gain
				}
			}
		}
		switch {
		case best >= 0:
			p.add("The %s binds on %s. Lifting that of %s gains most: %s.", limit.name, words.Counted(binding, "cell"), r.Network.Problem.Cells[best].Name, words.Gain(bestGain))
		case binding > 0:
			p.add("The %s is reached on %s, but no gain was found in lifting it.", limit.name, words.Counted(binding, "cell"))
		case r.LimitsTried && slices.ContainsFunc(r.Network.Problem.Cells, limit.isSet):
			p.add("No %s binds.", limit.name)
		}
	}
	return append(p, sayFailure(r)...)
}

func sayFailure(r *plan.Result) (p paragraph) {
	if len(r.WorstFailures) == 0 {
		return nil
	}
	switch name, cell := r.Network.Problem.Cells[r.WorstFailures[0]].Name, r.Cells[r.WorstFailures[0]]; {
	case cell.FailureLostUsers > 0:
		p.add("The failure of %s would cost most: %s would lose service.", name, words.Counted(int(cell.FailureLostUsers), userNoun(r)))
	case cell.FailureGain < 0:
		p.add("The failure of %s would cost most: %s of geometric mean throughput.", name, words.Percent(-cell.FailureGain))
	default:
		p.add("No single failure was found that costs users or throughput.")
	}
	return p
}
