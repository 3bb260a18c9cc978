package plan

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

// flooredLog is the mean log throughput with an outage at 1 kbit/s.
func flooredLog(e rat.Evaluation) float64 {
	var sum float64
	for _, mbps := range e.Mbps {
		sum += math.Log(max(mbps, 1e-3))
	}
	return sum / float64(len(e.Mbps))
}

func TestAFailureCostsWhatTheNetworkLosesWithoutTheCell(t *testing.T) {
	for _, overrides := range [][]string{nil, {"tier.wifi.max_users=8", "tier.pico.backhaul_mbps=10"}, {"tier.macro.power_dbm=-10", "radio.load=0.5"}} {
		r := run(t, mixed, only("limits"), overrides...)
		before, mostLost := underToday(r.Network.Problem), 0.0
		for k, cell := range r.Cells {
			without := drops.WithCells(t, r.Network, slices.Delete(slices.Clone(r.Network.Cells), k, k+1))
			after := underToday(without.Problem)
			lost, gain := float64(after.Outage-before.Outage), math.Expm1(flooredLog(after)-flooredLog(before))
			if mostLost = max(mostLost, lost); cell.FailureLostUsers != lost || math.Abs(cell.FailureGain-gain) > 1e-6 {
				t.Errorf("%v, cell %d: got %g users and %g, want %g and %g", overrides, k, cell.FailureLostUsers, cell.FailureGain, lost, gain)
			}
		}
		if worst := r.Cells[r.WorstFailures[0]]; worst.FailureLostUsers != mostLost {
			t.Errorf("%v: the worst failure loses %g users, but another loses %g", overrides, worst.FailureLostUsers, mostLost)
		}
	}
}

func lifted(p *rat.Problem, cell int, backhaul bool) *rat.Problem {
	q := *p
	if q.Cells = slices.Clone(p.Cells); backhaul {
		q.Cells[cell].BackhaulMbps = rat.Limit{}
	} else {
		q.Cells[cell].MaxUsers = rat.Limit{}
	}
	return &q
}

func TestLiftingALimitGainsWhatEnumerationFinds(t *testing.T) {
	for _, limit := range []string{"tier.cell.backhaul_mbps=30", "tier.cell.backhaul_mbps=3", "tier.cell.max_users=3"} {
		backhaul := strings.Contains(limit, "backhaul")
		r := run(t, textbook, only("limits"), "users=9", "radio.load=0.01", "tier.cell.positions_m=[[0,0],[400,150],[800,0]]", limit)
		before, _ := problems.Optimum(r.Network.Problem)
		var largest float64
		for k, cell := range r.Cells {
			binds, got := cell.UserLimitBinds, cell.UserLimitGain
			if backhaul {
				binds, got = cell.BackhaulBinds, cell.BackhaulGain
			}
			after, _ := problems.Optimum(lifted(r.Network.Problem, k, backhaul))
			want := math.Expm1((after - before) / 9)
			if largest = max(largest, want); want > 1e-6 && !binds || !(math.Abs(got-want) < 1e-6) {
				t.Errorf("%s, cell %d: binds is %v with a gain of %g, want %g", limit, k, binds, got, want)
			}
		}
		if largest < 0.01 {
			t.Errorf("%s gains only %g, so little was tested", limit, largest)
		}
	}
}

func TestLiftingAmongNearCellsFindsMostOfTheGain(t *testing.T) {
	r := run(t, mixed, only("limits"), "users=600", "tier.pico.max_users=10", "plan.effort=0.02")
	best := r.Rule(Optimum).Evaluation.Objective
	var tested int
	for k, cell := range r.Cells {
		if !math.IsNaN(cell.UserLimitGain) {
			whole := must(assign.Solve(t.Context(), lifted(r.Network.Problem, k, false), assign.Settings{Gap: 1e-5, Effort: 0.1}))(t)
			most := math.Expm1((whole.Bound - best) / r.Network.Problem.LinkedWeight())
			if tested++; cell.UserLimitGain > most+1e-9 || cell.UserLimitGain < most/2 {
				t.Errorf("cell %d gains %g among its neighbours, and at most %g in all", k, cell.UserLimitGain, most)
			}
		}
	}
	if tested == 0 || len(r.Notes) == 0 {
		t.Errorf("%d limits were lifted, with the notes %v", tested, r.Notes)
	}
}

func TestABackhaulThatKeepsItsCellEmptyBinds(t *testing.T) {
	for _, effort := range []string{"plan.effort=1", "plan.effort=0.03"} {
		r := run(t, mixed, only("limits"), "tier.wifi.backhaul_mbps=1e-6", "tier.macro.backhaul_mbps=1e6", "radio.load=0.1", effort)
		var found bool
		for k, cell := range r.Cells {
			found = found || r.Rule(Optimum).Evaluation.CellUsers[k] == 0 && cell.BackhaulBinds && cell.BackhaulGain > 0.1
			if r.Network.Cells[k].Tier != "wifi" && (cell.BackhaulBinds || cell.BackhaulGain > 0) {
				t.Errorf("%s: the ample backhaul of cell %d binds: %+v", effort, k, cell)
			}
		}
		if !found {
			t.Errorf("%s: no empty cell is held back by its backhaul: %+v", effort, r.Cells)
		}
	}
}
