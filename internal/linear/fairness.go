package linear

import (
	"fmt"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/rat"
)

// refuseSumOfRates returns an error where fairness would take the logarithm or
// a power of a sum of rates. With one rate, equal throughput is equal airtime.
func (b *builder) refuseSumOfRates() error {
	function := "logarithm"
	if b.p.Effective() == rat.AlphaFair {
		function = "power"
	}
	message := "there is no exact linear form: under --objective " + b.p.Objective.String() + ", %s %q puts a sum of rates inside a " + function + ". " +
		"Use --objective sum or maxmin, or let hetsim solve prove the answer"
	for k, cell := range b.p.Cells {
		if b.backhaulCanBind(k) {
			return fault.Inputf(message, "the backhaul limit of cell", cell.Name)
		}
	}
	for _, links := range b.inMedium {
		for _, link := range links {
			if b.cell(link).SharesThroughput() && b.p.RateMbps[link] != b.p.RateMbps[links[0]] {
				return fault.Inputf(message, "the throughput sharing of the WiFi cell", b.cell(link).Name)
			}
		}
	}
	return nil
}

// addFairness maximises Σ α·ln r − Σ A·ln n, where a medium has n users of total weight A.
func (b *builder) addFairness() {
	for link, user := range b.user {
		b.m.Vars[link].Cost = b.p.Weight(user) * math.Log(b.p.RateMbps[link])
	}
	weight := b.p.Weight(b.user[0])
	equalWeights := !slices.ContainsFunc(b.user, func(user int) bool { return b.p.Weight(user) != weight })
	for medium, links := range b.inMedium {
		switch {
		case len(links) == 0:
		case equalWeights:
			b.addSeats(medium, weight)
		default:
			b.addWeightedSeats(medium, func(link int) float64 { return b.p.Weight(b.user[link]) }, func(n float64) float64 { return math.Log1p(1 / (n - 1)) })
		}
	}
	if equalWeights && !slices.Contains(b.shared, true) {
		// This is a network flow, whose vertices are whole without being told to be.
		for link := range b.user {
			b.m.Vars[link].Integer = false
		}
	}
}

// addAlphaFairness maximises Σ U·n^(A−1), where a medium's n users would have the utility U if each were alone.
// On either side of A = 1, a further seat takes a fixed part of |U| away.
func (b *builder) addAlphaFairness() {
	alone := func(link int) float64 { return b.p.Weight(b.user[link]) * b.p.Utility(b.p.RateMbps[link]) }
	for link := range b.user {
		b.m.Vars[link].Cost = alone(link)
	}
	size := func(link int) float64 { return math.Abs(alone(link)) }
	price := func(n float64) float64 { return math.Abs(math.Pow(n, b.p.Alpha-1) - math.Pow(n-1, b.p.Alpha-1)) }
	for medium, links := range b.inMedium {
		if len(links) > 0 {
			b.addWeightedSeats(medium, size, price)
		}
	}
}

func (b *builder) seats(medium int) int {
	links := b.inMedium[medium]
	seats := b.p.RATMaxUsers[b.cell(links[0]).RAT].Count(len(links))
	if b.p.Pool == rat.PoolCell {
		seats = b.cell(links[0]).MaxUsers.Count(seats)
	}
	return seats
}

func seatName(kind string, medium, seat int) string {
	return fmt.Sprintf("%s_%d", name(kind, medium), seat)
}

// addSeats charges n·ln n seat by seat. Seats get dearer, so the first fill first.
func (b *builder) addSeats(medium int, weight float64) {
	balance := model.Sum(b.inMedium[medium]...)
	for seat := 1; seat <= b.seats(medium); seat++ {
		n := float64(seat)
		cost := math.Log(n) + (n-1)*math.Log1p(1/max(n-1, 1))
		balance = append(balance, model.Times(-1, b.m.Continuous(seatName("seat", medium, seat), 0, 1, -weight*cost)))
	}
	b.m.Equal(name("seats", medium), 0, balance...)
}

// addWeightedSeats charges price(n) times the total weight of a medium's links for each seat n > 1 that is taken.
func (b *builder) addWeightedSeats(medium int, weight func(link int) float64, price func(n float64) float64) {
	var mostWeight float64
	var weights []model.Term
	for _, link := range b.inMedium[medium] {
		mostWeight += weight(link)
		weights = append(weights, model.Times(weight(link), link))
	}
	total := b.m.Continuous(name("weight", medium), 0, mostWeight, 0)
	b.m.Equal(name("weights", medium), 0, append(weights, model.Times(-1, total))...)
	balance := model.Sum(b.inMedium[medium]...)
	for seat, previous := 1, 0; seat <= b.seats(medium); seat++ {
		taken := b.m.Binary(seatName("seat", medium, seat), 0)
		balance = append(balance, model.Times(-1, taken))
		if seat > 1 {
			charged := b.m.Continuous(seatName("charged", medium, seat), 0, mostWeight, -price(float64(seat)))
			b.m.AtMost(seatName("charge", medium, seat), mostWeight, model.Times(1, total), model.Times(-1, charged), model.Times(mostWeight, taken))
			b.m.AtMost(seatName("order", medium, seat), 0, model.Times(1, taken), model.Times(-1, previous))
		}
		previous = taken
	}
	b.m.Equal(name("seats", medium), 0, balance...)
}
