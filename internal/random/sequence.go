package random

import "math"

// A Sequence gives the draws of one user, site or link. Starting one costs
// nothing, so that each can have its own.
type Sequence struct {
	key  Key
	used uint64
}

// Sequence returns the key's sequence, from its start.
func (k Key) Sequence() Sequence { return Sequence{key: k} }

// Float64 returns a number that is uniform on the open interval (0, 1).
func (s *Sequence) Float64() float64 {
	if s.used++; s.used < uint64(len(mixedSteps)) {
		return mixedSteps[s.used].Uniform(s.key)
	}
	return s.key.Sub(s.used).Uniform()
}

// A Step is one place in all sequences, for drawing the numbers of many keys in a tight loop.
type Step uint64

// StepOf returns the step of a sequence's number, counted from 0.
func StepOf(draw int) Step { return Step(mix(uint64(draw + 1))) }

// Uniform returns the number that the key's sequence has at the step.
func (s Step) Uniform(k Key) float64 { return Key(mix(uint64(k) ^ uint64(s))).Uniform() }

// mixedSteps holds the half of [Key.Sub] that is the same in every sequence.
var mixedSteps = func() (mixed [128]Step) {
	for i := range mixed {
		mixed[i] = StepOf(i - 1)
	}
	return mixed
}()

// Below returns a whole number that is uniform on 0 to n-1.
func (s *Sequence) Below(n int) int { return min(int(s.Float64()*float64(n)), n-1) }

// Normal returns a draw from the standard normal distribution.
func (s *Sequence) Normal() float64 { return NormalQuantile(s.Float64()) }

// NormalQuantile is the inverse of the standard normal distribution function.
func NormalQuantile(p float64) float64 { return math.Sqrt2 * math.Erfinv(2*p-1) }

// NameKey identifies a name.
func NameKey(name string) Key { return NewKey(0, 0, name) }

// PositionKey identifies a place to the millimetre.
func PositionKey(xM, yM float64) Key {
	return Key(0).Sub(uint64(int64(math.Round(xM * 1000)))).Sub(uint64(int64(math.Round(yM * 1000))))
}
