package ldl

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
)

func analyze(t *testing.T, n int, entries []Entry) *Factorization {
	t.Helper()
	f, err := Analyze(t.Context(), n, entries)
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func TestAgainstDenseLU(t *testing.T) {
	for seed := range 60 {
		r := random.Stream(1, seed, "ldl")
		n := 2 + r.Intn(4*seed+1)
		positive := r.Intn(n + 1)
		entries := randomEntries(r, n, r.Intn(n*(1+seed%12)))
		f := analyze(t, n, entries)
		for range 2 { // The second set of numbers reuses the analysis.
			diagonal, values, b := make([]float64, n), make([]float64, len(entries)), make([]float64, n)
			dense := mat.NewSymDense(n, nil)
			for k, e := range entries {
				i, j := int(e.Row), int(e.Col)
				values[k] = r.NormFloat64()
				dense.SetSym(i, j, dense.At(i, j)+values[k])
				if (i < positive) == (j < positive) { // This keeps both diagonal blocks definite.
					diagonal[i] += math.Abs(values[k])
					diagonal[j] += math.Abs(values[k])
				}
			}
			for i := range diagonal {
				diagonal[i], b[i] = math.Copysign(diagonal[i]+0.1, float64(positive-i)-0.5), r.NormFloat64()
				dense.SetSym(i, i, diagonal[i])
			}
			var want mat.VecDense
			if err := want.SolveVec(dense, mat.NewVecDense(n, b)); err != nil {
				t.Fatal(err)
			}
			repaired, err := f.Factor(t.Context(), diagonal, values, positive)
			if f.Solve(b, b); err != nil || repaired != 0 || !floats.EqualApprox(b, want.RawVector().Data, 1e-9) {
				t.Fatalf("seed %d: %d pivots repaired, error %v, off by %g", seed, repaired, err, floats.Distance(b, want.RawVector().Data, 2))
			}
		}
	}
}

func TestThinFactorGivesTheSameBits(t *testing.T) {
	thin, wideTails := 0, 0
	for seed := range 100 {
		r := random.Stream(1, seed, "thin")
		n := 2 + r.Intn(60)
		entries, positive := randomEntries(r, n, r.Intn(n)), r.Intn(n+1)
		for dense := int32(0); seed%2 == 0 && n > 20 && dense < 10; dense++ {
			for v := dense + 1; v < int32(n); v++ {
				if v < 10 || r.Intn(4) == 0 {
					entries = append(entries, Entry{dense, v})
				}
			}
		}
		normals := func(count int) (values []float64) {
			for range count {
				values = append(values, r.NormFloat64())
			}
			return values
		}
		diagonal, values, b := normals(n), normals(len(entries)), normals(n)
		listed, general := analyze(t, n, entries), analyze(t, n, entries)
		if general.thin = nil; listed.thin != nil {
			thin, wideTails = thin+1, wideTails+min(listed.supernodes[len(listed.supernodes)-1].width-1, 1)
		}
		var solutions [2][]float64
		for i, f := range []*Factorization{listed, general} {
			repaired, _ := f.Factor(t.Context(), diagonal, values, positive)
			solutions[i] = append(make([]float64, n), float64(repaired))
			f.Solve(solutions[i][:n], b)
		}
		if !floats.Same(solutions[0], solutions[1]) {
			t.Errorf("seed %d: %v, but the general method gives %v", seed, solutions[0], solutions[1])
		}
	}
	if thin < 50 || wideTails < 10 {
		t.Errorf("only %d factors were thin, and %d of them ended in a panel", thin, wideTails)
	}
}

func grid(side int32) (entries []Entry) {
	for v := range side * side {
		if v%side > 0 {
			entries = append(entries, Entry{v, v - 1})
		}
		if v >= side {
			entries = append(entries, Entry{v, v - side})
		}
	}
	return entries
}

func TestOrderKeepsFillLow(t *testing.T) {
	const n = 10_000
	var star, tree []Entry
	r := random.Stream(1, 0, "tree")
	for v := int32(1); v < n; v++ {
		star, tree = append(star, Entry{0, v}), append(tree, Entry{r.Int31n(v), v})
	}
	// A tree needs no fill. The grid's natural order fills its band, of 100·n entries.
	for name, c := range map[string]struct {
		entries []Entry
		most    float64
	}{"star": {star, 2*n - 1}, "tree": {tree, 2*n - 1}, "grid": {grid(100), 25 * n}} {
		if f := analyze(t, n, c.entries); f.count > c.most {
			t.Errorf("%s: L has %g entries, want at most %g", name, f.count, c.most)
		}
	}
}

func randomEntries(r *random.Rand, n, count int) (entries []Entry) {
	for range count {
		i := r.Intn(n)
		entries = append(entries, Entry{int32(i), int32((i + 1 + r.Intn(n-1)) % n)})
	}
	return entries
}

// fillOf counts L's entries below the diagonal by eliminating in a dense table.
func fillOf(entries []Entry, order []int32) (count int64) {
	n, position := len(order), inverse(order)
	filled := make([]bool, n*n)
	for _, e := range entries {
		i, j := int(position[e.Row]), int(position[e.Col])
		filled[min(i, j)*n+max(i, j)] = true
	}
	for j := range n {
		for i := j + 1; i < n; i++ {
			if filled[j*n+i] {
				count++
				for k := i + 1; k < n; k++ {
					filled[i*n+k] = filled[i*n+k] || filled[j*n+k]
				}
			}
		}
	}
	return count
}

// A bound above the true size would refuse a model that fits.
func TestTheOrderingNeverOverstatesTheSize(t *testing.T) {
	for seed := range 100 {
		r := random.Stream(1, seed, "size")
		n := 2 + r.Intn(200)
		entries := randomEntries(r, n, r.Intn(n*(1+seed%8)))
		for v := 1; v < n && seed%3 == 0; v++ {
			entries = append(entries, Entry{0, int32(v)}) // From 102 nodes on, this one is dense.
		}
		g := newQuotientGraph(adjacency(n, entries))
		dense, highest := g.enqueueSparse(), int64(0)
		for g.remaining > 0 {
			g.eliminate(g.queue.pop())
			highest = max(highest, g.leastEntries())
		}
		if want := fillOf(entries, append(g.order, dense...)); highest > want || len(dense) == 0 && highest != want {
			t.Fatalf("seed %d: the bound reached %d, and L has %d entries", seed, highest, want)
		}
	}
}

func TestTheOrderingRefusesAHopelessMatrix(t *testing.T) {
	testenv.Slow(t, "orders a matrix of 40,000 rows")
	const n = 40_000
	_, err := minimumDegree(t.Context(), adjacency(n, randomEntries(random.Stream(1, 0, "hopeless"), n, 15*n)))
	if fault.ExitStatus(err) != fault.ExitBadInput || !strings.Contains(err.Error(), "past the limit of 268435456") {
		t.Errorf("got %v", err)
	}
	if checkSize(limits.FactorEntries) != nil || checkSize(limits.FactorEntries+1) == nil {
		t.Error("the limit is not the stated one")
	}
}

func TestProgressRisesToTheWholeWork(t *testing.T) {
	const n = 2000
	entries := randomEntries(random.Stream(1, 0, "progress"), n, 10*n)
	f := analyze(t, n, entries)
	var shares []float64
	f.OnProgress = func(share float64) { shares = append(shares, share) }
	definite, err := f.IsPositiveDefinite(t.Context(), slices.Repeat([]float64{n}, n), slices.Repeat([]float64{1}, len(entries)))
	if !definite || err != nil || !slices.IsSorted(shares) || shares[0] > 0.05 || shares[len(shares)-1] < 0.9 {
		t.Errorf("%v, %v, and the shares %.2f", definite, err, shares)
	}
}

func TestIndefiniteIsRepaired(t *testing.T) {
	f := analyze(t, 2, []Entry{{0, 1}})
	if repaired, _ := f.Factor(t.Context(), []float64{1, 1}, []float64{2}, 2); repaired != 1 {
		t.Errorf("%d pivots repaired, want 1", repaired)
	}
}

func TestKernelsAgree(t *testing.T) {
	r := random.Stream(1, 0, "kernel")
	for width := 1; width <= maxWidth; width++ {
		rows, matrix := make([]float64, blockRows*width), make([][blockCols]float64, width)
		for k := range rows {
			rows[k] = r.NormFloat64()
		}
		for k := range width * blockCols {
			matrix[k/blockCols][k%blockCols] = r.NormFloat64()
		}
		var fast, portable block
		multiply(&fast, rows, matrix)
		multiplyPortable(&portable, rows, matrix)
		for i := range fast {
			if !floats.EqualApprox(fast[i][:], portable[i][:], 1e-13) {
				t.Fatalf("width %d: %v, but the portable kernel gives %v", width, fast[i], portable[i])
			}
		}
	}
}

func TestCancel(t *testing.T) {
	entries := grid(100)
	f := analyze(t, 10_000, entries)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, analysis := Analyze(ctx, 10_000, entries)
	_, factoring := f.Factor(ctx, make([]float64, 10_000), make([]float64, len(entries)), 10_000)
	if !errors.Is(analysis, context.Canceled) || !errors.Is(factoring, context.Canceled) {
		t.Errorf("got %v and %v, want both canceled", analysis, factoring)
	}
}
