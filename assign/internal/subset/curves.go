package subset

import "math"

// LogShare values a set at −n·ln x − y: proportional fairness with equal weights.
type LogShare struct{}

// Value implements Curve.
func (LogShare) Value(n int, x, y float64) float64 {
	if n == 0 {
		return 0
	}
	return -float64(n)*math.Log(x) - y
}

// Slope implements Curve.
func (LogShare) Slope(n int, x float64) float64 { return float64(n) / x }

// HarmonicMean values a set at n/x − y: the sum on a medium that shares throughput.
type HarmonicMean struct{}

// Value implements Curve.
func (HarmonicMean) Value(n int, x, y float64) float64 {
	if n == 0 {
		return 0
	}
	return float64(n)/x - y
}

// Slope implements Curve.
func (HarmonicMean) Slope(n int, x float64) float64 { return float64(n) / (x * x) }

// Mean values a set at −x/n − y. With X = −α·r, that is the sum where airtime is shared.
type Mean struct{}

// Value implements Curve.
func (Mean) Value(n int, x, y float64) float64 { return -x/float64(max(n, 1)) - y }

// Slope implements Curve.
func (Mean) Slope(n int, _ float64) float64 { return 1 / float64(n) }

// LogCount values a set at −x·ln n − y. With X = α, that is proportional fairness
// where airtime is shared.
type LogCount struct{}

// Value implements Curve.
func (LogCount) Value(n int, x, y float64) float64 { return -x*math.Log(float64(max(n, 1))) - y }

// Slope implements Curve.
func (LogCount) Slope(n int, _ float64) float64 { return math.Log(float64(n)) }

// PowerShare values a set at −n·x^p/p − y. With p = A − 1, that is α-fairness with equal
// weights on a medium that shares throughput. It is convex up to p = 1.
type PowerShare struct{ Power float64 }

// Value implements Curve.
func (c PowerShare) Value(n int, x, y float64) float64 {
	switch {
	case n == 0:
		return 0
	case c.Power == 1:
		return -float64(n)*x - y
	}
	return -float64(n)*math.Pow(x, c.Power)/c.Power - y
}

// Slope implements Curve.
func (c PowerShare) Slope(n int, x float64) float64 { return float64(n) * math.Pow(x, c.Power-1) }

// PowerCount values a set at −x·n^p − y. With X the negative of a user's value alone, that
// is α-fairness where airtime is shared.
type PowerCount struct {
	// Pow returns n^p.
	Pow func(n float64) float64
}

// Value implements Curve.
func (c PowerCount) Value(n int, x, y float64) float64 { return -x*c.Pow(float64(max(n, 1))) - y }

// Slope implements Curve.
func (c PowerCount) Slope(n int, _ float64) float64 { return c.Pow(float64(n)) }
