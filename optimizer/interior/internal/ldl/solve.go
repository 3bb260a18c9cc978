package ldl

// Solve stores in x the solution for the right-hand side b. They may be one slice.
func (f *Factorization) Solve(x, b []float64) {
	work := f.permuted[:len(f.order)]
	for j, v := range f.order {
		work[j] = b[v]
	}
	if f.thin != nil {
		f.thin.solve(f, work)
	} else {
		f.forward(work, 0)
		f.backward(work, 0)
	}
	for j, v := range f.order {
		x[v] = work[j]
	}
}

// forward replaces x by L⁻¹x, for the supernodes from the given one on.
func (f *Factorization) forward(x []float64, from int) {
	for k := from; k < len(f.supernodes); k++ {
		s := &f.supernodes[k]
		if s.width == 1 {
			rows, value := s.rows, x[s.first]
			column := s.panel[:len(rows)]
			for i := 1; i < len(rows); i++ {
				x[rows[i]] -= column[i] * value
			}
			continue
		}
		own := x[s.first:][:s.width]
		for i, row := range s.rows {
			x[row] -= dot(own[:min(i, s.width)], s.panel[i*s.width:])
		}
	}
}

// backward replaces x by L⁻ᵀD⁻¹x, for the same.
func (f *Factorization) backward(x []float64, from int) {
	for k := len(f.supernodes) - 1; k >= from; k-- {
		s := &f.supernodes[k]
		if s.width == 1 {
			rows, sum := s.rows, x[s.first]*f.inversePivots[s.first]
			column := s.panel[:len(rows)]
			for i := 1; i < len(rows); i++ {
				sum -= column[i] * x[rows[i]]
			}
			x[s.first] = sum
			continue
		}
		own := x[s.first:][:s.width]
		for j := range own {
			own[j] *= f.inversePivots[s.first+j]
		}
		for i := len(s.rows) - 1; i > 0; i-- {
			value := x[s.rows[i]]
			for j, l := range s.panel[i*s.width:][:min(i, len(own))] {
				own[j] -= l * value
			}
		}
	}
}
