package paper

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/baseline"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/rat"
)

const (
	// judgingDrops tell a share of 97% from one of 95%.
	judgingDrops = 1000
	// chance is the control that does no optimising, and oneAlone the one that knows the optimum's usual shape.
	chance, oneAlone = "random", "one-alone"
)

func byMethod(l Loss) string { return l.Method }

func provedOnly(losses []Loss) []Loss {
	return slices.DeleteFunc(slices.Clone(losses), func(l Loss) bool { return math.IsNaN(l.Optimum) })
}

// planNearOptimalClaim adds a random assignment of each drop where the study has none.
func (l *lab) planNearOptimalClaim(losses []Loss) func() Claim {
	if slices.ContainsFunc(losses, func(loss Loss) bool { return loss.Method == chance }) {
		return func() Claim { return nearOptimalClaim(losses) }
	}
	drops := Split(provedOnly(losses), func(loss Loss) [2]int { return [2]int{loss.Users, loss.Drop} })
	drawn := make([]Loss, len(drops))
	for i, drop := range drops {
		loss := &drawn[i]
		*loss = Loss{Users: drop[0].Users, Drop: drop[0].Drop, Method: chance, Objective: math.NaN(), Optimum: drop[0].Optimum}
		l.jobs = append(l.jobs, job{loss.Users, loss.Drop, func(_ context.Context, p *rat.Problem) error {
			if score := rat.Evaluate(p, baseline.Random(p, uint64(loss.Drop))); score.Feasible() {
				loss.Objective = score.Objective
			}
			return nil
		}})
	}
	return func() Claim { return nearOptimalClaim(slices.Concat(losses, drawn)) }
}

func nearOptimalClaim(losses []Loss) Claim {
	claim := Claim{
		Title: "85% of the optimum, with probability over 95%", Short: "within 15% of the optimum", statement: "the paper's methods come within 15% of the optimum",
		Test: "A drop meets the claim if the loss `1 − f/f*` is at most 15%; one with no feasible answer does not. " +
			"The claim holds or fails where the whole interval lies on one side of 95%, and is only likely to where it does not. " +
			"A drop exercises the claim if a random assignment misses it there. Where that happens in under 5% of drops, a method that " +
			"optimises nothing would pass, and the claim is not exercised.",
		Beside: "Mean loss",
	}
	proved := provedOnly(losses)
	missedByChance := map[int]int{}
	for _, l := range proved {
		if l.Method == chance && !l.meetsClaim() {
			missedByChance[l.Users]++
		}
	}
	for _, ofMethod := range Split(proved, byMethod) {
		for _, drops := range Split(ofMethod, func(l Loss) int { return l.Users }) {
			claim.Findings = append(claim.Findings, nearOptimalFinding(drops, missedByChance[drops[0].Users]))
		}
	}
	if len(proved) < len(losses) {
		claim.Test += " Drops with no proved optimum are left out: `exhaustive` or `exact` among the methods gives one, if any assignment meets the limits."
	}
	claim.Remarks = slices.DeleteFunc([]string{UnsettledRemark(claim), controlRemark(claim), shapeRemark(proved)}, func(text string) bool { return text == "" })
	return claim
}

func (l Loss) meetsClaim() bool { return l.Loss() <= ClaimedLoss }

func nearOptimalFinding(drops []Loss, exercised int) Finding {
	f := Finding{Method: drops[0].Method, Case: fmt.Sprintf("I = %d", drops[0].Users), Drops: len(drops), Exercised: exercised, Control: IsControl(drops[0].Method)}
	var loss stats.Sample
	for _, drop := range drops {
		if loss.Add(drop.Loss()); drop.meetsClaim() {
			f.Met++
		}
	}
	if f.Beside = percentWithInterval(loss.Mean()); loss.Count() > 0 && loss.Count() < len(drops) {
		f.Beside += fmt.Sprintf(", in only %d of the drops", loss.Count())
	}
	switch share := f.Share(); {
	case share.High <= ClaimedShare:
		f.Verdict = Fails
	case share.Value <= ClaimedShare:
		f.Verdict = LikelyFails
	case !f.Control && stats.Share(f.Drops-exercised, f.Drops).Value > ClaimedShare:
		f.Verdict = NotExercised
	case share.Low > ClaimedShare:
		f.Verdict = Holds
	default:
		f.Verdict = LikelyHolds
	}
	return f
}

// UnsettledRemark says how to turn a likely verdict into a firm one, or returns "".
func UnsettledRemark(c Claim) string {
	if !slices.ContainsFunc(c.Findings, func(f Finding) bool {
		return !f.Control && f.Drops < judgingDrops && (f.Verdict == LikelyHolds || f.Verdict == LikelyFails)
	}) {
		return ""
	}
	return fmt.Sprintf("A likely verdict needs more drops to settle it: add `--set drops=%d`.", judgingDrops)
}

// controlRemark says how far methods other than the paper's meet the claim.
func controlRemark(c Claim) string {
	var parts []string
	for _, findings := range Split(c.Findings, func(f Finding) string { return f.Method }) {
		if !findings[0].Control {
			continue
		}
		var percents []int
		for _, f := range findings {
			percents = append(percents, 100*f.Met/f.Drops)
		}
		part := fmt.Sprintf("%d%% for `%s`", slices.Max(percents), findings[0].Method)
		if low := slices.Min(percents); low < slices.Max(percents) {
			part = fmt.Sprintf("%d%% to %s", low, part)
		}
		parts = append(parts, part)
	}
	if len(parts) == 0 {
		return ""
	}
	return "The controls show how much the claim asks. Their share of drops within 15% of the optimum is " + strings.Join(parts, ", ") + "."
}

// shapeRemark says how often the optimum leaves one user alone on a RAT, where the study has the control for that.
func shapeRemark(proved []Loss) string {
	var drops, lone int
	for _, l := range proved {
		if l.Method == oneAlone {
			if drops++; l.Loss() <= tolerance/1000 {
				lone++
			}
		}
	}
	if drops == 0 {
		return ""
	}
	remark := fmt.Sprintf("In %d of %d drops, or %s, the optimum leaves one user alone on a RAT and crowds the rest onto the other.",
		lone, drops, ShareWithInterval(stats.Share(lone, drops)))
	if 2*lone > drops {
		remark += " Total throughput rewards that, which makes it a poor goal for a planner. It is also what the starts that crowd one RAT lead to."
	}
	return remark
}
