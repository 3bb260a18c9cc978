// Package ldl factorises sparse symmetric quasi-definite matrices as P·L·D·Lᵀ·Pᵀ.
// Such a matrix has a factorisation in every order, so the order is chosen once,
// for sparsity, and serves all matrices of one pattern.
package ldl

import (
	"context"
	"slices"
)

// maxWidth keeps the rows of a panel in the first-level cache.
const maxWidth = 48

// An Entry is a place off the diagonal, in either triangle. Repeated entries add up.
type Entry struct{ Row, Col int32 }

// A Factorization holds the order, the pattern of L, and the latest numbers.
type Factorization struct {
	// order lists the matrix's indices as they are eliminated. All else is in that numbering.
	order      []int32
	supernodes []supernode
	// owner is the supernode of each column.
	owner []int32
	// values holds all panels, and the slots say where the matrix's numbers go in it.
	values                 []float64
	diagonalSlot, slot     []int32
	pivots, inversePivots  []float64
	multiplications, count float64
	// thin, where set, does the work in place of the supernodes.
	thin *thin

	// OnProgress, if set, hears now and then which share of a long Factor is done.
	OnProgress func(share float64)

	// Work space.
	magnitude, permuted        []float64
	scaled                     [][blockCols]float64
	offset                     []int32
	waiting, nextWaiting, done []int32
}

// A supernode is a run of columns of L with one pattern, stored as a dense panel.
type supernode struct {
	first, width int
	// rows begins with the supernode's own columns.
	rows []int32
	// panel holds width numbers for each row.
	panel []float64
}

// Analyze orders an n × n matrix and finds the pattern of its factor.
func Analyze(ctx context.Context, n int, entries []Entry) (*Factorization, error) {
	order, err := minimumDegree(ctx, adjacency(n, entries))
	if err != nil {
		return nil, err
	}
	graph := adjacency(n, entries)
	order = postorder(order, eliminationTree(graph, order, inverse(order)))
	position := inverse(order)
	parent := eliminationTree(graph, order, position)
	f := &Factorization{order: order}
	below, err := f.countColumns(graph, position, parent)
	if err != nil {
		return nil, err
	}
	f.findSupernodes(parent, below)
	f.findRows(graph, position, parent)
	f.allocate(entries, position)
	f.thin = f.newThin()
	return f, nil
}

// Work returns the multiplications of one factorisation and of one solve.
func (f *Factorization) Work() (factor, solve float64) {
	return f.multiplications + f.count, 2 * f.count
}

// Numbers returns how many numbers the factorisation stores.
func (f *Factorization) Numbers() int { return len(f.values) }

// adjacency returns each node's distinct neighbours.
func adjacency(n int, entries []Entry) [][]int32 {
	degree := make([]int32, n)
	for _, e := range entries {
		degree[e.Row]++
		degree[e.Col]++
	}
	graph, free := make([][]int32, n), make([]int32, 2*len(entries))
	for v, d := range degree {
		graph[v], free = free[:0:d], free[d:]
	}
	for _, e := range entries {
		graph[e.Row] = append(graph[e.Row], e.Col)
		graph[e.Col] = append(graph[e.Col], e.Row)
	}
	seenBy := filled(n, none)
	for v, neighbours := range graph {
		graph[v] = neighbours[:0]
		for _, u := range neighbours {
			if seenBy[u] != int32(v) {
				seenBy[u] = int32(v)
				graph[v] = append(graph[v], u)
			}
		}
	}
	return graph
}

func inverse(order []int32) []int32 {
	position := make([]int32, len(order))
	for k, v := range order {
		position[v] = int32(k)
	}
	return position
}

// eliminationTree returns, for each column of L, the first row below its diagonal.
func eliminationTree(graph [][]int32, order, position []int32) []int32 {
	parent, ancestor := filled(len(order), none), filled(len(order), none)
	for k, v := range order {
		row := int32(k)
		for _, u := range graph[v] {
			for j := position[u]; j != none && j < row; {
				next := ancestor[j]
				if ancestor[j] = row; next == none {
					parent[j] = row
				}
				j = next
			}
		}
	}
	return parent
}

// postorder makes each subtree contiguous, which keeps the fill and lets supernodes form.
func postorder(order, parent []int32) []int32 {
	n := int32(len(order))
	size := filled(len(order), 1)
	for j, p := range parent {
		if p != none {
			size[p] += size[j]
		}
	}
	// Each node takes the last free places of its parent's range; end is where its own free places end.
	result, end, rootEnd := make([]int32, n), make([]int32, n), n
	for j, p := range slices.Backward(parent) {
		free := &rootEnd
		if p != none {
			free = &end[p]
		}
		end[j] = *free - 1
		result[end[j]] = order[j]
		*free -= size[j]
	}
	return result
}

// countColumns returns the number of entries below the diagonal in each column of L.
// A row of L is the union of the tree's paths from that row's entries in the matrix.
func (f *Factorization) countColumns(graph [][]int32, position, parent []int32) ([]int32, error) {
	below, seenBy := make([]int32, len(parent)), filled(len(parent), none)
	total := 0
	for k, v := range f.order {
		row := int32(k)
		for _, u := range graph[v] {
			for j := position[u]; j < row && seenBy[j] != row; j = parent[j] {
				seenBy[j] = row
				below[j]++
				total++
			}
		}
		if err := checkSize(int64(total)); err != nil {
			return nil, err
		}
	}
	for _, c := range below {
		f.multiplications += float64(c) * float64(c) / 2
	}
	f.count = float64(total + len(below))
	return below, nil
}

// findSupernodes joins each column to the one before while the zeros that this stores stay few.
func (f *Factorization) findSupernodes(parent, below []int32) {
	f.owner = make([]int32, len(parent))
	f.supernodes = make([]supernode, 0, len(parent))
	height := 0
	for j := 0; j < len(parent); {
		width, zeros := 1, 0
		for next := j + 1; width < maxWidth && parent[next-1] == int32(next); next++ {
			zeros += width * int(below[next]+1-below[next-1])
			// A panel with few rows is slower than its columns one by one.
			if 8*zeros > (width+1)*int(below[next]) || below[j] < 2*blockRows {
				break
			}
			width++
		}
		for k := range width {
			f.owner[j+k] = int32(len(f.supernodes))
		}
		f.supernodes = append(f.supernodes, supernode{first: j, width: width})
		j += width
		height += width + int(below[j-1])
	}
	free := make([]int32, height)
	for k := range f.supernodes {
		s := &f.supernodes[k]
		height := s.width + int(below[s.first+s.width-1])
		s.rows, free = free[:0:height], free[height:]
	}
}

// findRows walks the paths of countColumns a supernode at a time.
func (f *Factorization) findRows(graph [][]int32, position, parent []int32) {
	for k, v := range f.order {
		row := int32(k)
		own := &f.supernodes[f.owner[row]]
		own.rows = append(own.rows, row)
		for _, u := range graph[v] {
			for j := position[u]; j < row; {
				s := &f.supernodes[f.owner[j]]
				if s.rows[len(s.rows)-1] == row {
					break
				}
				s.rows = append(s.rows, row)
				j = parent[s.first+s.width-1]
			}
		}
	}
}

func (f *Factorization) allocate(entries []Entry, position []int32) {
	n := len(f.order)
	start := make([]int, len(f.supernodes)+1)
	for k, s := range f.supernodes {
		start[k+1] = start[k] + s.width*len(s.rows)
	}
	f.values = make([]float64, start[len(f.supernodes)])
	widest := 0
	for k := range f.supernodes {
		f.supernodes[k].panel = f.values[start[k]:start[k+1]]
		widest = max(widest, f.supernodes[k].width)
	}
	slotOf := func(i, j int32) int32 {
		row, col := max(i, j), min(i, j)
		s := &f.supernodes[f.owner[col]]
		r, _ := slices.BinarySearch(s.rows, row)
		return int32(start[f.owner[col]] + r*s.width + int(col) - s.first)
	}
	f.diagonalSlot, f.slot = make([]int32, n), make([]int32, len(entries))
	for j := range int32(n) {
		f.diagonalSlot[j] = slotOf(j, j)
	}
	for k, e := range entries {
		f.slot[k] = slotOf(position[e.Row], position[e.Col])
	}
	f.pivots, f.inversePivots = make([]float64, n), make([]float64, n)
	f.magnitude, f.permuted, f.scaled = make([]float64, n), make([]float64, n), make([][blockCols]float64, widest)
	f.offset = make([]int32, n)
	f.waiting, f.nextWaiting, f.done = make([]int32, len(f.supernodes)), make([]int32, len(f.supernodes)), make([]int32, len(f.supernodes))
}
