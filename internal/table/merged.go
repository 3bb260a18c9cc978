package table

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/hetsim/hetsim/internal/lazy"
)

// A mergedRange is a cell that spans rows. The sheet holds its value in the first only.
type mergedRange struct {
	column, firstLine, lastLine int
	value                       []byte
}

var mergeElement = lazy.Regexp(`mergeCell\s+ref=["']([A-Z]+\d+):([A-Z]+\d+)["']`)

// mergedRanges searches the sheet's text, since the library would load every cell to list them.
func mergedRanges(book *excelize.File, sheet string) (ranges []mergedRange) {
	text := sheetXML(book, sheet)
	text = text[bytes.LastIndex(text, []byte("sheetData"))+1:]
	for _, match := range mergeElement().FindAllSubmatch(text, -1) {
		column, first, err := excelize.CellNameToCoordinates(string(match[1]))
		_, last, lastErr := excelize.CellNameToCoordinates(string(match[2]))
		if err == nil && lastErr == nil && last > first {
			ranges = append(ranges, mergedRange{column: column - 1, firstLine: first, lastLine: last})
		}
	}
	slices.SortStableFunc(ranges, func(a, b mergedRange) int { return cmp.Compare(a.firstLine, b.firstLine) })
	return ranges
}

func bookPart(book *excelize.File, path string) []byte {
	stored, _ := book.Pkg.Load(path)
	data, _ := stored.([]byte)
	return data
}

func sheetXML(book *excelize.File, name string) []byte {
	var parts struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		}
	}
	_ = xml.Unmarshal(bookPart(book, "xl/_rels/workbook.xml.rels"), &parts) // The library has found the sheet through it.
	for _, sheet := range book.WorkBook.Sheets.Sheet {
		for _, to := range parts.Relationship {
			if sheet.Name != name || sheet.ID != to.ID {
				continue
			}
			if fromRoot, ok := strings.CutPrefix(to.Target, "/"); ok {
				return bookPart(book, fromRoot)
			}
			return bookPart(book, path.Join("xl", to.Target))
		}
	}
	return nil
}

// fillMerged gives every row the value of a cell that is merged over it, as a site's
// position often is over its sectors. Merged titles and headers are left alone.
func (r *Reader) fillMerged(ranges []mergedRange) {
	if len(r.pending) == 0 {
		return
	}
	ranges = slices.DeleteFunc(ranges, func(m mergedRange) bool { return m.firstLine < r.pending[0].line || m.column >= len(r.columns) })
	if len(ranges) == 0 {
		return
	}
	r.notes = append(r.notes, r.place(ranges[0].firstLine)+": the value of a merged cell counts for each of its rows, here and below")
	filled := &filledSheet{source: r.source, waiting: ranges, current: make([]mergedRange, len(r.columns))}
	for i := range r.pending {
		filled.fill(&r.pending[i])
	}
	r.source = filled
}

type filledSheet struct {
	source
	// waiting holds the ranges not yet reached, and current the last one of each column.
	waiting, current []mergedRange
}

func (s *filledSheet) read(into *record) error {
	err := s.source.read(into)
	if err == nil && !into.isBlank() {
		s.fill(into)
	}
	return err
}

func (s *filledSheet) fill(row *record) {
	for ; len(s.waiting) > 0 && s.waiting[0].firstLine <= row.line; s.waiting = s.waiting[1:] {
		if m := s.waiting[0]; m.firstLine == row.line && m.column < len(row.fields) {
			m.value = bytes.Clone(row.fields[m.column])
			s.current[m.column] = m
		}
	}
	for column, m := range s.current {
		if row.line > m.lastLine {
			continue
		}
		for len(row.fields) <= column {
			row.fields = append(row.fields, nil)
		}
		row.fields[column] = m.value
	}
}
