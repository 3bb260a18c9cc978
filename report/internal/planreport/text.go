package planreport

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/answer"
	"github.com/hetsim/hetsim/report/internal/page"
)

// textWidth keeps a topic and its text within 100 columns.
const textWidth = 88

// WriteText writes the summary for a terminal, and where dir is given, where the files are.
func WriteText(out io.Writer, r *plan.Result, dir string) error {
	found := newAnswer(r)
	if err := found.Failure(); err != nil {
		return err
	}
	w, p := bufio.NewWriter(out), r.Network.Problem
	fmt.Fprintf(w, "%s, drop %d: %s, %s\n\n", terminal.Printable(r.Name), r.Drop, words.Counted(p.NumUsers(), userNoun(r)), words.Counted(len(p.Cells), "cell"))
	say := func(topic, text string) {
		fmt.Fprintf(w, "%-11s%s\n", topic, terminal.Wrap(terminal.Printable(text), textWidth, "\n"+strings.Repeat(" ", 11)))
	}
	for _, finding := range summary(r) {
		say(finding.topic, finding.text)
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
	if texts := assumptions(r); len(texts) > 0 && r.Source.Imported {
		say("Assumed", strings.Join(texts, " "))
	}
	if texts := notes(r); len(texts) > 0 {
		say("Notes", strings.Join(texts, " "))
	}
	if dir != "" {
		fmt.Fprintf(w, "\nOpen %s; %d more files lie beside it.\n", terminal.Printable(filepath.Join(dir, page.FileName)), len(filesOf(r))-1)
	}
	return w.Flush()
}

func solvedText(v answer.Verdict) string {
	const digits = 8
	text := fmt.Sprintf("users.csv holds the answer of %s: %s, objective %s", v.Method, v.Status, words.Plain(float64(v.Objective), digits))
	if v.Status != assign.Optimal && v.Bound.IsKnown() {
		text += ", bound " + words.Plain(float64(v.Bound), digits)
	}
	return text + "."
}

func printRules(w io.Writer, r *plan.Result) {
	unit := "Mbit/s on this drop"
	if r.Illustrative {
		unit = "Illustrative Mbit/s"
	}
	gainText := func(gain float64) string { return cmp.Or(words.Gain(gain), "-") }
	rows := [][]string{{unit, "geomean", "median", "5th pct", "total", "gain"}}
	for _, rule := range r.Rules {
		if rule.Role == plan.WithOffsets && !r.Offsets.Recommended {
			continue
		}
		s, label := rule.Statistics, ruleLabel(r, &rule)
		if !rule.Evaluation.Feasible() {
			label += " (breaks " + string(rule.Evaluation.Violations[0].Constraint) + ")"
		}
		rows = append(rows, []string{
			label, words.Number(s.ServedGeoMeanMbps), words.Number(s.MedianMbps), words.Number(s.P5Mbps),
			words.Number(s.TotalMbps), gainText(rule.Gain),
		})
	}
	if r.Rule(plan.Optimum).Gap > assign.OptimalGap {
		rows = append(rows, []string{boundLabel, "", "", "", "", gainText(r.BoundGain)})
	}
	terminal.Columns(w, 1, rows)
}
