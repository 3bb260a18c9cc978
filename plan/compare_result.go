package plan

import "github.com/hetsim/hetsim/radio"

// A Comparison sets two networks side by side, as plain data: on the same users and
// draws, with the users attached by each network's own rule of today.
type Comparison struct {
	Seed uint64
	// Command is for the caller to set: the command line that repeats the comparison.
	Command string
	A, B    Contender
	// Draws is the number of paired draws, each of ActiveUsers. It is 1 only where nothing is random.
	Draws, ActiveUsers int

	// Throughput is the geometric mean in Mbit/s of what is delivered to all users, with an
	// outage as 1 kbit/s. AtStatedLoad is the same with every cell as busy as its config says.
	Throughput, AtStatedLoad Contrast
	// Median, P5 and Total are of the delivered Mbit/s, with an outage as 0.
	Median, P5, Total Contrast
	// Covered is the share of the users with a usable link.
	Covered Contrast
	// Satisfied and Headroom are as in an [Outlook], for a demand of DemandMbps a user and a TargetShare.
	// Both are nil without plan.capacity, and Headroom also where no demand fills a network.
	Satisfied, Headroom     *Contrast
	DemandMbps, TargetShare float64

	// Winner leads in throughput, coverage or capacity, and trails in none. Cost plays no part.
	Winner Side
	// IsTrade is set where each side leads in one of those. With neither this nor a winner, they tie.
	IsTrade bool

	// Users holds a list's users, each by its mean over the draws that have it, or else those of the first draw.
	Users []UserChange
	// UsersListed says which of the two it is.
	UsersListed bool
	// Cells holds each cell that is awake on either side, once.
	Cells []CellChange

	// Shared holds a sentence for each thing that was done to give both sides the same users.
	Shared []string
	// FavoursMoreSites is set where the sites differ and users are drawn around them all, so that each site brings its own.
	FavoursMoreSites bool
	// Notes says what was cut short, at the larger Effort of the two configs.
	Notes  []Note
	Effort float64
}

// A Side names one of two compared networks.
type Side string

// The sides.
const (
	Neither Side = ""
	SideA   Side = "a"
	SideB   Side = "b"
)

// A Contender is one of two compared networks.
type Contender struct {
	// Name, Config, Source, Assumed and Warnings are as in a [Result].
	Name     string
	Config   map[string]any
	Source   Source
	Assumed  Assumed
	Warnings []string
	// Network is its first draw.
	Network *radio.Result
	// Sites and Cells count those that are awake.
	Sites, Cells int
	// Cost is the sum over the CostedSites for which its list states one.
	Cost        float64
	CostedSites int
	// CDF is that of the delivered throughput, over all users and draws.
	CDF []CDFPoint
	// Maps has a median map for each floor, on the other side's pixels. Of a map's layers it
	// has Cell, Mbps and, without their chances, the Signals of whole RATs.
	Maps       []*Map
	FloorPlans []FloorPlan
}

// A CDFPoint is the share of the users who get some throughput or less.
type CDFPoint struct{ Mbps, Share float64 }

// A Contrast is one figure of both networks, as a mean over the draws.
type Contrast struct {
	A, B Estimate
	// Difference is B less A. Its interval is that of the draws' own differences.
	Difference Estimate
	// Gain is B over A, less 1. Only a geometric mean has one.
	Gain *Estimate
	// Lead has more, by a difference whose interval leaves out 0 and that is at least Margin.
	Lead Side
	// Margin is the least difference that matters: for a share in its own unit, and else as a share of the smaller value.
	Margin float64
}

// A UserChange is what one user gets from each network.
type UserChange struct {
	Name   string
	XM, YM float64
	Floor  int
	A, B   UserService
	Draws  int
	// Lead gives it more by [UserMargin] or over.
	Lead Side
}

// UserMargin is the share by which a user, or a cell's users, must get more for that to count as a gain.
const UserMargin = 0.05

// A UserService is what one network gives a user.
type UserService struct {
	// Mbps is the mean of what is delivered, and ServedShare the share of the draws in which anything is.
	Mbps, ServedShare float64
	// Cell serves it in the first draw that has it, or is rat.NoCell.
	Cell int32
}

// A CellChange is a cell of one network, or of both: on the same spot, and of the same name or else the same band.
type CellChange struct {
	A, B CellService
	// Lead is by the two UserMbps, as for a user.
	Lead Side
}

// A CellService is a cell's part in one network, as a mean over the draws.
type CellService struct {
	// Cell is its index in that network, or rat.NoCell where that lacks it or has it asleep.
	Cell int32
	// Users is the number on it, and Mbps what it delivers to them all.
	Users, Mbps float64
	// UserMbps is the geometric mean of what this network gives the users whom either network puts on the cell, or 0 without any.
	UserMbps float64
}
