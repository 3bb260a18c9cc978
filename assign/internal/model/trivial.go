package model

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
	"github.com/hetsim/hetsim/rat"
)

// TrivialBound returns a bound that needs no search. No user gets more than its
// fastest link, no medium carries more than its fastest link, and no cell or RAT
// more than its limit.
func (m *Model) TrivialBound() float64 {
	mediumMbps, mediumWorth := make([]float64, len(m.Media)), make([]float64, len(m.Media))
	mediumWeight := make([]float64, len(m.Media))
	var alone, fairShares accurate.Sum
	least, heaviest, magnitude := math.Inf(1), 0.0, 0.0
	for user, weight := range m.Weight {
		fastest := 0.0
		for link := m.First[user]; link < m.First[user+1]; link++ {
			l := &m.Links[link]
			cell := &m.Cells[l.Cell]
			mbps := l.Gain / max(l.Load, l.Gain*m.Groups[cell.Group].PerBackhaul)
			fastest = max(fastest, mbps)
			if m.Pooled {
				mbps = l.Rate() // Cells with a small backhaul still add up.
			}
			mediumMbps[cell.Medium] = max(mediumMbps[cell.Medium], mbps)
			mediumWorth[cell.Medium] = max(mediumWorth[cell.Medium], weight*l.Rate())
			mediumWeight[cell.Medium] = max(mediumWeight[cell.Medium], weight)
		}
		least, heaviest = min(least, fastest/weight), max(heaviest, weight)
		switch m.Objective {
		case rat.ProportionalFair:
			logRate, logWeight := math.Log(fastest), math.Log(weight)
			alone.Add(weight * logRate)
			fairShares.Add(weight * logWeight)
			magnitude += weight * (1 + math.Abs(logRate) + math.Abs(logWeight))
		case rat.AlphaFair:
			alone.Add(weight * m.problem.Utility(fastest))
		}
	}
	for k, mbps := range mediumMbps {
		mediumWorth[k] = min(mediumWorth[k], mediumWeight[k]*mbps)
	}
	mbps, worth := m.capByC1(mediumMbps, 1), m.capByC1(mediumWorth, heaviest)
	switch m.Objective {
	case rat.Sum:
		return worth + accurate.Allowance(worth)
	case rat.MaxMin:
		bound := min(least, mbps/m.TotalWeight)
		return bound + accurate.Allowance(bound)
	case rat.AlphaFair:
		bound := min(alone.Value(), m.sharedByPower(mbps, heaviest))
		return bound + accurate.Allowance(math.Abs(bound))*m.Roundings()
	}
	// With Σw fixed, Σ α·ln w is greatest at w in proportion to α.
	shared := m.TotalWeight * math.Log(max(mbps, math.SmallestNonzeroFloat64)/m.TotalWeight)
	return min(alone.Value(), fairShares.Value()+shared) + accurate.Allowance(magnitude+math.Abs(shared))
}

// sharedByPower returns the most that α-fairness can be with Σw fixed, which it is at w in
// proportion to α^(1/A).
func (m *Model) sharedByPower(mbps, heaviest float64) float64 {
	var shares accurate.Sum
	for _, weight := range m.Weight {
		shares.Add(math.Pow(weight/heaviest, 1/m.problem.Alpha))
	}
	if bound := heaviest * shares.Value() * m.problem.Utility(mbps/shares.Value()); mbps > 0 && !math.IsInf(bound, 0) {
		return bound
	}
	return math.Inf(1)
}

// Floor returns a value that every choice exceeds under any objective but max-min,
// so that a bound below it proves that none is feasible.
func (m *Model) Floor() float64 {
	if m.Power < 0 {
		return 0
	}
	groups, loads := make([]Sums, len(m.Groups)), make([]float64, len(m.Media))
	for link := range int32(len(m.Links)) {
		g := m.GroupOf(link)
		groups[g] = m.With(groups[g], link)
		loads[m.Groups[g].Medium] += m.Links[link].Load
	}
	floor := 0.0
	for user, weight := range m.Weight {
		least := math.Inf(1)
		for link := m.First[user]; link < m.First[user+1]; link++ {
			g := m.GroupOf(link)
			least = min(least, m.Links[link].Gain/m.Divisor(g, &groups[g], loads[m.Groups[g].Medium]))
		}
		floor += weight * m.problem.Utility(0.99*least) // The margin is far above any rounding.
	}
	return floor
}

// capByC1 adds up a figure over the media, taking for each RAT no more than C1
// times perMbps.
func (m *Model) capByC1(byMedium []float64, perMbps float64) float64 {
	var byRAT [rat.NumRATs]accurate.Sum
	for k, figure := range byMedium {
		byRAT[m.Media[k].RAT].Add(figure)
	}
	return min(byRAT[0].Value(), perMbps*m.RATMbps[0]) + min(byRAT[1].Value(), perMbps*m.RATMbps[1])
}
