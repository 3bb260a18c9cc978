package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"iter"
	"math"
	"strconv"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/report/answer"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/optimizer/model"
)

type mipStatus string

const (
	mipOptimal    mipStatus = "optimal"
	mipFeasible   mipStatus = "feasible"
	mipInfeasible mipStatus = "infeasible"
	mipUnbounded  mipStatus = "unbounded"
	mipNotFound   mipStatus = "not-found"
)

// The routes that a model can take. Programs read these names.
const (
	viaInteriorPoint = "interior-point"
	viaOptimizer     = "penalty"
)

// listedValues is the most non-zero variables that the summary lists.
const listedValues = 30

// A mipAnswer is what mip prints.
type mipAnswer struct {
	Status     mipStatus     `json:"status"`
	Objective  answer.Number `json:"objective"`
	Bound      answer.Number `json:"bound"`
	Gap        answer.Number `json:"gap"`
	Iterations int           `json:"iterations"`
	Seconds    float64       `json:"seconds"`
	// Method is the route that the model took, and FoundBy who found x, or nil without it.
	Method  string  `json:"method"`
	FoundBy *string `json:"found_by"`
	// Stopped is the method's own reason.
	Stopped     string `json:"stopped"`
	Explanation string `json:"explanation,omitempty"`
	Interrupted bool   `json:"interrupted,omitempty"`

	model *model.Model
	// x is nil unless it is a solution.
	x []float64
}

// values yields the file's variables: those that the reader added have no name.
func (a *mipAnswer) values() iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for j, value := range a.x {
			if name := a.model.Vars[j].Name; name != "" && !yield(name, value) {
				return
			}
		}
	}
}

func (a *mipAnswer) headline() string {
	switch {
	case a.Status == mipOptimal:
		return "no solution is better"
	case a.Status == mipFeasible && a.Gap.IsKnown():
		return "proved to be within " + percent(a.Gap) + " of the best possible"
	case a.Status == mipFeasible:
		return "no bound is known, so a better solution may exist"
	case a.Status == mipInfeasible:
		return "no point meets all rows and bounds"
	case a.Status == mipUnbounded:
		return "the objective improves without end"
	case a.Explanation != "":
		return "no solution was found: " + terminal.Printable(a.Explanation)
	}
	return "no solution was found, but one may exist"
}

// failure returns the error, with exit status 3, of an answer without a solution.
func (a *mipAnswer) failure() error {
	advice := ""
	switch {
	case a.x != nil:
		return nil
	case a.Status == mipUnbounded:
		advice = ": check the bounds, and OBJSENSE"
	case a.Status == mipNotFound && a.Interrupted:
		advice = ": the search was interrupted"
	case a.Status == mipNotFound && a.Method == viaInteriorPoint && a.Stopped == "time-limit":
		advice = ": the interior-point method needs a longer --time-limit"
	case a.Status == mipNotFound && a.Method == viaOptimizer:
		advice = ": try a longer --time-limit or another --seed, without --plain"
	}
	return fault.Infeasiblef("%s: %s%s", a.Status, a.headline(), advice)
}

func (a *mipAnswer) writeCSV(out io.Writer) error {
	w := table.NewWriter(out, "variable", "value")
	for name, value := range a.values() {
		w.Text(name).Float(value).EndRow()
	}
	return w.Flush()
}

// writeJSON keeps the values in the model's order, one to a line.
func (a *mipAnswer) writeJSON(w *bufio.Writer) error {
	fields, err := json.Marshal(a)
	if err != nil {
		return err
	}
	w.Write(fields[:len(fields)-1])
	if a.x == nil {
		w.WriteString(`,"values":null}` + "\n")
		return nil
	}
	line := []byte(`,"values":{`)
	for name, value := range a.values() {
		line = answer.AppendJSONString(append(line, '\n'), name)
		w.Write(table.AppendFloat(append(line, ':'), value))
		line = append(line[:0], ',')
	}
	w.WriteString("}}\n")
	return nil
}

func (a *mipAnswer) printSummary(w io.Writer, out string) {
	fmt.Fprintf(w, "%s: %s\n\n", a.Status, a.headline())
	rows := [][]string{{"model", describeModel(a.model)}, {"search", a.describeSearch()}}
	if a.FoundBy != nil {
		rows = append(rows, []string{"found by", *a.FoundBy})
	}
	if a.Objective.IsKnown() {
		rows = append(rows, []string{"objective", valueText(float64(a.Objective))})
	}
	if a.Bound.IsKnown() {
		rows = append(rows, []string{"bound", valueText(float64(a.Bound))})
	}
	terminal.Columns(w, 2, rows)
	switch {
	case a.x == nil || out == "-":
	case out != "":
		fmt.Fprintf(w, "\nThe solution is in %s.\n", out)
	default:
		a.printValues(w)
	}
}

func (a *mipAnswer) describeSearch() string {
	iteration := "penalty round"
	if a.Method == viaInteriorPoint {
		iteration = "interior-point step"
	}
	return fmt.Sprintf("%s s, including %s (%s)", significant(a.Seconds, 2), words.Counted(a.Iterations, iteration), a.Stopped)
}

func (a *mipAnswer) printValues(w io.Writer) {
	rows, zeros := [][]string{{"variable", "value"}}, 0
	for name, value := range a.values() {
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
		return strconv.FormatFloat(value+0, 'g', 17, 64)
	}
	return strconv.FormatFloat(value, 'g', 10, 64)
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
	return fmt.Sprintf("%s a %s objective; %s (%d integer), %s", sense, kind, words.Counted(variables, "variable"), integers, words.Counted(rows, "row"))
}
