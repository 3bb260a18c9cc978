package studyreport

import (
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
)

// judged gives each method's throughputs, drop by drop, with an outage for each method.
func judged(outages []float64, mbps ...[]float64) verdict {
	c := newContest(len(mbps))
	for drop := range mbps[0] {
		var outcomes []outcome
		for method := range mbps {
			outcomes = append(outcomes, outcome{mbps[method][drop], outages[method]})
		}
		c.add(outcomes)
	}
	return c.verdict()
}

func TestAWinnerBeatsEveryOtherMethodOnTheSameDrops(t *testing.T) {
	none, base := []float64{0, 0, 0}, []float64{10, 50, 90}
	// Over three drops, differences of d−1, d and d+1 have the interval d ± 4.303/√3, or d ± 2.484.
	for name, c := range map[string]struct {
		got  verdict
		want []int
	}{
		"a lead of 2.5, far less than the drops differ": {judged(none, base, []float64{11.5, 52.5, 93.5}), []int{1}},
		"a lead of 2.4":                         {judged(none, base, []float64{11.4, 52.4, 93.4}), []int{1, 0}},
		"the same but for rounding":             {judged(none, base, []float64{10 + 1e-11, 50 + 1e-11, 90 + 1e-11}), []int{1, 0}},
		"clear of the second, not of the third": {judged(none, []float64{20, 60, 100}, []float64{19, 59, 99}, []float64{2, 58, 110}), []int{0, 2}},
		"faster by leaving users out":           {judged([]float64{0, 0.1}, base, []float64{20, 60, 100}), []int{0}},
		"faster by giving up on a drop":         {judged(none, base, []float64{math.NaN(), 60, 100}), []int{0}},
		"one drop":                              {judged(none, []float64{1}, []float64{9}), nil},
	} {
		if !slices.Equal(c.got.best, c.want) {
			t.Errorf("%s: the best are %v, not %v", name, c.got.best, c.want)
		}
	}
}

func TestEqualMethodsSeldomHaveAWinner(t *testing.T) {
	const trials = 2000
	for methods := 2; methods <= 5; methods++ {
		stream, winners := random.Stream(1, methods, "contest"), 0
		for range trials {
			c, outcomes := newContest(methods), make([]outcome, methods)
			for range 10 {
				shared := 100 + 20*stream.NormFloat64()
				for i := range outcomes {
					outcomes[i].mbps = shared + stream.NormFloat64()
				}
				c.add(outcomes)
			}
			if len(c.verdict().best) == 1 {
				winners++
			}
		}
		// Two methods have one in 5% of the trials, and more have one less often.
		if share := float64(winners) / trials; share > 0.065 || methods == 2 && share < 0.035 {
			t.Errorf("%d equal methods have a winner in %.1f%% of the trials", methods, 100*share)
		}
	}
}
