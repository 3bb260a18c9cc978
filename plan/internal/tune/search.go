package tune

import (
	"cmp"
	"container/heap"
	"context"
	"math"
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
	// isDone, where set, ends the search early.
	isDone func() bool
	// onTake follows each move that greedy or visit takes.
	onTake   func(move)
	isFrozen []bool
	taken    int
}

// A layout holds what searches of one problem share.
type layout struct {
	// groups lists the knobs that are tried together: a switch, or the others of one cell.
	groups  [][]int
	groupOf []int
	// switchOf holds each cell's switch, or NoKnob.
	switchOf []int
	// promise holds each group's last priority and greatest the most that it was seen to gain. earned is what each knob's turns have brought.
	promise, greatest, earned []float64
}

// unweighed is about the promise of a group that nothing is known of.
const unweighed = 1e300

func newLayout(p *Problem) *layout {
	l := &layout{switchOf: slices.Repeat([]int{NoKnob}, len(p.Cells)), earned: make([]float64, len(p.Knobs))}
	ofCell := map[int]int{}
	for k, knob := range p.Knobs {
		group, has := ofCell[knob.Cells[0]]
		if knob.Kind == Switch || !has {
			group, l.groups = len(l.groups), append(l.groups, nil)
		}
		if knob.Kind != Switch {
			ofCell[knob.Cells[0]] = group
		}
		for _, cell := range knob.Cells {
			if knob.Kind == Switch {
				l.switchOf[cell] = k
			}
		}
		l.groups[group], l.groupOf = append(l.groups[group], k), append(l.groupOf, group)
	}
	for _, knobs := range l.groups {
		promise := unweighed
		if knob := &p.Knobs[knobs[0]]; knob.Kind == Switch { // It can do most.
			promise *= 2
		} else if p.Cells[knob.Cells[0]].RAT == rat.WiFi { // It takes most work.
			promise /= 2
		}
		l.promise = append(l.promise, promise)
	}
	l.greatest = make([]float64, len(l.groups))
	return l
}

func (l *layout) allGroups() []int { return indices(len(l.groups)) }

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

// A gain must exceed doubtedErrors standard errors, so that few changes fit noise. A first estimate of it may fall short by hopedErrors.
const doubtedErrors, hopedErrors = 1, 1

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

// isScarce reports whether moves compete for a cap, a target's cost or the spare capacity, so that their order matters.
func (s *search) isScarce() bool { return s.isCapped() || s.Goal != Throughput }

// descend takes the moves of some groups that improve the choice, in one pass.
func (s *search) descend(groups []int) {
	if s.isScarce() || s.isDone != nil {
		s.greedy(groups, s.propose)
		return
	}
	// Where the work ends before the last group, those that gained most for theirs have had their turn.
	for _, group := range slices.SortedStableFunc(slices.Values(groups), s.byPromise) {
		if s.hasStopped() {
			return
		}
		before := s.on.done()
		s.promise[group] = s.visit(group) / max(s.on.done()-before, 1)
	}
}

// visit takes a group's best turn, or the best turns of several of its knobs together. It returns the advantage.
func (s *search) visit(group int) float64 {
	good := s.weigh(group, s.turnsOf(group))
	slices.SortStableFunc(good, func(a, b proposal) int { return cmp.Compare(b.advantage, a.advantage) })
	var joint []move
	var together move
	for _, p := range good {
		if !slices.ContainsFunc(together, func(t turn) bool { return t.knob == p.move[0].knob }) {
			if together = append(slices.Clip(together), p.move[0]); len(together) > 1 && s.mayMake(together) {
				joint = append(joint, together)
			}
		}
	}
	if good = append(good, s.weigh(group, joint)...); len(good) == 0 {
		return 0
	}
	best := slices.MaxFunc(good, func(a, b proposal) int { return cmp.Compare(a.advantage, b.advantage) })
	s.takeChosen(best)
	return best.advantage
}

// takeChosen goes by the outcome that was weighed, which allows for the load balancer.
func (s *search) takeChosen(p proposal) {
	s.on.take(p.move)
	s.record(p.move, &p.outcome)
	s.onTake(p.move)
}

// setNewCells visits the cells that a move has built.
func (s *search) setNewCells(m move) {
	if s.Knobs[m[0].knob].Kind != Switch {
		return
	}
	for group, knobs := range s.groups {
		if s.Knobs[knobs[0]].Parent == m[0].knob {
			s.visit(group)
		}
	}
}

// propose returns a group's turn of highest priority.
func (s *search) propose(group int) (proposal, bool) {
	good := s.weigh(group, s.turnsOf(group))
	if s.promise[group] = 0; len(good) == 0 {
		return proposal{}, false
	}
	best := slices.MaxFunc(good, func(a, b proposal) int { return cmp.Compare(a.priority, b.priority) })
	s.promise[group] = best.priority
	return best, true
}

// greedy takes moves in the order of their priority. A move mostly gains no more for those before
// it, so it weighs again only the one that was best, and takes that if it is still nearly so.
func (s *search) greedy(groups []int, propose func(group int) (proposal, bool)) {
	const nearly = 0.25
	var waiting queue
	// A knob turns once, as a model may see a gain both ways.
	wasFrozen := slices.Clone(s.isFrozen)
	defer copy(s.isFrozen, wasFrozen)
	lastShare := (1 + s.on.spent()) / 2 // The rest of the work is for the moves.
	for _, group := range s.changedFirst(groups) {
		if s.hasStopped() || s.on.spent() > lastShare {
			break
		}
		if p, ok := propose(group); ok {
			heap.Push(&waiting, p)
		}
	}
	for len(waiting) > 0 && !s.hasStopped() {
		best := heap.Pop(&waiting).(proposal)
		if best.taken != s.taken {
			var ok bool
			if best, ok = propose(best.group); !ok {
				continue
			}
		}
		if len(waiting) == 0 || best.priority >= waiting[0].priority-nearly*math.Abs(waiting[0].priority) {
			s.isFrozen[best.move[0].knob] = true
			s.takeChosen(best)
		}
		heap.Push(&waiting, best)
	}
}

func (l *layout) byPromise(a, b int) int { return cmp.Compare(l.promise[b], l.promise[a]) }

// changedFirst puts first the groups that were never weighed, then those that hold a change, and then those that promised most.
func (s *search) changedFirst(groups []int) []int {
	promise := func(group int) float64 {
		if slices.ContainsFunc(s.groups[group], func(k int) bool { return s.choice[k] != s.Knobs[k].Home }) {
			return max(s.promise[group], unweighed/4)
		}
		return s.promise[group]
	}
	return slices.SortedStableFunc(slices.Values(groups), func(a, b int) int { return cmp.Compare(promise(b), promise(a)) })
}

// A queue is a heap with the highest priority first.
type queue []proposal

func (q queue) Len() int { return len(q) }
func (q queue) Less(i, j int) bool {
	return q[i].priority > q[j].priority || q[i].priority == q[j].priority && q[i].group < q[j].group
}
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q *queue) Push(p any)   { *q = append(*q, p.(proposal)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
