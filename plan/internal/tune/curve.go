package tune

import (
	"math"

	"github.com/hetsim/hetsim/channel"
)

// A curve is a table of rates with its steps smoothed away, so that the search
// does not fit the draws' users one by one to the thresholds of the table.
type curve struct {
	// points are spaced evenly in the bits of a float32, and so about evenly in dB.
	points [curvePoints + 1]curvePoint
	// perLeastSINR is 1 over the SINR that a link needs. sinrPerMW turns a signal into the SINR that allows as much.
	perLeastSINR, sinrPerMW float32
}

type curvePoint struct{ logMbps, perMbps float32 }

const (
	pointsPerOctave = 4
	// pointShift drops the bits of a float32 that lie between two points.
	pointShift    = 21
	lowestOctave  = -24
	curvePoints   = 64 * pointsPerOctave
	lowestSINRBit = (127 + lowestOctave) << 23
)

func newCurve(rates *channel.Rates) *curve {
	leastMW, leastSINR := rates.Least()
	c := &curve{perLeastSINR: float32(1 / max(leastSINR, 1e-20)), sinrPerMW: float32(math.Inf(1))}
	if leastMW > 0 && rates.Mbps(2*leastMW, math.MaxFloat32) < rates.Mbps(1, math.MaxFloat32)/4 { // Its steps go by the signal too.
		c.sinrPerMW = float32(leastSINR / leastMW)
	}
	// The steps of the tables are about 2 dB apart.
	factors := []float64{0.71, 0.79, 0.89, 1, 1.12, 1.26, 1.41}
	weights := []float64{1. / 16, 2. / 16, 3. / 16, 4. / 16, 3. / 16, 2. / 16, 1. / 16}
	for i := range c.points {
		var logMbps float64
		for j, factor := range factors {
			sinr := factor * float64(math.Float32frombits(lowestSINRBit+uint32(i)<<pointShift))
			logMbps += weights[j] * math.Log(max(rates.Mbps(1e9, max(sinr, leastSINR)), OutageMbps))
		}
		c.points[i] = curvePoint{float32(logMbps), float32(math.Exp(-logMbps))}
	}
	return c
}

// at returns the rate at a linear SINR. Where a link fails, that is the slowest one.
func (c *curve) at(sinr float32) curvePoint {
	bits := min(max(int32(math.Float32bits(sinr))-lowestSINRBit, 0), curvePoints<<pointShift-1)
	low, high := &c.points[bits>>pointShift], &c.points[bits>>pointShift+1]
	way := float32(bits&(1<<pointShift-1)) / (1 << pointShift)
	return curvePoint{low.logMbps + way*(high.logMbps-low.logMbps), low.perMbps + way*(high.perMbps-low.perMbps)}
}

// softStep rises from 0 to 1 as a ratio passes from about 1.5 dB below 1 to as much above.
func softStep(ratio float32) float32 {
	const low, high = 0.68, 1.36
	if ratio >= high {
		return 1
	}
	if ratio <= low {
		return 0
	}
	way := (ratio - low) * (1 / (high - low))
	return way * way * (3 - 2*way)
}

// wideStep is softStep over 6 dB either way, for coverage that is to be kept. Few users and places of
// one draw lose it, so those that come near count in part, and stand for those of the other draws.
func wideStep(ratio float32) float32 {
	const high = 1.36 * 1.36 * 1.36 * 1.36
	if ratio >= high {
		return 1
	}
	return softStep(float32(math.Sqrt(math.Sqrt(float64(ratio)))))
}
