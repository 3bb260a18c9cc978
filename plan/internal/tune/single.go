package tune

import (
	"math"
	"slices"
)

// A Single is the best choice that treats alike all cells whose value was assumed: one tilt, and one step of power.
type Single struct {
	Choice Choice
	// Numbers holds, by kind, the tilt, and the dB added to the power. A kind is missing where today's values are best.
	Numbers map[Kind]float64
}

// bestSingle returns nil where no tilt or power was assumed.
func (t *tuner) bestSingle() *Single {
	s, isAssumed := &Single{t.Home(), map[Kind]float64{}}, false
	for _, kind := range []Kind{Tilt, Power} {
		numbers := t.singleNumbers(kind)
		if len(numbers) == 0 {
			continue
		}
		const stride, leastGain = 4, 1e-3
		from, best := s.Choice, -1
		most := t.Measure(new(t.exact.score(from)))/t.unit() + leastGain
		try := func(i int) {
			if i < 0 || i >= len(numbers) {
				return
			}
			choice := t.withSingle(from, kind, numbers[i])
			if measure := t.Measure(new(t.exact.score(choice))) / t.unit(); measure > most && t.exact.err == nil {
				s.Choice, s.Numbers[kind], best, most = choice, numbers[i], i, measure
			}
		}
		for i := len(numbers) - 1; i > -stride; i -= stride {
			try(max(i, 0))
		}
		for step := stride / 2; step > 0; step /= 2 {
			centre := best
			if centre < 0 {
				centre, _ = slices.BinarySearch(numbers, t.singleNumber(slices.IndexFunc(t.Knobs, func(k Knob) bool { return isSingle(&k, kind) }), -1))
			}
			try(centre - step)
			try(centre + step)
		}
		isAssumed = true
	}
	if !isAssumed {
		return nil
	}
	return s
}

func isSingle(k *Knob, kind Kind) bool { return k.Kind == kind && k.IsAssumed && k.Parent == NoKnob }

// singleNumber is that of a knob's value, or with -1 of today's. Powers count from today's, as tiers differ.
func (p *Problem) singleNumber(knob, value int) float64 {
	k := &p.Knobs[knob]
	if value < 0 {
		value = k.Home
	}
	if k.Kind == Power {
		return math.Round(1e6*(k.Values[value].Number-k.Values[k.Home].Number)) / 1e6
	}
	return k.Values[value].Number
}

func (p *Problem) singleNumbers(kind Kind) (numbers []float64) {
	for k := range p.Knobs {
		for value := range p.Knobs[k].Values {
			if number := p.singleNumber(k, value); isSingle(&p.Knobs[k], kind) && !slices.Contains(numbers, number) {
				numbers = append(numbers, number)
			}
		}
	}
	slices.Sort(numbers)
	return numbers
}

// withSingle puts each such knob to the value that is nearest to a number.
func (p *Problem) withSingle(from Choice, kind Kind, number float64) Choice {
	choice := slices.Clone(from)
	for k := range p.Knobs {
		for value := range p.Knobs[k].Values {
			if isSingle(&p.Knobs[k], kind) && math.Abs(p.singleNumber(k, value)-number) < math.Abs(p.singleNumber(k, choice[k])-number) {
				choice[k] = value
			}
		}
	}
	return choice
}
