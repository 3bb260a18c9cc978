package figure

import (
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"

	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"

	"github.com/hetsim/hetsim/scenario"
)

// A Map is a piece of ground in true proportions, with north up.
type Map struct {
	Title, Note string
	// Bounds has a width and a depth above zero.
	Bounds scenario.Rectangle
	// LatLon, where set, has the edges labelled in degrees.
	LatLon LatLon
	// Ground, where set, fills Bounds, with its first row in the north. A pixel is opaque or blank.
	Ground *image.NRGBA
	// Backdrops and Walls are those of the floor that is shown.
	Backdrops []Backdrop
	Buildings []scenario.Building
	Walls     []scenario.Wall
	Dots      []Dot
	Sites     []Site
	Labels    []Label
	// Ramp explains classes of colour, each labelled by its lower edge, and Key the other colours.
	Ramp, Key []Swatch
}

// A Dot is a coloured place.
type Dot struct {
	scenario.Point
	Color color.NRGBA
}

// A Swatch says what a colour means.
type Swatch struct {
	Color color.NRGBA
	Label string
}

const (
	// mapWidth and mapHeight are the most that the ground takes.
	mapWidth, mapHeight = 6.5 * vg.Inch, 6 * vg.Inch
	leastSheetWidth     = 5.5 * vg.Inch
	mapMargin           = 12
	keyRow, keyGap      = 14, 11
	rampStep, rampRoom  = 27, 8
)

var blankGround = color.NRGBA{0xf4, 0xf5, 0xf7, 0xff}

// A mapLayout places a map's parts on its sheet.
type mapLayout struct {
	size        vg.Point
	dpi         int
	box         vg.Rectangle
	bounds      scenario.Rectangle
	perMetre    vg.Length
	title, note []string
	ramp        []Swatch
	key         [][]keyEntry
	// westTicks and southTicks are in degrees. The scale bar and the key hang from keyTop, below them.
	westTicks, southTicks []tick
	keyTop                vg.Length
}

func (m *Map) layout(s *sheet) mapLayout {
	widthM, depthM := m.Bounds.Size()
	l := mapLayout{bounds: m.Bounds, ramp: m.Ramp, perMetre: min(mapWidth/vg.Length(widthM), mapHeight/vg.Length(depthM))}
	ground := vg.Point{X: vg.Length(widthM), Y: vg.Length(depthM)}.Scale(l.perMetre)
	if l.dpi = defaultDPI; m.Ground != nil { // No pixel of a fine map is lost.
		l.dpi = max(l.dpi, int(math.Ceil(float64(m.Ground.Bounds().Dx())/float64(ground.X/vg.Inch))))
	}
	inner := max(ground.X, leastSheetWidth)
	l.title, l.note, l.key = s.wrap(m.Title, titleSize, inner, 2), s.wrap(m.Note, noteSize, inner, 8), m.keyRows(s, inner)
	l.keyTop = mapMargin + linesHeight(l.note, noteSize) + l.keyDepth(len(l.key))
	l.box.Min = vg.Point{X: mapMargin + (inner-ground.X)/2, Y: l.keyTop}
	if m.LatLon != nil {
		l.westTicks, l.southTicks = m.LatLon.ticks(m.Bounds, ground)
		shift := max(mapMargin+widest(s, l.westTicks)+tickLength+tickGap-l.box.Min.X, 0)
		l.box.Min, inner = l.box.Min.Add(vg.Point{X: shift, Y: keyRow}), inner+shift
	}
	l.box.Max = l.box.Min.Add(ground)
	l.size = vg.Point{X: inner + 2*mapMargin, Y: l.box.Max.Y + linesHeight(l.title, titleSize) + 1.5*mapMargin}
	return l
}

func (l *mapLayout) place(p scenario.Point) vg.Point {
	return l.box.Min.Add(vg.Point{X: vg.Length(p.X - l.bounds.Min.X), Y: vg.Length(p.Y - l.bounds.Min.Y)}.Scale(l.perMetre))
}

// WritePNG draws the map.
func (m *Map) WritePNG(w io.Writer) error {
	face, err := loadFont()
	if err != nil {
		return fmt.Errorf("cannot load the figures' font: %w", err)
	}
	s := &sheet{typesetter: typesetter{font: face}}
	l := m.layout(s)
	canvas := vgimg.NewWith(vgimg.UseWH(l.size.X, l.size.Y), vgimg.UseDPI(l.dpi))
	s.Canvas = vgdraw.NewCanvas(canvas, l.size.X, l.size.Y)
	picture := canvas.Image().(*image.RGBA)
	m.paintGround(picture, &l)
	m.paintBackdrops(picture, &l)
	m.paintFootprints(picture, &l)
	m.paintDots(picture, &l)
	ground := vgdraw.Canvas{Canvas: canvas, Rectangle: l.box}
	for _, wall := range m.Walls {
		ground.StrokeLines(vgdraw.LineStyle{Color: ink, Width: 0.7}, ground.ClipLinesXY([]vg.Point{l.place(wall.From), l.place(wall.To)})...)
	}
	m.drawSites(s, &l)
	m.drawLabels(s, &l)
	s.SetLineStyle(axisLine)
	s.Stroke(ground.Path())
	s.writeLines(label{at: vg.Point{X: mapMargin, Y: l.size.Y - mapMargin}, size: titleSize}, l.title)
	l.drawDegrees(s)
	l.drawScale(s)
	l.drawKey(s)
	s.writeLines(label{at: vg.Point{X: mapMargin, Y: mapMargin/2 + linesHeight(l.note, noteSize)}, size: noteSize, color: faintInk}, l.note)
	s.fillLabels()
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, picture)
}

func (l *mapLayout) pixelOf(picture image.Image, at vg.Point) image.Point {
	return image.Pt(int(math.Round(at.X.Dots(float64(l.dpi)))), picture.Bounds().Dy()-int(math.Round(at.Y.Dots(float64(l.dpi)))))
}

// paintGround never blends neighbours, so that each colour is one of the key's.
func (m *Map) paintGround(picture *image.RGBA, l *mapLayout) {
	box := image.Rectangle{Min: l.pixelOf(picture, l.box.Min), Max: l.pixelOf(picture, l.box.Max)}.Canon()
	draw.Draw(picture, box, image.NewUniform(blankGround), image.Point{}, draw.Src)
	if m.Ground == nil {
		return
	}
	size := m.Ground.Bounds().Size()
	for y := range box.Dy() {
		for x := range box.Dx() {
			if tone := m.Ground.NRGBAAt((2*x+1)*size.X/(2*box.Dx()), (2*y+1)*size.Y/(2*box.Dy())); tone.A > 0 {
				picture.SetRGBA(box.Min.X+x, box.Min.Y+y, color.RGBA(tone))
			}
		}
	}
}

// paintDots stamps pixels, since filling a path for each of a million dots takes minutes.
func (m *Map) paintDots(picture *image.RGBA, l *mapLayout) {
	radius := int(min(max(250/math.Sqrt(float64(len(m.Dots))), 1), 9))
	for _, dot := range m.Dots {
		centre := l.pixelOf(picture, l.place(dot.Point))
		for y := -radius; y <= radius; y++ {
			for x := -radius; x <= radius; x++ {
				// A large dot gets a rim, without which a pale one would not show.
				if square := x*x + y*y; square <= radius*(radius-1) || radius < 4 && square <= radius*(radius+1) {
					picture.SetRGBA(centre.X+x, centre.Y+y, color.RGBA(dot.Color))
				} else if square <= radius*(radius+1) {
					picture.SetRGBA(centre.X+x, centre.Y+y, color.RGBA(faintInk))
				}
			}
		}
	}
}
