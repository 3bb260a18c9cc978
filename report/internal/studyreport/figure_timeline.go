package studyreport

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/recording"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/study"
)

const timelineName = "timeline"

// A stretch is a row of timeline.csv: one step, or the mean of several.
type stretch struct{ timeS, seconds, users, objective, bound, totalMbps, geoMeanMbps, handovers float64 }

// A timeline is drop 0 of the first point that has one.
type timeline struct {
	*studyView
	point int
	// stretches has those of each method that is shown.
	stretches [][]stretch
}

// readTimeline leaves the view without one where no row of drop 0 has a step.
func (v *studyView) readTimeline() error {
	if !v.change.Has(recording.Timeline.FileName()) {
		return nil
	}
	shown, columns := v.shown(), []string{"time_s", "seconds", "mean_users", "objective", "bound", "total_mbps", "served_geomean_mbps", "handovers"}
	return v.readTable(recording.Timeline.FileName(), "", columns, func(point, method int, n []float64) {
		if !slices.Contains(shown, method) || math.IsNaN(n[0]+n[1]) {
			return
		}
		if v.timeline == nil {
			v.timeline = &timeline{v, point, make([][]stretch, len(v.Methods))}
		}
		if t := v.timeline; point == t.point {
			t.stretches[method] = append(t.stretches[method], stretch{n[0], n[1], n[2], n[3], n[4], n[5], n[6], n[7]})
		}
	})
}

// endS is when a method's last step ends, or -Inf if it has none.
func (t *timeline) endS(method int) float64 {
	if own := t.stretches[method]; len(own) > 0 {
		return own[len(own)-1].timeS + own[len(own)-1].seconds
	}
	return math.Inf(-1)
}

// longest returns a method that lasts as long as any.
func (t *timeline) longest() int {
	return slices.MaxFunc(t.shown(), func(a, b int) int { return len(t.stretches[a]) - len(t.stretches[b]) })
}

// mostly reports whether something holds for at least half of the stretches that have users.
func (t *timeline) mostly(holds func(stretch) bool) bool {
	peopled := slices.DeleteFunc(slices.Concat(t.stretches...), func(s stretch) bool { return !(s.users > 0) })
	all := len(peopled)
	return 2*len(slices.DeleteFunc(peopled, holds)) <= all
}

func curve(stretches []stretch, label string, style figure.Style, of func(stretch) float64) figure.Series {
	series := figure.Series{Label: label, Style: style}
	for _, s := range stretches {
		series.X, series.Y = append(series.X, s.timeS), append(series.Y, of(s))
	}
	return series
}

func (t *timeline) panel(y figure.Axis, of func(stretch) float64) figure.Panel {
	panel := figure.Panel{X: figure.Axis{Label: "time (s)", Padding: 0.01}, Y: y}
	for _, method := range t.shown() {
		panel.Series = append(panel.Series, curve(t.stretches[method], t.Methods[method], figure.Nth(method), of))
	}
	return panel
}

// sharedBounds returns the least bound of any method at each stretch, or nil where there is none that holds for all.
func (t *timeline) sharedBounds() []stretch {
	bounds := slices.Clone(t.stretches[t.longest()])
	for _, own := range t.stretches {
		for i, s := range own {
			if s.seconds == bounds[i].seconds && (s.bound < bounds[i].bound || math.IsNaN(bounds[i].bound)) {
				bounds[i].bound = s.bound
			}
		}
	}
	if t.hasFilesAt(t.point) || !slices.ContainsFunc(bounds, func(s stretch) bool { return s.users > 0 && numeric.Finite(s.bound) }) {
		return nil
	}
	return bounds
}

// mainPanel shows a throughput where there is no bound. Under one it shows the objective, and puts both
// in Mbit/s where that gives the throughput, as it does unless weights or users without a link set them apart.
func (t *timeline) mainPanel() figure.Panel {
	asIs := func(objective float64, _ stretch) float64 { return objective }
	metric, throughput, inUnit := study.Objective, func(s stretch) float64 { return s.objective }, asIs
	name, order := t.setting(t.point, objectiveKey), 1-t.number(t.point, alphaKey)
	switch {
	case name == "pf" || order == 0:
		metric, throughput = study.ServedGeoMeanMbps, func(s stretch) float64 { return s.geoMeanMbps }
		inUnit = func(objective float64, s stretch) float64 { return math.Exp(objective / s.users) }
	case name == "sum":
		metric, throughput = study.TotalMbps, func(s stretch) float64 { return s.totalMbps }
	}
	y, bounds := metricAxis(metric), t.sharedBounds()
	if name == "alpha" && order != 0 { // The powers themselves would show little but their largest.
		y.Label = "objective per user, as Mbit/s"
		inUnit = func(objective float64, s stretch) float64 { return math.Pow(order*objective/s.users, 1/order) }
		throughput = func(s stretch) float64 { return inUnit(s.objective, s) }
	}
	if bounds == nil {
		return t.panel(y, throughput)
	}
	if !t.mostly(func(s stretch) bool { return isNear(inUnit(s.objective, s), throughput(s)) }) {
		y, inUnit = metricAxis(study.Objective), asIs
	} else if metric == study.ServedGeoMeanMbps {
		y.Label = "geometric mean throughput (Mbit/s)" // The objective counts the interrupted users too.
	}
	panel := t.panel(y, func(s stretch) float64 { return inUnit(s.objective, s) })
	// The bound comes first, so that a method that meets it is not hidden.
	panel.Series = slices.Insert(panel.Series, 0, curve(bounds, boundLabel, thinBlack(bounds), func(s stretch) float64 { return inUnit(s.bound, s) }))
	return panel
}

// thinBlack has a marker only for a single stretch, which makes no line.
func thinBlack(stretches []stretch) figure.Style {
	if len(stretches) == 1 {
		return figure.Style{Color: figure.Black, Marker: figure.Ring}
	}
	return figure.Style{Color: figure.Black, Marker: figure.NoMarker}
}

func (t *timeline) figure() Figure {
	handovers := t.panel(figure.Axis{Label: "handovers so far", Whole: true, Include: []float64{0, 1}}, func(s stretch) float64 { return s.handovers })
	for _, series := range handovers.Series {
		for i := 1; i < len(series.Y); i++ {
			series.Y[i] += series.Y[i-1]
		}
	}
	f, longest := figure.Figure{Columns: 1, Panels: []figure.Panel{t.mainPanel(), handovers}}, t.stretches[t.longest()]
	if slices.ContainsFunc(slices.Concat(t.stretches...), func(s stretch) bool { return s.users != longest[0].users }) {
		count := func(s stretch) float64 { return s.users }
		users := t.panel(figure.Axis{Label: "users", Whole: true, Include: []float64{0}}, count)
		if !t.hasFilesAt(t.point) {
			users.Series = []figure.Series{curve(longest, "", figure.Style{Color: figure.Grey, Marker: figure.NoMarker}, count)}
		}
		f.Panels = append(f.Panels, users)
	}
	f.Note = t.name() + "."
	if seconds := longest[0].seconds; seconds > 1.5*t.number(t.point, "mobility.step_s") {
		f.Note += " Each value is a mean over " + words.Plain(seconds, 6) + " s."
	}
	if t.hasFilesAt(t.point) {
		f.Note += " " + ownUsers
	}
	for _, method := range t.shown() {
		f.Note += words.Between(" ", t.sayEnd(method), "")
	}
	return Figure{Figure: f, Name: timelineName}
}

func (t *timeline) name() string {
	return "Drop 0" + words.Between(", at ", t.describe(t.points[t.point], numeric.UpTo(len(t.Keys))), "")
}

// sayEnd says nothing of a method that lasts to the end.
func (t *timeline) sayEnd(method int) string {
	switch {
	case len(t.stretches[method]) == 0:
		return t.Methods[method] + " has no answer in this drop."
	case t.endS(method) < t.endS(t.longest()):
		return t.Methods[method] + " has no answer from " + words.Plain(t.endS(method), 9) + " s on."
	}
	return ""
}
