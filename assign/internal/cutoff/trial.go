package cutoff

import (
	"math"
	"slices"
	"sort"

	"github.com/hetsim/hetsim/assign/internal/model"
)

// A trial is a change of cutoffs, with the moves that follow, which can be taken back.
type trial struct {
	// left lists the links that users moved from, in order.
	left []int32
	// saved holds each cell that the trial has touched, as it was before.
	saved   []savedCell
	touched []bool
	// recut lists the cells whose cutoffs have changed.
	recut []int32
}

type savedCell struct {
	cell   int32
	stall  stall
	offer  offer
	strain float64
}

// tryCutoffs makes trials for about so much work, mostly at the cells whose users pay most.
func (k *Market) tryCutoffs(work int) {
	const fewUsers = 20
	upTo, total := make([]float64, len(k.cells)), 0.0
	for i, s := range k.stalls {
		if entries := k.cells[i].entries; len(entries) > 0 && entries[0].worth > entries[len(entries)-1].worth {
			total += (s.roomValue + s.seatValue) / max(s.users, fewUsers)
		}
		upTo[i] = total
	}
	for until := k.meter.Spent() + int64(work); total > 0 && k.meter.Spent() < until; {
		k.try(int32(sort.SearchFloat64s(upTo, total*k.random.Float64()+math.SmallestNonzeroFloat64)))
	}
}

// try moves a cell's cutoff up or down, by a factor from 1.03 to 3.3.
func (k *Market) try(i int32) {
	const passes = 2
	c, quotas, quotaStrain := &k.cells[i], k.quotas, k.quotaStrain()
	now, factor := min(k.offers[i].cutoff, c.entries[0].worth), math.Exp(0.03*math.Pow(40, k.random.Float64()))
	if count := c.admitted(now); k.random.Intn(2) == 0 && count > 1 {
		k.raise(i, count, max(c.admitted(now*factor), 1))
	} else if count < len(c.entries) {
		k.cut(i, c.entries[max(c.admitted(now/factor)-1, count)].worth)
	}
	for range passes {
		for _, cell := range k.recut {
			k.settle(cell)
		}
	}
	if !k.conclude(quotaStrain - k.quotaStrain()) {
		k.quotas = quotas
	}
}

// strain is, but for a factor, the integral of a cell's prices. Every move lowers the total.
func (k *Market) strain(i int32) float64 {
	s := &k.stalls[i]
	p := k.pricesAt(s, s.size, s.users)
	return p.room*s.size + p.seat*s.users
}

// conclude undoes the trial unless it has lowered the strain, of which the quotas' part is given.
func (k *Market) conclude(relief float64) (kept bool) {
	for _, was := range k.saved {
		relief += was.strain - k.strain(was.cell)
		k.touched[was.cell] = false
	}
	if kept = relief > 0; !kept {
		for _, link := range slices.Backward(k.left) {
			k.attach(link)
		}
		for _, was := range k.saved {
			k.stalls[was.cell], k.offers[was.cell] = was.stall, was.offer
		}
	}
	k.meter.Spend(20 + 6*len(k.left))
	k.left, k.saved, k.recut = k.left[:0], k.saved[:0], k.recut[:0]
	return kept
}

func (k *Market) touch(i int32) {
	if !k.touched[i] {
		k.touched[i], k.saved = true, append(k.saved, savedCell{i, k.stalls[i], k.offers[i], k.strain(i)})
	}
}

func (k *Market) cut(i int32, cutoff float64) {
	k.touch(i)
	if k.setCutoff(i, cutoff); !slices.Contains(k.recut, i) {
		k.recut = append(k.recut, i)
	}
}

func (k *Market) step(link int32) {
	l := &k.m.Links[link]
	k.touch(l.Cell)
	k.touch(k.places[l.User].cell)
	k.left = append(k.left, k.choice[l.User])
	k.move(link)
}

// raise cuts a cell's admitted entries down to a wanted count. For a few of the users that no
// other cell admits it lowers a cutoff elsewhere, and it stops at the next of them.
func (k *Market) raise(i int32, admitted, wanted int) {
	entries, pushes, count := k.cells[i].entries, 0, admitted
	for k.random.Intn(2) == 0 {
		pushes++
	}
	for ; count > wanted; count-- {
		user := entries[count-1].user
		if k.places[user].cell != i {
			continue
		}
		other, _ := k.cheapestOther(user)
		if other == model.None && pushes > 0 {
			pushes, other = pushes-1, k.push(user)
		}
		if other == model.None {
			break
		}
		k.step(other)
	}
	k.meter.Spend((admitted - count) / 2)
	if entries[count-1].worth > k.offers[i].cutoff {
		k.cut(i, entries[count-1].worth)
	}
}

// push lowers the cutoff of one of a user's other cells to admit it, and returns that link, or None.
func (k *Market) push(user int32) int32 {
	best, most := model.None, 0.1
	for link := k.m.First[user]; link < k.m.First[user+1]; link++ {
		l := &k.m.Links[link]
		if nearness := l.Worth / k.offers[l.Cell].cutoff * (0.5 + k.random.Float64()); link != k.choice[user] && nearness > most && k.usable(l) {
			best, most = link, nearness
		}
	}
	if best != model.None {
		l := &k.m.Links[best]
		k.cut(l.Cell, min(l.Worth, k.offers[l.Cell].cutoff))
	}
	return best
}

// settle lets users leave and join a cell where that is cheaper for them.
func (k *Market) settle(i int32) {
	c, s := &k.cells[i], &k.stalls[i]
	entries := c.entries[:c.admitted(k.offers[i].cutoff)]
	for j := len(entries) - 1; j >= 0; j-- {
		e := &entries[j]
		if paid := k.paid(e.user); k.places[e.user].cell != i {
			if s.join.of(e.size)+k.toll(k.places[e.user].cell, i) < paid {
				k.step(e.link)
			}
		} else if at := &k.places[e.user]; float64(at.other) <= farFromMove*paid {
			other, cost := k.cheapestOther(e.user)
			if at.other = float32(cost); cost < paid {
				k.step(other)
			}
		}
	}
	k.meter.Spend(len(entries)/2 + 3*int(s.users))
}
