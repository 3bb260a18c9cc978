package main

import (
	"math"
	"strconv"

	"github.com/hetsim/hetsim/internal/report/answer"
	"github.com/hetsim/hetsim/internal/words"
)

// significant shows at least so many digits, with an exponent only at the extremes.
func significant(number float64, digits int) string {
	// Rounding 9.9999 adds a digit before the point.
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'e', digits-1, 64), 64)
	if size := math.Abs(rounded); size >= 1e-6 && size < 1e12 {
		return strconv.FormatFloat(number, 'f', max(digits-1-int(math.Floor(math.Log10(size))), 0), 64)
	}
	return strconv.FormatFloat(number, 'g', digits, 64)
}

func objectiveText(objective answer.Number) string { return words.Plain(float64(objective), 8) }
