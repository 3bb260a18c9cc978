package figure

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// A tick with no text is a minor one.
type tick struct {
	share float64
	text  string
}

// ticks returns about the wanted number of labelled ticks, and at least one.
func (s scale) ticks(wanted int) []tick {
	wanted = max(wanted, 2)
	var ticks []tick
	switch {
	case len(s.Categories) > 0:
		for i := 0; i < len(s.Categories); i += (len(s.Categories) + wanted - 1) / wanted {
			ticks = append(ticks, tick{s.share(float64(i)), s.Categories[i]})
		}
	case len(s.Ticks) > 0 && len(s.Ticks) <= wanted:
		for _, value := range slices.Sorted(slices.Values(s.Ticks)) {
			ticks = append(ticks, tick{s.share(value), s.number(value, 6)})
		}
	case s.Log:
		ticks = s.logTicks(wanted)
	default:
		ticks = s.evenTicks(s.low, s.high, wanted)
	}
	return slices.DeleteFunc(ticks, func(t tick) bool { return !(t.share >= -1e-9 && t.share <= 1+1e-9) })
}

// evenTicks steps by 1, 2 or 5 times a power of ten.
func (s scale) evenTicks(low, high float64, wanted int) []tick {
	rough := (high - low) / float64(wanted)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	step := power
	for _, multiple := range []float64{2, 5, 10} {
		if step < 0.8*rough && multiple*power <= (high-low)/2 {
			step = multiple * power
		}
	}
	if s.Whole && math.Floor(high) >= low {
		step = max(step, 1)
	}
	var ticks []tick
	first := math.Ceil(low/step - 1e-9)
	for i := range 2*wanted + 4 {
		value := (first + float64(i)) * step
		ticks = append(ticks, tick{s.share(value), s.number(value, 12)})
	}
	return ticks
}

func (s scale) logTicks(wanted int) []tick {
	low := s.low
	var ticks []tick
	if s.hasZero {
		low = s.zero + 0.08*(s.high-s.zero)
		ticks = append(ticks, tick{s.share(0), "0"})
	}
	decades := s.high - low
	if decades < 0.9 {
		even := s.evenTicks(math.Pow(10, low), math.Pow(10, s.high), wanted)
		return append(ticks, even...)
	}
	stride := int(math.Ceil(decades / float64(wanted)))
	for exponent := int(math.Floor(low)); float64(exponent) <= s.high+1e-9; exponent++ {
		for digit := 1; digit <= 9; digit++ {
			value := float64(digit) * math.Pow10(exponent)
			switch {
			case math.Log10(value) < low-1e-9 || (s.Whole && exponent < 0 && s.high >= 0):
			case digit == 1 && exponent%stride == 0:
				ticks = append(ticks, tick{s.share(value), s.powerOfTen(exponent)})
			case (digit == 2 || digit == 5) && decades < 2:
				ticks = append(ticks, tick{s.share(value), s.number(value, 12)})
			case decades < 7 || (digit == 1 && decades < 40):
				ticks = append(ticks, tick{share: s.share(value)})
			}
		}
	}
	return ticks
}

func (s scale) powerOfTen(exponent int) string {
	if s.Percent || (s.low > -3.5 && s.high < 4.5) {
		return s.number(math.Pow10(exponent), 12)
	}
	return "10" + superscript.Replace(strconv.Itoa(exponent))
}

func (s scale) number(value float64, digits int) string {
	if s.Percent {
		return Number(100*value, digits) + "%"
	}
	return Number(value, digits)
}

var superscript = strings.NewReplacer(
	"-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")

// Number writes a value for a label, to at most the given significant digits:
// −1.5, 20000, 10⁻⁶ or 2.5×10⁹.
func Number(value float64, digits int) string {
	scientific := strconv.FormatFloat(value, 'e', digits-1, 64)
	mantissa, power, _ := strings.Cut(scientific, "e")
	exponent, _ := strconv.Atoi(power) // Both parse what was just written.
	rounded, _ := strconv.ParseFloat(scientific, 64)
	if value == 0 {
		return "0"
	}
	text := strconv.FormatFloat(rounded, 'f', -1, 64)
	if exponent < -3 || exponent > 5 {
		if strings.Contains(mantissa, ".") {
			mantissa = strings.TrimRight(strings.TrimRight(mantissa, "0"), ".")
		}
		text = strings.TrimPrefix(mantissa+"×10", "1×") + superscript.Replace(strconv.Itoa(exponent))
	}
	return strings.Replace(text, "-", "−", 1)
}
