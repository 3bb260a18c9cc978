package assign

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/hetsim/hetsim/rat"
)

// largeLinks is the size from which the baselines that search take seconds.
const largeLinks = 300_000

// The baselines that auto must match, by what they cost. Exhaustive search is apart.
var (
	onePassBaselines = []string{"max-rate", "max-signal", "range-expansion", "wifi-first", "random"}
	// On a large problem these take several times as long as auto's own search.
	slowBaselines = []string{"dual-coordinate", "dual-price", "best-response"}
)

// baselineRuns runs the baselines, so that an answer without a proof can be made at
// least as good as each.
type baselineRuns struct {
	ctx      context.Context
	p        *rat.Problem
	settings Settings
	// searching says that the baselines that search run too.
	searching bool

	// cores holds a token for each running baseline.
	cores   chan struct{}
	running sync.WaitGroup
	// answers has a place for each of baselineMethods that was started.
	answers []*scored
}

// A scored is an assignment with its objective, which is −Inf unless it is feasible.
type scored struct {
	assignment rat.Assignment
	objective  float64
}

func score(p *rat.Problem, a rat.Assignment) scored {
	if a != nil {
		if e := rat.Evaluate(p, a); e.Feasible() {
			return scored{a, e.Objective}
		}
	}
	return scored{objective: math.Inf(-1)}
}

// Prepare gives an idle core a head start on a large problem.
func (r *baselineRuns) Prepare() {
	if !r.searching || cap(r.cores) == 1 || len(r.p.LinkCell) <= largeLinks {
		return
	}
	names := []string{"local"}
	if !slowBaselinesLose(r.p, true) {
		names = append(names, slowBaselines...)
	}
	runs := r.claim(names)
	r.onFreeCore(func() {
		for _, run := range runs {
			if r.ctx.Err() == nil {
				run()
			}
		}
	})
}

// Best returns the best feasible answer of the baselines, or nil.
func (r *baselineRuns) Best(nearlyBest bool) rat.Assignment { return r.best(nearlyBest).assignment }

func (r *baselineRuns) best(nearlyBest bool) scored {
	large := len(r.p.LinkCell) > largeLinks
	if r.ctx.Err() == nil || !large {
		r.start(onePassBaselines...)
	}
	if r.searching && r.ctx.Err() == nil {
		if r.start("local"); !large || !slowBaselinesLose(r.p, nearlyBest) {
			r.start(slowBaselines...)
		}
	}
	r.running.Wait()
	best := scored{objective: math.Inf(-1)}
	for _, found := range r.answers {
		if found != nil && found.objective > best.objective {
			best = *found
		}
	}
	return best
}

// slowBaselinesLose reports that they end below the search on a large problem without C1. They aim at
// neither the sum nor max-min. Under fairness they lose to an answer that is nearly the best where many links
// share throughput, as they overlook the rate anomaly. Elsewhere they come within a hair of it.
func slowBaselinesLose(p *rat.Problem, nearlyBest bool) bool {
	return !limitsThroughput(p) && (p.Objective == rat.Sum || p.Objective == rat.MaxMin || nearlyBest && anomalyMatters(p))
}

func anomalyMatters(p *rat.Problem) bool {
	const leastShare = 0.05
	links := 0
	for _, cell := range p.LinkCell {
		if p.Cells[cell].SharesThroughput() {
			links++
		}
	}
	return float64(links) >= leastShare*float64(len(p.LinkCell))
}

func (r *baselineRuns) start(names ...string) {
	for _, run := range r.claim(names) {
		r.onFreeCore(run)
	}
}

// onFreeCore waits for a core, and starts the work there. With one core that is this one.
func (r *baselineRuns) onFreeCore(work func()) {
	if cap(r.cores) == 1 {
		work()
		return
	}
	r.cores <- struct{}{}
	r.running.Go(func() {
		work()
		<-r.cores
	})
}

// claim returns a function that runs each of these baselines that is not yet started.
func (r *baselineRuns) claim(names []string) (runs []func()) {
	for i, baseline := range baselineMethods {
		if r.answers[i] != nil || !slices.Contains(names, baseline.name) {
			continue
		}
		result := &scored{objective: math.Inf(-1)}
		r.answers[i] = result
		runs = append(runs, func() {
			// A rule that cannot run on this problem has no answer to beat.
			found, _ := baseline.solve(r.ctx, r.p, r.settings)
			*result = score(r.p, found.assignment)
		})
	}
	return runs
}
