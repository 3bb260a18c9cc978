// Package answer holds what reports lead with: a decision in brief, and an assignment as solve and plan print it.
package answer

import (
	"encoding/json"
	"io"
	"math"
	"slices"
	"time"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/rat"
)

// A Verdict is how one method did.
type Verdict struct {
	Status    assign.Status `json:"status"`
	Objective Number        `json:"objective"`
	Bound     Number        `json:"bound"`
	Gap       Number        `json:"gap"`
	Seconds   float64       `json:"seconds"`
	Method    string        `json:"method"`
	Detail    string        `json:"detail,omitempty"`
	// Outage and Throughput are nil where there is no assignment to show.
	Outage     *int        `json:"outage"`
	Throughput *Throughput `json:"throughput"`
	// Alpha and the served users' power mean are there only under α-fairness, the mean only of a feasible answer.
	Alpha         float64 `json:"alpha,omitempty"`
	PowerMeanMbps float64 `json:"served_power_mean_mbps,omitempty"`
}

// Throughput is [rat.Statistics] under its names in JSON.
type Throughput struct {
	TotalMbps         float64 `json:"total_mbps"`
	MeanMbps          float64 `json:"mean_mbps"`
	ServedGeoMeanMbps float64 `json:"served_geomean_mbps"`
	MinMbps           float64 `json:"min_mbps"`
	P5Mbps            float64 `json:"p5_mbps"`
	MedianMbps        float64 `json:"median_mbps"`
	P95Mbps           float64 `json:"p95_mbps"`
	Jain              float64 `json:"jain"`
	OutageShare       float64 `json:"outage_share"`
}

// An Answer is a result as solve and plan print it. A command adds fields to the
// JSON by embedding it, and handing the outer struct to WriteJSON.
type Answer struct {
	Verdict
	Explanation string      `json:"explanation,omitempty"`
	Violations  []Violation `json:"violations"`

	Problem *rat.Problem  `json:"-"`
	Result  assign.Result `json:"-"`
}

// A Violation is a limit that an assignment breaks.
type Violation struct {
	Constraint rat.Constraint `json:"constraint"`
	Message    string         `json:"message"`
}

// A Number is null where it is not finite.
type Number float64

var _ json.Marshaler = Number(0)

// IsKnown reports whether the number is finite.
func (n Number) IsKnown() bool { return numeric.Finite(float64(n)) }

// MarshalJSON writes the number as the CSV files do.
func (n Number) MarshalJSON() ([]byte, error) {
	if !n.IsKnown() {
		return []byte("null"), nil
	}
	return table.AppendFloat(nil, float64(n)), nil
}

// New shows no assignment that a method found but that breaks a limit.
func New(p *rat.Problem, result assign.Result, elapsed time.Duration) Answer {
	if result.Status == assign.NotFound {
		result.Assignment = nil
	}
	a := Answer{
		Verdict: Verdict{
			Status: result.Status, Objective: Number(math.NaN()), Bound: Number(result.Bound), Gap: Number(result.Gap),
			Seconds: float64(elapsed.Microseconds()) / 1e6, Method: result.Method, Detail: result.Detail,
		},
		Explanation: result.Explanation, Violations: []Violation{}, Problem: p, Result: result,
	}
	for _, v := range result.Evaluation.Violations {
		a.Violations = append(a.Violations, Violation(v))
	}
	if result.Assignment != nil {
		a.Objective, a.Outage = Number(result.Evaluation.Objective), &result.Evaluation.Outage
		a.Throughput = new(Throughput(result.Evaluation.Statistics()))
	}
	if p.Objective == rat.AlphaFair {
		if a.Alpha = p.Alpha; result.Status == assign.Optimal || result.Status == assign.Feasible {
			a.PowerMeanMbps = p.PowerMeanMbps(result.Evaluation.Objective)
		}
	}
	return a
}

// Failure returns the error, with exit status 3, of a result that is not feasible.
func Failure(result assign.Result) error {
	switch violations := result.Evaluation.Violations; {
	case result.Status == assign.Optimal || result.Status == assign.Feasible:
		return nil
	case result.Assignment != nil && result.Status != assign.NotFound:
		return fault.Infeasiblef("the assignment is not feasible: %s", violations[0].Message)
	case result.Status == assign.Infeasible:
		return fault.Infeasiblef("infeasible: no assignment meets the limits: %s", result.Explanation)
	case len(violations) > 0:
		return fault.Infeasiblef("%s found no feasible assignment (%s); one may still exist: try --method exact", result.Method, violations[0].Message)
	}
	return fault.Infeasiblef("%s found no feasible assignment before it stopped; one may still exist: try --method exact, or more time", result.Method)
}

// WriteJSON prints one object: the fields of head, which is the answer or a
// struct that embeds it, and then "users", one to a line.
func (a Answer) WriteJSON(out io.Writer, head any) error {
	fields, err := json.Marshal(head)
	if err != nil {
		return err
	}
	if _, err := out.Write(append(fields[:len(fields)-1], `,"users":[`...)); err != nil {
		return err
	}
	if err := a.writeUsers(out); err != nil {
		return err
	}
	_, err = io.WriteString(out, "]}\n")
	return err
}

// AppendJSONString leaves to encoding/json only the texts that need escapes.
func AppendJSONString(buffer []byte, text string) []byte {
	if slices.ContainsFunc([]byte(text), func(b byte) bool { return b < ' ' || b > '~' || b == '"' || b == '\\' }) {
		quoted, _ := json.Marshal(text) // A string always encodes.
		return append(buffer, quoted...)
	}
	return append(append(append(buffer, '"'), text...), '"')
}
