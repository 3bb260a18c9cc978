package selection

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/baseline"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/cases"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/rat"
)

// pooled is the paper's problem on random rates.
func pooled(seed, users int) *rat.Problem {
	p := problems.Dense(seed, users, rat.Sum, rat.WiFi, rat.OFDMA)
	p.Pool, p.RATMaxUsers = rat.PoolRAT, [2]rat.Limit{rat.AtMost(float64(users - 1)), rat.AtMost(float64(users - 1))}
	return p
}

func solve(t *testing.T, p *rat.Problem, method Method, settings Settings) Result {
	t.Helper()
	result, err := Solve(t.Context(), p, method, settings)
	if err != nil {
		t.Fatalf("%s: %v", method, err)
	}
	return result
}

func TestSharedCasesGetFeasibleAnswers(t *testing.T) {
	testenv.Slow(t, "runs every method on the shared cases")
	for _, c := range cases.All(t) {
		if c.Proof != "enumeration" && !strings.HasPrefix(c.Name, "paper") {
			continue
		}
		p := c.Problem(t)
		for _, method := range Methods() {
			score := rat.Evaluate(p, solve(t, p, method, Settings{}).Assignment)
			if score.Feasible() == c.Infeasible || (score.Feasible() && score.Objective > c.Objective+1e-6) {
				t.Errorf("%s by %s: %g against the optimum %g, with violations %v", c.Name, method, score.Objective, c.Objective, score.Violations)
			}
		}
	}
}

func TestAwkwardProblemsGetAFeasibleAnswerIfThereIsOne(t *testing.T) {
	for seed := range testenv.Cases(400) {
		p := problems.Small(seed)
		_, feasible := problems.Optimum(p)
		for _, method := range methods {
			if score := rat.Evaluate(p, solve(t, p, method, Settings{}).Assignment); score.Feasible() != feasible {
				t.Errorf("seed %d by %s: violations %v, but enumeration says feasible is %v", seed, method, score.Violations, feasible)
			}
		}
	}
}

// The limits are those that one random assignment just meets, so few others do.
func TestTightThroughputLimitsAreMet(t *testing.T) {
	for seed := range 60 {
		p := problems.Dense(seed, 6+seed%10, rat.Sum, []rat.RAT{rat.WiFi, rat.OFDMA, rat.OFDMA, rat.WiFi}[:2+seed%3]...)
		p.Pool = rat.Pool(seed % 2)
		for k, mbps := range rat.Evaluate(p, baseline.Random(p, uint64(seed))).CellMbps {
			limit := &p.RATMaxMbps[p.Cells[k].RAT]
			if limit.IsSet() {
				mbps += limit.Max()
			}
			*limit = rat.AtMost(mbps)
		}
		for _, method := range methods {
			if score := rat.Evaluate(p, solve(t, p, method, Settings{}).Assignment); !score.Feasible() {
				t.Errorf("seed %d by %s: %v", seed, method, score.Violations)
			}
		}
	}
}

// Weights, two to four cells, and C1, C2 and C4 all near binding at once.
func TestEveryKindOfLimitTogetherIsMet(t *testing.T) {
	solvable := 0
	for seed := range testenv.Cases(90) {
		stream, cells := random.Stream(uint64(seed), 0, "limits"), 2+seed%3
		users := 15 - 2*cells
		p := problems.Dense(seed, users, rat.Sum, []rat.RAT{rat.WiFi, rat.OFDMA, rat.WiFi, rat.OFDMA}[:cells]...)
		p.Pool, p.Cells[stream.Intn(cells)].MaxUsers = rat.Pool(seed%2), rat.AtMost(float64(users/cells+1))
		for range users {
			p.Weights = append(p.Weights, 0.5+2*stream.Float64())
		}
		for r := range rat.NumRATs {
			p.RATMaxUsers[r], p.RATMaxMbps[r] = rat.AtMost(float64(users/2+1+stream.Intn(3))), rat.AtMost(3+20*stream.Float64())
		}
		best, err := baseline.Exhaustive(t.Context(), p, 1)
		if err != nil {
			t.Fatal(err)
		}
		if best == nil {
			continue
		}
		solvable++
		for _, method := range methods {
			if score := rat.Evaluate(p, solve(t, p, method, Settings{}).Assignment); !score.Feasible() {
				t.Errorf("seed %d by %s: %v", seed, method, score.Violations)
			}
		}
	}
	if solvable < testenv.Cases(40) {
		t.Errorf("only %d problems have an answer", solvable)
	}
}

func TestAStepIsTheNearestPointWithinTheSeats(t *testing.T) {
	const users = 7
	for seed := range 100 {
		p, stream := pooled(seed, users), random.Stream(uint64(seed), 0, "x")
		onWiFi := stream.Intn(users + 1)
		p.RATMaxUsers[rat.WiFi], p.Cells[1].MaxUsers = rat.AtMost(float64(onWiFi+1)), rat.AtMost(float64(users-onWiFi))
		var x []float64
		for range users {
			share := stream.Float64()
			x = append(x, share, 1-share)
		}
		nearest := 0.0
		for bits := range 1 << users {
			a, overlap := make(rat.Assignment, users), 0.0
			for user := range a {
				a[user] = int32(bits >> user & 1)
				overlap += x[2*user+int(a[user])]
			}
			if rat.Evaluate(p, a).Feasible() {
				nearest = max(nearest, overlap)
			}
		}
		r := newRounder(newNetwork(p))
		if r.round(x); math.Abs(agreement(r.chosen, x)-nearest) > users*grain {
			t.Errorf("seed %d: ⟨x, a⟩ = %g, but enumeration gives %g", seed, agreement(r.chosen, x), nearest)
		}
	}
}

func TestFrozenFormIsBinaryAfterOneStep(t *testing.T) {
	for seed := range 10 {
		if d := solve(t, pooled(seed, 12), Frozen, Settings{Lambda0: 1e-6}).Iterations[0].Distance; d > 1e-5 {
			t.Errorf("seed %d: d(x) = %g", seed, d)
		}
	}
}

func TestFrozenFormTakesTheFasterOfTwoCellsOnAMedium(t *testing.T) {
	p := problems.Dense(1, 10, rat.Sum, rat.WiFi, rat.WiFi, rat.WiFi)
	p.Pool = rat.PoolRAT
	if got, want := solve(t, p, Frozen, Settings{}).Assignment, baseline.MaxRate(p); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestLemma2AndTheorem2WithAValidConstant(t *testing.T) {
	for seed := range 10 {
		p := pooled(seed, 10)
		for _, method := range []Method{Frozen, Quadratic} {
			fixed := solve(t, p, method, Settings{Lambda0: 1.01 * Lipschitz(p), Rho: 1})
			if d := fixed.Iterations[len(fixed.Iterations)-1].Distance; d > 1e-6 {
				t.Errorf("seed %d by %s: d(x) = %g at λ > L", seed, method, d)
			}
			rising := solve(t, p, method, Settings{Lambda0: 0.01, Rho: 3, Epsilon: 1e-3})
			bound := optimizer.IterationBound(Lipschitz(p), len(p.LinkCell), 1e-3, 0.01, 3)
			if rising.Status != optimizer.Converged || float64(len(rising.Iterations)) > bound {
				t.Errorf("seed %d by %s: %v after %d iterations, with a bound of %g", seed, method, rising.Status, len(rising.Iterations), bound)
			}
		}
	}
}

func TestLemma3WithAValidConstant(t *testing.T) {
	for seed := range 20 {
		p := mixed(seed, rat.Sum)
		p.Cells[seed%4].BackhaulMbps = rat.Limit{}
		limit := SplitLipschitz(p)
		for _, run := range solve(t, p, DifferenceStarts, Settings{Lambda0: 1.01 * limit, Rho: 1}).Runs {
			for _, it := range run.Iterations {
				// The optimizer measures the slopes that it meets, at a fixed v.
				if it.Index > 0 && it.Distance > 1e-5 || it.Lipschitz > limit {
					t.Errorf("seed %d, from %s: d(x) = %g and a slope of %g, at λ > %g", seed, run.From, it.Distance, it.Lipschitz, limit)
				}
			}
		}
	}
}

func TestBiconcaveFormsAreMonotoneAtAFixedLambda(t *testing.T) {
	for seed := range 12 {
		p := pooled(seed, 10)
		if seed%2 == 1 {
			p = mixed(seed/2, rat.ProportionalFair)
		}
		trace := solve(t, p, Quadratic, Settings{Lambda0: 0.01, Rho: 1, MaxIterations: 20}).Iterations
		if len(trace) < 2 {
			t.Errorf("seed %d: only %d iterations", seed, len(trace))
		}
		for i := 1; i < len(trace); i++ {
			if before, after := trace[i-1].Penalized, trace[i].Penalized; after < before && !near(after, before, 1e-6) {
				t.Errorf("seed %d: iteration %d falls from %g to %g", seed, i, before, after)
			}
		}
	}
}

// Recomputing u and v is no maximisation over them, so it can lower f.
func TestFrozenFormIsNotMonotone(t *testing.T) {
	for seed := range 50 {
		trace := solve(t, pooled(seed, 10), Frozen, Settings{Lambda0: 0.01, Rho: 1, MaxIterations: 10}).Iterations
		for i := 1; i < len(trace); i++ {
			if trace[i].Penalized < 0.99*trace[i-1].Penalized {
				return
			}
		}
	}
	t.Error("no run fell")
}

func TestCanceledRunStillSeatsEveryone(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	p := pooled(1, 30)
	result, err := Solve(ctx, p, Difference, Settings{})
	if err != nil || result.Status != optimizer.Canceled || !rat.Evaluate(p, result.Assignment).Feasible() {
		t.Errorf("got %v, %v", result.Status, err)
	}
}

func TestRefusesAnUnknownMethodAndAnInvalidProblem(t *testing.T) {
	if _, err := Solve(t.Context(), pooled(1, 4), "alg3", Settings{}); err == nil || !strings.Contains(err.Error(), "alg1-quadratic") {
		t.Errorf("an unknown method gives %v", err)
	}
	if _, err := Solve(t.Context(), &rat.Problem{}, Frozen, Settings{}); err == nil {
		t.Error("a problem without users is solved")
	}
}
