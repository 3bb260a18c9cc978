package page

import (
	"fmt"
	"html/template"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/numeric"
)

// firstRows is how many rows a sortable table shows until more are asked for.
const firstRows = 15

// A Table has a text for each column of each row. The first column names the row.
type Table struct {
	// Label names the table for a screen reader, and Note stands under it.
	Label, Note string
	Columns     []Column
	Rows        []Row
	// Sortable lets the reader sort and search the rows, and shows them a few at a time.
	Sortable bool
	// PrintsAll puts every row that matches on paper, where otherwise only those that the reader has asked for are.
	PrintsAll bool
	// Order, where set, lists the rows of a sortable table as they are first shown.
	Order []int
	// Tones gives a badge with one of these texts its own tone, unless the table is sortable.
	Tones map[string]Tone
	// BarOrigin is the value at which a line crosses the bars.
	BarOrigin float64
}

// A Column is a table's column. Help says what it means, under the table.
type Column struct {
	Name string `json:"name"`
	Unit string `json:"unit"`
	Help string `json:"-"`
	Kind Kind   `json:"kind"`
}

// A Kind says how a column is shown and sorted.
type Kind string

// The kinds.
const (
	// Words do not wrap, and Prose does.
	Words Kind = "words"
	Prose Kind = "prose"
	// Numbers sort by the first number in each text.
	Numbers Kind = "numbers"
	// Bars are numbers that stand beside their row's bar.
	Bars Kind = "bars"
	// Badges take their row's tone.
	Badges Kind = "badges"
)

// A Row is a table's row.
type Row struct {
	Texts []string `json:"texts"`
	Tone  Tone     `json:"tone,omitempty"`
	// Bar holds the two ends of a bar, or NaN. A sortable table has no bars.
	Bar [2]float64 `json:"-"`
}

// A Field is a column, with the way to find its text for a row.
type Field[T any] struct {
	Column
	Text func(T) string
}

// NewField is a shorthand for a table's column.
func NewField[T any](kind Kind, name, unit, help string, text func(T) string) Field[T] {
	return Field[T]{Column: Column{Name: name, Unit: unit, Help: help, Kind: kind}, Text: text}
}

// NewTable returns a row for each item, without the columns that are empty in all.
func NewTable[T any](label string, items []T, fields ...Field[T]) *Table {
	t := &Table{Label: label, Rows: make([]Row, len(items))}
	texts := make([]string, len(items))
	for place, field := range fields {
		for i, item := range items {
			texts[i] = field.Text(item)
		}
		if place > 0 && !slices.ContainsFunc(texts, func(text string) bool { return text != "" }) {
			continue
		}
		t.Columns = append(t.Columns, field.Column)
		for i, text := range texts {
			t.Rows[i].Texts = append(t.Rows[i].Texts, text)
		}
	}
	return t
}

// Shown returns the rows that are written as HTML, for the template.
func (t *Table) Shown() []Row {
	rows := t.Rows
	if t.Order != nil {
		rows = make([]Row, len(t.Order))
		for i, row := range t.Order {
			rows[i] = t.Rows[row]
		}
	}
	if t.IsLong() {
		return rows[:firstRows]
	}
	return rows
}

// IsLong reports whether some rows are hidden at first.
func (t *Table) IsLong() bool { return t.Sortable && len(t.Rows) > firstRows+firstRows/2 }

// IsLongName reports whether a row's name may wrap, for the template.
func (*Table) IsLongName(name string) bool { return utf8.RuneCountInString(name) > 24 }

var keyPart = lazy.Regexp(`[^._]*[._]+|[^._]+`)

// NameParts parts a name such as tier.pico.power_dbm where a line may end, for the template.
func (c Column) NameParts() []string { return keyPart().FindAllString(c.Name, -1) }

// IsCrowded reports whether the table is wider than paper unless its words are broken. A
// browser would then shrink the whole page, and its type.
func (t *Table) IsCrowded() bool {
	// These count digits of printed type. A row's name can wrap anywhere.
	const paperWidth, columnGap, nameWidth, barWidth = 112, 1, 10, 8
	width := nameWidth
	for i := 1; i < len(t.Columns); i++ {
		longest := longestWord(strings.Join(append(t.Columns[i].NameParts(), t.Columns[i].Unit), " "))
		for _, row := range t.Rows {
			longest = max(longest, longestWord(row.Texts[i]))
		}
		if width += longest + columnGap; t.Columns[i].Kind == Bars {
			width += barWidth
		}
	}
	return width > paperWidth
}

func longestWord(text string) (letters int) {
	for word := range strings.SplitSeq(text, " ") {
		letters = max(letters, utf8.RuneCountInString(word))
	}
	return letters
}

// HasHelp reports whether any column is explained.
func (t *Table) HasHelp() bool {
	return slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Help != "" })
}

// BarStyle places a row's bar and the origin on the scale of all bars, for the template.
func (t *Table) BarStyle(row Row) template.CSS {
	if !numeric.Finite(t.BarOrigin) {
		return "--from:0%;--to:0%;--origin:0%"
	}
	low, high := t.BarOrigin, t.BarOrigin
	for _, other := range t.Rows {
		if numeric.Finite(other.Bar[0] + other.Bar[1]) {
			low, high = min(low, other.Bar[0], other.Bar[1]), max(high, other.Bar[0], other.Bar[1])
		}
	}
	if !numeric.Finite(row.Bar[0]+row.Bar[1]) || low == high {
		row.Bar, high = [2]float64{t.BarOrigin, t.BarOrigin}, math.Max(high, math.Nextafter(low, math.Inf(1)))
	}
	percent := func(value float64) float64 { return 100 * ((value - low) / (high - low)) }
	from, to := percent(min(row.Bar[0], row.Bar[1])), percent(max(row.Bar[0], row.Bar[1]))
	return template.CSS(fmt.Sprintf("--from:%.1f%%;--to:%.1f%%;--origin:%.1f%%", from, to, percent(t.BarOrigin)))
}
