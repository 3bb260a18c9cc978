package improve

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// A SoftMin raises the max-min objective through a smooth stand-in, the soft minimum.
// It needs a model that is not pooled, and ignores C1.
//
// It moves single users to lower Σ (level·α/w)^q over all users, for a q that
// doubles. The minimum itself tells only a cell's weakest user to leave, which in a
// cell of hundreds gets nowhere; this sum tells every weak user at once.
type SoftMin struct {
	m        *model.Model
	meter    *model.Meter
	choice   model.Choice
	cells    []softCell
	ratUsers [rat.NumRATs]int
	// level is the objective when the pass began, and q is 2^squarings.
	level     float64
	squarings int
	// negligible is the x below which x^q counts as 0, as subnormal numbers are slow.
	negligible float64
}

type softCell struct {
	users int
	// perDivisor is 1/D, and cost is the cell's part of the sum.
	gain, load, perDivisor, cost float64
}

// NewSoftMin starts from a choice within C2 and C4, to which it keeps.
func NewSoftMin(m *model.Model, meter *model.Meter, from model.Choice) *SoftMin {
	return &SoftMin{m: m, meter: meter, choice: slices.Clone(from), cells: make([]softCell, len(m.Cells))}
}

// Descend makes at most so many passes at q = 2^squarings, and returns the choice,
// which the next call changes.
func (s *SoftMin) Descend(squarings, passes int) model.Choice {
	s.squarings, s.negligible = squarings, math.Pow(1e-100, math.Ldexp(1, -squarings))
	for moved := true; moved && passes > 0 && !s.meter.Interrupted(); passes-- {
		s.measure()
		moved = false
		for user := range scattered(s.m) {
			moved = s.move(user) || moved
		}
		s.meter.Spend(len(s.m.Links) * 3 / 2)
	}
	return s.choice
}

func (s *SoftMin) measure() {
	groups := s.m.GroupSums(s.choice)
	s.level, _ = s.m.Total(groups)
	s.ratUsers = [rat.NumRATs]int{}
	for k, sums := range groups {
		s.cells[k] = softCell{}
		if sums.Users > 0 {
			s.cells[k] = softCell{int(sums.Users), sums.Gain, sums.Load, 1 / s.m.Divisor(int32(k), &sums, sums.Load), 0}
		}
		s.ratUsers[s.m.Cells[k].RAT] += int(sums.Users)
	}
	for _, link := range s.choice {
		l := &s.m.Links[link]
		s.cells[l.Cell].cost += s.power(s.level / (l.Worth * s.cells[l.Cell].perDivisor))
	}
}

func (s *SoftMin) power(x float64) float64 {
	if x < s.negligible {
		return 0
	}
	for range s.squarings {
		x *= x
	}
	return x
}

// move puts a user on the link where it costs least.
func (s *SoftMin) move(user int) (moved bool) {
	m, own := s.m, s.choice[user]
	from := m.Links[own].Cell
	left := s.without(&m.Links[own])
	best, least := own, (s.cells[from].cost-left.cost)*(1-1e-9)
	var joined softCell
	for link := m.First[user]; link < m.First[user+1]; link++ {
		l := &m.Links[link]
		cell, r := &s.cells[l.Cell], m.Cells[l.Cell].RAT
		if link == own || cell.users >= m.Cells[l.Cell].Seats || (r != m.Cells[from].RAT && s.ratUsers[r] >= m.RATSeats[r]) {
			continue
		}
		divisor := s.divisor(l.Cell, cell.gain+l.Gain, cell.load+l.Load)
		if cost := cell.cost*s.power(divisor*cell.perDivisor) + s.power(s.level*divisor/l.Worth); cost-cell.cost < least {
			best, least = link, cost-cell.cost
			joined = softCell{cell.users + 1, cell.gain + l.Gain, cell.load + l.Load, 1 / divisor, cost}
		}
	}
	if best == own {
		return false
	}
	to := m.Links[best].Cell
	s.choice[user], s.cells[from], s.cells[to] = best, left, joined
	s.ratUsers[m.Cells[from].RAT]--
	s.ratUsers[m.Cells[to].RAT]++
	return true
}

func (s *SoftMin) without(l *model.Link) softCell {
	cell := &s.cells[l.Cell]
	gain, load := cell.gain-l.Gain, cell.load-l.Load
	divisor := s.divisor(l.Cell, gain, load)
	if cell.users == 1 || divisor <= 0 { // Rounding may have lost the others, until the next pass.
		return softCell{users: cell.users - 1}
	}
	others := max(cell.cost-s.power(s.level/(l.Worth*cell.perDivisor)), 0)
	return softCell{cell.users - 1, gain, load, 1 / divisor, others * s.power(divisor*cell.perDivisor)}
}

func (s *SoftMin) divisor(cell int32, gain, load float64) float64 {
	return s.m.Divisor(cell, &model.Sums{Gain: gain}, load)
}
