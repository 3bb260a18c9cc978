package model

import (
	"math"

	"github.com/hetsim/hetsim/rat"
)

// Sums is all that the objective needs to know about a set of links.
type Sums struct {
	Weight, Gain, Load float64
	// Worth is the links' total, or under max-min the least, which is that of Weakest.
	Worth          float64
	Users, Weakest int32
}

// With returns the sums with one more link.
func (m *Model) With(s Sums, link int32) Sums {
	m.add(&s, link)
	return s
}

func (m *Model) add(s *Sums, link int32) {
	l := &m.Links[link]
	if m.Objective != rat.MaxMin {
		s.Worth += l.Worth
	} else if s.Users == 0 || l.Worth < s.Worth {
		s.Worth, s.Weakest = l.Worth, link
	}
	s.Users++
	s.Weight += m.Weight[l.User]
	s.Gain += l.Gain
	s.Load += l.Load
}

// Divisor returns D for a group, given the load on its whole medium.
func (m *Model) Divisor(group int32, s *Sums, mediumLoad float64) float64 {
	if byBackhaul := s.Gain * m.Groups[group].PerBackhaul; byBackhaul > mediumLoad {
		return byBackhaul
	}
	return mediumLoad
}

// Value returns the objective over a set of links that is not empty.
func (m *Model) Value(s *Sums, divisor float64) float64 {
	switch m.Objective {
	case rat.ProportionalFair:
		return s.Worth - s.Weight*m.log(divisor)
	case rat.AlphaFair:
		return s.Worth * m.Pow(divisor)
	}
	return s.Worth / divisor
}

// Stake returns what a set loses as ln D grows by 1, under any objective but max-min.
func (m *Model) Stake(s *Sums, divisor float64) float64 {
	if m.Objective == rat.ProportionalFair {
		return s.Weight
	}
	return -m.Power * m.Value(s, divisor)
}

// Total returns the objective for the sums of all groups, and each RAT's throughput.
func (m *Model) Total(groups []Sums) (value float64, mbps [rat.NumRATs]float64) {
	var pooledLoad [rat.NumRATs]float64
	if m.Pooled {
		for g := range groups {
			pooledLoad[m.Groups[g].RAT] += groups[g].Load
		}
	}
	if m.Objective == rat.MaxMin {
		value = math.Inf(1)
	}
	for g := range groups {
		s, r := &groups[g], m.Groups[g].RAT
		if s.Users == 0 {
			continue
		}
		load := s.Load
		if m.Pooled {
			load = pooledLoad[r]
		}
		divisor := m.Divisor(int32(g), s, load)
		mbps[r] += s.Gain / divisor
		if m.Objective == rat.MaxMin {
			value = min(value, m.Value(s, divisor))
		} else {
			value += m.Value(s, divisor)
		}
	}
	return value, mbps
}

// WithinC1 reports whether the RATs may carry these throughputs.
func (m *Model) WithinC1(mbps [rat.NumRATs]float64) bool {
	return mbps[0] <= m.RATMbps[0] && mbps[1] <= m.RATMbps[1]
}

// GroupSums adds up a choice by group.
func (m *Model) GroupSums(choice Choice) []Sums {
	groups := make([]Sums, len(m.Groups))
	for _, link := range choice {
		m.add(&groups[m.GroupOf(link)], link)
	}
	return groups
}

// CellUsers counts the users of each cell.
func (m *Model) CellUsers(choice Choice) []int {
	users := make([]int, len(m.Cells))
	for _, link := range choice {
		users[m.Links[link].Cell]++
	}
	return users
}

// Seated reports whether cells with these many users meet C2 and C4.
func (m *Model) Seated(cellUsers []int) bool {
	var ratUsers [rat.NumRATs]int
	for k, users := range cellUsers {
		if users > m.Cells[k].Seats {
			return false
		}
		ratUsers[m.Cells[k].RAT] += users
	}
	return ratUsers[0] <= m.RATSeats[0] && ratUsers[1] <= m.RATSeats[1]
}

// Score returns the objective of a choice, or −Inf if it breaks a limit.
func (m *Model) Score(choice Choice) float64 {
	value, mbps := m.Total(m.GroupSums(choice))
	if !m.WithinC1(mbps) || !m.Seated(m.CellUsers(choice)) {
		return math.Inf(-1)
	}
	return value
}
