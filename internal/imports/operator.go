package imports

import (
	"cmp"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
)

// An Operator has a name, a code such as 248-1, or both.
type Operator struct{ Name, Code string }

func (o Operator) String() string { return cmp.Or(o.Name, o.Code) }

// operatorColumns may hold a name in either of two columns, since G-NetTrack's "Operator" is the code.
type operatorColumns struct{ operator, operatorName, mcc, mnc int }

func (l *list) findOperator() operatorColumns {
	c := operatorColumns{l.column("operator"), -1, l.column("mcc"), l.column("mnc")}
	if _, isNamed := l.named["operator"]; !isNamed && c.operator >= 0 {
		if name := l.Find("operator_name"); name >= 0 && l.roleOf[name] == "" {
			c.operatorName, l.roleOf[name] = name, "operator"
		}
	}
	return c
}

// networkCode matches an MCC with its MNC: 26201, 262-01 or 262 1.
var networkCode = lazy.Regexp(`^([2-79]\d\d|001)(?:[-_ /](\d{1,3})|(\d{2,3}))$`)

// parseNetworkCode returns "" for another text.
func parseNetworkCode(text string) string {
	match := networkCode().FindStringSubmatch(text)
	if match == nil {
		return ""
	}
	return withoutZeros(match[1]) + "-" + withoutZeros(match[2]+match[3])
}

func withoutZeros(code string) string { return cmp.Or(strings.TrimLeft(code, "0"), "0") }

func (c operatorColumns) read(l *list, technology Technology) Operator {
	var o Operator
	mcc, mnc := l.code(c.mcc, 1, 999), l.code(c.mnc, 0, 999_999)
	switch {
	case mnc == "" || (mcc == "" && l.text(c.mcc) != ""):
	case parseNetworkCode(mnc) != "" && technology != CDMA:
		o.Code = parseNetworkCode(mnc)
	case mcc != "":
		o.Code = withoutZeros(mcc) + "-" + withoutZeros(mnc)
	default:
		o.Code = withoutZeros(mnc)
	}
	if technology == WiFi { // An SSID may be anything.
		o.Name = strings.TrimRight(l.text(c.operator), ".,")
		return o
	}
	for _, column := range []int{c.operator, c.operatorName} {
		text := strings.TrimRight(l.label(column), ".,")
		if code := parseNetworkCode(ungrouped(text)); code != "" {
			o.Code = cmp.Or(o.Code, code)
		} else if strings.Trim(text, "0") != "" && !strings.EqualFold(text, "unknown") {
			o.Name = cmp.Or(o.Name, text)
		}
	}
	return o
}
