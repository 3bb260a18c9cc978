package setup

import (
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/scenario"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// shipped prepares a built-in config.
func shipped(name string, overrides ...string) *Network {
	return must(Prepare(must(config.Load(name, overrides...))))
}

// written prepares a config's text with listed users at some x, y pairs, if any.
func written(text string, users []scenario.Point, overrides ...string) *Network {
	var inputs Inputs
	for _, at := range users {
		inputs.Users = append(inputs.Users, scenario.Place{Point: at})
	}
	return must(PrepareWith(must(config.Parse("test.toml", text, overrides...)), inputs))
}

// siteCells returns the cells that a tier puts on one site.
func siteCells(cfg *config.Config, tier, site string, at scenario.Point) []scenario.Cell {
	keys := cfg.Tier(tier)
	return scenario.AppendSite(nil, tierCell(cfg, tier, &keys), site, at, azimuths(&keys)...)
}

func xy(x, y float64) scenario.Point { return scenario.Point{X: x, Y: y} }

func firstDrop(t *testing.T, n *Network) *Drop {
	t.Helper()
	d := must(n.Drop(t.Context(), 0))
	if err := d.Problem.Validate(); err != nil {
		t.Fatal(err)
	}
	return d
}

// receivedDBm returns every cell's signal, user by user.
func receivedDBm(t *testing.T, d *Drop) [][]float64 {
	state, rows := must(radio.NewState(t.Context(), d.Result, radio.StateOptions{})), make([][]float64, len(d.Users))
	for user := range rows {
		for _, signal := range state.Signals(user) {
			rows[user] = append(rows[user], channel.Decibels(float64(signal.MW)))
		}
	}
	return rows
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
