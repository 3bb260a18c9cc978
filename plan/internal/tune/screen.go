package tune

import (
	"slices"

	"github.com/hetsim/hetsim/internal/steering"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A screen weighs many settings of one cellular cell at once, without editing the draw. It sorts
// the cell's hearers once, and each setting then costs only those who can notice it.
type screen struct {
	// mw holds the cell's signal at each hearer, in a row for each setting. The first row is as things stand.
	mw, least, most []float32
	settings        []radio.Setting
	// contested users may be on the cell or not. It only interferes with bystanders.
	contested  []contested
	bystanders []bystander
	places     []place
	// others lists the other cells of those users, and rest holds the sums of their other users. slot is 1 more than a cell's index there.
	others     []int32
	rest, sums []cellSums
	slot       []int32
	needs      []need
}

// A bystander's link has its disturbance without the screened cell.
type bystander struct {
	link
	sample       *sample
	need         *need
	hearer, slot int32
	// coupling is 1 on the cell's carrier, and else 0.
	coupling float32
}

type contested struct {
	// bystander has the link that the user takes if the cell does not win it.
	bystander
	own    link
	device uint8
	isWon  bool
}

type place struct {
	hearer int32
	floor  int8
	// otherRatio is that of the best other cell.
	otherRatio float32
}

// noticeable is the share of a user's disturbance below which a change is left out.
const noticeable = 0.004

// screen adds to each of out what a setting of a cell would change. The first of the settings is the present one, and has no entry there.
func (d *draw) screen(w *scratch, cell int32, options []scenario.Cell, out []*Figures) error {
	sc, hearers := &w.screen, d.State.Hearers(int(cell))
	sc.settings = sc.settings[:0]
	mostOffsetDB := options[0].OffsetDB
	for i := range options {
		sc.settings, mostOffsetDB = append(sc.settings, radio.SettingOf(&options[i])), max(mostOffsetDB, options[i].OffsetDB)
	}
	sc.mw = resized(sc.mw, len(options)*len(hearers))
	if err := d.State.Preview(int(cell), sc.settings, hearers, sc.mw); err != nil || len(hearers) == 0 {
		return err
	}
	sc.findRanges(len(hearers))
	d.sortHearers(w, cell, d.ruleOf(cell, mostOffsetDB))
	var present Figures
	for i := range options {
		var f Figures
		if d.weigh(sc, cell, &options[i], sc.mw[i*len(hearers):][:len(hearers)], &f); i == 0 {
			present = f
			continue
		}
		f.add(&present, -1, d.p.Floors)
		d.shares(&f)
		out[i-1].add(&f, 1, d.p.Floors)
	}
	for _, other := range sc.others {
		sc.slot[other] = 0
	}
	w.work += screenWork*float64(len(hearers)+fixedHearers) + float64(len(options)*(len(sc.bystanders)+2*len(sc.contested)+2*len(sc.others)+len(hearers)/3))
	return nil
}

func (sc *screen) findRanges(hearers int) {
	least, most := append(sc.least[:0], sc.mw[:hearers]...), append(sc.most[:0], sc.mw[:hearers]...)
	for row := range slices.Chunk(sc.mw[hearers:], hearers) {
		least, most := least[:len(row)], most[:len(row)]
		for i, mw := range row {
			least[i], most[i] = lesser(least[i], mw), greater(most[i], mw)
		}
	}
	sc.least, sc.most = least, most
}

func (d *draw) ruleOf(cell int32, offsetDB float64) *steering.Cell {
	rule := d.rule.Cells[cell]
	if d.p.HeedsOffsets {
		rule.OffsetDB = offsetDB
	}
	return &rule
}

// sortHearers takes the cell's rule with the greatest of its offsets.
func (d *draw) sortHearers(w *scratch, cell int32, rule *steering.Cell) {
	sc, bias, carrier := &w.screen, biasOf(rule), d.State.Carrier(int(cell))
	sc.contested, sc.bystanders, sc.places, sc.others, sc.rest = sc.contested[:0], sc.bystanders[:0], sc.places[:0], sc.others[:0], sc.rest[:0]
	sc.slot = resized(sc.slot, len(d.cells))
	_, activity := d.State.Air(int(cell))
	standBy := func(hearer int, user int32, l link) bystander {
		b := bystander{link: l, sample: &d.samples[user], hearer: int32(hearer)}
		if l.Cell == rat.NoCell {
			return b
		}
		if b.need, b.slot = &d.cells[l.Cell].needs[d.Device[user]], sc.slotOf(d, l.Cell); d.State.Carrier(int(l.Cell)) == carrier {
			const leastRest = 1e-6 // Below this, a difference holds only rounding errors.
			b.coupling = 1
			b.statedMW = greater(l.statedMW*leastRest, l.statedMW-float32(activity.Stated)*sc.mw[hearer])
			b.followedMW = greater(l.followedMW*leastRest, l.followedMW-float32(activity.Followed)*sc.mw[hearer])
		}
		return b
	}
	for i, user := range d.State.Hearers(int(cell)) {
		s := &d.samples[user]
		if floor := d.Floor[user]; floor >= 0 {
			d.addPlace(sc, cell, place{int32(i), floor, s.bestRatio}, user)
		}
		switch strongest := (radio.Signal{Cell: cell, MW: sc.most[i]}); {
		case int(user) >= d.users:
		case s.Cell == cell:
			own := s.link
			sc.contested = append(sc.contested, contested{standBy(i, user, d.rivalOf(w, user)), own, d.Device[user], false})
		case s.part.linked == 0 || d.takes(s, strongest, rule, bias, s.Signal):
			own := d.linkTo(user, radio.Signal{Cell: cell, MW: sc.mw[i]})
			own.hasFallback = s.hasFallback || s.part.linked > 0 && d.ranks[s.Cell].layer != rule.Layer
			sc.contested = append(sc.contested, contested{standBy(i, user, s.link), own, d.Device[user], false})
			sc.leave(d, s)
		case sc.most[i] > noticeable*s.followedMW && d.State.Carrier(int(s.Cell)) == carrier:
			sc.bystanders = append(sc.bystanders, standBy(i, user, s.link))
			sc.leave(d, s)
		}
	}
}

// rivalOf returns the link that a user would take if its cell faded: the best other on its layer, if that cell's interference alone spoils it.
func (d *draw) rivalOf(w *scratch, user int32) link {
	s := &d.samples[user]
	rival := d.attach(w, user, s.Cell, nil)
	if next := w.top[d.ranks[s.Cell].layer][0]; next.rank > 0 && next.Cell != rival.Cell && d.State.Carrier(int(next.Cell)) == d.State.Carrier(int(s.Cell)) {
		l := d.linkTo(user, next.Signal)
		_, activity := d.State.Air(int(s.Cell))
		alone := l
		if alone.statedMW -= float32(activity.Stated) * s.MW; d.isUsable(user, &alone) && d.prefers(s, l.Signal, &d.rule.Cells[l.Cell], rival.Signal) {
			rival = l
		}
	}
	rival.hasFallback = rival.hasFallback || s.hasFallback && rival.Cell != rat.NoCell && d.ranks[rival.Cell].layer == d.ranks[s.Cell].layer
	return rival
}

// addPlace leaves out one that is well covered whatever the setting.
func (d *draw) addPlace(sc *screen, cell int32, p place, user int32) {
	isBest, perReachMW := d.samples[user].best == cell, d.ranks[cell].perReachMW
	if d.reach(sc.least[p.hearer]*perReachMW) == d.reach(sc.most[p.hearer]*perReachMW) || !isBest && d.reach(p.otherRatio) == 1 {
		return
	}
	if isBest {
		_, p.otherRatio = d.findBest(user, cell)
	}
	sc.places = append(sc.places, p)
}

func (sc *screen) slotOf(d *draw, cell int32) int32 {
	if sc.slot[cell] == 0 {
		sc.others, sc.rest = append(sc.others, cell), append(sc.rest, d.cells[cell].cellSums)
		sc.slot[cell] = int32(len(sc.others))
	}
	return sc.slot[cell] - 1
}

// leave takes a user out of the sums of its cell.
func (sc *screen) leave(d *draw, s *sample) {
	if s.Cell != rat.NoCell {
		sc.rest[sc.slotOf(d, s.Cell)].add(&s.part, -1)
	}
}

// weigh sums the figures of all that the screen holds, under one setting with its signals.
func (d *draw) weigh(sc *screen, cell int32, to *scenario.Cell, mw []float32, f *Figures) {
	_, activity := d.State.Air(int(cell))
	rule, stated := d.ruleOf(cell, to.OffsetDB), float32(activity.Stated)
	sc.needs = d.needsOf(cell, to.PowerDBm, resized(sc.needs, len(d.cells[cell].needs)))
	var own cellSums
	bias := biasOf(rule)
	for i := range sc.contested {
		c := &sc.contested[i]
		l, n := c.own, &sc.needs[c.device]
		l.MW = mw[c.hearer]
		isUsable := l.MW*n.curve.perLeastSINR >= l.statedMW
		otherIsUsable := c.need != nil && c.MW*c.need.curve.perLeastSINR >= c.statedMW+c.coupling*stated*l.MW
		c.isWon = l.MW >= n.signalMW && (isUsable && !otherIsUsable || isUsable == otherIsUsable && d.takes(c.sample, l.Signal, rule, bias, c.Signal))
		if c.isWon {
			p := d.partOf(c.sample, &l, n)
			own.add(&p, 1)
			f.Linked += float64(p.linked)
		}
	}
	layers := d.cells[cell].shareChange(&own)
	service, busy := d.serviceOf(cell, &own)
	if f.Service = layers * service; d.p.Goal == Energy {
		f.Watts = d.p.Supplies[cell].Watts(PowerW(to.PowerDBm), busy, false)
	}
	sums, followed := append(sc.sums[:0], sc.rest...), float32(busy)
	disturb := func(b *bystander) {
		l, moreMW := b.link, b.coupling*mw[b.hearer]
		l.statedMW, l.followedMW = l.statedMW+stated*moreMW, l.followedMW+followed*moreMW
		p := d.partOf(b.sample, &l, b.need)
		sums[b.slot].add(&p, 1)
		f.Linked += float64(p.linked)
	}
	for i := range sc.contested {
		if c := &sc.contested[i]; !c.isWon && c.need != nil {
			disturb(&c.bystander)
		}
	}
	for i := range sc.bystanders {
		disturb(&sc.bystanders[i])
	}
	for slot, other := range sc.others {
		layers := d.cells[other].shareChange(&sums[slot])
		service, watts := d.valueOf(other, &sums[slot])
		f.Service, f.Watts = f.Service+layers*service, f.Watts+layers*watts
	}
	for _, p := range sc.places {
		f.Reached[p.floor] += float64(d.reach(greater(p.otherRatio, mw[p.hearer]*d.ranks[cell].perReachMW)))
	}
	sc.sums = sums
}

// shareChange stands for the load balancer, which passes a part of a change on to the other layers. It keeps in
// some sums the cell's own part of their change, and returns the number of cells that then change alike.
func (c *cellState) shareChange(s *cellSums) (layers float64) {
	if c.layers > 1 {
		own := func(now, then float64) float64 { return now + (then-now)/c.layers }
		*s = cellSums{own(c.users, s.users), own(c.weight, s.weight), own(c.logMbps, s.logMbps), own(c.time, s.time), own(c.mbps, s.mbps)}
	}
	return c.layers
}

// These are min and max without the care for NaN, which makes those slow.
func lesser(a, b float32) float32 {
	if b < a {
		return b
	}
	return a
}

func greater(a, b float32) float32 {
	if b > a {
		return b
	}
	return a
}

func resized[T any](list []T, size int) []T { return slices.Grow(list[:0], size)[:size] }
