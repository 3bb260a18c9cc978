package channel

import (
	"math"
	"slices"
	"sync"

	"github.com/hetsim/hetsim/channel/internal/pathloss"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/scenario"
)

// A tracer is the [Tracer] of [Statistical]. It holds its users, a lane each, in
// the form that the kernels take. Each part is filled when a mast first needs it.
type tracer struct {
	*Statistical
	*vec.Kernels
	*tracerLanes
	users []scenario.User
	n     int
	// Users of one kind have the same curves of path loss.
	kinds      vec.Kinds
	anyIndoors bool
	// indoors holds the users who are in buildings.
	indoors []indoorUser

	hasPlaces bool
	wallLanes
	commonFor *Model
	mountFacts
	hasShadow bool

	recentLOS, recentShadow recentFields
}

// tracerLanes has blocks alone, and memory of its own, so that none of the kernels' loads straddles two cache lines.
type tracerLanes struct {
	// x and y are taken from the ground's origin.
	x, y vec.Block
	// scatterX and scatterY put each user at a random place of a field, where
	// shadowing is not correlated.
	scatterX, scatterY vec.Block
	// common is the shadowing that all sites share, as of commonFor.
	common vec.Block
	// A link is in line of sight where losDraw is at most losLimit.
	losDraw, losLimit vec.Block
	spare             [3]vec.Block
	// shadow is the shadowing of the last paths, in dB, if they had any.
	shadow vec.Block

	// The rest stays the same from one mast to the next of one mount.
	lines vec.Curves
	// buildingLossDB is that through floors and outer walls; depthM is the way indoors.
	buildingLossDB, depthM vec.Block
	losShadow, nlosShadow  shadowLanes
	farSigmaDB             vec.Block
}

// An indoorUser holds the draws that a user keeps for all sites.
type indoorUser struct {
	lane               int
	depthShare, normal float64
	isHighLoss         bool
}

// A mount is what a mast's curves of path loss depend on.
type mount struct {
	tier                  string
	frequencyGHz, heightM float64
	floor                 int
}

// mountFacts is what stays the same from one mast to the next of one mount.
type mountFacts struct {
	mount    mount
	hasMount bool
	// model is nil for a tier that has none.
	model  *Model
	curves []pathloss.Curve
	// tall holds the lanes of users who are high enough to change the model.
	tall []int
	// mootFromM holds, by kind, the straight distance from which clutter cannot change a loss out of sight.
	mootFromM                           []float32
	slopes                              vec.Slopes
	hasFarLine                          bool
	hasBuildingLoss, hasDepth, hasWalls bool
	// medians holds the tables of users outdoors and indoors, before the breakpoint and past it.
	medians [2][2]*medianTable
}

type shadowLanes struct{ sigmaDB, stepsPerM vec.Block }

var idleTracers = sync.Pool{New: func() any { return &tracer{tracerLanes: new(tracerLanes)} }}

// Release lets another block use the tracer's memory.
func (t *tracer) Release() {
	t.Statistical, t.users = nil, nil
	idleTracers.Put(t)
}

func (t *tracer) load(s *Statistical, users []scenario.User) {
	t.Statistical, t.Kernels, t.users, t.n = s, vec.Fastest(), users, len(users)
	t.indoors, t.commonFor, t.hasPlaces, t.hasMount = t.indoors[:0], nil, false, false
	t.forgetWalls()
	t.kinds.Sort(users)
	t.anyIndoors = slices.ContainsFunc(t.kinds.First, func(user *scenario.User) bool { return user.Indoors })
	for lane := 0; s.Uncorrelated && lane < t.n; lane++ {
		id := users[lane].ID
		if id < 1<<32 { // Users that are merely numbered would all land on one spot.
			id = uint64(random.Key(0).Sub(id))
		}
		t.scatterX[lane], t.scatterY[lane] = float32(int32(id)>>2), float32(int32(id>>32)>>2)
	}
}

// local returns a position as the kernels take it.
func (t *tracer) local(p scenario.Point) (x, y float32) {
	return float32(p.X - t.Ground.Origin.X), float32(p.Y - t.Ground.Origin.Y)
}

func (t *tracer) needPlaces() {
	for lane := 0; !t.hasPlaces && lane < t.n; lane++ {
		t.x[lane], t.y[lane] = t.local(t.users[lane].Point)
	}
	t.hasPlaces = true
}

func (t *tracer) needIndoorDraws() {
	if len(t.indoors) > 0 {
		return
	}
	key, all := t.draws().buildingKey, indoorUser{}
	if t.Strata > 0 {
		uniforms := t.draws().strata.ofAllSites(buildingSource)
		all = indoorUser{0, 1 - math.Sqrt(uniforms[2]), random.NormalQuantile(uniforms[0]), uniforms[1] < t.HighLossShare}
	}
	for lane := range t.users {
		if user := &t.users[lane]; user.Indoors && t.Strata > 0 {
			all.lane = lane
			t.indoors = append(t.indoors, all)
		} else if user.Indoors {
			draws := key.Sub(user.ID).Sequence()
			depth, normal := min(draws.Float64(), draws.Float64()), draws.Normal()
			t.indoors = append(t.indoors, indoorUser{lane, depth, normal, draws.Float64() < t.HighLossShare})
		}
	}
}

// spread fills a block with a value that depends on the kind of user.
func (t *tracer) spread(dst *vec.Block, value func(kind int) float64) {
	t.kinds.Spread(t.Kernels, dst, t.n, value)
}

// use works out all that is the same for the masts of one mount. It reports
// whether the mast's tier has a model.
func (t *tracer) use(from *Mast) bool {
	own := mount{from.Tier, from.FrequencyGHz, from.HeightM, from.Floor}
	if t.hasMount && own == t.mount {
		return t.model != nil
	}
	// Listed masts mostly differ in their height alone.
	onlyHeightDiffers := t.hasMount && own == mount{t.mount.tier, t.mount.frequencyGHz, own.heightM, t.mount.floor}
	if t.mount, t.hasMount, t.model = own, true, t.Models[from.Tier]; t.model == nil {
		return false
	}
	t.curves = t.curves[:0]
	for _, k := range t.kinds.First {
		t.curves = append(t.curves, t.model.formulas.Curve(from.pathTo(float64(k.HeightM))))
	}
	c := &t.curves[0]
	t.slopes = vec.Slopes{
		Near: float32(c.Near.SlopeDB * log10Of2), Far: float32(c.Far.SlopeDB * log10Of2), NLOS: float32(c.NLOS.SlopeDB * log10Of2), PerMetre: float32(c.PerMetreDB),
	}
	t.hasFarLine = c.Far != c.Near
	t.spread(&t.lines.BreakM, func(k int) float64 { return t.curves[k].BreakM })
	t.spread(&t.lines.NearDB, func(k int) float64 { return t.curves[k].Near.InterceptDB })
	t.spread(&t.lines.FarDB, func(k int) float64 { return t.curves[k].Far.InterceptDB })
	t.spread(&t.lines.NLOSDB, func(k int) float64 { return t.curves[k].NLOS.InterceptDB })
	if !onlyHeightDiffers {
		t.hasWalls = t.hasWallsFor(t.model)
		t.findTallUsers()
		if t.Median {
			t.useMedians()
		}
		t.useBuildings()
		t.useShadowing()
	}
	t.findWhereClutterIsMoot(from)
	return true
}

func (t *tracer) useBuildings() {
	m := t.model
	t.hasDepth = !m.isIndoor && t.anyIndoors
	t.hasBuildingLoss = t.hasDepth
	t.spread(&t.buildingLossDB, func(k int) float64 {
		lossDB := m.lossBetweenFloorsDB(t.mount.floor, int(t.kinds.First[k].Floor))
		t.hasBuildingLoss = t.hasBuildingLoss || lossDB != 0
		return lossDB
	})
	if !t.hasDepth {
		return
	}
	if t.Median {
		t.useMedianBuildings()
		return
	}
	t.needIndoorDraws()
	t.Fill(&t.depthM, t.n, 0)
	low, high := m.formulas.Penetration(t.mount.frequencyGHz, false), m.formulas.Penetration(t.mount.frequencyGHz, true)
	for _, user := range t.indoors {
		way := low
		if user.isHighLoss {
			way = high
		}
		depthM := user.depthShare * way.MaxDepthM
		t.depthM[user.lane], t.buildingLossDB[user.lane] = float32(depthM), float32(way.LossDB(depthM, user.normal))
	}
}

func (t *tracer) useShadowing() {
	m, kinds := t.model, t.kinds.First
	if !m.isShadowed() {
		return
	}
	for _, state := range []struct {
		lanes *shadowLanes
		open  pathloss.Shadowing
	}{{&t.losShadow, m.formulas.LOS}, {&t.nlosShadow, m.formulas.NLOS}} {
		t.spread(&state.lanes.sigmaDB, func(k int) float64 { return m.shadowingOf(kinds[k].Indoors, state.open).SigmaDB })
		t.spread(&state.lanes.stepsPerM, func(k int) float64 { return fieldSteps / m.shadowingOf(kinds[k].Indoors, state.open).DecorrelationM })
	}
	if m.formulas.FarSigmaDB != m.formulas.LOS.SigmaDB {
		t.spread(&t.farSigmaDB, func(k int) float64 { return m.sigmaDB(kinds[k].Indoors, true, true) })
	}
}

// BuildingLossDB implements [BuildingTracer].
func (t *tracer) BuildingLossDB(from *Mast, lossDB *[BlockSize]float32) {
	if t.use(from) {
		copy(lossDB[:t.n], t.buildingLossDB[:])
	}
}
