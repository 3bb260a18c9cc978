package raster

import (
	"cmp"
	"io"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// readPRJ returns the system and the unit of height that a .prj beside a file gives, if there is one.
func readPRJ(s source) (system System, valueUnitM float64) {
	for _, ending := range []string{".prj", ".PRJ"} {
		file, err := s.beside(ending)
		if err != nil {
			continue
		}
		var text []byte
		if content, err := table.Decode(file); err == nil {
			text, _ = io.ReadAll(io.LimitReader(content, 1<<16)) // What is missing leaves the system unknown.
		}
		closeRead(file)
		return ParseSystem(string(text))
	}
	return System{}, 1
}

var (
	wktStart    = lazy.Regexp(`(?i)\b(PROJC|GEO[GD]C)R?S\[\s*"([^"]*)"`)
	wktVertical = lazy.Regexp(`(?i),?\s*VERT_?CR?S\[`)
	// wktCode is the code of the whole system, which comes last.
	wktCode = lazy.Regexp(`(?i)(?:AUTHORITY|ID)\["EPSG",\s*"?(\d+)"?\]\s*\]\s*$`)
	wktUnit = lazy.Regexp(`(?is)^.*UNIT\["[^"]*",\s*([\d.]+)`)
	// wktWGS84 matches the ellipsoids of WGS 84 and GRS 80.
	wktWGS84     = lazy.Regexp(`(?i)(SPHEROID|ELLIPSOID)\["[^"]*",\s*6378137(\.0*)?,\s*298\.257`)
	wktMercator  = lazy.Regexp(`(?i)(PROJECTION|METHOD)\["(Transverse.Mercator|Gauss.Kruger)"`)
	wktWeb       = lazy.Regexp(`(?i)Pseudo.Mercator|Mercator.Auxiliary.Sphere`)
	wktParameter = lazy.Regexp(`(?i)PARAMETER\["([^"]*)",\s*([-+\d.e]+)`)
	// arcInfoLine is a line of the older form, such as "Zone 32".
	arcInfoLine = lazy.Regexp(`(?m)^\s*(\w+)[ \t]+(\S+)`)
)

// ParseSystem reads well-known text, or ArcInfo's older lines, with the unit of height that it gives, or 1.
func ParseSystem(text string) (system System, valueUnitM float64) {
	valueUnitM = 1
	start := wktStart().FindStringSubmatch(text)
	if start == nil {
		return parseArcInfo(text)
	}
	if at := wktVertical().FindStringIndex(text); at != nil {
		text, valueUnitM = text[:at[0]], lastUnit(text[at[0]:])
	}
	if !strings.EqualFold(start[1], "PROJC") {
		return Degrees, valueUnitM
	}
	system = System{Name: cmp.Or(start[2], "an unnamed grid")}
	if match := wktCode().FindStringSubmatch(text); match != nil {
		code, _ := strconv.Atoi(match[1]) // One that is too long is unknown.
		system = SystemOf(code)
	}
	system.UnitM = lastUnit(text)
	parameters := map[string]float64{}
	for _, match := range wktParameter().FindAllStringSubmatch(text, -1) {
		parameters[table.Key(match[1])], _ = strconv.ParseFloat(match[2], 64) // What is no number is missing.
	}
	switch {
	case wktWeb().MatchString(text):
		system.projection = webMercator{}
	case wktMercator().MatchString(text) && wktWGS84().MatchString(text):
		system.projection = newTransverseMercator(
			cmp.Or(parameters["latitudeoforigin"], parameters["latitudeofnaturalorigin"]), cmp.Or(parameters["centralmeridian"], parameters["longitudeofnaturalorigin"]),
			cmp.Or(parameters["scalefactor"], parameters["scalefactoratnaturalorigin"], 1), parameters["falseeasting"]*system.UnitM, parameters["falsenorthing"]*system.UnitM)
	}
	return system, valueUnitM
}

func lastUnit(text string) float64 {
	if match := wktUnit().FindStringSubmatch(text); match != nil {
		if unitM, _ := strconv.ParseFloat(match[1], 64); unitM >= 1e-3 && unitM <= 1e4 {
			return unitM
		}
	}
	return 1
}

func parseArcInfo(text string) (system System, valueUnitM float64) {
	keys := map[string]string{}
	for _, match := range arcInfoLine().FindAllStringSubmatch(strings.ToUpper(text), -1) {
		keys[match[1]] = match[2]
	}
	zone, _ := strconv.Atoi(keys["ZONE"]) // 0 is no zone.
	if shiftM, _ := strconv.ParseFloat(keys["YSHIFT"], 64); shiftM > 0 && zone > 0 {
		zone = -zone
	}
	isModern := keys["DATUM"] == "WGS84" || keys["DATUM"] == "NAD83" || keys["SPHEROID"] == "WGS84" || keys["SPHEROID"] == "GRS80" || keys["SPHEROID"] == "GRS1980"
	switch name := keys["PROJECTION"]; {
	case name == "GEOGRAPHIC":
		system = Degrees
	case name == "UTM" && isModern && zone != 0 && zone >= -60 && zone <= 60:
		system = UTM(zone)
	case name != "":
		system.Name = strings.TrimSpace(name + " " + keys["DATUM"])
	}
	system.UnitM = unitNamed(keys["UNITS"])
	return system, cmp.Or(unitNamed(keys["ZUNITS"]), 1)
}

const footM, surveyFootM = 0.3048, 1200.0 / 3937

// unitNamed returns the length of a unit in metres, or 0.
func unitNamed(name string) float64 {
	switch table.Key(name) {
	case "m", "metre", "metres", "meter", "meters":
		return 1
	case "ft", "foot", "feet", "internationalfoot":
		return footM
	case "usft", "ftus", "footus", "ussurveyfoot", "ussurveyfeet":
		return surveyFootM
	case "dm":
		return 0.1
	case "cm":
		return 0.01
	}
	return 0
}
