// Package branch polishes a convex mixed-integer minimisation by large-neighbourhood
// search: it fixes most integers at their best values, and runs branch and bound
// on the rest. Now and then it fixes none, which raises the bound and may end in a proof.
// A model that is made of gates also gets the search of package gate.
package branch

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/optimizer/internal/domain"
	"github.com/hetsim/hetsim/optimizer/internal/gate"
	"github.com/hetsim/hetsim/optimizer/internal/simplex"
	"github.com/hetsim/hetsim/optimizer/internal/track"
	"github.com/hetsim/hetsim/optimizer/model"
)

// A neighbourhood has at least minFree integers, and its search is allowed at least minNodes.
const (
	minFree  = 4
	minNodes = 60
)

// A Relaxation minimises without integrality, within bounds on the model's variables.
type Relaxation interface {
	Solve(lower, upper []float64, cutoff float64) simplex.Solution
}

// A Problem is what is polished.
type Problem struct {
	// Model is a minimisation with merged rows. Variables beyond those of the best point must be continuous.
	Model *model.Model
	// Nonlinear solves the relaxation, unless that is the model's linear program.
	Nonlinear Relaxation
	// Relaxed is a solution of the relaxation, or any other point to lean towards.
	Relaxed []float64
	// RelaxationWork is what that solution took. The whole problem waits for a round that has a chance.
	RelaxationWork float64
	// Offer gets each nearly whole point, and records it if it is feasible and the best.
	// inNeighborhood says that it comes from a search with some integers held at the centre.
	Offer func(x []float64, inNeighborhood bool)
}

// A Search is a polish that can be continued.
type Search struct {
	Problem
	best   *track.Best
	meter  *track.Meter
	random *random.Rand

	integers []int
	// domain holds the bounds outside which no point beats the best.
	domain        *domain.Domain
	columns       [][]domain.Entry
	costs         pseudocosts
	neighborhoods []neighborhood
	roundWork     float64
	// inNeighborhood is true while the tree being explored is that of a neighbourhood.
	inNeighborhood bool
	// whole is the tree of the whole problem, and root the bound and reduced costs of its relaxation.
	whole *tree
	root  simplex.Solution
	// maxNodes limits a neighbourhood's search. It grows while they fail.
	maxNodes float64
	// cuts are further rows that no better point breaks, and strengthened says that they have been looked for.
	cuts         []model.Row
	strengthened bool
	// gates is nil unless a few binaries let most other variables leave zero.
	gates *gate.Tree
}

// New returns a search that improves best, and raises its bound.
func New(p Problem, best *track.Best, meter *track.Meter, stream *random.Rand) *Search {
	s := &Search{Problem: p, best: best, meter: meter, random: stream, maxNodes: minNodes, root: simplex.Solution{Bound: best.Bound},
		domain: domain.New(p.Model, meter), columns: domain.Columns(p.Model), costs: pseudocosts{of: make([][2]mean, len(p.Model.Vars))}}
	for j, v := range p.Model.Vars {
		if v.Integer {
			s.integers = append(s.integers, j)
		}
	}
	s.neighborhoods, s.roundWork = s.newNeighborhoods(), max(5e7, 1500*float64(terms(p.Model.Rows)))
	if s.propagate(); s.Nonlinear == nil && !best.Proved() {
		s.gates = gate.New(p.Model, s.domain, s.columns, best, meter, s.trySetting)
	}
	return s
}

func (s *Search) done() bool { return s.best.Proved() || s.meter.Spent() }

func (s *Search) propagate() {
	if !s.domain.Propagate() {
		s.best.Raise(s.best.Cutoff())
	}
}

// Run searches until there is a proof or the work is spent. Each round is twice as long as the last.
func (s *Search) Run() {
	for !s.done() {
		s.searchGates()
		if work := s.roundWork * s.wholeShare(); work >= s.RelaxationWork/2 {
			s.meter.Within(4*work, func() { s.searchWhole(work) })
		}
		s.meter.Within(s.roundWork, s.searchNeighborhoods)
		s.roundWork *= 2
		// Cuts wait until the relaxation is known to be affordable, and plain branching not to be enough.
		if !s.strengthened && s.root.Reduced != nil && !s.done() {
			s.strengthened = true
			s.meter.Within(4*s.roundWork, s.strengthen)
		}
	}
}

// searchNeighborhoods tries each kind in turn, for about equal work.
func (s *Search) searchNeighborhoods() {
	for !s.done() {
		n := &s.neighborhoods[0]
		for k := range s.neighborhoods {
			if s.neighborhoods[k].work < n.work {
				n = &s.neighborhoods[k]
			}
		}
		used, value := s.meter.Used, s.best.Value
		settled, whole := s.searchNeighborhood(n)
		if s.best.Value == value {
			n.work += s.meter.Used - used
			s.maxNodes += 4
		} else {
			s.maxNodes = max(minNodes, 0.8*s.maxNodes)
		}
		switch {
		case whole:
			return
		case settled:
			n.free *= 1.25
		case !s.meter.Spent():
			n.free = max(n.free/1.25, minFree)
		case s.meter.Used-used > s.roundWork/2:
			most := max(n.free/2, minFree) // One search took most of a round, so all are far too large.
			for k := range s.neighborhoods {
				s.neighborhoods[k].free = min(s.neighborhoods[k].free, most)
			}
		}
	}
}

// searchNeighborhood reports whether it searched all of the neighbourhood, and whether that was the whole problem.
func (s *Search) searchNeighborhood(n *neighborhood) (settled, whole bool) {
	mark := s.domain.Mark()
	s.fixAllBut(n.order(), int(n.free))
	whole = s.domain.Mark() == mark
	p := s.currentPart()
	s.domain.Undo(mark)
	s.inNeighborhood = !whole
	bound := s.newTree(p).explore(int(s.maxNodes), math.Inf(1))
	s.inNeighborhood = false
	if whole {
		s.best.Raise(bound)
	}
	return bound >= s.best.Cutoff(), whole && bound >= s.best.Cutoff()
}

// fixAllBut fixes integers at the centre, in order, until about the given number are free.
func (s *Search) fixAllBut(order []int, free int) {
	d, center := s.domain, s.center()
	for len(order) > 0 && !s.meter.Spent() {
		order = slices.DeleteFunc(order, d.Fixed)
		s.meter.Add(5 * len(order))
		if len(order) <= free {
			return
		}
		// One fixing may imply many, so the surplus is used up a little at a time.
		batch := 1 + (len(order)-free)/30
		for _, j := range order[:batch] {
			if value := math.Round(center[j]); !d.Fixed(j) && d.Clamp(j, value) == value {
				d.Fix(j, value)
			}
		}
		order = order[batch:]
	}
}

// center is the point that neighbourhoods surround.
func (s *Search) center() []float64 {
	if s.best.X != nil {
		return s.best.X
	}
	return s.Relaxed
}
