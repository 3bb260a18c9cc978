package assign_test

import (
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

func TestPaperMethodsProveNothingButInfeasibility(t *testing.T) {
	p := problems.Dense(1, 8, rat.Sum, rat.WiFi, rat.OFDMA)
	for seats, want := range map[float64]assign.Status{3: assign.Infeasible, 4: assign.Feasible} {
		p.RATMaxUsers = [rat.NumRATs]rat.Limit{rat.AtMost(seats), rat.AtMost(seats)}
		for _, method := range []string{"alg1", "alg1-quadratic", "alg2", "alg1-starts", "alg1-quadratic-starts", "alg2-starts"} {
			result, err := assign.Solve(t.Context(), p, assign.Settings{Method: method})
			if err != nil || result.Status != want || (result.Explanation != "") != (want == assign.Infeasible) {
				t.Errorf("%s with %g seats on each RAT: %s (%q), %v", method, seats, result.Status, result.Explanation, err)
			}
		}
	}
}
