package optimizer

import (
	"math"
	"slices"
)

// A Stage is a part of the search that can find a point.
type Stage string

// The stages, roughly in the order in which they run.
const (
	// StagePresolve means that the bounds fix every variable, so that nothing was searched.
	StagePresolve Stage = "presolve"
	// StageRelaxation means that the solution at λ = 0 was whole already, or that there are no integers.
	StageRelaxation Stage = "relaxation"
	// StageRounding is a rounding that is not the paper's: of the relaxation, of the last
	// iterate of a search that was cut short, or in a run once Propagation has changed an a.
	StageRounding Stage = "rounding"
	// StagePenalty is Algorithm 1 or 2 with its own a-step, where x converged or an a was feasible.
	StagePenalty Stage = "penalty"
	// StageFeasibilityPump is a run once Perturbation has flipped an a.
	StageFeasibilityPump Stage = "feasibility-pump"
	// StageRestart is a run from a random point, up to its first flip.
	StageRestart Stage = "restart"
	// StageRepair is the polish's single moves that mend broken rows.
	StageRepair Stage = "repair"
	// StageBranchAndBound is the polish's tree of the whole problem.
	StageBranchAndBound Stage = "branch-and-bound"
	// StageNeighborhoodSearch is the polish's branch and bound with some integers held at their best values.
	StageNeighborhoodSearch Stage = "neighborhood-search"
	// StageAnnealing is the polish's simulated annealing.
	StageAnnealing Stage = "annealing"
	// StageExchange is the polish's steps of one or two integers.
	StageExchange Stage = "exchange"
)

// integrality is how near a whole number a value of the relaxation counts as whole.
const integrality = 1e-6

// A credit names the stage that first reached the best value.
type credit struct {
	stage Stage
	// cutoff is what another stage must beat. A tie, or a gain within rounding error, does not.
	cutoff float64
}

// record keeps a feasible point if it is the best so far, and credits its stage if it is clearly so.
func (s *search) record(z []float64, value float64, by Stage) {
	s.best.Record(z, value)
	if s.credit.stage == "" || value < s.credit.cutoff {
		s.credit = credit{stage: by, cutoff: s.best.Cutoff()}
	}
}

// noteRelaxation keeps the solution at λ = 0 if it is whole, since the penalty then only finds it again.
func (s *search) noteRelaxation(z []float64) {
	if !slices.ContainsFunc(s.p.integers, func(j int) bool { return math.Abs(z[j]-round(z[j])) > integrality }) {
		s.wholeRelaxation = s.p.rounded(z)
	}
}

// beginRun sets the stage of a run of the paper's algorithm, which holds until an extra steers it.
func (s *search) beginRun() {
	if s.runStage = StagePenalty; s.restart > 0 {
		s.runStage = StageRestart
	}
}

// notePropagation takes the credit for the rest of a run from the penalty, if a is not the paper's rounding of z.
func (s *search) notePropagation(z, a []float64) {
	if s.runStage == StagePenalty && slices.ContainsFunc(s.binary.integers, func(j int) bool { return a[j] != round(z[j]) }) {
		s.runStage = StageRounding
	}
}

// stageOf returns who found a point of the current run. penalized says that an x-step has led to it.
func (s *search) stageOf(point []float64, penalized bool) Stage {
	switch {
	case s.restart == 0 && s.wholeRelaxation != nil &&
		!slices.ContainsFunc(s.p.integers, func(j int) bool { return round(point[j]) != s.wholeRelaxation[j] }):
		return StageRelaxation
	case s.runStage == StagePenalty && !penalized:
		return StageRounding
	}
	return s.runStage
}
