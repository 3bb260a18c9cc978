// Package flow attaches users to cells at the greatest total value less a convex
// cost of each cell's number of users, within C2 and C4.
//
// It is a min-cost flow, solved by successive shortest paths. The nodes are the
// cells, a hub for each RAT and a root; a user is an arc from its cell to each
// other cell in its reach. Every user always sits on a link of the greatest
// value less price, and paths remove the difference between the users that a
// node has and the number that it accepts at its price.
package flow

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// Costs says what a flow maximises.
type Costs struct {
	// Value holds each link's value.
	Value []float64
	// Crowding times n·ln n is what a cell with n users costs.
	Crowding float64
	// ExtraSeat is the cost of each user above a limit, or 0 to allow none.
	ExtraSeat float64
}

// An Outcome says how a solve ended.
type Outcome int

// The outcomes.
const (
	Solved Outcome = iota
	// Overfull means that no assignment meets the limits.
	Overfull
	Interrupted
)

// A Network solves flows on one model. Each starts from the prices of the last.
type Network struct {
	m     *model.Model
	meter *model.Meter
	costs Costs

	choice model.Choice
	nodes  []node
	root   int32
	arcs   []arc
	// horizon is the greatest loss, after prices, of a move that buildArcs lists.
	horizon float64
	// torn holds the links of the users who have such a move.
	torn []int32
	// arcTo maps a cell to the arc that leads there from the cell in hand.
	arcTo []int32
	// steps[n] is n·ln n − (n−1)·ln(n−1).
	steps []float64
	paths
}

type node struct {
	price float64
	// accepted users pass on to the parent; excess is what arrives less that.
	accepted, excess, seats int
	parent                  int32
	children                []int32
	out, in                 []int32
	// store is the memory that its arcs share for their first moves.
	store []move
	// stuck marks a node from which no path leads to a free seat.
	stuck bool
}

// New returns a network with all prices at zero.
func New(m *model.Model, meter *model.Meter) *Network {
	cells := int32(len(m.Cells))
	n := &Network{m: m, meter: meter, root: cells + rat.NumRATs, arcTo: make([]int32, cells)}
	n.nodes = make([]node, n.root+1)
	n.labels = make([]label, n.root+1)
	n.arcs, n.reached, n.queue = make([]arc, 0, smallList), make([]int32, 0, n.root+1), make([]queued, 0, smallList)
	// One block holds each cell's first arcs, out and in.
	const firstArcs = 8
	lists := make([]int32, 2*firstArcs*len(m.Cells))
	mostLinks := 0
	for k, cell := range m.Cells {
		hub := cells + int32(cell.RAT)
		n.nodes[k] = node{seats: cell.Seats, parent: hub, out: lists[:0:firstArcs], in: lists[firstArcs : firstArcs : 2*firstArcs]}
		lists = lists[2*firstArcs:]
		n.nodes[hub].children = append(n.nodes[hub].children, int32(k))
		n.arcTo[k] = model.None
		mostLinks = max(mostLinks, len(cell.Links))
	}
	for r, seats := range m.RATSeats {
		n.nodes[int(cells)+r].seats, n.nodes[int(cells)+r].parent = seats, n.root
	}
	n.steps = make([]float64, mostLinks+2)
	for users := 2; users < len(n.steps); users++ {
		before := float64(users - 1)
		n.steps[users] = math.Log(float64(users)) + before*math.Log1p(1/before)
	}
	return n
}

// Price returns a cell's price, which includes that of its RAT.
func (n *Network) Price(cell int32) float64 { return n.nodes[cell].price }

// RATPrice returns the price of a seat under C2.
func (n *Network) RATPrice(r rat.RAT) float64 { return max(n.hub(r).price, 0) }

// Step returns n·ln n − (n−1)·ln(n−1) for a number of users that a cell can have.
func (n *Network) Step(users int) float64 { return n.steps[users] }

// Stuck reports, after Overfull, whether a cell is among those that have too
// few seats for the users who can reach no others.
func (n *Network) Stuck(cell int32) bool { return n.nodes[cell].stuck }

// RATStuck is as Stuck, for the seats of a RAT.
func (n *Network) RATStuck(r rat.RAT) bool { return n.hub(r).stuck }

func (n *Network) hub(r rat.RAT) *node { return &n.nodes[len(n.m.Cells)+int(r)] }

// GuessPrices sets the prices at which cells would accept these many users.
func (n *Network) GuessPrices(cellUsers []int, crowding float64) {
	for v := range n.nodes {
		n.nodes[v].price = 0
	}
	for k, users := range cellUsers {
		n.nodes[k].price = crowding * (n.steps[users] + n.steps[users+1]) / 2
	}
}

// Solve changes a choice into an optimal one. Ties keep their link.
func (n *Network) Solve(costs Costs, choice model.Choice) Outcome {
	// Prices seldom move far, so most moves need not be listed. Without limits on
	// seats a path is there even so, and the answer shows whether one was missed.
	const firstHorizon, growth = 0.25, 4
	n.costs, n.choice, n.horizon = costs, choice, firstHorizon*costs.Crowding
	if n.horizon == 0 || n.m.HasSeatLimits() {
		n.horizon = math.Inf(1)
	}
	for ; ; n.horizon *= growth {
		if outcome := n.balance(); outcome != Solved || math.IsInf(n.horizon, 1) || n.allOnBestLinks() {
			return outcome
		}
	}
}

// allOnBestLinks reports whether no user would gain more than rounding by moving.
func (n *Network) allOnBestLinks() bool {
	n.meter.Spend(len(n.m.Links) / 2)
	for user, own := range n.choice {
		enough := n.surplus(own) + 1e-12*(n.costs.Crowding+math.Abs(n.costs.Value[own]))
		for link := n.m.First[user]; link < n.m.First[user+1]; link++ {
			if n.surplus(link) > enough {
				return false
			}
		}
	}
	return true
}

// surplus returns a link's value less its cell's price.
func (n *Network) surplus(link int32) float64 {
	return n.costs.Value[link] - n.nodes[n.m.Links[link].Cell].price
}

// balance finds the optimum over the moves within the horizon.
func (n *Network) balance() Outcome {
	n.followPrices()
	n.accept()
	n.buildArcs()
	const checkEvery = 256
	outcome, paths := Solved, 0
	// One path a node at a time lets neighbours' prices move together.
	for busy := true; busy; {
		busy = false
		for v := range n.root {
			node := &n.nodes[v]
			if node.excess == 0 || node.stuck {
				continue
			}
			if paths++; paths%checkEvery == 0 && n.meter.Interrupted() {
				return Interrupted
			}
			busy = true
			if !n.augment(v) {
				outcome = Overfull
			}
		}
	}
	return outcome
}

// followPrices puts each user on its best link at the current prices, and lists the torn ones.
func (n *Network) followPrices() {
	for v := range n.nodes {
		n.nodes[v].excess, n.nodes[v].stuck = 0, false
	}
	links := n.m.Links
	n.torn = slices.Grow(n.torn[:0], min(len(n.choice), 1024))
	for user, best := range n.choice {
		bestValue, nextValue := n.surplus(best), math.Inf(-1)
		for link := n.m.First[user]; link < n.m.First[user+1]; link++ {
			if value := n.surplus(link); value > bestValue {
				best, bestValue, nextValue = link, value, bestValue
			} else if link != best && value > nextValue {
				nextValue = value
			}
		}
		if nextValue >= bestValue-n.horizon {
			n.torn = append(n.torn, best)
		}
		n.choice[user] = best
		n.nodes[links[best].Cell].excess++
	}
	n.meter.Spend(len(links))
}

// accept gives each node the number of users nearest to its own that suits its price.
func (n *Network) accept() {
	for v := range n.root {
		node := &n.nodes[v]
		offer := node.price - n.nodes[node.parent].price
		users := node.excess
		for users > 0 && n.seatCost(v, users) > offer {
			users--
		}
		for users < node.seats && n.seatCost(v, users+1) < offer {
			users++
		}
		node.accepted = users
		node.excess -= users
		n.nodes[node.parent].excess += users
	}
}

// seatCost returns what the last of these many users costs a cell or a hub.
func (n *Network) seatCost(v int32, users int) float64 {
	switch {
	case users > n.nodes[v].seats && n.costs.ExtraSeat == 0:
		return math.Inf(1)
	case users > n.nodes[v].seats:
		return n.costs.ExtraSeat
	case int(v) < len(n.m.Cells):
		return n.costs.Crowding * n.steps[users]
	}
	return 0
}
