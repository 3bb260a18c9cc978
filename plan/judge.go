package plan

import (
	"context"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/plan/internal/offset"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A judge takes the offsets, the chosen sites and the headline figures to drops
// that nothing was fitted to.
type judge struct {
	kit    toolkit
	others otherDrops
	demand demand
	// delivers asks for the offsets' delivered gain too.
	delivers bool
	// Each of these is judged where it is given. It is only read.
	fit      offsetFit
	newCells []scenario.Cell
	ranges   *Ranges
}

// A judgement is what the held-out drops say. What was not judged is nil.
type judgement struct {
	heldOut HeldOut
	// figures holds those of each drop, unless all are the planned one.
	figures []Figures
	offsets *Offsets
	// settings are those to apply.
	settings  *offset.Settings
	sitesGain *Estimate
}

// A dropScore is what one held-out drop says.
type dropScore struct {
	figures Figures
	offsets offsetTrial
	// sitesLogGain is what the chosen sites add.
	sitesLogGain float64
}

// run returns nil where there is nothing to judge, or no effort for it.
func (j *judge) run(ctx context.Context, notes *notes) (*judgement, error) {
	if j.ranges == nil && j.fit.Settings == nil && j.newCells == nil {
		return nil, nil
	}
	count := j.kit.effort.judgeDrops
	if count == 0 {
		notes.add(Note{Kind: NoJudgeDrops})
		return nil, nil
	}
	first, err := j.others.redraw(ctx, judgeSeries, 0)
	if err != nil {
		return nil, err
	}
	isRandom := !j.others.isPlanned(first)
	if !isRandom && j.fit.halves == nil {
		count = 1
	} else if j.kit.effort.fewJudgeDrops {
		notes.add(Note{Kind: DropsCut, Count: count})
	}
	scores := make([]dropScore, count)
	if err := j.kit.each(ctx, count, func(ctx context.Context, i int) (err error) {
		d := first
		if i > 0 && isRandom {
			if d, err = j.others.redraw(ctx, judgeSeries, i); err != nil {
				return err
			}
		}
		scores[i], err = j.score(ctx, d, i, isRandom)
		return err
	}); err != nil {
		return nil, err
	}
	judged := j.gather(scores, isRandom)
	return judged, j.chooseSettings(ctx, judged)
}

// chooseSettings keeps today's unless the fitted ones are recommended, and deliver no less on the planned drop either.
func (j *judge) chooseSettings(ctx context.Context, judged *judgement) error {
	o, planned := judged.offsets, j.others.planned
	if o == nil {
		return nil
	}
	if judged.settings = j.fit.Settings; o.Recommended && j.delivers {
		logGain, err := deliveredOver(ctx, planned, j.fit.Rule.Assign(planned.Problem), attachToday(planned))
		if err != nil {
			return err
		}
		o.Recommended, o.LosesOnDrop = logGain >= 0, logGain < 0
	}
	if !o.Recommended {
		judged.settings = offset.Present(planned.Today())
	}
	return nil
}

func (j *judge) score(ctx context.Context, d *setup.Drop, i int, isRandom bool) (score dropScore, err error) {
	var s *solvedDrop
	if j.ranges != nil && isRandom {
		if s, err = solveDrop(ctx, j.kit, d, asideGap); err != nil {
			return score, err
		}
		if score.figures, err = s.figures(ctx, j.kit, j.demand, j.ranges.Planned.Headroom); err != nil {
			return score, err
		}
	}
	if j.newCells != nil {
		built, err := withNewCells(ctx, d, j.newCells)
		if err != nil {
			return score, err
		}
		underToday := func(d *setup.Drop) float64 { return meanLog(d.Problem, rat.Evaluate(d.Problem, attachToday(d))) }
		score.sitesLogGain = underToday(built) - underToday(d)
	}
	if j.fit.Settings == nil {
		return score, nil
	}
	if j.fit.halves != nil {
		if d, err = j.others.resample(ctx, j.fit.halves, judgeSeries, i); err != nil {
			return score, err
		}
	}
	if s == nil || s.drop != d {
		if s, err = solveDrop(ctx, j.kit, d, asideGap); err != nil {
			return score, err
		}
	}
	score.offsets, err = tryOffsets(ctx, s, j.fit.Settings, j.delivers)
	return score, err
}

func (j *judge) gather(scores []dropScore, isRandom bool) *judgement {
	judged := &judgement{heldOut: j.others.heldOut(j.fit.halves, len(scores), isRandom)}
	var trials []offsetTrial
	var sites stats.Sample
	for _, score := range scores {
		trials = append(trials, score.offsets)
		sites.Add(score.sitesLogGain)
		if j.ranges != nil && isRandom {
			judged.figures = append(judged.figures, score.figures)
		}
	}
	users := len(j.others.planned.Users)
	if j.fit.Settings != nil {
		judged.offsets = judgeOffsets(j.fit, trials, judged.heldOut, users)
	}
	if j.newCells != nil && isRandom {
		judged.sitesGain = new(meanGain(sites, judged.heldOut, users))
	}
	return judged
}

// record adds the judgement to a result, and the rule of the offsets to its rules.
func (j *judgement) record(r *Result) {
	for _, figures := range j.figures {
		r.Ranges.Drops++
		r.Ranges.OverDrops.widen(figures)
	}
	if r.Offsets = j.offsets; r.Offsets != nil {
		r.Rules = r.Offsets.adopt(r.Network, j.settings, r.Rules, r.Bound)
	}
	if j.sitesGain != nil {
		r.Sites.HeldOutGain, r.Sites.JudgedOn = *j.sitesGain, j.heldOut
	}
}
