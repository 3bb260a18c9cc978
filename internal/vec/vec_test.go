package vec

import (
	"math"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
)

func randomBlock(stream *random.Rand, n int, low, high float64) *Block {
	block := new(Block)
	for i := range block {
		block[i] = float32(math.NaN()) // What lies past n must not matter.
		if i < n {
			block[i] = float32(low + (high-low)*stream.Float64())
		}
	}
	return block
}

// A use runs one kernel on random input, and returns its outputs.
type use func(k *Kernels, in func(low, high float64) *Block, dst *Block, n int) []Block

var testTable = NewTable(math.Sqrt)

var testWaves = func() (waves [NumWaves]Wave) {
	stream := random.Stream(1, 0, "waves")
	for i := range waves {
		waves[i] = Wave{int32(stream.Uint32()), int32(stream.Uint32()), int32(stream.Uint32())}
	}
	return waves
}()

type source = func(low, high float64) *Block

func single(run func(k *Kernels, in source, dst *Block, n int)) use {
	return func(k *Kernels, in source, dst *Block, n int) []Block {
		run(k, in, dst, n)
		return []Block{*dst}
	}
}

var uses = map[string]struct {
	tolerance float64
	run       use
}{
	"Fill":      {0, single(func(k *Kernels, _ source, dst *Block, n int) { k.Fill(dst, n, 3) })},
	"Affine":    {0, single(func(k *Kernels, in source, dst *Block, n int) { k.Affine(dst, in(-9, 9), n, 1.7, -3) })},
	"Clamp":     {0, single(func(k *Kernels, in source, dst *Block, n int) { k.Clamp(dst, in(-9, 9), n, -2, 5) })},
	"AddScaled": {0, single(func(k *Kernels, in source, dst *Block, n int) { k.AddScaled(dst, in(-9, 9), in(-9, 9), n, 0.3) })},
	"Mul":       {0, single(func(k *Kernels, in source, dst *Block, n int) { k.Mul(dst, in(-9, 9), in(-9, 9), n) })},
	"Hypot":     {0, single(func(k *Kernels, in source, dst *Block, n int) { k.Hypot(dst, in(-9e3, 9e3), in(-9, 9), n) })},
	"Select": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Select(dst, in(0, 1), in(0, 1), in(2, 3), in(4, 5), n)
	})},
	"Log2":     {3e-7, single(func(k *Kernels, in source, dst *Block, n int) { k.Log2(dst, in(0, math.Pow(10, float64(n%40-25))), n) })},
	"Exp2":     {4e-7, single(func(k *Kernels, in source, dst *Block, n int) { k.Exp2(dst, in(-150, 150), n) })},
	"Atan2Deg": {4e-7, single(func(k *Kernels, in source, dst *Block, n int) { k.Atan2Deg(dst, in(-9, 9), in(-9, 9), n) })},
	"Atan2Deg at the origin": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Atan2Deg(dst, in(0, 0), in(0, 0), n)
	})},
	"Vertical": {4e-6, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Vertical(dst, in(-2, 30), in(9, 30), n, -30, 0.004, 25)
	})},
	"Field": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Field(dst, in(-4e9, 4e9), in(-1e5, 1e5), n, &testWaves)
	})},
	"Lookup": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Lookup(dst, in(-1, math.Pow(10, float64(n%7))), n, testTable)
	})},
	"Sector": {4e-7, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Sector(dst, in(0, 400), in(0, 20), in(-180, 180), n, Beam{300, 0.002, 25, 15})
	})},
	"Column": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Column(dst, in(-9, 9), in(9, 12), n, float32(n%9-4)/4, 1+n%17)
	})},
	"Column in the antenna": {0, single(func(k *Kernels, in source, dst *Block, n int) { k.Column(dst, in(0, 0), in(0, 0), n, 0.2, 8) })},
	"Interpolate": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Interpolate(dst, in(-400, 400), n, in(0, 40)[:1+n/2], 33)
	})},
	"JoinCuts": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		*dst = *in(0, 30)
		k.JoinCuts(dst, in(-5, 20), in(-20, 20), in(-180, 180), n, 300, 40)
	})},
	"Cross": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		k.Cross(dst, in(-9, 9), in(-9, 9), n, Segment{float32(n%5 - 2), -3, float32(n%7 - 3), float32(n % 3)})
	})},
	"CrossBundle": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		var b Bundle
		for _, field := range []*[BundleSize]float32{&b.FromX, &b.FromY, &b.ToX, &b.ToY, &b.Terms[0], &b.Terms[1], &b.Terms[2]} {
			copy(field[:min(n, BundleSize)], in(-9, 9)[:])
		}
		rays, x, y := make([]Ray, n), in(-9, 9), in(-9, 9)
		for i := range rays {
			rays[i] = Ray{StartX: x[i] / 4, StartY: y[i] / 4, EndX: x[i], EndY: y[i], Reach: float32(i % 4)}
		}
		k.CrossBundle(rays[:n-1], &b, &View{1, -2, [3]float32{0.3, 1, 7}}, 1)
		for i := range rays {
			for _, sum := range rays[i].Sums {
				dst[i] = 2*dst[i] + sum
			}
		}
	})},
	"Nearest": {0, func(k *Kernels, in source, _ *Block, n int) []Block {
		dx, dy := in(-9, 9), in(-9, 9)
		k.Nearest(dx, dy, in(-9, 9), in(-9, 9), n, 1, -2)
		return []Block{*dx, *dy}
	}},
	"Ways": {0, func(k *Kernels, in source, _ *Block, n int) []Block {
		out := make([]Block, 4)
		k.Ways(&out[0], &out[1], &out[2], &out[3], in(-9e3, 9e3), in(-9, 9), in(-30, 30), n, 1, -2)
		return out
	}},
	"SINR": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		k.SINR(dst, in(0, 1), in(1, 2), in(0, 1), in(0, 0.1), n, Reception{0.7, 0.3, 0.3, 0.2})
	})},
	"Loss": {0, func(k *Kernels, in source, _ *Block, n int) []Block {
		out, c := make([]Block, 2), Curves{*in(0, 500), *in(30, 40), *in(0, 9), *in(10, 30)}
		k.Loss(&out[0], &out[1], in(1, 500), in(0, 9), in(0, 500), &c, n, Slopes{6.6, 12, 11, 0.02})
		return out
	}},
	"Pack": {0, func(k *Kernels, in source, _ *Block, n int) []Block {
		slots := 1 + n%4
		var cell, mw, sinr []Block
		for slot := range slots {
			cell, mw, sinr = append(cell, *in(0, 99)), append(mw, *in(0, 1)), append(sinr, *in(-1, 2))
			clamp(&sinr[slot], &sinr[slot], n, 0, 2)
		}
		l, out := Links{Cell: make([]int32, slots*n), MW: make([]float32, slots*n), SINR: make([]float32, slots*n)}, make([]Block, 3*slots+1)
		k.Pack(&l, cell, mw, sinr, n)
		for link := range int(l.Ends[n-1]) {
			parts := out[link/n*3:]
			parts[0][link%n], parts[1][link%n], parts[2][link%n] = float32(l.Cell[link]), l.MW[link], l.SINR[link]
		}
		for i, end := range l.Ends[:n] {
			out[3*slots][i] = float32(end)
		}
		return out
	}},
	"Nats": {0, single(func(k *Kernels, in source, dst *Block, n int) { k.Nats(dst, in(0, 0.1), in(0, 1e-8), n) })},
	"Widen": {0, single(func(k *Kernels, in source, dst *Block, n int) {
		wide := make([]float64, n)
		k.Widen(wide[:n-1], in(-9, 9), 1.7, -5)
		for i, value := range wide {
			dst[i] = float32(value)
		}
	})},
	"Tally": {0, func(k *Kernels, in source, _ *Block, n int) []Block {
		top, rest := in(0, 1), in(0, 1)
		k.Tally(top, rest, &Entrants{Values: [3]Block{*in(0, 2), *in(0, 2), *in(0, 2)}, Scales: [3]float32{0.7, float32(n % 2), 0.4}}, n)
		return []Block{*top, *rest}
	}},
	"Rank": {0, func(k *Kernels, in source, _ *Block, n int) []Block {
		ranks := 1 + n%5
		both := make([]Block, 2*ranks)
		for id := range 12 {
			e := Entrants{Values: [3]Block{*in(0, 1), *in(0, 1), *in(0, 1)}, IDs: [3]float32{float32(id), float32(id + 20), float32(id + 40)}}
			for i := range n / 2 { // These users have ties, and some zeros.
				for _, value := range []*float32{&e.Values[0][i], &e.Values[1][i], &e.Values[2][i]} {
					*value = float32(int(*value * *value * 9))
				}
			}
			k.Rank(both[:ranks], both[ranks:], &e, n)
		}
		return both
	}},
}

func TestVectorKernelsMatchPortableOnesAtEveryLength(t *testing.T) {
	if Vector() == nil {
		t.Skip("this CPU has no vector kernels")
	}
	for name, use := range uses {
		for n := 1; n <= BlockSize; n++ {
			var outputs [2][]Block
			for path, kernels := range []*Kernels{Portable(), Vector()} {
				stream := random.Stream(1, n, name)
				outputs[path] = use.run(kernels, func(low, high float64) *Block { return randomBlock(stream, n, low, high) }, new(Block), n)
			}
			for b, block := range outputs[0] {
				for i, want := range block[:n] {
					if got := outputs[1][b][i]; !(math.Abs(float64(got-want)) <= use.tolerance*math.Abs(float64(want))) {
						t.Fatalf("%s, entry %d of %d: vector %g, portable %g", name, i, n, got, want)
					}
				}
			}
		}
	}
}

func TestRankKeepsTheLargestWithTheirIDs(t *testing.T) {
	values, ids := make([]Block, 3), make([]Block, 3)
	Fastest().Rank(values, ids, &Entrants{Values: [3]Block{{5}, {9}, {1}}, IDs: [3]float32{0, 1, 2}}, 1)
	Fastest().Rank(values, ids, &Entrants{Values: [3]Block{{7}, {8}, {2}}, IDs: [3]float32{3, 4, 5}}, 1)
	for k, want := range [][2]float32{{9, 1}, {8, 4}, {7, 3}} {
		if got := [2]float32{values[k][0], ids[k][0]}; got != want {
			t.Errorf("rank %d: got %v, want %v", k, got, want)
		}
	}
}

func TestEnvironmentSelectsThePortableKernels(t *testing.T) {
	t.Setenv(PortableVariable, "1")
	if allowed() != Portable() {
		t.Errorf("got the %s kernels", allowed().Name)
	}
}
