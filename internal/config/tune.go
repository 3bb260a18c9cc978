package config

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/limits"
)

// Tune holds the keys of hetsim tune.
type Tune struct {
	Goal       string   `toml:"goal" default:"capacity" choices:"capacity|throughput|coverage|energy" doc:"What the changes are for."`
	Change     []string `toml:"change" choices:"tilt|azimuth|power|channel|offset|carrier|site|sleep" doc:"What may change. By default tilt, azimuth, power and channel, and site with candidates; for energy, sleep and power."`
	Locked     []string `toml:"locked" doc:"The names of cells and sites to leave alone."`
	Budget     *float64 `toml:"budget" range:"0..1e18" doc:"The most that all changes may cost. By default candidates.budget, if that is given."`
	MaxChanges *int     `toml:"max_changes" range:"0..100000000" doc:"The most rows that changes.csv may have."`

	Years         *float64 `toml:"years" range:"0..100" doc:"For capacity: the years of growth to carry. By default 1 where demand.yearly_growth is stated, and else 0."`
	CoverageShare float64  `toml:"coverage_share" default:"0.95" range:"(0..1" doc:"For coverage: the share of each floor that must reach plan.rssi_threshold_dbm or plan.rsrp_threshold_dbm."`
	OffPeakShare  float64  `toml:"off_peak_share" default:"0.2" range:"1e-6..1" doc:"For energy: the traffic off peak, as a share of the busy hour's."`
	CoverageLoss  float64  `toml:"coverage_loss" default:"0" range:"0..1" doc:"The share of the users, and of the area, that may lose coverage."`

	MinTiltDeg      float64   `toml:"min_tilt_deg" default:"0" range:"-90..90" doc:"The least tilt."`
	MaxTiltDeg      float64   `toml:"max_tilt_deg" default:"22" range:"-90..90" doc:"The greatest tilt."`
	TiltStepDeg     float64   `toml:"tilt_step_deg" default:"1" range:"0.2..180" doc:"The step between tilts."`
	AzimuthRangeDeg float64   `toml:"azimuth_range_deg" default:"40" range:"0..180" doc:"How far an antenna may turn, either way."`
	AzimuthStepDeg  float64   `toml:"azimuth_step_deg" default:"5" range:"0.5..180" doc:"The step between azimuths."`
	PowerDownDB     float64   `toml:"power_down_db" default:"9" range:"0..60" doc:"How far a cell's power may fall."`
	PowerUpDB       float64   `toml:"power_up_db" default:"0" range:"0..30" doc:"How far it may rise."`
	PowerStepDB     float64   `toml:"power_step_db" default:"1" range:"0.2..60" doc:"The step between powers."`
	MaxOffsetDB     float64   `toml:"max_offset_db" default:"6" range:"0..24" doc:"The greatest offset, either way."`
	WidthsMHz       []float64 `toml:"widths_mhz" range:"20..320" doc:"The widths that an access point may take at 5 and 6 GHz, beside its own. By default 20, 40 and 80."`
	CarriersGHz     []float64 `toml:"carriers_ghz" range:"0.4..100" doc:"The carriers that a site may get. By default those that other sites have, or else one more at 2.6 GHz."`

	Cost   TuneCost   `toml:"cost" doc:"What each change costs. By default a tilt costs 1 or, where sites may be built, a hundredth of the median candidate."`
	Supply TuneSupply `toml:"supply" doc:"What a cell draws from the mains. By default the EARTH model of its class of power."`
}

// TuneCost holds the cost of each kind of change.
type TuneCost struct {
	Tilt    *float64 `toml:"tilt" range:"0..1e15" doc:"Of one cell's tilt."`
	Azimuth *float64 `toml:"azimuth" range:"0..1e15" doc:"Of turning one antenna. By default 5 times a tilt's default."`
	Power   *float64 `toml:"power" range:"0..1e15" doc:"Of one cell's power. By default as a tilt's."`
	Channel *float64 `toml:"channel" range:"0..1e15" doc:"Of an access point's channel and width. By default as a tilt's."`
	Offset  *float64 `toml:"offset" range:"0..1e15" doc:"Of one cell's offset. By default as a tilt's."`
	Sleep   *float64 `toml:"sleep" range:"0..1e15" doc:"Of putting one cell to sleep. By default as a tilt's."`
	Carrier *float64 `toml:"carrier" range:"0..1e15" doc:"Of one more carrier on a site. By default 20 times a tilt's default."`
}

// TuneSupply is a linear model of a cell's power.
type TuneSupply struct {
	IdleW  *float64 `toml:"idle_w" range:"0.001..1e6" doc:"Watts while it is awake and sends nothing."`
	Slope  *float64 `toml:"slope" range:"0..1000" doc:"Watts more for each watt that it sends."`
	SleepW *float64 `toml:"sleep_w" range:"0.001..1e6" doc:"Watts while it sleeps."`
}

func (t *Tune) check() error {
	if t.MinTiltDeg > t.MaxTiltDeg {
		return keyErrorf("min_tilt_deg", "%g is above tune.max_tilt_deg, which is %g", t.MinTiltDeg, t.MaxTiltDeg)
	}
	if i := slices.IndexFunc(t.WidthsMHz, func(mhz float64) bool { return math.Mod(math.Log2(mhz/20), 1) != 0 }); i >= 0 {
		return keyErrorf("widths_mhz", "no channel is %g MHz wide: use 20, 40, 80, 160 or 320", t.WidthsMHz[i])
	}
	if len(t.CarriersGHz) > limits.NewCarriers {
		return keyErrorf("carriers_ghz", "%d carriers are past the limit of %d", len(t.CarriersGHz), limits.NewCarriers)
	}
	return nil
}
