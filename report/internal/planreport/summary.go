package planreport

import (
	"fmt"
	"strings"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
)

// namedCells is how many cells a sentence names.
const namedCells = 3

// A finding is a sentence or two under a short heading, such as "Capacity". Its scope names the basis of its figures.
type finding struct{ topic, scope, text string }

// summary is the answer in plain sentences. Each finding opens with its conclusion.
func summary(r *plan.Result) (findings []finding) {
	if r.Rules == nil {
		return nil
	}
	for _, part := range []struct {
		topic, scope string
		say          func(*plan.Result) paragraph
	}{
		{"Coverage", "on this drop, with every cell at its stated load", sayCoverage},
		{"Capacity", "on this drop, at the users’ demand", sayCapacity},
		{"Delivered", "speeds on this drop, under today’s rule", sayDelivered},
		{"Potential", "the best assignment on this drop, and its proof", sayPotential},
		{settingsTopic(r), "the gain to expect, judged apart from the fit", sayOffsets},
		{"Sites", "what they buy, on the drops that chose and judged them", saySites},
		{"Limits", "full backhauls, user limits and failures", sayLimits},
		{"Certainty", "over other drops, and over what was assumed", sayCertainty},
	} {
		if text := part.say(r); len(text) > 0 {
			findings = append(findings, finding{part.topic, part.scope, strings.Join(text, " ")})
		}
	}
	return findings
}

// A paragraph gathers sentences.
type paragraph []string

func (p *paragraph) add(format string, args ...any) {
	*p = append(*p, words.Capital(fmt.Sprintf(format, args...)))
}
