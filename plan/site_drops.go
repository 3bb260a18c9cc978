package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/plan/internal/subset"
	"github.com/hetsim/hetsim/rat"
)

// siteScorers score sets on each of some drops, with the same candidates.
type siteScorers []*siteScorer

// siteDrops returns on how many other drops a search can score some sets, where one drop is like the planned one.
func siteDrops(e effort, planned *siteScorer, allUsers, sets int) int {
	if e.siteDrops != nil {
		return *e.siteDrops
	}
	users, cells := float64(len(planned.drop.Users)), len(planned.drop.Cells)
	drops := min(
		int(math.Ceil(mostSiteDrops*e.scale)),
		max(e.affords(siteDropSample, users), enoughSiteDrops),
		e.affords(fitWork, float64(allUsers)*e.userPairs),
		e.affords(siteDropUsers, float64(sets)*planned.trialWork()),
		e.affords(siteDropPairs, users*float64(min(planned.built, nearCells)+cells-planned.built)),
	)
	if drops < fewestSiteDrops {
		return 0
	}
	return drops
}

// newSiteScorers returns nil where the other drops are all the planned one.
func newSiteScorers(ctx context.Context, kit toolkit, others otherDrops, count int, sites *Sites) (siteScorers, error) {
	all := make(siteScorers, count)
	err := kit.each(ctx, count, func(ctx context.Context, i int) error {
		d, err := others.redraw(ctx, fitSeries, i)
		if err == nil && !others.isPlanned(d) {
			all[i], err = newSiteScorer(ctx, kit, d, attachToday(d), sites, trackedPairs/float64(count))
		}
		return err
	})
	if count == 0 || slices.Contains(all, nil) {
		return nil, err
	}
	return all, err
}

func (all siteScorers) users() (users int) {
	for _, b := range all {
		users += len(b.drop.Users)
	}
	return users
}

// scores returns the merit on each drop. Over several, one user's outage must not outrank
// all else, so under proportional fairness it counts as it does in a gain.
func (all siteScorers) scores() (scores []func([]int) subset.Merit) {
	for _, b := range all {
		if len(all) > 1 && !b.sites.hasTarget() && b.drop.Problem.Effective() == rat.ProportionalFair {
			scores = append(scores, b.logSum)
		} else {
			scores = append(scores, b.merit)
		}
	}
	return scores
}

// means returns a set's figures over the drops.
func (all siteScorers) means(set subset.Set) (means SiteMeans) {
	var served, atTarget, logGain float64
	for _, b := range all {
		own := b.describe(set)
		served, atTarget, logGain = served+own.ServedShare, atTarget+own.AtTargetShare, logGain+math.Log1p(own.Gain)
	}
	drops := float64(len(all))
	return SiteMeans{served / drops, atTarget / drops, math.Expm1(logGain / drops)}
}
