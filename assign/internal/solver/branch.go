package solver

import (
	"container/heap"
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// A bounder bounds the nodes of the tree.
type bounder interface {
	rootPrices() []float64
	// examine lowers a node's bound and says how to split it. The split counts only
	// if the bound is still too high and the search has not been interrupted.
	examine(n *node, domain *model.Domain) decision
}

// A decision splits a domain in two: by whether a link is used, or, where link is
// None, by whether a medium has more than so many users. With a worth above 0 it
// is instead by whether all of the medium's links in use are worth more than that.
type decision struct {
	link, medium int32
	users        int
	worth        float64
}

type node struct {
	parent *node
	decision
	taken  bool
	bound  float64
	prices []float64
	serial int
}

// restrict narrows a domain to the node.
func (n *node) restrict(domain *model.Domain) {
	for ; n.parent != nil; n = n.parent {
		switch {
		case n.link != model.None && n.taken:
			domain.Fix(n.link)
		case n.link != model.None:
			domain.Close(n.link)
		case n.worth > 0 && n.taken:
			domain.CloseWeak(n.medium, n.worth)
		case n.worth > 0:
			domain.Weakest[n.medium] = min(domain.Weakest[n.medium], n.worth)
		case n.taken:
			domain.Fewest[n.medium] = max(domain.Fewest[n.medium], n.users+1)
		default:
			domain.Most[n.medium] = min(domain.Most[n.medium], n.users)
		}
	}
}

// A frontier is a heap of the open nodes, highest bound first and then newest first.
type frontier []*node

func (f frontier) Len() int      { return len(f) }
func (f frontier) Swap(i, j int) { f[i], f[j] = f[j], f[i] }
func (f frontier) Less(i, j int) bool {
	return f[i].bound > f[j].bound || (f[i].bound == f[j].bound && f[i].serial > f[j].serial)
}
func (f *frontier) Push(n any) { *f = append(*f, n.(*node)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// A tree is the state of branch and bound.
type tree struct {
	*run
	bounder bounder
	open    frontier
	// dive is searched depth first, once the frontier has used up its memory.
	dive []*node
	// closed is the highest bound of a node that was pruned or left open.
	closed   float64
	examined int
	// leafScale widens the domains that are enumerated while bounds fail to prune them.
	leafScale float64
}

// frontierPrices is the most prices, of 8 bytes, that the frontier may hold.
const frontierPrices = 1 << 24

// branchAndBound closes the gap, as far as the work limit allows. With no bounder
// the whole domain must be enumerable.
func (r *run) branchAndBound(b bounder) {
	if b == nil {
		r.name("enumeration")
		r.bound = min(r.bound, r.enumerate(r.domain))
		return
	}
	const smallUsers, smallWork = 120, 3e7
	if r.m.Users() <= smallUsers {
		r.workLimit = max(r.workLimit, r.Effort*smallWork)
	}
	if r.exhaustible() {
		// The tree gets about the time that exhaustive search would then take.
		r.workLimit, r.wideGapWork = float64(r.meter.Spent())+max(math.Exp2(r.m.Log2Choices())/16, 1e6), 0
	} else if r.spent(1) || r.enoughForItsSize() || !r.treeMayPay() {
		return
	}
	r.name("branch and bound")
	// Max-min prunes a node at one level or not at all, so an unfinished tree proves
	// nothing. There each tree aims only at a share of the gap.
	const share, lastStage = 0.6, 0.002
	for wanted := r.Gap; !r.settled() && !r.spent(1); {
		if r.m.Objective == rat.MaxMin && r.best != nil && !r.within(r.bound, lastStage) && !r.exhaustible() {
			r.Gap = max((1-r.value/r.bound)*share, wanted)
		}
		r.growTree(b)
		last := r.Gap == wanted
		if r.Gap = wanted; last {
			break
		}
	}
}

func (r *run) growTree(b bounder) {
	t := &tree{run: r, bounder: b, open: frontier{{bound: r.bound, prices: b.rootPrices()}}, closed: math.Inf(-1), leafScale: 1}
	for len(t.open)+len(t.dive) > 0 && !r.meter.Interrupted() && !r.spent(1) {
		if last := len(t.dive) - 1; last >= 0 {
			n := t.dive[last]
			t.dive = t.dive[:last]
			t.expand(n)
		} else {
			t.expand(heap.Pop(&t.open).(*node))
		}
	}
	for _, n := range append(t.dive, t.open...) {
		t.closed = max(t.closed, n.bound)
	}
	r.bound = min(r.bound, t.closed)
}

// treeMayPay reports whether a tree within the work limit could move the bound.
// Splitting on links does so only among few users. Splitting on the sizes of a few
// media closes much of a wide gap, whatever their users.
func (r *run) treeMayPay() bool {
	const fewUsers, fewMedia, wideGap = 250, 60, 0.001
	return float64(r.m.Users()) <= fewUsers*r.Effort || r.best == nil ||
		float64(len(r.m.Media)) <= fewMedia*max(r.Effort, 1) && !r.within(r.bound, wideGap)
}

func (t *tree) expand(n *node) {
	if t.within(n.bound, t.Gap) {
		t.closed = max(t.closed, n.bound)
		return
	}
	t.domain.Reset()
	n.restrict(t.domain)
	t.meter.Spend(50 + 2*len(t.m.Links))
	if !t.domain.Tighten() {
		return
	}
	size, leaf := t.domain.Size(), t.leafSize*t.leafScale
	if size <= leaf {
		t.closed = max(t.closed, min(n.bound, t.enumerate(t.domain)))
		return
	}
	t.examined++
	n.serial = t.examined
	inherited := n.prices
	split := t.bounder.examine(n, t.domain)
	if len(t.dive)*len(n.prices) > frontierPrices {
		n.prices = inherited
	}
	pruned := t.within(n.bound, t.Gap)
	if size <= 4*leaf && pruned {
		t.leafScale = max(t.leafScale/1.1, 1)
	} else if size <= 4*leaf {
		t.leafScale = min(t.leafScale*1.1, 16)
	}
	if pruned || t.meter.Interrupted() {
		t.closed = max(t.closed, n.bound)
		return
	}
	for i, taken := range []bool{false, true} {
		child := &node{parent: n, decision: split, taken: taken, bound: n.bound, prices: n.prices, serial: 2*n.serial + i}
		if len(t.open)*(t.m.Users()+32) < frontierPrices {
			heap.Push(&t.open, child)
		} else {
			t.dive = append(t.dive, child)
		}
	}
	n.prices = nil
}

// leafSize returns the size of a domain that costs about as much to visit as to bound.
func leafSize(m *model.Model) float64 {
	return max(min(200*float64(len(m.Links)), 1e6)/float64(len(m.Groups)), 1)
}

// enumerate keeps the best choice in a domain, and returns a bound on them all.
func (r *run) enumerate(domain *model.Domain) float64 {
	var best model.Choice
	bestValue, visits := math.Inf(-1), 0
	domain.Each(func(choice model.Choice, value float64, mbps [rat.NumRATs]float64) {
		if visits++; value > bestValue && r.m.WithinC1(mbps) {
			best, bestValue = append(best[:0], choice...), value
		}
	})
	r.meter.Spend(visits * (1 + len(r.m.Groups)))
	if best == nil {
		return bestValue
	}
	r.keep(best)
	return r.allowForRounding(bestValue)
}

// allowForRounding turns the greatest of many computed values into a bound. Each
// term is rounded once in each sum that holds it, and a log is at most 200.
func (r *run) allowForRounding(bestValue float64) float64 {
	magnitude := math.Abs(bestValue)
	if r.m.Objective == rat.ProportionalFair {
		magnitude = 200 * r.m.TotalWeight
	}
	return bestValue + accurate.Allowance(magnitude)*r.m.Roundings()*(1+min(float64(r.m.Users())/16, 256))
}
