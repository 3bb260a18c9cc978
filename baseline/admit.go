package baseline

import "github.com/hetsim/hetsim/rat"

// admit returns each user's link: the one that it likes best among those with a free
// seat. The users of the start choose first, and each holds its seat until its turn.
// It asks for each link's liking once, and without a start in order.
func (start Start) admit(p *rat.Problem, liking func(link int) float64) []int32 {
	chosen, free := start.hold(p)
	for user, held := range chosen {
		if held != noLink {
			free.release(p.LinkCell[held])
			chosen[user] = takeFavourite(p, free, user, held, liking)
		}
	}
	return admitRest(p, free, chosen, liking)
}

// takeFavourite seats a user, and returns its link or noLink. Of equals it takes the held one, or else the first.
func takeFavourite(p *rat.Problem, free *seats, user int, held int32, liking func(link int) float64) int32 {
	best, most := noLink, 0.0
	for link, end := p.Links(user); link < end; link++ {
		liked := liking(link)
		if (best == noLink || liked > most || link == int(held) && liked == most) && free.isFree(p.LinkCell[link]) {
			best, most = link, liked
		}
	}
	if best != noLink {
		free.take(p.LinkCell[best])
	}
	return int32(best)
}

// admitRest fills in the users that have no link yet.
func admitRest(p *rat.Problem, free *seats, chosen []int32, liking func(link int) float64) []int32 {
	var blocked []int32
	for user, link := range chosen {
		if first, end := p.Links(user); link != noLink || first == end {
			continue
		}
		if chosen[user] = takeFavourite(p, free, user, noLink, liking); chosen[user] == noLink {
			blocked = append(blocked, int32(user))
		}
	}
	if len(blocked) > 0 {
		chains := newChainSearch(p, free, chosen)
		for _, user := range blocked {
			if !chains.seat(user) {
				break
			}
		}
	}
	return chosen
}

// byValue likes each link as much as its entry in a list.
func byValue(values []float64) func(link int) float64 {
	return func(link int) float64 { return values[link] }
}

// byLargest admits each user by its links' entries in a list. With no start and no
// user limits nobody stands in another's way, and no seats need to be counted.
func (start Start) byLargest(p *rat.Problem, values []float64) rat.Assignment {
	if len(start) > 0 || !newSeats(p).areEnough(p.NumUsers()) {
		return cellsOf(p, start.admit(p, byValue(values)))
	}
	cells := make(rat.Assignment, p.NumUsers())
	for user := range cells {
		best, end := p.Links(user)
		if cells[user] = rat.NoCell; best == end {
			continue
		}
		for link, most := best+1, values[best]; link < end; link++ {
			if values[link] > most {
				best, most = link, values[link]
			}
		}
		cells[user] = p.LinkCell[best]
	}
	return cells
}

// A chainSearch finds augmenting paths, breadth first, from a blocked user
// through cells to a free seat.
type chainSearch struct {
	p       *rat.Problem
	free    *seats
	chosen  []int32
	members roster
	// reachedBy is valid for the cells whose mark is the current round.
	reachedBy []step
	mark      []int
	round     int
	queue     []int32
	// workLeft keeps a hopeless input from taking quadratic time.
	workLeft int
}

// A step leads to a cell. Either user moves into it over link, or with noLink
// the cell must give up a user because its RAT is full and cell from gains one.
type step struct{ user, link, from int32 }

func newChainSearch(p *rat.Problem, free *seats, chosen []int32) *chainSearch {
	c := &chainSearch{
		p: p, free: free, chosen: chosen, members: newRoster(len(p.Cells), len(chosen)),
		reachedBy: make([]step, len(p.Cells)), mark: make([]int, len(p.Cells)),
		workLeft: 1e8 + 200*len(p.LinkCell),
	}
	for user, link := range chosen {
		if link != noLink {
			c.members.add(p.LinkCell[link], int32(user))
		}
	}
	return c
}

func (c *chainSearch) seat(user int32) bool {
	c.round++
	c.queue = c.queue[:0]
	if c.tryLinks(user, rat.NoCell) {
		return true
	}
	var opened [rat.NumRATs]bool
	for next := 0; next < len(c.queue) && c.workLeft > 0; next++ {
		cell := c.queue[next]
		if r := c.free.cellRAT[cell]; c.free.inCell[cell] > 0 && !opened[r] {
			opened[r] = true
			c.openRAT(cell)
		}
		for _, member := range c.members.users[cell] {
			if c.tryLinks(member, cell) {
				return true
			}
		}
	}
	return false
}

// openRAT reaches every cell of the full RAT in which a cell with room lies.
func (c *chainSearch) openRAT(roomy int32) {
	c.workLeft -= len(c.mark)
	for cell, r := range c.free.cellRAT {
		if r == c.free.cellRAT[roomy] {
			c.reach(int32(cell), step{link: noLink, from: roomy})
		}
	}
}

func (c *chainSearch) tryLinks(user, from int32) (seated bool) {
	first, end := c.p.Links(int(user))
	c.workLeft -= end - first
	for link := first; link < end; link++ {
		cell := c.p.LinkCell[link]
		if c.reach(cell, step{user, int32(link), from}) && c.free.isFree(cell) {
			c.shift(cell)
			return true
		}
	}
	return false
}

func (c *chainSearch) reach(cell int32, by step) (isNew bool) {
	if c.mark[cell] == c.round {
		return false
	}
	c.mark[cell], c.reachedBy[cell] = c.round, by
	c.queue = append(c.queue, cell)
	return true
}

// shift makes the moves of the chain that ends in a cell.
func (c *chainSearch) shift(cell int32) {
	for ; cell != rat.NoCell; cell = c.reachedBy[cell].from {
		by := c.reachedBy[cell]
		if by.link == noLink {
			continue
		}
		if by.from != rat.NoCell {
			c.free.release(by.from)
			c.members.remove(by.from, by.user)
		}
		c.free.take(cell)
		c.members.add(cell, by.user)
		c.chosen[by.user] = by.link
	}
}
