package dual

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/accurate"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/assign/internal/subset"
	"github.com/hetsim/hetsim/rat"
)

// A medium holds one medium's best set at the current prices.
type medium struct {
	*model.Medium
	// perBackhaul is the tightest limit on throughput that pricing can use.
	perBackhaul float64
	// capMbps is C1 where that has a price, which is capPrice, and else 0.
	capMbps, capPrice float64
	// scale limits the size of the terms in a set's value, for each user.
	scale float64

	// chosen lists the links of the set, but for those of fixed users.
	chosen []int32
	fixed  int
	// bound limits the value less prices of every set, within tolerance of the best.
	bound, tolerance float64
	hint             float64
	work             int
	stale            bool
}

func newMedium(m *model.Model, k int) medium {
	result := medium{Medium: &m.Media[k]}
	group := m.Cells[result.Cells[0]].Group
	// A feasible set is within C1, so a backhaul of that size leaves its value
	// alone. Pooled cells with backhauls of their own are priced without any.
	result.perBackhaul = max(m.Groups[group].PerBackhaul, 1/max(m.RATMbps[result.RAT], 1e-40))
	for _, cell := range result.Cells {
		if m.Cells[cell].Group != group {
			result.perBackhaul = 0
		}
	}
	slowest, fastest, heaviest := math.Inf(1), 0.0, 0.0
	for _, link := range result.Links {
		l := &m.Links[link]
		slowest, fastest, heaviest = min(slowest, l.Rate()), max(fastest, l.Rate()), max(heaviest, m.Weight[l.User])
	}
	throttled := slices.ContainsFunc(result.Cells, func(cell int32) bool { return m.Groups[m.Cells[cell].Group].PerBackhaul > 0 })
	if limit := m.RATMbps[result.RAT]; limit < fastest && limit >= slowest && !throttled {
		result.capMbps = limit
	}
	if result.perBackhaul*fastest <= 1 {
		result.perBackhaul = 0
	}
	switch {
	case len(result.Links) == 0:
	case m.Objective == rat.Sum:
		result.scale = heaviest * fastest
	case m.Objective == rat.AlphaFair:
		result.scale = heaviest / m.Pow(fastest) / -m.Power
	default:
		result.scale = 2 + math.Abs(math.Log(slowest)) + math.Abs(math.Log(fastest)) +
			math.Log(float64(len(result.Links))) + math.Log(max(1, result.perBackhaul*fastest))
	}
	return result
}

// capTerms returns a link's part in the linear form of C1, as what it adds and
// what it allows. Both are 1 at a rate that equals the limit.
func (m *medium) capTerms(l *model.Link) (adds, allows float64) {
	if m.SharesThroughput {
		return 1, m.capMbps * l.Load
	}
	return l.Gain / m.capMbps, 1
}

// A pricer holds the memory of one worker.
type pricer struct {
	*Relaxation
	sweep    subset.Sweep
	knapsack subset.Knapsack
	items    []subset.Item
	pieces   []subset.Piece
	open     []pricedLink
}

// A pricedLink is an open link with what pricing needs to know of its user.
type pricedLink struct {
	model.Link
	price, weight float64
	id            int32
	fixed         bool
}

// gather copies a medium's open links. They lie far apart in memory, and a loop that does
// nothing else can wait for many at once.
func (p *pricer) gather(medium *medium) {
	p.open = slices.Grow(p.open[:0], len(medium.Links))[:len(medium.Links)]
	count := 0
	for _, link := range medium.Links {
		if p.domain.Open[link] {
			p.open[count].Link, p.open[count].id = p.m.Links[link], link
			count++
		}
	}
	p.open = p.open[:count]
	for i := range p.open {
		l := &p.open[i]
		l.price, l.weight, l.fixed = p.prices[l.User], p.m.Weight[l.User], p.domain.Options[l.User] == 1
	}
}

// price finds a medium's best set.
func (p *pricer) price(k int, tolerance float64) {
	medium := &p.media[k]
	var answer subset.Answer
	var magnitude float64
	kept := p.kept[medium.RAT]
	p.gather(medium)
	sweeps := p.sweeps(medium)
	if sweeps {
		answer, magnitude = p.priceBySweep(k, tolerance/kept)
	} else {
		answer, magnitude = p.priceByKnapsack(k, tolerance/kept)
	}
	// The sweep can leave a gap where a backhaul is just full, and a search closes it.
	const fewItems = 100
	if sweeps && medium.perBackhaul > 0 && len(p.items) <= fewItems && kept*(answer.Bound-answer.Value) > tolerance {
		if exact, size := p.priceByKnapsack(k, tolerance/kept); exact.Bound < answer.Bound {
			exact.Hint, exact.Work = answer.Hint, exact.Work+answer.Work
			answer, magnitude = exact, size
		}
	}
	if p.m.Power > 0 && !math.IsInf(answer.Bound, 0) {
		// Values are negative without limit, but a set near the best has one of about its prices.
		magnitude = 4 * (2*magnitude + math.Abs(answer.Bound))
	}
	medium.chosen = append(medium.chosen[:0], answer.Chosen...)
	medium.bound = kept * (answer.Bound + accurate.Allowance(magnitude)*p.m.Roundings())
	medium.hint, medium.work = answer.Hint, answer.Work+len(medium.Links)
	medium.tolerance, medium.stale = min(tolerance, kept*(answer.Bound-answer.Value)), false
}

// sweeps reports whether a set's value depends on two sums alone, and is convex in them.
func (p *pricer) sweeps(medium *medium) bool {
	if medium.SharesThroughput {
		return p.m.EqualWeights && p.m.Power <= 1
	}
	return medium.perBackhaul == 0 || p.m.EqualWeights && p.m.Objective != rat.AlphaFair
}

// cost returns what a link's medium pays for it, less the part of its value that
// does not depend on the set, and the size of the terms involved. A ratCap scales
// the value down, which is the same as scaling both of these up.
func (p *pricer) cost(medium *medium, l *pricedLink) (cost, magnitude float64) {
	user, seat := l.price, p.seatPrices[l.Cell]
	cost, magnitude = user+seat, math.Abs(user)+seat
	if medium.capPrice > 0 {
		adds, allows := medium.capTerms(&l.Link)
		cost, magnitude = cost+medium.capPrice*(adds-allows), magnitude+medium.capPrice*(adds+allows)
	}
	if p.m.Objective == rat.ProportionalFair {
		return cost - l.Worth, magnitude
	}
	return cost / p.kept[medium.RAT], magnitude / p.kept[medium.RAT]
}

func (p *pricer) magnitude(medium *medium, prices, weight float64) float64 {
	switch {
	case p.m.Power < 0:
		return prices + medium.scale*float64(len(medium.Links))
	case p.m.Power > 0:
		return prices
	}
	return prices + medium.scale*weight
}

func (p *pricer) priceBySweep(k int, tolerance float64) (subset.Answer, float64) {
	m, medium := p.m, &p.media[k]
	problem := subset.Parametric{Fewest: p.domain.Fewest[k], Most: p.domain.Most[k], Hint: medium.hint, Tolerance: tolerance}
	p.items = p.items[:0]
	least, most, prices, weight := math.Inf(1), math.Inf(-1), 0.0, 0.0
	for i := range p.open {
		l := &p.open[i]
		y, size := p.cost(medium, l)
		item := subset.Item{X: l.Load, Y: y, ID: l.id}
		switch {
		case medium.SharesThroughput:
		case m.Objective != rat.ProportionalFair:
			item.X = -l.Worth
		case medium.perBackhaul > 0:
			item.X = l.Gain * medium.perBackhaul
		default:
			item.X = l.weight
		}
		if item.X < least {
			least = item.X
		}
		if item.X > most {
			most = item.X
		}
		prices, weight = prices+size, weight+l.weight
		if l.fixed {
			problem.Base.Add(item)
		} else {
			p.items = append(p.items, item)
		}
	}
	problem.Items, medium.fixed = p.items, problem.Base.Count
	p.setCurve(&problem, medium, least, most)
	return p.sweep.Solve(problem), p.magnitude(medium, prices, weight)
}

// setCurve chooses the curve, floor and slopes for items with X from least to most.
func (p *pricer) setCurve(problem *subset.Parametric, medium *medium, least, most float64) {
	fewest, largest := float64(max(problem.Fewest, 1)), float64(max(problem.Most, 1))
	problem.Floored, problem.Floor = medium.perBackhaul > 0, medium.perBackhaul
	sum := p.m.Objective == rat.Sum
	switch {
	case sum && medium.SharesThroughput:
		least = max(least, problem.Floor)
		problem.Curve, problem.LowSlope, problem.HighSlope = subset.HarmonicMean{}, 1/(largest*most*most), 1/(fewest*least*least)
	case sum:
		problem.Curve, problem.LowSlope, problem.HighSlope = subset.Mean{}, 1/largest, 1/fewest
		problem.Floor = -1 / medium.perBackhaul
	case p.m.Objective == rat.AlphaFair && medium.SharesThroughput:
		few, many := p.m.Pow(fewest), p.m.Pow(largest)
		least, most = max(least, problem.Floor), max(most, problem.Floor)
		problem.Curve = subset.PowerShare{Power: p.m.Power}
		problem.LowSlope, problem.HighSlope = min(few, many)*p.m.Pow(most)/most, max(few, many)*p.m.Pow(least)/least
	case p.m.Objective == rat.AlphaFair:
		few, many := p.m.Pow(fewest), p.m.Pow(largest)
		problem.Curve, problem.LowSlope, problem.HighSlope = subset.PowerCount{Pow: p.m.Pow}, min(few, many), max(few, many)
	case !p.m.EqualWeights:
		problem.Curve, problem.LowSlope, problem.HighSlope = subset.LogCount{}, math.Log(fewest), math.Log(largest)
	default:
		if problem.Floored && !medium.SharesThroughput {
			problem.Floor = 1
		}
		problem.Curve, problem.LowSlope, problem.HighSlope = subset.LogShare{}, 1/most, 1/max(least, problem.Floor)
	}
	if problem.Floored {
		problem.LowSlope = 0
	}
}

func (p *pricer) priceByKnapsack(k int, tolerance float64) (subset.Answer, float64) {
	m, medium := p.m, &p.media[k]
	problem := subset.Loaded{
		Power: m.Power, Floor: medium.perBackhaul,
		Fewest: p.domain.Fewest[k], Most: p.domain.Most[k], Hint: medium.hint, Tolerance: tolerance,
	}
	if !medium.SharesThroughput {
		problem.Floor = 1
	}
	p.pieces = p.pieces[:0]
	prices, weight := 0.0, 0.0
	var share, bonus, load accurate.Sum
	for i := range p.open {
		l := &p.open[i]
		cost, size := p.cost(medium, l)
		piece := subset.Piece{Share: -m.Power * l.Worth, Bonus: -cost, Size: l.Load, ID: l.id}
		if m.Objective == rat.ProportionalFair {
			piece.Share = l.weight
		}
		if !medium.SharesThroughput {
			piece.Size = l.Gain * medium.perBackhaul
		}
		prices, weight = prices+size, weight+l.weight
		if !l.fixed {
			p.pieces = append(p.pieces, piece)
			continue
		}
		problem.BaseCount++
		share.Add(piece.Share)
		bonus.Add(piece.Bonus)
		load.Add(piece.Size)
	}
	problem.Base = subset.Piece{Share: share.Value(), Bonus: bonus.Value(), Size: load.Value()}
	problem.Pieces, medium.fixed = p.pieces, problem.BaseCount
	// The knapsack's search adds up its sets plainly, a rounding for each piece.
	return p.knapsack.Solve(problem), p.magnitude(medium, prices, weight) * (1 + float64(len(p.pieces))/32)
}
