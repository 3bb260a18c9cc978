package selection

import (
	"math"

	"github.com/hetsim/hetsim/optimizer/model"
)

// addMaxMin sets max-min fairness, which the paper does not treat, as an exact
// linear model: minimise t = max α/w subject to, for each link, with c = α/yield,
//
//	c·(v − M·(1 − x)) ≤ t,   M the largest v of its group.
//
// Those rows say little while x is fractional, so each medium and backhaul also
// gets the row that averages them: Σ c·load·x ≤ t.
func (f *formulation) addMaxMin() {
	loads := f.addLoads(false)
	full := make([]float64, len(f.links))
	for l := range full {
		full[l] = 1
	}
	largest, start := f.sums(full), f.sums(f.problem.Start)
	need := func(l link) float64 { return l.weight / l.yield }
	var worst float64
	for _, l := range f.links {
		worst = max(worst, need(l)*start[l.group].load)
	}
	t := f.addVariable(0, worst)
	f.model.Vars[t].Cost = -1
	for i, l := range f.links {
		slack := need(l) * largest[l.group].load
		f.model.AtMost("", slack, model.Times(need(l), loads[l.group]), model.Times(slack, i), model.Times(-1, t))
	}
	for _, groups := range f.media {
		airtime := []model.Term{model.Times(-1, t)}
		for _, g := range groups {
			group := f.groups[g]
			airtime = append(airtime, f.terms(group.links, func(l link) float64 { return need(l) * l.load })...)
			if !math.IsInf(group.backhaulMbps, 1) {
				shares := f.terms(group.links, func(l link) float64 { return l.weight / group.backhaulMbps })
				f.model.AtMost("", 0, append(shares, model.Times(-1, t))...)
			}
		}
		f.model.AtMost("", 0, airtime...)
	}
}
