package improve

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/internal/random"
)

// An Ejector raises the max-min objective by ejection chains. It needs a model that
// is not pooled, and ignores C1.
//
// Cells below the wanted level eject users, who wait in a pool. Each is placed by a
// chain of moves that keeps every cell at the level. Where there is none it is
// forced into a cell, which ejects those who have been easiest to place so far.
type Ejector struct {
	*Search
	level float64
	pool  []int32
	// failures counts, from 1, how often each user has found no chain.
	failures []float64
	random   *random.Rand
	chains

	byWorth, byCost      []candidate
	ejected, bestEjected []int32
}

// A candidate is a user that its cell might eject. relief is the load that this frees.
type candidate struct {
	link         int32
	worth        float64
	cost, relief float64
}

// NewEjector returns an ejector that works on a search's assignment.
func NewEjector(s *Search) *Ejector {
	return &Ejector{
		Search: s, failures: make([]float64, s.m.Users()), random: random.Stream(0, 0, "lift"),
		chains: chains{cause: slices.Repeat([]int32{model.None}, s.m.Users()), freed: make([]int, len(s.m.Cells))},
	}
}

// Reach starts from a choice within C2 and C4, in which users may have no link. It
// reports whether it placed all at the level before the work spent passed until.
// If not, some are left without a link.
func (l *Ejector) Reach(from model.Choice, level float64, until int64) bool {
	l.Load(from)
	defer l.rescore()
	l.level, l.pool = level, l.pool[:0]
	for user, link := range l.choice {
		if l.failures[user] = 1; link == model.None {
			l.pool = append(l.pool, int32(user))
		}
	}
	for cell := range int32(len(l.m.Cells)) {
		if !l.holds(cell, l.groups[cell].sums) {
			l.cheapestEjection(cell, model.None, math.Inf(1))
			l.eject()
		}
	}
	const hopeless = 60
	for len(l.pool) > 0 {
		user := l.pool[len(l.pool)-1]
		if l.meter.Spent() > until || l.meter.Interrupted() || l.failures[user] > hopeless {
			return false
		}
		l.pool = l.pool[:len(l.pool)-1]
		if !l.placeByChain(user) && !l.force(user) {
			return false
		}
	}
	return true
}

// holds reports whether a cell with these sums is at the level and within its seats.
func (l *Ejector) holds(cell int32, sums model.Sums) bool {
	return int(sums.Users) <= l.m.Cells[cell].Seats && (sums.Users == 0 || sums.Worth >= l.level*l.m.Divisor(cell, &sums, sums.Load))
}

func (l *Ejector) force(user int32) bool {
	l.failures[user]++
	best, bestCost := model.None, math.Inf(1)
	for link := l.m.First[user]; link < l.m.First[user+1]; link++ {
		if cell := l.m.Links[link].Cell; l.holds(cell, l.m.With(model.Sums{}, link)) {
			if cost := l.cheapestEjection(cell, link, bestCost); cost < bestCost {
				best, bestCost = link, cost
			}
		}
	}
	if best == model.None {
		return false
	}
	l.eject()
	l.attach(best)
	return true
}

func (l *Ejector) eject() {
	for _, link := range l.bestEjected {
		l.detach(link)
		l.choice[l.m.Links[link].User] = model.None
		l.pool = append(l.pool, l.m.Links[link].User)
	}
}

// cheapestEjection finds the users to eject so that a cell reaches the level, with an
// entrant if any. It tries ejecting each number of the weakest, and then others in
// order of cost/relief. If that beats bestCost it sets bestEjected. It returns the lower cost.
func (l *Ejector) cheapestEjection(cell, entrant int32, bestCost float64) float64 {
	sums, entrantWorth := l.groups[cell].sums, math.Inf(1)
	seats := int32(l.m.Cells[cell].Seats)
	if entrant != model.None {
		r := l.m.Cells[cell].RAT
		seats = min(seats, sums.Users+int32(l.m.RATSeats[r]-l.ratUsers[r]))
		sums, entrantWorth = l.m.With(sums, entrant), l.m.Links[entrant].Worth
	}
	l.rankCandidates(cell, l.m.Divisor(cell, &sums, sums.Load) > sums.Load)
	less := func(s *model.Sums, link int32) {
		s.Users, s.Load, s.Gain = s.Users-1, s.Load-l.m.Links[link].Load, s.Gain-l.m.Links[link].Gain
		l.ejected = append(l.ejected, link)
	}
	l.ejected = l.ejected[:0]
	for cut, cutCost := 0, 0.0; cutCost < bestCost; {
		rest, cost, weakest := sums, cutCost, math.Inf(1)
		if cut < len(l.byWorth) {
			weakest = l.byWorth[cut].worth
		}
		rest.Worth = min(weakest, entrantWorth)
		holds := func() bool { return rest.Users <= seats && l.holds(cell, rest) }
		for i := 0; i < len(l.byCost) && cost < bestCost && !holds(); i++ {
			if next := l.byCost[i]; next.worth >= weakest {
				less(&rest, next.link)
				cost += next.cost
			}
		}
		l.meter.Spend(1 + len(l.ejected) - cut)
		if cost < bestCost && holds() {
			l.bestEjected, bestCost = append(l.bestEjected[:0], l.ejected...), cost
		}
		if weakest >= entrantWorth {
			break
		}
		for l.ejected = l.ejected[:cut]; cut < len(l.byWorth) && l.byWorth[cut].worth == weakest; cut++ {
			less(&sums, l.byWorth[cut].link)
			cutCost += l.byWorth[cut].cost
		}
	}
	return bestCost
}

func (l *Ejector) rankCandidates(cell int32, byBackhaul bool) {
	const noOtherPlace = 1e6
	l.byWorth = l.byWorth[:0]
	for _, link := range l.groups[cell].members {
		member := &l.m.Links[link]
		next := candidate{link, member.Worth, l.failures[member.User] + l.random.Float64()/2, member.Load}
		if byBackhaul {
			next.relief = member.Gain
		}
		if !l.couldMove(link) {
			next.cost = noOtherPlace
		}
		l.byWorth = append(l.byWorth, next)
	}
	l.byCost = append(l.byCost[:0], l.byWorth...)
	slices.SortFunc(l.byWorth, func(a, b candidate) int { return cmp.Compare(a.worth, b.worth) })
	slices.SortFunc(l.byCost, func(a, b candidate) int { return cmp.Compare(a.cost*b.relief, b.cost*a.relief) })
	l.meter.Spend(8 * len(l.byWorth))
}

// couldMove reports whether a link's user reaches the level alone on another link.
func (l *Ejector) couldMove(own int32) bool {
	user := l.m.Links[own].User
	for link := l.m.First[user]; link < l.m.First[user+1]; link++ {
		if link != own && l.m.Links[link].Worth >= l.level*l.m.Links[link].Load {
			return true
		}
	}
	return false
}
