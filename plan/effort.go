package plan

import (
	"math"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/rat"
)

// Work is counted, never timed, so that a result is the same on every machine.
// At an effort of 1, each budget is about a second of one core.
const (
	// nearCells is about how many cells the engine works out for one user, and
	// userWork what else a user costs, in user-cell pairs.
	nearCells = 300
	userWork  = 100
	// terrainWork is about what a pair costs over terrain, in pairs on level ground.
	terrainWork = 5

	// Budgets in user-cell pairs.
	fitWork     = 100e6
	judgeWork   = 30e6
	inputWork   = 60e6
	resolveWork = 30e6
	mapWork     = 30e6
	loadWork    = 200e6
	// chanceWork is large, since a draw traces only the masts that may meet a threshold.
	chanceWork = 2000e6
	// headroomWork is the most that the capacity of each other drop may take.
	headroomWork = 30e6
	// exactPairs is the size up to which every cell counts at its own load at every user.
	exactPairs = 2e6
	// repeatedExactPairs takes its place where loads are settled on many drops.
	repeatedExactPairs = exactPairs / 100
	// trackedPairs is the size up to which the radio state tracks every cell at every user.
	// No effort takes it past mostTrackedPairs, which are 2 GB.
	trackedPairs, mostTrackedPairs = 12e6, 250_000_000
	// candidatePairs limits users × candidate cells, which are all held.
	candidatePairs = 8e6
	// siteDropPairs limits those of all the drops on which sites are chosen, with the built cells.
	siteDropPairs = 12e6

	// Budgets in users.
	fitUsers       = 300e3
	loadSample     = 60e3
	limitUsers     = 40e3
	failureUsers   = 30e6
	candidateUsers = 20e3
	siteUsers      = 100e6
	// siteDropUsers is for the sets that a search is sure to score, over all its drops.
	siteDropUsers = 60e6
	// Once those drops hold siteDropSample users, and are enoughSiteDrops, more gain little.
	siteDropSample = 14e3

	mostFitDrops, mostJudgeDrops = 64, 20
	// With fewer than fewestSiteDrops, sites are chosen on the planned drop.
	fewestSiteDrops, enoughSiteDrops, mostSiteDrops = 2, 4, 32
	// fewestJudgeDrops is the least for which an interval is worth having.
	fewestJudgeDrops = 4
	mostMapPixels    = 320
	// With the fewest, a chance is good to a few percent.
	fewestChanceDraws, mostChanceDraws = 64, 256
	// mostResolves is how often an assignment is solved again on the rates that the last one delivers.
	mostResolves = 4

	// asideEffort scales the solver's work limit on a side problem, which stops at asideGap.
	asideEffort = 0.02
	asideGap    = 1e-4
	// roughGap is enough for prices, and for figures that are given to two digits.
	roughGap = 2e-3
)

// An effort is how much the analyses may do on a network of a given size.
type effort struct {
	scale float64
	// userPairs is the work of one user's links.
	userPairs            float64
	fitDrops, judgeDrops int
	// fewJudgeDrops is set where the effort, and no key, keeps judgeDrops low.
	fewJudgeDrops bool
	// siteDrops is nil unless a key states it.
	siteDrops *int
}

func newEffort(keys config.Plan, p *rat.Problem, hasTerrain bool) effort {
	pairs := min(len(p.Cells), nearCells)
	if hasTerrain {
		pairs *= terrainWork
	}
	e := effort{scale: keys.Effort, siteDrops: keys.SiteDrops, userPairs: float64(pairs + userWork)}
	users := float64(p.NumUsers())
	dropWork := users * e.userPairs
	e.fitDrops = min(e.affords(fitWork, dropWork), e.affords(fitUsers, users), int(math.Ceil(mostFitDrops*e.scale)))
	e.judgeDrops = min(e.affords(judgeWork, dropWork), mostJudgeDrops)
	if e.fitDrops > 0 {
		e.judgeDrops = max(e.judgeDrops, fewestJudgeDrops)
	} else {
		e.judgeDrops = 0
	}
	if keys.FitDrops != nil {
		e.fitDrops, e.judgeDrops = *keys.FitDrops, max(e.judgeDrops, fewestJudgeDrops)
	}
	if keys.JudgeDrops != nil {
		e.judgeDrops = *keys.JudgeDrops
	}
	e.fewJudgeDrops = keys.JudgeDrops == nil && e.judgeDrops < mostJudgeDrops
	return e
}

// loadUsers returns the most users from which loads are worked out.
func (e effort) loadUsers(cells int) int {
	const fewestInCell = 10
	return max(min(e.affords(loadSample, 1), e.affords(loadWork, float64(cells))), fewestInCell*cells)
}

// chanceDraws returns the power of two of draws over which the chances at some pixels are counted.
func (e effort) chanceDraws(pixels int) int {
	draws := mostChanceDraws
	for draws > fewestChanceDraws && draws > e.affords(chanceWork, float64(pixels)*e.userPairs) {
		draws /= 2
	}
	return draws
}

// affords returns how many items of a cost fit into a budget.
func (e effort) affords(budget, cost float64) int {
	return int(min(budget*e.scale/cost, math.MaxInt32))
}
