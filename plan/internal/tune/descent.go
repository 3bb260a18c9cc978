package tune

import (
	"cmp"
	"container/heap"
	"math"
	"slices"
)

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
