package figure

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/numeric"
)

const (
	// padding is the share of an axis left free beyond its data.
	padding = 0.04
	// largest keeps differences of drawn values finite.
	largest = 1e300
)

// A scale maps an axis's values to shares of its length.
type scale struct {
	Axis
	// low and high are the ends, and zero the place of 0; all are logarithms on
	// a log scale, where zero counts only if hasZero is set.
	low, high, zero float64
	hasZero         bool
}

// newScale fits an axis to its values, leaving pad of their span free at each end.
func newScale(axis Axis, values []float64, pad float64) scale {
	if n := len(axis.Categories); n > 0 {
		axis.Log = false
		return scale{Axis: axis, low: -0.5, high: float64(n) - 0.5}
	}
	values = append(values, axis.Include...)
	if axis.Min < axis.Max && numeric.Finite(axis.Min) && numeric.Finite(axis.Max) {
		values, pad = []float64{axis.Min, axis.Max}, 0
	}
	values = slices.DeleteFunc(values, func(v float64) bool { return !numeric.Finite(v) })
	if len(values) == 0 {
		values = []float64{0, 1}
	}
	s := scale{Axis: axis, low: max(slices.Min(values), -largest), high: min(slices.Max(values), largest)}
	if s.Log = s.Log && s.low >= 0 && s.high > 0; s.Log {
		s.hasZero = s.low == 0
		positive := slices.DeleteFunc(values, func(v float64) bool { return v == 0 })
		s.low, s.high = math.Log10(slices.Min(positive)), math.Log10(s.high)
	}
	s.widenIfFlat()
	if s.hasZero {
		s.zero = s.low - 0.14*(s.high-s.low)
		s.low = s.zero
	}
	margin := pad * (s.high - s.low)
	s.low, s.high = s.low-margin, s.high+margin
	return s
}

func (s *scale) widenIfFlat() {
	size := max(math.Abs(s.low), math.Abs(s.high))
	if s.high-s.low > max(1e-9*size, 1/largest) {
		return
	}
	half := 0.1 * size
	if s.Log || size < 1/largest || (s.Whole && half < 1) {
		half = 1
	}
	middle := max(-largest, min(s.low, largest))
	s.low, s.high = middle-half, middle+half
}

// share returns where a value lies: 0 at the low end, 1 at the high end.
func (s scale) share(value float64) float64 {
	switch {
	case !numeric.Finite(value):
		return math.NaN()
	case s.Log && value == 0 && s.hasZero:
		value = s.zero
	case s.Log:
		value = math.Log10(max(value, 0))
	}
	// The clamp keeps points far outside a fixed range within the rasteriser's reach.
	return max(-1e3, min((value-s.low)/(s.high-s.low), 1e3))
}

// stretch widens the range about its middle.
func (s *scale) stretch(factor float64) {
	middle, half := (s.low+s.high)/2, min((s.high-s.low)/2*factor, largest)
	s.low, s.high = middle-half, middle+half
}
