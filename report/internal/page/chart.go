package page

import (
	"html/template"

	"github.com/hetsim/hetsim/report/internal/figure"
)

// A Chart is a figure whose panels flow with the page's width.
type Chart struct{ figure.Figure }

// ChartParts hold SVG in which package figure has escaped all text.
type ChartParts struct {
	Panels []template.HTML
	Legend []LegendEntry
}

// A LegendEntry has a label beside a sample of its line.
type LegendEntry struct {
	Label  string
	Sample template.HTML
}

// Parts draws the chart, for the template.
func (c Chart) Parts() (*ChartParts, error) {
	// Panels of these sizes have legible text on a phone, and two fit across A4 without being scaled.
	widthIn, heightIn := 3.6, 2.65
	if c.InThrees() {
		widthIn, heightIn = 3.2, 2.6
	}
	if shape := c.tallestMap(); shape > 0 {
		// The axes and the colour bar take about 1.4 inches across, and 0.8 down.
		heightIn = min(max(0.8+(widthIn-1.4)*shape, 1.9), 1.5*widthIn)
	}
	panels, samples, err := c.Figure.Parts(widthIn, heightIn)
	var parts ChartParts
	for _, svg := range panels {
		parts.Panels = append(parts.Panels, template.HTML(svg))
	}
	for _, sample := range samples {
		parts.Legend = append(parts.Legend, LegendEntry{sample.Label, template.HTML(sample.SVG)})
	}
	return &parts, err
}

// tallestMap returns the greatest ratio of depth to width, or 0 unless all panels are maps of fixed ground.
func (c Chart) tallestMap() (shape float64) {
	for _, p := range c.Panels {
		if !p.EqualScale || p.X.Min >= p.X.Max || p.Y.Min >= p.Y.Max {
			return 0
		}
		shape = max(shape, (p.Y.Max-p.Y.Min)/(p.X.Max-p.X.Min))
	}
	return shape
}

// InThrees reports whether the panels fill rows of three better than rows of two.
func (c Chart) InThrees() bool { return c.Columns == 3 && len(c.Panels) >= 3 }
