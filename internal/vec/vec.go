// Package vec holds the arithmetic of the link engine: kernels that work on a
// block of users at once, in AVX2 where the CPU has it and in Go elsewhere.
//
// Log2, Exp2, Atan2Deg, Vertical and Sector agree between the two within rounding.
// All other kernels give the same bits, so that both paths take the same random decisions.
package vec

import (
	"math"
	"os"
	"sync"
	"sync/atomic"
)

// BlockSize keeps the blocks that one site needs in the first-level cache.
const BlockSize = 256

// A Block holds one number for each user. A kernel works on the first n, for n
// from 1 to BlockSize, and may overwrite the rest. Its output may be an input.
type Block [BlockSize]float32

// NumWaves is the number of plane waves in a random field.
const NumWaves = 32

// A Wave has the phase X·x + Y·y + Phase at the whole position (x, y), where
// 2³² is a full turn. Whole numbers keep it exact at any distance.
type Wave struct{ X, Y, Phase int32 }

// OctavesPerDB turns decibels into a power of two.
const OctavesPerDB = 0.1 * math.Ln10 / math.Ln2

// A Beam is a sector's horizontal pattern, and its peak power as a power of two.
type Beam struct{ AzimuthDeg, Scale, LimitDB, Octaves float32 }

// Curves holds where each user's lines of path loss start, and where the far one takes over from the near one.
type Curves struct{ BreakM, NearDB, FarDB, NLOSDB Block }

// Slopes are those lines' dB for each octave. The near one also loses some for each metre.
type Slopes struct{ Near, Far, NLOS, PerMetre float32 }

// Links holds those of a block, user by user, and where each user's end.
type Links struct {
	Cell     []int32
	MW, SINR []float32
	Ends     [BlockSize]int32
}

// Entrants are values for Tally and Rank, none of them negative. Three share one pass; a 0 changes nothing.
type Entrants struct {
	Values      [3]Block
	IDs, Scales [3]float32
}

// A Reception is how much a cell's own signal adds to the interference, and what a link to it needs.
type Reception struct{ Activity, NoiseMW, MinSignalMW, MinSINR float32 }

// Usable returns the SINR of a signal, given the power of all other cells, or 0 where the link is of no use.
func (r *Reception) Usable(mw, interferenceMW float32) float32 {
	// Choosing between whole numbers takes no branch, which no CPU could predict.
	sinr := mw / (interferenceMW + r.NoiseMW)
	bits := math.Float32bits(sinr)
	if !(mw >= r.MinSignalMW) {
		bits = 0
	}
	if !(sinr >= r.MinSINR) {
		bits = 0
	}
	return math.Float32frombits(bits)
}

// A Segment is a straight line between two points.
type Segment struct{ FromX, FromY, ToX, ToY float32 }

// BundleSize is the number of segments that one instruction tests.
const BundleSize = 8

// A Bundle holds segments side by side. One of no length is never crossed.
type Bundle struct {
	FromX, FromY, ToX, ToY [BundleSize]float32
	// A segment's weight is the sum of its terms, each times a view's factor.
	Terms [3][BundleSize]float32
}

// A View is the place among the segments from which rays leave.
type View struct {
	X, Y    float32
	Factors [3]float32
}

// A Ray is a part of a path from the origin, with the weights of the segments that it has crossed, by their place in a bundle.
type Ray struct {
	StartX, StartY, EndX, EndY float32
	// Reach is the distance of its end from the origin.
	Reach float32
	Sums  [BundleSize]float32
}

// A Table samples a function at tableSteps arguments in each octave from 1/4 up.
type Table [tableOctaves * tableSteps]float32

// tableSteps is the number of a table's entries in one octave.
const tableSteps = 1 << (23 - tableShift)

const (
	tableShift   = 15
	tableOctaves = 20
	tableLow     = 0.25
	tableHigh    = tableLow*(1<<tableOctaves) - 1

	// exponentLimit keeps powers of two, and their products with gains, finite.
	exponentLimit = 100
	// positionLimit keeps a field's positions within an int32.
	positionLimit = 1 << 30
)

// Kernels is one implementation of the arithmetic.
type Kernels struct {
	Name string

	// Fill sets dst = value.
	Fill func(dst *Block, n int, value float32)
	// Affine sets dst = x·scale + offset.
	Affine func(dst, x *Block, n int, scale, offset float32)
	// Clamp sets dst to x, held between low and high.
	Clamp func(dst, x *Block, n int, low, high float32)
	// AddScaled sets dst = x + y·scale.
	AddScaled func(dst, x, y *Block, n int, scale float32)
	// Mul sets dst = x·y.
	Mul func(dst, x, y *Block, n int)
	// Hypot sets dst = √(x² + y²).
	Hypot func(dst, x, y *Block, n int)
	// Select sets dst to then where x ≤ y, and to otherwise elsewhere.
	Select func(dst, x, y, then, otherwise *Block, n int)

	// Log2 sets dst = log₂ x, for a positive and normal x.
	Log2 func(dst, x *Block, n int)
	// Exp2 sets dst = 2^x, with x held within ±100.
	Exp2 func(dst, x *Block, n int)
	// Atan2Deg sets dst to the angle of the point (x, y), in degrees.
	Atan2Deg func(dst, y, x *Block, n int)

	// Nearest replaces (dx, dy) by (x - siteX, y - siteY) where that is shorter.
	Nearest func(dx, dy, x, y *Block, n int, siteX, siteY float32)
	// Ways sets (dx, dy) = (x - siteX, y - siteY), level to its Hypot, and direct to that of level and rise.
	Ways func(dx, dy, level, direct, x, y, rise *Block, n int, siteX, siteY float32)
	// Loss sets los to the near line where level is at most the break, and else to the far one; and nlos
	// to its own line, or to los where that is more. The lines run over the octaves of the distance.
	Loss func(los, nlos, distance, octaves, level *Block, c *Curves, n int, s Slopes)
	// Vertical sets dst = min(scale·a², limit), a being the angle of the point (level, rise) less a tilt of up to ±90°.
	Vertical func(dst, rise, level *Block, n int, tiltDeg, scale, limit float32)
	// Sector sets dst = 2^(b.Octaves - OctavesPerDB·(lossDB + pattern)). The pattern
	// is b.Scale times the square of the bearing's angle from the azimuth, plus verticalDB,
	// which is not negative, up to b.LimitDB.
	Sector func(dst, lossDB, verticalDB, bearingDeg *Block, n int, b Beam)
	// Column sets dst to the power gain of a column of elements half a wavelength
	// apart, at the angle whose sine is rise/direct, steered to another sine.
	Column func(dst, rise, direct *Block, n int, steerSine float32, elements int)
	// Interpolate sets dst to a cut's value at angleDeg - startDeg. The cut has even steps round the circle, and at least one.
	Interpolate func(dst, angleDeg *Block, n int, cut []float32, startDeg float32)
	// JoinCuts adds front and a share of behind to loss, and holds that between 0 and a limit. The share
	// is 0 within 90° of the azimuth, and rises evenly to 1 at the back.
	JoinCuts func(loss, front, behind, bearingDeg *Block, n int, azimuthDeg, limit float32)
	// Cross adds 1 to count where the path from the origin to (x, y) crosses a segment.
	// A point on a line counts as lying on its right.
	Cross func(count, x, y *Block, n int, s Segment)
	// CrossBundle adds to each ray's sums the weights of the segments that it crosses, as Cross
	// decides. It passes over the rays whose reach is less than the gap to the bundle.
	CrossBundle func(rays []Ray, b *Bundle, v *View, gap float32)
	// Field sets dst to the sum of the waves at (x, y), scaled to a variance of 1.
	Field func(dst, x, y *Block, n int, waves *[NumWaves]Wave)
	// Lookup sets dst to the table's entry for x.
	Lookup func(dst, x *Block, n int, table *Table)
	// Tally counts the entrants in, each times its scale: top keeps the largest term and
	// rest the sum of the others, so that leaving out the largest needs no subtraction.
	Tally func(top, rest *Block, e *Entrants, n int)
	// Rank inserts the entrants in turn, with their ids, into the falling values of each user.
	Rank func(values, ids []Block, e *Entrants, n int)
	// SINR sets dst to that of a signal which Tally has counted in, or to 0 where the link is of no use.
	SINR func(dst, mw, top, rest, far *Block, n int, r Reception)
	// Pack lists the links whose SINR is not 0, from at least one slot. The lists must have room for all slots of all users.
	Pack func(l *Links, cell, mw, sinr []Block, n int)
	// Nats sets dst = ln(1 + x), given octaves = log₂(1 + x). It makes up for the digits of a small x that 1 + x has lost.
	Nats func(dst, x, octaves *Block, n int)
	// Widen sets all of dst, and nothing past it, to x·scale or to least if that is more.
	Widen func(dst []float64, x *Block, scale, least float64)
	// Prefetch asks for some memory to be brought into the cache, and does not wait for it.
	Prefetch func(memory []byte)
}

// PortableVariable names the environment variable that, set to 1, turns the
// vector kernels off.
const PortableVariable = "HETSIM_PORTABLE"

var chosen atomic.Pointer[Kernels]

// Use makes Fastest return some kernels, in the whole process, until restore is
// called. It is for benchmarks and tests.
func Use(kernels *Kernels) (restore func()) {
	before := chosen.Swap(kernels)
	return func() { chosen.Store(before) }
}

// Fastest returns the vector kernels where the CPU and the environment allow
// them, and else the portable ones.
func Fastest() *Kernels {
	if kernels := chosen.Load(); kernels != nil {
		return kernels
	}
	return allowedAtStart()
}

var allowedAtStart = sync.OnceValue(allowed)

func allowed() *Kernels {
	if kernels := Vector(); kernels != nil && os.Getenv(PortableVariable) != "1" {
		return kernels
	}
	return Portable()
}
