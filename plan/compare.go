package plan

import (
	"context"
	"fmt"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/setup"
)

// Compare sets two networks side by side. Both get the same users, and the same draws for the
// sites that they share, so a network ties with itself, and swapping the two swaps the answer.
// It refuses two that cannot have the same users. Of the options, Method and Score do not apply,
// and Ready hears of the files of both.
func Compare(ctx context.Context, a, b *Plan, options Options) (*Comparison, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	if options.Method != "" || options.Score != "" {
		return nil, fault.Inputf("a comparison attaches users by today's rule, so it takes no method and no assignment to score")
	}
	options.Stage("building the networks", 1)
	cfgs := [2]*config.Config{a.cfg, b.cfg}
	pair, err := setup.PreparePair(ctx, cfgs, options.Drop, options.Workers)
	if err != nil {
		return nil, err
	}
	var first [2]*setup.Drop
	if first[0], first[1], err = pair.Draw(ctx, 0); err != nil {
		return nil, err
	}
	var sides [2]Contender
	for side, net := range pair.Networks {
		sides[side] = describe(cfgs[side], net, first[side])
	}
	noticeBoth(options.Notice, cfgs, sides)
	both := Source{Paths: slices.Concat(sides[0].Source.Paths, sides[1].Source.Paths), TileFolders: slices.Concat(sides[0].Source.TileFolders, sides[1].Source.TileFolders)}
	if err := options.Ready(both); err != nil {
		return nil, err
	}
	options.Stage("comparing", 0)
	kit, draws := sharedToolkit(cfgs, first, options)
	c, err := compareDraws(ctx, kit, demand{a.cfg.Demand, pair.Networks[0]}, demand{b.cfg.Demand, pair.Networks[1]}, draws,
		func(ctx context.Context, i int) (a, b *setup.Drop, err error) {
			if i == 0 {
				return first[0], first[1], nil
			}
			return pair.Draw(ctx, i)
		})
	if err != nil {
		return nil, err
	}
	c.Shared, c.FavoursMoreSites = pair.Shared, pair.FavoursMoreSites
	for side, s := range c.sides() {
		d := &sides[side]
		s.Name, s.Config, s.Source, s.Assumed, s.Warnings, s.Cost, s.CostedSites = d.Name, d.Config, d.Source, d.Assumed, d.Warnings, d.Cost, d.CostedSites
	}
	return c, nil
}

// describe returns what is known of a side before any user is attached.
func describe(cfg *config.Config, net *setup.Network, d *setup.Drop) Contender {
	c := Contender{Name: resultName(cfg), Config: cfg.Resolved(), Source: newSource(cfg, &net.Inputs), Assumed: assumed(cfg, net, d)}
	c.Cost, c.CostedSites = net.Inputs.ListedCost()
	for _, cell := range d.Cells {
		c.Source.Calibrated = c.Source.Calibrated || net.IsCalibrated(cell.Tier)
	}
	for _, warning := range d.Warnings {
		c.Warnings = append(c.Warnings, warning.String())
	}
	return c
}

// noticeBoth says once what holds for both sides, and names the side otherwise.
func noticeBoth(notice func(string), cfgs [2]*config.Config, sides [2]Contender) {
	var said [2][]string
	for side, cfg := range cfgs {
		said[side] = slices.Clone(sides[side].Source.Notes)
		if len(cfg.Users) > 1 {
			said[side] = append(said[side], fmt.Sprintf("The config sweeps users: comparing at the first count, %d. Choose another with --users N.", cfg.UserCount()))
		}
		if len(cfg.Sweep) > 0 {
			said[side] = append(said[side], "The config has a sweep, which compare leaves out.")
		}
		for _, warning := range sides[side].Warnings {
			said[side] = append(said[side], "Warning: "+warning)
		}
	}
	for side, label := range []string{"A: ", "B: "} {
		for _, sentence := range said[side] {
			if !slices.Contains(said[1-side], sentence) {
				notice(label + sentence)
			} else if side == 0 {
				notice(sentence)
			}
		}
	}
}

// sharedToolkit does what either config asks for, at the cost of the dearer network. It also returns the draws that they state, or 0.
func sharedToolkit(cfgs [2]*config.Config, first [2]*setup.Drop, options Options) (kit toolkit, draws int) {
	cfg, other := *cfgs[0], &cfgs[1].Plan
	keys := &cfg.Plan
	keys.Effort, keys.Capacity, keys.Maps = max(keys.Effort, other.Effort), keys.Capacity || other.Capacity, keys.Maps || other.Maps
	keys.MapPixels = larger(keys.MapPixels, other.MapPixels)
	if stated := larger(keys.JudgeDrops, other.JudgeDrops); stated != nil {
		draws = max(*stated, 1)
	}
	kit = newToolkit(&cfg, first[0].Problem, options)
	kit.effort.userPairs = max(kit.effort.userPairs, newEffort(*keys, first[1].Problem, cfgs[1].Terrain.Path != "").userPairs)
	return kit, draws
}

func larger(a, b *int) *int {
	if a == nil || b != nil && *b > *a {
		return b
	}
	return a
}
