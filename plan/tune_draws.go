package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// tuningDraws draws the networks that a tuning is fitted to and judged on, and scores settings on them.
type tuningDraws struct {
	kit     toolkit
	cfg     *config.Config
	others  otherDrops
	problem *tune.Problem
	built   int
	// halves is nil but for a survey. isRandom is false where every draw is the planned one.
	halves   surveyHalves
	isRandom bool
	// demand has the active share off peak, and multiple the growth.
	demand   demand
	multiple float64
	// Coverage is counted at so many places on each of some floors.
	floors        []int
	placesOnFloor int
}

// A scene is one draw of users and shadowing, and the places at which its coverage is counted.
type scene struct {
	drop   *setup.Drop
	places []scenario.User
}

// findFloors lists those of a building's users. Outdoors, coverage is that of the ground.
func (t *tuningDraws) findFloors() error {
	t.floors = []int{0}
	net, d := t.others.net, t.others.planned
	if net.AllIndoors() || net.IsBuilding() || t.halves != nil || !d.Has(rat.OFDMA) || slices.ContainsFunc(d.Cells, func(c scenario.Cell) bool { return c.Floor != 0 }) {
		t.floors = nil
		for _, floor := range floorsOf(d.Users) {
			t.floors = append(t.floors, int(floor))
		}
	}
	if len(t.floors) > limits.TunedFloors {
		return t.cfg.Errorf("tune.goal", "%d floors are past the limit of %d: tune some at a time, with --floor or area.floors", len(t.floors), limits.TunedFloors)
	}
	return nil
}

// countPlaces takes more where they are the goal and not a guard, and where one draw must do.
func (t *tuningDraws) countPlaces() {
	const fewest, inCell, forGoal, forOneDraw = 100, 1, 5, 8
	places := max(fewest*len(t.floors), inCell*t.built)
	if t.problem.Goal == tune.Coverage || t.problem.Goal == tune.Energy {
		places *= forGoal
	}
	if !t.isRandom {
		places *= forOneDraw
	}
	t.placesOnFloor = places / len(t.floors)
}

func (t *tuningDraws) scene(ctx context.Context, s series, i int) (sc scene, err error) {
	switch {
	case t.halves != nil:
		sc.drop, err = t.others.resample(ctx, t.halves, s, i)
		return sc, err
	case t.isRandom:
		sc.drop, err = t.others.redraw(ctx, s, i)
	default:
		sc.drop, s, i = t.others.planned, fitSeries, 0
	}
	if err != nil {
		return sc, err
	}
	net, stream := t.others.net, random.Stream(t.others.seed, t.others.number(s, i), "places")
	prober := mapper{cfg: t.cfg, net: net, drop: sc.drop, isIndoors: net.IndoorsAt()}
	for _, floor := range t.floors {
		sc.places = append(sc.places, prober.probesAt(spreadOver(sc.drop.Region, t.placesOnFloor, stream), floor, floor != 0 || net.AllIndoors())...)
	}
	return sc, nil
}

func (t *tuningDraws) scenes(ctx context.Context, s series, count int) ([]scene, error) {
	if !t.isRandom {
		count = 1
	}
	scenes := make([]scene, count)
	return scenes, t.kit.each(ctx, count, func(ctx context.Context, i int) (err error) {
		scenes[i], err = t.scene(ctx, s, i)
		return err
	})
}

// spreadOver returns points that cover a region evenly: a randomly shifted Kronecker sequence. A sparse region gets random ones.
func spreadOver(region scenario.Region, count int, stream *random.Rand) (points []scenario.Point) {
	const plastic, mostTries = 1.32471795724474602596, 10
	bounds, x, y := region.Bounds(), stream.Float64(), stream.Float64()
	widthM, depthM := bounds.Size()
	for try := 0; try < mostTries*count && len(points) < count; try++ {
		x, y = math.Mod(x+1/plastic, 1), math.Mod(y+1/(plastic*plastic), 1)
		if point := (scenario.Point{X: bounds.Min.X + x*widthM, Y: bounds.Min.Y + y*depthM}); region.Contains(point) {
			points = append(points, point)
		}
	}
	for len(points) < count {
		points = append(points, region.Draw(stream))
	}
	return points
}

// floorOf returns the index of a user's floor, or of the nearest one.
func (t *tuningDraws) floorOf(user *scenario.User) int {
	at, _ := slices.BinarySearch(t.floors, int(user.Floor))
	return min(at, len(t.floors)-1)
}

// thresholdDBm is the signal, as engineers quote it, that covers a place.
func (t *tuningDraws) thresholdDBm(kind rat.RAT) float64 {
	if kind == rat.WiFi {
		return t.cfg.Plan.RSSIThresholdDBm
	}
	return t.cfg.Plan.RSRPThresholdDBm
}

// reachMW returns that signal over each cell's whole channel.
func (t *tuningDraws) reachMW(d *setup.Drop) (mw []float64) {
	for k := range d.Cells {
		mw = append(mw, channel.Linear(t.thresholdDBm(d.Cells[k].RAT)+d.RSRPOffsetDB[k]))
	}
	return mw
}

// state builds the radio state of a draw of some cells.
func (t *tuningDraws) state(ctx context.Context, number int, cells []scenario.Cell) (*tune.Draw, error) {
	sc, err := t.scene(ctx, fitSeries, number)
	if err == nil {
		sc.drop, err = sc.drop.WithCells(ctx, cells)
	}
	if err != nil {
		return nil, err
	}
	s, err := sampleUsers(ctx, sc.drop, attachToday(sc.drop), t.kit.effort.tunedUsers(t.built))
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
		options.FaintShare = tunedFaintShare
		options.Always = slices.DeleteFunc(indices(len(cells))[t.built:], func(k int) bool { return cells[k].RAT == rat.WiFi })
	}
	if len(options.Always)*users > candidatePairs {
		options.Always = nil
	}
	return options
}

// standing returns the cells that exist under a choice, and the index of each among the problem's. An empty floor keeps one, asleep.
func (t *tuningDraws) standing(choice tune.Choice) (cells []scenario.Cell, numbers []int) {
	all := t.problem.CellsOf(choice)
	for k, cell := range all {
		if k < t.built || !cell.Asleep || len(cells) == 0 && k == len(all)-1 {
			if cell.AzimuthDeg != t.problem.Cells[k].AzimuthDeg {
				cell.AzimuthDeg = compass(cell.AzimuthDeg)
			}
			cells, numbers = append(cells, cell), append(numbers, k)
		}
	}
	return cells, numbers
}

// score works out a choice on each of some scenes as a comparison would, with nothing of the search's model.
func (t *tuningDraws) score(ctx context.Context, scenes []scene, choice tune.Choice) ([]tune.Figures, error) {
	cells, numbers := t.standing(choice)
	figures := make([]tune.Figures, len(scenes))
	return figures, t.kit.each(ctx, len(scenes), func(ctx context.Context, i int) error {
		d, err := scenes[i].drop.WithCells(ctx, cells)
		if err != nil {
			return err
		}
		f, serving := &figures[i], attachToday(d)
		f.Linked = attachedShare(serving)
		if err := t.countReached(ctx, d, scenes[i].places, f); err != nil {
			return err
		}
		if !t.problem.Goal.HasDemand() {
			delivery, err := d.Deliver(ctx, serving)
			if err == nil {
				f.Service = meanLog(d.Problem, delivery.Evaluation)
			}
			return err
		}
		g, err := growthOf(ctx, t.kit.alone(), d, serving, t.demand, trackedPairs, repeatedExactPairs)
		if err != nil {
			return err
		}
		loads := g.at(t.multiple)
		f.Service = loads.Satisfied
		for k, number := range numbers {
			f.Watts += t.problem.Supplies[number].Watts(tune.PowerW(cells[k].PowerDBm), loads.Busy[k], cells[k].Asleep)
		}
		return nil
	})
}

// attachedShare leaves out those who have a link but find no seat, as they too are without service.
func attachedShare(serving rat.Assignment) float64 {
	attached := 0
	for _, cell := range serving {
		if cell != rat.NoCell {
			attached++
		}
	}
	return float64(attached) / float64(len(serving))
}

// countReached counts a survey's own points, as it knows no other places.
func (t *tuningDraws) countReached(ctx context.Context, d *setup.Drop, places []scenario.User, f *tune.Figures) (err error) {
	var sets [rat.NumRATs]radio.CellSet
	for k := range d.Cells {
		sets[d.Cells[k].RAT].Cells = append(sets[d.Cells[k].RAT].Cells, int32(k))
	}
	signalDBm := d.StrongestDBm
	if places == nil {
		places = d.Users
	} else {
		strongest, err := d.Deployment.StrongestDBm(ctx, places, sets[:])
		if err != nil {
			return err
		}
		signalDBm = func(place int, kind rat.RAT) float64 { return float64(strongest[kind][place]) }
	}
	var counts [limits.TunedFloors]float64
	for i := range places {
		floor := t.floorOf(&places[i])
		if counts[floor]++; signalDBm(i, rat.WiFi) >= t.thresholdDBm(rat.WiFi) || signalDBm(i, rat.OFDMA) >= t.thresholdDBm(rat.OFDMA) {
			f.Reached[floor]++
		}
	}
	for floor := range t.floors {
		f.Reached[floor] /= max(counts[floor], 1)
	}
	return nil
}
