package page

import (
	"fmt"
	"image/color"
	"math"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/scenario"
)

// A Map shows a network. It takes each cell's name and details from the row of
// the same index in the sortable table of the section named Cells.
type Map struct {
	Bounds scenario.Rectangle
	// LatLon, where the input had degrees, is its azimuthal equidistant projection. Otherwise
	// positions are given in a unit that is UnitM long, with 0 for a metre.
	LatLon func(scenario.Point) (latitude, longitude float64)
	UnitM  float64
	Walls  []scenario.Wall
	// Footprints holds the rings of buildings.
	Footprints [][]scenario.Point
	Backdrops  []figure.Backdrop
	// BackdropName labels the switch that shows the footprints and backdrops. It is empty without any.
	BackdropName string
	// Layers are the ways of colouring, the first shown first.
	Layers []Layer
	// CellColors has an entry for each cell. So has Sites, unless the cells have no places.
	CellColors []color.NRGBA
	Sites      []Site
	Ground     *Ground
	Users      Users
	// NoService is the colour of a place without a cell.
	NoService color.NRGBA
	Note      string
}

// A Quantity is something that a place gets.
type Quantity string

// The quantities.
const (
	Cell Quantity = "cell"
	Mbps Quantity = "mbps"
	SINR Quantity = "sinr"
	// Signal is WiFi's, and RSRP a cellular cell's. Each is NaN at a place without any.
	Signal Quantity = "signal"
	RSRP   Quantity = "rsrp"
)

// InBand returns a signal, or its chance, from the cells of one band. The empty name stands for all.
func (q Quantity) InBand(band string) Quantity { return q + Quantity(words.Between("/", band, "")) }

// Chance returns the chance, in percent, that a signal meets its threshold.
func (q Quantity) Chance() Quantity { return chance + "/" + q }

const chance Quantity = "chance"

// Service holds, for each quantity that is known, a value for each place. A
// place without service has the cell −1.
type Service map[Quantity][]float64

// Outside stands for the cell of a pixel that is no part of the area, and is left blank.
const Outside = -2

// A Layer colours places by one quantity.
type Layer struct {
	// Name is for its button, and Title for its key.
	Name, Title string
	Quantity    Quantity
	// Bands lists those for which the ground has the quantity too.
	Bands []Band
	// Lack names the colour NoService, where the layer has it.
	Lack string
	// Colors has one more entry than Edges, each of which starts a class.
	Edges  []float64
	Colors []color.NRGBA
	// Key explains the colours of cells, which have no classes.
	Key []figure.Swatch
}

// A Band has a Name as [Quantity.InBand] takes it, and a Label for the reader.
type Band struct {
	Name  string `json:"name"`
	Label string `json:"label"`
}

// A Site is a cell or, after all cells, a site to build.
type Site struct {
	figure.Site
	Name       string
	Floor      int
	Overloaded bool
}

// Ground is the service on a grid of squares, row by row from the north-west.
type Ground struct {
	Width, Height         int
	WestM, NorthM, PixelM float64
	floors                []floorData
}

// Add packs the service on a floor, and returns the bytes that it takes. The ground floor comes first.
func (g *Ground) Add(floor int, service Service) (bytes int) {
	packed := floorData{floor, map[Quantity]grid{}}
	for quantity, values := range service {
		packed.Service[quantity] = packGrid(g.Width, values, quantity.code)
		bytes += len(packed.Service[quantity])
	}
	g.floors = append(g.floors, packed)
	return bytes
}

// Users are the users that are shown, and what each rule gives them.
type Users struct {
	Noun   string
	Names  []string
	Places []scenario.Point
	Floors []int
	Rules  []Rule
	// IsSample is set where there are more users than these.
	IsSample bool
}

// A Rule is one way of attaching the users.
type Rule struct {
	Label   string
	Service Service
}

// Hex writes a colour for CSS.
func (*Map) Hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// EdgeLabels returns the lower edge of each class, for the template.
func (l Layer) EdgeLabels() []string {
	labels := []string{""}
	for _, edge := range l.Edges {
		labels = append(labels, figure.Number(edge, 6))
	}
	return labels
}

// Aspect returns the frame's width over its height, for the template.
func (m *Map) Aspect() string {
	widthM, depthM := m.Bounds.Size()
	return fmt.Sprintf("%.3f", min(max(widthM/depthM, 0.8), 3))
}

// IsCrowded reports whether the users would hide the ground.
func (m *Map) IsCrowded() bool { return m.Ground != nil && len(m.Users.Places) > 5000 }

// A Symbol is an entry of the key.
type Symbol struct{ Label, Class, Points string }

// Symbols returns the key to the sites, for the template.
func (m *Map) Symbols() []Symbol {
	sites := make([]figure.Site, len(m.Sites))
	var overloaded *figure.Site
	for i, site := range m.Sites {
		if sites[i] = site.Site; site.Overloaded && overloaded == nil {
			overloaded = &sites[i]
		}
	}
	var symbols []Symbol
	add := func(kind figure.SiteKind, label, class string) {
		var points strings.Builder
		for _, corner := range (&figure.Site{Kind: kind}).Outline() {
			if kind == figure.Sector {
				corner.Y -= 0.85
			}
			fmt.Fprintf(&points, "%.2f,%.2f ", corner.X, -corner.Y)
		}
		symbols = append(symbols, Symbol{label, class, points.String()})
	}
	for _, kind := range figure.SiteKinds(sites) {
		add(kind, string(kind), map[bool]string{true: "new"}[kind.IsNew()])
	}
	if overloaded != nil {
		add(overloaded.Kind, "Overloaded", "overloaded")
	}
	return symbols
}

func toCentimetres(metres float64) float64 { return math.Round(100*metres) / 100 }
