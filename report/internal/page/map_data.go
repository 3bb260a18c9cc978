package page

import (
	"cmp"
	"image/color"
	"math"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/scenario"
)

// MapData is what map_data.js reads. Positions are metres from the south-west
// corner.
type MapData struct {
	Origin [2]float64 `json:"origin"`
	Size   [2]float64 `json:"size"`
	// Centre is the latitude and longitude of the point (0, 0), where the input had degrees.
	Centre     *[2]float64                      `json:"centre"`
	UnitM      float64                          `json:"unit"`
	Walls      []wallsData                      `json:"walls"`
	Footprints linesData                        `json:"footprints"`
	Backdrops  []backdropData                   `json:"backdrops"`
	Layers     []layerData                      `json:"layers"`
	CellColors []string                         `json:"cellColors"`
	NoService  string                           `json:"noService"`
	Outlines   map[figure.SiteKind][][2]float64 `json:"outlines"`
	Ground     *groundData                      `json:"ground"`
	Users      usersData                        `json:"users"`
	Sites      []siteData                       `json:"sites"`
}

type layerData struct {
	Quantity Quantity  `json:"quantity"`
	Edges    []float64 `json:"edges"`
	Colors   []string  `json:"colors"`
	Bands    []Band    `json:"bands"`
	Name     string    `json:"name"`
}

type siteData struct {
	X          float64         `json:"x"`
	Y          float64         `json:"y"`
	AzimuthDeg float64         `json:"azimuth"`
	Kind       figure.SiteKind `json:"kind"`
	Name       string          `json:"name"`
	Floor      int             `json:"floor"`
	IsNew      bool            `json:"isNew,omitempty"`
	Overloaded bool            `json:"overloaded,omitempty"`
}

type groundData struct {
	Width  int         `json:"width"`
	Height int         `json:"height"`
	West   float64     `json:"west"`
	North  float64     `json:"north"`
	Pixel  float64     `json:"pixel"`
	Floors []floorData `json:"floors"`
}

type floorData struct {
	Floor   int               `json:"floor"`
	Service map[Quantity]grid `json:"service"`
}

type usersData struct {
	Noun     string `json:"noun"`
	IsSample bool   `json:"isSample"`
	// X and Y count steps of Step metres.
	Step   float64                 `json:"step"`
	X      integers                `json:"x"`
	Y      integers                `json:"y"`
	Floors integers                `json:"floors"`
	Names  []string                `json:"names"`
	Labels []string                `json:"labels"`
	Rules  []map[Quantity]integers `json:"rules"`
}

// placeSteps places a user to 8 mm on a map of 2 km.
const placeSteps = 1<<18 - 1

// Data packs the map, for the template.
func (m *Map) Data() *MapData {
	origin := m.Bounds.Min
	widthM, depthM := m.Bounds.Size()
	stepM := max(widthM, depthM) / placeSteps
	d := &MapData{
		Origin: [2]float64{origin.X, origin.Y}, Size: [2]float64{widthM, depthM}, UnitM: cmp.Or(m.UnitM, 1),
		Walls: packWalls(m.Walls, origin, stepM), Footprints: packLines(m.Footprints, origin, stepM), Backdrops: []backdropData{},
		CellColors: m.hexes(m.CellColors), NoService: m.Hex(m.NoService), Outlines: map[figure.SiteKind][][2]float64{},
	}
	if m.LatLon != nil {
		// Rounding to a tenth of a millimetre drops the bits that differ between CPUs.
		latitude, longitude := m.LatLon(scenario.Point{})
		d.Centre = &[2]float64{math.Round(1e9*latitude) / 1e9, math.Round(1e9*longitude) / 1e9}
	}
	local := func(at scenario.Point) (x, y float64) {
		return toCentimetres(at.X - origin.X), toCentimetres(at.Y - origin.Y)
	}
	for _, backdrop := range m.Backdrops {
		backdropWidthM, backdropDepthM := backdrop.Bounds.Size()
		d.Backdrops = append(d.Backdrops, backdropData{backdrop.Floor, [4]float64{backdrop.Bounds.Min.X - origin.X, backdrop.Bounds.Max.Y - origin.Y, backdropWidthM, backdropDepthM}})
	}
	for _, layer := range m.Layers {
		d.Layers = append(d.Layers, layerData{layer.Quantity, append([]float64{}, layer.Edges...), m.hexes(layer.Colors), append([]Band{}, layer.Bands...), layer.Name})
	}
	d.Sites = make([]siteData, len(m.Sites))
	for i, site := range m.Sites {
		x, y := local(site.Point)
		d.Sites[i] = siteData{x, y, site.AzimuthDeg, site.Kind, site.Name, site.Floor, site.Kind.IsNew(), site.Overloaded}
		if d.Outlines[site.Kind] == nil {
			for _, corner := range (&figure.Site{Kind: site.Kind}).Outline() {
				d.Outlines[site.Kind] = append(d.Outlines[site.Kind], [2]float64{toCentimetres(corner.X), toCentimetres(corner.Y)})
			}
		}
	}
	if g := m.Ground; g != nil {
		d.Ground = &groundData{g.Width, g.Height, g.WestM - origin.X, g.NorthM - origin.Y, g.PixelM, g.floors}
	}
	d.Users = packUsers(&m.Users, origin, stepM)
	return d
}

func (m *Map) hexes(colors []color.NRGBA) []string {
	texts := make([]string, len(colors))
	for i, c := range colors {
		texts[i] = m.Hex(c)
	}
	return texts
}

// integers are each Least plus a number of Width bits, lowest bit first. A
// browser inflates only after the load event, so with deflate a screenshot or a
// PDF made at that moment would have no map.
type integers struct {
	Count int    `json:"count"`
	Least int32  `json:"least"`
	Width int    `json:"width"`
	Bits  []byte `json:"bits"`
}

func pack[T any](items []T, code func(T) int32) integers {
	codes := make([]int32, len(items))
	for i, item := range items {
		codes[i] = code(item)
	}
	packed := integers{Count: len(codes), Bits: []byte{}}
	if len(codes) > 0 {
		packed.Least = slices.Min(codes)
		packed.Width = bits.Len32(uint32(slices.Max(codes) - packed.Least))
	}
	waiting, count := uint64(0), 0
	for _, c := range codes {
		waiting |= uint64(uint32(c-packed.Least)) << count
		for count += packed.Width; count >= 8; count -= 8 {
			packed.Bits, waiting = append(packed.Bits, byte(waiting)), waiting>>8
		}
	}
	packed.Bits = append(packed.Bits, byte(waiting))
	return packed
}

func packService(service Service) map[Quantity]integers {
	packed := map[Quantity]integers{}
	for quantity, values := range service {
		packed[quantity] = pack(values, quantity.code)
	}
	return packed
}

// code keeps the digits that the page shows: three of a throughput, and tenths of a dB.
func (q Quantity) code(value float64) int32 {
	switch {
	case !numeric.Finite(value) || value == 0:
		return 0
	case q == Cell:
		return int32(value)
	case strings.HasPrefix(string(q), string(chance)):
		return int32(value) // Rounded down, so that 100 is certain and a class starts at its edge.
	case q == Mbps:
		digits, exponent := threeDigits(value)
		return int32(exponent<<10 | digits)
	}
	return int32(math.Round(10 * value))
}

// threeDigits returns 123 and 1 for 12.3 or −12.3.
func threeDigits(value float64) (digits, exponent int) {
	var buffer [16]byte
	text := strconv.AppendFloat(buffer[:0], math.Abs(value), 'e', 2, 64)
	exponent, _ = strconv.Atoi(string(text[5:])) // It parses what was just written.
	return 100*int(text[0]-'0') + 10*int(text[2]-'0') + int(text[3]-'0'), exponent
}

func packUsers(u *Users, origin scenario.Point, stepM float64) usersData {
	d := usersData{
		Noun: u.Noun, IsSample: u.IsSample, Step: stepM, Names: u.Names,
		X:      pack(u.Places, func(at scenario.Point) int32 { return int32(math.Round((at.X - origin.X) / stepM)) }),
		Y:      pack(u.Places, func(at scenario.Point) int32 { return int32(math.Round((at.Y - origin.Y) / stepM)) }),
		Floors: pack(u.Floors, func(floor int) int32 { return int32(floor) }),
	}
	for _, rule := range u.Rules {
		d.Labels, d.Rules = append(d.Labels, rule.Label), append(d.Rules, packService(rule.Service))
	}
	return d
}
