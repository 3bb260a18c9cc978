package optimizer

import (
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/instances"
	"github.com/hetsim/hetsim/internal/testenv"
)

// Each instance here must meet its set's target for the mean, on a tenth of the default effort.
func TestPublicBenchmarks(t *testing.T) {
	testenv.Slow(t, "solves 26 public instances")
	for _, c := range []struct {
		set   string
		gap   float64
		names []string
	}{
		{"bqp", 0.005, []string{"bqp50-1", "bqp100-4", "bqp250-8", "bqp500-2"}},
		{"maxcut", 0.02, []string{"G11", "G14", "G48"}},
		{"uflp", 0.01, []string{"cap72", "cap104"}},
		{"cflp", 0.01, []string{"cap44", "cap51", "cap83"}},
		{"gap", 0.02, []string{"gap1-0", "gap8-2", "a10100", "c05100", "d10100", "e05200"}},
		{"miplib3", 0.02, []string{"egout", "enigma", "lseu", "mod008", "p0033", "p0282", "rgn", "vpm1"}},
	} {
		all, err := instances.List(testenv.Shared(t, "benchmarks"), c.set)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range c.names {
			t.Run(name, func(t *testing.T) {
				in := all[slices.IndexFunc(all, func(in instances.Instance) bool { return in.Name == name })]
				m, err := in.Model()
				if err != nil {
					t.Fatal(err)
				}
				result := mustSolve(t, Problem{Model: m}, Settings{Effort: 0.1})
				checkClaims(t, m, result, in.Best)
				if gap := in.Gap(result.Objective); gap > c.gap || gap < -1e-6 {
					t.Errorf("it ends %v at %g, and the best known is %g", result.Status, result.Objective, in.Best)
				}
			})
		}
	}
}
