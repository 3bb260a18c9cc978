package plan

import (
	"cmp"
	"maps"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// cellUsers lists the users attached to each cell, and the others within its reach.
type cellUsers struct {
	p                 *rat.Problem
	assignment        rat.Assignment
	attached, inReach [][]int32
}

func newCellUsers(p *rat.Problem, assignment rat.Assignment) *cellUsers {
	c := &cellUsers{p, assignment, make([][]int32, len(p.Cells)), make([][]int32, len(p.Cells))}
	for user, own := range assignment {
		for link, end := p.Links(user); link < end; link++ {
			if cell := p.LinkCell[link]; cell == own {
				c.attached[cell] = append(c.attached[cell], int32(user))
			} else {
				c.inReach[cell] = append(c.inReach[cell], int32(user))
			}
		}
	}
	return c
}

// region grows outward from a cell, to those that share most users with it
// first, until it holds some number of users.
func (c *cellUsers) region(centre int32, size int) (cells []int32, users int) {
	cells, users = []int32{centre}, len(c.attached[centre])
	for next := 0; next < len(cells); next++ {
		shared := map[int32]int{}
		for _, user := range c.inReach[cells[next]] {
			shared[c.assignment[user]]++
		}
		for _, user := range c.attached[cells[next]] {
			for link, end := c.p.Links(int(user)); link < end; link++ {
				shared[c.p.LinkCell[link]]++
			}
		}
		for _, cell := range slices.SortedFunc(maps.Keys(shared), func(a, b int32) int { return cmp.Or(shared[b]-shared[a], int(a-b)) }) {
			if users >= size && len(cells) >= fewestRegionCells {
				return cells, users
			}
			if !slices.Contains(cells, cell) {
				cells, users = append(cells, cell), users+len(c.attached[cell])
			}
		}
	}
	return cells, users
}

// cut returns the problem of some cells and their users, with the users' cells.
func (c *cellUsers) cut(cells []int32) (part rat.Problem, assignment rat.Assignment) {
	part.Objective, part.Alpha = c.p.Objective, c.p.Alpha
	place := map[int32]int{}
	for i, cell := range cells {
		part.Cells, place[cell] = append(part.Cells, c.p.Cells[cell]), i
	}
	var links []rat.Link
	for own, cell := range cells {
		for _, user := range c.attached[cell] {
			links = links[:0]
			for link, end := c.p.Links(int(user)); link < end; link++ {
				if i, inside := place[c.p.LinkCell[link]]; inside {
					links = append(links, rat.Link{Cell: i, RateMbps: c.p.RateMbps[link]})
				}
			}
			part.AddUser(links...)
			part.Weights, assignment = append(part.Weights, c.p.Weight(int(user))), append(assignment, int32(own))
		}
	}
	return part, assignment
}
