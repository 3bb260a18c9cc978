package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
)

// A Tally accounts for a file's rows: each one is read, or skipped for one reason.
// A [Reader] counts every row below the header that is not blank.
type Tally struct {
	// Noun is what is counted, such as "row"; PlaceWord is what numbers it, such as "line".
	Noun, PlaceWord string

	rows, skipped int
	reasons       []reason
	// place is that of the last row, and isSkipped says whether it has a reason yet.
	place     int
	isSkipped bool
}

type reason struct {
	why, detail       string
	count, firstPlace int
}

// Count adds a row, which is read unless Skip follows.
func (t *Tally) Count(place int) { t.rows, t.place, t.isSkipped = t.rows+1, place, false }

// Skip leaves the last row out. Its first reason is the one that counts.
func (t *Tally) Skip(why string) { t.skip(why, "") }

// skip keeps the detail of a reason's first row.
func (t *Tally) skip(why, detail string) {
	if t.isSkipped {
		return
	}
	i := slices.IndexFunc(t.reasons, func(r reason) bool { return r.why == why })
	if i < 0 {
		i, t.reasons = len(t.reasons), append(t.reasons, reason{why: why, detail: detail, firstPlace: t.place})
	}
	t.reasons[i].count++
	t.skipped, t.isSkipped = t.skipped+1, true
}

// Rows returns how many rows there were so far.
func (t *Tally) Rows() int { return t.rows }

// RowsRead returns how many of them were not skipped.
func (t *Tally) RowsRead() int { return t.rows - t.skipped }

// Account says how many rows were read and why the others were not, or is "" where all were.
func (t *Tally) Account() string {
	if t.skipped == 0 {
		return ""
	}
	parts := []string{fmt.Sprintf("read %s of %s", words.Count(t.RowsRead()), words.Counted(t.rows, t.Noun))}
	for _, r := range t.reasons {
		where := fmt.Sprintf("first at %s %d", t.PlaceWord, r.firstPlace)
		if r.detail != "" {
			where += ": " + r.detail
		}
		parts = append(parts, fmt.Sprintf("skipped %s, as %s (%s)", words.Counted(r.count, t.Noun), r.why, where))
	}
	return strings.Join(parts, "; ")
}
