// Package tally keeps an objective current while users join and leave cells.
// It guides the planner's searches. Every reported score comes from
// [rat.Evaluate], with which it shares no code.
package tally

import (
	"math"

	"github.com/hetsim/hetsim/rat"
)

// A Link is a user's way to one cell.
type Link struct {
	cell          int32
	mbps, logMbps float64
}

// NewLink returns the link to a cell at a rate above 0. A search that uses a
// link many times should keep it, since it holds the rate's logarithm.
func NewLink(cell int32, mbps float64) Link { return Link{cell, mbps, math.Log(mbps)} }

// limits is what a tally needs to know of a cell.
type limits struct {
	kind                   rat.RAT
	sharesThroughput       bool
	backhaulMbps, maxUsers float64
}

// sums holds all that one cell's part of the objective follows from.
type sums struct {
	users, weight float64
	// rates is Σ1/r where throughput is shared, and else Σr.
	rates float64
	// utility is Σα·ln r, Σα·r for a sum, or Σα·r^(1−A)/(1−A).
	utility float64
	// value is the cell's part of the objective.
	value float64
	// stale is set while value lags the sums, and saved while Undo can restore them.
	stale, saved bool
}

type savedSums struct {
	sums
	cell int32
}

// totals holds the sums over many cells.
type totals struct {
	served int
	// pooled is what the users of each RAT claim of its one medium, under [rat.PoolRAT].
	pooled [rat.NumRATs]float64
}

// A Tally holds the users on some cells. Join, Leave and Mbps take constant
// time. It enforces no limit on users or on a RAT. It is not safe for concurrent use.
type Tally struct {
	// ChargeExcess charges half a nat, or half a user's share of a sum, for each
	// user past a cell's limit. Set it before the first Join. Max-min ignores it.
	ChargeExcess bool

	objective rat.Objective
	alpha     float64
	pool      rat.Pool
	limits    []limits
	cells     []sums
	totals
	// worst is nil unless the objective is max-min.
	worst *worstUsers

	stale      []int32
	saved      []savedSums
	keptTotals totals
}

// A Goal is an objective with its exponent A, which is not 1. Under a large
// one, a slow user that leaves takes the digits of its cell's other users along.
type Goal struct {
	Objective rat.Objective
	Alpha     float64
}

// GoalOf returns a problem's own.
func GoalOf(p *rat.Problem) Goal { return Goal{p.Effective(), p.Alpha} }

// New returns a tally of some cells, without users.
func New(cells []rat.Cell, goal Goal, pool rat.Pool) *Tally {
	t := &Tally{objective: goal.Objective, alpha: goal.Alpha, pool: pool, limits: make([]limits, len(cells)), cells: make([]sums, len(cells))}
	for k, cell := range cells {
		t.limits[k] = limits{cell.RAT, cell.SharesThroughput(), cell.BackhaulMbps.Max(), cell.MaxUsers.Max()}
	}
	if t.objective == rat.MaxMin {
		t.worst = &worstUsers{counts: make([]map[float64]int, len(cells))}
	}
	return t
}

// Clear removes all users, for good.
func (t *Tally) Clear() {
	clear(t.cells)
	t.totals, t.keptTotals, t.stale, t.saved = totals{}, totals{}, t.stale[:0], t.saved[:0]
	if t.worst != nil {
		t.worst.clear()
	}
}

// Join attaches a user of some weight by a link.
func (t *Tally) Join(l Link, weight float64) { t.add(l, weight, 1) }

// Leave detaches a user that joined by the same link, with the same weight.
func (t *Tally) Leave(l Link, weight float64) { t.add(l, weight, -1) }

func (t *Tally) add(l Link, weight float64, count int) {
	c, limits, sign := &t.cells[l.cell], &t.limits[l.cell], float64(count)
	if !c.stale {
		t.touch(l.cell)
	}
	t.served += count
	c.users += sign
	c.weight += sign * weight
	claim := sign
	if limits.sharesThroughput {
		claim = sign / l.mbps
		c.rates += claim
	} else {
		c.rates += sign * l.mbps
	}
	if t.pool == rat.PoolRAT {
		t.pooled[limits.kind] += claim
	}
	switch t.objective {
	case rat.ProportionalFair:
		c.utility += sign * weight * l.logMbps
	case rat.Sum:
		c.utility += sign * weight * l.mbps
	case rat.AlphaFair:
		c.utility += sign * weight * math.Exp((1-t.alpha)*l.logMbps) / (1 - t.alpha)
	default:
		t.worst.add(l.cell, t.unshared(l)/weight, count)
	}
}

// touch comes before a change to a cell whose value is current.
func (t *Tally) touch(cell int32) {
	c := &t.cells[cell]
	if !c.saved {
		t.saved = append(t.saved, savedSums{*c, cell})
	}
	c.stale, c.saved, t.stale = true, true, append(t.stale, cell)
}

// Served returns the number of users that are attached.
func (t *Tally) Served() int { return t.served }

// Mbps returns the throughput of a user that has joined by a link.
func (t *Tally) Mbps(l Link) float64 {
	claims, backhaulShare := t.sharing(l.cell)
	return t.unshared(l) / claims * backhaulShare
}

// unshared is the numerator of a user's throughput: w = 1/Σ(1/r) or r/n.
func (t *Tally) unshared(l Link) float64 {
	if t.limits[l.cell].sharesThroughput {
		return 1
	}
	return l.mbps
}

// sharing returns the denominator of the throughputs on a cell, and the share
// of them that its backhaul carries.
func (t *Tally) sharing(cell int32) (claims, backhaulShare float64) {
	c, limits := &t.cells[cell], &t.limits[cell]
	claims, unshared := c.users, c.rates
	if limits.sharesThroughput {
		claims, unshared = c.rates, c.users
	}
	if t.pool == rat.PoolRAT {
		claims = t.pooled[limits.kind]
	}
	return claims, min(1, limits.backhaulMbps/(unshared/claims))
}

// Keep makes the present state the one that Undo returns to.
func (t *Tally) Keep() {
	t.Update()
	for _, saved := range t.saved {
		t.cells[saved.cell].saved = false
	}
	t.saved, t.keptTotals = t.saved[:0], t.totals
	if t.worst != nil {
		t.worst.keep()
	}
}

// Undo takes back every Join and Leave since the last Keep or Clear.
func (t *Tally) Undo() {
	for _, saved := range t.saved {
		t.cells[saved.cell] = saved.sums
	}
	t.saved, t.stale, t.totals = t.saved[:0], t.stale[:0], t.keptTotals
	if t.worst != nil {
		t.worst.undo()
	}
}
