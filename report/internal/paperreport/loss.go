package paperreport

import (
	"fmt"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/report/internal/figure"
)

// lossFigure has a panel for each number of users. A method has the style of its
// place among the study's, as in the study's own figures, and is drawn unless
// chosen lists others.
func lossFigure(losses []paper.Loss, studied, chosen []string) figure.Figure {
	shown := func(method string) bool { return len(chosen) == 0 || slices.Contains(chosen, method) }
	f := figure.Figure{
		Title: "How close each method comes to the optimum", Columns: 2,
		Note: "The paper claims that each algorithm's curve passes above and to the left of the crossing of the dashed lines.",
	}
	losses = slices.DeleteFunc(slices.Clone(losses), func(l paper.Loss) bool { return math.IsNaN(l.Optimum) })
	worst := paper.ClaimedLoss
	for _, l := range losses {
		if shown(l.Method) && l.Loss() > worst {
			worst = l.Loss()
		}
	}
	var unanswered []string
	for _, drops := range paper.Split(losses, func(l paper.Loss) string { return l.Method }) {
		if method := drops[0].Method; shown(method) && !slices.ContainsFunc(drops, func(l paper.Loss) bool { return !math.IsNaN(l.Objective) }) {
			unanswered, f.Note = append(unanswered, method), f.Note+" "+method+" has no answer."
		}
	}
	claimed := figure.Style{Color: figure.Grey}
	for _, ofSize := range paper.Split(losses, func(l paper.Loss) int { return l.Users }) {
		methods := paper.Split(ofSize, func(l paper.Loss) string { return l.Method })
		panel := figure.Panel{
			Title: fmt.Sprintf("I = %d users, %d drops", ofSize[0].Users, len(methods[0])),
			X:     figure.Axis{Label: "Loss against the optimum, 1 − f/f*", Percent: true, Include: []float64{0, worst}},
			Y:     figure.Axis{Label: "Share of drops (CDF)", Percent: true, Include: []float64{0, 1}},
			Rules: []figure.Rule{
				{Label: "the claim: 15% in 95% of drops", At: paper.ClaimedLoss, Vertical: true, Style: claimed},
				{At: paper.ClaimedShare, Style: claimed},
			},
		}
		for _, drops := range methods {
			method := drops[0].Method
			if !slices.Contains(studied, method) { // A user's policy follows the config's methods.
				studied = append(slices.Clip(studied), method)
			}
			if shown(method) && !slices.Contains(unanswered, method) {
				panel.Series = append(panel.Series, lossCurve(drops, worst, figure.Nth(slices.Index(studied, method))))
			}
		}
		f.Panels = append(f.Panels, panel)
	}
	if len(losses) == 0 {
		f.Note = "There is nothing to draw: the study needs exhaustive or exact, and another method to set against it."
	}
	return f
}

// lossCurve runs on to the loss end. It stays short of 100% by the share of
// drops with no feasible answer.
func lossCurve(drops []paper.Loss, end float64, style figure.Style) figure.Series {
	var values []float64
	for _, drop := range drops {
		if !math.IsNaN(drop.Objective) {
			values = append(values, drop.Loss())
		}
	}
	name := drops[0].Method
	if paper.IsControl(name) {
		name += " (control)"
	}
	curve := figure.CDF(name, values, style)
	curve.X, curve.Y = append(curve.X, end), append(curve.Y, 1)
	for i := range curve.Y {
		curve.Y[i] *= float64(len(values)) / float64(len(drops))
	}
	return curve
}
