package studyreport

import (
	"bufio"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/study"
)

const (
	tradeoffName = "throughput-handovers"
	// mostPathSteps are as many as have room for their labels.
	mostPathSteps = 16
	boundLabel    = "bound, which ignores handovers"
)

// A tradeoff sets one of each method's metrics against another, x. It has a panel for each facet, and in it a path along one dimension.
type tradeoff struct {
	*studyView
	x study.Metric
	// key names the dimension, and steps its values. Without a sweep there is one step, with no name.
	key      string
	steps    []string
	isJoined bool
	titles   []string
	// pointsOf holds, for each facet, the point at each step, or -1.
	pointsOf  [][]int
	facets    int
	stepsNote string
}

// newTradeoff sets the measure against handovers. It follows the key that figures.keys asks for, or else one that sets how readily users are handed over.
func (v *studyView) newTradeoff() *tradeoff {
	t, dimensions := &tradeoff{studyView: v, x: study.HandoversPerUserMin}, v.dimensions()
	if len(dimensions) == 0 {
		t.steps, t.titles, t.pointsOf, t.facets = []string{""}, []string{""}, [][]int{{v.find(nil)}}, 1
		return t
	}
	levers := []string{"handover_price", "hysteresis_db", "a3_offset_db", "time_to_trigger_ms", "filter_k", "wifi_hysteresis_db", "wifi_roam_margin_db"}
	first := slices.IndexFunc(dimensions, func(d dimension) bool {
		return len(d.steps) > 1 && (len(v.look.Keys) > 0 || slices.Contains(levers, strings.TrimPrefix(v.Keys[d.keys[0]], "mobility.")))
	})
	return t.follow(dimensions, max(first, 0))
}

// follow lays the paths along one of the dimensions.
func (t *tradeoff) follow(dimensions []dimension, first int) *tradeoff {
	v := t.studyView
	along, note := v.thinned(dimensions[first], mostPathSteps)
	axis := v.categoryAxis(along)
	facets, all := v.facets(slices.Delete(dimensions, first, first+1), mostPanels)
	t.key, t.steps, t.isJoined, t.facets, t.stepsNote = axis.Label, axis.Categories, along.numbers() != nil, all, note
	for _, facet := range facets {
		var points []int
		for step := range along.steps {
			along.place(facet.values, step)
			points = append(points, v.find(facet.values))
		}
		t.titles, t.pointsOf = append(t.titles, facet.title), append(t.pointsOf, points)
	}
	return t
}

// drawn lists the estimates that it shows, as a chart does.
func (t *tradeoff) drawn() (drawn []int32) {
	for _, point := range slices.Sorted(slices.Values(slices.Concat(t.pointsOf...))) {
		for _, method := range t.shown() {
			if point >= 0 {
				drawn = append(drawn, int32(point*len(t.Methods)+method))
			}
		}
	}
	return drawn
}

func (t *tradeoff) mean(metric study.Metric, point, method int) study.Estimate {
	return t.get(t.means[metric], point, method)
}

// bound returns the mean bound in the measure's unit, or NaN where the objective is not that very measure. Under
// pf it never is: a mean bound on logarithms does not limit a mean of geometric means.
func (t *tradeoff) bound(point, method int) float64 {
	objective, mbps := t.mean(study.Objective, point, method).Value, t.mean(t.measure, point, method).Value
	if isLinear := t.measure == study.TotalMbps || t.measure == study.MinMbps; isLinear && (isAlike(mbps, objective) || mbps < objective && isNear(mbps, objective)) {
		return objective + t.mean(study.Regret, point, method).Value
	}
	return math.NaN()
}

// isNear allows for the little that a user without data still counts in the objective.
func isNear(a, b float64) bool { return math.Abs(a-b) <= 0.01*math.Abs(a) }

// isAlike allows for the digits that the tables drop.
func isAlike(a, b float64) bool { return math.Abs(a-b) <= 1e-6*(1+math.Abs(a)) }

// level returns the bound that all answers at some points share, or NaN.
func (t *tradeoff) level(points []int) float64 {
	var bounds []float64
	for _, point := range points {
		for _, method := range t.shown() {
			if !math.IsNaN(t.mean(t.measure, point, method).Value) {
				bounds = append(bounds, t.bound(point, method))
			}
		}
	}
	if len(bounds) == 0 || !isAlike(slices.Min(bounds), slices.Max(bounds)) {
		return math.NaN()
	}
	return slices.Max(bounds)
}

func (t *tradeoff) panel(facet int, metric study.Metric, level float64) figure.Panel {
	const roomForLabels = 0.08
	panel := figure.Panel{Title: t.titles[facet], X: metricAxis(t.x), Y: metricAxis(metric)}
	panel.X.Padding, panel.Y.Padding = roomForLabels, roomForLabels
	for _, method := range t.shown() {
		series := figure.Series{Label: t.Methods[method], Style: figure.Nth(method), Shape: figure.Points}
		for _, point := range t.pointsOf[facet] {
			x := t.mean(t.x, point, method)
			series.X, series.Left, series.Right = append(series.X, x.Value), append(series.Left, x.Low), append(series.Right, x.High)
			appendEstimate(&series, t.mean(metric, point, method))
		}
		// A method that the key leaves alone is one point, which needs no label.
		if spread(series.X) > 0 || spread(series.Y) > 0 {
			if series.Names = t.steps; t.isJoined {
				series.Shape = figure.Path
			}
		}
		panel.Series = append(panel.Series, series)
	}
	if !math.IsNaN(level) {
		panel.Rules = []figure.Rule{{Label: boundLabel, At: level, Style: figure.Style{Color: figure.Black}}}
	}
	return panel
}

func (t *tradeoff) figure() Figure {
	var f figure.Figure
	for facet, points := range t.pointsOf {
		f.Panels = append(f.Panels, t.panel(facet, t.measure, t.level(points)))
	}
	shareScale(f.Panels)
	shareHandoverScale(f.Panels)
	note := t.meansWords(t.measure) + ", with 95% intervals both ways."
	if t.key != "" {
		note += " Labels give " + t.key + "; a method with one point does not depend on it." + t.stepsNote
	}
	if closeUp := closeUpOf(f.Panels); closeUp != nil {
		f.Panels = append(f.Panels, *closeUp)
	} else if len(f.Panels) == 1 && f.Panels[0].Rules == nil && t.isPositive[study.Gap] && !t.hasFiles {
		f.Panels = append(f.Panels, t.panel(0, study.Gap, 0))
		f.Panels[1].X = f.Panels[0].X
		note += " The bound has no one level in Mbit/s, so the second panel shows the gap to it."
	}
	f.Columns, f.Note = panelColumns(len(f.Panels)), t.note(note+t.caveat(t.measure), len(t.pointsOf), t.facets)
	return Figure{f, tradeoffName, t.writeCSV}
}

// spread returns the distance between the least and the greatest known value.
func spread(values []float64) float64 {
	if values = slices.DeleteFunc(slices.Clone(values), math.IsNaN); len(values) == 0 {
		return 0
	}
	return slices.Max(values) - slices.Min(values)
}

// closeUpOf returns a panel for a few paths that are all too short to read where they are, and moves their labels to it. Else it returns nil.
func closeUpOf(panels []figure.Panel) *figure.Panel {
	const mostPaths, shortShare, firstMarker = 6, 0.15, 4
	closeUp := &figure.Panel{Title: "close up, without intervals", X: panels[0].X, Y: panels[0].Y}
	closeUp.X.Include, closeUp.Y.Include = nil, nil
	var paths []*figure.Series
	for _, panel := range panels {
		xs, ys := slices.Clone(panel.X.Include), []float64{}
		for _, series := range panel.Series {
			xs, ys = append(xs, series.X...), append(ys, series.Y...)
		}
		for i, series := range panel.Series {
			if series.Names == nil {
				continue
			} else if spread(series.X) > shortShare*spread(xs) || spread(series.Y) > shortShare*spread(ys) || len(paths) == mostPaths {
				return nil
			}
			own := figure.Series{Label: series.Label, X: series.X, Y: series.Y, Names: series.Names, Shape: series.Shape, Style: series.Style}
			if len(panels) > 1 {
				own.Label, own.Style.Marker, own.Style.Dash = own.Label+", "+panel.Title, firstMarker+len(paths), len(paths)
			}
			paths, closeUp.Series = append(paths, &panel.Series[i]), append(closeUp.Series, own)
		}
	}
	for _, path := range paths {
		path.Names = nil
	}
	if paths == nil {
		return nil
	}
	return closeUp
}

func shareHandoverScale(panels []figure.Panel) {
	ends := []float64{0}
	for _, panel := range panels {
		for _, series := range panel.Series {
			ends = slices.Concat(ends, series.X, series.Left, series.Right)
		}
	}
	ends = slices.DeleteFunc(ends, math.IsNaN)
	for i := range panels {
		panels[i].X.Include = []float64{slices.Min(ends), cmp.Or(slices.Max(ends), 1)}
	}
}

func (t *tradeoff) writeCSV(out *bufio.Writer) error {
	return t.writeMeans(out, t.measure, []string{"bound_mbps"}, func(w *table.Writer, point, method int) { w.Float(toDigits(t.bound(point, method), 9)) })
}

// writeMeans writes x, y and the gap of what is drawn. more fills any further columns.
func (t *tradeoff) writeMeans(out *bufio.Writer, y study.Metric, columns []string, more func(w *table.Writer, point, method int)) error {
	metrics := []study.Metric{t.x, y, study.Gap}
	w := table.NewWriter(out, slices.Concat(keyedHeader(t.Keys, "method"), meanColumns(metrics), columns)...)
	for _, i := range t.drawn() {
		point, method := int(i)/len(t.Methods), int(i)%len(t.Methods)
		w.Text(t.points[point]...).Text(t.Methods[method])
		for _, metric := range metrics {
			writeEstimate(w, t.mean(metric, point, method), statisticDigits)
		}
		if more != nil {
			more(w, point, method)
		}
		w.EndRow()
	}
	return w.Flush()
}
