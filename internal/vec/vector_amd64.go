package vec

import (
	"math"

	"golang.org/x/sys/cpu"
)

// Vector returns the AVX2 kernels, or nil on a CPU without AVX2 and FMA.
func Vector() *Kernels {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		return &avx2
	}
	return nil
}

// wideField is the one kernel for which AVX-512 pays: shadowing and line of sight spend most of their time in it.
func wideField(dst, x, y *Block, n int, waves *[NumWaves]Wave) {
	if cpu.X86.HasAVX512F {
		fieldAVX512(dst, x, y, n, waves, fieldScale)
	} else {
		fieldAVX2(dst, x, y, n, waves, fieldScale)
	}
}

var avx2 = Kernels{
	Name: "AVX2",
	Fill: fillAVX2, Affine: affineAVX2, Clamp: clampAVX2, AddScaled: addScaledAVX2, Mul: mulAVX2, Hypot: hypotAVX2, Select: selectAVX2,
	Log2:     func(dst, x *Block, n int) { log2AVX2(dst, x, n, &logSeries) },
	Exp2:     func(dst, x *Block, n int) { exp2AVX2(dst, x, n, &expSeries) },
	Atan2Deg: func(dst, y, x *Block, n int) { atan2DegAVX2(dst, y, x, n, &atanSeries) },
	Nearest:  nearestAVX2, Ways: waysAVX2, Loss: lossAVX2,
	Tally: tallyAVX2, Rank: rankAVX2, SINR: sinrAVX2, Pack: packAMD64, Nats: natsAVX2, Widen: widenAVX2, Prefetch: prefetchAMD64,
	Vertical: func(dst, rise, level *Block, n int, tiltDeg, scale, limit float32) {
		verticalAVX2(dst, rise, level, n, &atanSeries, tiltDeg, scale, limit)
	},
	Sector: func(dst, lossDB, verticalDB, bearingDeg *Block, n int, b Beam) {
		sectorAVX2(dst, lossDB, verticalDB, bearingDeg, n, &expSeries, b, -OctavesPerDB)
	},
	Column: func(dst, rise, direct *Block, n int, steerSine float32, elements int) {
		columnAVX2(dst, rise, direct, n, elements, &sineSeries, steerSine, deepestNull)
	},
	Interpolate: interpolateAVX2, JoinCuts: joinCutsAVX2,
	Cross: crossAVX2, CrossBundle: crossBundleAVX2,
	Field:  wideField,
	Lookup: func(dst, x *Block, n int, table *Table) { lookupAVX2(dst, x, n, table, tableLow, tableHigh) },
}

const (
	ln2       = math.Ln2
	toDegrees = 180 / math.Pi
)

var (
	// logSeries gives log₂ m as an odd series in (m - 1)/(m + 1).
	logSeries = [5]float32{2 / ln2, 2 / ln2 / 3, 2 / ln2 / 5, 2 / ln2 / 7, 2 / ln2 / 9}
	// expSeries is Taylor's series of 2^f, for |f| ≤ 1/2.
	expSeries = [7]float32{
		1, ln2, ln2 * ln2 / 2, ln2 * ln2 * ln2 / 6, ln2 * ln2 * ln2 * ln2 / 24,
		ln2 * ln2 * ln2 * ln2 * ln2 / 120, ln2 * ln2 * ln2 * ln2 * ln2 * ln2 / 720,
	}
	// atanSeries is odd, and within 2e-8 radians on 0 to 1 (Abramowitz and Stegun, 4.4.49).
	atanSeries = [9]float32{
		toDegrees, -0.3333314528 * toDegrees, 0.1999355085 * toDegrees, -0.1420889944 * toDegrees, 0.1065626393 * toDegrees,
		-0.0752896400 * toDegrees, 0.0429096138 * toDegrees, -0.0161657367 * toDegrees, 0.0028662257 * toDegrees,
	}
)

func fillAVX2(dst *Block, n int, value float32)
func affineAVX2(dst, x *Block, n int, scale, offset float32)
func clampAVX2(dst, x *Block, n int, low, high float32)
func addScaledAVX2(dst, x, y *Block, n int, scale float32)
func mulAVX2(dst, x, y *Block, n int)
func hypotAVX2(dst, x, y *Block, n int)
func selectAVX2(dst, x, y, then, otherwise *Block, n int)
func log2AVX2(dst, x *Block, n int, series *[5]float32)
func exp2AVX2(dst, x *Block, n int, series *[7]float32)
func atan2DegAVX2(dst, y, x *Block, n int, series *[9]float32)
func nearestAVX2(dx, dy, x, y *Block, n int, siteX, siteY float32)
func waysAVX2(dx, dy, level, direct, x, y, rise *Block, n int, siteX, siteY float32)
func lossAVX2(los, nlos, distance, octaves, level *Block, c *Curves, n int, s Slopes)
func verticalAVX2(dst, rise, level *Block, n int, series *[9]float32, tiltDeg, scale, limit float32)
func sectorAVX2(dst, lossDB, verticalDB, bearingDeg *Block, n int, series *[7]float32, b Beam, scale float32)
func columnAVX2(dst, rise, direct *Block, n, elements int, series *[7]float32, steerSine, least float32)
func interpolateAVX2(dst, angleDeg *Block, n int, cut []float32, startDeg float32)
func joinCutsAVX2(loss, front, behind, bearingDeg *Block, n int, azimuthDeg, limit float32)
func crossAVX2(count, x, y *Block, n int, s Segment)
func crossBundleAVX2(rays []Ray, b *Bundle, v *View, gap float32)
func fieldAVX2(dst, x, y *Block, n int, waves *[NumWaves]Wave, scale float32)
func fieldAVX512(dst, x, y *Block, n int, waves *[NumWaves]Wave, scale float32)
func lookupAVX2(dst, x *Block, n int, table *Table, low, high float32)
func tallyAVX2(top, rest *Block, e *Entrants, n int)
func rankAVX2(values, ids []Block, e *Entrants, n int)
func sinrAVX2(dst, mw, top, rest, far *Block, n int, r Reception)
func packAMD64(l *Links, cell, mw, sinr []Block, n int)
func natsAVX2(dst, x, octaves *Block, n int)
func widenAVX2(dst []float64, x *Block, scale, least float64)
func prefetchAMD64(memory []byte)
