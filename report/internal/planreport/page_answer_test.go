package planreport

import (
	"bytes"
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	cdppage "github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"

	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/plans"
	"github.com/hetsim/hetsim/internal/testenv/tab"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
)

func TestThePlansAnswerInChromium(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	b := tab.StartBrowser(t)
	open := func(t *testing.T, r *plan.Result) tab.Tab {
		return tab.Open(t, b, string(planFile(t, r, page.FileName)))
	}
	r := planText(t, plans.Mixed, plans.Only("capacity", "offsets"), "plan.fit_drops=4", "plan.judge_drops=6", "demand.mbps=0.05", "candidates.grid=2", "candidates.budget=1")
	// Other drops may have more to gain than the planned one has at best.
	r.Offsets.DeliveredGain, r.Offsets.Recommended = plan.Estimate{Value: 7.77, Low: 7, High: 8}, true
	r.Warnings = []string{"cells whose frequency is outside the model: 3"}

	t.Run("three lines lead, and the rest unfolds", func(t *testing.T) { checkFolds(open(t, r), r) })
	t.Run("the tiles are of one drop and load", func(t *testing.T) { checkTiles(open(t, r), r) })
	t.Run("more satisfied than served is explained", func(t *testing.T) {
		// Far from a cluster of cells on one carrier, a user has a link only while the others are quiet.
		cluster := "tier.cell.positions_m=[[90,130],[90,150],[90,170],[100,130],[100,150],[100,170],[110,130],[110,150],[110,170],[120,150]]"
		r := planText(t, plans.Textbook, plans.Only("capacity"), cluster, "tier.cell.rate=lte", "tier.cell.power_dbm=46", "demand.mbps=0.01")
		if r.Capacity.Satisfied != 1 || r.Coverage.Covered == r.Coverage.Users {
			t.Fatalf("%g are satisfied, with %+v", r.Capacity.Satisfied, r.Coverage)
		}
		p := open(t, r)
		p.Shows("#answer .tiles", words.Share(coveredShare(r)), "more at today's load, where cells interfere less")
		if text := p.Texts("#answer")[0]; strings.Contains(text, "100%") {
			t.Errorf("a share at another load is in sight:\n%s", text)
		}
		p.Click("#answer details:nth-child(2) summary")
		p.Shows("#answer details[open]", "at the users’ demand", "100% of users are satisfied", "More are satisfied than have a link")
	})
}

func checkFolds(p tab.Tab, r *plan.Result) {
	p.Shows("#answer h2", "The network carries today’s load, with room for")
	if got := p.Texts("#answer .decision dt"); !slices.Equal(got, []string{"WHAT TO DO", "HOW SURE", "WARNING"}) {
		p.Errorf("below the verdict stand %q", got)
	}
	p.Shows("#answer .decision", "uild nothing.", "hetsim tune", "Cells whose frequency is outside the model: 3.")
	p.CheckLayout()
	p.Do(chromedp.EmulateViewport(390, 700))
	if bottom := tab.Ask[float64](p, `document.querySelector('.decision > :nth-child(2)').getBoundingClientRect().bottom`); bottom > 700 {
		p.Errorf("on a phone the decision ends %g pixels down", bottom)
	}
	findings, folded := summary(r), p.Texts("#answer")[0]

	// This listener follows the page's own, and so sees what is printed.
	tab.Ask[bool](p, `addEventListener('beforeprint', () => window.printed = document.querySelector('#answer').innerText), true`)
	p.Do(chromedp.Func(func(ctx context.Context, _ *chromedp.Target) error {
		_, err := chromedp.Call(ctx, cdppage.PrintToPDF, cdppage.PrintToPDFParams{})
		return err
	}))
	printed := tab.Ask[string](p, `window.printed ?? ''`)
	for i, f := range findings {
		if strings.Contains(folded, f.text) || !strings.Contains(printed, f.text) {
			p.Errorf("%s is not folded on the screen and open on paper", f.topic)
		}
		p.Click(fmt.Sprintf("#answer details:nth-child(%d) summary", i+1))
		p.Shows("#answer details[open]", f.scope, f.text)
	}
}

// checkTiles works the figures out again from users.csv.
func checkTiles(p tab.Tab, r *plan.Result) {
	rows, err := csv.NewReader(bytes.NewReader(planFile(p.T, r, "users.csv"))).ReadAll()
	mustWork(p.T, err)
	column := func(name string) (mbps []float64) {
		for _, row := range rows[1:] {
			value, err := strconv.ParseFloat(row[slices.Index(rows[0], name)], 64)
			mustWork(p.T, err)
			mbps = append(mbps, value)
		}
		return mbps
	}
	today := column("today_delivered_mbps")
	change := func(after []float64) (tile, trade string) {
		var logs, total, totalToday, gain, lose float64
		for user, before := range today {
			logs, total, totalToday = logs+math.Log(after[user]/before), total+after[user], totalToday+before
			if after[user] > 1.01*before {
				gain++
			} else if before > 1.01*after[user] {
				lose++
			}
		}
		users := float64(len(today))
		return words.Gain(math.Expm1(logs/users)) + "\nin geometric mean throughput; total\u00a0" + words.Gain(total/totalToday-1),
			words.Share(gain/users) + " of users gain and " + words.Share(lose/users) + " lose"
	}
	best, _ := change(column("delivered_mbps"))
	offsets, trade := change(r.Rule(plan.WithOffsets).Delivered.Mbps)
	p.Shows("#answer .tiles", "Best assignment\n"+best, "With offsets\n"+offsets, "not advised")
	p.Shows("#answer .text", trade)
	if got := p.Texts("#answer .basis"); len(got) != 1 || !strings.Contains(got[0], "drop 0, with every user downloading at once") {
		p.Errorf("the basis is %q", got)
	}
	if text := p.Texts("#answer")[0]; strings.Contains(text, "+777%") {
		p.Errorf("the gain on other drops is in sight:\n%s", text)
	}
	p.Click("#answer details:nth-child(5) summary")
	p.Shows("#answer details[open]", "6 other drops", "+777%", "more to gain than this drop")
}
