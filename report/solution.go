package report

import (
	"bufio"
	"io"
	"time"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/answer"
)

// A Solution is what hetsim solve prints. It needs only the problem and a result.
type Solution struct {
	Problem *rat.Problem
	Result  assign.Result
	// Best, unless nil, is the search against which Result, a user's own assignment, is judged.
	Best *assign.Result
	// Comparison, unless nil, is set out in one table.
	Comparison []assign.Result
	// Elapsed holds the time that each method took, by its name.
	Elapsed     map[string]time.Duration
	Interrupted bool
}

// A solveAnswer is an answer with what --score and --compare add.
type solveAnswer struct {
	answer.Answer
	Interrupted bool `json:"interrupted,omitempty"`
	// Best is the search that a scored assignment is judged against.
	Best       *answer.Verdict  `json:"best,omitempty"`
	Comparison []answer.Verdict `json:"comparison,omitempty"`
}

func (s Solution) answer() solveAnswer {
	of := func(r assign.Result) answer.Answer { return answer.New(s.Problem, r, s.Elapsed[r.Method]) }
	a := solveAnswer{Answer: of(s.Result), Interrupted: s.Interrupted}
	if s.Best != nil {
		a.Best = new(of(*s.Best).Verdict)
	}
	for _, r := range s.Comparison {
		a.Comparison = append(a.Comparison, of(r).Verdict)
	}
	return a
}

// WriteText writes a summary for a terminal. It lists a small problem's users,
// unless saved names the file that has them, or is - for standard output.
func (s Solution) WriteText(out io.Writer, saved string) error {
	w := bufio.NewWriter(out)
	printSolution(w, s.answer(), saved)
	return w.Flush()
}

// WriteJSON writes one object, with each user's cell.
func (s Solution) WriteJSON(w io.Writer) error {
	a := s.answer()
	return a.WriteJSON(w, a)
}

// Err says why the result is not feasible, or is nil.
func (s Solution) Err() error { return answer.Failure(s.Result) }
