// Package channel says what a signal loses on its way: a [Propagation], such as
// the [Statistical] one of the path-loss models ([Model]) or a measured [Survey].
// It also has antenna patterns ([Antenna]), fast fading ([Fading]), and the rate
// that a signal supports ([Rates]).
//
// docs/models.md gives the source and range of each formula.
package channel

import "math"

// Linear returns the power ratio of a level in dB, or the mW of one in dBm.
func Linear(dB float64) float64 { return math.Exp(dB * (math.Ln10 / 10)) }

// Decibels is the inverse of [Linear].
func Decibels(ratio float64) float64 { return 10 * math.Log10(ratio) }
