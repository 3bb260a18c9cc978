package plan

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/rat"
)

// Run plans one drop. Where the method finds no feasible assignment, the result
// holds only the network and that answer, and no rules.
func (p *Plan) Run(ctx context.Context, options Options) (*Result, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	options.Stage("building the network", 1+mostSteps)
	net, d, r, err := build(ctx, p.cfg, options)
	if err != nil {
		return nil, err
	}
	candidates, err := placeCandidates(p.cfg, net, d, options.Notice)
	if err != nil {
		return nil, err
	}
	scored, err := readScored(d.Problem, options, r)
	if err != nil {
		return nil, err
	}
	if err := options.Ready(r.Source); err != nil {
		return nil, err
	}
	return analyse(ctx, p.cfg, options, net, d, candidates, scored, r)
}

// analyse completes the result of a drop that is built.
func analyse(ctx context.Context, cfg *config.Config, options Options, net *setup.Network, d *setup.Drop, candidates *Sites, scored rat.Assignment, r *Result) (_ *Result, err error) {
	kit := newToolkit(cfg, r.Network.Problem, options)
	all := steps(ctx, cfg, net, d, kit, candidates, r)
	wanted := slices.DeleteFunc(all[:], func(s step) bool { return !s.wanted })
	options.Stage("solving", len(wanted))
	start := time.Now()
	if r.Answer, err = findAnswer(ctx, kit, d, options.Method, scored); err != nil {
		return nil, err
	}
	if r.Seconds = time.Since(start).Seconds(); !isFeasible(r.Answer) && scored == nil {
		return r, ctx.Err()
	}
	for i, step := range wanted {
		wanted[i].run = nil // What only finished steps hold, such as the radio state, can then be freed.
		options.Stage(step.name, len(wanted)-1-i)
		// An interrupted solve returns its best so far, which must not pass for an answer.
		if err := cmp.Or(step.run(), ctx.Err()); err != nil {
			return nil, err
		}
	}
	recommend(r, options.Method != "" || scored != nil)
	return r, nil
}

// mostSteps is the length of the list of steps.
const mostSteps = 11

type step struct {
	name   string
	wanted bool
	run    func() error
}

// steps lists the analyses in their order. Each is handed what it needs of the
// earlier ones, and only here does what it returns go into the result.
func steps(ctx context.Context, cfg *config.Config, net *setup.Network, d *setup.Drop, kit toolkit, candidates *Sites, r *Result) [mostSteps]step {
	keys, notes, covered := cfg.Plan, (*notes)(&r.Notes), r.Coverage.Covered > 0
	demand, others := demand{cfg.Demand, net}, newOtherDrops(cfg, net, d, r.Drop)
	planned := newPlannedState(ctx, kit, d, notes)
	var fit offsetFit
	return [mostSteps]step{
		{"comparing rules", true, func() (err error) {
			r.Rules, r.Bound, err = compareRules(ctx, kit, d, r.Answer)
			if err == nil && r.Answer.Method == ScoreMethod {
				holdToBound(&r.Answer, d.Problem, r.Bound)
			}
			if err == nil {
				r.BoundGain, r.Cells = gain(d.Problem, r.Bound, r.Rule(Today).Evaluation), unknownCells(d)
			}
			return err
		}},
		{"delivering", keys.Delivered, func() (err error) {
			r.Rules, err = deliver(ctx, kit, d, r.Rules, r.Bound, demand.ActiveShare, notes)
			return err
		}},
		{"settling loads", keys.Capacity, func() (err error) {
			r.Capacity, err = findCapacity(ctx, kit, planned, demand, r.Cells)
			return err
		}},
		{"lifting limits", keys.Limits, func() error {
			r.LimitsTried = true
			return tryLimits(ctx, kit, d.Problem, r.Rule(Optimum), r.Cells, notes)
		}},
		{"failing cells", keys.Limits && covered, func() (err error) {
			r.WorstFailures, err = failCells(ctx, kit, planned, byRisk(d.Problem, r.Rule(Today)), r.Cells, notes)
			return err
		}},
		{"choosing sites", candidates != nil, func() (err error) {
			r.Sites, err = chooseSites(ctx, kit, others, r.Rule(Today).Assignment, *candidates, notes)
			return err
		}},
		{"fitting offsets", keys.Offsets && covered, func() (err error) {
			fit, err = fitOffsets(ctx, kit, others, notes)
			return err
		}},
		{"judging on other drops", true, func() error {
			if keys.Ranges {
				r.Ranges = plannedRanges(kit.effort, r, notes)
			}
			j := judge{kit: kit, others: others, demand: demand, delivers: keys.Delivered, fit: fit, newCells: r.Sites.newCells(), ranges: r.Ranges}
			judged, err := j.run(ctx, notes)
			if judged != nil && err == nil {
				judged.record(r)
			}
			if err == nil && keys.Delivered {
				_, err = deliverRules(ctx, d, r.Rules, demand.ActiveShare)
			}
			return err
		}},
		{"trying the changes", keys.Capacity || candidates != nil, func() (err error) {
			if keys.Capacity && r.Offsets != nil && r.Offsets.Recommended {
				r.Offsets.Outlook, err = findOutlook(ctx, kit, d, r.Rule(WithOffsets).Assignment, demand, exactPairs)
			}
			if err != nil || r.Sites.newCells() == nil {
				return err
			}
			built, err := withNewCells(ctx, d, r.Sites.newCells())
			if err != nil {
				return err
			}
			serving := attachToday(built)
			if r.Sites.Built, err = deliverBuilt(ctx, built, serving, r.Rule(Today)); err == nil && keys.Capacity {
				r.Sites.Outlook, err = findOutlook(ctx, kit, built, serving, demand, exactPairs)
			}
			return err
		}},
		{"varying assumed inputs", keys.Ranges, func() (err error) {
			v := inputVariation{kit: kit, cfg: cfg, drop: r.Drop, problem: d.Problem, ofToday: d.TodayAssumptions(), planned: r.Ranges.Planned}
			r.Ranges.Inputs, r.Ranges.OverInputs, err = v.run(ctx, net, demand.isAssumedForAll(cfg, d), notes)
			return err
		}},
		{"mapping", keys.Maps, func() error {
			if r.Source.Survey {
				return nil
			}
			floors, err := drawMaps(ctx, kit, cfg, net, d, r.Rule(Today).Assignment, notes)
			if err == nil {
				r.Map, r.OtherFloors = floors[0], floors[1:]
			}
			return err
		}},
	}
}
