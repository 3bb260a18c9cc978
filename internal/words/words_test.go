package words

import (
	"math"
	"testing"
)

func TestListsAndPhrases(t *testing.T) {
	abcd := []string{"a", "b", "c", "d"}
	for _, c := range [][2]string{
		{Counted(0, "cell"), "0 cells"}, {Counted(1, "cell"), "1 cell"}, {Counted(1200, "cell"), "1,200 cells"},
		{Some(abcd[:3], 3), "a, b, c"}, {Some(abcd, 1), "a and 3 more"},
		{Sentence(abcd[:3], 3), "a, b and c"}, {Sentence(abcd[:3], 2), "a, b and c"}, {Sentence(abcd, 2), "a, b and 2 more"},
		{Sentence(abcd[:1], 3), "a"}, {Sentence(nil, 3), ""},
		{Span(1.0001, 1.0002, Number), "1.00"}, {Span(-1, 2, Number), "−1.00 to 2.00"}, {Span(1, math.NaN(), Number), ""},
		{Between("(", "a", ")"), "(a)"}, {Between("(", "", ")"), ""}, {Capital("über"), "über"}, {Capital("cell"), "Cell"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestNumbersAreWrittenForPeople(t *testing.T) {
	for _, c := range []struct {
		write func(float64) string
		texts map[float64]string
	}{
		{func(v float64) string { return Fixed(v, 2) }, map[float64]string{999: "999.00", -1234567.891: "−1,234,567.89", -0.001: "0.00"}},
		{Number, map[float64]string{0: "0", 1: "1.00", 0.99961: "1.00", 99.96: "100", -0.01234: "−0.0123", 1234567.8: "1,234,568", 1e-30: "1.00e−30"}},
		{func(v float64) string { return Plain(v, 3) }, map[float64]string{0: "0", 4: "4", 1234.5: "1230", -0.012345: "-0.0123", 2e-9: "2e-09", 9.9999: "10"}},
		{Money, map[float64]string{0: "0", 110000: "110,000", 1234.5: "1,234.5", 0.30000000000000004: "0.3", 1e30: "1e+30"}},
		{Times, map[float64]string{0.99999: "0.999×", 1: "1.00×", 12.34: "12.3×"}},
		{Share, map[float64]string{0: "0%", 1: "100%", 0.254: "25.4%", 1e-6: "<0.1%", 0.99999: ">99.9%", 1.002: "100.2%", 12.048: "1,205%"}},
		{Percent, map[float64]string{0: "0%", 0.3: "30.0%", -0.0052: "−0.52%"}},
		{Gain, map[float64]string{0: "0%", -1e-9: "0%", 1e-9: "0%", 0.0052: "+0.52%", -0.125: "−12.5%", 0.99996: "+100%", 43.4: "+4,340%"}},
		{Duration, map[float64]string{0.004: "4 ms", 1.26: "1.3 s", 90: "90 s", 600: "10 min", 9000: "2.5 h", 864000: "10 days"}},
		{Bytes, map[float64]string{512: "0.500 KiB", 2.4e8: "229 MiB", 1 << 42: "4,096 GiB"}},
		{Loss, map[float64]string{0: "0%", 0.0174: "1.7%", 1.04e-5: "0.001%", 4.52e-5: "0.0045%"}},
		{Gap, map[float64]string{0: "0%", 0.02: "2.0%", 0.02001: "2.1%", 0.00871: "0.88%", 0.00991: "1.0%", 1.231e-6: "0.00013%", 1e-4: "0.01%", 1.234: "124%"}},
	} {
		c.texts[math.NaN()], c.texts[math.Inf(1)] = "", ""
		for value, want := range c.texts {
			if got := c.write(value); got != want {
				t.Errorf("%g is written %q, not %q", value, got, want)
			}
		}
	}
}
