package figure

import (
	"cmp"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	margin   vg.Length = 7
	panelGap vg.Length = 9
)

// A sheet is a canvas whose text is gathered, and drawn last.
type sheet struct {
	draw.Canvas
	typesetter
	labels []label
}

func (s *sheet) write(l label) {
	if l.color.A == 0 {
		l.color = ink
	}
	s.labels = append(s.labels, l)
}

// writeLines writes lines one under another, from the edge at l.at.
func (s *sheet) writeLines(l label, lines []string) {
	step := vg.Point{Y: -lineSpacing * l.size}
	if l.upward {
		step = vg.Point{X: lineSpacing * l.size}
	}
	edge := l.at
	for i, line := range lines {
		l.text, l.at = line, edge.Add(step.Scale(vg.Length(i)+0.5))
		s.write(l)
	}
}

func (s *sheet) fillLabels() {
	for _, l := range s.labels {
		if path := s.outline(l); len(path) > 0 {
			s.SetColor(l.color)
			s.Fill(path)
		}
	}
}

func linesHeight(lines []string, size vg.Length) vg.Length {
	return vg.Length(len(lines)) * lineSpacing * size
}

// mainRows is the height of a main panel, in rows of the others.
const mainRows = 1.5

func (f Figure) hasMain() bool { return f.Main && len(f.Panels) > 1 }

// grid counts the panels other than a main one.
func (f Figure) grid() (rows, columns int) {
	panels := max(len(f.Panels), 1)
	if f.hasMain() {
		panels--
	}
	columns = panels
	if f.Columns > 0 {
		columns = min(f.Columns, panels)
	}
	return (panels + columns - 1) / columns, columns
}

// trimmings are the parts of a figure above and below its panels.
type trimmings struct {
	title, note []string
	legend      legend
}

func (f Figure) trimmings(s *sheet, width vg.Length) trimmings {
	width -= 2 * margin
	return trimmings{s.wrap(f.Title, titleSize, width, 3), s.wrap(f.Note, noteSize, width, 6), newLegend(s, f.legendEntries(), width)}
}

func (t trimmings) above() vg.Length { return margin + 1.3*linesHeight(t.title, titleSize) }
func (t trimmings) below() vg.Length {
	return margin + t.legend.height() + linesHeight(t.note, noteSize)
}

func (f Figure) size(s *sheet) vg.Point {
	rows, columns := f.grid()
	widthIn, panelHeightIn := max(7.2, 2.8*float64(columns)), 2.5
	switch {
	case f.hasMain():
		panelHeightIn = 2.3 * (1 + mainRows/float64(rows))
	case rows*columns == 1:
		widthIn, panelHeightIn = 6, 3.6
	case rows == 1:
		panelHeightIn = 3
	}
	width := vg.Length(cmp.Or(f.WidthIn, widthIn)) * vg.Inch
	t := f.trimmings(s, width)
	height := vg.Length(float64(rows)*panelHeightIn)*vg.Inch + t.above() + t.below()
	return vg.Point{X: width, Y: cmp.Or(vg.Length(f.HeightIn)*vg.Inch, height)}
}

func (f Figure) draw(s *sheet, canvas vg.Canvas, size vg.Point) {
	s.Canvas = draw.NewCanvas(canvas, size.X, size.Y)
	s.SetColor(paperTone)
	s.Fill(s.Path())
	t := f.trimmings(s, size.X)
	s.writeLines(label{at: vg.Point{X: size.X / 2, Y: size.Y - margin}, size: titleSize, align: alignMiddle}, t.title)
	t.legend.draw(s, vg.Point{X: size.X / 2, Y: t.below()})
	noteTop := margin + linesHeight(t.note, noteSize)
	s.writeLines(label{at: vg.Point{X: size.X / 2, Y: noteTop}, size: noteSize, align: alignMiddle, color: faintInk}, t.note)
	f.drawPanels(s, vg.Rectangle{Min: vg.Point{X: margin, Y: t.below()}, Max: vg.Point{X: size.X - margin, Y: size.Y - t.above()}})
}

// drawPanels gives the panels of a column the same side margins, and those of
// a row the same top and bottom ones, so that their frames line up.
func (f Figure) drawPanels(s *sheet, area vg.Rectangle) {
	rows, columns := f.grid()
	panels, height := f.Panels, area.Size().Y
	var main frame
	var mainCell vg.Point
	if f.hasMain() {
		mainCell = vg.Point{X: area.Size().X, Y: (height+panelGap)*mainRows/(mainRows+vg.Length(rows)) - panelGap}
		main, panels, height = newFrame(s, panels[0], mainCell), panels[1:], height-mainCell.Y-panelGap
	}
	cell := vg.Point{X: (area.Size().X+panelGap)/vg.Length(columns) - panelGap, Y: (height+panelGap)/vg.Length(rows) - panelGap}
	frames := make([]frame, len(panels))
	ofColumn, ofRow := make([]insets, columns), make([]insets, rows)
	ofColumn[0].left, ofColumn[columns-1].right = main.left, main.right
	for i, panel := range panels {
		frames[i] = newFrame(s, panel, cell)
		ofColumn[i%columns].cover(frames[i].insets)
		ofRow[i/columns].cover(frames[i].insets)
	}
	if f.hasMain() {
		main.left, main.right = ofColumn[0].left, ofColumn[columns-1].right
		main.drawIn(s, vg.Point{X: area.Min.X, Y: area.Max.Y}, mainCell)
		area.Max.Y -= mainCell.Y + panelGap
	}
	for i, frame := range frames {
		row, column := i/columns, i%columns
		frame.insets = insets{ofColumn[column].left, ofColumn[column].right, ofRow[row].top, ofRow[row].bottom}
		frame.drawIn(s, vg.Point{X: area.Min.X + vg.Length(column)*(cell.X+panelGap), Y: area.Max.Y - vg.Length(row)*(cell.Y+panelGap)}, cell)
	}
}

func (f *frame) drawIn(s *sheet, topLeft, cell vg.Point) {
	box := vg.Rectangle{Min: vg.Point{X: topLeft.X + f.left, Y: topLeft.Y - cell.Y + f.bottom}}
	box.Max = box.Min.Add(f.inner(cell))
	f.draw(s, box)
}

// insets are the margins that a panel needs around its data.
type insets struct{ left, right, top, bottom vg.Length }

func (in *insets) cover(other insets) {
	*in = insets{max(in.left, other.left), max(in.right, other.right), max(in.top, other.top), max(in.bottom, other.bottom)}
}

// inner returns the size left for data, which never shrinks to nothing.
func (in insets) inner(cell vg.Point) vg.Point {
	return vg.Point{X: max(cell.X-in.left-in.right, 10), Y: max(cell.Y-in.top-in.bottom, 10)}
}
