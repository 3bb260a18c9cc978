package imports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

const (
	// mostStoreys is more than any building has.
	mostStoreys = 200
	// usualStoreys is assumed where fewer than leastKnown buildings have a height, whose median is taken otherwise.
	usualStoreys, leastKnown = 2, 5
)

// lowBuildings are OpenStreetMap's kinds that have one storey, unless they say otherwise.
var lowBuildings = strings.Fields("barn bungalow cabin carport garage garages greenhouse hangar hut kiosk roof service shed warehouse")

// Footprints are what a file of buildings gave.
type Footprints struct {
	*scenario.Footprints
	Notes, Assumptions []string
}

// ReadBuildings returns the footprints that reach into some bounds.
func ReadBuildings(keys config.Buildings, floorHeightM float64, frame Frame, bounds scenario.Rectangle) (*Footprints, error) {
	file, err := readShapes(keys.File, frame, bounds.Centre())
	if err != nil {
		return nil, err
	}
	h := storeyReader{
		levels:  file.titlesByKey("buildinglevels buildingle levels numfloors floors storeys stories"),
		heights: file.titlesByKey("height buildingheight heightm measuredheight heightft"), floorHeightM: floorHeightM,
	}
	var buildings []scenario.Building
	var known []int
	var low int
	err = file.each(bounds, func(f *feature, outline orb.MultiPolygon) (string, error) {
		kind := strings.ToLower(propertyText(f.Properties["building"]))
		switch {
		case kind == "no":
			return "it is tagged building=no", nil
		case !(planar.Area(outline) > 0):
			return "the polygon has no area", nil
		}
		b := scenario.Building{Rings: ringsOf(outline), Storeys: h.storeysOf(f)}
		if b.Storeys > 0 {
			known = append(known, b.Storeys)
		} else if slices.Contains(lowBuildings, kind) {
			b.Storeys, low = 1, low+1
		}
		buildings = append(buildings, b)
		return "", nil
	})
	if err != nil {
		return nil, err
	}

	assumed, why := usualStoreys, ""
	if keys.Storeys != nil {
		assumed = *keys.Storeys
	} else if len(known) >= leastKnown {
		slices.Sort(known)
		assumed, why = known[(len(known)-1)/2], ", the median of the others"
	}
	for i := range buildings {
		buildings[i].Storeys = cmp.Or(buildings[i].Storeys, assumed)
	}
	summary := fmt.Sprintf("%s in and near the area, %s with storeys or a height", words.Counted(len(buildings), "building"), words.Count(len(known)))
	if low > 0 {
		summary += fmt.Sprintf("; gave one storey to sheds, garages and the like (%s)", words.Count(low))
	}
	read := &Footprints{Footprints: scenario.NewFootprints(buildings), Notes: file.notes(summary)}
	if h.unread > 0 {
		read.Notes = append(read.Notes, notesOn(file.name, fmt.Sprintf("passed over %s that no building has, such as %s", words.Counted(h.unread, "value"), h.firstUnread))...)
	}
	if unknown := len(buildings) - len(known) - low; unknown > 0 && keys.Storeys == nil {
		read.Assumptions = []string{fmt.Sprintf("Buildings without a height (%s of %s) have %s%s; buildings.storeys sets that.",
			words.Count(unknown), words.Count(len(buildings)), words.Counted(assumed, "storey"), why)}
	}
	return read, nil
}

// A storeyReader knows the properties that hold levels and heights, and counts the values that make no sense.
type storeyReader struct {
	levels, heights []string
	floorHeightM    float64
	unread          int
	firstUnread     string
}

// storeysOf returns 0 where the feature does not say. Machine-made sets mark that with a height of −1 or 0.
func (r *storeyReader) storeysOf(f *feature) int {
	for i, title := range slices.Concat(r.levels, r.heights) {
		text := propertyText(f.Properties[title])
		if text == "" {
			continue
		}
		value, unitM, ok := parseLength(text)
		if i >= len(r.levels) {
			if unitM == 0 && table.Key(title) == "heightft" {
				unitM = footM
			}
			value *= cmp.Or(unitM, 1) / r.floorHeightM
		}
		switch {
		case !ok || !(value < 2*mostStoreys):
			r.unread, r.firstUnread = r.unread+1, cmp.Or(r.firstUnread, title+" "+table.Quote(text))
		case value > 0:
			return int(min(max(math.Round(value), 1), mostStoreys))
		}
	}
	return 0
}

const footM = 0.3048

// lengthText matches 12, 12.13 m, 12,5, 40 ft and 40'6", and takes the first of 3;4 or 3-4.
var lengthText = lazy.Regexp(`(?i)^~?(-?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?) ?(?:(m|met(?:er|re)s?)|(ft|feet|foot|'|′) ?(?:(\d+(?:\.\d+)?) ?(?:"|″|in))?)?\.? ?(?:[-;].*)?$`)

// parseLength returns a unit of 0 where the text names none.
func parseLength(text string) (value, unitM float64, ok bool) {
	match := lengthText().FindStringSubmatch(text)
	if match == nil {
		return 0, 0, false
	}
	value, err := strconv.ParseFloat(strings.Replace(match[1], ",", ".", 1), 64)
	switch inches, _ := strconv.ParseFloat(match[4], 64); { // No inches are 0.
	case match[2] != "":
		unitM = 1
	case match[3] != "":
		value, unitM = value+inches/12, footM
	}
	return value, unitM, err == nil
}
