package improve

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// noise is the relative gain that rounding alone might show.
const noise = 1e-13

// edits holds the new sums of the groups that one or two moves touch.
type edits struct {
	count int
	group [4]int32
	sums  [4]model.Sums
}

func (e *edits) find(g int32) *model.Sums {
	for i := 0; e != nil && i < e.count; i++ {
		if e.group[i] == g {
			return &e.sums[i]
		}
	}
	return nil
}

func (s *Search) edit(e *edits, link int32) *model.Sums {
	g := s.m.GroupOf(link)
	if sums := e.find(g); sums != nil {
		return sums
	}
	e.group[e.count], e.sums[e.count] = g, s.groups[g].sums
	e.count++
	return &e.sums[e.count-1]
}

func (s *Search) sumsAfter(e *edits, g int) *model.Sums {
	if sums := e.find(int32(g)); sums != nil {
		return sums
	}
	return &s.groups[g].sums
}

func (s *Search) pooledLoads(e *edits) (loads [rat.NumRATs]float64) {
	for g := 0; s.m.Pooled && g < len(s.groups); g++ {
		loads[s.m.Groups[g].RAT] += s.sumsAfter(e, g).Load
	}
	return loads
}

// gain returns what putting one or two users on these links would add, less
// what rounding might. It ignores seats.
func (s *Search) gain(links ...int32) float64 {
	var e edits
	gone := model.None
	for _, link := range links {
		if old := s.choice[s.m.Links[link].User]; old != model.None {
			sums := s.edit(&e, old)
			*sums, gone = s.without(*sums, old, gone), old
		}
	}
	for _, link := range links {
		sums := s.edit(&e, link)
		*sums = s.m.With(*sums, link)
	}

	gain, mbps := 0.0, s.ratMbps
	count := func(g int32, sums *model.Sums, load float64) {
		before := &s.groups[g]
		utility, groupMbps := s.utility(g, sums, load)
		gain += utility - before.utility - s.roundoff(before)
		mbps[s.m.Groups[g].RAT] += groupMbps - before.mbps
	}
	if s.m.Pooled {
		loads := s.pooledLoads(&e)
		for g := range s.groups {
			count(int32(g), s.sumsAfter(&e, g), loads[s.m.Groups[g].RAT])
		}
		s.meter.Spend(len(s.groups))
	} else {
		for i, g := range e.group[:e.count] {
			count(g, &e.sums[i], e.sums[i].Load)
		}
	}
	s.meter.Spend(2 * e.count)
	if s.penalty == 0 {
		return gain
	}
	return gain - s.penalty*(s.excess(mbps)-s.excess(s.ratMbps))
}

func (s *Search) roundoff(g *group) float64 {
	if s.m.Objective == rat.ProportionalFair {
		return noise * (math.Abs(g.utility) + math.Abs(g.sums.Worth) + g.sums.Weight)
	}
	return noise * math.Abs(g.utility)
}

// leaving returns what a user's cell gains by losing it, and joining what a cell gains
// by a new link. Their sum equals gain, and costs less to compute.
func (s *Search) leaving(user int32) float64 {
	link := s.choice[user]
	if !s.separable || link == model.None {
		return 0
	}
	l := &s.m.Links[link]
	cell := l.Cell
	if g := &s.groups[cell]; s.m.Objective == rat.Sum && 2*l.Worth < g.sums.Worth && 2*l.Load < g.sums.Load && 2*l.Gain < g.sums.Gain {
		return s.sumGain(cell, -l.Worth, -l.Gain, -l.Load)
	}
	sums := s.without(s.groups[cell].sums, link, model.None)
	utility, _ := s.utility(cell, &sums, sums.Load)
	return utility - s.groups[cell].utility - s.roundoff(&s.groups[cell])
}

func (s *Search) joining(link int32) float64 {
	if !s.separable {
		return s.gain(link)
	}
	l := &s.m.Links[link]
	cell := l.Cell
	if s.m.Objective == rat.Sum {
		return s.sumGain(cell, l.Worth, l.Gain, l.Load)
	}
	sums := s.m.With(s.groups[cell].sums, link)
	utility, _ := s.utility(cell, &sums, sums.Load)
	return utility - s.groups[cell].utility - s.roundoff(&s.groups[cell])
}

// sumGain is the quick way to a cell's gain under the sum, where the search spends most of its time.
func (s *Search) sumGain(cell int32, worth, gain, load float64) float64 {
	g := &s.groups[cell]
	divisor := g.sums.Load + load
	if byBackhaul := (g.sums.Gain + gain) * s.m.Groups[cell].PerBackhaul; byBackhaul > divisor {
		divisor = byBackhaul
	}
	return (g.sums.Worth+worth)/divisor - g.utility - noise*g.utility
}

// fits reports whether one or two moves keep to C2 and C4.
func (s *Search) fits(links ...int32) bool {
	for _, link := range links {
		cell := s.m.Links[link].Cell
		r := s.m.Cells[cell].RAT
		onCell, onRAT := s.cellUsers[cell], s.ratUsers[r]
		if onCell+len(links) <= s.m.Cells[cell].Seats && onRAT+len(links) <= s.m.RATSeats[r] {
			continue
		}
		count := func(link int32, change int) {
			if other := s.m.Links[link].Cell; other == cell {
				onCell, onRAT = onCell+change, onRAT+change
			} else if s.m.Cells[other].RAT == r {
				onRAT += change
			}
		}
		for _, other := range links {
			count(other, 1)
			if old := s.choice[s.m.Links[other].User]; old != model.None {
				count(old, -1)
			}
		}
		if onCell > s.m.Cells[cell].Seats || onRAT > s.m.RATSeats[r] {
			return false
		}
	}
	return true
}

// MarginalPrices returns for each user a price between what it adds to its cell and
// what it would add to the next best. Under the sum these swing so widely from
// one assignment to the next that a part of them is the better guess.
func (s *Search) MarginalPrices() []float64 {
	prices := make([]float64, s.m.Users())
	penalty, trust := s.penalty, 1.0
	if s.m.Objective == rat.Sum {
		trust = 0.3
	}
	s.penalty = 0
	for user, own := range s.choice {
		s.detach(own)
		s.choice[user] = model.None
		s.rescoreAround(own)
		here, elsewhere := s.joining(own), math.Inf(-1)
		for link := s.m.First[user]; link < s.m.First[user+1]; link++ {
			if link != own {
				elsewhere = max(elsewhere, s.joining(link))
			}
		}
		if s.m.Power > 0 { // A weak link elsewhere can cost any multiple of the user's own.
			elsewhere = max(elsewhere, 1.5*here)
		}
		if price := (here + min(elsewhere, here)) / 2; math.Abs(price) < math.MaxFloat64 {
			prices[user] = trust * price
		}
		s.move(own)
	}
	s.penalty = penalty
	s.meter.Spend(2 * len(s.m.Links))
	return prices
}

func (s *Search) rescoreAround(link int32) {
	if s.touch(link); s.m.Pooled {
		s.scoreGroups()
	}
}
