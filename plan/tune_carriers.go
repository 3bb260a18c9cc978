package plan

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A cellularSite lists a site's cellular cells.
type cellularSite []int

func (b *knobBoard) cellularSites() (sites []cellularSite) {
	numbers := map[string]int{}
	for k, cell := range b.cells[:b.built] {
		if cell.RAT == rat.WiFi {
			continue
		}
		if _, has := numbers[cell.Site]; !has {
			numbers[cell.Site], sites = len(sites), append(sites, nil)
		}
		sites[numbers[cell.Site]] = append(sites[numbers[cell.Site]], k)
	}
	return sites
}

func isOnCarrierOf(cell, other *scenario.Cell) bool {
	return cell.RAT == other.RAT && cell.FrequencyGHz == other.FrequencyGHz && cell.Carrier == other.Carrier
}

// addCarriers offers each site the carriers that it lacks, on the antennas of its lowest one, with which they turn.
func (b *knobBoard) addCarriers() {
	sites := b.cellularSites()
	if len(sites) == 0 {
		return
	}
	b.azimuthOf = map[int]int{}
	for k, knob := range b.knobs {
		for _, cell := range knob.Cells {
			if knob.Kind == tune.Azimuth {
				b.azimuthOf[cell] = k
			}
		}
	}
	b.offerCarriers(sites, b.carriersToOffer(b.cfg.Tune.CarriersGHz, &b.cells[sites[0][0]]))
	if b.kinds[carrierSetting].Free > 0 || len(b.cfg.Tune.CarriersGHz) > 0 {
		return
	}
	// These are bands 7, 3, 1 and n78.
	for _, ghz := range []float64{2.6, 1.8, 2.1, 3.5} {
		if !slices.ContainsFunc(b.cells, func(cell scenario.Cell) bool {
			return cell.RAT != rat.WiFi && math.Abs(cell.FrequencyGHz-ghz) < sameBandGHz
		}) {
			b.assumedCarrierGHz = ghz
			b.offerCarriers(sites, b.carriersToOffer([]float64{ghz}, &b.cells[sites[0][0]]))
			return
		}
	}
}

// sameBandGHz is how near two frequencies are where one names the other's band.
const sameBandGHz = 0.08

// carriersToOffer returns a cell on each carrier of the network or, with some frequencies, on each of those.
// One that the network lacks is like a given cell's.
func (b *knobBoard) carriersToOffer(frequenciesGHz []float64, like *scenario.Cell) (carriers []scenario.Cell) {
	for _, cell := range b.cells[:b.built] {
		if cell.RAT != rat.WiFi && len(carriers) < limits.NewCarriers && !slices.ContainsFunc(carriers, func(c scenario.Cell) bool { return isOnCarrierOf(&c, &cell) }) {
			carriers = append(carriers, cell)
		}
	}
	if len(frequenciesGHz) == 0 {
		return carriers
	}
	var named []scenario.Cell
	for _, ghz := range frequenciesGHz {
		carrier := b.net.OnNewCarrier(*like, ghz)
		if at := slices.IndexFunc(carriers, func(c scenario.Cell) bool { return math.Abs(c.FrequencyGHz-ghz) < sameBandGHz }); at >= 0 {
			carrier = carriers[at]
		}
		if !slices.ContainsFunc(named, func(c scenario.Cell) bool { return isOnCarrierOf(&c, &carrier) }) {
			named = append(named, carrier)
		}
	}
	return named
}

func (b *knobBoard) offerCarriers(sites []cellularSite, carriers []scenario.Cell) {
	for _, site := range sites {
		if slices.ContainsFunc(site, func(k int) bool { return b.isLocked(k, carrierSetting) }) {
			continue
		}
		lowest := b.cells[slices.MinFunc(site, func(k, other int) int { return cmp.Compare(b.cells[k].FrequencyGHz, b.cells[other].FrequencyGHz) })]
		for _, carrier := range carriers {
			if slices.ContainsFunc(site, func(k int) bool { return b.cells[k].FrequencyGHz == carrier.FrequencyGHz }) {
				continue
			}
			var added []int
			for _, k := range site {
				if cell := b.cells[k]; isOnCarrierOf(&cell, &lowest) {
					cell.Name, cell.Asleep, cell.OffsetDB = fmt.Sprintf("%s-%.0f", cell.Name, 1000*carrier.FrequencyGHz), true, 0
					cell.FrequencyGHz, cell.BandwidthMHz, cell.Carrier, cell.Channel, cell.Rate = carrier.FrequencyGHz, carrier.BandwidthMHz, carrier.Carrier, carrier.Channel, carrier.Rate
					cell.Streams, cell.DownlinkShare, cell.BeamformingDB = carrier.Streams, carrier.DownlinkShare, carrier.BeamformingDB
					if knob, turns := b.azimuthOf[k]; turns {
						b.knobs[knob].Cells = append(b.knobs[knob].Cells, len(b.cells))
					}
					added, b.cells = append(added, len(b.cells)), append(b.cells, cell)
				}
			}
			b.addNewCells(carrierSetting, added, b.kinds[carrierSetting].Cost)
		}
	}
}
