package plan

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/scenario"
)

// build reads the network's files and draws the planned drop. Its result holds
// all that is known before any user is attached.
func build(ctx context.Context, cfg *config.Config, options Options) (*setup.Network, *setup.Drop, *Result, error) {
	return buildBy(ctx, setup.Prepare, cfg, options)
}

func buildBy(ctx context.Context, prepare func(*config.Config) (*setup.Network, error), cfg *config.Config, options Options) (*setup.Network, *setup.Drop, *Result, error) {
	net, err := prepare(cfg)
	if err != nil {
		return nil, nil, nil, err
	}
	net.Workers = options.Workers
	for _, note := range net.Inputs.Notes {
		options.Notice(note)
	}
	if len(cfg.Users) > 1 {
		options.Notice(fmt.Sprintf("The config sweeps users: planning for the first count, %d. Choose another with --set users=N.", cfg.UserCount()))
	}
	if len(cfg.Sweep) > 0 {
		options.Notice("The config has a sweep, which plan leaves out. Choose one of its points with --set KEY=VALUE.")
	}
	d, err := net.Drop(ctx, options.Drop)
	if err != nil {
		return nil, nil, nil, err
	}
	r := &Result{
		Name: resultName(cfg), Seed: cfg.Seed, Drop: options.Drop, Config: cfg.Resolved(), Effort: cfg.Plan.Effort,
		Network: d.Result, Source: newSource(cfg, &net.Inputs),
		Assumed: assumed(cfg, net, d), Illustrative: net.Inputs.Illustrative, Coverage: coverage(d), Buildings: net.Buildings(), HeightsM: net.HeightsM(),
	}
	r.Source.Calibrated = slices.ContainsFunc(d.Cells, func(cell scenario.Cell) bool { return net.IsCalibrated(cell.Tier) })
	for _, floorPlan := range net.FloorPlans() {
		r.FloorPlans = append(r.FloorPlans, FloorPlan(floorPlan))
	}
	for _, device := range net.Devices {
		if device.Name != "" {
			r.Devices = append(r.Devices, device.Name)
		}
	}
	noteWarnings(r, d, options)
	return net, d, r, nil
}

func noteWarnings(r *Result, d *setup.Drop, options Options) {
	for _, warning := range d.Warnings {
		r.Warnings = append(r.Warnings, warning.String())
		options.Notice("Warning: " + warning.String())
	}
}

// resultName names a plan without a config after its site list, survey or walls, unless that is a pipe.
func resultName(cfg *config.Config) string {
	file := string(cmp.Or(cfg.Sites.File, cfg.Survey.File, cfg.Walls.File))
	if info, err := os.Stat(file); cfg.Origin() == "" && err == nil && info.Mode().IsRegular() {
		return filepath.Base(file)
	}
	return cfg.Name()
}

func newSource(cfg *config.Config, inputs *setup.Inputs) Source {
	s := Source{
		Paths: setup.InputPaths(cfg), Notes: inputs.Notes, Imported: inputs.Cells != nil || inputs.Users != nil,
		Median: cfg.Radio.Median, Survey: inputs.Survey != nil, NoPositions: inputs.NoPositions, Grid: inputs.Grid.Name, UnitM: cmp.Or(inputs.Grid.UnitM, 1),
	}
	for _, path := range []config.Path{cfg.Terrain.Path, cfg.Population.File} {
		if info, err := os.Stat(string(path)); err == nil && info.IsDir() {
			s.TileFolders = append(s.TileFolders, string(path))
		}
	}
	if inputs.Projection != nil {
		s.LatLon = inputs.Projection.LatLon
	}
	return s
}

// unknownCells returns a drop's cells before any analysis has filled in its part.
func unknownCells(d *setup.Drop) []Cell {
	cells, nan := make([]Cell, len(d.Cells)), math.NaN()
	for k := range cells {
		cells[k] = Cell{
			Airtime: d.Airtime[k], Load: nan, BackhaulLoad: nan, FullAt: nan, BackhaulGain: nan, UserLimitGain: nan, FailureLostUsers: nan, FailureGain: nan,
		}
	}
	return cells
}
