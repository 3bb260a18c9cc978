// Package maxmin bounds the max-min objective, by proving that no assignment reaches
// a level of min w/α. There are two proofs.
//
// Propagation closes each link whose cell would fall below the level, given the
// fixed users, who have no other link. It succeeds if a user is left with none.
//
// Packing is a Lagrangian relaxation. It gives each user a multiplier λ ≥ 0, here
// called its weight (not the α of the objective). Each medium packs the heaviest set
// that it can serve at the level, which is a knapsack problem. The proof succeeds if
// the media together hold less than Σλ. Subgradient steps adjust the weights.
package maxmin

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// rounding is the share by which a level is lowered before it is tested. It
// covers the error in adding a million terms.
const rounding = 2e-10

// A Prover tests levels on one model.
type Prover struct {
	m     *model.Model
	meter *model.Meter
	level float64

	// Domain is what is left of the last domain at the last level.
	Domain *model.Domain
	// The sums over fixed users.
	media, groups []model.Sums
	cellUsers     []int
	ratUsers      [rat.NumRATs]int
	ratWeight     [rat.NumRATs]float64

	queue  []int32
	queued []bool
	multipliers
}

// New returns a prover for a max-min model.
func New(m *model.Model, meter *model.Meter) *Prover {
	return &Prover{
		m: m, meter: meter, Domain: model.NewDomain(m),
		media: make([]model.Sums, len(m.Media)), groups: make([]model.Sums, len(m.Groups)),
		cellUsers: make([]int, len(m.Cells)), queued: make([]bool, len(m.Media)),
		multipliers: multipliers{
			weight: make([]float64, m.Users()), holders: make([]int32, m.Users()), direction: make([]float64, m.Users()),
			candidates: make([][]int32, len(m.Media)), spreads: make([]spread, len(m.Media)),
		},
	}
}

// RefuteByPropagation reports whether fixing users alone shows that no assignment in a
// domain reaches a level.
func (p *Prover) RefuteByPropagation(domain *model.Domain, level float64) bool {
	p.start(domain, level)
	for link := range int32(len(p.m.Links)) {
		if p.Domain.Fixed(link) && !p.fix(link) {
			return true
		}
	}
	for next := 0; next < len(p.queue) && !p.meter.Interrupted(); next++ {
		k := p.queue[next]
		p.queued[k] = false
		for _, link := range p.m.Media[k].Links {
			if p.Domain.Open[link] && !p.Domain.Fixed(link) && !p.admits(link) && !p.close(link) {
				return true
			}
		}
		p.meter.Spend(len(p.m.Media[k].Links))
	}
	return false
}

func (p *Prover) start(domain *model.Domain, level float64) {
	p.level = level * (1 - rounding*math.Max(1, float64(p.m.Users())/1e6))
	copy(p.Domain.Open, domain.Open)
	copy(p.Domain.Options, domain.Options)
	copy(p.Domain.Fewest, domain.Fewest)
	copy(p.Domain.Most, domain.Most)
	copy(p.Domain.Weakest, domain.Weakest)
	clear(p.media)
	clear(p.groups)
	clear(p.cellUsers)
	p.ratUsers, p.ratWeight, p.queue = [rat.NumRATs]int{}, [rat.NumRATs]float64{}, p.queue[:0]
	for k := range p.queued {
		p.queue, p.queued[k] = append(p.queue, int32(k)), true
	}
	p.meter.Spend(len(p.m.Links) / 2)
}

// admits reports whether a link can join the fixed users. More users never raise
// a throughput, so one that cannot now never can.
func (p *Prover) admits(link int32) bool {
	m, l := p.m, &p.m.Links[link]
	cell := &m.Cells[l.Cell]
	medium, group := m.With(p.media[cell.Medium], link), m.With(p.groups[cell.Group], link)
	return min(medium.Worth, p.Domain.Weakest[cell.Medium]) >= p.level*medium.Load &&
		group.Worth >= p.level*group.Gain*m.Groups[cell.Group].PerBackhaul &&
		p.cellUsers[l.Cell] < cell.Seats && int(medium.Users) <= p.Domain.Most[cell.Medium] &&
		p.ratUsers[cell.RAT] < m.RATSeats[cell.RAT] && p.level*(p.ratWeight[cell.RAT]+m.Weight[l.User]) <= m.RATMbps[cell.RAT]
}

// fix adds a user's last link to the sums, and reports whether it fitted.
func (p *Prover) fix(link int32) bool {
	if !p.admits(link) {
		return false
	}
	m, l := p.m, &p.m.Links[link]
	cell := &m.Cells[l.Cell]
	p.media[cell.Medium], p.groups[cell.Group] = m.With(p.media[cell.Medium], link), m.With(p.groups[cell.Group], link)
	p.cellUsers[l.Cell]++
	p.ratUsers[cell.RAT]++
	p.ratWeight[cell.RAT] += m.Weight[l.User]
	if !p.queued[cell.Medium] {
		p.queue, p.queued[cell.Medium] = append(p.queue, cell.Medium), true
	}
	return true
}

// close rules out a link of a free user, and reports whether the user still has a place.
func (p *Prover) close(link int32) bool {
	p.Domain.Close(link)
	user := p.m.Links[link].User
	if p.Domain.Options[user] > 1 {
		return true
	}
	last := p.m.First[user]
	for !p.Domain.Open[last] {
		last++
	}
	return p.fix(last)
}
