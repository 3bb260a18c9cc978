package paper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/internal/stats"
)

const (
	// justAbove turns L into a λ above it, and farAbove and farBelow into ones far from it.
	justAbove, farAbove, farBelow = 1.01, 100, 1e-6
	// glance is the steps in which a run shows whether x is binary, or f − φ falls.
	glance = 5
)

// A draft is a claim whose findings wait for their trials.
type draft struct {
	Claim
	measure  func([]*trial) outcome
	describe func(stats.Estimate) string
	pending  []func() Finding
}

func (d *draft) add(setting string, drops [][]*trial) { d.addFinding(setting, drops, false) }

// addControl adds a case that the claim's test should fail.
func (d *draft) addControl(setting string, drops [][]*trial) { d.addFinding(setting, drops, true) }

func (d *draft) addFinding(setting string, drops [][]*trial, isControl bool) {
	first, measure := drops[0][0], d.measure
	d.pending = append(d.pending, func() Finding {
		f := always(drops, measure, d.describe)
		f.Method, f.Case, f.Control = string(first.method), fmt.Sprintf("I = %d%s", first.users, setting), isControl
		return f
	})
}

func (d *draft) judge() Claim {
	for _, finding := range d.pending {
		d.Findings = append(d.Findings, finding())
	}
	return d.Claim
}

// forms are those of Algorithm 1, which are also tested at the sizes and on the drops of the paper's figures.
var forms = []selection.Method{selection.Frozen, selection.Quadratic}

// eachAboveL visits the run at λ = 1.01·L of each method and size, with its drops.
func (l *lab) eachAboveL(visit func(s trialSpec, drops []int)) {
	for _, method := range l.judged {
		s := trialSpec{method: method, users: l.StartUsers, lambda0: justAbove, times: statedL, rho: 1}
		visit(s, l.claimDrops())
		for _, s.users = range l.LambdaUsers {
			if slices.Contains(forms, method) && s.users != l.StartUsers {
				visit(s, l.figureDrops())
			}
		}
	}
}

// weak is the start of a run at a millionth of Algorithm 1's L.
func weak(method selection.Method, users int) trialSpec {
	return trialSpec{method: method, users: users, lambda0: farBelow, times: firstL, rho: 1, steps: glance}
}

const (
	whichL       = "L is the printed one for Algorithm 1, or a valid one where its formula does not apply, and for Algorithm 2 Lemma 3's, with the slope through v."
	wrongL       = ", L a million times too small"
	strayingTest = "It exercises the claim if a run leaves the rounding of its first step."
)

func (l *lab) planBinaryClaim() func() Claim {
	d := draft{measure: staysBinary, describe: numberWithInterval, Claim: Claim{
		Title: "λ > L makes x binary (Lemma 2)", Short: "λ > L makes x binary", statement: "λ > L makes x binary",
		Test: fmt.Sprintf("A drop meets the claim if, with λ held at 1.01·L, d(x) ≤ %g after every step under the penalty. It exercises "+
			"the claim if that is not so within %d steps at a millionth of Algorithm 1's L. Where x ends is no test, since it often ends "+
			"binary with no penalty at all. %s The printed L is a difference and no true Lipschitz constant, so a valid one is tried too.",
			NearlyBinary, glance, whichL),
		Beside: "Largest d(x) at the small λ",
		Remarks: []string{"With u and v frozen, the x-step of `alg1` is a linear program whose vertices are binary while C1 is slack. " +
			"It is then binary after one step, whatever λ, and says nothing about the lemma. That is why the figures show `alg1-quadratic`."},
	}}
	l.eachAboveL(func(s trialSpec, drops []int) {
		d.add("", l.askOn(drops, s, weak(s.method, s.users)))
		if s.times = validL; s.users == l.StartUsers && s.method.Base() != selection.Difference {
			d.add(", valid L", l.askOn(drops, s, weak(s.method, s.users)))
		}
	})
	control := weak(selection.Quadratic, l.StartUsers)
	d.addControl(wrongL, l.askEachDrop(control, control))
	return d.judge
}

func (l *lab) planNoGainClaim() func() Claim {
	d := draft{measure: gainsNothing, describe: percentWithInterval, Claim: Claim{
		Title: "Above L, a larger λ gains nothing", Short: "a larger λ gains nothing", statement: "a larger λ gains nothing",
		Test: fmt.Sprintf("A drop meets the claim if holding λ at 100·L ends at the same f as at 1.01·L: by Theorem 1 it neither gains "+
			"nor loses. It exercises the claim if λ matters at all, in that %d steps at a millionth of Algorithm 1's L end at another f. %s", glance, whichL),
		Beside: "Mean change, where there is one",
	}}
	larger := func(s trialSpec) trialSpec {
		s.lambda0, s.steps = farAbove, 0
		return s
	}
	l.eachAboveL(func(s trialSpec, drops []int) { d.add("", l.askOn(drops, s, larger(s), weak(s.method, s.users))) })
	control := weak(selection.Quadratic, l.StartUsers)
	d.addControl(wrongL, l.askEachDrop(control, larger(control), control))
	return d.judge
}

// eachSchedule returns a method's runs from each λ₀ with each ρ.
func (l *lab) eachSchedule(method selection.Method, rhos ...float64) (specs []trialSpec) {
	for _, lambda0 := range l.StartLambda0 {
		for _, rho := range rhos {
			specs = append(specs, trialSpec{method: method, users: l.StartUsers, lambda0: lambda0, rho: rho})
		}
	}
	return specs
}

func (l *lab) planBoundClaim() func() Claim {
	d := draft{describe: percentWithInterval, Claim: Claim{
		Title: "Algorithm 1 converges before the bound (Theorem 2)", Short: "converges within bound", statement: "runs converge within Theorem 2's bound",
		Test: fmt.Sprintf("A drop meets the claim if Algorithm 1, or each pass of Algorithm 2, stops at a binary x that no longer moves, within "+
			"⌈(log L√n − log ελ₀)/log ρ⌉ iterations, or within %d if that is more. It exercises the claim if that takes more than %[1]d, "+
			"which is the relaxation, its rounding, and a step that shows x at rest. %s", leastBound, whichL),
		Beside: "Iterations as a share of the bound",
	}}
	add := func(drops []int, specs []trialSpec) {
		for _, s := range specs {
			trials := l.askOn(drops, s)
			d.measure = beatsBound(s.rho)
			d.add(fmt.Sprintf(", λ₀ = %g, ρ = %g, ε = %g", s.lambda0, s.rho, trials[0][0].epsilon), trials)
		}
	}
	for _, method := range l.judged {
		add(l.claimDrops(), l.eachSchedule(method, l.StartRho...))
		if slices.Contains(forms, method) {
			add(l.figureDrops(), l.convergenceSpecs(method, l.cfg.Solver.Lambda0))
		}
		if method == selection.Quadratic && l.ConvergenceSmallLambda0 != l.cfg.Solver.Lambda0 {
			add(l.figureDrops(), l.convergenceSpecs(method, l.ConvergenceSmallLambda0))
		}
	}
	control, rho := l.fromSmallLambda(selection.Quadratic, 1), slices.Max(l.StartRho)
	d.measure = beatsBound(rho)
	d.addControl(fmt.Sprintf(", λ never rises from %g, against the bound for ρ = %g", control.lambda0, rho), l.askEachDrop(control))
	return d.judge
}

func (l *lab) fromSmallLambda(method selection.Method, rho float64) trialSpec {
	return trialSpec{method: method, users: l.StartUsers, lambda0: slices.Min(l.StartLambda0), rho: rho}
}

func (l *lab) planFixedDescentClaim() func() Claim {
	return l.planDescent(1, fmt.Sprintf(", λ = %g", slices.Min(l.StartLambda0)), Claim{
		Title: "Descent is monotone at a fixed λ (the Proposition, as proved)", Short: "monotone at a fixed λ", statement: "descent is monotone at a fixed λ",
		Test: "A drop meets the claim if f − φ, which is maximised here, never falls: from one step to the next in Algorithm 1, and from one " +
			"pass to the next in Algorithm 2. " + strayingTest + " The proof needs a y-step that optimises. That of `alg1` only " +
			"recomputes u and v, so `alg1` has no such guarantee.",
	})
}

func (l *lab) planRisingDescentClaim() func() Claim {
	rho := slices.Min(l.StartRho)
	return l.planDescent(rho, fmt.Sprintf(", λ₀ = %g, ρ = %g", slices.Min(l.StartLambda0), rho), Claim{
		Title: "Descent is monotone as λ rises (the Proposition, as stated)", Short: "monotone as λ rises", statement: "descent is monotone as λ rises",
		Test: "A drop meets the claim if f − φ never falls while λ ← ρλ. " + strayingTest + " The proof holds λ fixed, but the " +
			"algorithm raises it, and with it the penalty φ on an x that is still fractional.",
	})
}

func (l *lab) planDescent(rho float64, setting string, claim Claim) func() Claim {
	claim.Beside = "Mean fall, where there is one"
	d := draft{Claim: claim, measure: neverFalls, describe: percentWithInterval}
	for _, method := range l.judged {
		d.add(setting, l.askEachDrop(l.fromSmallLambda(method, rho)))
	}
	control := trialSpec{method: selection.Quadratic, users: l.StartUsers, lambda0: justAbove, times: statedL, rho: rho, steps: glance, randomAStep: true}
	d.addControl(", each a drawn at random, from λ = 1.01·L", l.askEachDrop(control))
	return d.judge
}

func (l *lab) planSameSolutionClaim() func() Claim {
	d := draft{measure: allAgree, describe: percentWithInterval, Claim: Claim{
		Title: "Any λ₀ and ρ give the same solution (Lemma 6)", Short: "same for any λ₀ and ρ", statement: "any λ₀ and ρ give the same solution",
		Test: fmt.Sprintf("A drop meets the claim if every λ₀ in %s with every ρ in %s ends at the same assignment. %s "+
			"The lemma proves that λ passes any threshold in the end, not that x ends in the same place.", set(l.StartLambda0), set(l.StartRho), strayingTest),
		Beside: "Mean shortfall of the worst f from the best",
	}}
	if len(l.StartLambda0)*len(l.StartRho) == 1 {
		return d.judge
	}
	for _, method := range l.judged {
		d.add("", l.askEachDrop(l.eachSchedule(method, l.StartRho...)...))
	}
	d.addControl(", λ never rises", l.askEachDrop(l.eachSchedule(selection.Quadratic, 1)...))
	return d.judge
}

func set(values []float64) string {
	return "{" + strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ", ") + "}"
}
