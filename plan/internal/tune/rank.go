package tune

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// rank orders the result's changes by making them one at a time, each the one that then gains most, or most for its cost.
// It drops a tail that brings nothing.
func (t *tuner) rank() (err error) {
	const share = 0.35
	r := &t.result
	if t.rankRoughly(); len(r.Order) < 2 {
		return nil
	}
	t.tell(0)
	start, useful := t.First(r, 0), 0
	var order []int
	if r.Enumerated > 0 || t.isSmall() {
		t.exact.asked, t.exact.mostScores = 0, math.MaxInt32
		order, _ = t.exactSearch(start).order(r.Choice)
		useful = len(order)
	} else if _, err = t.onModel(start, t.today, share, math.Inf(1), func(s *search) { order, useful = s.order(r.Choice) }); err != nil {
		return err
	}
	if len(order) < len(r.Order) {
		return t.exact.err // It was interrupted.
	}
	if r.Order = order; t.meets(&t.best.Figures) {
		useful = sort.Search(len(order), func(count int) bool { return t.meets(new(t.exact.score(t.First(r, count)))) })
	}
	if useful < len(order) {
		t.offer(t.First(r, useful))
		r.Order = slices.DeleteFunc(order, func(k int) bool { return r.Choice[k] == t.Knobs[k].Home })
	}
	return t.exact.err
}

// rankRoughly goes by what each knob brought when it was turned.
func (t *tuner) rankRoughly() {
	r := &t.result
	r.Order = nil
	for k := range t.Knobs {
		if knob := &t.Knobs[k]; !t.isLive(k, r.Choice) {
			r.Choice[k] = knob.Home
		} else if knob.Parent == NoKnob && r.Choice[k] != knob.Home {
			r.Order = append(r.Order, k)
		}
	}
	slices.SortStableFunc(r.Order, func(a, b int) int { return cmp.Compare(t.earned[b], t.earned[a]) })
}

// order turns the knobs to a final choice. It returns them in that order, and the number after which no more was gained.
func (s *search) order(final Choice) (order []int, useful int) {
	const pastTarget = 1e-3 // More than the target still ranks above less.
	worth := func(f *Figures) float64 { return s.merit(f) + pastTarget*s.Measure(f)/s.unit() }
	most := worth(&s.now.Figures)
	s.onTake = func(m move) {
		order = append(order, m[0].knob)
		if now := worth(&s.now.Figures) - s.leastGain*float64(s.now.changes); now > most {
			most, useful = now, len(order)
		}
	}
	s.greedy(s.allGroups(), func(group int) (best proposal, ok bool) {
		var moves []move
		for _, k := range s.groups[group] {
			if s.choice[k] != final[k] {
				moves = append(moves, move{{k, final[k]}})
			}
		}
		if moves == nil {
			return best, false
		}
		for i, o := range s.on.try(moves) {
			next := s.after(moves[i], &o)
			priority := worth(&next.Figures) - worth(&s.now.Figures)
			if priority > 0 {
				priority = s.priority(&next, priority)
			}
			if i == 0 || priority > best.priority {
				best = proposal{move: moves[i], priority: priority, group: group, taken: s.taken}
			}
		}
		return best, true
	})
	return order, useful
}
