// Package stats estimates means, percentiles and shares, each with its 95%
// confidence interval. What cannot be estimated from the sample is NaN.
package stats

import (
	"math"
	"sort"
	"sync"

	"gonum.org/v1/gonum/stat/distuv"
)

// tail is the probability that an interval leaves out on each side.
const tail = 0.025

// An Estimate is a value with its 95% interval.
type Estimate struct{ Value, Low, High float64 }

// Unknown returns the estimate from no data.
func Unknown() Estimate { return Estimate{math.NaN(), math.NaN(), math.NaN()} }

// A Sample accumulates a mean and a variance by Welford's recurrence. The zero
// value is empty.
type Sample struct {
	count         int
	mean, squares float64
}

// Add adds a value, unless it is NaN or infinite.
func (s *Sample) Add(value float64) {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return
	}
	s.count++
	change := value - s.mean
	s.mean += change / float64(s.count)
	s.squares += change * (value - s.mean)
}

// Count returns the number of values added.
func (s Sample) Count() int { return s.count }

// Mean returns the mean with Student's interval, which needs two values whose squares fit a number.
func (s Sample) Mean() Estimate {
	if s.count == 0 {
		return Unknown()
	}
	n := float64(s.count)
	half := Student(s.count) * math.Sqrt(s.squares/(n-1)/n)
	if size := math.Abs(s.mean); math.IsInf(half, 0) || size > 0 && size < 1e-140 {
		half = math.NaN()
	}
	return Estimate{s.mean, s.mean - half, s.mean + half}
}

// Mean returns the mean of the finite values, with Student's interval.
func Mean(values []float64) Estimate {
	var s Sample
	for _, value := range values {
		s.Add(value)
	}
	return s.Mean()
}

// Student returns the half-width of a 95% interval of the mean of count values,
// in standard errors.
func Student(count int) float64 {
	if count < 2 {
		return math.NaN()
	}
	if half, ok := students.Load(count); ok {
		return half.(float64)
	}
	half := distuv.StudentsT{Sigma: 1, Nu: float64(count - 1)}.Quantile(1 - tail)
	students.Store(count, half)
	return half
}

// students remembers Student's answers: a sweep asks for the same few at every point.
var students sync.Map

// Share returns hits/trials with Wilson's score interval.
func Share(hits, trials int) Estimate {
	if trials == 0 {
		return Unknown()
	}
	z := distuv.UnitNormal.Quantile(1 - tail)
	n, share := float64(trials), float64(hits)/float64(trials)
	centre := (share + z*z/(2*n)) / (1 + z*z/n)
	half := z / (1 + z*z/n) * math.Sqrt(share*(1-share)/n+z*z/(4*n*n))
	return Estimate{share, max(min(centre-half, share), 0), min(max(centre+half, share), 1)}
}

// Percentile returns the value below which a share (0 to 1) of the sorted values
// lies, interpolated as numpy and R do. Its interval is a pair of order
// statistics, which covers at least 95% for any distribution; an end is NaN
// where the sample is too small to have one.
func Percentile(sorted []float64, share float64) Estimate {
	n := len(sorted)
	if n == 0 {
		return Unknown()
	}
	rank, fraction := math.Modf(share * float64(n-1))
	below := sorted[int(rank)]
	estimate := Unknown()
	estimate.Value = below + fraction*(sorted[min(int(rank)+1, n-1)]-below)

	// The number of values below the true percentile is binomial.
	count := distuv.Binomial{N: float64(n), P: share}
	if low := sort.Search(n, func(k int) bool { return count.CDF(float64(k)) > tail }); low > 0 {
		estimate.Low = sorted[low-1]
	}
	if high := sort.Search(n, func(k int) bool { return count.CDF(float64(k)) >= 1-tail }); high < n {
		estimate.High = sorted[high]
	}
	return estimate
}

// Blend takes the last of so many values into their mean. The mean of equal values is exactly that value.
func Blend(mean *float64, value float64, count int) { *mean += (value - *mean) / float64(count) }
