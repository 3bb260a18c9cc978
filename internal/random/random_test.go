package random

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

func TestMixIsSplitMix64(t *testing.T) {
	// The generator's well-known first output from the state 0.
	if got := mix(0); got != 0xe220a8397b1dcdaf {
		t.Errorf("got %#x", got)
	}
}

func TestNeighbouringKeysAreUniformAndUnrelated(t *testing.T) {
	const draws = 20000
	for name, other := range map[string]func(drop int) Key{
		"seed":    func(drop int) Key { return NewKey(1, drop, "users") },
		"drop":    func(drop int) Key { return NewKey(0, drop+1, "users") },
		"purpose": func(drop int) Key { return NewKey(0, drop, "sites") },
		"item":    func(drop int) Key { return NewKey(0, drop, "users").Sub(0) },
	} {
		x, y := make([]float64, draws), make([]float64, draws)
		for drop := range draws {
			x[drop], y[drop] = NewKey(0, drop, "users").Uniform(), other(drop).Uniform()
		}
		limit := 4 / math.Sqrt(draws)
		if mean, r := stat.Mean(y, nil), stat.Correlation(x, y, nil); math.Abs(mean-0.5) > limit/math.Sqrt(12) || math.Abs(r) > limit {
			t.Errorf("another %s: mean %v, correlation %v", name, mean, r)
		}
	}
}

func TestSeedsAndDropsDoNotTradePlaces(t *testing.T) {
	seen := map[Key]bool{}
	for seed := range uint64(50) {
		for drop := range 50 {
			seen[NewKey(seed, drop, "users")] = true
		}
	}
	if len(seen) != 2500 {
		t.Errorf("%d distinct keys of 2500", len(seen))
	}
}

func TestUniformIsTheMiddleOfTheKeysStep(t *testing.T) {
	for _, key := range []Key{0, 1 << 12, 1 << 63, 1<<64 - 1, NameKey("any")} {
		if got, want := key.Uniform(), (float64(key>>12)+0.5)/(1<<52); got != want {
			t.Errorf("key %#x: got %v, want %v", key, got, want)
		}
	}
}
