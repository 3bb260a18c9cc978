package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/plan/internal/tally"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// probeBlock is how many pixels are rated at a time.
const probeBlock = 1 << 15

// drawMap covers the users' bounds, and the cells that serve them.
func drawMap(ctx context.Context, kit toolkit, cfg *config.Config, planned *setup.Drop, bounds scenario.Rectangle, today *Rule) (*Map, error) {
	for cell, users := range today.Evaluation.CellUsers {
		if users > 0 {
			bounds = scenario.Enclose(bounds.Min, bounds.Max, planned.Cells[cell].Point)
		}
	}
	m := emptyMap(bounds, kit.effort, cfg.Plan.MapPixels)
	if planned.Has(rat.OFDMA) {
		m.RSRPdBm = make([]float64, len(m.Cell))
	}
	present, cells := tallyOf(planned.Problem, today.Assignment), closeFullCells(planned.Problem, today.Evaluation.CellUsers)
	for first := 0; first < len(m.Cell); first += probeBlock {
		probes := make([]scenario.User, min(probeBlock, len(m.Cell)-first))
		for i := range probes {
			xM, yM := m.Centre((first+i)%m.Width, (first+i)/m.Width)
			probes[i] = probe(cfg, planned, scenario.Point{X: xM, Y: yM})
		}
		d, err := planned.WithUsers(ctx, probes)
		if err != nil {
			return nil, err
		}
		p := *d.Problem
		p.Cells, p.RATMaxUsers = cells, [rat.NumRATs]rat.Limit{}
		for i, cell := range kit.today(&p) {
			pixel := first + i
			if m.RSRPdBm != nil {
				m.RSRPdBm[pixel] = d.StrongestDBm(i, rat.OFDMA)
			}
			if m.Cell[pixel], m.SINRdB[pixel] = cell, math.NaN(); cell != rat.NoCell {
				link := p.FindLink(i, cell)
				m.SINRdB[pixel], m.LinkMbps[pixel] = float64(d.SINRdB[link]), p.RateMbps[link]
				m.Mbps[pixel] = newcomerMbps(present, tally.NewLink(cell, p.RateMbps[link]))
			}
		}
	}
	return m, nil
}

// probe is a user on the ground floor, and outdoors unless all users are indoors.
func probe(cfg *config.Config, d *setup.Drop, at scenario.Point) scenario.User {
	user := d.UserAt(at)
	user.Indoors, user.Floor, user.HeightM = cfg.Population.IndoorShare == 1, 0, float32(cfg.Population.HeightM)
	return user
}

// userBounds returns the rectangle around the users, or the one they are drawn in.
func userBounds(d *setup.Drop) scenario.Rectangle {
	if d.Rows == nil {
		return d.Region.Bounds()
	}
	bounds := scenario.Enclose(d.Users[0].Point)
	for _, user := range d.Users {
		bounds = scenario.Enclose(bounds.Min, bounds.Max, user.Point)
	}
	return bounds
}

// emptyMap covers some bounds with square pixels: so many along the longer side, or as the effort allows.
func emptyMap(bounds scenario.Rectangle, e effort, statedPixels *int) *Map {
	const margin, leastMarginM, leastAspect = 0.02, 1, 0.1
	widthM, depthM := bounds.Size()
	marginM := max(margin*max(widthM, depthM), leastMarginM)
	widthM, depthM = max(widthM, leastAspect*depthM)+2*marginM, max(depthM, leastAspect*widthM)+2*marginM
	longM := max(widthM, depthM)
	affordable := math.Sqrt(float64(e.affords(mapWork, e.userPairs)) * longM / min(widthM, depthM))
	pixels := max(min(math.Floor(affordable), mostMapPixels), 2)
	if statedPixels != nil {
		pixels = float64(*statedPixels)
	}
	m := &Map{PixelM: longM / pixels}
	m.Width, m.Height = int(math.Ceil(widthM/longM*pixels)), int(math.Ceil(depthM/longM*pixels))
	m.WestM, m.NorthM = bounds.Centre().X-float64(m.Width)*m.PixelM/2, bounds.Centre().Y+float64(m.Height)*m.PixelM/2
	size := m.Width * m.Height
	m.Cell, m.SINRdB, m.LinkMbps, m.Mbps = make([]int32, size), make([]float64, size), make([]float64, size), make([]float64, size)
	return m
}

// tallyOf returns a tally of the users of an assignment, to which Undo returns.
func tallyOf(p *rat.Problem, assignment rat.Assignment) *tally.Tally {
	t := tally.New(p.Cells, rat.Sum, p.Pool) // A throughput does not depend on the objective.
	for user, cell := range assignment {
		if cell != rat.NoCell {
			t.Join(tally.NewLink(cell, p.RateMbps[p.FindLink(user, cell)]), 1)
		}
	}
	t.Keep()
	return t
}

// newcomerMbps returns the throughput of one more user on a link.
func newcomerMbps(t *tally.Tally, link tally.Link) float64 {
	t.Join(link, 1)
	defer t.Undo()
	return t.Mbps(link)
}

// closeFullCells returns the cells with a limit of 0 users on each that is full,
// or whose RAT is, and none on the others.
func closeFullCells(p *rat.Problem, cellUsers []int) []rat.Cell {
	var ratUsers [rat.NumRATs]float64
	for k, cell := range p.Cells {
		ratUsers[cell.RAT] += float64(cellUsers[k])
	}
	cells := slices.Clone(p.Cells)
	for k, cell := range p.Cells {
		cells[k].MaxUsers = rat.Limit{}
		if float64(cellUsers[k]) >= cell.MaxUsers.Max() || ratUsers[cell.RAT] >= p.RATMaxUsers[cell.RAT].Max() {
			cells[k].MaxUsers = rat.AtMost(0)
		}
	}
	return cells
}
