// Package radio turns paths and the cells' settings into links: signal, SINR,
// airtime and rate.
//
// [Links] works out a whole drop, a block of users at a time, and keeps only the
// links. A [State] keeps what each user receives, so that a cell can be retuned or
// a user moved at the cost of the links that this touches. [Traffic] finds the
// loads at which a demand settles, and [Result.Deliver] what an assignment delivers.
package radio

import (
	"cmp"
	"context"
	"errors"
	"math"
	"runtime"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// Options holds what the radios have in common. The zero value is an ideal
// receiver at room temperature.
type Options struct {
	// Tiers holds each tier's equipment. A tier that is missing has the zero [Tier].
	Tiers map[string]Tier
	// NoiseDBmPerHz is the density of thermal noise; 0 means -174.
	NoiseDBmPerHz float64
	// UserGainDBi is that of a user's antenna, less any body loss.
	UserGainDBi float64
	// Devices holds the classes that [scenario.User.Device] numbers. Without any there is the zero [Device].
	Devices []Device
	// Uplink, unless nil, takes away the links of LTE, NR and 802.11 on which the cell would not hear the device.
	Uplink *channel.Uplink
	// ChannelsOverlap reads WiFi's channel numbers as 802.11 does, so that channels may overlap in part.
	// Without it they are labels, which are the same or apart.
	ChannelsOverlap bool
	// MaxLinks is how many links a user keeps in each tier and band; 0 means 6.
	MaxLinks int
	// FarShare is the share of a link's noise and interference that may be estimated
	// from far cells' mean power, in a network of more than 200 masts.
	FarShare float64
	// ChannelSeed decides the channels that are picked at random, and FadingSeed the fast fading.
	ChannelSeed, FadingSeed uint64
	// Workers is the number of goroutines to use; 0 means one for each core. It never changes a result.
	Workers int
}

// A Tier is the equipment that a class of cells shares.
type Tier struct {
	// Radio has the streams, overhead and MAC settings. Its scheme, frequency and bandwidth are each cell's own.
	Radio channel.Radio
	// NoiseFigureDB is that of the user's receiver. ExtraLossDB, such as a margin, is lost on every link.
	NoiseFigureDB, FeederLossDB, ExtraLossDB float64
	// UsualPowerDBm orders the tiers of a carrier, whose interference is summed strongest first.
	UsualPowerDBm float64

	// BeamwidthDeg replaces that of a sector's antenna, unless it is 0.
	BeamwidthDeg float64
	// VerticalBeamwidthDeg replaces the vertical one, by the antenna's name; 0 is no vertical pattern.
	VerticalBeamwidthDeg map[string]float64
	// Patterns holds the measured ones that the tier's cells name. They take the place of the beamwidths and the column.
	Patterns map[string]*channel.Pattern
	// PatternWeight multiplies what the antennas' patterns lose, in dB: scattering fills in their nulls. 0 means 1.
	// VerticalPatternWeight takes its place in the vertical plane, unless it is 0.
	PatternWeight, VerticalPatternWeight float64
	// Elements stand in an upright column, which a cell's tilt steers; 0 means 1.
	Elements int
	// Fading and RicianKDB are as [channel.NewFading] takes them; "" means none.
	Fading    string
	RicianKDB float64
	// RoundRobin makes a cellular scheduler blind to fading, from which a proportional-fair one gains.
	RoundRobin bool

	// Channels are those from which a cell picks; nil means those of its band and width.
	Channels []int
	// ChannelPlan is "cycle", "random" or "auto": the channel on which a cell hears least. "" means auto.
	ChannelPlan string
	// SenseDBm is the signal in 20 MHz to which an access point defers; nil means -82.
	SenseDBm *float64
}

// RadioOf returns what the rates of one of the tier's cells depend on.
func (t *Tier) RadioOf(cell *scenario.Cell) channel.Radio {
	radio := t.Radio
	radio.Scheme, radio.FrequencyGHz, radio.BandwidthMHz = cmp.Or(cell.Rate, "shannon"), cell.FrequencyGHz, cell.BandwidthMHz
	radio.Streams, radio.DownlinkShare = cmp.Or(cell.Streams, radio.Streams), cmp.Or(cell.DownlinkShare, radio.DownlinkShare)
	radio.BeamformingDB = cmp.Or(cell.BeamformingDB, radio.BeamformingDB)
	return radio
}

// PeakDBm returns the signal on the boresight of one of the tier's cells, before any path loss.
func (t *Tier) PeakDBm(cell *scenario.Cell, userGainDBi float64) float64 {
	return cell.PowerDBm + cell.GainDBi + userGainDBi - t.FeederLossDB - t.ExtraLossDB
}

func workersOf(asked int) int {
	if asked <= 0 {
		return runtime.GOMAXPROCS(0)
	}
	return asked
}

// A Result is a drop with its links. It may share its lists with other results. To change
// the network, edit a [State], or the drop's cells or users before a call of [Result.Relink].
type Result struct {
	// Drop has the cells with their channels picked. Cells and users are in the problem's order.
	scenario.Drop
	// Problem has the links, with their rates and signals.
	Problem *rat.Problem
	// SINRdB has an entry for each of the problem's links.
	SINRdB []float32
	// Airtime is the share of the time that each cell can get: below 1 for an
	// access point that takes turns with others. It is part of the rates.
	Airtime []float64
	// RSRPOffsetDB is how far each cell's power over its whole channel lies above its RSRP, and 0 for WiFi.
	RSRPOffsetDB []float64
	// OutOfRange counts, by tier, the users whose strongest cell is nearer or
	// further than its model is stated for.
	OutOfRange map[string]int
	// UplinkLimited counts the users who lack a link only because its uplink does not close,
	// and UplinkOutage those of them who are left with none.
	UplinkLimited, UplinkOutage int
	// Deployment gave the links, and gives those of other users. JSON leaves it out.
	Deployment Deployment `json:"-"`
}

// Links works out a drop's links: for each user, those of its strongest cells that it can use.
func Links(ctx context.Context, drop *scenario.Drop, propagation channel.Propagation, options Options) (*Result, error) {
	deployment, err := Deploy(ctx, drop, propagation, options)
	if err != nil {
		return nil, err
	}
	result, err := deployment.Links(ctx, drop.Users)
	if err != nil {
		return nil, err
	}
	result.Cells, result.Rows, result.Hotspots = slices.Clone(result.Cells), drop.Rows, drop.Hotspots
	return result, nil
}

// Relink is [Links] for a changed drop or another propagation, with the result's own
// in place of nil. It keeps the result's options, its problem's objective and limits on
// each RAT, and, for as many users as before, their weights and names.
func (r *Result) Relink(ctx context.Context, drop *scenario.Drop, propagation channel.Propagation) (*Result, error) {
	if r.Deployment.net == nil {
		return nil, errNotDeployed
	}
	if propagation == nil {
		propagation = r.Deployment.Propagation
	}
	next, err := Links(ctx, cmp.Or(drop, &r.Drop), propagation, r.Deployment.Options())
	if err != nil {
		return nil, err
	}
	from, to := r.Problem, next.Problem
	to.Objective, to.Alpha, to.Pool, to.RATMaxUsers, to.RATMaxMbps = from.Objective, from.Alpha, from.Pool, from.RATMaxUsers, from.RATMaxMbps
	if to.NumUsers() == from.NumUsers() {
		to.Weights, to.UserNames = from.Weights, from.UserNames
	}
	return next, nil
}

// checkDeployed refuses a result whose deployment is not that of its cells.
func (r *Result) checkDeployed() error {
	if err := r.Deployment.CheckUsers(len(r.Users)); err != nil {
		return err
	}
	if !slices.Equal(r.Cells, r.Deployment.net.cells) {
		return errors.New("the drop's cells were changed after its links were worked out: call Relink first")
	}
	return nil
}

// QuotedDBm returns a link's signal as engineers quote it: a cellular link's RSRP,
// and a WiFi link's power over the whole channel.
func (r *Result) QuotedDBm(link int) float64 {
	// The rounding gives a survey's reading back as it was before it was raised.
	return math.Round(1e9*(r.Problem.SignalDBm[link]-r.RSRPOffsetDB[r.Problem.LinkCell[link]])) / 1e9
}

// StrongestDBm returns the best of QuotedDBm among a user's links of one RAT, or NaN where it has none.
func (r *Result) StrongestDBm(user int, kind rat.RAT) float64 {
	strongest := math.NaN()
	for link, end := r.Problem.Links(user); link < end; link++ {
		if r.Cells[r.Problem.LinkCell[link]].RAT != kind {
			continue
		}
		if dBm := r.QuotedDBm(link); !(dBm <= strongest) {
			strongest = dBm
		}
	}
	return strongest
}

// Has reports whether some cell is of a RAT.
func (r *Result) Has(kind rat.RAT) bool {
	return slices.ContainsFunc(r.Problem.Cells, func(cell rat.Cell) bool { return cell.RAT == kind })
}
