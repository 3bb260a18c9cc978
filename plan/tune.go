package plan

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// Tune searches for the changes that best meet the goal of the config's [tune] table, and judges them on other draws.
// Options.Method and Options.Score must be empty, as users attach by today's rule.
//
// Where the context ends during the search, the best changes so far are still judged and returned, with Interrupted set.
func (p *Plan) Tune(ctx context.Context, options Options) (*Tuning, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	if options.Method != "" || options.Score != "" {
		return nil, fault.Inputf("a tuning takes no method and no assignment: its users attach by today's rule")
	}
	if p.cfg.Problem.Pool != "cell" {
		return nil, p.cfg.Errorf("problem.pool", "cells that share one medium cannot be tuned one by one: use --set problem.pool=cell")
	}
	const afterRounds = 3
	options.Stage("building the network", 1+tune.Rounds+afterRounds)
	t, err := newTuner(ctx, p.cfg, options)
	if err != nil {
		return nil, err
	}
	if err := options.Ready(t.planned.Source); err != nil {
		return nil, err
	}
	options.Stage("scoring today's settings", tune.Rounds+afterRounds)
	t.problem.Round = func(toCome int) {
		options.Stage(map[bool]string{false: "searching", true: "ranking the changes"}[toCome == 0], toCome+afterRounds-1)
	}
	found, err := t.search(ctx)
	if err != nil {
		return nil, err
	}
	// From here on there is something to keep, and only a second interrupt ends the program.
	options.Stage("judging on other draws", 1)
	return t.conclude(context.WithoutCancel(ctx), options, found)
}

// A tuner holds one network, what may change of it, and its draws.
type tuner struct {
	tuningDraws
	board *knobBoard
	// planned holds what is known of today's network before any user is attached.
	planned *Result
	terms   Terms
}

var goals = map[Goal]tune.Goal{ForCapacity: tune.Capacity, ForThroughput: tune.Throughput, ForCoverage: tune.Coverage, ForEnergy: tune.Energy}

func newTuner(ctx context.Context, cfg *config.Config, options Options) (*tuner, error) {
	net, d, r, sites, built, err := buildWithCandidates(ctx, cfg, options, slices.Contains(cfg.Tune.Change, siteSetting))
	if errors.Is(err, setup.ErrEmptyFloor) && len(cfg.Tune.Change) == 0 {
		net, d, r, sites, built, err = buildWithCandidates(ctx, cfg, options, true)
	}
	if err != nil {
		return nil, err
	}
	t := &tuner{planned: r}
	if t.board, err = newKnobBoard(cfg, net, d, built, sites); err != nil {
		return nil, err
	}
	if len(t.board.cells) > len(d.Cells) {
		if d, err = d.WithCells(ctx, t.board.cells); err != nil {
			return nil, err
		}
	}
	t.tuningDraws = tuningDraws{
		kit: newToolkit(cfg, d.Problem, options), cfg: cfg, others: newOtherDrops(cfg, net, d, options.Drop), built: built,
		demand: demand{cfg.Demand, net}, multiple: 1,
		problem: &tune.Problem{
			Cells: d.Cells, Knobs: t.board.knobs, Goal: goals[Goal(cfg.Tune.Goal)], CoverageLoss: cfg.Tune.CoverageLoss,
			HeedsOffsets: cfg.Today.Rule != "strongest", Seed: cfg.Seed, Workers: options.Workers,
		},
	}
	if err := t.findRandomness(ctx); err != nil {
		return nil, err
	}
	if err := t.findFloors(); err != nil {
		return nil, err
	}
	if err := t.countPlaces(ctx); err != nil {
		return nil, err
	}
	t.setTerms(d)
	return t, t.checkKnobs(options.Notice)
}

func (t *tuner) findRandomness(ctx context.Context) error {
	if t.others.net.Inputs.Survey != nil {
		if t.halves, t.isRandom = t.others.splitSurvey(), true; len(t.halves) < 2 {
			return fault.Inputf("the survey has too few points to fit to some and judge on others")
		}
		return nil
	}
	other, err := t.others.redraw(ctx, judgeSeries, 0)
	if err != nil {
		return err
	}
	// Cells that sleep show nothing of the draw.
	var awake [2]*setup.Drop
	for i, d := range []*setup.Drop{t.others.planned, other} {
		if awake[i], err = d.WithCells(ctx, withSleep(t.problem.Cells, false)); err != nil {
			return err
		}
	}
	// Nor do users who are out of all reach, while the places and the changes may still depend on it.
	t.isRandom = !repeats(awake[0], awake[1]) || len(awake[0].Problem.LinkCell) == 0 && !t.planned.Source.Median
	return nil
}

// setTerms fills in the defaults, for the search and for the result.
func (t *tuner) setTerms(d *setup.Drop) {
	cfg, keys, p := t.cfg, &t.cfg.Tune, t.problem
	t.terms = Terms{
		Goal: Goal(keys.Goal), Settings: t.board.terms(), Budget: *cmp.Or(keys.Budget, cfg.Candidates.Budget, new(math.Inf(1))), MaxChanges: *cmp.Or(keys.MaxChanges, new(-1)),
		RSRPdBm: math.NaN(), RSSIdBm: math.NaN(), Floors: t.floors, CoverageLoss: keys.CoverageLoss, LockedCells: len(t.board.locked), BuiltCells: t.built,
		AssumedCarrierGHz: t.board.assumedCarrierGHz, StatedSupply: keys.Supply != config.TuneSupply{}, FloorHeightM: cfg.Area.FloorHeightM,
	}
	terms := &t.terms
	if d.Has(rat.OFDMA) {
		terms.RSRPdBm = t.thresholdDBm(rat.OFDMA)
	}
	if d.Has(rat.WiFi) {
		terms.RSSIdBm = t.thresholdDBm(rat.WiFi)
	}
	switch terms.Goal {
	case ForCapacity:
		if keys.Years != nil {
			terms.Years = *keys.Years
		} else if cfg.IsSet("demand.yearly_growth") {
			terms.Years = 1
		}
		t.multiple = min(math.Pow(1+cfg.Demand.YearlyGrowth, terms.Years), farthest)
		terms.TargetShare, terms.DemandMultiple = cfg.Demand.TargetShare, t.multiple
	case ForCoverage:
		terms.TargetShare = keys.CoverageShare
	case ForEnergy:
		t.demand.ActiveShare, terms.DemandMultiple = t.demand.ActiveShare*keys.OffPeakShare, keys.OffPeakShare
	}
	p.Target, p.Floors, p.Budget, p.MaxChanges, p.ReachMW = terms.TargetShare, len(t.floors), terms.Budget, *cmp.Or(keys.MaxChanges, new(math.MaxInt)), t.reachMW(d)
	for k, cell := range p.Cells {
		usual := tune.EARTH(cell.PowerDBm)
		supply := tune.Supply{IdleW: *cmp.Or(keys.Supply.IdleW, &usual.IdleW), Slope: *cmp.Or(keys.Supply.Slope, &usual.Slope), SleepW: *cmp.Or(keys.Supply.SleepW, &usual.SleepW)}
		if k >= t.built {
			supply.SleepW = 0
		}
		p.Supplies = append(p.Supplies, supply)
	}
}

// whyNot says of each kind of setting which cells have it.
var whyNot = map[string]string{
	tiltSetting: "a tilt needs an antenna with a vertical pattern", azimuthSetting: "an azimuth needs a directional antenna", powerSetting: "a power needs a range",
	channelSetting: "a channel needs an access point with a choice of them", offsetSetting: `an offset needs a cellular cell, and a today.rule other than "strongest"`,
	carrierSetting: "a carrier needs a cellular site that lacks one", siteSetting: "a site needs candidates", sleepSetting: "sleep needs a cell that is built",
}

// checkKnobs names the kinds that were asked for in vain, and refuses a tuning with nothing to change.
func (t *tuner) checkKnobs(notice func(string)) error {
	var reasons []string
	for _, kind := range settingsToChange(t.cfg, t.built == 0) {
		if t.board.kinds[kind].Free == 0 && !slices.Contains(t.board.settings, kind) {
			reasons, t.terms.Fixed = append(reasons, whyNot[kind]), append(t.terms.Fixed, kind)
		}
	}
	if t.halves != nil {
		reasons = append(reasons, "a survey allows only power, offset, sleep and, where --radios gives them, channels")
	}
	if t.terms.LockedCells > 0 {
		reasons = append(reasons, "locked cells are left alone")
	}
	switch {
	case t.built == 0 && t.board.kinds[siteSetting] == nil && t.terms.Goal == ForEnergy:
		return t.cfg.Errorf("tune.goal", "the network has no cells yet, and so no power to save: first design it, with --goal coverage or --goal capacity")
	case t.built == 0 && t.board.kinds[siteSetting] == nil:
		return t.cfg.Errorf("tune.change", "the network has no cells yet: allow site")
	case len(t.problem.Knobs) == 0:
		return t.cfg.Errorf("tune.change", "nothing can change: %s", strings.Join(reasons, "; "))
	case len(t.terms.Settings) < len(t.board.kinds) && len(t.cfg.Tune.Change) > 0 && t.built > 0:
		notice("Not all that was asked for can change: " + strings.Join(reasons, "; ") + ".")
	}
	return nil
}

func (t *tuner) search(ctx context.Context) (*tune.Result, error) {
	p := t.problem
	scenes, err := t.scenes(ctx, fitSeries, t.sizeTuning(p))
	if err != nil {
		return nil, err
	}
	p.Score = func(ctx context.Context, choice tune.Choice) ([]tune.Figures, error) {
		return t.score(ctx, scenes, choice)
	}
	p.Draw = func(ctx context.Context, number int, cells []scenario.Cell) (*tune.Draw, error) {
		return t.state(ctx, len(scenes)+number, cells)
	}
	found, err := tune.Search(ctx, p)
	if p.Score, p.Draw = nil, nil; err == nil { // They hold the scenes.
		found.Draws += len(scenes)
	}
	return found, err
}
