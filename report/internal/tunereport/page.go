package tunereport

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

// mostRows keeps a city's page small. The files have every row.
const mostRows = 2000

func (r Report) facts() []string {
	cells := words.Counted(r.Terms.BuiltCells, "cell")
	if r.isEmptyFloor() {
		cells = "no cells yet"
	}
	return []string{"goal: " + string(r.Terms.Goal), words.Counted(r.Comparison.ActiveUsers, "user"), cells}
}

func (r Report) writePage(w io.Writer) error {
	p := page.Page{Kind: "Tuning", Title: r.Plan.Name, Facts: append(r.facts(), fmt.Sprint("seed ", r.Plan.Seed)), Footer: page.Footer(folder.NewHeader(command).Build.Version)}
	p.Add(r.brief().Section())
	maps := page.Section{Name: "Signal", Title: "The signal with the changes", Blocks: r.signalMaps().Blocks()}
	if !r.Plan.Source.Survey && !r.Plan.Source.Median {
		maps.Lead = "The shares above count the chance of shadowing at each place, so they differ from the area that a map colours."
	}
	if r.isEmptyFloor() {
		maps.Title = "The signal as designed"
	} else if !r.hasChanges() {
		maps.Title = "The signal today"
	}
	for _, section := range []page.Section{r.installSection(), r.changesSection(), r.comparisonSection(), maps, planreport.AssumptionsSection(r.Plan), r.repeatSection()} {
		p.Add(section)
	}
	return p.Write(w)
}

func (r Report) installSection() page.Section {
	s, cells := page.Section{Name: "Install", Title: "What to install", Lead: installFile + " has the same, for a crew. A height is above the floor, or outdoors the ground."}, r.newCells()
	if cells == nil {
		return s
	}
	if r.isEmptyFloor() {
		slices.SortStableFunc(cells, func(a, b newCell) int { return a.Floor - b.Floor })
	}
	number := func(name, unit string, of func(newCell) float64) page.Field[newCell] {
		return page.NewField(page.Numbers, name, unit, "", func(c newCell) string { return setting(of(c)) })
	}
	axis := func(i int) page.Field[newCell] {
		names, _ := r.position(cells[0].Point)
		name, isInMetres := strings.CutSuffix(names[i], "_m")
		decimals := 1
		if r.Plan.Source.LatLon != nil {
			name, decimals = words.Capital(name), 6
		}
		return page.NewField(page.Numbers, name, map[bool]string{true: "m"}[isInMetres], "", func(c newCell) string {
			_, at := r.position(c.Point)
			return words.Fixed(at[i], decimals)
		})
	}
	t := page.NewTable(s.Title, cells[:min(len(cells), mostRows)],
		page.NewField(page.Words, "Name", "", "", func(c newCell) string { return c.Name }),
		page.NewField(page.Numbers, "Floor", "", "", func(c newCell) string {
			return map[bool]string{true: strconv.Itoa(c.Floor)}[c.Floor != 0 || len(r.Terms.Floors) > 1]
		}),
		axis(0), axis(1), number("Height", "m", r.heightAboveFloorM),
		number("Azimuth", "°", func(c newCell) float64 { deg, _ := c.aim(); return deg }),
		number("Tilt", "°", func(c newCell) float64 { _, deg := c.aim(); return deg }),
		number("Band", "GHz", func(c newCell) float64 { return c.FrequencyGHz }),
		number("Channel", "", func(c newCell) float64 { return planreport.Channel(c.Cell) }),
		number("Width", "MHz", func(c newCell) float64 { return c.BandwidthMHz }),
		number("Power", "dBm", func(c newCell) float64 { return c.PowerDBm }),
		page.NewField(page.Numbers, "Cost", "", "", func(c newCell) string { return words.Money(c.cost) }),
	)
	t.Sortable, t.PrintsAll, s.Blocks = true, true, []page.Block{{Table: t}}
	if r.isEmptyFloor() {
		s.Blocks = append(s.Blocks, page.Block{Charts: []page.Chart{{Figure: r.curveFigure()}}})
	}
	return s
}

// value writes one end of a change, with its unit.
func (r Report) value(c plan.Change, value float64) string {
	switch c.Setting {
	case sleep:
		return map[bool]string{false: "awake", true: "asleep"}[value == 1]
	case site:
		return map[bool]string{false: "none", true: "built"}[value == 1]
	case carrier:
		return map[bool]string{false: "none", true: setting(value) + " MHz"}[value != 0]
	}
	return setting(value) + map[string]string{tilt: "°", azimuth: "°", power: " dBm", offset: " dB", width: " MHz"}[c.Setting]
}

func (r Report) changesSection() page.Section {
	s := page.Section{Name: "Changes", Title: "The changes, in the order to make them", Lead: "Those that give most come first, under a budget for their cost. " +
		"One that would lose coverage waits for others that make it good, so the curve can rise late: see it before stopping early."}
	if !r.hasBefore() {
		return s
	}
	after := map[int]plan.Outcome{}
	for _, step := range r.Curve {
		after[step.Changes-1] = step.Outcome
	}
	field := func(kind page.Kind, name, help string, text func(plan.Change) string) page.Field[int] {
		return page.NewField(kind, name, "", help, func(i int) string { return text(r.Changes[i]) })
	}
	t := page.NewTable("The changes", numeric.UpTo(min(len(r.Changes), mostRows)),
		field(page.Words, "Name", "", func(c plan.Change) string { return c.Name }),
		field(page.Words, "Setting", "", func(c plan.Change) string { return c.Setting }),
		field(page.Numbers, "From", "", func(c plan.Change) string {
			return r.value(c, c.From) + map[bool]string{true: " (assumed)"}[c.IsAssumed]
		}),
		field(page.Numbers, "To", "", func(c plan.Change) string { return r.value(c, c.To) }),
		field(page.Numbers, "Cost", "It is 0 for a change that is part of the job above it.", func(c plan.Change) string { return words.Money(c.Cost) }),
		page.NewField(page.Numbers, "Rank", "", "", func(i int) string { return words.Count(i + 1) }),
		page.NewField(page.Numbers, "Up to here", "", "What this change and all above it give together, where that was judged.", func(i int) string {
			if o, isJudged := after[i]; !isJudged {
				return ""
			} else if r.hasTarget() {
				return r.share(o.Figure.Value)
			}
			return r.gain(after[i].Gain.Value)
		}),
	)
	if t.Sortable, t.PrintsAll = true, true; len(r.Changes) > mostRows {
		t.Note = "These are the first " + words.Count(mostRows) + ". " + changesFile + " has all " + words.Count(len(r.Changes)) + "."
	}
	s.Blocks = []page.Block{{Charts: []page.Chart{{Figure: r.curveFigure()}}}, {Table: t}}
	return s
}

func (r Report) comparisonSection() page.Section {
	s := page.Section{Name: "Before and after", Title: "Today against tuned", Lead: "Both networks have the same users and draws."}
	if !r.hasBefore() {
		return s
	}
	if r.Terms.Goal == plan.ForEnergy {
		s.Lead += " The demand is that off peak."
	} else if r.Terms.Years > 0 {
		s.Lead += " The demand is that before any growth."
	}
	if r.Plan.Source.Survey {
		s.Lead += " These intervals take the surveyed places as given, and so are narrower than the answer’s."
	}
	s.Lead += r.compared.LoadsNote()
	s.Blocks = slices.Concat(
		[]page.Block{{Table: r.compared.Table(), Charts: []page.Chart{{Figure: r.compared.CDF()}}, Beside: r.compared.SpreadTable()}},
		r.differenceMaps().Blocks(),
		[]page.Block{{Fold: "Who gains and loses, by cell", Table: r.compared.CellsTable()}, {Fold: "Who gains and loses, by user", Table: r.compared.UsersTable()}},
	)
	return s
}

func (r Report) repeatSection() page.Section {
	s := page.Section{Name: "Check", Title: "Check and repeat"}
	if r.Plan.Command != "" && (r.hasChanges() || !r.isEmptyFloor()) {
		s.Blocks = append(s.Blocks, page.Block{Text: "This plans the network of " + sitesFile + ", on one drop. Another --seed draws another.", Code: r.Plan.Command})
	}
	s.Blocks = append(s.Blocks, page.Block{
		Text: "The same files and command give the same tuning" + map[bool]string{true: ", where it runs to its end"}[r.Interrupted] + ". manifest.json, beside this page, has every setting.",
		Code: cmp.Or(r.Command, "hetsim tune "+r.Plan.Name),
	})
	return s
}
