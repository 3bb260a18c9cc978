package planreport

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/scenario"
)

func cellsSection(r *plan.Result) page.Section {
	return page.Section{
		Name: "Cells", Title: "What limits each cell", Lead: "The busiest come first. loads.csv and offsets.csv, beside this page, have every cell.",
		Blocks: []page.Block{{Table: cellsTable(r)}},
	}
}

func isOverloaded(r *plan.Result, cell int) bool {
	return hasVerdict(r) && (r.Cells[cell].Load > 1 || r.Cells[cell].BackhaulLoad > 1)
}

func isStarved(r *plan.Result, cell int) bool {
	today := r.Rule(plan.Today).Delivered
	if today == nil {
		return false
	}
	_, found := slices.BinarySearch(today.Starved, cell)
	return found
}

// cellsTable has a row for each cell, in the problem's order, which the map relies on.
func cellsTable(r *plan.Result) *page.Table {
	cells, today, best := r.Network.Cells, r.Rule(plan.Today).Evaluation, r.Rule(plan.Optimum).Evaluation
	number := func(name, unit, help string, text func(int) string) page.Field[int] {
		return page.NewField(page.Numbers, name, unit, help, text)
	}
	fields := []page.Field[int]{page.NewField(page.Words, "Cell", "", "", func(k int) string { return cells[k].Name })}
	if slices.ContainsFunc(numeric.UpTo(len(cells)), func(k int) bool { return cells[k].Tier != cells[0].Tier }) {
		fields = append(fields, page.NewField(page.Words, "Tier", "", "", func(k int) string { return cells[k].Tier }))
	}
	fields = append(fields,
		number("Load", "", "the time that the demand needs, over the time that the cell has.", func(k int) string { return words.Share(r.Cells[k].Load) }),
		number("Full at", "", "the multiple of the demand that fills the cell or its backhaul; blank if that is far off.", func(k int) string { return words.Times(r.Cells[k].FullAt) }),
		number("Backhaul", "load", "", func(k int) string { return words.Share(r.Cells[k].BackhaulLoad) }),
	)
	if slices.ContainsFunc(r.Cells, func(c plan.Cell) bool { return c.Airtime < 1 }) {
		fields = append(fields, number("Airtime", "", "the time that its neighbours leave it.", func(k int) string { return words.Share(r.Cells[k].Airtime) }))
	}
	fields = append(fields,
		number("Users", "today", "", func(k int) string { return words.Count(today.CellUsers[k]) }),
		number("Users", "at best", "", func(k int) string { return words.Count(best.CellUsers[k]) }),
		number("Mbit/s", "today", "", func(k int) string { return words.Number(shown(r.Rule(plan.Today)).CellMbps[k]) }),
	)
	if o := r.Offsets; o != nil && o.Recommended {
		fields = append(fields,
			number("Offset", "dB", "what to add to the cell’s RSRP.", func(k int) string {
				if cells[k].RAT == rat.WiFi || cells[k].Asleep {
					return ""
				}
				return signedText(o.DB[k])
			}),
			number("Frequency", "offset, dB", "what to add to its frequency, between LTE and NR.", func(k int) string { return signedText(o.FrequencyDB[k]) }),
			number("Steer", "dBm", "the least signal at which the access point is to take a client.", func(k int) string { return words.Fixed(o.WiFiThresholdDBm[k], 0) }),
		)
	}
	if slices.ContainsFunc(r.Cells, func(c plan.Cell) bool { return math.Abs(c.FailureLostUsers) > 0 }) {
		fields = append(fields, number("Failure", "users", "", func(k int) string { return signedText(-r.Cells[k].FailureLostUsers) }))
	}
	fields = append(fields,
		number("Failure", "throughput", "the change in the whole network if the cell fails; one that mostly interferes, or draws too many users, shows a gain.",
			func(k int) string { return words.Gain(r.Cells[k].FailureGain) }),
		page.NewField(page.Badges, "Limit", "", "what holds the cell back, with what the best assignment gains if that is lifted.", func(k int) string { return limitText(r, k) }),
	)
	t := page.NewTable("Cells", numeric.UpTo(len(cells)), fields...)
	t.Sortable, t.Order = true, numeric.UpTo(len(cells))
	slices.SortStableFunc(t.Order, func(a, b int) int {
		return cmp.Or(cmp.Compare(r.Cells[b].Load, r.Cells[a].Load), today.CellUsers[b]-today.CellUsers[a])
	})
	for k, c := range r.Cells {
		if isOverloaded(r, k) {
			t.Rows[k].Tone = page.Bad
		} else if c.BackhaulBinds || c.UserLimitBinds || isStarved(r, k) {
			t.Rows[k].Tone = page.Warning
		}
	}
	return t
}

// signedText writes a whole number with its sign.
func signedText(value float64) string {
	if value > 0 {
		return "+" + words.Fixed(value, 0)
	}
	return words.Fixed(value, 0)
}

func limitText(r *plan.Result, cell int) string {
	var limits []string
	if isOverloaded(r, cell) {
		limits = append(limits, "overloaded")
	}
	if isStarved(r, cell) {
		limits = append(limits, "starved")
	}
	c := &r.Cells[cell]
	if c.BackhaulBinds {
		limits = append(limits, "backhaul"+words.Between("\u00a0", words.Gain(c.BackhaulGain), ""))
	}
	if c.UserLimitBinds {
		limits = append(limits, "users"+words.Between("\u00a0", words.Gain(c.UserLimitGain), ""))
	}
	return strings.Join(limits, ", ")
}

// outlookTable sets the capacity as it is beside that after each change, or is nil without any.
func outlookTable(r *plan.Result) *page.Table {
	type change struct {
		name string
		*plan.Outlook
	}
	changes := []change{{"As it is", &r.Capacity.Outlook}}
	if r.Offsets != nil && r.Offsets.Outlook != nil {
		changes = append(changes, change{ruleLabel(r, r.Rule(plan.WithOffsets)), r.Offsets.Outlook})
	}
	if r.Sites != nil && r.Sites.Outlook != nil {
		changes = append(changes, change{"With new sites", r.Sites.Outlook})
	}
	if len(changes) == 1 {
		return nil
	}
	if c := r.Capacity; hasRoom(r) {
		mbps := func(after change) float64 { return c.CarriedMbps * after.Headroom / c.Headroom }
		t := page.NewTable("Capacity after each change", changes,
			page.NewField(page.Words, "Network", "", "", func(c change) string { return c.name }),
			page.NewField(page.Bars, "Capacity", "Mbit/s", "the traffic up to which the target is met.", func(c change) string { return words.About(mbps(c)) }))
		for i, after := range changes {
			t.Rows[i].Bar = [2]float64{0, mbps(after)}
		}
		return t
	}
	t := page.NewTable("Capacity after each change", changes,
		page.NewField(page.Words, "Network", "", "", func(c change) string { return c.name }),
		page.NewField(page.Bars, "Capacity", "", "the multiple of "+pageLoadName(r)+" up to which the target is met. The line marks 1×.",
			func(c change) string { return words.Times(c.Headroom) }),
		page.NewField(page.Numbers, "Users satisfied", "today", "", func(c change) string { return words.Share(c.Satisfied) }),
		page.NewField(page.Numbers, "Users satisfied", "next year", "", func(c change) string { return words.Share(c.NextYear) }),
		page.NewField(page.Numbers, "Lasts", "years", "", func(c change) string {
			if c.Years == 0 {
				return ""
			}
			return words.Fixed(c.Years, 1)
		}),
	)
	t.BarOrigin = 1
	for i, c := range changes {
		if t.Rows[i].Bar = [2]float64{0, c.Headroom}; c.Satisfied < r.Capacity.TargetShare {
			t.Rows[i].Tone = page.Bad
		}
	}
	return t
}

func newSitesTable(r *plan.Result) *page.Table {
	names, unit, decimals := [2]string{"x", "y"}, "m", 0
	if r.Source.LatLon != nil {
		names, unit, decimals = [2]string{"Longitude", "Latitude"}, "", 5
	} else if r.Source.UnitM != 1 {
		unit = "grid units"
	}
	coordinate := func(axis int) page.Field[plan.Candidate] {
		return page.NewField(page.Numbers, names[axis], unit, "", func(c plan.Candidate) string {
			return words.Fixed(OwnCoordinates(r, scenario.Point{X: c.XM, Y: c.YM})[axis], decimals)
		})
	}
	hasFloors := slices.ContainsFunc(r.Sites.Candidates, func(c plan.Candidate) bool { return c.Cells[0].Floor != 0 })
	return page.NewTable("Sites to build", chosenSites(r),
		page.NewField(page.Words, "Site", "", "", func(c plan.Candidate) string { return c.Name }),
		page.NewField(page.Words, "Tier", "", "", func(c plan.Candidate) string { return c.Tier }),
		coordinate(0), coordinate(1),
		page.NewField(page.Numbers, "Floor", "", "", func(c plan.Candidate) string {
			if !hasFloors {
				return ""
			}
			return words.Count(c.Cells[0].Floor)
		}),
		page.NewField(page.Numbers, "Cost", "", "", func(c plan.Candidate) string { return words.Money(c.Cost) }),
	)
}

// inputsTable sets each input's range as a bar about the planned figure.
func inputsTable(r *plan.Result) *page.Table {
	ranges := *r.Ranges
	if hasRoom(r) {
		ranges.Inputs = slices.DeleteFunc(slices.Clone(ranges.Inputs), isOfLoad)
	}
	ends := func(input plan.Input, of func(plan.Figures) float64) (low, high float64) {
		low, high = of(ranges.Planned), of(ranges.Planned)
		for _, trial := range input.Trials {
			if value := of(trial.Figures); !math.IsNaN(value) {
				low, high = min(low, value), max(high, value)
			}
		}
		return low, high
	}
	span := func(name, unit string, of func(plan.Figures) float64, write func(float64) string) page.Field[plan.Input] {
		return page.NewField(page.Numbers, name, unit, "", func(input plan.Input) string {
			low, high := ends(input, of)
			return words.Span(low, high, write)
		})
	}
	barred, unit, write := func(f plan.Figures) float64 { return f.Headroom }, "× the load", words.Multiple
	if hasRoom(r) {
		barred, unit, write = func(f plan.Figures) float64 { return f.CarriedMbps }, "Mbit/s", words.About
	}
	spans := []page.Field[plan.Input]{
		span("Capacity", unit, barred, write),
		span("Geometric mean", "Mbit/s today", func(f plan.Figures) float64 { return f.TodayMbps }, words.Number),
		span("Potential", "", func(f plan.Figures) float64 { return f.OptimumGain }, words.Gain),
	}
	if headroom := ranges.Planned.Headroom; !numeric.Finite(headroom) || headroom == 0 {
		barred, spans = func(f plan.Figures) float64 { return f.TodayMbps }, spans[1:]
	}
	spans[0].Kind = page.Bars
	t := page.NewTable("Assumed inputs", ranges.Inputs, slices.Insert(spans, 0,
		page.NewField(page.Words, "Input", "", "", func(input plan.Input) string { return input.Key }),
		page.NewField(page.Words, "Also tried", "", "", func(input plan.Input) string {
			var values []string
			for _, trial := range input.Trials {
				values = append(values, trial.Value)
			}
			return strings.Join(values, ", ")
		}),
	)...)
	t.BarOrigin, t.Note = math.Log(barred(ranges.Planned)), "The line marks this plan’s own figure. A halving has as long a bar as a doubling."
	for i, input := range ranges.Inputs {
		const mostRatio = 30 // A figure may fall to 0.
		low, high := ends(input, barred)
		t.Rows[i].Bar = [2]float64{max(math.Log(low), t.BarOrigin-math.Log(mostRatio)), min(math.Log(high), t.BarOrigin+math.Log(mostRatio))}
	}
	return t
}
