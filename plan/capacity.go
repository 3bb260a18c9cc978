package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/network"
	"github.com/hetsim/hetsim/internal/plan/air"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/rat"
)

const (
	// listedCells is the length of a list of the cells that matter most.
	listedCells = 5
	// loadTolerance is the relative change at which today's loads count as settled.
	loadTolerance = 1e-10
)

// findCapacity follows the planned drop through growing demand. It fills in each cell's load.
func findCapacity(ctx context.Context, signals plannedSignals, dm demand, cells []Cell) (*Capacity, error) {
	a, err := signals.get()
	if err != nil {
		return nil, err
	}
	g := newGrowth(a, dm)
	mbps, _ := dm.of(signals.drop)
	c := &Capacity{
		DemandMbps: stats.Mean(mbps).Value, DemandVaries: slices.Min(mbps) < slices.Max(mbps),
		ActiveShare: dm.ActiveShare, YearlyGrowth: dm.YearlyGrowth, TargetShare: dm.TargetShare, AtStatedLoad: g.AtStatedLoads().Satisfied,
	}
	if c.Outlook, err = outlook(ctx, g, dm); err != nil {
		return nil, err
	}
	upTo := 1 + dm.YearlyGrowth
	if !math.IsInf(c.Headroom, 1) {
		upTo = max(upTo, 2*c.Headroom)
	}
	if err := g.Trace(ctx, upTo, listedCells); err != nil {
		return nil, err
	}
	for _, state := range g.States {
		c.Curve = append(c.Curve, GrowthPoint{state.Multiple, state.Satisfied})
	}
	c.Overloaded = recordLoads(g, cells)
	c.FirstToFill = firstToFill(cells)
	return c, nil
}

func recordLoads(g *air.Growth, cells []Cell) (overloaded int) {
	now := g.At(1)
	for k := range cells {
		cell := &cells[k]
		cell.Load, cell.Airtime, cell.FullAt = now.Load[k], now.Airtime[k], g.FullAt(k)
		if g.Drop.Problem.Cells[k].BackhaulMbps.IsSet() {
			cell.BackhaulLoad = now.BackhaulLoad[k]
		}
		if now.Fullness(k) > 1 {
			overloaded++
		}
	}
	return overloaded
}

func firstToFill(cells []Cell) []int {
	filling := slices.DeleteFunc(indices(len(cells)), func(k int) bool { return math.IsNaN(cells[k].FullAt) })
	slices.SortStableFunc(filling, func(a, b int) int { return cmp.Compare(cells[a].FullAt, cells[b].FullAt) })
	return filling[:min(len(filling), listedCells)]
}

func newGrowth(a *air.Air, dm demand) *air.Growth {
	mbps, _ := dm.of(a.Drop)
	return &air.Growth{Traffic: a.Traffic(mbps, dm.ActiveShare)}
}

// outlook leaves today's state, settled closely, among those of g.
func outlook(ctx context.Context, g *air.Growth, dm demand) (o Outlook, err error) {
	g.States = []*air.State{g.Settle(1, nil, loadTolerance)}
	o.Satisfied, o.NextYear = g.At(1).Satisfied, g.At(1+dm.YearlyGrowth).Satisfied
	if o.Headroom, err = g.Headroom(ctx, dm.TargetShare); o.Headroom > 1 {
		o.Years = math.Log(o.Headroom) / math.Log1p(dm.YearlyGrowth)
	}
	return o, err
}

// findOutlook returns the capacity of a drop with its users on given cells.
func findOutlook(ctx context.Context, kit toolkit, d *network.Drop, serving rat.Assignment, dm demand) (*Outlook, error) {
	a, err := listen(ctx, kit, d, serving, exactPairs)
	if err != nil {
		return nil, err
	}
	o, err := outlook(ctx, newGrowth(a, dm), dm)
	return &o, err
}

// findOutlookWith returns the capacity of a drop under today's rule, with new cells built.
func findOutlookWith(ctx context.Context, kit toolkit, d *network.Drop, newCells []network.Cell, dm demand) (*Outlook, error) {
	built, err := withNewCells(ctx, d, newCells)
	if err != nil {
		return nil, err
	}
	return findOutlook(ctx, kit, built, kit.today(built.Problem), dm)
}

// roughHeadroom returns a drop's headroom to 1%, on one core. It is quick where the guess is good.
func roughHeadroom(ctx context.Context, kit toolkit, d *network.Drop, serving rat.Assignment, dm demand, guess float64) (float64, error) {
	a, err := listen(ctx, kit.alone(), d, serving, exactPairs/100)
	if err != nil {
		return 0, err
	}
	return newGrowth(a, dm).HeadroomNear(ctx, dm.TargetShare, guess)
}
