package rat

import (
	"errors"
	"fmt"
	"math"

	"github.com/hetsim/hetsim/internal/limits"
)

// Effective returns the objective to compute with: α-fairness at A = 1 is proportional fairness.
func (p *Problem) Effective() Objective {
	if p.Objective == AlphaFair && p.Alpha == 1 {
		return ProportionalFair
	}
	return p.Objective
}

// Utility returns what a throughput above 0 adds to the objective for each unit of its
// user's weight. Max-min adds nothing up, and there it returns the throughput.
func (p *Problem) Utility(mbps float64) float64 {
	switch p.Effective() {
	case ProportionalFair:
		return math.Log(mbps)
	case AlphaFair:
		return math.Pow(mbps, 1-p.Alpha) / (1 - p.Alpha)
	}
	return mbps
}

// PowerMeanMbps returns an objective as a throughput: the weighted power mean, of the order 1−A, over the
// users that have a link. That is the arithmetic mean under the sum, the geometric one under proportional
// fairness, and the objective itself under max-min. Without such users it is 0.
func (p *Problem) PowerMeanMbps(objective float64) float64 {
	weight := p.LinkedWeight()
	if weight == 0 {
		return 0
	}
	switch p.Effective() {
	case ProportionalFair:
		return math.Exp(objective / weight)
	case Sum:
		return objective / weight
	case AlphaFair:
		return math.Pow((1-p.Alpha)*objective/weight, 1/(1-p.Alpha))
	}
	return objective
}

// CheckAlpha returns an error unless A can be the exponent of α-fairness.
func CheckAlpha(alpha float64) error {
	switch {
	case math.IsNaN(alpha):
		return errors.New("alpha must be a number above 0, not NaN")
	case alpha <= 0:
		return fmt.Errorf("alpha must be above 0, not %g; the objective sum is its limit at 0", alpha)
	case alpha > limits.Alpha:
		return fmt.Errorf("alpha must be at most %d, not %g; the objective maxmin is its limit as it grows", limits.Alpha, alpha)
	case alpha != 1 && math.Abs(alpha-1) < limits.AlphaNearOne:
		return fmt.Errorf("alpha %v is within %g of 1, where the objective has too few digits left to tell assignments apart: use 1", alpha, limits.AlphaNearOne)
	}
	return nil
}

// validateAlpha also makes sure that w^(1−A) fits a float64, whatever the assignment.
func (p *Problem) validateAlpha() error {
	if p.Objective != AlphaFair {
		return nil
	}
	if err := CheckAlpha(p.Alpha); err != nil || p.Alpha <= 1 {
		return err
	}
	slowest, fastest, backhaul, weightDecades := 1.0, 1.0, math.Inf(1), 0.0
	for _, mbps := range p.RateMbps {
		slowest, fastest = min(slowest, mbps), max(fastest, mbps)
	}
	for _, cell := range p.Cells {
		backhaul = min(backhaul, cell.BackhaulMbps.Max())
	}
	for _, weight := range p.Weights {
		weightDecades = max(weightDecades, math.Abs(math.Log10(weight)))
	}
	least := slowest * min(1, backhaul/fastest) / float64(p.NumUsers())
	most := 1 + (limits.UtilityDecades-weightDecades)/math.Log10(max(1/least, fastest))
	if p.Alpha > most {
		return fmt.Errorf("alpha %g is too large for throughputs that may lie from %.3g to %.3g Mbit/s, as their powers would not fit a number: "+
			"use at most %g, or the objective maxmin", p.Alpha, least, fastest, math.Floor(10*most)/10)
	}
	return nil
}
