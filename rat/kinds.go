package rat

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// A RAT is a radio access technology: the way in which users share a medium.
type RAT uint8

// The two technologies.
const (
	// WiFi gives all users of a medium the same throughput, unless [Cell.AirtimeFair] is set.
	WiFi RAT = iota
	// OFDMA gives all users of a medium the same share of time.
	OFDMA
)

// NumRATs is the length of an array indexed by RAT.
const NumRATs = 2

// An Objective is what an assignment maximises.
type Objective uint8

// The objectives, over throughputs w in Mbit/s and weights α.
const (
	// ProportionalFair is Σ α·ln w.
	ProportionalFair Objective = iota
	// Sum is Σ α·w, the paper's objective.
	Sum
	// MaxMin is min w/α.
	MaxMin
	// AlphaFair is Σ α·w^(1−A)/(1−A), where A is [Problem.Alpha], and proportional fairness at A = 1.
	AlphaFair
)

// A Pool says which cells share a medium.
type Pool uint8

// The poolings.
const (
	// PoolCell gives each cell a medium of its own.
	PoolCell Pool = iota
	// PoolRAT puts all cells of a RAT on one medium, as the paper does.
	PoolRAT
)

var (
	ratNames       = []string{"wifi", "ofdma"}
	objectiveNames = []string{"pf", "sum", "maxmin", "alpha"}
	poolNames      = []string{"cell", "rat"}
)

func (r RAT) String() string       { return nameOf(ratNames, uint8(r)) }
func (o Objective) String() string { return nameOf(objectiveNames, uint8(o)) }
func (p Pool) String() string      { return nameOf(poolNames, uint8(p)) }

// ParseRAT reads a technology's name as people write it: "Wi-Fi", "802.11ax",
// "LTE", "NR", "5G" and so on.
func ParseRAT(name string) (RAT, error) {
	folded := fold(name)
	switch {
	case strings.HasPrefix(folded, "wifi"), folded == "wlan", strings.HasPrefix(strings.TrimPrefix(folded, "ieee"), "80211"):
		return WiFi, nil
	case slices.Contains([]string{"ofdma", "cellular", "lte", "ltea", "4g", "4glte", "nr", "5g", "5gnr", "nr5g"}, folded):
		return OFDMA, nil
	}
	return 0, fmt.Errorf("%q is not a RAT: use wifi or ofdma (LTE, NR and 5G mean ofdma)", name)
}

// ParseObjective reads "pf", "sum", "maxmin" or "alpha".
func ParseObjective(name string) (Objective, error) {
	if i := slices.Index(objectiveNames, fold(name)); i >= 0 {
		return Objective(i), nil
	}
	return 0, fmt.Errorf("%q is not an objective: use pf, sum, maxmin or alpha", name)
}

// ParsePool reads "cell" or "rat".
func ParsePool(name string) (Pool, error) {
	if i := slices.Index(poolNames, fold(name)); i >= 0 {
		return Pool(i), nil
	}
	return 0, fmt.Errorf("%q is not a pooling: use cell or rat", name)
}

func nameOf(names []string, value uint8) string {
	if int(value) < len(names) {
		return names[value]
	}
	return fmt.Sprintf("unknown(%d)", value)
}

// fold keeps a name's letters and digits, in lower case.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
