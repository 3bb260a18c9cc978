package paper

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/rat"
)

const (
	// fixedLambdaIterations ends a run at ρ = 1, where nothing forces x to settle.
	fixedLambdaIterations = 200
	// noise is the d(x) below which the interior-point solver cannot tell x from binary.
	noise = 1e-5
)

// An anchor is what a trial's λ₀ is a multiple of.
type anchor uint8

const (
	one anchor = iota
	// statedL is the constant that the paper states for the method, or a valid one where it states none.
	statedL
	validL
	// firstL is that of Algorithm 1, whatever the method.
	firstL
)

// A trialSpec is all that a trial depends on.
type trialSpec struct {
	method       selection.Method
	users, drop  int
	lambda0      float64
	times        anchor
	rho, epsilon float64
	// steps, unless 0, cuts each pass short.
	steps       int
	randomAStep bool
}

// A trial is one method's work on one drop.
type trial struct {
	trialSpec
	selection.Result
	// printedL is the paper's constant for Algorithm 1, or NaN, and validL a true one for the method.
	printedL, validL float64
	binaries         int
	// totalMbps scores the final assignment. It is NaN where that is infeasible.
	totalMbps float64
	// plain, where set, is the trial of the same method from one start, which this one's first run gives.
	plain *trial
}

// idle reports whether the trial took no step: its λ₀ is 0, or the limits leave no x.
func (t *trial) idle() bool { return len(t.Iterations) == 0 }

func active(trials []*trial) []*trial { return slices.DeleteFunc(slices.Clone(trials), (*trial).idle) }

func (t *trial) last() selection.Iteration { return t.Iterations[len(t.Iterations)-1] }

func (t *trial) statedL() float64 {
	if math.IsNaN(t.printedL) {
		return t.validL
	}
	return t.printedL
}

// bound is Theorem 2's count of iterations.
func (t *trial) bound(lipschitz, rho float64) float64 {
	return optimizer.IterationBound(lipschitz, t.binaries, t.epsilon, t.lambda0, rho)
}

func distance(it selection.Iteration) float64 {
	if it.Distance < noise {
		return 0
	}
	return it.Distance
}

// peakDistance is the largest d(x) under the penalty. The first step of a pass has none, as a = 0 there.
func (t *trial) peakDistance() (peak float64) {
	for _, run := range t.Runs {
		for _, it := range run.Iterations {
			if it.Index > 0 {
				peak = max(peak, distance(it))
			}
		}
	}
	return peak
}

// strays reports whether any run leaves the rounding of its first step.
func (t *trial) strays() bool {
	return slices.ContainsFunc(t.Runs, func(run selection.Run) bool {
		return slices.ContainsFunc(run.Iterations, func(it selection.Iteration) bool { return it.Strayed })
	})
}

func (t *trial) run(ctx context.Context, p *rat.Problem) error {
	t.printedL, t.validL, t.binaries = selection.PrintedLipschitz(p), selection.Lipschitz(p), len(p.LinkCell)
	ofAlgorithm1 := t.statedL()
	if t.method.Base() == selection.Difference {
		t.printedL, t.validL = math.NaN(), selection.SplitLipschitz(p)
	}
	settings := selection.Settings{Rho: t.rho, Epsilon: t.epsilon, MaxIterations: t.steps, RandomAStep: t.randomAStep}
	settings.Lambda0 = t.lambda0 * [...]float64{one: 1, statedL: t.statedL(), validL: t.validL, firstL: ofAlgorithm1}[t.times]
	if !(settings.Lambda0 > 0) {
		return nil
	}
	if t.rho == 1 {
		settings.MaxIterations = cmp.Or(t.steps, fixedLambdaIterations)
	}
	result, err := selection.Solve(ctx, p, t.method, settings)
	if err != nil {
		return err
	}
	t.keep(p, result)
	if t.plain != nil {
		t.plain.printedL, t.plain.validL, t.plain.binaries = t.printedL, t.validL, t.binaries
		t.plain.keep(p, selection.Result{Run: result.Runs[0], Form: result.Form, Runs: result.Runs[:1]})
	}
	return nil
}

func (t *trial) keep(p *rat.Problem, result selection.Result) {
	t.Result, t.totalMbps = result, math.NaN()
	if score := rat.Evaluate(p, t.Assignment); score.Feasible() {
		t.totalMbps = score.Objective
	}
}
