package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/plan/internal/subset"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// mostTrials bounds the memory of a search on a tiny network.
const mostTrials = 200e3

// A siteScorer scores sets of candidate sites.
type siteScorer struct {
	*switchboard
	sites *Sites
	// first holds each candidate's first cell, counted from the last built one.
	first []int
	// logBefore is the mean log throughput with nothing built.
	logBefore float64
}

// chooseSites takes the candidates and the terms of the choice, and returns them with the choice made.
// It chooses on other drops where it can, since a choice on one suits that drop's shadowing and users.
func chooseSites(ctx context.Context, kit toolkit, others otherDrops, serving rat.Assignment, s Sites, notes *notes) (*Sites, error) {
	d := others.planned
	s.Candidates = slices.Clone(s.Candidates)
	b, err := newSiteScorer(ctx, kit, d, serving, &s, trackedPairs)
	if err != nil {
		return nil, err
	}
	if b.weight > 1 {
		notes.add(Note{SitesSampled, len(b.drop.Users), len(d.Users)})
	}
	search := subset.Problem{Budget: s.Budget, Workers: kit.workers}
	for i, c := range s.Candidates {
		search.Costs = append(search.Costs, c.Cost)
		s.Candidates[i].Cells = withSleep(b.drop.Cells[b.built:][b.first[i]:b.first[i+1]], false)
	}
	drops := siteDrops(kit.effort, b, len(d.Users), search.LikelyTrials())
	if drops == 0 && kit.effort.siteDrops == nil {
		notes.add(Note{Kind: NoSiteDrops})
	}
	scorers, err := newSiteScorers(ctx, kit, others, drops, &s)
	if err != nil {
		return nil, err
	}
	if s.Drops = len(scorers); s.Drops == 0 {
		scorers = siteScorers{b}
	}
	search.Scores = scorers.scores()
	search.Trials = min(kit.effort.affords(siteUsers, b.trialWork()*float64(len(scorers))), kit.effort.affords(mostTrials, 1))
	if s.hasTarget() {
		search.Need = max(int(math.Ceil(s.TargetShare*float64(scorers.users())-1e-9)), 1)
	}
	choice, err := subset.Choose(ctx, search)
	if err != nil {
		return nil, err
	}
	if choice.Exhausted {
		notes.add(Note{Kind: SitesCut, Count: choice.Trials})
	}
	describe := func(set subset.Set) SiteSet {
		described := b.describe(set)
		described.Means = scorers.means(set)
		return described
	}
	for _, set := range choice.Frontier {
		s.Steps = append(s.Steps, describe(set))
	}
	s.Before, s.Chosen, s.Greedy = describe(subset.Set{}), s.Steps[len(s.Steps)-1], describe(choice.Greedy)
	s.TargetMet = s.hasTarget() && choice.Best.Merit.Count >= search.Need
	s.Proved, s.Trials = choice.Enumerated && b.weight == 1, choice.Trials
	return &s, nil
}

func (s *Sites) hasTarget() bool { return !math.IsNaN(s.TargetMbps) }

func (s *Sites) isForBusyHour() bool { return s.hasTarget() && s.ActiveShare < 1 }

// newCells returns those of the chosen sites, or nil where there are none or no choice.
func (s *Sites) newCells() (cells []scenario.Cell) {
	if s != nil {
		for _, candidate := range s.Chosen.Candidates {
			cells = append(cells, s.Candidates[candidate].Cells...)
		}
	}
	return cells
}

func withNewCells(ctx context.Context, d *setup.Drop, cells []scenario.Cell) (*setup.Drop, error) {
	return d.WithCells(ctx, slices.Concat(d.Cells, cells))
}

// withSleep returns a copy of some cells, all asleep or all awake.
func withSleep(cells []scenario.Cell, asleep bool) []scenario.Cell {
	cells = slices.Clone(cells)
	for i := range cells {
		cells[i].Asleep = asleep
	}
	return cells
}

func newSiteScorer(ctx context.Context, kit toolkit, d *setup.Drop, serving rat.Assignment, sites *Sites, trackedBudget float64) (*siteScorer, error) {
	const fewestInCell = 5
	cells, first := []scenario.Cell(nil), []int{0}
	for _, c := range sites.Candidates {
		cells = append(cells, c.Cells...)
		first = append(first, len(cells))
	}
	most := min(kit.effort.affords(candidateUsers, 1), kit.effort.affords(candidatePairs, float64(len(cells))))
	s, err := sampleUsers(ctx, d, serving, max(most, fewestInCell*len(d.Cells)))
	if err != nil {
		return nil, err
	}
	all := slices.Concat(d.Cells, withSleep(cells, true))
	if sites.isForBusyHour() {
		setBusyHourLoads(all, len(d.Cells), serving, sites.ActiveShare)
	}
	if s.drop, err = s.drop.WithCells(ctx, all); err != nil {
		return nil, err
	}
	state, err := newSampledState(ctx, kit, s, len(d.Cells), trackedBudget)
	if err != nil {
		return nil, err
	}
	b := &siteScorer{switchboard: newSwitchboard(state, kit.workers), sites: sites, first: first}
	b.logBefore = meanLog(b.drop.Problem, b.evaluate())
	return b, nil
}

// setBusyHourLoads makes each cell busy while one of its users is active, unless it is stated never to interfere.
// A cell past the built ones is as busy as one with their mean number of users.
func setBusyHourLoads(cells []scenario.Cell, built int, serving rat.Assignment, activeShare float64) {
	users := make([]float64, len(cells))
	for _, cell := range serving {
		if cell != rat.NoCell {
			users[cell]++
		}
	}
	for k := range cells {
		if k >= built {
			users[k] = float64(len(serving)) / float64(max(built, 1))
		}
		if cells[k].Load > 0 {
			cells[k].Load = numeric.AnyOf(users[k], activeShare)
		}
	}
}

func (b *siteScorer) cellsOf(candidates []int) []int {
	var cells []int
	for _, c := range candidates {
		for cell := b.first[c]; cell < b.first[c+1]; cell++ {
			cells = append(cells, b.built+cell)
		}
	}
	return cells
}

// merit ranks sets by users served and then by the objective. With a target it
// ranks them by users that reach it, and then by how near the others come.
func (b *siteScorer) merit(candidates []int) (m subset.Merit) {
	b.try(b.cellsOf(candidates), func(t *trial) {
		if !b.sites.hasTarget() {
			counted := t.count()
			m = subset.Merit{Count: counted.Served(), Value: counted.Objective()}
			// Powers would let one drop outweigh all others, so a drop counts by the logarithm of its power mean.
			if p := t.drop.Problem; p.Effective() == rat.AlphaFair && m.Count > 0 {
				m.Value = float64(len(t.links)) * math.Log(math.Abs(m.Value)) / (1 - p.Alpha)
			}
			return
		}
		for _, mbps := range t.activeMbps(b.sites.ActiveShare) {
			if m.Value += min(mbps/b.sites.TargetMbps, 1); mbps >= b.sites.TargetMbps {
				m.Count++
			}
		}
	})
	return m
}

// logSum is proportional fairness with each outage counted as outageMbps.
func (b *siteScorer) logSum(candidates []int) (m subset.Merit) {
	b.try(b.cellsOf(candidates), func(t *trial) {
		m.Value = t.count().Objective()
		for user, l := range t.links {
			if l.cell == rat.NoCell {
				m.Value += b.drop.Problem.Weight(user) * math.Log(outageMbps)
			}
		}
	})
	return m
}

func (b *siteScorer) describe(set subset.Set) SiteSet {
	e := b.evaluate(b.cellsOf(set.Items)...)
	statistics := e.Statistics()
	described := SiteSet{
		Candidates: set.Items, Cost: set.Cost, Objective: e.Objective, ServedShare: 1 - statistics.OutageShare,
		AtTargetShare: math.NaN(), MedianMbps: statistics.MedianMbps, Gain: math.Expm1(meanLog(b.drop.Problem, e) - b.logBefore),
	}
	if b.drop.Problem.Objective != rat.MaxMin {
		described.Objective *= b.weight
	}
	if b.sites.hasTarget() {
		described.AtTargetShare = float64(b.merit(set.Items).Count) / float64(len(e.Mbps))
	}
	return described
}
