// Package optimizer solves mixed-integer problems by the rising penalty of
// Soleimani, Khamidehi and Sabbaghian, "No Cross-Validation Required: An
// Analytical Framework for Regularized Mixed-Integer Problems":
//
//	minimise f(x, y) + λ·(n − ⟨x, a⟩ − ⟨1−x, 1−a⟩)  over (x, y) in D, and x and a in [0, 1]ⁿ
//
// Algorithm 1 minimises over y, x and a in turn, and multiplies λ by ρ until x is
// binary. Algorithm 2 repeats that on a convex approximation, where the
// objective or a constraint is a difference of convex functions.
//
// [Solve] picks the algorithm from the [Problem]. By default it adds ways out of
// a stall and a polish, which [Settings.Without] turns off. They find most answers
// to hard problems, and [Result.FoundBy] names the stage that did.
package optimizer

import (
	"errors"
	"fmt"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/optimizer/interior"
	"github.com/hetsim/hetsim/optimizer/model"
)

// A Problem is a model with optional smooth parts. Only Model is required. The
// paper's x is the model's integer variables, and y is all the others.
// Callbacks get a point z, with a value for each variable, and must not keep it.
type Problem struct {
	// Model has the variables, the linear rows, the sense, and the linear and
	// quadratic parts of the objective. The quadratic part may be indefinite.
	Model *model.Model
	// Objective holds terms that are added to the model's objective.
	Objective []Difference
	// Constraints holds functions that must be at most zero.
	Constraints []Difference
	// Blocks are the y-steps, in order. The variables of no block move together in the x-step.
	Blocks []Block
	// Start is the first point. Nil means the middle of the bounds.
	Start []float64
	// MoreStarts are further first points. The algorithm runs from Start and then
	// afresh from each of these, and the best answer of all counts.
	MoreStarts [][]float64
	// Round replaces the a-step, for a problem that knows its nearest feasible
	// binary point. a is indexed like z, and arrives with each binary rounded.
	Round func(z, a []float64)
	// Lipschitz is the paper's L: a limit on ‖∇ₓf‖, without the parts that are
	// linearised. Zero means that it is derived from the problem.
	Lipschitz float64
}

// A Function is a smooth function with its derivatives. This package also asks
// for its value on the variables' bounds, where the derivatives may be infinite.
type Function = interior.Function

// A Difference is Plus − Minus. Either may be left out. Each is convex in every
// block while the others are fixed, and needs derivatives only in the variables
// that the interior-point solver moves.
//
// Algorithm 2 replaces Minus by its tangent or, in the objective of a
// maximisation, Plus. That part must be convex in all of its Vars together, and needs no Hessian.
type Difference struct {
	Plus, Minus Function
}

// A Block is a set of continuous variables that one y-step moves.
type Block struct {
	Vars []int
	// Step, if set, is the step in closed form: it overwrites the block's entries
	// of z. It may instead keep y to itself, for the Functions to read, and leave
	// Vars empty. It may also reset continuous variables of the x-step, and runs
	// before each tangent is taken. Without Step, the interior-point solver does the step.
	Step func(z []float64)
}

func (p *Problem) validate() error {
	if p.Model == nil {
		return errors.New("the problem has no model")
	}
	if err := p.Model.Validate(); err != nil {
		return err
	}
	if !numeric.Finite(p.Lipschitz) || p.Lipschitz < 0 {
		return fmt.Errorf("the Lipschitz constant is %g: it must be finite and at least 0", p.Lipschitz)
	}
	n := len(p.Model.Vars)
	return errors.Join(p.validateStarts(), p.validateBlocks(),
		validateDifferences("objective term", p.Objective, n), validateDifferences("constraint", p.Constraints, n))
}

func (p *Problem) validateStarts() error {
	if p.Start != nil {
		if err := p.validateStart("the start", p.Start); err != nil {
			return err
		}
	}
	for k, start := range p.MoreStarts {
		if err := p.validateStart(fmt.Sprintf("MoreStarts[%d]", k), start); err != nil {
			return err
		}
	}
	return nil
}

func (p *Problem) validateStart(name string, start []float64) error {
	if len(start) != len(p.Model.Vars) {
		return fmt.Errorf("%s has %d values for %d variables", name, len(start), len(p.Model.Vars))
	}
	for j, value := range start {
		if !numeric.Finite(value) {
			return fmt.Errorf("%s of variable %s is %g: it must be finite", name, p.Model.VarName(j), value)
		}
	}
	return nil
}

func (p *Problem) validateBlocks() error {
	taken := make([]bool, len(p.Model.Vars))
	for b, block := range p.Blocks {
		for _, j := range block.Vars {
			switch {
			case j < 0 || j >= len(taken):
				return fmt.Errorf("block %d uses variable %d, but the model has %d variables", b, j, len(taken))
			case p.Model.Vars[j].Integer:
				return fmt.Errorf("block %d holds the integer variable %s: blocks are for continuous ones", b, p.Model.VarName(j))
			case taken[j]:
				return fmt.Errorf("block %d holds variable %s, which is in a block already", b, p.Model.VarName(j))
			}
			taken[j] = true
		}
	}
	return nil
}

func validateDifferences(kind string, differences []Difference, variables int) error {
	for k, d := range differences {
		for _, f := range [2]Function{d.Plus, d.Minus} {
			if f.Eval == nil && len(f.Vars) > 0 {
				return fmt.Errorf("%s %d has Vars but no Eval", kind, k)
			}
			for _, j := range f.Vars {
				if j < 0 || j >= variables {
					return fmt.Errorf("%s %d uses variable %d, but the model has %d variables", kind, k, j, variables)
				}
			}
		}
	}
	return nil
}
