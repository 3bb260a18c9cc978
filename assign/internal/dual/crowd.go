package dual

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/model"
)

// StartFromCrowds is Start for the sum on crowded cells that are not pooled. Such a cell does
// best with its one best user, and loses by taking all that it hears. An even share of that loss
// is the reward at which it would take them, and each user gets the least such reward among its
// cells. That is so near the best prices that the steps start short.
func (r *Relaxation) StartFromCrowds(domain *model.Domain) {
	const shortStepSize = 0.06
	m := r.m
	best, crowds := make([]float64, len(m.Cells)), make([]model.Sums, len(m.Cells))
	for link := range int32(len(m.Links)) {
		k := m.Links[link].Cell
		alone := m.With(model.Sums{}, link)
		best[k], crowds[k] = max(best[k], alone.Worth/m.Divisor(k, &alone, alone.Load)), m.With(crowds[k], link)
	}
	prices := slices.Repeat([]float64{math.Inf(-1)}, m.Users())
	for k, crowd := range crowds {
		price := (crowd.Worth/m.Divisor(int32(k), &crowd, crowd.Load) - best[k]) / float64(crowd.Users)
		for _, link := range m.Cells[k].Links {
			user := m.Links[link].User
			prices[user] = max(prices[user], price)
		}
	}
	r.Start(domain, prices)
	r.stepSize = shortStepSize
}
