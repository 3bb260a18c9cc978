package planreport

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv/plans"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
)

func said(r *plan.Result, topic string) string {
	for _, f := range summary(r) {
		if f.topic == topic {
			return f.text
		}
	}
	return ""
}

func TestAGainReadsTheSameWhereverItIsShown(t *testing.T) {
	r := planText(t, plans.Mixed, plans.Only("offsets"), "plan.fit_drops=4", "candidates.grid=4", "candidates.budget=1")
	// Far from the other gains, so that any percentage near one of these is that one.
	r.Rule(r.Recommended).Delivered.Gain, r.Offsets.DeliveredGain, r.Offsets.Recommended = 0.4333, plan.Estimate{Value: 0.0567, Low: 0.01, High: 0.09}, true
	var text, json bytes.Buffer
	mustWork(t, WriteText(&text, r, "", true))
	mustWork(t, WriteJSON(&json, r))
	for name, shown := range map[string]string{
		"the page": html.UnescapeString(string(planFile(t, r, page.FileName))), "the terminal": text.String(), "the JSON": json.String(),
	} {
		for percent, want := range map[float64]string{43.33: "+43.3%", 5.67: "+5.7%"} {
			var forms []string
			for _, match := range regexp.MustCompile(`\+([\d.]+)%`).FindAllStringSubmatch(shown, -1) {
				if value, _ := strconv.ParseFloat(match[1], 64); math.Abs(value-percent) < 0.5 {
					forms = append(forms, match[0])
				}
			}
			if !slices.Equal(slices.Compact(forms), []string{want}) {
				t.Errorf("%s gives a gain of %g%% as %q", name, percent, forms)
			}
		}
	}
}

func TestASurveysCoverageIsQuotedInRSRPAndForWiFi(t *testing.T) {
	survey := tempFile(t, "s.csv", "place,cell,tech,earfcn,bandwidth,level\n1,a,LTE,1300,20,-101\n1,b,LTE,6300,5,-100\n2,a,LTE,1300,20,-80\n3,a,LTE,1300,20,-111\n4,w,WiFi,,,-60\n")
	got := said(planText(t, "", plans.Only(), "survey.file="+survey), "Coverage")
	if want := "RSRP is −90 dBm or better for 25.0%, −100 for 50.0%, −110 for 50.0% and −120 for 75.0%. 25.0% hear WiFi at −67 dBm"; !strings.Contains(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestOffsetsThatMayLoseAreAdvisedAgainst(t *testing.T) {
	r := planText(t, plans.Textbook, plans.Only())
	r.Offsets = &plan.Offsets{DeliveredGain: plan.Estimate{Value: 0.01, Low: -0.02, High: 0.04}, JudgedOn: plan.HeldOut{Kind: plan.OtherShadowing, Count: 20}}
	const want = "Change nothing. On 20 fresh draws of shadowing, the best offsets found deliver +1.0% (95% interval −2.0% to +4.0%) over today's rule."
	if got := strings.Join(sayOffsets(r), " "); got != want {
		t.Errorf("got %q", got)
	}
}

func TestTheAssumptionThatMattersMostIsNamed(t *testing.T) {
	r := planText(t, plans.Mixed, plans.Only("capacity", "ranges"))
	if got := said(r, "Certainty"); !strings.Contains(got, "("+r.Ranges.Inputs[0].Key+")") {
		t.Errorf("got %q", got)
	}
}

func TestMoreEffortIsAdvisedOnlyWhereItHelps(t *testing.T) {
	for note, want := range map[plan.Note]string{
		{Kind: plan.SitesSampled, Count: 1500, Of: 20000}: "[Sites were chosen and scored on 1,500 of the 20,000 users. --set plan.effort=2 allows four times the work.]",
		{Kind: plan.FewSurveyPoints}:                      "[No offsets were fitted: the survey has too few points to hold some out.]",
	} {
		if got := fmt.Sprint(notes(&plan.Result{Notes: []plan.Note{note}, Effort: 0.5})); got != want {
			t.Errorf("got %s", got)
		}
	}
}

func TestTheVerdictFollowsTheHeadroom(t *testing.T) {
	fullMbps := 2 * planText(t, plans.Textbook, plans.Only("capacity")).Capacity.Headroom
	for factor, want := range map[float64]string{
		0.79: "Carries today's load, and next year's.", 0.81: "Carries today's load, but not next year's.",
		0.99: "Carries today's load, but not next year's.", 1.01: "Does not carry today's load.",
	} {
		if got := said(planText(t, plans.Textbook, plans.Only("capacity"), "demand.mbps="+words.Plain(factor*fullMbps, 6)), "Capacity"); !strings.HasPrefix(got, want) {
			t.Errorf("at %g of the most that it carries: %s", factor, got)
		}
	}
	r := planText(t, plans.Textbook, plans.Only("capacity"), "tier.cell.rate=lte", "tier.cell.power_dbm=5")
	if r.Capacity.Headroom != 0 || r.Coverage.Covered == 0 || !strings.HasPrefix(said(r, "Capacity"), "Too many users have no cell") {
		t.Errorf("with %+v: %s", r.Coverage, said(r, "Capacity"))
	}
	if r = planText(t, plans.Textbook, plans.Only("capacity"), "demand.yearly_growth=0"); !math.IsInf(r.Capacity.Years, 1) || strings.Contains(said(r, "Capacity"), "Inf") {
		t.Errorf("without growth: %s", said(r, "Capacity"))
	}
}

func TestAGainOverABetterSimpleRuleIsGivenToo(t *testing.T) {
	// The loud cell has a tenth of the bandwidth, so the strongest cell is a straw man.
	r := planText(t, plans.Textbook+"[tier.narrow]\npositions_m=[[200,150]]\npower_dbm=40\nfrequency_ghz=0.8\nbandwidth_mhz=1\n"+
		"model=\"power-law\"\nexponent=3.5\nloss_at_1m_db=40\n", plans.Only(), "today.rule=strongest")
	if fastest := r.Rule(plan.Fastest); fastest == nil || fastest.Gain < 1 || !strings.Contains(said(r, "Potential"), "Taking the fastest link gives "+words.Gain(fastest.Delivered.Gain)) {
		t.Errorf("got %s", said(r, "Potential"))
	}
}
