package radio

import (
	"math"

	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/vec"
)

// rateLinks moves the usable links to a list, with their rates and their levels in dB.
func (w *worker) rateLinks(out *linkList) {
	work, lane := &w.collecting, 0
	mbps, signalDBm, sinrDB := out.extend(work.cell[:work.ends[w.n-1]])
	level, nats := &w.spare[0], &w.spare[1]
	for first := 0; first < len(mbps); first += vec.BlockSize {
		n := min(len(mbps)-first, vec.BlockSize)
		mw, sinr := (*vec.Block)(work.mw[first:]), (*vec.Block)(work.sinr[first:])
		w.Clamp(sinr, sinr, n, 0, highestSINR)
		w.Log2(level, sinr, n)
		w.Affine(level, level, n, 1/vec.OctavesPerDB, 0)
		copy(sinrDB[first:], level[:n])
		w.Log2(level, mw, n)
		w.Affine(level, level, n, 1/vec.OctavesPerDB, 0)
		w.Widen(signalDBm[first:][:n], level, 1, math.Inf(-1))
		w.Affine(nats, sinr, n, 1, 1)
		w.Log2(nats, nats, n)
		w.Nats(nats, sinr, nats, n)
		if w.terms.mbpsPerNat > 0 {
			w.Widen(mbps[first:][:n], nats, w.terms.mbpsPerNat, limits.SmallestValue)
			continue
		}
		radios, airtime := w.radios, w.airtime
		for i, cell := range work.cell[first:][:n] {
			for len(radios[cell].modems) > 1 && int(work.ends[lane]) <= first+i {
				lane++
			}
			m := &radios[cell].modems[w.users[lane].Device]
			rate := m.mbpsPerNat * float64(nats[i])
			if m.mbpsPerNat == 0 {
				rate = m.rates.Mbps(float64(mw[i]), float64(sinr[i]))
			}
			if rate *= airtime[cell]; rate < limits.SmallestValue {
				rate = limits.SmallestValue
			}
			mbps[first+i] = rate
		}
	}
}
