package plan

import (
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/network"
)

// A band is what cells must share to interfere.
type band struct {
	frequencyGHz, bandwidthMHz float64
	carrier, rate              string
}

func commonestBand(cells []network.Cell, counted func(*network.Cell) bool) (commonest band, found bool) {
	counts := map[band]int{}
	for i := range cells {
		if cell := &cells[i]; counted(cell) {
			b := band{cell.FrequencyGHz, cell.BandwidthMHz, cell.Carrier, cell.Rate}
			if counts[b]++; counts[b] > counts[commonest] {
				commonest = b
			}
		}
	}
	return commonest, len(counts) > 0
}

// usualBand returns the commonest band among the listed cells that a new one would join.
func usualBand(cfg *config.Config, own *network.Cell, listed []network.Cell) (band, bool) {
	key := "tier." + own.Tier + "."
	b, found := commonestBand(listed, func(cell *network.Cell) bool { return cell.Tier == own.Tier })
	if found || cfg.IsSet(key+"frequency_ghz") || cfg.IsSet(key+"carrier") {
		return b, found
	}
	return commonestBand(listed, func(cell *network.Cell) bool { return cell.RAT == own.RAT })
}

// candidateCells puts a candidate on a carrier of the built cells. A site list
// brings carriers of its own, and a new site that kept to its tier's would seem
// to interfere with nothing.
func candidateCells(cfg *config.Config, c network.Candidate, tier string, built, listed []network.Cell) []network.Cell {
	cells, plain := c.Cells(cfg, tier), network.Candidate{}.Cells(cfg, tier)[0]
	own := cells[0]
	if c.StatesBand() || own.FrequencyGHz != plain.FrequencyGHz {
		sameBand := func(cell *network.Cell) bool { return cell.RAT == own.RAT && cell.FrequencyGHz == own.FrequencyGHz }
		if b, found := commonestBand(built, sameBand); found && !cfg.IsSet("tier."+tier+".carrier") {
			own.Carrier = b.carrier
		}
	} else if b, found := usualBand(cfg, &own, listed); found {
		if own.BandwidthMHz == plain.BandwidthMHz {
			own.BandwidthMHz = b.bandwidthMHz
		}
		own.FrequencyGHz, own.Carrier, own.Rate = b.frequencyGHz, b.carrier, b.rate
	}
	for i := range cells {
		cells[i].FrequencyGHz, cells[i].BandwidthMHz, cells[i].Carrier, cells[i].Rate = own.FrequencyGHz, own.BandwidthMHz, own.Carrier, own.Rate
	}
	return cells
}
