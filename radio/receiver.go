package radio

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/scenario"
)

// A receiver works out what a block of users, a lane each, receives from a mast.
// The path and its angles are found once for all the mast's sectors.
type receiver struct {
	*evaluation
	*vec.Kernels
	*receiverLanes
	n     int
	users [vec.BlockSize]scenario.User
	// laneTravelledM is filled where the fading follows the users' ways.
	laneTravelledM [vec.BlockSize]float64
	kinds          vec.Kinds
	riseForM       float64
	tracer         channel.Tracer
	draws          random.Sequence
	// receivedMW is the last cell's power. It lies in the queue, where that saves a copy.
	receivedMW *vec.Block
	queue      queue
}

// receiverLanes has blocks alone, and memory of its own, so that none of the kernels' loads straddles two cache lines.
type receiverLanes struct {
	// x and y are taken from the ground's origin.
	x, y vec.Block
	// riseM is the height above each user of an antenna at riseForM.
	riseM                     vec.Block
	paths                     channel.Paths
	bearingDeg, depressionDeg vec.Block
	verticalDB, behindDB      vec.Block
	column                    vec.Block
	spare                     [3]vec.Block
}

func block(lanes *[channel.BlockSize]float32) *vec.Block { return (*vec.Block)(lanes) }

// load takes in the users of some numbers.
func (r *receiver) load(numbers []int32) {
	// Fetched in a loop of their own, users who lie far apart in memory arrive together.
	all := r.allUsers
	users := r.users[:len(numbers)]
	for lane, number := range numbers {
		users[lane] = all[number]
	}
	for lane := range users {
		if user := &users[lane]; !isPlaced(user) || user.ID == 0 {
			r.mend(user, numbers[lane])
		}
	}
	for lane := 0; r.travelledM != nil && lane < len(numbers); lane++ {
		r.laneTravelledM[lane] = r.travelledM[numbers[lane]]
	}
	r.place(len(numbers))
}

// mend gives a user without an ID its own, and refuses one without a position.
func (r *receiver) mend(user *scenario.User, number int32) {
	if !isPlaced(user) {
		r.fail(notPlaced(int(number), user))
		*user = scenario.User{}
	}
	user.ID = r.userID(number)
}

// place gets ready for the first n users.
func (r *receiver) place(n int) {
	r.n, r.riseForM = n, math.NaN()
	origin, x, y := r.ground.Origin, &r.x, &r.y
	for lane := range r.users[:n] {
		user := &r.users[lane]
		x[lane], y[lane] = float32(user.X-origin.X), float32(user.Y-origin.Y)
	}
	r.kinds.Sort(r.users[:n])
	r.releaseTracer()
	r.tracer = r.propagation.For(r.users[:n:n])
}

func release(tracer channel.Tracer) {
	if reusable, ok := tracer.(interface{ Release() }); ok {
		reusable.Release()
	}
}

func (r *receiver) releaseTracer() {
	release(r.tracer)
	r.tracer = nil
}

// receive calls visit with the power from each of a mast's cells.
func (r *receiver) receive(m *mast, visit func(cell int32, mw *vec.Block)) {
	r.trace(&m.Mast)
	r.radiate(m.cells, visit)
}

// trace fills the paths from the nearest copy of a mast.
func (r *receiver) trace(from *channel.Mast) {
	p := &r.paths
	// The built-in models bend no path, so the rise that they leave still holds.
	if from.HeightM != r.riseForM {
		r.riseForM = from.HeightM
		r.kinds.Spread(r.Kernels, &r.riseM, r.n, func(k int) float64 { return from.HeightM - float64(r.kinds.First[k].HeightM) })
		copy(p.RiseM[:r.n], r.riseM[:])
	} else if !r.isBuiltIn {
		copy(p.RiseM[:r.n], r.riseM[:])
	}
	r.findWays(from.X-r.ground.Origin.X, from.Y-r.ground.Origin.Y)
	if r.isBuiltIn {
		r.tracer.Trace(from, p)
		return
	}
	r.Fill(block(&p.LossDB), r.n, float32(math.NaN())) // A lane that the tracer skips must not keep an old loss.
	r.tracer.Trace(from, p)
	r.checkPaths(from)
}

// findWays fills the paths' directions and lengths, for a mast at a place from the ground's origin.
func (r *receiver) findWays(x, y float64) {
	p := &r.paths
	eastM, northM, groundM, directM := block(&p.EastM), block(&p.NorthM), block(&p.GroundM), block(&p.DirectM)
	if len(r.ground.Shifts) == 0 {
		r.Ways(eastM, northM, groundM, directM, &r.x, &r.y, &r.riseM, r.n, float32(x), float32(y))
		return
	}
	r.Affine(eastM, &r.x, r.n, 1, float32(-x))
	r.Affine(northM, &r.y, r.n, 1, float32(-y))
	for _, shift := range r.ground.Shifts {
		r.Nearest(eastM, northM, &r.x, &r.y, r.n, float32(x+shift.X), float32(y+shift.Y))
	}
	r.Ways(eastM, northM, groundM, directM, eastM, northM, &r.riseM, r.n, 0, 0)
}

func (r *receiver) checkPaths(from *channel.Mast) {
	p := &r.paths
	for lane := range r.n {
		way := float64(p.EastM[lane] + p.NorthM[lane] + p.RiseM[lane] + p.GroundM[lane] + p.DirectM[lane])
		if math.IsNaN(way-way) || !(p.LossDB[lane] > -math.MaxFloat32) {
			r.fail(fault.Inputf("the propagation gives no number for the path from (%g, %g) to (%g, %g): its loss is %g dB",
				from.X, from.Y, r.users[lane].X, r.users[lane].Y, p.LossDB[lane]))
			*p = channel.Paths{}
			r.Fill(block(&p.LossDB), r.n, float32(math.Inf(1)))
			return
		}
	}
}

// radiate calls visit with the power that each of some cells sends along the paths.
func (r *receiver) radiate(cells []int32, visit func(cell int32, mw *vec.Block)) {
	var aimed *channel.Antenna
	for _, cell := range cells {
		radio := &r.radios[cell]
		if radio.antenna != aimed {
			aimed = radio.antenna
			r.aim(aimed)
		}
		r.sector(radio)
		visit(cell, r.receivedMW)
	}
}

// parabolaScale stays finite, so that the very middle of the narrowest beam has a gain.
func parabolaScale(beamwidthDeg, weight float64) float32 {
	return float32(min(weight*12/(beamwidthDeg*beamwidthDeg), 1e30))
}

// aim works out the parts of a pattern that do not depend on the azimuth.
func (r *receiver) aim(a *channel.Antenna) {
	if a.Pattern != nil {
		r.aimPattern(a)
		return
	}
	p := &r.paths
	if a.BeamwidthDeg > 0 {
		r.Atan2Deg(&r.bearingDeg, block(&p.EastM), block(&p.NorthM), r.n)
	}
	if a.VerticalBeamwidthDeg > 0 {
		r.Vertical(&r.verticalDB, block(&p.RiseM), block(&p.GroundM), r.n, float32(a.TiltDeg), parabolaScale(a.VerticalBeamwidthDeg, a.VerticalWeight), float32(a.VerticalWeight*a.MaxVerticalLossDB))
	} else {
		r.Fill(&r.verticalDB, r.n, 0)
	}
	if a.Elements > 1 {
		r.Column(&r.column, block(&p.RiseM), block(&p.DirectM), r.n, float32(math.Sin(a.SteerDeg*math.Pi/180)), a.Elements)
		if a.VerticalWeight != 1 {
			r.Log2(&r.column, &r.column, r.n)
			r.Affine(&r.column, &r.column, r.n, float32(a.VerticalWeight), float32((1-a.VerticalWeight)*math.Log2(float64(a.Elements))))
			r.Exp2(&r.column, &r.column, r.n)
		}
	}
}

// sector is channel.Antenna.GainDB for a block, with the rest of the link's budget.
func (r *receiver) sector(radio *radio) {
	if r.receivedMW = r.queue.next(); radio.antenna.Pattern != nil {
		r.sendPattern(radio)
	} else {
		r.sendParabola(radio)
	}
	if radio.tier.fading.Draw != nil && (!r.isSteady || !radio.tier.isAveraged()) {
		r.Mul(r.receivedMW, r.receivedMW, r.fade(radio), r.n)
	}
}

func (r *receiver) sendParabola(radio *radio) {
	mw, bearingDeg := r.receivedMW, &r.bearingDeg
	beam := vec.Beam{LimitDB: float32(radio.antenna.Weight * radio.antenna.MaxLossDB), Octaves: float32(radio.peakDBm * vec.OctavesPerDB)}
	if radio.antenna.BeamwidthDeg > 0 {
		beam.AzimuthDeg, beam.Scale = radio.azimuthDeg, parabolaScale(radio.antenna.BeamwidthDeg, radio.antenna.Weight)
	} else {
		bearingDeg = &r.verticalDB // No bearing was worked out, and any finite number will do.
	}
	r.Sector(mw, block(&r.paths.LossDB), &r.verticalDB, bearingDeg, r.n, beam)
	if radio.antenna.Elements > 1 {
		r.Mul(mw, mw, &r.column, r.n)
	}
}

func resized[T any](list []T, size int) []T { return slices.Grow(list[:0], size)[:size] }
