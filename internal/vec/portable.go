package vec

import "math"

// Portable returns the kernels that are written in Go.
func Portable() *Kernels { return &portable }

// Products stand in float32 conversions, which forbid a fused multiply-add.
var portable = Kernels{
	Name: "portable",
	Fill: fill, Affine: affine, Clamp: clamp, AddScaled: addScaled, Mul: mul, Hypot: hypot, Select: choose,
	Log2: log2, Exp2: exp2, Atan2Deg: atan2Deg,
	Nearest: nearest, Ways: ways, Loss: loss, Vertical: vertical, Sector: sector, Column: column, Interpolate: interpolate, JoinCuts: joinCuts,
	Cross: cross, CrossBundle: crossBundle,
	Field: field, Lookup: lookup, Tally: tally, Rank: rank, SINR: sinr, Pack: pack, Nats: nats, Widen: widen,
	Prefetch: func([]byte) {}, // Go has no such hint.
}

func fill(dst *Block, n int, value float32) {
	for i := range dst[:n] {
		dst[i] = value
	}
}

func affine(dst, x *Block, n int, scale, offset float32) {
	for i := range dst[:n] {
		dst[i] = float32(x[i]*scale) + offset
	}
}

func clamp(dst, x *Block, n int, low, high float32) {
	for i := range dst[:n] {
		dst[i] = min(max(x[i], low), high)
	}
}

func addScaled(dst, x, y *Block, n int, scale float32) {
	for i := range dst[:n] {
		dst[i] = x[i] + float32(y[i]*scale)
	}
}

func mul(dst, x, y *Block, n int) {
	for i := range dst[:n] {
		dst[i] = x[i] * y[i]
	}
}

func squares(x, y float32) float32 { return float32(x*x) + float32(y*y) }

func hypot(dst, x, y *Block, n int) {
	for i := range dst[:n] {
		dst[i] = float32(math.Sqrt(float64(squares(x[i], y[i]))))
	}
}

func choose(dst, x, y, then, otherwise *Block, n int) {
	for i := range dst[:n] {
		if x[i] <= y[i] {
			dst[i] = then[i]
		} else {
			dst[i] = otherwise[i]
		}
	}
}

func log2(dst, x *Block, n int) {
	for i := range dst[:n] {
		dst[i] = float32(math.Log(float64(x[i])) * math.Log2E)
	}
}

func exp2(dst, x *Block, n int) {
	for i := range dst[:n] {
		dst[i] = float32(math.Exp(float64(min(max(x[i], -exponentLimit), exponentLimit)) * math.Ln2))
	}
}

func atan2Deg(dst, y, x *Block, n int) {
	for i := range dst[:n] {
		dst[i] = float32(math.Atan2(float64(y[i]), float64(x[i])) * (180 / math.Pi))
	}
}

func nearest(dx, dy, x, y *Block, n int, siteX, siteY float32) {
	for i := range dx[:n] {
		if east, north := x[i]-siteX, y[i]-siteY; squares(east, north) < squares(dx[i], dy[i]) {
			dx[i], dy[i] = east, north
		}
	}
}

func ways(dx, dy, level, direct, x, y, rise *Block, n int, siteX, siteY float32) {
	for i := range dx[:n] {
		dx[i], dy[i] = x[i]-siteX, y[i]-siteY
	}
	hypot(level, dx, dy, n)
	hypot(direct, level, rise, n)
}

func loss(los, nlos, distance, octaves, level *Block, c *Curves, n int, s Slopes) {
	for i := range los[:n] {
		inSight := c.FarDB[i] + float32(octaves[i]*s.Far)
		if level[i] <= c.BreakM[i] {
			inSight = c.NearDB[i] + float32(octaves[i]*s.Near) + float32(distance[i]*s.PerMetre)
		}
		hidden := c.NLOSDB[i] + float32(octaves[i]*s.NLOS)
		if hidden < inSight {
			hidden = inSight
		}
		los[i], nlos[i] = inSight, hidden
	}
}

// parabola sets dst = min(scale·a², limit), a being angle - centre within ±180°.
func parabola(dst, angle *Block, n int, centre, scale, limit float32) {
	for i := range dst[:n] {
		off := angle[i] - centre
		off -= float32(360 * float32(math.RoundToEven(float64(off*(1.0/360)))))
		dst[i] = min(off*off*scale, limit)
	}
}

func vertical(dst, rise, level *Block, n int, tiltDeg, scale, limit float32) {
	atan2Deg(dst, rise, level, n)
	parabola(dst, dst, n, tiltDeg, scale, limit)
}

func sector(dst, lossDB, verticalDB, bearingDeg *Block, n int, b Beam) {
	var level Block
	parabola(&level, bearingDeg, n, b.AzimuthDeg, b.Scale, b.LimitDB)
	for i := range level[:n] {
		level[i] = float32((lossDB[i]+min(level[i]+verticalDB[i], b.LimitDB))*-OctavesPerDB) + b.Octaves
	}
	exp2(dst, &level, n)
}

const (
	eighthTurn = math.Pi / 4
	// deepestNull keeps a column's gain positive, and smallestNormal a divisor.
	deepestNull, smallestNormal = 1e-10, 0x1p-126
)

// sineSeries is Taylor's odd series of 2·sin(πs/4), for |s| ≤ 2.
var sineSeries = func() (series [7]float32) {
	term := 2 * eighthTurn
	for i := range series {
		series[i] = float32(term)
		term = term * -(eighthTurn * eighthTurn) / float64((2*i+2)*(2*i+3))
	}
	return series
}()

// column is channel.Antenna's Chebyshev recurrence, carried by its differences
// so that float32 keeps its digits in the main lobe.
func column(dst, rise, direct *Block, n int, steerSine float32, elements int) {
	for i := range dst[:n] {
		offset := rise[i]/max(direct[i], smallestNormal) - steerSine
		square, chord := float32(offset*offset), float32(0)
		for k := len(sineSeries) - 1; k >= 0; k-- {
			chord = float32(chord*square) + sineSeries[k]
		}
		chord *= offset
		pull, step, amplitude := float32(chord*chord), float32(1), float32(1)
		for range elements - 1 {
			step -= float32(pull * amplitude)
			amplitude += step
		}
		dst[i] = max(amplitude*amplitude/float32(elements), deepestNull)
	}
}

func interpolate(dst, angleDeg *Block, n int, cut []float32, startDeg float32) {
	last := uint32(len(cut) - 1)
	for i := range dst[:n] {
		turns := float32((angleDeg[i] - startDeg) * (1.0 / 360))
		place := float32((turns - float32(math.Floor(float64(turns)))) * float32(len(cut)))
		step, next := min(uint32(int32(place)), last), uint32(0)
		if step < last {
			next = step + 1
		}
		dst[i] = cut[step] + float32((place-float32(step))*(cut[next]-cut[step]))
	}
}

func joinCuts(loss, front, behind, bearingDeg *Block, n int, azimuthDeg, limit float32) {
	for i := range loss[:n] {
		turns := float32((bearingDeg[i] - azimuthDeg) * (1.0 / 360))
		aside := float32(math.Abs(float64(turns) - math.RoundToEven(float64(turns))))
		loss[i] = min(max(loss[i]+front[i]+float32(max(4*aside-1, 0)*behind[i]), 0), limit)
	}
}

// hasOnLeft reports on which side of the segment's line a point lies.
func (s Segment) hasOnLeft(x, y float32) bool {
	return float32((s.ToX-s.FromX)*(y-s.FromY)) > float32((s.ToY-s.FromY)*(x-s.FromX))
}

func cross(count, x, y *Block, n int, s Segment) {
	originIsLeft := s.hasOnLeft(0, 0)
	for i := range count[:n] {
		path := Segment{ToX: x[i], ToY: y[i]}
		if path.hasOnLeft(s.FromX, s.FromY) != path.hasOnLeft(s.ToX, s.ToY) && s.hasOnLeft(x[i], y[i]) != originIsLeft {
			count[i]++
		}
	}
}

func crossBundle(rays []Ray, b *Bundle, v *View, gap float32) {
	var segments [BundleSize]Segment
	for k := range segments {
		segments[k] = Segment{b.FromX[k] - v.X, b.FromY[k] - v.Y, b.ToX[k] - v.X, b.ToY[k] - v.Y}
	}
	for i := range rays {
		ray := &rays[i]
		path := Segment{ToX: ray.EndX, ToY: ray.EndY}
		for k := 0; k < BundleSize && ray.Reach >= gap; k++ {
			s := segments[k]
			if path.hasOnLeft(s.FromX, s.FromY) != path.hasOnLeft(s.ToX, s.ToY) && s.hasOnLeft(ray.EndX, ray.EndY) != s.hasOnLeft(ray.StartX, ray.StartY) {
				ray.Sums[k] += float32(b.Terms[0][k]*v.Factors[0]) + float32(b.Terms[1][k]*v.Factors[1]) + float32(b.Terms[2][k]*v.Factors[2])
			}
		}
	}
}

// A wave is the arc t·(2³¹ - |t|) of its phase t: a sine but for 0.15% of its
// power. Its variance is 2¹²⁴/30.
const halfTurn = 1 << 31

var fieldScale = float32(math.Sqrt(30.0/NumWaves) / (1 << 62))

func field(dst, x, y *Block, n int, waves *[NumWaves]Wave) {
	for i := range dst[:n] {
		east := int32(min(max(x[i], -positionLimit), positionLimit))
		north := int32(min(max(y[i], -positionLimit), positionLimit))
		var sum float32
		for _, wave := range waves {
			t := float32(wave.X*east + wave.Y*north + wave.Phase)
			sum += float32(t * (halfTurn - math.Float32frombits(math.Float32bits(t)&^(1<<31))))
		}
		dst[i] = sum * fieldScale
	}
}

var tableStart = math.Float32bits(tableLow) >> tableShift

// NewTable samples a function in the middle of each of a table's steps.
func NewTable(f func(float64) float64) *Table {
	table := new(Table)
	for i := range table {
		middle := math.Float32frombits((tableStart+uint32(i))<<tableShift | 1<<(tableShift-1))
		table[i] = float32(f(float64(middle)))
	}
	return table
}

func lookup(dst, x *Block, n int, table *Table) {
	for i := range dst[:n] {
		dst[i] = table.At(x[i])
	}
}

// At is the kernel Lookup for one number.
func (t *Table) At(x float32) float32 {
	return t[math.Float32bits(min(max(x, tableLow), tableHigh))>>tableShift-tableStart]
}

func tally(top, rest *Block, e *Entrants, n int) {
	for i, scale := range e.Scales {
		if scale != 0 {
			countIn(top, rest, &e.Values[i], n, scale)
		}
	}
}

func countIn(top, rest, x *Block, n int, scale float32) {
	for i := range top[:n] {
		term := float32(x[i] * scale)
		if term > top[i] {
			term, top[i] = top[i], term
		}
		rest[i] += term
	}
}

func rank(values, ids []Block, e *Entrants, n int) {
	for i, id := range e.IDs {
		insert(values, ids, &e.Values[i], n, id)
	}
}

func insert(values, ids []Block, x *Block, n int, id float32) {
	last := &values[len(values)-1]
	for i := range x[:n] {
		value, owner := x[i], id
		if value <= last[i] {
			continue
		}
		for k := range values {
			if value > values[k][i] {
				value, values[k][i] = values[k][i], value
				owner, ids[k][i] = ids[k][i], owner
			}
		}
	}
}

func sinr(dst, mw, top, rest, far *Block, n int, r Reception) {
	for i := range dst[:n] {
		dst[i] = r.Usable(mw[i], rest[i]+(top[i]-float32(mw[i]*r.Activity))+far[i])
	}
}

func pack(l *Links, cell, mw, sinr []Block, n int) {
	cells, mws, sinrs, count := l.Cell, l.MW, l.SINR, 0
	for i := range l.Ends[:n] {
		for slot := range cell {
			if sinr[slot][i] != 0 {
				cells[count], mws[count], sinrs[count] = int32(cell[slot][i]), mw[slot][i], sinr[slot][i]
				count++
			}
		}
		l.Ends[i] = int32(count)
	}
}

func nats(dst, x, octaves *Block, n int) {
	for i := range dst[:n] {
		onePlus := x[i] + 1
		dst[i] = float32(octaves[i]*math.Ln2) + (x[i]-(onePlus-1))/onePlus
	}
}

func widen(dst []float64, x *Block, scale, least float64) {
	for i := range dst {
		dst[i] = max(float64(x[i])*scale, least)
	}
}
