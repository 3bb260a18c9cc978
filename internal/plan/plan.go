// Package plan answers a planner's questions about one network: whether it
// carries its load, how good it could be, and what to change.
package plan

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/network"
	"github.com/hetsim/hetsim/internal/plan/air"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/rat"
)

// Options says what to plan. The zero value plans drop 0 by "auto" on all cores.
type Options struct {
	// Drop is the drop of the same number in a study of the config.
	Drop   int
	Method string
	// Workers is the most cores to use. It never changes a result.
	Workers int
	// Notice, where set, gets sentences about the inputs as they are read, and
	// Stage the name of each stage as it starts.
	Notice, Stage func(string)
	// Ready, where set, is called once the inputs are known to be good, before
	// the long work. An error from it ends the plan.
	Ready func() error
}

// A planner holds what the analyses of one drop share.
type planner struct {
	*Result
	cfg     *config.Config
	options Options
	net     *network.Network
	problem *rat.Problem
	effort  effort
	// air is what the users hear, once an analysis has asked.
	air *air.Air
	// newCells are those of the chosen sites.
	newCells []network.Cell
	// halves is set for a survey to which offsets are fitted.
	halves surveyHalves
	// nothingRandom is set where every drop is the planned one.
	nothingRandom bool
	// wantsEffort is set once an analysis was cut short.
	wantsEffort bool
}

// Run plans one drop. Where the method finds no feasible assignment, the result
// holds only the network and that answer.
func Run(ctx context.Context, cfg *config.Config, options Options) (*Result, error) {
	options.Workers = cmp.Or(options.Workers, runtime.GOMAXPROCS(0))
	pl := &planner{Result: &Result{Name: cfg.Name(), Seed: cfg.Seed, Drop: options.Drop}, cfg: cfg, options: options}
	if err := pl.build(ctx); err != nil {
		return nil, err
	}
	if options.Ready != nil {
		if err := options.Ready(); err != nil {
			return nil, err
		}
	}
	pl.stage("solving")
	start := time.Now()
	var err error
	if pl.Answer, err = assign.Solve(ctx, pl.problem, pl.settings(options.Method)); err != nil {
		return nil, err
	}
	if pl.Seconds = time.Since(start).Seconds(); !isFeasible(pl.Answer) {
		return pl.Result, ctx.Err()
	}
	covered := pl.Coverage.Covered > 0
	for _, step := range []struct {
		name   string
		wanted bool
		run    func(context.Context) error
	}{
		{"comparing rules", true, pl.compareRules},
		{"settling loads", cfg.Plan.Capacity, pl.findCapacity},
		{"lifting limits", cfg.Plan.Limits, pl.liftLimits},
		{"failing cells", cfg.Plan.Limits && covered, pl.failCells},
		{"choosing sites", pl.Sites != nil, pl.chooseSites},
		{"fitting offsets", cfg.Plan.Offsets && covered, pl.fitOffsets},
		{"judging on other drops", true, pl.judge},
		{"settling loads after the changes", cfg.Plan.Capacity, pl.settleChanges},
		{"varying assumed inputs", cfg.Plan.Ranges, pl.varyInputs},
		{"mapping", cfg.Plan.Maps, pl.drawMap},
	} {
		if !step.wanted {
			continue
		}
		pl.stage(step.name)
		// An interrupted solve returns its best so far, which must not pass for an answer.
		if err := cmp.Or(step.run(ctx), ctx.Err()); err != nil {
			return nil, err
		}
	}
	if pl.wantsEffort {
		pl.notef("--set plan.effort=%s allows four times the work.", figure(4*cfg.Plan.Effort))
	}
	pl.summarise()
	return pl.Result, nil
}

// build reads every input, so that a bad one fails before the long work.
func (pl *planner) build(ctx context.Context) (err error) {
	pl.stage("building the network")
	if pl.net, err = network.Prepare(pl.cfg); err != nil {
		return err
	}
	pl.net.Workers = pl.options.Workers
	pl.notice(pl.net.Inputs.Notes...)
	if len(pl.cfg.Users) > 1 {
		pl.notice(fmt.Sprintf("The config sweeps users: planning for the first count, %d. Choose another with --set users=N.", pl.cfg.UserCount()))
	}
	if len(pl.cfg.Sweep) > 0 {
		pl.notice("The config has a sweep, which plan leaves out. Choose one of its points with --set KEY=VALUE.")
	}
	if pl.Network, err = pl.net.Drop(ctx, pl.Drop); err != nil {
		return err
	}
	for _, warning := range pl.Network.Warnings {
		pl.notice("Warning: " + warning.String())
	}
	pl.problem, pl.Layout, pl.Illustrative = pl.Network.Problem, pl.net, pl.net.Inputs.Illustrative
	pl.effort, pl.Coverage = newEffort(pl.cfg.Plan, pl.problem), coverage(pl.Network)
	pl.Assumptions = pl.assumptions()
	return pl.placeCandidates()
}

func (pl *planner) stage(name string) {
	if pl.options.Stage != nil {
		pl.options.Stage(name)
	}
}

func (pl *planner) notice(sentences ...string) {
	for _, sentence := range sentences {
		if pl.options.Notice != nil {
			pl.options.Notice(sentence)
		}
	}
}

func (pl *planner) notef(format string, args ...any) {
	pl.Notes = append(pl.Notes, fmt.Sprintf(format, args...))
}

// cutShort notes what more effort would mend.
func (pl *planner) cutShort(format string, args ...any) {
	pl.notef(format, args...)
	pl.wantsEffort = true
}

// settings gives a method the seed that a study gives it on this drop.
func (pl *planner) settings(method string) assign.Settings {
	return setup.SolverSettings(pl.cfg.Solver, method, uint64(random.NewKey(pl.Seed, pl.Drop, "method")), pl.options.Workers)
}

// solveAside solves one of the many side problems, which run side by side.
func (pl *planner) solveAside(ctx context.Context, p *rat.Problem, gap float64) (assign.Result, error) {
	settings := pl.settings("auto")
	settings.Workers, settings.Gap, settings.Effort = 1, max(settings.Gap, gap), asideEffort*settings.Effort
	return assign.Solve(ctx, p, settings)
}

// each runs count jobs on the workers.
func (pl *planner) each(ctx context.Context, count int, job func(ctx context.Context, i int) error) error {
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(pl.options.Workers)
	for i := 0; i < count && groupCtx.Err() == nil; i++ {
		group.Go(func() error { return job(groupCtx, i) })
	}
	return cmp.Or(group.Wait(), ctx.Err())
}

func isFeasible(r assign.Result) bool {
	return r.Status == assign.Optimal || r.Status == assign.Feasible
}
