package plan

import (
	"io"

	"github.com/hetsim/hetsim/scenario"
)

// A Tuning is what [Plan.Tune] advises, as plain data. All its figures are of draws that the search never saw,
// with users attached by today's rule.
type Tuning struct {
	// Command is for the caller to set: the command line that repeats the tuning.
	Command string
	Terms   Terms
	Verdict Verdict
	// Changes is ranked, and empty unless the verdict is MakeChanges. Cost is their sum.
	Changes []Change
	Cost    float64

	// Today is the network as it is, and Tuned that with the changes. Found has the best changes found, advised or not.
	Today, Tuned, Found Outcome
	// Curve has the first so many changes, from none to all.
	Curve []TuneStep
	// Single is nil unless some tilts or powers were assumed, and a search was needed.
	Single *SingleValue
	// Moved is nil unless changes are advised for users who stand at listed positions.
	Moved *MovedUsers
	// TargetMet says that Tuned meets the goal's target.
	TargetMet bool

	// FitDraws counts the draws that the search saw.
	FitDraws int
	JudgedOn HeldOut
	// Enumerated is the number of combinations within the caps, where every one was tried, and else 0.
	// Then none is better on the draws that the search saw; otherwise nothing is proved.
	Enumerated int
	// GivenUp is nil, or what the search found with clearly more gain and gave up to keep coverage.
	GivenUp *Outcome
	// Interrupted says that the search was stopped early. The changes are its best until then, and roughly ranked.
	Interrupted bool

	// Comparison has today's network as A and the tuned one as B, on the judged draws. Under Energy its demand is that off peak.
	Comparison *Comparison
	// Plan is that of the tuned network, with its capacity and median maps, and with its name, source and assumptions.
	Plan *Result
	// WriteSites writes the tuned network as a site list.
	WriteSites func(io.Writer) error `json:"-"`
}

// A Goal is what a tuning is for.
type Goal string

// The goals. An [Outcome] has, in their order: the share of the users who are satisfied; the geometric mean in Mbit/s of
// what they are delivered, with an outage as 1 kbit/s; the share of the worst floor that has enough signal; and watts.
const (
	ForCapacity   Goal = "capacity"
	ForThroughput Goal = "throughput"
	ForCoverage   Goal = "coverage"
	ForEnergy     Goal = "energy"
)

// Terms are what a tuning was asked, with the defaults filled in.
type Terms struct {
	Goal Goal
	// Settings lists the kinds that could change, in the words of tune.change.
	Settings []SettingTerms
	// Fixed lists those that were allowed, and of which nothing could.
	Fixed []string
	// Budget is +Inf, and MaxChanges -1, where there is none.
	Budget     float64
	MaxChanges int
	// TargetShare is that of ForCapacity or ForCoverage, and else 0.
	TargetShare float64
	// The demand is DemandMultiple times the stated one: after Years of growth, or off peak. It is 0 for a goal without one.
	DemandMultiple, Years float64
	// A place is covered from RSRPdBm of a cellular cell, or RSSIdBm of an access point. Each is NaN without such cells.
	RSRPdBm, RSSIdBm float64
	// Floors lists those on which places are counted.
	Floors []int
	// FloorHeightM is the distance between floors.
	FloorHeightM float64
	// CoverageLoss is the share that was allowed to lose coverage.
	CoverageLoss float64
	// LockedCells counts those of which some setting was locked. BuiltCells is 0 for an empty floor.
	LockedCells, BuiltCells int
	// AssumedCarrierGHz is that of a new carrier which nobody named, or 0. StatedSupply is set where tune.supply replaces a part of the EARTH model.
	AssumedCarrierGHz float64
	StatedSupply      bool
}

// SettingTerms are those of one kind of setting.
type SettingTerms struct {
	Name string
	// Free counts the cells, sites or carriers that could change, and Assumed those of them whose value today nobody stated.
	Free, Assumed int
	// Cost is that of one change, or of the median site. IsCostAssumed says that nobody stated it.
	Cost          float64
	IsCostAssumed bool
}

// A Verdict says whether to change anything, or why not.
type Verdict string

// The verdicts. All but the first mean to change nothing.
const (
	MakeChanges Verdict = "change"
	// AlreadyMet is for a network that meets the target as it is.
	AlreadyMet Verdict = "already-met"
	// NoGain is where the search found nothing, or the interval of its gain includes none.
	NoGain Verdict = "no-gain"
	// LosesCoverage is where what it found loses more coverage than was allowed.
	LosesCoverage Verdict = "loses-coverage"
)

// A Change is one setting of one cell, or one thing to build.
type Change struct {
	// Name is the cell's or, for a site or a carrier, the site's.
	Name string
	// Setting is tilt, azimuth, power, offset, channel, width, sleep, site or carrier.
	Setting string
	// From and To are in degrees, dBm, dB, channel numbers or MHz. Sleep goes from 0 to 1, as does a site; a carrier from 0 to its MHz.
	From, To float64
	// Cost is 0 in all but the first of the changes that are one job, such as turning an antenna that several bands share. Job counts those from 1.
	Cost float64
	Job  int
	// IsAssumed says that nobody stated From.
	IsAssumed bool
	// Cells indexes those of the tuned plan's network, and At is where they stand.
	Cells []int
	At    scenario.Point
}

// An Outcome is how a network does.
type Outcome struct {
	// Figure is the goal's own. Gain is over today's: a difference of shares, or for throughput and energy a relative change.
	Figure, Gain Estimate
	// Linked is the share of the users with a usable link and a seat, and Covered that of the places with enough signal, on each of the floors.
	Linked  float64
	Covered []float64
	// Satisfied is the share of the users whose demand is met, under a goal that has one.
	Satisfied float64
}

// A TuneStep is the network after the first so many changes.
type TuneStep struct {
	Changes int
	Cost    float64
	Outcome
}

// A SingleValue is what the best of one tilt, and one step of power, for all cells with an assumed one would do.
type SingleValue struct {
	// TiltDeg and PowerDB are nil where today's are as good as any.
	TiltDeg, PowerDB *float64
	Outcome
	// TunedGain is that of the tuned network over this one.
	TunedGain Estimate
}

// MovedUsers is what the changes do for users who stand near the listed positions and not on them.
// A list with few users for each cell lets antennas aim at single ones, which real users would not repay.
type MovedUsers struct {
	// RadiusM is that of the disc in which each is put anywhere: about the distance between neighbours.
	RadiusM float64
	// Figure and Gain are as in an [Outcome]. OverSingle is as [SingleValue.TunedGain], or nil.
	Figure, Gain Estimate
	OverSingle   *Estimate
}
