package tune

import (
	"context"
	"encoding/binary"
	"math"
)

// exact is the evaluator that calls the problem's Score, once for each choice.
type exact struct {
	ctx    context.Context
	p      *Problem
	choice Choice
	known  map[string]Figures
	// isRandom is set once a score has had several draws.
	isRandom bool
	// asked counts the calls of score, and scored those that were new. It is spent at mostScores of these, or when it is asked for known ones alone.
	asked, scored int
	mostScores    float64
	err           error
}

// score returns a choice's figures. A share that has a target is put at the low end of its interval.
func (e *exact) score(choice Choice) Figures {
	var key []byte
	for k, value := range choice {
		if !e.p.isLive(k, choice) {
			value = e.p.Knobs[k].Home
		}
		key = binary.AppendUvarint(key, uint64(value))
	}
	f, isKnown := e.known[string(key)]
	if e.asked++; isKnown || e.err != nil {
		return f
	}
	draws, err := e.p.Score(e.ctx, choice)
	if e.err = err; err != nil {
		return f
	}
	const errors = 3.5 // The choice was picked on these draws, and those that judge it have errors of their own.
	o := e.p.meanOf(len(draws), func(draw int) *Figures { return &draws[draw] })
	switch e.p.Goal {
	case Capacity:
		o.Service -= errors * o.standardError
	case Coverage:
		for floor := range e.p.Floors {
			o.Reached[floor] -= errors * o.standardError * math.Sqrt(float64(e.p.Floors))
		}
	}
	e.known[string(key)], e.isRandom, e.scored = o.Figures, len(draws) > 1, e.scored+1
	return o.Figures
}

func (e *exact) try(moves []move, _ func(move, *outcome) bool) []outcome {
	outcomes, now := make([]outcome, len(moves)), e.score(e.choice)
	for i, m := range moves {
		if f := e.score(e.choice.with(m)); e.err == nil {
			f.add(&now, -1, e.p.Floors)
			outcomes[i].Figures = f
		}
	}
	return outcomes
}

func (e *exact) take(m move) outcome {
	o := e.try([]move{m}, nil)[0]
	e.choice = e.choice.with(m)
	return o
}

func (e *exact) done() float64 { return float64(e.asked) }

func (e *exact) spent() float64 {
	const askedPerScore = 20
	if e.err != nil {
		return 1
	}
	return max(float64(e.scored), float64(e.asked)/askedPerScore) / e.mostScores
}

// eachChoice visits every choice within the caps, for as long as visit returns true, and reports whether it got through them.
func (p *Problem) eachChoice(visit func(Choice) bool) bool {
	choice := p.Home()
	var from func(first int, cost float64, changes int) bool
	from = func(first int, cost float64, changes int) bool {
		if !visit(choice) {
			return false
		}
		for k := first; k < len(p.Knobs); k++ {
			knob := &p.Knobs[k]
			for value, v := range knob.Values {
				if value == knob.Home || !p.isLive(k, choice) || !isWithin(cost+v.Cost, p.Budget) || changes+v.Changes > p.MaxChanges {
					continue
				}
				if choice[k] = value; !from(k+1, cost+v.Cost, changes+v.Changes) {
					return false
				}
			}
			choice[k] = knob.Home
		}
		return true
	}
	return from(0, 0, 0)
}

func isWithin(cost, budget float64) bool { return cost <= budget*(1+rounding) }
