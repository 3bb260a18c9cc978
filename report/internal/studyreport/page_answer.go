package studyreport

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/study"
)

// A methodTally sums a method's rows over all points.
type methodTally struct {
	method                             int
	rows                               []*pageRow
	drops, answered, optimal, compared int
	// Over time the objective counts the outage in. With files, outage has the blocked share, and objective the negated delay.
	outage, objective float64
}

func (s *studyPage) tallies() []methodTally {
	tallies := make([]methodTally, len(s.Methods))
	for i := range s.rows {
		row := &s.rows[i]
		t := &tallies[row.method]
		t.method, t.drops, t.answered, t.optimal = int(row.method), t.drops+int(row.drops), t.answered+int(row.answered), t.optimal+int(row.optimal)
		if t.compared += int(row.compared); row.compared > 0 && s.hasFiles {
			t.addDelay(s.mean(row, study.DelayS).Value, s.mean(row, study.BlockedShare).Value, s.hasFilesAt(int(row.point)))
		} else if row.compared > 0 && s.isTimed {
			t.objective += s.mean(row, s.objective).Value
		} else if row.compared > 0 {
			t.outage, t.objective = t.outage+s.mean(row, study.OutageShare).Value, t.objective+s.mean(row, s.objective).Value
		}
	}
	return tallies
}

// addDelay ranks last a method under which no file gets through.
func (t *methodTally) addDelay(delayS, blockedShare float64, hasFiles bool) {
	if blockedShare > 0 {
		t.outage += blockedShare
	}
	if hasFiles && math.IsNaN(delayS) {
		t.objective = math.Inf(-1)
	} else if hasFiles {
		t.objective -= delayS
	}
}

// bestMethod returns, of those that answer most drops and serve most users, the
// one with the highest objective. It has no rows where none has an answer.
func (s *studyPage) bestMethod() methodTally {
	best := slices.MaxFunc(s.tallies(), func(a, b methodTally) int {
		return cmp.Or(a.answered-b.answered, cmp.Compare(b.outage, a.outage), cmp.Compare(a.objective, b.objective), a.optimal-b.optimal)
	})
	for point := range s.points {
		if row := s.row(point, best.method); row != nil && row.compared > 0 {
			best.rows = append(best.rows, row)
		}
	}
	return best
}

// reference returns the method that gains are quoted over: today's rule where
// the study has it, whatever its baseline, and else that baseline.
func (s *studyPage) reference() (method int, name string) {
	for _, rule := range setup.UsualBaselines {
		switch method := slices.Index(s.Methods, rule); {
		case !slices.Contains(s.shown(), method):
		case s.isTimed && rule == setup.A3Method:
			return method, "today’s handover rule, a3"
		case s.isTimed:
			return method, rule
		case rule == setup.TodayMethod || rule == setup.A3Method:
			return method, "today’s rule"
		case s.manifest.Steers || rule == "max-signal" && s.mixesRATs():
			return method, rule
		default:
			return method, "today’s rule, " + rule
		}
	}
	return slices.Index(s.Methods, s.Baseline), s.Baseline
}

func (s *studyPage) mixesRATs() bool {
	tiers, _ := s.Config["tier"].(map[string]any)
	rats := map[string]bool{}
	for _, tier := range tiers {
		keys, _ := tier.(map[string]any)
		rats[fmt.Sprint(keys["rat"])] = true
	}
	return len(rats) > 1
}

// gainOver has an interval only over the baseline, with which drops are paired.
func (s *studyPage) gainOver(reference int, row *pageRow) study.Estimate {
	gain := unknownEstimate
	if other := s.row(int(row.point), reference); reference >= 0 && s.Methods[reference] == s.Baseline {
		gain = row.gain()
	} else if other != nil && other.compared == row.compared && s.hasFiles {
		gain.Value = s.mean(other, s.measure).Value - s.mean(row, s.measure).Value
	} else if other != nil && other.compared == row.compared {
		gain.Value = s.mean(row, s.measure).Value/s.mean(other, s.measure).Value - 1
	}
	return gain
}

// extremes returns the rows with the least and greatest known value, or nil.
func extremes(rows []*pageRow, of func(*pageRow) float64) (least, most *pageRow) {
	low, high := math.Inf(1), math.Inf(-1)
	for _, row := range rows {
		value := of(row)
		if numeric.Finite(value) && value < low {
			least, low = row, value
		}
		if numeric.Finite(value) && value > high {
			most, high = row, value
		}
	}
	return least, most
}

func (s *studyPage) answerSection() page.Section {
	best, section := s.bestMethod(), page.Section{Name: "Answer"}
	var findings []page.Finding
	say := func(topic string, sentences ...string) {
		if sentences = slices.DeleteFunc(sentences, func(text string) bool { return text == "" }); len(sentences) > 0 {
			findings = append(findings, page.Finding{Topic: topic, Lead: sentences[0], Rest: strings.Join(sentences[1:], " ")})
		}
	}
	if s.Missing > 0 {
		say("Unfinished", "The study lacks "+words.Counted(s.Missing, "row")+".", "All figures here are of the rows that it has.")
	}
	if len(best.rows) == 0 {
		section.Title = "No drop has an answer."
		say("Result", "None of the methods shown found a feasible assignment.", "runs.csv gives the reason for each drop.")
	} else {
		var gain []string
		if s.hasFiles {
			section.Title, gain = s.sayDelayGain(best)
		} else {
			section.Title, gain = s.sayGain(best)
		}
		if reference, name := s.reference(); s.alwaysTie(best.method, reference) {
			section.Title = fmt.Sprintf("No method beats %s, beyond chance: %s ties with it.", name, s.Methods[best.method])
		}
		say("Winner", s.sayWinners()...)
		say("Common drops", s.sayCommon(best)...)
		say("Gain", gain...)
		if s.isTimed {
			section.Blocks = []page.Block{s.timeBlock(best)}
			say("Handovers", s.sayHandovers(best)...)
			say("Throughput", s.sayThroughput(best)...)
			say("Regret", s.sayRegret(best)...)
		} else {
			say("Throughput", s.sayThroughput(best)...)
			say("Proof", s.sayProof(best)...)
		}
		say("Certainty", s.sayCertainty(best)...)
	}
	section.Blocks = append(section.Blocks, page.Block{Findings: findings})
	return section
}

// sayCommon names the methods whose missing answers narrow the comparison.
func (s *studyPage) sayCommon(best methodTally) []string {
	if s.uncommon == 0 {
		return nil
	}
	var partial []string
	for _, t := range s.tallies() {
		if t.answered > 0 && t.answered < t.drops {
			partial = append(partial, fmt.Sprintf("%s answered %s", s.Methods[t.method], words.Count(t.answered)))
		}
	}
	return []string{
		fmt.Sprintf("Methods are compared on %s of %s.", words.Count(best.compared), words.Counted(best.drops, "drop")),
		words.Between("Not all have an answer for every drop: ", words.Sentence(partial, 6), "."),
		"A mean over the easy drops alone would flatter a method, so all means here are over the same drops.",
		"To compare the others on more, give hetsim report this folder and --methods.",
	}
}

func (s *studyPage) at(row *pageRow) string {
	return s.describe(s.points[row.point], numeric.UpTo(len(s.Keys)))
}

func (s *studyPage) sayGain(best methodTally) (headline string, sentences []string) {
	name := s.Methods[best.method]
	reference, referenceName := s.reference()
	least, most := extremes(best.rows, func(row *pageRow) float64 { return s.gainOver(reference, row).Value })
	if best.method == reference && len(s.shown()) > 1 && s.isTimed {
		return "On the whole, no other method has a higher objective than " + referenceName + ".", append(s.sayRunnerUp(reference), s.sayRedecides(reference))
	} else if best.method == reference && len(s.shown()) > 1 {
		return "On the whole, no other method does better than " + referenceName + ".", s.sayRunnerUp(reference)
	} else if best.method == reference || least == nil {
		return fmt.Sprintf("With %s, %s is %s Mbit/s.", name, s.measureName(), s.meanSpan(best, s.measure, words.Number)), nil
	}
	low, high := s.gainOver(reference, least), s.gainOver(reference, most)
	headline = fmt.Sprintf("%s, %s, gives %s in %s over %s.", s.standing(best.method), name, words.Span(low.Value, high.Value, words.Gain), s.measureName(), referenceName)
	if s.isTimed {
		headline = strings.TrimSuffix(headline, ".") + s.withHandovers(best) + "."
	}
	// The baseline may be an optimum that is not among the methods shown.
	isGain := high.Value > 0 && words.Gain(high.Value) != words.Gain(0)
	if !isGain && s.isTimed && slices.Contains(s.shown(), reference) {
		headline = fmt.Sprintf("%s has the highest objective, but no more %s than %s.", name, s.measureName(), referenceName)
	} else if !isGain {
		headline = fmt.Sprintf("Of these methods, %s comes closest to %s.", name, referenceName)
	}
	if !isGain && words.Gain(low.Value) == words.Gain(0) {
		return headline, []string{"The two give the same " + s.measureName() + "."}
	} else if least == most {
		sentences = []string{fmt.Sprintf("Over %s, the gain is %s.", words.Counted(int(most.compared), "drop"), gainWithInterval(high))}
	} else {
		sentences = []string{fmt.Sprintf("The gain is greatest at %s: %s.", s.at(most), gainWithInterval(high)), fmt.Sprintf("It is least at %s: %s.", s.at(least), gainWithInterval(low))}
	}
	if low.Low <= 0 && low.High > 0 {
		sentences = append(sentences, "That interval includes zero, so there may be no gain.")
	}
	if s.Methods[reference] != s.Baseline {
		sentences = append(sentences, fmt.Sprintf("The gains further down are over the study’s baseline, %s. For an interval on this one, give hetsim report this folder and --baseline=%s.", s.Baseline, s.Methods[reference]))
	}
	switch rule := s.Methods[reference]; {
	case s.isTimed:
		sentences = append(sentences, s.sayRedecides(reference))
	case !isGain || rule == setup.TodayMethod || rule == setup.A3Method:
	case s.manifest.Steers:
		sentences = append(sentences, "An operator steers users between this network’s cells and bands, over which the gain may be far less: add today to the methods.")
	case s.mixesRATs() && rule != "wifi-first":
		sentences = append(sentences, "A network with WiFi would use WiFi first, over which the gain may be far less: add wifi-first to the methods.")
	}
	return headline, sentences
}

func gainWithInterval(e study.Estimate) string {
	return words.Gain(e.Value) + words.Between(" (95% interval ", words.Span(e.Low, e.High, words.Gain), ")")
}

func (s *studyPage) sayRunnerUp(reference int) []string {
	others := make([]*pageRow, 0, len(s.rows))
	for i, row := range s.rows {
		if int(row.method) != reference {
			others = append(others, &s.rows[i])
		}
	}
	_, closest := extremes(others, func(row *pageRow) float64 { return s.gainOver(reference, row).Value })
	if closest == nil {
		return nil
	}
	feat := "does best"
	if s.isTimed { // The objective may rank them otherwise.
		feat = "has the most throughput"
	}
	return []string{
		fmt.Sprintf("Of the others, %s %s%s.", s.Methods[closest.method], feat, words.Between(", at ", s.at(closest), "")),
		fmt.Sprintf("It gives %s in %s.", gainWithInterval(s.gainOver(reference, closest)), s.measureName()),
	}
}

func (s *studyPage) meanSpan(t methodTally, metric study.Metric, write func(float64) string) string {
	return spanOver(t.rows, func(row *pageRow) float64 { return s.mean(row, metric).Value }, write)
}

func (s *studyPage) sayThroughput(best methodTally) []string {
	interval := ""
	if mean := s.mean(best.rows[0], s.measure); len(best.rows) == 1 {
		interval = words.Between(" (95% interval ", words.Span(mean.Low, mean.High, words.Number), ")")
	}
	sentences := []string{
		fmt.Sprintf("With %s, %s is %s Mbit/s%s.", s.Methods[best.method], s.measureName(), s.meanSpan(best, s.measure, words.Number), interval),
		fmt.Sprintf("The median user gets %s Mbit/s, and the user at the 5th percentile %s.", s.meanSpan(best, study.MedianMbps, words.Number), s.meanSpan(best, study.P5Mbps, words.Number)),
	}
	if s.hasFiles {
		sentences = sentences[1:]
	}
	if outage := s.meanSpan(best, study.OutageShare, words.Share); s.most(best, study.OutageShare) > 0 && s.isTimed {
		sentences = append(sentences, "In an average step, "+outage+" of the users have no service.")
	} else if s.most(best, study.OutageShare) > 0 {
		sentences = append(sentences, "Of all users, "+outage+" have no service.")
	}
	if best.compared < best.answered {
		sentences = append(sentences, fmt.Sprintf("That leaves out %s that not all methods answered.", words.Counted(best.drops-best.compared, "drop")))
	} else if best.answered < best.drops {
		sentences = append(sentences, fmt.Sprintf("That leaves out %s without an answer.", words.Counted(best.drops-best.answered, "drop")))
	}
	return sentences
}

func (s *studyPage) sayProof(best methodTally) []string {
	scope := "The proof covers only the assignment, at " + s.ratesWords() + "."
	name := s.Methods[best.method]
	_, widest := extremes(best.rows, func(row *pageRow) float64 { return s.mean(row, study.Gap).Value })
	switch {
	case best.optimal == best.answered:
		return []string{"No assignment does better than " + name + ": that is proved for every drop.", scope}
	case widest == nil:
		return []string{"Nothing here is proved.", "Add auto to the methods for a bound. A proof covers only the assignment, at " + s.ratesWords() + "."}
	}
	gap := words.Gap(max(s.mean(widest, study.Gap).Value, 1e-5))
	return []string{
		fmt.Sprintf("On average, %s is proved to be within %s of the best possible.", name, gap),
		fmt.Sprintf("It is proved optimal in %s of %s.", words.Count(best.optimal), words.Counted(best.answered, "drop")), scope,
	}
}

// swing returns the ratio of a method's best step along a dimension to its
// worst, each a mean over the other dimensions.
func (s *studyPage) swing(d dimension, method int) float64 {
	type total struct{ mbps, points float64 }
	totals := map[string]total{}
	for point, values := range s.points {
		if row := s.row(point, method); row != nil && row.compared > 0 && !math.IsNaN(s.mean(row, s.measure).Value) {
			step := ""
			for _, key := range d.keys {
				step += values[key] + "\x00"
			}
			totals[step] = total{totals[step].mbps + s.mean(row, s.measure).Value, totals[step].points + 1}
		}
	}
	least, most := math.Inf(1), 0.0
	for _, t := range totals {
		least, most = min(least, t.mbps/t.points), max(most, t.mbps/t.points)
	}
	return most / least
}

// sayCertainty names the swept key that moves throughput most: the best
// method's or, where the sweep leaves that alone, another's.
func (s *studyPage) sayCertainty(best methodTally) []string {
	const (
		covered    = "The intervals cover chance between drops, not a wrong assumption."
		leastSwing = 1.005
	)
	wider := "What had to be assumed is listed under Assumptions. " + s.rangeAdvice()
	dimensions := s.dimensions()
	for _, method := range append([]int{best.method}, s.shown()...) {
		keys, factor := "", leastSwing
		for _, d := range dimensions {
			if s.changesMeasure(d) {
				continue
			}
			if swing := s.swing(d, method); swing > factor {
				keys, factor = s.categoryAxis(d).Label, swing
			}
		}
		if keys == "" {
			continue
		}
		howFar := cmp.Or(words.Between("by a factor of ", words.Number(factor), ""), "down to 0")
		if factor < 2 {
			howFar = "by " + words.Share(factor-1)
		}
		moves := fmt.Sprintf("moves the %s of %s %s", s.measureName(), s.Methods[method], howFar)
		lead := fmt.Sprintf("Sweeping %s %s.", keys, moves)
		if len(dimensions) > 1 {
			lead = fmt.Sprintf("Of the swept keys, %s matters most: it %s.", keys, moves)
		}
		return []string{lead, covered, wider}
	}
	return []string{covered, wider}
}
