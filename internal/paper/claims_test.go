package paper

import (
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/baseline"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/rat"
)

func load(t *testing.T, name string, settings ...string) *config.Config {
	t.Helper()
	cfg, err := config.Load(name, append([]string{"paper={claim_drops=6,figure_drops=1,lambda_users=[6],lambda_count=2,convergence_users=6}"}, settings...)...)
	if err != nil {
		t.Fatal(err)
	}
	return cfg
}

func problemsOf(t *testing.T, cfg *config.Config) (problems []*rat.Problem) {
	t.Helper()
	prepared, err := setup.Prepare(cfg)
	if err != nil {
		t.Fatal(err)
	}
	for number := range cfg.Drops {
		drop, err := prepared.Drop(t.Context(), number)
		if err != nil {
			t.Fatal(err)
		}
		problems = append(problems, drop.Problem)
	}
	return problems
}

func objectiveOf(t *testing.T, p *rat.Problem, method string) float64 {
	t.Helper()
	result, err := assign.Solve(t.Context(), p, assign.Settings{Method: method, Workers: 1})
	if err != nil {
		t.Fatal(err)
	}
	if result.Status != assign.Optimal && result.Status != assign.Feasible {
		return math.NaN()
	}
	return result.Evaluation.Objective
}

func judge(t *testing.T, cfg *config.Config, losses []Loss) []Claim {
	t.Helper()
	results, err := Run(t.Context(), cfg, losses, 0, func(int, int) {})
	if err != nil {
		t.Fatal(err)
	}
	return results.Claims
}

// In the paper's set-up alg1 is at its answer after one step, whatever λ, and
// alg1-quadratic moves on. Each control is a broken method or a wrong constant.
func TestEachClaimAboutRunsFailsItsControlAndNeedsAMethodThatMoves(t *testing.T) {
	for i, claim := range judge(t, load(t, "paper", "seed=7", "methods=alg1"), nil)[1:] {
		moving := []Verdict{Holds, Holds, Holds, Holds, Fails, Fails}[i]
		for method, want := range map[string]Verdict{"alg1": NotExercised, "alg1-quadratic": moving, ControlColumn: Fails} {
			if got := claim.worst(method).Verdict; got != want {
				t.Errorf("%s, for %s: %v, want %v", claim.Short, method, got, want)
			}
		}
	}
}

func TestAlgorithm2ExercisesNoClaimAboutItsPathFromAnyLambda(t *testing.T) {
	for _, lambda0 := range []string{"1e-9,1", "1,1000"} {
		for _, claim := range judge(t, load(t, "paper", "methods=alg2", "paper.claim_drops=3", "paper.start_lambda0="+lambda0), nil)[4:] {
			if got := claim.worst("alg2").Verdict; got != NotExercised {
				t.Errorf("%s, from λ₀ = %s: %v", claim.Short, lambda0, got)
			}
		}
	}
}

// A method that does not move gives back the assignment that it starts from.
func TestTheFirstClaimNeedsAMethodThatMoves(t *testing.T) {
	testenv.Slow(t, "judges the paper's claims twice")
	// With next to no noise all links are alike, and with much of it they differ widely.
	for noise, want := range map[string][2]Verdict{"-250": {NotExercised, NotExercised}, "-114": {Fails, Holds}} {
		cfg := load(t, "paper", "users=12", "methods=alg1", "paper.claim_drops=1", "radio.noise_dbm_per_hz="+noise)
		var losses []Loss
		for drop, p := range problemsOf(t, cfg) {
			unmoved := Loss{Users: 12, Drop: drop, Method: "alg1", Objective: rat.Evaluate(p, baseline.Random(p, 99)).Objective, Optimum: objectiveOf(t, p, "exhaustive")}
			moved := unmoved
			moved.Method, moved.Objective = "alg2-starts", objectiveOf(t, p, "alg2-starts")
			losses = append(losses, unmoved, moved)
		}
		claim := judge(t, cfg, losses)[0]
		if got := [2]Verdict{claim.worst("alg1").Verdict, claim.worst("alg2-starts").Verdict}; got != want {
			t.Errorf("at %s dBm/Hz: %v, want %v", noise, got, want)
		}
	}
}

// A method with several starts lends its first run to the plain method's trials.
func TestSharedRunsChangeNoFinding(t *testing.T) {
	testenv.Slow(t, "judges the paper's claims twice")
	alone, shared := judge(t, load(t, "paper-hard", "drops=2", "methods=alg1"), nil), judge(t, load(t, "paper-hard", "drops=2"), nil)
	for i, claim := range shared {
		plain := slices.DeleteFunc(claim.Findings, func(f Finding) bool { return selection.Method(f.Method) != selection.Method(f.Method).Base() })
		if !slices.Equal(plain, alone[i].Findings) {
			t.Errorf("%s: %v, but %v without the starts", claim.Short, plain, alone[i].Findings)
		}
	}
}

func TestTheHardSetUpGivesTheMethodWork(t *testing.T) {
	testenv.Slow(t, "searches 30 drops exhaustively")
	var feasible, limited, fractional int
	for drop, p := range problemsOf(t, load(t, "paper-hard", "users=10", "drops=30")) {
		optimum := objectiveOf(t, p, "exhaustive")
		if math.IsNaN(optimum) {
			continue
		}
		if exact, lone := objectiveOf(t, p, "exact"), objectiveOf(t, p, "one-alone"); shortfall(exact, optimum) > 1e-9 || !math.IsNaN(lone) {
			t.Errorf("drop %d: exhaustive search has %g, exact %g and one-alone %g", drop, optimum, exact, lone)
		}
		relaxed, err := selection.Solve(t.Context(), p, selection.Quadratic, selection.Settings{Lambda0: 1e-9, Rho: 1})
		if err != nil {
			t.Fatal(err)
		}
		if feasible++; relaxed.Iterations[len(relaxed.Iterations)-1].Distance > NearlyBinary {
			fractional++
		}
		if p.RATMaxMbps = [rat.NumRATs]rat.Limit{}; objectiveOf(t, p, "exhaustive") > optimum {
			limited++
		}
	}
	if feasible < 28 || limited < 25 || fractional < 25 {
		t.Errorf("of %d feasible drops, C1 binds in %d, and the relaxation ends fractional in %d", feasible, limited, fractional)
	}
}
