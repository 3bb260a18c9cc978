package paper

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/words"
)

// asGood is the difference of two mean losses that counts as none.
const asGood = 0.001

// listed joins clauses, which may hold "and" themselves.
func listed(clauses []string) string {
	if last := len(clauses) - 1; last > 0 {
		return strings.Join(clauses[:last], ", ") + ", and " + clauses[last]
	}
	return strings.Join(clauses, "")
}

func named(methods []string) string { return words.Sentence(methods, len(methods)) }

// whatHolds names the claims that some method exercised, and that none failed.
func whatHolds(claims []Claim) string {
	var clauses []string
	for _, c := range claims {
		switch {
		case len(c.methodsWith(LikelyFails, Fails)) > 0:
		case len(c.methodsWith(LikelyHolds)) > 0:
			clauses = append(clauses, c.statement+" (likely)")
		case len(c.methodsWith(Holds)) > 0:
			clauses = append(clauses, c.statement)
		}
	}
	if len(clauses) == 0 {
		return "What holds: no claim of the paper is shown to here, for all of its methods."
	}
	return "What holds: " + listed(clauses) + "."
}

// whatDoesNot names the claims that fail, and counts those that no method exercised.
func whatDoesNot(claims []Claim) string {
	var clauses []string
	open := 0
	for _, c := range claims {
		switch failing := c.methodsWith(LikelyFails, Fails); {
		case len(c.methodsWith(Fails)) == len(judgedIn(claims...)):
			clauses = append(clauses, fmt.Sprintf("that %s (fails for every method)", c.statement))
		case len(failing) > 0 && len(c.methodsWith(Fails)) == 0:
			clauses = append(clauses, fmt.Sprintf("that %s (likely fails for %s)", c.statement, named(failing)))
		case len(failing) > 0:
			clauses = append(clauses, fmt.Sprintf("that %s (fails for %s)", c.statement, named(failing)))
		case len(c.methodsWith(Holds, LikelyHolds)) == 0:
			open++
		}
	}
	sentence := "What does not: no claim is shown to fail"
	if len(clauses) > 0 {
		sentence = "What does not: " + listed(clauses)
	}
	if open > 0 {
		sentence += "; nothing here puts " + words.Counted(open, "claim") + " to the test"
	}
	return sentence + "."
}

// A standing is a method's mean loss over the drops that it answered, and the count of those that it did not.
type standing struct {
	method     string
	loss       float64
	unanswered int
}

// ranked returns the paper's methods or the controls, the best first. Those with no answer at all are left out.
func ranked(losses []Loss, controls bool) (standings []standing) {
	for _, drops := range Split(provedOnly(losses), byMethod) {
		var loss stats.Sample
		for _, drop := range drops {
			loss.Add(drop.Loss())
		}
		if IsControl(drops[0].Method) == controls && loss.Count() > 0 {
			standings = append(standings, standing{drops[0].Method, loss.Mean().Value, len(drops) - loss.Count()})
		}
	}
	slices.SortStableFunc(standings, func(a, b standing) int { return cmp.Or(a.unanswered-b.unanswered, cmp.Compare(a.loss, b.loss)) })
	return standings
}

func (s standing) percent() string {
	if s.loss < 1e-4 {
		return "under 0.01%"
	}
	return fmt.Sprintf("%.2f%%", 100*s.loss)
}

// whichMethod names the paper's method with the least mean loss, beside the best control.
func whichMethod(losses []Loss) string {
	const proved = "use auto, which proves how good its answer is."
	methods, controls := ranked(losses, false), ranked(losses, true)
	if len(methods) == 0 {
		return "What to use: this run sets none of the paper's methods against an optimum; for real work " + proved
	}
	best := methods[0]
	sentence := fmt.Sprintf("What to use: of the paper's methods %s, which loses %s of the optimum on average", best.method, best.percent())
	if best.unanswered > 0 {
		sentence += " and has no answer in " + words.Counted(best.unanswered, "drop")
	}
	if len(controls) > 0 && controls[0].unanswered <= best.unanswered {
		switch control := controls[0]; {
		case control.loss < best.loss-asGood:
			sentence += fmt.Sprintf(", though %s does better (%s)", control.method, control.percent())
		case control.loss <= best.loss+asGood:
			sentence += fmt.Sprintf(", though the control %s does as well", control.method)
		default:
			sentence += fmt.Sprintf(", where the best control, %s, loses %s", control.method, control.percent())
		}
	}
	return sentence + "; for real work " + proved
}
