package plan

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
)

// whole writes a count with commas.
func whole(count int) string { return words.Count(count) }

func counted(count int, noun string) string { return whole(count) + " " + words.Plural(count, noun) }

// listed never says "and 1 more", which is no shorter than the name.
func listed(names []string, most int) string {
	if len(names) == most+1 {
		most++
	}
	return words.Sentence(names, most)
}

func countedIs(count int, noun string) string {
	if count == 1 {
		return counted(count, noun) + " is"
	}
	return counted(count, noun) + " are"
}

// rounded writes at most so many digits, with an exponent only at the extremes.
func rounded(value float64, digits int) string {
	text := strconv.FormatFloat(value, 'g', digits, 64)
	if short, _ := strconv.ParseFloat(text, 64); math.Abs(short) >= 1e-5 && math.Abs(short) < 1e18 {
		return strconv.FormatFloat(short, 'f', -1, 64)
	}
	return text
}

func figure(value float64) string { return rounded(value, 3) }

func multiple(value float64) string {
	if value < 1 {
		return roughMultiple(value)
	}
	return figure(value)
}

// roughMultiple writes a multiple of the demand, never as 1 or more unless it is.
func roughMultiple(value float64) string {
	if value < 1 {
		value = min(value, 0.99)
	}
	return rounded(value, 2)
}

func money(cost float64) string {
	text := rounded(cost, 12)
	units, fraction, hasFraction := strings.Cut(text, ".")
	count, err := strconv.Atoi(units)
	switch {
	case err != nil || strings.Contains(text, "e"):
		return text
	case hasFraction:
		return whole(count) + "." + fraction
	}
	return whole(count)
}

// share writes a share of users, never as 0% or 100% unless it is.
func share(value float64) string {
	text := rounded(100*value, 3)
	if text == "100" && value < 1 {
		text = "over 99.9"
	}
	return text + "%"
}

func percent(value float64) string {
	if math.Abs(value) >= 1 {
		return figure(100*value) + "%"
	}
	return rounded(math.Round(1e6*value)/1e4, 2) + "%"
}

// percentUp writes a limit, which rounding must not make tighter.
func percentUp(limit float64) string {
	limit = max(limit, 1e-4)
	unit := math.Pow10(int(math.Floor(math.Log10(limit))) - 1)
	return percent(math.Ceil(limit/unit-1e-9) * unit)
}

// signed writes a gain, such as +12% or -3%.
func signed(gain float64) string {
	if text := percent(gain); gain < 0 && text != "-0%" {
		return text
	}
	return "+" + percent(math.Abs(gain))
}

// span writes two values, or one where they read the same.
func span(low, high float64, write func(float64) string) string {
	if write(low) == write(high) {
		return write(low)
	}
	return fmt.Sprintf("%s to %s", write(low), write(high))
}

// A paragraph gathers sentences.
type paragraph []string

func (p *paragraph) add(format string, args ...any) {
	sentence := fmt.Sprintf(format, args...)
	*p = append(*p, strings.ToUpper(sentence[:1])+sentence[1:])
}
