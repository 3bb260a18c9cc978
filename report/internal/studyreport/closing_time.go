package studyreport

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/answer"
	"github.com/hetsim/hetsim/study"
)

// A timeClosing has the means that only a study over time has.
type timeClosing struct {
	Handovers    answer.Number `json:"handovers_per_user_min"`
	PingPongs    answer.Number `json:"ping_pong_share"`
	LinkFailures answer.Number `json:"link_failures_per_user_min"`
	Regret       answer.Number `json:"regret"`
	Users        answer.Number `json:"mean_users"`
	DelayS       answer.Number `json:"delay_s"`
	Blocked      answer.Number `json:"blocked_share"`
}

type timeMeans struct{ handovers, pingPongs, linkFailures, regret, users, delayS, blocked stats.Sample }

func (m *timeMeans) add(row *study.Row) {
	m.handovers.Add(row.Value(study.HandoversPerUserMin))
	m.pingPongs.Add(row.Value(study.PingPongShare))
	m.linkFailures.Add(row.Value(study.LinkFailuresPerUserMin))
	m.regret.Add(row.Value(study.Regret))
	m.users.Add(row.Value(study.MeanUsers))
	m.delayS.Add(row.Value(study.DelayS))
	m.blocked.Add(row.Value(study.BlockedShare))
}

// tallyTime follows the tally of the methods.
func (c *Closing) tallyTime() {
	if c.isTimed = slices.ContainsFunc(c.results.Metrics(), isOverTime); !c.isTimed {
		return
	}
	settings := studyView{Keys: c.results.Keys, Config: c.results.Config}
	for _, point := range c.results.Points {
		settings.points = append(settings.points, point.Values)
	}
	c.hasFiles, c.usersVary = settings.atSomePoint(settings.hasFilesAt), settings.atSomePoint(settings.usersVaryAt)
	mean := func(sample stats.Sample) answer.Number { return answer.Number(sample.Mean().Value) }
	var blocking []string
	for i := range c.Methods {
		m := &c.Methods[i]
		t := &m.common.overTime
		m.timeClosing = &timeClosing{mean(t.handovers), mean(t.pingPongs), mean(t.linkFailures), mean(t.regret), mean(t.users), mean(t.delayS), mean(t.blocked)}
		if mean(m.own.overTime.blocked) > 0 {
			blocking = append(blocking, m.Method)
		}
	}
	if len(blocking) > 0 {
		c.Warnings = []string{blockedWarning(blocking, c.hasFiles)}
	}
}

func blockedWarning(methods []string, hasFiles bool) string {
	text := "Arrivals were blocked under " + words.Sentence(methods, 6) + ". The network is overloaded, and the "
	if hasFiles {
		return text + "delays understate it."
	}
	return text + "throughputs leave those users out."
}

// A closingColumn has a text for each method. It is left out unless some method's differs from all of blanks.
type closingColumn struct {
	name   string
	text   func(m *methodClosing, means *methodMeans) string
	blanks []string
}

// timeColumns come in two groups: what users get, and what it costs.
func (c *Closing) timeColumns() [2][]closingColumn {
	column := func(name string, isWanted bool, text func(*methodMeans) string, blanks ...string) closingColumn {
		return closingColumn{name, func(_ *methodClosing, means *methodMeans) string {
			if !isWanted {
				return "-"
			}
			return cmp.Or(text(means), "-")
		}, append(blanks, "-")}
	}
	share := func(sample stats.Sample) string { return words.Share(sample.Mean().Value) }
	number := func(sample stats.Sample) string { return words.Number(sample.Mean().Value) }
	return [2][]closingColumn{{
		{"answered", func(m *methodClosing, _ *methodMeans) string { return words.Count(m.Answered) }, nil},
		{"optimal", func(m *methodClosing, _ *methodMeans) string { return words.Count(m.Optimal) }, []string{"0"}},
		column("delay, s", true, func(m *methodMeans) string { return c.meanText(m.overTime.delayS) }),
		column("mean gap", !c.hasFiles, func(m *methodMeans) string { return meanGapText(m.gap.Mean().Value) }),
		column("regret", !c.hasFiles, func(m *methodMeans) string { return words.Number(m.overTime.regret.Mean().Value) }),
		column("mean Mbit/s", true, func(m *methodMeans) string { return c.meanText(m.meanMbps) }),
		column("5th pct. Mbit/s", true, func(m *methodMeans) string { return c.meanText(m.p5Mbps) }),
	}, {
		column("handovers/user/min", true, func(m *methodMeans) string { return c.meanText(m.overTime.handovers) }),
		column("ping-pongs", true, func(m *methodMeans) string { return share(m.overTime.pingPongs) }, "0%"),
		column("link failures/user/min", true, func(m *methodMeans) string { return number(m.overTime.linkFailures) }, words.Number(0)),
		column("outage", true, func(m *methodMeans) string { return share(m.outage) }, "0%"),
		column("mean users", c.usersVary, func(m *methodMeans) string { return number(m.overTime.users) }),
		column("blocked", true, func(m *methodMeans) string { return share(m.overTime.blocked) }, "0%"),
	}}
}

// printOverTime starts a new table for each group of columns, and wherever a line would pass a terminal's width.
func (c *Closing) printOverTime(w io.Writer, methods []methodClosing, meansOf func(*methodClosing) *methodMeans) {
	const terminalWidth, spacing = 80, 2
	widthOf := func(texts []string) (width int) {
		for _, text := range texts {
			width = max(width, utf8.RuneCountInString(text))
		}
		return width + spacing
	}
	names := []string{"method"}
	for _, m := range methods {
		names = append(names, m.Method)
	}
	var tables [][][]string
	for _, group := range c.timeColumns() {
		room := 0
		for _, column := range group {
			texts := []string{column.name}
			for i := range methods {
				texts = append(texts, column.text(&methods[i], meansOf(&methods[i])))
			}
			if !slices.ContainsFunc(texts[1:], func(text string) bool { return !slices.Contains(column.blanks, text) }) {
				continue
			}
			if widthOf(texts) > room {
				tables, room = append(tables, slices.Collect(slices.Chunk(names, 1))), terminalWidth-widthOf(names)
			}
			rows := tables[len(tables)-1]
			for i, text := range texts {
				rows[i] = append(rows[i], text)
			}
			room -= widthOf(texts)
		}
	}
	for i, rows := range tables {
		if i > 0 {
			fmt.Fprintln(w)
		}
		terminal.Columns(w, 1, rows)
	}
}

// printTimeNotes says how to read the tables.
func (c *Closing) printTimeNotes(w io.Writer) {
	var lines []string
	switch {
	case c.hasFiles:
		ranked := slices.DeleteFunc(slices.Clone(c.Methods), func(m methodClosing) bool { return !m.DelayS.IsKnown() })
		slices.SortStableFunc(ranked, func(a, b methodClosing) int { return cmp.Compare(a.DelayS, b.DelayS) })
		var names []string
		for _, m := range ranked {
			names = append(names, m.Method)
		}
		if lines = []string{ownUsers, "Their objectives and gaps cannot be compared, but their delays can."}; len(names) == 0 {
			lines[1] = "No file got through, so there is no delay by which to rank them."
		} else if len(names) > 1 {
			lines = append(lines, "From the least delay to the most: "+strings.Join(names, ", ")+".")
		}
	case c.isTimed && slices.ContainsFunc(c.Methods, func(m methodClosing) bool { return m.Regret.IsKnown() }):
		lines = []string{"Regret is the bound less the objective, as a mean over the steps.", boundIgnoresHandovers}
	}
	for _, warning := range c.Warnings {
		lines = append(lines, strings.Split("Warning: "+strings.Replace(warning, ". ", ".\n", 1), "\n")...)
	}
	if len(lines) > 0 {
		fmt.Fprintln(w)
	}
	for _, line := range lines {
		fmt.Fprintln(w, terminal.Printable(line))
	}
}
