package cutoff

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// A round changes the log of a user's weight by its step size times its direction, which is
// its subgradient with momentum. The size grows while that keeps its sign, and else shrinks.
const (
	firstStep, leastStep, mostStep = 0.1, 0.002, 1
	grow, shrink                   = 1.2, 0.75
	momentum                       = 0.5
)

// lightest is the least weight, where the mean is 1.
const lightest = 1e-12

// Weights proves levels out of reach, as the packing proof of package maxmin does: a level is
// too high if the cells' heaviest sets weigh less than all users together. It takes each cell's
// knapsacks as linear programs, which loses little in large cells, and is many times as fast.
type Weights struct {
	*Table
	weight  []float64
	descent []descent
	// chosen lists the users of each cell's heaviest set, and held bounds their weight.
	chosen [][]int32
	held   []float64
	// seatPrice is taken off the weight of each user on a RAT, and paid back for each seat under C2.
	seatPrice [rat.NumRATs]float64
}

type descent struct {
	direction, step float32
	holders         int32
}

func newWeights(t *Table) *Weights {
	return &Weights{
		Table: t, weight: make([]float64, t.m.Users()), descent: slices.Repeat([]descent{{step: firstStep}}, t.m.Users()),
		chosen: make([][]int32, len(t.cells)), held: make([]float64, len(t.cells)),
	}
}

// Round tests a level that the table serves, and takes a step. It returns about what share
// of the users' weight the cells can hold, which is below 1 only if the level is out of reach.
func (w *Weights) Round(level float64) (share float64) {
	w.eachCell(func(k int, p *packer) { w.packCell(k, p, level) })
	held, total := 0.0, 0.0
	var seatsTaken [rat.NumRATs]int
	for k, users := range w.chosen {
		held += w.held[k]
		seatsTaken[w.m.Cells[k].RAT] += len(users)
		for _, user := range users {
			w.descent[user].holders++
		}
	}
	for _, weight := range w.weight {
		total += weight
	}
	perMean := float64(len(w.weight)) / total
	for r, seats := range w.m.RATSeats {
		if held += w.seatPrice[r] * float64(seats); seats < w.m.Users() {
			excess := float64(seatsTaken[r]-seats) / float64(max(seatsTaken[r], seats, 1))
			w.seatPrice[r] = max(w.seatPrice[r]*perMean+firstStep*excess, 0)
		}
	}
	w.reweigh(perMean)
	if share = held / total * (1 + 4*rounding); math.IsNaN(share) {
		return math.Inf(1)
	}
	return share
}

func (w *Weights) packCell(k int, p *packer, level float64) {
	c, seatPrice := &w.cells[k], w.seatPrice[w.m.Cells[k].RAT]
	p.weights = p.weights[:0]
	for i := range c.entries {
		p.weights = append(p.weights, positive(w.weight[c.entries[i].user]-seatPrice))
	}
	packed, chosen := p.pack(c, level), w.chosen[k][:0]
	for i, e := range c.entries[:packed.end] {
		if p.weights[i] > packed.prices.of(e.size) {
			chosen = append(chosen, e.user)
		}
	}
	w.chosen[k], w.held[k] = chosen, packed.held
}

// reweigh raises the weight of users that no cell took, and lowers that of users that several did.
func (w *Weights) reweigh(perMean float64) {
	for user := range w.descent {
		d := &w.descent[user]
		slack := float32(1 - d.holders)
		if slack*d.direction > 0 {
			d.step = min(d.step*grow, mostStep)
		} else if slack*d.direction < 0 {
			d.step = max(d.step*shrink, leastStep)
		}
		d.direction, d.holders = momentum*d.direction+slack, 0
		factor := 1 + math.Abs(float64(d.step*d.direction))
		if factor < 1+1e-9 { // Subnormal numbers are slow.
			d.direction = 0
		} else if d.direction < 0 {
			factor = 1 / factor
		}
		w.weight[user] = max(w.weight[user]*perMean*factor, lightest)
	}
	w.meter.Spend(2 * len(w.weight))
}
