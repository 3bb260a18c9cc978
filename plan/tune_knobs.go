package plan

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// The kinds of setting, as tune.change names them.
const (
	tiltSetting, azimuthSetting, powerSetting, channelSetting = "tilt", "azimuth", "power", "channel"
	offsetSetting, carrierSetting, siteSetting, sleepSetting  = "offset", "carrier", "site", "sleep"
	// widthSetting goes with the channel.
	widthSetting = "width"
)

// A knobBoard lists what may be changed of a network.
type knobBoard struct {
	cfg     *config.Config
	net     *setup.Network
	options radio.Options
	// cells holds the built ones, and then asleep those that could be.
	cells []scenario.Cell
	built int
	// kinds holds the terms of those that may change.
	kinds  map[string]*SettingTerms
	locked map[int]bool
	knobs  []tune.Knob
	// settings names each knob's kind.
	settings []string
	// azimuthOf holds the knob that turns a cell, while carriers are added.
	azimuthOf map[int]int
	// spectrum remembers listedSpectrum, by band.
	spectrum map[float64]map[int]bool
	// assumedCarrierGHz is that of a carrier which nobody named, or 0.
	assumedCarrierGHz float64
}

// settingsToChange returns the kinds that the config allows.
func settingsToChange(cfg *config.Config, isEmpty bool) []string {
	kinds := cfg.Tune.Change
	if len(kinds) == 0 && Goal(cfg.Tune.Goal) == ForEnergy {
		return []string{sleepSetting, powerSetting}
	}
	if len(kinds) == 0 {
		if kinds = []string{tiltSetting, azimuthSetting, powerSetting, channelSetting}; cfg.Candidates.Given() || isEmpty {
			kinds = append(kinds, siteSetting)
		}
	}
	return kinds
}

func newKnobBoard(cfg *config.Config, net *setup.Network, d *setup.Drop, built int, sites *Sites) (*knobBoard, error) {
	b := &knobBoard{cfg: cfg, net: net, options: d.Deployment.Options(), cells: slices.Clone(d.Cells), built: built, locked: map[int]bool{}}
	if err := b.checkLockedNames(); err != nil {
		return nil, err
	}
	b.price(settingsToChange(cfg, built == 0), sites)
	b.addSettings(indices(built), tune.NoKnob)
	if first := built; sites != nil && b.kinds[siteSetting] != nil {
		for _, c := range sites.Candidates {
			b.addNewCells(siteSetting, indices(first + len(c.Cells))[first:], c.Cost)
			first += len(c.Cells)
		}
	}
	if b.kinds[carrierSetting] != nil && net.Inputs.Survey == nil {
		b.addCarriers()
	}
	return b, nil
}

func (b *knobBoard) checkLockedNames() error {
	var names []string
	for _, cell := range b.cells[:b.built] {
		names = append(names, cell.Name, cell.Site)
	}
	slices.Sort(names)
	for _, name := range b.cfg.Tune.Locked {
		if _, exists := slices.BinarySearch(names, name); !exists {
			return b.cfg.Errorf("tune.locked", "there is no cell or site %q%s", name, suggest.Hint(name, names))
		}
	}
	return nil
}

// price gives each kind its cost. The defaults are guesses: most changes are made from a desk, and an azimuth takes a climb.
func (b *knobBoard) price(kinds []string, sites *Sites) {
	const tiltsInAzimuth, tiltsInCarrier, tiltsInSite = 5, 20, 100
	keys, tilt, site := &b.cfg.Tune.Cost, 1.0, SettingTerms{Name: siteSetting}
	if sites != nil && len(sites.Candidates) > 0 && slices.Contains(kinds, siteSetting) {
		byCost := slices.SortedFunc(slices.Values(sites.Candidates), func(a, b Candidate) int { return cmp.Compare(a.Cost, b.Cost) })
		site.Cost = byCost[len(byCost)/2].Cost
		site.IsCostAssumed = !b.cfg.IsSet("candidates.cost") && byCost[0].Cost == 1 && byCost[len(byCost)-1].Cost == 1
		tilt = cmp.Or(site.Cost/tiltsInSite, 1)
	}
	stated := map[string]*float64{
		tiltSetting: keys.Tilt, azimuthSetting: keys.Azimuth, powerSetting: keys.Power, channelSetting: keys.Channel,
		offsetSetting: keys.Offset, sleepSetting: keys.Sleep, carrierSetting: keys.Carrier,
	}
	b.kinds = map[string]*SettingTerms{}
	for _, kind := range kinds {
		usual := tilt * cmp.Or(map[string]float64{azimuthSetting: tiltsInAzimuth, carrierSetting: tiltsInCarrier}[kind], 1)
		if b.kinds[kind] = (&SettingTerms{Name: kind, Cost: *cmp.Or(stated[kind], &usual), IsCostAssumed: stated[kind] == nil}); kind == siteSetting {
			b.kinds[kind] = &site
		}
	}
}

// terms returns those of the kinds of which something can change.
func (b *knobBoard) terms() (all []SettingTerms) {
	for _, kind := range []string{tiltSetting, azimuthSetting, powerSetting, channelSetting, offsetSetting, carrierSetting, siteSetting, sleepSetting} {
		if terms := b.kinds[kind]; terms != nil && terms.Free > 0 {
			all = append(all, *terms)
		}
	}
	return all
}

// isLocked is false of a cell that is not built.
func (b *knobBoard) isLocked(cell int, setting string) bool {
	if cell >= b.built {
		return false
	}
	listed, own, names := b.net.Listed(cell), &b.cells[cell], b.cfg.Tune.Locked
	isLocked := listed.LocksAll || slices.Contains(listed.Locks, setting) || slices.Contains(names, own.Name) || slices.Contains(names, own.Site)
	if isLocked {
		b.locked[cell] = true
	}
	return isLocked
}

// add takes a knob whose values have no costs yet, and puts today's among them. The settings of a new cell come with it for nothing.
func (b *knobBoard) add(setting string, knob tune.Knob, today tune.Value) {
	isToday := func(v tune.Value) bool { return math.Abs(v.Number-today.Number) < 1e-6 && v.WidthMHz == today.WidthMHz }
	knob.Values = slices.DeleteFunc(knob.Values, isToday)
	if len(knob.Values) == 0 || slices.ContainsFunc(knob.Cells, func(cell int) bool { return b.isLocked(cell, setting) }) {
		return
	}
	if terms := b.kinds[setting]; knob.Parent == tune.NoKnob {
		for i := range knob.Values {
			v := &knob.Values[i]
			if v.Cost, v.Changes = terms.Cost, len(knob.Cells); v.Number != today.Number && v.WidthMHz != today.WidthMHz {
				v.Changes = 2
			}
		}
		knob.IsAssumed = b.net.IsAssumed(knob.Cells[0], setting)
		if terms.Free += len(knob.Cells); knob.IsAssumed {
			terms.Assumed += len(knob.Cells)
		}
	}
	knob.Home, _ = slices.BinarySearchFunc(knob.Values, today, func(a, b tune.Value) int { return cmp.Compare(a.Number, b.Number) })
	knob.Values = slices.Insert(knob.Values, knob.Home, today)
	b.knobs, b.settings = append(b.knobs, knob), append(b.settings, setting)
}

// addNewCells adds the switch that builds some cells, and their settings.
func (b *knobBoard) addNewCells(setting string, cells []int, cost float64) {
	b.knobs = append(b.knobs, tune.Knob{Kind: tune.Switch, Cells: cells, Values: []tune.Value{{}, {Number: 1, Cost: cost, Changes: 1}}, Parent: tune.NoKnob})
	b.settings = append(b.settings, setting)
	b.kinds[setting].Free++
	b.addSettings(cells, len(b.knobs)-1)
}

// ladder lists the numbers within a range that lie whole steps from one of them.
func ladder(low, high, from, step float64) (values []tune.Value) {
	const slack = 1e-9
	for i := math.Ceil((low-from)/step - slack); from+i*step <= high+slack; i++ {
		values = append(values, tune.Value{Number: math.Round(1e6*(from+i*step)) / 1e6})
	}
	return values
}

func (b *knobBoard) addSettings(cells []int, parent int) {
	keys, antennas := &b.cfg.Tune, b.sharedAntennas(cells)
	isNewCarrier := parent != tune.NoKnob && b.settings[parent] == carrierSetting
	for _, k := range cells {
		cell, listed := &b.cells[k], setup.Listed{}
		if k < b.built {
			listed = b.net.Listed(k)
		}
		add := func(setting string, kind tune.Kind, today float64, values []tune.Value) {
			if b.kinds[setting] != nil {
				b.add(setting, tune.Knob{Kind: kind, Cells: []int{k}, Values: values, Parent: parent}, tune.Value{Number: today})
			}
		}
		if b.canTilt(cell) {
			low := *cmp.Or(listed.MinTiltDeg, &keys.MinTiltDeg)
			add(tiltSetting, tune.Tilt, cell.TiltDeg, ladder(low, *cmp.Or(listed.MaxTiltDeg, &keys.MaxTiltDeg), low, keys.TiltStepDeg))
		}
		if sharing := antennas[k]; sharing != nil && b.kinds[azimuthSetting] != nil && !isNewCarrier {
			b.add(azimuthSetting, tune.Knob{Kind: tune.Azimuth, Cells: sharing, Values: b.azimuths(sharing), Parent: parent}, tune.Value{Number: cell.AzimuthDeg})
		}
		low, high := cell.PowerDBm-keys.PowerDownDB, cell.PowerDBm+keys.PowerUpDB
		add(powerSetting, tune.Power, cell.PowerDBm, ladder(max(*cmp.Or(listed.MinPowerDBm, &low), -100), min(*cmp.Or(listed.MaxPowerDBm, &high), 100), cell.PowerDBm, keys.PowerStepDB))
		if cell.RAT != rat.WiFi && b.cfg.Today.Rule != "strongest" {
			add(offsetSetting, tune.Offset, cell.OffsetDB, offsetValues(keys.MaxOffsetDB))
		}
		// A new access point must be given a channel in any case.
		if cell.RAT == rat.WiFi && !b.isChannelUnknown(k) && (b.kinds[channelSetting] != nil || parent != tune.NoKnob) {
			b.add(channelSetting, tune.Knob{Kind: tune.Channel, Cells: []int{k}, Values: b.channels(k), Parent: parent}, tune.Value{Number: float64(cell.Channel), WidthMHz: cell.BandwidthMHz})
		}
		if parent == tune.NoKnob {
			add(sleepSetting, tune.Switch, map[bool]float64{false: 1}[cell.Asleep], []tune.Value{{}, {Number: 1}})
		}
	}
}

// isChannelUnknown is true of a survey's access point that is taken to have a channel to itself, and would seem to widen it for nothing.
func (b *knobBoard) isChannelUnknown(cell int) bool {
	return b.net.Inputs.Survey != nil && b.cfg.Survey.Channels == "separate" && b.net.IsAssumed(cell, channelSetting)
}

func (b *knobBoard) canTilt(cell *scenario.Cell) bool {
	tier := b.options.Tiers[cell.Tier]
	antenna := tier.AntennaOf(cell)
	return b.net.Inputs.Survey == nil && (antenna.Pattern != nil || antenna.VerticalBeamwidthDeg > 0 || antenna.Elements > 1)
}

// sharedAntennas lists, under the first of them, the cells that point one way from one spot. They are taken to be the bands of one antenna.
func (b *knobBoard) sharedAntennas(cells []int) map[int][]int {
	type mount struct {
		scenario.Point
		heightM, azimuthDeg float64
	}
	first, sharing := map[mount]int{}, map[int][]int{}
	for _, k := range cells {
		if cell := &b.cells[k]; !cell.IsOmni() {
			at := mount{cell.Point, cell.HeightM, cell.AzimuthDeg}
			if _, has := first[at]; !has {
				first[at] = k
			}
			sharing[first[at]] = append(sharing[first[at]], k)
		}
	}
	return sharing
}

// azimuths keeps within every own range of some cells. They go on past north, so that they rise.
func (b *knobBoard) azimuths(cells []int) []tune.Value {
	keys, todayDeg := &b.cfg.Tune, b.cells[cells[0]].AzimuthDeg
	low, high := math.Inf(-1), math.Inf(1)
	for _, k := range cells {
		from, to := todayDeg-keys.AzimuthRangeDeg, todayDeg+keys.AzimuthRangeDeg
		if listed := b.net.Listed(k); k < b.built {
			from, to = *cmp.Or(listed.MinAzimuthDeg, &from), *cmp.Or(listed.MaxAzimuthDeg, &to)
		}
		// A range runs clockwise, and of its turns the one nearest to today's counts.
		width := to - from
		if width < 0 || width > 360 {
			width = compass(width)
		}
		middle := todayDeg + math.Remainder(from+width/2-todayDeg, 360)
		low, high = max(low, middle-width/2), min(high, middle+width/2)
	}
	return ladder(low, min(high, low+360-keys.AzimuthStepDeg), todayDeg, keys.AzimuthStepDeg)
}

func compass(deg float64) float64 { return math.Round(1e6*(deg-360*math.Floor(deg/360))) / 1e6 }

// offsetValues are those of 3GPP's Q-OffsetRange.
func offsetValues(mostDB float64) []tune.Value {
	const everyDBUpTo = 6
	return slices.DeleteFunc(ladder(-mostDB, mostDB, 0, 1), func(v tune.Value) bool { return math.Abs(v.Number) > everyDBUpTo && math.Mod(v.Number, 2) != 0 })
}
