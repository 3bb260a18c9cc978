package setup

import (
	"maps"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A tier is a config's tier with its names turned into models.
type tier struct {
	config.Tier
	name        string
	changedKeys []string
	// layout is never "auto".
	layout string
	// cell is the pattern of the tier's cells.
	cell  scenario.Cell
	model *channel.Model
	facts channel.Facts
	radio radio.Tier
	// patterns holds the files of radio.Patterns.
	patterns map[string]*imports.PatternFile
}

// tiers holds some by name, also in the forms that channel and radio take.
type tiers struct {
	byName map[string]*tier
	models map[string]*channel.Model
	radios map[string]radio.Tier
}

func (ts *tiers) add(t *tier) {
	ts.byName[t.name], ts.models[t.name], ts.radios[t.name] = t, t.model, t.radio
}

// prepareTiers resolves the config's tiers, and the presets that listed cells name.
func (n *Network) prepareTiers() (err error) {
	n.tiers = &tiers{map[string]*tier{}, map[string]*channel.Model{}, map[string]radio.Tier{}}
	for _, name := range slices.Sorted(maps.Keys(n.cfg.Tiers)) {
		t, err := n.newTier(name)
		if err != nil {
			return err
		}
		n.tiers.add(t)
	}
	n.tiers, _, err = n.tiersOf(n.Inputs.Cells)
	return err
}

// tiersOf returns the network's tiers, with any preset or pattern that only some cells name,
// and those that the cells use, in the order of their first cells.
func (n *Network) tiersOf(cells []scenario.Cell) (all *tiers, used []*tier, err error) {
	all = n.tiers
	for i := range cells {
		name := cells[i].Tier
		if slices.ContainsFunc(used, func(t *tier) bool { return t.name == name }) {
			continue
		}
		t := all.byName[name]
		if t == nil {
			t, err = n.newTier(name)
		}
		if err == nil {
			t, err = t.withPatterns(cells[i:])
		}
		if err != nil {
			return nil, nil, err
		}
		if t != all.byName[name] {
			all = &tiers{maps.Clone(all.byName), maps.Clone(all.models), maps.Clone(all.radios)}
			all.add(t)
		}
		used = append(used, t)
	}
	return all, used, nil
}

func (n *Network) newTier(name string) (*tier, error) {
	keys, pattern, err := tierKeys(n.cfg, name)
	if err != nil {
		return nil, err
	}
	t := &tier{Tier: keys, name: name}
	t.cell, t.layout, t.changedKeys, t.radio = tierCell(n.cfg, name, &t.Tier), n.layoutOf(name, &t.Tier), n.cfg.ChangedKeys(name), radioTier(&t.Tier)
	if pattern != nil {
		t.addPattern(pattern)
	}
	if t.model, err = tierModel(&t.Tier); err != nil {
		return nil, n.cfg.Errorf("tier."+name, "%v", err)
	}
	if _, err := channel.NewRates(t.radio.RadioOf(&t.cell)); err != nil {
		return nil, n.cfg.Errorf(t.firstSet(n.cfg, "bandwidth_mhz", "guard_us", "streams", "subcarrier_khz", "rate"), "%v", err)
	}
	t.facts = t.model.Facts()
	return t, nil
}

// key returns the dotted name of one of the tier's keys.
func (t *tier) key(name string) string { return "tier." + t.name + "." + name }

// firstSet returns the one of some keys that the user gave, or else the tier's table.
func (t *tier) firstSet(cfg *config.Config, names ...string) string {
	var given []string
	for _, name := range names {
		if cfg.IsSet(t.key(name)) {
			given = append(given, t.key(name))
		}
	}
	if len(given) == 1 {
		return given[0]
	}
	return "tier." + t.name
}

func tierModel(keys *config.Tier) (*channel.Model, error) {
	model, err := channel.NewModel(keys.Model, channel.Parameters{
		Exponent: *keys.Exponent, LossAt1mDB: keys.LossAt1mDB, BuildingHeightM: *keys.BuildingHeightM, StreetWidthM: *keys.StreetWidthM,
	})
	if err != nil {
		return nil, err
	}
	overrides := channel.Overrides{
		Indoor: *keys.Indoor, LineOfSight: keys.LineOfSight, DecorrelationM: keys.DecorrelationM, SiteCorrelation: keys.SiteCorrelation,
		WallLossDB: keys.WallLossDB, FloorLossDB: keys.FloorLossDB,
	}
	if keys.ShadowingDB.Rule == "" {
		overrides.ShadowingDB = &keys.ShadowingDB.Number
	}
	return model.With(overrides)
}

func radioTier(keys *config.Tier) radio.Tier {
	t := radio.Tier{
		Radio: channel.Radio{
			Streams: valueOr(keys.Streams, 0), AdaptsRank: keys.Rank == "adaptive", Receiver: keys.Receiver, Overhead: keys.Overhead, SubcarrierKHz: valueOr(keys.SubcarrierKHz, 0),
			GuardUs: *keys.GuardUs, PacketsInFrame: *keys.PacketsInFrame, Stations: *keys.Stations,
		},
		NoiseFigureDB: *keys.NoiseFigureDB, FeederLossDB: *keys.FeederLossDB, ExtraLossDB: *keys.ExtraLossDB, UsualPowerDBm: *keys.PowerDBm,
		BeamwidthDeg: valueOr(keys.BeamwidthDeg, 0), Elements: *keys.Elements, Fading: keys.Fading, RicianKDB: *keys.RicianKDB, RoundRobin: keys.Scheduler == "round-robin",
		Channels: keys.Channels, ChannelPlan: keys.ChannelPlan, SenseDBm: keys.SenseDBm,
	}
	if keys.VerticalBeamwidthDeg != nil {
		t.VerticalBeamwidthDeg = map[string]float64{keys.Antenna: *keys.VerticalBeamwidthDeg}
	}
	return t
}

func tierCell(cfg *config.Config, name string, tier *config.Tier) scenario.Cell {
	cell := scenario.Cell{
		Cell:    rat.Cell{Tier: name, RAT: rat.OFDMA},
		HeightM: *tier.HeightM, Antenna: tier.Antenna, Rate: tier.Rate,
		TiltDeg: *tier.TiltDeg, GainDBi: *tier.GainDBi, PowerDBm: *tier.PowerDBm,
		FrequencyGHz: *tier.FrequencyGHz, BandwidthMHz: *tier.BandwidthMHz, Carrier: tier.Carrier,
		Load: valueOr(tier.Load, cfg.Radio.Load), OffsetDB: *tier.OffsetDB,
	}
	if tier.Pattern != "" {
		cell.Pattern, cell.MechanicalTiltDeg = string(tier.Pattern), *tier.MechanicalTiltDeg
	}
	if tier.RAT == "wifi" {
		cell.RAT = rat.WiFi
	}
	if tier.MaxUsers != nil {
		cell.MaxUsers = rat.AtMost(float64(*tier.MaxUsers))
	}
	if tier.BackhaulMbps != nil {
		cell.BackhaulMbps = rat.AtMost(*tier.BackhaulMbps)
	}
	equipRadio(&cell, tier, statedValues{}, tierMix{})
	return cell
}

func azimuths(tier *config.Tier) []float64 {
	switch {
	case tier.AzimuthsDeg != nil:
		return tier.AzimuthsDeg
	case tier.Antenna == "omni":
		return []float64{0}
	}
	// 30°, 270° and 150° from the x axis: each faces a neighbour in a hexagonal grid.
	return []float64{60, 180, 300}
}

func valueOr[T any](value *T, otherwise T) T {
	if value == nil {
		return otherwise
	}
	return *value
}
