package paperreport

import (
	"fmt"
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/report/internal/figure"
)

// drawnForm is the form of Algorithm 1 to which λ and ρ matter.
const drawnForm = string(selection.Quadratic)

const (
	throughputLabel = "Throughput f (Mbit/s)"
	nothingToDraw   = "There is nothing to draw: the limits leave no assignment of this many users."
)

// quantile leaves out what is NaN.
func quantile(values []float64, share float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(values), math.IsNaN)
	slices.Sort(sorted)
	return stats.Percentile(sorted, share).Value
}

// addMedian adds a point to a curve: the median over the drops, in a band that holds the middle half of them.
func addMedian(curve *figure.Series, x float64, values []float64) {
	curve.X, curve.Y = append(curve.X, x), append(curve.Y, quantile(values, 0.5))
	curve.Low, curve.High = append(curve.Low, quantile(values, 0.25)), append(curve.High, quantile(values, 0.75))
}

func bandNote(drops int) string {
	if drops == 1 {
		return "One drop."
	}
	return fmt.Sprintf("A curve is the median of %d drops, and its band holds the middle half of them.", drops)
}

func each[T any](items []T, value func(T) float64) []float64 {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

// ring circles one point of a curve. One that has no place explains the others in the legend.
func ring(label string, x, y float64, color int) figure.Series {
	return figure.Series{Label: label, X: []float64{x}, Y: []float64{y}, Shape: figure.Points, Style: figure.Style{Color: color, Marker: figure.Ring}}
}

// ruleKey explains in the legend, in black, the rules that curves have in their own colours.
func ruleKey(label string, dash int) figure.Rule {
	return figure.Rule{Label: label, At: math.NaN(), Style: figure.Style{Color: figure.Black, Dash: dash}}
}
