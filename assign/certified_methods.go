package assign

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"strings"

	"github.com/hetsim/hetsim/assign/internal/solver"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/rat"
)

var certifiedMethods = []method{
	{"auto", solveAuto},
	{"exact", solveExact},
}

func solveAuto(ctx context.Context, p *rat.Problem, settings Settings) (answer, error) {
	return solveCertified(ctx, p, settings, cmp.Or(settings.Effort, 1))
}

func solveExact(ctx context.Context, p *rat.Problem, settings Settings) (answer, error) {
	return solveCertified(ctx, p, settings, math.Inf(1))
}

var stopNotes = map[solver.Stop]string{
	solver.GapReached:  "; stopped at the wanted gap",
	solver.Stalled:     "; stopped when more work was unlikely to pay",
	solver.WorkLimit:   "; stopped at the work limit",
	solver.Interrupted: "; stopped early",
}

func solveCertified(ctx context.Context, p *rat.Problem, settings Settings, effort float64) (answer, error) {
	if !(settings.Gap >= 0) || !(effort > 0) {
		return answer{}, fault.Inputf("the gap (%g) and the effort (%g) must be 0 or more", settings.Gap, settings.Effort)
	}
	ctx, cancel := withinTimeLimit(ctx, settings)
	defer cancel()
	workers := runtime.GOMAXPROCS(0)
	if settings.Workers > 0 {
		workers = min(workers, settings.Workers)
	}
	baselinesCtx, stopBaselines := context.WithCancel(ctx)
	others := &baselineRuns{
		ctx: baselinesCtx, p: p, settings: settings, searching: effort >= 1 && settings.Gap < 1,
		cores: make(chan struct{}, workers), answers: make([]*scored, len(baselineMethods)),
	}
	defer others.running.Wait()
	defer stopBaselines()

	options := solver.Options{Gap: settings.Gap, Effort: effort, Workers: workers, Baselines: others}
	result := solver.Solve(ctx, p, options)
	found := answer{
		assignment: result.Assignment, bound: result.Bound, bounded: true, prices: result.Prices,
		infeasible: math.IsInf(result.Bound, -1), explanation: result.Explanation,
		detail: strings.TrimPrefix(strings.Join(result.Steps, ", ")+stopNotes[result.Stop], "; "),
	}
	if result.Stop == solver.Proved {
		return found, nil
	}
	// The solver adds up in its own order, so the evaluator has the last word.
	if other := others.best(result.NearlyBest); other.objective > score(p, found.assignment).objective {
		found.assignment = other.assignment
	}
	return found, nil
}
