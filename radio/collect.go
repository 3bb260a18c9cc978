package radio

import (
	"math"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/vec"
)

// collectWork is a worker's memory for the way from its strongest cells to links.
type collectWork struct {
	// slotSINR holds, slot by slot, the SINR of each usable link, and 0 for the others.
	slotSINR    []vec.Block
	lacksUplink [vec.BlockSize]bool
	usable      vec.Links
}

// collect turns each user's strongest cells into links.
func (w *worker) collect(out *linkList) {
	work := &w.collecting
	work.slotSINR = resized(work.slotSINR, w.slots)
	clear(work.lacksUplink[:w.n])
	for i, g := range w.groups {
		for slot := g.firstSlot; slot < g.firstSlot+g.slots; slot++ {
			if shared := w.terms.ofGroup[i]; shared != nil {
				w.findAlikeSINRs(slot, shared)
			} else {
				w.findSINRs(slot)
			}
		}
	}
	l, room := &work.usable, w.slots*vec.BlockSize
	l.Cell, l.MW, l.SINR = resized(l.Cell, room), resized(l.MW, room), resized(l.SINR, room)
	w.Pack(l, w.strongestCell, w.strongestMW, work.slotSINR, w.n)
	before, first := int32(len(out.cell)), int32(0)
	for lane, end := range l.Ends[:w.n] {
		if out.first = append(out.first, before+end); work.lacksUplink[lane] {
			if out.uplinkLimited++; end == first {
				out.uplinkOutage++
			}
		}
		first = end
	}
	w.rateLinks(out)
	w.checkDistances(out)
}

// findSINRs fills a slot's SINRs, user by user.
func (w *worker) findSINRs(slot int) {
	signals, cells, sinrs := &w.strongestMW[slot], &w.strongestCell[slot], &w.collecting.slotSINR[slot]
	terms, count := w.terms.links, len(w.cells)
	for lane, mw := range signals[:w.n] {
		if sinrs[lane] = 0; mw == 0 {
			continue
		}
		cell := int32(cells[lane])
		own := &terms[int(w.users[lane].Device)*count+int(cell)]
		if mw < own.MinSignalMW {
			if mw >= own.downlinkMW {
				w.checkDownlink(cell, lane, mw, own)
			}
			continue
		}
		sums := &w.sums[own.carrier]
		interferenceMW := sums.othersMW(lane, float32(mw*own.Activity))
		if own.isIrregular {
			interferenceMW = w.hiddenMW(cell, lane)
		}
		sinrs[lane] = own.Usable(mw, interferenceMW+sums.far[lane])
	}
}

// findAlikeSINRs is findSINRs where all links have the same terms.
func (w *worker) findAlikeSINRs(slot int, shared *linkTerms) {
	signals, sums := &w.strongestMW[slot], &w.sums[shared.carrier]
	w.SINR(&w.collecting.slotSINR[slot], signals, &sums.top, &sums.rest, &sums.far, w.n, shared.Reception)
	if shared.downlinkMW == shared.MinSignalMW {
		return
	}
	for lane, mw := range signals[:w.n] {
		if mw < shared.MinSignalMW && mw >= shared.downlinkMW {
			w.checkDownlink(int32(w.strongestCell[slot][lane]), lane, mw, shared)
		}
	}
}

// checkDownlink notes whether a signal that is too weak for the uplink alone would have given a link.
func (w *worker) checkDownlink(cell int32, lane int, mw float32, own *linkTerms) {
	lacks := &w.collecting.lacksUplink[lane]
	*lacks = *lacks || mw >= own.MinSINR*(w.interferenceMW(cell, lane, mw)+own.NoiseMW)
}

// checkDistances counts the users whose strongest cell of all is nearer or further
// than its model is stated for. Faint cells beyond the range matter little, and
// every large network has them.
func (w *worker) checkDistances(out *linkList) {
	strongestMW, strongestCell := &w.strongestMW[0], &w.strongestCell[0]
	for _, g := range w.groups[1:] {
		otherMW := &w.strongestMW[g.firstSlot]
		w.Select(&w.spare[0], otherMW, strongestMW, strongestCell, &w.strongestCell[g.firstSlot], w.n)
		w.Select(&w.spare[1], otherMW, strongestMW, strongestMW, otherMW, w.n)
		strongestCell, strongestMW = &w.spare[0], &w.spare[1]
	}
	cells, radios := w.cells, w.radios
	for lane, mw := range strongestMW[:w.n] {
		if mw == 0 {
			continue
		}
		index := int(strongestCell[lane])
		cell, user, t := &cells[index], &w.users[lane], radios[index].tier
		distanceM := cell.Distance(user.Point)
		if !t.isDirectRange && distanceM >= t.rangeM.Min && distanceM <= t.rangeM.Max || t.rangeM == (channel.Range{}) {
			continue
		}
		if distanceM > t.rangeM.Max {
			distanceM = w.ground.Distance(cell.Point, user.Point)
		}
		if t.isDirectRange {
			distanceM = math.Hypot(distanceM, cell.HeightM-float64(user.HeightM))
		}
		if !t.rangeM.Contains(distanceM) {
			out.countOutOfRange(t.name, 1)
		}
	}
}
