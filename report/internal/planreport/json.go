package planreport

import (
	"cmp"
	"io"
	"math"
	"time"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/answer"
)

// WriteJSON writes the whole answer, with each user's cell and throughput.
func WriteJSON(w io.Writer, r *plan.Result) error {
	all := newPlanJSON(r)
	return all.WriteJSON(w, all)
}

// writeJSONFile leaves out the users, and the seconds, so that equal plans give equal files.
func writeJSONFile(w io.Writer, r *plan.Result) error {
	return folder.EncodeJSON(w, struct {
		planJSON
		Seconds *float64 `json:"seconds,omitempty"`
	}{planJSON: newPlanJSON(r)})
}

func newAnswer(r *plan.Result) answer.Answer {
	return answer.New(r.Network.Problem, r.Answer, time.Duration(r.Seconds*float64(time.Second)))
}

// failure is the error of a plan that has no result. One of a scored assignment has, even if that breaks a limit.
func failure(r *plan.Result) error {
	if r.Rules != nil {
		return nil
	}
	return answer.Failure(r.Answer)
}

// converted never returns nil, so that an empty list stays a list in JSON.
func converted[From, To any](all []From, convert func(From) To) []To {
	list := make([]To, len(all))
	for i, item := range all {
		list[i] = convert(item)
	}
	return list
}

func newPlanJSON(r *plan.Result) planJSON {
	p := r.Network.Problem
	a := planJSON{
		Answer: newAnswer(r), Drop: r.Drop, Recommended: r.Recommended, Illustrative: r.Illustrative,
		Summary:  converted(summary(r), func(f finding) findingJSON { return findingJSON{f.topic, terminal.Plain(f.text)} }),
		Decision: []string{}, Warnings: []string{},
		Coverage: coverageJSON{
			r.Coverage.Users, r.Coverage.Covered, converted(r.Coverage.Levels, func(l plan.CoverageLevel) levelJSON { return levelJSON(l) }),
			converted(r.Coverage.RSRP, func(l plan.CoverageLevel) rsrpLevelJSON { return rsrpLevelJSON(l) }),
			r.Network.UplinkLimited, r.Network.UplinkOutage, countDevices(r),
		},
		Rules: converted(r.Rules, func(rule plan.Rule) ruleJSON {
			e := rule.Evaluation
			return ruleJSON{rule.Role, rule.Method, e.Feasible(), answer.Number(e.Objective), answer.Number(rule.Gain), answer.Number(rule.Gap), answer.Throughput(rule.Statistics), newDeliveredJSON(p, rule.Delivered)}
		}),
		Failures: converted(r.WorstFailures, func(k int) failureJSON {
			return failureJSON{p.Cells[k].Name, answer.Number(r.Cells[k].FailureLostUsers), answer.Number(r.Cells[k].FailureGain)}
		}),
		Assumptions: append([]string{}, Assumptions(r)...), Notes: append([]string{}, notes(r)...), Files: fileNames(filesOf(r)),
	}
	if r.Rules != nil {
		brief := newBrief(r)
		a.Decision, a.Warnings = brief.Decision(), answer.PlainTexts(brief.Warnings...)
	}
	if c := r.Capacity; c != nil {
		a.Capacity = &capacityJSON{
			c.DemandMbps, c.ActiveShare, c.YearlyGrowth, c.TargetShare, isLoadAssumed(r), *newOutlookJSON(&c.Outlook), c.AtStatedLoad,
			c.Overloaded, converted(c.FirstToFill, func(k int) string { return p.Cells[k].Name }), answer.Number(c.CarriedMbps), answer.Number(c.CarriedUsers),
		}
	}
	if o := r.Offsets; o != nil {
		a.Offsets = &offsetsJSON{
			o.Recommended, answer.Number(o.Objective), answer.Number(o.RecoveredOnDrop), o.FitDrops, o.JudgeDrops, HeldOutName(r, o.JudgedOn),
			newEstimateJSON(o.Gain), newEstimateJSON(o.OptimumGain), answer.Number(o.Recovered), newOutlookJSON(o.Outlook), newEstimateJSON(o.DeliveredGain),
			advisesOffsets(r),
		}
	}
	if r.Sites != nil {
		a.Sites = newSitesJSON(r.Sites)
		a.Sites.Advised = advisesSites(r)
	}
	if r.Ranges != nil {
		a.Ranges = newRangesJSON(r)
	}
	if r.Map != nil {
		a.Map = newMapJSON(r)
	}
	return a
}

func newMapJSON(r *plan.Result) *mapJSON {
	ground := r.Map
	all := &mapJSON{map[bool]string{true: "median", false: "draw"}[ground.Median], ground.Width, ground.Height, ground.WestM, ground.NorthM, ground.PixelM, ground.ChanceDraws, nil}
	for _, m := range r.Maps() {
		sums, pixels := make([]float64, len(m.Signals)), 0.0
		for pixel := range m.Cell {
			if inArea(m, pixel) {
				pixels++
				for i := range sums {
					sums[i] += float64(m.Signals[i].Chance[pixel])
				}
			}
		}
		for i := range m.Signals {
			s := &m.Signals[i]
			all.Signals = append(all.Signals, signalJSON{m.Floor, signalKey(s), cmp.Or(bandOf(s).Name, "all"), s.ThresholdDBm, answer.Number(sums[i] / pixels)})
		}
	}
	return all
}

func newDeliveredJSON(p *rat.Problem, d *plan.Delivered) *deliveredJSON {
	if d == nil {
		return nil
	}
	delivered := &deliveredJSON{answer.Number(d.Gain), answer.Throughput(d.Statistics), nil, converted(d.Starved, func(k int) string { return p.Cells[k].Name })}
	if d.BusyHourMbps != nil {
		delivered.BusyHour = new(answer.Throughput(d.BusyHour))
	}
	return delivered
}

func newOutlookJSON(o *plan.Outlook) *outlookJSON {
	if o == nil {
		return nil
	}
	return &outlookJSON{o.Satisfied, o.NextYear, answer.Number(o.Headroom), answer.Number(o.Years)}
}

func newEstimateJSON(e plan.Estimate) estimateJSON {
	return estimateJSON{answer.Number(e.Value), answer.Number(e.Low), answer.Number(e.High)}
}

func newSitesJSON(s *plan.Sites) *sitesJSON {
	set := func(set plan.SiteSet) siteSetJSON {
		return siteSetJSON{
			s.Names(set), set.Cost, answer.Number(set.Objective), set.ServedShare, answer.Number(set.AtTargetShare), answer.Number(set.Gain),
			set.Means.ServedShare, answer.Number(set.Means.AtTargetShare), answer.Number(set.Means.Gain),
		}
	}
	sites := &sitesJSON{
		len(s.Candidates), answer.Number(s.Budget), answer.Number(s.TargetMbps), nil, s.Proved, s.Trials,
		set(s.Before), set(s.Chosen), set(s.Greedy), newEstimateJSON(s.HeldOutGain), newOutlookJSON(s.Outlook), s.Drops, false,
	}
	if !math.IsNaN(s.TargetMbps) {
		sites.TargetMet = &s.TargetMet
	}
	return sites
}

func newRangesJSON(r *plan.Result) *rangesJSON {
	figures := func(value string, f plan.Figures) figuresJSON {
		return figuresJSON{
			value, answer.Number(f.TodayMbps), answer.Number(f.OptimumMbps), answer.Number(f.OptimumGain), answer.Number(f.CoveredShare), answer.Number(f.Headroom), answer.Number(f.CarriedMbps),
		}
	}
	ends := func(over plan.FigureRange) [2]figuresJSON {
		return [2]figuresJSON{figures("", over.Low), figures("", over.High)}
	}
	return &rangesJSON{r.Ranges.Drops, ends(r.Ranges.OverDrops), ends(r.Ranges.OverInputs), converted(r.Ranges.Inputs, func(input plan.Input) inputJSON {
		trials := converted(input.Trials, func(trial plan.InputTrial) figuresJSON { return figures(trial.Value, trial.Figures) })
		return inputJSON{input.Key, inputText(r, input), answer.Number(input.Swing), trials}
	})}
}
