package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/plan/internal/offset"
	"github.com/hetsim/hetsim/rat"
)

// fewestPoints is the least that each half of a survey needs.
const fewestPoints = 5

// An offsetFit holds offsets that are yet to be judged, or nil ones where none were fitted.
type offsetFit struct {
	offsetsDB, wifiThresholdsDBm []float64
	drops                        int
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
	if fit.offsetsDB, err = offset.Fit(ctx, drops, priced.Prices, kit.workers); err != nil {
		return fit, err
	}
	fit.drops, fit.wifiThresholdsDBm = len(drops), offset.Thresholds(drops, fit.offsetsDB)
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
// optimum's is NaN where none was found.
type offsetTrial struct {
	offsets, strongest, optimum float64
	// harms is set where the offsets lose a user, or break a limit that today's rule keeps.
	harms bool
}

func tryOffsets(s *solvedDrop, offsetsDB []float64) offsetTrial {
	p := s.drop.Problem
	biased := rat.Evaluate(p, strongest(offset.Apply(p, offsetsDB)))
	overToday := func(objective float64) float64 { return math.Log1p(gain(p, objective, s.today)) }
	return offsetTrial{
		offsets: overToday(biased.Objective), strongest: overToday(rat.Evaluate(p, strongest(p)).Objective), optimum: overToday(s.optimum),
		harms: biased.Outage > s.today.Outage || s.today.Feasible() && !biased.Feasible(),
	}
}

// recommendOffsets keeps the fitted offsets only if they surely gain.
func recommendOffsets(fit offsetFit, trials []offsetTrial, heldOut HeldOut, users int) *Offsets {
	var offsets, optimum stats.Sample
	var gone, way float64
	for _, t := range trials {
		offsets.Add(t.offsets)
		if optimum.Add(t.optimum); !math.IsNaN(t.optimum) {
			gone, way = gone+t.offsets-t.strongest, way+t.optimum-t.strongest
		}
	}
	o := &Offsets{
		DB: fit.offsetsDB, FittedDB: fit.offsetsDB, WiFiThresholdDBm: fit.wifiThresholdsDBm,
		JudgedOn: heldOut, FitDrops: fit.drops, JudgeDrops: len(trials),
		Gain: meanGain(offsets, heldOut, users), OptimumGain: meanGain(optimum, heldOut, users), Recovered: recovered(gone, way),
		Harmful: slices.ContainsFunc(trials, func(t offsetTrial) bool { return t.harms }),
	}
	if o.Recommended = o.Gain.Low > 1e-9 && !o.Harmful; !o.Recommended {
		o.DB, o.WiFiThresholdDBm = make([]float64, len(o.DB)), slices.Repeat([]float64{math.NaN()}, len(o.DB))
	}
	return o
}

// addOffsetsRule puts the rule of some offsets before the optimum, which is last. It also
// returns the share of the way from the strongest cell to the optimum that the rule goes.
func addOffsetsRule(p *rat.Problem, rules []Rule, bound float64, offsetsDB []float64) ([]Rule, float64) {
	last, from := len(rules)-1, rat.Evaluate(p, strongest(p)).Objective
	rule := scoreRule(p, WithOffsets, "offsets", strongest(offset.Apply(p, offsetsDB)), bound, rules)
	share := recovered(logGain(p, rule.Evaluation.Objective, from), logGain(p, rules[last].Evaluation.Objective, from))
	return slices.Insert(rules, last, rule), share
}

// recovered is NaN where the strongest cell is as good as the optimum.
func recovered(gone, way float64) float64 {
	if way > 1e-9 {
		return gone / way
	}
	return math.NaN()
}
