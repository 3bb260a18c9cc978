package paper

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/optimizer"
)

func TestLossAndChi(t *testing.T) {
	if l := (Loss{Objective: 6, Optimum: 8}); l.Loss() != 0.25 || math.Abs(l.Chi()+1.0/3) > 1e-15 {
		t.Errorf("loss %g, chi %g", l.Loss(), l.Chi())
	}
}

// lossesOf gives a method 100 drops, of which it comes within 15% in the first met.
func lossesOf(method string, met int) []Loss {
	losses := slices.Repeat([]Loss{{Method: method, Objective: 0.86, Optimum: 1}}, 100)
	for i := met; i < len(losses); i++ {
		losses[i].Objective = []float64{0.84, math.NaN()}[i%2]
	}
	return losses
}

func TestVerdictFollowsTheInterval(t *testing.T) {
	// Wilson's intervals for 100 drops: 100 gives 96.3% up, 97 gives 91.5 to 99.0%,
	// 95 gives 88.8 to 97.8%, and 90 gives 82.6 to 94.5%.
	for met, want := range map[[2]int]string{
		{100, 95}: "holds", {97, 95}: "likely holds", {95, 0}: "likely fails", {90, 0}: "fails",
		{100, 96}: "not exercised", {97, 100}: "not exercised", {90, 100}: "fails",
	} {
		losses := slices.Concat(lossesOf("alg1", met[0]), lossesOf("random", met[1]), []Loss{{Method: "alg1", Optimum: math.NaN()}})
		if got := nearOptimalClaim(losses).Summary(); got != want+" for alg1" {
			t.Errorf("%d of 100, and %d at random: %q, want %s", met[0], met[1], got, want)
		}
	}
}

// made returns a trial whose iterations have the given throughputs and no penalty, and end at rest.
func made(mbps ...float64) *trial {
	t := &trial{trialSpec: trialSpec{method: selection.Quadratic, lambda0: 1, rho: 2, epsilon: 0.5}, printedL: 4, binaries: 4, totalMbps: mbps[len(mbps)-1]}
	for i, f := range mbps {
		t.Iterations = append(t.Iterations, selection.Iteration{Iteration: optimizer.Iteration{Index: i, Objective: f, Penalized: f, Move: 0.4}, TotalMbps: f})
	}
	t.Runs = []selection.Run{t.Run}
	return t
}

func TestTheBoundIsMetToTheIteration(t *testing.T) {
	// The bound is log₂(4·√4/0.5) = 4.
	for iterations, want := range map[int]outcome{3: {true, false, 0.75}, 4: {true, true, 1}, 5: {false, true, 1.25}} {
		if got := beatsBound(2)([]*trial{made(make([]float64, iterations)...)}); got != want {
			t.Errorf("%d iterations: %+v", iterations, got)
		}
	}
}

// The interior point stops short of a vertex whose neighbour is almost as good,
// and the next step then seems to lose a few parts in a million.
func TestSolverNoiseIsNoFall(t *testing.T) {
	run := made(12.341246, 12.341216)
	if neverFalls([]*trial{run}).met {
		t.Error("a fall between two assignments was missed")
	}
	run.Iterations[1].Move = 2e-5
	if o := neverFalls([]*trial{run}); !o.met {
		t.Errorf("staying at one assignment counts as a fall of %g", o.figure)
	}
}

func TestOneDropFailsAClaimAndAQuarterUpholdIt(t *testing.T) {
	for want, outcomes := range map[Verdict][]outcome{
		Holds:        {{met: true, exercised: true}, {met: true}, {met: true}, {met: true}},
		NotExercised: {{met: true, exercised: true}, {met: true}, {met: true}, {met: true}, {met: true}},
		Fails:        {{met: true, exercised: true}, {}},
		Untested:     nil,
	} {
		drops := append(slices.Repeat([][]*trial{{made(1)}}, len(outcomes)), []*trial{{}})
		next := func([]*trial) (o outcome) {
			o, outcomes = outcomes[0], outcomes[1:]
			return o
		}
		if got := always(drops, next, numberWithInterval).Verdict; got != want {
			t.Errorf("%v, want %v", got, want)
		}
	}
}

func TestOverviewShowsEachWorstCaseByTheShareThatMeetsIt(t *testing.T) {
	claim := Claim{Short: "c", Findings: []Finding{
		{Method: "alg1", Met: 1000, Drops: 1000, Verdict: Holds}, {Method: "alg1", Met: 999, Drops: 1000, Verdict: Fails},
		{Method: "alg2", Met: 99, Drops: 100, Verdict: LikelyHolds}, {Method: "alg2", Met: 97, Drops: 100, Verdict: LikelyHolds},
		{Method: "alg2", Met: 96, Drops: 100, Verdict: NotExercised}, {Method: "alg2-starts", Met: 9, Drops: 9, Verdict: NotExercised},
		{Method: "alg2-starts", Met: 1, Drops: 4, Verdict: Fails, Control: true},
	}}
	want := [][]string{
		{"claim", "alg1", "alg1-quadratic", "alg2", "alg2-starts", "control"},
		{"1. c", "fails (99% met)", "-", "likely holds (97% met)", "not exercised", "fails (25% met)"},
	}
	if got := Overview([]Claim{claim}, func(c Claim) string { return c.Short }); !slices.EqualFunc(got, want, slices.Equal) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestTheSummaryFollowsTheFindings(t *testing.T) {
	claim := func(statement string, verdicts ...Verdict) Claim {
		c := Claim{statement: statement, Findings: []Finding{{Method: "random", Verdict: Fails, Control: true}}}
		for i, verdict := range verdicts {
			c.Findings = append(c.Findings, Finding{Method: string(selection.Methods()[i]), Verdict: verdict})
		}
		return c
	}
	claims := []Claim{
		claim("a", NotExercised, Holds), claim("b", Holds, LikelyHolds), claim("c", Holds, Fails, Fails),
		claim("d", NotExercised), claim("e", Fails, Fails, Fails), claim("f", LikelyFails),
	}
	lossOf := func(method string, losses ...float64) (drops []Loss) {
		for _, loss := range losses {
			drops = append(drops, Loss{Method: method, Objective: 1 - loss, Optimum: 1})
		}
		return drops
	}
	// alg2 has the least loss, but only where it answers.
	methods := slices.Concat(lossOf("alg1", 0.01, 0.03), lossOf("alg2", 0, math.NaN()), lossOf("alg1-starts", 0.05, 0.05))
	for got, want := range map[string]string{
		whatHolds(claims):       "What holds: a, and b (likely).",
		whatHolds(claims[2:]):   "no claim",
		whatDoesNot(claims[:2]): "What does not: no claim is shown to fail.",
		whatDoesNot(claims): "What does not: that c (fails for alg1-quadratic and alg2), that e (fails for every method), " +
			"and that f (likely fails for alg1); nothing here puts 1 claim to the test.",
		whichMethod(methods): "methods alg1, which loses 2.00% of the optimum on average; for",
		whichMethod(slices.Concat(methods, lossOf("one-alone", 0.02, 0.02))): "though the control one-alone does as well",
		whichMethod(slices.Concat(methods, lossOf("local", 0.01, 0))):        "though local does better (0.50%)",
		whichMethod(slices.Concat(methods, lossOf("random", 0.1, 0.2))):      "the best control, random, loses 15.00%",
		whichMethod(nil): "none of the paper's methods",
	} {
		if !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
