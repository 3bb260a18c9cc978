package offset

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/steering"
	"github.com/hetsim/hetsim/plan/internal/tally"
	"github.com/hetsim/hetsim/rat"
)

const (
	// keptLinks is how many of a user's strongest links the fit looks at.
	keptLinks = 12
	// worthwhile is the least gain in each drop for which a cell's offset
	// changes, in nats, so that cells that hardly matter stay as they are.
	worthwhile = 1e-4
	// mostAlpha is the largest exponent that a fit aims at. Past it, as under max-min, the
	// objective rests on a few users, who are elsewhere in the next drop.
	mostAlpha = 4
)

type link struct {
	signalDBm float64
	// preference ranks it within its class while thresholds are tuned.
	preference float64
	// cell numbers its offset.
	cell int32
	user int32
	// tallied leads to the cell's medium in the user's own drop.
	tallied tally.Link
}

type user struct {
	weight     float64
	first, end int32
	// best and second are the links that the rule ranks first and second, or -1.
	best, second int32
}

// A search holds all drops end to end, with the rule's choices at the present offsets.
type search struct {
	// cells is nil where several share an offset.
	cells []rat.Cell
	// steers is set where an offset lowers an access point's threshold, and does nothing to a cellular cell.
	steers    bool
	drops     int
	offsetsDB []float64
	users     []user
	links     []link
	linksOf   [][]int32
	// goal is what the search maximises. media holds those of all drops, as the tally's cells.
	goal  tally.Goal
	media []rat.Cell
	tally *tally.Tally
	// nat is what the total gains where a user of weight 1 gains one.
	nat float64
	// movers holds, for each step, the links whose user changes cell there.
	movers [][]int32
}

// newSearch takes the number of each cell's offset, or nil where each has its own. No user may have two links with one offset.
func newSearch(drops []*rat.Problem, offsetOf []int32) *search {
	s := &search{
		cells: drops[0].Cells, drops: len(drops), media: slices.Repeat(mediaOf(drops[0]), len(drops)),
		linksOf: make([][]int32, len(drops[0].Cells)), movers: make([][]int32, len(stepsDB)),
	}
	if own := tally.GoalOf(drops[0]); own.Objective != rat.MaxMin {
		s.goal = tally.Goal{Objective: own.Objective, Alpha: min(own.Alpha, mostAlpha)}
	}
	s.tally = s.newTally()
	var links int
	for _, p := range drops {
		links += min(len(p.LinkCell), keptLinks*p.NumUsers())
	}
	s.links = make([]link, 0, links)
	for drop, p := range drops {
		for u := range p.NumUsers() {
			s.addUser(p, u, drop*p.NumMedia())
		}
	}
	if offsetOf != nil {
		s.cells, s.linksOf = nil, s.linksOf[:slices.Max(offsetOf)+1]
	}
	for i := range s.links {
		l := &s.links[i]
		if offsetOf != nil {
			l.cell = offsetOf[l.cell]
		}
		s.linksOf[l.cell] = append(s.linksOf[l.cell], int32(i))
	}
	return s
}

// steer turns the search to the access points' thresholds.
func (s *search) steer(preference func(cell int32, signalDBm float64) float64) {
	for i := range s.links {
		s.links[i].preference = preference(s.links[i].cell, s.links[i].signalDBm)
	}
	s.steers = true
}

// mediaOf returns a cell for each medium. Where a RAT is one medium, the search
// leaves out its cells' limits, so that a move costs no more than elsewhere.
func mediaOf(p *rat.Problem) []rat.Cell {
	if p.Pool == rat.PoolRAT {
		airtimeFair := !slices.ContainsFunc(p.Cells, func(c rat.Cell) bool { return c.SharesThroughput() })
		return []rat.Cell{rat.WiFi: {RAT: rat.WiFi, AirtimeFair: airtimeFair}, rat.OFDMA: {RAT: rat.OFDMA}}
	}
	return p.Cells
}

func (s *search) newTally() *tally.Tally {
	t := tally.New(s.media, s.goal, rat.PoolCell)
	t.ChargeExcess = true // A full cell sends whoever comes last to another.
	return t
}

// fork returns a search of the same links, which may run beside others.
func (s *search) fork() *search {
	own := *s
	own.users, own.movers = slices.Clone(s.users), make([][]int32, len(stepsDB))
	own.tally = s.newTally()
	return &own
}

func (s *search) addUser(p *rat.Problem, u, firstMedium int) {
	start := len(s.links)
	for i, end := p.Links(u); i < end; i++ {
		s.links = append(s.links, link{
			signalDBm: p.SignalDBm[i], cell: p.LinkCell[i], user: int32(len(s.users)),
			tallied: tally.NewLink(int32(firstMedium+p.Medium(p.LinkCell[i])), p.RateMbps[i]),
		})
	}
	if len(s.links) > start+keptLinks {
		slices.SortStableFunc(s.links[start:], func(a, b link) int { return cmp.Compare(b.signalDBm, a.signalDBm) })
		s.links = s.links[:start+keptLinks]
	}
	if len(s.links) > start {
		s.users = append(s.users, user{weight: p.Weight(u), first: int32(start), end: int32(len(s.links))})
	}
}

func (s *search) score(i int32) float64 { return s.scoreAt(&s.links[i], s.offsetsDB[s.links[i].cell]) }

func (s *search) scoreAt(l *link, offsetDB float64) float64 {
	switch {
	case !s.steers:
		return l.signalDBm + offsetDB
	case s.cells[l.cell].RAT != rat.WiFi:
		return l.preference
	case l.signalDBm+offsetDB >= centreDBm:
		return l.preference + steering.ClassStep
	}
	return l.preference - steering.ClassStep
}

func (s *search) rank(u *user) {
	u.best, u.second = -1, -1
	best, second := math.Inf(-1), math.Inf(-1)
	for i := u.first; i < u.end; i++ {
		switch score := s.score(i); {
		case score > best:
			u.best, u.second, best, second = i, u.best, score, best
		case score > second:
			u.second, second = i, score
		}
	}
}

func (s *search) reset(offsetsDB []float64) {
	s.offsetsDB = offsetsDB
	s.tally.Clear()
	for i := range s.users {
		u := &s.users[i]
		s.rank(u)
		s.tally.Join(s.links[u.best].tallied, u.weight)
	}
	s.tally.Keep()
	if s.nat = 1; s.goal.Objective == rat.AlphaFair {
		s.nat = s.scale() / s.weight()
	}
}

func (s *search) total() float64 { return s.tally.Objective() }

// scale is the size of a gain of one nat for each user, or its like for a sum.
func (s *search) scale() float64 {
	switch s.goal.Objective {
	case rat.Sum:
		return s.total()
	case rat.AlphaFair:
		return (1 - s.goal.Alpha) * s.total()
	}
	return s.weight()
}

func (s *search) weight() (weight float64) {
	for _, u := range s.users {
		weight += u.weight
	}
	return weight
}

// reach is how many steps one cell may move at a time. A threshold may have far to go before it meets any user.
func (s *search) reach() int {
	if s.steers {
		return len(stepsDB)
	}
	return 8
}

// tune moves one cell to its best step within reach, the others held still.
func (s *search) tune(cell int32) {
	now := nearestStep(s.offsetsDB[cell])
	s.sortMovers(cell, now)
	best, bestGain := now, worthwhile*s.nat*float64(s.drops)
	for _, direction := range []int{-1, 1} {
		var gain float64
		for step := now + direction; step >= max(now-s.reach(), 0) && step <= min(now+s.reach(), len(stepsDB)-1); step += direction {
			if gain += s.move(s.movers[step]); gain > bestGain {
				best, bestGain = step, gain
			}
		}
		s.tally.Undo()
	}
	if best == now {
		return
	}
	for step := min(best, now); step <= max(best, now); step++ {
		s.move(s.movers[step])
	}
	s.tally.Keep()
	s.offsetsDB[cell] = stepsDB[best]
	for _, i := range s.linksOf[cell] {
		s.rank(&s.users[s.links[i].user])
	}
}

// sortMovers files each of a cell's links under the step, going out from the
// present one, at which its user joins or leaves the cell.
func (s *search) sortMovers(cell int32, now int) {
	for step := range s.movers {
		s.movers[step] = s.movers[step][:0]
	}
	low, high := max(now-s.reach(), 0), min(now+s.reach(), len(stepsDB)-1)
	for _, i := range s.linksOf[cell] {
		u := &s.users[s.links[i].user]
		rival, direction, last := u.best, 1, high
		if rival == i {
			rival, direction, last = u.second, -1, low
		}
		if rival < 0 {
			continue
		}
		l, rivalScore := &s.links[i], s.score(rival)
		changes := func(step int) bool {
			score := s.scoreAt(l, stepsDB[step])
			wins := score > rivalScore || score == rivalScore && i < rival
			return wins != (u.best == i)
		}
		if !changes(last) {
			continue
		}
		step := now + direction
		for !changes(step) {
			step += direction
		}
		s.movers[step] = append(s.movers[step], i)
	}
}

// move takes each link's user to the link or away from it, and returns the gain.
func (s *search) move(links []int32) float64 {
	for _, i := range links {
		u := &s.users[s.links[i].user]
		to := i
		if u.best == i {
			to = u.second
		}
		s.tally.Leave(s.links[u.best].tallied, u.weight)
		s.tally.Join(s.links[to].tallied, u.weight)
	}
	return s.tally.Update()
}
