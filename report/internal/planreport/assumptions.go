package planreport

import (
	"regexp"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

var aboutTier = regexp.MustCompile(`^(Cells of tier \S+) (.*)\.$`)

// Assumptions says what the results rest on, with one sentence for each tier's cells.
func Assumptions(r *plan.Result) []string {
	var texts, clauses []string
	var subject string
	for _, text := range r.Assumed.Network {
		parts := aboutTier.FindStringSubmatch(text)
		switch {
		case parts == nil:
			texts, subject = append(texts, text), ""
		case parts[1] != subject:
			texts, subject, clauses = append(texts, text), parts[1], []string{parts[2]}
		default:
			clauses = append(clauses, parts[2])
			texts[len(texts)-1] = subject + " " + words.Sentence(clauses, len(clauses)) + "."
		}
	}
	if r.Assumed.DemandMbps > 0 {
		texts = append(texts, assumedDemand(r))
	}
	return texts
}

func assumedDemand(r *plan.Result) string {
	return "An active user asks for " + statedMbps(r.Assumed.DemandMbps) + "."
}

// inputText says what was assumed of an input.
func inputText(r *plan.Result, input plan.Input) string {
	switch input.Key {
	case "demand.mbps":
		return assumedDemand(r)
	case "survey.channels":
		return "Each access point has a channel of its own."
	case "survey.merge_twins":
		return "Each BSSID is a radio of its own."
	}
	return input.Text
}

// UnstatedLoad returns the flags that would state what is assumed of the load.
func UnstatedLoad(r *plan.Result) (flags []string) {
	switch {
	case r.Illustrative:
		flags = append(flags, "--active N")
	case r.Assumed.Users:
		flags = append(flags, "--users N")
	}
	if r.Assumed.DemandMbps > 0 {
		flags = append(flags, "--demand MBPS")
	}
	return flags
}
