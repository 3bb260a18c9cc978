package studyreport

import (
	"bufio"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/study"
)

const (
	fairnessName = "throughput-fairness"

	objectiveKey, alphaKey = "problem.objective", "problem.alpha"

	powerMeanMeaning = "The power mean, of the order 1−A, is the objective as a throughput. " +
		"It is the mean under the sum, the geometric mean at A = 1, and the least throughput under max-min."
)

// findFairness has a study with an α-fair point go by the power mean, as its objectives may lie many powers of
// ten apart. That mean is at the stated load, so delivered throughputs keep their own measure.
func (v *studyView) findFairness(header []string) error {
	if !hasMetric(header, study.ServedPowerMeanMbps) {
		if slices.Contains(v.look.Metrics, string(study.ServedPowerMeanMbps)) {
			return fault.Inputf("the study has no metric %s, as its objective is nowhere alpha", study.ServedPowerMeanMbps)
		}
		v.objective = study.Objective
		return nil
	}
	v.objective = study.ServedPowerMeanMbps
	if !v.atSomePoint(func(point int) bool { return v.setting(point, "radio.delivered") == "true" }) {
		v.favoured, v.measure = v.objective, v.objective
	}
	return nil
}

// changesMeasure reports whether the steps of a dimension have power means of different orders, which cannot be set side by side.
func (v *studyView) changesMeasure(d dimension) bool {
	return v.measure == study.ServedPowerMeanMbps && slices.ContainsFunc(d.keys, func(key int) bool { return v.Keys[key] == alphaKey || v.Keys[key] == objectiveKey })
}

// exponentWords gives A, unless it is swept.
func (v *studyView) exponentWords() string {
	if slices.Contains(v.Keys, alphaKey) || len(v.points) == 0 {
		return ""
	}
	return words.Between(", at A = ", v.setting(0, alphaKey), "")
}

// objectiveLabels names the steps of a dimension that pairs the objective with its exponent. For any other it returns nil.
func (v *studyView) objectiveLabels(d dimension) (labels []string) {
	alphaAt := slices.Index(d.keys, slices.Index(v.Keys, alphaKey))
	if len(d.keys) != 2 || alphaAt < 0 || v.Keys[d.keys[1-alphaAt]] != objectiveKey {
		return nil
	}
	for _, step := range d.steps {
		label := step[1-alphaAt]
		if !math.IsNaN(parseStep(step[alphaAt])) {
			label = "A = " + stepLabel(step[alphaAt], v.digits[d.keys[alphaAt]])
		}
		labels = append(labels, label)
	}
	return labels
}

// newFairness sets the total against the 5th percentile, along the exponent. It returns nil unless that is swept.
func (v *studyView) newFairness() *tradeoff {
	dimensions, key := v.dimensions(), slices.Index(v.Keys, alphaKey)
	along := slices.IndexFunc(dimensions, func(d dimension) bool { return len(d.steps) > 1 && slices.Contains(d.keys, key) })
	if along < 0 || v.objective != study.ServedPowerMeanMbps {
		return nil
	}
	t := (&tradeoff{studyView: v, x: study.P5Mbps}).follow(dimensions, along)
	t.isJoined = true
	return t
}

func (t *tradeoff) fairnessFigure() Figure {
	var f figure.Figure
	for facet := range t.pointsOf {
		f.Panels = append(f.Panels, t.panel(facet, study.TotalMbps, math.NaN()))
	}
	shareScale(f.Panels)
	label := t.key
	if label == "objective" {
		label = "the objective"
	}
	note := "Means over the drops, with 95% intervals both ways; an outage counts as 0. Labels give " +
		label + "; a method with one point does not depend on it." + t.stepsNote
	f.Columns, f.Note = panelColumns(len(f.Panels)), t.note(note, len(t.pointsOf), t.facets)
	return Figure{f, fairnessName, func(out *bufio.Writer) error { return t.writeMeans(out, study.TotalMbps, nil, nil) }}
}
