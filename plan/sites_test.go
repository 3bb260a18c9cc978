package plan

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

func writeFile(t *testing.T, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func candidateFile(t *testing.T, count int) string {
	stream, text := random.Stream(uint64(count), 0, "candidates"), "site,x_m,y_m,cost,tier\n"
	for i := range count {
		text += fmt.Sprintf("c%d,%d,%d,%d,%s\n", i, stream.Intn(600), stream.Intn(300), 1+stream.Intn(4), []string{"pico", "wifi", "pico", "macro"}[i%4])
	}
	return "candidates.file=" + writeFile(t, "candidates.csv", text)
}

// built rates the whole network afresh with some candidates built.
func built(t *testing.T, cfg *config.Config, r *Result, chosen []int) (e rat.Evaluation, cost float64) {
	return builtOn(t, cfg, r, r.Network, chosen)
}

func builtOn(t *testing.T, cfg *config.Config, r *Result, drop *radio.Result, chosen []int) (e rat.Evaluation, cost float64) {
	cells := slices.Clone(drop.Cells)
	for _, i := range chosen {
		c := r.Sites.Candidates[i]
		for _, cell := range (setup.Candidate{Name: c.Name, Point: scenario.Point{X: c.XM, Y: c.YM}}).Cells(cfg, c.Tier) {
			cell.Channel = c.Cells[0].Channel
			cells = append(cells, cell)
		}
		cost += c.Cost
	}
	return underToday(drops.WithCells(t, drop, cells).Problem), cost
}

func members(mask, count int) []int {
	return slices.DeleteFunc(indices(count), func(i int) bool { return mask>>i&1 == 0 })
}

func ranksAbove(a, b rat.Evaluation) bool {
	return a.Outage < b.Outage || a.Outage == b.Outage && a.Objective > b.Objective
}

func TestSitesWithinABudgetEqualEnumeration(t *testing.T) {
	for count, more := range map[int]string{
		12: "seed=1", 8: "tier.macro.power_dbm=-10", 10: "tier.pico.backhaul_mbps=40", 6: "problem.objective=sum",
		5: "problem.objective=alpha problem.alpha=0.5", 7: "problem.objective=alpha problem.alpha=12 tier.macro.power_dbm=-10",
	} {
		cfg := parse(t, mixed, append(append(only(), strings.Fields(more)...), "users=60", candidateFile(t, count), "candidates.budget=7", "plan.site_drops=0")...)
		r := must(runConfig(t.Context(), cfg, Options{}))(t)
		best, bestSet := underToday(r.Network.Problem), []int(nil)
		for mask := range 1 << count {
			set, cost := members(mask, count), 0.0
			for _, i := range set {
				cost += r.Sites.Candidates[i].Cost
			}
			if cost > 7 {
				continue
			}
			if e, _ := built(t, cfg, r, set); ranksAbove(e, best) {
				best, bestSet = e, set
			}
		}
		if got := r.Sites.Chosen; !r.Sites.Proved || !near(got.Objective, best.Objective, 1e-6) || math.Round(60*got.ServedShare) != float64(60-best.Outage) || bestSet == nil {
			t.Errorf("%s: chose %+v, but %v has %g with %d in outage", more, got, bestSet, best.Objective, best.Outage)
		}
	}
}

func TestSitesOnManyDropsEqualEnumeration(t *testing.T) {
	const count, others, users, targetMbps = 6, 5, 40, 5
	differs := 0
	for seed := range 3 {
		cfg := parse(t, mixed, append(only(), fmt.Sprint("users=", users), candidateFile(t, count), "candidates.budget=5", "tier.macro.power_dbm=5",
			fmt.Sprint("plan.site_drops=", others), fmt.Sprint("seed=", seed))...)
		r, net := must(runConfig(t.Context(), cfg, Options{}))(t), must(setup.Prepare(cfg))(t)
		meanLogs, shares, costs := make([]float64, 1<<count), make([]float64, 1<<count), make([]float64, 1<<count)
		for i := range others {
			d := must(net.Draw(t.Context(), setup.Draws{Users: 2*limits.Drops + i, Channel: 2*limits.Drops + i}))(t)
			for mask := range meanLogs {
				var e rat.Evaluation
				e, costs[mask] = builtOn(t, cfg, r, d.Result, members(mask, count))
				for _, mbps := range e.Mbps {
					meanLogs[mask] += math.Log(max(mbps, 0.001)) / (others * users)
					shares[mask] += math.Floor(min(mbps/targetMbps, 1)) / (others * users)
				}
			}
		}
		best := 0
		for mask := range meanLogs {
			if costs[mask] <= 5 && meanLogs[mask] > meanLogs[best] {
				best = mask
			}
		}
		s, gain := r.Sites, math.Expm1(meanLogs[best]-meanLogs[0])
		if !s.Proved || s.Drops != others || !slices.Equal(s.Chosen.Candidates, members(best, count)) || !near(s.Chosen.Means.Gain, gain, 1e-5) {
			t.Errorf("seed %d: chose %+v on %d drops, but %v gains %g", seed, s.Chosen, s.Drops, members(best, count), gain)
		}
		if e, _ := built(t, cfg, r, s.Chosen.Candidates); !near(s.Chosen.Objective, e.Objective, 1e-6) {
			t.Errorf("seed %d: the objective is %g, and on the planned drop %g", seed, s.Chosen.Objective, e.Objective)
		}
		if alone := must(runConfig(t.Context(), must(cfg.Override("plan.site_drops=0"))(t), Options{}))(t).Sites; !slices.Equal(alone.Chosen.Candidates, s.Chosen.Candidates) {
			differs++
		}
		share, cheapest := shares[best]-1e-6, math.Inf(1)
		for mask := range shares {
			if shares[mask] >= share {
				cheapest = min(cheapest, costs[mask])
			}
		}
		s = must(runConfig(t.Context(), must(cfg.Override(fmt.Sprint("candidates.target_mbps=", targetMbps), fmt.Sprint("candidates.target_share=", share)))(t), Options{}))(t).Sites
		if !s.TargetMet || s.Chosen.Cost != cheapest || s.Chosen.Means.AtTargetShare < share {
			t.Errorf("seed %d: for a share of %g it chose %+v, and the cheapest costs %g", seed, share, s.Chosen, cheapest)
		}
	}
	if differs == 0 {
		t.Error("the planned drop alone always gives the same choice")
	}
}

func TestTheCheapestSitesForATargetEqualEnumeration(t *testing.T) {
	const count, targetMbps = 8, 5
	cfg := parse(t, mixed, append(only(), "users=60", "tier.wifi.layout=none", "plan.site_drops=0", candidateFile(t, count), fmt.Sprint("candidates.target_mbps=", targetMbps))...)
	r := must(runConfig(t.Context(), cfg, Options{}))(t)
	cheapest := slices.Repeat([]float64{math.Inf(1)}, 61) // by the number of users that must reach the target
	for mask := range 1 << count {
		e, cost := built(t, cfg, r, members(mask, count))
		for users := range 1 + len(slices.DeleteFunc(e.Mbps, func(mbps float64) bool { return mbps < targetMbps })) {
			cheapest[users] = min(cheapest[users], cost)
		}
	}
	costs := map[float64]bool{}
	for users := 1; users <= 60; users++ {
		if users < 60 && cheapest[users] == cheapest[users-1] && cheapest[users] == cheapest[users+1] {
			continue
		}
		s := must(runConfig(t.Context(), must(cfg.Override(fmt.Sprint("candidates.target_share=", float64(users)/60)))(t), Options{}))(t).Sites
		if costs[cheapest[users]] = true; s.TargetMet == math.IsInf(cheapest[users], 1) || s.TargetMet && s.Chosen.Cost != cheapest[users] {
			t.Errorf("for %d users: met is %v at a cost of %g, want %g", users, s.TargetMet, s.Chosen.Cost, cheapest[users])
		}
	}
	if len(costs) < 5 {
		t.Errorf("only the costs %v were tested", costs)
	}
}

func TestManySitesAreNeverWorseThanGreedy(t *testing.T) {
	cfg := parse(t, mixed, append(only(), "candidates.grid=40", "candidates.budget=5", "plan.effort=0.02", "plan.site_drops=0")...)
	r := must(runConfig(t.Context(), cfg, Options{}))(t)
	var set []int
	greedy := underToday(r.Network.Problem)
	for range 5 {
		from := set
		for i := range r.Sites.Candidates {
			trial := append(slices.Clone(from), i)
			if e, _ := built(t, cfg, r, trial); !slices.Contains(from, i) && ranksAbove(e, greedy) {
				greedy, set = e, trial
			}
		}
	}
	chosen, _ := built(t, cfg, r, r.Sites.Chosen.Candidates)
	if greedy.Objective -= 1e-6; r.Sites.Proved || ranksAbove(greedy, chosen) || !near(r.Sites.Chosen.Objective, chosen.Objective, 1e-6) {
		t.Errorf("chose %+v, worth %g; greedy has %v, worth %g", r.Sites.Chosen, chosen.Objective, set, greedy.Objective)
	}
}

func TestCoveringASlowUserIsNoLoss(t *testing.T) {
	// The far users can get only a sliver of a cell, which lowers Σ ln w.
	candidate := writeFile(t, "candidates.csv", "site,x_m,y_m\nfar,700,150\n")
	r := run(t, textbook, only(), "tier.cell.rate=lte", "tier.cell.power_dbm=0", "tier.cell.bandwidth_mhz=1.4", "users=300",
		"candidates.file="+candidate, "candidates.budget=1")
	if s := r.Sites; s.Chosen.ServedShare <= s.Before.ServedShare || s.Chosen.Objective >= s.Before.Objective || s.Chosen.Gain <= 0 {
		t.Errorf("from %+v to %+v", s.Before, s.Chosen)
	}
}

func TestACandidateHasItsRowsEquipmentAndABuiltCarrier(t *testing.T) {
	sites := writeFile(t, "sites.csv", "site,operator,band,x_m,y_m\na,Blue,1800,0,0\nb,Blue,1800,900,0\nc,Blue,800,0,700\n")
	candidates := writeFile(t, "candidates.csv", "site,technology,band,height_m,power_dbm,azimuth_deg,x_m,y_m\n"+
		"plain,,,,,,400,300\nlow,,800,12,40,90,500,300\nhall,WiFi,,,,,600,300\n")
	r := run(t, "", only(), "sites.file="+sites, "candidates.file="+candidates, "candidates.budget=1")
	high, low, c := r.Network.Cells[0], r.Network.Cells[8], r.Sites.Candidates
	joins := func(cell, built scenario.Cell) bool {
		return cell.Carrier == built.Carrier && cell.FrequencyGHz == built.FrequencyGHz && cell.Channel == built.Channel
	}
	if high.Carrier == "" || len(c[0].Cells) != 3 || !joins(c[0].Cells[2], high) {
		t.Errorf("a plain candidate has %+v, beside %+v", c[0].Cells, high)
	}
	if cell := c[1].Cells[0]; len(c[1].Cells) != 1 || !joins(cell, low) || cell.HeightM != 12 || cell.PowerDBm != 40 || cell.AzimuthDeg != 90 {
		t.Errorf("an equipped candidate has %+v, beside %+v", c[1].Cells, low)
	}
	if c[2].Cells[0].RAT != rat.WiFi {
		t.Errorf("a WiFi candidate has %+v", c[2].Cells)
	}
}

func TestAGridHasAsManyCandidatesAsAskedFor(t *testing.T) {
	for _, count := range []int{1, 2, 7, 30} {
		r := run(t, mixed, only(), fmt.Sprint("candidates.grid=", count), "candidates.budget=0")
		if len(r.Sites.Candidates) != count || r.Sites.Chosen.Candidates != nil {
			t.Errorf("asked for %d, got %d and chose %+v", count, len(r.Sites.Candidates), r.Sites.Chosen)
		}
	}
}
