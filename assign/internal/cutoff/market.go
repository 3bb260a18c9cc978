package cutoff

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/rat"
)

// A Market raises the max-min objective by the method of multipliers. It ignores C1.
//
// Each cell has a value for its room and one for its seats. A price is that value for each
// unit of capacity, times a power of the fill, so it rises as users come. Users move to the
// cheapest cell that admits them, and the values of overfull cells then grow. The level follows
// the fills, weighted by value. Between such rounds, trials look for better cutoffs.
type Market struct {
	*Table
	choice model.Choice
	places []place
	offers []offer
	stalls []stall
	quotas [rat.NumRATs]quota
	tolls  bool
	// Level is the one at which the cells are just full.
	Level  float64
	stage  stage
	rounds int32
	random *random.Rand
	trial
}

// A stage says how strictly the cells keep to their capacity.
type stage struct {
	// squarings is log₂ of the power of the fill.
	squarings int
	// leak is how much emptier a cell ends up whose value is e times less. It keeps the
	// values of cells away from the bottleneck from falling out of reach.
	leak float64
	// leastShare is the least part of a cell's value that is for room, and for seats.
	leastShare float64
	// Above 0, wall closes a cell whose seats are all taken. Users beyond them pay so many
	// times their share of the cell's value on top.
	wall float64
}

// A place is a user's cell, and the room that it takes there.
type place struct {
	cell int32
	size float32
	// other is what the cheapest other cell cost when it last looked.
	other float32
}

// seatsUsed is the share of seats that the market aims to fill. The rest let the surplus
// users of other cells in.
const seatsUsed = 0.997

// farFromMove is the ratio of other to what a user pays above which it need not look again.
const farFromMove = 1.3

// An offer is what a cell asks of a newcomer.
type offer struct {
	cutoff, perLoad, perGain float64
	rat                      rat.RAT
}

// A stall is the rest of what the market knows of a cell.
type stall struct {
	roomValue, seatValue float64
	// haste multiplies the steps of the values, and grows while the cell stays overfull.
	haste float64
	// perRoom and perSeat are the inverses of the capacities.
	perRoom, perSeat float64
	users, size      float64
	// stay is for members, and join for newcomers.
	stay, join prices
}

// NewMarket starts from a choice that reaches the table's level.
func NewMarket(t *Table, from model.Choice) *Market {
	k := &Market{
		Table: t, choice: make(model.Choice, len(from)), places: make([]place, len(from)),
		offers: make([]offer, len(t.cells)), stalls: make([]stall, len(t.cells)),
		tolls: t.m.HasRATSeatLimits(), stage: stage{squarings: 2}, random: random.Stream(0, 0, "cutoffs"), trial: trial{touched: make([]bool, len(t.cells))},
	}
	groups := t.m.GroupSums(from)
	k.Level, _ = t.m.Total(groups)
	for _, link := range from {
		k.attach(link)
	}
	for i := range t.cells {
		c, s, cutoff := &t.cells[i], &k.stalls[i], math.Inf(1)
		if s.seatValue, s.haste = 1, 1; c.sized {
			s.roomValue, s.seatValue = 0.5, 0.5
		}
		if s.users > 0 {
			cutoff = groups[i].Worth
		} else if len(c.entries) > 0 {
			cutoff = c.entries[len(c.entries)/2].worth
		}
		k.offers[i].rat = t.m.Cells[i].RAT
		k.setCutoff(int32(i), cutoff)
	}
	for r, seats := range t.m.RATSeats {
		if q := &k.quotas[r]; seats < len(from) {
			q.seats, q.value = float64(seats), float64(len(t.cells))/4
			k.repriceQuota(q)
		}
	}
	return k
}

// Choice returns the current assignment, which the next round changes.
func (k *Market) Choice() model.Choice { return k.choice }

// Round plays the market at a progress from 0 to 1, with so much work for trials. It returns
// a value that the choice then reaches, or −Inf if that breaks C2 or C4.
func (k *Market) Round(progress float64, trialWork int) float64 {
	const opening, closing, walled = 0.06, 0.7, 0.85
	k.stage = stage{2 + int(3*progress/closing), 0.01, 0.02, 0}
	if progress >= closing {
		k.stage = stage{5, 0.001, 0.002, 0}
	}
	if progress >= walled {
		k.stage.wall = 0.02 * math.Pow(1000, (progress-walled)/(1-walled))
	}
	if progress > 0 {
		k.revalue()
	}
	if opening < progress && progress < closing {
		k.tryCutoffs(trialWork)
	}
	return k.trade()
}

func (k *Market) attach(link int32) {
	l := &k.m.Links[link]
	s, size := &k.stalls[l.Cell], k.size(l)
	s.users, s.size = s.users+1, s.size+size
	k.quotas[k.m.Cells[l.Cell].RAT].users++
	k.choice[l.User], k.places[l.User] = link, place{cell: l.Cell, size: float32(size)}
}

func (k *Market) move(link int32) {
	to := &k.m.Links[link]
	from := &k.m.Links[k.choice[to.User]]
	s := &k.stalls[from.Cell]
	s.users, s.size = s.users-1, max(s.size-k.size(from), 0)
	k.quotas[k.offers[from.Cell].rat].users--
	k.attach(link)
	k.reprice(from.Cell)
	k.reprice(to.Cell)
	for r := range k.quotas {
		k.repriceQuota(&k.quotas[r])
	}
}

func (k *Market) setCutoff(i int32, cutoff float64) {
	c, s := &k.cells[i], &k.stalls[i]
	k.offers[i].cutoff = cutoff
	s.perRoom = k.Level / cutoff
	s.perSeat = max(1/max(c.seats*seatsUsed, 0.1), s.perRoom*c.perUser)
	k.reprice(i)
}

func (k *Market) surge(fill float64) float64 {
	if fill > 100 {
		fill = 100
	} else if fill < 0.01 {
		fill = 0.01
	}
	for range k.stage.squarings {
		fill *= fill
	}
	return fill
}

func (k *Market) pricesAt(s *stall, size, users float64) prices {
	return prices{s.roomValue * s.perRoom * k.surge(size*s.perRoom), s.seatValue * s.perSeat * k.surge(users*s.perSeat)}
}

func (k *Market) reprice(i int32) {
	s, o := &k.stalls[i], &k.offers[i]
	half := s.size / (2*s.users + 1)
	s.stay, s.join = k.pricesAt(s, s.size-half, s.users-0.5), k.pricesAt(s, s.size+half, s.users+0.5)
	if seats := k.cells[i].seats; k.stage.wall > 0 && s.users >= seats {
		s.join.seat = math.MaxFloat64
		s.stay.seat += min(s.users-seats, 1) * k.stage.wall * (s.roomValue + s.seatValue) * s.perSeat
	}
	if k.m.Cells[i].SharesThroughput {
		o.perLoad, o.perGain = s.join.room, s.join.seat
	} else {
		o.perLoad, o.perGain = s.join.seat, s.join.room*k.m.Groups[i].PerBackhaul
	}
}

// cheapestOther returns the cheapest of a user's other links that a cutoff admits, or None.
func (k *Market) cheapestOther(user int32) (best int32, least float64) {
	best, least = model.None, math.Inf(1)
	own, first := k.choice[user], k.m.First[user]
	links, home := k.m.Links[first:k.m.First[user+1]], k.places[user].cell
	for i := range links {
		l, link := &links[i], first+int32(i)
		o := &k.offers[l.Cell]
		cost := o.perLoad*l.Load + o.perGain*l.Gain
		if k.tolls {
			cost += k.toll(home, l.Cell)
		}
		if cost < least && l.Worth >= o.cutoff && link != own {
			best, least = link, cost
		}
	}
	return best, least
}

func (k *Market) paid(user int32) float64 {
	at := k.places[user]
	return k.stalls[at.cell].stay.of(float64(at.size))
}

// trade lets each user move once. Those who were far from a move look only every few rounds.
func (k *Market) trade() (value float64) {
	const every, together = 4, 256
	k.rounds++
	looks := 0
	for user := range int32(len(k.choice)) {
		paid := k.paid(user)
		if float64(k.places[user].other) > farFromMove*paid && (user/together+k.rounds)%every != 0 {
			continue
		}
		other, cost := k.cheapestOther(user)
		if k.places[user].other = float32(cost); cost < paid {
			k.move(other)
		}
		looks += int(k.m.First[user+1] - k.m.First[user])
	}
	k.meter.Spend(len(k.choice)/2 + looks/2)
	for _, q := range k.quotas {
		if q.value > 0 && q.users > q.seats {
			return math.Inf(-1)
		}
	}
	value = math.Inf(1)
	for i, s := range k.stalls {
		if s.users > k.cells[i].seats {
			return math.Inf(-1)
		} else if s.users > 0 {
			value = min(value, k.offers[i].cutoff/max(s.size, s.users*k.cells[i].perUser))
		}
	}
	return value
}

// revalue moves the level and the cells' values, and keeps the mean of those near 1.
func (k *Market) revalue() {
	const shareStep, leastValue, mostHaste = 4, 1e-6, 16
	within := func(x, most float64) float64 { return min(max(x, -most), most) }
	used, total := 0.0, 0.0
	for _, s := range k.stalls {
		used, total = used+s.roomValue*s.size*s.perRoom+s.seatValue*s.users*s.perSeat, total+s.roomValue+s.seatValue
	}
	mean := total / float64(len(k.stalls))
	k.Level *= 1 + within(total/used-1, 0.05)
	for r := range k.quotas {
		if q := &k.quotas[r]; q.value > 0 {
			q.value = max(q.value/mean*math.Exp(within(shareStep*(q.fill()-1), 0.3)), leastValue)
			k.repriceQuota(q)
		}
	}
	for i := range int32(len(k.stalls)) {
		s := &k.stalls[i]
		k.setCutoff(i, k.offers[i].cutoff)
		value, share := (s.roomValue+s.seatValue)/mean, s.roomValue/(s.roomValue+s.seatValue)
		roomFill, seatFill := s.size*s.perRoom, s.users*s.perSeat
		excess := share*roomFill + (1-share)*seatFill - 1
		if k.cells[i].sized {
			odds := share / (1 - share) * math.Exp(within(shareStep*math.Sqrt(s.haste)*(roomFill-seatFill), 0.5))
			share = min(max(odds/(1+odds), k.stage.leastShare), 1-k.stage.leastShare)
		}
		if excess -= k.stage.leak * math.Log(value); excess > 0 {
			s.haste = min(1.25*s.haste, mostHaste)
		} else {
			s.haste = 1
		}
		value = max(value*math.Exp(within(s.haste*excess, 0.3)), leastValue)
		s.roomValue, s.seatValue = value*share, value*(1-share)
		k.reprice(i)
	}
}

// Weights returns a proof that starts from the market's prices. A user weighs between what
// it pays, and a few times that where its other cells cost more.
func (k *Market) Weights() *Weights {
	const mostMargin = 4
	k.stage = stage{squarings: 2} // The high powers only amplify the noise of whole users.
	for i := range int32(len(k.stalls)) {
		k.reprice(i)
	}
	w := newWeights(k.Table)
	for r := range k.quotas {
		k.repriceQuota(&k.quotas[r])
		w.seatPrice[r] = k.quotas[r].stay
	}
	for user := range int32(len(w.weight)) {
		_, other := k.cheapestOther(user)
		own := k.paid(user)
		weight := math.Sqrt(own*min(max(other, 0), mostMargin*own)) + w.seatPrice[k.offers[k.places[user].cell].rat]
		if w.weight[user] = lightest; weight > lightest && weight < 1/lightest {
			w.weight[user] = weight
		}
	}
	return w
}
