package rat_test

import (
	"math"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/rat"
)

// apart has two users of weights 1 and 3, each alone on a cell, and one in outage.
func apart(objective rat.Objective, alpha float64) *rat.Problem {
	p := &rat.Problem{
		Cells: []rat.Cell{{Name: "ap", RAT: rat.WiFi}, {Name: "macro", RAT: rat.OFDMA}}, Weights: []float64{1, 3, 5}, Objective: objective, Alpha: alpha,
	}
	p.AddUser(rat.Link{Cell: 0, RateMbps: 4})
	p.AddUser(rat.Link{Cell: 1, RateMbps: 9})
	p.AddUser()
	return p
}

func isClose(got, want, relative float64) bool { return math.Abs(got-want) <= relative*math.Abs(want) }

func TestAlphaFairnessHasItsClosedForms(t *testing.T) {
	for alpha, want := range map[float64]struct{ objective, meanMbps float64 }{
		0.5: {2 * (2 + 3*3), 11. / 4 * 11 / 4},
		1:   {math.Log(4 * 9 * 9 * 9), math.Sqrt(2 * 27)},
		2:   {-1./4 - 3./9, 48. / 7},
		3:   {-(1./16 + 3./81) / 2, math.Sqrt(4 / (1./16 + 3./81))},
	} {
		p := apart(rat.AlphaFair, alpha)
		got := rat.Evaluate(p, rat.Assignment{0, 1, rat.NoCell}).Objective
		if !isClose(got, want.objective, 1e-14) || !isClose(p.PowerMeanMbps(got), want.meanMbps, 1e-14) {
			t.Errorf("at A = %g: %v, or %v Mbit/s; want %+v", alpha, got, p.PowerMeanMbps(got), want)
		}
	}
}

func TestTheGapIsTheShareThatEveryUserLacks(t *testing.T) {
	for _, alpha := range []float64{1e-9, 0.5, 1 - 1e-6, 1, 1 + 1e-6, 2, 100} {
		p := apart(rat.AlphaFair, alpha)
		own, bound := p.ObjectiveOf([]float64{3, 6.75, 0}), p.ObjectiveOf([]float64{4, 9, 0})
		if !isClose(p.Gap(own, bound), 0.25, 1e-8) || p.Gap(bound, own) != 0 || p.Gap(own, math.Inf(1)) != 1 {
			t.Errorf("at A = %g: the gap is %v, in reverse %v, and to no bound %v", alpha, p.Gap(own, bound), p.Gap(bound, own), p.Gap(own, math.Inf(1)))
		}
	}
}

func TestAlphaFairnessNearsTheOtherObjectives(t *testing.T) {
	worse, better := []float64{2, 10, 0}, []float64{4, 12, 0}
	for _, c := range []struct {
		alpha, within float64
		limit         rat.Objective
	}{{1e-6, 1e-5, rat.Sum}, {1 - 1e-6, 1e-5, rat.ProportionalFair}, {1 + 1e-6, 1e-5, rat.ProportionalFair}, {100, 0.015, rat.MaxMin}} {
		p, limit := apart(rat.AlphaFair, c.alpha), apart(c.limit, 0)
		gap := func(p *rat.Problem) float64 { return p.Gap(p.ObjectiveOf(worse), p.ObjectiveOf(better)) }
		mean := func(p *rat.Problem) float64 { return p.PowerMeanMbps(p.ObjectiveOf(worse)) }
		if !isClose(gap(p), gap(limit), c.within) || !isClose(mean(p), mean(limit), c.within) {
			t.Errorf("at A = %g the gap is %v and the mean %v; under %v they are %v and %v", c.alpha, gap(p), mean(p), c.limit, gap(limit), mean(limit))
		}
	}
}

func TestAnExponentThatCannotWorkIsRefused(t *testing.T) {
	for alpha, want := range map[float64]string{0: "above 0", -1: "above 0", math.NaN(): "not NaN", math.Inf(1): "at most 100", 1 + 1e-12: "use 1"} {
		if err := apart(rat.AlphaFair, alpha).Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("at A = %v: %v", alpha, err)
		}
	}
	p := apart(rat.AlphaFair, 100)
	p.RateMbps[0] = 1e-9
	if err := p.Validate(); err == nil || !strings.Contains(err.Error(), "use at most 30.4") {
		t.Errorf("with a slow link: %v", err)
	}
	if p.Alpha = 30.4; p.Validate() != nil || math.IsInf(rat.Evaluate(p, rat.Assignment{0, 1, rat.NoCell}).Objective, 0) {
		t.Errorf("the exponent that was advised does not work: %v", p.Validate())
	}
}
