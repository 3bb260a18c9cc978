package radio

import (
	"math"

	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/vec"
)

// rateLinks moves the usable links to a list, with their rates and their levels in dB.
func (w *worker) rateLinks(out *linkList) {
	links, lane := &w.collecting.usable, 0
	mbps, signalDBm, sinrDB := out.extend(links.Cell[:links.Ends[w.n-1]])
	level, nats := &w.spare[0], &w.spare[1]
	for first := 0; first < len(mbps); first += vec.BlockSize {
		n := min(len(mbps)-first, vec.BlockSize)
		mw, sinr := (*vec.Block)(links.MW[first:]), (*vec.Block)(links.SINR[first:])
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
		for i, cell := range links.Cell[first:][:n] {
			for len(radios[cell].modems) > 1 && int(links.Ends[lane]) <= first+i {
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
