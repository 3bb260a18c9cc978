package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/answer"
)

// The summary lists cells, users and violations up to these numbers.
const (
	listedCells      = 20
	listedUsers      = 30
	listedViolations = 10
)

// wideGap is the gap from which the summary says how to search further.
const wideGap = 0.01

func objectiveMeaning(p *rat.Problem) string {
	name := p.Objective.String()
	if p.Objective == rat.AlphaFair {
		name += " at A = " + words.Plain(p.Alpha, 12)
	}
	return name + ", " + map[rat.Objective]string{
		rat.ProportionalFair: "Σ α·ln(Mbit/s)", rat.Sum: "Σ α·Mbit/s", rat.MaxMin: "the least Mbit/s ÷ α", rat.AlphaFair: "Σ α·(Mbit/s)^(1−A)/(1−A)",
	}[p.Effective()]
}

func printSolution(w io.Writer, found solveAnswer, out string) {
	fmt.Fprintf(w, "%s: %s\n\n", found.Status, solutionHeadline(found))
	terminal.Columns(w, 2, solutionFacts(found))
	printViolations(w, found.Violations)
	switch {
	case found.Comparison != nil:
		printComparison(w, found.Comparison)
	case found.Result.Assignment != nil:
		printCells(w, found.Answer)
		printUsers(w, found.Answer, out)
	}
	if found.Method == "auto" && found.Gap.IsKnown() && found.Gap > wideGap && !strings.HasSuffix(found.Detail, "wanted gap") {
		fmt.Fprintln(w, "\nTo narrow the gap, try --effort 10, or --method exact with a --time-limit.")
	}
	if out != "" && out != "-" && found.Result.Assignment != nil {
		fmt.Fprintf(w, "\nThe assignment is in %s.\n", out)
	}
}

func solutionHeadline(found solveAnswer) string {
	switch {
	case found.Status == assign.Optimal:
		return "no assignment is better"
	case found.Status == assign.Feasible && found.Gap.IsKnown():
		return "proved to be within " + gapText(float64(found.Gap)) + " of the best possible"
	case found.Status == assign.Feasible:
		return "this method proves no bound; --compare measures it against one"
	case found.Best != nil:
		return "the assignment breaks the rules listed below"
	case found.Status == assign.Infeasible:
		return "no assignment meets the limits"
	}
	return found.Method + " found no assignment that meets the limits"
}

func solutionFacts(found solveAnswer) [][]string {
	p := found.Problem
	rows := [][]string{{"problem", fmt.Sprintf("%s, %s, %s", words.Counted(p.NumUsers(), "user"), words.Counted(len(p.Cells), "cell"), words.Counted(len(p.LinkCell), "link"))}}
	add := func(name, format string, args ...any) {
		rows = append(rows, []string{name, fmt.Sprintf(format, args...)})
	}
	if fair := airtimeFairCells(p); fair > 0 {
		add("sharing", "airtime fairness on %s", words.Counted(fair, "access point"))
	}
	search, label := found.Verdict, "method"
	if found.Best != nil {
		search, label = *found.Best, "judged by"
	}
	method := search.Method + words.Between(" (", search.Detail, ")")
	if search.Seconds > 0 {
		method += ", " + words.Number(search.Seconds) + " s"
	}
	add(label, "%s", method)
	if found.Objective.IsKnown() {
		add("objective", "%s (%s)", objectiveText(found.Objective), objectiveMeaning(p))
	}
	if found.PowerMeanMbps > 0 {
		add("power mean", "%s Mbit/s", words.Number(found.PowerMeanMbps))
	}
	if found.Best != nil && search.Objective.IsKnown() {
		add("best found", "%s", objectiveText(search.Objective))
	} else if found.Best != nil {
		add("best found", "none: %s", search.Status)
	}
	if found.Bound.IsKnown() {
		add("bound", "%s", objectiveText(found.Bound))
	}
	if found.Gap.IsKnown() {
		add("gap", "%s", gapText(float64(found.Gap)))
	}
	if t := found.Throughput; t != nil {
		add("Mbit/s", "total %s, geometric mean %s, median %s, 5th percentile %s",
			words.Number(t.TotalMbps), words.Number(t.ServedGeoMeanMbps), words.Number(t.MedianMbps), words.Number(t.P5Mbps))
		add("Jain's index", "%s", words.Fixed(t.Jain, 3))
		add("outage", "%s", words.Counted(*found.Outage, "user"))
	}
	return rows
}

func airtimeFairCells(p *rat.Problem) (count int) {
	for _, cell := range p.Cells {
		if cell.RAT == rat.WiFi && cell.AirtimeFair {
			count++
		}
	}
	return count
}

func printViolations(w io.Writer, violations []answer.Violation) {
	if len(violations) > 0 {
		fmt.Fprintf(w, "\n%s:\n", words.Counted(len(violations), "violation"))
	}
	for _, v := range violations[:min(len(violations), listedViolations)] {
		fmt.Fprintf(w, "  %s: %s\n", v.Constraint, terminal.Printable(v.Message))
	}
	if len(violations) > listedViolations {
		fmt.Fprintln(w, "  … and the rest with --json")
	}
}

func printComparison(w io.Writer, verdicts []answer.Verdict) {
	rows := [][]string{{"method", "status", "objective", "gap", "total", "geomean", "p5", "Jain", "outage", "time (s)"}}
	for _, v := range verdicts {
		row := []string{v.Method, string(v.Status), "-", "-", "-", "-", "-", "-", "-", words.Fixed(v.Seconds, 3)}
		if t := v.Throughput; t != nil {
			copy(row[2:], []string{
				objectiveText(v.Objective), gapText(float64(v.Gap)), words.Number(t.TotalMbps), words.Number(t.ServedGeoMeanMbps),
				words.Number(t.P5Mbps), words.Fixed(t.Jain, 3), words.Count(*v.Outage),
			})
		}
		rows = append(rows, row)
	}
	fmt.Fprintln(w)
	terminal.Columns(w, 2, rows)
	fmt.Fprintln(w, "\nThe total, the geometric mean of served users and the 5th percentile are in Mbit/s.")
}

func printCells(w io.Writer, a answer.Answer) {
	if len(a.Problem.Cells) > listedCells {
		return
	}
	rows, textColumns := [][]string{{"cell", "rat", "sharing", "users", "Mbit/s"}}, 3
	for k, cell := range a.Problem.Cells {
		users := words.Count(a.Result.Evaluation.CellUsers[k])
		if cell.MaxUsers.IsSet() {
			users += " of " + words.Fixed(cell.MaxUsers.Max(), 0)
		}
		rows = append(rows, []string{cell.Name, cell.RAT.String(), cell.Sharing(), users, words.Number(a.Result.Evaluation.CellMbps[k])})
	}
	if airtimeFairCells(a.Problem) == 0 {
		textColumns-- // The RAT then tells the sharing.
		for i, row := range rows {
			rows[i] = slices.Delete(row, textColumns, textColumns+1)
		}
	}
	fmt.Fprintln(w)
	terminal.Columns(w, textColumns, rows)
}

func printUsers(w io.Writer, a answer.Answer, out string) {
	if out != "" {
		return
	}
	if a.Problem.NumUsers() > listedUsers {
		fmt.Fprintln(w, "\nFor each user's cell, add --out FILE or --json.")
		return
	}
	rows := [][]string{{"user", "cell", "Mbit/s"}}
	for user, cell := range a.Result.Assignment {
		name := "(outage)"
		if cell != rat.NoCell {
			name = a.Problem.Cells[cell].Name
		}
		rows = append(rows, []string{a.Problem.UserName(user), name, words.Number(a.Result.Evaluation.Mbps[user])})
	}
	fmt.Fprintln(w)
	terminal.Columns(w, 2, rows)
}

func objectiveText(objective answer.Number) string { return words.Plain(float64(objective), 8) }

// gapText writes - for a gap that is not known, and 0% for one that counts as optimal.
func gapText(gap float64) string {
	if gap <= assign.OptimalGap {
		gap = 0
	}
	return cmp.Or(words.Gap(gap), "-")
}
