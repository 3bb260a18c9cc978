package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/spatial"
	"github.com/hetsim/hetsim/plan/internal/tune"
	"github.com/hetsim/hetsim/scenario"
)

// moveUsers judges the changes again with each listed user somewhere nearby.
func (j *tuningJudge) moveUsers(ctx context.Context, found *tune.Result) (*MovedUsers, error) {
	if j.others.planned.Rows == nil || j.halves != nil || len(found.Order) == 0 || found.Interrupted || j.terms.Goal == ForCoverage {
		return nil, nil
	}
	m := &MovedUsers{RadiusM: spacingM(j.others.net.Inputs.Users)}
	if m.RadiusM == 0 {
		return nil, nil
	}
	moved := &tuningJudge{tuner: j.tuner, scenes: make([]scene, max(len(j.scenes), fewestJudgeDrops))}
	moved.heldOut = HeldOut{OtherUsers, len(moved.scenes)}
	if err := j.kit.each(ctx, len(moved.scenes), func(ctx context.Context, i int) (err error) {
		sc, stream := j.scenes[i%len(j.scenes)], random.Stream(j.others.seed, j.others.number(judgeSeries, i), "moved users")
		users, rows := slices.Clone(sc.drop.Users), sc.drop.Rows
		for user := range users {
			users[user].Point = scenario.Disc{Centre: users[user].Point, RadiusM: m.RadiusM}.Draw(stream)
		}
		if sc.drop, err = sc.drop.WithUsers(ctx, users); err == nil {
			sc.drop.Rows, moved.scenes[i] = rows, sc
		}
		return err
	}); err != nil {
		return nil, err
	}
	choices := []tune.Choice{j.problem.Home(), found.Choice}
	if found.Single != nil {
		choices = append(choices, found.Single.Choice)
	}
	figures := make([][]tune.Figures, len(choices))
	for i, choice := range choices {
		var err error
		if figures[i], err = j.score(ctx, moved.scenes, choice); err != nil {
			return nil, err
		}
	}
	moved.today = figures[0]
	tuned := moved.outcome(figures[1])
	if m.Figure, m.Gain = tuned.Figure, tuned.Gain; found.Single != nil {
		m.OverSingle = new(moved.gain(figures[1], figures[2]))
	}
	return m, nil
}

// spacingM is twice the median distance from a listed user to the nearest other: for users spread at random, about the side of each one's share of the ground.
func spacingM(users []scenario.Place) float64 {
	const sample = 1000
	tree := spatial.New(len(users), func(i int) (x, y float64) { return users[i].X, users[i].Y })
	var distancesM []float64
	for user := 0; user < len(users) && len(users) > 1; user += 1 + len(users)/sample {
		at, nearestM := users[user].Point, math.Inf(1)
		for radiusM := 1.0; math.IsInf(nearestM, 1); radiusM *= 2 {
			for other := range tree.Within(at.X, at.Y, radiusM) {
				if other != user {
					nearestM = min(nearestM, at.Distance(users[other].Point))
				}
			}
		}
		distancesM = append(distancesM, nearestM)
	}
	if slices.Sort(distancesM); len(distancesM) == 0 {
		return 0
	}
	return 2 * distancesM[len(distancesM)/2]
}
