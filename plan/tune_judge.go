package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/plan/internal/tune"
)

// A tuningJudge scores choices on draws that the search never saw.
type tuningJudge struct {
	*tuner
	scenes  []scene
	heldOut HeldOut
	today   []tune.Figures
}

// conclude judges what the search found, and describes the network that it advises.
func (t *tuner) conclude(ctx context.Context, options Options, found *tune.Result) (*Tuning, error) {
	if found.Interrupted && !t.problem.Goal.HasDemand() { // Capacity would take longest.
		cfg, err := t.cfg.With(config.Setting{Key: "plan.capacity", Value: false})
		if err != nil {
			return nil, err
		}
		t.cfg, t.kit.solver.cfg = cfg, cfg
	}
	j, err := t.newJudge(ctx, found.Interrupted)
	if err != nil {
		return nil, err
	}
	r := &Tuning{Terms: t.terms, JudgedOn: j.heldOut, Enumerated: found.Enumerated, Interrupted: found.Interrupted, Today: j.outcome(j.today), FitDraws: 1}
	if t.isRandom {
		r.FitDraws = found.Draws
	}
	tuned := j.today
	if len(found.Order) > 0 {
		if tuned, err = t.score(ctx, j.scenes, found.Choice); err != nil {
			return nil, err
		}
	}
	r.Found = j.outcome(tuned)
	if r.Verdict = j.verdict(found, tuned); r.Verdict != MakeChanges {
		found.Choice, found.Order, tuned = t.problem.Home(), nil, j.today
	}
	if found.GivenUp != nil {
		givenUp, err := t.score(ctx, j.scenes, found.GivenUp)
		if err != nil {
			return nil, err
		}
		if r.GivenUp = new(j.outcome(givenUp)); r.Verdict == NoGain {
			r.Verdict, r.Found = LosesCoverage, *r.GivenUp
		}
	}
	r.Tuned, r.Changes = j.outcome(tuned), t.listChanges(found)
	r.Cost, _ = t.problem.Spend(found.Choice)
	r.TargetMet = t.problem.Goal.HasTarget() && r.Tuned.Figure.Value*shareSlack >= t.terms.TargetShare
	if r.Curve, err = j.curve(ctx, found, r); err != nil {
		return nil, err
	}
	if r.Single, err = j.single(ctx, found.Single, tuned); err != nil {
		return nil, err
	}
	if r.Comparison, err = j.compare(ctx, found.Choice); err != nil {
		return nil, err
	}
	if r.Moved, err = j.moveUsers(ctx, found); err != nil {
		return nil, err
	}
	j.scenes = nil
	options.Stage("mapping", 0)
	return r, t.planTuned(ctx, options, found.Choice, r)
}

func (t *tuner) newJudge(ctx context.Context, isHurried bool) (j *tuningJudge, err error) {
	count := max(t.kit.effort.judgeDrops, fewestJudgeDrops)
	if t.cfg.Plan.JudgeDrops != nil {
		count = *t.cfg.Plan.JudgeDrops
	} else if isHurried {
		count = max(count/2, fewestJudgeDrops-1)
	}
	j = &tuningJudge{tuner: t}
	if j.scenes, err = t.scenes(ctx, judgeSeries, count); err != nil {
		return nil, err
	}
	j.heldOut = t.others.heldOut(t.halves, len(j.scenes), t.isRandom)
	j.today, err = t.score(ctx, j.scenes, t.problem.Home())
	return j, err
}

// mean returns that of a figure over the draws, with its interval.
func (j *tuningJudge) mean(figure func(draw int) float64) Estimate {
	var sample stats.Sample
	for draw := range j.scenes {
		sample.Add(figure(draw))
	}
	return heldOutMean(sample, j.heldOut, len(j.others.planned.Users))
}

// figureOf returns the goal's own figure of each draw. For throughput and energy it is a logarithm.
func (j *tuningJudge) figureOf(figures []tune.Figures) func(draw int) float64 {
	covered := j.covered(figures)
	worst := slices.Index(covered, slices.Min(covered))
	return func(draw int) float64 {
		switch f := &figures[draw]; j.terms.Goal {
		case ForCoverage:
			return f.Reached[worst]
		case ForEnergy:
			return math.Log(f.Watts)
		default:
			return f.Service
		}
	}
}

func (j *tuningJudge) covered(figures []tune.Figures) (shares []float64) {
	for floor := range j.floors {
		shares = append(shares, j.mean(func(draw int) float64 { return figures[draw].Reached[floor] }).Value)
	}
	return shares
}

func (j *tuningJudge) gain(figures, over []tune.Figures) Estimate {
	figure, base := j.figureOf(figures), j.figureOf(over)
	difference := j.mean(func(draw int) float64 { return figure(draw) - base(draw) })
	if j.problem.Goal.HasTarget() {
		return difference
	}
	return difference.mapped(math.Expm1)
}

func (j *tuningJudge) outcome(figures []tune.Figures) Outcome {
	o := Outcome{
		Figure: j.mean(j.figureOf(figures)), Gain: j.gain(figures, j.today), Covered: j.covered(figures),
		Linked: j.mean(func(draw int) float64 { return figures[draw].Linked }).Value,
	}
	if j.problem.Goal.HasTarget() {
		o.Figure = o.Figure.mapped(func(share float64) float64 { return min(max(share, 0), 1) })
	} else {
		o.Figure = o.Figure.mapped(math.Exp)
	}
	if j.problem.Goal.HasDemand() {
		o.Satisfied = j.mean(func(draw int) float64 { return figures[draw].Service }).Value
	}
	return o
}

func (j *tuningJudge) verdict(found *tune.Result, tuned []tune.Figures) Verdict {
	change := func(figure func(*tune.Figures) float64) Estimate {
		return j.mean(func(draw int) float64 { return figure(&tuned[draw]) - figure(&j.today[draw]) })
	}
	loses := func(figure func(*tune.Figures) float64) bool {
		return change(figure).High < -j.terms.CoverageLoss-tune.Slack
	}
	reached := func(f *tune.Figures) float64 { return f.MeanReached(len(j.floors)) }
	switch {
	case found.AlreadyMet || j.problem.Goal.HasTarget() && j.mean(j.figureOf(j.today)).Low >= j.terms.TargetShare:
		return AlreadyMet
	case len(found.Order) == 0 || change(j.problem.Measure).Low <= 0:
		return NoGain
	case loses(func(f *tune.Figures) float64 { return f.Linked }) || loses(reached) || j.terms.Goal == ForEnergy && loses(func(f *tune.Figures) float64 { return f.Service }):
		return LosesCoverage
	}
	return MakeChanges
}

// curve scores the first 1, 2, 3, 5, 10, 20, 50 and so on of the jobs; of a few, each; and for many users, fewer.
func (j *tuningJudge) curve(ctx context.Context, found *tune.Result, r *Tuning) ([]TuneStep, error) {
	const few, manyUsers = 12, 20_000
	jobs, steps := len(found.Order), []TuneStep{{Outcome: r.Today}}
	for count := 1; count < jobs; count++ {
		digit := float64(count) / math.Pow10(int(math.Log10(float64(count))+1e-9))
		isRound := count == 3 || digit == 1 || digit == 2 || digit == 5
		if len(j.others.planned.Users) > manyUsers {
			isRound = count >= 10 && (digit == 1 || digit == 3)
		}
		if jobs > few && !isRound || found.Interrupted && count != 10 {
			continue
		}
		choice := j.problem.First(found, count)
		figures, err := j.score(ctx, j.scenes, choice)
		if err != nil {
			return nil, err
		}
		step := TuneStep{Outcome: j.outcome(figures)}
		step.Cost, step.Changes = j.problem.Spend(choice)
		steps = append(steps, step)
	}
	if jobs > 0 {
		steps = append(steps, TuneStep{len(r.Changes), r.Cost, r.Tuned})
	}
	return steps, nil
}

func (j *tuningJudge) single(ctx context.Context, single *tune.Single, tuned []tune.Figures) (*SingleValue, error) {
	if single == nil {
		return nil, nil
	}
	figures, err := j.score(ctx, j.scenes, single.Choice)
	if err != nil {
		return nil, err
	}
	s := &SingleValue{Outcome: j.outcome(figures), TunedGain: j.gain(tuned, figures)}
	if deg, has := single.Numbers[tune.Tilt]; has {
		s.TiltDeg = &deg
	}
	if dB, has := single.Numbers[tune.Power]; has {
		s.PowerDB = &dB
	}
	return s, nil
}

func (j *tuningJudge) compare(ctx context.Context, choice tune.Choice) (*Comparison, error) {
	before, _ := j.standing(j.problem.Home())
	after, _ := j.standing(choice)
	return compareDraws(ctx, j.kit, j.demand, j.demand, len(j.scenes), func(ctx context.Context, i int) (a, b *setup.Drop, err error) {
		d := j.scenes[min(i, len(j.scenes)-1)].drop
		if a, err = d.WithCells(ctx, before); err == nil {
			b, err = d.WithCells(ctx, after)
		}
		return a, b, err
	})
}
