package tunereport

import (
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/comparereport"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

// The settings, as a [plan.Change] names them.
const (
	tilt, azimuth, power, channel, width = "tilt", "azimuth", "power", "channel", "width"
	offset, carrier, site, sleep         = "offset", "carrier", "site", "sleep"
)

func and(parts []string) string { return words.Sentence(parts, len(parts)) }

func or(parts []string) string {
	if last := len(parts) - 1; last > 0 {
		return strings.Join(parts[:last], ", ") + ", or " + parts[last]
	}
	return strings.Join(parts, "")
}

func present(texts ...string) []string {
	return slices.DeleteFunc(texts, func(text string) bool { return text == "" })
}

func sentences(texts ...string) string { return strings.Join(present(texts...), " ") }

func statedShare(share float64) string { return words.Plain(100*share, 6) + "%" }

// setting writes a number as equipment takes it, with a true minus sign.
func setting(value float64) string { return strings.Replace(words.Plain(value, 6), "-", "−", 1) }

func (r Report) hasTarget() bool { return r.Terms.TargetShare > 0 }
func (r Report) isProved() bool  { return r.Enumerated > 0 && !r.Interrupted }

func (r Report) allows(name string) bool {
	return slices.ContainsFunc(r.Terms.Settings, func(s plan.SettingTerms) bool { return s.Name == name })
}

// figureName is that of the goal's figure in a file.
func (r Report) figureName() string {
	return map[plan.Goal]string{plan.ForCapacity: "satisfied_share", plan.ForThroughput: "geomean_mbps", plan.ForCoverage: "covered_share", plan.ForEnergy: "power_w"}[r.Terms.Goal]
}

// figureLabel is that for people.
func (r Report) figureLabel() string {
	return map[plan.Goal]string{plan.ForCapacity: "Users satisfied", plan.ForThroughput: "Throughput, geometric mean", plan.ForCoverage: r.coveredLabel(), plan.ForEnergy: "Power drawn"}[r.Terms.Goal]
}

func (r Report) coveredLabel() string {
	switch {
	case len(r.Terms.Floors) > 1:
		return "Worst floor covered"
	case r.Plan.Source.Survey:
		return "Places covered"
	}
	return "Area covered"
}

// scale returns the unit of the goal's figure, unless that is a share, and how many of the figure's own make one.
func (r Report) scale() (unit string, size float64) {
	const kilo = 1000
	switch {
	case r.hasTarget():
		return "", 1
	case r.Terms.Goal == plan.ForThroughput:
		return "Mbit/s", 1
	case r.Today.Figure.Value >= kilo:
		return "kW", kilo
	}
	return "W", 1
}

// number writes the goal's figure without its unit, and amount with it.
func (r Report) number(figure float64) string {
	if r.hasTarget() {
		return r.share(figure)
	}
	_, size := r.scale()
	return words.Number(figure / size)
}

func (r Report) amount(figure float64) string {
	unit, _ := r.scale()
	return r.number(figure) + words.Between(" ", unit, "")
}

// share never rounds one that misses the target up to it.
func (r Report) share(share float64) string {
	if target := r.Terms.TargetShare; share < target-1e-9 && words.Share(share) == words.Share(target) {
		share = math.Floor(1000*share) / 1000
	}
	return words.Share(share)
}

// gain writes one of the goal's figure, and gainSpan its interval.
func (r Report) gain(gain float64) string { return r.gainSpan(plan.Estimate{Low: gain, High: gain}) }

func (r Report) gainSpan(gain plan.Estimate) string {
	if r.hasTarget() {
		return words.Span(gain.Low, gain.High, comparereport.PointsText) + " points"
	}
	return words.Span(gain.Low, gain.High, comparereport.GainText)
}

// mostInPercent is the ratio past which a percentage is hard to read.
const mostInPercent = 10

// than is [moreOrLess] with the word that leads to what it is set against.
func than(gain float64, noun string) string {
	return moreOrLess(gain, noun) + map[bool]string{false: " than ", true: " as "}[1+gain > mostInPercent]
}

// moreOrLess writes a relative change in words, as in "12% more throughput".
func moreOrLess(gain float64, noun string) string {
	switch {
	case 1+gain > mostInPercent:
		return strings.TrimSpace(words.About(1+gain) + " times as much " + noun)
	case gain < 0:
		return strings.TrimSpace(words.Percent(-gain) + " less " + noun)
	}
	return strings.TrimSpace(words.Percent(gain) + " more " + noun)
}

func (r Report) unstatedLoad() string { return and(planreport.UnstatedLoad(r.Plan)) }

// loadNow names the busy hour's demand, which is only today's where someone stated it.
func (r Report) loadNow() string {
	if r.unstatedLoad() != "" {
		return "the assumed load"
	}
	return "today’s load"
}

// load names the one that a capacity is for.
func (r Report) load() string {
	switch years := r.Terms.Years; {
	case years == 0:
		return r.loadNow()
	case years == 1 && r.unstatedLoad() == "":
		return "next year’s load"
	case years == 1:
		return r.loadNow() + " after a year of growth"
	default:
		return r.loadNow() + " after " + words.Plain(years, 4) + " years of growth"
	}
}

// level names the signal from which a place is covered.
func (r Report) level() string {
	rsrp, rssi := words.Between("", setting(r.Terms.RSRPdBm), " dBm"), words.Between("", setting(r.Terms.RSSIdBm), " dBm")
	if rsrp != "" && rssi != "" {
		return rsrp + " RSRP or " + rssi + " WiFi"
	}
	return rssi + words.Between("", rsrp, " RSRP")
}

// ground names what coverage is a share of.
func (r Report) ground() string {
	switch {
	case len(r.Terms.Floors) > 1:
		return "the worst floor"
	case r.Plan.Source.Survey:
		return "the surveyed places"
	}
	return "the area"
}

// judgedOn names the draws behind every figure.
func (r Report) judgedOn() string {
	switch {
	case r.JudgedOn.Kind == plan.PlannedUsers:
		return "the planned network"
	case r.Terms.Goal == plan.ForCoverage && !r.Plan.Source.Survey: // Its places are not the users'.
		return words.Counted(r.JudgedOn.Count, "fresh draw")
	}
	return planreport.HeldOutName(r.Plan, r.JudgedOn)
}

// siteNoun names what is built.
func (r Report) siteNoun() string {
	cells := r.newCells()
	if len(cells) > 0 && !slices.ContainsFunc(cells, func(c newCell) bool { return c.RAT != rat.WiFi }) || !r.Plan.Network.Has(rat.OFDMA) {
		return "access point"
	}
	return site
}

func (r Report) count(name string) (count int) {
	for _, c := range r.Changes {
		if c.Setting == name {
			count++
		}
	}
	return count
}

// building names what is to be built.
func (r Report) building() (parts []string) {
	for _, kind := range [][2]string{{site, r.siteNoun()}, {carrier, carrier}} {
		if count := r.count(kind[0]); count > 0 {
			parts = append(parts, words.Counted(count, "new "+kind[1]))
		}
	}
	return parts
}

// breakdown counts the changes by their kind.
func (r Report) breakdown() string {
	var parts []string
	add := func(count int, noun, after string) {
		if count > 0 {
			parts = append(parts, words.Counted(count, noun)+after)
		}
	}
	add(r.count(site), "new "+r.siteNoun(), "")
	add(r.count(carrier), "new carrier", "")
	asleep := r.putToSleep()
	add(asleep, "cell", " to sleep")
	add(r.count(sleep)-asleep, "cell", " to wake")
	for _, name := range []string{tilt, azimuth, power, channel, width, offset} {
		add(r.count(name), name, "")
	}
	return and(parts)
}

func (r Report) putToSleep() (count int) {
	for _, c := range r.Changes {
		if c.Setting == sleep && c.To == 1 {
			count++
		}
	}
	return count
}

// assumedSettings names, as plurals, the kinds that could change, that bear on the goal, and of which nobody stated some of today's.
func (r Report) assumedSettings() (names []string) {
	for _, s := range r.Terms.Settings {
		if isOfSignal := s.Name != channel && s.Name != offset; s.Assumed > 0 && (isOfSignal || r.Terms.Goal != plan.ForCoverage) {
			names = append(names, s.Name+"s")
		}
	}
	if r.assumedWidths() > 0 {
		names = append(names, width+"s")
	}
	return names
}

// assumedWidths counts the changes from a width that nobody stated. A width has no terms of its own, as it goes with the channel.
func (r Report) assumedWidths() (count int) {
	for _, c := range r.Changes {
		if c.Setting == width && c.IsAssumed {
			count++
		}
	}
	return count
}

// assumedToday names today's network where some of that is so, and is else empty.
func (r Report) assumedToday() string {
	names := r.assumedSettings()
	if len(names) > 1 {
		names = []string{"settings"}
	}
	return words.Between("today’s assumed ", and(names), "")
}

// beatsSingle is true where there is a best single value, and the changes do at least as well. Under a cap they need not.
func (r Report) beatsSingle() bool {
	return r.singleName() != "" && r.Single.TunedGain.Value*r.Tuned.Gain.Value >= 0
}

// singleName is empty where no single value does better than those assumed, on the draws that judged it.
func (r Report) singleName() string {
	switch s := r.Single; {
	case s == nil || r.isEmptyFloor() || s.TiltDeg == nil && s.PowerDB == nil:
		return ""
	case s.Gain.Value == 0 || (s.Gain.Value < 0) != (r.Terms.Goal == plan.ForEnergy):
		return ""
	case s.PowerDB == nil:
		return "the best single tilt"
	case s.TiltDeg == nil:
		return "the best single power"
	}
	return "the best single tilt and power"
}

// singleValues says what that is.
func (r Report) singleValues() string {
	var parts []string
	if deg := r.Single.TiltDeg; deg != nil {
		parts = append(parts, "a tilt of "+setting(*deg)+"°")
	}
	if dB := r.Single.PowerDB; dB != nil {
		parts = append(parts, setting(math.Abs(*dB))+map[bool]string{true: " dB less power", false: " dB more power"}[*dB < 0])
	}
	return and(parts)
}

func metres(m float64) string { return words.Fixed(math.Ceil(m), 0) + " m" }
