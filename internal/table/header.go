package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/words"
)

// The header is looked for in this many rows, or fewer where they are wide.
const (
	sampleRows   = 64
	sampleFields = 20_000
)

// A layout is a guess at where a table starts.
type layout struct {
	rows []record // the first ones that are not blank
	// header is the header's place in rows, and known counts its known names.
	header, known int
	// evenness is the share of the rows below that are as wide as the header.
	evenness float64
	// err is what ended the sample early.
	err error
}

func sample(from source, known map[string]bool) layout {
	var l layout
	var row record
	for fields := 0; len(l.rows) < sampleRows && (fields < sampleFields || len(l.rows) < 8); {
		if err := from.read(&row); err != nil {
			if !errors.Is(err, io.EOF) {
				l.err = err
			}
			break
		}
		if !row.isBlank() {
			l.rows, fields = append(l.rows, row.clone()), fields+len(row.fields)
		}
	}
	l.findHeader(known)
	return l
}

// findHeader takes the first row with the most known names, among those that are
// filled enough not to be a title.
func (l *layout) findHeader(known map[string]bool) {
	if len(l.rows) == 0 {
		return
	}
	var filled []int
	for _, row := range l.rows[len(l.rows)/2:] {
		filled = append(filled, row.filled())
	}
	usual := slices.Min(filled)
	l.known = -1
	for i, row := range l.rows {
		count := countKnown(row, known)
		isTitle := 2*(row.filled()+1-min(len(row.fields[0]), 1)) <= usual || row.isRemark(usual)
		if count > l.known && (!isTitle || count > 1) {
			l.header, l.known = i, count
		}
	}
	width, even := len(l.rows[l.header].fields), 0
	for _, row := range l.rows[l.header:] {
		if len(row.fields) == width {
			even++
		}
	}
	if lacksIndexName(l.rows[l.header], l.rows[l.header+1:], true) {
		even = len(l.rows) - l.header
	}
	if width > 1 {
		l.evenness = float64(even) / float64(len(l.rows)-l.header)
	}
}

func countKnown(row record, known map[string]bool) int {
	seen := map[string]bool{}
	for _, field := range row.fields {
		if len(field) == 0 || len(field) > 200 || looksNumeric(field) {
			continue
		}
		if c := newColumn(string(field)); known[c.key] || known[c.bareKey] {
			seen[c.key] = true
		}
	}
	return len(seen)
}

func knownKeys(options Options) map[string]bool {
	known := map[string]bool{}
	for _, name := range options.Known {
		known[Key(name)] = true
	}
	delete(known, "")
	return known
}

var separatorLine = lazy.Regexp(`^(?i)"?sep=([\t -~])"?[,;\t]*(\r\n|\n|\r)`)

func (r *Reader) startText(in io.Reader, options Options) error {
	text := &scanner{in: in, strayQuotes: options.StrayQuotes}
	for !text.atEnd && len(text.buffer) <= 8<<20 && bytes.Count(text.buffer, []byte{'\n'})+bytes.Count(text.buffer, []byte{'\r'}) < 16 {
		if err := text.fill(); err != nil {
			return err
		}
	}
	known := knownKeys(options)
	if match := separatorLine().FindSubmatch(text.buffer); match != nil && match[1][0] != '"' {
		text.start, text.lines = len(match[0]), 1
		text.setSeparator(match[1][0])
	} else {
		text.setSeparator(guessSeparator(text.buffer, known, options.StrayQuotes))
	}
	r.source, r.marks.semicolons = text, text.separator == ';'
	return r.adopt(sample(text, known), options, text.separator == ',')
}

// guessSeparator takes the one that shows the most known names, then the one
// that splits rows most evenly. The comma comes late: it may be a decimal mark.
func guessSeparator(head []byte, known map[string]bool, strayQuotes bool) byte {
	best, bestLayout := byte(','), layout{}
	for _, separator := range []byte("\t;,| ") {
		trial := &scanner{buffer: head, atEnd: true, strayQuotes: strayQuotes}
		trial.setSeparator(separator)
		l := sample(trial, known)
		// Blanks also stand between the words of names and titles.
		if l.evenness == 0 || (separator == ' ' && (l.evenness < 0.9 || bestLayout.evenness > 0.5 || bestLayout.known > 0)) {
			continue
		}
		if l.known > bestLayout.known || (l.known == bestLayout.known && l.evenness > bestLayout.evenness+0.2) || bestLayout.evenness == 0 {
			best, bestLayout = separator, l
		}
	}
	return best
}

// adopt takes its columns and first rows from a layout.
func (r *Reader) adopt(l layout, options Options, commas bool) error {
	if l.err != nil {
		return l.err
	}
	if len(l.rows) == 0 {
		return errors.New("the file is empty")
	}
	header, rows := l.rows[l.header], l.rows[l.header+1:]
	r.headerless = options.Headerless && l.known <= 0 && isMostlyNumbers(header)
	if !r.headerless && lacksIndexName(header, rows, commas) {
		header.fields = slices.Insert(header.fields, 0, nil)
	}
	r.row = header
	if l.header > 0 {
		r.notes = append(r.notes, fmt.Sprintf("%s: the table starts here, below %s of titles or remarks", r.place(header.line), words.Counted(l.header, r.PlaceWord)))
	}
	for i := range header.fields {
		title := r.Text(i)
		switch {
		case r.headerless:
			title = strconv.Itoa(i + 1)
		case i == 0 && !header.quoted:
			title = strings.TrimPrefix(title, "# ") // as numpy writes it
		}
		r.columns = append(r.columns, newColumn(title))
	}
	switch {
	case r.headerless:
		rows = l.rows[l.header:]
	case len(rows) > 0 && isUnitsRow(rows[0], rows[1:]):
		r.adoptUnits(rows[0])
		rows = rows[1:]
	}
	if r.pending, r.headerLine = rows, header.line; !r.headerless {
		r.titles = header.fields
	}
	return nil
}

func isMostlyNumbers(row record) bool {
	numbers := 0
	for _, field := range row.fields {
		if looksNumeric(field) || (len(field) > 0 && isMissing(field)) {
			numbers++
		}
	}
	return 2*numbers >= row.filled()
}

// lacksIndexName recognises R's write.table, whose header skips the row names.
// With commas, an unquoted decimal comma makes rows as much too long.
func lacksIndexName(header record, rows []record, commas bool) bool {
	lastFilled := false
	for i, row := range rows {
		if len(row.fields) != len(header.fields)+1 || (commas && !row.quoted && string(row.fields[0]) != strconv.Itoa(i+1)) {
			return false
		}
		lastFilled = lastFilled || len(row.fields[len(header.fields)]) > 0
	}
	return lastFilled
}
