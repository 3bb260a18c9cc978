package plan

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/scenario"
)

// compareEdited compares a network whose cells are all edited, as side A, with the network as it is.
func compareEdited(t *testing.T, text string, edit func(*scenario.Cell)) *Comparison {
	t.Helper()
	cfg := parse(t, text, "plan.map_pixels=12")
	net := must(setup.Prepare(cfg))(t)
	kit, dm := newToolkit(cfg, must(net.Drop(t.Context(), 0))(t).Problem, Options{Workers: 2}), demand{cfg.Demand, net}
	return must(compareDraws(t.Context(), kit, dm, dm, 4, func(ctx context.Context, i int) (a, b *setup.Drop, err error) {
		if b, err = net.Draw(ctx, setup.Draws{Users: i, Channel: i}); err != nil {
			return nil, nil, err
		}
		cells := slices.Clone(b.Cells)
		for k := range cells {
			edit(&cells[k])
		}
		a, err = b.WithCells(ctx, cells)
		return a, b, err
	}))(t)
}

func TestAnyNetworkBeatsOneThatSleeps(t *testing.T) {
	c := compareEdited(t, mixed, func(cell *scenario.Cell) { cell.Asleep = true })
	if c.Winner != SideB || c.A.Cells != 0 || c.Covered.A != (Estimate{}) || c.Headroom.A != (Estimate{}) || !near(c.Throughput.A.Value, 0.001, 1e-9) {
		t.Errorf("winner %q; side A has %d cells, covers %v, and has headroom %v and throughput %v", c.Winner, c.A.Cells, c.Covered.A, c.Headroom.A, c.Throughput.A)
	}
	if slices.Max(c.A.Maps[0].Mbps) != 0 || slices.Max(c.B.Maps[0].Mbps) == 0 {
		t.Error("the maps do not show that only B serves anyone")
	}
	c.A.Maps, c.B.Maps = nil, nil // Their signals are NaN where none arrives.
	if text := fmt.Sprint(*c, *c.Throughput.Gain, *c.Satisfied, *c.Headroom); strings.Contains(text, "NaN") || strings.Contains(text, "Inf") {
		t.Errorf("a figure is not finite: %s", text)
	}
}
