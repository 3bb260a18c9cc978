package table

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/suggest"
)

type column struct {
	title string
	// bare is the title without its unit; key and bareKey are their Keys.
	bare, key, bareKey string
	unit               string

	dimension *Dimension
	scale     scale
	// wholeNumbers is set once a number without a decimal mark was read.
	wholeNumbers bool
	prices       priceList
}

// indexTitle matches what pandas and R call a column that had no name.
var indexTitle = lazy.Regexp(`^(Unnamed: \d+|\.\.\.\d+)$`)

func newColumn(title string) column {
	if indexTitle().MatchString(title) {
		title = ""
	}
	c := column{title: title}
	c.bare, c.unit = splitUnit(title)
	if Mbps.Has(title) {
		c.unit = title
	}
	c.key, c.bareKey = Key(title), Key(c.bare)
	return c
}

// Key reduces a column's name or a keyword to its letters and digits, in lower
// case and without accents: "Max. Users" and "max_users" have one key.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, norm.NFKD.String(name))
}

// Fold returns the form in which two spellings of a user's own name are equal:
// letter case, the way accents are stored and the kind of blank do not count.
func Fold(name string) string {
	for i := range len(name) {
		if name[i] >= utf8.RuneSelf || name[i] <= ' ' {
			return strings.Join(strings.Fields(cases.Fold().String(norm.NFKC.String(name))), " ")
		}
	}
	return strings.ToLower(name)
}

// WholeName undoes what a spreadsheet or pandas does to the name 12: it returns 12 for 12.0.
func WholeName(name string) string {
	if whole, ok := strings.CutSuffix(name, ".0"); ok && whole != "" && strings.Trim(whole, "-0123456789") == "" {
		return whole
	}
	return name
}

// Header returns the columns' titles. An index column's is empty.
func (r *Reader) Header() []string {
	titles := make([]string, len(r.columns))
	for i, c := range r.columns {
		titles[i] = c.title
	}
	return titles
}

// Headerless reports whether the table had no header.
func (r *Reader) Headerless() bool { return r.headerless }

// Unit returns a column's title without its unit, and the unit, as in
// "ap1 (Mbit/s)", "rate_kbps" or a row of units below the header.
func (r *Reader) Unit(column int) (bare, unit string) {
	return r.columns[column].bare, r.columns[column].unit
}

// Label returns how messages name a column.
func (r *Reader) Label(column int) string {
	if title := r.columns[column].title; title != "" && !r.headerless {
		return Quote(title)
	}
	return strconv.Itoa(column + 1)
}

// Find returns the column that has the first of these names, whatever its
// letter case, punctuation and unit, or -1. Where two columns have that name,
// Next fails.
func (r *Reader) Find(names ...string) int {
	for _, name := range names {
		key := Key(name)
		for _, matches := range []func(*column) bool{
			func(c *column) bool { return c.key == key },
			func(c *column) bool { return c.bareKey == key },
		} {
			if found := r.findOne(matches); found >= 0 {
				return found
			}
		}
	}
	return -1
}

func (r *Reader) findOne(matches func(*column) bool) int {
	found := -1
	for i := range r.columns {
		switch {
		case r.columns[i].title == "" || !matches(&r.columns[i]):
		case found < 0:
			found = i
		case r.err == nil:
			r.err = r.HeaderErrorf("columns %d and %d are both %s: remove or rename one", found+1, i+1, r.Label(i))
		}
	}
	return found
}

// Require is Find for a column that must be there. The first name is the usual one.
func (r *Reader) Require(names ...string) (int, error) {
	if found := r.Find(names...); found >= 0 {
		return found, nil
	}
	hint := suggest.Hint(names[0], r.Header())
	if like := r.Lookalikes(names...); hint == "" && like != nil {
		hint = " (did you mean " + r.Label(like[0]) + "?)"
	}
	return -1, r.HeaderErrorf("there is no column %q%s; the header has %s", names[0], hint, r.ListHeader())
}

var titleWord = lazy.Regexp(`\p{Lu}?\p{Ll}+|\p{Lu}+|\pL+`)

// Lookalikes returns the columns whose titles have one of these names among other
// words, as "Mast height above ground" has "height", or are one slip away from it.
func (r *Reader) Lookalikes(names ...string) (columns []int) {
	keys := knownKeys(Options{Known: names})
	for i, c := range r.columns {
		isLike := slices.ContainsFunc(titleWord().FindAllString(c.bare, 16), func(word string) bool { return keys[Key(word)] })
		for key := range keys {
			isLike = isLike || (len(key) >= 6 && (strings.Contains(c.bareKey, key) || (len(c.bareKey) <= len(key)+1 && levenshtein.ComputeDistance(c.bareKey, key) <= 1)))
		}
		if isLike {
			columns = append(columns, i)
		}
	}
	return columns
}

// HeaderErrorf returns an input error about the header.
func (r *Reader) HeaderErrorf(format string, args ...any) error {
	return r.ErrorAt(r.headerLine, -1, format, args...)
}

// ListHeader lists the first columns for a message.
func (r *Reader) ListHeader() string {
	const most = 12
	if r.headerless {
		return strconv.Itoa(len(r.columns)) + " columns without names"
	}
	var titles []string
	for _, c := range r.columns[:min(len(r.columns), most)] {
		titles = append(titles, Quote(c.title))
	}
	if len(r.columns) > most {
		titles = append(titles, "and "+strconv.Itoa(len(r.columns)-most)+" more")
	}
	return strings.Join(titles, ", ")
}
