package plan

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/rat"
)

// outageMbps stands for an outage where networks that serve different users are
// compared by a geometric mean.
const outageMbps = tune.OutageMbps

// gain returns what an objective gains over an evaluated assignment, or NaN
// where that leaves out a user with a link or serves nobody.
func gain(p *rat.Problem, objective float64, over rat.Evaluation) float64 {
	leavesOut := func(v rat.Violation) bool { return v.Constraint == rat.OneCellEach }
	if slices.ContainsFunc(over.Violations, leavesOut) || math.IsInf(objective, 0) {
		return math.NaN()
	}
	return math.Expm1(logGain(p, objective, over.Objective))
}

// logGain is the logarithm of the ratio of geometric means, of power means, or of objectives.
func logGain(p *rat.Problem, objective, base float64) float64 {
	switch p.Effective() {
	case rat.ProportionalFair:
		return (objective - base) / p.LinkedWeight()
	case rat.AlphaFair:
		return math.Log(objective/base) / (1 - p.Alpha)
	}
	return math.Log(objective / base)
}

// meanLog is the mean log throughput of all users, with outageMbps as its floor.
func meanLog(p *rat.Problem, e rat.Evaluation) float64 {
	var sum, weight float64
	for user, mbps := range e.Mbps {
		sum += p.Weight(user) * math.Log(max(mbps, outageMbps))
		weight += p.Weight(user)
	}
	return sum / weight
}
