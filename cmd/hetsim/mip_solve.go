package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/hetsim/hetsim/internal/report/answer"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/optimizer/interior"
	"github.com/hetsim/hetsim/optimizer/model"
)

// feasibilityTolerance is what a solution of a model is checked to.
const feasibilityTolerance = 1e-6

// solveModel picks the method, and keeps no point that fails the model's own check.
func solveModel(ctx context.Context, m *model.Model, settings optimizer.Settings) (*mipAnswer, error) {
	start := time.Now()
	var found *mipAnswer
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
	if found.model = m; found.Stopped == optimizer.Canceled.String() && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		found.Stopped = "time-limit"
	}
	if found.judge(); found.x == nil {
		found.FoundBy = nil
	}
	found.Seconds = float64(time.Since(start).Microseconds()) / 1e6
	return found, nil
}

func hasIntegers(m *model.Model) bool {
	return slices.ContainsFunc(m.Vars, func(v model.Variable) bool { return v.Integer })
}

func solveConvex(ctx context.Context, m *model.Model) (*mipAnswer, error) {
	foundBy := viaInteriorPoint
	found := &mipAnswer{Status: mipNotFound, Method: viaInteriorPoint, FoundBy: &foundBy, Stopped: optimizer.Canceled.String(), Bound: answer.Number(math.NaN())}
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
		found.Stopped, found.Bound, found.x = result.Status.String(), answer.Number(result.Bound), result.X
		switch result.Status {
		case interior.Optimal:
			found.Status = mipOptimal
		case interior.Infeasible:
			found.Status = mipInfeasible
		case interior.Unbounded:
			found.Status = mipUnbounded
		default:
			continue
		}
		break
	}
	return found, nil
}

func solveByOptimizer(ctx context.Context, m *model.Model, settings optimizer.Settings) (*mipAnswer, error) {
	result, err := optimizer.Solve(ctx, optimizer.Problem{Model: m.Clone()}, settings)
	if err != nil {
		return nil, err
	}
	foundBy := string(result.FoundBy)
	found := &mipAnswer{
		Status: mipNotFound, Method: viaOptimizer, FoundBy: &foundBy, Stopped: result.Status.String(),
		Bound: answer.Number(result.Bound), Iterations: len(result.Trace), x: result.X,
	}
	switch result.Status {
	case optimizer.Optimal:
		found.Status = mipOptimal
	case optimizer.Infeasible:
		found.Status = mipInfeasible
	case optimizer.Unbounded:
		found.Status = mipUnbounded
	}
	return found, nil
}

// judge checks and scores the point by the model alone.
func (a *mipAnswer) judge() {
	a.Objective, a.Gap = answer.Number(math.NaN()), answer.Number(math.NaN())
	if a.x == nil || a.Status == mipInfeasible || a.Status == mipUnbounded {
		a.x = nil
		return
	}
	if err := a.model.Check(a.x, feasibilityTolerance); err != nil {
		a.Status, a.x, a.Explanation = mipNotFound, nil, fmt.Sprintf("at the best point, %v", err)
		return
	}
	if a.Status != mipOptimal {
		a.Status = mipFeasible
	}
	a.x = tidied(a.model, a.x)
	objective := a.model.Objective(a.x)
	if a.Objective = answer.Number(objective); !a.Bound.IsKnown() {
		return
	}
	// The point may pass the bound by a hair, as it may pass a row.
	if a.model.Maximize {
		a.Bound = max(a.Bound, a.Objective)
	} else {
		a.Bound = min(a.Bound, a.Objective)
	}
	a.Gap = answer.Number(math.Abs(objective-float64(a.Bound)) / max(1, math.Abs(objective)))
}

// tidied turns 3.9999999998 into 4, if that leaves the point feasible and no worse.
// An interior point only ever comes near a vertex.
func tidied(m *model.Model, x []float64) []float64 {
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
