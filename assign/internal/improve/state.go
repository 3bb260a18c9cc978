// Package improve builds assignments and makes them better: greedy insertion,
// local search by moves and swaps, perturbation, the paper's alternation, the soft
// minimum, ejection chains, and the merging of two answers. It proves nothing.
package improve

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// A Search is a local search. It holds one assignment, with the sums that score
// a change in constant time.
//
// It maximises a total of group utilities, less a penalty for breaking C1. Under
// max-min a group with value v counts −(reference/v)^q, which for a large q ranks
// assignments as their worst groups do, but rewards progress elsewhere too.
type Search struct {
	m     *model.Model
	meter *model.Meter

	choice model.Choice
	groups []group
	// place is each user's index among its group's members.
	place     []int32
	cellUsers []int
	ratUsers  [rat.NumRATs]int
	ratMbps   [rat.NumRATs]float64

	// separable says that a change touches only the groups that it names.
	separable bool
	penalty   float64
	reference float64
	// squarings is log₂ q.
	squarings int

	// clock counts moves, and changed holds its reading at each cell's last one.
	clock   int64
	changed []int64
	pairs   pairScratch
	// until is the meter's reading at which moves and swaps end.
	until int64
}

type group struct {
	sums          model.Sums
	utility, mbps float64
	members       []int32
}

// NewSearch returns a search with no user attached.
func NewSearch(m *model.Model, meter *model.Meter) *Search {
	s := &Search{
		m: m, meter: meter, choice: make(model.Choice, m.Users()), place: make([]int32, m.Users()),
		groups: make([]group, len(m.Groups)), cellUsers: make([]int, len(m.Cells)), changed: make([]int64, len(m.Cells)),
		separable: !m.Pooled && !m.HasThroughputLimits(), squarings: 1, until: never,
	}
	if m.Objective == rat.MaxMin {
		s.reference = m.TrivialBound()
	}
	return s
}

// Choice returns the current assignment, which the next call changes.
func (s *Search) Choice() model.Choice { return s.choice }

// Load starts from a choice, in which users may have no link.
func (s *Search) Load(choice model.Choice) {
	copy(s.choice, choice)
	clear(s.cellUsers)
	s.ratUsers = [rat.NumRATs]int{}
	for g := range s.groups {
		s.groups[g] = group{members: s.groups[g].members[:0]}
	}
	for _, link := range s.choice {
		if link != model.None {
			s.attach(link)
		}
	}
	s.rescore()
	s.meter.Spend(len(choice))
}

// rescore computes every utility afresh, and marks every cell as changed.
func (s *Search) rescore() {
	s.clock++
	for k := range s.changed {
		s.changed[k] = s.clock
	}
	s.scoreGroups()
}

func (s *Search) scoreGroups() {
	loads := s.pooledLoads(nil)
	s.ratMbps = [rat.NumRATs]float64{}
	for g := range s.groups {
		group, r := &s.groups[g], s.m.Groups[g].RAT
		load := group.sums.Load
		if s.m.Pooled {
			load = loads[r]
		}
		group.utility, group.mbps = s.utility(int32(g), &group.sums, load)
		s.ratMbps[r] += group.mbps
	}
	s.meter.Spend(len(s.groups))
}

// utility returns what a group adds to the total, and its throughput.
func (s *Search) utility(g int32, sums *model.Sums, mediumLoad float64) (utility, mbps float64) {
	if sums.Users == 0 {
		return 0, 0
	}
	divisor := s.m.Divisor(g, sums, mediumLoad)
	utility = s.m.Value(sums, divisor)
	if s.m.Objective == rat.MaxMin {
		const farBelow = 1e4 // Keeps the power finite.
		shortfall := min(s.reference/utility, farBelow)
		for range s.squarings {
			shortfall *= shortfall
		}
		utility = -shortfall
	}
	return utility, sums.Gain / divisor
}

func (s *Search) attach(link int32) {
	l := &s.m.Links[link]
	cell := &s.m.Cells[l.Cell]
	group := &s.groups[cell.Group]
	group.sums = s.m.With(group.sums, link)
	s.choice[l.User], s.place[l.User] = link, int32(len(group.members))
	group.members = append(group.members, link)
	s.cellUsers[l.Cell]++
	s.ratUsers[cell.RAT]++
}

func (s *Search) detach(link int32) {
	l := &s.m.Links[link]
	cell := &s.m.Cells[l.Cell]
	group := &s.groups[cell.Group]
	group.sums = s.without(group.sums, link, model.None)
	last := group.members[len(group.members)-1]
	group.members[s.place[l.User]], s.place[s.m.Links[last].User] = last, s.place[l.User]
	group.members = group.members[:len(group.members)-1]
	s.cellUsers[l.Cell]--
	s.ratUsers[cell.RAT]--
}

// without returns a group's sums less one member; gone, if any, has already left.
// It adds up the rest where subtracting would lose their digits or their minimum.
func (s *Search) without(sums model.Sums, link, gone int32) model.Sums {
	const most = 0.99
	l, weight := &s.m.Links[link], s.m.Weight[s.m.Links[link].User]
	maxMin := s.m.Objective == rat.MaxMin
	if l.Load > most*sums.Load || l.Gain > most*sums.Gain || weight > most*sums.Weight || (maxMin && sums.Weakest == link) ||
		(s.m.Objective == rat.AlphaFair && math.Abs(l.Worth) > most*math.Abs(sums.Worth)) {
		sums = model.Sums{}
		members := s.groups[s.m.GroupOf(link)].members
		for _, member := range members {
			if member != link && member != gone {
				sums = s.m.With(sums, member)
			}
		}
		s.meter.Spend(len(members) / 2)
		return sums
	}
	if !maxMin {
		sums.Worth -= l.Worth
	}
	sums.Users--
	sums.Weight -= weight
	sums.Gain -= l.Gain
	sums.Load -= l.Load
	return sums
}

// move puts a link's user on that link.
func (s *Search) move(link int32) {
	s.clock++
	old := s.choice[s.m.Links[link].User]
	if old != model.None {
		s.detach(old)
		s.touch(old)
	}
	s.attach(link)
	s.touch(link)
	if s.m.Pooled {
		s.scoreGroups()
	}
}

func (s *Search) touch(link int32) {
	cell := s.m.Links[link].Cell
	s.changed[cell] = s.clock
	if !s.m.Pooled {
		group, r := &s.groups[cell], s.m.Cells[cell].RAT
		s.ratMbps[r] -= group.mbps
		group.utility, group.mbps = s.utility(cell, &group.sums, group.sums.Load)
		s.ratMbps[r] += group.mbps
	}
}

// excess returns the throughput above C1, as a share of the limits.
func (s *Search) excess(mbps [rat.NumRATs]float64) float64 {
	share := 0.0
	for r, limit := range s.m.RATMbps {
		if mbps[r] > limit {
			// The step keeps a search from settling just outside the limit.
			share += 1e-4 + (mbps[r]-limit)/math.Max(limit, 1e-6*mbps[r])
		}
	}
	return share
}
