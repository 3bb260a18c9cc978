package radio_test

import (
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func xy(x, y float64) scenario.Point { return scenario.Point{X: x, Y: y} }

func receivedDBm(t *testing.T, d *setup.Drop) [][]float64 { return drops.ReceivedDBm(t, d.Result) }

// siteCells returns the cells that a tier puts on one site.
func siteCells(cfg *config.Config, tier, site string, at scenario.Point) []scenario.Cell {
	return setup.Candidate{Name: site, Point: at}.Cells(cfg, tier)
}

func noiseMW(d *setup.Drop, cell int) float64 {
	options, c := d.Deployment.Options(), &d.Cells[cell]
	return channel.Linear(options.NoiseDBmPerHz+options.Tiers[c.Tier].NoiseFigureDB) * c.BandwidthMHz * 1e6
}

func modelOf(d *setup.Drop, cell *scenario.Cell) *channel.Model {
	return d.Deployment.Propagation.(*channel.Statistical).Models[cell.Tier]
}

// oneSite is a macro site at the origin with one omni cell and no shadowing.
const oneSite = `
[tier.macro]
positions_m = [[0, 0]]
antenna = "omni"
gain_dbi = 0
power_dbm = 0
shadowing_db = 0
rate = "shannon"
`
