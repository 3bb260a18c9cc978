package improve

import (
	"iter"
	"math"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// never is a work limit that is never reached.
const never = math.MaxInt64

// checkEvery is how many users pass between looks at the context.
const checkEvery = 1024

// Complete gives each user without a link the one that gains most. A user who
// finds no free seat is put above a limit; Complete reports whether none was.
func (s *Search) Complete() (seated bool) {
	seated = true
	hurry, placed := false, 0
	for user := range scattered(s.m) {
		if s.choice[user] != model.None {
			continue
		}
		hurry = hurry || (placed%checkEvery == 0 && s.m.Pooled && s.meter.Interrupted())
		placed++
		best, bestGain, bestFits := s.m.First[user], math.Inf(-1), false
		for link := s.m.First[user]; link < s.m.First[user+1]; link++ {
			gain, fits := 0.0, s.fits(link)
			if !hurry {
				gain = s.joining(link)
			}
			if (fits && !bestFits) || (fits == bestFits && gain > bestGain) {
				best, bestGain, bestFits = link, gain, fits
			}
		}
		s.move(best)
		seated = seated && bestFits
		s.meter.Spend(2 * int(s.m.First[user+1]-s.m.First[user]))
	}
	return seated
}

// scattered yields every user. Neighbours lie together in memory, so a stride lets all
// cells fill evenly. Where cells are large it goes by blocks, which spares the cache.
func scattered(m *model.Model) iter.Seq[int] {
	return func(yield func(int) bool) {
		users := m.Users()
		block := min(1+users/len(m.Cells)/64, 16)
		blocks := (users + block - 1) / block
		stride := coprimeStride(blocks)
		for b := range blocks {
			first := b * stride % blocks * block
			for user := first; user < min(first+block, users); user++ {
				if !yield(user) {
					return
				}
			}
		}
	}
}

// coprimeStride returns a step near n/φ that visits all of 0 to n−1.
func coprimeStride(n int) int {
	for stride := int(float64(n)/math.Phi) + 1; ; stride++ {
		a, b := n, stride
		for b != 0 {
			a, b = b, a%b
		}
		if a == 1 {
			return stride
		}
	}
}

// Moves moves single users for at most so many passes, while that gains.
func (s *Search) Moves(passes int) { s.movesSince(0, passes) }

// movesSince looks only at users near cells that changed after a clock reading.
func (s *Search) movesSince(since int64, passes int) {
	for ; passes > 0 && since < s.clock; passes-- {
		start := s.clock
		for user := range int32(s.m.Users()) {
			if user%checkEvery == 0 && s.mustStop() {
				return
			}
			if !s.nearChange(user, since) {
				continue
			}
			if link, gain := s.bestMove(user); gain > 0 {
				s.move(link)
			}
		}
		s.meter.Spend(len(s.m.Links) / 8)
		since = start
	}
}

func (s *Search) nearChange(user int32, since int64) bool {
	first, end := s.m.First[user], s.m.First[user+1]
	for link := first; link < end && end-first > 1; link++ {
		if !s.separable || s.changed[s.m.Links[link].Cell] > since {
			return true
		}
	}
	return false
}

// mustStop reports whether the context has ended, or the work given to Descend.
func (s *Search) mustStop() bool { return s.meter.Spent() > s.until || s.meter.Interrupted() }

// Descend makes moves and swaps for at most so many rounds and about so much work,
// while they gain. It raises the penalty on C1 until that holds, if it can.
func (s *Search) Descend(rounds int, work float64) {
	s.until = s.meter.Spent() + int64(work)
	defer func() { s.until = never }()
	if s.m.Objective == rat.MaxMin {
		for _, squarings := range []int{2, 4, 6} {
			s.sharpen(squarings)
			s.descendWithinC1(rounds)
		}
		return
	}
	s.descendWithinC1(rounds)
}

// sharpen sets q, and measures utilities from the worst group as it is now.
func (s *Search) sharpen(squarings int) {
	s.reference, _ = s.m.Total(s.m.GroupSums(s.choice))
	s.squarings = squarings
	s.rescore()
}

func (s *Search) descendWithinC1(rounds int) {
	if !s.m.HasThroughputLimits() {
		s.descend(rounds)
		return
	}
	s.penalty = s.scale() / 2
	for range 12 {
		if s.descend(rounds); s.excess(s.ratMbps) == 0 || s.meter.Interrupted() {
			return
		}
		if s.penalty *= 3; s.mustStop() { // A feasible answer is worth a few more passes.
			s.until = s.meter.Spent() + int64(8*len(s.m.Links))
		}
	}
}

// scale returns about what the total would lose if all throughput fell by a factor of e.
func (s *Search) scale() float64 {
	if s.m.Objective == rat.ProportionalFair {
		return s.m.TotalWeight
	}
	total := 0.0
	for g := range s.groups {
		total += math.Abs(s.groups[g].utility)
	}
	return total * math.Abs(s.m.Power)
}

func (s *Search) descend(rounds int) {
	const passesARound = 4
	var movesDone, pairsDone int64
	for ; rounds > 0 && pairsDone < s.clock; rounds-- {
		start := s.clock
		s.movesSince(movesDone, passesARound)
		movesDone = start
		start = s.clock
		s.pairsSince(pairsDone)
		pairsDone = start
	}
}

// bestMove returns a user's best other link with a free seat, or None.
func (s *Search) bestMove(user int32) (best int32, gain float64) {
	best, gain = model.None, math.Inf(-1)
	for link := s.m.First[user]; link < s.m.First[user+1]; link++ {
		if link == s.choice[user] {
			continue
		}
		if joining := s.joining(link); joining > gain && s.fits(link) {
			best, gain = link, joining
		}
	}
	s.meter.Spend(2 * int(s.m.First[user+1]-s.m.First[user]))
	return best, gain + s.leaving(user)
}
