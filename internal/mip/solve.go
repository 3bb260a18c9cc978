package mip

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/optimizer/interior"
	"github.com/hetsim/hetsim/optimizer/model"
)

// feasibilityTolerance is what a solution of a model is checked to.
const feasibilityTolerance = 1e-6

// Solve picks the method, and keeps no point that fails the model's own check.
// A time limit, unless 0, takes the place of the default effort.
func Solve(parent context.Context, m *model.Model, settings optimizer.Settings, timeLimit time.Duration) (*Answer, error) {
	ctx, start := parent, time.Now()
	if timeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeLimit)
		defer cancel()
		settings.Effort = cmp.Or(settings.Effort, math.Inf(1))
	}
	var found *Answer
	err := interior.ErrNotConvex
	if !hasIntegers(m) {
		found, err = solveConvex(ctx, m)
	}
	if errors.Is(err, interior.ErrNotConvex) {
		found, err = solveByOptimizer(ctx, m, settings)
	}
	if err != nil {
		return nil, err
	}
	if found.Model = m; found.Stopped == optimizer.Canceled.String() && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		found.Stopped = "time-limit"
	}
	if found.judge(); found.X == nil {
		found.FoundBy = ""
	}
	found.Interrupted = parent.Err() != nil
	found.Seconds = float64(time.Since(start).Microseconds()) / 1e6
	return found, nil
}

func hasIntegers(m *model.Model) bool {
	return slices.ContainsFunc(m.Vars, func(v model.Variable) bool { return v.Integer })
}

func solveConvex(ctx context.Context, m *model.Model) (*Answer, error) {
	found := &Answer{Status: NotFound, Method: InteriorPoint, FoundBy: InteriorPoint, Stopped: optimizer.Canceled.String(), Bound: math.NaN()}
	// The first tolerance is that of "optimal" in solve; the second is for models that cannot reach it.
	for _, tolerance := range []float64{1e-9, 1e-8} {
		result, err := interior.Solve(ctx, interior.Problem{Model: m}, interior.Settings{Tolerance: tolerance, MaxIterations: 500})
		if err != nil && ctx.Err() != nil {
			break
		}
		if err != nil {
			return nil, err
		}
		found.Iterations += result.Iterations
		found.Stopped, found.Bound, found.X = result.Status.String(), result.Bound, result.X
		switch result.Status {
		case interior.Optimal:
			found.Status = Optimal
		case interior.Infeasible:
			found.Status = Infeasible
		case interior.Unbounded:
			found.Status = Unbounded
		default:
			continue
		}
		break
	}
	return found, nil
}

func solveByOptimizer(ctx context.Context, m *model.Model, settings optimizer.Settings) (*Answer, error) {
	result, err := optimizer.Solve(ctx, optimizer.Problem{Model: m.Clone()}, settings)
	if err != nil {
		return nil, err
	}
	found := &Answer{
		Status: NotFound, Method: Penalty, FoundBy: string(result.FoundBy), Stopped: result.Status.String(),
		Bound: result.Bound, Iterations: len(result.Trace), X: result.X,
	}
	switch result.Status {
	case optimizer.Optimal:
		found.Status = Optimal
	case optimizer.Infeasible:
		found.Status = Infeasible
	case optimizer.Unbounded:
		found.Status = Unbounded
	}
	return found, nil
}

// judge checks and scores the point by the model alone.
func (a *Answer) judge() {
	a.Objective, a.Gap = math.NaN(), math.NaN()
	if a.X == nil || a.Status == Infeasible || a.Status == Unbounded {
		a.X = nil
		return
	}
	if err := a.Model.Check(a.X, feasibilityTolerance); err != nil {
		a.Status, a.X, a.Explanation = NotFound, nil, fmt.Sprintf("at the best point, %v", err)
		return
	}
	if a.Status != Optimal {
		a.Status = Feasible
	}
	a.X = snapped(a.Model, a.X)
	objective := a.Model.Objective(a.X)
	if a.Objective = objective; !numeric.Finite(a.Bound) {
		return
	}
	// The point may pass the bound by a hair, as it may pass a row.
	if a.Model.Maximize {
		a.Bound = max(a.Bound, a.Objective)
	} else {
		a.Bound = min(a.Bound, a.Objective)
	}
	a.Gap = math.Abs(objective-a.Bound) / max(1, math.Abs(objective))
}

// snapped turns 3.9999999998 into 4, if that leaves the point feasible and no worse.
// An interior point only ever comes near a vertex.
func snapped(m *model.Model, x []float64) []float64 {
	const hair = 1e-9
	before := m.Objective(x)
	for _, stepsInOne := range []float64{1e4, 1} {
		rounded := slices.Clone(x)
		for j, value := range x {
			if near := math.Round(value*stepsInOne) / stepsInOne; math.Abs(near-value) < 1e-7 {
				rounded[j] = near
			}
		}
		loss := m.Objective(rounded) - before
		if m.Maximize {
			loss = -loss
		}
		if loss <= hair*max(1, math.Abs(before)) && m.Check(rounded, hair) == nil {
			return rounded
		}
	}
	return x
}
