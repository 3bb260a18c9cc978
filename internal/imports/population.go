package imports

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/raster"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

// A Population is what a raster or weighted polygons hold of a region.
type Population struct {
	// Patches may reach beyond the region.
	Patches []scenario.Patch
	// People is the number within it.
	People float64
	Notes  []string
}

// ReadPopulation returns the people of a region.
func ReadPopulation(keys config.People, frame Frame, region scenario.Region) (*Population, error) {
	p, read, noun, leastSamples := &Population{}, (*Population).readPixels, "pixel", 1
	if isGeoJSON(keys.File) {
		read, noun, leastSamples = (*Population).readPolygons, "polygon", 64
	}
	if err := read(p, keys, frame, region); err != nil {
		return nil, err
	}
	if p.cutTo(region, leastSamples); len(p.Patches) == 0 {
		return nil, fault.Inputf("%s: nobody lives in the planned area, by this file: choose another with --area", keys.File)
	}
	p.Notes = append(notesOn(string(keys.File), fmt.Sprintf("the area, of %s km², holds about %s people in %s; users are drawn in proportion",
		words.Number(region.AreaM2()/1e6), words.Number(p.People), words.Counted(len(p.Patches), noun))), p.Notes...)
	return p, nil
}

// polygonsEnding also matches the other formats of polygons, for which the reader of GeoJSON names the converter.
var polygonsEnding = lazy.Regexp(`(?i)(json|\.shp|\.gpkg|\.km[lz])$`)

// isGeoJSON goes by the ending, or the first letter. What cannot be read is left to the reader of rasters, which says why.
func isGeoJSON(path config.Path) bool {
	if polygonsEnding().MatchString(string(path)) {
		return true
	}
	file, _, err := openPath(path, &table.Options{})
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }() // It was only read.
	content, err := table.Decode(file)
	if err != nil {
		return false
	}
	head, _ := content.Peek(512) // A short file gives less.
	return strings.IndexAny(strings.TrimSpace(string(head)), "{["+recordSeparator) == 0
}

// cutTo drops the patches outside a region, and counts the people in it by trying points of each patch.
func (p *Population) cutTo(region scenario.Region, leastSamples int) {
	const samplesInAll = 1_000_000
	samples, draws := max(samplesInAll/max(len(p.Patches), 1), leastSamples), random.NameKey("people").Sequence()
	p.Patches = slices.DeleteFunc(p.Patches, func(patch scenario.Patch) bool {
		inside := 0
		for range samples {
			if region.Contains(patch.Draw(&draws)) {
				inside++
			}
		}
		p.People += patch.People * float64(inside) / float64(samples)
		return inside == 0
	})
}

// mostPeople is more than any pixel or polygon holds.
const mostPeople = 1e12

func (p *Population) readPixels(keys config.People, frame Frame, region scenario.Region) error {
	path := string(keys.File)
	tiles, err := openTiles(path, frame, region.Bounds(), limits.PopulationPixels)
	if err != nil {
		return err
	}
	for _, t := range tiles {
		if raster.IsSRTM(t.Name) {
			return fault.Inputf("%s: an SRTM tile holds heights, not people: give it as --terrain", t.Name)
		}
		w, err := t.Read(t.window, 1)
		if err != nil {
			return err
		}
		for i, people := range w.Values {
			column, row := float64(w.Pixels.Min.X+i%w.Columns), float64(w.Pixels.Min.Y+i/w.Columns)
			// A pixel may be far larger than the area, so only its part in the bounds is kept.
			left, top, right, bottom := max(column, t.needed.Min.X), max(row, t.needed.Min.Y), min(column+1, t.needed.Max.X), min(row+1, t.needed.Max.Y)
			switch {
			case !(people > 0 && left < right && top < bottom):
				continue
			case people > mostPeople:
				return fault.Inputf("%s: column %.0f, row %.0f holds %g people: if that marks no data, say so, as with gdal_translate -a_nodata", t.Name, column+1, row+1, people)
			case len(p.Patches) == limits.PopulationPatches:
				return fault.Inputf("%s: the area has more inhabited pixels than the limit of %s: plan a smaller --area, or merge pixels, as with gdalwarp -r sum -tr",
					path, words.Count(limits.PopulationPatches))
			}
			p.Patches = append(p.Patches, scenario.Patch{
				Region: newParallelogram(t.placeOf(left, top), t.placeOf(right, top), t.placeOf(left, bottom)), People: float64(people) * (right - left) * (bottom - top),
			})
		}
	}
	p.Notes = notesOn(path, "read "+describeTiles(tiles)+", as people in each pixel", tiles[0].assumed)
	if share := uncoveredShare(tiles, region); share > 0 {
		p.Notes = append(p.Notes, notesOn(path, fmt.Sprintf("it does not cover about %s of the area, where no user is drawn", words.Share(share)))...)
	}
	return nil
}

func uncoveredShare(tiles []*tile, region scenario.Region) float64 {
	const samples = 10_000
	draws, missed := random.NameKey("cover").Sequence(), 0.0
	for range samples {
		at := region.Draw(&draws)
		if !slices.ContainsFunc(tiles, func(t *tile) bool {
			return scenario.Rectangle{Max: scenario.Point{X: float64(t.Width), Y: float64(t.Height)}}.Contains(t.pixelAt(at))
		}) {
			missed++
		}
	}
	return missed / samples
}

func (p *Population) readPolygons(keys config.People, frame Frame, region scenario.Region) error {
	bounds := region.Bounds()
	file, err := readShapes(keys.File, frame, bounds.Centre())
	if err != nil {
		return err
	}
	title, err := file.weightTitle(keys.Weight)
	if err != nil {
		return fault.Inputf("%s: %w", file.name, err)
	}
	isDensity := densityTitle().MatchString(table.Key(title))
	err = file.each(bounds, func(f *feature, outline orb.MultiPolygon) (string, error) {
		text := propertyText(f.Properties[title])
		people, err := parsePeople(text)
		wholeM2 := planar.Area(outline)
		switch {
		case text == "" || slices.Contains([]string{"na", "nan", "null", ""}, table.Key(text)):
			return "it has no " + title, nil
		case err != nil || !(people <= mostPeople):
			return "", fmt.Errorf("its %s, %s, is not a number of people", title, table.Quote(text))
		case people < 0: // Census offices mark so what they withhold.
			return "its " + title + " is below 0", nil
		case !(wholeM2 > 0):
			return "the polygon has no area", nil
		case isDensity:
			people *= wholeM2 / 1e6
		}
		if outline = clip.MultiPolygon(boundOf(bounds), outline); people == 0 || !(planar.Area(outline) > 1e-6) {
			return "", nil
		}
		part, err := scenario.NewPolygon(ringsOf(outline))
		if err == nil {
			p.Patches = append(p.Patches, scenario.Patch{Region: part, People: people * min(part.AreaM2()/wholeM2, 1)})
		}
		return "", err
	})
	meaning := "in each polygon"
	if isDensity {
		meaning = "for each km²"
	}
	p.Notes = file.notes(fmt.Sprintf("took %s as the people %s", table.Quote(title), meaning))
	return err
}

var (
	// weightTitles match the keys of usual titles, the likeliest first.
	weightTitles = []*regexp.Regexp{
		regexp.MustCompile(`^(weight|users|subscribers)$`),
		regexp.MustCompile(`^(population|pop|people|persons|residents|inhabitants|einwohner|totalpop(ulation)?|pop(ulation)?tot(al)?|totpop|totp|totpp)$`),
		regexp.MustCompile(`^(population|pop|totalpop|totp)(est)?\d*$`),
		regexp.MustCompile(`^(pop(ulation)?)?(density|dens|perkm2)$`),
	}
	densityTitle = lazy.Regexp(`density|dens$|perkm2`)
	// thousands matches 1,234 and 12 345.5. Nobody counts people to a thousandth with a decimal comma.
	thousands = lazy.Regexp(`^[1-9]\d{0,2}([, \x{a0}\x{202f}]\d{3})+(\.\d+)?$`)
)

func parsePeople(text string) (float64, error) {
	if thousands().MatchString(text) {
		text = strings.NewReplacer(",", "", " ", "", "\u00a0", "", "\u202f", "").Replace(text)
	}
	return strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
}

// weightTitle returns the property that holds the people: the one that is asked for, or else one with a usual name.
func (s *shapeFile) weightTitle(asked string) (string, error) {
	titles, patterns := s.titles(), weightTitles
	if slices.Contains(titles, asked) && asked != "" {
		return asked, nil
	} else if asked != "" {
		patterns = []*regexp.Regexp{regexp.MustCompile("^" + regexp.QuoteMeta(table.Key(asked)) + "$")}
	}
	for _, pattern := range patterns {
		switch found := slices.DeleteFunc(slices.Clone(titles), func(title string) bool { return !pattern.MatchString(table.Key(title)) }); {
		case len(found) == 1:
			return found[0], nil
		case len(found) > 1:
			return "", fmt.Errorf("each of %s could hold the people: choose one with --set population.weight=NAME", listSome(found))
		}
	}
	switch {
	case len(titles) == 0:
		return "", errors.New(`its polygons have no properties: give each its people, as in "properties": {"population": 1200}. For an area alone, use --area`)
	case asked != "":
		return "", fmt.Errorf("no polygon has the property %s that population.weight names; they have %s", table.Quote(asked), listSome(titles))
	}
	return "", fmt.Errorf("no property has a usual name for people, such as population or weight: choose one of %s with --set population.weight=NAME", listSome(titles))
}

// A parallelogram is a raster's pixel on the plane: a corner, and the two sides that leave it.
type parallelogram struct{ corner, across, down scenario.Point }

func newParallelogram(corner, right, below scenario.Point) *parallelogram {
	return &parallelogram{corner, scenario.Point{X: right.X - corner.X, Y: right.Y - corner.Y}, scenario.Point{X: below.X - corner.X, Y: below.Y - corner.Y}}
}

func (g *parallelogram) at(across, down float64) scenario.Point {
	return scenario.Point{X: g.corner.X + across*g.across.X + down*g.down.X, Y: g.corner.Y + across*g.across.Y + down*g.down.Y}
}

func (g *parallelogram) signedAreaM2() float64 { return g.across.X*g.down.Y - g.across.Y*g.down.X }

func (g *parallelogram) AreaM2() float64 { return math.Abs(g.signedAreaM2()) }

func (g *parallelogram) Bounds() scenario.Rectangle {
	return scenario.Enclose(g.corner, g.at(1, 0), g.at(0, 1), g.at(1, 1))
}

func (g *parallelogram) Contains(p scenario.Point) bool {
	x, y := (p.X-g.corner.X)/g.signedAreaM2(), (p.Y-g.corner.Y)/g.signedAreaM2()
	across, down := x*g.down.Y-y*g.down.X, y*g.across.X-x*g.across.Y
	return across >= 0 && across <= 1 && down >= 0 && down <= 1
}

func (g *parallelogram) Draw(source scenario.Source) scenario.Point {
	return g.at(source.Float64(), source.Float64())
}
