package imports

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
)

// A Band is where a transmitter sends. The zero value is an unstated band.
type Band struct {
	// Number is 3GPP's, where the file gives it.
	Number int
	// MHz is the carrier's centre where the file gives that, else the band's usual name.
	MHz float64
	// IsNominal is set where MHz is that name.
	IsNominal bool
}

// describe also tells a band from a carrier in it.
func (b Band) describe() string {
	if b.IsNominal {
		return b.String()
	}
	return strconv.FormatFloat(b.MHz, 'f', -1, 64) + " MHz"
}

func (b Band) String() string {
	if b.Number > 0 {
		return "b" + strconv.Itoa(b.Number)
	}
	return strconv.FormatFloat(b.MHz, 'f', -1, 64)
}

// An operatingBand is a downlink band of TS 36.101 Table 5.7.3-1 or TS 38.104
// Section 5.2, with the frequency by which people call it.
type operatingBand struct {
	number                   int
	nameMHz, lowMHz, highMHz float64
	// firstEARFCN is that of lowMHz, or -1 for a band of NR alone.
	firstEARFCN int
}

// Where bands overlap, the more widely used comes first.
var operatingBands = []operatingBand{
	{1, 2100, 2110, 2170, 0}, {2, 1900, 1930, 1990, 600}, {3, 1800, 1805, 1880, 1200}, {4, 2100, 2110, 2155, 1950},
	{5, 850, 869, 894, 2400}, {7, 2600, 2620, 2690, 2750}, {8, 900, 925, 960, 3450}, {12, 700, 729, 746, 5010},
	{13, 700, 746, 756, 5180}, {14, 700, 758, 768, 5280}, {17, 700, 734, 746, 5730}, {20, 800, 791, 821, 6150},
	{25, 1900, 1930, 1995, 8040}, {26, 850, 859, 894, 8690}, {28, 700, 758, 803, 9210}, {29, 700, 717, 728, 9660},
	{30, 2300, 2350, 2360, 9770}, {31, 450, 462.5, 467.5, 9870}, {32, 1500, 1452, 1496, 9920}, {38, 2600, 2570, 2620, 37750},
	{39, 1900, 1880, 1920, 38250}, {40, 2300, 2300, 2400, 38650}, {41, 2500, 2496, 2690, 39650}, {78, 3500, 3300, 3800, -1},
	{42, 3500, 3400, 3600, 41590}, {43, 3700, 3600, 3800, 43590}, {48, 3500, 3550, 3700, 55240}, {66, 2100, 2110, 2200, 66436},
	{70, 2000, 1995, 2020, 68336}, {71, 600, 617, 652, 68586}, {77, 3700, 3300, 4200, -1}, {79, 4700, 4400, 5000, -1},
	{258, 26000, 24250, 27500, -1}, {257, 28000, 26500, 29500, -1}, {260, 39000, 37000, 40000, -1}, {261, 28000, 27500, 28350, -1},
	{11, 1500, 1475.9, 1495.9, 4750}, {18, 850, 860, 875, 5850}, {19, 850, 875, 890, 6000}, {21, 1500, 1495.9, 1510.9, 6450},
	{34, 2000, 2010, 2025, 36200}, {75, 1500, 1432, 1517, 69466},
}

// nameMHz returns the round figure by which a band is known: 1800 for 1842.5 MHz.
func (b Band) nameMHz() float64 {
	for _, band := range operatingBands {
		if b.MHz == band.nameMHz {
			return b.MHz
		}
	}
	for _, band := range operatingBands {
		if band.lowMHz < b.MHz && b.MHz < band.highMHz {
			return band.nameMHz
		}
	}
	return b.MHz
}

func (b Band) matches(wanted Band) bool {
	if b.Number > 0 && wanted.Number > 0 {
		return b.Number == wanted.Number
	}
	for _, band := range operatingBands {
		if band.number == wanted.Number && band.lowMHz < b.MHz && b.MHz < band.highMHz {
			return true
		}
	}
	return b.MHz == wanted.MHz || b.nameMHz() == wanted.MHz
}

// liesIn reports whether a carrier or band may be what a band's number or name means.
func (b Band) liesIn(nominal Band) bool {
	switch {
	case b.MHz == 0:
		return false
	case b.Number > 0 && nominal.Number > 0:
		return b.Number == nominal.Number
	case b.Number > 0:
		return numberedBand(b.Number).MHz == nominal.MHz
	case b.IsNominal:
		return b.MHz == nominal.MHz
	}
	return slices.ContainsFunc(operatingBands, func(band operatingBand) bool {
		return band.lowMHz < b.MHz && b.MHz < band.highMHz && (band.number == nominal.Number || (nominal.Number == 0 && band.nameMHz == nominal.MHz))
	})
}

func isBandName(mhz float64) bool {
	return slices.ContainsFunc(operatingBands, func(band operatingBand) bool { return band.nameMHz == mhz })
}

// bandAt reads a stated frequency. Above 3 GHz, carriers do lie on round figures.
func bandAt(mhz float64, number int) Band {
	return Band{Number: number, MHz: mhz, IsNominal: mhz < 3000 && isBandName(mhz)}
}

// isARFCNOnly is true of a logged "frequency" that makes more sense as an ARFCN.
func isARFCNOnly(value float64, technology Technology) bool {
	if value >= firstNRARFCN {
		return technology == NR && value <= largestARFCN
	}
	_, err := bandOfARFCN(value, technology)
	isDownlink := slices.ContainsFunc(operatingBands, func(band operatingBand) bool { return band.lowMHz < value && value < band.highMHz })
	return technology == LTE && err == nil && value >= lowestMHz && value == math.Floor(value) && !isDownlink && !isBandName(value)
}

var bandText = lazy.Regexp(`(\b(?:band ?|b|n))?(\d+(?:\.\d+|,\d\b)?) ?([kmg]hz|g\b)?`)

// parseBands reads "1800", "B3", "n78", "3.5 GHz" or "800/1800/2600". A small whole
// number is a band's number, except for WiFi, where it is GHz.
func parseBands(text string, technology Technology) []Band {
	var bands []Band
	for _, match := range bandText().FindAllStringSubmatch(strings.ToLower(text), 32) {
		value, _ := strconv.ParseFloat(strings.Replace(match[2], ",", ".", 1), 64) // The pattern allows only digits.
		band := Band{MHz: megahertz(value, match[3])}
		band.IsNominal = isBandName(band.MHz)
		if match[3] == "" && technology != WiFi && value == math.Floor(value) && value < 300 {
			band = numberedBand(int(value))
		}
		if band.MHz >= lowestMHz && band.MHz <= highestMHz {
			bands = append(bands, band)
		}
	}
	return bands
}

// The frequencies that a cell may have.
const (
	lowestMHz  = 100
	highestMHz = 100_000
)

// megahertz goes by a frequency's size where it has no unit.
func megahertz(value float64, unit string) float64 {
	switch {
	case unit == "ghz", unit == "g", unit == "" && value < lowestMHz:
		return math.Round(value*1e6) / 1e3
	case unit == "" && value >= lowestMHz*1e6:
		return value / 1e6
	case unit == "khz", unit == "" && value > highestMHz:
		return value / 1e3
	}
	return value
}

func numberedBand(number int) Band {
	for _, band := range operatingBands {
		if band.number == number {
			return Band{number, band.nameMHz, true}
		}
	}
	return Band{}
}

// An ARFCN from firstNRARFCN up is NR's.
const (
	firstNRARFCN = 100_000
	largestARFCN = 3_279_165
)

// bandOfARFCN follows TS 36.101 Section 5.7.3 and TS 38.104 Table 5.4.2.1-1.
func bandOfARFCN(arfcn float64, technology Technology) (Band, error) {
	switch {
	case arfcn >= 2_016_667:
		return Band{MHz: (24_250_080 + 60*(arfcn-2_016_667)) / 1000}, nil
	case arfcn >= 600_000:
		return Band{MHz: (3_000_000 + 15*(arfcn-600_000)) / 1000}, nil
	case arfcn >= firstNRARFCN:
		return Band{MHz: arfcn / 200}, nil
	case technology != LTE && technology != Unstated && technology != NR:
		return Band{}, nil
	}
	for _, band := range operatingBands {
		if steps := arfcn - float64(band.firstEARFCN); band.firstEARFCN >= 0 && steps >= 0 && steps < 10*(band.highMHz-band.lowMHz) {
			return Band{Number: band.number, MHz: (10*band.lowMHz + steps) / 10}, nil
		}
	}
	return Band{}, fmt.Errorf("%g is not a downlink EARFCN of a known band: give the frequency in MHz", arfcn)
}

const (
	lastWiFiChannel = 233
	// WidestWiFiMHz is the width that only 802.11be has, and only at 6 GHz.
	WidestWiFiMHz = 320
)

// isOnlyAt6GHz is true of the odd numbers that the 5 GHz band lacks: it has them from 149 to 177.
func isOnlyAt6GHz(channel int) bool {
	return channel%2 == 1 && channel > 14 && channel <= lastWiFiChannel && (channel < 149 || channel > 177)
}

// wifiChannel returns the WiFi band of a frequency or channel, either of which may
// be 0, and the channel where the frequency is one's centre (IEEE 802.11 Annex E).
func wifiChannel(mhz float64, channel int) (Band, int) {
	band, zeroMHz := Band{MHz: mhz}, 0.0
	switch {
	case mhz == 2484:
		return Band{MHz: 2400}, 14
	case (mhz == 0 && 0 < channel && channel <= 14) || (2400 <= mhz && mhz <= 2500):
		band.MHz, zeroMHz = 2400, 2407
	case (mhz == 0 && isOnlyAt6GHz(channel)) || (5925 <= mhz && mhz <= 7125):
		band.MHz, zeroMHz = 6000, 5950
	case (mhz == 0 && channel > 14) || (5000 <= mhz && mhz < 5925):
		band.MHz, zeroMHz = 5000, 5000
	}
	if steps := (mhz - zeroMHz) / 5; channel == 0 && zeroMHz > 0 && mhz != band.MHz && steps >= 1 && steps == math.Floor(steps) {
		channel = int(steps)
	}
	return band, channel
}
