package plan

import (
	"math"

	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A cellKey says which cells of two networks are the same one.
type cellKey struct {
	at                       scenario.Point
	floor                    int
	name                     string
	kind                     rat.RAT
	frequencyGHz, azimuthDeg float64
}

// cellKeys are tried in turn. A list without names numbers its cells by their rows, so a name alone says nothing.
var cellKeys = []func(*scenario.Cell) cellKey{
	func(c *scenario.Cell) cellKey { return cellKey{at: c.Point, floor: c.Floor, name: c.Name} },
	func(c *scenario.Cell) cellKey {
		return cellKey{c.Point, c.Floor, "", c.RAT, c.FrequencyGHz, c.AzimuthDeg}
	},
	func(c *scenario.Cell) cellKey { return cellKey{c.Point, c.Floor, "", c.RAT, c.FrequencyGHz, 0} },
}

// matchCells returns, for each of b's cells, the same one of a's or rat.NoCell. Cells that sleep match none.
func matchCells(a, b []scenario.Cell) []int32 {
	inA, isTaken := make([]int32, len(b)), make([]bool, len(a))
	for k := range inA {
		inA[k] = rat.NoCell
	}
	for _, keyOf := range cellKeys {
		free := map[cellKey][]int32{}
		for k := range a {
			if key := keyOf(&a[k]); !isTaken[k] && !a[k].Asleep {
				free[key] = append(free[key], int32(k))
			}
		}
		for k := range b {
			if key := keyOf(&b[k]); inA[k] == rat.NoCell && !b[k].Asleep && len(free[key]) > 0 {
				inA[k], free[key] = free[key][0], free[key][1:]
				isTaken[inA[k]] = true
			}
		}
	}
	return inA
}

func countAwake(cells []scenario.Cell) (sites, awake int) {
	names := map[string]bool{}
	for k := range cells {
		if !cells[k].Asleep {
			names[cells[k].Site], awake = true, awake+1
		}
	}
	return len(names), awake
}

// cellSums gathers what the cells of two networks do in each draw.
type cellSums struct {
	// sums has logarithms in UserMbps, over as many users as touched counts.
	sums    []CellChange
	touched []float64
	// entry holds the place in sums of each side's awake cells.
	entry [2][]int
}

func newCellSums(a, b []scenario.Cell) *cellSums {
	s := &cellSums{entry: [2][]int{make([]int, len(a)), make([]int, len(b))}}
	for k := range a {
		if !a[k].Asleep {
			s.entry[0][k], s.sums = len(s.sums), append(s.sums, CellChange{A: CellService{Cell: int32(k)}, B: CellService{Cell: rat.NoCell}})
		}
	}
	for k, same := range matchCells(a, b) {
		if same != rat.NoCell {
			s.entry[1][k], s.sums[s.entry[0][same]].B.Cell = s.entry[0][same], int32(k)
		} else if !b[k].Asleep {
			s.entry[1][k], s.sums = len(s.sums), append(s.sums, CellChange{A: CellService{Cell: rat.NoCell}, B: CellService{Cell: int32(k)}})
		}
	}
	s.touched = make([]float64, len(s.sums))
	return s
}

func (c *CellChange) sides() [2]*CellService { return [2]*CellService{&c.A, &c.B} }

func (s *cellSums) add(pair [2]service) {
	for user := range pair[0].serving {
		counted := -1
		for side := range pair {
			cell := pair[side].serving[user]
			if cell == rat.NoCell {
				continue
			}
			entry := s.entry[side][cell]
			sums := s.sums[entry].sides()
			sums[side].Users++
			if sums[side].Mbps += pair[side].delivered.Mbps[user]; entry == counted {
				continue
			}
			counted = entry
			s.touched[entry]++
			for side, sum := range sums {
				sum.UserMbps += math.Log(max(pair[side].delivered.Mbps[user], outageMbps))
			}
		}
	}
}

func (s *cellSums) means(draws int) []CellChange {
	for i := range s.sums {
		cell := &s.sums[i]
		for _, sum := range cell.sides() {
			if sum.Users, sum.Mbps = sum.Users/float64(draws), sum.Mbps/float64(draws); s.touched[i] > 0 {
				sum.UserMbps = math.Exp(sum.UserMbps / s.touched[i])
			}
		}
		cell.Lead = userLead(cell.A.UserMbps, cell.B.UserMbps)
	}
	return s.sums
}
