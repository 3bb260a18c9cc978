package solver

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/assign/internal/subset"
	"github.com/hetsim/hetsim/rat"
)

// twoMediaSum values the set of users on the first medium at the throughput of both.
// x is what that medium's own curve takes, and −y is the Σr of the others.
type twoMediaSum struct {
	first subset.Curve
	users int
}

func (c twoMediaSum) Value(n int, x, y float64) float64 {
	if n == c.users {
		y = 0
	}
	return c.first.Value(n, x, 0) - y/float64(max(c.users-n, 1))
}

func (c twoMediaSum) Slope(n int, x float64) float64 {
	return float64(c.users-n) * c.first.Slope(n, x)
}

// twoMediaFair is the same for proportional fairness, where x is Σ1/r and −y is the others' Σ ln r.
type twoMediaFair struct {
	subset.LogShare
	users int
}

func (c twoMediaFair) Value(n int, x, y float64) float64 {
	others := float64(c.users - n)
	return c.LogShare.Value(n, x, 0) - y - others*math.Log(max(others, 1))
}

// sortedMedium returns the first of two media that the sort can solve, or None. The
// second shares airtime. Where both do, proportional fairness is left to the flow.
func sortedMedium(m *model.Model) int32 {
	if !m.EqualWeights || m.Objective == rat.MaxMin || m.Objective == rat.AlphaFair || len(m.Media) != 2 {
		return model.None
	}
	for k, first := range m.Media {
		second := m.Media[1-k]
		if !second.SharesThroughput && (first.SharesThroughput || m.Objective == rat.Sum && first.RAT == rat.WiFi && second.RAT == rat.OFDMA) {
			return int32(k)
		}
	}
	return model.None
}

// sortTwoMedia solves the paper's problem: two media of different kinds, and
// equal weights. It keeps to C2. Without C1, C4 and backhaul the problem can only
// gain, so the bound always holds, and the answer is optimal if it meets them too.
func (r *run) sortTwoMedia() {
	m := r.m
	first := sortedMedium(m)
	if first == model.None {
		return
	}
	r.name("parametric sort")
	fastest := fastestLinks(m)
	problem, magnitude := twoMediaProblem(m, first, fastest)
	problem.Fewest, problem.Most = r.domain.Fewest[first], r.domain.Most[first]
	answer := new(subset.Sweep).Solve(problem)
	r.meter.Spend(answer.Work)
	if math.IsInf(answer.Bound, -1) {
		r.bound = answer.Bound
		return
	}
	r.bound = min(r.bound, answer.Bound+accurate.Allowance(magnitude+4*math.Abs(answer.Bound)))

	choice := make(model.Choice, m.Users())
	for user, links := range fastest {
		if choice[user] = links[1-first]; choice[user] == model.None {
			choice[user] = links[first]
		}
	}
	for _, user := range answer.Chosen {
		choice[user] = fastest[user][first]
	}
	r.keep(choice)
	r.relaxed = choice
}

// fastestLinks returns each user's fastest link on each of two media, or None.
func fastestLinks(m *model.Model) [][2]int32 {
	fastest := make([][2]int32, m.Users())
	for user := range fastest {
		fastest[user] = [2]int32{model.None, model.None}
		for link := m.First[user]; link < m.First[user+1]; link++ {
			best := &fastest[user][m.Cells[m.Links[link].Cell].Medium]
			if *best == model.None || m.Links[link].Rate() > m.Links[*best].Rate() {
				*best = link
			}
		}
	}
	return fastest
}

// twoMediaProblem also returns the size of the terms whose rounding can reach a value.
func twoMediaProblem(m *model.Model, first int32, fastest [][2]int32) (problem subset.Parametric, magnitude float64) {
	users, sharesThroughput := float64(m.Users()), m.Media[first].SharesThroughput
	lightest, heaviest := math.Inf(1), 0.0
	var largest, total float64
	for user, links := range fastest {
		item := subset.Item{ID: int32(user)}
		if link := links[1-first]; link != model.None {
			item.Y = m.Links[link].Worth
			problem.Base.Y.Add(-item.Y)
			largest, total = max(largest, math.Abs(item.Y)), total+math.Abs(item.Y)
		}
		if links[first] == model.None {
			continue
		}
		item.X = m.Links[links[first]].Load
		lightest, heaviest = min(lightest, item.X), max(heaviest, item.X)
		if !sharesThroughput {
			item.X = -m.Links[links[first]].Worth
			largest = max(largest, -item.X)
		}
		if links[1-first] == model.None {
			problem.Base.Add(item)
		} else {
			problem.Items = append(problem.Items, item)
		}
	}
	if heaviest == 0 {
		lightest, heaviest = 1, 1
	}
	if m.Objective == rat.Sum {
		problem.Curve = twoMediaSum{subset.Mean{}, m.Users()}
		if sharesThroughput {
			problem.Curve = twoMediaSum{subset.HarmonicMean{}, m.Users()}
		}
		// Where airtime is shared every load is 1, and these cover its slopes too.
		problem.LowSlope, problem.HighSlope = 1/(users*heaviest*heaviest), users/(lightest*lightest)
		// The running sum of Y keeps twice the digits, so little of its total counts.
		return problem, largest + 0x1p-52*users*users*total/32
	}
	problem.Curve = twoMediaFair{users: m.Users()}
	problem.LowSlope, problem.HighSlope = 1/heaviest, 1/lightest
	problem.Tolerance = 1e-12 * users
	return problem, total + users*(2+math.Log(users)+math.Abs(math.Log(lightest))+math.Abs(math.Log(heaviest)))
}
