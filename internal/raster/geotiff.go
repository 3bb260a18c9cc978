package raster

import (
	"cmp"
	"errors"
	"fmt"
	"html"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
)

// The keys of GeoTIFF 1.1.
const (
	keyModel          = 1024
	keyRasterType     = 1025
	keyCitation       = 1026
	keyGeodeticCRS    = 2048
	keyDatum          = 2050
	keyAngularUnit    = 2054
	keyEllipsoid      = 2056
	keySemiMajorAxis  = 2057
	keySemiMinorAxis  = 2058
	keyProjectedCRS   = 3072
	keyProjection     = 3074
	keyMethod         = 3075
	keyLinearUnit     = 3076
	keyLinearUnitSize = 3077
	keyOriginLon      = 3080
	keyOriginLat      = 3081
	keyFalseEasting   = 3082
	keyFalseNorthing  = 3083
	keyCentreLon      = 3088
	keyCentreLat      = 3089
	keyScale          = 3092
	keyVerticalCRS    = 4096
	keyVerticalUnit   = 4099
)

// Values of those keys.
const (
	modelProjected           = 1
	modelGeographic          = 2
	pixelIsArea              = 1
	pixelIsPoint             = 2
	methodTransverseMercator = 1
	methodEquidistant        = 12
	unitMetre                = 9001
	unitDegree               = 9102
	userDefined              = 32767
)

var (
	unitsM = map[float64]float64{unitMetre: 1, 9002: footM, 9003: surveyFootM}
	// verticalUnitsM holds the usual systems of heights in feet: NAVD88, NGVD29 and mean sea level.
	verticalUnitsM = map[float64]float64{6360: surveyFootM, 8228: footM, 5702: surveyFootM, 8050: footM, 8052: surveyFootM}
	// modernDatums holds the geodetic systems of WGS 84, ETRS89, NAD83, NAD83(2011), GDA94 and GDA2020.
	modernDatums = map[float64]bool{4326: true, 4258: true, 4269: true, 6318: true, 4283: true, 7844: true}
)

func openTIFF(s source) (*Raster, error) {
	t, err := startTIFF(s)
	if err != nil {
		return nil, err
	}
	defer closeRead(t)
	r, err := t.describe()
	if err = cmp.Or(t.err, err); err != nil {
		return nil, err
	}
	if r.System.Name == "" {
		r.System, _ = readPRJ(s)
	}
	r.fill = func(w *Window) error {
		t, err := startTIFF(s)
		if err != nil {
			return err
		}
		defer closeRead(t)
		b, err := t.blocks()
		if err != nil {
			return err
		}
		return b.fill(w)
	}
	return r, nil
}

func (t *tiff) describe() (*Raster, error) {
	width, height := t.whole(tagWidth, 0), t.whole(tagHeight, 0)
	if err := checkSize(float64(width), float64(height)); err != nil {
		return nil, err
	}
	keys := t.geoKeys()
	r := &Raster{
		Width: int(width), Height: int(height), System: t.system(keys),
		ValueUnitM: cmp.Or(unitNamed(t.bandItem("unittype")), unitsM[keys[keyVerticalUnit]], verticalUnitsM[keys[keyVerticalCRS]], 1),
	}
	switch scale, tie, m := t.doubles(tagPixelScale), t.doubles(tagTiepoint), t.doubles(tagTransformation); {
	case len(scale) >= 2 && len(tie) >= 6:
		r.place = affine{x: tie[3] - tie[0]*scale[0], xPerColumn: scale[0], y: tie[4] + tie[1]*scale[1], yPerRow: -scale[1]}
	case len(m) == 16:
		r.place = affine{x: m[3], xPerColumn: m[0], xPerRow: m[1], y: m[7], yPerColumn: m[4], yPerRow: m[5]}
	case len(tie) > 0:
		return nil, errors.New("it is placed by control points: lay it on a grid, as with gdalwarp -t_srs EPSG:4326 IN out.tif")
	default:
		return nil, fmt.Errorf("%w: the TIFF does not say where it lies. With a world file beside it, gdal_translate IN out.tif makes a GeoTIFF", errNoRaster)
	}
	if keys[keyRasterType] == pixelIsPoint {
		r.place.x, r.place.y = r.Coordinates(-0.5, -0.5)
	}
	_, err := t.blocks()
	return r, err
}

// geoKeys returns those that are numbers.
func (t *tiff) geoKeys() map[int]float64 {
	keys, doubles := map[int]float64{}, t.doubles(tagGeoDoubles)
	directory := t.content(tagGeoKeys, typeShort)
	for at := 8; at+8 <= len(directory); at += 8 {
		key, tag, value := int(t.order.Uint16(directory[at:])), t.order.Uint16(directory[at+2:]), int(t.order.Uint16(directory[at+6:]))
		if tag == 0 {
			keys[key] = float64(value)
		} else if tag == tagGeoDoubles && value < len(doubles) {
			keys[key] = doubles[value]
		}
	}
	return keys
}

func (t *tiff) system(keys map[int]float64) System {
	code, citation := int(keys[keyProjectedCRS]), t.text(tagGeoText)
	system := SystemOf(code)
	system.UnitM = unitsM[keys[keyLinearUnit]]
	if size := keys[keyLinearUnitSize]; size >= 1e-3 && size <= 1e4 {
		system.UnitM = size
	}
	switch {
	case keys[keyModel] == modelGeographic, keys[keyModel] == 0 && code == 0 && keys[keyGeodeticCRS] != 0:
		return Degrees
	case code > 0 && code < userDefined:
		return system
	case wktStart().MatchString(citation): // ArcGIS puts there what the keys cannot say.
		system, _ = ParseSystem(citation)
		return system
	case keys[keyModel] != modelProjected:
		return System{UnitM: system.UnitM}
	}
	name, _, _ := strings.Cut(citation, "|")
	system = System{Name: cmp.Or(name, "an unnamed grid"), UnitM: system.UnitM}
	isModern := modernDatums[keys[keyGeodeticCRS]] || keys[keyEllipsoid] == 7019 || keys[keyEllipsoid] == 7030 || keys[keySemiMajorAxis] == equatorM
	switch conversion, unitM := int(keys[keyProjection]), cmp.Or(system.UnitM, 1); {
	case !isModern:
	case conversion > 16000 && conversion <= 16060:
		system.projection = UTM(conversion - 16000).projection
	case conversion > 16100 && conversion <= 16160:
		system.projection = UTM(16100 - conversion).projection
	case keys[keyMethod] == methodTransverseMercator:
		system.projection = newTransverseMercator(keys[keyOriginLat], keys[keyOriginLon], cmp.Or(keys[keyScale], 1), keys[keyFalseEasting]*unitM, keys[keyFalseNorthing]*unitM)
	}
	return system
}

var metadataItem = lazy.Regexp(`<Item([^>]*)>([^<]*)<`)

// bandItem returns what GDAL's metadata says of the first band.
func (t *tiff) bandItem(role string) string {
	for _, item := range metadataItem().FindAllStringSubmatch(t.text(tagMetadata), -1) {
		if strings.Contains(item[1], `sample="0"`) && strings.Contains(item[1], `role="`+role+`"`) {
			return html.UnescapeString(item[2])
		}
	}
	return ""
}

// numberOr returns the number in a text, or another where it holds none.
func numberOr(text string, other float64) float64 {
	if value, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
		return value
	}
	return other
}
