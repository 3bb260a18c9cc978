package planreport

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/geojson"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/page"
)

// stripProbes are columns and rows of the strip's map, clear of its sites and its corners.
var stripProbes = [][2]int{{9, 3}, {8, 16}, {26, 6}, {40, 17}, {53, 4}, {55, 16}}

type placedUser struct {
	cell                  string
	mbps, sinrDB, rsrpDBm float64
}

// placeUser plans the strip with one more user, and returns what today's rule gives it.
func placeUser(t *testing.T, xM, yM float64) placedUser {
	t.Helper()
	r := listsPlan(t, stripSites, fmt.Sprintf("%snew,%v,%v\n", stripUsers(), xM, yM), append([]string{"plan.maps=false", "radio.median=true"}, noAnalyses...)...)
	p, today := r.Network.Problem, r.Rule(plan.Today)
	user := p.NumUsers() - 1
	cell := today.Assignment[user]
	if cell == rat.NoCell {
		t.Fatalf("a user at (%g, %g) has no service", xM, yM)
	}
	return placedUser{p.Cells[cell].Name, today.Evaluation.Mbps[user], float64(r.Network.SINRdB[p.FindLink(user, cell)]), r.Network.StrongestDBm(user, rat.OFDMA)}
}

// groundOf finds the map in a picture: the rows and columns that are mostly not white.
func groundOf(picture image.Image) (ground image.Rectangle) {
	size := picture.Bounds().Size()
	for y := range size.Y {
		var run image.Rectangle
		for x := range size.X {
			if r, g, b, _ := picture.At(x, y).RGBA(); r&g&b != 0xffff {
				run = run.Union(image.Rect(x, y, x+1, y+1))
			} else if run = (image.Rectangle{}); x > size.X/2 {
				break
			}
			if run.Dx() > size.X/2 {
				ground = ground.Union(run)
			}
		}
	}
	return ground
}

func TestAPNGPixelIsWhatAUserPlacedThereGets(t *testing.T) {
	r := listsPlan(t, stripSites, stripUsers(), noAnalyses...)
	m := r.Map
	for _, kind := range layerKinds(r)[:4] {
		picture, err := png.Decode(bytes.NewReader(planFile(t, r, kind.stem+".png")))
		mustWork(t, err)
		ground, layer := groundOf(picture), kind.layer(r)
		if got, want := float64(ground.Dx())/float64(ground.Dy()), float64(m.Width)/float64(m.Height); math.Abs(got/want-1) > 0.01 || want < 2.5 {
			t.Errorf("%s is %g times as wide as deep, and the area %g", kind.stem, got, want)
		}
		colorAt := func(xM, yM float64) color.Color {
			scale := float64(ground.Dx()) / (float64(m.Width) * m.PixelM)
			return color.NRGBAModel.Convert(picture.At(ground.Min.X+int((xM-m.WestM)*scale), ground.Min.Y+int((m.NorthM-yM)*scale)))
		}
		seen := map[color.Color]bool{}
		for _, at := range stripProbes {
			xM, yM := m.Centre(at[0], at[1])
			got := placeUser(t, xM, yM)
			want := cellColors(r)[slices.IndexFunc(r.Network.Problem.Cells, func(c rat.Cell) bool { return c.Name == got.cell })]
			if value, ok := map[page.Quantity]float64{page.Mbps: got.mbps, page.SINR: got.sinrDB, page.RSRP: got.rsrpDBm}[kind.quantity]; ok {
				want = layer.Colors[len(slices.DeleteFunc(slices.Clone(layer.Edges), func(edge float64) bool { return edge > value }))]
			}
			if seen[want] = true; colorAt(xM, yM) != want {
				t.Errorf("%s at pixel %v is %v, but a user there gets %+v, which is %v", kind.stem, at, colorAt(xM, yM), got, want)
			}
		}
		if site := colorAt(5100, 7250).(color.NRGBA); len(seen) < 3 || max(site.R, site.G, site.B) > 0x30 {
			t.Errorf("%s: %d colours were tested, and the pico's place is %v", kind.stem, len(seen), site)
		}
	}
}

func TestAMapIsBlankBeyondTheArea(t *testing.T) {
	r := quickPlan(t, "hetnet", 1, append([]string{"users=50"}, noAnalyses...)...)
	ground, onPage := viewsOf(r, r.Map)[0].picture(r, nil).Ground, groundService(r, r.Map, numeric.UpTo(len(r.Map.Cell)))[page.Cell]
	shown := 0
	for i, cell := range onPage {
		if isBlank := ground.Pix[4*i+3] == 0; isBlank != (cell == page.Outside) {
			t.Fatalf("the page and the PNG differ at pixel %d", i)
		} else if !isBlank {
			shown++
		}
	}
	// Seven hexagons whose centres are 500 m apart.
	if areaM2, want := float64(shown)*r.Map.PixelM*r.Map.PixelM, 7*500*500*math.Sqrt(3)/2; math.Abs(areaM2/want-1) > 0.02 {
		t.Errorf("%g m² are coloured, not %g", areaM2, want)
	}
}

func TestThroughputClassesAreFewAndRound(t *testing.T) {
	for _, mbps := range [][]float64{{0}, {3}, {1e-30}, {1e30}, {1e-30, 1e30}, {0.25, 0.31}, {0.01, 900}} {
		r := &plan.Result{Rules: []plan.Rule{{Role: plan.Today, Evaluation: rat.Evaluation{Mbps: mbps}}}}
		edges := throughputEdges(r)
		if len(edges) < 4 || len(edges) >= len(rampColors) || !slices.IsSorted(edges) {
			t.Errorf("%v gives the edges %v", mbps, edges)
		}
		if text := fmt.Sprint(edges); mbps[0] > 1e-9 && mbps[0] < 1e9 && len(text) > 6*len(edges) {
			t.Errorf("%v gives the edges %s", mbps, text)
		}
	}
}

func readPoints(t *testing.T, r *plan.Result, name string) []*geojson.Feature {
	t.Helper()
	collection, err := geojson.UnmarshalFeatureCollection(planFile(t, r, name))
	mustWork(t, err)
	return collection.Features
}

func TestGeoJSONNamesTheGridOfItsInput(t *testing.T) {
	const sites = `{"crs":{"type":"name","properties":{"name":%q}},"features":[{"geometry":{"type":"Point","coordinates":[500000,5400000]}}]}`
	for grid, c := range map[string]struct{ users, want string }{
		"urn:ogc:def:crs:EPSG::25832": {"x_m,y_m\n500100,5400000\n", "map[properties:map[name:urn:ogc:def:crs:EPSG::25832] type:name]"},
		"EPSG:3857":                   {"lat,lon\n43.58,4.49\n", "<nil>"},
	} {
		r := listsPlan(t, fmt.Sprintf(sites, grid), c.users, noAnalyses...)
		for _, name := range []string{"sites.geojson", "users.geojson"} {
			collection, err := geojson.UnmarshalFeatureCollection(planFile(t, r, name))
			mustWork(t, err)
			if got := fmt.Sprint(collection.ExtraMembers["crs"]); got != c.want {
				t.Errorf("from %s, %s has the crs %s", grid, name, got)
			}
		}
	}
}

func TestGeoJSONIsInTheFilesOwnCoordinates(t *testing.T) {
	for header, places := range map[string][]orb.Point{
		"longitude,latitude": {{144.96323, -37.81435}, {144.9601, -37.8122}, {144.9655, -37.8151}},
		"lon,lat":            {{179.9995, -16.8}, {-179.9991, -16.801}, {179.9987, -16.7993}},
		"x_m,y_m":            {{320512.25, 5812900}, {320400, 5812777.125}, {320700.5, 5813010}},
	} {
		row := func(name string, place int) string {
			return fmt.Sprintf("%s,%v,%v\n", name, places[place][0], places[place][1])
		}
		r := listsPlan(t, "site,"+header+"\n"+row(`"Café ""A"" \"`, 0), "user,"+header+"\n"+row("near", 1)+row(markupName, 2), noAnalyses...)
		sites, users := readPoints(t, r, "sites.geojson"), readPoints(t, r, "users.geojson")
		if len(sites) != 3 || len(users) != 2 || sites[1].Properties["site"] != `Café "A" \` || sites[1].Properties["azimuth_deg"] != 180.0 {
			t.Fatalf("%s: %s", header, planFile(t, r, "sites.geojson"))
		}
		for i, feature := range append(sites[:1], users...) {
			if got := feature.Point(); math.Abs(got[0]-places[i][0])+math.Abs(got[1]-places[i][1]) > 2e-8 {
				t.Errorf("%s: %v comes out as %v", header, places[i], got)
			}
		}
		rows, err := csv.NewReader(bytes.NewReader(planFile(t, r, "users.csv"))).ReadAll()
		mustWork(t, err)
		for column, key := range rows[0] {
			got, ok := users[1].Properties[key]
			if number, err := strconv.ParseFloat(rows[2][column], 64); ok && got != rows[2][column] && (err != nil || got != number) {
				t.Errorf("%s: %s is %v, and in users.csv %s", header, key, got, rows[2][column])
			}
		}
	}
}

func TestAPlanHasOnlyThePicturesThatItCanDraw(t *testing.T) {
	survey := func(text string) *plan.Result {
		return quickPlan(t, tempFile(t, "s.toml", ""), 1, append([]string{"survey.file=" + tempFile(t, "s.csv", text)}, noAnalyses...)...)
	}
	withSites := listsPlan(t, stripSites, stripUsers(), append([]string{"plan.maps=false", "candidates.grid=4", "candidates.budget=1"}, noAnalyses...)...)
	for want, r := range map[string]*plan.Result{
		"report.html throughput-cdf.png": survey("ap1,ap2\n-50,-70\n-60,-55\n"),
		"report.html throughput-cdf.png users.geojson map-signal.png map-throughput.png map-sinr.png map-cell.png":                     survey("x_m,y_m,ap1,ap2\n0,0,-50,-70\n9,0,-99,\n"),
		"report.html throughput-cdf.png users.geojson map-signal.png map-wifi-signal.png map-throughput.png map-sinr.png map-cell.png": survey("x_m,y_m,ap1,rsrp_7\n0,0,-50,\n9,0,,-90\n"),
		"report.html throughput-cdf.png sites.geojson users.geojson map-throughput.png map-sinr.png map-cell.png map-signal.png map-signal-wifi-2400.png map-signal-wifi-5000.png " +
			"map-chance.png map-signal-floor-minus-1.png map-signal-floor-1.png map.tif map-floor-minus-1.tif map-floor-1.tif": housePlan(t),
		"report.html throughput-cdf.png spend.png sites.geojson users.geojson": withSites,
	} {
		var names []string
		for _, file := range slices.Concat(pictureFiles(), mapFiles(r)) {
			if strings.HasPrefix(file.name, "map") && !MapFileName.MatchString(file.name) {
				t.Errorf("an input named %s would not be known to be in the way", file.name)
			}
			if len(planFile(t, r, file.name)) > 0 {
				names = append(names, file.name)
			}
		}
		if got := strings.Join(names, " "); got != want {
			t.Errorf("the files are %s, not %s", got, want)
		}
	}
	if sites := readPoints(t, withSites, "sites.geojson"); sites[len(sites)-1].Properties["status"] != "new" || len(sites) != len(withSites.Cells)+1 {
		t.Errorf("the site to build is missing from %s", planFile(t, withSites, "sites.geojson"))
	}
}
