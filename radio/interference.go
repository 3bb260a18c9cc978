package radio

import (
	"slices"

	"github.com/hetsim/hetsim/internal/vec"
)

// All interference is summed in this file. A link suffers every other cell on
// its carrier, times the share of the time in which that one sends, but for the
// access points that its own cell takes turns with. Of a carrier that overlaps its
// own it suffers the part that falls into its channel.
//
// The rule has three forms: for the signals of one user, for running totals that
// follow a state's edits, and for a block of users as their masts stream past.

// A Signal is the power that a user receives from a cell, over its whole channel.
type Signal struct {
	Cell int32
	MW   float32
}

// interferersAmong cuts signals on a cell's carrier down to those that interfere with it, in place.
func (n *network) interferersAmong(onCarrier []Signal, victim int32) []Signal {
	contenders, kept := n.contenders[victim], onCarrier[:0]
	for _, s := range onCarrier {
		if len(contenders) > 0 {
			if _, takeTurns := slices.BinarySearch(contenders, s.Cell); takeTurns {
				continue
			}
		}
		if s.Cell != victim {
			kept = append(kept, s)
		}
	}
	return kept
}

// interferersOf returns those of a user's signals that interfere with a cell, in the memory of a list.
func (n *network) interferersOf(list, signals []Signal, victim int32) []Signal {
	return n.interferersAmong(n.appendInChannel(list[:0], signals, n.carrierOf[victim]), victim)
}

// appendInChannel is appendOnCarrier, with the parts of overlapping carriers' signals.
func (n *network) appendInChannel(list, signals []Signal, carrier int32) []Signal {
	list = n.appendOnCarrier(list, signals, carrier)
	for _, other := range n.carriers[carrier].overlaps {
		first := len(list)
		list = n.appendOnCarrier(list, signals, other.carrier)
		for i := range list[first:] {
			list[first+i].MW *= float32(other.share)
		}
	}
	return list
}

// appendOnCarrier appends those of a user's signals that are on a carrier.
func (n *network) appendOnCarrier(list, signals []Signal, carrier int32) []Signal {
	carrierOf := n.carrierOf
	for _, s := range signals {
		if carrierOf[s.Cell] == carrier {
			list = append(list, s)
		}
	}
	return list
}

// sumMW adds up signals, each times its cell's activity.
func sumMW(signals []Signal, activity []float64) (mw float64) {
	for _, s := range signals {
		mw += activity[s.Cell] * float64(s.MW)
	}
	return mw
}

// A total sums up what a user receives on one carrier.
type total struct {
	carrier int32
	// mw sums the tracked signals. The estimate for the masts that are not tracked starts from
	// all cells of the carrier, and twiceMW is the part of it that stands for tracked ones.
	mw, twiceMW float64
}

// Taking a part off a sum leaves rounding errors of the sum's size. Where the
// rest is less than this share of it, the rest is summed afresh.
const leastRestShare = 1e-6

// appendTotals appends a user's totals, one for each carrier that it hears.
func (s *State) appendTotals(w *worker, l *loading, totals []total, user int32) []total {
	w.totalAt = resized(w.totalAt, len(w.carriers))
	first, at, carrierOf, activity := len(totals), w.totalAt, w.carrierOf, l.activity
	for _, signal := range s.table.signals[user] {
		carrier := carrierOf[signal.Cell]
		if at[carrier] == 0 {
			totals = append(totals, total{carrier: carrier})
			at[carrier] = len(totals)
		}
		t := &totals[at[carrier]-1]
		t.mw += activity[signal.Cell] * float64(signal.MW)
		t.twiceMW += activity[signal.Cell] * s.estimateMW(user, signal.Cell)
	}
	for _, t := range totals[first:] {
		at[t.carrier] = 0
	}
	return totals
}

// sumTotals works out some users' totals afresh, in one piece of memory.
func (s *State) sumTotals(w *worker, l *loading, users []int32) {
	totals, ends := make([]total, 0, len(users)), make([]int, len(users))
	for i, user := range users {
		totals = s.appendTotals(w, l, totals, user)
		ends[i] = len(totals)
	}
	if cap(totals) > len(totals) {
		totals = slices.Clone(totals)
	}
	first := 0
	for i, user := range users {
		l.totals[user], first = totals[first:ends[i]:ends[i]], ends[i]
	}
}

// totalOf returns a user's total on a carrier, or nil where it has none.
func (l *loading) totalOf(user, carrier int32) *total {
	totals := l.totals[user]
	for i := range totals {
		if totals[i].carrier == carrier {
			return &totals[i]
		}
	}
	return nil
}

// setActivity changes the share of the time in which a cell sends, and with it the totals of all who hear it.
func (s *State) setActivity(l *loading, cell int32, activity float64) {
	more, carrier := activity-l.activity[cell], s.e.carrierOf[cell]
	if more == 0 {
		return
	}
	s.history.set(&l.activity[cell], activity)
	s.addSent(l, cell, more*s.horizonMW[cell])
	if column := s.table.columnsMW[cell]; column != nil {
		for user, mw := range column {
			s.addToTotal(l, int32(user), carrier, more*float64(mw), more*s.estimateMW(int32(user), cell))
		}
		return
	}
	s.eachSignal(cell, func(_ int, user int32, signal *Signal) {
		s.addToTotal(l, user, carrier, more*float64(signal.MW), more*s.estimateMW(user, cell))
	})
}

// addToTotal follows a change that the user's signals, or their cells' activity, already have.
func (s *State) addToTotal(l *loading, user, carrier int32, moreMW, moreTwiceMW float64) {
	t := l.totalOf(user, carrier)
	if t == nil {
		t = s.addTotal(l, user, carrier)
	}
	if moreTwiceMW != 0 {
		s.history.set(&t.twiceMW, t.twiceMW+moreTwiceMW)
	}
	if mw := t.mw + moreMW; mw < t.mw*leastRestShare {
		s.scratch = s.e.appendOnCarrier(s.scratch[:0], s.table.signals[user], carrier)
		s.history.set(&t.mw, sumMW(s.scratch, l.activity))
	} else if moreMW != 0 {
		s.history.set(&t.mw, mw)
	}
}

func (s *State) addTotal(l *loading, user, carrier int32) *total {
	before := l.totals[user]
	s.history.onUndo(func() { l.totals[user] = before })
	l.totals[user] = append(slices.Clip(before), total{carrier: carrier})
	return &l.totals[user][len(before)]
}

// interferenceMW returns the interference on one of a user's signals.
func (s *State) interferenceMW(l *loading, user int32, from Signal) float64 {
	carrier := s.e.carrierOf[from.Cell]
	mw := s.interferenceOnMW(l, user, from, carrier)
	for _, other := range s.e.carriers[carrier].overlaps {
		mw += other.share * s.interferenceOnMW(l, user, from, other.carrier)
	}
	return mw
}

// interferenceOnMW returns the power of a signal's interferers on one carrier.
func (s *State) interferenceOnMW(l *loading, user int32, from Signal, carrier int32) float64 {
	carrierOf, activity := s.e.carrierOf, l.activity
	t := l.totalOf(user, carrier)
	untrackedMW := s.estimateAllMW(user, l.sentMW[carrier])
	if t == nil {
		return max(untrackedMW, 0)
	}
	mw := t.mw
	if carrierOf[from.Cell] == carrier {
		mw -= activity[from.Cell] * float64(from.MW)
	}
	for _, other := range s.e.contenders[from.Cell] {
		if activity[other] > 0 && carrierOf[other] == carrier {
			signals := s.table.signals[user]
			if i := s.find(signals, other); i >= 0 {
				mw -= activity[other] * float64(signals[i].MW)
			}
		}
	}
	if mw+s.e.radios[from.Cell].noiseMW < t.mw*leastRestShare {
		s.scratch = s.e.interferersAmong(s.e.appendOnCarrier(s.scratch[:0], s.table.signals[user], carrier), from.Cell)
		mw = sumMW(s.scratch, activity)
	}
	return max(mw, 0) + max(untrackedMW-t.twiceMW, 0)
}

// estimateMW returns what a user would get from a cell if that stood on an average one of the masts that it does not track.
func (s *State) estimateMW(user, cell int32) float64 {
	layer := s.tracking.layerOf[cell]
	if layer < 0 {
		return 0
	}
	return s.untrackedGain(user, layer) * s.horizonMW[cell]
}

// estimateAllMW sums estimateMW over a carrier's cells, given what each layer's send.
func (s *State) estimateAllMW(user int32, sent []layerPower) (mw float64) {
	for _, l := range sent {
		mw += s.untrackedGain(user, l.layer) * l.mw
	}
	return mw
}

func (s *State) untrackedGain(user, layer int32) float64 {
	return float64(s.table.untrackedGain[int(user)*s.tracking.partialLayers+int(layer)])
}

// blockSums holds the interference on a block of users.
type blockSums struct {
	// sums has an entry for each carrier.
	sums []carrierSums
	// rows holds the interference from each access point, as rowCells names them.
	rows     []vec.Block
	rowCells []int32
	// isContender is all false between uses.
	isContender []bool
}

// carrierSums holds the interference on a carrier, each cell times its activity.
type carrierSums struct {
	// top is the largest term, rest the sum of the others, and far the estimate of those not computed.
	top, rest, far vec.Block
	// The carrier's access points are in rows[firstRow:endRow].
	firstRow, endRow int
	// The padding keeps the next carrier's blocks in step with the cache's lines.
	_ [48]byte
}

func (w *worker) startSums() {
	w.sums, w.isContender = resized(w.sums, len(w.carriers)), resized(w.isContender, len(w.cells))
	w.rows, w.rowCells = w.rows[:0], w.rowCells[:0]
}

func (w *worker) startCarrier(carrier int) {
	sums := &w.sums[carrier]
	for _, sum := range []*vec.Block{&sums.top, &sums.rest, &sums.far} {
		w.Fill(sum, w.n, 0)
	}
	sums.firstRow, sums.endRow = len(w.rows), len(w.rows)
	w.rankedGroup, w.queue = -1, queue{entrants: w.queue.entrants, top: &sums.top, rest: &sums.rest}
}

// addInterference counts in a cell of the carrier that was started last, at the latest with the next flush.
func (w *worker) addInterference(cell int32, mw *vec.Block) {
	activity := float32(w.activity[cell])
	if w.radios[cell].takesTurns && activity > 0 {
		w.rows, w.rowCells = slices.Grow(w.rows, 1)[:len(w.rows)+1], append(w.rowCells, cell)
		w.Affine(&w.rows[len(w.rows)-1], mw, w.n, activity, 0)
		w.sums[w.carrierOf[cell]].endRow = len(w.rows)
	}
	w.enqueue(mw, activity, float32(cell))
}

// othersMW returns a lane's sum without one of its terms.
func (c *carrierSums) othersMW(lane int, ownMW float32) float32 {
	return c.rest[lane] + (c.top[lane] - ownMW)
}

// interferenceMW returns all that disturbs a lane's signal from a cell, as it was counted in.
func (w *worker) interferenceMW(cell int32, lane int, signalMW float32) float32 {
	sums := &w.sums[w.carrierOf[cell]]
	if w.isIrregular(cell) {
		return w.hiddenMW(cell, lane) + sums.far[lane]
	}
	return sums.othersMW(lane, float32(signalMW*float32(w.activity[cell]))) + sums.far[lane]
}

// hiddenMW sums the access points in a cell's channel that it does not take turns with, but for the far
// ones of its own carrier. Taking strong contenders off the carrier's sum would leave only rounding errors.
func (w *worker) hiddenMW(cell int32, lane int) float32 {
	onCarrier := func(sums *carrierSums) (mw float32) {
		for row := sums.firstRow; row < sums.endRow; row++ {
			if !w.isContender[w.rowCells[row]] {
				mw += w.rows[row][lane]
			}
		}
		return mw
	}
	w.markContenders(cell, true)
	mw := onCarrier(&w.sums[w.carrierOf[cell]])
	for _, other := range w.carriers[w.carrierOf[cell]].overlaps {
		sums := &w.sums[other.carrier]
		mw += float32(other.share) * (onCarrier(sums) + sums.far[lane])
	}
	w.markContenders(cell, false)
	return mw
}

// markContenders marks or clears a cell and those that it takes turns with.
func (w *worker) markContenders(cell int32, mark bool) {
	w.isContender[cell] = mark
	for _, other := range w.contenders[cell] {
		w.isContender[other] = mark
	}
}
