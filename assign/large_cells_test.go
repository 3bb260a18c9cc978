package assign_test

import (
	"math"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

// Users stand on a line between two cells, so the best max-min assignment cuts it in two.
func TestMaxMinBracketsTheBestCutOfALine(t *testing.T) {
	const users = 3000
	p := &rat.Problem{Objective: rat.MaxMin, Cells: []rat.Cell{{RAT: rat.OFDMA}, {RAT: rat.WiFi}}}
	for i := range users {
		x := float64(i) / users
		p.AddUser(rat.Link{Cell: 0, RateMbps: 90 * math.Exp(-4*x)}, rat.Link{Cell: 1, RateMbps: 1 + 20*x})
	}
	best, airtime := 0.0, 0.0
	for cut := users - 1; cut > 0; cut-- {
		airtime += 1 / p.RateMbps[2*cut+1]
		best = max(best, min(p.RateMbps[2*(cut-1)]/float64(cut), 1/airtime))
	}
	got := certify(t, p, assign.Settings{Gap: 0.001, Effort: 0.9})
	if got.Bound < best*(1-1e-12) || got.Evaluation.Objective < 0.999*best {
		t.Errorf("%v under %v, want %v", got.Evaluation.Objective, got.Bound, best)
	}
}

func TestAutoProvesUsefulGapsInLargeCells(t *testing.T) {
	testenv.Slow(t, "solves eight problems of 10,000 users")
	for name, c := range map[string]struct {
		city      problems.City
		objective rat.Objective
		wanted    float64
	}{
		"weighted max-min":   {problems.City{Weighted: true}, rat.MaxMin, 0.05},
		"limited max-min":    {problems.City{Weighted: true, SeatFactor: 1.3, BackhaulMbps: 30}, rat.MaxMin, 0.1},
		"max-min by airtime": {problems.City{AirtimeFair: true}, rat.MaxMin, 0.05},
		"A = 2":              {problems.City{}, rat.AlphaFair, 0.002},
		"limited A = 2":      {problems.City{Weighted: true, SeatFactor: 1.3, BackhaulMbps: 30}, rat.AlphaFair, 0.01},
		"weighted sum":       {problems.City{Weighted: true}, rat.Sum, 0.02},
		"sum in full cells":  {problems.City{SeatFactor: 1.3}, rat.Sum, 0.02},
		"full backhauls":     {problems.City{BackhaulMbps: 30}, rat.ProportionalFair, 0.001},
	} {
		c.city.Seed, c.city.Users, c.city.Sites, c.city.APsASite = 1, 10_000, 1, 7
		p := c.city.Problem()
		if p.Objective = c.objective; c.objective == rat.AlphaFair {
			p.Alpha = 2
		}
		if got := certify(t, p, assign.Settings{Gap: c.wanted, Effort: 0.9}); got.Gap > c.wanted {
			t.Errorf("%s: %s with a gap of %v (%s)", name, got.Status, got.Gap, got.Detail)
		}
	}
}

// Where C1 holds WiFi back, selfish users do about as well as a search.
func TestAutoIsNeverWorseThanABaselineOnALargeProblem(t *testing.T) {
	testenv.Slow(t, "solves a problem of 50,000 users")
	p := problems.City{Seed: 1, Users: 50_000, Sites: 5, APsASite: 7}.Problem()
	p.RATMaxMbps[rat.WiFi] = rat.AtMost(875)
	auto := certify(t, p, assign.Settings{Gap: 0.5})
	for _, method := range []string{"best-response", "local"} {
		if rival := certify(t, p, assign.Settings{Method: method}); rival.Evaluation.Objective > auto.Evaluation.Objective {
			t.Errorf("auto reaches %v, and %s %v", auto.Evaluation.Objective, method, rival.Evaluation.Objective)
		}
	}
}
