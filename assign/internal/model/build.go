package model

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
	"github.com/hetsim/hetsim/rat"
)

// source leads from a model back to its problem.
type source struct {
	problem *rat.Problem
	// userOf holds the problem's user for each of the model's.
	userOf []int32
	// cellFor holds the model's cell for each of the problem's.
	cellFor []int32
	// weightUnit is the α that a Weight of 1 stands for.
	weightUnit float64
}

// New restates a valid problem. The two have the same optimum.
func New(p *rat.Problem, workers int) *Model { return build(p, workers, true) }

// NewUnmerged is New with every cell kept apart, so that any assignment has its own choice.
func NewUnmerged(p *rat.Problem, workers int) *Model { return build(p, workers, false) }

func build(p *rat.Problem, workers int, merging bool) *Model {
	m := &Model{Objective: p.Effective(), Power: powerOf(p), source: source{problem: p}}
	reach := measureCells(p)
	m.orderUsers()
	m.scaleWeights()
	m.setRATLimits(reach)
	var merge [rat.NumRATs]bool
	if merging {
		merge = m.mergeable(reach)
	}
	m.addCells(reach, merge)
	if len(m.Cells) == len(p.Cells) {
		m.copyLinks(workers)
	} else {
		m.mergeLinks()
	}
	m.indexLinks()
	return m
}

// A cellReach is what a cell of the problem could carry at most.
type cellReach struct {
	users int
	mbps  float64
}

func measureCells(p *rat.Problem) []cellReach {
	reach := make([]cellReach, len(p.Cells))
	for link, cell := range p.LinkCell {
		reach[cell].users++
		if p.RateMbps[link] > reach[cell].mbps {
			reach[cell].mbps = p.RateMbps[link]
		}
	}
	return reach
}

// orderUsers sorts the linked users by their fastest cell, so that those of one
// cell lie together in memory.
func (m *Model) orderUsers() {
	p := m.problem
	home := make([]int32, p.NumUsers())
	next := make([]int32, len(p.Cells)+1)
	for user := range home {
		home[user] = rat.NoCell
		fastest := 0.0
		for link, end := p.Links(user); link < end; link++ {
			if p.RateMbps[link] > fastest {
				home[user], fastest = p.LinkCell[link], p.RateMbps[link]
			}
		}
		if home[user] != rat.NoCell {
			next[home[user]+1]++
		}
	}
	for cell := range p.Cells {
		next[cell+1] += next[cell]
	}
	m.userOf = make([]int32, next[len(p.Cells)])
	for user, cell := range home {
		if cell != rat.NoCell {
			m.userOf[next[cell]] = int32(user)
			next[cell]++
		}
	}
}

// scaleWeights divides by the common weight or by a power of two: both are exact.
func (m *Model) scaleWeights() {
	m.Weight = make([]float64, len(m.userOf))
	m.EqualWeights, m.weightUnit = true, 1
	total := 0.0
	for i, user := range m.userOf {
		m.Weight[i] = m.problem.Weight(int(user))
		m.EqualWeights = m.EqualWeights && m.Weight[i] == m.Weight[0]
		m.weightUnit = m.Weight[0]
		total += m.Weight[i]
	}
	if !m.EqualWeights {
		m.weightUnit = math.Ldexp(1, int(math.Round(math.Log2(total/float64(m.Users())))))
	}
	var scaled accurate.Sum
	for i := range m.Weight {
		m.Weight[i] /= m.weightUnit
		scaled.Add(m.Weight[i])
	}
	m.TotalWeight = scaled.Value()
}

func (m *Model) setRATLimits(reach []cellReach) {
	p := m.problem
	var mostMbps [rat.NumRATs]float64
	for k, cell := range p.Cells {
		if p.Pool == rat.PoolRAT {
			mostMbps[cell.RAT] = max(mostMbps[cell.RAT], reach[k].mbps)
		} else {
			mostMbps[cell.RAT] += min(reach[k].mbps, cell.BackhaulMbps.Max())
		}
	}
	for r := range rat.NumRATs {
		m.RATSeats[r] = p.RATMaxUsers[r].Count(m.Users())
		m.RATMbps[r] = math.Inf(1)
		if limit := p.RATMaxMbps[r].Max(); limit < mostMbps[r] {
			m.RATMbps[r] = limit * (1 + rat.ThroughputTolerance)
		}
	}
}

// mergeable says for each RAT whether it is pooled and no limit tells its cells
// apart. A user's fastest link on it is then at least as good as any other.
func (m *Model) mergeable(reach []cellReach) (merge [rat.NumRATs]bool) {
	for r := range merge {
		merge[r] = m.problem.Pool == rat.PoolRAT && math.IsInf(m.RATMbps[r], 1)
	}
	for k, cell := range m.problem.Cells {
		seats := min(reach[k].users, m.RATSeats[cell.RAT])
		if cell.MaxUsers.Count(seats) < seats || cell.BackhaulMbps.Max() < reach[k].mbps {
			merge[cell.RAT] = false
		}
	}
	return merge
}

func (m *Model) addCells(reach []cellReach, merge [rat.NumRATs]bool) {
	p := m.problem
	pooledMedium := [rat.NumRATs]int32{None, None}
	plainGroup := [rat.NumRATs]int32{None, None}
	m.cellFor = make([]int32, len(p.Cells))
	m.Cells, m.Groups, m.Media = make([]Cell, 0, len(p.Cells)), make([]Group, 0, p.NumMedia()), make([]Medium, 0, p.NumMedia())
	for k, cell := range p.Cells {
		r := cell.RAT
		if merge[r] && pooledMedium[r] != None {
			m.cellFor[k] = m.Media[pooledMedium[r]].Cells[0]
			continue
		}
		if p.Pool == rat.PoolCell || pooledMedium[r] == None {
			pooledMedium[r], plainGroup[r] = int32(len(m.Media)), None
			m.Media = append(m.Media, Medium{RAT: r, SharesThroughput: cell.SharesThroughput()})
		}
		added := Cell{RAT: r, SharesThroughput: cell.SharesThroughput(), Medium: pooledMedium[r], Group: plainGroup[r], Seats: m.Users()}
		if !merge[r] {
			added.Seats = cell.MaxUsers.Count(m.Users())
		}
		if backhaul := cell.BackhaulMbps.Max(); backhaul < reach[k].mbps {
			added.Group = int32(len(m.Groups))
			m.Groups = append(m.Groups, Group{RAT: r, Medium: added.Medium, PerBackhaul: 1 / backhaul})
		} else if added.Group == None {
			added.Group, plainGroup[r] = int32(len(m.Groups)), int32(len(m.Groups))
			m.Groups = append(m.Groups, Group{RAT: r, Medium: added.Medium})
		}
		m.cellFor[k] = int32(len(m.Cells))
		m.Media[added.Medium].Cells = append(m.Media[added.Medium].Cells, m.cellFor[k])
		m.Cells = append(m.Cells, added)
	}
	m.Pooled = len(m.Cells) > len(m.Media)
}

// copyLinks gives each link of the problem one in the model.
func (m *Model) copyLinks(workers int) {
	const linksAWorker = 20_000
	p := m.problem
	m.Links, m.First = make([]Link, len(p.LinkCell)), make([]int32, m.Users()+1)
	place := make([]int32, p.NumUsers())
	for i, user := range m.userOf {
		place[user], m.First[i+1] = int32(i), m.First[i]+p.FirstLink[user+1]-p.FirstLink[user]
	}
	workers = min(workers, 1+len(m.Links)/linksAWorker)
	ShareOut(workers, workers, func(_, share int) {
		// In the problem's order every cell's part fills from its start, which spares the cache.
		for user := len(place) * share / workers; user < len(place)*(share+1)/workers; user++ {
			first, end := p.Links(user)
			for i, link := place[user], first; link < end; link++ {
				m.Links[int(m.First[i])+link-first] = m.newLink(i, p.LinkCell[link], p.RateMbps[link])
			}
		}
	})
}

// mergeLinks keeps each user's fastest link to each cell of the model.
func (m *Model) mergeLinks() {
	p := m.problem
	m.Links = make([]Link, 0, len(p.LinkCell))
	m.First = make([]int32, 1, m.Users()+1)
	latest := make([]int32, len(m.Cells)) // one more than each cell's latest link
	for i, user := range m.userOf {
		for link, end := p.Links(int(user)); link < end; link++ {
			cell := m.cellFor[p.LinkCell[link]]
			added := m.newLink(int32(i), cell, p.RateMbps[link])
			if latest[cell] <= m.First[i] {
				m.Links = append(m.Links, added)
				latest[cell] = int32(len(m.Links))
			} else if twin := &m.Links[latest[cell]-1]; added.Gain > twin.Gain || added.Load < twin.Load {
				*twin = added
			}
		}
		m.First = append(m.First, int32(len(m.Links)))
	}
}

func (m *Model) newLink(user, cell int32, rate float64) Link {
	link := Link{User: user, Cell: cell, Gain: rate, Load: 1}
	if m.Cells[cell].SharesThroughput {
		link.Gain, link.Load = 1, 1/rate
	}
	switch {
	case m.Objective == rat.Sum:
		link.Worth = link.Gain * m.Weight[user]
	case m.Objective == rat.MaxMin:
		link.Worth = link.Gain / m.Weight[user]
	case m.Objective == rat.AlphaFair:
		link.Worth = m.Weight[user] / pow(link.Gain, m.Power) / -m.Power
	case link.Gain != 1:
		link.Worth = math.Log(link.Gain) * m.Weight[user]
	}
	return link
}

// indexLinks lists the links of each cell and medium, and trims the seats to them.
func (m *Model) indexLinks() {
	count := make([]int, len(m.Cells))
	for i := range m.Links {
		count[m.Links[i].Cell]++
	}
	free, mostSeats := make([]int32, len(m.Links)), 0
	for k := range m.Media {
		medium := &m.Media[k]
		start := free
		for _, c := range medium.Cells {
			cell := &m.Cells[c]
			cell.Links, free = free[:0:count[c]], free[count[c]:]
			cell.Seats = min(cell.Seats, count[c])
			medium.Seats += cell.Seats
		}
		medium.Links = start[:len(start)-len(free)]
		medium.Seats = min(medium.Seats, m.RATSeats[medium.RAT])
		mostSeats = max(mostSeats, medium.Seats)
	}
	m.tabulate(mostSeats)
	for i := range m.Links {
		cell := &m.Cells[m.Links[i].Cell]
		cell.Links = append(cell.Links, int32(i))
	}
}
