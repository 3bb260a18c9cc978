package studyreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/study"
)

// timeMetrics are those that the answer of a study over time uses too.
var timeMetrics = [...]study.Metric{
	study.HandoversPerUserMin, study.PingPongShare, study.LinkFailuresPerUserMin, study.InterruptedShare, study.Regret, study.MeanUsers, study.BlockedShare,
}

// spanOver writes the least and the greatest known value of some rows.
func spanOver(rows []*pageRow, of func(*pageRow) float64, write func(float64) string) string {
	if least, most := extremes(rows, of); least != nil {
		return words.Span(of(least), of(most), write)
	}
	return ""
}

// most returns a method's greatest mean, or NaN.
func (s *studyPage) most(t methodTally, metric study.Metric) float64 {
	if _, row := extremes(t.rows, func(row *pageRow) float64 { return s.mean(row, metric).Value }); row != nil {
		return s.mean(row, metric).Value
	}
	return math.NaN()
}

// rival returns the rows of the reference at the best method's points, unless it is that method.
func (s *studyPage) rival(best methodTally) (rival methodTally) {
	rival.method, _ = s.reference()
	for _, row := range best.rows {
		if other := s.row(int(row.point), rival.method); other != nil && other != row && other.compared > 0 {
			rival.rows = append(rival.rows, other)
		}
	}
	return rival
}

// against gives the reference's means, to follow the best method's.
func (s *studyPage) against(best methodTally, metric study.Metric, write func(float64) string) string {
	if rival := s.rival(best); len(rival.rows) > 0 {
		return words.Between("against ", s.meanSpan(rival, metric, write), " under "+s.Methods[rival.method])
	}
	return ""
}

// moreOrFewer says how the best method's handovers compare with the reference's, as in "20.0% fewer".
func (s *studyPage) moreOrFewer(best methodTally) string {
	change := func(other *pageRow) float64 {
		return s.mean(s.row(int(other.point), best.method), study.HandoversPerUserMin).Value/s.mean(other, study.HandoversPerUserMin).Value - 1
	}
	return spanOver(s.rival(best).rows, change, func(change float64) string {
		switch {
		case words.Gain(change) == words.Gain(0):
			return "as many"
		case change < 0:
			return words.Percent(-change) + " fewer"
		}
		return words.Percent(change) + " more"
	})
}

func (s *studyPage) withHandovers(best methodTally) string {
	return words.Between(", with ", s.moreOrFewer(best), " handovers")
}

// sayRedecides warns of a reference that is not what networks do over time.
func (s *studyPage) sayRedecides(reference int) string {
	switch rule := s.Methods[reference]; {
	case rule == setup.A3Method:
		return ""
	case slices.Contains(s.Methods, setup.A3Method):
		return "Networks hand over as a3 does, which is not shown here."
	case slices.Contains(setup.UsualBaselines, rule):
		return rule + " decides anew at every step, as no network does: add a3 to the methods."
	}
	return "For the gain over handover as networks do it, add a3 to the methods."
}

func secondsText(seconds float64) string { return words.Between("", words.Number(seconds), " s") }

// sayDelayGain takes the place of sayGain where users download files.
func (s *studyPage) sayDelayGain(best methodTally) (headline string, sentences []string) {
	name, delay := s.Methods[best.method], s.meanSpan(best, study.DelayS, words.Number)
	reference, referenceName := s.reference()
	why := ownUsers + " Objectives and gaps cannot rank them, so they are ranked by delay."
	if delay == "" {
		return "No file got through, so the methods cannot be ranked.", []string{"Take smaller files, or a longer mobility.duration_s.", ownUsers}
	}
	least, most := extremes(best.rows, func(row *pageRow) float64 { return s.gainOver(reference, row).Value })
	if best.method == reference && len(s.shown()) > 1 {
		return "On the whole, no other method has less delay than " + referenceName + ".", []string{"With it a file takes " + delay + " s.", why}
	} else if best.method == reference || least == nil {
		return fmt.Sprintf("With %s, a file takes %s s.", name, delay), nil
	}
	headline = fmt.Sprintf("With %s a file takes %s s%s.", name, delay, words.Between(", ", s.against(best, study.DelayS, secondsText), ""))
	saves := func(row *pageRow) string {
		e := s.gainOver(reference, row)
		return secondsText(e.Value) + words.Between(" (95% interval ", words.Span(e.Low, e.High, words.Number), ")")
	}
	sentences = []string{fmt.Sprintf("Over %s, %s saves %s a file.", words.Counted(int(most.compared), "drop"), name, saves(most))}
	if least != most {
		sentences = []string{fmt.Sprintf("%s saves most at %s: %s a file.", name, s.at(most), saves(most)), fmt.Sprintf("It saves least at %s: %s.", s.at(least), saves(least))}
	}
	if low := s.gainOver(reference, least); low.Low <= 0 && low.High > 0 {
		sentences = append(sentences, "That interval includes zero, so there may be no gain.")
	}
	return headline, append(sentences, why, s.sayRedecides(reference))
}

func (s *studyPage) sayHandovers(best methodTally) []string {
	both := func(before string, metric study.Metric, write func(float64) string, after string) string {
		if !(s.most(best, metric) > 0 || s.most(s.rival(best), metric) > 0) {
			return ""
		}
		return before + s.meanSpan(best, metric, write) + after + words.Between(", ", s.against(best, metric, write), "") + "."
	}
	name := s.Methods[best.method]
	return []string{
		cmp.Or(both("With "+name+", a user has ", study.HandoversPerUserMin, words.Number, " handovers a minute"), "With "+name+", no user is handed over."),
		s.sayAtEqualHandovers(best),
		both("Of all handovers, ", study.PingPongShare, words.Share, " are ping-pongs"),
		both("Users wait without data for ", study.InterruptedShare, words.Share, " of their time"),
		cmp.Or(both("A user has ", study.LinkFailuresPerUserMin, words.Number, " link failures a minute"), "No link fails."),
	}
}

// sayAtEqualHandovers finds the point of a sweep with the greatest gain that takes no more handovers than the reference makes.
func (s *studyPage) sayAtEqualHandovers(best methodTally) string {
	rival := s.rival(best)
	var calm []*pageRow
	for _, other := range rival.rows {
		if row := s.row(int(other.point), best.method); s.mean(row, study.HandoversPerUserMin).Value <= s.mean(other, study.HandoversPerUserMin).Value {
			calm = append(calm, row)
		}
	}
	_, row := extremes(calm, func(row *pageRow) float64 { return s.gainOver(rival.method, row).Value })
	if row == nil || len(calm) == len(rival.rows) || s.hasFiles {
		return ""
	}
	return fmt.Sprintf("With no more handovers than %s, its best gain is at %s: %s.", s.Methods[rival.method], s.at(row), gainWithInterval(s.gainOver(rival.method, row)))
}

// sayRegret takes the place of sayProof.
func (s *studyPage) sayRegret(best methodTally) []string {
	name, gap := s.Methods[best.method], s.most(best, study.Gap)
	scope := boundIgnoresHandovers + " So it may be out of reach for any method that has to make them. It covers only the assignment, at " + s.ratesWords() + "."
	switch {
	case math.IsNaN(gap):
		return []string{"Nothing here is proved.", "With mobility.bound = true each step gets a bound, and each method its regret against it."}
	case s.hasFiles:
		return []string{fmt.Sprintf("For its own users, %s is within %s of each step’s bound, on average.", name, words.Gap(max(gap, 1e-5))), "That does not limit the delay.", scope}
	case best.optimal == best.answered:
		return []string{name + " has no regret: it meets the proved bound in every drop.", boundIgnoresHandovers, "It covers only the assignment, at " + s.ratesWords() + "."}
	}
	where := ""
	if len(best.rows) > 1 {
		where = ", at every point"
	}
	return []string{
		fmt.Sprintf("On average, %s is within %s of each step’s proved bound%s.", name, words.Gap(max(gap, 1e-5)), where),
		fmt.Sprintf("Its regret, the bound less the objective, is %s a step%s.", s.meanSpan(best, study.Regret, words.Number), words.Between(", ", s.against(best, study.Regret, words.Number), "")),
		scope,
	}
}

// timeBlock has the headline figures, under any warning.
func (s *studyPage) timeBlock(best methodTally) (block page.Block) {
	var blocking []string
	for _, method := range s.shown() {
		if slices.ContainsFunc(s.rows, func(row pageRow) bool { return int(row.method) == method && s.mean(&row, study.BlockedShare).Value > 0 }) {
			blocking = append(blocking, s.Methods[method])
		}
	}
	if len(blocking) > 0 {
		block.Lines = []page.Line{{Topic: "Overload", Tone: page.Warning, Text: blockedWarning(blocking, s.hasFiles)}}
	}
	if block.Basis = "With " + s.Methods[best.method] + ", as means over the drops"; len(s.points) > 1 {
		block.Basis += ", from the least to the greatest of the sweep’s points"
	}
	block.Basis += ":"
	add := func(label string, metric study.Metric, write func(float64) string, unit string) {
		if value := s.meanSpan(best, metric, write); value != "" {
			block.Tiles = append(block.Tiles, page.Tile{Label: label, Value: value, Detail: unit + words.Between(", ", s.against(best, metric, write), "")})
		}
	}
	if s.hasFiles {
		add("Delay", study.DelayS, words.Number, "seconds for a file")
		add("Users", study.MeanUsers, words.Number, "at once")
	} else {
		add(words.Capital(strings.Replace(s.measureName(), "mean throughput", "mean", 1)), s.measure, words.Number, "Mbit/s")
	}
	add("Handovers", study.HandoversPerUserMin, words.Number, "per user and minute")
	add("Ping-pongs", study.PingPongShare, words.Share, "of the handovers")
	if !s.hasFiles {
		add("Regret", study.Regret, words.Number, "below a bound that ignores handovers")
	}
	return block
}

// timeFacts says how long a drop lasts, where that is the same at all points.
func (s *studyPage) timeFacts() []string {
	durationS, stepS := s.number(0, "mobility.duration_s"), s.number(0, "mobility.step_s")
	if t := s.timeline; t != nil {
		durationS = t.endS(t.longest()) - t.stretches[t.longest()][0].timeS
	}
	if math.IsNaN(durationS+stepS) || slices.Contains(s.Keys, "mobility.duration_s") || slices.Contains(s.Keys, "mobility.step_s") {
		return nil
	}
	return []string{words.Plain(durationS, 9) + " s in steps of " + words.Plain(stepS, 9) + " s"}
}

// timeColumn returns how the table of methods names, explains and writes a metric over time.
func (s *studyPage) timeColumn(metric study.Metric) (name, unit, help string, write func(float64) string) {
	switch metric {
	case study.HandoversPerUserMin:
		return "Handovers", "a minute", "for each user.", words.Number
	case study.PingPongShare:
		return "Ping-pongs", "", "the handovers that lead back to the last cell within mobility.ping_pong_s.", words.Share
	case study.LinkFailuresPerUserMin:
		return "Link failures", "a minute", "for each user.", words.Number
	case study.InterruptedShare:
		return "Interrupted", "", "the part of the users’ time with a usable link, but no data.", words.Share
	case study.Regret:
		return "Regret", "", "the bound less the objective, as a mean over the steps." + s.caveat(metric), words.Number
	case study.MeanUsers:
		return "Users", "at once", "", words.Number
	case study.DelayS:
		return "Delay", "s", "the mean time that a file took.", words.Number
	case study.BlockedShare:
		return "Blocked", "", "the arrivals that found no room.", words.Share
	}
	return "Priced objective", "", "after the price on handovers." + s.caveat(metric), words.Number
}
