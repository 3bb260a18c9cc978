package imports

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// largestMetres is beyond any national grid's coordinates, zone prefixes included.
const largestMetres = 1e8

// positionColumns are where a list has its positions. A point is always [x, y] or
// [longitude, latitude].
type positionColumns struct {
	x, y int
	// both is a single column, with "lat, lon" or "POINT (lon lat)".
	both int
	// degrees is what the titles or the config say; the values may overrule the titles.
	degrees bool
	// finer holds, for x and y, any columns of minutes, seconds and hemisphere.
	finer [2][]int
	// system is a column that names each row's coordinate system.
	system int
}

func (p positionColumns) found() bool { return p.both >= 0 || (p.x >= 0 && p.y >= 0) }

func (l *list) findPosition() positionColumns {
	p := positionColumns{x: -1, y: -1, both: -1, system: -1}
	_, namesX := l.named["x"]
	_, namesLatitude := l.named["latitude"]
	pairs := [][2]string{{"longitude", "latitude"}, {"x", "y"}}
	if namesX || l.keys.Coordinates == "metres" {
		pairs[0], pairs[1] = pairs[1], pairs[0]
	}
	if l.features != nil && !namesX && !namesLatitude {
		l.system = l.features.system()
		p.x, p.y, p.degrees = len(l.header)-2, len(l.header)-1, l.system.inDegrees()
		l.roleOf[p.x], l.roleOf[p.y] = "position", "position"
	}
	for _, pair := range pairs {
		if p.found() {
			break
		}
		p.x, p.y, p.degrees = l.column(pair[0]), l.column(pair[1]), pair[0] == "longitude"
		if !p.found() {
			delete(l.roleOf, p.x)
			delete(l.roleOf, p.y)
		}
	}
	if !p.found() {
		p.both, p.degrees = l.column("position"), true
	}
	if !p.found() {
		p.x, p.y = l.columnLike(longitudeTitle(), "longitude"), l.columnLike(latitudeTitle(), "latitude")
	}
	if !p.found() {
		delete(l.roleOf, p.x)
		delete(l.roleOf, p.y)
	}
	if l.keys.Coordinates != "auto" {
		p.degrees = l.keys.Coordinates == "degrees"
	}
	if p.both < 0 && !p.degrees {
		l.setUnit(p.x, table.Metres, false)
		l.setUnit(p.y, table.Metres, false)
	}
	if l.system == nil && p.found() && (p.both >= 0 || (!p.degrees && l.hasNoUnit(p.x))) {
		p.system = l.column("crs")
	}
	if p.both < 0 && p.found() && p.degrees {
		p.finer = [2][]int{l.finerColumns(p.x), l.finerColumns(p.y)}
	}
	return p
}

// finerColumns finds the lat_min, lat_sec and lat_dir that go with a lat_deg.
func (l *list) finerColumns(degrees int) []int {
	stem := strings.TrimSuffix(strings.TrimSuffix(table.Key(l.header[degrees]), "degrees"), "deg")
	var finer []int
	for _, endings := range [][]string{{"min", "minutes"}, {"sec", "seconds"}, {"dir", "direction"}} {
		column := l.Find(stem+endings[0], stem+endings[1])
		if column < 0 || stem == table.Key(l.header[degrees]) {
			break
		}
		finer, l.roleOf[column] = append(finer, column), l.roleOf[degrees]
	}
	return finer
}

var (
	latitudeTitle  = lazy.Regexp(`(?i)latitud|(^|[^a-z])lat($|[^a-z])`)
	longitudeTitle = lazy.Regexp(`(?i)longitud|(^|[^a-z])(lon|lng|long)($|[^a-z])`)
)

// columnLike returns the only free column whose title has a word, or -1.
func (l *list) columnLike(word *regexp.Regexp, role string) int {
	if column, isNamed := l.named[role]; isNamed {
		return column
	}
	found := -1
	for column, title := range l.header {
		if l.roleOf[column] == "" && word.MatchString(title) {
			if found >= 0 {
				return -1
			}
			found = column
		}
	}
	if found >= 0 {
		l.roleOf[found] = role
	}
	return found
}

func (l *list) requirePosition() positionColumns {
	p := l.findPosition()
	if !p.found() {
		l.fail(l.HeaderErrorf("there are no columns latitude and longitude, or x_m and y_m; the header has %s%s",
			l.ListHeader(), sentence(cmp.Or(l.hintAt("position"), l.adviceOn("position")))))
	}
	return p
}

var wellKnownPoint = lazy.Regexp(`(?i)^(SRID=\d+;)?(?:MULTI)?POINT ?Z? ?\(+ *(\S+) +([^ )]+)`)

// position returns a point in degrees or metres, or false for a row without one.
func (l *list) position(p positionColumns) (orb.Point, bool) {
	l.adoptSystem(p.system, l.text(p.system))
	point, ok := l.statedPosition(p)
	if ok && l.system != nil {
		point = l.system.convert(point)
	}
	return point, ok
}

// adoptSystem takes the coordinate system that a row names, which must be that of all rows.
func (l *list) adoptSystem(column int, name string) {
	switch {
	case name == "":
	case l.system == nil:
		l.system = parseSystem(name)
	case table.Key(name) != table.Key(l.system.Name):
		l.fail(l.Errorf(column, "this row is in %s and an earlier one in %s: give all positions in one coordinate system", table.Quote(name), table.Quote(l.system.Name)))
	}
}

// isUnknownCoordinate is true of what tools write for a position that they lack.
func isUnknownCoordinate(text string, degrees bool) bool {
	value, ok := figure(text)
	return ok && (table.IsUnavailable(value) || (degrees && math.Abs(value) > 360 && slices.Contains(fillers, value)))
}

func (l *list) statedPosition(p positionColumns) (orb.Point, bool) {
	if p.both >= 0 {
		return l.positionInOne(p.both)
	}
	var point orb.Point
	for axis, column := range [2]int{p.x, p.y} {
		if l.IsMissing(column) || isUnknownCoordinate(l.Text(column), p.degrees && l.system == nil) {
			return point, false
		}
		if p.degrees {
			text := l.Text(column)
			for _, finer := range p.finer[axis] {
				text += " " + l.Text(finer)
			}
			point[axis] = l.degrees(column, text, axis)
			continue
		}
		value, _, err := l.Number(column)
		if err == nil && math.Abs(value) > largestMetres {
			err = l.Errorf(column, "%s is out of range for a position in metres", table.Quote(l.Text(column)))
		}
		l.fail(err)
		point[axis] = value
	}
	return point, l.failure == nil
}

func (l *list) skipUnplaced() {
	if l.failure != nil {
		return
	}
	if l.unplaced++; l.features != nil {
		l.Skip("the geometry is not one point")
	} else {
		l.Skip("there is no position")
	}
}

func (l *list) positionInOne(column int) (orb.Point, bool) {
	text := l.text(column)
	if text == "" {
		return orb.Point{}, false
	}
	if match := wellKnownPoint().FindStringSubmatch(text); match != nil {
		if match[1] != "" {
			l.adoptSystem(column, "EPSG:"+strings.Trim(match[1], "SRIDsrid=;"))
		}
		return orb.Point{l.degrees(column, match[2], 0), l.degrees(column, match[3], 1)}, l.failure == nil
	}
	text = strings.Trim(text, "()[] ")
	for _, separator := range []string{";", ", ", ",", " "} {
		if parts := strings.Split(text, separator); len(parts) == 2 {
			return orb.Point{l.degrees(column, parts[1], 0), l.degrees(column, parts[0], 1)}, l.failure == nil
		}
	}
	l.fail(l.Errorf(column, "%s is not a position: write latitude, longitude or POINT (longitude latitude)", table.Quote(text)))
	return orb.Point{}, false
}

func (l *list) degrees(column int, text string, axis int) float64 {
	value, ok := parseDegrees(text, [2]string{"EW", "NS"}[axis])
	if ok {
		return value
	}
	if _, ok := parseDegrees(strings.Replace(text, "O", "W", 1), "EW"); ok && axis == 0 {
		l.fail(l.Errorf(column, "%s could be east (Ost) or west (Oeste, Ouest): write E or W in place of O", table.Quote(text)))
	}
	l.fail(l.Errorf(column, "%s is not a %s: write decimal degrees, such as -37.8152, or 37°48'55\"%s",
		table.Quote(text), [2]string{"longitude", "latitude"}[axis], "ES"[axis:axis+1]))
	return value
}

// settleCoordinates says whether a list's points are degrees, and checks that they can be.
func (l *list) settleCoordinates(in *importer, p positionColumns, s *spots) error {
	s.file, s.degrees = l.Name(), p.degrees
	switch {
	case len(s.points) > 0:
	case l.unplaced < l.row:
		return l.nothingLeft("no row is left", "")
	case l.features != nil:
		return l.ErrorAt(0, -1, "none of its features is a point; to draw users inside polygons, give the file to --area")
	default:
		return l.nothingLeft("no row has a position", "")
	}
	guess := l.keys.Coordinates == "auto"
	if guess && l.system != nil {
		s.degrees = l.system.inDegrees()
	}
	switch {
	case guess && s.degrees && areFarBeyondDegrees(s.points):
		s.degrees = false
		in.notef("%s: its longitudes and latitudes are far too large for degrees, and were taken as x and y in metres", s.file)
	case guess && !s.degrees && (p.both >= 0 || l.hasNoUnit(p.x)) && (l.system == nil || l.system.UnitM == 1) && lookLikeDegrees(s.points):
		s.degrees = true
		in.notef("%s: x and y look like longitude and latitude, and were taken so; if they are metres, add --set %s.coordinates=metres", s.file, cmp.Or(l.key, "sites"))
	}
	if !s.degrees {
		in.takeGrid(s.file, l.system)
	}
	for i, point := range s.points {
		switch lon, lat := point[0], point[1]; {
		case !s.degrees || (math.Abs(lat) <= 90 && -180 <= lon && lon <= 360):
		case math.Abs(lon) <= 90 && math.Abs(lat) <= 180:
			return l.ErrorAt(s.lines[i], -1, "the latitude %g is beyond ±90°, and the longitude is %g: latitude and longitude seem to be swapped", lat, lon)
		default:
			return l.ErrorAt(s.lines[i], -1, "latitude %g, longitude %g is not on the Earth: they must lie within ±90° and ±180°. If they are metres, add --set %s.coordinates=metres", lat, lon, cmp.Or(l.key, "sites"))
		}
	}
	return nil
}

func (l *list) hasNoUnit(column int) bool {
	_, unit := l.Unit(column)
	return !table.Metres.Has(unit)
}

// areFarBeyondDegrees leaves out millionths of a degree, which are larger still.
func areFarBeyondDegrees(points []orb.Point) bool {
	for _, p := range points {
		if size := max(math.Abs(p[0]), math.Abs(p[1])); size < 1000 || size > 2.1e7 || math.Abs(p[1]) > 1e7 {
			return false
		}
	}
	return true
}

// lookLikeDegrees recognises the X and Y that GIS programs write: as metres, they
// would be a speck far from the origin, placed to a fraction of a millimetre or
// less than a hand's width across. It allows for latitude and longitude being swapped.
func lookLikeDegrees(points []orb.Point) bool {
	box, fine := orb.MultiPoint(points).Bound(), 0
	for _, p := range points {
		if math.Abs(math.Remainder(p[0]*1000, 1)) > 1e-6 {
			fine++
		}
	}
	size, centre := max(box.Right()-box.Left(), box.Top()-box.Bottom()), box.Center()
	return box.Left() >= -180 && box.Right() <= 180 && box.Bottom() >= -180 && box.Top() <= 180 &&
		(2*fine > len(points) || (size > 0 && size < 0.1)) && size <= 20 && 2*size < math.Hypot(centre[0], centre[1])
}
