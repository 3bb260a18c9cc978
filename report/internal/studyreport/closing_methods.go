package studyreport

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/answer"
	"github.com/hetsim/hetsim/study"
)

// A methodClosing has a method's counts, and its means over the common drops.
type methodClosing struct {
	Method     string        `json:"method"`
	Answered   int           `json:"answered"`
	Optimal    int           `json:"optimal"`
	Infeasible int           `json:"infeasible"`
	NotFound   int           `json:"not_found"`
	Failed     int           `json:"failed"`
	Reason     string        `json:"first_reason"`
	Gap        answer.Number `json:"gap"`
	MeanMbps   answer.Number `json:"mean_mbps"`
	P5Mbps     answer.Number `json:"p5_mbps"`
	Outage     answer.Number `json:"outage_share"`
	// Partial marks a method that lacks an answer where another has one.
	Partial bool `json:"partial"`

	// own is over all of the method's answers.
	own, common methodMeans
}

type methodMeans struct{ gap, meanMbps, p5Mbps, outage stats.Sample }

func (m *methodMeans) add(row *study.Row) {
	m.gap.Add(row.Gap)
	m.meanMbps.Add(row.Statistics.MeanMbps)
	m.p5Mbps.Add(row.Statistics.P5Mbps)
	m.outage.Add(row.Statistics.OutageShare)
}

func (m *methodClosing) count(row *study.Row) {
	switch row.Status {
	case assign.Optimal:
		m.Optimal++
	case assign.Infeasible:
		m.Infeasible++
	case assign.NotFound:
		m.NotFound++
	case study.Failed:
		m.Failed++
	}
	if m.Reason = cmp.Or(m.Reason, row.Reason); row.Answered() {
		m.Answered++
		m.own.add(row)
	}
}

// tally fills in the methods. Common drops are as [study.Results.CommonSummaries]
// has them, but for the whole sweep at once, since the means are.
func (c *Closing) tally(results *study.Results) error {
	methodOf := func(row *study.Row) *methodClosing { return &c.Methods[slices.Index(results.Methods, row.Method)] }
	// Which drops are common shows only at the end, so means are kept for the most answers seen so far.
	most := 1
	err := ForEachDrop(results, func(rows []study.Row) {
		for i := range rows {
			methodOf(&rows[i]).count(&rows[i])
		}
		answers := slices.DeleteFunc(rows, func(row study.Row) bool { return !row.Answered() })
		if c.answerable += min(len(answers), 1); len(answers) > most {
			most, c.CommonDrops = len(answers), 0
			for i := range c.Methods {
				c.Methods[i].common = methodMeans{}
			}
		}
		if len(answers) == most {
			c.CommonDrops++
			for i := range answers {
				methodOf(&answers[i]).common.add(&answers[i])
			}
		}
	})
	answering := 0
	for i := range c.Methods {
		m := &c.Methods[i]
		m.Method, m.Partial = results.Methods[i], m.Answered < c.answerable
		answering += min(m.Answered, 1)
	}
	if most < answering {
		c.compareOnlyComplete()
	}
	for i := range c.Methods {
		m := &c.Methods[i]
		m.Gap, m.Outage = answer.Number(m.common.gap.Mean().Value), answer.Number(m.common.outage.Mean().Value)
		m.MeanMbps, m.P5Mbps = answer.Number(m.common.meanMbps.Mean().Value), answer.Number(m.common.p5Mbps.Mean().Value)
	}
	return err
}

// compareOnlyComplete is for methods that share no drop: only those that lack no answer have means.
func (c *Closing) compareOnlyComplete() {
	c.CommonDrops = 0
	for i := range c.Methods {
		if m := &c.Methods[i]; m.Partial {
			m.common = methodMeans{}
		} else {
			m.common, c.CommonDrops = m.own, c.answerable
		}
	}
}

func (c *Closing) printMethods(w io.Writer) {
	header := []string{"method", "answered", "optimal", "mean gap", "mean Mbit/s", "5th pct. Mbit/s", "outage"}
	common, complete, isMarked := [][]string{header}, [][]string{slices.Clone(header)}, false
	for _, m := range c.Methods {
		if !m.Partial {
			complete = append(complete, c.methodRow(m, m.own))
		} else if m.Answered > 0 {
			m.Method, isMarked = m.Method+" *", true
		}
		common = append(common, c.methodRow(m, m.common))
	}
	terminal.Columns(w, 1, common)
	switch {
	case !isMarked:
	case c.CommonDrops == 0 || c.CommonDrops == c.answerable:
		fmt.Fprintln(w, "\n* lacks answers that others have. No drop has them all, so these cannot be compared.")
	default:
		fmt.Fprintf(w, "\n* lacks answers that others have, so every mean above is over the %s that all answered.\n", words.Counted(c.CommonDrops, "drop"))
		if len(complete) > 1 {
			fmt.Fprintf(w, "Over all %s, the others have:\n\n", words.Count(c.answerable))
			terminal.Columns(w, 1, complete)
		}
	}
	if c.Points > 1 {
		fmt.Fprintln(w, "\nThese are means over all points. summary.csv has each point, with its intervals.")
	}
}

func (c *Closing) methodRow(m methodClosing, means methodMeans) []string {
	// Points share their drops, so only a single one has an interval here.
	mbps := func(sample stats.Sample) string {
		mean := sample.Mean()
		switch halfWidth := mean.High - mean.Value; {
		case sample.Count() == 0:
			return "-"
		case c.Points == 1 && halfWidth > 0:
			decimals := min(max(1-int(math.Floor(math.Log10(halfWidth))), 0), 6)
			return words.Fixed(mean.Value, decimals) + " ± " + words.Fixed(halfWidth, decimals)
		}
		return words.Number(mean.Value)
	}
	gap, outage := cmp.Or(meanGapText(means.gap.Mean().Value), "-"), cmp.Or(words.Share(means.outage.Mean().Value), "-")
	return []string{m.Method, words.Count(m.Answered), words.Count(m.Optimal), gap, mbps(means.meanMbps), mbps(means.p5Mbps), outage}
}
