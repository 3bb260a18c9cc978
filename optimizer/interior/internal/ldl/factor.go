package ldl

import (
	"context"
	"math"
)

// A pivot is the sum of many terms, and these are shares of their magnitude.
const (
	// pivotShift moves each pivot away from zero by more than its rounding error, which
	// keeps a singular matrix's noise from being divided by noise.
	pivotShift = 3e-15
	// repairedPivot replaces a pivot that has the wrong sign even so.
	repairedPivot = 1e-10
)

// Factor factorises the matrix with the given diagonal and the given value for each
// entry. The pivots of the first positive indices should be positive, and the rest
// negative; it returns how many were not, and were replaced.
func (f *Factorization) Factor(ctx context.Context, diagonal, values []float64, positive int) (repaired int, err error) {
	return f.factor(ctx, diagonal, values, positive, math.MaxInt)
}

// IsPositiveDefinite factorises a matrix as far as its first pivot that is not positive.
func (f *Factorization) IsPositiveDefinite(ctx context.Context, diagonal, values []float64) (bool, error) {
	repaired, err := f.factor(ctx, diagonal, values, len(diagonal), 0)
	return repaired == 0 && err == nil, err
}

func (f *Factorization) factor(ctx context.Context, diagonal, values []float64, positive, mostRepairs int) (repaired int, err error) {
	clear(f.values)
	for j, v := range f.order {
		f.values[f.diagonalSlot[j]] = diagonal[v]
		f.magnitude[j] = math.Abs(diagonal[v])
	}
	for k, slot := range f.slot {
		f.values[slot] += values[k]
	}
	if f.thin != nil {
		return f.thin.factor(f, positive, mostRepairs), nil
	}
	f.clearWaiting()
	// Left-looking: each supernode takes the updates of those before it that wait for it.
	var multiplications int64
	for k := 0; k < len(f.supernodes) && repaired <= mostRepairs; k++ {
		s := &f.supernodes[k]
		if len(s.panel) > 1024 {
			if ctx.Err() != nil {
				return repaired, ctx.Err()
			}
			if f.OnProgress != nil {
				f.OnProgress(min(float64(multiplications)/f.multiplications, 1))
			}
		}
		if f.waiting[k] != none {
			multiplications += f.takeUpdates(s, f.waiting[k])
		}
		if s.width == 1 {
			repaired += f.factorColumn(s, positive)
		} else {
			repaired += f.factorPanel(s, positive)
		}
		f.wait(int32(k), s.width)
	}
	return repaired, nil
}

func (f *Factorization) clearWaiting() {
	for k := range f.waiting {
		f.waiting[k] = none
	}
}

// wait queues supernode k, of which done rows are used, for the owner of its next row.
func (f *Factorization) wait(k int32, done int) {
	if rows := f.supernodes[k].rows; done < len(rows) {
		target := f.owner[rows[done]]
		f.done[k], f.nextWaiting[k], f.waiting[target] = int32(done), f.waiting[target], k
	}
}

// setOffsets makes offset[row] + column the place of an entry in a supernode's panel.
func (f *Factorization) setOffsets(s *supernode) {
	for r, row := range s.rows {
		f.offset[row] = int32(r*s.width - s.first)
	}
}

func (f *Factorization) takeUpdates(target *supernode, k int32) (multiplications int64) {
	f.setOffsets(target)
	end := int32(target.first + target.width)
	for k != none {
		source, next := &f.supernodes[k], f.nextWaiting[k]
		from := int(f.done[k])
		to := from + 1
		for to < len(source.rows) && source.rows[to] < end {
			to++
		}
		if source.width == 1 {
			f.updateByColumn(target.panel, source, from, to)
		} else {
			f.updateByPanel(target.panel, source, from, to)
		}
		multiplications += int64(source.width*(to-from)) * int64(len(source.rows)-(from+to)/2)
		f.wait(k, to)
		k = next
	}
	return multiplications
}

// updateByColumn subtracts l·d·lᵀ from the target's columns source.rows[from:to].
func (f *Factorization) updateByColumn(target []float64, source *supernode, from, to int) {
	pivot, offset := f.pivots[source.first], f.offset
	for j := from; j < to; j++ {
		rows, column := source.rows[j:], source.panel[j:]
		col, scaled := rows[0], column[0]*pivot
		for i, row := range rows {
			target[offset[row]+col] -= column[i] * scaled
		}
	}
}

// updateByPanel subtracts L·D·Lᵀ from the target's columns source.rows[from:to], a block
// at a time. It may write above the diagonal, where nothing is read.
func (f *Factorization) updateByPanel(target []float64, source *supernode, from, to int) {
	w, rows, panel := source.width, source.rows, source.panel
	scaled := f.scaled[:w]
	var product block
	for j := from; j < to; j += blockCols {
		cols := rows[j:min(j+blockCols, to)]
		for c := range cols {
			for k, l := range panel[(j+c)*w:][:w] {
				scaled[k][c] = l * f.pivots[source.first+k]
			}
		}
		adjacent := len(cols) == blockCols && cols[blockCols-1]-cols[0] == blockCols-1
		for i := j; i < len(rows); i += blockRows {
			top := min(i, len(rows)-blockRows) // The last block overlaps the one before.
			multiply(&product, panel[top*w:], scaled)
			for r := i - top; r < blockRows; r++ {
				offset, sums := f.offset[rows[top+r]], &product[r]
				if adjacent {
					subtract((*[blockCols]float64)(target[offset+cols[0]:]), sums)
					continue
				}
				for c, col := range cols {
					target[offset+col] -= sums[c]
				}
			}
		}
	}
}

func subtract(a, b *[blockCols]float64) {
	a[0], a[1], a[2], a[3] = a[0]-b[0], a[1]-b[1], a[2]-b[2], a[3]-b[3]
	a[4], a[5], a[6], a[7] = a[4]-b[4], a[5]-b[5], a[6]-b[6], a[7]-b[7]
}

func (f *Factorization) factorColumn(s *supernode, positive int) (repaired int) {
	repaired = f.setPivot(s.first, s.panel[0], positive)
	inverse, column := f.inversePivots[s.first], s.panel[1:]
	for i, row := range s.rows[1:] {
		l := column[i] * inverse
		f.magnitude[row] += math.Abs(l * column[i])
		column[i] = l
	}
	return repaired
}

// factorPanel finishes the panel a row at a time.
func (f *Factorization) factorPanel(s *supernode, positive int) (repaired int) {
	w, inverses := s.width, f.inversePivots[s.first:]
	for i, row := range s.rows {
		entries := s.panel[i*w:][:min(i, w)]
		for j := 1; j < len(entries); j++ {
			entries[j] -= dot(entries[:j], s.panel[j*w:])
		}
		var sum, magnitude float64
		for j, u := range entries {
			entries[j] = u * inverses[j]
			sum += u * entries[j]
			magnitude += math.Abs(u * entries[j])
		}
		f.magnitude[row] += magnitude
		if i < w {
			repaired += f.setPivot(s.first+i, s.panel[i*w+i]-sum, positive)
		}
	}
	return repaired
}

func (f *Factorization) setPivot(j int, pivot float64, positive int) (repaired int) {
	sign := 1.0
	if int(f.order[j]) >= positive {
		sign = -1
	}
	pivot += sign * pivotShift * f.magnitude[j]
	if !(sign*pivot > pivotShift/10*f.magnitude[j]) {
		pivot, repaired = sign*max(repairedPivot*f.magnitude[j], math.Abs(pivot), 1e-100), 1
	}
	f.pivots[j], f.inversePivots[j] = pivot, 1/pivot
	return repaired
}
