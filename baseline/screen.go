package baseline

import (
	"math"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/rat"
)

// mostFromLeaving and mostFromJoining add up to less than 0 only for a move that
// cannot help. That rules out most moves at a fraction of the cost of trying them:
// proportional fairness needs no logarithm, as ln(1+x) lies between x/(1+x) and x.
// They return +Inf where they cannot tell.
func (s *state) mostFromLeaving(user int32) float64 {
	link := s.link[user]
	if s.p.Pool != rat.PoolCell || s.coupled && s.excessMbps(s.ratMbps) > 0 {
		return math.Inf(1)
	}
	cell := s.p.LinkCell[link]
	total, value := &s.totals[cell], s.scores[cell].value
	if s.objective == rat.MaxMin { // The cell that the user joins must stay above this one.
		return -value
	}
	gain, load, backhaulLoad := s.terms(link)
	weight := s.p.Weight(int(user))
	worth := s.worth(link, gain, weight)
	if load > total.load/2 || gain > total.gain/2 || (s.scalesWorth() && math.Abs(worth) > math.Abs(total.worth)/2) {
		return math.Inf(1) // What is left may be mostly rounding error.
	}
	divisor := numeric.Larger(total.load-load, total.backhaulLoad-backhaulLoad)
	if s.scalesWorth() {
		return s.scaled(total.worth-worth, divisor) - value
	}
	return weight*(total.worth-value)/total.weight - worth + (total.weight-weight)*(total.divisor()/divisor-1)
}

func (s *state) mostFromJoining(user, link int32) float64 {
	cell := s.p.LinkCell[link]
	if s.p.Pool != rat.PoolCell || s.totals[cell].weight == 0 {
		return math.Inf(1)
	}
	total, value := &s.totals[cell], s.scores[cell].value
	gain, load, backhaulLoad := s.terms(link)
	weight := s.p.Weight(int(user))
	worth, divisor := s.worth(link, gain, weight), numeric.Larger(total.load+load, total.backhaulLoad+backhaulLoad)
	switch s.objective {
	case rat.MaxMin:
		return min(total.worth, worth) / divisor
	case rat.Sum, rat.AlphaFair:
		return s.scaled(total.worth+worth, divisor) - value
	}
	return worth - weight*(total.worth-value)/total.weight - (total.weight+weight)*(1-total.divisor()/divisor)
}

// divisor is that of a cell which has its medium to itself.
func (s *sums) divisor() float64 { return numeric.Larger(s.load, s.backhaulLoad) }
