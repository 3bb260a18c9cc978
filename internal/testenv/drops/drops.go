// Package drops builds the networks of tests from configs.
package drops

import (
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/scenario"
)

// OneSite is a macro site at the origin with one omni cell and no shadowing.
const OneSite = `
[tier.macro]
positions_m = [[0, 0]]
antenna = "omni"
gain_dbi = 0
power_dbm = 0
shadowing_db = 0
rate = "shannon"
`

// XY returns a position.
func XY(x, y float64) scenario.Point { return scenario.Point{X: x, Y: y} }

// SiteCells returns the cells that a tier puts on one site.
func SiteCells(cfg *config.Config, tier, site string, at scenario.Point) []scenario.Cell {
	return setup.Candidate{Name: site, Point: at}.Cells(cfg, tier)
}

// Shipped prepares a built-in config.
func Shipped(name string, overrides ...string) *setup.Network {
	return testenv.Must(setup.Prepare(testenv.Must(config.Load(name, overrides...))))
}

// Written prepares a config's text, with listed users at some points if there are any.
func Written(text string, users []scenario.Point, overrides ...string) *setup.Network {
	var inputs setup.Inputs
	for _, at := range users {
		inputs.Users = append(inputs.Users, scenario.Place{Point: at})
	}
	return testenv.Must(setup.PrepareWith(testenv.Must(config.Parse("test.toml", text, overrides...)), inputs))
}

// First returns a network's drop 0, whose problem must be valid.
func First(t testing.TB, n *setup.Network) *setup.Drop {
	t.Helper()
	d := testenv.Must(n.Drop(t.Context(), 0))
	if err := d.Problem.Validate(); err != nil {
		t.Fatal(err)
	}
	return d
}

// WithCells works out a drop's links afresh with other cells, of the same tiers.
func WithCells(t testing.TB, d *radio.Result, cells []scenario.Cell) *radio.Result {
	drop := d.Drop
	drop.Cells = cells
	return testenv.Must(d.Relink(t.Context(), &drop, nil))
}

// AtLoads works out a drop's links afresh with each cell at a load.
func AtLoads(t testing.TB, d *radio.Result, loads ...float64) *radio.Result {
	cells := append([]scenario.Cell(nil), d.Cells...)
	for i, load := range loads {
		cells[i].Load = load
	}
	return WithCells(t, d, cells)
}

// ReceivedDBm returns every cell's signal, user by user.
func ReceivedDBm(t testing.TB, d *radio.Result) [][]float64 {
	state, rows := testenv.Must(radio.NewState(t.Context(), d, radio.StateOptions{})), make([][]float64, len(d.Users))
	for user := range rows {
		for cell := range d.Cells {
			rows[user] = append(rows[user], channel.Decibels(float64(state.Signal(user, cell).MW)))
		}
	}
	return rows
}
