package baseline

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/cases"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

// smallProblem makes every fourth one α-fair.
func smallProblem(seed int) *rat.Problem {
	if seed%4 == 3 {
		return problems.WithAlpha(problems.Small(seed), random.Stream(uint64(seed), 0, "exponent"))
	}
	return problems.Small(seed)
}

func TestExhaustiveEqualsPlainEnumeration(t *testing.T) {
	infeasible := 0
	for seed := range testenv.Cases(4000) {
		p := smallProblem(seed)
		want, feasible := problems.Optimum(p)
		a, err := Exhaustive(t.Context(), p, 1)
		if err != nil || (a != nil) != feasible {
			t.Fatalf("seed %d: got %v, %v; feasible is %v", seed, a, err, feasible)
		}
		if !feasible {
			infeasible++
		} else if e := rat.Evaluate(p, a); !e.Feasible() || p.Gap(e.Objective, want) > 1e-12 {
			t.Fatalf("seed %d: objective %v with %v, want %v", seed, e.Objective, e.Violations, want)
		}
	}
	if infeasible < testenv.Cases(100) || infeasible > testenv.Cases(2000) {
		t.Errorf("%d infeasible problems: the test must see both kinds", infeasible)
	}
}

func TestExhaustiveGivesTheOptimumOfEachSharedCase(t *testing.T) {
	for _, c := range cases.All(t) {
		if c.Proof != "enumeration" {
			continue
		}
		p := c.Problem(t)
		a, err := Exhaustive(t.Context(), p, 0)
		if err != nil || (a == nil) != c.Infeasible {
			t.Errorf("%s: got %v, %v", c.Name, a, err)
		} else if a != nil {
			if e := rat.Evaluate(p, a); !e.Feasible() || math.Abs(e.Objective-c.Objective) > 1e-8 {
				t.Errorf("%s: objective %v with %v, want %v", c.Name, e.Objective, e.Violations, c.Objective)
			}
		}
	}
}

func TestExhaustiveDoesNotDependOnWorkers(t *testing.T) {
	for objective := range rat.AlphaFair + 1 {
		p := problems.Dense(1, 17, objective, rat.WiFi, rat.OFDMA)
		p.Alpha = 2.5
		for link, mbps := range p.RateMbps {
			p.RateMbps[link] = math.Ceil(mbps / 50) // many ties
		}
		one, _ := Exhaustive(t.Context(), p, 1)
		many, _ := Exhaustive(t.Context(), p, 5)
		if want, _ := problems.Optimum(p); !slices.Equal(one, many) || p.Gap(rat.Evaluate(p, one).Objective, want) > 1e-12 {
			t.Errorf("%v: one worker gives %v, five give %v; the optimum is %v", objective, one, many, want)
		}
	}
}

func TestExhaustiveRefusesAHugeSearchWithItsSize(t *testing.T) {
	_, err := Exhaustive(t.Context(), problems.Dense(1, 100, rat.Sum, rat.WiFi, rat.OFDMA), 0)
	if err == nil || !strings.Contains(err.Error(), "1.3e+30") {
		t.Errorf("got %v, want 2¹⁰⁰ named", err)
	}
}

func TestExhaustiveReturnsItsBestWhenStopped(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	p := problems.Dense(1, 34, rat.Sum, rat.WiFi, rat.OFDMA)
	if a, err := Exhaustive(ctx, p, 2); !errors.Is(err, context.Canceled) || !rat.Evaluate(p, a).Feasible() {
		t.Errorf("got %v, %v", a, err)
	}
}

func TestLogBelowIsBelowAndClose(t *testing.T) {
	for x := 1e-300; x < 1e60; x *= 1.0137 {
		if short := math.Log(x) - logBelow(x); short <= 0 || short > 0.004 {
			t.Fatalf("ln %v is missed by %v", x, short)
		}
	}
}

func TestAPowerErrsTowardAHigherValueAndIsClose(t *testing.T) {
	for _, e := range []float64{-0.999, -0.5, -1e-6, 1e-6, 0.3, 1, 7, 99} {
		p, decades := newPower(e), min(280/math.Abs(e), 60)
		for x := math.Pow(10, -decades); x < math.Pow(10, decades); x *= 1.0137 {
			if short := math.Log(math.Pow(x, e) / p.of(x)); short*e <= 0 || math.Abs(short) > 0.004*math.Abs(e)+1e-6 {
				t.Fatalf("%v^%v is %v, not %v", x, e, math.Pow(x, e), p.of(x))
			}
		}
		if empty := 0 * p.of(emptyLoad); empty != 0 {
			t.Errorf("at %v an empty group is worth %v", e, empty)
		}
	}
}

func TestKernelsAgreeWithThePortableOnes(t *testing.T) {
	stream, fast := random.Stream(1, 0, "kernels"), fastestKernels()
	draw := func() sums {
		wide := func() float64 { return math.Pow(10, 12*stream.Float64()-6) }
		return sums{load: wide(), backhaulLoad: wide(), weight: wide(), worth: wide()}
	}
	var rows []sums
	for range 200 {
		rows = append(rows, draw())
		head, packs := &packed([]sums{draw()})[0], packed(rows)
		p := newPower(4*stream.Float64() - 1)
		powersOf := func(k *kernels) kernel {
			return func(values []float64, head *pack, rows []pack) { k.addPowerBounds(values, head, rows, p) }
		}
		for i, pair := range [][2]kernel{
			{fast.addThroughputs, addThroughputs}, {fast.lowerToLeast, lowerToLeast}, {fast.addFairBounds, addFairBounds}, {powersOf(fast), powersOf(&portableKernels)},
		} {
			got, want := slices.Repeat([]float64{3}, lanes*len(packs)), slices.Repeat([]float64{3}, lanes*len(packs))
			pair[0](got, head, packs)
			pair[1](want, head, packs)
			// A compiler may fuse the portable kernel's multiplications and additions.
			if !floats.EqualApprox(got, want, 1e-9) {
				t.Fatalf("kernel %d on %d rows: %v, want %v", i, len(rows), got, want)
			}
			if limit := want[stream.Intn(len(want))]; fast.skipUpTo(want, limit) != skipUpTo(want, limit) {
				t.Fatalf("skipping %v up to %g ends at %d", want, limit, fast.skipUpTo(want, limit))
			}
		}
	}
}

func BenchmarkExhaustive(b *testing.B) {
	for objective := range rat.AlphaFair + 1 {
		b.Run(objective.String(), func(b *testing.B) {
			p := problems.Dense(1, 20, objective, rat.WiFi, rat.OFDMA)
			p.Alpha = 2
			for b.Loop() {
				if _, err := Exhaustive(b.Context(), p, 1); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N<<20), "ns/assignment")
		})
	}
}
