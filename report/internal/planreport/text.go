package planreport

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
)

// WriteText writes the decision for a terminal, with its details on request, and where dir is given, where the files are.
func WriteText(out io.Writer, r *plan.Result, dir string, withDetails bool) error {
	if err := failure(r); err != nil {
		return err
	}
	w, p, brief := bufio.NewWriter(out), r.Network.Problem, newBrief(r)
	fmt.Fprintf(w, "%s, drop %d: %s, %s\n\n", terminal.Printable(r.Name), r.Drop, words.Counted(p.NumUsers(), userNoun(r)), words.Counted(len(p.Cells), "cell"))
	brief.WriteText(w)
	fmt.Fprintln(w)
	if withDetails {
		brief.WriteFindings(w)
		printDetails(w, r)
	}
	if texts := notes(r); len(texts) > 0 {
		terminal.Topic(w, "Notes", strings.Join(texts, " "))
	}
	if !withDetails {
		fmt.Fprintln(w, "--details adds the reasons"+map[bool]string{true: ", and what had to be assumed"}[listsAssumptions(r)]+".")
	} else if dir != "" {
		fmt.Fprintln(w)
	}
	if dir != "" {
		fmt.Fprintf(w, "Open %s; %d more files lie beside it.\n", terminal.Printable(filepath.Join(dir, page.FileName)), len(filesOf(r))-1)
	}
	return w.Flush()
}

// listsAssumptions is true for a file, which leaves much open. A config states its own network.
func listsAssumptions(r *plan.Result) bool { return r.Source.Imported && len(Assumptions(r)) > 0 }

func printDetails(w io.Writer, r *plan.Result) {
	fmt.Fprintln(w)
	if r.Coverage.Covered > 0 {
		printRules(w, r)
		fmt.Fprintln(w)
		terminal.Topic(w, "Solved", solvedText(r))
	}
	if listsAssumptions(r) {
		terminal.Topic(w, "Assumed", strings.Join(Assumptions(r), " "))
	}
}

func solvedText(r *plan.Result) string {
	const digits = 8
	v := newAnswer(r).Verdict
	text := fmt.Sprintf("users.csv holds the answer of %s: %s, objective %s", v.Method, v.Status, words.Plain(float64(v.Objective), digits))
	if v.Status != assign.Optimal && v.Bound.IsKnown() {
		text += ", bound " + words.Plain(float64(v.Bound), digits)
	}
	if !slices.Equal(r.Answer.Assignment, r.Rule(r.Recommended).Assignment) {
		text += ". Its column recommended_cell holds the assignment that does best"
	}
	return text + "."
}

func printRules(w io.Writer, r *plan.Result) {
	unit := "Mbit/s on this drop"
	if r.Illustrative {
		unit = "Illustrative Mbit/s"
	} else if hasDelivered(r) {
		unit = "Delivered Mbit/s"
	}
	gainText := func(gain float64) string { return cmp.Or(words.Gain(gain), "-") }
	rows := [][]string{{unit, "geomean", "median", "5th pct", "total", "gain"}}
	// Without delivered figures, the one gain is that at the stated load.
	gains := func(delivered, stated float64) []string {
		if hasDelivered(r) {
			return []string{gainText(delivered), gainText(stated)}
		}
		return []string{gainText(stated)}
	}
	if hasDelivered(r) {
		rows[0] = append(rows[0], "at stated load")
	}
	for _, rule := range r.Rules {
		if rule.Role == plan.WithOffsets && !r.Offsets.Recommended {
			continue
		}
		s, label := shown(&rule).Statistics, ruleLabel(r, &rule)
		if !rule.Evaluation.Feasible() {
			label += " (breaks " + string(rule.Evaluation.Violations[0].Constraint) + ")"
		}
		row := []string{label, words.Number(s.ServedGeoMeanMbps), words.Number(s.MedianMbps), words.Number(s.P5Mbps), words.Number(s.TotalMbps)}
		rows = append(rows, append(row, gains(shown(&rule).Gain, rule.Gain)...))
	}
	if r.Rule(plan.Optimum).Gap > assign.OptimalGap {
		rows = append(rows, append([]string{boundLabel, "", "", "", ""}, gains(math.NaN(), r.BoundGain)...))
	}
	terminal.Columns(w, 1, rows)
}
