package figure

import (
	"math"
	"strconv"

	"gonum.org/v1/plot/vg"

	"github.com/hetsim/hetsim/scenario"
)

// A LatLon gives the degrees of a place in metres.
type LatLon func(scenario.Point) (latitude, longitude float64)

// degreeTickRoom is the length of the south edge that a longitude takes.
const degreeTickRoom vg.Length = 46

// ticks returns the round latitudes along the west edge of some ground, and the round longitudes
// along its south edge, for a drawing of some size. Far from the centre they hold on these edges alone.
func (of LatLon) ticks(ground scenario.Rectangle, size vg.Point) (west, south []tick) {
	widthM, depthM := ground.Size()
	west = degreeTicks(float64(size.Y/(1.5*yTickRoom)), "N", "S", func(share float64) float64 {
		latitude, _ := of(scenario.Point{X: ground.Min.X, Y: ground.Min.Y + share*depthM})
		return latitude
	})
	south = degreeTicks(float64(size.X/degreeTickRoom), "E", "W", func(share float64) float64 {
		_, longitude := of(scenario.Point{X: ground.Min.X + share*widthM, Y: ground.Min.Y})
		return longitude
	})
	return west, south
}

func degreeTicks(most float64, positive, negative string, degreesAt func(share float64) float64) (ticks []tick) {
	// Counting from the first end keeps the degrees rising across 180°.
	low := degreesAt(0)
	unwrapped := func(share float64) float64 { return low + math.Remainder(degreesAt(share)-low, 360) }
	high := unwrapped(1)
	if !(high > low) { // The edge runs past a pole.
		return nil
	}
	least := (high - low) / max(most, 1)
	exponent := int(math.Floor(math.Log10(least)))
	step := math.Pow10(exponent)
	for _, multiple := range []float64{2, 5, 10} {
		if step < least {
			step = multiple * math.Pow10(exponent)
		}
	}
	decimals := max(0, -int(math.Floor(math.Log10(step)+1e-9)))
	for i := math.Ceil(low / step); i*step <= high; i++ {
		from, to := 0.0, 1.0
		for range 24 {
			if middle := (from + to) / 2; unwrapped(middle) < i*step {
				from = middle
			} else {
				to = middle
			}
		}
		degrees, side := math.Remainder(i*step, 360), positive
		if degrees < 0 {
			side = negative
		}
		ticks = append(ticks, tick{to, strconv.FormatFloat(math.Abs(degrees), 'f', decimals, 64) + "°" + side})
	}
	return ticks
}

// drawDegrees labels the ground's west and south edges.
func (l *mapLayout) drawDegrees(s *sheet) {
	size := l.box.Size()
	for _, t := range l.westTicks {
		at := l.box.Min.Add(vg.Point{Y: vg.Length(t.share) * size.Y})
		s.StrokeLine2(axisLine, at.X, at.Y, at.X-tickLength, at.Y)
		s.write(label{text: t.text, at: at.Sub(vg.Point{X: tickLength + tickGap}), size: tickSize, align: alignEnd})
	}
	for _, t := range l.southTicks {
		at := l.box.Min.Add(vg.Point{X: vg.Length(t.share) * size.X})
		s.StrokeLine2(axisLine, at.X, at.Y, at.X, at.Y-tickLength)
		at.X = min(at.X, l.size.X-tickGap-s.width(t.text, tickSize)/2)
		s.write(label{text: t.text, at: at.Sub(vg.Point{Y: tickLength + tickGap + tickSize/2}), size: tickSize, align: alignMiddle})
	}
}
