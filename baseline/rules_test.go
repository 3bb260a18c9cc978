package baseline

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

func TestRulesSeatEveryoneWheneverThatIsPossible(t *testing.T) {
	for seed := range testenv.Cases(3000) {
		p := problems.Small(seed)
		p.RATMaxMbps = [rat.NumRATs]rat.Limit{}
		for k := range p.Cells {
			p.Cells[k].MaxUsers = rat.AtMost(float64(1 + (seed+k)%3))
		}
		_, feasible := problems.Optimum(p)
		selfish, _ := BestResponse(t.Context(), p)
		for i, a := range []rat.Assignment{
			MaxRate(p), Random(p, 1), WiFiFirst(p, -75), selfish, Local(t.Context(), p),
			DualPrice(t.Context(), p), DualCoordinateDescent(t.Context(), p),
		} {
			if e := rat.Evaluate(p, a); e.Feasible() != feasible {
				t.Fatalf("seed %d, rule %d: violations %v, but feasible is %v", seed, i, e.Violations, feasible)
			}
		}
	}
}

func TestSignalRules(t *testing.T) {
	p := &rat.Problem{Cells: []rat.Cell{{RAT: rat.OFDMA, Tier: "macro"}, {RAT: rat.OFDMA, Tier: "pico"}, {RAT: rat.WiFi, Tier: "wifi"}}}
	for range 3 {
		p.AddUser(rat.Link{Cell: 0, RateMbps: 1}, rat.Link{Cell: 1, RateMbps: 3}, rat.Link{Cell: 2, RateMbps: 2})
	}
	p.AddUser(rat.Link{Cell: 2, RateMbps: 1})
	p.AddUser()
	if _, err := MaxSignal(p); !errors.Is(err, ErrNoSignals) {
		t.Errorf("without signals: %v", err)
	}
	byRate := WiFiFirst(p, -75)
	p.SignalDBm = []float64{-60, -65, -75, -60, -67, -76, -120, -110, -130, -90}
	strongest, _ := MaxSignal(p)
	biased, _ := RangeExpansion(p, map[string]float64{"pico": 6})
	for name, c := range map[string][2]rat.Assignment{
		"max-rate":           {MaxRate(p), {1, 1, 1, 2, rat.NoCell}},
		"max-signal":         {strongest, {0, 0, 1, 2, rat.NoCell}},
		"range-expansion":    {biased, {1, 0, 1, 2, rat.NoCell}},
		"wifi-first":         {WiFiFirst(p, -75), {2, 0, 1, 2, rat.NoCell}},
		"wifi-first by rate": {byRate, {2, 2, 2, 2, rat.NoCell}},
	} {
		if !slices.Equal(c[0], c[1]) {
			t.Errorf("%s: got %v, want %v", name, c[0], c[1])
		}
	}
}

func TestRandomIsUniformAndSeeded(t *testing.T) {
	p := problems.Dense(1, 9000, rat.Sum, rat.WiFi, rat.OFDMA, rat.OFDMA)
	for _, users := range rat.Evaluate(p, Random(p, 1)).CellUsers {
		if math.Abs(float64(users)-3000) > 4*math.Sqrt(2000) {
			t.Errorf("a cell has %d of 9000 users", users)
		}
	}
	if !slices.Equal(Random(p, 1), Random(p, 1)) || slices.Equal(Random(p, 1), Random(p, 2)) {
		t.Error("the seed must decide the assignment")
	}
}

// neighbours calls visit with the score of every feasible single move from a.
func neighbours(p *rat.Problem, a rat.Assignment, visit func(user int, e rat.Evaluation)) {
	for user := range a {
		for link, end := p.Links(user); link < end; link++ {
			moved := slices.Clone(a)
			moved[user] = p.LinkCell[link]
			if e := rat.Evaluate(p, moved); e.Feasible() {
				visit(user, e)
			}
		}
	}
}

func TestNoMoveOrSwapImprovesOnLocal(t *testing.T) {
	for seed := range 4000 {
		p := smallProblem(seed)
		a := Local(t.Context(), p)
		own := rat.Evaluate(p, a)
		if !own.Feasible() {
			continue
		}
		check := func(user int, e rat.Evaluation) {
			if e.Feasible() && p.Gap(own.Objective, e.Objective) > 1e-8 {
				t.Fatalf("seed %d: user %d lifts %v to %v", seed, user, own.Objective, e.Objective)
			}
		}
		neighbours(p, a, check)
		for i := range a {
			for j := range i {
				swapped := slices.Clone(a)
				swapped[i], swapped[j] = a[j], a[i]
				check(i, rat.Evaluate(p, swapped))
			}
		}
	}
}

func TestBestResponseSettlesOnlyAtAnEquilibrium(t *testing.T) {
	for seed := range 3000 {
		p := problems.Small(seed)
		a, settled := BestResponse(t.Context(), p)
		own := rat.Evaluate(p, a)
		if !settled {
			t.Fatalf("seed %d did not settle", seed)
		}
		if own.Feasible() {
			neighbours(p, a, func(user int, e rat.Evaluation) {
				if e.Mbps[user] > own.Mbps[user]*(1+1e-8) {
					t.Fatalf("seed %d: user %d could go from %v to %v Mbit/s", seed, user, own.Mbps[user], e.Mbps[user])
				}
			})
		}
	}
}

func TestBestResponseStopsInACycle(t *testing.T) {
	p := problems.Dense(0, 4, rat.Sum, rat.WiFi, rat.OFDMA, rat.WiFi, rat.OFDMA)
	p.RateMbps = []float64{12, 38, 9, 3, 1, 32, 15, 7, 41, 76, 3, 2, 33, 9, 43, 16}
	a, settled := BestResponse(t.Context(), p)
	own, restless := rat.Evaluate(p, a), false
	neighbours(p, a, func(user int, e rat.Evaluation) { restless = restless || e.Mbps[user] > own.Mbps[user] })
	if settled || !restless || !own.Feasible() {
		t.Errorf("settled %v, some user would move %v, violations %v", settled, restless, own.Violations)
	}
}

func TestPricingMethodsComeCloseToTheOptimumOnOFDMA(t *testing.T) {
	const seeds = 30
	var lossByRate, lossOfYe, lossOfShenYu float64
	for seed := range seeds {
		p := problems.Dense(seed, 12, rat.ProportionalFair, rat.OFDMA, rat.OFDMA, rat.OFDMA)
		for link := 0; link < len(p.RateMbps); link += 3 {
			p.RateMbps[link] *= 10 // a macro cell that most users would crowd
		}
		best, _ := Exhaustive(t.Context(), p, 1)
		loss := func(a rat.Assignment) float64 {
			return p.Gap(rat.Evaluate(p, a).Objective, rat.Evaluate(p, best).Objective) / seeds
		}
		lossByRate += loss(MaxRate(p))
		lossOfYe += loss(DualPrice(t.Context(), p))
		lossOfShenYu += loss(DualCoordinateDescent(t.Context(), p))
	}
	if lossByRate < 0.05 || lossOfYe > 0.005 || lossOfShenYu > 0.01 {
		t.Errorf("mean loss: max-rate %v, Ye %v, Shen and Yu %v", lossByRate, lossOfYe, lossOfShenYu)
	}
}
