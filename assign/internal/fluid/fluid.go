// Package fluid bounds proportional fairness by a continuous relaxation, in which
// users take any shares of the media's airtime, of the backhauls and of C1.
//
// Give each of these resources a price. A Mbit/s on a link then costs some c, and
// its user gains at most α·(ln(α/c) − 1) after paying. Those gains plus the prices
// bound every assignment. The bound misses WiFi's rate anomaly and the limits on
// users, but sees the limits on throughput that span several media or part of one.
package fluid

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// A resource has a capacity of 1.
type resource struct {
	price, used float64
}

// A market holds a resource for each medium's time, group's backhaul and RAT's C1.
type market struct {
	m                  *model.Model
	all                []resource
	time, backhaul, c1 []resource
}

// Bound returns the lowest bound in so many rounds of prices, at least one. The
// first prices suit a choice.
func Bound(m *model.Model, meter *model.Meter, near model.Choice, rounds int) float64 {
	k := newMarket(m, near)
	bound := k.evaluate()
	for round := 1; round < rounds && !meter.Interrupted(); round++ {
		k.adjust(min(1, 3/float64(round)))
		bound = min(bound, k.evaluate())
		meter.Spend(len(m.Links) / 2)
	}
	return bound
}

func newMarket(m *model.Model, near model.Choice) *market {
	const leastTimePrice, limitShare = 0.5, 0.1
	media, groups := len(m.Media), len(m.Groups)
	all := make([]resource, media+groups+rat.NumRATs)
	k := &market{m: m, all: all, time: all[:media], backhaul: all[media : media+groups], c1: all[media+groups:]}
	for g, sums := range m.GroupSums(near) {
		group, weight := m.Groups[g], max(sums.Weight, leastTimePrice)
		k.time[group.Medium].price += weight
		if group.PerBackhaul > 0 {
			k.backhaul[g].price = limitShare * weight
		}
		if !math.IsInf(m.RATMbps[group.RAT], 1) {
			k.c1[group.RAT].price += limitShare * weight
		}
	}
	return k
}

// evaluate lets each user buy on its cheapest link, and returns the bound at these prices.
func (k *market) evaluate() float64 {
	m := k.m
	var total accurate.Sum
	for i := range k.all {
		total.Add(k.all[i].price)
		k.all[i].used = 0
	}
	// limitCost is what a Mbit/s costs on each cell besides time.
	limitCost := make([]float64, len(m.Cells))
	for c, cell := range m.Cells {
		limitCost[c] = k.backhaul[cell.Group].price*m.Groups[cell.Group].PerBackhaul + k.c1[cell.RAT].price/m.RATMbps[cell.RAT]
	}
	magnitude := total.Value()
	for user, weight := range m.Weight {
		best, least := &m.Links[m.First[user]], math.Inf(1)
		for link := m.First[user]; link < m.First[user+1]; link++ {
			l := &m.Links[link]
			if cost := k.time[m.Cells[l.Cell].Medium].price/l.Rate() + limitCost[l.Cell]; cost < least {
				best, least = l, cost
			}
		}
		mbps, cell := weight/least, &m.Cells[best.Cell]
		k.time[cell.Medium].used += mbps / best.Rate()
		k.backhaul[cell.Group].used += mbps * m.Groups[cell.Group].PerBackhaul
		k.c1[cell.RAT].used += mbps / m.RATMbps[cell.RAT]
		gain := weight * (math.Log(mbps) - 1)
		total.Add(gain)
		magnitude += math.Abs(gain) + weight
	}
	if bound := total.Value() + accurate.Allowance(magnitude); !math.IsNaN(bound) {
		return bound
	}
	return math.Inf(1)
}

// adjust moves each price by a power of its use, and by at most a factor of 2.
func (k *market) adjust(power float64) {
	for i := range k.all {
		k.all[i].price *= math.Pow(min(max(k.all[i].used, 0.5), 2), power)
	}
}
