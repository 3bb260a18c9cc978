package planreport

import (
	"image"
	"image/color"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"sync"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
)

// MapFileName matches every name that mapFiles may give.
var MapFileName = regexp.MustCompile(`^map((-wifi)?-(signal|chance|throughput|sinr|cell)(-[a-z]*-?\d+)?)?(-floor-(minus-)?\d+)?\.(png|tif)$`)

// mapFiles lists the pictures of the ground floor's layers, of each band's signal there, and of the other
// floors' signals. All other views are only on the page and in the GeoTIFFs.
func mapFiles(r *plan.Result) (files []file) {
	maps, behind := r.Maps(), sync.OnceValue(func() []figure.Backdrop { return backdrops(r) })
	if r.Source.Survey && hasUserPlaces(r) {
		maps = []*plan.Map{nil}
	}
	for i, m := range maps {
		for _, v := range viewsOf(r, m) {
			band := bandOf(v.signal).Name
			if i > 0 && band != "" || !v.isSignal && (i > 0 || band != "") {
				continue
			}
			name := v.stem + floorSuffix(m) + ".png"
			if band != "" {
				name = "map-signal-" + band + ".png"
			}
			files = append(files, file{name, nil, func(w io.Writer, r *plan.Result) error { return v.picture(r, behind()).WritePNG(w) }})
		}
	}
	for _, m := range r.Maps() {
		files = append(files, file{"map" + floorSuffix(m) + ".tif", nil, func(w io.Writer, r *plan.Result) error { return writeGeoTIFF(w, r, m) }})
	}
	return files
}

// picture colours the ground or, for a survey, its places.
func (v view) picture(r *plan.Result, behind []figure.Backdrop) *figure.Map {
	layer, floor := v.layer(r), 0
	m := &figure.Map{Title: layer.Title + words.Between(", ", bandOf(v.signal).Label, ""), Note: v.note(r), Bounds: mapBounds(r), LatLon: r.Source.LatLon, Buildings: r.Buildings, Key: layer.Key}
	if len(r.OtherFloors) > 0 {
		floor = v.Floor
		m.Title += ", floor " + strconv.Itoa(floor)
	}
	m.Walls = WallsOn(r.Network, floor)
	m.Backdrops = slices.DeleteFunc(slices.Clone(behind), func(p figure.Backdrop) bool { return p.Floor != floor })
	if layer.Lack != "" && v.signal == nil {
		m.Key = append(m.Key, figure.Swatch{Color: noServiceColor, Label: layer.Lack})
	}
	for class, tone := range layer.Colors {
		m.Ramp = append(m.Ramp, figure.Swatch{Color: tone, Label: layer.EdgeLabels()[class]})
	}
	m.Sites = v.sites(r, floor)
	colorOf := v.colors(r, layer)
	if v.Map != nil {
		m.Ground = image.NewNRGBA(image.Rect(0, 0, v.Width, v.Height))
		for i, cell := range v.Cell {
			if inArea(v.Map, i) {
				m.Ground.SetNRGBA(i%v.Width, i/v.Width, colorOf(cell, v.at(i)))
			}
		}
		return m
	}
	today := r.Rule(plan.Today)
	for user, value := range usersService(r, today, numeric.UpTo(len(r.Network.Users)))[v.quantity] {
		m.Dots = append(m.Dots, figure.Dot{Point: r.Network.Users[user].Point, Color: colorOf(today.Assignment[user], value)})
	}
	return m
}

// sites leaves out those that stand on another floor than the one shown, but for the sites to build.
func (v view) sites(r *plan.Result, floor int) (shown []figure.Site) {
	all := mapSites(r)
	hasFloor := len(r.OtherFloors) > 0 && slices.ContainsFunc(all, func(site page.Site) bool { return site.Floor == floor })
	for _, site := range all {
		if !hasFloor || site.Floor == floor || site.Kind == figure.Sector || site.Kind.IsNew() {
			shown = append(shown, site.Site)
		}
	}
	return shown
}

func (v view) colors(r *plan.Result, layer page.Layer) func(cell int32, value float64) color.NRGBA {
	var ofCells []color.NRGBA
	if v.quantity == page.Cell {
		ofCells = cellColors(r)
	}
	return func(cell int32, value float64) color.NRGBA {
		if cell == rat.NoCell && v.signal == nil || math.IsNaN(value) {
			return noServiceColor
		} else if ofCells != nil {
			return ofCells[cell]
		}
		class, atEdge := slices.BinarySearch(layer.Edges, value)
		if atEdge {
			class++
		}
		return layer.Colors[class]
	}
}
