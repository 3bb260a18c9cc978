package tunereport

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/comparereport"
	"github.com/hetsim/hetsim/report/internal/page"
)

func (r Report) findings() (findings []page.Finding) {
	for _, f := range []struct{ topic, scope, text string }{
		{"Energy", "the model behind the watts", r.sayEnergy()},
		{"Today", "which of its settings were assumed", r.sayAssumed()},
		{"Throughput", "delivered, and at the stated load", r.sayThroughput()},
		{"Coverage", "who has a link, and where the signal is enough", r.sayCoverage()},
		{"Positions", "if users are not where the list says", r.sayMoved()},
		{"Allowed", "what the search could change", r.sayAllowed()},
		{"Costs", "what each change was taken to cost", r.sayCosts()},
		{"Proof", "what is proved, and what is not", r.sayProof()},
	} {
		if finding := page.NewFinding(f.topic, f.text); f.text != "" {
			finding.Scope = f.scope
			findings = append(findings, finding)
		}
	}
	return findings
}

// withInterval writes a gain of the goal's figure.
func (r Report) withInterval(gain plan.Estimate) string {
	if value, span := r.gain(gain.Value), r.gainSpan(gain); span != value {
		return value + " (" + span + ")"
	}
	return r.gain(gain.Value)
}

// fromTo writes a figure of today and, where there are both, of the tuned network.
func (r Report) fromTo(today, tuned string) string {
	if r.hasBefore() {
		return today + " today and " + tuned + " tuned"
	}
	return tuned
}

func (r Report) sayEnergy() string {
	if r.Terms.Goal != plan.ForEnergy {
		return ""
	}
	today, tuned := r.Today.Figure.Value, r.Tuned.Figure.Value
	text := "Off peak the cells draw " + r.fromTo(r.amount(today), r.amount(tuned))
	if r.hasBefore() {
		text += fmt.Sprintf(", which saves %s or %s", r.amount(today-tuned), words.Percent(-r.Tuned.Gain.Value))
	}
	return sentences(text+".",
		"Off peak is "+statedShare(r.Terms.DemandMultiple)+" of the busy hour’s traffic (--off-peak).",
		"The watts are those of the EARTH model (Auer et al., 2011): an idle draw, a part that grows with the power sent, and less asleep. It takes two transceivers a cell, and the cell’s class from its power.",
		"It was not made for massive MIMO, and an access point counts as a femto cell, or a pico cell from 22 dBm.",
		map[bool]string{true: "tune.supply replaces a part of it.", false: "The keys of tune.supply state your own equipment’s."}[r.Terms.StatedSupply])
}

func (r Report) sayAssumed() string {
	var parts []string
	for _, s := range r.Terms.Settings {
		if s.Assumed > 0 {
			parts = append(parts, words.Counted(s.Assumed, s.Name))
		}
	}
	if count := r.assumedWidths(); count > 0 {
		parts = append(parts, words.Counted(count, "changed "+width))
	}
	if parts == nil {
		return ""
	}
	text := "Nobody stated " + and(parts) + ", so “today” may not be the real network."
	switch s := r.Single; {
	case s == nil:
		return text
	case r.singleName() == "":
		return text + " No other single value for those cells does better."
	case !r.hasChanges() || !r.beatsSingle():
		return fmt.Sprintf("%s Giving all those cells %s changes the result by %s, and takes a change to each.", text, r.singleValues(), r.withInterval(s.Gain))
	default:
		return fmt.Sprintf("%s Giving all those cells %s, which is %s, already changes the result by %s. Against that, the tuned network has %s: the fairer figure, if the real settings were chosen with care.",
			text, r.singleValues(), r.singleName(), r.withInterval(s.Gain), r.withInterval(s.TunedGain))
	}
}

func (r Report) sayThroughput() string {
	if r.isEmptyFloor() && !r.hasChanges() {
		return ""
	}
	say := func(c plan.Contrast) string {
		text := r.fromTo(words.Number(c.A.Value)+" Mbit/s", words.Number(c.B.Value)+" Mbit/s")
		if r.hasBefore() {
			text += ": " + comparereport.GainText(c.Gain.Value)
			if c.Gain.Low < c.Gain.High {
				text += " (" + words.Span(c.Gain.Low, c.Gain.High, comparereport.GainText) + ")"
			}
		}
		return text
	}
	return fmt.Sprintf("With all users active, the geometric mean of what is delivered is %s. At the stated load, with every cell as busy as the config says, it is %s. Both count an outage as 1 kbit/s, and attach users by today’s rule.",
		say(r.Comparison.Throughput), say(r.Comparison.AtStatedLoad))
}

func (r Report) sayCoverage() string {
	if r.isEmptyFloor() && !r.hasChanges() {
		return ""
	}
	const mostFloors = 8
	shares := func(today, tuned float64) string { return r.fromTo(words.Share(today), words.Share(tuned)) }
	area := "The share of " + r.ground() + " with at least " + r.level() + " is " + shares(slices.Min(r.Today.Covered), slices.Min(r.Tuned.Covered)) + "."
	var floors []string
	for i := 0; len(r.Terms.Floors) > 1 && len(r.Terms.Floors) <= mostFloors && i < len(r.Terms.Floors); i++ {
		floors = append(floors, "Floor "+strconv.Itoa(r.Terms.Floors[i])+" has "+shares(r.Today.Covered[i], r.Tuned.Covered[i])+".")
	}
	rule := "Neither share was allowed to fall by more than chance, though single users and places may lose while others gain."
	switch {
	case r.isEmptyFloor() || r.Verdict == plan.AlreadyMet:
		rule = ""
	case r.Terms.CoverageLoss > 0:
		rule = "Each share was allowed to fall by " + words.Plain(100*r.Terms.CoverageLoss, 6) + " points (--coverage-loss)."
	}
	return sentences(area, sentences(floors...), "The share of users with a usable link and a seat, with every cell as busy as the config says, is "+shares(r.Today.Linked, r.Tuned.Linked)+".", rule)
}

func (r Report) sayMoved() string {
	m := r.Moved
	if m == nil || r.isEmptyFloor() {
		return ""
	}
	text := fmt.Sprintf("With each user anywhere within %s of the listed spot, the changes give %s over today", metres(m.RadiusM), r.withInterval(m.Gain))
	if m.OverSingle != nil && r.singleName() != "" {
		text += ", and " + r.withInterval(*m.OverSingle) + " over " + r.singleName()
	}
	return text + ". That radius is about the distance between neighbours in the list. With few users for each cell, settings can suit single ones, which real users would not repay. Trust this figure, unless the users really stay where they are listed."
}

func (r Report) sayAllowed() string {
	terms := &r.Terms
	var kinds, caps []string
	for _, s := range terms.Settings {
		switch s.Name {
		case site:
			kinds = append(kinds, words.Counted(s.Free, "place")+" to build")
		case carrier:
			kinds = append(kinds, words.Counted(s.Free, "new carrier"))
		case sleep:
			kinds = append(kinds, "the sleep of "+words.Counted(s.Free, "cell"))
		default:
			kinds = append(kinds, words.Counted(s.Free, s.Name))
		}
	}
	if terms.MaxChanges >= 0 {
		caps = append(caps, words.Counted(terms.MaxChanges, "change"))
	}
	if !math.IsInf(terms.Budget, 1) {
		caps = append(caps, "a cost of "+words.Money(terms.Budget))
	}
	var locked string
	if terms.LockedCells > 0 {
		locked = "It kept to the locks of " + words.Counted(terms.LockedCells, "cell") + "."
	}
	return sentences("The search could choose among "+and(kinds)+".", words.Between("It was capped at ", and(caps), "."), locked)
}

// assumedCosts lists the kinds of which a change has a cost that nobody stated.
func (r Report) assumedCosts() (names []string) {
	for _, s := range r.Terms.Settings {
		if s.IsCostAssumed && (r.count(s.Name) > 0 || s.Name == channel && r.count(width) > 0) {
			names = append(names, s.Name)
		}
	}
	return names
}

func (r Report) sayCosts() string {
	var assumed, stated, keys []string
	for _, s := range r.Terms.Settings {
		name, key := s.Name, "tune.cost."+s.Name
		if name == site {
			name, key = r.siteNoun(), "candidates.cost"
		}
		if text := name + " " + words.Money(s.Cost); s.IsCostAssumed {
			assumed, keys = append(assumed, text), append(keys, key)
		} else {
			stated = append(stated, text)
		}
	}
	text := sentences(words.Between("These costs are assumed, and are no money: ", and(assumed), "."), words.Between("These are as stated: ", and(stated), "."))
	if keys != nil {
		text += " State your own with " + and(keys) + ", as they decide what is cheapest."
	}
	return text
}

func (r Report) sayProof() string {
	const model = "The intervals cover the draws, and not the error of the model or of what was assumed."
	fitted := words.Counted(r.FitDraws, "draw")
	judged := "All figures are of " + r.judgedOn() + ", which the search never saw."
	if r.JudgedOn.Kind == plan.PlannedUsers {
		judged = "Nothing is random, so it was judged on what it was fitted to."
	}
	switch {
	case r.Verdict == plan.AlreadyMet && r.TargetMet:
		return sentences("Nothing costs less than no change.", model)
	case r.capsAllowNothing():
		return sentences("The caps allow no change.", model)
	case r.isProved():
		return sentences(fmt.Sprintf("All %s within the caps were tried, so none is better on the %s that the search saw.", words.Counted(r.Enumerated, "combination"), fitted), "On other draws that is not proved.", judged, model)
	}
	return sentences("Nothing is proved: the search tried only some combinations, on "+fitted+", so better or cheaper changes may exist.", judged, model)
}
