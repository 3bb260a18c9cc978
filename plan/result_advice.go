package plan

import "github.com/hetsim/hetsim/scenario"

// Offsets is the setting for each cell, and what it gains on drops that its fit never saw.
type Offsets struct {
	// Recommended is set where the whole intervals of Gain and DeliveredGain lie above zero, unless
	// Harmful: on some drop they broke a limit that today's rule keeps; or
	// LosesOnDrop: on the planned one they deliver less than today's rule.
	Recommended, Harmful, LosesOnDrop bool
	// DB is what to add to each cell's RSRP: FittedDB if Recommended, and else today's.
	// An access point takes no offset: its own is what its threshold was found from.
	DB, FittedDB []float64
	// WiFiThresholdDBm is the signal from which an access point is to take users. FrequencyDB is the
	// offset of a cell's frequency, which alone decides between LTE and NR. Each is NaN where there is none to apply.
	WiFiThresholdDBm, FrequencyDB []float64

	JudgedOn             HeldOut
	FitDrops, JudgeDrops int
	// Gain is that of the fitted settings over today's rule at the stated load, DeliveredGain
	// the same as delivered, and OptimumGain the optimum's, with 95% intervals.
	Gain, DeliveredGain, OptimumGain Estimate
	// These are of offsets alone, with no thresholds or balancing. Recovered is the share of the
	// way from the strongest cell to the optimum that FittedDB goes on those drops. On the
	// planned one DB has the Objective, and goes RecoveredOnDrop of the way.
	Recovered, Objective, RecoveredOnDrop float64
	// Outlook is the capacity with the offsets, where they are recommended.
	Outlook *Outlook
}

// Sites is a choice among candidate sites, with users attached by today's rule.
type Sites struct {
	Candidates []Candidate
	// Budget is +Inf, and TargetMbps NaN, where there is none.
	Budget, TargetMbps, TargetShare float64
	// ActiveShare is the users'. Below 1 the target is their speed in the busy hour, and a built cell's load that hour's.
	ActiveShare float64
	// Drops counts the other drops on which sets were scored, none of which they are judged on. With 0 they were scored on the planned one.
	Drops int
	// Steps runs from no spend to the choice, through the best set found at each
	// lower spend.
	Steps []SiteSet
	// Before builds nothing, Chosen is the last step, and Greedy is what adding
	// one site at a time reaches.
	Before, Chosen, Greedy SiteSet
	// TargetMet is set where there is a target and Chosen's Means meet it.
	TargetMet bool
	// Proved is set where every affordable set was tried on all users of the drops that the choice was made on.
	Proved bool
	Trials int
	// HeldOutGain is Chosen's gain on other drops, with its 95% interval.
	HeldOutGain Estimate
	JudgedOn    HeldOut
	// Outlook is the capacity with Chosen built, where that holds any site.
	Outlook *Outlook
	// Built is then what today's rule gives all users of the planned drop: delivered, or at the stated load
	// where the rules have no delivered figures. It has only Mbps, Statistics and Gain.
	Built *Delivered
}

// Names returns the names of a set's sites.
func (s *Sites) Names(set SiteSet) []string {
	names := make([]string, len(set.Candidates))
	for i, candidate := range set.Candidates {
		names[i] = s.Candidates[candidate].Name
	}
	return names
}

// A Candidate is a place for a new site.
type Candidate struct {
	Name, Tier string
	XM, YM     float64
	Cost       float64
	// Cells holds its sectors. A channel that it does not state is picked with all candidates in place.
	Cells []scenario.Cell
}

// A SiteSet is some candidates, and the planned drop with them built.
type SiteSet struct {
	// Candidates indexes Sites.Candidates.
	Candidates []int
	Cost       float64
	// Objective is over the served users, who are ServedShare of all.
	Objective, ServedShare float64
	// AtTargetShare is the share of users with at least the target throughput.
	AtTargetShare float64
	MedianMbps    float64
	// Gain is over building nothing. It counts an outage as 1 kbit/s, so that
	// covering a user is a gain.
	Gain float64
	// Means has the figures over the drops that the choice was made on.
	Means SiteMeans
}

// SiteMeans holds the means of a [SiteSet]'s figures over some drops. That of the gain is geometric.
type SiteMeans struct{ ServedShare, AtTargetShare, Gain float64 }
