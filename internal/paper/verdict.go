package paper

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/internal/stats"
)

// A Verdict says how a claim stands to the evidence. A larger one is worse.
type Verdict uint8

// The verdicts.
const (
	Untested Verdict = iota
	// NotExercised means that nothing was found against a claim, by a test that the method could hardly have failed.
	NotExercised
	Holds
	LikelyHolds
	LikelyFails
	Fails
)

var verdictNames = []string{"not tested", "not exercised", "holds", "likely holds", "likely fails", "fails"}

func (v Verdict) String() string { return verdictNames[v] }

// MarshalText writes the verdict in words.
func (v Verdict) MarshalText() ([]byte, error) { return []byte(v.String()), nil }

// UnmarshalText reads what MarshalText wrote.
func (v *Verdict) UnmarshalText(text []byte) error {
	i := slices.Index(verdictNames, string(text))
	if i < 0 {
		return fmt.Errorf("%q is no verdict", text)
	}
	*v = Verdict(i)
	return nil
}

// A Claim is one statement of the paper, with the evidence. Its texts are plain,
// but for `code` in backticks.
type Claim struct {
	Title string `json:"title"`
	// Short is the title in a few words.
	Short string `json:"short"`
	// Test says what was measured, and Beside names each finding's further figure.
	Test     string    `json:"test"`
	Beside   string    `json:"beside"`
	Findings []Finding `json:"findings"`
	// Remarks are paragraphs on what this run found.
	Remarks []string `json:"remarks,omitempty"`

	// statement completes "The paper says that".
	statement string
}

// A Finding counts the drops in which a claim was met, for one method in one case.
type Finding struct {
	Method string `json:"method"`
	Case   string `json:"case"`
	Met    int    `json:"met"`
	Drops  int    `json:"drops"`
	// Exercised counts the drops that put the claim to the test.
	Exercised int     `json:"exercised"`
	Beside    string  `json:"beside"`
	Verdict   Verdict `json:"verdict"`
	// Control marks a finding that is shown for comparison alone.
	Control bool `json:"control,omitempty"`
}

// Share returns the share of drops that met the claim.
func (f Finding) Share() stats.Estimate { return stats.Share(f.Met, f.Drops) }

// brief words the verdict with the share of drops that meet the claim, rounded down.
func (f Finding) brief() string {
	switch {
	case f.Verdict == Untested:
		return "-"
	case f.Met == f.Drops || f.Drops == 0 || f.Verdict == NotExercised:
		return f.Verdict.String()
	}
	return fmt.Sprintf("%v (%d%% met)", f.Verdict, 100*f.Met/f.Drops)
}

// ControlColumn heads the overview's column of the controls that are meant to fail.
const ControlColumn = "control"

// worst returns a method's finding with the worst verdict and then the least
// share. It is Untested where the method has none.
func (c Claim) worst(method string) Finding {
	var worst Finding
	for _, f := range c.Findings {
		isOwn := f.Method == method && !f.Control
		if method == ControlColumn {
			// A study's other methods are there to compare with, and are not meant to fail.
			isOwn = f.Control && (f.Method == chance || !IsControl(f.Method))
		}
		if isOwn && cmp.Or(cmp.Compare(f.Verdict, worst.Verdict), worst.Met*f.Drops-f.Met*worst.Drops) > 0 {
			worst = f
		}
	}
	return worst
}

// judgedIn returns the paper's methods that have a finding, and in any case those with one start.
func judgedIn(claims ...Claim) (methods []string) {
	for _, method := range selection.Methods() {
		if method == method.Base() || slices.ContainsFunc(claims, func(c Claim) bool { return c.worst(string(method)).Verdict != Untested }) {
			methods = append(methods, string(method))
		}
	}
	return methods
}

// Overview returns a table with a row for each claim, and a column for each method
// and one for the controls, under a row of headings. title words a claim.
func Overview(claims []Claim, title func(Claim) string) [][]string {
	columns := append(judgedIn(claims...), ControlColumn)
	rows := [][]string{append([]string{"claim"}, columns...)}
	for i, claim := range claims {
		row := []string{fmt.Sprintf("%d. %s", i+1, title(claim))}
		for _, method := range columns {
			row = append(row, claim.worst(method).brief())
		}
		rows = append(rows, row)
	}
	return rows
}

// OverviewKey explains the entries of an Overview.
const OverviewKey = "Each entry is the method's worst case, and a percentage is the share of drops that meet the claim. " +
	`"Not exercised" means that the method could hardly have failed, as where it moves only once. ` +
	"A control is a naive or broken method, or a wrong constant: that it fails shows that the test can."

// methodsWith returns the methods whose worst verdict is one of those given.
func (c Claim) methodsWith(verdicts ...Verdict) []string {
	return slices.DeleteFunc(judgedIn(c), func(method string) bool { return !slices.Contains(verdicts, c.worst(method).Verdict) })
}

// Summary gives each method its worst verdict, as in "holds for alg1; fails for alg2".
func (c Claim) Summary() string {
	var parts []string
	for _, verdict := range []Verdict{Holds, LikelyHolds, LikelyFails, Fails, NotExercised} {
		if methods := c.methodsWith(verdict); len(methods) > 0 {
			parts = append(parts, fmt.Sprintf("%v for %s", verdict, strings.Join(methods, ", ")))
		}
	}
	return cmp.Or(strings.Join(parts, "; "), Untested.String())
}

// VerdictKey explains the verdicts of findings.
const VerdictKey = `Every claim but the first admits no exception: one drop against it is a failure. "Holds" means that none was found, ` +
	"and that at least a quarter of the drops exercised the claim. Controls have no say in a verdict. " +
	"Ranges are 95% intervals: Wilson's for a share, and Student's for a mean."

// leastExercised is the share of drops that must put a claim to the test before it holds.
const leastExercised = 0.25

// always judges a claim that admits no exception, so that one drop against it is
// enough. describe words the mean of the further figure. A drop with a trial that could not run is left out.
func always(drops [][]*trial, measure func([]*trial) outcome, describe func(stats.Estimate) string) (f Finding) {
	var beside stats.Sample
	for _, trials := range drops {
		if slices.ContainsFunc(trials, (*trial).idle) {
			continue
		}
		o := measure(trials)
		beside.Add(o.figure)
		if f.Drops++; o.met {
			f.Met++
		}
		if o.exercised || !o.met {
			f.Exercised++
		}
	}
	f.Beside = describe(beside.Mean())
	switch {
	case f.Drops == 0:
	case f.Met < f.Drops:
		f.Verdict = Fails
	case float64(f.Exercised) < leastExercised*float64(f.Drops):
		f.Verdict = NotExercised
	default:
		f.Verdict = Holds
	}
	return f
}

// ShareWithInterval words a share of drops.
func ShareWithInterval(e stats.Estimate) string {
	return withInterval(e, func(v float64) string { return fmt.Sprintf("%.1f%%", 100*v) })
}

// percentWithInterval gives a mean that is all but 0 two significant digits.
func percentWithInterval(e stats.Estimate) string {
	decimals := 2
	if e.Value > 0 && e.Value < 1e-3 {
		decimals = min(1-int(math.Floor(math.Log10(100*e.Value))), 6)
	}
	return withInterval(e, func(v float64) string { return fmt.Sprintf("%.*f%%", decimals, 100*v) })
}

func numberWithInterval(e stats.Estimate) string {
	return withInterval(e, func(v float64) string { return fmt.Sprintf("%.2f", v) })
}

// withInterval words the mean of a figure that cannot be negative.
func withInterval(e stats.Estimate, format func(float64) string) string {
	e.Low = max(e.Low, 0)
	switch {
	case math.IsNaN(e.Value):
		return "none"
	case math.IsNaN(e.Low) || format(e.Low) == format(e.High):
		return format(e.Value)
	}
	return fmt.Sprintf("%s (%s to %s)", format(e.Value), format(e.Low), format(e.High))
}
