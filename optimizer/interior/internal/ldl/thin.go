package ldl

import (
	"math"
	"slices"
)

// mostThinUpdates keeps a thin factor's list of updates within a few megabytes.
const mostThinUpdates = 1 << 18

// In a thin factor every supernode but the last is one column, as in an assignment
// problem. Finding where each multiplication goes then costs more than doing it, so
// they are listed once. The order is that of the general method, which gives the same bits.
type thin struct {
	// rows has the row of each value in the single columns, and start the place of each supernode's first.
	rows, start []int32
	// updates end, for each supernode, at its entry of end.
	updates []update
	end     []int32
}

// An update is values[target] -= values[left]·values[right]·pivots[column].
type update struct{ target, left, right, column int32 }

// newThin returns nil for any other factor.
func (f *Factorization) newThin() *thin {
	last := len(f.supernodes) - 1
	if last < 1 || f.multiplications+f.count > mostThinUpdates || slices.ContainsFunc(f.supernodes[:last], func(s supernode) bool { return s.width > 1 }) {
		return nil
	}
	t := &thin{
		rows: make([]int32, 0, len(f.values)), start: make([]int32, 1, last+1), end: make([]int32, last+1),
		updates: make([]update, 0, int(f.multiplications+f.count/2)),
	}
	for _, s := range f.supernodes[:last] {
		t.rows = append(t.rows, s.rows...)
		t.start = append(t.start, int32(len(t.rows)))
	}
	f.clearWaiting()
	for j := range f.supernodes {
		t.listUpdates(f, j)
		t.end[j] = int32(len(t.updates))
		f.wait(int32(j), f.supernodes[j].width)
	}
	return t
}

// listUpdates notes what takeUpdates would do for supernode j.
func (t *thin) listUpdates(f *Factorization, j int) {
	target := &f.supernodes[j]
	f.setOffsets(target)
	for k := f.waiting[j]; k != none; {
		next, right, end := f.nextWaiting[k], t.start[k]+f.done[k], t.start[k+1]
		for ; right < end && int(t.rows[right]) < target.first+target.width; right++ {
			for left := right; left < end; left++ {
				t.updates = append(t.updates, update{t.start[j] + f.offset[t.rows[left]] + t.rows[right], left, right, k})
			}
		}
		f.wait(k, int(right-t.start[k]))
		k = next
	}
}

func (t *thin) factor(f *Factorization, positive, mostRepairs int) (repaired int) {
	values, pivots, magnitude, first := f.values, f.pivots, f.magnitude, int32(0)
	for j := 0; repaired <= mostRepairs; j++ {
		for _, u := range t.updates[first:t.end[j]] {
			values[u.target] -= values[u.left] * (values[u.right] * pivots[u.column])
		}
		if first = t.end[j]; j == len(t.end)-1 {
			return repaired + f.factorPanel(&f.supernodes[j], positive)
		}
		repaired += f.setPivot(j, values[t.start[j]], positive)
		inverse := f.inversePivots[j]
		for place, end := t.start[j]+1, t.start[j+1]; place < end; place++ {
			l := values[place] * inverse
			magnitude[t.rows[place]] += math.Abs(l * values[place])
			values[place] = l
		}
	}
	return repaired
}

// solve replaces x by L⁻ᵀD⁻¹L⁻¹x.
func (t *thin) solve(f *Factorization, x []float64) {
	values, rows, start, last := f.values[:len(t.rows)], t.rows, t.start, len(t.start)-1
	for j := range last {
		value := x[j]
		for place, end := start[j]+1, start[j+1]; place < end; place++ {
			x[rows[place]] -= values[place] * value
		}
	}
	f.forward(x, last)
	f.backward(x, last)
	for j := last - 1; j >= 0; j-- {
		sum := x[j] * f.inversePivots[j]
		for place, end := start[j]+1, start[j+1]; place < end; place++ {
			sum -= values[place] * x[rows[place]]
		}
		x[j] = sum
	}
}
