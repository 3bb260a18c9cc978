package browser

import (
	"bytes"
	"compress/zlib"
	"errors"
	"io"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/chromedp/chromedp"
)

// A Printout is what a page puts on paper.
type Printout struct {
	// LeastTypePt is the size of its smallest text, that of charts included.
	LeastTypePt float64
	// PictureWidthPt is that of its widest picture, such as a map, or 0.
	PictureWidthPt float64
}

// Print prints the page on A4, and measures the PDF.
func (b *Browser) Print() (Printout, error) {
	pdf, err := chromedp.Run(b.Context, chromedp.PrintToPDF(chromedp.PDFPaper(chromedp.PaperA4)))
	if err != nil {
		return Printout{}, err
	}
	p := Printout{LeastTypePt: math.Inf(1)}
	for _, match := range plainStream.FindAllIndex(pdf, -1) {
		stream, err := zlib.NewReader(bytes.NewReader(pdf[match[1]:]))
		if err != nil {
			return p, err
		}
		content, err := io.ReadAll(stream)
		if err != nil {
			return p, err
		}
		p.measure(string(content))
	}
	if math.IsInf(p.LeastTypePt, 1) {
		return p, errors.New("the PDF has no text that can be measured")
	}
	return p, nil
}

// plainStream starts a stream that is no font, picture or form.
var plainStream = regexp.MustCompile(`obj\s*<</Filter /FlateDecode\s*/Length \d+>> stream\n`)

// measure follows the scale through a page's operators, which Chromium writes one to a line.
func (p *Printout) measure(content string) {
	type scale struct{ across, area float64 }
	current, saved, fontSize := scale{1, 1}, []scale{}, 0.0
	for line := range strings.Lines(content) {
		fields := strings.Fields(line)
		if len(fields) == 0 {
			continue
		}
		var numbers []float64
		for _, field := range fields {
			if number, err := strconv.ParseFloat(field, 64); err == nil {
				numbers = append(numbers, number)
			}
		}
		var matrix scale
		if len(numbers) == 6 {
			matrix = scale{math.Hypot(numbers[0], numbers[1]), math.Abs(numbers[0]*numbers[3] - numbers[1]*numbers[2])}
		}
		switch operator := fields[len(fields)-1]; {
		case operator == "q":
			saved = append(saved, current)
		case operator == "Q" && len(saved) > 0:
			current, saved = saved[len(saved)-1], saved[:len(saved)-1]
		case operator == "cm":
			current = scale{current.across * matrix.across, current.area * matrix.area}
		case operator == "Tf" && len(numbers) == 1:
			fontSize = numbers[0]
		case operator == "Tm":
			p.LeastTypePt = min(p.LeastTypePt, fontSize*math.Sqrt(current.area*matrix.area))
		case operator == "Do":
			p.PictureWidthPt = max(p.PictureWidthPt, current.across)
		}
	}
}
