package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
)

// deliveredLogGain is logGain for delivered throughputs. A user whom only one of the two serves has
// outageMbps in the other, and one whom neither serves is left out.
func deliveredLogGain(p *rat.Problem, mbps, base []float64) float64 {
	var sums, least [2]float64
	var weights float64
	objective := p.Effective()
	if objective == rat.AlphaFair { // Its sums are kept as logarithms: a starved user's power may not fit a number.
		sums = [2]float64{math.Inf(-1), math.Inf(-1)}
	}
	for user := range mbps {
		pair, weight := [2]float64{mbps[user], base[user]}, p.Weight(user)
		if pair == [2]float64{} {
			continue
		}
		for i, w := range pair {
			if w == 0 {
				w = min(outageMbps, pair[1-i]/2)
			}
			switch objective {
			case rat.Sum:
				sums[i] += weight * w
			case rat.AlphaFair:
				sums[i] = floats.LogSumExp([]float64{sums[i], math.Log(weight) + (1-p.Alpha)*math.Log(w)})
			default:
				sums[i] += weight * math.Log(w)
			}
			if weights == 0 || w/weight < least[i] {
				least[i] = w / weight
			}
		}
		weights += weight
	}
	switch {
	case weights == 0:
		return 0
	case objective == rat.AlphaFair:
		return (sums[0] - sums[1]) / (1 - p.Alpha)
	case objective == rat.Sum:
		return math.Log(sums[0] / sums[1])
	case objective == rat.MaxMin:
		return math.Log(least[0] / least[1])
	}
	return (sums[0] - sums[1]) / weights
}

// deliverRules fills in what each rule delivers, where that is not yet known. The first is today's.
// It returns the deliveries that it worked out, by the rules' numbers.
func deliverRules(ctx context.Context, d *setup.Drop, rules []Rule, activeShare float64) ([]*radio.Delivery, error) {
	deliveries := make([]*radio.Delivery, len(rules))
	for i := range rules {
		rule := &rules[i]
		if rule.Delivered != nil {
			continue
		}
		if same := slices.IndexFunc(rules[:i], func(r Rule) bool { return slices.Equal(r.Assignment, rule.Assignment) }); same >= 0 {
			rule.Delivered = rules[same].Delivered
			continue
		}
		delivery, err := d.Deliver(ctx, rule.Assignment)
		if err != nil {
			return nil, err
		}
		deliveries[i], rule.Delivered = delivery, &Delivered{
			Mbps: delivery.Mbps, Statistics: delivery.Statistics(), CellMbps: delivery.CellMbps, Airtime: delivery.Airtime, Starved: delivery.Starved,
		}
		rule.Delivered.Gain = math.Expm1(deliveredLogGain(d.Problem, delivery.Mbps, rules[0].Delivered.Mbps))
		if activeShare == 1 {
			continue
		}
		mbps, err := delivery.BusyHourMbps(ctx, activeShare)
		if err != nil {
			return nil, err
		}
		rule.Delivered.BusyHourMbps, rule.Delivered.BusyHour = mbps, rat.Evaluation{Mbps: mbps, Outage: countBelow(mbps, math.SmallestNonzeroFloat64)}.Statistics()
	}
	return deliveries, nil
}

// deliverBuilt returns what a drop with new sites gives, on the same terms as today's rule has without them.
func deliverBuilt(ctx context.Context, built *setup.Drop, serving rat.Assignment, today *Rule) (*Delivered, error) {
	evaluation := rat.Evaluate(built.Problem, serving)
	after, before := &Delivered{Mbps: evaluation.Mbps, Statistics: evaluation.Statistics()}, today.Evaluation.Mbps
	if today.Delivered != nil {
		delivery, err := built.Deliver(ctx, serving)
		if err != nil {
			return nil, err
		}
		after.Mbps, after.Statistics, before = delivery.Mbps, delivery.Statistics(), today.Delivered.Mbps
	}
	after.Gain = math.Expm1(deliveredLogGain(built.Problem, after.Mbps, before))
	return after, nil
}

func countBelow(values []float64, least float64) (count int) {
	for _, value := range values {
		if value < least {
			count++
		}
	}
	return count
}

// deliver adds what they deliver to some rules, of which the optimum is last. Before that one it puts
// the best assignment that comes of solving again, if it delivers more than all of them.
func deliver(ctx context.Context, kit toolkit, d *setup.Drop, rules []Rule, bound, activeShare float64, notes *notes) ([]Rule, error) {
	deliveries, err := deliverRules(ctx, d, rules, activeShare)
	if err != nil {
		return nil, err
	}
	rounds := min(kit.effort.affords(resolveWork, float64(len(d.Users))*kit.effort.userPairs), mostResolves)
	if rounds == 0 {
		notes.add(Note{Kind: NotResolved})
		return rules, nil
	}
	searches := []resolution{{from: deliveries[0]}, {from: deliveries[len(rules)-1]}}
	if slices.Contains(deliveries[0].CellUsers, 0) {
		searches = append(searches, resolution{from: deliveries[0], wakesNone: true})
	}
	found := make([]resolved, len(searches))
	if err := kit.each(ctx, len(searches), func(ctx context.Context, i int) (err error) {
		found[i], err = searches[i].run(ctx, kit, d, rules[0].Delivered.Mbps, rounds)
		return err
	}); err != nil {
		return nil, err
	}
	best := slices.MaxFunc(found, func(a, b resolved) int { return cmp.Compare(a.gain, b.gain) })
	if best.assignment == nil || !beats(best.gain, mostDelivering(rules)) {
		return rules, nil
	}
	rules = slices.Insert(rules, len(rules)-1, scoreRule(d.Problem, Resolved, string(Resolved), best.assignment, bound, rules))
	_, err = deliverRules(ctx, d, rules, activeShare)
	return rules, err
}

// A resolved assignment was solved for on delivered rates. Its gain is the delivered one.
type resolved struct {
	assignment rat.Assignment
	gain       float64
}

// A resolution solves on the rates of a delivery, then on those that its answer delivers, and so on.
// The answers need not improve, since a solve does not see whom it wakes.
type resolution struct {
	from *radio.Delivery
	// wakesNone keeps users off the silent cells, so that no interference is added.
	wakesNone bool
}

// run returns the best answer.
func (s resolution) run(ctx context.Context, kit toolkit, d *setup.Drop, todayMbps []float64, rounds int) (resolved, error) {
	best, seen, from := resolved{gain: math.Inf(-1)}, []rat.Assignment(nil), s.from
	for from != nil && len(seen) < rounds {
		p, err := from.Problem(ctx)
		if err != nil {
			return best, err
		}
		if s.wakesNone {
			shunEmptyCells(p, from.CellUsers)
		}
		// The powers of starved or shunned links may not fit a number. A smaller exponent then stands in.
		aside := *p
		for aside.Alpha > 2 && aside.Validate() != nil {
			aside.Alpha /= 2
		}
		answer, err := kit.solver.solveAside(ctx, &aside, asideGap)
		if err != nil || !isFeasible(answer) || slices.ContainsFunc(seen, func(a rat.Assignment) bool { return slices.Equal(a, answer.Assignment) }) {
			return best, err
		}
		if from, err = d.Deliver(ctx, answer.Assignment); err != nil {
			return best, err
		}
		seen = append(seen, answer.Assignment)
		if gain := math.Expm1(deliveredLogGain(p, from.Mbps, todayMbps)); gain > best.gain && rat.Evaluate(d.Problem, answer.Assignment).Feasible() {
			best = resolved{answer.Assignment, gain}
		}
	}
	return best, nil
}

// shunEmptyCells makes their links all but worthless. A user that has no other keeps one.
func shunEmptyCells(p *rat.Problem, cellUsers []int) {
	const share = 1e-6
	for link, cell := range p.LinkCell {
		if cellUsers[cell] == 0 {
			p.RateMbps[link] = max(p.RateMbps[link]*share, limits.SmallestValue)
		}
	}
}

// beats reports whether a delivered gain is worth more than a rule's: by more than the model can
// tell apart, or at all where that rule loses to today's.
func beats(gain float64, rule *Rule) bool {
	const margin = 0.005
	own := rule.Delivered.Gain
	return 1+gain > (1+own)*(1+margin) || own < 0 && gain > own
}

// mostDelivering returns the optimum, which is last, or else the rule within the limits that beats it by most.
func mostDelivering(rules []Rule) *Rule {
	best := &rules[len(rules)-1]
	for i := range rules {
		if rule := &rules[i]; rule.Delivered != nil && rule.Evaluation.Feasible() && beats(rule.Delivered.Gain, best) {
			best = rule
		}
	}
	return best
}

// recommend names the rule to follow. Unless a method was asked for, that rule also replaces an
// answer which delivers less than today's.
func recommend(r *Result, isAsked bool) {
	best, optimum := mostDelivering(r.Rules), r.Rule(Optimum)
	if r.Recommended = best.Role; isAsked || best == optimum || optimum.Delivered.Gain >= 0 || !r.Rule(Today).Evaluation.Feasible() {
		return
	}
	r.Answer = assign.Result{
		Status: assign.Feasible, Method: best.Method, Assignment: best.Assignment, Evaluation: best.Evaluation, Bound: r.Bound, Gap: best.Gap,
		Detail: "the optimum at the stated load delivers less than today's rule",
	}
}
