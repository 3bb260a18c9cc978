package studyreport

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/study"
)

// mostPageRows keeps the table of a large sweep to about a megabyte.
const mostPageRows = 10_000

func (s *studyPage) methodsSection() page.Section {
	section := page.Section{
		Name: "Methods", Title: "The methods side by side",
		Lead: "Means over the drops, each ± the half-width of its 95% interval. All methods see the same drops.",
	}
	if s.uncommon > 0 {
		section.Lead = "Means over the drops that all of these methods answered, each ± the half-width of its 95% interval. summary.csv has each method’s means over all its own answers."
	}
	if len(s.rows) > 0 {
		section.Blocks = []page.Block{{Table: s.methodsTable()}}
	}
	return section
}

func (s *studyPage) methodsTable() *page.Table {
	var rows []*pageRow
	for _, point := range s.listed {
		for _, method := range s.shown() {
			if row := s.row(point, method); row != nil {
				rows = append(rows, row)
			}
		}
	}
	fields := []page.Field[*pageRow]{page.NewField(page.Words, "Method", "", "", func(row *pageRow) string { return s.Methods[row.method] })}
	fields = append(fields, keyFields(s, func(row *pageRow) int { return int(row.point) })...)
	fields = append(fields, page.NewField(page.Badges, "Result", "", "a method wins where it leads each other one beyond chance; otherwise the best tie.", s.mark))
	if slices.ContainsFunc(rows, func(row *pageRow) bool { return numeric.Finite(row.gain().Value) }) {
		fields = append(fields, s.gainField())
	}
	t := page.NewTable("Methods side by side", rows, append(fields, s.meanFields(rows)...)...)
	t.Sortable, t.PrintsAll, t.Note, t.Tones = len(s.Keys) > 0, true, s.listedNote(), map[string]page.Tone{winsMark: page.Good}
	for i, row := range rows {
		if t.Rows[i].Bar = [2]float64{0, row.gain().Value}; s.mark(row) == winsMark && t.Sortable {
			t.Rows[i].Tone = page.Good
		} else if row.gain().Value < 0 && s.mark(row) == "" {
			t.Rows[i].Tone = page.Bad
		}
	}
	return t
}

func (s *studyPage) listedNote() string {
	if len(s.listed) == len(s.points) {
		return ""
	}
	return fmt.Sprintf("Only %s of the %s points are listed; summary.csv has them all.", words.Count(len(s.listed)), words.Count(len(s.points)))
}

// keyFields returns a column for each swept key.
func keyFields[T any](s *studyPage, pointOf func(T) int) (fields []page.Field[T]) {
	for key, name := range s.Keys {
		kind := page.Numbers
		if slices.ContainsFunc(s.points, func(values []string) bool { return math.IsNaN(parseStep(values[key])) }) {
			kind = page.Words
		}
		fields = append(fields, page.NewField(kind, name, "", "", func(row T) string { return stepText(s.points[pointOf(row)][key]) }))
	}
	return fields
}

func stepText(value string) string {
	if math.IsNaN(parseStep(value)) {
		return value
	}
	return strings.ReplaceAll(value, "-", "−")
}

func (s *studyPage) gainField() page.Field[*pageRow] {
	kind := page.Bars
	if len(s.Keys) > 0 || s.isTimed { // There is no room for bars.
		kind = page.Numbers
	}
	unit, help, write := "over "+s.Baseline, "in "+s.measureName()+", on the same drops.", words.Gain
	if s.hasFiles {
		unit, help, write = "s, "+unit, "the delay that a file is spared, on the same drops.", words.Number
	}
	return page.NewField(kind, "Gain", unit, help, func(row *pageRow) string {
		if s.Methods[row.method] == s.Baseline {
			return "baseline"
		}
		return withMargin(row.gain(), write)
	})
}

func (s *studyPage) meanFields(rows []*pageRow) (fields []page.Field[*pageRow]) {
	var metrics []study.Metric
	first, last := []study.Metric{s.measure, study.P5Mbps, study.MedianMbps}, []study.Metric{study.OutageShare, study.Gap}
	if s.isTimed {
		first, last = s.usualMetrics()
	}
	for _, metric := range slices.Concat(first, s.metrics, last) {
		isOptional := metric == study.OutageShare || s.isTimed && slices.Contains(last, metric) && !slices.Contains(s.metrics, metric)
		isSeen := slices.ContainsFunc(rows, func(row *pageRow) bool { return s.mean(row, metric).Value > 0 })
		if !slices.Contains(metrics, metric) && (isSeen || !isOptional) {
			metrics = append(metrics, metric)
		}
	}
	for _, metric := range metrics {
		name, unit, help, write := words.Capital(strings.TrimSuffix(metricName(metric), " throughput")), "", "", words.Number
		if strings.HasSuffix(string(metric), "_mbps") {
			unit = "Mbit/s"
		}
		switch metric {
		case study.ServedGeoMeanMbps:
			name, help = "Geometric mean", "of the served users; the other throughputs count an outage as 0."
		case study.ServedPowerMeanMbps:
			name, help = "Power mean", "of the served users, of the order 1−A: the objective as a throughput."
		case study.P5Mbps:
			name = "5th percentile"
		case study.OutageShare:
			write = words.Share
		case study.Gap:
			help, write = "how far short of the proved limit on all assignments the method falls.", meanGapText
			if !slices.Contains(metrics, study.Regret) {
				help += s.caveat(metric)
			}
		}
		if isOverTime(metric) {
			name, unit, help, write = s.timeColumn(metric)
		}
		fields = append(fields, page.NewField(page.Numbers, name, unit, help, func(row *pageRow) string { return withMargin(s.mean(row, metric), write) }))
	}
	count := func(name string, of func(*pageRow) int32) page.Field[*pageRow] {
		return page.NewField(page.Numbers, name, "drops", "", func(row *pageRow) string { return words.Count(int(of(row))) })
	}
	if slices.ContainsFunc(rows, func(row *pageRow) bool { return row.optimal > 0 }) {
		fields = append(fields, count("Proved optimal", func(row *pageRow) int32 { return row.optimal }))
	}
	if slices.ContainsFunc(rows, func(row *pageRow) bool { return row.answered < row.drops }) {
		fields = append(fields, count("No answer", func(row *pageRow) int32 { return row.drops - row.answered }))
	}
	if s.uncommon > 0 {
		fields = append(fields, count("Compared on", func(row *pageRow) int32 { return row.compared }))
	}
	return fields
}

// meanGapText writes as 0% a gap that counts as a proof.
func meanGapText(gap float64) string {
	if gap <= assign.OptimalGap {
		gap = 0
	}
	return words.Loss(gap)
}

// withMargin adds the larger side of the interval, to the value's own decimals, unless that reads as 0.
func withMargin(e study.Estimate, write func(float64) string) string {
	text, margin := write(e.Value), max(e.High-e.Value, e.Value-e.Low)
	digits, isPercent := strings.CutSuffix(text, "%")
	if isPercent {
		margin *= 100
	}
	_, decimals, _ := strings.Cut(digits, ".")
	written := words.Fixed(margin, len(decimals))
	if text == "" || strings.ContainsAny(text, "<>e") || strings.Trim(written, "0.") == "" {
		return text
	}
	return text + " ± " + written
}
