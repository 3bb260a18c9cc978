package paperreport

import (
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/report/internal/figure"
)

func linesOf(panel figure.Panel) (curves []figure.Series) {
	for _, series := range panel.Series {
		if series.Shape == figure.Line {
			curves = append(curves, series)
		}
	}
	return curves
}

func TestLambdaFigureHasMediansAndWhereXStaysBinary(t *testing.T) {
	var points []paper.LambdaPoint
	// The last drop is binary at the least λ only by chance, and counts from the largest.
	for drop, peaks := range [][]float64{{1, 0, 0}, {1, 1, 1}, {1, 0, 0}, {0, 0, 0}, {0, 1, 0}} {
		for k, lambda := range []float64{0.1, 1, 10} {
			point := paper.LambdaPoint{Method: drawnForm, Users: 4, Drop: drop, Lambda: lambda, PeakDistance: peaks[k]}
			point.Objective, point.Lipschitz = float64(drop*drop+k), float64(20+drop)
			points = append(points, point)
		}
	}
	f := lambdaFigure(append(points, paper.LambdaPoint{Method: "alg1", Users: 4, Lambda: 1, Objective: 99}))
	curve, ring := f.Panels[0].Series[0], f.Panels[0].Series[1]
	if !slices.Equal(curve.Y, []float64{4, 5, 6}) || !slices.Equal(curve.Low, []float64{1, 2, 3}) || !slices.Equal(curve.High, []float64{9, 10, 11}) {
		t.Errorf("the curve is %v, from %v to %v", curve.Y, curve.Low, curve.High)
	}
	if shares := f.Panels[1].Series[0].Y; !slices.Equal(shares, []float64{0.2, 0.6, 0.8}) || ring.X[0] != 1 || f.Panels[0].Rules[0].At != 22 {
		t.Errorf("x is binary in %v of the drops, the ring is at %v, and L at %v", shares, ring.X, f.Panels[0].Rules[0].At)
	}
}

func TestConvergenceCurvesEndWithTheirRunsAndAreDrawnOnce(t *testing.T) {
	var steps []paper.ConvergenceStep
	add := func(rho, epsilon, bound float64, runs ...[]float64) {
		for drop, run := range runs {
			for iteration, mbps := range run {
				steps = append(steps, paper.ConvergenceStep{
					Method: drawnForm, Drop: drop, Lambda0: 1e-5, Rho: rho, Epsilon: epsilon, Iteration: iteration, Objective: mbps, IterationBound: bound,
				})
			}
		}
	}
	add(2, 0.1, 30, []float64{1, 5}, []float64{1, 2, 3, 9}, []float64{1, 3, 4})
	add(2, 0.01, 40, []float64{1, 5}, []float64{1, 2, 3, 9}, []float64{1, 3, 4})
	add(4, 0.1, 15, []float64{1, 3}, []float64{1, 3}, []float64{1, 3})
	add(4, 0.01, 20, []float64{1, 2}, []float64{1, 2}, []float64{1, 2})
	main := convergenceFigure(steps, 4).Panels[0]
	curves := linesOf(main)
	if len(curves) != 3 || curves[0].Label != "ρ = 2, every ε" || curves[2].Label != "ρ = 4, ε = 0.01" {
		t.Fatalf("the curves are %+v", curves)
	}
	if !slices.Equal(curves[0].Y, []float64{1, 3, 4, 5}) || !slices.Equal(curves[1].X, []float64{0, 1}) {
		t.Errorf("the first has f = %v, and the second t = %v", curves[0].Y, curves[1].X)
	}
	bounds := slices.DeleteFunc(each(main.Rules, func(r figure.Rule) float64 { return r.At }), math.IsNaN)
	if !slices.Equal(bounds, []float64{30, 40, 15, 20}) {
		t.Errorf("the bounds are %v", bounds)
	}
}
