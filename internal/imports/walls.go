package imports

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/raster"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

var wallRoles = func() vocabulary {
	roles := vocabulary{
		"geometry": "wkt geometry geom the_geom wkt_geom linestring shape",
		"material": "material materials wall_material wall_type materiau materiale baustoff type",
		"loss":     "loss_db loss attenuation attenuation_db wall_loss wall_loss_db db dampfung",
		"floor":    placeRoles["floor"] + " level",
	}
	// Each @ stands for a coordinate's name.
	for end, titles := range map[string]string{"1": "@1_m @1 start_@ @_start from_@ @_from @_a", "2": "@2_m @2 end_@ @_end to_@ @_to @_b"} {
		for role, names := range map[string]string{"x": "x easting", "y": "y northing", "lon": "lon lng long longitude", "lat": "lat latitude"} {
			for name := range strings.FieldsSeq(names) {
				roles[role+end] += strings.ReplaceAll(titles, "@", name) + " "
			}
		}
	}
	return roles
}()

// WallList is what a file of walls holds.
type WallList struct {
	// Walls has the two faces of a wall as one. Bounds holds both.
	Walls  []scenario.Wall
	Bounds scenario.Rectangle
	Notes  []string
}

// A wallReader gathers a file's walls, at first in the file's own coordinates.
type wallReader struct {
	*list
	// ends holds the columns of x1, y1, x2 and y2, or is nil where the walls are geometries.
	ends               []int
	geometry, material int
	loss, floor        quantity
	// inDegrees is what the titles say.
	inDegrees bool

	materials materialTable
	// usual has the loss of a wall that states none.
	usual scenario.Wall
	walls []scenario.Wall
}

var wallLists = Remembered[*WallList]{Most: 200}

// ReadWalls reads the config's file of walls onto a network's plane. The result is shared, and must not be changed.
func ReadWalls(cfg *config.Config, frame Frame) (*WallList, error) {
	keys := wallKeys(cfg)
	return wallLists.Get(keys.File, fmt.Sprint(keys, frame.Key()), func() (*WallList, error) { return readWalls(cfg, &keys, frame) })
}

func wallKeys(cfg *config.Config) config.Walls {
	keys := cfg.Walls
	if keys.Plans = nil; keys.Decimal == "auto" {
		keys.Decimal = cfg.Sites.Decimal
	}
	return keys
}

// PlaneOfWalls returns the plane about walls in degrees, for a network that has no other positions. It is nil for walls in metres.
func PlaneOfWalls(cfg *config.Config) (*Projection, error) {
	r, err := readWallRows(cfg, new(wallKeys(cfg)))
	if err != nil || !r.areDegrees() {
		return nil, err
	}
	middle := scenario.Enclose(r.points()...).Centre()
	if math.Abs(middle.Y) > 90 {
		return nil, r.ErrorAt(0, -1, "the latitude %g is beyond ±90°: latitude and longitude seem to be swapped", middle.Y)
	}
	return ProjectionAt(middle.Y, math.Remainder(middle.X, 360)), nil
}

func readWallRows(cfg *config.Config, keys *config.Walls) (*wallReader, error) {
	r := &wallReader{materials: newMaterialTable(keys.LossesDB)}
	if keys.Material != "" {
		m, err := r.materials.find(keys.Material)
		if err != nil {
			return nil, cfg.Errorf("walls.material", "%v", err)
		}
		r.usual = scenario.Wall{LossDB: m.lossDB, LossDBPerGHz: m.lossDBPerGHz, HasLoss: true}
	}
	var err error
	if r.list, err = openList(cfg, "walls", keys.ListFile, wallRoles); err != nil {
		return nil, err
	}
	defer r.close()
	for r.findColumns(); r.next(); {
		r.readRow()
	}
	if err := r.err(); err != nil {
		return nil, err
	}
	if len(r.walls) == 0 {
		return nil, r.nothingLeft("there is no wall in it", "")
	}
	return r, nil
}

func readWalls(cfg *config.Config, keys *config.Walls, frame Frame) (*WallList, error) {
	r, err := readWallRows(cfg, keys)
	if err != nil {
		return nil, err
	}
	in := &importer{cfg: cfg}
	r.report(in, words.Counted(len(r.walls), "wall segment"))
	r.reportMissing(in, "material loss", "loss material", "floor")
	if err := r.layOnPlane(in, frame); err != nil {
		return nil, err
	}
	list := &WallList{Bounds: scenario.Enclose(r.points()...)}
	var faces int
	if list.Walls, faces = withoutSecondFaces(r.walls, keys.ThicknessM); len(list.Walls) > limits.Walls {
		return nil, r.ErrorAt(0, -1, "it has more walls than the limit of %d: leave out furniture, hatching and other such layers", limits.Walls)
	}
	if faces > 0 {
		in.notef("%s: found %s within %g m of a parallel one, as the two faces of a wall are; each such wall counts once, which leaves %s. --set walls.thickness_m=0 counts every line",
			r.Name(), words.Counted(faces, "segment"), keys.ThicknessM, words.Counted(len(list.Walls), "wall"))
	}
	in.shortenPaths(keys.File)
	list.Notes = in.Notes
	return list, nil
}

func (r *wallReader) findColumns() {
	if r.geometry = -1; r.features != nil {
		r.system = r.features.system()
		r.roleOf[len(r.header)-2], r.roleOf[len(r.header)-1] = "geometry", "geometry"
	} else if !r.findEnds() {
		if r.geometry = r.column("geometry"); r.geometry < 0 {
			r.fail(r.HeaderErrorf("there are no columns x1_m, y1_m, x2_m and y2_m, or lat1, lon1, lat2 and lon2, or wkt; the header has %s. Name others as in --set walls.columns.x1=TITLE", r.ListHeader()))
		}
	}
	r.loss, r.floor, r.material = r.quantity("loss", nil, -200, 200).typed(), r.quantity("floor", nil, -20, 200).typed(), r.column("material")
	r.loss.sure, r.floor.sure = true, true
}

func (r *wallReader) findEnds() bool {
	if r.Headerless() && len(r.named) == 0 && len(r.header) == 4 {
		r.nameInOrder([]string{"x1", "y1", "x2", "y2"})
	}
	for i, roles := range [][]string{{"x1", "y1", "x2", "y2"}, {"lon1", "lat1", "lon2", "lat2"}} {
		if slices.ContainsFunc(roles, func(role string) bool { return r.freeColumn(role) < 0 }) {
			continue
		}
		r.inDegrees = i == 1
		for _, role := range roles {
			if r.ends = append(r.ends, r.column(role)); !r.inDegrees {
				r.setUnit(r.ends[len(r.ends)-1], table.Metres, false)
			}
		}
		return true
	}
	return false
}

func (r *wallReader) readRow() {
	lines := r.readLines()
	if len(lines) == 0 {
		r.Skip("there is no line or polygon")
		return
	}
	wall, before := r.readKind(), len(r.walls)
	for _, line := range lines {
		for i, point := range line {
			if r.system != nil {
				point = r.system.convert(point)
			}
			if !(math.Abs(point[0]) <= largestMetres && math.Abs(point[1]) <= largestMetres) {
				r.fail(r.Errorf(-1, "(%g, %g) is out of range for a position", point[0], point[1]))
			}
			if wall.From, wall.To = wall.To, (scenario.Point{X: point[0], Y: point[1]}); i > 0 && wall.From != wall.To {
				r.walls = append(r.walls, wall)
			}
			if len(r.walls) > limits.WallSegments {
				r.fail(r.Errorf(-1, "there are more wall segments than the limit of %d", limits.WallSegments))
				return
			}
		}
	}
	if len(r.walls) == before {
		r.Skip("the wall has no length")
	}
}

// readKind returns a wall with the row's loss and floor.
func (r *wallReader) readKind() scenario.Wall {
	wall := r.usual
	if lossDB := r.number(r.loss); lossDB != nil { // Some tools write a loss as a negative gain.
		wall = scenario.Wall{LossDB: math.Abs(*lossDB), HasLoss: true}
	} else if name := r.text(r.material); name != "" && table.Key(name) != "wall" {
		m, err := r.materials.find(name)
		if err != nil {
			r.fail(r.Errorf(r.material, "%v; --set walls.columns.material=none leaves the column out", err))
		}
		wall = scenario.Wall{LossDB: m.lossDB, LossDBPerGHz: m.lossDBPerGHz, HasLoss: true}
	}
	switch table.Key(r.text(r.floor.column)) {
	case "all":
	case "g", "gf", "ground":
		wall.HasFloor = true
	default:
		if floor := r.number(r.floor); floor != nil {
			if wall.Floor, wall.HasFloor = int(*floor), true; *floor != math.Trunc(*floor) {
				r.fail(r.Errorf(r.floor.column, "%g is not a floor: write a whole number, or nothing for all floors", *floor))
			}
		}
	}
	return wall
}

func (r *wallReader) readLines() []orb.LineString {
	if r.features != nil {
		lines, ok := r.features.Features[r.Line()-1].shape().lines()
		if !ok {
			r.fail(r.Errorf(-1, "its coordinates must be lists of [x, y] points"))
		}
		return lines
	}
	if r.ends == nil {
		lines, system, ok := parseLines(r.text(r.geometry))
		if r.adoptSystem(r.geometry, system); !ok {
			r.fail(r.Errorf(r.geometry, "%s is not a line: write LINESTRING (x1 y1, x2 y2)", table.Quote(r.Text(r.geometry))))
		}
		return lines
	}
	if !slices.ContainsFunc(r.ends, func(column int) bool { return !r.IsMissing(column) }) {
		return nil
	}
	line := make(orb.LineString, 2)
	for i, column := range r.ends {
		switch {
		case r.IsMissing(column):
			r.fail(r.Errorf(column, "the wall lacks this coordinate"))
		case r.inDegrees:
			line[i/2][i%2] = r.degrees(column, r.Text(column), i%2)
		default:
			var err error
			line[i/2][i%2], _, err = r.Number(column)
			r.fail(err)
		}
	}
	return []orb.LineString{line}
}

// lines returns a geometry's lines and rings, or false where one is malformed.
func (f *feature) lines() (lines []orb.LineString, ok bool) {
	var err error
	switch strings.ToLower(f.Type) {
	case "linestring":
		lines = append(lines, nil)
		err = json.Unmarshal(f.Coordinates, &lines[0])
	case "multilinestring":
		err = json.Unmarshal(f.Coordinates, &lines)
	case "polygon", "multipolygon":
		polygons, ok := f.readPolygons(true)
		for _, ring := range slices.Concat(polygons...) {
			lines = append(lines, orb.LineString(ring))
		}
		return lines, ok
	}
	for _, part := range f.Geometries {
		inner, ok := part.lines()
		if !ok {
			return nil, false
		}
		lines = append(lines, inner...)
	}
	// The decoder would take null for 0.
	return lines, err == nil && (lines == nil || !strings.Contains(string(f.Coordinates), "null"))
}

var (
	wellKnownKind = lazy.Regexp(`(?i)^(?:SRID=(\d+);)? *(?:MULTI)?(LINESTRING|POLYGON|POINT) *Z?M? *(\(.*\)|EMPTY)$`)
	innerBrackets = lazy.Regexp(`\(([^()]*)\)`)
)

// parseLines reads well-known text. Unlike orb's reader, it takes the heights that CAD programs add.
func parseLines(text string) (lines []orb.LineString, system string, ok bool) {
	match := wellKnownKind().FindStringSubmatch(strings.Join(strings.Fields(text), " "))
	if match == nil || strings.EqualFold(match[2], "point") {
		return nil, "", match != nil || text == ""
	}
	for _, points := range innerBrackets().FindAllStringSubmatch(match[3], -1) {
		var line orb.LineString
		for point := range strings.SplitSeq(points[1], ",") {
			numbers := append(strings.Fields(point), "", "")
			x, errX := strconv.ParseFloat(numbers[0], 64)
			y, errY := strconv.ParseFloat(numbers[1], 64)
			if cmp.Or(errX, errY) != nil {
				return nil, "", false
			}
			line = append(line, orb.Point{x, y})
		}
		lines = append(lines, line)
	}
	if match[1] != "" {
		system = "EPSG:" + match[1]
	}
	return lines, system, true
}

func (r *wallReader) points() []scenario.Point {
	points := make([]scenario.Point, 0, 2*len(r.walls))
	for _, wall := range r.walls {
		points = append(points, wall.From, wall.To)
	}
	return points
}

// areDegrees goes by the building's size where nothing else says: in degrees it would be less than a metre across.
func (r *wallReader) areDegrees() bool {
	if r.keys.Coordinates != "auto" {
		return r.keys.Coordinates == "degrees"
	}
	bounds := scenario.Enclose(r.points()...)
	isSpeck := bounds.Min.Distance(bounds.Max) < 0.5 && math.Abs(bounds.Min.X) <= 360 && math.Abs(bounds.Min.Y) <= 180
	// GeoJSON with no coordinate system is in degrees by its standard, but a floor plan's is often in metres.
	if r.system != nil && r.system.Name != "" {
		return r.system.inDegrees()
	}
	return r.inDegrees || isSpeck
}

func (r *wallReader) layOnPlane(in *importer, frame Frame) error {
	var system raster.System
	switch {
	case r.areDegrees():
		system = raster.Degrees
	case r.system != nil && !r.system.inDegrees():
		system = r.system.system()
	case frame.Projection != nil:
		in.notef("%s: took its x and y as the results' x_m and y_m, in metres from the middle of the sites", r.Name())
		return nil
	}
	way, err := frame.passageTo(system, scenario.Point{})
	if err != nil {
		return r.ErrorAt(0, -1, "%v", err)
	}
	for i := range r.walls {
		wall := &r.walls[i]
		wall.From, wall.To = way.toPlane(wall.From.X, wall.From.Y), way.toPlane(wall.To.X, wall.To.Y)
		if !numeric.Finite(wall.From.Distance(wall.To)) {
			return r.ErrorAt(0, -1, "a wall lies outside its coordinate system: are x and y swapped?")
		}
	}
	r.walls = slices.DeleteFunc(r.walls, func(w scenario.Wall) bool { return w.From.Distance(w.To) == 0 })
	return nil
}
