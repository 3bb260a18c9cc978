package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/plan/internal/tune"
)

// planTuned plans the tuned network as it would run: by today's rule, and with no further advice.
func (t *tuner) planTuned(ctx context.Context, options Options, choice tune.Choice, r *Tuning) error {
	cells, _ := t.standing(choice)
	d, err := t.others.planned.WithCells(ctx, cells)
	if err != nil {
		return err
	}
	settings := []config.Setting{{Key: "plan.offsets", Value: false}, {Key: "plan.limits", Value: false}, {Key: "plan.ranges", Value: false}}
	if t.cfg.Plan.MapKind == "auto" {
		settings = append(settings, config.Setting{Key: "plan.map_kind", Value: "median"})
	}
	cfg, err := t.cfg.With(settings...)
	if err != nil {
		return err
	}
	t.planned.Network, t.planned.Coverage, options.Stage = d.Result, coverage(d), func(string, int) {}
	if r.Plan, err = analyse(ctx, cfg, options, t.others.net, d, nil, nil, t.planned); err != nil {
		return err
	}
	for _, side := range r.Comparison.sides() {
		side.Name, side.Config, side.Source, side.Assumed, side.Warnings = r.Plan.Name, r.Plan.Config, r.Plan.Source, r.Plan.Assumed, r.Plan.Warnings
	}
	list := d.SiteList(d.Cells)
	list.Costs = map[string]float64{}
	for _, change := range r.Changes {
		if change.Setting == siteSetting {
			list.Costs[change.Name] = change.Cost
		}
	}
	r.WriteSites = list.Write
	return nil
}

// listChanges gives each job its rows.
func (t *tuner) listChanges(found *tune.Result) (changes []Change) {
	cells, numbers := t.standing(found.Choice)
	for job, k := range found.Order {
		knob, setting := &t.problem.Knobs[k], t.board.settings[k]
		from, to := knob.Values[knob.Home], knob.Values[found.Choice[k]]
		var own []int
		for _, number := range knob.Cells {
			// A new carrier is put up as its antenna points, which is no change of its own.
			if at, _ := slices.BinarySearch(numbers, number); number < t.built || knob.Kind == tune.Switch {
				own = append(own, at)
			}
		}
		cost := to.Cost
		add := func(name, setting string, from, to float64, own ...int) {
			if from != to {
				isAssumed := knob.Kind != tune.Switch && t.others.net.IsAssumed(own[0], setting)
				changes, cost = append(changes, Change{name, setting, from, to, cost, job + 1, isAssumed, own, cells[own[0]].Point}), 0
			}
		}
		switch first := &cells[own[0]]; setting {
		case siteSetting:
			add(first.Site, setting, 0, 1, own...)
		case carrierSetting:
			add(first.Site, setting, 0, math.Round(1e6*first.FrequencyGHz)/1e3, own...)
		case sleepSetting:
			add(first.Name, setting, 1-from.Number, 1-to.Number, own...)
		case azimuthSetting:
			for _, cell := range own {
				add(cells[cell].Name, setting, from.Number, cells[cell].AzimuthDeg, cell)
			}
		default:
			add(first.Name, setting, from.Number, to.Number, own...)
			add(first.Name, widthSetting, from.WidthMHz, to.WidthMHz, own...)
		}
	}
	return changes
}
