package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A Style picks a colour, a dash pattern and a marker, each by a number that
// wraps around. The zero value is a solid blue line with circles.
type Style struct {
	Color, Dash, Marker int
	// MarkerScale scales the markers; 0 means 1.
	MarkerScale float64
}

// Choices of Style.Color and Style.Marker outside the cycles.
const (
	Black    = -1
	Grey     = -2
	NoMarker = -1
	// Ring is a circle wide enough to go around another marker.
	Ring = -2
)

// Nth returns the style of the nth curve of a chart. Neighbours differ in
// colour, dashes and marker at once, so that they stay apart in grey.
func Nth(n int) Style {
	colors := len(palette) + 1
	style := Style{Color: n % colors, Dash: n, Marker: n + n/colors}
	if style.Color == len(palette) {
		style.Color = Grey
	}
	return style
}

// palette is from Okabe and Ito's set for colour-blind readers, without its yellow.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x22, 0x22, 0x22, 0xff},
}

var (
	ink       = color.NRGBA{0x1a, 0x1a, 0x1a, 0xff}
	faintInk  = color.NRGBA{0x66, 0x66, 0x66, 0xff}
	gridInk   = color.NRGBA{0xe6, 0xe6, 0xe6, 0xff}
	paperTone = color.NRGBA{0xff, 0xff, 0xff, 0xff}

	dashes     = [][]vg.Length{nil, {5, 2}, {1.3, 1.7}, {6, 1.8, 1.3, 1.8}, {3, 3}, {9, 2.5}}
	ruleDashes = [][]vg.Length{{4, 2.5}, {7, 2.5}, {1.5, 1.5}, {6, 2, 1, 2}}
)

// Color returns the colour that Style.Color names.
func Color(n int) color.NRGBA {
	switch n {
	case Black:
		return ink
	case Grey:
		return faintInk
	}
	return cycle(palette, n)
}

// rampStops sample the viridis map, whose lightness rises steadily.
var rampStops = [][3]float64{
	{68, 1, 84}, {71, 45, 123}, {59, 82, 139}, {44, 114, 142}, {33, 145, 140},
	{40, 174, 128}, {94, 201, 98}, {173, 220, 48}, {253, 231, 37},
}

// Ramp returns the heat maps' colour at a share from 0 (dark) to 1 (light).
// NaN is transparent.
func Ramp(share float64) color.NRGBA {
	if math.IsNaN(share) {
		return color.NRGBA{}
	}
	position := min(max(share, 0), 1) * float64(len(rampStops)-1)
	stop := min(int(position), len(rampStops)-2)
	channel := func(c int) uint8 {
		low, high := rampStops[stop][c], rampStops[stop+1][c]
		return uint8(math.Round(low + (position-float64(stop))*(high-low)))
	}
	return color.NRGBA{channel(0), channel(1), channel(2), 0xff}
}

func cycle[T any](items []T, n int) T { return items[(n%len(items)+len(items))%len(items)] }

func (s Style) line() draw.LineStyle {
	return draw.LineStyle{Color: Color(s.Color), Width: 1.3, Dashes: cycle(dashes, s.Dash)}
}

func (s Style) rule() draw.LineStyle {
	return draw.LineStyle{Color: Color(s.Color), Width: 0.8, Dashes: cycle(ruleDashes, s.Dash)}
}

// A marker is a regular polygon, filled or hollow.
type marker struct {
	corners      int
	turn, radius float64
	hollow       bool
}

var markers = []marker{
	{16, 0, 2.3, false}, {4, 0.125, 2.9, true}, {3, 0.25, 3.1, false}, {4, 0, 3, true},
	{3, 0.75, 3.1, false}, {16, 0, 2.3, true}, {4, 0.125, 2.9, false}, {3, 0.25, 3.1, true},
}

func (s Style) mark(c *draw.Canvas, at vg.Point) {
	if s.Marker == NoMarker {
		return
	}
	m := cycle(markers, s.Marker)
	if s.Marker == Ring {
		m = marker{32, 0, 4.6, true}
	}
	if s.MarkerScale > 0 {
		m.radius *= s.MarkerScale
	}
	outline := make([]vg.Point, m.corners+2) // One side is drawn twice, to close the last corner.
	for i := range outline {
		sin, cos := math.Sincos(2 * math.Pi * (m.turn + float64(i)/float64(m.corners)))
		outline[i] = at.Add(vg.Point{X: vg.Length(m.radius * cos), Y: vg.Length(m.radius * sin)})
	}
	if !m.hollow {
		c.FillPolygon(Color(s.Color), outline[:m.corners])
		return
	}
	if s.Marker != Ring {
		c.FillPolygon(paperTone, outline[:m.corners])
	}
	c.StrokeLines(draw.LineStyle{Color: Color(s.Color), Width: 0.9}, outline)
}
