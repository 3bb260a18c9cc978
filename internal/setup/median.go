package setup

import (
	"context"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/scenario"
)

// Median returns the drop as radio.median would give it: the same cells and users, on the median channel.
func (d *Drop) Median(ctx context.Context) (*Drop, error) {
	if d.network.cfg.Radio.Median {
		return d, nil
	}
	median := *d
	median.Draws.isMedian = true
	return median.WithCells(ctx, d.Cells)
}

// Scatter returns the drop's cells on the median channel, and an even sample of the draws about that. Their count is a power of two.
func (d *Drop) Scatter(ctx context.Context, count int) (*radio.Scatter, error) {
	n, draws, median := d.network, d.Draws, d.deployed
	if !draws.isMedian {
		draws.isMedian = true
		var err error
		if median, err = n.deploy(ctx, d.Cells, draws); err != nil {
			return nil, err
		}
	}
	// Terrain and walls add the same to each draw as to the median, so they are left to that.
	inTheOpen := func(drop, strata int) channel.Propagation {
		models := n.statistical(median.tiers, drop)
		models.Ground = scenario.Ground{Region: n.Ground.Region, Origin: n.Ground.Origin, Shifts: n.Ground.Shifts}
		models.Median, models.Strata = strata == 0, strata
		return n.calibrated(models)
	}
	s := &radio.Scatter{Deployment: median.Deployment, Centre: inTheOpen(0, 0)}
	s.Deployment.Workers = n.Workers
	for drop := range count {
		s.Draws = append(s.Draws, inTheOpen(drop, count))
	}
	return s, nil
}

// Uncorrelated returns the drop's cells with draws that each user has to itself, however near another stands. A share of
// many places then has the same mean, and varies far less from drop to drop.
func (d *Drop) Uncorrelated() radio.Deployment {
	deployment, models := d.Deployment, d.network.statistical(d.deployed.tiers, d.Draws.Channel)
	models.Uncorrelated = true
	deployment.Propagation = d.network.chain(models)
	return deployment
}
