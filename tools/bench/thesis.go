package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/instances"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/optimizer/model"
)

func init() {
	suites["thesis"] = suite{
		method: "The rising λ, at its defaults, beside a grid of 7 fixed values (λ₀, 5λ₀, … 5⁶λ₀, with each instance's own λ₀). " +
			"Cross-validation gives an instance the grid point that does best on the rest of its set; hindsight gives it its own best. " +
			"Distances are over the feasible answers. Solves are interior-point solves, for one instance. It takes about 3 minutes.",
		run: benchThesis,
	}
}

const (
	gridSize  = 7
	gridRatio = 5
)

func benchThesis(b *bench) error {
	for _, variant := range []struct {
		name    string
		without optimizer.Extras
	}{
		{"the paper's algorithm", optimizer.AllExtras},
		{"with the ways out of a stall", optimizer.Restarts | optimizer.Polish},
	} {
		for _, set := range instances.Sets {
			var c contest
			if err := b.forEachInstance(set, func(in instances.Instance, m *model.Model) error { return c.play(in, m, variant.without) }); err != nil {
				return err
			}
			count := float64(len(c.rising))
			b.row(set+", "+variant.name, fmt.Sprintf("rising: %s; %.0f solves", describeGaps(c.rising), c.risingSolves/count),
				fmt.Sprintf("cross-validated: %s; hindsight: %s; %.0f solves", c.describe(c.crossValidated), c.describe(c.hindsight), c.gridSolves/count))
		}
	}
	return nil
}

// A contest holds each instance's distance from the best known, under a rising λ and at each point of the grid.
type contest struct {
	rising                   []float64
	fixed                    [][]float64
	risingSolves, gridSolves float64
}

func (c *contest) play(in instances.Instance, m *model.Model, without optimizer.Extras) error {
	problem := optimizer.Problem{Model: m}
	rising, err := optimizer.Solve(context.Background(), problem, optimizer.Settings{Without: without})
	if err != nil {
		return err
	}
	gaps := slices.Repeat([]float64{in.Gap(rising.Objective)}, gridSize)
	for k := 0; k < gridSize && len(rising.Trace) > 0; k++ { // Without an iteration, λ played no part.
		lambda := rising.Trace[0].Lambda * math.Pow(gridRatio, float64(k))
		fixed, err := optimizer.Solve(context.Background(), problem, optimizer.Settings{Without: without, Lambda: lambda, Rho: 1})
		if err != nil {
			return err
		}
		gaps[k], c.gridSolves = in.Gap(fixed.Objective), c.gridSolves+float64(fixed.Solves)
	}
	c.rising, c.fixed, c.risingSolves = append(c.rising, in.Gap(rising.Objective)), append(c.fixed, gaps), c.risingSolves+float64(rising.Solves)
	return nil
}

func (c *contest) hindsight(instance int) float64 { return slices.Min(c.fixed[instance]) }

// crossValidated takes the grid point with the fewest failures on the other instances, and then the least distance.
func (c *contest) crossValidated(instance int) float64 {
	var failures, distance [gridSize]float64
	chosen := 0
	for k := range gridSize {
		for other, gaps := range c.fixed {
			switch {
			case other == instance:
			case math.IsInf(gaps[k], 0):
				failures[k]++
			default:
				distance[k] += min(gaps[k], 1) // So that no one instance decides.
			}
		}
		if cmp.Or(cmp.Compare(failures[k], failures[chosen]), cmp.Compare(distance[k], distance[chosen])) < 0 {
			chosen = k
		}
	}
	return c.fixed[instance][chosen]
}

func (c *contest) describe(gapOf func(instance int) float64) string {
	gaps := make([]float64, len(c.rising))
	var better, worse int
	for k, rising := range c.rising {
		switch gaps[k] = gapOf(k); {
		case gaps[k] < rising-1e-6:
			better++
		case rising < gaps[k]-1e-6:
			worse++
		}
	}
	return fmt.Sprintf("%s, better on %d, worse on %d", describeGaps(gaps), better, worse)
}
