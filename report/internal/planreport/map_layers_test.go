package planreport

import (
	"bytes"
	"encoding/json"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"math"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv/hills"
	"github.com/hetsim/hetsim/internal/testenv/tab"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/scenario"
)

// housePlan has WiFi in two bands on three floors of 90 by 30 m. Floor 1 has a wall at x = 60 m, and a plan whose north-west quarter is black.
func housePlan(t *testing.T) *plan.Result {
	picture := image.NewGray(image.Rect(0, 0, 90, 30))
	draw.Draw(picture, picture.Rect, image.White, image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(0, 0, 45, 15), image.Black, image.Point{}, draw.Src)
	var file bytes.Buffer
	mustWork(t, png.Encode(&file, picture))
	return listsPlan(t, "site,technology,frequency_ghz,power_dbm,floor,x_m,y_m\nlow,WiFi,2.4,5,0,10,10\nhigh,WiFi,5,20,1,80,20\n", "x_m,y_m,floor\n0,0,0\n90,30,1\n5,5,-1\n",
		append([]string{
			"walls.file=" + tempFile(t, "walls.csv", "x1,y1,x2,y2,floor,loss_db\n60,0,60,30,1,12\n0,0,90,0,0,3\n"),
			"walls.plan.1.picture=" + tempFile(t, "upstairs.png", file.String()), "walls.plan.1.corners=[0,0,90,30]",
		}, noAnalyses...)...)
}

// blockPlan has one building of three storeys, from (300, 100) to (500, 200).
func blockPlan(t *testing.T, more ...string) *plan.Result {
	const building = `{"features":[{"properties":{"building:levels":3},"geometry":{"type":"Polygon","coordinates":[[[300,100],[500,100],[500,200],[300,200],[300,100]]]}}]}`
	return listsPlan(t, "site,x_m,y_m\nmast,0,0\n", "x_m,y_m,floor\n900,300,0\n400,150,2\n",
		slices.Concat([]string{"buildings.file=" + tempFile(t, "buildings.geojson", building)}, noAnalyses, more)...)
}

func pixelAt(m *plan.Map, xM, yM float64) int {
	return int((m.NorthM-yM)/m.PixelM)*m.Width + int((xM-m.WestM)/m.PixelM)
}

func isDark(css string) bool {
	var r, g, b int
	_, err := fmt.Sscanf(css, "rgb(%d, %d, %d)", &r, &g, &b)
	return err == nil && max(r, g, b) < 110
}

// checkPageLayers holds every layer, band and floor against the result's own numbers.
func checkPageLayers(p tab.Tab, r *plan.Result) {
	p.Click("[name=sites]")
	p.Click("[name=users]")
	choose := func(name, value string) {
		tab.Ask[bool](p, `{ const select = document.querySelector('[name=%s]'); select.value = %q; select.dispatchEvent(new Event('change', {bubbles: true})) }`, name, value)
	}
	seen := map[string]bool{}
	for _, m := range r.Maps()[:3] {
		choose("floor", strconv.Itoa(m.Floor))
		for _, v := range viewsOf(r, m)[3:] {
			p.Click(fmt.Sprintf(`[name=layer][value="%d"]`, slices.Index(layerKinds(r), v.layerKind)))
			choose("band", bandOf(v.signal).Name)
			pixel := pixelAt(m, 22+14*float64(m.Floor)*float64(m.Floor), 7)
			xM, yM := m.Centre(pixel%m.Width, pixel/m.Width)
			got, text := pointAt(p, m, xM, yM), words.Fixed(v.at(pixel), 1)+" dBm"
			if seen[got] = true; got != keyColor(p, v.at(pixel)) {
				p.Errorf("%s on floor %d is %s, but the key gives %g the colour %s", v.bandName(), m.Floor, got, v.at(pixel), keyColor(p, v.at(pixel)))
			}
			if v.isChance {
				text = fmt.Sprint(int(v.at(pixel)), "%")
			}
			p.Shows(".details", text, bandOf(v.signal).Label)
		}
		if inPlan, onWall := pointAt(p, m, 20, 25), pointAt(p, m, 60, 10); isDark(inPlan) != (m.Floor == 1) || isDark(onWall) != (m.Floor == 1) {
			p.Errorf("on floor %d, floor 1's plan has the colour %s, and its wall %s", m.Floor, inPlan, onWall)
		}
	}
	if len(seen) < 4 {
		p.Errorf("only the colours %v were tested", seen)
	}
	p.Shows(".key:not([hidden])", "Chance of WiFi RSSI ≥ −67 dBm")
	p.Shows("#map figcaption", "median loss")
	p.CheckLayout()
}

func checkPageFootprints(p tab.Tab, r *plan.Result) {
	p.Shows("#map figcaption", "Within a footprint the user is indoors")
	before := picture(p)
	if p.Click("[name=buildings]"); picture(p) == before {
		p.Error("the footprints are not drawn")
	}
	p.Press("[name=floor]", "2")
	if inside, outside := pointAt(p, r.Map, 350, 180), pointAt(p, r.Map, 700, 150); inside == outside || outside != "rgb(244, 245, 247)" {
		p.Errorf("floor 2 has the colour %s within the building, and %s beside it", inside, outside)
	}
}

func TestAPictureHasItsOwnFloorsWallsAndPlan(t *testing.T) {
	r := housePlan(t)
	for name, isUpstairs := range map[string]bool{"map-signal.png": false, "map-signal-floor-1.png": true} {
		picture, err := png.Decode(bytes.NewReader(planFile(t, r, name)))
		mustWork(t, err)
		ground, m := groundOf(picture), r.Map
		isDarkAt := func(xM, yM float64) bool {
			scale := float64(ground.Dx()) / (float64(m.Width) * m.PixelM)
			tone := color.RGBAModel.Convert(picture.At(ground.Min.X+int((xM-m.WestM)*scale), ground.Min.Y+int((m.NorthM-yM)*scale))).(color.RGBA)
			return max(tone.R, tone.G, tone.B) < 110
		}
		if isDarkAt(43, 17) != isUpstairs || isDarkAt(60, 10) != isUpstairs || isDarkAt(47, 17) || isDarkAt(43, 13) {
			t.Errorf("%s has the plan or the wall of floor 1 in the wrong place", name)
		}
	}
}

func TestAPixelInAFootprintIsAUserIndoors(t *testing.T) {
	r := blockPlan(t)
	for _, c := range []struct {
		m      *plan.Map
		xM, yM float64
	}{{r.Map, 400, 150}, {r.Map, 400, 250}, {r.OtherFloors[0], 350, 120}} {
		pixel := pixelAt(c.m, c.xM, c.yM)
		xM, yM := c.m.Centre(pixel%c.m.Width, pixel/c.m.Width)
		placed := blockPlan(t, "radio.median=true", "plan.maps=false", "user_list.file="+tempFile(t, "user.csv", fmt.Sprintf("x_m,y_m,floor\n%v,%v,%d\n", xM, yM, c.m.Floor))).Network
		if got, want := float64(c.m.Signals[0].DBm[pixel]), placed.StrongestDBm(0, rat.OFDMA); !(math.Abs(got-want) < 1e-3) || placed.Users[0].Indoors != (yM < 200) {
			t.Errorf("floor %d at (%g, %g) has %g dBm, and the user %+v gets %g", c.m.Floor, xM, yM, got, placed.Users[0], want)
		}
	}
}

func TestThePageKeepsTheLargestFootprintsAndFewEnoughLayers(t *testing.T) {
	var buildings []scenario.Building
	for i := range 200_000 {
		x, y, side := float64(i%500), float64(i/500), 0.1+0.8*float64(i%10/9)
		buildings = append(buildings, scenario.Building{Rings: [][]scenario.Point{{{X: x, Y: y}, {X: x + side, Y: y}, {X: x + side, Y: y + side}, {X: x, Y: y + side}, {X: x, Y: y}}}})
	}
	rings, leftOut := pageFootprints(buildings, scenario.Rectangle{Max: scenario.Point{X: 500, Y: 299.5}})
	if len(rings) != mostPageCorners/5 || len(rings)+leftOut != 150_000 || rings[14_999][1].X-rings[14_999][0].X < 0.5 {
		t.Errorf("%d rings are shown, and %d left out", len(rings), leftOut)
	}
	// Noise cannot be packed.
	m, stream := &plan.Map{Width: 320, Height: 320, PixelM: 1, Cell: make([]int32, 320*320)}, random.Stream(1, 0, "noise")
	for range m.Cell {
		m.Mbps, m.SINRdB = append(m.Mbps, 100*stream.Float64()), append(m.SINRdB, 50*stream.Float64())
	}
	r := &plan.Result{Map: m, OtherFloors: slices.Repeat([]*plan.Map{m}, 11), Network: &radio.Result{Problem: &rat.Problem{}}}
	data, err := json.Marshal((&page.Map{Bounds: mapBounds(r), Ground: pageGround(r)}).Data())
	if mustWork(t, err); len(data) > mostPageGroundBytes*4/3+10_000 || len(data) < mostPageGroundBytes/9 {
		t.Errorf("twelve floors of noise take %d bytes", len(data))
	}
}

func TestGDALFindsAUsersValuesAtItsLatitudeAndLongitude(t *testing.T) {
	if _, err := exec.LookPath("gdallocationinfo"); err != nil {
		t.Skip("GDAL is not installed")
	}
	const sites = "site,lat,lon\na,-37.80,144.90\nb,-37.83,144.99\n"
	r := listsPlan(t, sites, "lat,lon\n-37.79,144.89\n-37.84,145.0\n", noAnalyses...)
	m, path := r.Map, tempFile(t, "map.tif", string(planFile(t, r, "map.tif")))
	for _, pixel := range []int{pixelAt(m, -3500, 1000), pixelAt(m, 3000, -2000)} {
		xM, yM := m.Centre(pixel%m.Width, pixel/m.Width)
		lat, lon := r.Source.LatLon(scenario.Point{X: xM, Y: yM})
		out, err := exec.CommandContext(t.Context(), "gdallocationinfo", "-valonly", "-wgs84", path, fmt.Sprint(lon), fmt.Sprint(lat)).Output()
		mustWork(t, err)
		placed := listsPlan(t, sites, fmt.Sprintf("lat,lon\n%v,%v\n", lat, lon), append([]string{"radio.median=true", "plan.maps=false"}, noAnalyses...)...)
		cell := placed.Rule(plan.Today).Assignment[0]
		sinrDB, _ := userLink(placed, 0, cell)
		values := strings.Fields(string(out))
		for band, want := range map[int]float64{1: sinrDB, 2: float64(cell + 1), 3: placed.Network.StrongestDBm(0, rat.OFDMA)} {
			if got, _ := strconv.ParseFloat(values[band], 64); !(math.Abs(got-want) < 0.05) {
				t.Errorf("at %g, %g band %d has %g, and a user gets %g", lat, lon, band+1, got, want)
			}
		}
	}
}

func TestTheReliefIsLitFromTheNorthWest(t *testing.T) {
	cone := hills.Of(1500, func(x, y float64) float64 { return max(200-math.Hypot(x, y)/3, 0) })
	r := listsPlan(t, "site,x_m,y_m\nmast,900,0\n", "x_m,y_m\n-1000,-1000\n1000,1000\n", append([]string{"terrain.path=" + tempFile(t, "cone.asc", hills.ESRI(cone))}, noAnalyses...)...)
	shade := backdrops(r)[0]
	levelAt := func(xM, yM float64) uint8 {
		widthM, _ := shade.Bounds.Size()
		scale := float64(shade.Picture.Rect.Dx()) / widthM
		return shade.Picture.GrayAt(int((xM-shade.Bounds.Min.X)*scale), int((shade.Bounds.Max.Y-yM)*scale)).Y
	}
	if lit, level, shaded := levelAt(-200, 200), levelAt(-900, -900), levelAt(200, -200); lit <= level || level < 230 || shaded > 190 {
		t.Errorf("the north-west slope has %d, level ground %d and the south-east slope %d", lit, level, shaded)
	}
	if page := string(planFile(t, r, "report.html")); !strings.Contains(page, ">Relief</label>") || !strings.Contains(page, "The relief is shaded") {
		t.Error("the page does not name the relief")
	}
}

func TestAMapSaysToBuildOnlyWhatIsAdvised(t *testing.T) {
	for share, isAdvised := range map[float64]bool{0.9: true, 0.2: false} {
		r := withSites(t, share, "candidates.budget=1", "plan.maps=true", "plan.map_pixels=24")
		sites, note := mapSites(r), pageNote(r)
		if kind := sites[len(sites)-1].Kind; !kind.IsNew() || (kind == figure.NewSite) != isAdvised || strings.Contains(note, "sites to build") != isAdvised || strings.Contains(note, "not advised") == isAdvised {
			t.Errorf("at %g of its capacity the key says %q, and the note %q", share, kind, note)
		}
	}
	if note := pageNote(blockPlan(t)); strings.Contains(note, "The colours are without") {
		t.Errorf("without candidates the note is %q", note)
	}
}

func TestAMedianMapSaysHowMuchItOverstatesOutage(t *testing.T) {
	// Amid a ring of 24 like masts, the median SINR is at most 1/23, or −13.6 dB.
	sites, users := "x_m,y_m,azimuth\n", "x_m,y_m\n300,0\n"
	for i := range 24 {
		north, east := math.Sincos(float64(i) * math.Pi / 12)
		sites, users = sites+fmt.Sprintf("%f,%f,omni\n", 300*east, 300*north), users+fmt.Sprintf("%f,%f\n", 3*east, 3*north)
	}
	if note := overlapNote(listsPlan(t, sites, users, noAnalyses...)); !regexp.MustCompile(`leaves 96(\.0)?% of the users without`).MatchString(note) {
		t.Errorf("the note is %q", note)
	}
	if note := overlapNote(blockPlan(t)); strings.Contains(note, "overstates") {
		t.Errorf("under one mast the note is %q", note)
	}
}
