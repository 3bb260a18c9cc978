package improve

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/flow"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// An Alternation takes the paper's two steps for proportional fairness on a
// model that is not pooled. The y-step fixes each cell's s = n/Σ(1/r), which makes
// a cell that shares throughput one that shares airtime, with log-rates
// ln s + 1 − s/r; the x-step is the flow.
//
// With equal weights and no backhaul a step never loses. Otherwise the y-step is
// the objective's tangent, and the caller keeps the parts that gain. The sum and
// α-fairness can take the same steps, in which the cost of crowding only keeps a cell near its size.
type Alternation struct {
	m       *model.Model
	meter   *model.Meter
	Network *flow.Network
	costs   flow.Costs
	// throttle is the log of the factor by which backhaul slows each cell.
	throttle []float64
	// means and dampings are nil until the first DampedStep.
	means    []model.Sums
	dampings []damping
}

// NewAlternation returns an alternation whose first prices suit a choice.
func NewAlternation(m *model.Model, meter *model.Meter, near model.Choice) *Alternation {
	a := &Alternation{m: m, meter: meter, Network: flow.New(m, meter), throttle: make([]float64, len(m.Cells))}
	a.costs = flow.Costs{Value: make([]float64, len(m.Links)), Crowding: m.TotalWeight / float64(m.Users())}
	if m.Objective != rat.ProportionalFair {
		// A cell's true curvature is A times its stake, which under the sum would damp nothing.
		value, _ := m.Total(m.GroupSums(near))
		a.costs.Crowding = -m.Power * value / float64(m.Users()) * max(m.Power+1, 0.5)
	}
	a.Network.GuessPrices(m.CellUsers(near), a.costs.Crowding)
	return a
}

// Step takes the y-step at the given sums of each cell, and the x-step from a
// choice, which it changes.
func (a *Alternation) Step(cells []model.Sums, choice model.Choice) flow.Outcome {
	// A link's value is Worth·perWorth + level − α·perWeight − Load·perLoad − Gain·perGain.
	type tangent struct{ perWorth, level, perWeight, perLoad, perGain float64 }
	m := a.m
	tangents := make([]tangent, len(cells))
	for k, sums := range cells {
		if sums.Users == 0 {
			sums = a.fastestAlone(k)
		}
		plain := m.Objective == rat.ProportionalFair && m.EqualWeights && !m.Cells[k].SharesThroughput && m.Groups[k].PerBackhaul == 0
		if sums.Users == 0 || plain {
			tangents[k].perWorth = 1
			continue
		}
		divisor := m.Divisor(int32(k), &sums, sums.Load)
		t := tangent{perWorth: 1, level: a.costs.Crowding * (math.Log(float64(sums.Users)) + 1), perWeight: math.Log(divisor)}
		stake := m.Stake(&sums, divisor)
		if m.Objective != rat.ProportionalFair {
			t.perWorth, t.perWeight = m.Pow(divisor), 0
		}
		share := a.backhaulShare(k, divisor > sums.Load)
		t.perGain, t.perLoad = share*stake/sums.Gain, (1-share)*stake/sums.Load
		tangents[k], a.throttle[k] = t, math.Log(divisor/sums.Load)
	}
	mostCrowding := 1e4 // A very slow link must not swamp the digits of the prices.
	if m.Objective != rat.ProportionalFair {
		mostCrowding = 4 * a.costs.Crowding * float64(m.Users())
	}
	for link := range m.Links {
		l := &m.Links[link]
		t := &tangents[l.Cell]
		worth := l.Worth * t.perWorth
		if m.Power > 0 {
			worth = max(worth, -mostCrowding)
		}
		crowds := min(l.Load*t.perLoad+l.Gain*t.perGain, mostCrowding*max(m.Weight[l.User], 1))
		a.costs.Value[link] = worth + t.level - m.Weight[l.User]*t.perWeight - crowds
	}
	a.meter.Spend(len(m.Links))
	return a.Network.Solve(a.costs, choice)
}

func (a *Alternation) fastestAlone(cell int) (sums model.Sums) {
	fastest := 0.0
	for _, link := range a.m.Cells[cell].Links {
		if rate := a.m.Links[link].Rate(); rate > fastest {
			sums, fastest = a.m.With(model.Sums{}, link), rate
		}
	}
	return sums
}

// UserPrices returns for each user a price between its two best values less prices
// at the last step. Its own cell then wants it, by a share of that margin, and no
// other does.
func (a *Alternation) UserPrices(ownShare float64) []float64 {
	widestMargin := 1.0
	if a.m.Objective != rat.ProportionalFair {
		widestMargin = 2 * a.costs.Crowding // under the sum, a user's mean part of it
	}
	prices := make([]float64, a.m.Users())
	for user := range prices {
		best, second := math.Inf(-1), math.Inf(-1)
		for link := a.m.First[user]; link < a.m.First[user+1]; link++ {
			if value := a.costs.Value[link] - a.Network.Price(a.m.Links[link].Cell); value > best {
				best, second = value, best
			} else if value > second {
				second = value
			}
		}
		prices[user] = best - min(ownShare*(best-second), widestMargin*a.m.Weight[user])
	}
	return prices
}

// CellPrice returns μ at the last step: a user of average weight, at a rate like
// that of the cell's others, gains ln r − μ by joining.
func (a *Alternation) CellPrice(cell int32) float64 {
	return a.Network.Price(cell)/a.costs.Crowding + a.throttle[cell]
}
