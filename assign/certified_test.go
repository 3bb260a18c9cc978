package assign_test

import (
	"context"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/cases"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

func certify(t testing.TB, p *rat.Problem, settings assign.Settings) assign.Result {
	t.Helper()
	result, err := assign.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAutoSolvesTheSharedCases(t *testing.T) {
	for _, c := range cases.All(t) {
		t.Run(c.Name, func(t *testing.T) {
			p := c.Problem(t)
			got := certify(t, p, assign.Settings{})
			objective := got.Evaluation.Objective
			t.Logf("%s %.9f, gap %.2g: %s %s", got.Status, objective, got.Gap, got.Detail, got.Explanation)
			switch {
			case c.Infeasible:
				if got.Status != assign.Infeasible {
					t.Errorf("status %s, want infeasible", got.Status)
				}
			case c.Proof == "best known":
				if p.Gap(objective, c.Objective) > 0.0002 || got.Gap > 0.002 || got.Bound < c.Objective {
					t.Errorf("objective %v with bound %v; the best known is %v", objective, got.Bound, c.Objective)
				}
			case got.Status != assign.Optimal || math.Abs(objective-c.Objective) > 1e-8:
				t.Errorf("%s at %.9f, want optimal at %.9f", got.Status, objective, c.Objective)
			}
		})
	}
}

func TestExactEqualsEnumerationAndNoMethodBeatsIt(t *testing.T) {
	for seed := range testenv.Cases(5000) {
		p := problems.Small(seed)
		if seed%5 == 1 {
			problems.WithAlpha(p, random.Stream(uint64(seed), 0, "alpha"))
		}
		best, feasible := problems.Optimum(p)
		for _, method := range assign.Methods() {
			if method == "max-signal" || method == "range-expansion" || strings.HasPrefix(method, "alg") && seed%40 > 0 {
				continue
			}
			got := certify(t, p, assign.Settings{Method: method})
			objective, answered := got.Evaluation.Objective, got.Status == assign.Optimal || got.Status == assign.Feasible
			proves := method == "auto" || method == "exact" || method == "exhaustive"
			switch {
			case !feasible && (answered || proves && (got.Status != assign.Infeasible || got.Explanation == "")):
				t.Fatalf("seed %d: %s says %s (%q), but no assignment is feasible", seed, method, got.Status, got.Explanation)
			case !feasible:
			case got.Status == assign.Infeasible, answered && objective > best, p.Gap(got.Bound, best) > 1e-14,
				proves && (got.Status != assign.Optimal || p.Gap(objective, best) > assign.OptimalGap):
				t.Fatalf("seed %d: %s says %s at %v with bound %v (%s), want %v", seed, method, got.Status, objective, got.Bound, got.Detail, best)
			}
		}
	}
}

// cities yields mid-sized problems of every objective, pooling, sharing, weight and limit.
func cities(yield func(name string, p *rat.Problem) bool) {
	for seed := range 30 {
		city := problems.City{Seed: uint64(seed), Users: 280, Sites: 2, APsASite: 3, Weighted: seed%2 == 1, AirtimeFair: seed >= 15}
		variant := []string{"plain", "seats and backhaul", "pooled", "C1", "C2"}[seed%5]
		if variant == "seats and backhaul" {
			city.SeatFactor, city.BackhaulMbps = 2, 30
		}
		p := city.Problem()
		p.Objective = rat.Objective(seed % 3)
		switch variant {
		case "pooled":
			p.Pool = rat.PoolRAT
		case "C1":
			p.RATMaxMbps[rat.WiFi] = rat.AtMost(200)
		case "C2":
			p.RATMaxUsers[rat.WiFi] = rat.AtMost(50)
		}
		if !yield(p.Objective.String()+", "+variant+", "+p.Cells[len(p.Cells)-1].Sharing(), p) {
			return
		}
	}
}

func TestAutoIsNeverWorseThanABaselineEvenAtALooseGap(t *testing.T) {
	for name, p := range cities {
		auto := certify(t, p, assign.Settings{Gap: 0.6})
		for _, method := range []string{"local", "best-response", "dual-price", "dual-coordinate", "max-rate", "wifi-first", "random"} {
			other := certify(t, p, assign.Settings{Method: method})
			if other.Status == assign.Feasible && (auto.Assignment == nil || p.Gap(auto.Evaluation.Objective, other.Evaluation.Objective) > assign.OptimalGap) {
				t.Errorf("%s: auto is %s at %v, and %s reaches %v", name, auto.Status, auto.Evaluation.Objective, method, other.Evaluation.Objective)
			}
		}
	}
}

func TestAutoProvesUsefulGapsOnMidSizedProblems(t *testing.T) {
	for name, p := range cities {
		wanted := map[rat.Objective]float64{rat.ProportionalFair: 0.002, rat.Sum: 0.03, rat.MaxMin: 0.15}[p.Objective]
		if p.RATMaxMbps[rat.WiFi].IsSet() {
			wanted = 0.3
		}
		if got := certify(t, p, assign.Settings{Gap: wanted}); got.Gap > wanted {
			t.Errorf("%s: %s with a gap of %v (%s)", name, got.Status, got.Gap, got.Detail)
		}
	}
}

func TestAutoProvesUsefulGapsWhereLimitsBind(t *testing.T) {
	capped := func() *rat.Problem {
		p := problems.City{Seed: 3, Users: 300, Sites: 3, APsASite: 4}.Problem()
		p.RATMaxMbps[rat.WiFi] = rat.AtMost(300)
		return p
	}
	// The tables are made-up networks, with cells and users at random places.
	read := func(name string) *rat.Problem {
		p, _, err := ratfile.Read(ratfile.Files{Rates: "testdata/" + name + "/rates.csv", Cells: "testdata/" + name + "/cells.csv"})
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	for name, c := range map[string]struct {
		p         *rat.Problem
		objective rat.Objective
		wanted    float64
	}{
		"C1 across media, pf":  {capped(), rat.ProportionalFair, 0.02},
		"C1 across media, sum": {capped(), rat.Sum, 0.02},
		"full cells":           {read("full-cells"), rat.MaxMin, 0.15},
		"full backhauls":       {read("full-backhauls"), rat.ProportionalFair, assign.OptimalGap},
	} {
		c.p.Objective = c.objective
		if got := certify(t, c.p, assign.Settings{Gap: c.wanted, Effort: 0.9}); got.Gap > c.wanted {
			t.Errorf("%s: %s with a gap of %v (%s)", name, got.Status, got.Gap, got.Detail)
		}
	}
}

func TestAutoDoesNotDependOnWorkers(t *testing.T) {
	testenv.Slow(t, "solves two problems of 6,000 users twice")
	p := problems.City{Seed: 1, Users: 6000, Sites: 9, APsASite: 5}.Problem()
	for objective, gap := range map[rat.Objective]float64{rat.ProportionalFair: 0.001, rat.MaxMin: 0.06} {
		p.Objective = objective
		one, many := certify(t, p, assign.Settings{Workers: 1, Gap: gap}), certify(t, p, assign.Settings{Workers: 4, Gap: gap})
		if !reflect.DeepEqual(one, many) {
			t.Errorf("one worker reaches %v under %v, and four %v under %v", one.Evaluation.Objective, one.Bound, many.Evaluation.Objective, many.Bound)
		}
	}
}

func TestPricesMakeEachUserPickItsCell(t *testing.T) {
	p := problems.City{Seed: 1, Users: 2000, Sites: 7, SeatFactor: 1.05}.Problem()
	got := certify(t, p, assign.Settings{})
	for user, cell := range got.Assignment {
		surplus := func(link int) float64 { return math.Log(p.RateMbps[link]) - got.Prices[p.LinkCell[link]] }
		for link, end := p.Links(user); link < end; link++ {
			if surplus(link) > surplus(p.FindLink(user, cell))+1e-9 {
				t.Fatalf("user %d prefers cell %d to its own", user, p.LinkCell[link])
			}
		}
	}
	if got.Status != assign.Optimal {
		t.Errorf("status %s", got.Status)
	}
}

func TestFairnessWithSharedAirtimeIsAFlow(t *testing.T) {
	for name, seats := range map[string][rat.NumRATs]rat.Limit{
		"no C2": {}, "C2 on WiFi": {rat.WiFi: rat.AtMost(600)}, "C2 on OFDMA": {rat.OFDMA: rat.AtMost(700)},
		"no seat to spare": {rat.AtMost(500), rat.AtMost(1500)},
	} {
		for _, seatFactor := range []float64{0, 2} {
			p := problems.City{Seed: 1, Users: 2000, Sites: 4, APsASite: 5, SeatFactor: seatFactor, AirtimeFair: true}.Problem()
			p.RATMaxUsers = seats
			if got := certify(t, p, assign.Settings{}); got.Status != assign.Optimal || got.Detail != "convex-cost flow" {
				t.Errorf("%s, seat factor %g: %s with a gap of %v (%s)", name, seatFactor, got.Status, got.Gap, got.Detail)
			}
		}
	}
}

func TestTheSortSolvesTwoMediaOfDifferentKinds(t *testing.T) {
	for name, c := range map[string]struct {
		objective rat.Objective
		second    rat.RAT
	}{
		"sum beside OFDMA": {rat.Sum, rat.OFDMA}, "sum beside WiFi": {rat.Sum, rat.WiFi}, "pf beside WiFi": {rat.ProportionalFair, rat.WiFi},
	} {
		for seed, users := range []int{2, 5, 8, 11, 5000} {
			p := problems.Dense(seed, users, c.objective, rat.WiFi, c.second)
			p.Cells[0].AirtimeFair = true
			got := certify(t, p, assign.Settings{})
			if got.Status != assign.Optimal || got.Detail != "parametric sort" {
				t.Errorf("%s, %d users: %s with a gap of %v (%s)", name, users, got.Status, got.Gap, got.Detail)
			}
			if users > 11 {
				continue
			}
			if best, _ := problems.Optimum(p); p.Gap(got.Evaluation.Objective, best) > assign.OptimalGap {
				t.Errorf("%s, %d users: got %v, want %v", name, users, got.Evaluation.Objective, best)
			}
		}
	}
}

func TestTheSuggestedChangeCuresInfeasibility(t *testing.T) {
	raise := regexp.MustCompile(`(wifi|ofdma|cell c\d) from \S+ to ([-+.\de]*\d)( Mbit/s)?`)
	cured := 0
	for seed := range 4000 {
		p := problems.Small(seed)
		// More seats may bring C1 into play, which a second explanation then names.
		for changes := 0; ; changes++ {
			got := certify(t, p, assign.Settings{})
			if got.Status != assign.Infeasible {
				cured += min(changes, 1)
				break
			}
			if changes == 2 {
				t.Fatalf("seed %d is still infeasible: %s", seed, got.Explanation)
			}
			for _, match := range raise.FindAllStringSubmatch(got.Explanation, -1) {
				size, _ := strconv.ParseFloat(match[2], 64)
				switch kind, err := rat.ParseRAT(match[1]); {
				case err != nil:
					p.Cells[match[1][len("cell c")]-'1'].MaxUsers = rat.AtMost(size)
				case match[3] == "":
					p.RATMaxUsers[kind] = rat.AtMost(size)
				default:
					p.RATMaxMbps[kind] = rat.AtMost(size)
				}
			}
		}
	}
	if cured < 200 {
		t.Errorf("only %d problems were infeasible", cured)
	}
}

// Most users are far faster than these limits on both RATs, and the slow ones too few to make up.
func TestAutoProvesThatThroughputLimitsLeaveNothing(t *testing.T) {
	for objective := range rat.MaxMin + 1 {
		p := problems.Dense(1, 200, objective, rat.WiFi, rat.OFDMA)
		p.RATMaxMbps = [rat.NumRATs]rat.Limit{rat.AtMost(2), rat.AtMost(3)}
		if got := certify(t, p, assign.Settings{}); got.Status != assign.Infeasible {
			t.Errorf("%v: %s with bound %v", objective, got.Status, got.Bound)
		}
	}
}

func TestAutoAnswersWhenStoppedAtOnce(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for objective := range rat.MaxMin + 1 {
		p := problems.City{Seed: 1, Users: 3000, Sites: 1, APsASite: 7, SeatFactor: 2, BackhaulMbps: 30}.Problem()
		p.Objective = objective
		got, err := assign.Solve(ctx, p, assign.Settings{})
		if err != nil || got.Status != assign.Feasible || got.Gap >= 1 || !strings.HasSuffix(got.Detail, "stopped early") || got.Detail[0] == ';' {
			t.Errorf("%v: %s with a gap of %v (%s), error %v", objective, got.Status, got.Gap, got.Detail, err)
		}
	}
}
