package selection

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/rat"
)

// A recorder follows the optimizer from start to start, and gives each run an a-step of its own.
type recorder struct {
	*network
	starts []start
	runs   []Run
	// chance, where set, draws each a.
	chance *random.Rand

	// The rest belongs to the run in progress.
	rounder       *rounder
	iterations    []Iteration
	firstRounding []int
}

func (r *recorder) aStep(z, a []float64) {
	if r.chance != nil {
		z, r.rounder = make([]float64, len(r.links)), newRounder(r.network)
		for l := range z {
			z[l] = r.chance.Float64()
		}
	}
	r.rounder.step(z, a)
}

func (r *recorder) iterate(it optimizer.Iteration, z []float64) {
	if len(r.iterations) == 0 {
		r.firstRounding = slices.Clone(r.rounder.chosen)
	}
	r.iterations = append(r.iterations, Iteration{it, r.totalMbps(z), !slices.Equal(r.rounder.chosen, r.firstRounding)})
}

func (r *recorder) end(status optimizer.Status, last []float64) {
	r.rounder.round(last)
	from := r.starts[len(r.runs)]
	run := Run{From: from.name, Iterations: r.iterations, Status: status, Assignment: r.rounder.assignment()}
	run.Start.TotalMbps, run.Start.Distance = r.totalMbps(from.x), optimizer.Distance(from.x)
	r.runs, r.rounder, r.iterations = append(r.runs, run), newRounder(r.network), nil
}

// bestRun asks the evaluator, since the optimizer knows only the linear part of C1. Of equals it takes the first.
func bestRun(p *rat.Problem, runs []Run) Run {
	best, most := runs[0], math.Inf(-1)
	if len(runs) == 1 {
		return best
	}
	for _, run := range runs {
		if score := rat.Evaluate(p, run.Assignment); score.Feasible() && score.Objective > most {
			best, most = run, score.Objective
		}
	}
	return best
}
