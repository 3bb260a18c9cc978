package study

import (
	"cmp"
	"iter"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/stats"
)

// An Estimate is a value with its 95% interval. What is unknown is NaN.
type Estimate struct{ Value, Low, High float64 }

// A Summary sums up one method at one point. Its estimates are over the drops
// that the method answered, or those of them that are common; the others are counted.
type Summary struct {
	// Point is an index into [Results.Points].
	Point  int
	Method string
	// Drops counts the finished rows. Each is Answered, Infeasible, NotFound or
	// Failed, and some of the Answered are Optimal.
	Drops, Answered, Optimal, Infeasible, NotFound, Failed int
	// Reason is that of the first row without an answer.
	Reason string
	// Compared counts the drops that the estimates are over, and Pairs those of
	// them that the baseline answered too.
	Compared, Pairs int

	means [len(metrics)]stats.Sample
	pairs [len(metrics)]stats.Paired
	// sorted holds the drops' objectives and gaps.
	sorted [2][]float64
	users  stats.Pool
	cdf    stats.CDF
}

// Mean returns a metric's mean over the drops, with Student's interval.
func (s *Summary) Mean(metric Metric) Estimate {
	if i := slices.Index(metrics[:], metric); i >= 0 {
		return Estimate(s.means[i].Mean())
	}
	return Estimate(stats.Unknown())
}

// Difference returns the mean by which a metric exceeds the baseline's on the same drop.
func (s *Summary) Difference(metric Metric) Estimate {
	if i := slices.Index(metrics[:], metric); i >= 0 {
		return Estimate(s.pairs[i].Difference())
	}
	return Estimate(stats.Unknown())
}

// Gain returns Difference as a share of the baseline's mean: 0.1 for 10% more.
// It is unknown for a metric that is not a throughput.
func (s *Summary) Gain(metric Metric) Estimate {
	if i := slices.Index(metrics[:], metric); i >= 0 && strings.HasSuffix(string(metric), "_mbps") {
		return Estimate(s.pairs[i].Gain())
	}
	return Estimate(stats.Unknown())
}

// Percentile returns the value of Objective or Gap that a share (0 to 1) of the
// drops do not exceed. For other metrics it is unknown.
func (s *Summary) Percentile(metric Metric, share float64) Estimate {
	if i := slices.Index(metrics[:len(s.sorted)], metric); i >= 0 && share >= 0 && share <= 1 {
		return Estimate(stats.Percentile(s.sorted[i], share))
	}
	return Estimate(stats.Unknown())
}

// UserPercentile returns, to within 1.6%, the throughput in Mbit/s that a share
// (0 to 1) of the users of all drops do not exceed. An outage counts as 0.
func (s *Summary) UserPercentile(share float64) Estimate { return Estimate(s.cdf.Percentile(share)) }

// UserCDF returns rising throughputs in Mbit/s, each with the share of the users
// of all drops who get at most that.
func (s *Summary) UserCDF() iter.Seq2[float64, Estimate] {
	return func(yield func(float64, Estimate) bool) {
		for _, point := range s.cdf {
			if !yield(point.At, Estimate(point.Share)) {
				return
			}
		}
	}
}

// Summaries returns a summary for each point and method, in the order of the
// rows. An error ends them.
func (r *Results) Summaries() iter.Seq2[*Summary, error] {
	methods := r.index.outline.Manifest.Methods
	if err := checkAmong(r.Baseline, methods); err != nil {
		return noSummaries(fault.Inputf("baseline: %w", err))
	}
	return r.summaries(r.withBaseline(), nil)
}

func (r *Results) withBaseline() pairing {
	baseline := slices.Index(r.index.outline.Manifest.Methods, r.Baseline)
	return func(_ *rowIndex, _ int, records, baselines []record) error {
		for method := range baselines {
			baselines[method].Row = records[baseline].Row
		}
		return nil
	}
}

// SummariesAgainst is Summaries, except that each method's baseline is that same
// method at one point, an index into [Results.Points].
func (r *Results) SummariesAgainst(point int) iter.Seq2[*Summary, error] {
	if point < 0 || point >= len(r.index.points) {
		return noSummaries(fault.Inputf("the baseline is not among the study's %d points", len(r.index.points)))
	}
	return r.summaries(func(ix *rowIndex, drop int, _, baselines []record) error {
		// The journal may hold drops beyond those at which a precision was met.
		if drop >= ix.points[point].drops {
			clear(baselines)
			return nil
		}
		return ix.readDrop(point, drop, baselines)
	}, nil)
}

func noSummaries(err error) iter.Seq2[*Summary, error] {
	return func(yield func(*Summary, error) bool) { yield(nil, err) }
}

// A pairing fills in the baseline of each of a drop's records.
type pairing func(ix *rowIndex, drop int, records, baselines []record) error

// summaries keeps to the drops that are common to some methods, if any are given.
func (r *Results) summaries(pair pairing, compared []int) iter.Seq2[*Summary, error] {
	return func(yield func(*Summary, error) bool) {
		ix := r.index.fork()
		for point := range ix.points {
			summaries, err := ix.summarise(point, pair, compared)
			if err != nil {
				yield(nil, err)
				return
			}
			for i := range summaries {
				if !yield(&summaries[i], nil) {
					return
				}
			}
		}
	}
}

func (ix *rowIndex) summarise(point int, pair pairing, compared []int) ([]Summary, error) {
	common, err := ix.commonSet(point, compared)
	if err != nil {
		return nil, err
	}
	methods := ix.outline.Manifest.Methods
	summaries, baselines := make([]Summary, len(methods)), make([]record, len(methods))
	for records, err := range ix.drops(point) {
		if err = cmp.Or(err, pair(ix, records[0].Drop, records, baselines)); err != nil {
			return nil, err
		}
		isCommon := common.isCommon(records)
		for i := range records {
			if summaries[i].count(&records[i]); isCommon && common.counts(i) && records[i].Answered() {
				summaries[i].add(&records[i], &baselines[i].Row)
			}
		}
	}
	for i := range summaries {
		s := &summaries[i]
		s.Point, s.Method, s.cdf = point, methods[i], s.users.CDF()
		s.users = stats.Pool{}
		slices.Sort(s.sorted[0])
		slices.Sort(s.sorted[1])
	}
	return summaries, nil
}

func (s *Summary) count(r *record) {
	switch r.Status {
	case "":
		return
	case assign.Optimal:
		s.Optimal++
	case assign.Infeasible:
		s.Infeasible++
	case assign.NotFound:
		s.NotFound++
	case Failed:
		s.Failed++
	}
	s.Drops++
	if !r.Answered() {
		s.Reason = cmp.Or(s.Reason, r.Reason)
		return
	}
	s.Answered++
}

func (s *Summary) add(r *record, baseline *Row) {
	s.Compared++
	paired := baseline.Answered()
	if paired {
		s.Pairs++
	}
	s.users.Add(r.histogram)
	values, against := r.fields(), baseline.fields()
	for i, value := range values {
		if !r.has(i) {
			continue
		}
		s.means[i].Add(*value)
		if paired && baseline.has(i) {
			s.pairs[i].Add(*value, *against[i])
		}
		if i < len(s.sorted) && !math.IsNaN(*value) {
			s.sorted[i] = append(s.sorted[i], *value)
		}
	}
}
