package baseline

import (
	"math"

	"github.com/hetsim/hetsim/internal/numeric"
)

// lanes is the number of assignments that a kernel scores at once.
const lanes = 4

// A pack holds the sums of several rows, field by field.
type pack struct{ load, backhaulLoad, weight, worth [lanes]float64 }

// packed pads the last pack with the last row.
func packed(rows []sums) []pack {
	packs := make([]pack, (len(rows)+lanes-1)/lanes)
	for i := range len(packs) * lanes {
		packs[i/lanes].set(i%lanes, rows[min(i, len(rows)-1)])
	}
	return packs
}

func (p *pack) set(lane int, s sums) {
	p.load[lane], p.backhaulLoad[lane], p.weight[lane], p.worth[lane] = s.load, s.backhaulLoad, s.weight, s.worth
}

// A kernel joins each row to the head, and combines the group's value into
// values, which has an entry for each lane of each pack.
type kernel func(values []float64, head *pack, rows []pack)

// kernels are the inner loops of the search. Every set leads to the same answer.
type kernels struct {
	addThroughputs, lowerToLeast, addFairBounds kernel
	addPowerBounds                              func(values []float64, head *pack, rows []pack, p *power)
	// skipUpTo returns where the first pack of values starts that has one above a limit, or their length.
	skipUpTo func(values []float64, limit float64) int
}

var portableKernels = kernels{addThroughputs, lowerToLeast, addFairBounds, addPowerBounds, skipUpTo}

// smaller skips the care for NaN and −0 that slows min.
func smaller(a, b float64) float64 {
	if b < a {
		return b
	}
	return a
}

func addThroughputs(values []float64, head *pack, rows []pack) {
	worth, load, backhaulLoad := head.worth[0], head.load[0], head.backhaulLoad[0]
	for i := range rows {
		row, out := &rows[i], (*[lanes]float64)(values[lanes*i:])
		for k := range lanes {
			out[k] += (worth + row.worth[k]) / numeric.Larger(load+row.load[k], backhaulLoad+row.backhaulLoad[k])
		}
	}
}

func lowerToLeast(values []float64, head *pack, rows []pack) {
	worth, load, backhaulLoad := head.worth[0], head.load[0], head.backhaulLoad[0]
	for i := range rows {
		row, out := &rows[i], (*[lanes]float64)(values[lanes*i:])
		for k := range lanes {
			out[k] = smaller(out[k], smaller(worth, row.worth[k])/numeric.Larger(load+row.load[k], backhaulLoad+row.backhaulLoad[k]))
		}
	}
}

func addFairBounds(values []float64, head *pack, rows []pack) {
	worth, weight, load, backhaulLoad := head.worth[0], head.weight[0], head.load[0], head.backhaulLoad[0]
	for i := range rows {
		row, out := &rows[i], (*[lanes]float64)(values[lanes*i:])
		for k := range lanes {
			out[k] += worth + row.worth[k] - (weight+row.weight[k])*logBelow(numeric.Larger(load+row.load[k], backhaulLoad+row.backhaulLoad[k]))
		}
	}
}

func addPowerBounds(values []float64, head *pack, rows []pack, p *power) {
	worth, load, backhaulLoad := head.worth[0], head.load[0], head.backhaulLoad[0]
	for i := range rows {
		row, out := &rows[i], (*[lanes]float64)(values[lanes*i:])
		for k := range lanes {
			out[k] += (worth + row.worth[k]) * p.of(numeric.Larger(load+row.load[k], backhaulLoad+row.backhaulLoad[k]))
		}
	}
}

func skipUpTo(values []float64, limit float64) int {
	for i, value := range values {
		if value > limit {
			return i - i%lanes
		}
	}
	return len(values)
}

// The cubic t + logSquare·t² + logCube·t³ meets ln(1 + t) in value and slope at 0
// and 1, and lies at most 0.0037 above it between. logOffset takes off more than
// that, and the bias of the exponent.
const (
	logSquare = 3*math.Ln2 - 2.5
	logCube   = 1.5 - 2*math.Ln2
	logOffset = -1023*math.Ln2 - 0.0038
)

// logBelow returns a number less than ln x by at most 0.004, for a positive normal x.
func logBelow(x float64) float64 {
	bits := math.Float64bits(x)
	t := math.Float64frombits(bits&(1<<52-1)|1023<<52) - 1
	return float64(int64(bits>>52))*math.Ln2 + logOffset + t*(1+t*(logSquare+t*logCube))
}

// A power approximates x^e as 2^(slope·logBelow(x) + slack): from below where e > 0, and
// else from above. With e = A−1 that errs toward a higher value, as worths are negative
// just where e > 0. Each field is repeated in every lane, for the vector kernel.
type power struct {
	slope, slack, least, shift [lanes]float64
	// series holds the Taylor coefficients of 2^f, the highest first. For |f| ≤ ½ they miss it by under 2·10⁻⁷ of its size.
	series [7][lanes]float64
}

const (
	// leastExponent keeps a power of two a normal number. Only an empty group, whose worth is 0, falls below it.
	leastExponent = -1021
	// exponentShift, added to a number, rounds it to a whole one and leaves that in the low bits as a biased exponent.
	exponentShift = 3<<51 + 1023
)

func newPower(e float64) *power {
	p := new(power)
	for k := range lanes {
		p.slope[k], p.slack[k], p.least[k], p.shift[k] = e/math.Ln2, math.Copysign(4e-7, -e), leastExponent, exponentShift
		for i, coefficient := 0, 1.0; i < len(p.series); i++ {
			p.series[len(p.series)-1-i][k] = coefficient
			coefficient *= math.Ln2 / float64(i+1)
		}
	}
	return p
}

func (p *power) of(x float64) float64 {
	y := numeric.Larger(p.slope[0]*logBelow(x)+p.slack[0], leastExponent)
	shifted := y + exponentShift
	fraction, sum := y-(shifted-exponentShift), 0.0
	for i := range p.series {
		sum = sum*fraction + p.series[i][0]
	}
	return sum * math.Float64frombits(math.Float64bits(shifted)<<52)
}
