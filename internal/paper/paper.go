// Package paper repeats the experiments of Soleimani, Khamidehi and Sabbaghian,
// "No Cross-Validation Required", and tests the paper's claims on them.
package paper

import (
	"context"

	"github.com/hetsim/hetsim/internal/config"
)

// Results holds the data of the paper's three figures, and the claims.
type Results struct {
	Losses []Loss
	// LambdaDrops and ConvergenceDrops are behind the figures.
	LambdaDrops      []LambdaPoint
	ConvergenceDrops []ConvergenceStep
	// These are of one drop. Lambda and Convergence have both forms of Algorithm 1,
	// and SmallStart has alg1-quadratic from a λ₀ at which ρ matters.
	Lambda                  []LambdaPoint
	Convergence, SmallStart []ConvergenceStep

	Claims []Claim
	// Summary is three sentences: what holds, what does not, and which method to use.
	Summary []string
}

// Obstacle says why the paper's experiments would mean nothing for a config, or returns "".
func Obstacle(cfg *config.Config) string {
	switch {
	case cfg.Problem.Objective != "sum":
		return `they need problem.objective = "sum"`
	case len(cfg.Sweep) > 0:
		return "they need one network, and [sweep] gives several"
	case len(cfg.Paths()) > 0:
		return "they need a drawn network, not one from files"
	}
	return ""
}

// Run does the experiments of a config's [paper] table, and judges the claims on
// them and on the study's losses. It reports its progress as runs finish. The
// results do not depend on the number of workers, of which 0 means all cores.
func Run(ctx context.Context, cfg *config.Config, losses []Loss, workers int, progress func(done, total int)) (*Results, error) {
	l := newLab(cfg)
	curves := l.planCurves()
	claims := []func() Claim{
		l.planNearOptimalClaim(losses), l.planBinaryClaim(), l.planNoGainClaim(), l.planBoundClaim(),
		l.planFixedDescentClaim(), l.planRisingDescentClaim(), l.planSameSolutionClaim(),
	}
	if err := l.runAll(ctx, workers, progress); err != nil {
		return nil, err
	}
	results := &Results{Losses: losses}
	curves(results)
	for _, judge := range claims {
		results.Claims = append(results.Claims, judge())
	}
	results.Summary = []string{whatHolds(results.Claims), whatDoesNot(results.Claims), whichMethod(losses)}
	return results, nil
}
