package maxmin

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// A round changes the log of a weight by stepSize times the user's direction, which
// is its subgradient with momentum.
const (
	firstStepSize, stepDecay, leastStepSize = 0.08, 0.97, 0.008
	momentum                                = 0.8
	resumedStepSize                         = 0.04
	seatStepFactor                          = 3
)

// multipliers is the state of the search for weights.
type multipliers struct {
	// weight holds each user's λ, or 0 before it has had one.
	weight []float64
	// holders counts the media whose heaviest set has each user.
	holders   []int32
	direction []float64
	// candidates holds for each medium the open links of the users in hand, by falling worth.
	candidates [][]int32
	used       []int32
	free       []int32
	stepSize   float64
	// seatPrice is taken off the weight of each user on a RAT, and paid back for
	// each seat under C2. seatsTaken counts the users of the heaviest sets.
	seatPrice  [rat.NumRATs]float64
	seatsTaken [rat.NumRATs]int
	// spreads holds for each medium how its heaviest set has varied.
	spreads []spread
	packer
}

// RefuteByPacking goes on from a RefuteByPropagation that failed. It reports whether,
// within so many rounds, it proved that the media cannot hold these users at the level.
// Leaving other users out only makes that harder, so the proof holds for all.
func (p *Prover) RefuteByPacking(users []int32, rounds int) bool {
	const patience = 15
	p.gather(users)
	best, bestRound := math.Inf(1), 0
	for round := 0; round < rounds && len(p.free) > 0 && !p.meter.Interrupted(); round++ {
		held, total := p.weigh()
		if held < total*(1-1e-8) {
			return true
		}
		spare := held/total - 1
		if spare < 0.9*best {
			best, bestRound = spare, round
		} else if round > bestRound+patience {
			break
		}
		if !p.reweigh(total) {
			break
		}
		p.stepSize = max(p.stepSize*stepDecay, leastStepSize)
	}
	return false
}

// ResetWeights drops the weights, from which each RefuteByPacking otherwise goes on.
func (p *Prover) ResetWeights() {
	clear(p.weight)
	p.stepSize, p.seatPrice = firstStepSize, [rat.NumRATs]float64{}
}

// Weights returns the users' weights and the RATs' seat prices, for Resume.
func (p *Prover) Weights() []float64 { return slices.Concat(p.weight, p.seatPrice[:]) }

// Resume goes back to earlier weights, which need only smaller steps.
func (p *Prover) Resume(weights []float64) {
	copy(p.seatPrice[:], weights[copy(p.weight, weights):])
	p.stepSize = resumedStepSize
}

func (p *Prover) gather(users []int32) {
	m := p.m
	clear(p.spreads)
	for _, k := range p.used {
		p.candidates[k] = p.candidates[k][:0]
	}
	p.used, p.free = p.used[:0], p.free[:0]
	for _, user := range users {
		if p.Domain.Options[user] == 1 {
			continue
		}
		p.free = append(p.free, user)
		// The first weight is the least share of a medium that the user needs.
		share := 1.0
		for link := m.First[user]; link < m.First[user+1]; link++ {
			if !p.Domain.Open[link] {
				continue
			}
			k := m.Cells[m.Links[link].Cell].Medium
			if len(p.candidates[k]) == 0 {
				p.used = append(p.used, k)
			}
			p.candidates[k] = append(p.candidates[k], link)
			share = min(share, max(p.level*m.Links[link].Load/m.Links[link].Worth, 1/float64(p.Domain.Most[k])))
		}
		if p.direction[user] = 0; p.weight[user] == 0 {
			p.weight[user] = share
		}
	}
	for _, k := range p.used {
		slices.SortStableFunc(p.candidates[k], func(a, b int32) int { return cmp.Compare(m.Links[b].Worth, m.Links[a].Worth) })
		p.meter.Spend(8 * len(p.candidates[k]))
	}
}

// weigh returns the most weight that the media can hold, and the weight of all users.
func (p *Prover) weigh() (held, total float64) {
	for _, user := range p.free {
		p.holders[user] = 0
		total += p.weight[user]
	}
	for r, price := range p.seatPrice {
		held += price * float64(p.m.RATSeats[r]-p.ratUsers[r])
	}
	p.seatsTaken = p.ratUsers
	for _, k := range p.used {
		held += p.pack(k)
		p.recordSpread(k)
		p.seatsTaken[p.m.Media[k].RAT] += len(p.packed)
		for _, link := range p.packed {
			p.holders[p.m.Links[link].User]++
		}
	}
	return held, total
}

// reweigh is the subgradient step: it raises the weight of users that no medium took,
// and lowers that of users that several did. It reports false if every user was taken, within C2.
func (p *Prover) reweigh(total float64) (anyLeft bool) {
	perMean := float64(len(p.free)) / total
	for _, user := range p.free {
		anyLeft = anyLeft || p.holders[user] == 0
		p.direction[user] = momentum*p.direction[user] + float64(1-p.holders[user])
		p.weight[user] = max(p.weight[user]*perMean*math.Exp(p.stepSize*p.direction[user]), 1e-12)
	}
	for r, seats := range p.m.RATSeats {
		if seats < p.m.Users() {
			excess := float64(p.seatsTaken[r]-seats) / float64(max(p.seatsTaken[r], seats, 1))
			p.seatPrice[r] = max(p.seatPrice[r]*perMean+seatStepFactor*p.stepSize*excess, 0)
			anyLeft = anyLeft || excess > 0
		}
	}
	p.meter.Spend(2 * len(p.free))
	return anyLeft
}

// PartialChoice returns for each user a link on which the last sets had it, or None.
func (p *Prover) PartialChoice() model.Choice {
	partial := slices.Repeat(model.Choice{model.None}, p.m.Users())
	for link := range int32(len(p.m.Links)) {
		if p.Domain.Fixed(link) {
			partial[p.m.Links[link].User] = link
		}
	}
	for _, k := range p.used {
		p.pack(k)
		for _, link := range p.packed {
			partial[p.m.Links[link].User] = link
		}
	}
	return partial
}

// Weight returns a free user's λ in the last RefuteByPacking.
func (p *Prover) Weight(user int32) float64 { return p.weight[user] }

// ByDistanceFromBottleneck lists all users, outwards from the worst medium of a
// choice: its own first, then those of the media that these could move to, and so on.
func (p *Prover) ByDistanceFromBottleneck(choice model.Choice) []int32 {
	m := p.m
	members := make([][]int32, len(m.Media))
	sums := make([]model.Sums, len(m.Media))
	for user, link := range choice {
		k := m.Cells[m.Links[link].Cell].Medium
		members[k], sums[k] = append(members[k], int32(user)), m.With(sums[k], link)
	}
	media := make([]int32, len(m.Media))
	values := make([]float64, len(m.Media))
	for k := range media {
		media[k], values[k] = int32(k), math.Inf(1)
		if s := &sums[k]; s.Users > 0 {
			values[k] = m.Value(s, m.Divisor(m.GroupOf(s.Weakest), s, s.Load))
		}
	}
	slices.SortStableFunc(media, func(a, b int32) int { return cmp.Compare(values[a], values[b]) })
	users := make([]int32, 0, m.Users())
	next := 0
	for _, k := range media {
		users, members[k] = append(users, members[k]...), nil
		for ; next < len(users); next++ {
			for link := m.First[users[next]]; link < m.First[users[next]+1]; link++ {
				if l := &m.Links[link]; l.Worth >= values[media[0]]*l.Load {
					other := m.Cells[l.Cell].Medium
					users, members[other] = append(users, members[other]...), nil
				}
			}
		}
	}
	p.meter.Spend(2 * len(m.Links))
	return users
}
