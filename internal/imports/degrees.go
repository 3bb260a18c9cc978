package imports

import (
	"math"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/hetsim/hetsim/internal/lazy"
)

var sexagesimal = lazy.Regexp(`^([-+]?)([NSEW]?) ?([\d.]+)[°ºoD: -]*([NSEW]?)(?:([\d.]+)['′’M: -]*(?:([\d.]+)["″”′'’]*)?)? ?([NSEW]?)$`)

// parseDegrees reads -37.8152, 37,8152 S, 37°48'55"S or 21E00'30". hemispheres
// holds the positive letter and the negative one. No angle has a thousands mark.
func parseDegrees(text, hemispheres string) (float64, bool) {
	text = strings.ReplaceAll(strings.TrimSpace(text), ",", ".")
	if value, err := strconv.ParseFloat(text, 64); err == nil {
		return value, math.Abs(value) <= largestMetres
	}
	match := sexagesimal().FindStringSubmatch(strings.ReplaceAll(norm.NFKC.String(text), "−", "-"))
	// In "37.8-" the dash is a ledger's minus sign, not a separator before minutes.
	if match == nil || strings.HasSuffix(text, "-") {
		return 0, false
	}
	degrees := 0.0
	for i, part := range []string{match[3], match[5], match[6]} {
		value, err := strconv.ParseFloat(part, 64)
		if part != "" && (err != nil || (i > 0 && value > 60)) {
			return 0, false
		}
		degrees += value / math.Pow(60, float64(i))
	}
	letter := match[2] + match[4] + match[7]
	if match[1] == "-" || letter == hemispheres[1:] {
		degrees = -degrees
	}
	return degrees, len(letter) <= 1 && strings.Contains(hemispheres, letter) && math.Abs(degrees) <= largestMetres
}
