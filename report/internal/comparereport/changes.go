package comparereport

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/scenario"
)

// mostRows keeps a city's page small. The files have every row.
const mostRows = 1000

func onlyIn(c plan.CellChange) plan.Side {
	switch {
	case c.B.Cell == rat.NoCell:
		return plan.SideA
	case c.A.Cell == rat.NoCell:
		return plan.SideB
	}
	return plan.Neither
}

func (r Report) cellOf(c plan.CellChange) *scenario.Cell {
	if c.A.Cell != rat.NoCell {
		return &r.A.Network.Cells[c.A.Cell]
	}
	return &r.B.Network.Cells[c.B.Cell]
}

func cellName(c *plan.Contender, cell int32) string {
	if cell == rat.NoCell {
		return ""
	}
	return c.Network.Cells[cell].Name
}

// settingsChanged lists the settings in which a shared cell differs.
func (r Report) settingsChanged(c plan.CellChange) string {
	if onlyIn(c) != plan.Neither {
		return ""
	}
	a, b := &r.A.Network.Cells[c.A.Cell], &r.B.Network.Cells[c.B.Cell]
	var parts []string
	add := func(name string, from, to float64, unit string) {
		if before, after := words.Plain(from, 4), words.Plain(to, 4); before != after {
			parts = append(parts, name+" "+before+" to "+after+unit)
		}
	}
	add("tilt", a.TiltDeg, b.TiltDeg, "°")
	add("azimuth", a.AzimuthDeg, b.AzimuthDeg, "°")
	add("power", a.PowerDBm, b.PowerDBm, " dBm")
	add("gain", a.GainDBi, b.GainDBi, " dBi")
	add("height", a.HeightM, b.HeightM, " m")
	add("frequency", a.FrequencyGHz, b.FrequencyGHz, " GHz")
	add("width", a.BandwidthMHz, b.BandwidthMHz, " MHz")
	add("channel", float64(a.Channel), float64(b.Channel), "")
	add("offset", a.OffsetDB, b.OffsetDB, " dB")
	return strings.Join(parts, "; ")
}

// gain is NaN where the first gives nothing.
func gain(fromMbps, toMbps float64) float64 {
	if fromMbps == 0 {
		return math.NaN()
	}
	return toMbps/fromMbps - 1
}

// withPlace adds the columns that writePlace fills.
func (r Report) withPlace(header ...string) []string {
	if header = append(header, "x_m", "y_m", "floor"); r.A.Source.LatLon != nil {
		header = append(header, "latitude", "longitude")
	}
	return header
}

func (r Report) writePlace(w *table.Writer, at scenario.Point, floor int, isKnown bool) {
	if !isKnown {
		at = scenario.Point{X: math.NaN(), Y: math.NaN()}
	}
	if w.Float(math.Round(1e3*at.X)/1e3, math.Round(1e3*at.Y)/1e3).Int(floor); r.A.Source.LatLon != nil {
		latitude, longitude := r.A.Source.LatLon(at)
		w.Float(math.Round(1e7*latitude)/1e7, math.Round(1e7*longitude)/1e7)
	}
	w.EndRow()
}

// WriteUsers writes what each user gets from both sides, as CSV.
func (r Report) WriteUsers(out io.Writer) error {
	w := table.NewWriter(out, r.withPlace("user", "better", "gain", "a_mbps", "b_mbps", "a_served_share", "b_served_share", "a_cell", "b_cell", "draws")...)
	for _, u := range r.Users {
		w.Text(u.Name, string(u.Lead)).Float(gain(u.A.Mbps, u.B.Mbps), u.A.Mbps, u.B.Mbps, u.A.ServedShare, u.B.ServedShare)
		w.Text(cellName(&r.A, u.A.Cell), cellName(&r.B, u.B.Cell)).Int(u.Draws)
		r.writePlace(w, scenario.Point{X: u.XM, Y: u.YM}, u.Floor, !r.A.Source.NoPositions)
	}
	return w.Flush()
}

// WriteCells writes what each cell does on both sides, as CSV.
func (r Report) WriteCells(out io.Writer) error {
	w := table.NewWriter(out, r.withPlace("a_cell", "b_cell", "site", "changed", "better", "gain", "a_user_mbps", "b_user_mbps", "a_users", "b_users", "a_mbps", "b_mbps")...)
	for _, c := range r.Cells {
		cell := r.cellOf(c)
		w.Text(cellName(&r.A, c.A.Cell), cellName(&r.B, c.B.Cell), cell.Site, r.settingsChanged(c), string(c.Lead))
		w.Float(gain(c.A.UserMbps, c.B.UserMbps), c.A.UserMbps, c.B.UserMbps, c.A.Users, c.B.Users, c.A.Mbps, c.B.Mbps)
		r.writePlace(w, cell.Point, cell.Floor, !r.A.Source.Survey)
	}
	return w.Flush()
}

// mostChanged returns the items of most weight, the heaviest first, and a note if there are more.
func mostChanged[T any](items []T, file string, weight func(T) float64) (kept []T, note string) {
	order, weights := numeric.UpTo(len(items)), make([]float64, len(items))
	for i, item := range items {
		weights[i] = weight(item)
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(weights[b], weights[a]) })
	for _, i := range order[:min(len(order), mostRows)] {
		kept = append(kept, items[i])
	}
	if len(kept) < len(items) {
		note = "These are the " + words.Count(mostRows) + " that change most. " + file + " has all " + words.Count(len(items)) + "."
	}
	return kept, note
}

func logChange(fromMbps, toMbps float64) float64 {
	const outageMbps = 1e-3
	return math.Abs(math.Log(max(toMbps, outageMbps) / max(fromMbps, outageMbps)))
}

func changeText(fromMbps, toMbps float64) string {
	if g := gain(fromMbps, toMbps); !math.IsNaN(g) {
		return signed(g, words.Percent)
	}
	return ""
}

// SpreadTable counts the users by how much they gain or lose.
func (r Report) SpreadTable() *page.Table {
	counts := map[class]int{}
	for _, u := range r.Users {
		counts[ratios.classOf(math.Log(u.A.Mbps), math.Log(u.B.Mbps))]++
	}
	name := func(c class) string {
		side := r.labels[max(min(c, 1), 0)]
		return map[class]string{
			0: "About the same", 1: userMargin + " to 25% more from " + side, 2: "25% to 100% more from " + side, 3: "Twice as much or more from " + side,
			alone: "Served only by " + side, unserved: "Served by neither",
		}[max(c, -c)]
	}
	classes := slices.DeleteFunc([]class{alone, 3, 2, 1, 0, -1, -2, -3, -alone, unserved}, func(c class) bool { return counts[c] == 0 })
	t := page.NewTable("How much users gain or lose", classes,
		page.NewField(page.Prose, "What they get", "", "", name),
		page.NewField(page.Numbers, "Users", "", "", func(c class) string { return words.Count(counts[c]) }),
		page.NewField(page.Numbers, "Share", "", "", func(c class) string { return words.Share(float64(counts[c]) / float64(len(r.Users))) }),
	)
	t.Note = r.usersNote()
	return t
}

func (r Report) usersNote() string {
	if r.UsersListed {
		return "Each user counts by its mean over the draws."
	}
	return "These are the users of the first draw."
}

// CellsTable lists the cells, those whose users gain or lose most first.
func (r Report) CellsTable() *page.Table {
	type row = plan.CellChange
	cells, note := mostChanged(r.Cells, "cell-changes.csv", func(c row) float64 { return (c.A.Users + c.B.Users) * logChange(c.A.UserMbps, c.B.UserMbps) })
	ifThere := func(s plan.CellService) string {
		if s.Cell == rat.NoCell {
			return ""
		}
		return words.Fixed(s.Users, 1)
	}
	t := page.NewTable("Who gains and loses, by cell", cells,
		page.NewField(page.Words, "Cell", "", "", func(c row) string { return r.cellOf(c).Name }),
		page.NewField(page.Badges, "Better", "", "", func(c row) string { return r.label(c.Lead) }),
		page.NewField(page.Numbers, "Change", "", "Of the geometric mean throughput of the users whom either network puts on the cell.", func(c row) string { return changeText(c.A.UserMbps, c.B.UserMbps) }),
		page.NewField(page.Numbers, r.labels[0], "Mbit/s", "", func(c row) string { return words.Number(c.A.UserMbps) }),
		page.NewField(page.Numbers, r.labels[1], "Mbit/s", "", func(c row) string { return words.Number(c.B.UserMbps) }),
		page.NewField(page.Numbers, r.labels[0], "users", "", func(c row) string { return ifThere(c.A) }),
		page.NewField(page.Numbers, r.labels[1], "users", "", func(c row) string { return ifThere(c.B) }),
		page.NewField(page.Prose, "What differs", "", "", func(c row) string { return words.Between("only in ", r.label(onlyIn(c)), "") + r.settingsChanged(c) }),
	)
	for i, c := range cells {
		t.Rows[i].Tone = ToneOf(c.Lead)
	}
	t.Sortable, t.Note = true, note
	return t
}

// UsersTable lists the users, those who gain or lose most first.
func (r Report) UsersTable() *page.Table {
	type row = plan.UserChange
	users, note := mostChanged(r.Users, "user-changes.csv", func(u row) float64 { return logChange(u.A.Mbps, u.B.Mbps) })
	hasFloors := slices.ContainsFunc(users, func(u row) bool { return u.Floor != 0 })
	place := func(u row) string {
		at, text := scenario.Point{X: u.XM, Y: u.YM}, ""
		if latLon := r.A.Source.LatLon; latLon != nil {
			latitude, longitude := latLon(at)
			text = words.Fixed(latitude, 5) + ", " + words.Fixed(longitude, 5)
		} else if !r.A.Source.NoPositions {
			text = "x " + words.Fixed(at.X, 0) + ", y " + words.Fixed(at.Y, 0) + " m"
		}
		if hasFloors {
			text = words.Between("", text, ", ") + "floor " + strconv.Itoa(u.Floor)
		}
		return text
	}
	t := page.NewTable("Who gains and loses, by user", users,
		page.NewField(page.Words, "User", "", "", func(u row) string { return u.Name }),
		page.NewField(page.Badges, "Better", "", "", func(u row) string { return r.label(u.Lead) }),
		page.NewField(page.Numbers, "Change", "", "", func(u row) string { return changeText(u.A.Mbps, u.B.Mbps) }),
		page.NewField(page.Numbers, r.labels[0], "Mbit/s", "", func(u row) string { return words.Number(u.A.Mbps) }),
		page.NewField(page.Numbers, r.labels[1], "Mbit/s", "", func(u row) string { return words.Number(u.B.Mbps) }),
		page.NewField(page.Words, "Cell in "+r.labels[0], "", "", func(u row) string { return cellName(&r.A, u.A.Cell) }),
		page.NewField(page.Words, "Cell in "+r.labels[1], "", "", func(u row) string { return cellName(&r.B, u.B.Cell) }),
		page.NewField(page.Words, "Place", "", "", place),
	)
	for i, u := range users {
		t.Rows[i].Tone = ToneOf(u.Lead)
	}
	t.Sortable, t.Note = true, r.usersNote()+" The cells are those of a user’s first draw. "+note
	return t
}
