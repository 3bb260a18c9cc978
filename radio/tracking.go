package radio

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/vec"
)

// A tracking says which masts a state tracks at each user. The choice goes by path
// loss alone, so that no edit of a cell changes it. A layer here is a tier in a
// band, on whatever channels.
type tracking struct {
	mastLayout
	faintShare float64
	// isAlways says of a mast that all users track it.
	isAlways []bool
	// alwaysSlot numbers the alwaysCells cells of those masts in rising order.
	alwaysSlot  []int32
	alwaysCells int
	// isFirstCell marks one cell of each of the other masts.
	isFirstCell []bool
	// A partial layer has masts that some users do not track. layerOf holds each cell's
	// number among those, or -1.
	partialLayers int
	layerOf       []int32

	hasMeasuredSINRs bool
}

const (
	// A user looks for the masts to track among at least the nearMasts nearest of a layer.
	nearMasts = 100
	// A user's strongest masts may point elsewhere, or go to sleep. So many are left out of its expected interference.
	absentMasts = 2
	// Noise is set against path gains at these transmit powers, which few cells pass.
	strongCellularDBm, strongWiFiDBm = 49, 23
)

func (t *traced) newTracking(n *network, options StateOptions) *tracking {
	type set struct {
		band
		isAlways bool
	}
	isAlways := slices.Repeat([]bool{options.FaintShare == 0}, len(n.cells))
	for _, cell := range options.Always {
		isAlways[cell] = true
	}
	sets := numbering[set]{}
	tr := &tracking{faintShare: options.FaintShare, layerOf: slices.Repeat([]int32{-1}, len(n.cells))}
	tr.mastLayout = n.layOut(func(cell int) int32 {
		number, _ := sets.of(set{bandOf(&n.cells[cell]), isAlways[cell]})
		return number
	})
	tr.isAlways, tr.isFirstCell = make([]bool, len(tr.masts)), make([]bool, len(n.cells))
	for _, l := range slices.Concat(tr.layers...) {
		isPartial := len(l.masts) > n.options.MaxLinks && !isAlways[tr.masts[l.masts[0]].cells[0]]
		for _, mast := range l.masts {
			tr.isAlways[mast], tr.isFirstCell[tr.masts[mast].cells[0]] = !isPartial, isPartial
			for _, cell := range tr.masts[mast].cells {
				if isPartial {
					tr.layerOf[cell] = int32(tr.partialLayers)
				}
			}
		}
		if isPartial {
			tr.partialLayers++
		}
	}
	tr.alwaysSlot = make([]int32, len(n.cells))
	for cell, mast := range tr.mastNumber {
		if tr.isAlways[mast] {
			tr.alwaysSlot[cell], tr.alwaysCells = int32(tr.alwaysCells), tr.alwaysCells+1
		}
	}
	t.index(n, &tr.mastLayout, func(l *layer) *farIndex {
		if tr.isAlways[l.masts[0]] || len(l.masts) <= nearMasts {
			return nil
		}
		return newFarIndex(tr.masts, l.masts, func(_ *mast, add func(weight, activity float64)) { add(1, 1) })
	})
	return tr
}

// trackWork is a worker's memory for finding the signals of a block.
type trackWork struct {
	// signals holds, by lane, those of the masts that not all users track.
	signals [vec.BlockSize][]Signal
	// near holds the masts to be traced, and gains the linear path gain of each, lane by lane.
	near  []int32
	gains []float32
	// lanes holds the users who track the mast at hand.
	lanes                []int
	top, rest, leastGain vec.Block
	untrackedGain        [vec.BlockSize]float64
	trackedMasts         [vec.BlockSize]int
	best, bestMast       []vec.Block
}

func byCell(a, b Signal) int { return cmp.Compare(a.Cell, b.Cell) }

func (t *traced) track(w *worker, tr *tracking, j job, out *signalTable) {
	w.load(j.users)
	work := &w.tracking
	for lane := range w.n {
		work.signals[lane] = work.signals[lane][:0]
	}
	for _, layers := range tr.layers {
		for i := range layers {
			l := &layers[i]
			if tr.isAlways[l.masts[0]] {
				continue
			}
			w.findNearMasts(t.mean, tr, l, j.tile)
			w.trackStrong(tr)
			number := int(tr.layerOf[tr.masts[l.masts[0]].cells[0]])
			for lane, user := range j.users {
				out.untrackedGain[int(user)*tr.partialLayers+number] = float32(work.untrackedGain[lane] / float64(max(len(l.masts)-work.trackedMasts[lane], 1)))
			}
		}
	}
	count := w.n * tr.alwaysCells
	for _, signals := range work.signals[:w.n] {
		count += len(signals)
	}
	all := make([]Signal, count)
	var lists [vec.BlockSize][]Signal
	for lane, user := range j.users {
		size := tr.alwaysCells + len(work.signals[lane])
		lists[lane], all = all[:size:size], all[size:]
		out.signals[user] = lists[lane]
	}
	w.trackAlways(tr, lists[:w.n])
	for lane, list := range lists[:w.n] {
		slices.SortFunc(work.signals[lane], byCell)
		mergeInto(list, work.signals[lane])
	}
}

// trackAlways starts each user's list with the cells that all users track.
func (w *worker) trackAlways(tr *tracking, lists [][]Signal) {
	keep := func(cell int32, mw *vec.Block) {
		slot := tr.alwaysSlot[cell]
		for lane, list := range lists {
			list[slot] = Signal{cell, mw[uint8(lane)]}
		}
	}
	for mast, isAlways := range tr.isAlways {
		if isAlways {
			w.receive(&tr.masts[mast], keep)
		}
	}
}

// mergeInto merges signals into a list that has just the room for them at its end. Both rise by cell.
func mergeInto(list, more []Signal) {
	for own := len(list) - len(more); len(more) > 0; {
		if last, to := len(more)-1, own+len(more)-1; own > 0 && list[own-1].Cell > more[last].Cell {
			list[to], own = list[own-1], own-1
		} else {
			list[to], more = more[last], more[:last]
		}
	}
}

// keep adds a cell's signal to those of the users who track its mast.
func (w *worker) keep(cell int32, mw *vec.Block) {
	work := &w.tracking
	for _, lane := range work.lanes {
		work.signals[lane] = append(work.signals[lane], Signal{cell, mw[lane]})
	}
}

// findNearMasts lists the masts to be traced, and starts the untracked gain with the mean of the others.
func (w *worker) findNearMasts(mean channel.MeanModel, tr *tracking, l *layer, t *tile) {
	work := &w.tracking
	if !w.canEstimate(l, t) {
		work.near = append(work.near[:0], l.masts...)
		clear(work.untrackedGain[:w.n])
		return
	}
	w.sortShells(l.far, t)
	ring := 0
	for work.near = work.near[:0]; ring < len(w.far.shells) && len(work.near) < nearMasts; ring++ {
		for _, span := range w.far.shells[ring].spans {
			work.near = append(work.near, l.far.masts[span[0]:span[1]]...)
		}
	}
	slices.Sort(work.near)
	w.estimateShells(mean, &tr.masts[l.masts[0]].Mast, ring)
	for lane, beyond := 0, w.powerFrom(ring); lane < w.n; lane++ {
		work.untrackedGain[lane] = beyond[w.kinds.Of[lane]].fullMW * float64(w.far.passed[lane])
	}
}

// trackStrong keeps the signals of the near masts that are not faint, and adds up the gain of the others.
func (w *worker) trackStrong(tr *tracking) {
	work := &w.tracking
	w.findLeastGain(tr)
	clear(work.trackedMasts[:w.n])
	for i, mast := range work.near {
		work.lanes = work.lanes[:0]
		for lane, gain := range work.gains[i*w.n:][:w.n] {
			if gain >= work.leastGain[lane] {
				work.lanes = append(work.lanes, lane)
				work.trackedMasts[lane]++
			} else {
				work.untrackedGain[lane] += float64(gain)
			}
		}
		if len(work.lanes) > 0 {
			w.receive(&tr.masts[mast], w.keep)
		}
	}
}

// findLeastGain finds the path gain that a user still tracks: a share of its noise and
// interference if all masts sent alike, or that of its last link if that is less.
func (w *worker) findLeastGain(tr *tracking) {
	work, links := &w.tracking, min(w.options.MaxLinks, len(w.tracking.near))
	work.best, work.bestMast = resized(work.best, links), resized(work.bestMast, links)
	for i := range work.best {
		w.Fill(&work.best[i], w.n, 0)
	}
	w.Fill(&work.top, w.n, 0)
	w.Fill(&work.rest, w.n, 0)
	work.gains = work.gains[:0]
	w.queue = queue{entrants: w.queue.entrants, top: &work.top, rest: &work.rest, values: work.best, ids: work.bestMast}
	for _, mast := range work.near {
		gain := w.queue.next()
		w.trace(&tr.masts[mast].Mast)
		w.Affine(gain, block(&w.paths.LossDB), w.n, -vec.OctavesPerDB, 0)
		w.Exp2(gain, gain, w.n)
		work.gains = append(work.gains, gain[:w.n]...)
		w.enqueue(gain, 1, 0)
	}
	w.flush()
	like := w.cells[tr.masts[work.near[0]].cells[0]]
	r, interfering := &w.radios[tr.masts[work.near[0]].cells[0]], 1.0
	noiseMW := r.noiseMW
	if like.PowerDBm = strongCellularDBm; r.takesTurns {
		// An access point may take turns with all that are loud, and then has noise alone: at least that of 20 MHz, whatever an edit makes its width.
		like.PowerDBm, interfering, noiseMW = strongWiFiDBm, 0, noiseMW*min(20/like.BandwidthMHz, 1)
	}
	noise := noiseMW / channel.Linear(r.tier.PeakDBm(&like, w.options.UserGainDBi))
	const noPath = 0x1p-99 // The kernels give 2⁻¹⁰⁰ for an endless loss.
	for lane := range w.n {
		restGain := float64(work.rest[lane])
		for i := 1; i < min(absentMasts, links); i++ {
			restGain -= float64(work.best[i][lane])
		}
		faint := tr.faintShare * (noise + interfering*max(restGain, 0))
		work.leastGain[lane] = max(min(float32(math.Min(faint, 1)), work.best[links-1][lane]), noPath)
	}
}

func (*traced) receive(w *worker, tr *tracking, cell int32, radios []radio, users []int32, mw []float32) {
	for first := 0; first < len(users); first += vec.BlockSize {
		w.load(users[first:min(first+vec.BlockSize, len(users))])
		w.trace(&tr.masts[tr.mastNumber[cell]].Mast)
		for i := range radios {
			if i == 0 || radios[i].antenna != radios[i-1].antenna {
				w.aim(radios[i].antenna)
			}
			w.sector(&radios[i])
			copy(mw[i*len(users)+first:], w.receivedMW[:w.n])
		}
	}
}
