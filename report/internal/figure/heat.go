package figure

import (
	"image"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"

	"github.com/hetsim/hetsim/internal/numeric"
)

const (
	barGap   vg.Length = 7
	barWidth vg.Length = 9
	barSteps           = 64
	// vectorCells is the most cells drawn one by one; a finer grid is an image.
	vectorCells = 2500
	// seam overlaps neighbouring cells, so that no hairline shows between them.
	seam vg.Length = 0.3
)

func (h *Heat) columns() int {
	columns := 0
	for _, row := range h.Values {
		columns = max(columns, len(row))
	}
	return columns
}

func (h *Heat) edges() [4]float64 {
	if e := h.Extent; e[0] < e[1] && e[2] < e[3] && numeric.Finite(e[1]-e[0]+e[3]-e[2]) {
		return e
	}
	return [4]float64{-0.5, float64(h.columns()) - 0.5, -0.5, float64(len(h.Values)) - 0.5}
}

func (f *frame) drawHeat(s *sheet) {
	rows, columns, edges := len(f.Heat.Values), f.Heat.columns(), f.Heat.edges()
	low, _ := f.point(edges[0], edges[2])
	high, _ := f.point(edges[1], edges[3])
	if rows*columns > vectorCells {
		f.data.DrawImage(f.data.Rectangle, f.heatImage(low, high))
		return
	}
	cell := vg.Point{X: (high.X - low.X) / vg.Length(columns), Y: (high.Y - low.Y) / vg.Length(rows)}
	for row, values := range f.Heat.Values {
		for column, value := range values {
			share := f.bar.share(value)
			if math.IsNaN(share) {
				continue
			}
			corner := low.Add(vg.Point{X: vg.Length(column) * cell.X, Y: vg.Length(row) * cell.Y})
			f.data.FillPolygon(Ramp(share), f.data.ClipPolygonXY(corners(corner, cell)))
			if math.Abs(value) < 1e-9*(f.bar.high-f.bar.low) { // What rounding leaves of 0 would not fit its cell.
				value = 0
			}
			text := label{text: f.bar.number(value, 3), at: corner.Add(cell.Scale(0.5)), size: noteSize, align: alignMiddle}
			if share < 0.55 {
				text.color = paperTone
			}
			if f.Heat.Annotate && f.data.Contains(text.at) && s.width(text.text, noteSize)+2 < cell.X && noteSize < cell.Y {
				s.write(text)
			}
		}
	}
}

// heatImage samples the grid, which spans low to high, over the panel's data area.
func (f *frame) heatImage(low, high vg.Point) image.Image {
	const pixelsPerPoint, mostPixels = 2, 2000
	size, rows, columns := f.data.Size(), float64(len(f.Heat.Values)), float64(f.Heat.columns())
	width, height := min(int(pixelsPerPoint*size.X), mostPixels), min(int(pixelsPerPoint*size.Y), mostPixels)
	picture := image.NewNRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		row := rows * float64((f.data.Y(1-(float64(y)+0.5)/float64(height))-low.Y)/(high.Y-low.Y))
		if !(row >= 0 && row < rows) {
			continue
		}
		values := f.Heat.Values[int(row)]
		for x := range width {
			column := columns * float64((f.data.X((float64(x)+0.5)/float64(width))-low.X)/(high.X-low.X))
			if column >= 0 && column < float64(len(values)) {
				picture.SetNRGBA(x, y, Ramp(f.bar.share(values[int(column)])))
			}
		}
	}
	return picture
}

func corners(low, size vg.Point) []vg.Point {
	high := low.Add(size).Add(vg.Point{X: seam, Y: seam})
	return []vg.Point{low, {X: high.X, Y: low.Y}, high, {X: low.X, Y: high.Y}}
}

type colorBar struct {
	scale
	marks []tick
	label []string
	width vg.Length
}

func newColorBar(s *sheet, heat *Heat, height vg.Length) colorBar {
	bar := colorBar{scale: newScale(Axis{Min: heat.Min, Max: heat.Max, Percent: heat.Percent}, slices.Concat(heat.Values...), 0)}
	bar.marks = bar.ticks(int(height / yTickRoom))
	bar.label = s.wrap(heat.Label, labelSize, height, 3)
	bar.width = barGap + barWidth + tickLength + 2*tickGap + widest(s, bar.marks) + linesHeight(bar.label, labelSize)
	return bar
}

func (b colorBar) draw(s *sheet, beside vg.Rectangle) {
	left, bottom, height := beside.Max.X+barGap, beside.Min.Y, beside.Size().Y
	for step := range barSteps {
		corner := vg.Point{X: left, Y: bottom + height*vg.Length(step)/barSteps}
		s.FillPolygon(Ramp((float64(step)+0.5)/barSteps), corners(corner, vg.Point{X: barWidth, Y: height / barSteps}))
	}
	for _, t := range b.marks {
		at := vg.Point{X: left + barWidth, Y: bottom + height*vg.Length(t.share)}
		s.StrokeLine2(axisLine, at.X, at.Y, at.X+tickLength, at.Y)
		s.write(label{text: t.text, at: at.Add(vg.Point{X: tickLength + tickGap}), size: tickSize})
	}
	at := vg.Point{X: beside.Max.X + b.width - linesHeight(b.label, labelSize), Y: bottom + height/2}
	s.writeLines(label{at: at, size: labelSize, align: alignMiddle, upward: true}, b.label)
}
