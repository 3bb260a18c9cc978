package selection

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/rat"
)

// A formulation is a network as a problem for the optimizer.
type formulation struct {
	*network
	problem optimizer.Problem
	model   *model.Model
}

// newFormulation holds the binaries (C5) and the linear rows C1 to C4, with no
// objective yet. Its first point has the given x.
func newFormulation(n *network, start []float64) *formulation {
	f := &formulation{network: n, model: &model.Model{Maximize: true}}
	f.problem.Model, f.problem.Start = f.model, slices.Clone(start)
	inCell := make([][]model.Term, len(n.Cells))
	var inRAT [rat.NumRATs][]model.Term
	for user := range n.NumUsers() {
		first, end := n.Links(user)
		var own []model.Term
		for l := first; l < end; l++ {
			x, cell := model.Times(1, f.model.Binary("", 0)), n.LinkCell[l]
			r := n.Cells[cell].RAT
			own, inCell[cell], inRAT[r] = append(own, x), append(inCell[cell], x), append(inRAT[r], x)
		}
		if first < end {
			f.model.Equal("", 1, own...)
		}
	}
	for r, terms := range inRAT {
		f.limitUsers(n.RATMaxUsers[r], terms)
	}
	for k, terms := range inCell {
		f.limitUsers(n.Cells[k].MaxUsers, terms)
	}
	for _, groups := range n.media {
		f.limitThroughput(groups)
	}
	return f
}

func (f *formulation) limitUsers(limit rat.Limit, terms []model.Term) {
	if limit.Max() < float64(min(len(terms), f.NumUsers())) {
		f.model.AtMost("", limit.Max(), terms...)
	}
}

// limitThroughput adds C1 for one medium, multiplied out: Σ x·(yield − w·load) ≤ 0.
// That is all of C1 where a RAT has one medium and no backhaul limit; what is
// not linear is left to the a-step.
func (f *formulation) limitThroughput(groups []int) {
	if len(groups) != 1 {
		return
	}
	g := f.groups[groups[0]]
	limitMbps := f.RATMaxMbps[g.rat].Max() * (1 + rat.ThroughputTolerance)
	if !math.IsInf(g.backhaulMbps, 1) || !slices.ContainsFunc(g.links, func(l int) bool { return f.RateMbps[l] > limitMbps }) {
		return
	}
	f.model.AtMost("", 0, f.terms(g.links, func(l link) float64 { return l.yield - limitMbps*l.load })...)
}

func (f *formulation) terms(links []int, coefficient func(link) float64) []model.Term {
	terms := make([]model.Term, len(links), len(links)+1)
	for i, l := range links {
		terms[i] = model.Times(coefficient(f.links[l]), l)
	}
	return terms
}

func (f *formulation) addVariable(lower, start float64) int {
	f.problem.Start = append(f.problem.Start, max(lower, start))
	return f.model.Continuous("", lower, math.Inf(1), 0)
}

// addSum gives a long sum a variable of its own, which keeps Hessians sparse.
func (f *formulation) addSum(terms []model.Term) int {
	sum := f.addVariable(0, (&model.Row{Terms: terms}).Activity(f.problem.Start))
	f.model.Equal("", 0, append(terms, model.Times(-1, sum))...)
	return sum
}

// addLoads gives each group a variable v that is at least its load and, if
// asked, its floor. Every objective gains from a smaller v, so v is the larger.
func (f *formulation) addLoads(floored bool) []int {
	loads, start := make([]int, len(f.groups)), f.sums(f.problem.Start)
	for _, groups := range f.media {
		var mediumLoad []model.Term
		for _, g := range groups {
			mediumLoad = append(mediumLoad, f.terms(f.groups[g].links, func(l link) float64 { return l.load })...)
		}
		if len(groups) > 1 {
			mediumLoad = model.Sum(f.addSum(mediumLoad))
		}
		for _, g := range groups {
			group, floor := f.groups[g], 0.0
			if floored {
				floor = group.leastLoad
			}
			loads[g] = f.addVariable(floor, start[g].load)
			f.model.AtMost("", 0, append(mediumLoad, model.Times(-1, loads[g]))...)
			if !math.IsInf(group.backhaulMbps, 1) {
				yields := f.terms(group.links, func(l link) float64 { return l.yield / group.backhaulMbps })
				f.model.AtMost("", 0, append(yields, model.Times(-1, loads[g]))...)
			}
		}
	}
	return loads
}

// subtract takes a function that is convex in the x-step off the objective.
func (f *formulation) subtract(convex optimizer.Function) {
	f.problem.Objective = append(f.problem.Objective, optimizer.Difference{Minus: convex})
}

// addYStep sets the closed-form y-step, and takes it once at the start.
func (f *formulation) addYStep(step func(x []float64)) {
	step(f.problem.Start)
	f.problem.Blocks = []optimizer.Block{{Step: step}}
}
