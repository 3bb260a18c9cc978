package studyreport

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/study"
)

const (
	mostPanels = 12
	// mostSteps along an axis are as many as can be told apart. The time to fill
	// a jagged band grows with the square of their number.
	mostSteps = 200
	// mostHeatSteps keeps a figure of mostPanels heat maps to a few megabytes.
	mostHeatSteps = 101
)

// A Figure is a figure with its file's name. writeCSV is nil where its
// table is in the folder already.
type Figure struct {
	figure.Figure
	Name     string
	writeCSV func(*bufio.Writer) error
}

// figures returns all of a study's figures, in the order in which to show them.
func (v *studyView) figures() []Figure {
	var figures []Figure
	dimensions, methods := v.dimensions(), v.shown()
	others := slices.DeleteFunc(slices.Clone(methods), func(method int) bool { return v.Methods[method] == v.Baseline })
	if v.isTimed {
		figures = append(figures, v.newTradeoff().figure())
	}
	if t := v.newFairness(); t != nil {
		figures = append(figures, t.fairnessFigure())
	}
	if v.timeline != nil {
		figures = append(figures, v.timeline.figure())
	}
	for i, metric := range v.metrics {
		first, what := len(figures), v.meansWords(metric)
		means := &chart{studyView: v, estimates: v.means[metric], methods: methods, y: metricAxis(metric)}
		figures = append(figures, means.named("mean-"+string(metric), means.curves(dimensions, what)))
		if i == 0 && v.gains != nil && len(others) > 0 {
			y, what := v.gainAxis(metric)
			gains := &chart{studyView: v, estimates: v.gains, methods: others, y: y}
			figures = append(figures, gains.named("gain-"+string(metric), gains.curves(dimensions, what)))
		}
		if hasHeatMap(dimensions) {
			heat := &chart{studyView: v, estimates: v.means[metric], methods: methods, y: metricAxis(metric)}
			figures = append(figures, heat.named("heat-"+string(metric), heat.heatMaps(dimensions, what)))
		}
		for i := first; i < len(figures); i++ {
			figures[i].Note += v.caveat(metric)
		}
	}
	if len(v.cdfs) > 0 {
		figures = append(figures, Figure{Figure: v.cdfFigure(methods), Name: cdfName})
	}
	return figures
}

func (v *studyView) meansWords(metric study.Metric) string {
	switch {
	case metric != study.Objective && metric != study.ServedGeoMeanMbps && metric != study.ServedPowerMeanMbps || v.mostOutage == 0:
	case v.isTimed:
		return "Means over the drops, leaving out any users without a link"
	default:
		return fmt.Sprintf("Means over the drops, leaving out the users in outage (up to %s)", words.Share(v.mostOutage))
	}
	return "Means over the drops"
}

func hasHeatMap(dimensions []dimension) bool {
	return len(dimensions) > 1 && len(dimensions[1].steps) > 1
}

// A chart draws one kind of estimate, and remembers which it has drawn.
type chart struct {
	*studyView
	estimates []study.Estimate
	methods   []int
	y         figure.Axis
	// drawn holds point × number of methods + method.
	drawn []int32
}

func (c *chart) take(values []string, method int) study.Estimate {
	point := c.find(values)
	if point >= 0 {
		c.drawn = append(c.drawn, int32(point*len(c.Methods)+method))
	}
	return c.get(c.estimates, point, method)
}

func (c *chart) named(name string, f figure.Figure) Figure {
	return Figure{f, name, func(out *bufio.Writer) error {
		w := table.NewWriter(out, keyedHeader(c.Keys, "method", "value", "low", "high")...)
		for _, i := range slices.Sorted(slices.Values(c.drawn)) {
			point, method := int(i)/len(c.Methods), int(i)%len(c.Methods)
			writeEstimate(w.Text(c.points[point]...).Text(c.Methods[method]), c.get(c.estimates, point, method), statisticDigits).EndRow()
		}
		return w.Flush()
	}}
}

// curves draws the first dimension along x, with a panel for each setting of the others.
func (c *chart) curves(dimensions []dimension, what string) figure.Figure {
	if len(dimensions) == 0 {
		return figure.Figure{Panels: []figure.Panel{c.byMethod()}, Note: c.note(what+", with 95% intervals.", 1, 1)}
	}
	x, xNote := c.thinned(dimensions[0], mostSteps)
	facets, all := c.facets(dimensions[1:], mostPanels)
	f := figure.Figure{Columns: panelColumns(len(facets)), Note: c.note(what+", with 95% intervals."+xNote, len(facets), all)}
	numbers := x.numbers()
	for _, facet := range facets {
		panel := figure.Panel{Title: facet.title, X: c.categoryAxis(x), Y: c.y}
		if len(numbers) > 1 {
			panel.X = c.numberAxis(x, numbers)
		}
		for i, method := range c.methods {
			series := figure.Series{Label: c.Methods[method], Style: figure.Nth(method), X: numbers}
			if len(numbers) < 2 {
				series.Shape, series.X = figure.Points, sideBySide(len(x.steps), i, len(c.methods))
			}
			for step := range x.steps {
				x.place(facet.values, step)
				appendEstimate(&series, c.take(facet.values, method))
			}
			panel.Series = append(panel.Series, series)
		}
		f.Panels = append(f.Panels, panel)
	}
	shareScale(f.Panels)
	return f
}

// shareScale gives panels one y scale, unless that would flatten some of them.
func shareScale(panels []figure.Panel) {
	least, most, narrowest := math.Inf(1), math.Inf(-1), math.Inf(1)
	for _, panel := range panels {
		values := slices.Clone(panel.Y.Include)
		for _, series := range panel.Series {
			values = append(values, slices.Concat(series.Y, series.Low, series.High)...)
		}
		if values = slices.DeleteFunc(values, math.IsNaN); len(values) > 0 {
			low, high := slices.Min(values), slices.Max(values)
			least, most, narrowest = min(least, low), max(most, high), min(narrowest, high-low)
		}
	}
	if len(panels) > 1 && least < most && most-least < 5*narrowest {
		for i := range panels {
			panels[i].Y.Include = []float64{least, most}
		}
	}
}

// sideBySide returns the positions of one of several series at each category.
func sideBySide(categories, series, of int) []float64 {
	positions := make([]float64, categories)
	for i := range positions {
		positions[i] = float64(i) + 0.6*((float64(series)+0.5)/float64(of)-0.5)
	}
	return positions
}

func appendEstimate(series *figure.Series, e study.Estimate) {
	series.Y, series.Low, series.High = append(series.Y, e.Value), append(series.Low, e.Low), append(series.High, e.High)
}

func (c *chart) byMethod() figure.Panel {
	panel := figure.Panel{X: figure.Axis{Label: "method"}, Y: c.y}
	for i, method := range c.methods {
		series := figure.Series{X: []float64{float64(i)}, Shape: figure.Points, Style: figure.Nth(method)}
		appendEstimate(&series, c.take(nil, method))
		panel.X.Categories, panel.Series = append(panel.X.Categories, c.Methods[method]), append(panel.Series, series)
	}
	return panel
}

// heatMaps draws the first two dimensions, with a panel for each method and each
// setting of the others, all on one colour scale.
func (c *chart) heatMaps(dimensions []dimension, what string) figure.Figure {
	x, xNote := c.thinned(dimensions[0], mostHeatSteps)
	y, yNote := c.thinned(dimensions[1], mostHeatSteps)
	facets, all := c.facets(dimensions[2:], max(mostPanels/len(c.methods), 1))
	f := figure.Figure{Columns: min(len(facets)*len(c.methods), 2), Note: c.note(what+"."+xNote+yNote, len(facets), all)}
	least, most := math.Inf(1), math.Inf(-1)
	for _, facet := range facets {
		for _, method := range c.methods {
			heat := &figure.Heat{Label: c.y.Label, Percent: c.y.Percent, Annotate: true, Values: make([][]float64, len(y.steps))}
			for row := range y.steps {
				y.place(facet.values, row)
				for column := range x.steps {
					x.place(facet.values, column)
					value := c.take(facet.values, method).Value
					if heat.Values[row] = append(heat.Values[row], value); !math.IsNaN(value) {
						least, most = min(least, value), max(most, value)
					}
				}
			}
			title := strings.TrimSuffix(c.Methods[method]+", "+facet.title, ", ")
			f.Panels = append(f.Panels, figure.Panel{Title: title, X: c.categoryAxis(x), Y: c.categoryAxis(y), Heat: heat})
		}
	}
	for _, panel := range f.Panels {
		panel.Heat.Min, panel.Heat.Max = least, most
	}
	return f
}

func (v *studyView) cdfFigure(methods []int) figure.Figure {
	var f figure.Figure
	allKeys := numeric.Spread(len(v.Keys), len(v.Keys))
	for i, cdf := range v.cdfs {
		if i == 0 || cdf.point != v.cdfs[i-1].point {
			f.Panels = append(f.Panels, figure.Panel{
				Title: v.describe(v.points[cdf.point], allKeys),
				X:     figure.Axis{Label: "user throughput (Mbit/s)", Log: true},
				Y:     figure.Axis{Label: "share of users (CDF)", Percent: true, Max: 1},
			})
		}
		if panel := &f.Panels[len(f.Panels)-1]; slices.Contains(methods, cdf.method) {
			panel.Series = append(panel.Series, figure.Series{
				Label: v.Methods[cdf.method], Style: figure.Nth(cdf.method), Shape: figure.Steps,
				X: cdf.mbps, Y: cdf.share, Low: cdf.low, High: cdf.high,
			})
		}
	}
	f.Columns = panelColumns(len(f.Panels))
	users := "Users of all drops"
	if v.isTimed {
		users += " and steps"
	}
	f.Note = v.note(users+", with 95% intervals; an outage counts as 0.", len(f.Panels), len(v.points))
	return f
}

func panelColumns(panels int) int {
	if panels == 4 {
		return 2
	}
	return min(panels, 3)
}

// note adds to a figure's small print whatever it leaves out.
func (v *studyView) note(text string, settingsShown, settings int) string {
	if settingsShown < settings {
		text += fmt.Sprintf(" Only %s of %s settings are shown.", words.Count(settingsShown), words.Count(settings))
	}
	var lacking []string
	for _, method := range v.shown() {
		if count := v.unanswered[method]; count > 0 {
			lacking = append(lacking, words.Count(count)+" of "+v.Methods[method])
		}
	}
	if len(lacking) > 0 {
		text += " Drops without an answer are left out: " + strings.Join(lacking, ", ") + "."
	}
	if v.uncommon > 0 {
		text += " They are left out for every method, so that all are compared on the same drops."
	}
	if v.Missing > 0 {
		text += fmt.Sprintf(" Unfinished: %s rows are missing.", words.Count(v.Missing))
	}
	return text
}
