package model

import (
	"math"

	"github.com/hetsim/hetsim/rat"
)

func powerOf(p *rat.Problem) float64 {
	switch p.Effective() {
	case rat.ProportionalFair:
		return 0
	case rat.AlphaFair:
		return p.Alpha - 1
	}
	return -1
}

// tabulate prepares the divisors of media that share airtime, which are whole numbers.
func (m *Model) tabulate(mostSeats int) {
	if m.Objective != rat.ProportionalFair && m.Objective != rat.AlphaFair {
		return
	}
	m.byUsers = make([]float64, mostSeats+1)
	for n := range m.byUsers {
		if m.Objective == rat.ProportionalFair {
			m.byUsers[n] = math.Log(float64(n))
		} else {
			m.byUsers[n] = pow(float64(n), m.Power)
		}
	}
}

func (m *Model) tabulated(x float64) bool {
	return x > 0 && x < float64(len(m.byUsers)) && float64(int(x)) == x
}

func (m *Model) log(x float64) float64 {
	if m.tabulated(x) {
		return m.byUsers[int(x)]
	}
	return math.Log(x)
}

// Pow returns x^Power, under any objective but proportional fairness.
func (m *Model) Pow(x float64) float64 {
	if m.tabulated(x) {
		return m.byUsers[int(x)]
	}
	return pow(x, m.Power)
}

// pow is quick for the sum and for A = 2.
func pow(x, power float64) float64 {
	switch power {
	case 1:
		return x
	case -1:
		return 1 / x
	}
	return math.Pow(x, power)
}

// Roundings returns how many times its usual allowance a value of α-fairness needs. A power
// multiplies the error of its base, and is itself taken through a logarithm of up to 200.
func (m *Model) Roundings() float64 {
	if m.Objective != rat.AlphaFair {
		return 1
	}
	return 1 + min(8*math.Abs(m.Power), 4) + math.Abs(m.Power)
}
