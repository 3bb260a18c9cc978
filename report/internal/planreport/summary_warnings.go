package planreport

import (
	"regexp"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

var (
	countsUsers = regexp.MustCompile(`^users whose .*: (\d+)$`)
	// guessesSpectrum matches the assumptions that no range covers, and on which all of the capacity rests.
	guessesSpectrum = regexp.MustCompile(`^The file gives no band for |^Channels are unknown for `)
)

// InputWarnings returns what a reader must know of the inputs before trusting a decision.
func InputWarnings(r *plan.Result) (texts []string) {
	const fewUsers = 0.05
	for _, warning := range r.Warnings {
		if match := countsUsers.FindStringSubmatch(warning); match != nil {
			if users, _ := strconv.ParseFloat(match[1], 64); users < fewUsers*float64(r.Coverage.Users) {
				continue
			}
		}
		texts = append(texts, words.Capital(warning)+".")
	}
	for _, text := range r.Assumed.Network {
		if guessesSpectrum.MatchString(text) {
			texts = append(texts, text)
		}
	}
	return texts
}

// warnings adds those of today's rule.
func warnings(r *plan.Result) []string {
	texts := InputWarnings(r)
	if broken := r.Rule(plan.Today).Evaluation.Violations; len(broken) > 0 {
		texts = append(texts, "Today's rule breaks a limit: "+strings.TrimSuffix(broken[0].Message, ".")+".")
	}
	if text := starvation(r); text != "" {
		texts = append(texts, text)
	}
	return texts
}
