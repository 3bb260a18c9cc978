package baseline

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// sums holds all that an objective needs to know of a set of links.
//
// On either RAT a user gets w = g/max(L, Σg/B), where L is its medium's load, B
// its cell's backhaul, and the sum runs over its cell. Where throughput is shared g = 1
// and a link adds 1/r to the load; where airtime is, g = r and it adds 1.
type sums struct {
	load, backhaulLoad float64
	// gain is Σg, and weight is Σα.
	gain, weight float64
	// worth is Σα·ln g, Σα·g, min g/α or Σα·g^(1−A)/(1−A), by the objective.
	worth float64
}

// emptyLoad keeps an empty medium from dividing by zero, and is lost in any real load.
const emptyLoad = 1e-300

// A grouping joins the cells whose users can be summed together: those on one
// medium that have no backhaul limit.
type grouping struct {
	p         *rat.Problem
	objective rat.Objective
	// ofCell holds each cell's group, medium each group's medium, and inMedium
	// each medium's groups. Unless pooled, cells, groups and media have the same numbers.
	ofCell   []int32
	medium   []int
	inMedium [][]int32
	ratOf    []rat.RAT
	// utility holds that of each link's g, under proportional fairness and α-fairness.
	utility []float64
}

func newGrouping(p *rat.Problem) *grouping {
	g := &grouping{
		p: p, objective: p.Effective(), ofCell: make([]int32, len(p.Cells)),
		inMedium: make([][]int32, p.NumMedia()), ratOf: make([]rat.RAT, p.NumMedia()),
	}
	unlimited := make([]int32, p.NumMedia()) // one more than each medium's group without backhaul
	for k, cell := range p.Cells {
		medium := p.Medium(int32(k))
		if !cell.BackhaulMbps.IsSet() && unlimited[medium] > 0 {
			g.ofCell[k] = unlimited[medium] - 1
			continue
		}
		g.ofCell[k] = int32(len(g.medium))
		g.medium = append(g.medium, medium)
		g.inMedium[medium] = append(g.inMedium[medium], g.ofCell[k])
		g.ratOf[medium] = cell.RAT
		if !cell.BackhaulMbps.IsSet() {
			unlimited[medium] = g.ofCell[k] + 1
		}
	}
	if g.isFair() {
		g.utility = slices.Repeat([]float64{p.Utility(1)}, len(p.LinkCell))
		for link, cell := range p.LinkCell {
			if !p.Cells[cell].SharesThroughput() {
				g.utility[link] = p.Utility(p.RateMbps[link])
			}
		}
	}
	return g
}

func (g *grouping) isFair() bool {
	return g.objective == rat.ProportionalFair || g.objective == rat.AlphaFair
}

// scalesWorth reports whether a group's value is its worth times a factor, with the worths of users adding up.
func (g *grouping) scalesWorth() bool { return g.objective == rat.Sum || g.objective == rat.AlphaFair }

// scaled returns such a value.
func (g *grouping) scaled(worth, divisor float64) float64 {
	if g.objective == rat.AlphaFair {
		return worth * math.Exp((g.p.Alpha-1)*math.Log(divisor))
	}
	return worth / divisor
}

func (g *grouping) ofLink(link int32) int32 { return g.ofCell[g.p.LinkCell[link]] }

func (g *grouping) empty() sums { return sums{worth: g.noValue()} }

// noValue is the value of no users: combining with it changes nothing.
func (g *grouping) noValue() float64 {
	if g.objective == rat.MaxMin {
		return math.Inf(1)
	}
	return 0
}

func (g *grouping) combine(a, b float64) float64 {
	if g.objective == rat.MaxMin {
		return min(a, b)
	}
	return a + b
}

func (g *grouping) single(user, link int32) sums {
	gain, load, backhaulLoad := g.terms(link)
	weight := g.p.Weight(int(user))
	return sums{load, backhaulLoad, gain, weight, g.worth(link, gain, weight)}
}

// terms returns the sums of one link that do not depend on the objective.
func (g *grouping) terms(link int32) (gain, load, backhaulLoad float64) {
	cell := &g.p.Cells[g.p.LinkCell[link]]
	gain, load = g.p.RateMbps[link], 1
	if cell.SharesThroughput() {
		gain, load = 1, 1/gain
	}
	return gain, load, gain / cell.BackhaulMbps.Max()
}

func (g *grouping) worth(link int32, gain, weight float64) float64 {
	switch g.objective {
	case rat.ProportionalFair, rat.AlphaFair:
		return weight * g.utility[link]
	case rat.Sum:
		return weight * gain
	}
	return gain / weight
}

func (g *grouping) add(a, b sums) sums {
	return sums{a.load + b.load, a.backhaulLoad + b.backhaulLoad, a.gain + b.gain, a.weight + b.weight, g.combine(a.worth, b.worth)}
}

func (g *grouping) load(totals []sums, medium int) float64 {
	load := emptyLoad
	for _, group := range g.inMedium[medium] {
		load += totals[group].load
	}
	return load
}

// A score is a medium's part of the objective, and the throughput that it carries.
type score struct{ value, mbps float64 }

func (g *grouping) score(totals []sums, medium int) score {
	load := g.load(totals, medium)
	total := score{value: g.noValue()}
	for _, group := range g.inMedium[medium] {
		s := totals[group]
		divisor := max(load, s.backhaulLoad)
		total.mbps += s.gain / divisor
		if g.objective == rat.ProportionalFair {
			total.value += s.worth - s.weight*math.Log(divisor)
		} else {
			total.value = g.combine(total.value, g.scaled(s.worth, divisor))
		}
	}
	return total
}

// excessMbps returns by how much the RATs' throughputs break C1.
func (g *grouping) excessMbps(mbps [rat.NumRATs]float64) float64 {
	var excess float64
	for r, limit := range g.p.RATMaxMbps {
		excess += max(mbps[r]-limit.Max()*(1+rat.ThroughputTolerance), 0)
	}
	return excess
}
