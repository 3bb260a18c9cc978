package improve

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/model"
)

// A trial is a run of moves that can be taken back.
type trial struct {
	*Search
	// left lists the links that users moved from, in order.
	left []int32
	gain float64
	// unsettled lists the cells that a user may now gain by leaving or joining.
	unsettled []int32
	// settled holds each cell's divisor when the trial last looked at it.
	settled []float64
}

// Perturb is an iterated local search. It gives each cell in turn all the users in its
// reach whose own cells gain by losing them, and then as few users as it can, and keeps
// what gains once the neighbours have adjusted. Under the sum a cell
// either serves a few fast users or takes a slow crowd off the others, and single
// moves never lead from one role to the other. It needs a model that is not pooled
// and has no C1, and ends after about so much work.
func (s *Search) Perturb(work float64) {
	if !s.separable {
		return
	}
	s.until = s.meter.Spent() + int64(work)
	defer func() { s.until = never }()
	t := trial{Search: s, settled: make([]float64, len(s.m.Cells))}
	for cell := range int32(len(s.m.Cells)) {
		t.settled[cell] = t.divisor(cell)
	}
	cells := len(s.m.Cells)
	for next, idle := 0, 0; idle < cells && !s.mustStop(); next++ {
		cell := int32(next % cells)
		if idle++; t.fill(cell) || t.empty(cell) {
			idle = 0
		}
	}
}

func (t *trial) fill(cell int32) bool {
	for _, link := range t.m.Cells[cell].Links {
		if user := t.m.Links[link].User; t.choice[user] != link && t.leaving(user) > 0 && t.fits(link) {
			t.step(link)
		}
	}
	return t.conclude()
}

func (t *trial) empty(cell int32) bool {
	for _, link := range slices.Clone(t.groups[cell].members) {
		if other, _ := t.bestMove(t.m.Links[link].User); other != model.None {
			t.step(other)
		}
	}
	best, bestGain := model.None, 0.0
	for _, link := range t.m.Cells[cell].Links {
		if user := t.m.Links[link].User; t.choice[user] != link {
			if gain := t.leaving(user) + t.joining(link); gain > bestGain && t.fits(link) {
				best, bestGain = link, gain
			}
		}
	}
	if best != model.None {
		t.step(best)
	}
	return t.conclude()
}

func (t *trial) divisor(cell int32) float64 {
	sums := &t.groups[cell].sums
	return t.m.Divisor(cell, sums, sums.Load)
}

func (t *trial) step(link int32) {
	const leastChange = 0.03 // Less would move few other users.
	old := t.choice[t.m.Links[link].User]
	cells := [2]int32{t.m.Links[old].Cell, t.m.Links[link].Cell}
	t.gain -= t.groups[cells[0]].utility + t.groups[cells[1]].utility
	t.move(link)
	t.gain += t.groups[cells[0]].utility + t.groups[cells[1]].utility
	t.left = append(t.left, old)
	for _, cell := range cells {
		if math.Abs(t.divisor(cell)-t.settled[cell]) > leastChange*t.settled[cell] && !slices.Contains(t.unsettled, cell) {
			t.unsettled = append(t.unsettled, cell)
		}
	}
	t.meter.Spend(8)
}

// conclude runs a local search around the trial's cells, and undoes it all unless it gained.
func (t *trial) conclude() (gained bool) {
	const mostCells = 24
	scale, visited := 0.0, make([]int32, 0, mostCells)
	for len(t.unsettled) > 0 && len(visited) < mostCells {
		cell := t.unsettled[0]
		t.unsettled, visited = t.unsettled[1:], append(visited, cell)
		scale += t.roundoff(&t.groups[cell])
		t.settled[cell] = t.divisor(cell)
		for _, link := range t.m.Cells[cell].Links {
			user := t.m.Links[link].User
			if t.choice[user] == link {
				if other, gain := t.bestMove(user); gain > 0 {
					t.step(other)
				}
			} else if t.leaving(user)+t.joining(link) > 0 && t.fits(link) {
				t.step(link)
			}
		}
		t.meter.Spend(3 * len(t.m.Cells[cell].Links))
	}
	if gained = len(visited) > 0 && t.gain > 1e4*scale; !gained {
		for _, link := range slices.Backward(t.left) {
			t.move(link)
		}
	}
	for _, cell := range visited {
		t.settled[cell] = t.divisor(cell)
	}
	t.left, t.unsettled, t.gain = t.left[:0], t.unsettled[:0], 0
	return gained
}
