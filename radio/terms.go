package radio

import (
	"github.com/hetsim/hetsim/internal/vec"
)

// terms holds what turns signals into links, and where that is so alike that the kernels can do it.
type terms struct {
	// links has an entry for each cell, device by device.
	links []linkTerms
	// ofGroup holds the terms that all of a group's links share, or nil.
	ofGroup []*linkTerms
	// mbpsPerNat is that of every link, if all have the same and all the airtime, and else 0.
	mbpsPerNat float64
}

// linkTerms is what collect needs of a cell, close together.
type linkTerms struct {
	// Reception has the signal that both directions need, and downlinkMW is that of the downlink alone.
	vec.Reception
	downlinkMW  float32
	carrier     int32
	isIrregular bool
}

func (n *network) findTerms() {
	devices := len(n.options.devices())
	t := terms{make([]linkTerms, 0, len(n.radios)*devices), make([]*linkTerms, len(n.groups)), n.radios[0].modems[0].mbpsPerNat}
	groups := int32(0) // They are numbered in the order of their first cells.
	for device := range devices {
		for cell := range int32(len(n.radios)) {
			r, m := &n.radios[cell], &n.radios[cell].modems[device]
			reception := vec.Reception{Activity: float32(n.activity[cell]), NoiseMW: float32(r.noiseMW), MinSignalMW: r.leastMW(m), MinSINR: m.minSINR}
			t.links = append(t.links, linkTerms{reception, m.minSignalMW, n.carrierOf[cell], n.isIrregular(cell)})
			own, shared := &t.links[len(t.links)-1], &t.ofGroup[r.group]
			if r.group == groups {
				*shared, groups = own, groups+1
			}
			if own.isIrregular || *shared != nil && **shared != *own {
				*shared = nil
			}
			if m.mbpsPerNat != t.mbpsPerNat || n.airtime[cell] != 1 {
				t.mbpsPerNat = 0
			}
		}
	}
	n.terms = t
}
