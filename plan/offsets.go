package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/plan/internal/offset"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
)

// fewestPoints is the least that each half of a survey needs.
const fewestPoints = 5

// An offsetFit holds settings that are yet to be judged, or nil ones where none were fitted.
type offsetFit struct {
	*offset.Settings
	drops int
	// halves is set for a survey.
	halves surveyHalves
}

// fitOffsets fits an offset to each cell, on drops that are never judged.
func fitOffsets(ctx context.Context, kit toolkit, others otherDrops, notes *notes) (fit offsetFit, err error) {
	if kit.effort.fitDrops == 0 {
		notes.add(Note{Kind: NoFitDrops})
		return fit, nil
	}
	if others.net.Inputs.Survey != nil {
		if fit.halves = others.splitSurvey(); min(fit.halves.points(fitSeries), fit.halves.points(judgeSeries)) < fewestPoints {
			notes.add(Note{Kind: FewSurveyPoints})
			return fit, nil
		}
	}
	drops, err := drawFitDrops(ctx, kit, others, fit.halves)
	if err != nil {
		return fit, err
	}
	priced, err := kit.solver.solveAside(ctx, drops[0], roughGap)
	if err != nil {
		return fit, err
	}
	today := others.planned.Today()
	if fit.Settings, err = offset.Tune(ctx, today, drops, priced.Prices, kit.workers); err != nil {
		return fit, err
	}
	// A cell that sleeps has moved with its tier, though nothing was learned of it.
	for k, cell := range others.planned.Cells {
		if cell.Asleep {
			fit.DB[k], fit.Rule.Cells[k].OffsetDB = today.Cells[k].OffsetDB, today.Cells[k].OffsetDB
		}
	}
	fit.drops = len(drops)
	return fit, nil
}

// drawFitDrops returns as many as the effort allows, or one where nothing is random.
func drawFitDrops(ctx context.Context, kit toolkit, others otherDrops, halves surveyHalves) ([]*rat.Problem, error) {
	draw := func(ctx context.Context, i int) (*setup.Drop, error) {
		if halves != nil {
			return others.resampleBlurred(ctx, halves, fitSeries, i)
		}
		return others.redraw(ctx, fitSeries, i)
	}
	first, err := draw(ctx, 0)
	if err != nil {
		return nil, err
	}
	drops := make([]*rat.Problem, kit.effort.fitDrops)
	if drops[0] = first.Problem; others.isPlanned(first) {
		drops = drops[:1]
	}
	return drops, kit.each(ctx, len(drops)-1, func(ctx context.Context, i int) error {
		d, err := draw(ctx, i+1)
		if err == nil {
			drops[i+1] = d.Problem
		}
		return err
	})
}

// An offsetTrial holds log gains over today's rule on one held-out drop. The
// optimum's is NaN where none was found, and the delivered one where it is not asked for.
type offsetTrial struct {
	settings, delivered, offsetsAlone, strongest, optimum float64
	// harms is set where the settings lose a user, or break a limit that today's rule keeps.
	harms bool
}

func tryOffsets(ctx context.Context, s *solvedDrop, settings *offset.Settings, delivers bool) (offsetTrial, error) {
	p := s.drop.Problem
	assignment := settings.Rule.Assign(p)
	steered := rat.Evaluate(p, assignment)
	overToday := func(objective float64) float64 { return math.Log1p(gain(p, objective, s.today)) }
	t := offsetTrial{
		settings: overToday(steered.Objective), delivered: math.NaN(), offsetsAlone: overToday(rat.Evaluate(p, settings.ByOffsetsAlone(p)).Objective),
		strongest: overToday(rat.Evaluate(p, strongest(p)).Objective), optimum: overToday(s.optimum),
		harms: steered.Outage > s.today.Outage || s.today.Feasible() && !steered.Feasible(),
	}
	if !delivers {
		return t, nil
	}
	var err error
	t.delivered, err = deliveredOver(ctx, s.drop, assignment, s.serving)
	return t, err
}

// deliveredOver returns the log gain in what one assignment delivers over another.
func deliveredOver(ctx context.Context, d *setup.Drop, assignment, base rat.Assignment) (float64, error) {
	var mbps [2][]float64
	for i, serving := range []rat.Assignment{assignment, base} {
		delivery, err := d.Deliver(ctx, serving)
		if err != nil {
			return 0, err
		}
		mbps[i] = delivery.Mbps
	}
	return deliveredLogGain(d.Problem, mbps[0], mbps[1]), nil
}

// judgeOffsets recommends the fitted settings only if they surely gain.
func judgeOffsets(fit offsetFit, trials []offsetTrial, heldOut HeldOut, users int) *Offsets {
	const leastGain = 1e-9
	var settings, delivered, optimum stats.Sample
	var gone, way float64
	for _, t := range trials {
		settings.Add(t.settings)
		delivered.Add(t.delivered)
		if optimum.Add(t.optimum); !math.IsNaN(t.optimum) {
			gone, way = gone+t.offsetsAlone-t.strongest, way+t.optimum-t.strongest
		}
	}
	o := &Offsets{
		FittedDB: fit.DB, JudgedOn: heldOut, FitDrops: fit.drops, JudgeDrops: len(trials), Recovered: recovered(gone, way),
		Gain: meanGain(settings, heldOut, users), DeliveredGain: meanGain(delivered, heldOut, users), OptimumGain: meanGain(optimum, heldOut, users),
		Harmful: slices.ContainsFunc(trials, func(t offsetTrial) bool { return t.harms }),
	}
	o.Recommended = o.Gain.Low > leastGain && !(o.DeliveredGain.Low <= leastGain) && !o.Harmful
	return o
}

// adopt fills in the settings to apply. It returns some rules with theirs before the optimum, which is last.
func (o *Offsets) adopt(network *radio.Result, s *offset.Settings, rules []Rule, bound float64) []Rule {
	p := network.Problem
	o.DB = s.DB
	for k, cell := range s.Rule.Cells {
		thresholdDBm, frequencyDB := math.NaN(), math.NaN()
		switch {
		case network.Cells[k].Asleep:
		case o.Recommended && cell.IsWiFi:
			thresholdDBm = cell.WiFiThresholdDBm
		case s.Rule.ByFrequency:
			frequencyDB = cell.FrequencyOffsetDB
		}
		o.WiFiThresholdDBm, o.FrequencyDB = append(o.WiFiThresholdDBm, thresholdDBm), append(o.FrequencyDB, frequencyDB)
	}
	last, from := len(rules)-1, rat.Evaluate(p, strongest(p)).Objective
	o.Objective = rat.Evaluate(p, s.ByOffsetsAlone(p)).Objective
	o.RecoveredOnDrop = recovered(logGain(p, o.Objective, from), logGain(p, rules[last].Evaluation.Objective, from))
	return slices.Insert(rules, last, scoreRule(p, WithOffsets, "offsets", s.Rule.Assign(p), bound, rules))
}

// recovered is NaN where the strongest cell is as good as the optimum.
func recovered(gone, way float64) float64 {
	if way > 1e-9 {
		return gone / way
	}
	return math.NaN()
}
