package table

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hetsim/hetsim/internal/lazy"
)

// Number returns a field's finite value. ok is false where the field is empty or
// holds a marker such as NA or "-".
func (r *Reader) Number(column int) (value float64, ok bool, err error) {
	field := r.Field(column)
	if len(field) == 0 {
		return 0, false, nil
	}
	by := r.columns[column].scale
	if plain, isPlain := parsePlain(field); isPlain {
		value = r.settle(plain, column)
	} else if isMissing(field) {
		return 0, false, nil
	} else if value, by, err = r.parseDressed(column); err != nil {
		return 0, false, err
	}
	if by != (scale{}) {
		value = by.apply(value)
	}
	if math.IsInf(value, 0) || math.IsNaN(value) {
		return 0, false, r.Errorf(column, "%s is out of range", Quote(string(field)))
	}
	return value, true, nil
}

// IsNumber reports whether a field is a number without unit or thousands marks.
func (r *Reader) IsNumber(column int) bool { return looksNumeric(r.Field(column)) }

// IsMissing reports whether a field is empty or holds a marker such as NA or "-".
func (r *Reader) IsMissing(column int) bool { return isMissing(r.Field(column)) }

func isMissing(field []byte) bool {
	switch string(field) {
	case "", "NA", "-", "--", "–", "—", "−", `\N`:
		return true
	}
	for _, marker := range []string{"na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none"} {
		if bytes.EqualFold(field, []byte(marker)) {
			return true
		}
	}
	return false
}

func looksNumeric(field []byte) bool {
	_, ok := parsePlain(field)
	return ok
}

// A plainNumber is a sign, digits, at most one mark, and an exponent.
type plainNumber struct {
	// value takes the mark, '.' or ',' or 0 for none, as a decimal one.
	value float64
	mark  byte
	// twoWays is set where the mark could also stand between thousands.
	twoWays bool
}

func parsePlain(field []byte) (n plainNumber, ok bool) {
	text := field
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		text = text[1:]
	}
	if n, length := scanDecimal(text, 0); length == len(text) && length > 0 {
		if field[0] == '-' {
			n.value = -n.value
		}
		return n, true
	}
	// What is left of numbers has an exponent or very many digits.
	at := 0
	for ; at < len(text); at++ {
		if b := text[at]; (b == '.' || b == ',') && n.mark == 0 {
			n.mark = b
		} else if !isDigit(b) {
			break
		}
	}
	if at == 0 || (at < len(text) && text[at]|0x20 != 'e') {
		return n, false
	}
	if n.mark == ',' {
		field = bytes.Replace(field, []byte{','}, []byte{'.'}, 1)
	}
	var err error
	n.value, err = strconv.ParseFloat(string(field), 64)
	return n, err == nil || math.IsInf(n.value, 0)
}

var (
	dressedNumber = lazy.Regexp(`^([-+]?[0-9.,' ]*[0-9](?:[eE][-+]?[0-9]+)?) ?(\D*)$`)
	groupedNumber = lazy.Regexp(`^([-+]?[1-9][0-9]{0,2})((?:,[0-9]{3})+|(?:\.[0-9]{3})+|(?:[ '][0-9]{3})+)(?:([.,])([0-9]+))?$`)
	typographic   = strings.NewReplacer("−", "-", "–", "-", "’", "'")
)

// parseDressed reads a number with thousands marks, a unit, or typographic signs.
func (r *Reader) parseDressed(column int) (float64, scale, error) {
	c := &r.columns[column]
	by, text := c.scale, r.Text(column)
	if c.dimension == Money && text[0] != '=' { // A formula gets the message below.
		value, err := r.parsePrice(column)
		return value, by, err
	}
	notNumber := func() (float64, scale, error) {
		if text[0] == '=' {
			return 0, by, r.Errorf(column, "%s is not a number, but a formula: save the sheet with its values", Quote(text))
		}
		return 0, by, r.Errorf(column, "%s is not a number: write one like 12.5, or leave the field empty", Quote(text))
	}
	match := dressedNumber().FindStringSubmatch(typographic.Replace(norm.NFKC.String(text[:min(len(text), 100)])))
	if match == nil || len(text) > 100 {
		return notNumber()
	}
	if unit := match[2]; unit != "" {
		if c.dimension == nil || !c.dimension.Has(unit) {
			return notNumber()
		}
		by = c.dimension.units[unitKey(unit)]
	}
	value, ok := r.parseFigure(match[1], column)
	if !ok {
		return notNumber()
	}
	return value, by, nil
}

// parseFigure reads digits with any marks between them.
func (r *Reader) parseFigure(figure string, column int) (float64, bool) {
	if plain, ok := parsePlain([]byte(figure)); ok {
		return r.settle(plain, column), true
	}
	parts := groupedNumber().FindStringSubmatch(figure)
	if parts == nil || parts[2][:1] == parts[3] {
		return 0, false
	}
	r.marks.noteGrouping(parts[2][0], parts[3])
	digits := strings.NewReplacer(",", "", ".", "", " ", "", "'", "").Replace(parts[2])
	value, _ := strconv.ParseFloat(parts[1]+digits+"."+parts[4], 64) // The pattern allows only digits.
	return value, true
}

// IsUnavailable is true of the largest numbers that a phone's fields hold, which it
// writes where it has no value: Android's UNAVAILABLE and UNAVAILABLE_LONG, and all
// ones in the 28 bits of an LTE identity or the 36 of an NR one. A spreadsheet rounds the longest.
func IsUnavailable(value float64) bool {
	size := math.Abs(value)
	return slices.Contains([]float64{1<<28 - 1, 1<<31 - 1, 1 << 31, 1<<32 - 1, 1<<36 - 1}, size) || math.Abs(size/math.MaxInt64-1) < 1e-3
}
