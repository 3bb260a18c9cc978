package tune

import (
	"math"

	"github.com/hetsim/hetsim/rat"
)

// findPrices works out what the users of other cells lose as each cell goes from idle to busy.
func (d *draw) findPrices() {
	const step = 1.25
	type sender struct {
		airtime, activity float64
		carrier           int
	}
	services, senders := make([]float64, len(d.cells)), make([]sender, len(d.cells))
	for cell := range int32(len(d.cells)) {
		services[cell], _ = d.serviceOf(cell, &d.cells[cell].cellSums)
		airtime, activity := d.State.Air(int(cell))
		senders[cell] = sender{airtime.Followed, activity.Followed, d.State.Carrier(int(cell))}
	}
	for user := range d.users {
		s := &d.samples[user]
		if s.Cell == rat.NoCell {
			continue
		}
		worse, sums := s.link, d.cells[s.Cell].cellSums
		worse.followedMW *= step
		sums.add(&s.part, -1)
		sums.add(new(d.partOf(s, &worse, &d.cells[s.Cell].needs[d.Device[user]])), 1)
		service, _ := d.serviceOf(s.Cell, &sums)
		lossPerNat, isWiFi := (services[s.Cell]-service)/math.Log(step), d.rule.Cells[s.Cell].IsWiFi
		for _, signal := range d.State.Signals(user) {
			mw, from := float64(signal.MW), &senders[signal.Cell]
			if isWiFi {
				mw *= d.State.Coupling(int(signal.Cell), int(s.Cell))
			} else if signal.Cell == s.Cell || from.carrier != senders[s.Cell].carrier {
				continue
			}
			rest := max(float64(s.followedMW)-from.activity*mw, 1e-3*float64(s.followedMW))
			d.cells[signal.Cell].price += lossPerNat * roughLog1p(from.airtime*mw/rest)
		}
	}
	d.addAirtimePrices(services)
}

// addAirtimePrices adds what an access point takes from those that it takes turns with.
func (d *draw) addAirtimePrices(services []float64) {
	for cell := range int32(len(d.cells)) {
		rivals := d.State.Contenders(int(cell))
		if len(rivals) == 0 || services[cell] == 0 {
			continue
		}
		// One more rival leaves it the airtime that so much more traffic would.
		airtime, _ := d.State.Air(int(cell))
		sums := d.cells[cell].cellSums
		loss := sums.weight * math.Log1p(airtime.Followed)
		if d.p.Goal.HasDemand() && !d.isSpread {
			sums.time *= 1 + airtime.Followed
			service, _ := d.serviceOf(cell, &sums)
			loss = services[cell] - service
		}
		for _, rival := range rivals {
			d.cells[rival].price += loss
		}
	}
}

func roughLog1p(x float64) float64 {
	if x < 0.5 {
		return x / (1 + x/2)
	}
	return math.Log1p(x)
}
