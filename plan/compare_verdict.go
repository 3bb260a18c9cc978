package plan

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/stats"
)

// The least differences that matter.
const (
	throughputMargin = 0.02
	headroomMargin   = 0.05
	shareMargin      = 0.005
)

// A pairedFigure holds a figure of both sides in each draw.
type pairedFigure [][2]float64

func (f pairedFigure) isKnown() bool {
	return !slices.ContainsFunc(f, func(pair [2]float64) bool { return math.IsNaN(pair[0]+pair[1]) || math.IsInf(pair[0]+pair[1], 0) })
}

// means gives a single draw, of which nothing is random, intervals without width.
func (f pairedFigure) means() (a, b, difference Estimate) {
	mean := func(of func(pair [2]float64) float64) Estimate {
		var sample stats.Sample
		for _, pair := range f {
			sample.Add(of(pair))
		}
		e := Estimate(sample.Mean())
		if len(f) == 1 {
			e.Low, e.High = e.Value, e.Value
		}
		return e
	}
	return mean(func(p [2]float64) float64 { return p[0] }), mean(func(p [2]float64) float64 { return p[1] }), mean(func(p [2]float64) float64 { return p[1] - p[0] })
}

func (e Estimate) through(rising func(float64) float64) Estimate {
	return Estimate{rising(e.Value), rising(e.Low), rising(e.High)}
}

// ofAmounts is for a figure that cannot be negative.
func (f pairedFigure) ofAmounts(margin float64) Contrast {
	a, b, difference := f.means()
	clip := func(v float64) float64 { return max(v, 0) }
	return Contrast{A: a.through(clip), B: b.through(clip), Difference: difference, Margin: margin, Lead: lead(difference, margin*min(a.Value, b.Value))}
}

func (f pairedFigure) ofShares() Contrast {
	a, b, difference := f.means()
	clip := func(v float64) float64 { return min(max(v, 0), 1) }
	return Contrast{A: a.through(clip), B: b.through(clip), Difference: difference, Margin: shareMargin, Lead: lead(difference, shareMargin)}
}

// ofLogs is for the logarithm of a geometric mean.
func (f pairedFigure) ofLogs() Contrast {
	a, b, logGain := f.means()
	c := Contrast{
		A: a.through(math.Exp), B: b.through(math.Exp), Gain: new(logGain.through(math.Expm1)),
		Margin: throughputMargin, Lead: lead(logGain, math.Log1p(throughputMargin)),
	}
	// Two values with a given product differ by this, which treats the sides alike.
	c.Difference = logGain.through(func(logRatio float64) float64 { return 2 * math.Sqrt(c.A.Value*c.B.Value) * math.Sinh(logRatio/2) })
	return c
}

func lead(difference Estimate, margin float64) Side {
	switch {
	case difference.Low > 0 && difference.Value >= margin:
		return SideB
	case difference.High < 0 && -difference.Value >= margin:
		return SideA
	}
	return Neither
}

// userLead compares two throughputs, which have no interval.
func userLead(aMbps, bMbps float64) Side {
	more := bMbps - aMbps
	return lead(Estimate{more, more, more}, UserMargin*min(aMbps, bMbps))
}

// decide names the winner, if there is one.
func (c *Comparison) decide() {
	leads := map[Side]bool{}
	for _, figure := range []*Contrast{&c.Throughput, &c.Covered, c.Satisfied, c.Headroom} {
		if figure != nil {
			leads[figure.Lead] = true
		}
	}
	switch {
	case leads[SideA] && leads[SideB]:
		c.IsTrade = true
	case leads[SideA]:
		c.Winner = SideA
	case leads[SideB]:
		c.Winner = SideB
	}
}
