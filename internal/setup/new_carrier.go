package setup

import (
	"strings"

	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/scenario"
)

// OnNewCarrier returns a cellular cell at another frequency, with the width and the radio that are usual there: above 3 GHz, those of NR.
func (n *Network) OnNewCarrier(cell scenario.Cell, frequencyGHz float64) scenario.Cell {
	technology := imports.LTE
	if generation, qam, _ := strings.Cut(cell.Rate, "-"); generation == "nr" || generation == "lte" && frequencyGHz > 3 {
		technology, cell.Rate = imports.NR, strings.TrimSuffix("nr-"+qam, "-")
	}
	cell.FrequencyGHz, cell.BandwidthMHz = frequencyGHz, usualBandwidthMHz(frequencyGHz, technology)
	equipRadio(&cell, new(n.cfg.Tier(cell.Tier)), statedValues{}, n.Inputs.mixes[cell.Tier])
	return cell
}
