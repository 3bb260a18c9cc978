package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/steering"
	"github.com/hetsim/hetsim/plan/internal/tally"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

const (
	// probeBlock is how many pixels are rated at a time.
	probeBlock = 1 << 15
	// stripRows makes a square of each block of pixels that the engine takes together.
	stripRows = 16
)

// A mapper fills in the maps of one network.
type mapper struct {
	cfg *config.Config
	net *setup.Network
	// drop is the planned one, or its median. present and cellUsers hold its users under today's rule.
	drop      *setup.Drop
	present   *tally.Tally
	cellUsers []int
	rule      *steering.Rule
	// scatter is nil where no chances are wanted.
	scatter   *radio.Scatter
	sets      []radio.CellSet
	isIndoors func(scenario.Point) bool
	// topFloors holds the highest floor with a user in each footprint. It is nil without footprints.
	topFloors map[*scenario.Building]int
}

// drawMaps returns a map for each floor, the ground floor's first. They cover the users' bounds, and the cells that serve them.
func drawMaps(ctx context.Context, kit toolkit, cfg *config.Config, net *setup.Network, d *setup.Drop, serving rat.Assignment, notes *notes) (all []*Map, err error) {
	isMedian := cfg.Radio.Median || cfg.Plan.MapKind == "median" || cfg.Plan.MapKind == "auto" && len(net.Inputs.Cells) > 0
	if isMedian {
		// The users whom a newcomer shares a cell with must not bring the draw back in.
		if d, err = d.Median(ctx); err != nil {
			return nil, err
		}
		serving = attachToday(d)
	}
	p := newMapper(cfg, net, d, serving)
	bounds, unserved := p.bounds(), len(serving)
	for _, users := range p.cellUsers {
		unserved -= users
	}
	floors := floorsToMap(d.Users)
	wholeFloors := min(len(floors), mostMapFloors)
	if p.topFloors != nil {
		wholeFloors = 1 // The others cover little of the ground.
	}
	frame := mapFrame(bounds, kit.effort, wholeFloors, cfg.Plan.MapPixels)
	ofRATs, ofBands := signalSets(&cfg.Plan, d.Cells)
	signals, floors := fitLayers(ofRATs, ofBands, floors, frame.Width*frame.Height, notes)
	frame.Median, frame.Unserved, frame.Edge = isMedian, unserved, net.Edge()
	frame.ChanceDraws = kit.effort.chanceDraws(wholeFloors * frame.Width * frame.Height)
	if p.scatter, err = d.Scatter(ctx, frame.ChanceDraws); err != nil {
		return nil, err
	}
	return p.draw(ctx, frame, signals, floors)
}

func newMapper(cfg *config.Config, net *setup.Network, d *setup.Drop, serving rat.Assignment) *mapper {
	p := &mapper{cfg: cfg, net: net, drop: d, present: tallyOf(d.Problem, serving), cellUsers: make([]int, len(d.Cells)), rule: d.Today(), isIndoors: net.IndoorsAt()}
	for _, cell := range serving {
		if cell != rat.NoCell {
			p.cellUsers[cell]++
		}
	}
	p.findTopFloors()
	return p
}

// bounds encloses the users, the cells that serve them, and the floor plans.
func (p *mapper) bounds() scenario.Rectangle {
	bounds := userBounds(p.drop)
	for cell, users := range p.cellUsers {
		if users > 0 {
			bounds = scenario.Enclose(bounds.Min, bounds.Max, p.drop.Cells[cell].Point)
		}
	}
	for _, floorPlan := range p.net.FloorPlans() {
		bounds = scenario.Enclose(bounds.Min, bounds.Max, floorPlan.Bounds.Min, floorPlan.Bounds.Max)
	}
	return bounds
}

// draw returns a map in a frame for each of some floors.
func (p *mapper) draw(ctx context.Context, frame Map, signals []signalSet, floors []int) (all []*Map, err error) {
	for _, signal := range signals {
		frame.Signals, p.sets = append(frame.Signals, signal.Signal), append(p.sets, signal.cellSet())
	}
	for _, floor := range floors {
		m := p.emptyMap(frame, floor)
		for pixels := range slices.Chunk(p.standingRoom(m), probeBlock) {
			if err := p.fill(ctx, m, pixels); err != nil {
				return nil, err
			}
		}
		all = append(all, m)
	}
	return all, nil
}

func (p *mapper) emptyMap(m Map, floor int) *Map {
	size := m.Width * m.Height
	m.Floor, m.Indoors = floor, floor != 0 || p.net.AllIndoors()
	m.Cell, m.SINRdB, m.LinkMbps, m.Mbps = make([]int32, size), make([]float64, size), make([]float64, size), make([]float64, size)
	if p.drop.Has(rat.OFDMA) {
		m.RSRPdBm = make([]float64, size)
	}
	m.Signals = slices.Clone(m.Signals)
	for i := range m.Signals {
		m.Signals[i].DBm, m.Signals[i].Chance = make([]float32, size), make([]float32, size)
	}
	return &m
}

func (p *mapper) findTopFloors() {
	footprints := p.net.Footprints()
	if footprints == nil {
		return
	}
	p.topFloors = map[*scenario.Building]int{}
	for i := range p.drop.Users {
		if user := &p.drop.Users[i]; user.Floor > 0 {
			building := footprints.At(user.Point)
			p.topFloors[building] = max(p.topFloors[building], int(user.Floor))
		}
	}
}

// standingRoom returns the pixels at which a user can be, and empties the others.
func (p *mapper) standingRoom(m *Map) []int32 {
	pixels := inSquares(m)
	if p.topFloors == nil || m.Floor == 0 {
		return pixels
	}
	m.InTheAir = make([]bool, len(pixels))
	return slices.DeleteFunc(pixels, func(pixel int32) bool {
		if building := p.net.Footprints().At(centreOf(m, pixel)); building != nil && m.Floor <= max(building.Storeys-1, p.topFloors[building]) {
			return false
		}
		m.InTheAir[pixel], m.Cell[pixel], m.SINRdB[pixel] = true, rat.NoCell, math.NaN()
		if m.RSRPdBm != nil {
			m.RSRPdBm[pixel] = math.NaN()
		}
		for _, signal := range m.Signals {
			signal.DBm[pixel] = float32(math.NaN())
		}
		return true
	})
}

func centreOf(m *Map, pixel int32) scenario.Point {
	xM, yM := m.Centre(int(pixel)%m.Width, int(pixel)/m.Width)
	return scenario.Point{X: xM, Y: yM}
}

// inSquares lists a map's pixels strip by strip, and column by column within a strip. Every
// other strip runs backwards, so that the pixels stay close together at its end too.
func inSquares(m *Map) []int32 {
	pixels := make([]int32, 0, m.Width*m.Height)
	for top := 0; top < m.Height; top += stripRows {
		first := len(pixels)
		for column := range m.Width {
			for row := top; row < min(top+stripRows, m.Height); row++ {
				pixels = append(pixels, int32(row*m.Width+column))
			}
		}
		if top/stripRows%2 == 1 {
			slices.Reverse(pixels[first:])
		}
	}
	return pixels
}

// probes returns a user with the commonest device at each of some pixels.
func (p *mapper) probes(m *Map, pixels []int32) []scenario.User {
	points := make([]scenario.Point, len(pixels))
	for i, pixel := range pixels {
		points[i] = centreOf(m, pixel)
	}
	return p.probesAt(points, m.Floor, m.Indoors)
}

func (p *mapper) probesAt(points []scenario.Point, floor int, allIndoors bool) []scenario.User {
	usual := scenario.User{Indoors: allIndoors, Floor: int16(floor), HeightM: float32(float64(floor)*p.cfg.Area.FloorHeightM + p.cfg.Population.HeightM)}
	for class, device := range p.net.Devices {
		if device.Share > p.net.Devices[usual.Device].Share {
			usual.Device = uint8(class)
		}
	}
	probes := make([]scenario.User, len(points))
	for i, point := range points {
		placed := p.drop.UserAt(point)
		probes[i] = usual
		probes[i].Point, probes[i].ID, probes[i].Indoors = placed.Point, placed.ID, usual.Indoors || p.isIndoors(placed.Point)
	}
	return probes
}

func (p *mapper) fill(ctx context.Context, m *Map, pixels []int32) error {
	probes := p.probes(m, pixels)
	d, err := p.drop.WithUsers(ctx, probes)
	if err != nil {
		return err
	}
	problem := *d.Problem
	problem.RATMaxUsers = p.drop.Problem.RATMaxUsers
	for i, cell := range p.rule.Newcomers(&problem, p.cellUsers) {
		pixel := pixels[i]
		if m.RSRPdBm != nil {
			m.RSRPdBm[pixel] = d.StrongestDBm(i, rat.OFDMA)
		}
		if m.Cell[pixel], m.SINRdB[pixel] = cell, math.NaN(); cell != rat.NoCell {
			link := problem.FindLink(i, cell)
			m.SINRdB[pixel], m.LinkMbps[pixel] = float64(d.SINRdB[link]), problem.RateMbps[link]
			m.Mbps[pixel] = newcomerMbps(p.present, tally.NewLink(cell, problem.RateMbps[link]))
		}
	}
	strongest, err := d.Deployment.StrongestDBm(ctx, probes, p.sets)
	if err != nil {
		return err
	}
	for set, signal := range m.Signals {
		for i, pixel := range pixels {
			signal.DBm[pixel] = strongest[set][i]
		}
	}
	if p.scatter == nil {
		return nil
	}
	chances, err := p.scatter.Chances(ctx, probes, p.sets)
	if err != nil {
		return err
	}
	for set, signal := range m.Signals {
		for i, pixel := range pixels {
			signal.Chance[pixel] = chances[set][i]
		}
	}
	return nil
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

// mapFrame covers some bounds with square pixels: so many along the longer side, or as the effort allows on so many floors.
func mapFrame(bounds scenario.Rectangle, e effort, floors int, statedPixels *int) Map {
	const margin, leastMarginM, leastAspect = 0.02, 1, 0.1
	widthM, depthM := bounds.Size()
	marginM := max(margin*max(widthM, depthM), leastMarginM)
	widthM, depthM = max(widthM, leastAspect*depthM)+2*marginM, max(depthM, leastAspect*widthM)+2*marginM
	longM := max(widthM, depthM)
	affordable := math.Sqrt(float64(e.affords(mapWork, e.userPairs*float64(floors))) * longM / min(widthM, depthM))
	pixels := max(min(math.Floor(affordable), mostMapPixels), 2)
	if statedPixels != nil {
		pixels = float64(*statedPixels)
	}
	m := Map{PixelM: longM / pixels}
	m.Width, m.Height = int(math.Ceil(widthM/longM*pixels)), int(math.Ceil(depthM/longM*pixels))
	m.WestM, m.NorthM = bounds.Centre().X-float64(m.Width)*m.PixelM/2, bounds.Centre().Y+float64(m.Height)*m.PixelM/2
	return m
}

// tallyOf returns a tally of the users of an assignment, to which Undo returns.
func tallyOf(p *rat.Problem, assignment rat.Assignment) *tally.Tally {
	t := tally.New(p.Cells, tally.Goal{Objective: rat.Sum}, p.Pool) // A throughput does not depend on the objective.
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
