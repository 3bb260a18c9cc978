package optimizer

import (
	"fmt"
	"math"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/optimizer/interior"
)

// solve runs the posed step of one block, and moves z to its solution if it has one.
func (s *search) solve(g *surrogate, block int, z []float64) (*interior.Result, error) {
	if g.solvers[block] == nil {
		solver, err := interior.NewSolver(g.convex, interior.Settings{WarmStart: !g.integersFixed})
		if err != nil {
			return nil, err
		}
		if !g.p.modelOnly() {
			solver.SetStart(z)
		}
		g.solvers[block] = solver
	}
	result, err := g.solvers[block].Solve(s.ctx)
	if err != nil {
		return nil, err
	}
	s.solves++
	s.meter.Used += workOf(result, s.size)
	if result.Status != interior.Infeasible && result.Status != interior.Unbounded {
		copy(z, result.X)
	}
	return result, nil
}

// workOf converts a solve into the meter's units.
func workOf(result *interior.Result, size int) float64 { return 5000 + 50*float64(size) + result.Work }

// ySteps minimises over each block in turn. A block with no feasible step stays, for the x-step to mend.
func (s *search) ySteps(g *surrogate, z []float64) error {
	for b, block := range g.p.Blocks {
		if block.Step == nil {
			if g.pose(b, z) {
				if _, err := s.solve(g, b, z); err != nil {
					return err
				}
			}
			continue
		}
		block.Step(z[:len(s.p.Model.Vars)])
		for _, j := range block.Vars {
			if !numeric.Finite(z[j]) {
				return fmt.Errorf("the step of block %d set variable %s to %g", b, g.p.Model.VarName(j), z[j])
			}
		}
	}
	return nil
}

// xStep minimises the penalised objective over the variables of no block. a may be nil if lambda is 0.
func (s *search) xStep(g *surrogate, z, a []float64, lambda float64) (*interior.Result, error) {
	block := len(g.p.Blocks)
	if !g.pose(block, z) {
		return &interior.Result{Status: interior.Optimal, Bound: math.Inf(-1)}, nil
	}
	if lambda > 0 {
		g.penalize(lambda, a)
	}
	return s.solve(g, block, z)
}

// settle minimises with no penalty, taking new tangents each round, until the
// objective stops falling. It returns the last x-step's result.
func (s *search) settle(g *surrogate, z []float64, precision float64) (*interior.Result, error) {
	previous := math.Inf(1)
	for round := 1; ; round++ {
		if err := s.ySteps(g, z); err != nil {
			return nil, err
		}
		if err := g.linearize(z); err != nil {
			return nil, err
		}
		result, err := s.xStep(g, z, nil, 0)
		if err != nil || g.p.convex() || result.Status == interior.Infeasible || result.Status == interior.Unbounded {
			return result, err
		}
		value := g.p.value(z)
		s.meter.Add(10 * s.size)
		if math.Abs(value-previous) <= precision*math.Abs(value) || runaway(z) || round >= s.settings.MaxIterations || s.meter.Spent() {
			return result, s.ctx.Err()
		}
		previous = value
	}
}

// runaway reports whether a point is so far out that further steps would only overflow.
func runaway(z []float64) bool {
	for _, v := range z {
		if math.Abs(v) > 1e15 {
			return true
		}
	}
	return false
}

// complete rounds the integers of a point, chooses its other variables, and
// offers it as an answer. It returns the completed point, or nil if that is infeasible.
func (s *search) complete(point []float64, by Stage) ([]float64, error) {
	z := s.p.rounded(point)
	if !s.p.modelOnly() || !s.p.pureInteger() {
		if s.completion == nil {
			s.completion = newSurrogate(s.p, true)
		}
		result, err := s.settle(s.completion, z, 1e-9)
		if err != nil {
			return nil, err
		}
		s.unbounded = s.unbounded || result.Status == interior.Unbounded
		if err := s.ySteps(s.completion, z); err != nil {
			return nil, err
		}
	}
	if !s.offer(z, by) {
		return nil, nil
	}
	return z, nil
}

// offer records z if it is the best so far, and reports whether it is feasible.
func (s *search) offer(z []float64, by Stage) bool {
	s.meter.Add(10 * s.size)
	value := s.p.value(z)
	if !numeric.Finite(value) || !s.p.feasible(z) {
		return false
	}
	s.record(z, value, by)
	s.unbounded = s.unbounded || s.p.fallsWithoutEnd(z)
	return true
}

// round is the paper's ⌊x + ½⌋.
func round(x float64) float64 { return math.Floor(x + 0.5) }
