package flow

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/model"
)

// smallList is the first room of a growing list, which a small problem seldom outgrows.
const smallList = 32

// An arc stands for all users of one cell that can reach another.
type arc struct {
	// loss is that of the cheapest move, or +Inf without any.
	loss     float64
	from, to int32
	// moves is a heap by loss. Only its top is sure to be current.
	moves []move
	// count is the room that moves needs, while arcs are built.
	count int
}

// A move takes a user from one of its links to another.
type move struct {
	loss     float64
	from, to int32
}

func (n *Network) buildArcs() {
	// The torn users of each cell, in their own order, which spares the cache.
	members, room := make([][]int32, len(n.m.Cells)), make([]int32, len(n.torn))
	for k, users := range n.m.CellUsers(n.torn) {
		members[k], room = room[:0:users], room[users:]
	}
	for _, link := range n.torn {
		cell := n.m.Links[link].Cell
		members[cell] = append(members[cell], link)
	}
	near := make([]move, 0, smallList)
	for k := range int32(len(n.m.Cells)) {
		near = n.appendNearMoves(near[:0], members[k])
		n.openCell(k)
		for _, move := range near {
			n.arcFor(move.from, move.to).count++
		}
		const spare = 4 // Most arcs gain no more moves than that, and then never grow.
		node := &n.nodes[k]
		node.store = slices.Grow(node.store, len(near)+spare*len(node.out))
		free := node.store
		for _, a := range node.out {
			arc := &n.arcs[a]
			room := arc.count + spare
			arc.moves, free, arc.count = free[:0:room], free[room:room], 0
		}
		for _, move := range near {
			n.addMove(move.from, move.to)
		}
		n.closeCell(k)
	}
	for a := range n.arcs {
		arc := &n.arcs[a]
		for i := len(arc.moves)/2 - 1; i >= 0; i-- {
			arc.sink(i)
		}
		n.refresh(arc)
	}
	n.meter.Spend(2 * len(n.m.Links))
}

// appendNearMoves lists the moves within the horizon from these links to their users' others.
func (n *Network) appendNearMoves(moves []move, links []int32) []move {
	for _, link := range links {
		user, least := n.m.Links[link].User, n.surplus(link)-n.horizon
		for other := n.m.First[user]; other < n.m.First[user+1]; other++ {
			if other != link && n.surplus(other) >= least {
				moves = append(moves, move{from: link, to: other})
			}
		}
	}
	return moves
}

// openCell fills arcTo for a cell, and closeCell clears it.
func (n *Network) openCell(cell int32) {
	for _, a := range n.nodes[cell].out {
		n.arcTo[n.arcs[a].to] = a
	}
}

func (n *Network) closeCell(cell int32) {
	for _, a := range n.nodes[cell].out {
		n.arcTo[n.arcs[a].to] = model.None
	}
}

// arcFor returns the arc of a move from the open cell.
func (n *Network) arcFor(from, to int32) *arc {
	target := n.m.Links[to].Cell
	if n.arcTo[target] == model.None {
		a, cell := int32(len(n.arcs)), n.m.Links[from].Cell
		n.arcTo[target] = a
		n.arcs = append(n.arcs, arc{from: cell, to: target})
		n.nodes[cell].out = append(n.nodes[cell].out, a)
		n.nodes[target].in = append(n.nodes[target].in, a)
	}
	return &n.arcs[n.arcTo[target]]
}

// addMove appends a move from the open cell to its arc, which it returns.
func (n *Network) addMove(from, to int32) *arc {
	arc := n.arcFor(from, to)
	arc.moves = append(arc.moves, move{n.costs.Value[from] - n.costs.Value[to], from, to})
	return arc
}

// apply makes a move and brings the arcs of both its cells up to date.
func (n *Network) apply(made move) {
	links := n.m.Links
	user := links[made.to].User
	first, end := n.m.First[user], n.m.First[user+1]
	n.choice[user] = made.to

	for _, a := range n.nodes[links[made.from].Cell].out {
		if arc := &n.arcs[a]; len(arc.moves) > 0 && arc.moves[0].from == made.from {
			n.refresh(arc)
		}
	}
	n.openCell(links[made.to].Cell)
	for other := first; other < end; other++ {
		if other != made.to {
			arc := n.addMove(made.to, other)
			arc.raiseLast()
			arc.loss = arc.moves[0].loss
		}
	}
	n.closeCell(links[made.to].Cell)
	n.meter.Spend(8 * int(end-first))
}

// refresh drops moves of users that have left from the top of the heap.
func (n *Network) refresh(a *arc) {
	for len(a.moves) > 0 {
		if top := a.moves[0]; n.choice[n.m.Links[top.from].User] == top.from {
			a.loss = top.loss
			return
		}
		last := len(a.moves) - 1
		a.moves[0] = a.moves[last]
		a.moves = a.moves[:last]
		a.sink(0)
	}
	a.loss = math.Inf(1)
}

func (a *arc) sink(i int) {
	for moves := a.moves; ; {
		child := 2*i + 1
		if child+1 < len(moves) && moves[child+1].loss < moves[child].loss {
			child++
		}
		if child >= len(moves) || moves[i].loss <= moves[child].loss {
			return
		}
		moves[i], moves[child] = moves[child], moves[i]
		i = child
	}
}

func (a *arc) raiseLast() {
	moves := a.moves
	for i := len(moves) - 1; i > 0 && moves[i].loss < moves[(i-1)/2].loss; i = (i - 1) / 2 {
		moves[i], moves[(i-1)/2] = moves[(i-1)/2], moves[i]
	}
}
