package radio

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// farPower is the mean power of some masts: as if all sent, and at their activity.
type farPower struct{ fullMW, activeMW float64 }

// farWork is a worker's memory for a layer that has an index.
type farWork struct {
	// shells are those of the layer at hand. sorted keeps each layer's last ones, for the next block of the same tile.
	shells  []shell
	sorted  map[*farIndex]tileShells
	centres []scenario.Point
	// beyond holds, ring by ring and kind by kind, the power of that ring and all further ones.
	beyond []farPower
	// passed is the share of power that gets through the walls of each user's building.
	passed vec.Block
	// open holds the lanes of the users who still take masts one by one. Once
	// some have stopped, few holds the others, and spreadMW puts their power back in its lanes.
	open     []int
	few      receiver
	spreadMW vec.Block
}

type tileShells struct {
	tile   *tile
	shells []shell
}

// canEstimate reports whether a layer's far masts can count by their mean for the loaded users.
func (w *worker) canEstimate(l *layer, t *tile) bool {
	if l.far == nil || t == nil {
		return false
	}
	_, knowsBuildings := w.tracer.(channel.BuildingTracer)
	return knowsBuildings
}

// addNearMasts computes a layer's masts shell by shell, outwards from a tile.
// A user stops taking them once the mean power of all that remain is a small
// share of its noise and interference so far, and gets that mean in their place.
// Each user decides alone, so its result does not depend on its block.
func (w *worker) addNearMasts(mean channel.MeanModel, carrier int, l *layer, t *tile) {
	far := &w.far
	w.sortShells(l.far, t)
	w.estimateShells(mean, &w.masts[l.masts[0]].Mast, 1)
	far.open = far.open[:0]
	for lane := range w.n {
		far.open = append(far.open, lane)
	}

	source, visit, masts := &w.receiver, w.count, 0
	for ring := 0; ring < len(far.shells) && len(far.open) > 0; ring++ {
		if len(far.open) < source.n {
			source, visit = w.narrow(), w.countFew
		}
		for _, span := range far.shells[ring].spans {
			for _, mast := range l.far.masts[span[0]:span[1]] {
				source.receive(&w.masts[mast], visit)
				masts++
			}
		}
		if masts >= l.far.minMasts {
			w.flush()
			w.closeUsers(carrier, w.powerFrom(ring+1))
		}
	}
}

// sortShells sorts an index's masts into the shells around a tile.
func (w *worker) sortShells(index *farIndex, t *tile) {
	far := &w.far
	last := far.sorted[index]
	if far.shells = last.shells; last.tile == t {
		return
	}
	far.centres = append(far.centres[:0], t.centre)
	for _, shift := range w.ground.Shifts {
		far.centres = append(far.centres, t.centre.Plus(shift))
	}
	sorter := shellSorter{index, far.centres, exactRadii * math.Sqrt2 * t.halfM, far.shells[:0]}
	sorter.sort(0)
	if far.shells = sorter.shells; far.sorted == nil {
		far.sorted = map[*farIndex]tileShells{}
	}
	far.sorted[index] = tileShells{t, far.shells}
}

// narrow returns a receiver of the open users alone.
func (w *worker) narrow() *receiver {
	far := &w.far
	far.few.releaseTracer() // It still looks at the users that are replaced here.
	for i, lane := range far.open {
		far.few.users[i], far.few.laneTravelledM[i] = w.users[lane], w.laneTravelledM[lane]
	}
	far.few.place(len(far.open))
	w.Fill(&far.spreadMW, w.n, 0)
	return &far.few
}

// countFew is count for a power that narrow's receiver gives.
func (w *worker) countFew(cell int32, mw *vec.Block) {
	for i, lane := range w.far.open {
		w.far.spreadMW[lane] = mw[i]
	}
	w.count(cell, &w.far.spreadMW)
}

// estimateShells fills passed, and beyond from a ring on, for masts that are like one but for their height.
func (w *worker) estimateShells(mean channel.MeanModel, like *channel.Mast, firstRing int) {
	far, kinds := &w.far, w.kinds.First
	w.tracer.(channel.BuildingTracer).BuildingLossDB(like, (*[channel.BlockSize]float32)(&far.passed))
	w.Affine(&far.passed, &far.passed, w.n, -vec.OctavesPerDB, 0)
	w.Exp2(&far.passed, &far.passed, w.n)

	far.beyond = resized(far.beyond, (len(far.shells)+1)*len(kinds))
	clear(far.beyond)
	for ring := len(far.shells) - 1; ring >= firstRing; ring-- {
		here := w.powerFrom(ring)
		copy(here, w.powerFrom(ring+1))
		s := &far.shells[ring]
		if s.pull <= 0 {
			continue
		}
		from, distanceM := *like, math.Sqrt(math.Sqrt(s.weight/s.pull))
		from.HeightM = s.heightM / s.weight
		for i, user := range kinds {
			mw := s.weight * mean.MeanGain(from, *user, distanceM)
			here[i].fullMW += mw
			here[i].activeMW += mw * s.activePull / s.pull
		}
	}
}

// powerFrom returns, by kind of user, the power of a ring and all further ones.
func (w *worker) powerFrom(ring int) []farPower {
	return w.far.beyond[ring*len(w.kinds.First):][:len(w.kinds.First)]
}

// closeUsers gives the estimate to the open users for whom it is small enough.
func (w *worker) closeUsers(carrier int, beyond []farPower) {
	c, sums, share := &w.carriers[carrier], &w.sums[carrier], w.options.FarShare/float64(len(w.layers[carrier]))
	w.far.open = slices.DeleteFunc(w.far.open, func(lane int) bool {
		far, passed := beyond[w.kinds.Of[lane]], float64(w.far.passed[lane])
		// Every link has at least this noise and interference. Those on WiFi may take turns with the rest.
		floorMW := c.noiseMW
		if c.rat != rat.WiFi {
			floorMW += float64(sums.rest[lane])
		}
		// The second test keeps an idle cell that could serve from being overlooked.
		if far.activeMW*passed > share*floorMW || far.fullMW*passed > share*(floorMW+float64(sums.top[lane])) {
			return false
		}
		sums.far[lane] += float32(far.activeMW * passed)
		return true
	})
}
