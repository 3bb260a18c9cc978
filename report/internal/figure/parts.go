package figure

import (
	"cmp"
	"fmt"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Sample is an entry of a legend: its label, and its line and marker as SVG.
type Sample struct{ Label, SVG string }

// Parts returns each panel as an SVG of one size, and the legend apart, for a
// page that arranges them to suit its width. It leaves out title and note.
func (f Figure) Parts(widthIn, heightIn float64) (panels []string, samples []Sample, err error) {
	_, columns := f.grid()
	for i, panel := range f.Panels {
		panel = panel.unlabelled()
		// A panel may end up far from the one whose title it shares.
		panel.Title = cmp.Or(panel.Title, f.Panels[i%columns].Title)
		var svg strings.Builder
		if err := (Figure{Panels: []Panel{panel}, WidthIn: widthIn, HeightIn: heightIn}).Write(&svg, SVG); err != nil {
			return nil, nil, err
		}
		panels = append(panels, svg.String())
	}
	for _, entry := range f.legendEntries() {
		svg, err := sampleSVG(entry)
		if err != nil {
			return nil, nil, err
		}
		samples = append(samples, Sample{entry.label, svg})
	}
	return panels, samples, nil
}

// unlabelled returns a copy that has no legend.
func (p Panel) unlabelled() Panel {
	p.Series, p.Rules = append([]Series(nil), p.Series...), append([]Rule(nil), p.Rules...)
	for i := range p.Series {
		p.Series[i].Label = ""
	}
	for i := range p.Rules {
		p.Rules[i].Label = ""
	}
	return p
}

func sampleSVG(entry legendEntry) (string, error) {
	const height vg.Length = 14
	canvas := vgsvg.New(sampleLength, height)
	s := &sheet{Canvas: draw.NewCanvas(canvas, sampleLength, height)}
	alone := legend{entries: []legendEntry{entry}, lines: [][]string{nil}, columnWidths: []vg.Length{sampleLength}, width: sampleLength}
	alone.draw(s, vg.Point{X: sampleLength / 2, Y: height/2 + legendGap + lineSpacing*labelSize/2})
	var drawn strings.Builder
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return "", err
	}
	_, shapes, _ := strings.Cut(drawn.String(), "<g")
	width := sampleLength
	if entry.shape == Points {
		width = height
	}
	return fmt.Sprintf(`<svg viewBox="%g 0 %g %g" aria-hidden="true"><g%s`, (sampleLength-width)/2, width, height, shapes), nil
}
