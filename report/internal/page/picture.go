package page

import (
	"bytes"
	"encoding/base64"
	"html/template"
	"image/png"

	"github.com/hetsim/hetsim/report/internal/figure"
)

// A Picture is a map with every pixel of its PNG. Its title and note are the page's own text, which stays legible on a phone.
type Picture struct{ *figure.Map }

// An Image is a PNG within a page, and its size in CSS pixels.
type Image struct {
	URL           template.URL
	Width, Height int
}

// Image draws the map, for the template.
func (p Picture) Image() (*Image, error) {
	// A map has at least this resolution. At this size its type prints as it was drawn.
	const dotsPerInch, pixelsPerInch = 200, 96
	bare := *p.Map
	bare.Title, bare.Note = "", ""
	var content bytes.Buffer
	if err := bare.WritePNG(&content); err != nil {
		return nil, err
	}
	url := template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(content.Bytes()))
	size, err := png.DecodeConfig(&content)
	return &Image{url, size.Width * pixelsPerInch / dotsPerInch, size.Height * pixelsPerInch / dotsPerInch}, err
}
