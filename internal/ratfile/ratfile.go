// Package ratfile reads and writes a [rat.Problem] and its assignments as tables.
// What it writes reads back as the same problem, bit for bit and in the same order.
package ratfile

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/rat"
)

// Files names a problem's tables, as [table.Open] takes them. Signals is optional.
// It and Rates may be arrays of numpy.
type Files struct {
	Rates, Cells, Signals string
	// Decimal is as in [table.Options].
	Decimal byte
	// Drop picks one of an array of drops × users × cells, which is refused without it.
	Drop *int
}

// Read returns a valid problem, with the default objective and pooling and no
// RAT limits, and notes on what was assumed or skipped.
func Read(files Files) (*rat.Problem, []string, error) {
	in := &input{decimal: files.Decimal, problem: &rat.Problem{}}
	if err := in.readCells(files.Cells); err != nil {
		return nil, nil, err
	}
	var err error
	if IsArray(files.Rates) {
		err = in.readRateArray(files.Rates, files.Drop)
	} else {
		err = in.readRates(files.Rates)
	}
	switch {
	case err != nil || files.Signals == "":
	case IsArray(files.Signals):
		err = in.readSignalArray(files.Signals)
	default:
		err = in.readSignals(files.Signals)
	}
	if err != nil {
		return nil, nil, err
	}
	return in.problem, in.notes, nil
}

// An input is a problem being read.
type input struct {
	decimal   byte
	problem   *rat.Problem
	cells     cellIndex
	cellsFile string
	users     userIndex
	notes     []string
	// arrayDrops is the number of drops in the array of rates, or 0 for a table, and drop the one that is read.
	arrayDrops, drop int
}

func (in *input) notef(format string, args ...any) {
	in.notes = append(in.notes, fmt.Sprintf(format, args...))
}

// finish closes the reading of a table whose rows are used up.
func (in *input) finish(r *table.Reader, rows int, what string) error {
	in.notes = append(in.notes, r.Notes()...)
	if r.Err() == nil && rows == 0 {
		return r.ErrorAt(0, -1, "there are no %s below the header", what)
	}
	return r.Err()
}

func inRange(value float64) bool {
	return value >= limits.SmallestValue && value <= limits.LargestValue
}

func checkPositive(r *table.Reader, column int, value float64, what string) error {
	switch {
	case value <= 0:
		return r.Errorf(column, "%s is not allowed: %s must be above 0", table.Quote(r.Text(column)), what)
	case !inRange(value):
		return r.Errorf(column, "%s is out of range: %s must lie between %g and %g", table.Quote(r.Text(column)), what, limits.SmallestValue, limits.LargestValue)
	}
	return nil
}

// ParseRATLimits reads limits written as "wifi=4,ofdma=6", either of which may be
// left out, into limits. Where they count users, they must be whole.
func ParseRATLimits(text string, whole bool, into *[rat.NumRATs]rat.Limit) error {
	var given [rat.NumRATs]bool
	for part := range strings.SplitSeq(text, ",") {
		name, number, ok := strings.Cut(part, "=")
		if !ok {
			return fault.Inputf("%q names no RAT: write it like wifi=10,ofdma=20, with a point for decimals", part)
		}
		kind, err := rat.ParseRAT(name)
		if err != nil {
			return fault.Input(err)
		}
		size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		switch {
		case given[kind]:
			return fault.Inputf("%v is given twice", kind)
		case err != nil || size < 0 || math.IsNaN(size):
			return fault.Inputf("%q is not a limit for %v: it must be a number, 0 or more", number, kind)
		case whole && size != math.Floor(size):
			return fault.Inputf("%q is not a limit for %v: it must be a whole number", number, kind)
		}
		into[kind], given[kind] = rat.AtMost(size), true
	}
	return nil
}
