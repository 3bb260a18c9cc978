package tunereport

import (
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

// plotted returns what the curve shows of an outcome: the figure where that has a target or no before, and else the gain or the saving.
func (r Report) plotted(o plan.Outcome) plan.Estimate {
	switch {
	case r.hasTarget() || r.isEmptyFloor():
		return o.Figure
	case r.Terms.Goal == plan.ForEnergy:
		return plan.Estimate{Value: -o.Gain.Value, Low: -o.Gain.High, High: -o.Gain.Low}
	}
	return o.Gain
}

func (r Report) curveFigure() figure.Figure {
	y := figure.Axis{Label: r.figureLabel(), Percent: r.hasTarget() || !r.isEmptyFloor()}
	if !y.Percent {
		y.Label += map[plan.Goal]string{plan.ForThroughput: " (Mbit/s)", plan.ForEnergy: " (W)"}[r.Terms.Goal]
	} else if !r.hasTarget() {
		y.Label = map[plan.Goal]string{plan.ForThroughput: "Gain in throughput", plan.ForEnergy: "Power saved"}[r.Terms.Goal]
	}
	var rules []figure.Rule
	if r.hasTarget() {
		rules = append(rules, figure.Rule{Label: "Target", At: r.Terms.TargetShare, Style: figure.Style{Color: figure.Black}})
	}
	if single := r.singleName(); single != "" {
		rules = append(rules, figure.Rule{Label: words.Capital(single), At: r.plotted(r.Single.Outcome).Value, Style: figure.Style{Color: 1, Dash: 1}})
	}
	panel := func(x figure.Axis, of func(plan.TuneStep) float64) figure.Panel {
		series := figure.Series{Label: map[bool]string{false: "Tuned", true: "As designed"}[r.isEmptyFloor()]}
		for _, step := range r.Curve {
			e := r.plotted(step.Outcome)
			series.X, series.Y = append(series.X, of(step)), append(series.Y, e.Value)
			series.Low, series.High = append(series.Low, e.Low), append(series.High, e.High)
		}
		return figure.Panel{X: x, Y: y, Series: []figure.Series{series}, Rules: rules}
	}
	f, count := figure.Figure{Title: "What the first changes give"}, "Changes made, in their order"
	if r.isEmptyFloor() {
		f.Title, count = "What each further "+r.siteNoun()+" gives", words.Capital(r.siteNoun())+"s installed, in their order"
	}
	if r.JudgedOn.Kind != plan.PlannedUsers {
		f.Note = "On " + r.judgedOn() + ". The band is the 95% interval."
	}
	f.Panels = []figure.Panel{
		panel(figure.Axis{Label: count, Whole: true}, func(step plan.TuneStep) float64 { return float64(step.Changes) }),
		panel(figure.Axis{Label: "Their cost"}, func(step plan.TuneStep) float64 { return step.Cost }),
	}
	return f
}

func (r Report) differenceMaps() planreport.Pictures {
	if !r.hasBefore() {
		return nil
	}
	return r.compared.Maps()
}

// signalMaps marks new sites as such only beside built ones.
func (r Report) signalMaps() planreport.Pictures {
	if r.isEmptyFloor() && !r.hasChanges() {
		return nil
	}
	isNew := map[int]bool{}
	for _, c := range r.newCells() {
		isNew[c.number] = !r.isEmptyFloor()
	}
	return planreport.SignalMaps(r.Plan, func(cell int) bool { return isNew[cell] })
}
