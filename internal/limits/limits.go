// Package limits states how large an input may be. docs/limits.md lists the
// same figures; input past one of them is refused before any work is done.
package limits

// Sizes of a problem or network.
const (
	Users = 10_000_000
	Cells = 100_000
	Links = 200_000_000
)

// Rates in Mbit/s, backhauls and weights lie in this range, which keeps every
// sum, product and reciprocal of them finite.
const (
	SmallestValue = 1e-30
	LargestValue  = 1e30
)

// The exponent A of α-fairness.
const (
	Alpha = 100
	// AlphaNearOne is the least distance from 1. Nearer, 1/(1−A) takes so many of the objective's digits that no gap could be proved.
	AlphaNearOne = 1e-7
	// UtilityDecades is how many powers of ten a user's α·w^(1−A) may lie from 1. It leaves
	// room in a float64 for sums over users, and for prices.
	UtilityDecades = 280
)

// Sizes of files.
const (
	// LineBytes is the longest line of a table or model.
	LineBytes = 16 << 20
	// ConfigBytes is the largest config.
	ConfigBytes = 1 << 20
	// Nesting is the greatest depth of brackets in TOML and GeoJSON.
	Nesting = 64
	// UnpackedBytes is the most that a workbook or gzipped file may unpack to.
	UnpackedBytes = 1 << 30
)

// Sizes of jobs.
const (
	Drops       = 100_000_000
	SweepPoints = 100_000
	// StudyRows limits sweep points × drops × methods.
	StudyRows = 100_000_000
	MapPixels = 16 << 20
	Workers   = 4096
)
