package flow

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
	"github.com/hetsim/hetsim/rat"
)

// Bound returns a limit on what any choice within C2 and C4 can reach under
// the last costs. It is the dual function, so it holds at any prices, and after
// Solved it meets the optimum.
func (n *Network) Bound() float64 {
	var total accurate.Sum
	magnitude := 0.0
	for user := range n.choice {
		best, size := math.Inf(-1), 0.0
		for link := n.m.First[user]; link < n.m.First[user+1]; link++ {
			value, price := n.costs.Value[link], n.Price(n.m.Links[link].Cell)
			if value-price > best { // The built-in max is several times slower.
				best = value - price
			}
			if both := math.Abs(value) + math.Abs(price); both > size {
				size = both
			}
		}
		total.Add(best)
		magnitude += size
	}
	for k, cell := range n.m.Cells {
		offer := n.Price(int32(k)) - n.RATPrice(cell.RAT)
		users := 0
		for users < cell.Seats && n.seatCost(int32(k), users+1) < offer {
			users++
		}
		count := float64(users)
		cost := n.costs.Crowding * count * math.Log(max(count, 1))
		total.Add(count*offer - cost)
		magnitude += (count+1)*(math.Abs(offer)+n.RATPrice(cell.RAT)) + cost
	}
	for r, seats := range n.m.RATSeats {
		rent := n.RATPrice(rat.RAT(r)) * float64(seats)
		total.Add(rent)
		magnitude += rent
	}
	return total.Value() + accurate.Allowance(magnitude)
}
