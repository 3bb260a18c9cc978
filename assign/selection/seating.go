package selection

import (
	"math"

	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/rat"
)

// A seating is a binary point that knows, move by move, how it stands to C1, C2 and C4.
type seating struct {
	*network
	chosen      []int
	cellUsers   []int
	ratUsers    [rat.NumRATs]int
	mediumUsers []int
	mediumLoad  []float64
	mediumMbps  []float64
	groupYield  []float64
	ratMbps     [rat.NumRATs]float64
}

func newSeating(n *network, chosen []int) *seating {
	s := &seating{
		network: n, chosen: chosen, cellUsers: make([]int, len(n.Cells)), groupYield: make([]float64, len(n.groups)),
		mediumUsers: make([]int, len(n.media)), mediumLoad: make([]float64, len(n.media)), mediumMbps: make([]float64, len(n.media)),
	}
	for _, l := range chosen {
		if l != noLink {
			s.count(l, 1)
		}
	}
	for medium := range n.media {
		s.rate(medium)
	}
	return s
}

// refresh clears the rounding errors that moves leave in the sums.
func (s *seating) refresh() { *s = *newSeating(s.network, s.chosen) }

// count adds a link's user (1) or takes it away (−1).
func (s *seating) count(index, change int) {
	l := s.links[index]
	g := &s.groups[l.group]
	s.cellUsers[s.LinkCell[index]] += change
	s.ratUsers[g.rat] += change
	s.mediumUsers[g.medium] += change
	s.mediumLoad[g.medium] += float64(change) * l.load
	s.groupYield[l.group] += float64(change) * l.yield
}

// rate brings a medium's throughput up to date with its counts.
func (s *seating) rate(medium int) {
	var mbps float64
	for _, g := range s.media[medium] {
		if s.mediumUsers[medium] == 0 {
			s.mediumLoad[medium], s.groupYield[g] = 0, 0
		} else if s.mediumLoad[medium] > 0 {
			mbps += min(s.groupYield[g]/s.mediumLoad[medium], s.groups[g].backhaulMbps)
		}
	}
	if groups := s.media[medium]; len(groups) > 0 {
		s.ratMbps[s.groups[groups[0]].rat] += mbps - s.mediumMbps[medium]
	}
	s.mediumMbps[medium] = mbps
}

// move puts a link's user on it, and returns the link that the user leaves.
func (s *seating) move(to int) (from int) {
	user := s.links[to].user
	from, s.chosen[user] = s.chosen[user], to
	s.count(from, -1)
	s.rate(s.Medium(s.LinkCell[from]))
	s.count(to, 1)
	s.rate(s.Medium(s.LinkCell[to]))
	return from
}

// fits reports whether a link's cell and RAT are within their user limits.
func (s *seating) fits(l int) bool {
	cell := s.Cells[s.LinkCell[l]]
	return float64(s.cellUsers[s.LinkCell[l]]) <= cell.MaxUsers.Max() && float64(s.ratUsers[cell.RAT]) <= s.RATMaxUsers[cell.RAT].Max()
}

func (s *seating) seatsAll() bool {
	for _, l := range s.links {
		if s.chosen[l.user] == noLink {
			return false
		}
	}
	return true
}

// excess sums the logarithms of the factors by which the RATs exceed C1.
func (s *seating) excess() float64 {
	var sum float64
	for r, mbps := range s.ratMbps {
		if limit := s.RATMaxMbps[r].Max() * (1 + rat.ThroughputTolerance/2); s.ratUsers[r] > 0 && mbps > limit {
			sum += math.Log(mbps / max(limit, limits.SmallestValue/2))
		}
	}
	return sum
}
