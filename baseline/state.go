package baseline

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// A state is an assignment that can tell cheaply what a move or a swap would do.
type state struct {
	*grouping
	link    []int32
	free    *seats
	members roster
	totals  []sums
	scores  []score
	ratMbps [rat.NumRATs]float64

	// moves counts the moves so far. changed holds its value at each medium's last
	// change, and lastTurn at each user's last turn.
	moves             int
	changed, lastTurn []int
	// coupled says that a limit on a RAT lets any move matter to every user.
	coupled    bool
	swapsTried int
}

func newState(p *rat.Problem, link []int32) *state {
	g := newGrouping(p)
	s := &state{
		grouping: g, link: link, free: newSeats(p), members: newRoster(len(g.medium), len(link)),
		totals: make([]sums, len(g.medium)), scores: make([]score, p.NumMedia()),
		changed: make([]int, p.NumMedia()), lastTurn: slices.Repeat([]int{-1}, len(link)),
		coupled: limitsThroughput(p) || p.RATMaxUsers[rat.WiFi].IsSet() || p.RATMaxUsers[rat.OFDMA].IsSet(),
	}
	for user, l := range link {
		if l != noLink {
			s.free.take(p.LinkCell[l])
			s.members.add(g.ofLink(l), int32(user))
		}
	}
	s.refresh()
	return s
}

// refresh sums everything anew, which sheds the rounding of earlier changes.
func (s *state) refresh() {
	for group := range s.totals {
		s.totals[group] = s.empty()
	}
	for user, link := range s.link {
		if link != noLink {
			total := &s.totals[s.ofLink(link)]
			*total = s.add(*total, s.single(int32(user), link))
		}
	}
	s.ratMbps = [rat.NumRATs]float64{}
	for medium := range s.scores {
		s.scores[medium] = s.score(s.totals, medium)
		s.ratMbps[s.ratOf[medium]] += s.scores[medium].mbps
	}
}

// without returns the sums of a user's group as they would be without it.
func (s *state) without(user int32) sums {
	return s.less(s.totals[s.ofLink(s.link[user])], user, user)
}

// less takes a user out of its group's sums. gone is another user that has been
// taken out of them already, or the user itself.
func (s *state) less(total sums, user, gone int32) sums {
	members, own := s.members.users[s.ofLink(s.link[user])], s.single(user, s.link[user])
	stays := func(member int32) bool { return member != user && member != gone }
	staysAsWeak := func(member int32) bool { return stays(member) && s.single(member, s.link[member]).worth == own.worth }
	const most = 0.9 // Taking away a larger part would leave mostly rounding error.
	if own.load > most*total.load || own.gain > most*total.gain || own.weight > most*total.weight ||
		(s.scalesWorth() && math.Abs(own.worth) > most*math.Abs(total.worth)) ||
		(s.objective == rat.MaxMin && own.worth == total.worth && !slices.ContainsFunc(members, staysAsWeak)) {
		rest := s.empty()
		for _, member := range members {
			if stays(member) {
				rest = s.add(rest, s.single(member, s.link[member]))
			}
		}
		return rest
	}
	rest := sums{total.load - own.load, total.backhaulLoad - own.backhaulLoad, total.gain - own.gain, total.weight - own.weight, total.worth}
	if s.objective != rat.MaxMin {
		rest.worth -= own.worth
	}
	return rest
}

// A change gives two groups, which may be the same, new sums.
type change struct {
	groups  [2]int32
	totals  [2]sums
	scores  [2]score
	ratMbps [rat.NumRATs]float64
}

// move returns the change of a user going to a link; rest is without(user).
func (s *state) move(user, link int32, rest sums) change {
	from, to := s.ofLink(s.link[user]), s.ofLink(link)
	joined := s.totals[to]
	if from == to {
		joined = rest
	}
	return s.try([2]int32{from, to}, [2]sums{rest, s.add(joined, s.single(user, link))})
}

// try scores new sums for two groups. For one group twice, the second counts.
func (s *state) try(groups [2]int32, totals [2]sums) change {
	c := change{groups: groups, totals: totals, ratMbps: s.ratMbps}
	kept := [2]sums{s.totals[groups[0]], s.totals[groups[1]]}
	s.totals[groups[0]], s.totals[groups[1]] = totals[0], totals[1]
	for i, group := range groups {
		medium := s.medium[group]
		c.scores[i] = s.score(s.totals, medium)
		if i == 0 || medium != s.medium[groups[0]] {
			c.ratMbps[s.ratOf[medium]] += c.scores[i].mbps - s.scores[medium].mbps
		}
	}
	s.totals[groups[0]], s.totals[groups[1]] = kept[0], kept[1]
	return c
}

func (s *state) apply(c change) {
	for i, group := range c.groups {
		s.totals[group], s.scores[s.medium[group]] = c.totals[i], c.scores[i]
	}
	s.ratMbps = c.ratMbps
}

// attach records a user's new link; apply brings the sums up to date.
func (s *state) attach(user, link int32) {
	s.moves++
	s.changed[s.medium[s.ofLink(s.link[user])]], s.changed[s.medium[s.ofLink(link)]] = s.moves, s.moves
	s.free.release(s.p.LinkCell[s.link[user]])
	s.members.remove(s.ofLink(s.link[user]), user)
	s.link[user] = link
	s.free.take(s.p.LinkCell[link])
	s.members.add(s.ofLink(link), user)
}

// takeTurn reports whether anything in a user's reach has changed since its last turn.
func (s *state) takeTurn(user int32) bool {
	since := s.lastTurn[user]
	s.lastTurn[user] = s.moves
	first, end := s.p.Links(int(user))
	for link := int32(first); link < int32(end); link++ {
		if s.coupled || s.changed[s.medium[s.ofLink(link)]] > since {
			return true
		}
	}
	return false
}

// leastStep is the relative improvement below which a change is rounding error.
const leastStep = 1e-11

// improves reports whether a change comes nearer to meeting C1 or, at no greater
// excess, raises the objective. Under max-min, raising the worse of its two media counts.
func (s *state) improves(c change) bool {
	if was, is := s.excessMbps(s.ratMbps), s.excessMbps(c.ratMbps); is > was || is < was*(1-leastStep) {
		return is < was
	}
	first, second := s.scores[s.medium[c.groups[0]]].value, s.scores[s.medium[c.groups[1]]].value
	was, is := s.combine(first, second), s.combine(c.scores[0].value, c.scores[1].value)
	scale := math.Abs(was)
	switch s.objective {
	case rat.ProportionalFair:
		scale += c.totals[0].weight + c.totals[1].weight
	case rat.AlphaFair: // Near A = 1 most of a value is the constant Σα/(1−A).
		scale *= min(max(math.Abs(1-s.p.Alpha), 1e-3), 1)
	}
	return is > was+leastStep*scale
}
