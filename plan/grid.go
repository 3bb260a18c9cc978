package plan

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/scenario"
)

// gridCandidates takes the centres of the count busiest squares of the coarsest
// grid in which that many hold a user.
func gridCandidates(d *setup.Drop, bounds scenario.Rectangle, count int) []setup.Candidate {
	const mostSquaresEach = 64
	var g grid
	var peopled []int
	for squares := count; len(peopled) < count && squares <= mostSquaresEach*count; squares += 1 + squares/20 {
		g = newGrid(bounds, squares, d.Users)
		peopled = slices.DeleteFunc(indices(len(g.users)), func(square int) bool { return g.users[square] == 0 })
	}
	slices.SortStableFunc(peopled, func(a, b int) int { return g.users[b] - g.users[a] })
	var candidates []setup.Candidate
	number := lastNewSite(d.Cells)
	for _, square := range slices.Sorted(slices.Values(peopled[:min(len(peopled), count)])) {
		number++
		candidates = append(candidates, setup.Candidate{Name: fmt.Sprint("new", number), Point: g.centre(square)})
	}
	return candidates
}

// lastNewSite lets the names go on where a site list holds those of an earlier plan.
func lastNewSite(built []scenario.Cell) (last int64) {
	for _, cell := range built {
		if digits, isNew := strings.CutPrefix(cell.Site, "new"); isNew {
			if number, err := strconv.ParseInt(digits, 10, 32); err == nil {
				last = max(last, number)
			}
		}
	}
	return last
}

// A grid counts the users in each of its squares, row by row from the north-west.
type grid struct {
	bounds        scenario.Rectangle
	rows, columns int
	users         []int
}

func newGrid(bounds scenario.Rectangle, squares int, users []scenario.User) grid {
	widthM, depthM := bounds.Size()
	g := grid{bounds: bounds, columns: min(max(int(math.Round(math.Sqrt(float64(squares)*max(widthM, 1)/max(depthM, 1)))), 1), squares)}
	g.rows = squares / g.columns
	g.users = make([]int, g.rows*g.columns)
	place := func(offsetM, sizeM float64, places int) int {
		return max(min(int(offsetM/max(sizeM, 1e-9)*float64(places)), places-1), 0)
	}
	for _, user := range users {
		g.users[place(bounds.Max.Y-user.Y, depthM, g.rows)*g.columns+place(user.X-bounds.Min.X, widthM, g.columns)]++
	}
	return g
}

// centre keeps to whole millimetres, so that a site can be typed into a list and get the same shadowing.
func (g grid) centre(square int) scenario.Point {
	widthM, depthM := g.bounds.Size()
	xM := g.bounds.Min.X + (float64(square%g.columns)+0.5)*widthM/float64(g.columns)
	yM := g.bounds.Max.Y - (float64(square/g.columns)+0.5)*depthM/float64(g.rows)
	return scenario.Point{X: math.Round(1e3*xM) / 1e3, Y: math.Round(1e3*yM) / 1e3}
}
