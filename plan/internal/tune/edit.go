package tune

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/steering"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// An edit is a cell as a move leaves it.
type edit struct {
	cell int32
	to   scenario.Cell
}

// A journal holds what a draw's edits overwrote.
type journal struct {
	samples    []savedSample
	cells      []savedCell
	stateEdits int
	sums       Figures
}

type savedSample struct {
	sample
	user int32
}

type savedCell struct {
	cellState
	rank cellRank
	rule steering.Cell
	cell int32
}

func (j *journal) saveSample(samples []sample, user int32) *sample {
	j.samples = append(j.samples, savedSample{samples[user], user})
	return &samples[user]
}

func (j *journal) saveCell(d *draw, cell int32) {
	j.cells = append(j.cells, savedCell{d.cells[cell], d.ranks[cell], d.rule.Cells[cell], cell})
}

func (d *draw) keep() {
	j := &d.journal
	for _, saved := range j.cells {
		d.cells[saved.cell].isDirty = false
	}
	d.State.Commit()
	if cap(j.samples) > len(d.samples) { // as after the first rating
		j.samples = nil
	}
	j.samples, j.cells, j.stateEdits, j.sums = j.samples[:0], j.cells[:0], 0, d.sums
}

func (d *draw) undo() {
	j := &d.journal
	for _, saved := range slices.Backward(j.samples) {
		d.samples[saved.user] = saved.sample
	}
	for _, saved := range j.cells {
		d.cells[saved.cell], d.ranks[saved.cell], d.rule.Cells[saved.cell] = saved.cellState, saved.rank, saved.rule
	}
	for range j.stateEdits {
		d.State.Undo()
	}
	j.samples, j.cells, j.stateEdits, d.sums = j.samples[:0], j.cells[:0], 0, j.sums
}

// apply makes some edits, and returns what they change. keep or undo must follow.
func (d *draw) apply(w *scratch, edits []edit) (change Figures, err error) {
	w.touched, w.switched = w.touched[:0], w.switched[:0]
	rivals := 0
	for i := range edits {
		e := &edits[i]
		before := d.State.Contenders(int(e.cell))
		touched, err := d.State.Set(int(e.cell), radio.SettingOf(&e.to))
		if err != nil {
			return change, err
		}
		d.journal.stateEdits++
		rivals += d.touchAwake(before) + d.touchAwake(d.State.Contenders(int(e.cell)))
		c := d.touch(e.cell)
		if c.isAsleep != e.to.Asleep {
			w.switched = append(w.switched, e.cell)
		}
		d.readCell(e.cell, &e.to, len(c.needs))
		w.touch(d.State.Hearers(int(e.cell)), touched)
	}
	for i := range edits {
		d.attachHearers(w, edits[i].cell)
	}
	for i := range edits {
		if err := d.follow(w, edits[i].cell); err != nil {
			return change, err
		}
	}
	for _, user := range w.touched {
		if int(user) < d.users {
			d.rateAgain(user)
		}
	}
	d.update()
	w.work += editWork * float64(len(w.touched)*(len(edits)+rivals/2)+fixedHearers)
	change = d.sums
	change.add(&d.journal.sums, -1, d.p.Floors)
	d.shares(&change)
	return change, nil
}

// touchAwake is for access points whose airtime may change. It counts them.
func (d *draw) touchAwake(cells []int32) (count int) {
	for _, cell := range cells {
		if !d.cells[cell].isAsleep {
			d.touch(cell)
			count++
		}
	}
	return count
}

// reachAfter returns what edits of power and sleep would change of the places' coverage alone. It is given the cells as they are.
func (d *draw) reachAfter(w *scratch, edits []edit, cells []scenario.Cell) (change Figures) {
	w.touched, w.ranks = w.touched[:0], w.ranks[:0]
	for i := range edits {
		e, rank := &edits[i], &d.ranks[edits[i].cell]
		w.touch(d.State.Hearers(int(e.cell)))
		if w.ranks, rank.perReachMW = append(w.ranks, *rank), 0; !e.to.Asleep {
			rank.perReachMW = float32(channel.Linear(e.to.PowerDBm-cells[e.cell].PowerDBm) / d.p.ReachMW[e.cell])
		}
	}
	for _, user := range w.touched {
		s := &d.samples[user]
		if d.Floor[user] < 0 {
			continue
		}
		ratio := s.bestRatio
		if slices.ContainsFunc(edits, func(e edit) bool { return e.cell == s.best }) {
			_, ratio = d.findBest(user, rat.NoCell)
		} else if d.reach(ratio) < 1 {
			for i := range edits {
				ratio = greater(ratio, d.State.Signal(int(user), int(edits[i].cell)).MW*d.ranks[edits[i].cell].perReachMW)
			}
		}
		change.Reached[d.Floor[user]] += float64(d.reach(ratio) - d.reach(s.bestRatio))
	}
	for i := range edits {
		d.ranks[edits[i].cell] = w.ranks[i]
	}
	w.work += 2 * float64(len(w.touched)+fixedHearers)
	d.shares(&change)
	return change
}

// touch adds some rising lists of users to w.touched, which rises too.
func (w *scratch) touch(lists ...[]int32) {
	for _, users := range lists {
		w.merged = w.merged[:0]
		own := w.touched
		for len(own) > 0 && len(users) > 0 {
			first := min(own[0], users[0])
			if w.merged = append(w.merged, first); own[0] == first {
				own = own[1:]
			}
			if users[0] == first {
				users = users[1:]
			}
		}
		w.touched, w.merged = append(append(w.merged, own...), users...), w.touched
	}
}

// attachHearers attaches again those of an edited cell's hearers whom it may win or lose.
func (d *draw) attachHearers(w *scratch, cell int32) {
	rank, rule, mayBalance := d.ranks[cell], &d.rule.Cells[cell], d.rule.Balances && len(w.switched) > 0
	w.heardMW = d.State.AppendHeard(w.heardMW[:0], int(cell))
	for i, user := range d.State.Hearers(int(cell)) {
		s, signal := &d.samples[user], radio.Signal{Cell: cell, MW: w.heardMW[i]}
		if d.Floor[user] >= 0 && (s.best == cell || signal.MW*rank.perReachMW > s.bestRatio) {
			d.setBest(user)
		}
		if int(user) >= d.users {
			continue
		}
		canServe := rank.bias > 0 && signal.MW >= d.cells[cell].needs[d.Device[user]].signalMW
		if s.Cell == cell || !d.isUsable(user, &s.link) || canServe && (mayBalance || d.takes(s, signal, rule, rank.bias, s.Signal)) {
			d.setLink(user, d.attach(w, user, rat.NoCell, w.switched))
		}
	}
}

// follow gives the radio state the load of an edited cell. Those of the others follow by their prices until the next round.
func (d *draw) follow(w *scratch, cell int32) error {
	const negligible = 0.01
	c := &d.cells[cell]
	busy := d.busyOf(cell, &c.cellSums)
	if math.Abs(busy-c.busy) < negligible {
		return nil
	}
	touched, err := d.State.SetBusy(int(cell), busy)
	if err == nil {
		c.busy = busy
		d.journal.stateEdits++
		w.touch(touched)
	}
	return err
}
