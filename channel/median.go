package channel

import (
	"math"
	"sync"

	"github.com/hetsim/hetsim/channel/internal/pathloss"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/scenario"
)

// medianDepthShare is the median of the smaller of two uniform numbers.
const medianDepthShare = 1 - 1/math.Sqrt2

// A scatter says how a path's loss spreads about its curves with and without line of sight.
type scatter struct {
	losSigmaDB, nlosSigmaDB float64
	// The ways into a building are zero for a user whom no outer wall hides.
	low, high     pathloss.Penetration
	highLossShare float64
}

func (s *Statistical) scatterOf(m *Model, frequencyGHz float64, indoors, isPastBreak bool) scatter {
	own := scatter{losSigmaDB: m.sigmaDB(indoors, true, isPastBreak), nlosSigmaDB: m.sigmaDB(indoors, false, isPastBreak)}
	if indoors && !m.isIndoor {
		own.low, own.high, own.highLossShare = m.formulas.Penetration(frequencyGHz, false), m.formulas.Penetration(frequencyGHz, true), s.HighLossShare
	}
	return own
}

// below returns the chance that shadowing and the building add at most lossDB.
func (s scatter) below(lossDB, sigmaDB float64) float64 {
	normal := func(x, sigma float64) float64 { return math.Erfc(-x/(max(sigma, 1e-6)*math.Sqrt2)) / 2 }
	if s.low.MaxDepthM == 0 {
		return normal(lossDB, sigmaDB)
	}
	const depths = 8
	chance := 0.0
	for i := range depths {
		share := 1 - math.Sqrt(1-(float64(i)+0.5)/depths)
		through := func(way pathloss.Penetration) float64 {
			return normal(lossDB-way.LossDB(share*way.MaxDepthM, 0), math.Hypot(sigmaDB, way.SigmaDB))
		}
		chance += (1-s.highLossShare)*through(s.low) + s.highLossShare*through(s.high)
	}
	return chance / depths
}

// The steps of a medianTable: in the chance of line of sight, and in the gap between the two curves.
const (
	sightSteps = 128
	gapSteps   = 48
	gapStepDB  = 1.5
	// sightScale crowds the steps about a chance of one half, where the median moves fastest.
	sightScale = 0.4
)

// A medianTable holds the medians of one scatter. A path's loss is a mixture of two
// states, so its median lies between their medians, and moves from one to the other without a step.
type medianTable struct {
	// buildingDB is the median of what is added to either curve.
	buildingDB float64
	// share says how far the median lies from line of sight, as a share of the gap.
	share [gapSteps + 1][sightSteps + 1]float32
}

// medianTables maps a scatter to a function that returns its table.
var medianTables sync.Map

func (s scatter) table() *medianTable {
	table, ok := medianTables.Load(s)
	if !ok {
		table, _ = medianTables.LoadOrStore(s, sync.OnceValue(s.newTable))
	}
	return table.(func() *medianTable)()
}

func (s scatter) newTable() *medianTable {
	table := &medianTable{}
	if s.low.MaxDepthM > 0 {
		table.buildingDB = whereHalf(0, 1000, func(lossDB float64) float64 { return s.below(lossDB, s.nlosSigmaDB) })
	}
	const points = 64
	for row := range table.share {
		// Both states' distributions at even steps across the gap. Their mixture is inverted between those.
		gapDB := max(float64(row)*gapStepDB, 0.1)
		var los, nlos [points + 1]float64
		for i := range los {
			aboveDB := gapDB * float64(i) / points
			los[i], nlos[i] = s.below(table.buildingDB+aboveDB, s.losSigmaDB), s.below(table.buildingDB+aboveDB-gapDB, s.nlosSigmaDB)
		}
		for column := 1; column < sightSteps; column++ {
			u := 2*float64(column)/sightSteps - 1
			sight := math.Erfc(-sightScale*u/(1-math.Abs(u))/math.Sqrt2) / 2
			table.share[row][column] = float32(whereHalf(0, points, func(at float64) float64 {
				i := int(at)
				before, after := sight*los[i]+(1-sight)*nlos[i], sight*los[i+1]+(1-sight)*nlos[i+1]
				return before + (after-before)*(at-float64(i))
			}) / points)
		}
		table.share[row][0] = 1
	}
	return table
}

// whereHalf returns where a rising function passes one half.
func whereHalf(low, high float64, f func(float64) float64) float64 {
	for range 20 {
		if middle := (low + high) / 2; f(middle) < 0.5 {
			low = middle
		} else {
			high = middle
		}
	}
	return (low + high) / 2
}

// between returns the median of a path without its building's, given the normal quantile of its chance of line of sight.
func (m *medianTable) between(losDB, nlosDB, limit float32) float32 {
	gapDB := nlosDB - losDB
	if !(gapDB > 0) {
		return losDB
	}
	size := min(max(limit, -limit), 1e6)
	across := sightSteps / 2 * size / (size + sightScale)
	if limit < 0 {
		across = -across
	}
	across += sightSteps / 2
	down := min(gapDB/gapStepDB, gapSteps)
	column, row := min(max(int(across), 0), sightSteps-1), min(int(down), gapSteps-1)
	across, down = across-float32(column), down-float32(row)
	upper, lower := &m.share[row], &m.share[row+1]
	above, below := upper[column]+across*(upper[column+1]-upper[column]), lower[column]+across*(lower[column+1]-lower[column])
	return losDB + gapDB*(above+down*(below-above))
}

// medianOfStatesDB is the median loss of one path, without floors, walls and its building.
func (s *Statistical) medianOfStatesDB(m *Model, from Mast, to scenario.User, groundM float64) float64 {
	path := from.pathTo(float64(to.HeightM))
	curve, directM := m.formulas.Curve(path), max(path.DirectM(groundM), s.minDistanceM())
	if m.losLimit == nil {
		return curve.LossDB(groundM, directM, !m.isNLOS)
	}
	table := s.scatterOf(m, from.FrequencyGHz, to.Indoors, groundM > curve.BreakM).table()
	limit := random.NormalQuantile(m.SightProbability(groundM, path.UserHeightM))
	return float64(table.between(float32(curve.LossDB(groundM, directM, true)), float32(curve.LossDB(groundM, directM, false)), float32(limit)))
}

// mixStates turns the paths' loss in line of sight into the median of both states.
func (t *tracer) mixStates(paths *Paths, nlosDB *vec.Block) {
	for lane := range t.n {
		tables := &t.medians[0]
		if t.hasDepth && t.users[lane].Indoors {
			tables = &t.medians[1]
		}
		table := tables[0]
		if paths.GroundM[lane] > t.lines.BreakM[lane] {
			table = tables[1]
		}
		paths.LossDB[lane] = table.between(paths.LossDB[lane], nlosDB[lane], t.losLimit[lane])
	}
}

// useMedians finds the tables of the mount.
func (t *tracer) useMedians() {
	for place, indoors := range []bool{false, t.anyIndoors} {
		for reach, isPastBreak := range []bool{false, true} {
			t.medians[place][reach] = t.scatterOf(t.model, t.mount.frequencyGHz, indoors, isPastBreak).table()
		}
	}
}

func (t *tracer) useMedianBuildings() {
	depthM := medianDepthShare * t.model.formulas.Penetration(t.mount.frequencyGHz, false).MaxDepthM
	t.Fill(&t.depthM, t.n, 0)
	for lane := range t.users {
		if t.users[lane].Indoors {
			t.depthM[lane], t.buildingLossDB[lane] = float32(depthM), float32(t.medians[1][0].buildingDB)
		}
	}
}
