package tune

import (
	"context"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// A search improves a choice on one evaluator.
type search struct {
	judge
	*layout
	ctx    context.Context
	on     evaluator
	choice Choice
	now    standing
	// budget is the problem's, or less while a cheaper choice is sought.
	budget float64
	// leastCost ends the savings of a round, whose model holds only near its start.
	leastCost float64
	// triesAll is set where every value of a knob is tried, and not some at growing distances.
	triesAll bool
	// isMending puts first the moves that restore most coverage for what they give up.
	isMending bool
	// isDone, where set, ends the search early.
	isDone func() bool
	// onTake follows each move that greedy or visit takes.
	onTake   func(move)
	isFrozen []bool
	taken    int
}

func (s *search) hasStopped() bool {
	return s.ctx.Err() != nil || s.on.spent() >= 1 || s.isDone != nil && s.isDone()
}

// after returns the standing to which a move with some outcome leads.
func (s *search) after(m move, o *outcome) standing {
	next := s.now
	next.add(&o.Figures, 1, s.Floors)
	for _, t := range m {
		values := s.Knobs[t.knob].Values
		from, to := &values[s.choice[t.knob]], &values[t.value]
		next.cost, next.changes = next.cost+(to.Cost-from.Cost), next.changes+to.Changes-from.Changes
	}
	return next
}

func (s *search) take(m move) {
	if len(m) > 0 {
		s.record(m, new(s.on.take(m)))
	}
}

func (s *search) record(m move, o *outcome) {
	next := s.after(m, o)
	for _, t := range m {
		s.choice[t.knob] = t.value
		s.earned[t.knob] += (s.Measure(&next.Figures) - s.Measure(&s.now.Figures)) / float64(len(m))
	}
	s.now, s.taken = next, s.taken+1
	s.now.cost, _ = s.Spend(s.choice) // Differences would gather rounding errors.
}

// mayMake refuses a move past a cap, or, once the target is met, one that spends more or saves too much.
func (s *search) mayMake(m move) bool {
	next := s.after(m, &outcome{})
	if next.cost > s.now.cost && (!isWithin(next.cost, s.budget) || s.meets(&s.now.Figures)) {
		return false
	}
	if next.cost < s.now.cost && s.now.cost < s.leastCost && s.meets(&s.now.Figures) {
		return false
	}
	return next.changes <= max(s.MaxChanges, s.now.changes)
}

// isIdle is true of a knob whose cells are not built, or sleep as they are.
func (s *search) isIdle(k int) bool {
	knob := &s.Knobs[k]
	if knob.Kind == Switch {
		return false
	}
	return !s.isLive(k, s.choice) || s.choice[k] == knob.Home && !slices.ContainsFunc(knob.Cells, func(cell int) bool {
		if own := s.switchOf[cell]; own != NoKnob {
			return s.Knobs[own].Values[s.choice[own]].Number > 0
		}
		return !s.Cells[cell].Asleep
	})
}

// turnsOf lists the moves of one knob each that are worth trying in a group.
func (s *search) turnsOf(group int) (moves []move) {
	const wifiSteps = 3
	for _, k := range s.groups[group] {
		knob := &s.Knobs[k]
		// Neither a channel nor an offset changes a signal.
		if s.isIdle(k) || s.isFrozen[k] || s.Goal == Coverage && !s.forThroughput && (knob.Kind == Channel || knob.Kind == Offset) {
			continue
		}
		for value := range knob.Values {
			away := max(value-s.choice[k], s.choice[k]-value)
			isNear := away&(away-1) == 0
			if s.Cells[knob.Cells[0]].RAT == rat.WiFi { // Each of its values takes an edit.
				isNear = away == wifiSteps
			}
			isSampled := isNear || value == knob.Home || value == 0 || value == len(knob.Values)-1
			if m := (move{{k, value}}); away > 0 && (s.triesAll || knob.Kind >= Channel || isSampled) && s.mayMake(m) {
				moves = append(moves, m)
			}
		}
	}
	return moves
}

// A proposal is a move of a group, as it looked after so many were taken.
type proposal struct {
	move                move
	outcome             outcome
	advantage, priority float64
	group, taken        int
}

// A further change must gain doubtedErrors standard errors, so that few fit noise. A first estimate of a gain may fall short by hopedErrors.
const doubtedErrors, hopedErrors = 0.5, 1

// weigh returns the moves that would improve on the present choice.
func (s *search) weigh(group int, moves []move) (good []proposal) {
	if len(moves) == 0 {
		return nil
	}
	isHopeless := func(m move, o *outcome) bool {
		return s.advantage(new(s.after(m, o)), &s.now, -hopedErrors*o.standardError) <= 0
	}
	for i, o := range s.on.try(moves, isHopeless) {
		next := s.after(moves[i], &o)
		if advantage := s.advantage(&next, &s.now, doubtedErrors*o.standardError); advantage > 0 {
			s.greatest[group] = max(s.greatest[group], s.Measure(&o.Figures))
			good = append(good, proposal{moves[i], o, advantage, s.priority(&next, advantage), group, s.taken})
		}
	}
	return good
}

// priority is an advantage for each unit of what is scarce.
func (s *search) priority(next *standing, advantage float64) float64 {
	const tiny = 1e-9
	cost, changes := next.cost-s.now.cost, float64(next.changes-s.now.changes)
	if loss := s.loss(&s.now.Figures); s.isMending && loss > 0 {
		return (loss - s.loss(&next.Figures)) / (max(s.Measure(&s.now.Figures)-s.Measure(&next.Figures), 0)/s.unit() + s.leastGain)
	}
	if cost < 0 && s.meets(&next.Figures) && s.meets(&s.now.Figures) {
		// Savings come after all that is free, and those that give up least come first.
		return tiny * -cost / s.now.cost / (max(s.Measure(&s.now.Figures)-s.Measure(&next.Figures), 0) + tiny)
	}
	spent := changes
	if s.isCapped() {
		spent = cost/max(s.Budget, tiny) + changes/float64(s.MaxChanges)
	} else if s.Goal.HasTarget() {
		spent = cost
	}
	return advantage / max(spent, tiny)
}
