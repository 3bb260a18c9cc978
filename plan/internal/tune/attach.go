package tune

import (
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/steering"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
)

// triedPerLayer lets a user's best cells on a layer be unusable.
const triedPerLayer = 3

type ranked struct {
	radio.Signal
	rank float32
}

// rankSignals fills w.top with a user's best cells on each of the layers in w.heard.
func (d *draw) rankSignals(w *scratch, user, without int32) {
	for _, layer := range w.heard {
		w.top[layer] = [triedPerLayer]ranked{}
	}
	w.heard = w.heard[:0]
	if len(w.top) < len(d.ranks) {
		w.top = make([][triedPerLayer]ranked, len(d.ranks))
	}
	for _, signal := range d.State.Signals(int(user)) {
		r := &d.ranks[signal.Cell]
		rank, top, at := signal.MW*r.bias, &w.top[r.layer], triedPerLayer-1
		if rank <= top[at].rank || signal.Cell == without || signal.MW < d.cells[signal.Cell].needs[d.Device[user]].signalMW {
			continue
		}
		if top[0].rank == 0 {
			w.heard = append(w.heard, r.layer)
		}
		for ; at > 0 && rank > top[at-1].rank; at-- {
			top[at] = top[at-1]
		}
		top[at] = ranked{signal, rank}
	}
}

func (d *draw) isUsable(user int32, l *link) bool {
	return l.Cell != rat.NoCell && l.MW*d.cells[l.Cell].needs[d.Device[user]].curve.perLeastSINR >= l.statedMW
}

// attach returns the link that today's rule gives a user, were one cell not there. Where none is usable, it is the one
// that the user would try first. The load balancer leaves it on its layer, unless one of some switched cells is its choice.
func (d *draw) attach(w *scratch, user, without int32, switched []int32) link {
	d.rankSignals(w, user, without)
	s, tried := &d.samples[user], link{Signal: radio.Signal{Cell: rat.NoCell}}
	w.usable = w.usable[:0]
	for _, layer := range w.heard {
		for i, top := range w.top[layer] {
			if top.rank == 0 {
				break
			}
			l := d.linkTo(user, top.Signal)
			if d.isUsable(user, &l) {
				w.usable = append(w.usable, l)
				break
			}
			if i == 0 && d.prefers(s, l.Signal, &d.rule.Cells[l.Cell], tried.Signal) {
				tried = l
			}
		}
	}
	if len(w.usable) == 0 {
		return tried
	}
	chosen, isConcerned := w.usable[0], slices.Contains(switched, s.Cell)
	for _, l := range w.usable {
		if isConcerned = isConcerned || slices.Contains(switched, l.Cell); l.Cell != chosen.Cell && d.prefers(s, l.Signal, &d.rule.Cells[l.Cell], chosen.Signal) {
			chosen = l
		}
	}
	if isConcerned && d.rule.Balances && len(w.usable) > 1 {
		chosen = d.balance(user, chosen, w.usable)
	}
	chosen.hasFallback = len(w.usable) > 1
	return chosen
}

// balance moves a user to the layer on which its share of the rate is clearly more.
func (d *draw) balance(user int32, chosen link, usable []link) link {
	s := d.journal.saveSample(d.samples, user)
	shareMbps := func(l *link) float64 {
		c := &d.cells[l.Cell]
		users := c.users
		if l.Cell != s.Cell {
			users++
		}
		airtime, _ := d.State.Air(int(l.Cell))
		return airtime.Stated / float64(c.needs[d.Device[user]].curve.at(l.MW/l.statedMW).perMbps) / max(users, 1)
	}
	class, mostMbps := d.rule.Class(chosen.Cell, dBm(chosen.MW)), steering.LeastGain*shareMbps(&chosen)
	for i := range usable {
		if l := &usable[i]; shareMbps(l) > mostMbps && d.rule.Class(l.Cell, dBm(l.MW)) == class {
			chosen, mostMbps = *l, shareMbps(l)
		}
	}
	s.layer = int16(d.ranks[chosen.Cell].layer)
	return chosen
}

func dBm(mw float32) float64 { return channel.Decibels(float64(mw)) }

// prefers reports whether a user takes a signal from a cell with some settings before another signal.
func (d *draw) prefers(s *sample, signal radio.Signal, as *steering.Cell, over radio.Signal) bool {
	if over.Cell == rat.NoCell {
		return true
	}
	return d.liking(s, as, signal.MW) > d.liking(s, &d.rule.Cells[over.Cell], over.MW)
}

func (d *draw) liking(s *sample, c *steering.Cell, mw float32) float64 {
	liking := c.Liking(dBm(mw))
	if d.rule.Balances && c.Layer == int32(s.layer) {
		liking += steering.ClassStep / 2
	}
	return liking
}

// takes is prefers for a cell that has a bias, and spares the logarithms where it can.
func (d *draw) takes(s *sample, signal radio.Signal, as *steering.Cell, bias float32, over radio.Signal) bool {
	switch {
	case over.Cell == rat.NoCell:
		return true
	case d.ranks[over.Cell].layer == as.Layer:
		return signal.MW*bias > over.MW*d.ranks[over.Cell].bias
	case d.rule.Balances && !as.IsWiFi && !d.rule.Cells[over.Cell].IsWiFi && d.ranks[over.Cell].layer == int32(s.layer):
		return false
	}
	return d.prefers(s, signal, as, over)
}
