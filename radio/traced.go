package radio

import (
	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/vec"
)

// traced is the source of signals that follow paths through a propagation.
type traced struct {
	median channel.MedianModel
	// mean is nil for a propagation that has none.
	mean channel.MeanModel
}

func newTraced(n *network) *traced {
	t := &traced{}
	t.mean, _ = n.propagation.(channel.MeanModel)
	if t.median, _ = n.propagation.(channel.MedianModel); t.median == nil {
		t.median = tracedMedian{&evaluation{network: n, propagation: n.propagation}}
	}
	return t
}

func (t *traced) arrange(n *network) {
	n.mastLayout = n.layOut(func(cell int) int32 { return n.carrierOf[cell] })
	horizon := horizonGains{}
	t.index(n, &n.mastLayout, func(l *layer) *farIndex { return n.indexByPower(l, horizon) })
	n.findTerms()
}

func (*traced) checkLinks(n *network, users int) error {
	if users*n.slots > limits.Links {
		return fault.Settingf("radio.max_links", "%d users with up to %d links each are past the limit of %d links: lower this key, or the users", users, n.slots, limits.Links)
	}
	return nil
}

func (*traced) measuredSINRdB(*network, uint64, int32) (float64, bool) { return 0, false }

func (*traced) checkGeometry() error { return nil }

// link takes a block of users past every carrier's masts, and keeps their strongest cells.
func (t *traced) link(w *worker, j job, out *linkList) {
	w.load(j.users)
	w.strongestMW, w.strongestCell = resized(w.strongestMW, w.slots), resized(w.strongestCell, w.slots)
	for slot := range w.strongestMW {
		w.Fill(&w.strongestMW[slot], w.n, 0)
	}
	w.startSums()
	w.wantMemory(j, out)
	for carrier := range w.layers {
		t.passCarrier(w, carrier, j.tile)
	}
	w.fetcher.Reset()
	w.collect(out)
}

// wantMemory names what is fetched as the masts pass: room for as many links as the last block had, and the next block's users.
func (w *worker) wantMemory(j job, out *linkList) {
	if len(j.users) < vec.BlockSize {
		return
	}
	f, links := &w.fetcher, int(w.collecting.usable.Ends[vec.BlockSize-1])
	vec.Want(f, out.cell, links)
	vec.Want(f, out.sinrDB, links)
	vec.Want(f, out.signalDBm, links)
	vec.Want(f, out.mbps, links)
	if j.tile == nil {
		vec.Want(f, w.allUsers[:j.users[vec.BlockSize-1]+1], vec.BlockSize)
	}
}

// passCarrier counts the cells of a carrier.
func (t *traced) passCarrier(w *worker, carrier int, at *tile) {
	w.startCarrier(carrier)
	for i := range w.layers[carrier] {
		l := &w.layers[carrier][i]
		if w.canEstimate(l, at) {
			w.addNearMasts(t.mean, carrier, l, at)
			continue
		}
		for _, mast := range l.masts {
			w.receive(&w.masts[mast], w.count)
			w.fetcher.Step(w.Kernels)
		}
	}
	w.flush()
}

// count enters a cell's power among the interference, and among the strongest or the serving cells.
func (w *worker) count(cell int32, mw *vec.Block) {
	r := &w.radios[cell]
	if r.isAsleep {
		return
	}
	if len(w.serving.cell) > 0 {
		w.serving.keepServing(cell, mw)
	} else if r.group != w.rankedGroup {
		mw = w.startGroup(r.group, mw)
	}
	w.addInterference(cell, mw)
}

// startGroup has the cells that follow ranked among a group's. It returns a power that outlasts the flush.
func (w *worker) startGroup(number int32, mw *vec.Block) *vec.Block {
	if w.queue.waiting > 0 {
		copy(w.spare[0][:w.n], mw[:])
		mw = &w.spare[0]
		w.flush()
	}
	g := w.groups[number]
	w.rankedGroup, w.queue.values, w.queue.ids = number, w.strongestMW[g.firstSlot:][:g.slots], w.strongestCell[g.firstSlot:][:g.slots]
	return mw
}
