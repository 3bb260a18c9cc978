package study

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/rat"
)

// Failed is the status of a row whose method gave an error, crashed or timed out.
const Failed assign.Status = "failed"

// A Row is one method's outcome on one drop. What is unknown is NaN.
type Row struct {
	// Point is an index into [Results.Points].
	Point, Drop int
	Method      string
	Status      assign.Status
	// Reason says why a row has no feasible answer.
	Reason string
	// Bound is the best that any method of the study proved on this drop, and Gap
	// the objective's distance from it, as [rat.Problem.Gap] has it.
	Objective, Bound, Gap float64
	// ServedPowerMeanMbps is the objective as a throughput, as [rat.Problem.PowerMeanMbps] has it. It is zero unless the row is Answered.
	ServedPowerMeanMbps float64
	Users               int
	// Statistics is zero unless the row is Answered.
	Statistics rat.Statistics
	// OverTime is zero unless the row is Answered and its drop ran over time. The objective, the
	// bound, the users and the statistics are then means over the steps.
	OverTime OverTime
	// Seconds is the time that the method took.
	Seconds float64
}

// OverTime holds what a row has only if its drop ran over time.
type OverTime struct {
	// Steps counts those that were scored.
	Steps                                       int
	HandoversPerUserMin, LinkFailuresPerUserMin float64
	// PingPongShare is of the handovers. InterruptedShare is the part of the users' time in which they had a usable link, but no data.
	PingPongShare, InterruptedShare float64
	// Regret is the bound less the objective. The bound ignores handovers, so it may be out of any method's reach.
	Regret float64
	// PricedObjective is the objective after the price on handovers.
	PricedObjective float64
	MeanUsers       float64
	// DelayS is the mean time that a file took, and BlockedShare the part of the arrivals that found no room.
	DelayS, BlockedShare float64
}

// Answered reports whether the method found a feasible assignment.
func (r *Row) Answered() bool { return r.Status == assign.Optimal || r.Status == assign.Feasible }

// A Metric is a column of runs.csv that is summed up over the drops.
type Metric string

// The metrics, of which [rat.Statistics] explains all but the first two.
const (
	Objective         Metric = "objective"
	Gap               Metric = "gap"
	TotalMbps         Metric = "total_mbps"
	MeanMbps          Metric = "mean_mbps"
	ServedGeoMeanMbps Metric = "served_geomean_mbps"
	MinMbps           Metric = "min_mbps"
	P5Mbps            Metric = "p5_mbps"
	MedianMbps        Metric = "median_mbps"
	P95Mbps           Metric = "p95_mbps"
	Jain              Metric = "jain"
	OutageShare       Metric = "outage_share"
)

// The metrics of a drop over time, which [OverTime] explains.
const (
	HandoversPerUserMin    Metric = "handovers_per_user_min"
	PingPongShare          Metric = "ping_pong_share"
	LinkFailuresPerUserMin Metric = "link_failures_per_user_min"
	InterruptedShare       Metric = "interrupted_share"
	Regret                 Metric = "regret"
	PricedObjective        Metric = "priced_objective"
	MeanUsers              Metric = "mean_users"
	DelayS                 Metric = "delay_s"
	BlockedShare           Metric = "blocked_share"
)

// ServedPowerMeanMbps is a column only of a study in which some point is α-fair.
const ServedPowerMeanMbps Metric = "served_power_mean_mbps"

// metrics starts with the snapshotMetrics that every study has. With those over time they are the keptMetrics, which a journal holds.
var metrics = [...]Metric{
	Objective, Gap, TotalMbps, MeanMbps, ServedGeoMeanMbps, MinMbps, P5Mbps, MedianMbps, P95Mbps, Jain, OutageShare,
	HandoversPerUserMin, PingPongShare, LinkFailuresPerUserMin, InterruptedShare, Regret, PricedObjective, MeanUsers, DelayS, BlockedShare,
	ServedPowerMeanMbps,
}

const snapshotMetrics, keptMetrics = 11, 20

// Metrics returns those that every study has, in the order of the columns. [Results.Metrics] adds the others.
func Metrics() []Metric { return slices.Clone(metrics[:snapshotMetrics]) }

// Metrics returns those that the study has, in the order of the columns.
func (r *Results) Metrics() []Metric { return r.index.outline.metrics() }

func (o *outline) metrics() []Metric {
	own := Metrics()
	if o.isTimed() {
		own = slices.Clone(metrics[:keptMetrics])
	}
	if o.isAlphaFair() {
		own = append(own, ServedPowerMeanMbps)
	}
	return own
}

func (m Metric) isOverTime() bool { return slices.Contains(metrics[snapshotMetrics:keptMetrics], m) }

// fields lists the metrics' fields in the order of the metrics, which is also
// their order in a journal.
func (r *Row) fields() [len(metrics)]*float64 {
	s, t := &r.Statistics, &r.OverTime
	return [...]*float64{
		&r.Objective, &r.Gap, &s.TotalMbps, &s.MeanMbps, &s.ServedGeoMeanMbps,
		&s.MinMbps, &s.P5Mbps, &s.MedianMbps, &s.P95Mbps, &s.Jain, &s.OutageShare,
		&t.HandoversPerUserMin, &t.PingPongShare, &t.LinkFailuresPerUserMin, &t.InterruptedShare, &t.Regret, &t.PricedObjective, &t.MeanUsers, &t.DelayS, &t.BlockedShare,
		&r.ServedPowerMeanMbps,
	}
}

// has reports whether the row has the metric at an index.
func (r *Row) has(i int) bool { return i < snapshotMetrics || i >= keptMetrics || r.OverTime.Steps > 0 }

// Value returns a metric of the row, or NaN unless the row is Answered and has it.
func (r *Row) Value(metric Metric) float64 {
	if i := slices.Index(metrics[:], metric); i >= 0 && r.has(i) && r.Answered() {
		return *r.fields()[i]
	}
	return math.NaN()
}
