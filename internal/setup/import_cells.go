package setup

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A cellBuilder completes a file's transmitters from their tiers, and counts what
// it had to assume.
type cellBuilder struct {
	cfg      *config.Config
	surveyed bool
	// isAllNR is true of a file whose cellular rows are all NR.
	isAllNR bool
	// hasIndoorRows is true of a file with a row that is taken for an indoor cell.
	hasIndoorRows bool
	names         imports.Names
	// tiers remembers the tier of each class of row.
	tiers map[rowClass]string
	// keys remembers each tier's.
	keys map[string]*config.Tier
	// stated has an entry for each cell built.
	stated []statedValues

	// noBand counts, by carrier, the cellular cells whose band is unstated.
	noBand map[string]int
	// usualWidth counts, by MHz, the cells that got their band's width and not their tier's.
	usualWidth                                      map[float64]int
	noChannel, noAzimuth, asOmni, asIndoor, widened int
	unaimedPatterns, assumedAzimuth, asleep         int
	strangeTiers                                    map[string]bool
}

func newCellBuilder(cfg *config.Config, surveyed bool) *cellBuilder {
	return &cellBuilder{
		cfg: cfg, surveyed: surveyed, tiers: map[rowClass]string{}, keys: map[string]*config.Tier{},
		noBand: map[string]int{}, usualWidth: map[float64]int{}, strangeTiers: map[string]bool{},
	}
}

func (b *cellBuilder) tier(name string) *config.Tier {
	if b.keys[name] == nil {
		keys, _, _ := tierKeys(b.cfg, name) // prepareTiers reports the error.
		b.keys[name] = &keys
	}
	return b.keys[name]
}

func (in *Inputs) addCells(cfg *config.Config, transmitters []imports.Transmitter) error {
	if tier := cfg.Sites.Tier; tier != "" && namedTier(cfg, tier) == "" {
		return cfg.Errorf("sites.tier", "there is no tier %q: use macro, pico, indoor, wifi, or one with a [tier.NAME] table", tier)
	}
	b := newCellBuilder(cfg, in.Survey != nil)
	b.isAllNR = !slices.ContainsFunc(transmitters, func(t imports.Transmitter) bool {
		return t.Technology != imports.NR && t.Technology != imports.WiFi
	})
	b.hasIndoorRows = slices.ContainsFunc(transmitters, func(t imports.Transmitter) bool { return b.classOf(t).isIndoor })
	for _, t := range transmitters {
		if in.Cells = b.appendCells(in.Cells, t); len(in.Cells) > limits.Cells {
			return fault.Inputf("the file gives more cells than the limit of %d: plan a part of it with --area, --technology or --band", limits.Cells)
		}
	}
	if !channelsOverlap(cfg) {
		b.bondChannels(in.Cells)
	}
	in.stated, in.mixes = b.stated, b.equipRadios(in.Cells)
	for i := range in.Cells {
		if written := b.stated[i].row.Written; written != nil {
			written.Complete(&in.Cells[i])
		}
	}
	in.Notes, in.Assumptions = append(in.Notes, b.notes(in.Cells)...), append(in.Assumptions, b.assumptions()...)
	return nil
}

func (b *cellBuilder) appendCells(cells []scenario.Cell, t imports.Transmitter) []scenario.Cell {
	class := b.classOf(t)
	if b.tiers[class] == "" {
		b.tiers[class] = b.tierOf(class)
	}
	tier := b.tier(b.tiers[class])
	if class.isIndoor && class.tier == "" && tier.Preset == "indoor" {
		b.asIndoor++
	}
	b.yieldToKeys(&t, b.tiers[class])
	cell := tierCell(b.cfg, b.tiers[class], tier)
	b.mount(&cell, t)
	azimuthsDeg := b.aim(&cell, tier, t)
	b.equip(&cell, tier, t.Equipment)
	stated := statedValues{
		height: t.HeightM != nil, tilt: t.TiltDeg != nil, power: t.PowerDBm != nil || t.EIRPDBm != nil,
		gain: t.GainDBi != nil || t.EIRPDBm != nil, bandNumber: t.Band.Number, mimo: t.MIMO, airtimeFair: t.AirtimeFair,
		frequency: t.Band.MHz > 0, bandwidth: t.BandwidthMHz > 0, noRSRP: t.Technology >= imports.UMTS && t.Technology <= imports.CDMA,
		azimuth: t.AzimuthsDeg != nil && !t.IsAimAssumed, channel: t.Channel > 0, offset: t.OffsetDB != nil, row: &t,
	}
	if t.Written != nil {
		b.takeAssumed(&stated, &cell)
	}
	first := len(cells)
	cells = scenario.AppendSite(cells, cell, t.Name, t.Point, azimuthsDeg...)
	for i := first; i < len(cells); i++ {
		cell := &cells[i]
		cell.Name, b.stated = b.names.Unique(cell.Name), append(b.stated, stated)
		if cell.Site = cmp.Or(t.Site, cell.Name); cell.Asleep {
			b.asleep++
		}
		if cell.RAT == rat.WiFi {
			b.tuneWiFi(cell, t.Emission)
		} else {
			b.tuneCellular(cell, t.Emission, stated.bandwidth)
		}
	}
	return cells
}

// aim returns the bearing of each of a transmitter's cells.
func (b *cellBuilder) aim(cell *scenario.Cell, tier *config.Tier, t imports.Transmitter) []float64 {
	switch {
	case b.surveyed:
		cell.Antenna, cell.Pattern = "omni", ""
	case t.AzimuthsDeg != nil:
		// An access point's bearing is mostly that of its mounting.
		if cell.IsOmni() && cell.RAT != rat.WiFi && cell.Pattern == "" {
			cell.Antenna = "sector"
		}
		return t.AzimuthsDeg
	case cell.IsOmni() && cell.Pattern != string(tier.Pattern): // The row's own antenna needs no sectors.
	case !t.Omni:
		if !cell.IsOmni() {
			b.noAzimuth++
		}
		return azimuths(tier)
	case !cell.IsOmni():
		// A sector's power is spread over three times the angle.
		cell.Antenna, cell.Pattern, cell.GainDBi = "omni", "", cell.GainDBi-10*math.Log10(3)
		if t.GainDBi == nil {
			b.asOmni++
		}
	}
	return []float64{0}
}

func (b *cellBuilder) equip(cell *scenario.Cell, tier *config.Tier, e imports.Equipment) {
	cell.Floor = int(valueOr(e.Floor, 0))
	cell.HeightM = scenario.AboveGroundM(e.HeightM, cell.HeightM, float64(cell.Floor)*b.cfg.Area.FloorHeightM)
	if cell.Pattern != "" {
		tiltPattern(cell, e.Tilts)
	} else {
		cell.TiltDeg, cell.MechanicalTiltDeg = valueOr(e.TiltDeg, cell.TiltDeg), 0
	}
	cell.PowerDBm, cell.GainDBi = valueOr(e.PowerDBm, cell.PowerDBm), valueOr(e.GainDBi, cell.GainDBi)
	if e.PowerDBm == nil && e.EIRPDBm != nil {
		cell.PowerDBm = *e.EIRPDBm - cell.GainDBi + *tier.FeederLossDB
	}
	cell.OffsetDB, cell.Asleep = valueOr(e.OffsetDB, cell.OffsetDB), e.Asleep
	cell.MaxUsers, cell.BackhaulMbps = cmp.Or(e.MaxUsers, cell.MaxUsers), cmp.Or(e.BackhaulMbps, cell.BackhaulMbps)
}
