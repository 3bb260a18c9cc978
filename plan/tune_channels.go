package plan

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/wifi"
	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// channels lists those that an access point may take: its tier's, at other widths too, and any that the list uses in its band.
func (b *knobBoard) channels(k int) (values []tune.Value) {
	cell, tier := &b.cells[k], b.options.Tiers[b.cells[k].Tier]
	allowed := tier.Channels
	if allowed == nil {
		allowed = wifi.Channels(cell)
	}
	if !b.options.ChannelsOverlap || cell.FrequencyGHz < wifi.Highest2GHz || !strings.HasPrefix(cell.Rate, "802.11") {
		for _, number := range slices.Compact(slices.Sorted(slices.Values(allowed))) {
			values = append(values, tune.Value{Number: float64(number), WidthMHz: cell.BandwidthMHz})
		}
		return values
	}
	spectrum := b.listedSpectrum(cell.FrequencyGHz)
	if tier.Channels != nil {
		spectrum = map[int]bool{}
	}
	for _, number := range allowed {
		addSpectrum(spectrum, *cell, number)
	}
	for _, widthMHz := range b.widths(k, &tier) {
		parts := map[int]float64{}
		for number := range spectrum {
			parts[wifi.CoveringChannel(&scenario.Cell{FrequencyGHz: cell.FrequencyGHz, Channel: number}, widthMHz)] += 20
		}
		for number, mhz := range parts {
			if mhz == widthMHz && (widthMHz != cell.BandwidthMHz || number != wifi.CoveringChannel(cell, widthMHz)) {
				values = append(values, tune.Value{Number: float64(number), WidthMHz: widthMHz})
			}
		}
	}
	slices.SortFunc(values, func(a, b tune.Value) int {
		return cmp.Or(cmp.Compare(a.Number, b.Number), cmp.Compare(a.WidthMHz, b.WidthMHz))
	})
	return values
}

// listedSpectrum returns the 20 MHz channels that built access points use in a band.
func (b *knobBoard) listedSpectrum(frequencyGHz float64) map[int]bool {
	if b.spectrum == nil {
		b.spectrum = map[float64]map[int]bool{5: {}, 6: {}}
		for _, cell := range b.cells[:b.built] {
			if used := b.spectrum[wifi.BandGHz(cell.FrequencyGHz)]; used != nil && cell.RAT == rat.WiFi {
				addSpectrum(used, cell, cell.Channel)
			}
		}
	}
	return maps.Clone(b.spectrum[wifi.BandGHz(frequencyGHz)])
}

// addSpectrum marks the 20 MHz channels that a cell fills on a channel. Their numbers lie 4 apart.
func addSpectrum(spectrum map[int]bool, cell scenario.Cell, number int) {
	cell.Channel = number
	if wifi.SpanOf(&cell, number) == (wifi.Span{}) {
		return
	}
	parts := max(int(cell.BandwidthMHz/20), 1)
	for i := range parts {
		spectrum[wifi.CoveringChannel(&cell, cell.BandwidthMHz)-2*(parts-1)+4*i] = true
	}
}

// widths lists those that an access point may take and its standard has.
func (b *knobBoard) widths(k int, tier *radio.Tier) []float64 {
	cell, widthsMHz := b.cells[k], b.cfg.Tune.WidthsMHz
	if len(widthsMHz) == 0 {
		widthsMHz = []float64{20, 40, 80}
	}
	if b.kinds[channelSetting] == nil || b.isLocked(k, widthSetting) {
		widthsMHz = nil
	}
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(append(slices.Clone(widthsMHz), cell.BandwidthMHz)))), func(mhz float64) bool {
		cell.BandwidthMHz = mhz
		_, err := channel.NewRates(tier.RadioOf(&cell))
		return err != nil
	})
}
