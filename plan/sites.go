package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/network"
	"github.com/hetsim/hetsim/internal/plan/air"
	"github.com/hetsim/hetsim/plan/internal/subset"
	"github.com/hetsim/hetsim/rat"
)

// mostTrials bounds the memory of a search on a tiny network.
const mostTrials = 200e3

// A siteScorer scores sets of candidate sites.
type siteScorer struct {
	*air.Switchboard
	sites *Sites
	// first holds each candidate's first cell, counted from the last built one.
	first []int
}

// chooseSites takes the candidates and the terms of the choice, and returns them with the choice made.
func chooseSites(ctx context.Context, kit toolkit, d *network.Drop, serving rat.Assignment, s Sites, notes *notes) (*Sites, error) {
	s.Candidates = slices.Clone(s.Candidates)
	b, err := newSiteScorer(ctx, kit, d, serving, &s)
	if err != nil {
		return nil, err
	}
	users := len(b.Drop.Users)
	if b.Stands > 1 {
		notes.add(Note{SitesSampled, users, len(d.Users)})
	}
	search := subset.Problem{
		Budget: s.Budget, Score: b.merit, Workers: kit.workers,
		Trials: min(kit.effort.affords(siteUsers, float64(users+len(b.Drop.Cells))), kit.effort.affords(mostTrials, 1)),
	}
	for i, c := range s.Candidates {
		search.Costs = append(search.Costs, c.Cost)
		s.Candidates[i].Cells = b.Drop.Cells[b.Built:][b.first[i]:b.first[i+1]]
	}
	if s.hasTarget() {
		search.Need = max(int(math.Ceil(s.TargetShare*float64(users)-1e-9)), 1)
	}
	choice, err := subset.Choose(ctx, search)
	if err != nil {
		return nil, err
	}
	if choice.Exhausted {
		notes.add(Note{Kind: SitesCut, Count: choice.Trials})
	}
	logBefore := meanLog(b.Drop.Problem, b.Evaluate())
	for _, set := range choice.Frontier {
		s.Steps = append(s.Steps, b.describe(set, logBefore))
	}
	s.Before, s.Chosen, s.Greedy = b.describe(subset.Set{}, logBefore), s.Steps[len(s.Steps)-1], b.describe(choice.Greedy, logBefore)
	s.TargetMet = s.hasTarget() && choice.Best.Merit.Count >= search.Need
	s.Proved, s.Trials = choice.Enumerated && b.Stands == 1, choice.Trials
	return &s, nil
}

func (s *Sites) hasTarget() bool { return !math.IsNaN(s.TargetMbps) }

// newCells returns those of the chosen sites, or nil where there are none or no choice.
func (s *Sites) newCells() (cells []network.Cell) {
	if s != nil {
		for _, candidate := range s.Chosen.Candidates {
			cells = append(cells, s.Candidates[candidate].Cells...)
		}
	}
	return cells
}

func withNewCells(ctx context.Context, d *network.Drop, cells []network.Cell) (*network.Drop, error) {
	return d.WithCells(ctx, slices.Concat(d.Cells, cells))
}

func newSiteScorer(ctx context.Context, kit toolkit, d *network.Drop, serving rat.Assignment, sites *Sites) (*siteScorer, error) {
	const fewestInCell = 5
	cells, first := []network.Cell(nil), []int{0}
	for _, c := range sites.Candidates {
		cells = append(cells, c.Cells...)
		first = append(first, len(cells))
	}
	most := min(kit.effort.affords(candidateUsers, 1), kit.effort.affords(candidatePairs, float64(len(cells))))
	s, err := sampleUsers(ctx, d, serving, max(most, fewestInCell*len(d.Cells)))
	if err != nil {
		return nil, err
	}
	if s.drop, err = withNewCells(ctx, s.drop, cells); err != nil {
		return nil, err
	}
	a, err := listenTo(ctx, kit, s, len(d.Cells), exactPairs)
	if err != nil {
		return nil, err
	}
	return &siteScorer{a.Switchboard(), sites, first}, nil
}

func (b *siteScorer) cellsOf(candidates []int) []int {
	var cells []int
	for _, c := range candidates {
		for cell := b.first[c]; cell < b.first[c+1]; cell++ {
			cells = append(cells, b.Built+cell)
		}
	}
	return cells
}

// merit ranks sets by users served and then by the objective. With a target it
// ranks them by users that reach it, and then by how near the others come.
func (b *siteScorer) merit(candidates []int) subset.Merit {
	e := b.Evaluate(b.cellsOf(candidates)...)
	if !b.sites.hasTarget() {
		return subset.Merit{Count: len(e.Mbps) - e.Outage, Value: e.Objective}
	}
	return b.towardsTarget(e)
}

func (b *siteScorer) towardsTarget(e rat.Evaluation) (m subset.Merit) {
	for _, mbps := range e.Mbps {
		if mbps >= b.sites.TargetMbps {
			m.Count++
		}
		m.Value += min(mbps/b.sites.TargetMbps, 1)
	}
	return m
}

func (b *siteScorer) describe(set subset.Set, logBefore float64) SiteSet {
	e := b.Evaluate(b.cellsOf(set.Items)...)
	statistics := e.Statistics()
	described := SiteSet{
		Candidates: set.Items, Cost: set.Cost, Objective: e.Objective, ServedShare: 1 - statistics.OutageShare,
		AtTargetShare: math.NaN(), MedianMbps: statistics.MedianMbps, Gain: math.Expm1(meanLog(b.Drop.Problem, e) - logBefore),
	}
	if b.Drop.Problem.Objective != rat.MaxMin {
		described.Objective *= b.Stands
	}
	if b.sites.hasTarget() {
		described.AtTargetShare = float64(b.towardsTarget(e).Count) / float64(len(e.Mbps))
	}
	return described
}
