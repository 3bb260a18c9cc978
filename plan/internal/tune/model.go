package tune

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// An evaluator says what moves would change. After an error it says that they change nothing.
type evaluator interface {
	// try may leave a move's outcome rough, once isHopeless has said so of a first estimate. That may be nil.
	try(moves []move, isHopeless func(move, *outcome) bool) []outcome
	take(m move) outcome
	// done returns the work so far, and spent the share that is used up, or 1 after an error.
	done() float64
	spent() float64
}

// Work is counted in the weighings of one user under one setting, which take some 10 ns.
const (
	// screenWork and editWork are what each hearer of a cell costs, and buildWork each signal of a new draw.
	screenWork, editWork, buildWork = 10, 25, 5
	// fixedHearers stands for what a screen or an edit costs besides.
	fixedHearers = 40
)

// A model is an evaluator over several draws.
type model struct {
	p       *Problem
	cells   []scenario.Cell
	draws   []*draw
	workers []*scratch
	// work is the most that it may do after its buildWork.
	work, buildWork float64
	// reachAlone spares the users in a trial of access points, where only the places' signals count.
	reachAlone bool
	err        error
}

// scratch is one goroutine's memory.
type scratch struct {
	top                              [][triedPerLayer]ranked
	heard, touched, merged, switched []int32
	usable                           []link
	heardMW                          []float32
	ranks                            []cellRank
	screen                           screen
	outs                             []*Figures
	work                             float64
}

// newModel takes the draws from a number on.
func newModel(ctx context.Context, p *Problem, choice Choice, first, count int) (*model, error) {
	m := &model{p: p, cells: p.CellsOf(choice), draws: make([]*draw, count)}
	for range min(p.Workers, count) {
		m.workers = append(m.workers, new(scratch))
	}
	m.each(0, count, func(w *scratch, i int) error {
		from, err := p.Draw(ctx, first+i, m.cells)
		if err != nil {
			return err
		}
		for user := range from.Device {
			w.work += buildWork * float64(len(from.State.Signals(user))+fixedHearers)
		}
		m.draws[i], err = newDraw(p, from, m.cells, w)
		return err
	})
	m.buildWork = m.done()
	return m, m.err
}

// each runs a job for the draws from first to before end. The work that jobs count is in whole numbers, so that its sum does not depend on their order.
func (m *model) each(first, end int, job func(w *scratch, draw int) error) {
	var next atomic.Int64
	var done sync.WaitGroup
	errs := make([]error, len(m.workers))
	run := func(worker int) {
		for i := first + int(next.Add(1)) - 1; i < end && errs[worker] == nil; i = first + int(next.Add(1)) - 1 {
			errs[worker] = job(m.workers[worker], i)
		}
	}
	for worker := 1; worker < min(len(m.workers), end-first); worker++ {
		done.Go(func() { run(worker) })
	}
	run(0)
	done.Wait()
	m.err = cmp.Or(m.err, cmp.Or(errs...))
}

func (m *model) done() (work float64) {
	for _, w := range m.workers {
		work += w.work
	}
	return work
}

// size returns that of one draw, in signals. A user's sums on a carrier take as much as five.
func (m *model) size() (signals float64) {
	const sample, perCarrier = 100, 5
	d := m.draws[0]
	step := 1 + len(d.samples)/sample
	for user := 0; user < len(d.samples); user += step {
		carriers := map[int]bool{}
		for _, signal := range d.State.Signals(user) {
			carriers[d.State.Carrier(int(signal.Cell))] = true
		}
		signals += float64(step * (len(d.State.Signals(user)) + perCarrier*len(carriers)))
	}
	return signals
}

func (m *model) spent() float64 {
	if m.err != nil {
		return 1
	}
	return (m.done() - m.buildWork) / m.work
}

// editsOf returns the cells that a move changes, as it leaves them.
func (m *model) editsOf(mv move) (edits []edit) {
	for _, t := range mv {
		knob := &m.p.Knobs[t.knob]
		for _, cell := range knob.Cells {
			at := slices.IndexFunc(edits, func(e edit) bool { return e.cell == int32(cell) })
			if at < 0 {
				at, edits = len(edits), append(edits, edit{int32(cell), m.cells[cell]})
			}
			knob.apply(t.value, &edits[at].to)
		}
	}
	return edits
}

// canScreen is false of a move that changes who takes turns, or who is there.
func (m *model) canScreen(mv move) bool {
	return !slices.ContainsFunc(mv, func(t turn) bool {
		knob := &m.p.Knobs[t.knob]
		return knob.Kind >= Channel || slices.ContainsFunc(knob.Cells, func(cell int) bool { return m.cells[cell].RAT == rat.WiFi })
	})
}

// isOfAccessPoints is true of a move of their power or their presence. As they take turns, it hardly costs anyone a link.
func (m *model) isOfAccessPoints(mv move) bool {
	return !slices.ContainsFunc(mv, func(t turn) bool {
		knob := &m.p.Knobs[t.knob]
		return knob.Kind <= Azimuth || m.cells[knob.Cells[0]].RAT != rat.WiFi
	})
}

// A screening is the settings of one cell that some moves give it, after its present one.
type screening struct {
	cell    int32
	options []scenario.Cell
	moves   []int
}

// try races the moves: a few draws show most of them to be hopeless.
func (m *model) try(moves []move, isHopeless func(move, *outcome) bool) []outcome {
	const firstShare = 4
	outcomes, racing, first := make([]outcome, len(moves)), indices(len(moves)), 0
	for _, d := range m.draws {
		d.out = resized(d.out, len(moves))
		clear(d.out)
	}
	for _, end := range []int{max(len(m.draws)/firstShare, fewestForError), len(m.draws)} {
		if end < len(m.draws) && (isHopeless == nil || 2*end > len(m.draws)) || end > len(m.draws) || end == first || len(racing) == 0 {
			continue
		}
		m.tryOn(first, end, moves, racing)
		for _, mv := range racing {
			outcomes[mv] = m.outcome(mv, end)
		}
		if first = end; end < len(m.draws) {
			racing = slices.DeleteFunc(racing, func(mv int) bool { return isHopeless(moves[mv], &outcomes[mv]) })
		}
	}
	return outcomes
}

// tryOn fills in some moves' changes on some draws. It screens what it can. The cells of one knob are on different carriers, so their changes add up.
func (m *model) tryOn(first, end int, moves []move, racing []int) {
	var screenings []screening
	trials := map[int][]edit{}
	for _, mv := range racing {
		if !m.canScreen(moves[mv]) {
			trials[mv] = m.editsOf(moves[mv])
			continue
		}
		for _, e := range slices.DeleteFunc(m.editsOf(moves[mv]), func(e edit) bool { return e.to.Asleep }) {
			at := slices.IndexFunc(screenings, func(s screening) bool { return s.cell == e.cell })
			if at < 0 {
				at, screenings = len(screenings), append(screenings, screening{cell: e.cell, options: []scenario.Cell{m.cells[e.cell]}})
			}
			screenings[at].options, screenings[at].moves = append(screenings[at].options, e.to), append(screenings[at].moves, mv)
		}
	}
	m.each(first, end, func(w *scratch, i int) (err error) {
		d := m.draws[i]
		for _, s := range screenings {
			w.outs = w.outs[:0]
			for _, mv := range s.moves {
				w.outs = append(w.outs, &d.out[mv])
			}
			err = cmp.Or(err, d.screen(w, s.cell, s.options, w.outs))
		}
		for _, mv := range racing {
			switch edits := trials[mv]; {
			case edits == nil || err != nil:
			case m.reachAlone && m.isOfAccessPoints(moves[mv]):
				d.out[mv] = d.reachAfter(w, edits, m.cells)
			default:
				d.out[mv], err = d.apply(w, edits)
				d.undo()
			}
		}
		return err
	})
}

func (m *model) take(mv move) outcome {
	edits := m.editsOf(mv)
	m.each(0, len(m.draws), func(w *scratch, i int) (err error) {
		d := m.draws[i]
		d.out = resized(d.out, 1)
		d.out[0], err = d.apply(w, edits)
		d.keep()
		return err
	})
	for _, e := range edits {
		m.cells[e.cell] = e.to
	}
	return m.outcome(0, len(m.draws))
}

// outcome is that of a move on the first so many draws.
func (m *model) outcome(mv, draws int) outcome {
	if m.err != nil {
		return outcome{}
	}
	return m.p.meanOf(draws, func(draw int) *Figures { return &m.draws[draw].out[mv] })
}

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
