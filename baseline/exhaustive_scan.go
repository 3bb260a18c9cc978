package baseline

import (
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// A scanner is one worker's pass over heads, in rising order. It screens all the
// tails of a head by their value, and checks the limits only of those that
// would be the best so far.
type scanner struct {
	*space
	*kernels
	power       *power
	best        candidate
	free        *seats
	head, whole []sums
	// headPack holds one group of the head in every lane.
	headPack             pack
	headLinks, tailLinks []int32
	rowValues, values    []float64
}

func newScanner(s *space) *scanner {
	free := *s.baseSeats
	free.inCell = slices.Clone(free.inCell)
	mostRows := 0
	for _, t := range s.tables {
		mostRows = max(mostRows, lanes*len(t.packs))
	}
	return &scanner{
		space: s, kernels: fastestKernels(), power: newPower(s.p.Alpha - 1), best: noCandidate, free: &free, head: slices.Clone(s.base), whole: slices.Clone(s.base),
		rowValues: make([]float64, mostRows), values: make([]float64, (s.tails+lanes-1)/lanes*lanes),
	}
}

func (s *scanner) visit(head int) {
	s.headLinks = s.pick(s.headLinks[:0], s.headUsers, head)
	if s.take(s.headLinks) && s.baseFits {
		s.sum(s.head, s.base, s.headUsers, s.headLinks)
		s.screen()
		s.considerBest(head)
	}
	s.release(s.headLinks)
}

// considerBest looks closer at each tail whose value is above the best so far.
func (s *scanner) considerBest(head int) {
	for first := 0; first < s.tails; first += lanes {
		first += s.skipUpTo(s.values[first:], s.best.value)
		for tail := first; tail < min(first+lanes, s.tails); tail++ {
			if s.values[tail] > s.best.value {
				s.consider(candidate{s.values[tail], head, tail})
			}
		}
	}
}

func (s *scanner) take(links []int32) (fits bool) {
	fits = true
	for _, link := range links {
		fits = fits && s.free.isFree(s.p.LinkCell[link])
		s.free.take(s.p.LinkCell[link])
	}
	return fits
}

func (s *scanner) release(links []int32) {
	for _, link := range links {
		s.free.release(s.p.LinkCell[link])
	}
}

func (s *scanner) sum(totals, start []sums, users, links []int32) {
	for _, medium := range s.liveMedia {
		for _, group := range s.inMedium[medium] {
			totals[group] = start[group]
		}
	}
	for i, link := range links {
		group := s.ofLink(link)
		totals[group] = s.add(totals[group], s.singles[users[i]][link-s.p.FirstLink[users[i]]])
	}
}

func (s *scanner) consider(c candidate) {
	s.tailLinks = s.pick(s.tailLinks[:0], s.tailUsers, c.tail)
	fits := s.take(s.tailLinks)
	s.release(s.tailLinks)
	if !fits {
		return
	}
	s.sum(s.whole, s.head, s.tailUsers, s.tailLinks)
	mbps, value := s.fixedMbps, 0.0
	for _, medium := range s.liveMedia {
		score := s.score(s.whole, medium)
		mbps[s.ratOf[medium]] += score.mbps
		value += score.value
	}
	if s.isFair() {
		c.value = value
	}
	if c.value > s.best.value && s.excessMbps(mbps) == 0 {
		s.best = c
	}
}

// screen sets each tail's value: the objective over the live media or, under
// fairness, a close upper bound on it that needs no logarithm or power.
func (s *scanner) screen() {
	rest := s.noValue()
	for _, medium := range s.headMedia {
		rest = s.combine(rest, s.score(s.head, medium).value)
	}
	fill(s.values, rest)
	score, gather := s.addFairBounds, addRows
	switch s.objective {
	case rat.Sum:
		score = s.addThroughputs
	case rat.AlphaFair:
		score = func(values []float64, head *pack, rows []pack) { s.addPowerBounds(values, head, rows, s.power) }
	case rat.MaxMin:
		score, gather = s.lowerToLeast, lowerToRows
	}
	for _, t := range s.tables {
		head := s.head[t.group]
		head.load = s.load(s.head, s.medium[t.group])
		for lane := range lanes {
			s.headPack.set(lane, head)
		}
		if t.rowOf == nil {
			score(s.values, &s.headPack, t.packs)
			continue
		}
		rowValues := s.rowValues[:lanes*len(t.packs)]
		fill(rowValues, s.noValue())
		score(rowValues, &s.headPack, t.packs)
		gather(s.values[:s.tails], rowValues, t.rowOf)
	}
}

func fill(values []float64, value float64) {
	if value == 0 {
		clear(values)
		return
	}
	for i := range values {
		values[i] = value
	}
}

func addRows(values, rowValues []float64, rowOf []int32) {
	for tail, row := range rowOf[:len(values)] {
		values[tail] += rowValues[row]
	}
}

func lowerToRows(values, rowValues []float64, rowOf []int32) {
	for tail, row := range rowOf[:len(values)] {
		values[tail] = smaller(values[tail], rowValues[row])
	}
}
