package comparereport

import (
	"math"
	"slices"
	"strconv"

	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/scenario"
)

// The numbers of some of package figure's colours and markers.
const (
	blue, vermilion, green, pink, orange, skyBlue = 0, 1, 2, 3, 4, 5
	triangle, downTriangle, square                = 2, 4, 6
)

// CDF returns the distributions of both sides' throughput.
func (r Report) CDF() figure.Figure {
	panel := figure.Panel{X: figure.Axis{Label: "Throughput (Mbit/s)", Log: true}, Y: figure.Axis{Label: "Users with at most this", Percent: true, Max: 1}}
	for i, c := range r.contenders() {
		series := figure.Series{Label: r.labels[i], Shape: figure.Steps, Style: figure.Style{Color: []int{vermilion, blue}[i], Dash: 1 - i, Marker: figure.NoMarker}}
		for k, point := range c.CDF {
			// A few users in the far tail would squeeze the rest of the curve.
			const tailShare = 0.001
			if point.Mbps == 0 || point.Share >= tailShare && (k == 0 || c.CDF[k-1].Share <= 1-tailShare) {
				series.X, series.Y = append(series.X, point.Mbps), append(series.Y, point.Share)
			}
		}
		panel.Series = append(panel.Series, series)
	}
	return figure.Figure{Title: "What users get", Panels: []figure.Panel{panel}, Note: "Delivered, over all users and draws. A curve farther to the right is better. An outage counts as 0."}
}

// MapCharts returns the differences for a page: a chart for each quantity, with a panel for each floor.
// It leaves out a signal that is the same everywhere.
func (r Report) MapCharts() (charts []page.Chart) {
	all, differs := r.differences(), map[string]bool{}
	for _, d := range all {
		differs[d.quantity] = differs[d.quantity] || slices.ContainsFunc(d.classes, func(c class) bool { return c != 0 && c < unserved })
	}
	all = slices.DeleteFunc(all, func(d difference) bool { return d.scale == &decibels && !differs[d.quantity] })
	for _, d := range all {
		at := slices.IndexFunc(charts, func(c page.Chart) bool { return c.Title == d.quantity })
		if at < 0 {
			note := "Where it is white they are about the same. " + r.mapNote(d)
			at, charts = len(charts), append(charts, page.Chart{Figure: figure.Figure{Title: d.quantity, Note: note}})
		}
		panel := r.mapPanel(d, hasFloors(all), len(all))
		if hasFloors(all) {
			panel.Title = "Floor " + strconv.Itoa(d.floor)
		}
		charts[at].Panels = append(charts[at].Panels, panel)
	}
	return charts
}

// mapPanel draws a difference as squares, coarser than its picture, so that the page's text stays text at any width.
func (r Report) mapPanel(d difference, byFloor bool, panels int) figure.Panel {
	// These are about the points that a [page.Chart] leaves for the ground, and the side of a square of scale 1.
	const acrossPt, besidePt, leastDownPt, mostDownPt, sidePt = 235.0, 20.0, 100.0, 380.0, 4.1
	// All panels together have about so many squares.
	const mostSquares, mostInPanel = 12_000.0, 4_000.0
	widthM, depthM := d.bounds.Size()
	perMetre := min(acrossPt/widthM, min(max(besidePt+180*depthM/widthM, leastDownPt), mostDownPt)/depthM)
	stride, scale := 1, 0.9
	if m := d.pixels; m != nil {
		stride = int(math.Ceil(math.Sqrt(float64(len(d.classes)) / min(mostSquares/float64(panels), mostInPanel))))
		scale = 1.08 * float64(stride) * m.PixelM * perMetre / sidePt
	}
	tinted := func(label string, color int) figure.Series {
		return figure.Series{Label: label, Shape: figure.Points, Style: figure.Style{Color: color, Marker: square, MarkerScale: scale}}
	}
	series := []figure.Series{
		tinted(r.labels[0]+": "+d.much, vermilion), tinted(r.labels[0]+": "+d.little, orange),
		tinted(r.labels[1]+": "+d.little, skyBlue), tinted(r.labels[1]+": "+d.much, blue), tinted("Neither serves", figure.Grey),
	}
	seriesOf := map[class]int{-alone: 0, -3: 0, -2: 1, -1: 1, 1: 2, 2: 2, 3: 3, alone: 3, unserved: 4}
	for i, c := range d.classes {
		if at, isShown := seriesOf[c]; isShown && (d.pixels == nil || i%d.pixels.Width%stride == stride/2 && i/d.pixels.Width%stride == stride/2) {
			addPoint(&series[at], d.place(i))
		}
	}
	series = slices.DeleteFunc(append(series, r.siteSeries(d.floor, byFloor)...), func(s figure.Series) bool { return s.X == nil })
	// The legend gets markers of one size, from series without points.
	for i := range series {
		key := figure.Series{Label: series[i].Label, X: []float64{math.NaN()}, Y: []float64{math.NaN()}, Shape: figure.Points, Style: series[i].Style}
		if key.Style.Color != figure.Black {
			key.Style.MarkerScale = 1.6
		}
		series[i].Label = ""
		series = append(series, key)
	}
	return figure.Panel{
		EqualScale: true, Series: series,
		X: figure.Axis{Label: "East (m)", Min: d.bounds.Min.X, Max: d.bounds.Max.X}, Y: figure.Axis{Label: "North (m)", Min: d.bounds.Min.Y, Max: d.bounds.Max.Y},
	}
}

func addPoint(s *figure.Series, at scenario.Point) { s.X, s.Y = append(s.X, at.X), append(s.Y, at.Y) }

// siteSeries marks the sites, and larger those with cells that only one side has.
func (r Report) siteSeries(floor int, byFloor bool) []figure.Series {
	const mostShared = 400
	marked := func(label string, color, marker int, scale float64) *figure.Series {
		return &figure.Series{Label: label, Shape: figure.Points, Style: figure.Style{Color: color, Marker: marker, MarkerScale: scale}}
	}
	bySide := map[plan.Side]*figure.Series{
		plan.Neither: marked("Site", figure.Black, square, 0.45),
		plan.SideA:   marked("Only in "+r.labels[0], pink, downTriangle, 1.3), plan.SideB: marked("Only in "+r.labels[1], green, triangle, 1.3),
	}
	type mark struct {
		scenario.Point
		plan.Side
	}
	isMarked := map[mark]bool{}
	for _, c := range r.cellsOn(floor, byFloor) {
		if m := (mark{r.cellOf(c).Point, onlyIn(c)}); !isMarked[m] {
			isMarked[m] = true
			addPoint(bySide[m.Side], m.Point)
		}
	}
	if shared := bySide[plan.Neither]; len(shared.X) > mostShared {
		shared.X, shared.Y = nil, nil
	}
	return []figure.Series{*bySide[plan.Neither], *bySide[plan.SideA], *bySide[plan.SideB]}
}
