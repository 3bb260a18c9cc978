package assign_test

import (
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

func leavesOneAlone(p *rat.Problem, a rat.Assignment) bool {
	var users [rat.NumRATs]int
	for _, cell := range a {
		if cell != rat.NoCell {
			users[p.Cells[cell].RAT]++
		}
	}
	return slices.Contains(users[:], 1)
}

// bestWithOneAlone enumerates the cells of the users from the given one on.
func bestWithOneAlone(p *rat.Problem, a rat.Assignment, user int) float64 {
	best := math.Inf(-1)
	if user == len(a) {
		if score := rat.Evaluate(p, a); score.Feasible() && leavesOneAlone(p, a) {
			return score.Objective
		}
		return best
	}
	first, end := p.Links(user)
	cells := p.LinkCell[first:end]
	if first == end {
		cells = []int32{rat.NoCell}
	}
	for _, a[user] = range cells {
		best = max(best, bestWithOneAlone(p, a, user+1))
	}
	return best
}

func TestOneAloneMatchesEnumeration(t *testing.T) {
	statuses := map[assign.Status]int{}
	for seed := range 300 {
		p := problems.Small(seed)
		want := bestWithOneAlone(p, make(rat.Assignment, p.NumUsers()), 0)
		got, err := assign.Solve(t.Context(), p, assign.Settings{Method: "one-alone"})
		statuses[got.Status]++
		switch {
		case err != nil:
			t.Fatal(err)
		case math.IsInf(want, -1):
			// The whole problem may still have answers, so this is no proof that it is infeasible.
			if got.Status != assign.NotFound {
				t.Errorf("seed %d: %s, where no assignment leaves one user alone", seed, got.Status)
			}
		case got.Status != assign.Feasible || !leavesOneAlone(p, got.Assignment) || math.Abs(got.Evaluation.Objective-want) > 1e-8*max(1, math.Abs(want)):
			t.Errorf("seed %d: %s with %g, want %g", seed, got.Status, got.Evaluation.Objective, want)
		}
	}
	if statuses[assign.Feasible] < 50 || statuses[assign.NotFound] < 20 {
		t.Errorf("the problems gave %v", statuses)
	}
}
