package imports

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// A Grid is the flat coordinate system that a file names. The zero value is none.
type Grid struct {
	Name string
	// UnitM is the length of its unit. Positions are converted to metres when read.
	UnitM float64
}

// A coordinateSystem is what a file says its coordinates are.
type coordinateSystem struct {
	Grid
	// toDegrees is nil for a grid.
	toDegrees orb.Projection
}

var (
	// systemCode takes the first code in EPSG:2263, urn:ogc:def:crs:EPSG:6.6:2263, …/EPSG/0/2263 or 2263.
	systemCode = lazy.Regexp(`(?i)(?:^|EPSG|ESRI|SRID=)(?:[:/][\d.]*[:/]|[:/ ])?(\d{4,6})\b`)
	// wktUnit finds the last unit in well-known text, which is that of the axes.
	wktUnit       = lazy.Regexp(`(?s)^PROJ.*UNIT\["[^"]*", ?([\d.]+)`)
	geographicCRS = lazy.Regexp(`(?i)^$|CRS[:/]?(84|83|27)h?$|^GEO[GD]|^WGS ?84$|proj=longlat`)
)

func parseSystem(name string) *coordinateSystem {
	system, code := &coordinateSystem{Grid: Grid{name, 1}}, 0
	if match := wktUnit().FindStringSubmatch(name); match != nil {
		if unitM, _ := strconv.ParseFloat(match[1], 64); unitM >= 1e-3 && unitM <= 1e4 {
			system.UnitM = unitM
		}
		return system
	}
	if match := systemCode().FindStringSubmatch(name); match != nil {
		code, _ = strconv.Atoi(match[1]) // The pattern allows only digits.
	}
	switch {
	case geographicCRS().MatchString(name) || hasCode(codesInDegrees, code):
		system.toDegrees = func(p orb.Point) orb.Point { return p }
	case hasCode(codesInGrads, code):
		system.toDegrees = func(p orb.Point) orb.Point { return orb.Point{0.9 * p[0], 0.9 * p[1]} }
	// Mercator's metres stretch with latitude.
	case hasCode("3785 3857 102100 102113 900913", code):
		system.toDegrees = project.Mercator.ToWGS84
	case hasCode("3395 54004", code):
		system.toDegrees = fromWorldMercator
	}
	for unitM, codes := range codesByUnitM {
		if hasCode(codes, code) {
			system.UnitM = unitM
		}
	}
	return system
}

func hasCode(ranges string, code int) bool {
	for text := range strings.FieldsSeq(ranges) {
		first, last, _ := strings.Cut(text, "-")
		low, _ := strconv.Atoi(first) // The lists hold only numbers.
		high, _ := strconv.Atoi(cmp.Or(last, first))
		if low <= code && code <= high {
			return true
		}
	}
	return false
}

// fromWorldMercator turns the conformal latitude, which the sphere's formula gives,
// into that of WGS 84, to about a metre.
func fromWorldMercator(p orb.Point) orb.Point {
	const e2 = 0.00669438 // the eccentricity, squared
	p = project.Mercator.ToWGS84(p)
	conformal := p[1] / radian
	p[1] += radian * ((e2/2+5*e2*e2/24)*math.Sin(2*conformal) + 7*e2*e2/48*math.Sin(4*conformal))
	return p
}

func (c *coordinateSystem) inDegrees() bool { return c.toDegrees != nil }

// convert returns a point in degrees or in metres.
func (c *coordinateSystem) convert(p orb.Point) orb.Point {
	if c.inDegrees() {
		return c.toDegrees(p)
	}
	return orb.Point{p[0] * c.UnitM, p[1] * c.UnitM}
}

// takeGrid keeps the first grid that a file states.
func (in *importer) takeGrid(file string, c *coordinateSystem) {
	if c == nil || c.inDegrees() {
		return
	}
	if in.Grid = cmp.Or(in.Grid, c.Grid); c.UnitM != 1 {
		in.notef("%s: its grid, %s, has a unit of %.7g m, and was converted: x_m, y_m and a circle or box in --area are in metres", file, table.Quote(c.Name), c.UnitM)
	} else if !c.system().IsOnEarth() {
		in.notef("%s: took its grid, %s, to be in metres", file, table.Quote(c.Name))
	}
}
