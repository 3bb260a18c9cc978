package imports

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

// An area is the filter's circle, box or polygons, in the lists' coordinates.
type area struct {
	key, text string
	degrees   bool
	outline   orb.MultiPolygon
	contains  func(orb.Point) bool
}

// cutToArea keeps what lies in the filter's area, and returns that, or nil.
func (in *importer) cutToArea(sites, users *spots) (*area, error) {
	lists := slices.DeleteFunc([]*spots{sites, users}, func(s *spots) bool { return len(s.points) == 0 })
	if len(lists) == 2 && sites.degrees != users.degrees {
		key := "user_list"
		if users.areTraces {
			key = tracesKey
		}
		return nil, fault.Inputf("%s is in %s and %s in %s: give both in the same coordinates. Where a file has both kinds, --set sites.coordinates=metres or %s.coordinates=metres picks its x and y",
			sites.file, coordinatesName(sites.degrees), users.file, coordinatesName(users.degrees), key)
	}
	coordinates := in.cfg.Sites.Coordinates
	if len(lists) > 0 {
		coordinates = coordinatesName(lists[0].degrees)
	}
	a, err := in.readArea(coordinates)
	if a == nil {
		return nil, err
	}
	for _, s := range lists {
		if s.areTraces {
			return a, in.keepEntering(a, s)
		}
		if !slices.ContainsFunc(s.points, a.contains) && len(s.exempted) == 0 {
			return nil, in.cfg.Errorf(a.key, "nothing in %s lies inside %s; %s", s.file, a.text, whereInstead(a, s))
		}
		before := s.count()
		s.keep(func(i int) bool { return s.exempted[s.rows[i]] || a.contains(s.points[i]) })
		in.notef("%s: %s of %s positions lie inside the area %s", s.file, words.Count(s.count()), words.Count(before), a.text)
		if s.count() < before && s == sites {
			in.assumef("Sites outside the area neither serve nor interfere, which flatters its edge.")
		}
	}
	return a, nil
}

func coordinatesName(degrees bool) string {
	if degrees {
		return "degrees"
	}
	return "metres"
}

func whereInstead(a *area, s *spots) string {
	if slices.ContainsFunc(s.points, func(p orb.Point) bool { return a.contains(orb.Point{p[1], p[0]}) }) {
		return "its two coordinates seem to be swapped (latitude comes first, except in GeoJSON; in metres, x does)"
	}
	box := orb.MultiPoint(s.points).Bound()
	corners := []float64{box.Left(), box.Bottom(), box.Right(), box.Top()}
	if s.degrees {
		corners = []float64{box.Bottom(), box.Left(), box.Top(), box.Right()}
	}
	var texts []string
	for _, corner := range corners {
		texts = append(texts, strconv.FormatFloat(corner, 'g', 8, 64))
	}
	return "its positions, in " + coordinatesName(s.degrees) + ", fill the box " + strings.Join(texts, ",")
}

// readArea takes coordinates as the config's key of that name does.
func (in *importer) readArea(coordinates string) (*area, error) {
	switch filter := in.cfg.Filter; {
	case filter.Polygon != "":
		return in.readPolygons(coordinates)
	case filter.Area != "":
		return in.parseArea(filter.Area, coordinates != "metres")
	}
	return nil, nil
}

func (in *importer) readPolygons(coordinates string) (*area, error) {
	features, name, err := openFeatures(in.cfg.Filter.Polygon)
	if err != nil {
		return nil, err
	}
	a := &area{key: "filter.polygon", text: name}
	var tally *table.Tally
	if a.outline, tally, err = features.polygons(name); err != nil {
		return nil, err
	}
	if account := tally.Account(); account != "" {
		in.notef("%s: %s", name, account)
	}
	box := a.outline.Bound()
	a.degrees = coordinates != "metres" && features.system().inDegrees() && box.Left() >= -180 && box.Right() <= 360 && box.Bottom() >= -90 && box.Top() <= 90
	switch {
	case coordinates == "degrees" && !a.degrees:
		return nil, fault.Inputf("%s: its coordinates are not [longitude, latitude] in degrees, as the lists' are: they are swapped, or in metres", name)
	case max(-box.Left(), box.Right(), -box.Bottom(), box.Top()) > largestMetres || planar.Area(a.outline) == 0:
		return nil, fault.Inputf("%s: its polygons enclose no area, or lie beyond any map", name)
	}
	in.takeGrid(name, features.system())
	a.setShape(func(p orb.Point) bool { return box.Contains(p) && planar.MultiPolygonContains(a.outline, p) })
	return a, nil
}

var areaText = lazy.Regexp(`^(?i)([-+\d.e]+) ?[, ] ?([-+\d.e]+) ?[, ] ?([-+\d.e]+) ?(?:(km|m)|[, ] ?([-+\d.e]+))$`)

func (in *importer) parseArea(text string, degrees bool) (*area, error) {
	a := &area{key: "filter.area", text: text, degrees: degrees}
	forms := "write a circle as x,y,500m or a box as x1,y1,x2,y2"
	if degrees {
		forms = "write a circle as latitude,longitude,5km or a box as south,west,north,east"
	}
	match := areaText().FindStringSubmatch(strings.TrimSpace(text))
	if match == nil {
		return nil, in.cfg.Errorf(a.key, "%s is not an area: %s", table.Quote(text), forms)
	}
	var n [4]float64
	for i, part := range []string{match[1], match[2], match[3], match[5]} {
		var err error
		if n[i], err = strconv.ParseFloat(part, 64); (err != nil && part != "") || math.Abs(n[i]) > largestMetres {
			return nil, in.cfg.Errorf(a.key, "%s is not a usable number: %s", table.Quote(part), forms)
		}
	}
	first, second := orb.Point{n[0], n[1]}, orb.Point{n[2], n[3]}
	if degrees {
		first, second = orb.Point{n[1], n[0]}, orb.Point{n[3], n[2]}
	}
	unit := strings.ToLower(match[4])
	if degrees && unit == "" && first[0]-second[0] > 180 {
		second[0] += 360 // The box crosses the antimeridian.
	}
	box := orb.MultiPoint{first, second}.Bound()
	switch {
	case degrees && (math.Abs(first[1]) > 90 || (unit == "" && math.Abs(second[1]) > 90)):
		return nil, in.cfg.Errorf(a.key, "a latitude is beyond ±90°, so latitude and longitude seem to be swapped: %s", forms)
	case unit == "" && planar.Area(box) > 0:
		a.outline = orb.MultiPolygon{box.ToPolygon()}
		a.setShape(box.Contains)
	case unit == "" || n[2] <= 0:
		return nil, in.cfg.Errorf(a.key, "%s encloses nothing: %s", text, forms)
	case unit == "km":
		a.setCircle(first, 1000*n[2])
	default:
		a.setCircle(first, n[2])
	}
	return a, nil
}

// setShape lets a longitude of 190° meet one of −170°.
func (a *area) setShape(contains func(orb.Point) bool) {
	a.contains = func(p orb.Point) bool {
		return contains(p) || a.degrees && (contains(orb.Point{p[0] + 360, p[1]}) || contains(orb.Point{p[0] - 360, p[1]}))
	}
}

func (a *area) setCircle(centre orb.Point, radiusM float64) {
	const corners = 90
	ring, projection := make(orb.Ring, corners+1), newProjection(onSphere(centre))
	for i := range ring {
		sine, cosine := math.Sincos(2 * math.Pi * float64(i%corners) / corners)
		if ring[i] = (orb.Point{centre[0] + radiusM*cosine, centre[1] + radiusM*sine}); a.degrees {
			ring[i][1], ring[i][0] = projection.LatLon(scenario.Point{X: radiusM * cosine, Y: radiusM * sine})
		}
	}
	a.outline, a.contains = orb.MultiPolygon{{ring}}, circle{onSphere(centre), radiusM}.contains
	if !a.degrees {
		a.contains = func(p orb.Point) bool { return planar.Distance(p, centre) <= radiusM }
	}
}

func (a *area) corners() []orb.Point {
	var all []orb.Point
	for _, polygon := range a.outline {
		all = append(all, polygon[0]...)
	}
	return all
}

// rings returns the outline in metres, or nil where it reaches far beyond the
// plane: then the lists alone say where users are.
func (a *area) rings(projection *Projection) [][]scenario.Point {
	if a.degrees && enclose(a.corners()).radiusM > limits.PlaneRadiusM {
		return nil
	}
	var rings [][]scenario.Point
	for _, polygon := range a.outline {
		for _, ring := range polygon {
			flat := spots{points: slices.Clone(ring)}
			projection.apply(flat.points)
			points := make([]scenario.Point, len(ring))
			for i := range points {
				points[i] = flat.at(i)
			}
			rings = append(rings, points)
		}
	}
	return rings
}
