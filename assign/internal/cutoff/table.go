// Package cutoff solves and bounds max-min in crowded cells that are not pooled.
//
// A cell's cutoff is the least worth that it admits. At a level t its divisor may be up
// to cutoff/t, so a low cutoff admits more kinds of user, but fewer of them. Once the
// cutoffs are fixed the rest is nearly a linear program, in which each cell sells two
// things: seats, and room. Room is airtime where throughput is shared, and else backhaul.
//
// A Market looks for a good assignment by those prices, and Weights for a proof.
package cutoff

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/hetsim/hetsim/assign/internal/model"
)

// bandRatio is the most by which the worths of a band differ.
const bandRatio = 1.12

// A Table lists each cell's links by falling worth.
type Table struct {
	m       *model.Model
	meter   *model.Meter
	level   float64
	cells   []cell
	packers []packer
}

type cell struct {
	entries []entry
	bands   []band
	// The divisor is the larger of the entries' total size and perUser for each of them.
	perUser float64
	seats   float64
	// sized is false where every size is 0.
	sized bool
	// scale is the entries' total weight at the last packing.
	scale float64
}

type entry struct {
	worth, size float64
	user, link  int32
}

// A band is a run of entries of nearly equal worth. Its last entry's is a cutoff to try.
type band struct {
	end    int
	cutoff float64
	// value is the price of all of the cell's room and seats at this cutoff, and
	// roomShare the part that is for room. roomShare last moved by shareStep.
	value, roomShare, shareStep float64
}

// prices are for a unit of room and for a seat.
type prices struct{ room, seat float64 }

func (p prices) of(size float64) float64 { return p.room*size + p.seat }

// NewTable leaves out the links that cannot give their user a level even alone, so
// it serves that level and those above.
func NewTable(m *model.Model, meter *model.Meter, workers int, level float64) *Table {
	t := &Table{m: m, meter: meter, level: level, cells: make([]cell, len(m.Cells)), packers: make([]packer, workers)}
	t.eachCell(func(k int, _ *packer) {
		c := &t.cells[k]
		c.perUser, c.seats = 1, float64(m.Cells[k].Seats)
		c.sized = m.Cells[k].SharesThroughput || m.Groups[k].PerBackhaul > 0
		if m.Cells[k].SharesThroughput {
			c.perUser = m.Groups[k].PerBackhaul
		}
		c.entries = make([]entry, 0, len(m.Cells[k].Links))
		for _, link := range m.Cells[k].Links {
			if l := &m.Links[link]; t.usable(l) {
				c.entries = append(c.entries, entry{l.Worth, t.size(l), l.User, link})
			}
		}
		slices.SortFunc(c.entries, func(a, b entry) int {
			if a.worth != b.worth {
				return cmp.Compare(b.worth, a.worth)
			}
			return int(a.user - b.user)
		})
		c.divide()
	})
	meter.Spend(8 * len(m.Links))
	return t
}

func (t *Table) usable(l *model.Link) bool {
	c := &t.cells[l.Cell]
	return c.seats > 0 && l.Worth*(1+rounding) >= t.level*max(t.size(l), c.perUser)
}

// size returns the room that a link takes.
func (t *Table) size(l *model.Link) float64 {
	if t.m.Cells[l.Cell].SharesThroughput {
		return l.Load
	}
	return l.Gain * t.m.Groups[l.Cell].PerBackhaul
}

func (c *cell) divide() {
	share := 0.0
	if c.sized {
		share = 0.5
	}
	for start := 0; start < len(c.entries); {
		end := start + 1
		for end < len(c.entries) && c.entries[end].worth*bandRatio >= c.entries[start].worth {
			end++
		}
		c.bands = append(c.bands, band{end: end, cutoff: c.entries[end-1].worth, roomShare: share, shareStep: 0.2})
		start = end
	}
}

// capacity returns the room and the seats of a cell whose divisor may be so large.
func (c *cell) capacity(divisor float64) (room, seats float64) {
	if divisor < c.seats*c.perUser {
		return divisor, math.Floor(divisor / c.perUser)
	}
	return divisor, c.seats
}

// admitted returns the number of a cell's entries that are worth at least so much.
func (c *cell) admitted(worth float64) int {
	return sort.Search(len(c.entries), func(i int) bool { return c.entries[i].worth < worth })
}

// eachCell shares the cells out among the workers.
func (t *Table) eachCell(visit func(k int, p *packer)) {
	model.ShareOut(len(t.packers), len(t.cells), func(worker, k int) { visit(k, &t.packers[worker]) })
	for w := range t.packers {
		t.meter.Spend(t.packers[w].visits / 4)
		t.packers[w].visits = 0
	}
}
