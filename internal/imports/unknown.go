package imports

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// fillers mean "unknown" only where they cannot be a value.
var fillers = []float64{-1, -99, -999, -9999, -99999, -32768, 255, 999, 9999, 99999, 32767, 65535}

// figure reads a number as machines write it.
func figure(text string) (value float64, ok bool) {
	// ParseFloat would also take the names 26201_100_7 and 12E4.
	for i := range len(text) {
		if b := text[i]; (b < '+' || b > '9') && (b|0x20 != 'e' || !strings.ContainsAny(text[1:], ".,+")) {
			return 0, false
		}
	}
	if text == "" {
		return 0, false
	}
	value, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return value, err == nil
}

var groupedDigits = lazy.Regexp(`^-?[1-9]\d{0,2}([,.'’ \x{a0}\x{202f}]\d{3})+$`)

// ungrouped takes a spreadsheet's thousands marks out of a number that must be whole.
func ungrouped(text string) string {
	isMark := func(r rune) bool { return r != '-' && (r < '0' || r > '9') }
	if !strings.ContainsFunc(text, isMark) || !groupedDigits().MatchString(text) {
		return text
	}
	return strings.Join(strings.FieldsFunc(text, isMark), "")
}

// saysUnavailable is [table.IsUnavailable] for a field of any kind.
func saysUnavailable(text string) bool {
	if len(text) < len("268435455") {
		return false
	}
	value, ok := figure(ungrouped(text))
	return ok && table.IsUnavailable(value)
}

// isUnknown reports whether a quantity's field says that there is no value.
func (q quantity) isUnknown(text string) bool {
	value, ok := figure(text)
	if !ok {
		return saysUnavailable(text) || strings.EqualFold(text, "unknown") || strings.EqualFold(text, "unavailable")
	}
	return table.IsUnavailable(value) || slices.Contains(q.unknown, value) || (!q.isTyped && slices.Contains(fillers, value) && (value < q.low || value > q.high))
}

// code returns a field that holds a code from low to high, or "" where it holds
// another number or a word for "unknown". Any other text is a name.
func (l *list) code(column int, low, high float64) string {
	text := ungrouped(l.text(column))
	value, isNumber := figure(text)
	if (isNumber && (value < low || value > high || value == 65535 || table.IsUnavailable(value))) || strings.EqualFold(text, "unknown") {
		l.tookAsUnknown(column)
		return ""
	}
	return text
}

// label returns a field that holds a name, or "" where a phone's "unavailable" stands for it.
func (l *list) label(column int) string {
	text := l.text(column)
	if saysUnavailable(text) {
		l.tookAsUnknown(column)
		return ""
	}
	return text
}

// cellIdentity returns the number that a network broadcasts for a cell, or "" where it is unknown.
func (l *list) cellIdentity(column int) string { return l.code(column, 1, math.MaxFloat64) }

var (
	macAddress = lazy.Regexp(`^(?i)([0-9a-f]{2}[:-]){5}[0-9a-f]{2}$|^([0-9a-f]{4}\.){2}[0-9a-f]{4}$`)
	// noAddress holds what stands for a BSSID that is unknown, or that Android withholds.
	noAddress = []string{"000000000000", "020000000000", "ffffffffffff", "notassociated"}
)

// An unknownColumn counts the rows in which a column's value meant "unknown".
type unknownColumn struct {
	rows, lastLine int
	example        string
}

func (l *list) tookAsUnknown(column int) {
	l.remarks++
	u := l.unknowns[column]
	if u.rows == 0 {
		u.example = l.Text(column)
	}
	if u.lastLine != l.Line() {
		u.rows, u.lastLine = u.rows+1, l.Line()
	}
	l.unknowns[column] = u
}
