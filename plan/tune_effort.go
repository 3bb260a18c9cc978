package plan

import (
	"math"

	"github.com/hetsim/hetsim/plan/internal/tune"
)

// A tuning's work is counted as that of a plan is, and scaled by the same effort.
const (
	// A round takes draws until it has tunedSample users, and tunedInCell for each cell, but no more than its memory holds.
	tunedSample, tunedInCell, heldSample = 50e3, 200, 630e3
	mostRoundDraws                       = 48
	// roundWork is what all rounds may do for each of a round's users, in the search's own unit.
	roundWork, leastRoundWork, mostRoundWork = 25e3, 0.8e9, 4.5e9
	// heldSignals take about 1 GiB.
	heldSignals = 80e6

	// These are in user-cell pairs: for the draws of one exact score, for all scores after the rounds, and what a score costs besides its users.
	scoreWork, polishWork, deployWork = 14e6, 700e6, 30e3
	mostScoreDraws                    = 32
)

// tunedUsers returns the most users of one draw of the search.
func tunedUsers(cells int) int {
	const fewestDraws, fewestInCell = 6, 10
	return max(heldSample/fewestDraws, fewestInCell*cells)
}

// sizeTuning fills in a problem's amounts of work, and returns the number of draws in an exact score.
func (t *tuningDraws) sizeTuning(p *tune.Problem) (scoreDraws int) {
	const fewestDraws, enoughForErrors = 2, 6
	e, allUsers := t.kit.effort, len(t.others.planned.Users)
	users, places := float64(min(allUsers, tunedUsers(t.built))), float64(t.placesOnFloor*len(t.floors))
	sample := users
	if p.Goal == tune.Coverage {
		sample = max(places, 1)
	}
	wanted := min(e.affords(max(tunedSample, tunedInCell*float64(t.built)), sample), e.affords(mostRoundDraws, 1))
	p.Draws = max(min(max(wanted, e.affords(enoughForErrors, 1)), int(heldSample*math.Sqrt(max(e.scale, 1))/(users+places))), fewestDraws)
	p.Work = min(max(roundWork*float64(p.Draws)*(users+places), leastRoundWork*e.scale), mostRoundWork*e.scale*max(users/heldUsers, 1))
	p.HeldSignals = heldSignals * math.Sqrt(max(e.scale, 1))

	drawWork := (2*float64(allUsers) + places) * e.userPairs
	if scoreDraws = 1; t.isRandom {
		// A target is met at the low end of an interval, so more draws make it cheaper.
		more := map[bool]float64{false: 1, true: 2}[p.Goal.HasTarget()]
		scoreDraws = max(min(e.affords(more*scoreWork, drawWork), e.affords(more*mostScoreDraws, 1)), fewestDraws)
	}
	if p.Goal.HasDemand() {
		drawWork *= 2
	}
	p.Scores = e.affords(polishWork, float64(scoreDraws)*(drawWork+deployWork))
	return scoreDraws
}
