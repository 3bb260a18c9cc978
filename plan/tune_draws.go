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

// countPlaces takes more where they decide something: as the goal, or as a guard in an area that is not all covered.
func (t *tuningDraws) countPlaces(ctx context.Context) error {
	const fewest, toDecide, forOneDraw, allCovered = 100, 6, 8, 0.995
	t.placesOnFloor = max(fewest, t.built/len(t.floors))
	if !t.isRandom {
		t.placesOnFloor *= forOneDraw
	}
	sc, err := t.scene(ctx, fitSeries, 0)
	if err != nil {
		return err
	}
	var today tune.Figures
	err = t.countReached(ctx, t.others.planned, sc.places, &today)
	if goal := t.problem.Goal; goal == tune.Coverage || goal == tune.Energy || today.MeanReached(len(t.floors)) < allCovered {
		t.placesOnFloor = max(t.placesOnFloor, toDecide*max(fewest, t.built/len(t.floors)))
	}
	return err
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
