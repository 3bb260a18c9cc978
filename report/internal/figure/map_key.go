package figure

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// drawScale puts a scale bar and a north arrow under the ground.
func (l *mapLayout) drawScale(s *sheet) {
	const mostLength = 100
	mostM := float64(mostLength / l.perMetre)
	metres := math.Pow10(int(math.Floor(math.Log10(mostM))))
	if 5*metres <= mostM {
		metres *= 5
	} else if 2*metres <= mostM {
		metres *= 2
	}
	text := Number(metres, 1) + " m"
	if metres >= 1000 {
		text = Number(metres/1000, 1) + " km"
	}
	y, end := l.keyTop-keyRow, mapMargin+vg.Length(metres)*l.perMetre
	line := draw.LineStyle{Color: ink, Width: 0.9}
	s.StrokeLines(line, []vg.Point{{X: mapMargin, Y: y + 3}, {X: mapMargin, Y: y - 1}, {X: end, Y: y - 1}, {X: end, Y: y + 3}})
	s.write(label{text: text, at: vg.Point{X: end + 5, Y: y + 1}, size: tickSize})
	s.write(label{text: "N ↑", at: vg.Point{X: l.size.X - mapMargin, Y: y + 1}, size: labelSize, align: alignEnd})
}

// A keyEntry is a colour or, where site is set, a symbol.
type keyEntry struct {
	Swatch
	site *Site
	left vg.Length
}

// keyRows starts a row for the colours, beside the ramp, and one for the symbols.
func (m *Map) keyRows(s *sheet, width vg.Length) [][]keyEntry {
	var colours []keyEntry
	for _, swatch := range m.Key {
		colours = append(colours, keyEntry{Swatch: swatch})
	}
	rows, left := [][]keyEntry{nil}, vg.Length(0)
	if len(m.Ramp) > 0 {
		left = vg.Length(len(m.Ramp))*rampStep + keyGap
	}
	for _, entries := range [][]keyEntry{colours, m.symbols()} {
		for _, entry := range entries {
			needed := keyRow + s.width(entry.Label, tickSize)
			if left+needed > width {
				rows, left = append(rows, nil), 0
			}
			entry.left, left = left, left+needed+keyGap
			rows[len(rows)-1] = append(rows[len(rows)-1], entry)
		}
		left = width
	}
	return rows
}

// keyDepth returns how far below keyTop a row of the key lies.
func (l *mapLayout) keyDepth(row int) vg.Length {
	depth := vg.Length(row+2) * keyRow
	if row > 0 && len(l.ramp) > 0 {
		depth += rampRoom
	}
	return depth
}

func (l *mapLayout) drawKey(s *sheet) {
	const side = 9
	for i, class := range l.ramp {
		corner := vg.Point{X: mapMargin + vg.Length(i)*rampStep, Y: l.keyTop - l.keyDepth(0) - side/2}
		s.FillPolygon(class.Color, corners(corner, vg.Point{X: rampStep + seam, Y: side}))
		s.write(label{text: class.Label, at: corner.Sub(vg.Point{Y: 6}), size: tickSize, align: alignMiddle})
	}
	for row, entries := range l.key {
		for _, entry := range entries {
			at := vg.Point{X: mapMargin + entry.left, Y: l.keyTop - l.keyDepth(row)}
			if entry.site != nil {
				entry.site.draw(s, at.Add(vg.Point{X: side / 2}), side/2, true)
			} else {
				s.FillPolygon(entry.Color, corners(at.Sub(vg.Point{Y: side / 2}), vg.Point{X: side, Y: side}))
			}
			s.write(label{text: entry.Label, at: at.Add(vg.Point{X: side + 3}), size: tickSize})
		}
	}
}
