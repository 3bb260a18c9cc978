package comparereport

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
)

type unit string

const (
	mbps     unit = "Mbit/s"
	share    unit = ""
	multiple unit = "×"
)

const satisfiedUsers = "satisfied users"

// A measure is a figure of both sides, with its words.
type measure struct {
	*plan.Contrast
	unit unit
	// name is for a table, and noun as in "12% more throughput". Only those that decide have a tile and a topic.
	name, tile, topic, noun string
}

func (r Report) measures() []measure {
	demand := words.Plain(r.DemandMbps, 3) + " Mbit/s"
	return slices.DeleteFunc([]measure{
		{&r.Throughput, mbps, "Throughput, geometric mean", "Throughput, geometric mean", "throughput", "throughput"},
		{&r.Covered, share, "Coverage: a link at the stated load", "Coverage at the stated load", "coverage", "coverage"},
		{r.Headroom, multiple, "Capacity: headroom over the stated demand", "Headroom", "capacity", "headroom"},
		{r.Satisfied, share, "Capacity: users satisfied at " + demand, "Satisfied at " + demand, "capacity", satisfiedUsers},
		{Contrast: &r.Median, unit: mbps, name: "Throughput, median", noun: "throughput for the median user"},
		{Contrast: &r.P5, unit: mbps, name: "Throughput, 5th percentile", noun: "throughput at the 5th percentile"},
		{Contrast: &r.Total, unit: mbps, name: "Throughput, total", noun: "total throughput"},
		{Contrast: &r.AtStatedLoad, unit: mbps, name: "Geometric mean at the stated load", noun: "throughput at the stated load"},
	}, func(m measure) bool { return m.Contrast == nil })
}

func (r Report) deciding() []measure {
	return slices.DeleteFunc(r.measures(), func(m measure) bool { return m.topic == "" })
}

func (m measure) number(value float64) string {
	switch m.unit {
	case share:
		return words.Share(value)
	case multiple:
		return words.Times(value)
	}
	return words.Number(value)
}

// suffix is the unit that follows a number.
func (m measure) suffix() string {
	if m.unit == mbps {
		return "\u00a0" + string(mbps)
	}
	return ""
}

func signed(value float64, write func(float64) string) string {
	switch {
	case value > 0:
		return "+" + write(value)
	case value < 0:
		return "−" + write(-value)
	}
	return "0"
}

// points writes a difference of shares in percentage points.
func points(difference float64) string {
	if difference < 0.001 {
		return words.Plain(100*difference, 1)
	}
	return words.Fixed(100*difference, 1)
}

// PointsText writes a difference of shares in percentage points, with its sign and without the unit.
func PointsText(difference float64) string { return signed(difference, points) }

// mostInPercent is the ratio past which a percentage is hard to read.
const mostInPercent = 10

// GainText writes a relative change with its sign, or a large one as a multiple.
func GainText(gain float64) string {
	if 1+gain > mostInPercent {
		return words.About(1+gain) + "×"
	}
	return signed(gain, words.Percent)
}

// change words the step from the first side to the second, and its interval unless that has no width.
func (m measure) change() (value, interval string) {
	e, write, suffix := m.Difference, func(v float64) string { return signed(v, words.Number) }, ""
	switch {
	case m.Gain != nil:
		e, write = *m.Gain, GainText
	case m.unit == share:
		write, suffix = PointsText, " points"
	}
	if e == (plan.Estimate{}) {
		return "same", ""
	}
	if e.Low < e.High {
		interval = words.Span(e.Low, e.High, write) + suffix
	}
	return write(e.Value) + suffix, interval
}

// phrase says what the second side has, against the first. The tiles look the same way, so their numbers agree.
func (m measure) phrase() string {
	a, b, way := m.A.Value, m.B.Value, " more "
	if b < a && m.noun == satisfiedUsers {
		way = " fewer "
	} else if b < a {
		way = " less "
	}
	switch {
	case m.unit == share:
		return points(math.Abs(b-a)) + " points" + way + m.noun
	case a == 0:
		return "some " + m.noun + " against none"
	case b == 0:
		return "no " + m.noun
	case b/a > mostInPercent:
		return words.About(b/a) + " times the " + m.noun
	}
	return words.Percent(math.Abs(b/a-1)) + way + m.noun
}

// isOpen reports whether a measure that ties could still differ by enough to matter.
func (m measure) isOpen() bool {
	margin := m.Margin
	if m.unit != share {
		margin *= min(m.A.Value, m.B.Value)
	}
	return m.Lead == plan.Neither && math.Max(-m.Difference.Low, m.Difference.High) > margin
}

// ToneOf is good news where the second side leads.
func ToneOf(lead plan.Side) page.Tone {
	return map[plan.Side]page.Tone{plan.SideA: page.Bad, plan.SideB: page.Good}[lead]
}

// Tiles returns the figures that decide, each as the change from the first side to the second.
func (r Report) Tiles() (tiles []page.Tile) {
	for _, m := range r.deciding() {
		value, _ := m.change()
		if m.unit == multiple && m.A.Value > 0 && m.Difference.Value != 0 {
			value = GainText(m.B.Value/m.A.Value - 1)
		}
		outcome := "a tie"
		if m.Lead != plan.Neither {
			outcome = r.label(m.Lead) + " is better"
		}
		detail := m.number(m.A.Value) + " → " + m.number(m.B.Value) + m.suffix() + ": " + outcome
		tiles = append(tiles, page.Tile{Label: m.tile, Value: value, Detail: detail, Tone: ToneOf(m.Lead)})
	}
	return tiles
}

// rows returns the table's texts, with its header first.
func (r Report) rows() [][]string {
	rows := [][]string{{"Figure", r.labels[0], r.labels[1], "Change", "95% interval", "Better"}}
	for _, m := range r.measures() {
		value, interval := m.change()
		if m.unit == mbps {
			m.name += ", " + string(mbps)
		}
		rows = append(rows, []string{m.name, m.number(m.A.Value), m.number(m.B.Value), value, interval, cmp.Or(r.label(m.Lead), "tie")})
	}
	count := func(name string, a, b float64) {
		change := "same"
		if a != b {
			change = signed(b-a, words.Money)
		}
		rows = append(rows, []string{name, words.Money(a), words.Money(b), change, "", ""})
	}
	count("Sites", float64(r.A.Sites), float64(r.B.Sites))
	count("Cells", float64(r.A.Cells), float64(r.B.Cells))
	if r.A.CostedSites+r.B.CostedSites > 0 {
		count("Listed cost", r.A.Cost, r.B.Cost)
		for i, c := range r.contenders() {
			if last := rows[len(rows)-1]; c.CostedSites == 0 {
				last[1+i], last[3] = "not listed", ""
			}
		}
	}
	return rows
}

// LoadsNote explains, after a space, why more users can be satisfied than covered, where they are.
func (r Report) LoadsNote() string {
	if r.Satisfied == nil || r.Satisfied.A.Value <= r.Covered.A.Value && r.Satisfied.B.Value <= r.Covered.B.Value {
		return ""
	}
	return " More users are satisfied than covered, since this demand keeps the cells less busy than the stated load, and so they interfere less."
}

// Table sets every figure of both sides beside its change.
func (r Report) Table() *page.Table {
	rows := r.rows()
	t := &page.Table{Label: "The figures of both networks", Note: "A difference within its interval, or too small to matter, is a tie. Throughput is what is delivered with all users active. A geometric mean counts an outage as 1 kbit/s, and the other figures as 0. " +
		"At the stated load, every cell is as busy as its config says."}
	if r.Headroom != nil {
		t.Note += " Headroom is the multiple of the demand up to which " + words.Plain(100*r.TargetShare, 4) + "% of the users are satisfied."
	}
	for i, kind := range []page.Kind{page.Prose, page.Numbers, page.Numbers, page.Numbers, page.Numbers, page.Badges} {
		t.Columns = append(t.Columns, page.Column{Name: rows[0][i], Kind: kind})
	}
	t.Tones = map[string]page.Tone{r.labels[0]: ToneOf(plan.SideA), r.labels[1]: ToneOf(plan.SideB)}
	for _, row := range rows[1:] {
		t.Rows = append(t.Rows, page.Row{Texts: row})
	}
	return t
}
