// Package plans holds the configs that the tests of plans and of their reports share.
package plans

import (
	"fmt"
	"slices"
)

// Mixed has interfering macros and picos, and access points that take turns.
const Mixed = `
users = 150
[area]
shape = "rectangle"
width_m = 600
depth_m = 300
keep_sites = true
[hotspots]
count = 3
[tier.macro]
positions_m = [[100, 150], [500, 150]]
[tier.pico]
layout = "hotspots"
[tier.wifi]
layout = "hotspots"
count = 6
channels = [36]
`

// Textbook has 1 W cells of 10 MHz at Shannon's rate, with a loss of 40 + 35 lg d.
const Textbook = `
users = 40
[area]
shape = "rectangle"
width_m = 800
depth_m = 300
[tier.cell]
positions_m = [[200, 150]]
power_dbm = 30
bandwidth_mhz = 10
model = "power-law"
exponent = 3.5
loss_at_1m_db = 40
[demand]
mbps = 2
active_share = 0.25
`

// Only turns off every analysis but the named ones.
func Only(names ...string) []string {
	var overrides []string
	for _, name := range []string{"capacity", "offsets", "limits", "ranges", "maps"} {
		overrides = append(overrides, fmt.Sprintf("plan.%s=%v", name, slices.Contains(names, name)))
	}
	return append(overrides, "plan.judge_drops=2")
}
