package planreport

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv/browser"
	"github.com/hetsim/hetsim/internal/testenv/tab"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
)

// longSite is a name as a regulator's list has them.
const longSite = "Corner of Spencer and Lonsdale Streets, roof of Café Nº "

// districtPlan has nine sites in degrees, with users on two floors who crowd to the south-west.
func districtPlan(t *testing.T) *plan.Result {
	sites, users, stream := "site,latitude,longitude\n", "user,latitude,longitude,floor\nZoë Adams,-37.81234,144.96543,0\n", random.Stream(1, 0, "users")
	for i := range 9 {
		sites += fmt.Sprintf("\"%s%d\",%.3f,%.3f\n", longSite, i, -37.816+0.003*float64(i/3), 144.960+0.004*float64(i%3))
	}
	for i := range 150 {
		users += fmt.Sprintf("p%d,%.5f,%.5f,%d\n", i, -37.817+0.008*math.Pow(stream.Float64(), 2), 144.959+0.01*math.Pow(stream.Float64(), 2), i%2)
	}
	return listsPlan(t, sites, users, "plan.ranges=false", "plan.offsets=false", "demand.mbps=20")
}

func checkDistrictPage(t *testing.T, b *browser.Browser) {
	r := districtPlan(t)
	html := string(planFile(t, r, page.FileName))
	for name, check := range map[string]func(tab.Tab, *plan.Result){
		"a chosen cell": checkChosenCell, "Back": checkBack, "search": checkSearch, "long names": checkLongNames, "degrees": checkDegrees,
	} {
		t.Run(name, func(t *testing.T) { check(tab.Open(t, b, html), r) })
	}
}

// pixelsOf counts those of the map that have the colour of an element's border.
func pixelsOf(p tab.Tab, selector string) int {
	return tab.Ask[int](p, `{
		const canvas = document.querySelector('canvas'), copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d');
		const [red, green, blue] = getComputedStyle(document.querySelector(%q)).borderColor.match(/\d+/g).map(Number);
		copy.drawImage(canvas, 0, 0);
		const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
		let count = 0;
		for (let i = 0; i < data.length; i += 4) count += data[i] === red && data[i + 1] === green && data[i + 2] === blue;
		count }`, selector)
}

// checkChosenCell takes the cell that most users leave, and holds the page against the two assignments.
func checkChosenCell(p tab.Tab, r *plan.Result) {
	today, best := r.Rule(plan.Today).Assignment, r.Rule(plan.Optimum).Assignment
	if resolved := r.Rule(plan.Resolved); resolved != nil {
		best = resolved.Assignment
	}
	leavers := make([][]int, len(r.Cells))
	for user, cell := range today {
		if cell != best[user] {
			leavers[cell] = append(leavers[cell], user)
		}
	}
	leaving := slices.MaxFunc(leavers, func(a, b []int) int { return len(a) - len(b) })
	cell := today[leaving[0]]
	name, concerned := r.Network.Cells[cell].Name, []string{}
	for user := range today {
		if today[user] == cell || best[user] == cell {
			concerned = append(concerned, r.Network.Problem.UserName(user))
		}
	}
	p.Click("#cells .more button")
	p.Click(fmt.Sprintf(`#cells button[title="Show %s on the map"]`, name))
	p.Click(".chosen summary")
	for step, act := range []func(){
		func() {}, func() { p.Click("[name=out]") }, func() { p.Click(`[name=layer][value="1"]`) }, func() { p.Click("[name=users]") },
		func() { p.Do(chromedp.DoubleClick(chromedp.CSS("canvas"))) }, func() { p.Click("[name=all]") },
	} {
		act()
		p.Shows(".chosen", name, words.Counted(r.Rule(plan.Today).Evaluation.CellUsers[cell], "user"), fmt.Sprint(len(leaving), " would leave"), r.Network.Cells[best[leaving[0]]].Name)
		if listed := p.Texts(".chosen tbody th"); !slices.Equal(slices.Sorted(slices.Values(listed)), slices.Sorted(slices.Values(concerned))) || pixelsOf(p, ".chosen .leaving") == 0 {
			p.Errorf("after step %d the users are %q and not %q, or those that leave are not marked", step, listed, concerned)
		}
	}
	onAll := pixelsOf(p, ".chosen .leaving")
	if p.Press("[name=floor]", "1"); pixelsOf(p, ".chosen .leaving") >= onAll {
		p.Error("the users of another floor are still marked")
	}
	p.Shows(".chosen", name, "on other floors")
	p.Press("[name=floor]", kb.Home)
	p.Click(".choice:nth-child(2) label:last-child")
	if p.Shows(".chosen", name, fmt.Sprint(len(leaving), " would join")); pixelsOf(p, ".chosen .joining") == 0 {
		p.Error("under the other rule, those that would come back are not marked")
	}
	p.CheckLayout()
	p.CheckPrint("h1")
	p.Do(chromedp.Reload())
	p.Shows(".chosen h3", name)
	if p.Press("canvas", kb.Escape); tab.Ask[bool](p, `document.querySelector('.chosen').checkVisibility()`) {
		p.Error("Escape keeps the choice")
	}
}

func checkBack(p tab.Tab, _ *plan.Result) {
	// Both ends of the way are folded away before they are needed.
	const foldAll = `document.querySelectorAll('details:has(%s)').forEach(fold => fold.open = false); true`
	tab.Ask[bool](p, `for (const part of document.querySelectorAll('.map, #cells .table')) {
		const fold = Object.assign(document.createElement('details'), { open: true });
		part.replaceWith(fold);
		fold.append(part);
	}; `+foldAll, ".map")
	p.Press("#cells input", "-2")
	p.Click("#cells thead th:first-child")
	p.Click("#cells thead th:first-child")
	const row, top = "#cells tbody tr:nth-child(4) button", `document.querySelector(%q).getBoundingClientRect().top`
	tab.Ask[bool](p, `document.querySelector(%q).scrollIntoView({block: 'center'}); true`, row)
	names, before := p.Texts("#cells tbody th"), tab.Ask[float64](p, top, row)
	step := func(way string) {
		p.Do(chromedp.Evaluate[chromedp.Void](`new Promise(done => { addEventListener('popstate', () => done(), { once: true }); `+way+` })`, chromedp.EvalAwaitPromise))
	}
	p.Click(row)
	for _, back := range []string{"history.back()", "document.querySelector('[name=back]').click()"} {
		if at := tab.Ask[float64](p, top, "canvas"); at < 0 || at > 450 || !tab.Ask[bool](p, `document.querySelector('canvas').checkVisibility()`) {
			p.Errorf("the map lies %g pixels down the window, or is folded away", at)
		}
		p.Shows(".chosen h3", names[3])
		tab.Ask[bool](p, foldAll, ".sortable")
		step(back)
		if got, at := p.Texts("#cells tbody th"), tab.Ask[float64](p, top, row); !slices.Equal(got, names) || math.Abs(at-before) > 1 || p.Texts(":focus")[0] != names[3] {
			p.Errorf("%s leads to %q with the row at %g, not to %q with it at %g and in focus", back, got, at, names, before)
		}
		step("history.forward()")
	}
}

// search types over what a field holds.
func search(p tab.Tab, field, text string) {
	tab.Ask[bool](p, `document.querySelector(%q).value = ''; true`, field)
	p.Press(field, text)
}

func checkSearch(p tab.Tab, r *plan.Result) {
	const field = "#cells input"
	p.Click("#cells .more button")
	var overloaded []string
	for k, c := range r.Cells {
		if c.Load > 1 {
			overloaded = append(overloaded, r.Network.Cells[k].Name)
		}
	}
	worst := 0
	for k, c := range r.Cells {
		if c.FailureGain < r.Cells[worst].FailureGain {
			worst = k
		}
	}
	zoe := r.Network.Cells[r.Rule(plan.Today).Assignment[0]].Name
	for typed, wanted := range map[string][]string{
		"overloaded": overloaded, strings.Replace(words.Gain(r.Cells[worst].FailureGain), "−", "-", 1): {r.Network.Cells[worst].Name},
		"cafe 4-3": {longSite + "4-3"}, "zoe": {zoe},
	} {
		search(p, field, typed)
		got := p.Texts("#cells tbody th")
		if len(wanted) == 0 || len(got) > len(wanted)+1 || slices.ContainsFunc(wanted, func(name string) bool { return !slices.Contains(got, name) }) {
			p.Errorf("%q finds %q, not %q", typed, got, wanted)
		}
	}
	search(p, field, "zoe")
	p.Click("#cells .found button")
	p.Shows(".chosen", "User Zoë Adams", zoe)
	search(p, "[name=find]", "p1"+kb.Enter) // p10 to p149 start alike.
	if got := p.Texts(".chosen h3"); got[0] != "User p1" {
		p.Errorf("a search of the map for p1 shows %q", got)
	}
	search(p, "[name=find]", "nobody")
	p.Shows(".finder", "Nothing has that name")
	p.Click("[name=all]")
	_, place := locate(p, r.Map, r.Network.Users[0].X, r.Network.Users[0].Y)
	p.Do(chromedp.MouseClickXY(place[0], place[1]))
	p.Shows(".chosen h3", "Zoë Adams")
}

// noteMapTexts keeps what is written on the map from now on in mapTexts.
func noteMapTexts(p tab.Tab) {
	tab.Ask[bool](p, `{
		const pens = CanvasRenderingContext2D.prototype, { fillText } = pens;
		window.mapTexts = [];
		pens.fillText = function (text, ...place) { mapTexts.push(text); fillText.call(this, text, ...place) };
		true }`)
}

func checkLongNames(p tab.Tab, _ *plan.Result) {
	noteMapTexts(p)
	if p.Click("[name=all]"); !slices.Contains(tab.Ask[[]string](p, `mapTexts`), "Corner of Sp…f Café Nº 4") {
		p.Errorf("the map names its sites %q", tab.Ask[[]string](p, `mapTexts`))
	}
	for _, width := range []int64{1200, 390} {
		p.Do(chromedp.EmulateViewport(width, 800))
		// What lies on top at the place of a name's last letter must be that name.
		hidden := tab.Ask[int](p, `[...document.querySelectorAll('#cells tbody button')].filter(name => {
			name.scrollIntoView({block: 'center'});
			const last = new Range();
			last.selectNodeContents(name.lastChild);
			last.setStart(name.lastChild, name.lastChild.length - 1);
			const box = last.getBoundingClientRect();
			return box.right > 0.6 * innerWidth || !name.contains(document.elementFromPoint(box.right - 1, box.top + 5));
		}).length`)
		if hidden > 0 {
			p.Errorf("in a window of %d pixels, %d names lose their sector or crowd out the figures", width, hidden)
		}
	}
	p.CheckPrint("h1")
}

func checkDegrees(p tab.Tab, r *plan.Result) {
	noteMapTexts(p)
	p.Click("[name=sites]")
	if texts := tab.Ask[[]string](p, `mapTexts`); !slices.Contains(texts, "37.814°S") || !slices.Contains(texts, "144.965°E") {
		p.Errorf("the map's edges are labelled %q", texts)
	}
	at := r.Network.Users[0].Point
	pointAt(p, r.Map, at.X, at.Y)
	p.Shows(".details", "Zoë Adams", "−37.81234°, 144.96543°")
	p.Click("[name=users]")
	pointAt(p, r.Map, at.X, at.Y)
	var latitude, longitude float64
	text := strings.ReplaceAll(p.Texts(".details")[0], "−", "-")
	const pixelDeg = 0.0002
	if _, err := fmt.Sscanf(text, "One more user at %f°, %f°", &latitude, &longitude); err != nil || math.Hypot(latitude+37.81234, longitude-144.96543) > pixelDeg {
		p.Errorf("the ground under that user is %q", text)
	}
}
