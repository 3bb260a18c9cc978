// Package table reads the tables that users bring, as they really save them,
// and writes the CSV that they get back. docs/files.md lists what is accepted.
package table

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/safefile"
)

// Options says what a table is expected to hold.
type Options struct {
	// Known lists likely column names. They tell the header from titles above
	// it, and a workbook's right sheet from the others.
	Known []string
	// Headerless lets a table start with numbers; its columns are then named 1, 2, ….
	Headerless bool
	// Sheet names a workbook's sheet.
	Sheet string
	// Decimal is '.' or ',' to settle what 1.234 and 1,234 mean, or 0 to go by the file.
	Decimal byte
	// StrayQuotes takes a quote that is never closed as a letter, as in a logged SSID.
	StrayQuotes bool
}

// A Reader streams a table's rows. All its errors are input errors that name
// the file and the line. Columns count from 0, and column -1 is always empty.
type Reader struct {
	Tally
	name    string
	rowWord string // what a row is called in messages, or "" for a line
	closer  io.Closer
	// fileBytes is 0 where the size is unknown.
	fileBytes int64

	source  source
	pending []record // read ahead
	row     record
	numbers []float64 // of TakePlain's row

	columns    []column
	headerLine int
	headerless bool
	marks      marks

	// titles is the header's row, and nil without one.
	titles [][]byte
	// strangeSection is the reason for which the rows of another table are being skipped.
	strangeSection     string
	opensSection       func(firstField string) string
	section, lastWidth int

	isLog       bool
	damaged     int
	firstDamage error

	short, hidden, notFound oddity
	notes                   []string
	done                    bool
	// badCell is err where that is about a spreadsheet's formula. It is the cause of any later error.
	err, badCell error
}

// A record is one row, split into trimmed UTF-8 fields.
type record struct {
	fields [][]byte
	line   int
	// quoted is set where the first field stood in quotes, and unended where no line end followed.
	quoted, unended bool
	// hidden is true of a sheet's hidden row, and unsaved holds the columns whose formulas have no value.
	hidden  bool
	unsaved []int
}

// A source yields records, each valid until the next, and then io.EOF.
type source interface{ read(*record) error }

// Open opens a table in a file, which is named as for [OpenFile].
func Open(path string, options Options) (*Reader, error) {
	file, name, err := OpenFile(path, &options)
	if err != nil {
		return nil, err
	}
	r, err := NewReader(name, file, options)
	if err != nil {
		_ = file.Close()
		return nil, err
	}
	r.closer = file
	if onDisk, ok := file.(*os.File); ok {
		if info, err := onDisk.Stat(); err == nil {
			r.fileBytes = info.Size()
		}
	}
	return r, nil
}

// OpenFile opens a file, and returns its name for messages. "-" is standard input,
// and "book.xlsx#name" sets the sheet in options.
func OpenFile(path string, options *Options) (io.ReadCloser, string, error) {
	if path == "-" {
		return io.NopCloser(os.Stdin), "standard input", nil
	}
	file, err := os.Open(path)
	if i := strings.LastIndexByte(path, '#'); err != nil && i > 0 {
		if file, err = os.Open(path[:i]); err == nil {
			path, options.Sheet = path[:i], path[i+1:]
		}
	}
	if err != nil {
		return nil, "", FileError(path, err)
	}
	return file, path, nil
}

// NewReader reads a table up to its header. The name is for messages.
func NewReader(name string, in io.Reader, options Options) (*Reader, error) {
	r := &Reader{Tally: Tally{Noun: "row", PlaceWord: "line"}, name: name, marks: marks{stated: options.Decimal}}
	if err := r.start(in, options); err != nil {
		return nil, r.located(err)
	}
	return r, nil
}

// FileError words a failure to read a file as an input error.
func FileError(name string, err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fault.Inputf("%s: there is no such file", name)
	}
	return fault.Inputf("%s: %w", name, safefile.Cause(err))
}

// Close closes the file that Open opened.
func (r *Reader) Close() {
	if r.closer != nil {
		_ = r.closer.Close() // It was only read.
	}
}

// Expect guesses how many things the rest of the file holds, given their count so far,
// or returns 0. Making room for them spares a long list from being copied as it grows.
func (r *Reader) Expect(count int) int {
	const leastRows, margin = 1000, 1.05
	text, ok := r.source.(*scanner)
	if !ok || r.rows < leastRows {
		return 0
	}
	read := text.dropped + int64(text.start)
	// The file's start may be unlike its rest.
	return int(min(margin*float64(count)*float64(max(r.fileBytes-read, 0))/float64(read), float64(max(8*count, 1<<23))))
}

// Name returns the table's name in messages.
func (r *Reader) Name() string { return r.name }

// Err returns what stopped Next, or nil at the table's end.
func (r *Reader) Err() error { return r.err }

// Notes says what was assumed or skipped so far, beyond the routine.
func (r *Reader) Notes() []string {
	notes := slices.Clone(r.notes)
	if account := r.Account(); account != "" {
		notes = append(notes, r.name+": "+account)
	}
	if text, ok := r.source.(*scanner); ok && text.legacy {
		notes = append(notes, r.name+": the text is not UTF-8, and was read as Windows-1252")
	}
	add := func(o oddity, format string) {
		if o.rows > 0 {
			notes = append(notes, r.place(o.firstLine)+": "+fmt.Sprintf(format, o.rows))
		}
	}
	add(r.short, "fewer fields than the header (rows like it: %d); the last columns were taken as empty")
	add(r.hidden, "the row is hidden or filtered out (rows like it: %d), and was read like the others; delete it to leave it out")
	add(r.notFound, "a formula found nothing, and its #N/A was taken as no value (rows like it: %d)")
	return notes
}

// Line returns the line on which the row starts; before the first row, the header's.
func (r *Reader) Line() int { return r.row.line }

// Field returns a field's text, valid until the next row.
func (r *Reader) Field(column int) []byte {
	if column < 0 || column >= len(r.row.fields) {
		return nil
	}
	field := r.row.fields[column]
	if len(field) == 0 {
		return field
	}
	switch field[0] {
	case '\'':
		if len(field) > 1 && needsGuard(field) {
			return field[1:]
		}
	case '=', '#', 'E':
		r.checkCell(column)
	}
	return field
}

// Text returns a field's text.
func (r *Reader) Text(column int) string { return string(r.Field(column)) }

// Errorf returns an input error about a field of this row, or with column -1
// about the row.
func (r *Reader) Errorf(column int, format string, args ...any) error {
	return r.ErrorAt(r.row.line, column, format, args...)
}

// ErrorAt is Errorf for an earlier line; line 0 means the whole file.
func (r *Reader) ErrorAt(line, column int, format string, args ...any) error {
	if r.badCell != nil {
		return r.badCell
	}
	place := r.place(line)
	if column >= 0 && column < len(r.columns) {
		place += ": column " + r.Label(column)
	}
	return fault.Inputf("%s: %w", place, fmt.Errorf(format, args...))
}

func (r *Reader) place(line int) string {
	switch {
	case line == 0:
		return r.name
	case r.rowWord != "":
		return r.name + ", " + r.Place(line)
	}
	return fmt.Sprintf("%s:%d", r.name, line)
}

// Place returns "line 7", or for other formats "row 7" or "feature 7".
func (r *Reader) Place(line int) string { return fmt.Sprintf("%s %d", r.PlaceWord, line) }

// A lineError is a source's fault at a known line.
type lineError struct {
	line  int
	cause string
}

func (e lineError) Error() string { return e.cause }

func (r *Reader) located(err error) error {
	at, _ := errors.AsType[lineError](err)
	return FileError(r.place(at.line), err)
}

// Quote returns a user's text for a message: in quotes, and shortened in its middle where it is long.
func Quote(text string) string {
	const longest, end = 60, 20
	if runes := []rune(text[:min(len(text), 4*longest+4)]); len(runes) > longest {
		last := []rune(text[max(len(text)-4*end, 0):])
		text = string(runes[:longest-end]) + "…" + string(last[len(last)-end:])
	}
	return fmt.Sprintf("%q", text)
}
