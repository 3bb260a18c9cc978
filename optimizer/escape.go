package optimizer

import (
	"cmp"
	"math"
	"slices"
)

// roundByPropagation rounds the integers from the surest down, each within what
// the earlier ones leave it. It reports whether every row can still hold.
func (s *search) roundByPropagation(z, a []float64) bool {
	d := s.domain
	defer d.Undo(d.Mark())
	order := slices.Clone(s.p.integers)
	if len(s.p.Model.Rows) > 0 {
		// A 1 decides more than a 0, so those go first. Whatever the rows then force up is what was nearest to 1.
		doubt := func(j int) float64 {
			if round(z[j]) == 0 {
				return 1 + math.Abs(z[j])
			}
			return math.Abs(z[j] - round(z[j]))
		}
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(doubt(i), doubt(j)) })
		s.meter.Add(200 * len(order))
	}
	// Long chains of implications could cost far more than the x-step, so past this the rest is just rounded.
	allowed := s.meter.Used + 1e6 + 2000*float64(s.size)
	consistent := true
	for _, j := range order {
		a[j] = d.Clamp(j, round(z[j]))
		if d.Fixed(j) || s.meter.Used > allowed || d.Fix(j, a[j]) {
			continue
		}
		if other := neighbor(a[j], z[j], d.Lower[j], d.Upper[j]); d.Fix(j, other) {
			a[j] = other
		} else {
			consistent = false
		}
	}
	return consistent
}

// neighbor returns the whole number next to value, within bounds that differ, and on the side of toward if it can.
func neighbor(value, toward, lower, upper float64) float64 {
	if value >= upper || toward < value && value > lower {
		return value - 1
	}
	return value + 1
}

// completeOnce offers a rounded point as an answer, unless it has been tried.
func (s *search) completeOnce(a []float64, by Stage) error {
	key := s.fingerprint(a)
	if s.tried[key] {
		return nil
	}
	s.tried[key] = true
	_, err := s.complete(a, by)
	return err
}

// A pump remembers a pass's targets, to notice when they circle.
type pump struct {
	seen  map[uint64]bool
	kicks int
}

// perturbIfStuck flips the entries of a that x is furthest from, once the
// penalty dominates and a repeats (Fischetti, Glover and Lodi's feasibility pump).
// It returns false when it has tried enough.
func (p *pass) perturbIfStuck() bool {
	ceiling := p.slopes.dwarfing(p.Objective)
	if p.Lambda < ceiling && p.settings.Rho > 1 {
		if p.still() {
			p.Lambda *= p.settings.Rho * p.settings.Rho // Nothing happens at this λ, so skip ahead.
		}
		return true
	}
	if p.settings.Rho > 1 {
		p.Lambda = ceiling
	} else if p.Move > stillMove && !p.targetMoved {
		return true
	}
	if p.pump.seen == nil {
		p.pump.seen = map[uint64]bool{}
	}
	if key := p.fingerprint(p.a); !p.pump.seen[key] {
		p.pump.seen[key] = true
		return true
	}
	p.pump.kicks++
	p.kick()
	// With an answer in hand, work is better spent elsewhere.
	return p.pump.kicks <= 3 || p.best.X == nil && p.pump.kicks <= 50
}

// kick moves a random few of the integers of a, most likely those furthest from x.
func (p *pass) kick() {
	order := slices.Clone(p.p.integers)
	urge := make([]float64, len(p.a))
	contested := 0
	for _, j := range order {
		away := math.Abs(p.z[j] - round(p.a[j]))
		if away > stillMove {
			contested++
		}
		urge[j] = away + 0.1*p.random.Float64()
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(urge[j], urge[i]) })
	p.meter.Add(200 * len(order))
	flips := 1 + p.random.Intn(min(max(contested, 1), 30)+p.pump.kicks-1)
	for _, j := range order[:min(flips, len(order))] {
		v := &p.binary.Model.Vars[j]
		p.a[j] = neighbor(round(p.a[j]), p.z[j], v.Lower, v.Upper)
	}
	p.binary.setBits(p.a)
	p.runStage = StageFeasibilityPump
}
