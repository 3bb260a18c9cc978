package tune

import (
	"slices"
	"sort"
)

// This file has what follows the rounds, where they end short of the target or with lost coverage.

// mostRepairs is the number of further rounds that may mend what the last one missed.
const mostRepairs = 3

// repair goes on from a choice that loses coverage or misses the target, until it does neither.
func (t *tuner) repair(choice Choice, figures Figures) (_ Choice, err error) {
	isSound := func(j *judge, f *Figures) bool { return j.loss(f) == 0 && j.shortfall(f) == 0 }
	for repair := range mostRepairs {
		if t.ctx.Err() != nil || t.meets(&t.best.Figures) || isSound(&t.judge, &figures) {
			break
		}
		before := choice
		if choice, err = t.onModel(choice, t.overstate(figures, float64(1+repair)), 1, t.Work/8, func(s *search) {
			s.isDone = func() bool { return isSound(&s.judge, &s.now.Figures) }
			s.isMending = true
			s.descend(s.allGroups())
		}); err != nil {
			return nil, err
		}
		merit := t.merit(&figures)
		if figures = t.offerEvenSo(choice); slices.Equal(before, choice) || t.loss(&figures) == 0 && t.merit(&figures) < merit*0.7 {
			break // It is out of reach.
		}
	}
	return choice, t.ctx.Err()
}

// cutBack is for a choice that would be the best but for the coverage that it loses. It keeps
// as many of its changes as lose none, and goes on from there with moves that lose none either.
func (t *tuner) cutBack(choice Choice) error {
	const strictRounds, mostKept = 2, 0.9
	f := t.exact.score(choice)
	if t.loss(&f) == 0 || t.meets(&t.best.Figures) || t.Measure(&f) <= t.Measure(&t.best.Figures) {
		return nil
	}
	r := &Result{Choice: slices.Clone(choice)}
	t.rankRoughly(r)
	if _, err := t.rankClosely(r, fullLossPrice); err != nil {
		return err
	}
	harmful := sort.Search(len(r.Order), func(count int) bool { return t.loss(new(t.exact.score(t.First(r, count)))) > 0 })
	t.offer(t.First(r, max(harmful-1, 0)))
	for round := 0; round < strictRounds && !t.isNear(&f, mostKept); round++ {
		next, err := t.onModel(t.result.Choice, t.best.Figures, 1, t.Work/8, func(s *search) { s.greedy(s.allGroups(), s.propose) })
		if err != nil {
			return err
		}
		t.offerEvenSo(next)
	}
	if !t.isNear(&f, mostKept) {
		t.result.GivenUp = choice
	}
	return nil
}

// isNear reports whether the best choice has some share of the gain of other figures.
func (t *tuner) isNear(f *Figures, share float64) bool {
	return t.Measure(&t.best.Figures)-t.Measure(&t.today) >= share*(t.Measure(f)-t.Measure(&t.today))
}
