package branch

import (
	"container/heap"
	"math"
	"slices"

	"github.com/hetsim/hetsim/optimizer/internal/domain"
	"github.com/hetsim/hetsim/optimizer/internal/simplex"
)

const (
	// integrality is how near a whole number a value counts as whole.
	integrality = 1e-6
	// maxSteps is the most that a reduced cost may leave a variable. One that leaves more is rounding error.
	maxSteps = 1e6
	// maxOpen keeps the waiting nodes to a few hundred MiB, however long the search.
	maxOpen = 1 << 21
)

// A tree is one branch-and-bound search. It dives from the node of least bound.
type tree struct {
	*Search
	*part
	domain       *domain.Domain
	open         queue
	lower, upper []float64
	// floor is the least bound of any node that had to be left unsettled.
	floor float64
	nodes int
	// top is the domain's mark at the root.
	top        int
	rootSolved bool
	// greedy says to raise whichever variable is nearest to its next whole number, which tends to end in a feasible point.
	greedy bool
}

// A node narrows one variable of its parent.
type node struct {
	parent        *node
	variable, age int
	lower, upper  float64
	// bound is the parent's, and shift how far the branch pushes the variable, with its sign.
	bound, shift float64
}

func (s *Search) newTree(p *part) *tree {
	t := &tree{Search: s, part: p, domain: domain.New(p.model, s.meter), floor: math.Inf(1)}
	t.lower, t.upper = p.bounds()
	if t.domain.Propagate() {
		t.open, t.top = queue{{bound: math.Inf(-1)}}, t.domain.Mark()
	}
	return t
}

// explore dives until the part is settled, or the nodes run out, or the meter passes the
// given reading. It returns a lower bound on the part's points that beat the best.
func (t *tree) explore(maxNodes int, until float64) float64 {
	for len(t.open) > 0 && t.open[0].bound < t.best.Cutoff() && t.nodes < maxNodes && len(t.open) < maxOpen && t.meter.Used < until && !t.meter.Spent() {
		n := heap.Pop(&t.open).(*node)
		t.domain.Undo(t.top)
		t.greedy = t.best.X == nil && t.random.Intn(2) == 0
		if t.enter(n, nil) {
			t.dive(n)
		}
	}
	if len(t.open) > 0 {
		return min(t.floor, t.open[0].bound, t.best.Cutoff())
	}
	return min(t.floor, t.best.Cutoff())
}

// enter applies the branches from n up to an ancestor, and reports whether a point may be left.
func (t *tree) enter(n, ancestor *node) bool {
	d := t.domain
	for ; n != ancestor && n.parent != nil; n = n.parent {
		if n.lower > d.Upper[n.variable] || n.upper < d.Lower[n.variable] {
			return false
		}
		d.Narrow(n.variable, n.lower, n.upper)
	}
	return d.Propagate()
}

// dive solves n and goes on down, into the second child only if the first is cut off at once.
func (t *tree) dive(n *node) {
	first, second := t.expand(n)
	for first != nil {
		if t.meter.Spent() {
			heap.Push(&t.open, first)
			if second != nil {
				heap.Push(&t.open, second)
			}
			return
		}
		mark := t.domain.Mark()
		var down, aside *node
		if t.enter(first, first.parent) {
			down, aside = t.expand(first)
		}
		if down == nil {
			t.domain.Undo(mark)
			first, second = second, nil
			continue
		}
		if second != nil {
			heap.Push(&t.open, second)
		}
		first, second = down, aside
	}
}

// expand solves the node that the domain stands at, and returns its children, the likelier first.
func (t *tree) expand(n *node) (first, second *node) {
	t.nodes++
	for _, j := range t.branchable {
		t.lower[j], t.upper[j] = t.domain.Lower[j], t.domain.Upper[j]
	}
	t.meter.Add(300 + 15*len(t.branchable))
	solution := t.relaxation.Solve(t.lower, t.upper, t.best.Cutoff())
	bound := max(solution.Bound, n.bound)
	if n.parent != nil {
		t.costs.learn(t.origin[n.variable], n.shift, min(bound, t.best.Cutoff())-n.bound)
	}
	if bound >= t.best.Cutoff() {
		return nil, nil
	}
	if solution.X == nil && t.meter.Spent() {
		heap.Push(&t.open, n)
		return nil, nil
	}
	if solution.X == nil {
		t.floor = min(t.floor, bound)
		return nil, nil
	}
	j := t.chooseVariable(solution.X)
	if j < 0 && t.plainLinear() {
		t.Offer(t.lift(solution.X), t.inNeighborhood)
		t.floor = min(t.floor, bound)
		return nil, nil
	}
	if j < 0 {
		wholeBound := t.offerWhole(t.lift(solution.X))
		// Rounding may have spoilt the point, as it does under a large coefficient.
		if j = t.anyUnfixed(solution.X); j < 0 {
			bound = max(bound, wholeBound)
		}
		if j < 0 || bound >= t.best.Cutoff() {
			t.floor = min(t.floor, bound)
			return nil, nil
		}
	}
	first, second = t.children(n, j, solution.X[j], bound)
	fixByReducedCost(t.domain, t.branchable, solution, t.best.Cutoff())
	return first, second
}

// plainLinear reports whether the part is a linear program of the model's own rows, whose solution needs no mending.
func (t *tree) plainLinear() bool { return t.Nonlinear == nil && len(t.branchable)+len(t.cuts) == 0 }

// offerWhole offers a nearly whole point. A linear problem's continuous variables are chosen again by
// its own rows, or they would keep a trace of what the rounding, or a cut's margin, lets them have.
// It returns a lower bound on the points with these whole numbers.
func (s *Search) offerWhole(x []float64) float64 {
	again := simplex.Solution{Bound: math.Inf(-1)}
	if s.Nonlinear == nil && len(s.integers) < len(x) {
		vars := slices.Clone(s.Model.Vars)
		for _, j := range s.integers {
			vars[j].Lower, vars[j].Upper = math.Round(x[j]), math.Round(x[j])
		}
		p := s.partWithin(vars, nil)
		lower, upper := p.bounds()
		if again = p.relaxation.Solve(lower, upper, math.Inf(1)); again.X != nil {
			s.Offer(p.lift(again.X), s.inNeighborhood)
		}
	}
	if again.X == nil || again.Bound < s.best.Cutoff() {
		s.Offer(x, s.inNeighborhood)
	}
	return again.Bound
}

func (t *tree) children(n *node, j int, value, bound float64) (first, second *node) {
	split := min(math.Floor(value), t.domain.Upper[j]-1)
	down := &node{parent: n, variable: j, age: t.nodes, lower: math.Inf(-1), upper: split, bound: bound, shift: split - value}
	up := &node{parent: n, variable: j, age: t.nodes, lower: split + 1, upper: math.Inf(1), bound: bound, shift: split + 1 - value}
	// Raising a variable settles more of the others, so the dive leans that way.
	if value-split > 0.3 {
		return up, down
	}
	return down, up
}

// chooseVariable returns the fractional variable whose branches promise to raise the bound most, or -1.
func (t *tree) chooseVariable(x []float64) int {
	chosen, best := -1, -1.0
	for _, j := range t.branchable {
		if fraction := x[j] - math.Floor(x[j]); fraction > integrality && fraction < 1-integrality {
			score := t.costs.score(t.origin[j], fraction)
			if t.greedy {
				score = fraction + 0.1*t.random.Float64()
			}
			if score > best {
				chosen, best = j, score
			}
		}
	}
	return chosen
}

// anyUnfixed returns the unfixed integer that is least whole, or -1.
func (t *tree) anyUnfixed(x []float64) int {
	chosen, worst := -1, -1.0
	for _, j := range t.branchable {
		if off := math.Abs(x[j] - math.Round(x[j])); off > worst && !t.domain.Fixed(j) {
			chosen, worst = j, off
		}
	}
	return chosen
}

// fixByReducedCost rules out the values at which a solution's bound would reach
// the cutoff. The domain must hold the bounds that it was solved with.
func fixByReducedCost(d *domain.Domain, integers []int, solution simplex.Solution, cutoff float64) {
	room := cutoff - solution.Bound
	if solution.Reduced == nil || !(room > 0) {
		return
	}
	for _, j := range integers {
		rate := math.Abs(solution.Reduced[j])
		if !(rate*min(d.Upper[j]-d.Lower[j], maxSteps) > room) {
			continue
		}
		steps := math.Floor(room/rate + integrality)
		if solution.Reduced[j] > 0 && !math.IsInf(d.Lower[j], 0) {
			d.Narrow(j, d.Lower[j], d.Lower[j]+steps)
		} else if solution.Reduced[j] < 0 && !math.IsInf(d.Upper[j], 0) {
			d.Narrow(j, d.Upper[j]-steps, d.Upper[j])
		}
	}
}

// A queue is a heap of nodes: the least bound first, and the latest among equals.
type queue []*node

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return q[i].bound < q[j].bound || q[i].bound == q[j].bound && q[i].age > q[j].age
}
func (q *queue) Push(n any) { *q = append(*q, n.(*node)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
