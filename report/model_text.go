package report

import (
	"bufio"
	"fmt"
	"io"
	"math"

	"github.com/hetsim/hetsim/internal/mip"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/optimizer/model"
)

// listedValues is the most non-zero variables that the summary lists.
const listedValues = 30

// WriteText writes a summary for a terminal. It lists a small model's values,
// unless saved names the file that has them, or is - for standard output.
func (s ModelSolution) WriteText(out io.Writer, saved string) error {
	w := bufio.NewWriter(out)
	fmt.Fprintf(w, "%s: %s\n\n", s.Status, s.headline())
	rows := [][]string{{"model", describeModel(s.Model)}, {"search", s.describeSearch()}}
	if s.X != nil {
		rows = append(rows, []string{"found by", s.FoundBy})
	}
	if numeric.Finite(s.Objective) {
		rows = append(rows, []string{"objective", valueText(s.Objective)})
	}
	if numeric.Finite(s.Bound) {
		rows = append(rows, []string{"bound", valueText(s.Bound)})
	}
	terminal.Columns(w, 2, rows)
	switch {
	case s.X == nil || saved == "-":
	case saved != "":
		fmt.Fprintf(w, "\nThe solution is in %s.\n", saved)
	default:
		s.printValues(w)
	}
	return w.Flush()
}

func (s ModelSolution) headline() string {
	switch {
	case s.Status == mip.Optimal:
		return "no solution is better"
	case s.Status == mip.Feasible && numeric.Finite(s.Gap):
		return "proved to be within " + gapText(s.Gap) + " of the best possible"
	case s.Status == mip.Feasible:
		return "no bound is known, so a better solution may exist"
	case s.Status == mip.Infeasible:
		return "no point meets all rows and bounds"
	case s.Status == mip.Unbounded:
		return "the objective improves without end"
	case s.Explanation != "":
		return "no solution was found: " + terminal.Printable(s.Explanation)
	}
	return "no solution was found, but one may exist"
}

func (s ModelSolution) describeSearch() string {
	iteration := "penalty round"
	if s.Method == mip.InteriorPoint {
		iteration = "interior-point step"
	}
	return fmt.Sprintf("%s s, including %s (%s)", words.Number(s.Seconds), words.Counted(s.Iterations, iteration), s.Stopped)
}

func (s ModelSolution) printValues(w io.Writer) {
	rows, zeros := [][]string{{"variable", "value"}}, 0
	for name, value := range s.values() {
		switch {
		case value == 0:
			zeros++
		case len(rows) > listedValues:
			fmt.Fprintln(w, "\nFor each variable's value, add --out FILE or --json.")
			return
		default:
			rows = append(rows, []string{name, valueText(value)})
		}
	}
	if zeros > 0 {
		rows = append(rows, []string{"(" + words.Counted(zeros, "other") + ")", "0"})
	}
	fmt.Fprintln(w)
	terminal.Columns(w, 1, rows)
}

// valueText keeps ten digits, and all those of a whole number.
func valueText(value float64) string {
	if value == math.Trunc(value) {
		return words.Plain(value, 17)
	}
	return words.Plain(value, 10)
}

func describeModel(m *model.Model) string {
	var variables, integers, rows int
	for _, v := range m.Vars {
		if v.Name == "" {
			continue
		}
		if variables++; v.Integer {
			integers++
		}
	}
	for _, row := range m.Rows {
		if row.Name != "" {
			rows++
		}
	}
	sense, kind := "minimise", "linear"
	if m.Maximize {
		sense = "maximise"
	}
	if len(m.Quadratic) > 0 {
		kind = "quadratic"
	}
	return fmt.Sprintf("%s a %s objective; %s (%s integer), %s", sense, kind, words.Counted(variables, "variable"), words.Count(integers), words.Counted(rows, "row"))
}
