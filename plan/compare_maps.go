package plan

import (
	"context"
	"slices"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/plan/internal/tally"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// mapBoth gives both sides their maps, on the same pixels. They are median maps, so that a difference is not one draw's.
func mapBoth(ctx context.Context, kit toolkit, nets [2]*setup.Network, drops [2]*setup.Drop, c *Comparison) error {
	cfg, bounds := kit.solver.cfg, userBounds(drops[0])
	var mappers [2]*mapper
	for side, net := range nets {
		d, err := drops[side].Median(ctx)
		if err != nil {
			return err
		}
		serving, own := attachToday(d), userBounds(d)
		bounds = scenario.Enclose(bounds.Min, bounds.Max, own.Min, own.Max)
		p := &mapper{cfg: cfg, net: net, drop: d, present: tallyOf(d.Problem, serving), cellUsers: rat.Evaluate(d.Problem, serving).CellUsers, rule: d.Today(), isIndoors: net.IndoorsAt()}
		for cell, users := range p.cellUsers {
			if users > 0 {
				bounds = scenario.Enclose(bounds.Min, bounds.Max, d.Cells[cell].Point)
			}
		}
		for _, floorPlan := range net.FloorPlans() {
			bounds = scenario.Enclose(bounds.Min, bounds.Max, floorPlan.Bounds.Min, floorPlan.Bounds.Max)
			c.sides()[side].FloorPlans = append(c.sides()[side].FloorPlans, FloorPlan(floorPlan))
		}
		p.findTopFloors()
		mappers[side] = p
	}
	floors := floorsToMap(drops[0].Users)
	frame := mapFrame(bounds, kit.effort, min(len(floors), mostMapFloors), cfg.Plan.MapPixels)
	// Both sides are held, each with a signal for every RAT at most.
	_, floors = fitLayers(make([]signalSet, rat.NumRATs), nil, floors, 2*frame.Width*frame.Height, (*notes)(&c.Notes))
	frame.Median, frame.Edge = true, nets[0].Edge()
	return kit.each(ctx, len(mappers), func(ctx context.Context, side int) (err error) {
		c.sides()[side].Maps, err = mappers[side].drawPlain(ctx, frame, floors)
		return err
	})
}

// drawPlain returns maps with the layers that a [Contender] has.
func (p *mapper) drawPlain(ctx context.Context, frame Map, floors []int) (all []*Map, err error) {
	signals, _ := signalSets(&p.cfg.Plan, p.drop.Cells)
	slices.SortFunc(signals, compareSignals)
	for _, signal := range signals {
		frame.Signals, p.sets = append(frame.Signals, signal.Signal), append(p.sets, signal.cellSet())
	}
	for _, floor := range floors {
		m := p.emptyMap(frame, floor)
		for pixels := range slices.Chunk(p.standingRoom(m), probeBlock) {
			if err := p.fillPlain(ctx, m, pixels); err != nil {
				return nil, err
			}
		}
		m.SINRdB, m.RSRPdBm, m.LinkMbps = nil, nil, nil
		for i := range m.Signals {
			m.Signals[i].Chance = nil
		}
		all = append(all, m)
	}
	return all, nil
}

func (p *mapper) fillPlain(ctx context.Context, m *Map, pixels []int32) error {
	d, err := p.drop.WithUsers(ctx, p.probes(m, pixels))
	if err != nil {
		return err
	}
	strongest, err := d.Deployment.StrongestDBm(ctx, d.Users, p.sets)
	if err != nil {
		return err
	}
	d.Problem.RATMaxUsers = p.drop.Problem.RATMaxUsers
	for i, cell := range p.rule.Newcomers(d.Problem, p.cellUsers) {
		if m.Cell[pixels[i]] = cell; cell != rat.NoCell {
			m.Mbps[pixels[i]] = newcomerMbps(p.present, tally.NewLink(cell, d.Problem.RateMbps[d.Problem.FindLink(i, cell)]))
		}
		for set, signal := range m.Signals {
			signal.DBm[pixels[i]] = strongest[set][i]
		}
	}
	return nil
}
