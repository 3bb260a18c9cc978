package assign

import (
	"context"
	"fmt"

	"github.com/hetsim/hetsim/rat"
)

// solveOneAlone is a control: the best assignment with one user alone on a RAT.
// That is a tighter C2, so auto's search finds it, once for each RAT.
func solveOneAlone(ctx context.Context, p *rat.Problem, settings Settings) (answer, error) {
	ctx, cancel := withinTimeLimit(ctx, settings)
	defer cancel()
	settings.TimeLimit = 0
	best, proved := answer{detail: "found no assignment that leaves one user alone on a RAT"}, true
	if len(p.LinkCell) == 0 {
		return best, nil
	}
	for lone := range rat.RAT(rat.NumRATs) {
		narrowed := withOneAlone(p, lone)
		found, err := solveAuto(ctx, narrowed, settings)
		if err != nil {
			return answer{}, err
		}
		result := judge(narrowed, found)
		proved = proved && (result.Status == Optimal || result.Status == Infeasible)
		if result.Status != Optimal && result.Status != Feasible {
			continue
		}
		if result.Evaluation.Objective > score(p, best.assignment).objective {
			best = answer{assignment: result.Assignment, detail: fmt.Sprintf("one user alone on %v", lone)}
		}
	}
	switch {
	case proved && best.assignment == nil:
		best.detail = "no assignment within the limits leaves one user alone on a RAT"
	case !proved && best.assignment != nil:
		best.detail += "; not proved to be the best of its kind"
	}
	return best, nil
}

// withOneAlone returns the problem with one seat on a RAT, and one seat too few for all on the other.
func withOneAlone(p *rat.Problem, lone rat.RAT) *rat.Problem {
	linked := 0
	for user := range p.NumUsers() {
		if first, end := p.Links(user); first < end {
			linked++
		}
	}
	narrowed := *p
	for r, limit := range p.RATMaxUsers {
		seats := linked - 1
		if rat.RAT(r) == lone {
			seats = 1
		}
		narrowed.RATMaxUsers[r] = rat.AtMost(min(limit.Max(), float64(seats)))
	}
	return &narrowed
}
