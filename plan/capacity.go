package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
)

const (
	// listedCells is the length of a list of the cells that matter most.
	listedCells = 5
	// loadTolerance is the relative change at which today's loads count as settled.
	loadTolerance = 1e-10
	// minorShare is the share of a link's noise and interference below which a cell of a
	// large network counts at its carrier's mean load.
	minorShare = 0.01
)

// findCapacity follows the planned drop through growing demand. It fills in each cell's load.
func findCapacity(ctx context.Context, kit toolkit, planned *plannedState, dm demand, cells []Cell) (*Capacity, error) {
	s, err := planned.get()
	if err != nil {
		return nil, err
	}
	g, err := newGrowth(s, dm, kit.effort.affords(exactPairs, 1))
	if err != nil {
		return nil, err
	}
	mbps, _ := dm.of(planned.drop)
	c := &Capacity{
		DemandMbps: stats.Mean(mbps).Value, DemandVaries: slices.Min(mbps) < slices.Max(mbps),
		ActiveShare: dm.ActiveShare, YearlyGrowth: dm.YearlyGrowth, TargetShare: dm.TargetShare, AtStatedLoad: g.AtStatedLoads().Satisfied,
	}
	if c.Outlook, err = outlook(ctx, g, dm); err != nil {
		return nil, err
	}
	c.CarriedMbps, c.CarriedUsers = c.Headroom*dm.totalMbps(planned.drop), c.Headroom*float64(len(mbps))
	upTo := 1 + dm.YearlyGrowth
	if !math.IsInf(c.Headroom, 1) {
		upTo = max(upTo, 2*c.Headroom)
	}
	if err := g.trace(ctx, upTo, listedCells); err != nil {
		return nil, err
	}
	for _, loads := range g.loads {
		c.Curve = append(c.Curve, GrowthPoint{loads.Multiple, loads.Satisfied})
	}
	c.Overloaded = recordLoads(g, planned.drop.Problem, cells)
	c.FirstToFill = firstToFill(cells)
	return c, nil
}

func recordLoads(g *growth, p *rat.Problem, cells []Cell) (overloaded int) {
	now := g.at(1)
	for k := range cells {
		cell := &cells[k]
		cell.Load, cell.Airtime, cell.FullAt = now.Load[k], now.Airtime[k], g.fullAt(k)
		if p.Cells[k].BackhaulMbps.IsSet() {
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

// newGrowth follows each cell's own load at every user, up to some user-cell pairs.
func newGrowth(s *sampledState, dm demand, exactUpTo int) (*growth, error) {
	mbps, _ := dm.of(s.drop)
	serving, also := s.camped()
	offered := radio.Demand{Serving: serving, Also: also, Mbps: mbps, ActiveShare: dm.ActiveShare, SampleWeight: s.weight}
	if len(mbps)*s.built > exactUpTo {
		offered.MinorShare = minorShare
	}
	traffic, err := s.Traffic(offered)
	return &growth{Traffic: traffic}, err
}

func growthOf(ctx context.Context, kit toolkit, d *setup.Drop, serving rat.Assignment, dm demand, trackedBudget, exactBudget float64) (*growth, error) {
	s, err := stateForLoads(ctx, kit, d, serving, trackedBudget)
	if err != nil {
		return nil, err
	}
	return newGrowth(s, dm, kit.effort.affords(exactBudget, 1))
}

// outlook leaves today's loads, settled closely, among those of g.
func outlook(ctx context.Context, g *growth, dm demand) (o Outlook, err error) {
	g.loads = []*radio.Loads{g.Settle(1, nil, loadTolerance)}
	o.Satisfied, o.NextYear = g.at(1).Satisfied, g.at(1+dm.YearlyGrowth).Satisfied
	if o.Headroom, err = g.headroom(ctx, dm.TargetShare); o.Headroom > 1 {
		o.Years = math.Log(o.Headroom) / math.Log1p(dm.YearlyGrowth)
	}
	return o, err
}

// findOutlook returns the capacity of a drop with its users on given cells.
func findOutlook(ctx context.Context, kit toolkit, d *setup.Drop, serving rat.Assignment, dm demand, exactBudget float64) (*Outlook, error) {
	g, err := growthOf(ctx, kit, d, serving, dm, trackedPairs, exactBudget)
	if err != nil {
		return nil, err
	}
	o, err := outlook(ctx, g, dm)
	return &o, err
}

// roughHeadroom returns a drop's headroom to 1%, on one core. It is quick where the guess is good.
func roughHeadroom(ctx context.Context, kit toolkit, d *setup.Drop, serving rat.Assignment, dm demand, guess float64) (float64, error) {
	g, err := growthOf(ctx, kit.alone(), d, serving, dm, exactPairs, repeatedExactPairs)
	if err != nil {
		return 0, err
	}
	return g.headroomNear(ctx, dm.TargetShare, guess)
}
