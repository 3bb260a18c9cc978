package table

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"
)

// Next moves to the next row that holds data. After it returns false, check Err.
// A caller that has no use for the row says why with Skip.
func (r *Reader) Next() bool {
	for !r.done && r.err == nil {
		switch err := r.advance(); {
		case err == nil && r.isOrdinary():
			r.Count(r.row.line)
			r.lastWidth = len(r.row.fields)
			return true
		case errors.Is(err, io.EOF):
			r.done, r.err = true, cmp.Or(r.tooDamaged(), r.ambiguity())
		case err != nil:
			r.err = r.located(err)
		case r.row.isBlank():
		default:
			r.Count(r.row.line)
			if r.screen(); !r.isSkipped && r.err == nil {
				return true
			}
		}
	}
	return false
}

func (r *Reader) advance() error {
	if len(r.pending) == 0 {
		return r.source.read(&r.row)
	}
	r.row, r.pending = r.pending[0], r.pending[1:]
	return nil
}

// isOrdinary tells quickly, of nearly every row that holds data, that screen has nothing to say.
func (r *Reader) isOrdinary() bool {
	fields := r.row.fields
	return len(fields) == len(r.columns) && len(r.titles) > 0 && r.opensSection == nil && !r.row.hidden && !r.mayBeSpecial(fields[0])
}

// mayBeSpecial is true of the first field of a blank row, a remark, the header or totals.
func (r *Reader) mayBeSpecial(first []byte) bool {
	return len(first) == 0 || first[0] == '#' || first[0] == '`' || string(first) == string(r.titles[0]) || (!isDigit(first[len(first)-1]) && isTotalsLabel(first))
}

// screen skips a row that is no data in any table.
func (r *Reader) screen() {
	switch {
	case r.repeatsHeader():
		r.Skip("the header is repeated there")
		r.section, r.strangeSection = r.section+1, ""
	case r.strangeSection != "":
		r.Skip(r.strangeSection)
	case r.isRemark():
		if r.row.fields[0][0] != '#' {
			r.Skip("it is a Markdown fence")
		} else {
			r.Skip("it looks like a remark; a name that starts with # must stand in quotes")
		}
	case r.closesWithTotals():
		r.Skip("a last row named " + Quote(string(r.row.fields[0])) + " holds totals")
	case r.opensSection != nil && r.opensSection(string(r.row.fields[0])) != "":
		r.strangeSection = r.opensSection(string(r.row.fields[0]))
		r.Skip(r.strangeSection)
	default:
		r.checkWidth()
		r.hidden.count(r.row.hidden, r.row.line)
	}
}

// repeatsHeader finds the joints of files that were appended to each other.
func (r *Reader) repeatsHeader() bool {
	return len(r.titles) > 1 && slices.EqualFunc(r.row.fields, r.titles, bytes.Equal)
}

// isRemark asks more of a sheet's row, which has no quotes and ends at its last value.
func (r *Reader) isRemark() bool {
	return r.row.isRemark(len(r.columns)) && (r.rowWord == "" || r.row.filled() == 1)
}

// SkipSections passes over the other tables in a file. opens gives the reason for a
// row whose first field opens one, and else "". Such a table ends at a repeated header.
func (r *Reader) SkipSections(opens func(firstField string) string) { r.opensSection = opens }

// Section returns how often the header was repeated so far.
func (r *Reader) Section() int { return r.section }

// closesWithTotals reports whether the row is a sum that closes the table.
func (r *Reader) closesWithTotals() bool {
	if r.row.quoted || !isTotalsLabel(r.row.fields[0]) {
		return false
	}
	totals := r.row.clone()
	err := r.advance()
	for err == nil && r.row.isBlank() {
		err = r.advance()
	}
	if err == nil {
		r.pending = append([]record{r.row.clone()}, r.pending...)
	} else if !errors.Is(err, io.EOF) {
		r.err = r.located(err)
	}
	r.row = totals
	return err != nil
}

func (r *Reader) checkWidth() {
	if r.rowWord != "" { // A remark beside a sheet's table shifts nothing.
		return
	}
	fields, before := r.row.fields, r.lastWidth
	r.lastWidth = len(fields)
	switch {
	case r.isLog && r.row.unended && len(fields) < min(before, len(r.columns)):
		r.Skip("the log is cut short there")
	case len(fields) <= len(r.columns):
		r.short.count(len(fields) < len(r.columns), r.row.line)
	case !(&record{fields: fields[len(r.columns):]}).isBlank():
		r.Reject(r.Errorf(-1, "the row has %d fields but the header has %d: put quotes around a value that holds the separator, such as a decimal comma",
			len(fields), len(r.columns)))
	}
}

// TakeAsLog says that a machine wrote the table. Nobody will mend its rows, so a
// damaged one is skipped.
func (r *Reader) TakeAsLog() { r.isLog = true }

// Reject ends Next with an error about this row or, in a log, skips the row.
func (r *Reader) Reject(err error) {
	switch {
	case err == nil || r.err != nil || (r.isLog && r.isSkipped):
	case r.isLog:
		r.firstDamage, r.damaged = cmp.Or(r.firstDamage, err), r.damaged+1
		r.skip("the log is damaged there", strings.TrimPrefix(err.Error(), r.place(r.row.line)+": "))
	default:
		r.err = err
	}
}

// tooDamaged takes a log with more bad rows than good ones for a misread one.
func (r *Reader) tooDamaged() error {
	if r.damaged > r.RowsRead() {
		return r.firstDamage
	}
	return nil
}

// An oddity counts the rows that share something worth a note.
type oddity struct{ rows, firstLine, lastLine int }

func (o *oddity) count(applies bool, line int) {
	if applies && line != o.lastLine {
		o.rows, o.firstLine, o.lastLine = o.rows+1, cmp.Or(o.firstLine, line), line
	}
}
