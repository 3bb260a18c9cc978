package tune

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
)

// This file has the ways out of a choice that no single turn improves.

// attempt runs some moves, and takes them back unless they end better than they began.
func (s *search) attempt(run func()) (isKept bool) {
	choice, before, earned := slices.Clone(s.choice), s.now, slices.Clone(s.earned)
	run()
	back := between(s.choice, choice)
	if len(back) > 0 && s.advantage(&s.now, &before, 0) > 0 && isWithin(s.now.cost, s.budget) && s.now.changes <= s.MaxChanges {
		return true
	}
	s.take(back)
	s.now = before
	copy(s.earned, earned)
	return false
}

// force makes a move, and descends over some groups while its knobs are held.
func (s *search) force(m move, groups []int) {
	s.take(m)
	for _, t := range m {
		s.isFrozen[t.knob] = true
	}
	s.descend(groups)
	for _, t := range m {
		s.isFrozen[t.knob] = false
	}
}

// weakest lists the moves that take back one change each, the one that loses least for what it saves first.
func (s *search) weakest() []move {
	type loss struct {
		move    move
		perUnit float64
	}
	var losses []loss
	for k, value := range s.choice {
		if knob := &s.Knobs[k]; value != knob.Home && knob.Parent == NoKnob && !s.hasStopped() {
			m, unit := move{{k, knob.Home}}, 1.0
			if s.Goal.HasTarget() || !math.IsInf(s.Budget, 1) {
				unit = max(knob.Values[value].Cost, math.SmallestNonzeroFloat32)
			}
			losses = append(losses, loss{m, -s.Measure(&s.on.try([]move{m}, nil)[0].Figures) / unit})
		}
	}
	slices.SortStableFunc(losses, func(a, b loss) int { return cmp.Compare(a.perUnit, b.perUnit) })
	moves := make([]move, len(losses))
	for i := range losses {
		moves[i] = losses[i].move
	}
	return moves
}

// rivalsOf returns the groups that might take a knob's place: those nearest to it, and those that promised most.
func (s *search) rivalsOf(knob int) []int {
	const nearest, promising, floorM = 14, 4, 10
	groups := slices.DeleteFunc(s.allGroups(), func(group int) bool { return s.isIdle(s.groups[group][0]) })
	if s.triesAll || len(groups) <= nearest+promising {
		return groups
	}
	own := &s.Cells[s.Knobs[knob].Cells[0]]
	distanceM := func(group int) float64 {
		other := &s.Cells[s.Knobs[s.groups[group][0]].Cells[0]]
		return own.Distance(other.Point) + floorM*math.Abs(float64(own.Floor-other.Floor))
	}
	slices.SortStableFunc(groups, func(a, b int) int { return cmp.Compare(distanceM(a), distanceM(b)) })
	slices.SortStableFunc(groups[nearest:], s.byPromise)
	return groups[:nearest+promising]
}

// exchange tries others in the place of each of the weakest changes, until that brings nothing.
func (s *search) exchange() {
	const mostPasses, mostChanges = 3, 24
	for pass, isBetter := 0, true; pass < mostPasses && isBetter; pass++ {
		isBetter = false
		weakest := s.weakest()
		for _, back := range weakest[:min(len(weakest), mostChanges)] {
			if s.choice[back[0].knob] != back[0].value && !s.hasStopped() {
				isBetter = s.attempt(func() { s.force(back, s.rivalsOf(back[0].knob)) }) || isBetter
			}
		}
	}
}

// economise gives up the weakest change of a choice that meets its target, and looks for a way to meet it again for less.
func (s *search) economise() {
	for isCheaper := true; isCheaper && s.meets(&s.now.Figures) && s.now.cost > 0 && !s.hasStopped(); {
		weakest, isDone := s.weakest(), s.isDone
		isCheaper = len(weakest) > 0 && s.attempt(func() {
			s.budget, s.isDone = s.now.cost*(1-1e-6), func() bool { return s.meets(&s.now.Figures) }
			s.force(weakest[0], s.rivalsOf(weakest[0][0].knob))
			s.exchange()
			s.budget, s.isDone = s.Budget, isDone
		})
	}
}

// insert tries each of the switches that once gained most in the place of several changes. The order by gain for cost passes over such a one.
func (s *search) insert() {
	const mostTried = 6
	groups := slices.DeleteFunc(s.allGroups(), func(group int) bool {
		k := s.groups[group][0]
		return s.Knobs[k].Kind != Switch || s.choice[k] != s.Knobs[k].Home || s.greatest[group] == 0
	})
	slices.SortStableFunc(groups, func(a, b int) int { return cmp.Compare(s.greatest[b], s.greatest[a]) })
	for _, group := range groups[:min(len(groups), mostTried)] {
		k, leastCost := s.groups[group][0], s.leastCost
		if s.hasStopped() || s.meets(&s.now.Figures) && s.Knobs[k].Values[1-s.choice[k]].Cost >= s.now.cost {
			continue
		}
		s.attempt(func() {
			others := s.weakest()
			s.take(move{{k, 1 - s.choice[k]}})
			s.setNewCells(move{{k, s.choice[k]}})
			var changed []int
			for _, back := range others {
				if !isWithin(s.now.cost, s.budget) || s.now.changes > s.MaxChanges {
					s.take(back)
				}
				changed = append(changed, s.groupOf[back[0].knob])
			}
			s.leastCost = 0
			s.descend(slices.Compact(slices.Sorted(slices.Values(changed))))
			s.leastCost = leastCost
		})
	}
}

// improve is one round's work.
func (s *search) improve() {
	// Among many changes, an exchange mostly fits the draws.
	const fewChanges = 40
	if s.descend(s.allGroups()); s.now.changes <= fewChanges && (s.isCapped() || s.meets(&s.now.Figures)) {
		s.insert()
		s.exchange()
		s.economise()
	}
}

// settle descends until no turn improves the choice.
func (s *search) settle() {
	for taken := -1; taken != s.taken && !s.hasStopped(); {
		taken = s.taken
		s.descend(s.allGroups())
	}
}

// iterate is iterated local search: it turns a few knobs at random, descends, and keeps what is better.
func (s *search) iterate(draws *random.Rand) {
	const mostTurns, failuresPerKnob = 4, 40
	s.settle()
	s.improve()
	for failures := 0; failures < failuresPerKnob*len(s.Knobs) && !s.hasStopped(); failures++ {
		kicked := slices.Clone(s.choice)
		for range 1 + draws.Intn(mostTurns) {
			k := draws.Intn(len(s.Knobs))
			kicked[k] = draws.Intn(len(s.Knobs[k].Values))
		}
		for _, k := range draws.Perm(len(s.Knobs)) {
			if cost, changes := s.Spend(kicked); !isWithin(cost, s.Budget) || changes > s.MaxChanges {
				kicked[k] = s.Knobs[k].Home
			}
		}
		if s.attempt(func() {
			s.force(between(s.choice, kicked), s.allGroups())
			s.settle()
		}) {
			failures = 0
		}
	}
}
