package paperreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/report/internal/figure"
)

// lambdaFigure has the paper's f against λ, and under it where x becomes binary.
func lambdaFigure(points []paper.LambdaPoint) figure.Figure {
	f := figure.Figure{Title: "Algorithm 1 at a fixed λ (ρ = 1)", Main: true, Note: nothingToDraw}
	points = slices.DeleteFunc(slices.Clone(points), func(p paper.LambdaPoint) bool { return p.Method != drawnForm })
	if len(points) == 0 {
		return f
	}
	slices.SortStableFunc(points, func(a, b paper.LambdaPoint) int { return cmp.Compare(a.Lambda, b.Lambda) })
	lambda := figure.Axis{Label: "Penalty weight λ (Mbit/s)", Log: true}
	main := figure.Panel{Title: "f where the run of " + drawnForm + " ends", X: lambda, Y: figure.Axis{Label: throughputLabel}}
	binary := figure.Panel{
		Title: "Where x becomes binary at every step under the penalty", X: lambda,
		Y: figure.Axis{Label: "Share of drops", Percent: true, Include: []float64{0, 1}, Padding: 0.07},
	}
	mostDrops := 0
	for i, ofSize := range paper.Split(points, func(p paper.LambdaPoint) int { return p.Users }) {
		thresholds := eachDropsThreshold(ofSize)
		mostDrops = max(mostDrops, len(thresholds))
		objective := figure.Series{Label: fmt.Sprintf("I = %d", ofSize[0].Users), Style: figure.Style{Color: i, Marker: i}}
		share := objective
		for _, drops := range paper.Split(ofSize, func(p paper.LambdaPoint) float64 { return p.Lambda }) {
			addMedian(&objective, drops[0].Lambda, each(drops, func(p paper.LambdaPoint) float64 { return p.Objective }))
			reached := len(slices.DeleteFunc(slices.Clone(thresholds), func(from float64) bool { return from > drops[0].Lambda }))
			share.X, share.Y = append(share.X, drops[0].Lambda), append(share.Y, float64(reached)/float64(len(thresholds)))
		}
		main.Series, binary.Series = append(main.Series, objective), append(binary.Series, share)
		if k := slices.IndexFunc(share.Y, func(reached float64) bool { return reached >= 0.5 }); k >= 0 {
			main.Series = append(main.Series, ring("", share.X[k], objective.Y[k], i))
			binary.Series = append(binary.Series, ring("", share.X[k], share.Y[k], i))
		}
		limit := figure.Rule{Vertical: true, Style: objective.Style, Marked: true}
		limit.At = quantile(each(ofSize, func(p paper.LambdaPoint) float64 { return p.Lipschitz }), 0.5)
		main.Rules, binary.Rules = append(main.Rules, limit), append(binary.Rules, limit)
	}
	binary.Series = append(binary.Series, ring("x is binary from here on in half the drops", math.NaN(), math.NaN(), figure.Black))
	binary.Rules = append(binary.Rules, ruleKey("the paper's L", 0))
	f.Panels, f.Note = []figure.Panel{main, binary}, bandNote(mostDrops)+" L is a median too."
	if slices.ContainsFunc(points, func(p paper.LambdaPoint) bool { return p.Distance > paper.NearlyBinary }) {
		f.Note += " At a small λ some runs end at a fractional x, whose f is that of no assignment."
	} else {
		f.Note += " At a small λ, x is fractional only on its way: every run ends binary."
	}
	return f
}

// eachDropsThreshold returns the least λ from which x stays binary, or +Inf. The points are in the order of λ.
func eachDropsThreshold(points []paper.LambdaPoint) []float64 {
	return each(paper.Split(points, func(p paper.LambdaPoint) int { return p.Drop }), func(curve []paper.LambdaPoint) float64 {
		from := math.Inf(1)
		for k := len(curve) - 1; k >= 0 && curve[k].PeakDistance <= paper.NearlyBinary; k-- {
			from = curve[k].Lambda
		}
		return from
	})
}
