package plan

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/scenario"
)

// gridCandidates takes the centres of the count busiest squares of the coarsest
// grid in which that many hold a user. Indoors, each floor with users has squares of its own.
func gridCandidates(d *setup.Drop, bounds scenario.Rectangle, count int, isIndoor bool) []setup.Candidate {
	const mostSquaresEach = 64
	floors := []int16{0}
	if isIndoor {
		floors = floorsOf(d.Users)
	}
	var g grid
	var peopled []int
	for squares := (count-1)/len(floors) + 1; len(peopled) < count && squares <= mostSquaresEach*count/len(floors)+1; squares += 1 + squares/20 {
		g = newGrid(bounds, squares, floors, d.Users)
		peopled = slices.DeleteFunc(indices(len(g.users)), func(square int) bool { return g.users[square] == 0 })
	}
	slices.SortStableFunc(peopled, func(a, b int) int { return g.users[b] - g.users[a] })
	var candidates []setup.Candidate
	for _, square := range slices.Sorted(slices.Values(peopled[:min(len(peopled), count)])) {
		candidates = append(candidates, setup.Candidate{Point: g.centre(square % g.squares()), Floor: int(floors[square/g.squares()])})
	}
	return numbered(candidates, d.Cells)
}

func numbered(candidates []setup.Candidate, built []scenario.Cell) []setup.Candidate {
	last := lastNewSite(built)
	for i := range candidates {
		candidates[i].Name = fmt.Sprint("new", last+1+int64(i))
	}
	return candidates
}

func floorsOf(users []scenario.User) []int16 {
	floors := map[int16]bool{}
	for _, user := range users {
		floors[user.Floor] = true
	}
	return slices.Sorted(maps.Keys(floors))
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

// A grid counts the users in each of its squares, floor by floor and row by row from the north-west.
type grid struct {
	bounds        scenario.Rectangle
	rows, columns int
	users         []int
}

func (g grid) squares() int { return g.rows * g.columns }

func newGrid(bounds scenario.Rectangle, squares int, floors []int16, users []scenario.User) grid {
	widthM, depthM := bounds.Size()
	g := grid{bounds: bounds, columns: min(max(int(math.Round(math.Sqrt(float64(squares)*max(widthM, 1)/max(depthM, 1)))), 1), squares)}
	g.rows = squares / g.columns
	g.users = make([]int, len(floors)*g.squares())
	place := func(offsetM, sizeM float64, places int) int {
		return max(min(int(offsetM/max(sizeM, 1e-9)*float64(places)), places-1), 0)
	}
	for _, user := range users {
		g.users[max(slices.Index(floors, user.Floor), 0)*g.squares()+place(bounds.Max.Y-user.Y, depthM, g.rows)*g.columns+place(user.X-bounds.Min.X, widthM, g.columns)]++
	}
	return g
}

func (g grid) centre(square int) scenario.Point {
	widthM, depthM := g.bounds.Size()
	xM := g.bounds.Min.X + (float64(square%g.columns)+0.5)*widthM/float64(g.columns)
	yM := g.bounds.Max.Y - (float64(square/g.columns)+0.5)*depthM/float64(g.rows)
	return inMillimetres(scenario.Point{X: xM, Y: yM})
}

// inMillimetres rounds a site, so that it can be typed into a list and get the same shadowing.
func inMillimetres(at scenario.Point) scenario.Point {
	return scenario.Point{X: math.Round(1e3*at.X) / 1e3, Y: math.Round(1e3*at.Y) / 1e3}
}
