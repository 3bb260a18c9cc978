// Package model restates a rat.Problem in the form that the certified methods
// share, in which both ways to share a medium follow one formula.
//
// A link has a gain g and a load d: g = 1 and d = 1/r where throughput is shared,
// g = r and d = 1 where airtime is. A user gets w = g/D, where the divisor D is the
// larger of its medium's Σd and its cell's Σg/backhaul.
//
// The limits keep the paper's names: C1 on a RAT's throughput, C2 on a RAT's users
// and C4 on a cell's users. A seat is room for one user under C2 or C4.
package model

import (
	"math"

	"github.com/hetsim/hetsim/rat"
)

// None stands for no link.
const None int32 = -1

// A Link joins a user to a cell.
type Link struct {
	User, Cell int32
	Gain, Load float64
	// Worth is the link's part in the objective before the divisor: α·ln g under
	// proportional fairness, α·g under the sum, α·g^(1−A)/(1−A) under α-fairness, and
	// g/α under max-min.
	Worth float64
}

// Rate returns the link's rate in Mbit/s.
func (l *Link) Rate() float64 { return l.Gain / l.Load }

// A Cell is a cell of the problem, or all cells of a pooled RAT where no limit
// tells them apart.
type Cell struct {
	RAT rat.RAT
	// SharesThroughput is the same as the medium's.
	SharesThroughput bool
	Medium, Group    int32
	// Seats is the most users that the cell can take.
	Seats int
	// Links lists the links that end here.
	Links []int32
}

// A Group is a set of cells whose users have the same divisor: one cell, or
// the cells of a pooled medium that have no backhaul limit.
type Group struct {
	RAT    rat.RAT
	Medium int32
	// PerBackhaul is 1/backhaul, or 0 where the backhaul cannot bind.
	PerBackhaul float64
}

// A Medium is what users share.
type Medium struct {
	RAT rat.RAT
	// SharesThroughput is false where users get equal airtime, on either RAT.
	SharesThroughput bool
	Cells            []int32
	Links            []int32
	Seats            int
}

// A Model holds the users that have a link. Limits that cannot bind are gone.
type Model struct {
	Objective rat.Objective
	// Power is that of the divisor in a set's value: A − 1 under α-fairness, 0 under
	// proportional fairness, and else −1.
	Power float64
	Links []Link
	// First has one entry more than there are users, as rat.Problem.FirstLink has.
	First []int32
	// Weight is α, scaled to about 1, and to exactly 1 under EqualWeights.
	Weight       []float64
	EqualWeights bool
	TotalWeight  float64

	Cells  []Cell
	Groups []Group
	Media  []Medium
	// Pooled says that some medium has several cells. Otherwise cells, groups
	// and media are the same things, with the same numbers.
	Pooled bool

	// RATSeats is C2, and RATMbps is C1 with its tolerance, or +Inf.
	RATSeats [rat.NumRATs]int
	RATMbps  [rat.NumRATs]float64

	// byUsers holds, for each number n of users that a medium can have, ln n under
	// proportional fairness and n^Power under α-fairness.
	byUsers []float64
	source
}

// A Choice holds each user's link.
type Choice []int32

// Users returns the number of users.
func (m *Model) Users() int { return len(m.Weight) }

// GroupOf returns the group of a link's cell.
func (m *Model) GroupOf(link int32) int32 { return m.Cells[m.Links[link].Cell].Group }

// HasSeatLimits reports whether C2 or C4 can bind.
func (m *Model) HasSeatLimits() bool {
	for _, cell := range m.Cells {
		if cell.Seats < len(cell.Links) {
			return true
		}
	}
	return m.HasRATSeatLimits()
}

// HasRATSeatLimits reports whether C2 can bind.
func (m *Model) HasRATSeatLimits() bool { return min(m.RATSeats[0], m.RATSeats[1]) < m.Users() }

// HasThroughputLimits reports whether C1 can bind.
func (m *Model) HasThroughputLimits() bool { return !math.IsInf(min(m.RATMbps[0], m.RATMbps[1]), 1) }

// HasBackhaul reports whether some backhaul can bind.
func (m *Model) HasBackhaul() bool {
	for _, group := range m.Groups {
		if group.PerBackhaul > 0 {
			return true
		}
	}
	return false
}

// Margin returns how far a bound may lie above a value at the given gap.
func (m *Model) Margin(value, gap float64) float64 {
	switch {
	case gap >= 1:
		return math.MaxFloat64
	case m.Objective == rat.ProportionalFair:
		return -math.Log1p(-gap) * m.TotalWeight
	case m.Objective == rat.AlphaFair:
		return max(value*math.Expm1(m.Power*math.Log1p(-gap)), 0)
	}
	return max(value, 0) * gap / (1 - gap)
}

// Log2Choices returns log₂ of the number of assignments, limits aside.
func (m *Model) Log2Choices() float64 {
	bits, product := 0.0, 1.0
	for user := range m.Users() {
		if product *= float64(m.First[user+1] - m.First[user]); product > 1e290 {
			bits, product = bits+math.Log2(product), 1
		}
	}
	return bits + math.Log2(product)
}
