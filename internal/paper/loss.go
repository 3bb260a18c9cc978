package paper

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/selection"
)

// The paper claims a loss of at most ClaimedLoss in more than ClaimedShare of drops.
const (
	ClaimedLoss  = 0.15
	ClaimedShare = 0.95
)

// A Loss sets one method's answer on one drop against the optimum.
type Loss struct {
	Users, Drop int
	Method      string
	// Objective is NaN without a feasible answer, and Optimum without a proved one.
	Objective, Optimum float64
}

// Loss returns 1 − f/f*.
func (l Loss) Loss() float64 { return shortfall(l.Objective, l.Optimum) }

// Chi returns the paper's χ = 1 − f*/f, which is never positive.
func (l Loss) Chi() float64 { return shortfall(l.Optimum, l.Objective) }

// shortfall is 1 − part/whole, and exactly 0 where the two differ only by rounding.
func shortfall(part, whole float64) float64 {
	if math.Abs(part-whole) <= 1e-12*whole {
		return 0
	}
	return 1 - part/whole
}

// IsControl reports whether a method is none of the paper's algorithms.
func IsControl(method string) bool {
	return !slices.Contains(selection.Methods(), selection.Method(method))
}

// IsProver reports whether a method is there only to give the optimum.
func IsProver(method string) bool { return method == "exhaustive" || method == "exact" }

// Split groups items by a key, in the order in which the keys first appear.
func Split[T any, K comparable](items []T, key func(T) K) [][]T {
	var groups [][]T
	place := map[K]int{}
	for _, item := range items {
		i, known := place[key(item)]
		if !known {
			i, place[key(item)] = len(groups), len(groups)
			groups = append(groups, nil)
		}
		groups[i] = append(groups[i], item)
	}
	return groups
}
