package report

import (
	"bufio"
	"encoding/json"
	"io"
	"iter"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/mip"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/report/internal/answer"
)

// A ModelSolution is what hetsim mip prints. A number that is not known is NaN.
type ModelSolution struct {
	Model *model.Model
	// X is nil unless it is a solution.
	X []float64
	// Status is optimal, feasible, infeasible, unbounded or not-found.
	Status                string
	Objective, Bound, Gap float64
	Iterations            int
	Seconds               float64
	// Method is interior-point or penalty, FoundBy the stage that found X, and Stopped the method's own reason.
	Method, FoundBy, Stopped string
	// Explanation says what was wrong with the best point, if it is no solution.
	Explanation string
	Interrupted bool
}

type modelJSON struct {
	Status      string        `json:"status"`
	Objective   answer.Number `json:"objective"`
	Bound       answer.Number `json:"bound"`
	Gap         answer.Number `json:"gap"`
	Iterations  int           `json:"iterations"`
	Seconds     float64       `json:"seconds"`
	Method      string        `json:"method"`
	FoundBy     *string       `json:"found_by"`
	Stopped     string        `json:"stopped"`
	Explanation string        `json:"explanation,omitempty"`
	Interrupted bool          `json:"interrupted,omitempty"`
}

// values yields the file's variables: those that the reader added have no name.
func (s ModelSolution) values() iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for j, value := range s.X {
			if name := s.Model.Vars[j].Name; name != "" && !yield(name, value) {
				return
			}
		}
	}
}

// Err says why there is no solution, or is nil.
func (s ModelSolution) Err() error {
	advice := ""
	switch {
	case s.X != nil:
		return nil
	case s.Status == mip.Unbounded:
		advice = ": check the bounds, and OBJSENSE"
	case s.Status == mip.NotFound && s.Interrupted:
		advice = ": the search was interrupted"
	case s.Status == mip.NotFound && s.Method == mip.InteriorPoint && s.Stopped == "time-limit":
		advice = ": the interior-point method needs a longer --time-limit"
	case s.Status == mip.NotFound && s.Method == mip.Penalty:
		advice = ": try a longer --time-limit or another --seed, without --plain"
	}
	return fault.Infeasiblef("%s: %s%s", s.Status, s.headline(), advice)
}

// WriteCSV writes a table of variable,value.
func (s ModelSolution) WriteCSV(out io.Writer) error {
	w := table.NewWriter(out, "variable", "value")
	for name, value := range s.values() {
		w.Text(name).Float(value).EndRow()
	}
	return w.Flush()
}

// WriteJSON writes one object. It keeps the values in the model's order, one to a line.
func (s ModelSolution) WriteJSON(out io.Writer) error {
	head := modelJSON{
		Status: s.Status, Objective: answer.Number(s.Objective), Bound: answer.Number(s.Bound), Gap: answer.Number(s.Gap),
		Iterations: s.Iterations, Seconds: s.Seconds, Method: s.Method, Stopped: s.Stopped, Explanation: s.Explanation, Interrupted: s.Interrupted,
	}
	if s.X != nil {
		head.FoundBy = &s.FoundBy
	}
	fields, err := json.Marshal(head)
	if err != nil {
		return err
	}
	w := bufio.NewWriter(out)
	w.Write(fields[:len(fields)-1])
	if s.X == nil {
		w.WriteString(`,"values":null}` + "\n")
		return w.Flush()
	}
	line := []byte(`,"values":{`)
	for name, value := range s.values() {
		line = answer.AppendJSONString(append(line, '\n'), name)
		w.Write(table.AppendFloat(append(line, ':'), value))
		line = append(line[:0], ',')
	}
	w.WriteString("}}\n")
	return w.Flush()
}
