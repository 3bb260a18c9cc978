package tally

import (
	"math"

	"github.com/hetsim/hetsim/rat"
)

// Objective returns the objective over the attached users, or 0 without any.
// It reads every cell once.
func (t *Tally) Objective() float64 {
	t.Update()
	return t.combine()
}

// Update brings the objective up to date, and returns how much the joins and
// leaves since it last was have raised it. It reads only the cells that
// changed, unless a RAT is one medium or the objective is max-min.
func (t *Tally) Update() (gain float64) {
	if len(t.stale) == 0 {
		return 0
	}
	if t.pool == rat.PoolRAT {
		for cell := range int32(len(t.cells)) {
			if !t.cells[cell].stale {
				t.touch(cell)
			}
		}
	}
	if t.worst == nil {
		return t.revalue()
	}
	before := t.combine()
	t.revalue()
	return t.combine() - before
}

// revalue returns how much the sum of the cells' values rose.
func (t *Tally) revalue() (gain float64) {
	for _, cell := range t.stale {
		c, value := &t.cells[cell], t.value(cell)
		gain += value - c.value
		c.value, c.stale = value, false
	}
	t.stale = t.stale[:0]
	return gain
}

// combine returns the objective that the cells' values give.
func (t *Tally) combine() (objective float64) {
	for i := range t.cells {
		switch value := t.cells[i].value; {
		case t.worst == nil:
			objective += value
		case objective == 0 || value > 0 && value < objective: // A cell without users has the value 0.
			objective = value
		}
	}
	return objective
}

func (t *Tally) value(cell int32) float64 {
	c, limits := &t.cells[cell], &t.limits[cell]
	if c.users == 0 {
		return 0
	}
	// A user gets share Mbit/s where throughput is shared, and else share times its rate.
	claims, backhaulShare := t.sharing(cell)
	share, excess := 1/claims*backhaulShare, 0.0
	if t.ChargeExcess {
		excess = max(1-limits.maxUsers/c.users, 0) / 2
	}
	switch {
	case t.objective == rat.MaxMin:
		return t.worst.least(cell) * share
	case t.objective == rat.Sum && limits.sharesThroughput:
		return c.weight * share * (1 - excess)
	case t.objective == rat.Sum:
		return c.utility * share * (1 - excess)
	case t.objective == rat.AlphaFair && limits.sharesThroughput:
		return c.weight * math.Exp((1-t.alpha)*(math.Log(share)-excess)) / (1 - t.alpha)
	case t.objective == rat.AlphaFair:
		return c.utility * math.Exp((1-t.alpha)*(math.Log(share)-excess))
	case limits.sharesThroughput:
		return c.weight * (math.Log(share) - excess)
	}
	return c.utility + c.weight*(math.Log(share)-excess)
}
