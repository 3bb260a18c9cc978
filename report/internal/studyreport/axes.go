package studyreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/study"
)

// A dimension is a swept key, with those that are paired with it.
type dimension struct {
	keys []int
	// steps holds the keys' values at each step along it.
	steps [][]string
}

// dimensions returns the sweep's dimensions: first those that the config asks
// to see, then the longest. Of two as long, the later comes first.
func (v *studyView) dimensions() []dimension {
	sweep, _ := v.Config["sweep"].(map[string]any)
	groups, _ := sweep["paired"].([]any)
	var all []dimension
	for key, name := range v.Keys {
		partner := slices.IndexFunc(all, func(d dimension) bool {
			return slices.ContainsFunc(groups, func(group any) bool {
				names, _ := group.([]any)
				return slices.Contains(names, any(name)) && slices.Contains(names, any(v.Keys[d.keys[0]]))
			})
		})
		switch {
		case partner < 0:
			all = append(all, dimension{keys: []int{key}})
		case slices.Contains(v.look.Keys, name):
			all[partner].keys = slices.Insert(all[partner].keys, 0, key)
		default:
			all[partner].keys = append(all[partner].keys, key)
		}
	}
	for i := range all {
		all[i].findSteps(v.points)
	}
	rank := func(d dimension) int {
		if asked := slices.Index(v.look.Keys, v.Keys[d.keys[0]]); asked >= 0 {
			return math.MinInt + asked
		}
		return -len(d.steps)
	}
	slices.Reverse(all)
	slices.SortStableFunc(all, func(a, b dimension) int { return cmp.Compare(rank(a), rank(b)) })
	return all
}

// findSteps lists the steps: by size where they are numbers, else as they come.
func (d *dimension) findSteps(points [][]string) {
	seen := map[string]bool{}
	for _, values := range points {
		step := make([]string, len(d.keys))
		for i, key := range d.keys {
			step[i] = values[key]
		}
		if name := pointName(step); !seen[name] {
			seen[name], d.steps = true, append(d.steps, step)
		}
	}
	if d.numbers() != nil {
		slices.SortFunc(d.steps, func(a, b []string) int { return cmp.Compare(parseStep(a[0]), parseStep(b[0])) })
	}
}

func parseStep(text string) float64 {
	number, err := strconv.ParseFloat(text, 64)
	if err != nil || math.IsInf(number, 0) {
		return math.NaN()
	}
	return number
}

// numbers returns the first key's values, or nil unless they are distinct numbers.
func (d dimension) numbers() []float64 {
	var numbers []float64
	for _, step := range d.steps {
		numbers = append(numbers, parseStep(step[0]))
	}
	if slices.ContainsFunc(numbers, math.IsNaN) || len(slices.Compact(slices.Sorted(slices.Values(numbers)))) < len(numbers) {
		return nil
	}
	return numbers
}

// thinned returns a dimension with at most most steps, and a note if it had more.
func (v *studyView) thinned(d dimension, most int) (dimension, string) {
	if len(d.steps) <= most {
		return d, ""
	}
	thin := dimension{keys: d.keys}
	for _, step := range numeric.Spread(len(d.steps), most) {
		thin.steps = append(thin.steps, d.steps[step])
	}
	return thin, fmt.Sprintf(" Only %s of the %s values of %s are shown.", words.Count(most), words.Count(len(d.steps)), v.Keys[d.keys[0]])
}

// place writes a step's values into those of a point.
func (d dimension) place(values []string, step int) {
	for i, key := range d.keys {
		values[key] = d.steps[step][i]
	}
}

func (v *studyView) categoryAxis(d dimension) figure.Axis {
	var names []string
	for _, key := range d.keys {
		names = append(names, v.Keys[key])
	}
	axis := figure.Axis{Label: strings.Join(names, ", ")}
	if labels := v.objectiveLabels(d); labels != nil {
		return figure.Axis{Label: "objective", Categories: labels}
	}
	for _, step := range d.steps {
		labels := make([]string, len(step))
		for i, value := range step {
			labels[i] = stepLabel(value, v.digits[d.keys[i]])
		}
		axis.Categories = append(axis.Categories, strings.Join(labels, ", "))
	}
	return axis
}

// stepLabel shortens a number that a range has made long, and leaves a short one as it was typed.
func stepLabel(value string, digits int) string {
	number := parseStep(value)
	switch {
	case math.IsNaN(number):
		return value
	case toDigits(number, 6) == number || number == math.Round(number):
		return figure.Number(number, 15)
	}
	return figure.Number(number, digits)
}

func (v *studyView) findDigits() {
	for key := range v.Keys {
		values := map[string]bool{}
		for _, point := range v.points {
			values[point[key]] = true
		}
		digits := 3
		for ; digits < 12; digits++ {
			labels := map[string]bool{}
			for value := range values {
				labels[stepLabel(value, digits)] = true
			}
			if len(labels) == len(values) {
				break
			}
		}
		v.digits = append(v.digits, digits)
	}
}

func (v *studyView) numberAxis(d dimension, numbers []float64) figure.Axis {
	axis := figure.Axis{Label: v.Keys[d.keys[0]], Log: suitsLogAxis(numbers), Ticks: numbers}
	for _, key := range d.keys[1:] {
		axis.Label += ", with " + v.Keys[key]
	}
	axis.Whole = !axis.Log && !slices.ContainsFunc(numbers, func(x float64) bool { return x != math.Round(x) })
	return axis
}

// suitsLogAxis reports whether rising numbers span a factor of ten, and their
// middle one lies nearer the middle of a logarithmic axis than of a linear one.
func suitsLogAxis(numbers []float64) bool {
	n := len(numbers)
	if n < 3 || numbers[0] <= 0 || numbers[n-1] < 10*numbers[0] {
		return false
	}
	first, middle, last, share := numbers[0], numbers[n/2], numbers[n-1], float64(n/2)/float64(n-1)
	return math.Abs(math.Log(middle/first)/math.Log(last/first)-share) < math.Abs((middle-first)/(last-first)-share)
}

// A facet fixes the dimensions that a panel does not show.
type facet struct {
	title  string
	values []string
}

// facets returns at most most settings of some dimensions, and how many there are.
func (v *studyView) facets(dimensions []dimension, most int) (facets []facet, all int) {
	all = 1
	for _, d := range dimensions {
		all *= len(d.steps)
	}
	for _, index := range numeric.Spread(all, most) {
		f := facet{values: make([]string, len(v.Keys))}
		var keys []int
		for _, d := range dimensions {
			d.place(f.values, index%len(d.steps))
			index, keys = index/len(d.steps), append(keys, d.keys...)
		}
		f.title = v.describe(f.values, slices.Sorted(slices.Values(keys)))
		facets = append(facets, f)
	}
	return facets, all
}

func (v *studyView) describe(values []string, keys []int) string {
	var parts []string
	for _, key := range keys {
		if v.Keys[key] == alphaKey && math.IsNaN(parseStep(values[key])) {
			continue // The objective has no exponent.
		}
		parts = append(parts, fmt.Sprintf("%s = %s", v.Keys[key], stepLabel(values[key], v.digits[key])))
	}
	return strings.Join(parts, ", ")
}

// find returns the point that has some values, or -1.
func (v *studyView) find(values []string) int {
	if point, ok := v.pointIndex[pointName(values)]; ok {
		return point
	}
	return -1
}

var metricLabels = map[study.Metric]string{
	study.Objective:           "objective",
	study.Gap:                 "gap to the bound",
	study.TotalMbps:           "total throughput (Mbit/s)",
	study.MeanMbps:            "mean throughput (Mbit/s)",
	study.ServedGeoMeanMbps:   "geometric mean of served users (Mbit/s)",
	study.ServedPowerMeanMbps: "power mean of served users (Mbit/s)",
	study.MinMbps:             "least throughput (Mbit/s)",
	study.P5Mbps:              "5th-percentile throughput (Mbit/s)",
	study.MedianMbps:          "median throughput (Mbit/s)",
	study.P95Mbps:             "95th-percentile throughput (Mbit/s)",
	study.Jain:                "Jain's fairness index",
	study.OutageShare:         "users in outage",

	study.HandoversPerUserMin:    "handovers per user and minute",
	study.PingPongShare:          "ping-pongs among handovers",
	study.LinkFailuresPerUserMin: "link failures per user and minute",
	study.InterruptedShare:       "time interrupted",
	study.Regret:                 "regret against each step’s bound",
	study.PricedObjective:        "objective after the handover price",
	study.MeanUsers:              "users at once",
	study.DelayS:                 "delay of a file (s)",
	study.BlockedShare:           "blocked arrivals",
}

func metricAxis(metric study.Metric) figure.Axis {
	axis := figure.Axis{Label: metricLabels[metric], Percent: metric == study.Gap || strings.HasSuffix(string(metric), "_share")}
	if axis.Percent || isCost(metric) {
		axis.Include = []float64{0}
	}
	return axis
}

// gainAxis has the better method higher up, whatever the metric. what is for the figure's note.
func (v *studyView) gainAxis(metric study.Metric) (axis figure.Axis, what string) {
	axis = figure.Axis{Label: "gain over " + v.Baseline, Percent: isThroughput(metric) || metricAxis(metric).Percent, Include: []float64{0}}
	if !isCost(metric) {
		return axis, "Gain in the " + metricName(metric) + " on the same drops"
	}
	axis.Label = metricLabels[metric] + ", saved against " + v.Baseline
	return axis, "Above 0 is better: the value of " + v.Baseline + " minus the method’s, on the same drops"
}
