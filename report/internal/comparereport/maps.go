package comparereport

import (
	"image"
	"image/color"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/planreport"
	"github.com/hetsim/hetsim/scenario"
)

// A class says which side is better at a place, and by how much: negative for the first, and 0 for neither.
type class int8

const (
	// steps is the number of classes on each side of 0. The next one is that of a place which only one side serves.
	steps    class = 3
	alone          = steps + 1
	unserved       = alone + 1
	blank          = unserved + 1
)

// colors runs from orange to blue, which readers who confuse red and green tell apart too.
var colors = map[class]color.NRGBA{
	-alone: {0x5c, 0x22, 0x00, 0xff}, -3: {0xc4, 0x52, 0x00, 0xff}, -2: {0xf0, 0x9a, 0x4a, 0xff}, -1: {0xfb, 0xd9, 0xb0, 0xff},
	0: {0xea, 0xea, 0xea, 0xff},
	1: {0xc2, 0xdf, 0xf2, 0xff}, 2: {0x6a, 0xb0, 0xdd, 0xff}, 3: {0x14, 0x6c, 0xb0, 0xff}, alone: {0x08, 0x2a, 0x55, 0xff},
	unserved: {0x8c, 0x8c, 0x8c, 0xff},
}

// A scale sorts a difference into classes.
type scale struct {
	// edges are where the classes above 0 start, and labels has the lower edge of each class from −steps on.
	edges  [steps]float64
	labels [2*steps + 1]string
	// little and much word the first and the last edge.
	little, much string
}

var (
	ratios   = scale{[...]float64{math.Log1p(plan.UserMargin), math.Log(1.25), math.Ln2}, [...]string{"", "0.5×", "0.8×", "0.95×", "1.05×", "1.25×", "2×"}, userMargin + " more", "twice as much"}
	decibels = scale{[...]float64{1, 3, 6}, [...]string{"", "−6", "−3", "−1", "+1", "+3", "+6"}, "1 dB more", "6 dB more"}
)

// classOf takes two levels, each a logarithm, that are not finite where a side gives nothing.
func (s *scale) classOf(a, b float64) class {
	hasA, hasB := a > math.Inf(-1), b > math.Inf(-1)
	switch {
	case !hasA && !hasB:
		return unserved
	case !hasA:
		return alone
	case !hasB:
		return -alone
	}
	reached, isOnEdge := slices.BinarySearch(s.edges[:], math.Abs(b-a))
	if isOnEdge {
		reached++
	}
	return class(math.Copysign(float64(reached), b-a))
}

// A difference is one quantity on one floor: at the pixels of a map, or else at a survey's places.
type difference struct {
	*scale
	stem, quantity string
	floor          int
	bounds         scenario.Rectangle
	pixels         *plan.Map
	places         []scenario.Point
	classes        []class
}

// MapFileName matches every name that [Report.Maps] may give.
var MapFileName = regexp.MustCompile(`^map(-wifi)?(-signal)?-difference(-floor-(minus-)?\d+)?\.png$`)

func (r Report) differences() (all []difference) {
	if r.A.Source.Survey && !r.A.Source.NoPositions {
		return r.surveyDifferences()
	}
	for i, a := range r.A.Maps {
		b := r.B.Maps[i]
		add := func(s *scale, stem, quantity string, levels func(pixel int) (a, b float64)) {
			d := difference{scale: s, stem: stem, quantity: quantity, floor: a.Floor, pixels: a, classes: make([]class, len(a.Mbps))}
			d.bounds = scenario.Enclose(scenario.Point{X: a.WestM, Y: a.NorthM}, scenario.Point{X: a.WestM + float64(a.Width)*a.PixelM, Y: a.NorthM - float64(a.Height)*a.PixelM})
			for pixel := range d.classes {
				d.classes[pixel] = blank
				if (a.InTheAir == nil || !a.InTheAir[pixel]) && (a.Edge == nil || a.Edge.Contains(d.place(pixel))) {
					d.classes[pixel] = s.classOf(levels(pixel))
				}
			}
			all = append(all, d)
		}
		add(&ratios, "map", "Throughput of one more user", func(pixel int) (float64, float64) { return math.Log(a.Mbps[pixel]), math.Log(b.Mbps[pixel]) })
		for _, kind := range []rat.RAT{rat.OFDMA, rat.WiFi} {
			inA, inB := signalOf(a, kind), signalOf(b, kind)
			if inA == nil || inB == nil {
				continue
			}
			stem, quantity := "map-signal", "RSRP in dB"
			if kind == rat.WiFi {
				stem, quantity = "map-wifi-signal", "WiFi signal in dB"
			}
			add(&decibels, stem, quantity, func(pixel int) (float64, float64) { return float64(inA[pixel]), float64(inB[pixel]) })
		}
	}
	return all
}

func signalOf(m *plan.Map, kind rat.RAT) []float32 {
	if at := slices.IndexFunc(m.Signals, func(s plan.Signal) bool { return s.RAT == kind }); at >= 0 {
		return m.Signals[at].DBm
	}
	return nil
}

func (r Report) surveyDifferences() (all []difference) {
	bounds := scenario.Enclose(scenario.Point{X: r.Users[0].XM, Y: r.Users[0].YM})
	for _, user := range r.Users {
		at := slices.IndexFunc(all, func(d difference) bool { return d.floor == user.Floor })
		if at < 0 {
			at, all = len(all), append(all, difference{scale: &ratios, stem: "map", quantity: "Throughput at the surveyed places", floor: user.Floor})
		}
		d, place := &all[at], scenario.Point{X: user.XM, Y: user.YM}
		d.places, d.classes = append(d.places, place), append(d.classes, ratios.classOf(math.Log(user.A.Mbps), math.Log(user.B.Mbps)))
		bounds = scenario.Enclose(bounds.Min, bounds.Max, place)
	}
	marginM := max(bounds.Min.Distance(bounds.Max)/20, 1)
	for i := range all {
		all[i].bounds = scenario.Enclose(bounds.Min.Plus(scenario.Point{X: -marginM, Y: -marginM}), bounds.Max.Plus(scenario.Point{X: marginM, Y: marginM}))
	}
	slices.SortFunc(all, func(a, b difference) int { return a.floor - b.floor })
	return all
}

func (d *difference) place(i int) scenario.Point {
	if d.pixels == nil {
		return d.places[i]
	}
	xM, yM := d.pixels.Centre(i%d.pixels.Width, i/d.pixels.Width)
	return scenario.Point{X: xM, Y: yM}
}

func hasFloors(all []difference) bool {
	return slices.ContainsFunc(all, func(d difference) bool { return d.floor != all[0].floor })
}

// Maps returns a picture of each difference: in throughput and in signal, floor by floor.
func (r Report) Maps() (pictures planreport.Pictures) {
	all, differs := r.differences(), map[string]bool{}
	for _, d := range all {
		differs[d.stem] = differs[d.stem] || slices.ContainsFunc(d.classes, func(c class) bool { return c != 0 && c < unserved })
	}
	slices.SortStableFunc(all, func(a, b difference) int { return strings.Compare(a.stem, b.stem) })
	for _, d := range all {
		title := d.quantity + ": " + r.labels[1] + " against " + r.labels[0]
		if hasFloors(all) {
			title += ", floor " + strconv.Itoa(d.floor)
		}
		pictures = append(pictures, planreport.Picture{
			Name: d.stem + "-difference" + planreport.FloorSuffix(d.floor) + ".png", Map: r.picture(d, title, hasFloors(all)), OffPage: d.scale == &decibels && !differs[d.stem],
		})
	}
	return pictures
}

func (r Report) mapNote(d difference) string {
	if d.pixels == nil {
		return "Each place shows its mean over the draws."
	} else if d.scale == &decibels {
		return "Every path has its median loss."
	}
	return "Every path has its median loss and every cell its stated load, so the sizes are not those of the figures, which count shadowing."
}

func (r Report) picture(d difference, title string, byFloor bool) *figure.Map {
	m := &figure.Map{Title: title, Note: "Blue is where " + r.labels[1] + " is better, and orange where " + r.labels[0] + " is. " + r.mapNote(d), Bounds: d.bounds, LatLon: r.A.Source.LatLon, Walls: planreport.WallsOn(r.B.Network, d.floor)}
	for i, label := range d.labels {
		m.Ramp = append(m.Ramp, figure.Swatch{Color: colors[class(i)-steps], Label: label})
	}
	for _, key := range []struct {
		class class
		label string
	}{{-alone, "Only " + r.labels[0]}, {alone, "Only " + r.labels[1]}, {unserved, "Neither"}} {
		if slices.Contains(d.classes, key.class) {
			m.Key = append(m.Key, figure.Swatch{Color: colors[key.class], Label: key.label})
		}
	}
	for _, floorPlan := range r.B.FloorPlans {
		if floorPlan.Floor == d.floor {
			m.Backdrops = append(m.Backdrops, figure.Backdrop(floorPlan))
		}
	}
	for _, c := range r.cellsOn(d.floor, byFloor) {
		m.Sites = append(m.Sites, planreport.Symbol(r.cellOf(c)))
	}
	m.Labels = r.ownSites(r.cellsOn(d.floor, byFloor))
	if d.pixels != nil {
		m.Ground = image.NewNRGBA(image.Rect(0, 0, d.pixels.Width, d.pixels.Height))
	}
	for i, c := range d.classes {
		if d.pixels != nil {
			m.Ground.SetNRGBA(i%d.pixels.Width, i/d.pixels.Width, colors[c])
		} else {
			m.Dots = append(m.Dots, figure.Dot{Point: d.places[i], Color: colors[c]})
		}
	}
	return m
}

// ownSites labels the places with a cell that only one side has, unless they would hide the map.
func (r Report) ownSites(cells []plan.CellChange) (labels []figure.Label) {
	const most = 16
	for _, c := range cells {
		label := figure.Label{Point: r.cellOf(c).Point, Detail: "only in " + r.label(onlyIn(c))}
		if onlyIn(c) == plan.Neither || slices.Contains(labels, label) {
			continue
		}
		if labels = append(labels, label); len(labels) > most {
			return nil
		}
	}
	return labels
}

// cellsOn returns the cells that a floor's map shows. A mast's sectors serve every floor.
func (r Report) cellsOn(floor int, byFloor bool) []plan.CellChange {
	return slices.DeleteFunc(slices.Clone(r.Cells), func(c plan.CellChange) bool {
		cell := r.cellOf(c)
		return r.A.Source.Survey || byFloor && cell.Floor != floor && cell.IsOmni()
	})
}
