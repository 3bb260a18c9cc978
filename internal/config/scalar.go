package config

import (
	"encoding/json"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/suggest"
)

func decodeScalar(target reflect.Value, value any, tag reflect.StructTag) error {
	switch target.Kind() {
	case reflect.Bool:
		truth, ok := value.(bool)
		if !ok {
			return wrongType(value, "true or false")
		}
		target.SetBool(truth)
		return nil
	case reflect.String:
		text, err := decodeText(value, tag)
		target.SetString(text)
		return err
	case reflect.Float64:
		number, err := decodeNumber(value, tag)
		target.SetFloat(number)
		return err
	case reflect.Int, reflect.Uint64:
		return decodeWhole(target, value, tag)
	}
	either, err := decodeNumberOrRule(value, tag)
	target.Set(reflect.ValueOf(either))
	return err
}

// percentChoice, among a key's choices, stands for any percentage.
const percentChoice = "N%"

func decodeNumberOrRule(value any, tag reflect.StructTag) (either NumberOrRule, err error) {
	text, isText := value.(string)
	if !isText {
		either.Number, err = decodeNumber(value, tag)
		return either, err
	}
	if digits, isShare := strings.CutSuffix(strings.TrimSpace(text), "%"); isShare && strings.Contains(tag.Get("choices"), percentChoice) {
		percent, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		if err != nil || !(percent >= 0 && percent <= mostPercent) {
			return either, fmt.Errorf("%q is no percentage from 0%% to %d%%: write it as in \"62.5%%\"", shorten(text), mostPercent)
		}
		return NumberOrRule{Rule: strconv.FormatFloat(percent+0, 'f', -1, 64) + "%"}, nil
	}
	if either.Rule, err = decodeText(value, tag); err != nil {
		err = fmt.Errorf("%w, or a number", err)
	}
	return either, err
}

// decodeText also takes a whole number, as names of operators and bands often are.
func decodeText(value any, tag reflect.StructTag) (string, error) {
	text, ok := value.(string)
	if whole, isWhole := value.(int64); isWhole {
		text, ok = strconv.FormatInt(whole, 10), true
	}
	if !ok {
		return "", wrongType(value, `text in "quotes"`)
	}
	if tag.Get("choices") == "" {
		return text, nil
	}
	choices := strings.Split(tag.Get("choices"), "|")
	for _, choice := range choices {
		if strings.EqualFold(strings.TrimSpace(text), choice) {
			return choice, nil
		}
	}
	return "", fmt.Errorf("%q is not known%s: use one of %s", shorten(text), suggest.Hint(text, choices), strings.Join(choices, ", "))
}

func decodeNumber(value any, tag reflect.StructTag) (float64, error) {
	number, ok := asNumber(value)
	if !ok {
		return 0, wrongType(value, "a number")
	}
	if math.IsNaN(number) || math.IsInf(number, 0) {
		return 0, fmt.Errorf("%s is not allowed: it must be a finite number", strings.ToLower(fmt.Sprint(number)))
	}
	if allowed := parseRange(tag.Get("range")); !allowed.contains(number) {
		return 0, fmt.Errorf("%v is out of range: it must be %v%s", value, allowed, unitHint(number, tag))
	}
	return number, nil
}

// unitHint notices a frequency that was given in hertz or megahertz.
func unitHint(number float64, tag reflect.StructTag) string {
	name, allowed := tag.Get("toml"), parseRange(tag.Get("range"))
	for _, slip := range []struct {
		ending, unit, given string
		factor              float64
	}{{"ghz", "GHz", "Hz", 1e9}, {"ghz", "GHz", "MHz", 1e3}, {"mhz", "MHz", "Hz", 1e6}} {
		if meant := number / slip.factor; strings.HasSuffix(name, slip.ending) && meant >= 0.01 && allowed.contains(meant) {
			return fmt.Sprintf("; the unit is %s, not %s (did you mean %g?)", slip.unit, slip.given, meant)
		}
	}
	return ""
}

func decodeWhole(target reflect.Value, value any, tag reflect.StructTag) error {
	if _, isNumber := asNumber(value); !isNumber {
		return wrongType(value, "a whole number")
	}
	if _, err := decodeNumber(value, tag); err != nil {
		return err
	}
	whole, ok := asWhole(value)
	switch {
	case !ok:
		return fmt.Errorf("%v must be a whole number below 2^63", value)
	case target.Kind() == reflect.Int:
		target.SetInt(whole)
	case whole < 0:
		return fmt.Errorf("%d is out of range: it must be at least 0", whole)
	default:
		target.SetUint(uint64(whole))
	}
	return nil
}

func asNumber(value any) (float64, bool) {
	switch v := value.(type) {
	case float64:
		return v, true
	case int64:
		return float64(v), true
	case int:
		return float64(v), true
	case uint64:
		return float64(v), true
	case json.Number:
		number, err := v.Float64()
		return number, err == nil
	}
	return 0, false
}

func asWhole(value any) (int64, bool) {
	number, ok := asNumber(value)
	if !ok {
		return 0, false
	}
	if whole, err := strconv.ParseInt(fmt.Sprint(value), 10, 64); err == nil {
		return whole, true
	}
	return int64(number), number == math.Floor(number) && math.Abs(number) < 1<<63
}

func wrongType(value any, want string) error {
	found := shorten(fmt.Sprint(value))
	switch v := value.(type) {
	case string:
		found = "the text " + strconv.Quote(shorten(v))
	case map[string]any:
		found = "a table"
	case []any, []map[string]any:
		found = "a list"
	}
	return fmt.Errorf("it must be %s, not %s", want, found)
}

type numberRange struct {
	low, high float64
	openBelow bool
}

func parseRange(tag string) numberRange {
	tag, open := strings.CutPrefix(tag, "(")
	low, high, _ := strings.Cut(tag, "..")
	r := numberRange{math.Inf(-1), math.Inf(1), open}
	if number, err := strconv.ParseFloat(low, 64); err == nil {
		r.low = number
	}
	if number, err := strconv.ParseFloat(high, 64); err == nil {
		r.high = number
	}
	return r
}

func (r numberRange) contains(number float64) bool {
	return number <= r.high && (number > r.low || (number == r.low && !r.openBelow))
}

func (r numberRange) String() string {
	var parts []string
	if r.openBelow {
		parts = append(parts, fmt.Sprintf("above %.9g", r.low))
	} else if !math.IsInf(r.low, 0) {
		parts = append(parts, fmt.Sprintf("at least %.9g", r.low))
	}
	if !math.IsInf(r.high, 0) {
		parts = append(parts, fmt.Sprintf("at most %.9g", r.high))
	}
	return strings.Join(parts, " and ")
}
