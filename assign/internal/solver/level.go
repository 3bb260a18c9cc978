package solver

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/improve"
	"github.com/hetsim/hetsim/assign/internal/maxmin"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// levels solves max-min. A level is a target for min w/α: an assignment that reaches
// it raises the best value, and a proof that none can lowers the bound.
type levels struct {
	*run
	prover *maxmin.Prover
	// ejector is nil on a model that it cannot handle.
	ejector *improve.Ejector
	// users lists all, from the worst medium outwards.
	users []int32
}

// boundLevel lowers the bound, and raises the best value, by the methods that suit the cells' size.
func (r *run) boundLevel() bounder {
	l := &levels{run: r, prover: maxmin.New(r.m, r.meter)}
	r.name("bound by levels")
	if !r.manyLargeCells() {
		l.lowerByPropagation()
	}
	if !r.m.Pooled && !r.m.HasThroughputLimits() && r.best != nil {
		l.ejector = improve.NewEjector(r.search)
	}
	if r.crowdedCells() && !r.settled() {
		r.wideGapWork += r.cappedWork()
		l.lowerByWeights(l.playMarket())
	} else {
		l.raise(0.1, 2)
	}
	if r.largeCells() && !r.settled() {
		l.finishInLargeCells()
	} else {
		l.packAroundBottleneck()
	}
	return l
}

func (l *levels) lowerByPropagation() {
	l.bisect(12, func(level float64) bool { return l.prover.RefuteByPropagation(l.domain, level) })
}

// finishInLargeCells leaves packing to the tree: whole users count for too little there to pay for their knapsacks.
func (l *levels) finishInLargeCells() {
	l.users = l.prover.ByDistanceFromBottleneck(l.current())
	l.prover.ResetWeights()
	if !l.manyLargeCells() {
		l.raise(0.01, 4)
	} else if l.prover.RefuteByPropagation(l.domain, 0.99*l.bound) { // That is rare, and each try is slow.
		l.lowerByPropagation()
	}
}

// packAroundBottleneck tries a few users around the worst medium before it tries more, as a bottleneck is usually local.
func (l *levels) packAroundBottleneck() {
	const fewUsers, growth = 50, 8
	for count := fewUsers; !l.settled(); count *= growth {
		l.users = l.prover.ByDistanceFromBottleneck(l.current())
		core := l.users
		if 3*count < len(core) {
			core = core[:count]
		}
		l.prover.ResetWeights()
		l.lower(core)
		if len(core) == len(l.users) || l.spent(0.6) {
			break
		}
	}
	if l.ejector != nil {
		l.restartFromPackings()
	}
}

// current returns the best choice, or while there is none the search's.
func (r *run) current() model.Choice {
	if r.best != nil {
		return r.best
	}
	return r.search.Choice()
}

// outOfReach tries to prove that no choice in a domain reaches a level: by
// propagation, and then by so many rounds of the packing proof on some users.
func (l *levels) outOfReach(domain *model.Domain, level float64, users []int32, rounds int) bool {
	return l.prover.RefuteByPropagation(domain, level) || l.prover.RefuteByPacking(users, rounds)
}

// lower takes the bound down in steps, which shrink after each failure.
func (l *levels) lower(core []int32) {
	drop := 0.25 // of the way to the best value
	for failures := 0; failures < 3 && !l.settled() && !l.spent(0.6); {
		level := l.bound - drop*(l.bound-l.levelForGap())
		if l.levelForGap() > 0.997*level {
			level = l.levelForGap()
		}
		if l.refute(core, level) {
			l.bound = level
		} else if failures, drop = failures+1, drop/3; len(core) < len(l.users) {
			return
		}
	}
}

// restartFromPackings runs ejection chains from the sets that the packing proof chose.
// These have the right sizes, which moves from a poor assignment seldom find.
func (l *levels) restartFromPackings() {
	const rounds, mostFailures = 6, 12
	l.raise(0.01, 2)
	reach := 0.6 // of the way to the bound
	for failures := 0; failures < mostFailures && !l.settled() && !l.spent(0.9); {
		level := max(l.value+reach*(l.bound-l.value), l.levelForGap())
		if l.outOfReach(l.domain, level, l.users, rounds) {
			l.bound = level
		} else if l.reachLevel(l.prover.PartialChoice(), level) {
			l.raise(0.005, 1)
		} else {
			failures, reach = failures+1, reach*0.8
		}
	}
	l.raise(0.002, 3)
}

// raise aims ejection chains at the best value times 1+rise, and lower after each
// failure. The last try is for any gain at all.
func (l *levels) raise(rise float64, tries int) {
	for tries > 0 && l.ejector != nil && !l.settled() && !l.spent(1) {
		level := min(l.value*(1+rise), (l.value+l.bound)/2)
		if tries == 1 && rise < 1e-3 {
			level = l.value * (1 + closedGap)
		}
		if !l.reachLevel(l.best, level) {
			tries, rise = tries-1, (level/l.value-1)/4
		}
	}
}

// reachLevel looks for an assignment at a level, and reports whether that beat the best.
func (l *levels) reachLevel(from model.Choice, level float64) bool {
	l.name("ejection chains")
	before := l.value
	until := l.meter.Spent() + int64(l.cappedWork()/20)
	if l.ejector.Reach(from, level, until) {
		l.offer(l.search.Choice())
	}
	return l.value > before
}

// refute tries to prove a level out of reach from some users alone. If it cannot,
// the sets that it ended with are a good start for reaching the level.
func (l *levels) refute(core []int32, level float64) bool {
	const rounds = 150
	if l.outOfReach(l.domain, level, core, rounds) {
		return true
	}
	if 4*len(core) >= len(l.users) {
		l.repair(l.value + (level-l.value)/2)
	}
	return false
}

func (l *levels) repair(level float64) {
	partial := l.prover.PartialChoice()
	if l.ejector == nil || l.m.HasRATSeatLimits() {
		l.completeAndPolish(partial)
	} else {
		l.reachLevel(partial, level)
	}
}

// levelForGap returns the level whose refutation proves the wanted gap.
func (l *levels) levelForGap() float64 {
	if l.best == nil {
		return 0
	}
	return l.value + 0.999*l.m.Margin(l.value, l.Gap)
}

func (l *levels) bisect(steps int, excludes func(level float64) bool) {
	const resolution = 1e-3
	unproved := l.bound / 1e3
	for ; steps > 0 && !l.settled(); steps-- {
		level := math.Sqrt(max(unproved, l.levelForGap()) * l.bound)
		if level > l.bound*(1-resolution) {
			break
		}
		if excludes(level) {
			l.bound = level
		} else {
			unproved = level
		}
	}
	if level := l.levelForGap(); unproved < level && !l.settled() && excludes(level) {
		l.bound = level
	}
}

func (l *levels) rootPrices() []float64 { return l.prover.Weights() }

func (l *levels) examine(n *node, domain *model.Domain) decision {
	const rounds, belowAnyValue = 40, 1e-150
	level := max(l.levelForGap(), belowAnyValue)
	l.prover.Resume(n.prices)
	if l.outOfReach(domain, level, l.users, rounds) {
		n.bound = min(n.bound, level)
		if l.best == nil {
			n.bound = math.Inf(-1)
		}
		return decision{}
	}
	n.prices = l.prover.Weights()
	left := l.prover.Domain
	if n.serial%8 == 0 || left.Size() == 1 {
		l.repair(level)
	}
	if medium, worth := l.prover.MediumToSplit(); medium != model.None {
		return decision{link: model.None, medium: medium, worth: worth}
	}
	// Branch on the user with the most weight for each link that it has left.
	split, best := decision{link: model.None, medium: model.None}, math.Inf(-1)
	for link, open := range left.Open {
		link, user := int32(link), l.m.Links[link].User
		if !open || domain.Options[user] == 1 {
			continue
		}
		score := -1.0
		if left.Options[user] > 1 {
			score = l.prover.Weight(user) / float64(left.Options[user])
		}
		if split.link == model.None || score > best || (score == best && l.m.Links[link].Rate() > l.m.Links[split.link].Rate()) {
			split.link, best = link, score
		}
	}
	return split
}

// descendSoftMin improves the search's choice under the soft minimum, for a q that
// doubles. It reports false for a problem that this does not suit.
func (r *run) descendSoftMin() bool {
	sharpest, passes := 9, 8
	if r.largeCells() { // The market only needs a start.
		sharpest, passes = 4, 2
	}
	if r.m.Objective != rat.MaxMin || r.m.Pooled || r.m.HasThroughputLimits() {
		return false
	}
	r.name("soft minimum")
	r.offer(r.search.Choice())
	softMin := improve.NewSoftMin(r.m, r.meter, r.best)
	for squarings := 0; squarings <= sharpest && !r.settled(); squarings++ {
		r.offer(softMin.Descend(squarings, passes))
	}
	r.search.Load(r.best)
	return true
}
