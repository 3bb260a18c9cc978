package plan

import (
	"context"
	"slices"

	"github.com/hetsim/hetsim/internal/setup"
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
		mappers[side] = newMapper(cfg, net, d, attachToday(d))
		own := mappers[side].bounds()
		bounds = scenario.Enclose(bounds.Min, bounds.Max, own.Min, own.Max)
		for _, floorPlan := range net.FloorPlans() {
			c.sides()[side].FloorPlans = append(c.sides()[side].FloorPlans, FloorPlan(floorPlan))
		}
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
func (p *mapper) drawPlain(ctx context.Context, frame Map, floors []int) ([]*Map, error) {
	signals, _ := signalSets(&p.cfg.Plan, p.drop.Cells)
	slices.SortFunc(signals, compareSignals)
	all, err := p.draw(ctx, frame, signals, floors)
	for _, m := range all {
		m.SINRdB, m.RSRPdBm, m.LinkMbps = nil, nil, nil
		for i := range m.Signals {
			m.Signals[i].Chance = nil
		}
	}
	return all, err
}
