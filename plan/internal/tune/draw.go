package tune

import (
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/steering"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A draw keeps the goal's figures current while the cells of one radio state are edited. Users attach at the
// stated loads, as in a plan, and their rates are those at the loads that they cause.
type draw struct {
	*Draw
	p     *Problem
	rule  steering.Rule
	users int
	// isSpread is set by weighByNeed.
	isSpread bool
	samples  []sample
	cells    []cellState
	// ranks repeats what a scan of a user's signals needs of each cell, close together.
	ranks  []cellRank
	curves map[*channel.Rates]*curve
	// sums holds the figures before they are divided by the sizes.
	sums, perSize Figures
	journal       journal
	// out holds what the last moves that were tried would change.
	out []Figures
}

// A sample is a user or a place.
type sample struct {
	link
	part part
	// best is the cell that covers it best, by the ratio of its signal to what that takes.
	best      int32
	bestRatio float32
	// layer is the one that the load balancer has it on.
	layer int16
	// weight counts it in the goal, and claim is the traffic that it offers, or 1.
	weight, claim float32
}

// A link is a user's signal from a cell, with the noise and interference at the stated and at the followed loads.
type link struct {
	radio.Signal
	statedMW, followedMW float32
	// hasFallback says that another layer takes the user if the link fails.
	hasFallback bool
}

type cellRank struct {
	// bias turns a signal into what ranks it on its layer. perReachMW is 1 over the signal that covers a place. Both are 0 while it sleeps.
	bias, perReachMW float32
	layer            int32
}

type cellState struct {
	cellSums
	// needs has an entry for each class of device.
	needs  []need
	powerW float64
	// busy is the load that the radio state has, and price what the others lose for each unit more.
	busy, price float64
	// layers is the mean number of cellular ones among which the load balancer can move its users.
	layers float64
	// service and watts are its part of the draw's sums.
	service, watts    float64
	isAsleep, isDirty bool
}

type need struct {
	curve    *curve
	signalMW float32
}

// settlingSweeps is how often loads and rates are iterated, from an idle network.
const settlingSweeps = 8

func newDraw(p *Problem, from *Draw, cells []scenario.Cell, w *scratch) (*draw, error) {
	d := &draw{
		Draw: from, p: p, rule: *from.Rule, users: len(from.Serving), samples: make([]sample, len(from.Device)),
		cells: make([]cellState, len(cells)), ranks: make([]cellRank, len(cells)), curves: map[*channel.Rates]*curve{},
	}
	d.rule.Cells = slices.Clone(d.rule.Cells)
	devices := int(slices.Max(d.Device)) + 1
	for cell := range cells {
		d.readCell(int32(cell), &cells[cell], devices)
	}
	d.countSamples()
	for user := range int32(len(d.samples)) {
		if d.samples[user].Cell = rat.NoCell; d.Floor[user] >= 0 {
			d.setBest(user)
		}
		if int(user) < d.users {
			d.setLink(user, d.attach(w, user, rat.NoCell, nil))
			d.countLayers(user, w.usable)
		}
	}
	for cell := range d.cells {
		c := &d.cells[cell]
		c.layers = max(c.layers/max(c.users, 1), 1)
	}
	if err := d.settle(); err != nil {
		return nil, err
	}
	if p.Goal == Capacity && d.rule.Balances {
		d.weighByNeed()
	}
	d.findPrices()
	for cell := range int32(len(cells)) {
		d.touch(cell)
	}
	d.update()
	d.keep()
	return d, nil
}

func (d *draw) countLayers(user int32, usable []link) {
	for _, l := range usable {
		if d.rule.Balances && !d.rule.Cells[l.Cell].IsWiFi {
			d.cells[d.samples[user].Cell].layers++
		}
	}
}

// countSamples gives each user its weight and claim, and finds what the sums are divided by.
func (d *draw) countSamples() {
	var sizes Figures
	for user := range d.samples {
		s := &d.samples[user]
		if floor := d.Floor[user]; floor >= 0 {
			sizes.Reached[floor]++
		}
		if user >= d.users {
			continue
		}
		if s.weight, s.claim, s.layer = float32(d.Weight[user]), 1, -1; d.p.Goal.HasDemand() {
			s.weight, s.claim = 1, float32(d.DemandMbps[user]*d.ActiveShare)
		}
		if cell := d.Serving[user]; cell != rat.NoCell {
			s.layer = int16(d.ranks[cell].layer)
		}
		sizes.Service += float64(s.weight)
	}
	d.perSize = Figures{Service: 1 / sizes.Service, Linked: 1 / float64(d.users), Watts: 1}
	for floor, places := range sizes.Reached[:d.p.Floors] {
		d.perSize.Reached[floor] = 1 / max(places, 1)
	}
}

// shares turns a change of the sums into one of the figures.
func (d *draw) shares(f *Figures) {
	f.Service, f.Linked = f.Service*d.perSize.Service, f.Linked*d.perSize.Linked
	for floor := range d.p.Floors {
		f.Reached[floor] *= d.perSize.Reached[floor]
	}
}

// readCell takes in a cell's settings, which the radio state must have already.
func (d *draw) readCell(cell int32, to *scenario.Cell, devices int) {
	c, rule := &d.cells[cell], &d.rule.Cells[cell]
	c.needs, c.powerW, c.isAsleep = d.needsOf(cell, to.PowerDBm, make([]need, devices)), PowerW(to.PowerDBm), to.Asleep
	if d.p.HeedsOffsets && !rule.IsWiFi {
		rule.OffsetDB = to.OffsetDB
	}
	if d.ranks[cell] = (cellRank{layer: rule.Layer}); !to.Asleep {
		d.ranks[cell].bias, d.ranks[cell].perReachMW = biasOf(rule), float32(1/d.p.ReachMW[cell])
	}
}

func biasOf(c *steering.Cell) float32 { return float32(channel.Linear(c.OffsetDB - c.RSRPOffsetDB)) }

func (d *draw) needsOf(cell int32, powerDBm float64, needs []need) []need {
	for device := range needs {
		n := d.State.Needs(int(cell), uint8(device), powerDBm)
		if d.curves[n.Rates] == nil {
			d.curves[n.Rates] = newCurve(n.Rates)
		}
		needs[device] = need{d.curves[n.Rates], n.SignalMW}
	}
	return needs
}

// settle brings the loads to where the users' traffic puts them.
func (d *draw) settle() error {
	busy := make([]float64, len(d.cells))
	for sweep := range settlingSweeps {
		if sweep > 0 && !d.p.Goal.HasDemand() {
			break // Without a demand, the attachment alone decides.
		}
		for cell := range int32(len(d.cells)) {
			if sweep > 0 || !d.p.Goal.HasDemand() {
				busy[cell] = d.busyOf(cell, &d.cells[cell].cellSums)
			}
			d.cells[cell].busy = busy[cell]
		}
		if err := d.State.FollowLoads(busy); err != nil {
			return err
		}
		for user := range int32(d.users) {
			d.rateAgain(user)
		}
		d.keep()
	}
	return nil
}

// linkTo returns a signal with its disturbance.
func (d *draw) linkTo(user int32, from radio.Signal) link {
	mw := d.State.DisturbanceMW(int(user), from)
	return link{Signal: from, statedMW: float32(mw.Stated), followedMW: float32(mw.Followed)}
}

// setLink puts a user on a link.
func (d *draw) setLink(user int32, l link) {
	s := d.journal.saveSample(d.samples, user)
	if d.sums.Linked -= float64(s.part.linked); s.Cell != rat.NoCell {
		d.touch(s.Cell).add(&s.part, -1)
	}
	if s.link, s.part = l, (part{}); l.Cell != rat.NoCell {
		s.part = d.partOf(s, &l, &d.cells[l.Cell].needs[d.Device[user]])
		d.touch(l.Cell).add(&s.part, 1)
		d.sums.Linked += float64(s.part.linked)
	}
}

// rateAgain keeps a user on its cell, whose signal has not changed.
func (d *draw) rateAgain(user int32) {
	if s := &d.samples[user]; s.Cell != rat.NoCell {
		l := d.linkTo(user, s.Signal)
		if l.hasFallback = s.hasFallback; l != s.link {
			d.setLink(user, l)
		}
	}
}

// findBest returns the cell that covers a place best, but for one.
func (d *draw) findBest(user, without int32) (best int32, ratio float32) {
	best = rat.NoCell
	for _, signal := range d.State.Signals(int(user)) {
		if r := signal.MW * d.ranks[signal.Cell].perReachMW; r > ratio && signal.Cell != without {
			best, ratio = signal.Cell, r
		}
	}
	return best, ratio
}

// reach is how far a place counts as covered, by the ratio of its signal to what that takes.
func (d *draw) reach(ratio float32) float32 {
	if d.p.Goal == Coverage {
		return softStep(ratio)
	}
	return wideStep(ratio)
}

func (d *draw) setBest(user int32) {
	s := d.journal.saveSample(d.samples, user)
	before := d.reach(s.bestRatio)
	s.best, s.bestRatio = d.findBest(user, rat.NoCell)
	d.sums.Reached[d.Floor[user]] += float64(d.reach(s.bestRatio) - before)
}

// touch comes before a change to a cell.
func (d *draw) touch(cell int32) *cellState {
	c := &d.cells[cell]
	if !c.isDirty {
		d.journal.saveCell(d, cell)
		c.isDirty = true
	}
	return c
}

// update brings the sums up to date with the cells that were touched.
func (d *draw) update() {
	for _, saved := range d.journal.cells {
		c := &d.cells[saved.cell]
		service, watts := d.valueOf(saved.cell, &c.cellSums)
		d.sums.Service, d.sums.Watts = d.sums.Service+service-c.service, d.sums.Watts+watts-c.watts
		c.service, c.watts = service, watts
	}
}
