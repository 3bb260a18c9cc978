package setup

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/wifi"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// An NR carrier of unstated band is taken to be the usual one, in band n78.
const usualNRGHz = 3.5

// OwnChannelLabel starts the carrier of a survey's access point that shares its unknown channel with no other.
const OwnChannelLabel = "own channel of "

func (b *cellBuilder) tuneWiFi(cell *scenario.Cell, e imports.Emission) {
	if ghz := e.Band.MHz / 1000; ghz > 0 && math.Floor(ghz) != math.Floor(cell.FrequencyGHz) {
		cell.FrequencyGHz = ghz
	}
	cell.BandwidthMHz = cmp.Or(e.BandwidthMHz, cell.BandwidthMHz)
	if cell.BandwidthMHz == imports.WidestWiFiMHz && strings.HasPrefix(cell.Rate, "802.11") {
		cell.Rate = "802.11be" // No other has that width.
	}
	if cell.Channel = e.Channel; cell.Channel > 0 {
		return
	}
	b.noChannel++
	if b.surveyed && b.cfg.Survey.Channels == "separate" {
		cell.Carrier = OwnChannelLabel + cell.Name
	} else if b.surveyed && b.cfg.Survey.Channels == "shared" {
		channels := b.cfg.Tier(cell.Tier).Channels
		if channels == nil {
			channels = wifi.Channels(cell)
		}
		// A width that has no channels is refused when the cell is deployed.
		if len(channels) > 0 {
			cell.Channel = channels[0]
		}
	}
}

// bondChannels gives each access point the number of the widest listed channel that
// covers its own. Files name a wide channel by its primary 20 MHz, so that 36 and 40
// are one channel at 40 MHz.
func (b *cellBuilder) bondChannels(cells []scenario.Cell) {
	type bonded struct {
		frequencyGHz float64
		carrier      string
		centre       int
	}
	var listed []*scenario.Cell
	inUse := map[bonded]bool{}
	for i := range cells {
		if cell := &cells[i]; cell.RAT == rat.WiFi && cell.Channel > 0 && cell.FrequencyGHz > wifi.Highest2GHz && b.stated[i].row.Written == nil {
			listed = append(listed, cell)
			inUse[bonded{cell.FrequencyGHz, cell.Carrier, wifi.CoveringChannel(cell, cell.BandwidthMHz)}] = true
		}
	}
	for _, cell := range listed {
		for widthMHz := float64(imports.WidestWiFiMHz); widthMHz >= max(cell.BandwidthMHz, 40); widthMHz /= 2 {
			if centre := wifi.CoveringChannel(cell, widthMHz); inUse[bonded{cell.FrequencyGHz, cell.Carrier, centre}] {
				if cell.Channel = centre; widthMHz > cell.BandwidthMHz {
					b.widened++
				}
				break
			}
		}
	}
}

// tuneCellular puts a cell on its carrier: an operator's frequency or, where the
// band is unstated, an operator's technology.
func (b *cellBuilder) tuneCellular(cell *scenario.Cell, e imports.Emission, isWidthStated bool) {
	tierGHz, tierMHz := cell.FrequencyGHz, cell.BandwidthMHz
	key := "tier." + cell.Tier + "."
	keepsFrequency, keepsWidth := b.cfg.IsSet(key+"frequency_ghz"), b.cfg.IsSet(key+"bandwidth_mhz")
	switch generation, qam, _ := strings.Cut(cell.Rate, "-"); {
	case generation == "lte" && e.Technology == imports.NR:
		cell.Rate = strings.TrimSuffix("nr-"+qam, "-")
		// Where a tier has LTE rows too, its keys describe those.
		if !b.isAllNR && cell.Tier != namedTier(b.cfg, "nr") {
			keepsFrequency, keepsWidth = false, false
		}
		if !keepsFrequency {
			cell.FrequencyGHz = usualNRGHz
		}
	case generation == "nr" && e.Technology == imports.LTE:
		cell.Rate, cell.BandwidthMHz = strings.TrimSuffix("lte-"+qam, "-"), min(cell.BandwidthMHz, 20)
	}
	cell.FrequencyGHz = cmp.Or(e.Band.MHz/1000, cell.FrequencyGHz)
	if cell.FrequencyGHz != tierGHz && !keepsWidth {
		cell.BandwidthMHz = usualBandwidthMHz(cell.FrequencyGHz, e.Technology)
	}
	cell.BandwidthMHz, cell.Carrier = cmp.Or(e.BandwidthMHz, cell.BandwidthMHz), carrierLabel(cell.Carrier, e)
	switch {
	case e.Band.MHz == 0 && !keepsFrequency:
		b.noBand[fmt.Sprintf("%s at %g GHz, %g MHz wide", strings.ToUpper(strings.TrimSuffix(cell.Rate, "-256qam")), cell.FrequencyGHz, cell.BandwidthMHz)]++
	case !isWidthStated && cell.BandwidthMHz != tierMHz:
		b.usualWidth[cell.BandwidthMHz]++
	}
}

// carrierLabel tells apart the carriers that have one frequency here.
func carrierLabel(tierLabel string, e imports.Emission) string {
	label := []string{tierLabel, table.Fold(e.Operator.String())}
	if e.Band.Number > 0 && e.Band.IsNominal {
		label = append(label, e.Band.String()) // Bands 12 and 13 are both "700".
	}
	if e.Band.MHz == 0 && e.Technology != imports.Unstated && e.Technology != imports.LTE {
		label = append(label, e.Technology.String())
	}
	return strings.Join(strings.Fields(strings.Join(label, " ")), " ")
}

func usualBandwidthMHz(ghz float64, technology imports.Technology) float64 {
	switch {
	case ghz < 1:
		return 10
	case ghz > 3 && technology == imports.NR:
		return 100
	}
	return 20
}
