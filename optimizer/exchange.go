package optimizer

import (
	"slices"

	"github.com/hetsim/hetsim/optimizer/internal/domain"
)

// exchange steps one integer, or two in opposite directions, and chooses the
// continuous variables anew, for as long as that improves the best point. It needs nothing of the problem's form.
func (p *polisher) exchange() {
	columns := domain.Columns(p.p.Model)
	for p.best.X != nil && !p.halted() {
		cutoff := p.best.Cutoff()
		for _, j := range p.p.integers {
			p.trySteps(columns, step{j, 1})
			p.trySteps(columns, step{j, -1})
		}
		if p.best.Value >= cutoff {
			p.tryPairs(columns)
		}
		if p.best.Value >= cutoff {
			return
		}
	}
}

func (p *polisher) halted() bool { return p.err != nil || p.settled() || p.meter.Spent() }

func (p *polisher) tryPairs(columns [][]domain.Entry) {
	for _, down := range p.p.integers {
		for _, up := range p.p.integers {
			if p.best.X[down] <= p.p.Model.Vars[down].Lower || p.halted() {
				break
			}
			if up != down {
				p.trySteps(columns, step{down, -1}, step{up, 1})
			}
		}
	}
}

type step struct {
	variable int
	size     float64
}

// trySteps completes the best point with the steps taken, unless the bounds or a row rule them out.
func (p *polisher) trySteps(columns [][]domain.Entry, steps ...step) {
	p.meter.Add(30)
	for _, s := range steps {
		if v, next := &p.p.Model.Vars[s.variable], p.best.X[s.variable]+s.size; next < v.Lower || next > v.Upper {
			return
		}
	}
	if p.halted() {
		return
	}
	z := slices.Clone(p.best.X)
	p.meter.Add(2 * len(z))
	for _, s := range steps {
		z[s.variable] += s.size
	}
	for _, s := range steps {
		for _, e := range columns[s.variable] {
			row := &p.p.Model.Rows[e.Row]
			if p.meter.Add(5 * len(row.Terms)); !p.p.holdsExactly(row, z) {
				return
			}
		}
	}
	_, p.err = p.complete(z, StageExchange)
}
