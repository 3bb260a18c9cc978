package imports

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
)

// A featureCollection is a GeoJSON file (RFC 7946), with the crs member of its
// older form.
type featureCollection struct {
	feature
	Features []feature `json:"features"`
	CRS      struct {
		Properties struct {
			Name string
			Code json.Number
		}
	} `json:"crs"`
}

// A feature may also be a bare geometry.
type feature struct {
	Type        string                     `json:"type"`
	ID          json.RawMessage            `json:"id"`
	Properties  map[string]json.RawMessage `json:"properties"`
	Geometry    *feature                   `json:"geometry"`
	Coordinates json.RawMessage            `json:"coordinates"`
	Geometries  []feature                  `json:"geometries"`
}

// The titles under which a point's coordinates join its properties.
const (
	geometryX = "geometry[0]"
	geometryY = "geometry[1]"
)

// openFeatures reads a GeoJSON file, and returns its name for messages.
func openFeatures(path config.Path) (*featureCollection, string, error) {
	file, name, err := openPath(path, &table.Options{})
	if err != nil {
		return nil, "", err
	}
	defer func() { _ = file.Close() }() // It was only read.
	content, err := table.Decode(file)
	if err != nil {
		return nil, "", table.FileError(name, err)
	}
	features, err := readFeatures(file, content, name)
	return features, name, err
}

// readFeatures reads the decoded content of a file, whose own size may spare it that.
func readFeatures(file, content io.Reader, name string) (*featureCollection, error) {
	tooLarge := fault.Inputf("%s: it is larger than the limit of %d MiB for GeoJSON: cut out the part that you need, or save a list as CSV", name, limits.GeoJSONBytes>>20)
	if file, ok := file.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() > limits.GeoJSONBytes {
			return nil, tooLarge
		}
	}
	text, err := io.ReadAll(io.LimitReader(content, limits.GeoJSONBytes+1))
	switch {
	case err != nil:
		return nil, table.FileError(name, err)
	case len(text) > limits.GeoJSONBytes:
		return nil, tooLarge
	case nesting(text) > limits.Nesting:
		return nil, fault.Inputf("%s: its brackets nest deeper than the limit of %d", name, limits.Nesting)
	}
	var all featureCollection
	var into any = &all
	if text = joinSequence(text); bytes.HasPrefix(bytes.TrimSpace(text), []byte("[")) {
		into = &all.Features
	}
	if err := json.Unmarshal(table.ValidUTF8(text), into); err != nil {
		return nil, jsonError(name, text, err)
	}
	switch {
	case len(all.Geometries) > 0:
		all.Features = all.Geometries
	case all.Geometry != nil || all.Coordinates != nil:
		all.Features = []feature{all.feature}
	case len(all.Features) == 0:
		return nil, fault.Inputf("%s: there are no GeoJSON features in it", name)
	}
	return &all, nil
}

// recordSeparator may open each feature of a sequence (RFC 8142).
const recordSeparator = "\x1e"

// featureBreak finds two objects with no comma between them, which no JSON has:
// a string cannot hold a line break.
var featureBreak = lazy.Regexp(`\}([ \t\r]*\n[\s\x1e]*\{)`)

// joinSequence turns a feature on each line into an array, with the same line numbers.
func joinSequence(text []byte) []byte {
	first, _, _ := bytes.Cut(text, []byte("\n"))
	if !bytes.HasPrefix(text, []byte(recordSeparator)) && (len(bytes.TrimSpace(text[len(first):])) == 0 || !json.Valid(first)) {
		return text
	}
	joined := slices.Concat([]byte("["), featureBreak().ReplaceAll(text, []byte("},$1")), []byte("]"))
	return bytes.ReplaceAll(joined, []byte(recordSeparator), nil)
}

func nesting(text []byte) int {
	depth, deepest, inString := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch b := text[i]; {
		case inString && b == '\\':
			i++
		case b == '"':
			inString = !inString
		case !inString && (b == '[' || b == '{'):
			depth++
			deepest = max(deepest, depth)
		case !inString && (b == ']' || b == '}'):
			depth--
		}
	}
	return deepest
}

func jsonError(name string, text []byte, err error) error {
	line := func(offset int64) int { return 1 + bytes.Count(text[:min(int(offset), len(text))], []byte{'\n'}) }
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fault.Inputf("%s:%d: this is not GeoJSON: %s cannot be a JSON %s", name, line(wrong.Offset), wrong.Field, wrong.Value)
	}
	switch start := bytes.TrimSpace(text); {
	case len(start) == 0:
		return fault.Inputf("%s: the file is empty", name)
	case !bytes.ContainsAny(start[:1], "{[/"):
		return fault.Inputf("%s: this is not GeoJSON: convert it, as with ogr2ogr -t_srs EPSG:4326 out.geojson IN", name)
	case errors.Is(json.NewDecoder(bytes.NewReader(text)).Decode(new(json.RawMessage)), io.ErrUnexpectedEOF):
		return fault.Inputf("%s: the file is cut short, or lacks a closing bracket", name)
	}
	if broken, ok := errors.AsType[*json.SyntaxError](err); ok {
		name = fmt.Sprintf("%s:%d", name, line(broken.Offset))
	}
	return fault.Inputf("%s: this is not valid GeoJSON: %w", name, err)
}

func (c *featureCollection) system() *coordinateSystem {
	if code := c.CRS.Properties.Code; code != "" && c.CRS.Properties.Name == "" {
		return parseSystem("EPSG:" + code.String())
	}
	return parseSystem(c.CRS.Properties.Name)
}

func (f *feature) shape() *feature {
	if f.Geometry != nil {
		return f.Geometry
	}
	return f
}

// points returns a row for each feature, with the properties that may have a role.
func (c *featureCollection) points(name string, known []string) (*table.Reader, error) {
	header := c.titles(known)
	rows := make([][]string, len(c.Features))
	for i, f := range c.Features {
		row := make([]string, len(header), len(header)+2)
		for column, title := range header {
			value, ok := f.Properties[title]
			if !ok && title == "id" {
				value = f.ID
			}
			if json.Unmarshal(value, &row[column]) != nil {
				row[column] = string(value)
			}
		}
		point, err := f.shape().point()
		if err != nil {
			return nil, fault.Inputf("%s, feature %d: %w", name, i+1, err)
		}
		x, y := "null", "null" // An empty row would be passed over, and not counted.
		if point != nil {
			x, y = string(table.AppendFloat(nil, point[0])), string(table.AppendFloat(nil, point[1]))
		}
		rows[i] = append(row, x, y)
	}
	return table.FromRows(name, "feature", append(header, geometryX, geometryY), rows), nil
}

// titles keeps every property of a small set. Map data can have thousands, of
// which only those with a known name are kept.
func (c *featureCollection) titles(known []string) []string {
	all, hasID := map[string]bool{}, false
	for _, f := range c.Features {
		for title := range f.Properties {
			all[title] = true
		}
		hasID = hasID || f.ID != nil
	}
	for title := range all { // OpenStreetMap's exports repeat the id as "@id".
		hasID = hasID && table.Key(title) != "id"
	}
	if hasID {
		all["id"] = true
	}
	titles := slices.Sorted(maps.Keys(all))
	if len(titles)*len(c.Features) <= 5_000_000 {
		return titles
	}
	keys := map[string]bool{}
	for _, title := range known {
		keys[table.Key(title)] = true
	}
	return slices.DeleteFunc(titles, func(title string) bool { return !keys[table.Key(title)] && !flagTitle().MatchString(table.Key(title)) })
}

// point returns nil for a geometry that is not one point.
func (f *feature) point() (*orb.Point, error) {
	var points [][]json.Number // It also takes a number in quotes.
	switch strings.ToLower(f.Type) {
	case "point":
		points = append(points, nil)
		if json.Unmarshal(f.Coordinates, &points[0]) != nil {
			return nil, errors.New("a point's coordinates must be numbers, as in [26.72, 58.38]")
		}
	case "geometrycollection":
		if len(f.Geometries) == 1 {
			return f.Geometries[0].point()
		}
	case "multipoint":
		if json.Unmarshal(f.Coordinates, &points) != nil {
			return nil, errors.New("a MultiPoint's coordinates must be numbers, as in [[26.72, 58.38]]")
		}
	}
	if len(points) != 1 || len(points[0]) < 2 || slices.Contains(points[0][:2], "") {
		return nil, nil
	}
	x, errX := points[0][0].Float64()
	y, errY := points[0][1].Float64()
	if errX != nil || errY != nil {
		return nil, errors.New("a point's coordinates are out of range")
	}
	return &orb.Point{x, y}, nil
}

// polygons returns every polygon in the file, in degrees or metres, and counts the features.
func (c *featureCollection) polygons(name string) (orb.MultiPolygon, *table.Tally, error) {
	var all orb.MultiPolygon
	tally := &table.Tally{Noun: "feature", PlaceWord: "feature"}
	for i, f := range c.Features {
		found, ok := f.shape().readPolygons(false)
		if !ok {
			return nil, nil, malformedPolygon(name, i)
		}
		if tally.Count(i + 1); len(found) == 0 {
			tally.Skip("the geometry holds no polygon")
		}
		all = append(all, found...)
	}
	if len(all) == 0 {
		return nil, nil, fault.Inputf("%s: there is no Polygon or MultiPolygon in it", name)
	}
	return project.MultiPolygon(all, c.system().convert), tally, nil
}

func malformedPolygon(name string, index int) error {
	return fault.Inputf("%s, feature %d: a polygon is a list of rings, each of three or more [longitude, latitude] points", name, index+1)
}

// readPolygons returns a geometry's, with closed rings, or false where one is malformed.
// It may drop slivers, the rings of fewer than three points that cutting a map to a box leaves.
func (f *feature) readPolygons(dropSlivers bool) (found orb.MultiPolygon, ok bool) {
	var err error
	switch strings.ToLower(f.Type) {
	case "polygon":
		found = append(found, nil)
		err = json.Unmarshal(f.Coordinates, &found[0])
	case "multipolygon":
		err = json.Unmarshal(f.Coordinates, &found)
	}
	isSliver := func(ring orb.Ring) bool { return len(ring) < 3 }
	if dropSlivers {
		found = slices.DeleteFunc(found, func(polygon orb.Polygon) bool { return len(polygon) == 0 || isSliver(polygon[0]) })
		for i := range found {
			found[i] = slices.DeleteFunc(found[i], isSliver)
		}
	}
	for _, polygon := range found {
		if len(polygon) == 0 || slices.ContainsFunc(polygon, isSliver) {
			return nil, false
		}
		for r, ring := range polygon {
			if ring[0] != ring[len(ring)-1] {
				polygon[r] = append(ring, ring[0])
			}
		}
	}
	for _, part := range f.Geometries {
		inner, ok := part.readPolygons(dropSlivers)
		if !ok {
			return nil, false
		}
		found = append(found, inner...)
	}
	// The decoder would take null for 0.
	return found, err == nil && (len(found) == 0 || !bytes.Contains(f.Coordinates, []byte("null")))
}
