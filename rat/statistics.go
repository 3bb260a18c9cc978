package rat

import (
	"math"
	"math/bits"
	"slices"
)

// Statistics sums up users' throughputs. An outage counts as 0 Mbit/s in every
// field but ServedGeoMeanMbps, so that losing users never looks like a gain.
type Statistics struct {
	TotalMbps float64
	MeanMbps  float64
	// ServedGeoMeanMbps is over the served users alone: read it beside OutageShare.
	ServedGeoMeanMbps float64
	MinMbps           float64
	// P5Mbps, MedianMbps and P95Mbps interpolate between ranks, as numpy and R do.
	P5Mbps     float64
	MedianMbps float64
	P95Mbps    float64
	// Jain is (Σw)²/(n·Σw²): 1 when all get the same, and 0 when none is served.
	Jain        float64
	OutageShare float64
}

// Statistics returns the statistics of the evaluated throughputs.
func (e Evaluation) Statistics() Statistics {
	if len(e.Mbps) == 0 {
		return Statistics{}
	}
	var total, squares, logs, served float64
	least := e.Mbps[0]
	for _, w := range e.Mbps {
		if w < least {
			least = w
		}
		if w > 0 {
			total += w
			squares += w * w
			logs += math.Log(w)
			served++
		}
	}
	users := float64(len(e.Mbps))
	p5, median, p95 := percentiles(slices.Clone(e.Mbps))
	s := Statistics{
		TotalMbps:   total,
		MeanMbps:    total / users,
		MinMbps:     least,
		P5Mbps:      p5,
		MedianMbps:  median,
		P95Mbps:     p95,
		OutageShare: (users - served) / users,
	}
	if served > 0 {
		s.ServedGeoMeanMbps = math.Exp(logs / served)
		s.Jain = total * total / (users * squares)
	}
	return s
}

// percentiles reorders the values. Selecting is several times faster than a sort.
func percentiles(values []float64) (p5, median, p95 float64) {
	last := len(values) - 1
	place := func(share float64) (low, high int, fraction float64) {
		rank, fraction := math.Modf(share * float64(last))
		return int(rank), min(int(rank)+1, last), fraction
	}
	shares, ranks := [3]float64{0.05, 0.5, 0.95}, [6]int{}
	for i, share := range shares {
		ranks[2*i], ranks[2*i+1], _ = place(share)
	}
	slices.Sort(ranks[:])
	selectRanks(values, 0, len(values), ranks[:], 2*bits.Len(uint(len(values))))
	quantile := func(share float64) float64 {
		low, high, fraction := place(share)
		if fraction == 0 {
			return values[low]
		}
		return values[low] + fraction*(values[high]-values[low])
	}
	return quantile(shares[0]), quantile(shares[1]), quantile(shares[2])
}

// selectRanks puts the values of some rising ranks, all from first to before end, in
// their places (Hoare's FIND). After so many tries it sorts what is left.
func selectRanks(values []float64, first, end int, ranks []int, tries int) {
	part := values[first:end]
	switch {
	case len(ranks) == 0:
		return
	case len(part) <= 16 || tries == 0:
		slices.Sort(part)
		return
	}
	a, b, c := part[len(part)/4], part[len(part)/2], part[len(part)*3/4]
	pivot := max(min(a, b), min(max(a, b), c))
	middle := first + moveAhead(part, pivot)
	if middle > first {
		below, _ := slices.BinarySearch(ranks, middle)
		selectRanks(values, first, middle, ranks[:below], tries-1)
		selectRanks(values, middle, end, ranks[below:], tries-1)
		return
	}
	// The pivot is the least value, and many users may have it.
	middle += moveAhead(part, math.Nextafter(pivot, math.Inf(1)))
	below, _ := slices.BinarySearch(ranks, middle)
	selectRanks(values, middle, end, ranks[below:], tries-1)
}

// moveAhead puts the values below a limit first, and counts them. Swapping
// every value spares a branch that no CPU can predict.
func moveAhead(values []float64, limit float64) (count int) {
	for i, value := range values {
		values[i], values[count] = values[count], value
		var isBelow int
		if value < limit {
			isBelow = 1
		}
		count += isBelow
	}
	return count
}
