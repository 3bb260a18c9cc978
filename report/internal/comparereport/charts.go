package comparereport

import "github.com/hetsim/hetsim/report/internal/figure"

// The numbers of two of package figure's colours.
const blue, vermilion = 0, 1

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
