package figure

import "gonum.org/v1/plot/vg"

const (
	sampleLength vg.Length = 24
	sampleGap    vg.Length = 5
	entryGap     vg.Length = 14
	legendGap    vg.Length = 5
)

type legendEntry struct {
	label  string
	style  Style
	shape  Shape
	isRule bool
}

func (f Figure) legendEntries() []legendEntry {
	var entries []legendEntry
	seen := map[string]bool{"": true}
	add := func(entry legendEntry) {
		if !seen[entry.label] {
			entries = append(entries, entry)
		}
		seen[entry.label] = true
	}
	for _, panel := range f.Panels {
		for _, series := range panel.Series {
			add(legendEntry{label: series.Label, style: series.Style, shape: series.Shape})
		}
	}
	for _, panel := range f.Panels {
		for _, rule := range panel.Rules {
			add(legendEntry{label: rule.Label, style: rule.Style, isRule: true})
		}
	}
	return entries
}

// A legend lays its entries out row by row, in as few rows as fit.
type legend struct {
	entries      []legendEntry
	lines        [][]string
	columnWidths []vg.Length
	width        vg.Length
	rowHeight    vg.Length
}

func newLegend(s *sheet, entries []legendEntry, width vg.Length) legend {
	l := legend{entries: entries}
	widths := make([]vg.Length, len(entries))
	for i, entry := range entries {
		room := width - sampleLength - sampleGap
		l.lines = append(l.lines, s.wrap(entry.label, labelSize, room, 3))
		widths[i] = sampleLength + sampleGap + min(s.width(entry.label, labelSize), room)
		l.rowHeight = max(l.rowHeight, linesHeight(l.lines[i], labelSize)+1)
	}
	for rows := 1; rows <= len(entries); rows++ {
		l.columnWidths = make([]vg.Length, (len(entries)+rows-1)/rows)
		for i, w := range widths {
			column := &l.columnWidths[i%len(l.columnWidths)]
			*column = max(*column, w)
		}
		l.width = -entryGap
		for _, w := range l.columnWidths {
			l.width += w + entryGap
		}
		if l.width <= width {
			break
		}
	}
	return l
}

func (l legend) height() vg.Length {
	if len(l.entries) == 0 {
		return 0
	}
	rows := (len(l.entries) + len(l.columnWidths) - 1) / len(l.columnWidths)
	return vg.Length(rows)*l.rowHeight + 1.5*legendGap
}

func (l legend) draw(s *sheet, topMiddle vg.Point) {
	var left vg.Length
	for i, entry := range l.entries {
		row, column := i/len(l.columnWidths), i%len(l.columnWidths)
		if column == 0 {
			left = topMiddle.X - l.width/2
		}
		top := topMiddle.Y - legendGap - vg.Length(row)*l.rowHeight
		middle := top - lineSpacing*labelSize/2
		switch {
		case entry.isRule:
			s.StrokeLine2(entry.style.rule(), left, middle, left+sampleLength, middle)
		case entry.shape != Points:
			s.StrokeLine2(entry.style.line(), left, middle, left+sampleLength, middle)
		}
		if !entry.isRule {
			entry.style.mark(&s.Canvas, vg.Point{X: left + sampleLength/2, Y: middle})
		}
		s.writeLines(label{at: vg.Point{X: left + sampleLength + sampleGap, Y: top}, size: labelSize}, l.lines[i])
		left += l.columnWidths[column] + entryGap
	}
}
