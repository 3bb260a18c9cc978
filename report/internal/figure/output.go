package figure

import (
	"bytes"
	"cmp"
	"fmt"
	"html"
	"image"
	"image/color"
	"image/png"
	"io"
	"math"
	"sync"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
)

// A Format is a file format, and the ending of its files' names.
type Format string

// The formats. An SVG has no prologue, ids or style sheet, so it can stand
// inside an HTML page as it is.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

const defaultDPI = 200

// Write draws the figure.
func (f Figure) Write(w io.Writer, format Format) error {
	face, err := loadFont()
	if err != nil {
		return fmt.Errorf("cannot load the figures' font: %w", err)
	}
	s := &sheet{typesetter: typesetter{font: face, viewerFonts: format == SVG}}
	size := f.size(s)
	for _, side := range []vg.Length{size.X, size.Y} {
		if inches := float64(side / vg.Inch); !(inches >= 1 && inches <= limits.FigureInches) {
			return fault.Inputf("a figure's side of %.3g inches must lie between 1 and %d", inches, limits.FigureInches)
		}
	}
	switch format {
	case PNG:
		return f.writePNG(w, s, size)
	case SVG:
		return f.writeSVG(w, s, size)
	case PDF:
		return f.writePDF(w, s, size)
	}
	return fault.Inputf("%q is not a figure format: use png, svg or pdf", format)
}

func (f Figure) writePNG(w io.Writer, s *sheet, size vg.Point) error {
	dpi := float64(cmp.Or(f.DPI, defaultDPI))
	area := float64(size.X/vg.Inch) * float64(size.Y/vg.Inch)
	if f.DPI == 0 {
		dpi = min(dpi, math.Floor(math.Sqrt(limits.FigurePixels/area)))
	}
	if dpi < 1 || area*dpi*dpi > limits.FigurePixels {
		return fault.Inputf("a figure of %.3g square inches at %.0f dpi must have between 1 and %d pixels", area, dpi, limits.FigurePixels)
	}
	canvas := vgimg.NewWith(vgimg.UseWH(size.X, size.Y), vgimg.UseDPI(int(dpi)))
	f.draw(s, canvas, size)
	s.fillLabels()
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas.Image())
}

// pinPDFDates makes equal figures give equal files.
var pinPDFDates = sync.OnceFunc(func() {
	date := time.Unix(0, 0).UTC()
	fpdf.SetDefaultCreationDate(date)
	fpdf.SetDefaultModificationDate(date)
	fpdf.SetDefaultCatalogSort(true)
})

// pdfCanvas mends vgpdf, which takes translucent colours as not premultiplied
// and draws images upside down.
type pdfCanvas struct{ *vgpdf.Canvas }

func (c pdfCanvas) SetColor(tone color.Color) {
	c.Canvas.SetColor(color.RGBA(color.NRGBAModel.Convert(tone).(color.NRGBA)))
}

func (c pdfCanvas) DrawImage(box vg.Rectangle, picture image.Image) {
	c.Push()
	defer c.Pop()
	c.Translate(vg.Point{Y: box.Min.Y + box.Max.Y})
	c.Scale(1, -1)
	c.Canvas.DrawImage(box, picture)
}

func (f Figure) writePDF(w io.Writer, s *sheet, size vg.Point) error {
	pinPDFDates()
	canvas := pdfCanvas{vgpdf.New(size.X, size.Y)}
	f.draw(s, canvas, size)
	s.fillLabels()
	_, err := canvas.WriteTo(w)
	return err
}

// writeSVG keeps vgsvg's shapes, and writes the text itself so that it stays
// aligned in whichever font the viewer has.
func (f Figure) writeSVG(w io.Writer, s *sheet, size vg.Point) error {
	canvas := vgsvg.New(size.X, size.Y)
	f.draw(s, canvas, size)
	var drawn, out bytes.Buffer
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return err
	}
	shapes := drawn.Bytes()[bytes.Index(drawn.Bytes(), []byte("<g")):bytes.LastIndex(drawn.Bytes(), []byte("</svg>"))]
	shapes = bytes.ReplaceAll(shapes, []byte(`xlink:href="data:image/jpg`), []byte(`href="data:image/png`))
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%.5[1]gpt" height="%.5[2]gpt" viewBox="0 0 %.5[1]g %.5[2]g" role="img"`+
		` font-family="DejaVu Sans, Verdana, sans-serif">`+"\n<title>%[3]s</title>\n%[4]s",
		size.X, size.Y, html.EscapeString(s.spell(f.description())), shapes)
	anchors := map[vg.Length]string{alignStart: "start", alignMiddle: "middle", alignEnd: "end"}
	for _, l := range s.labels {
		turn := ""
		if l.upward {
			turn = " rotate(-90)"
		}
		fmt.Fprintf(&out, `<text transform="translate(%.2f %.2f)%s" y="%.2f" font-size="%g" text-anchor="%s" fill="#%02x%02x%02x">%s</text>`+"\n",
			l.at.X, size.Y-l.at.Y, turn, middleHeight*l.size, l.size, anchors[l.align], l.color.R, l.color.G, l.color.B, html.EscapeString(s.spell(l.text)))
	}
	out.WriteString("</svg>\n")
	_, err := out.WriteTo(w)
	return err
}

// description names the figure for a screen reader.
func (f Figure) description() string {
	if f.Title != "" || len(f.Panels) == 0 {
		return f.Title
	}
	return cmp.Or(f.Panels[0].Title, f.Panels[0].Y.Label+" against "+f.Panels[0].X.Label)
}
