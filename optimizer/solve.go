package optimizer

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/optimizer/internal/domain"
	"github.com/hetsim/hetsim/optimizer/internal/track"
	"github.com/hetsim/hetsim/optimizer/model"
)

// Solve runs Algorithm 1, or Algorithm 2 if a part of the problem must be
// linearised, with the extras that the settings leave on. An error means a faulty
// problem or setting. If the context ends, the result so far has the status Canceled.
func Solve(ctx context.Context, p Problem, settings Settings) (*Result, error) {
	settings, err := settings.withDefaults()
	if err != nil {
		return nil, err
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	s := newSearch(ctx, newProgram(ctx, p), settings)
	status, err := s.run()
	if ctx.Err() != nil {
		status = Canceled
		s.salvage()
	} else if err != nil {
		return nil, err
	}
	return s.result(status), nil
}

// A search is the state of one call of Solve.
type search struct {
	ctx      context.Context
	settings Settings
	p        *program
	size     int
	// unit is the work allowed at an Effort of 1.
	unit float64
	// relaxationWork is what the relaxation took, and so roughly what an x-step takes.
	relaxationWork float64
	key            random.Key
	random         *random.Rand
	meter          *track.Meter
	best           *track.Best
	credit         credit

	// binary is the program as the penalty sees it, and steps its surrogate.
	binary *expansion
	steps  *surrogate
	// completion chooses the continuous variables for fixed integers.
	completion *surrogate
	domain     *domain.Domain
	tried      map[uint64]bool

	relaxationUnbounded, unbounded bool
	start, restart, solves         int
	// boost multiplies the derived λ₀ in a restart, so that its random a has a say.
	boost float64
	trace []Iteration
	last  []float64
	// runStage gets the credit for the points of the current run of the paper's algorithm.
	runStage Stage
	// wholeRelaxation is the solution at λ = 0, or nil if that is fractional.
	wholeRelaxation []float64
}

func newSearch(ctx context.Context, p *program, settings Settings) *search {
	s := &search{ctx: ctx, settings: settings, p: p, size: p.size(), key: random.NewKey(settings.Seed, 0, "optimizer"),
		meter: track.NewMeter(ctx, math.Inf(1)), best: track.NewBest(p.Model, len(p.Objective) == 0), tried: map[uint64]bool{}, boost: 1}
	s.random, s.unit = s.key.Stream(), max(3e9, 5e3*float64(s.size))
	return s
}

func (s *search) run() (Status, error) {
	if !s.consistent() {
		s.best.Raise(math.Inf(1))
		return Infeasible, nil
	}
	z, whole := s.firstPoint(), newSurrogate(s.p, false)
	s.last = slices.Clone(z)
	if len(s.p.integers)+len(s.p.Blocks) == 0 && s.p.pureInteger() { // There is just one point.
		s.offer(z, StagePresolve)
		s.best.Raise(s.best.Value)
		return Converged, nil
	}
	if s.p.Start == nil || s.settings.uses(Relaxation) {
		if err := s.enterRegion(z); err != nil {
			return 0, err
		}
	}
	if done, err := s.polishFirst(); done || err != nil || s.settled() {
		return s.ending(), err
	}
	if s.settings.uses(Relaxation) {
		if err := s.relax(whole, z); err != nil || s.best.Proved() {
			return Converged, err
		}
		if s.relaxationUnbounded {
			return Stalled, s.confirmUnbounded()
		}
	}
	if s.binary, s.steps = expand(s.p, z), whole; s.binary.program != s.p {
		s.steps = newSurrogate(s.binary.program, false)
	}
	if s.settings.Without == AllExtras {
		return s.runFromEachStart(z)
	}
	return s.improve(z)
}

// salvage offers the rounded last iterate of a search that was cut short before it had an answer.
func (s *search) salvage() {
	if s.best.X == nil && s.last != nil && s.p.modelOnly() && s.settings.uses(Polish) {
		s.offer(s.p.rounded(s.last), StageRounding)
	}
}

// consistent reports whether the bounds, and the rows if they are to be propagated, leave any point.
func (s *search) consistent() bool {
	m := s.p.Model
	if slices.ContainsFunc(m.Vars, func(v model.Variable) bool { return v.Lower > v.Upper }) ||
		slices.ContainsFunc(m.Rows, func(r model.Row) bool { return r.Lower > r.Upper }) {
		return false
	}
	if !s.settings.uses(Propagation) {
		return true
	}
	s.domain = domain.New(m, s.meter)
	return s.domain.Propagate()
}

// confirmUnbounded looks for a feasible point, which an unbounded relaxation does not promise.
func (s *search) confirmUnbounded() error {
	err := s.findFeasible()
	// A ray of a convex model is rational, so it passes through whole numbers without end.
	s.unbounded = s.unbounded || s.best.X != nil && s.p.modelOnly() && s.p.convex()
	return err
}

// findFeasible solves the problem without its objective.
func (s *search) findFeasible() error {
	found, err := Solve(s.ctx, s.p.withoutObjective(), Settings{Without: s.settings.Without, Effort: s.settings.Effort / 2, Seed: s.settings.Seed})
	switch {
	case err != nil:
		return err
	case found.Status == Infeasible:
		s.best.Raise(math.Inf(1))
	case found.X != nil:
		s.offer(found.X, found.FoundBy)
		_, err = s.complete(found.X, found.FoundBy)
	}
	return err
}

func (s *search) result(status Status) *Result {
	r := &Result{Status: status, X: s.best.X, FoundBy: s.credit.stage, Last: s.last, Trace: s.trace, Solves: s.solves,
		Objective: s.p.sense*s.best.Value + 0, Bound: s.p.sense*s.best.Limit() + 0}
	switch {
	case s.unbounded:
		r.Status, r.Bound = Unbounded, s.p.sense*math.Inf(-1)
	case s.best.Proved() && r.X == nil:
		r.Status = Infeasible
	case s.best.Proved():
		r.Status = Optimal
	}
	return r
}
