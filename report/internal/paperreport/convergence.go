package paperreport

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/report/internal/figure"
)

// A schedule is the runs of one method from one λ₀, with one ρ and ε, over the drops.
type schedule struct {
	paper.ConvergenceStep
	objective, distance figure.Series
	bound               float64
	drops               int
}

// newSchedule ends its curves where the last run stops. One that stops earlier keeps its last value, so that the median does not drift.
func newSchedule(steps []paper.ConvergenceStep) schedule {
	runs := paper.Split(steps, func(s paper.ConvergenceStep) int { return s.Drop })
	s := schedule{ConvergenceStep: steps[0], drops: len(runs)}
	s.bound = quantile(each(runs, func(run []paper.ConvergenceStep) float64 { return run[0].IterationBound }), 0.5)
	// Users cross one at a time, so d(x) itself flickers. Theorem 2 limits its envelope.
	longest := 0
	for _, run := range runs {
		for t := len(run) - 2; t >= 0; t-- {
			run[t].Distance = max(run[t].Distance, run[t+1].Distance)
		}
		longest = max(longest, len(run))
	}
	for t := range longest {
		addMedian(&s.objective, float64(t), each(runs, func(run []paper.ConvergenceStep) float64 { return run[min(t, len(run)-1)].Objective }))
		addMedian(&s.distance, float64(t), each(runs, func(run []paper.ConvergenceStep) float64 { return run[min(t, len(run)-1)].Distance }))
	}
	return s
}

// coincides reports whether two curves of f could not be told apart in print.
func (s schedule) coincides(other schedule) bool {
	span := slices.Max(s.objective.Y) - slices.Min(s.objective.Y)
	return slices.EqualFunc(s.objective.Y, other.objective.Y, func(a, b float64) bool { return math.Abs(a-b) <= 0.005*span })
}

// coinciding groups the schedules whose curves lie on one another.
func coinciding(schedules []schedule) (groups [][]schedule) {
	for _, s := range schedules {
		if k := slices.IndexFunc(groups, func(group []schedule) bool { return group[0].coincides(s) }); k >= 0 {
			groups[k] = append(groups[k], s)
		} else {
			groups = append(groups, []schedule{s})
		}
	}
	return groups
}

// A scheduleKey gives each ρ a colour and each ε a dash.
type scheduleKey struct{ rhos, epsilons []float64 }

func distinct(steps []paper.ConvergenceStep, value func(paper.ConvergenceStep) float64) []float64 {
	return each(paper.Split(steps, value), func(same []paper.ConvergenceStep) float64 { return value(same[0]) })
}

func (k scheduleKey) style(s schedule) figure.Style {
	color := slices.Index(k.rhos, s.Rho)
	return figure.Style{Color: color, Marker: color, Dash: slices.Index(k.epsilons, s.Epsilon)}
}

func (k scheduleKey) label(group []schedule) string {
	if len(group) > 1 && len(group) == len(k.rhos)*len(k.epsilons) {
		return "every ρ and ε"
	}
	var parts []string
	for _, same := range paper.Split(group, func(s schedule) float64 { return s.Rho }) {
		epsilons := "every ε"
		if len(same) == 1 || len(same) < len(k.epsilons) {
			var values []string
			for _, s := range same {
				values = append(values, figure.Number(s.Epsilon, 6))
			}
			epsilons = "ε = " + strings.Join(values, " and ")
		}
		parts = append(parts, fmt.Sprintf("ρ = %s, %s", figure.Number(same[0].Rho, 6), epsilons))
	}
	return strings.Join(parts, "; ")
}

func (k scheduleKey) addBounds(panel *figure.Panel, schedules []schedule) {
	for _, s := range schedules {
		panel.Rules = append(panel.Rules, figure.Rule{At: s.bound, Vertical: true, Style: k.style(s), Marked: true})
	}
}

func addEndingCurve(panel *figure.Panel, curve figure.Series, label string, style figure.Style) {
	curve.Label, curve.Style = label, style
	panel.Series = append(panel.Series, curve, ring("", curve.X[len(curve.X)-1], curve.Y[len(curve.Y)-1], style.Color))
}

// convergenceFigure has the paper's curves and bounds from a λ₀ at which ρ matters,
// whose steps come first. Under them are d(x) on the same runs, and the runs from the paper's λ₀.
func convergenceFigure(steps []paper.ConvergenceStep, users int) figure.Figure {
	f := figure.Figure{Title: fmt.Sprintf("Convergence of Algorithm 1 at I = %d", users), Main: true, Note: nothingToDraw}
	if len(steps) == 0 {
		return f
	}
	key := scheduleKey{
		distinct(steps, func(s paper.ConvergenceStep) float64 { return s.Rho }), distinct(steps, func(s paper.ConvergenceStep) float64 { return s.Epsilon }),
	}
	var families [][]schedule
	for _, family := range paper.Split(steps, func(s paper.ConvergenceStep) string { return fmt.Sprint(s.Method, " ", s.Lambda0) }) {
		var schedules []schedule
		for _, same := range paper.Split(family, func(s paper.ConvergenceStep) [2]float64 { return [2]float64{s.Rho, s.Epsilon} }) {
			schedules = append(schedules, newSchedule(same))
		}
		families = append(families, schedules)
	}
	first, iteration := families[0][0], figure.Axis{Label: "Iteration t", Whole: true}
	main := figure.Panel{Title: fmt.Sprintf("%s from λ₀ = %s", first.Method, figure.Number(first.Lambda0, 6)), X: iteration, Y: figure.Axis{Label: throughputLabel}}
	distance := figure.Panel{
		Title: "The same runs: distance from binary", X: iteration,
		Y: figure.Axis{Label: "Largest d(x) from t on", Log: true, Include: []float64{0}, Padding: 0.07},
	}
	for _, group := range coinciding(families[0]) {
		addEndingCurve(&main, group[0].objective, key.label(group), key.style(group[0]))
		addEndingCurve(&distance, group[0].distance, "", key.style(group[0]))
	}
	key.addBounds(&main, families[0])
	for i, epsilon := range key.epsilons {
		main.Rules = append(main.Rules, ruleKey("Theorem 2's bound, ε = "+figure.Number(epsilon, 6), i))
	}
	f.Panels = []figure.Panel{main, distance}
	if len(families) > 1 {
		f.Panels = append(f.Panels, key.otherStartPanel(families[1:]))
	}
	last := &f.Panels[len(f.Panels)-1]
	last.Series = append(last.Series, ring("the last run stops", math.NaN(), math.NaN(), figure.Black))
	f.Note = bandNote(first.drops) + " A bound is a median too, by the paper's L, and has the colour and marker of its ρ. Curves that coincide are drawn once."
	return f
}

// otherStartPanel has each form of Algorithm 1 from the config's own λ₀.
func (k scheduleKey) otherStartPanel(families [][]schedule) figure.Panel {
	panel := figure.Panel{
		Title: "From λ₀ = " + figure.Number(families[0][0].Lambda0, 6),
		X:     figure.Axis{Label: "Iteration t", Log: true}, Y: figure.Axis{Label: throughputLabel},
	}
	for i, family := range families {
		groups := coinciding(family)
		for _, group := range groups {
			style := figure.Style{Color: []int{figure.Black, figure.Grey}[i%2], Marker: len(k.rhos) + i}
			if len(groups) > 1 {
				style.Color, style.Dash = k.style(group[0]).Color, 2
			}
			addEndingCurve(&panel, group[0].objective, group[0].Method+", "+k.label(group), style)
		}
	}
	k.addBounds(&panel, families[0])
	return panel
}
