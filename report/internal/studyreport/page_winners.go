package studyreport

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/study"
)

// The marks of a method at a point.
const (
	winsMark = "wins"
	tiesMark = "ties"
)

// readVerdicts judges the methods shown at each listed point. The tables of differences pair them
// only with the baseline, so it takes the drops from runs.csv, a point at a time.
func (s *studyPage) readVerdicts() error {
	shown := s.shown()
	if len(shown) < 2 || !s.change.Has(runsName) {
		return nil
	}
	s.verdicts = map[int]verdict{}
	unanswered := slices.Repeat([]outcome{{math.NaN(), math.NaN()}}, len(shown))
	outcomes, lastPoint, lastDrop := slices.Clone(unanswered), -1, 0.0
	var c *contest
	endDrop := func(endsPoint bool) {
		if c == nil {
			return
		}
		c.add(outcomes)
		if copy(outcomes, unanswered); !endsPoint {
			return
		}
		if v := c.verdict(); len(v.best) > 0 {
			for i, place := range v.best {
				v.best[i] = shown[place]
			}
			v.next = shown[v.next]
			s.verdicts[lastPoint] = v
		}
		c = nil
	}
	columns := []string{"drop", string(s.favoured), string(study.OutageShare)}
	if s.isTimed {
		columns = append(columns, string(study.DelayS), string(study.BlockedShare), string(s.objective))
	}
	err := s.readTable(runsName, "", columns, func(point, method int, n []float64) {
		if point != lastPoint || n[0] != lastDrop {
			endDrop(point != lastPoint)
		}
		if _, isListed := slices.BinarySearch(s.listed, point); isListed && c == nil {
			c = newContest(len(shown))
			c.isOfDelay, c.isOfObjective = s.hasFilesAt(point), s.isTimed && !s.hasFilesAt(point)
		}
		if place := slices.Index(shown, method); place >= 0 && c != nil {
			if outcomes[place] = (outcome{n[1], n[2]}); c.isOfDelay {
				outcomes[place] = outcome{n[3], n[4]}
			} else if c.isOfObjective {
				outcomes[place].outageShare = -n[5]
			}
		}
		lastPoint, lastDrop = point, n[0]
	})
	endDrop(true)
	return err
}

func (s *studyPage) mark(row *pageRow) string {
	switch best := s.verdicts[int(row.point)].best; {
	case !slices.Contains(best, int(row.method)):
		return ""
	case len(best) == 1:
		return winsMark
	}
	return tiesMark
}

// bestNames lists a verdict's best methods in the study's order, since a tie has none of its own.
func (s *studyPage) bestNames(v verdict) string {
	var names []string
	for _, method := range slices.Sorted(slices.Values(v.best)) {
		names = append(names, s.Methods[method])
	}
	return words.Sentence(names, len(names))
}

func (s *studyPage) winnersSection() page.Section {
	section := page.Section{
		Name: "Winners", Title: "Who wins at each point",
		Lead: "A method wins where the 95% interval of its lead over each other method, on the same drops, lies above zero. " +
			"Otherwise the best tie: they are equal, or these drops are too few to tell them apart.",
	}
	if s.isTimed && !s.hasFiles {
		section.Lead += " The objective decides, as it counts users whom a handover leaves without data."
	}
	if len(s.Keys) == 0 || len(s.verdicts) == 0 {
		return section
	}
	fields := append(keyFields(s, func(point int) int { return point }),
		page.NewField(page.Badges, "Result", "", "", func(point int) string {
			return []string{"too few answers", "winner", "tie"}[min(len(s.verdicts[point].best), 2)]
		}),
		page.NewField(page.Prose, "Best", "", "", func(point int) string { return s.bestNames(s.verdicts[point]) }),
		page.NewField(page.Prose, "Closest pair", "", "", func(point int) string {
			if v, ok := s.verdicts[point]; ok {
				return s.Methods[v.best[0]] + " over " + s.Methods[v.next] + s.reason(v)
			}
			return ""
		}),
		page.NewField(page.Numbers, "Lead", "", "of the first of the pair, in "+s.leadName()+".", func(point int) string {
			if v, ok := s.verdicts[point]; ok {
				return leadText(v.lead.Value)
			}
			return ""
		}),
		page.NewField(page.Numbers, "95% interval", "", "", func(point int) string {
			if v, ok := s.verdicts[point]; ok {
				return words.Span(v.lead.Low, v.lead.High, leadText)
			}
			return ""
		}),
	)
	t := page.NewTable("Winners", s.listed, fields...)
	t.Sortable, t.PrintsAll, t.Note = true, true, s.listedNote()
	for i, point := range s.listed {
		if len(s.verdicts[point].best) == 1 {
			t.Rows[i].Tone = page.Good
		}
	}
	section.Blocks = []page.Block{{Table: t}}
	return section
}

// leadName says what a verdict's lead is in.
func (s *studyPage) leadName() string {
	switch {
	case !s.hasFiles:
		return s.measureName()
	case s.atSomePoint(func(point int) bool { return !s.hasFilesAt(point) }):
		return "delay saved or, without files, in throughput"
	}
	return "delay saved"
}

// leadText keeps the sign of a tiny lead, on which a verdict may rest.
func leadText(lead float64) string {
	switch text := words.Gain(lead); {
	case text != words.Gain(0) || math.Abs(lead) < 1e-9:
		return text
	case lead < 0:
		return "−" + words.Loss(-lead)
	}
	return "+" + words.Loss(lead)
}

func (s *studyPage) reason(v verdict) string {
	switch {
	case !v.isByService || s.isTimed && v.lead.Low > 0:
		return ""
	case s.isTimed && !v.isOfDelay:
		return ", as it answers more drops or has the higher objective"
	}
	return ", as it answers more drops or serves more users"
}

// sayWinners counts the points with each result, the most usual first.
func (s *studyPage) sayWinners() (sentences []string) {
	const mostResults = 4
	points, ties := map[string]int{}, 0
	for _, v := range s.verdicts {
		if len(v.best) == 1 {
			points["The winner is "+s.bestNames(v)]++
		} else {
			points["It is a tie between "+s.bestNames(v)]++
			ties++
		}
	}
	results := slices.SortedFunc(maps.Keys(points), func(a, b string) int { return cmp.Or(points[b]-points[a], cmp.Compare(a, b)) })
	switch {
	case len(results) == 0 && s.verdicts != nil:
		return []string{"No winner can be named: that takes answers on two drops or more."}
	case len(results) == 0:
		return nil
	case len(s.points) == 1:
		v := s.verdicts[0]
		if reference, _ := s.reference(); v.next == reference && s.Methods[reference] == s.Baseline { // The gain says the rest.
			return []string{results[0] + s.reason(v) + "."}
		}
		unit := ""
		if s.isTimed {
			unit = ", in " + s.leadName()
		}
		interval := words.Between(" (95% interval ", words.Span(v.lead.Low, v.lead.High, leadText), ")")
		return []string{results[0] + s.reason(v) + ".", words.Between(
			fmt.Sprintf("On the same drops, %s gives ", s.Methods[v.best[0]]), leadText(v.lead.Value), interval+" over "+s.Methods[v.next]+unit+".")}
	case len(results) > mostResults:
		return []string{fmt.Sprintf("One method wins at %s of %s, and the best tie at %s.",
			words.Count(len(s.verdicts)-ties), words.Counted(len(s.listed), "point"), words.Count(ties)), "Winners lists them."}
	}
	for _, result := range results {
		sentences = append(sentences, fmt.Sprintf("%s at %s of %s.", result, words.Count(points[result]), words.Counted(len(s.listed), "point")))
	}
	return sentences
}

// standing says for a headline whether the best method ever wins outright.
func (s *studyPage) standing(method int) string {
	wins := func(point int) bool { return slices.Equal(s.verdicts[point].best, []int{method}) }
	if len(s.verdicts) == 0 || slices.ContainsFunc(s.listed, wins) {
		return "The best method"
	}
	return "One of the best methods"
}

// alwaysTie reports whether two methods are among the best at every point.
func (s *studyPage) alwaysTie(a, b int) bool {
	return a != b && !slices.ContainsFunc(s.listed, func(point int) bool {
		return !slices.Contains(s.verdicts[point].best, a) || !slices.Contains(s.verdicts[point].best, b)
	})
}
