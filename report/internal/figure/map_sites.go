package figure

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/hetsim/hetsim/scenario"
)

// A SiteKind picks a symbol, and is its name in the key.
type SiteKind string

// The kinds.
const (
	Sector      SiteKind = "Sector"
	OmniCell    SiteKind = "Omni cell"
	AccessPoint SiteKind = "Access point"
	NewSite     SiteKind = "Site to build"
	// UnadvisedSite is one of the best that a budget buys, where building is not advised.
	UnadvisedSite SiteKind = "Best candidate, not advised"
)

// IsNew is true of a site that is not built.
func (kind SiteKind) IsNew() bool { return kind == NewSite || kind == UnadvisedSite }

// SiteKinds lists the kinds that some sites have, in the order of a key.
func SiteKinds(sites []Site) []SiteKind {
	return slices.DeleteFunc([]SiteKind{Sector, OmniCell, AccessPoint, NewSite, UnadvisedSite}, func(kind SiteKind) bool {
		return !slices.ContainsFunc(sites, func(site Site) bool { return site.Kind == kind })
	})
}

// A Site is a transmitter on a map.
type Site struct {
	scenario.Point
	Kind SiteKind
	// AzimuthDeg is where a sector points, clockwise from north.
	AzimuthDeg float64
}

var newSiteTone = color.NRGBA{0x00, 0x9e, 0x4f, 0xff}

// Outline returns the corners of the site's symbol, about its place, with y to
// the north and a size of about 1.
func (site *Site) Outline() []scenario.Point {
	var outline []scenario.Point
	add := func(bearingDeg, radius float64) {
		sin, cos := math.Sincos(bearingDeg * math.Pi / 180)
		outline = append(outline, scenario.Point{X: radius * sin, Y: radius * cos})
	}
	around := func(corners int, radii ...float64) {
		for i := range corners {
			add(360*float64(i)/float64(corners), cycle(radii, i))
		}
	}
	switch site.Kind {
	case Sector:
		add(0, 0)
		for _, turnDeg := range []float64{-24, -8, 8, 24} {
			add(site.AzimuthDeg+turnDeg, 1.7)
		}
	case OmniCell:
		around(3, 0.85)
	case AccessPoint:
		around(4, 0.72)
	case NewSite, UnadvisedSite:
		around(10, 1.5, 0.65)
	}
	return outline
}

// draw puts the symbol at a place. In a key, a sector is centred on it.
func (site *Site) draw(s *sheet, at vg.Point, size vg.Length, inKey bool) {
	if inKey && site.Kind == Sector {
		at.Y -= 0.85 * size
	}
	var outline []vg.Point
	for _, corner := range site.Outline() {
		outline = append(outline, at.Add(vg.Point{X: vg.Length(corner.X), Y: vg.Length(corner.Y)}.Scale(size)))
	}
	tone := ink
	if site.Kind.IsNew() {
		tone = newSiteTone
	}
	s.StrokeLines(draw.LineStyle{Color: paperTone, Width: size / 4}, append(outline, outline[:2]...))
	s.FillPolygon(tone, outline)
}

// drawSites shrinks the symbols where there are many, but not those of new sites.
func (m *Map) drawSites(s *sheet, l *mapLayout) {
	const full, least = 5, 0.8
	shown := slices.DeleteFunc(slices.Clone(m.Sites), func(site Site) bool { return !m.Bounds.Contains(site.Point) })
	ground := l.box.Size()
	size := min(max(vg.Length(math.Sqrt(float64(ground.X*ground.Y)/float64(len(shown))))/6, least), full)
	for _, site := range shown {
		if site.Kind.IsNew() {
			site.draw(s, l.place(site.Point), full, false)
		} else {
			site.draw(s, l.place(site.Point), size, false)
		}
	}
}

func (m *Map) symbols() (entries []keyEntry) {
	for _, kind := range SiteKinds(m.Sites) {
		entries = append(entries, keyEntry{Swatch: Swatch{Label: string(kind)}, site: &Site{Kind: kind}})
	}
	return entries
}
