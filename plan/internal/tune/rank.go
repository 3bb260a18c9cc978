package tune

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// rank orders the result's changes, and drops a tail that brings nothing or goes past the target.
func (t *tuner) rank() error {
	r := &t.result
	if t.rankRoughly(r); len(r.Order) < 2 {
		return nil
	}
	t.tell(0)
	useful, err := t.rankClosely(r, t.roundLossPrice)
	if err != nil {
		return err
	}
	if t.meets(&t.best.Figures) {
		useful = sort.Search(len(r.Order), func(count int) bool { return t.meets(new(t.exact.score(t.First(r, count)))) })
	}
	t.offer(t.First(r, useful))
	r.Order = slices.DeleteFunc(r.Order, func(k int) bool { return r.Choice[k] == t.Knobs[k].Home })
	return t.exact.err
}

// rankRoughly goes by what each knob brought when it was turned.
func (t *tuner) rankRoughly(r *Result) {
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

// rankClosely makes the changes one at a time, each the one that then gains most, or under a budget most for its cost.
// It returns the number after which no more was gained.
func (t *tuner) rankClosely(r *Result, lossPrice float64) (useful int, err error) {
	const fewChanges, leastShare = 100, 0.3 // A few are each worth a full round's draws.
	share := min(max(fewChanges/float64(len(r.Order)), leastShare), 1)
	var order []int
	if r.Enumerated > 0 || t.isSmall() {
		t.exact.mostScores = math.Inf(1)
		order, _ = t.exactSearch(t.First(r, 0)).order(r.Choice)
		useful = len(order)
	} else {
		_, err = t.onModel(t.First(r, 0), t.today, share, math.Inf(1), func(s *search) {
			s.lossPrice = lossPrice
			order, useful = s.order(r.Choice)
		})
	}
	if err = cmp.Or(err, t.exact.err, t.ctx.Err()); err == nil {
		r.Order = order
	}
	return useful, err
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
		for i, o := range s.on.try(moves, nil) {
			next := s.after(moves[i], &o)
			priority := worth(&next.Figures) - worth(&s.now.Figures)
			if priority > 0 && !math.IsInf(s.Budget, 1) {
				priority /= max(next.cost-s.now.cost, math.SmallestNonzeroFloat32)
			}
			if i == 0 || priority > best.priority {
				best = proposal{move: moves[i], outcome: o, priority: priority, group: group, taken: s.taken}
			}
		}
		return best, true
	})
	return order, useful
}
