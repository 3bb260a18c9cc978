package table

import (
	"bytes"
	"io"
	"slices"
	"strings"
)

func (r record) clone() record {
	text := bytes.Join(r.fields, nil)
	fields := make([][]byte, len(r.fields))
	for i, field := range r.fields {
		fields[i], text = text[:len(field)], text[len(field):]
	}
	r.fields = fields
	return r
}

func (r *record) isBlank() bool {
	for _, field := range r.fields {
		if len(field) > 0 {
			return false
		}
	}
	return true
}

func (r *record) filled() int {
	count := 0
	for _, field := range r.fields {
		count += min(len(field), 1)
	}
	return count
}

// isRemark reports whether a row that is not blank is a comment or a Markdown
// fence. A full row that starts with "#1" is data.
func (r *record) isRemark(width int) bool {
	first := r.fields[0]
	if r.quoted || len(first) == 0 || (first[0] != '#' && first[0] != '`') {
		return false
	}
	return bytes.HasPrefix(first, []byte("```")) || (first[0] == '#' && (r.filled() == 1 || !errorValue().Match(first)) && (len(r.fields) < width || bytes.HasPrefix(first, []byte("# "))))
}

func isTotalsLabel[T string | []byte](text T) bool {
	if len(text) < 3 || len(text) > 12 || !strings.ContainsRune("tsg", rune(text[0]|0x20)) || isDigit(text[len(text)-1]) {
		return false
	}
	label := strings.ToLower(strings.TrimSuffix(string(text), ":"))
	return slices.Contains([]string{"total", "totals", "grand total", "sum", "summe", "gesamt"}, label)
}

// FromRows returns a reader of rows that another format gave. Their numbers have
// decimal points, and messages call them by rowWord and their place from 1.
func FromRows(name, rowWord string, header []string, rows [][]string) *Reader {
	r := &Reader{Tally: Tally{Noun: rowWord, PlaceWord: rowWord}, name: name, rowWord: rowWord, source: &listedRows{rows: rows}, marks: marks{typed: true}}
	for _, title := range header {
		r.columns = append(r.columns, newColumn(title))
	}
	return r
}

type listedRows struct {
	rows [][]string
	next int
}

func (l *listedRows) read(into *record) error {
	if l.next == len(l.rows) {
		return io.EOF
	}
	l.next++
	into.set(l.rows[l.next-1], l.next)
	into.quoted = true
	return nil
}

func (r *record) set(texts []string, line int) {
	*r = record{fields: r.fields[:0], line: line}
	for _, text := range texts {
		r.fields = append(r.fields, trim([]byte(text)))
	}
}
