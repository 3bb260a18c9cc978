package planreport

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/tab"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/page"
)

func TestPlanPageInChromium(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	b := tab.StartBrowser(t)
	strip := listsPlan(t, stripSites, stripUsers(), "candidates.grid=4", "candidates.budget=1")
	strip.Name, strip.Command = markupName, "hetsim plan '"+markupName+"'"
	html := string(planFile(t, strip, page.FileName))

	t.Run("opens with the answer, and names stay text", func(t *testing.T) {
		p := tab.Open(t, b, html)
		if got, want := p.Texts("nav a"), []string{"Answer", "Potential", "Map", "Capacity", "New sites", "Cells", "Assumptions", "Repeat"}; !slices.Equal(got, want) {
			t.Errorf("the sections are %q", got)
		}
		p.Shows("#answer", words.Number(strip.Rule(plan.Today).Delivered.Statistics.MedianMbps))
		p.Shows("#potential tbody", "Today: WiFi first", "Proved bound", fmt.Sprintf("%.3g", strip.Rule(plan.Optimum).Statistics.MedianMbps))
		p.Shows("#assumptions", Assumptions(strip)...)
		for _, selector := range []string{"h1", "#cells tbody", "#repeat code"} {
			p.Shows(selector, markupName)
		}
		p.Click(`#cells button[title*="script"]`)
		p.Shows(".chosen", markupName)
		if strays := tab.Ask[int](p, `document.querySelectorAll('b:not(.note b, .key b, .details > b), b b, tbody b').length`); strays > 0 {
			t.Errorf("a name has made %d bold elements", strays)
		}
		p.CheckLayout()
		p.CheckPrint("h1")
	})
	t.Run("has its map when it has loaded", func(t *testing.T) {
		mustWork(t, chromedp.Do(b.Context, tab.OnEachPage(`addEventListener('load', () => window.barAtLoad = document.querySelector('canvas')?.dataset.scaleBar)`)))
		if p := tab.Open(t, b, html); tab.Ask[string](p, `window.barAtLoad ?? ''`) == "" {
			t.Error("a screenshot taken at the load event would have no map")
		}
	})
	t.Run("map", func(t *testing.T) { checkPageMap(tab.Open(t, b, html), strip) })
	t.Run("bands, floors and their plans", func(t *testing.T) {
		r := housePlan(t)
		checkPageLayers(tab.Open(t, b, string(planFile(t, r, page.FileName))), r)
	})
	t.Run("footprints", func(t *testing.T) {
		r := blockPlan(t)
		checkPageFootprints(tab.Open(t, b, string(planFile(t, r, page.FileName))), r)
	})
	t.Run("keyboard and pointer", func(t *testing.T) { checkMapMoves(tab.Open(t, b, html)) })
	t.Run("a district in degrees", func(t *testing.T) { checkDistrictPage(t, b) })
	t.Run("sorting", func(t *testing.T) {
		r := quickPlan(t, "town", 1, "plan.ranges=false", "demand.mbps=4")
		p := tab.Open(t, b, string(planFile(t, r, page.FileName)))
		checkSorting(p, r)
		p.CheckLayout()
	})
	t.Run("survey", func(t *testing.T) {
		for header, hasMap := range map[string]bool{"x_m,y_m,floor": true, "note,remark,comment": false} {
			rows := header + ",ap1," + markupName + "\n"
			for i := range 40 {
				rows += fmt.Sprintf("%d,%d,%d,%d,%d\n", i%8, i/8, i%2, -45-i, -85+i)
			}
			r := quickPlan(t, tempFile(t, "survey.toml", ""), 1, "survey.file="+tempFile(t, "survey.csv", rows))
			p := tab.Open(t, b, string(planFile(t, r, page.FileName)))
			p.Shows("#answer h2", "100% of the surveyed places")
			p.Shows("#cells", markupName)
			if len(p.Texts("#map canvas")) == 1 != hasMap || len(p.Texts("#potential svg[role=img]")) != 2 {
				t.Errorf("%s: the sections are %q", header, p.Texts("nav a"))
			}
			if hasMap {
				p.Shows(".controls", "Signal", "Floor")
				before := picture(p)
				if p.Press("[name=floor]", "1"); picture(p) == before {
					t.Error("choosing a floor changes nothing")
				}
				p.Click(`#cells button[title*="ap1"]`)
				p.Shows(".chosen", "Cell ap1", " places")
			}
			p.CheckLayout()
		}
	})
	t.Run("one user, out of reach, and no analyses", func(t *testing.T) {
		for _, overrides := range [][]string{nil, append([]string{"plan.maps=false"}, noAnalyses...)} {
			r := listsPlan(t, "site,tier,x_m,y_m\nap,wifi,0,0\n", "x_m,y_m\n9000,0\n", overrides...)
			tab.Open(t, b, string(planFile(t, r, page.FileName))).CheckLayout()
		}
	})
	t.Run("Melbourne", func(t *testing.T) {
		r := quickPlan(t, tempFile(t, "m.toml", ""), 0, "plan.ranges=false",
			"sites.file="+testenv.Shared(t, "field", "sites-melbourne-optus.csv"), "user_list.file="+testenv.Shared(t, "field", "users-melbourne-generated.csv"))
		p := tab.Open(t, b, string(planFile(t, r, page.FileName)))
		p.Shows("header", "816 users", "375 cells on 125 sites")
		p.CheckLayout()
	})
}

func picture(p tab.Tab) string {
	return tab.Ask[string](p, `document.querySelector('canvas').toDataURL()`)
}

// locate returns where north up and true proportions put a place in metres in the whole view: on the canvas, and in the window.
func locate(p tab.Tab, m *plan.Map, xM, yM float64) (onCanvas, inWindow [2]float64) {
	box := tab.Ask[[4]float64](p, `{
		const canvas = document.querySelector('canvas');
		canvas.scrollIntoView({block: 'center'});
		const box = canvas.getBoundingClientRect();
		[box.x, box.y, canvas.clientWidth, canvas.clientHeight] }`)
	widthM, depthM := float64(m.Width)*m.PixelM, float64(m.Height)*m.PixelM
	scale := min(box[2]/widthM, box[3]/depthM)
	left, top := box[2]/2+(xM-m.WestM-widthM/2)*scale, box[3]/2+(m.NorthM-depthM/2-yM)*scale
	return [2]float64{left, top}, [2]float64{box[0] + left, box[1] + top}
}

// pointAt moves the mouse to a place in metres, and returns the canvas's colour there before that.
func pointAt(p tab.Tab, m *plan.Map, xM, yM float64) (color string) {
	onCanvas, inWindow := locate(p, m, xM, yM)
	p.Do(chromedp.MouseEvent("mouseMoved", 0, 0))
	color = tab.Ask[string](p, `{
		const canvas = document.querySelector('canvas'), ratio = canvas.width / canvas.clientWidth, copy = new OffscreenCanvas(1, 1).getContext('2d');
		copy.drawImage(canvas, -Math.floor(%f * ratio), -Math.floor(%f * ratio));
		'rgb(' + copy.getImageData(0, 0, 1, 1).data.slice(0, 3).join(', ') + ')' }`, onCanvas[0], onCanvas[1])
	p.Do(chromedp.MouseEvent("mouseMoved", inWindow[0], inWindow[1]))
	return color
}

// keyColor returns the colour that the key on the page gives to a value.
func keyColor(p tab.Tab, value float64) string {
	return tab.Ask[string](p, `[...document.querySelectorAll('.key:not([hidden]) .ramp li')]
		.findLast(li => !li.innerText || Number(li.innerText.replace('−', '-')) <= %v).style.backgroundColor`, value)
}

// checkPageMap plans again with one more user at some pixels, and holds the page against what that user gets.
func checkPageMap(p tab.Tab, r *plan.Result) {
	m := r.Map
	p.Click("[name=sites]")
	pointAt(p, m, 5000, 7000)
	p.Shows(".details", "User <i>corner</i>", words.Number(r.Rule(plan.Today).Evaluation.Mbps[0])+" Mbit/s")
	before := picture(p)
	if p.Click(".choice:nth-child(2) label:last-child"); picture(p) == before {
		p.Error("the optimum looks like today's rule")
	}
	p.Click("[name=users]")
	cellColors := map[string]string{}
	for _, at := range stripProbes {
		xM, yM := m.Centre(at[0], at[1])
		got := placeUser(p.T, xM, yM)
		for layer, value := range []float64{got.mbps, got.sinrDB, math.NaN(), got.rsrpDBm} {
			p.Click(fmt.Sprintf(`[name=layer][value="%d"]`, layer))
			if color := pointAt(p, m, xM, yM); math.IsNaN(value) {
				if cellColors[got.cell] = cmp.Or(cellColors[got.cell], color); cellColors[got.cell] != color {
					p.Errorf("%s has two colours", got.cell)
				}
			} else if want := keyColor(p, value); color != want {
				p.Errorf("layer %d at pixel %v is %s, but the key gives %g the colour %s", layer, at, color, value, want)
			}
		}
		p.Shows(".details", got.cell, words.Number(got.mbps)+" Mbit/s", words.Fixed(got.sinrDB, 1)+" dB", words.Fixed(got.rsrpDBm, 1)+" dBm")
	}
	if colors := slices.Compact(slices.Sorted(maps.Values(cellColors))); len(colors) < 3 {
		p.Errorf("the cells have the colours %v", cellColors)
	}
	barM, barPixels := scaleBar(p)
	if widthM, pixels := float64(m.Width)*m.PixelM, tab.Ask[float64](p, `document.querySelector('canvas').clientWidth`); math.Abs(barPixels/barM*widthM/pixels-1) > 0.01 {
		p.Errorf("the scale bar gives %g m %g pixels, and the map %g m %g", barM, barPixels, widthM, pixels)
	}
}

func scaleBar(p tab.Tab) (metres, pixels float64) {
	bar := tab.Ask[[2]float64](p, `{
		const { scaleBar, scaleBarPixels } = document.querySelector('canvas').dataset;
		[parseFloat(scaleBar) * (scaleBar.endsWith('km') ? 1000 : 1), Number(scaleBarPixels)] }`)
	return bar[0], bar[1]
}

func checkMapMoves(p tab.Tab) {
	scale := func() float64 { metres, pixels := scaleBar(p); return pixels / metres }
	whole := scale()
	zoomIs := func(after string, want float64) {
		if got := scale() / whole; math.Abs(got-want) > 1e-6 {
			p.Errorf("after %s the zoom is %g, not %g", after, got, want)
		}
	}
	centre := func() (xM, yM float64) {
		text := strings.Join(p.Texts(".details"), "")
		if _, err := fmt.Sscanf(text, "One more user at x %f m, y %f m", &xM, &yM); err != nil {
			p.Fatalf("the details are %q", text)
		}
		return xM, yM
	}
	p.Press("[name=layer]", kb.ArrowRight)
	p.Shows(".key:not([hidden])", "SINR (dB) on the median channel")
	p.Press("[name=users]", " ")
	p.Press("[name=sites]", " ")
	p.Do(chromedp.KeyEvent(kb.Tab), chromedp.KeyEvent("+"))
	zoomIs("Tab and +", 2)
	fromX, fromY := centre()
	p.Do(chromedp.KeyEvent(strings.Repeat(kb.ArrowUp+kb.ArrowRight, 5)))
	if xM, yM := centre(); xM <= fromX || yM <= fromY {
		p.Errorf("up and right lead from (%g, %g) to (%g, %g)", fromX, fromY, xM, yM)
	}
	p.Do(chromedp.KeyEvent("0"))
	zoomIs("0", 1)
	p.Press("[name=in]", kb.Enter+kb.Enter)
	zoomIs("the button, twice", 4)
	at := tab.Ask[[2]float64](p, `{ const box = document.querySelector('canvas').getBoundingClientRect(); [box.x + box.width / 2, box.y + box.height / 2] }`)
	p.Do(chromedp.DragAndDropXY(at[0], at[1], at[0]+200, at[1], 4), chromedp.KeyEvent("-"))
	if xM, _ := centre(); math.Abs(fromX-xM-200/(4*whole)) > 20 {
		p.Errorf("a drag of 200 pixels to the right leads from x = %g to %g", fromX, xM)
	}
	p.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, input.DispatchMouseEvent, input.DispatchMouseEventParams{Type: "mouseWheel", X: at[0], Y: at[1], DeltaX: 1, DeltaY: -100})
		return err
	}))
	zoomIs("the wheel", 2*math.Sqrt2)
	for _, touch := range []struct {
		kind input.DispatchTouchEventType
		half float64
	}{{"touchStart", 40}, {"touchMove", 60}, {"touchMove", 80}} {
		p.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
			fingers := []*input.TouchPoint{{X: at[0] - touch.half, Y: at[1], ID: new(1.0)}, {X: at[0] + touch.half, Y: at[1], ID: new(2.0)}}
			_, err := chromedp.Call(ctx, input.DispatchTouchEvent, input.DispatchTouchEventParams{Type: touch.kind, TouchPoints: fingers})
			return err
		}))
	}
	zoomIs("a pinch", 4*math.Sqrt2)
}

func checkSorting(p tab.Tab, r *plan.Result) {
	names := func() []string { return p.Texts("#cells tbody th") }
	busiest := slices.MaxFunc(numeric.UpTo(len(r.Cells)), func(a, b int) int { return cmp.Compare(r.Cells[a].Load, r.Cells[b].Load) })
	if got := names(); len(got) != 15 || got[0] != r.Network.Cells[busiest].Name {
		p.Errorf("the table opens with %q", got)
	}
	p.Click("#cells .more button")
	for column, header := range p.Texts("#cells thead .numbers") {
		place := slices.Index(p.Texts("#cells thead th"), header) + 1
		for _, direction := range []float64{-1, 1}[:1+column%2] {
			p.Press(fmt.Sprintf("#cells thead th:nth-child(%d) button", place), kb.Enter)
			var values []float64
			for _, text := range p.Texts(fmt.Sprintf("#cells tbody td:nth-child(%d)", place)) {
				value, err := strconv.ParseFloat(strings.NewReplacer("−", "-", ",", "", "%", "", "×", "", "<", "", ">", "").Replace(cmp.Or(text, "0")), 64)
				mustWork(p.T, err)
				if values = append(values, direction*value); text == "" {
					values[len(values)-1] = math.Inf(1)
				}
			}
			if len(values) != len(r.Cells) || !slices.IsSorted(values) {
				p.Errorf("%q, in direction %g, sorts as %v", header, direction, values)
			}
		}
	}
	p.Click("#cells thead th:first-child")
	p.Press("#cells input", "mill")
	if got := names(); !slices.Equal(got, []string{"Mill-1", "Mill-2", "Mill-3"}) {
		p.Errorf("a search of the names in order gives %q", got)
	}
}

func TestPlanPicturesAreTheSameBytesOnAnyCores(t *testing.T) {
	testenv.Slow(t, "draws every picture more than once")
	one, four := quickPlan(t, "office", 1, "plan.ranges=false"), quickPlan(t, "office", 4, "plan.ranges=false")
	for _, file := range slices.Concat(pictureFiles(), mapFiles(one)) {
		if !bytes.Equal(planFile(t, one, file.name), planFile(t, four, file.name)) {
			t.Errorf("%s differs", file.name)
		}
	}
}

func TestPlanHeadlineFollowsTheTarget(t *testing.T) {
	for want, c := range map[string]plan.Capacity{
		"does not carry today's load":               {Outlook: plan.Outlook{Satisfied: 0.94, NextYear: 0.9}},
		"carries today's load, but not next year's": {Outlook: plan.Outlook{Satisfied: 0.95, NextYear: 0.94}},
		"carries the assumed load, with room for":   {Outlook: plan.Outlook{Satisfied: 1, NextYear: 0.95}},
	} {
		r := &plan.Result{Capacity: &c, Assumed: plan.Assumed{Users: strings.Contains(want, "assumed")}}
		if c.TargetShare = 0.95; !strings.Contains(verdict(r), want) {
			t.Errorf("%+v is not worded as %q", c, want)
		}
	}
	for headroom, inDoubt := range map[[2]float64]bool{{0.5, 0.9}: false, {0.9, 1.1}: true, {1.1, 1.2}: false, {1.2, 1.3}: true, {1.3, 9}: false} {
		over := plan.FigureRange{Low: plan.Figures{Headroom: headroom[0]}, High: plan.Figures{Headroom: headroom[1]}}
		if changesVerdict(&plan.Result{Capacity: &plan.Capacity{YearlyGrowth: 0.25}}, over) != inDoubt {
			t.Errorf("a capacity of %v is misjudged", headroom)
		}
	}
}

func TestALargePlanIsThinnedForThePage(t *testing.T) {
	const width, height = 1000, 601
	m := &plan.Map{Width: width, Height: height, WestM: -50, NorthM: 80, PixelM: 2, Cell: make([]int32, width*height)}
	for i := range m.Cell {
		xM, yM := m.Centre(i%width, i/width)
		m.Mbps, m.SINRdB = append(m.Mbps, xM), append(m.SINRdB, yM)
	}
	g := pageGround(&plan.Result{Map: m, Network: &radio.Result{Problem: &rat.Problem{}}})
	_, pixels := thinned(m, int(g.PixelM/m.PixelM))
	if g.Width*g.Height > mostPagePixels || g.Width*g.Height < mostPagePixels/9 {
		t.Errorf("the page has %d by %d pixels", g.Width, g.Height)
	}
	for i, pixel := range pixels {
		wantX, wantY := g.WestM+(float64(i%g.Width)+0.5)*g.PixelM, g.NorthM-(float64(i/g.Width)+0.5)*g.PixelM
		if xM, yM := m.Mbps[pixel], m.SINRdB[pixel]; xM != wantX || yM != wantY {
			t.Fatalf("the pixel at (%g, %g) shows the place (%g, %g)", wantX, wantY, xM, yM)
		}
	}
	r := quickPlan(t, "speed", 0, append([]string{"users=120000", "solver.gap=0.5"}, noAnalyses...)...)
	if html := planFile(t, r, page.FileName); len(html) > 5e6 || !bytes.Contains(html, []byte("100,000 of the 120,000 users")) {
		t.Errorf("the page has %d bytes, or does not say that it shows a sample", len(html))
	}
}
