package calibrationreport

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/calibrate"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/scenario"
)

const (
	// signalPixels and errorPixels lie along a map's longer side.
	signalPixels, errorPixels = 200, 64
	// A pixel's strongest cell is sought among those nearest to its patch of pixels.
	patchPixels, nearestCells = 8, 24
)

// A grid lays square pixels over some ground, with row 0 in the south.
type grid struct {
	corner        scenario.Point
	pixelM        float64
	columns, rows int
}

func newGrid(bounds scenario.Rectangle, pixels int, finestM float64) grid {
	widthM, depthM := bounds.Size()
	pixelM := max(max(widthM, depthM)/float64(pixels), finestM)
	return grid{bounds.Min, pixelM, int(math.Ceil(widthM / pixelM)), int(math.Ceil(depthM / pixelM))}
}

func (g grid) centre(column, row int) scenario.Point {
	return scenario.Point{X: g.corner.X + (float64(column)+0.5)*g.pixelM, Y: g.corner.Y + (float64(row)+0.5)*g.pixelM}
}

// heat returns a blank one.
func (g grid) heat(label string) *figure.Heat {
	h := &figure.Heat{Label: label, Extent: [4]float64{g.corner.X, g.corner.X + float64(g.columns)*g.pixelM, g.corner.Y, g.corner.Y + float64(g.rows)*g.pixelM}}
	for range g.rows {
		h.Values = append(h.Values, slices.Repeat([]float64{math.NaN()}, g.columns))
	}
	return h
}

// A view is the most measured floor of one tier.
type view struct {
	floor       int16
	hasOthers   bool
	squares     []calibrate.Square
	cells       []int
	bounds      scenario.Rectangle
	squareSideM float64
}

func (r *Report) viewOf(tier int) view {
	v, onFloor := view{squareSideM: r.Tiers[tier].SquareM}, map[int16]int{}
	v.squares = slices.DeleteFunc(slices.Clone(r.Squares), func(s calibrate.Square) bool { return r.cells()[s.Cell].Tier != r.Calibration.Tiers[tier].Name })
	for _, s := range v.squares {
		if onFloor[s.Floor]++; onFloor[s.Floor] > onFloor[v.floor] {
			v.floor = s.Floor
		}
	}
	v.squares, v.hasOthers = slices.DeleteFunc(v.squares, func(s calibrate.Square) bool { return s.Floor != v.floor }), len(onFloor) > 1
	v.bounds = scenario.Enclose(v.squares[0].Point)
	for _, s := range v.squares {
		v.bounds, v.cells = scenario.Enclose(v.bounds.Min, v.bounds.Max, s.Point), append(v.cells, int(s.Cell))
	}
	slices.Sort(v.cells)
	v.cells = slices.Compact(v.cells)
	// A far mast would shrink the measured ground to a speck.
	centre, reachM := v.bounds.Centre(), 1.5*v.bounds.Min.Distance(v.bounds.Max)
	for _, cell := range v.cells {
		if at := r.cells()[cell].Point; at.Distance(centre) < reachM {
			v.bounds = scenario.Enclose(v.bounds.Min, v.bounds.Max, at)
		}
	}
	// Along one road, the ground beside it shows too.
	widthM, depthM := v.bounds.Size()
	longerM := max(widthM, depthM, 10*v.squareSideM)
	half, centre := scenario.Point{X: max(widthM, longerM/3)/2 + longerM/25, Y: max(depthM, longerM/3)/2 + longerM/25}, v.bounds.Centre()
	v.bounds = scenario.Rectangle{Min: scenario.Point{X: centre.X - half.X, Y: centre.Y - half.Y}, Max: scenario.Point{X: centre.X + half.X, Y: centre.Y + half.Y}}
	return v
}

// mapFigure shows each tier's strongest signal, its σ, and the held-out errors.
func (r *Report) mapFigure(ctx context.Context) (figure.Figure, error) {
	f := figure.Figure{
		Title: "The calibrated signal, and how well it is known", Columns: 2, WidthIn: 9, HeightIn: 0.9,
		Note: "Only measured cells count. σ is the standard deviation of a reading about the prediction: it is least on the routes, and the tier's own far from them.",
	}
	var latLon figure.LatLon
	if projection := r.Campaign.Network.Inputs.Projection; projection != nil {
		latLon = projection.LatLon
	}
	for tier := range r.Tiers {
		v := r.viewOf(tier)
		widthM, depthM := v.bounds.Size()
		signal, sigma, err := r.predictGround(ctx, v)
		if err != nil {
			return f, err
		}
		where := ""
		if len(r.Tiers) > 1 {
			where = ", " + r.Calibration.Tiers[tier].Name
		}
		if v.hasOthers {
			where += fmt.Sprint(", floor ", v.floor)
		}
		add := func(title string, heat *figure.Heat) {
			f.HeightIn += (0.7 + 2.9*min(depthM/widthM, 1.3)) / float64(f.Columns)
			f.Panels = append(f.Panels, figure.Panel{
				Title: title + where, Heat: heat, Series: r.siteSeries(v), EqualScale: true, LatLon: latLon,
				X: figure.Axis{Label: "East (m)", Min: v.bounds.Min.X, Max: v.bounds.Max.X}, Y: figure.Axis{Label: "North (m)", Min: v.bounds.Min.Y, Max: v.bounds.Max.Y},
			})
		}
		add("Strongest cell", signal)
		add("Its uncertainty", sigma)
		if r.Tiers[tier].Ground.Squares > 0 {
			mostDB := math.Ceil(1.5 * max(r.Tiers[tier].Ground.Default.RMSEdB, r.Tiers[tier].Ground.Calibrated.RMSEdB))
			add("Default model's error", errorHeat(v, mostDB, func(s calibrate.Square) float32 { return s.DefaultDBm }))
			add("Held-out error", errorHeat(v, mostDB, func(s calibrate.Square) float32 { return s.CalibratedDBm }))
		}
	}
	return f, nil
}

func (r *Report) predictGround(ctx context.Context, v view) (signal, sigma *figure.Heat, err error) {
	g := newGrid(v.bounds, signalPixels, 0)
	signal, sigma = g.heat("Median "+r.measureOf(v.squares)+" (dBm)"), g.heat("σ (dB)")
	var places []calibrate.Reading
	var pixels [][2]int
	cells := slices.Clone(v.cells)
	for south := 0; south < g.rows; south += patchPixels {
		for west := 0; west < g.columns; west += patchPixels {
			middle := g.centre(west+patchPixels/2, south+patchPixels/2)
			distanceM := func(cell int) float64 {
				c := &r.cells()[cell]
				return middle.Distance(c.Point) + math.Abs(float64(c.Floor-int(v.floor)))*floorAsM
			}
			slices.SortFunc(cells, func(a, b int) int { return cmp.Or(cmp.Compare(distanceM(a), distanceM(b)), a-b) })
			for _, cell := range cells[:min(len(cells), nearestCells)] {
				for row := south; row < min(south+patchPixels, g.rows); row++ {
					for column := west; column < min(west+patchPixels, g.columns); column++ {
						places, pixels = append(places, calibrate.Reading{Point: g.centre(column, row), Cell: int32(cell), Floor: v.floor}), append(pixels, [2]int{row, column})
					}
				}
			}
		}
	}
	predictions, err := r.Campaign.Predict(ctx, r.Calibration, places)
	for i, p := range predictions {
		if row, column := pixels[i][0], pixels[i][1]; !(p.DBm <= signal.Values[row][column]) {
			signal.Values[row][column], sigma.Values[row][column] = p.DBm, p.SigmaDB
		}
	}
	return signal, sigma, err
}

// floorAsM is about the distance indoors that costs as much as a floor.
const floorAsM = 20

// errorHeat gives the RMSE of the squares in each pixel.
func errorHeat(v view, mostDB float64, predicted func(calibrate.Square) float32) *figure.Heat {
	g := newGrid(v.bounds, errorPixels, v.squareSideM)
	heat, sums, counts := g.heat("RMSE (dB)"), map[[2]int]float64{}, map[[2]int]float64{}
	for _, s := range v.squares {
		pixel, errorDB := [2]int{int((s.Y - g.corner.Y) / g.pixelM), int((s.X - g.corner.X) / g.pixelM)}, float64(predicted(s)-s.MeasuredDBm)
		sums[pixel], counts[pixel] = sums[pixel]+errorDB*errorDB, counts[pixel]+1
	}
	for pixel, sum := range sums {
		heat.Values[pixel[0]][pixel[1]] = math.Sqrt(sum / counts[pixel])
	}
	heat.Max = mostDB
	return heat
}

// siteSeries marks the measured sites with their azimuths, and what the readings suggest in their place.
func (r *Report) siteSeries(v view) []figure.Series {
	const hollowTriangle, hollowDiamond, vermilion = 7, 3, 1
	crowding := min(max(5/math.Sqrt(float64(len(v.cells))), 0.4), 1)
	aims := figure.Series{Label: "Listed azimuth", Style: figure.Style{Color: figure.Black, Marker: figure.NoMarker}}
	foundAims := figure.Series{Label: "Azimuth that the readings suggest", Style: figure.Style{Color: vermilion, Marker: figure.NoMarker}}
	moves := figure.Series{Style: figure.Style{Color: vermilion, Dash: 2, Marker: figure.NoMarker}}
	sites := figure.Series{Label: "Site", Shape: figure.Points, Style: figure.Style{Color: figure.Black, Marker: hollowTriangle, MarkerScale: crowding}}
	suspects := figure.Series{Label: "Cell to check", Shape: figure.Points, Style: figure.Style{Color: vermilion, Marker: figure.Ring}}
	foundPlaces := figure.Series{Label: "Position that the readings suggest", Shape: figure.Points, Style: figure.Style{Color: vermilion, Marker: hollowDiamond}}
	add := func(s *figure.Series, points ...scenario.Point) {
		for _, p := range points {
			s.X, s.Y = append(s.X, p.X), append(s.Y, p.Y)
		}
	}
	gap, isMarked := scenario.Point{X: math.NaN(), Y: math.NaN()}, map[scenario.Point]bool{}
	aim := func(s *figure.Series, from scenario.Point, azimuthDeg, share float64) {
		east, north := math.Sincos(azimuthDeg * math.Pi / 180)
		lengthM := share * v.bounds.Min.Distance(v.bounds.Max)
		add(s, from, scenario.Point{X: from.X + lengthM*east, Y: from.Y + lengthM*north}, gap)
	}
	// Access points of other floors would look like dead ones of this.
	hasOwn := v.hasOthers && slices.ContainsFunc(v.cells, func(cell int) bool { return r.cells()[cell].Floor == int(v.floor) })
	for _, cell := range v.cells {
		listed, found := &r.cells()[cell], &r.Cells[cell]
		if hasOwn && listed.Floor != int(v.floor) && !isSuspect(found) {
			continue
		}
		if !isMarked[listed.Point] {
			add(&sites, listed.Point)
		}
		if isMarked[listed.Point] = true; !listed.IsOmni() {
			aim(&aims, listed.Point, listed.AzimuthDeg, 0.04*crowding*crowding)
		}
		if isSuspect(found) {
			add(&suspects, listed.Point)
		}
		if found.AzimuthDeg != nil {
			aim(&foundAims, listed.Point, *found.AzimuthDeg, 0.06)
		}
		if found.Position != nil {
			add(&foundPlaces, *found.Position)
			add(&moves, listed.Point, *found.Position, gap)
		}
	}
	return slices.DeleteFunc([]figure.Series{foundAims, aims, moves, sites, suspects, foundPlaces}, func(s figure.Series) bool { return s.X == nil })
}
