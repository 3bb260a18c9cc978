package planreport

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/plans"
	"github.com/hetsim/hetsim/plan"
)

func oddText(r *plan.Result) string {
	texts := notes(r)
	if r.Rules != nil {
		b := newBrief(r)
		texts = slices.Concat(texts, b.Decision(), b.Warnings, []string{b.Basis, b.Trade})
		for _, tile := range b.Tiles {
			texts = append(texts, tile.Value, tile.Detail)
		}
	}
	return fmt.Sprint(summary(r)) + strings.Join(texts, "|")
}

// TestOddNetworksGetPlainAnswers runs every analysis on mixtures of extreme settings.
func TestOddNetworksGetPlainAnswers(t *testing.T) {
	testenv.Slow(t, "plans many networks")
	idle := "user_list.file=" + tempFile(t, "users.csv", "x_m,y_m,demand_mbps,weight\n100,150,0,1\n100,150,0,5\n300,20,0,0.1\n")
	choices := [][]string{
		{"users=1", "users=2", "users=25", "users=25"},
		{"problem.objective=sum", "problem.objective=maxmin", "problem.pool=rat", "problem.wifi_max_users=3", "problem.wifi_max_mbps=40"},
		{"tier.macro.power_dbm=-60", "tier.wifi.power_dbm=-60", "radio.load=0", "radio.load=0.3", "population.indoor_share=1", "tier.pico.frequency_ghz=3.5"},
		{"tier.wifi.max_users=0", "tier.pico.max_users=1", "tier.macro.max_users=2", "tier.macro.backhaul_mbps=0.01", "tier.wifi.backhaul_mbps=5"},
		{"demand.mbps=1e-9", "demand.mbps=1e9", "demand.yearly_growth=0", "demand.target_share=1", "demand.target_share=0.01", "demand.active_share=1e-9"},
		{"candidates.tier=wifi", "candidates.tier=macro", "candidates.cost=0", "candidates.target_mbps=1e-3", "candidates.target_mbps=1e6"},
	}
	garbled := regexp.MustCompile(`NaN|Inf|%!|−0%|\+−|  | [.,)]`) // A number that is not finite leaves a gap.
	stream, planned := random.Stream(1, 0, "odd networks"), 0
	const trials = 40
	for trial := range trials {
		overrides := []string{"users=12", "plan.fit_drops=2", "plan.judge_drops=2", "plan.map_pixels=4", "solver.effort=0.01", "candidates.grid=3", "candidates.budget=2"}
		for _, choice := range choices {
			if stream.Intn(3) > 0 {
				overrides = append(overrides, choice[stream.Intn(len(choice))])
			}
		}
		if trial%10 == 0 {
			overrides = append(overrides, "users=[]", idle)
		}
		r := planText(t, plans.Mixed, overrides, fmt.Sprint("seed=", trial))
		if text := oddText(r); garbled.MatchString(text) {
			t.Errorf("%q: %s", overrides[7:], text)
		}
		if r.Rules != nil {
			checkNoTileBeatsTheBest(t, r)
			planned++
		}
	}
	if planned < trials/2 {
		t.Errorf("only %d of the networks were feasible", planned)
	}
}
