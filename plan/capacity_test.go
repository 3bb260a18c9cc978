package plan

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/scenario"
)

const offeredMbps = 2 * 0.25

func textbookMw(site, user scenario.Point) float64 { return 0.1 * math.Pow(site.Distance(user), -3.5) }

func textbookMbps(signalMw, interferenceMw float64) float64 {
	return 10 * math.Log2(1+signalMw/(interferenceMw+math.Pow(10, -17.4)*10e6))
}

func loneRates(r *Result) (mbps []float64) {
	for _, user := range r.Network.Users {
		mbps = append(mbps, textbookMbps(textbookMw(scenario.Point{X: 200, Y: 150}, user.Point), 0))
	}
	return mbps
}

func TestOneCellsLoadIsTheClosedForm(t *testing.T) {
	r := run(t, textbook, only("capacity"), "demand.target_share=1")
	var load float64
	for _, mbps := range loneRates(r) {
		load += offeredMbps / mbps
	}
	c := r.Capacity
	if !near(r.Cells[0].Load, load, 1e-5) || !near(r.Cells[0].FullAt, 1/load, 1e-5) || c.Satisfied != 1 || c.Overloaded != 0 {
		t.Errorf("got %+v with %g satisfied, want the load %g", r.Cells[0], c.Satisfied, load)
	}
	if years := math.Log(1/load) / math.Log(1.25); !near(c.Headroom, 1/load, 1e-3) || math.Abs(c.Years-years) > 0.01 {
		t.Errorf("the headroom is %g for %g years, want %g for %g", c.Headroom, c.Years, 1/load, years)
	}
}

func TestAnOverloadedCellSharesItsTimeFairly(t *testing.T) {
	r := run(t, textbook, only("capacity"), "demand.mbps=10")
	var needs []float64
	for _, mbps := range loneRates(r) {
		needs = append(needs, 10*0.25/mbps)
	}
	var satisfied float64
	for _, own := range needs {
		var time float64 // that is taken if nobody gets more than this user
		for _, need := range needs {
			time += min(need, own)
		}
		if time <= 1 {
			satisfied++
		}
	}
	c := r.Capacity
	if satisfied == 0 || satisfied == 40 || c.Satisfied != satisfied/40 {
		t.Errorf("%g are satisfied, want %g of 40", c.Satisfied, satisfied)
	}
	if c.Overloaded != 1 || r.Cells[0].Load <= 1 || c.Headroom >= 1 || c.Years != 0 {
		t.Errorf("the overload is not reported: %+v", c)
	}
}

func TestAThinBackhaulSetsTheHeadroom(t *testing.T) {
	r := run(t, textbook, only("capacity"), "tier.cell.backhaul_mbps=21")
	if want := 21 / (40 * offeredMbps); !near(r.Capacity.Headroom, want, 1e-3) || !near(r.Cells[0].BackhaulLoad, 1/want, 1e-12) {
		t.Errorf("the headroom is %g at a backhaul load of %g, want %g", r.Capacity.Headroom, r.Cells[0].BackhaulLoad, want)
	}
}

func TestTwoCellsLoadsSolveTheCoupledEquations(t *testing.T) {
	sites := []scenario.Point{{X: 200, Y: 150}, {X: 500, Y: 100}}
	for _, multiple := range []float64{1, 2.5, 4, 20} {
		r := run(t, textbook, only("capacity"), "tier.cell.positions_m=[[200,150],[500,100]]", fmt.Sprint("demand.mbps=", 2*multiple))
		load := func(cell int, other float64) (sum float64) {
			for _, user := range r.Network.Users {
				if own, rival := textbookMw(sites[cell], user.Point), textbookMw(sites[1-cell], user.Point); own > rival {
					sum += multiple * offeredMbps / textbookMbps(own, min(other, 1)*rival)
				}
			}
			return sum
		}
		low, high := 0.0, 1e3 // Bisect x = f₀(f₁(x)).
		for range 60 {
			if x := (low + high) / 2; load(0, load(1, x)) > x {
				low = x
			} else {
				high = x
			}
		}
		if !near(r.Cells[0].Load, low, 1e-5) || !near(r.Cells[1].Load, load(1, low), 1e-5) {
			t.Errorf("at %g times: got %g and %g, want %g and %g", multiple, r.Cells[0].Load, r.Cells[1].Load, low, load(1, low))
		}
	}
}

func TestLoadsAreAFixedPointOfTheWholeEngine(t *testing.T) {
	const demandMbps = 0.5
	r := run(t, mixed, only("capacity"), fmt.Sprint("demand.mbps=", demandMbps))
	var busy []float64
	for _, cell := range r.Cells {
		busy = append(busy, min(cell.Load, 1))
	}
	d := drops.AtLoads(t, r.Network, busy...)
	loads := make([]float64, len(busy))
	for user, cell := range r.Rule(Today).Assignment {
		loads[cell] += demandMbps / d.Problem.RateMbps[d.Problem.FindLink(user, cell)]
	}
	for k, cell := range r.Cells {
		if !near(cell.Load, loads[k], 1e-6) || !near(cell.Airtime, d.Airtime[k], 1e-6) {
			t.Errorf("cell %d has the load %g and airtime %g, which give %g and %g", k, cell.Load, cell.Airtime, loads[k], d.Airtime[k])
		}
	}
	if slices.Min(d.Airtime) == 1 {
		t.Error("no access point takes turns, so airtime went untested")
	}
}

func TestLoadsRiseWithDemand(t *testing.T) {
	before := run(t, mixed, only("capacity"), "demand.mbps=0.1")
	for _, mbps := range []float64{0.3, 1, 3, 10, 100} {
		r := run(t, mixed, only("capacity"), fmt.Sprint("demand.mbps=", mbps))
		for k, cell := range r.Cells {
			if cell.Load < before.Cells[k].Load {
				t.Errorf("at %g Mbit/s the load of cell %d falls from %g to %g", mbps, k, before.Cells[k].Load, cell.Load)
			}
		}
		c, b := r.Capacity, before.Capacity
		if c.Satisfied > b.Satisfied || c.AtStatedLoad > c.Satisfied || !near(c.Headroom*c.DemandMbps, b.Headroom*b.DemandMbps, 3e-3) {
			t.Errorf("at %g Mbit/s: %+v\nafter %+v", mbps, c, b)
		}
		before = r
	}
	if before.Capacity.Overloaded == 0 {
		t.Error("100 Mbit/s for each user overloads no cell")
	}
}

func TestASampleOfUsersGivesNearlyTheSameLoads(t *testing.T) {
	all := run(t, mixed, only("capacity"), "users=8000", "demand.mbps=0.01", "solver.gap=0.05")
	some := run(t, mixed, only("capacity"), "users=8000", "demand.mbps=0.01", "solver.gap=0.05", "plan.effort=0.03")
	for k, cell := range all.Cells {
		if cell.Load > 0.05 && !near(some.Cells[k].Load, cell.Load, 0.15) {
			t.Errorf("cell %d: the sample has the load %g, and all users %g", k, some.Cells[k].Load, cell.Load)
		}
	}
	if !near(some.Capacity.Headroom, all.Capacity.Headroom, 0.1) || len(some.Notes) == 0 || len(all.Notes) != 0 {
		t.Errorf("the headroom is %g with the notes %v, and %g with %v", some.Capacity.Headroom, some.Notes, all.Capacity.Headroom, all.Notes)
	}
}
