package table

import (
	"math"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hetsim/hetsim/internal/lazy"
)

// A Dimension is a kind of quantity, with the units in which users give it.
type Dimension struct {
	advice string
	units  map[string]scale
}

// A scale converts to a dimension's own unit. Dividing keeps 1500 kbit/s at
// exactly 1.5 Mbit/s, which multiplying by 0.001 need not.
type scale struct {
	times, over, plus float64
	// decibels takes 10·lg of the result.
	decibels bool
}

func (s scale) apply(value float64) float64 {
	value = value*s.times/s.over + s.plus
	if s.decibels {
		return 10 * math.Log10(value)
	}
	return value
}

func ratio(times, over float64) scale { return scale{times: times, over: over} }

func watts(size float64) scale { return scale{times: 1000 * size, over: 1, decibels: true} }

var same, foot, surveyFoot, mile = ratio(1, 1), ratio(0.3048, 1), ratio(1200, 3937), ratio(1609.344, 1)

// The dimensions, named after the unit that Number returns.
var (
	Mbps = &Dimension{"a rate: use bit/s, kbit/s, Mbit/s or Gbit/s", map[string]scale{
		"bps": ratio(1, 1e6), "kbps": ratio(1, 1e3), "mbps": same, "gbps": ratio(1e3, 1),
		"Bps": ratio(8, 1e6), "kBps": ratio(8, 1e3), "mBps": ratio(8, 1), "gBps": ratio(8e3, 1),
	}}
	Metres = &Dimension{"a length: use m, km or ft", map[string]scale{
		"m": same, "metres": same, "meters": same, "km": ratio(1e3, 1), "cm": ratio(1, 100), "mm": ratio(1, 1e3),
		"ft": foot, "feet": foot, "foot": foot, "yd": ratio(0.9144, 1), "yards": ratio(0.9144, 1), "mi": mile, "miles": mile,
		"usft": surveyFoot, "us ft": surveyFoot, "us-ft": surveyFoot, "ftus": surveyFoot, "ft us": surveyFoot, "us feet": surveyFoot,
		"us survey ft": surveyFoot, "us survey feet": surveyFoot, "us survey foot": surveyFoot, "survey feet": surveyFoot,
	}}
	MHz = &Dimension{"a frequency: use Hz, kHz, MHz or GHz", map[string]scale{
		"hz": ratio(1, 1e6), "khz": ratio(1, 1e3), "mhz": same, "ghz": ratio(1e3, 1),
	}}
	DBm = &Dimension{"a power: use dBm, dBW, mW or W", map[string]scale{
		"dbm": same, "db": same, "dbw": {times: 1, over: 1, plus: 30},
		"mw": watts(1e-3), "w": watts(1), "watts": watts(1), "kw": watts(1e3),
	}}
	Degrees = &Dimension{"an angle: use degrees", map[string]scale{
		"deg": same, "degrees": same, "°": same, "dd": same, "rad": ratio(180, math.Pi),
	}}
)

var rateUnit = lazy.Regexp(`^(?i)([kmg]?)(b|bits?|bytes?) ?(ps|/s|/sec|_s|_per_s|per second)?$`)

// unitKey spells a unit as the dimensions list it. MB/s is bytes, but a title in
// capitals, MBPS, is not.
func unitKey(unit string) string {
	match := rateUnit().FindStringSubmatch(unit)
	if match == nil || (match[3] == "" && len(match[2]) == 1) {
		return strings.ToLower(unit)
	}
	prefix, word := strings.ToLower(match[1]), strings.ToLower(match[2])
	if strings.HasPrefix(word, "byte") || (match[2] == "B" && match[3] == strings.ToLower(match[3])) {
		return prefix + "Bps"
	}
	return prefix + "bps"
}

func isUnit(text string) bool {
	key := unitKey(text)
	for _, dimension := range []*Dimension{Mbps, Metres, MHz, DBm, Degrees} {
		if _, ok := dimension.units[key]; ok {
			return true
		}
	}
	return false
}

var bracketed = lazy.Regexp(`(?s)^(.+)[(\[（［【](.*)[)\]）］】]$`)

// splitUnit takes "rate (Mbit/s)", "rate in Mbps" or "rate_mbit_s" apart. Whatever
// closes a title in brackets counts as a unit; SetUnit judges it.
func splitUnit(title string) (bare, unit string) {
	if strings.ContainsAny(title, "([（［【") { // The search for a header asks this of hundreds of fields.
		if match := bracketed().FindStringSubmatch(title); match != nil {
			return strings.TrimSpace(match[1]), strings.TrimSpace(norm.NFKC.String(match[2]))
		}
	}
	for i := max(len(title)-16, 1); i < len(title)-1; i++ {
		if strings.ContainsRune(" _-.,/", rune(title[i])) && isUnit(title[i+1:]) {
			return strings.TrimSuffix(strings.TrimRight(title[:i], " _-.,/"), " in"), title[i+1:]
		}
	}
	return title, ""
}

// SetUnit makes Number convert a column from the unit in its title, or behind a
// value, to the dimension's own. A unit of another kind is an error.
func (r *Reader) SetUnit(column int, dimension *Dimension) error {
	if column < 0 {
		return nil
	}
	c := &r.columns[column]
	c.dimension = dimension
	if c.unit == "" || dimension == Money {
		return nil
	}
	found, ok := dimension.units[unitKey(c.unit)]
	if !ok {
		return r.ErrorAt(r.headerLine, column, "%s is not a unit of %s", Quote(c.unit), dimension.advice)
	}
	c.scale = found
	return nil
}

// Has reports whether a unit is one of the dimension's.
func (d *Dimension) Has(unit string) bool {
	_, ok := d.units[unitKey(unit)]
	return ok
}
