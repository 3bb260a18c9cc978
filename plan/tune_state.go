package plan

import (
	"context"
	"slices"

	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// state builds the radio state of a draw of some cells.
func (t *tuningDraws) state(ctx context.Context, number int, cells []scenario.Cell) (*tune.Draw, error) {
	sc, err := t.scene(ctx, fitSeries, number)
	if err == nil {
		sc.drop, err = sc.drop.WithCells(ctx, cells)
	}
	if err != nil {
		return nil, err
	}
	s, err := sampleUsers(ctx, sc.drop, attachToday(sc.drop), tunedUsers(t.built))
	if err != nil {
		return nil, err
	}
	draw, drop := &tune.Draw{Rule: s.drop.Today(), ActiveShare: t.demand.ActiveShare, SampleWeight: s.weight}, *s.drop.Result
	demandMbps, _ := t.demand.of(s.drop)
	drop.Users = nil
	add := func(user scenario.User, isPlace bool) {
		floor := -1
		if isPlace {
			floor = t.floorOf(&user)
		}
		drop.Users, draw.Device, draw.Floor = append(drop.Users, user), append(draw.Device, user.Device), append(draw.Floor, int8(floor))
	}
	for _, i := range neighboursTogether(s.drop.Users) {
		add(s.drop.Users[i], t.halves != nil)
		draw.Serving, draw.Weight, draw.DemandMbps = append(draw.Serving, s.serving[i]), append(draw.Weight, drop.Problem.Weight(i)), append(draw.DemandMbps, t.multiple*demandMbps[i])
	}
	for _, i := range neighboursTogether(sc.places) {
		add(sc.places[i], true)
	}
	draw.State, err = radio.NewState(ctx, &drop, t.tracking(len(drop.Users)))
	return draw, err
}

// neighboursTogether orders users along a Z curve, so that those who hear a cell lie close together in memory.
func neighboursTogether(users []scenario.User) []int {
	const bits = 12
	var bounds scenario.Rectangle
	for i := range users {
		if bounds = scenario.Enclose(bounds.Min, bounds.Max, users[i].Point); i == 0 {
			bounds = scenario.Enclose(users[0].Point)
		}
	}
	widthM, depthM := bounds.Size()
	keys, perM := make([]int, len(users)), (1<<bits-1)/max(widthM, depthM, 1)
	for i := range users {
		column, row := int((users[i].X-bounds.Min.X)*perM), int((users[i].Y-bounds.Min.Y)*perM)
		for bit := range bits {
			keys[i] |= (column>>bit&1)<<(2*bit) | (row>>bit&1)<<(2*bit+1)
		}
	}
	return slices.SortedStableFunc(slices.Values(indices(len(users))), func(a, b int) int { return keys[a] - keys[b] })
}

// tracking follows few cells everywhere. It does so with cellular candidates too, if it can: they would else count as interference, and hide each other.
func (t *tuningDraws) tracking(users int) (options radio.StateOptions) {
	const fewCells, candidatePairs = 30, 1e6
	if cells := t.problem.Cells; len(cells) > fewCells {
		options.FaintShare = radio.UsualFaintShare
		options.Always = slices.DeleteFunc(indices(len(cells))[t.built:], func(k int) bool { return cells[k].RAT == rat.WiFi })
	}
	if len(options.Always)*users > candidatePairs {
		options.Always = nil
	}
	return options
}
