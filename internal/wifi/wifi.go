// Package wifi numbers the channels of 802.11.
package wifi

import (
	"strings"

	"github.com/hetsim/hetsim/scenario"
)

// These frequencies part WiFi's three bands.
const (
	Highest2GHz = 3
	lowest6GHz  = 5.925
)

// Channels returns those, none overlapping, from which a cell picks. With a rate
// scheme that is not 802.11 there is one.
func Channels(cell *scenario.Cell) []int {
	switch {
	case !strings.HasPrefix(cell.Rate, "802.11") || (cell.FrequencyGHz < Highest2GHz && cell.BandwidthMHz > 20):
		return []int{1}
	case cell.FrequencyGHz < Highest2GHz:
		return []int{1, 6, 11}
	case cell.FrequencyGHz < lowest6GHz:
		return channelsBetween(36, 64, cell.BandwidthMHz)
	}
	return channelsBetween(1, 93, cell.BandwidthMHz)
}

// channelsBetween returns the 802.11 channels of a width that fill the 20 MHz
// channels from first to last. Their numbers go up by one for each 5 MHz.
func channelsBetween(first, last int, widthMHz float64) (channels []int) {
	for step := int(widthMHz / 5); first+step-4 <= last; first += step {
		channels = append(channels, first+step/2-2)
	}
	return channels
}

// CoveringChannel returns the channel of a width, at 5 or 6 GHz, in which a cell's own lies.
func CoveringChannel(cell *scenario.Cell, widthMHz float64) int {
	// Wide channels are laid side by side from the first of a run of 20 MHz ones.
	first := 36
	switch {
	case cell.FrequencyGHz >= lowest6GHz:
		first = 1
	case cell.Channel >= 149:
		first = 149
	}
	if widthMHz < 40 || cell.Channel < first {
		return cell.Channel
	}
	step := int(widthMHz / 5)
	return first + (cell.Channel-first)/step*step + step/2 - 2
}
