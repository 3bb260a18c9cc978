package studyreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/study"
)

const (
	boundIgnoresHandovers = "The bound is each step’s own, and ignores handovers."
	ownUsers              = "Users leave once their file is through, so each method meets other users."
)

// isOverTime reports whether only a study over time has a metric.
func isOverTime(metric study.Metric) bool {
	return metric != study.ServedPowerMeanMbps && !slices.Contains(study.Metrics(), metric)
}

// findTime tells a study over time by its columns, since a sweep alone may give it a [mobility] table.
func (v *studyView) findTime(header []string) error {
	v.isTimed = hasMetric(header, study.HandoversPerUserMin)
	for _, name := range v.look.Metrics {
		if !v.isTimed && isOverTime(study.Metric(name)) {
			return fault.Inputf("the study has no metric %s, as its drops do not run over time: that takes a [mobility] table", name)
		}
	}
	if v.hasFiles = v.atSomePoint(v.hasFilesAt); v.hasFiles {
		v.measure = study.DelayS
	}
	return nil
}

// setting returns a key's value at a point, or nothing where the config has none.
func (v *studyView) setting(point int, key string) string {
	if swept := slices.Index(v.Keys, key); swept >= 0 {
		return v.points[point][swept]
	}
	section, name, _ := strings.Cut(key, ".")
	if keys, _ := v.Config[section].(map[string]any); keys[name] != nil {
		return fmt.Sprint(keys[name])
	}
	return ""
}

// number is setting for a number, and NaN where there is none.
func (v *studyView) number(point int, key string) float64 { return parseStep(v.setting(point, key)) }

func (v *studyView) hasFilesAt(point int) bool { return v.number(point, "mobility.file_mbit") > 0 }

func (v *studyView) usersVaryAt(point int) bool {
	return v.hasFilesAt(point) || v.number(point, "mobility.arrivals_per_s") > 0 || v.number(point, "mobility.stay_s") > 0
}

func (v *studyView) atSomePoint(holds func(point int) bool) bool {
	for point := range v.points {
		if holds(point) {
			return true
		}
	}
	return false
}

// usualMetrics lists those that are drawn unless others are asked for. Those of ifAny are drawn only where they are above 0.
func (v *studyView) usualMetrics() (always, ifAny []study.Metric) {
	switch {
	case v.hasFiles:
		return []study.Metric{study.DelayS, study.HandoversPerUserMin, study.MeanUsers},
			[]study.Metric{study.BlockedShare, study.PingPongShare, study.LinkFailuresPerUserMin, study.OutageShare}
	case v.isTimed:
		return []study.Metric{v.measure, study.HandoversPerUserMin, study.P5Mbps},
			[]study.Metric{study.Regret, study.Gap, study.PingPongShare, study.LinkFailuresPerUserMin, study.BlockedShare, study.OutageShare}
	}
	return []study.Metric{v.measure, study.P5Mbps}, []study.Metric{study.Gap, study.OutageShare}
}

// gainColumns names those of differences.csv that hold a metric's gain, or none. A gain in
// throughput is a share, and any other a difference in the metric's own unit.
func gainColumns(metric study.Metric) []string {
	switch {
	case isThroughput(metric):
		return []string{"gain", "gain_low", "gain_high"}
	case isOverTime(metric):
		return []string{"difference", "low", "high"}
	}
	return nil
}

// asGain turns the numbers of gainColumns so that more is better.
func asGain(metric study.Metric, n []float64) []float64 {
	if isCost(metric) {
		return []float64{0 - n[0], 0 - n[2], 0 - n[1]}
	}
	return n
}

func isThroughput(metric study.Metric) bool { return strings.HasSuffix(string(metric), "_mbps") }

// isCost reports whether a metric over time is one of which less is better.
func isCost(metric study.Metric) bool { return isOverTime(metric) && metric != study.PricedObjective }

// caveat says what a figure of a metric over time must not be taken for.
func (v *studyView) caveat(metric study.Metric) string {
	isOfBound := metric == study.Gap || metric == study.Regret
	switch {
	case v.hasFiles && (isOfBound || metric == study.Objective || metric == study.PricedObjective):
		return " " + ownUsers + " This cannot rank them."
	case v.isTimed && isOfBound:
		return " " + boundIgnoresHandovers
	case metric == study.DelayS && v.isPositive[study.BlockedShare]:
		return " Some arrivals were blocked, so delays understate the overload."
	}
	return ""
}
