package plan

import (
	"context"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
)

// buildWithCandidates is build and placeCandidates for a network that may have no cells yet. The drop has the
// built cells, followed by those of every candidate, asleep. The result describes the built ones alone.
// Where the config has no candidates, sites is nil unless wantsGrid lays some.
func buildWithCandidates(ctx context.Context, cfg *config.Config, options Options, wantsGrid bool) (net *setup.Network, d *setup.Drop, r *Result, sites *Sites, built int, err error) {
	prepare := setup.Prepare
	if wantsGrid || cfg.Candidates.Given() {
		prepare = setup.PrepareForCandidates
	}
	if net, d, r, err = buildBy(ctx, prepare, cfg, options); err != nil {
		return nil, nil, nil, nil, 0, err
	}
	if built = len(d.Cells); !wantsGrid && !cfg.Candidates.Given() {
		return net, d, r, nil, built, nil
	}
	if sites, err = layCandidates(cfg, net, d, options.Notice); err == nil {
		d, err = withCandidates(ctx, d, sites)
	}
	if err != nil {
		return nil, nil, nil, nil, 0, err
	}
	if built == 0 {
		r.Assumed.Network = d.Assumptions()
		noteWarnings(r, d, options)
	}
	return net, d, r, sites, built, nil
}

// withCandidates adds the candidates' cells to a drop, asleep, and gives the candidates the channels that were picked.
func withCandidates(ctx context.Context, d *setup.Drop, sites *Sites) (*setup.Drop, error) {
	cells, first := slices.Clone(d.Cells), len(d.Cells)
	for _, c := range sites.Candidates {
		cells = append(cells, withSleep(c.Cells, true)...)
	}
	d, err := d.WithCells(ctx, cells)
	if err != nil {
		return nil, err
	}
	for i := range sites.Candidates {
		c := &sites.Candidates[i]
		c.Cells = withSleep(d.Cells[first:][:len(c.Cells)], false)
		first += len(c.Cells)
	}
	return d, nil
}
