package main

import (
	"fmt"
	"io"
	"math"
	"path/filepath"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/plan"
	"github.com/hetsim/hetsim/internal/report/answer"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
)

// planTextWidth keeps a topic and its text within 100 columns.
const planTextWidth = 88

func printPlan(w io.Writer, r *plan.Result, found planAnswer, dir string) {
	p, noun := r.Network.Problem, "user"
	if r.Illustrative {
		noun = "place"
	}
	fmt.Fprintf(w, "%s, drop %d: %s, %s\n\n", terminal.Printable(r.Name), r.Drop, words.Counted(p.NumUsers(), noun), words.Counted(len(p.Cells), "cell"))
	say := func(topic, text string) {
		fmt.Fprintf(w, "%-11s%s\n", topic, terminal.Wrap(terminal.Printable(text), planTextWidth, "\n"+strings.Repeat(" ", 11)))
	}
	for _, finding := range r.Summary {
		say(finding.Topic, finding.Text)
	}
	if r.Coverage.Covered > 0 {
		fmt.Fprintln(w)
		printRules(w, r)
	}
	fmt.Fprintln(w)
	if r.Coverage.Covered > 0 {
		say("Solved", solvedText(found.Verdict))
	}
	// A config states its own network, but a file leaves much of it open.
	if inputs := r.Layout.Inputs; len(r.Assumptions) > 0 && (inputs.Cells != nil || inputs.Users != nil) {
		say("Assumed", strings.Join(r.Assumptions, " "))
	}
	if len(r.Notes) > 0 {
		say("Notes", strings.Join(r.Notes, " "))
	}
	fmt.Fprintf(w, "\nOpen %s; %d more files lie beside it.\n", terminal.Printable(filepath.Join(dir, "report.html")), len(found.Files)-1)
}

func solvedText(v answer.Verdict) string {
	text := fmt.Sprintf("users.csv holds the answer of %s: %s, objective %s", v.Method, v.Status, objectiveText(v.Objective))
	if v.Status != assign.Optimal && v.Bound.IsKnown() {
		text += ", bound " + objectiveText(v.Bound)
	}
	return text + "."
}

func printRules(w io.Writer, r *plan.Result) {
	unit := "Mbit/s on this drop"
	if r.Illustrative {
		unit = "Illustrative Mbit/s"
	}
	gainText := func(gain float64) string {
		if math.IsNaN(gain) {
			return "-"
		}
		return fmt.Sprintf("%+.1f%%", 100*gain)
	}
	rows := [][]string{{unit, "geomean", "median", "5th pct", "total", "gain"}}
	for _, rule := range r.Rules {
		if rule.Role == plan.WithOffsets && !r.Offsets.Recommended {
			continue
		}
		s, label := rule.Statistics, rule.Label
		if !rule.Evaluation.Feasible() {
			label += " (breaks " + string(rule.Evaluation.Violations[0].Constraint) + ")"
		}
		rows = append(rows, []string{
			label, significant(s.ServedGeoMeanMbps, 3), significant(s.MedianMbps, 3), significant(s.P5Mbps, 3),
			significant(s.TotalMbps, 3), gainText(rule.Gain),
		})
	}
	if r.Rule(plan.Optimum).Gap > assign.OptimalGap {
		rows = append(rows, []string{"Proved bound", "", "", "", "", gainText(r.BoundGain)})
	}
	terminal.Columns(w, 1, rows)
}
