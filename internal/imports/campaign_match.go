package imports

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

// What a reading has in place of a cell's number.
const (
	unlisted  = -1
	ambiguous = -2
)

// clearlyNearer is how many times farther than the nearest the next site with the same PCI must be.
const clearlyNearer = 2

// The ways in which a reading finds its cell.
const (
	byName     = "by name"
	byIdentity = "by identity"
	byPCI      = "by PCI"
	bySite     = "by site"
	byNode     = "by eNodeB"
)

// candidates are the listed cells that a name may mean.
type candidates struct {
	cells []int
	way   string
}

// matches has the cell of each level, and counts the readings by the way that found it.
type matches struct {
	cells []int32
	// named holds what each of the file's names may mean.
	named []candidates
	ways  map[string]int
	// toSectors counts those whose sector follows only from their bearing.
	toSectors int
}

// match takes the measurements' points on the cells' plane.
func (x *cellIndex) match(m *measurements, points []orb.Point) matches {
	at := func(l level) scenario.Point { return scenario.Point{X: points[l.fix][0], Y: points[l.fix][1]} }
	found := make([]candidates, len(m.names))
	for i, name := range m.names {
		if radio, ok := m.radios[bssidKey(name.name)]; ok {
			found[i] = x.find(listedCell{name: radio.Name, emission: radio.over(Transmitter{Emission: name.emission}).Emission}, false)
		}
		if found[i].cells == nil {
			found[i] = x.find(name, m.statesTechnology)
		}
	}
	// A test transmitter's readings need no name.
	if name := m.unnamedSignal(); name >= 0 && found[name].cells == nil && x.isOneSite() {
		found[name] = candidates{x.sites[looseName(x.cells[0].Site)], bySite}
	}
	x.shareSectors(m, found, at)
	// A phone names only the cell that serves it, and so tells the PCI by which it logs that cell elsewhere.
	learnt := cellsBy[cellKey]{}
	for i, name := range m.names {
		if name.pci != "" && found[i].way != byPCI {
			learnt.add(name.pciKey(), found[i].cells...)
		}
	}
	for i, name := range m.names {
		if cells := learnt[name.pciKey()]; name.id == "" && cells != nil && (found[i].way == byPCI || found[i].cells == nil) {
			found[i] = candidates{slices.Compact(slices.Sorted(slices.Values(slices.Concat(found[i].cells, cells)))), byPCI}
		}
	}
	result, readings := matches{cells: make([]int32, len(m.levels)), named: found, ways: map[string]int{}}, make([]int, len(m.names))
	for i, l := range m.levels {
		cell, byBearing := x.choose(found[l.name].cells, at(l))
		if result.cells[i] = int32(cell); cell >= 0 && l.isHeard() {
			if readings[l.name]++; byBearing || found[l.name].way == byNode {
				result.toSectors++
			}
		}
	}
	for i, count := range readings {
		result.ways[found[i].way] += count
	}
	return result
}

// unnamedSignal returns the number of a wide survey's column whose title is just a measure, or -1.
func (m *measurements) unnamedSignal() int {
	for _, role := range signalRoles {
		for _, title := range surveyRoles.titles(role) {
			if i := slices.IndexFunc(m.names, func(c listedCell) bool {
				return slices.Contains([]string{table.Key(title), table.Key(title) + "dbm"}, table.Key(c.name))
			}); i >= 0 && !m.isLong {
				return i
			}
		}
	}
	return -1
}

func (x *cellIndex) isOneSite() bool {
	return len(x.cells) > 0 && !slices.ContainsFunc(x.cells, func(cell scenario.Cell) bool { return cell.Site != x.cells[0].Site })
}

// find tries the surest way first.
func (x *cellIndex) find(c listedCell, statesTechnology bool) candidates {
	fitting := func(cells []int) []int {
		cells = slices.DeleteFunc(slices.Clone(cells), func(cell int) bool { return !x.fits(cell, c.emission, statesTechnology) })
		return x.nearestInFrequency(cells, c.emission.Band)
	}
	// A PCI column may hold names.
	name := c.name
	if name == "" && pciOf(c.pci) == "" {
		name = c.pci
	}
	bare := strings.Trim(measureWord().ReplaceAllString(name, ""), " _-.:()[]")
	identity := cmp.Or(broadcastIdentity(c.id), broadcastIdentity(bare))
	for _, cells := range [][]int{x.named[table.Fold(name)], x.aliases[looseName(name)], x.aliases[looseName(bare)]} {
		// A name is trusted over a carrier, but a mere number recurs in other networks.
		if own := fitting(cells); len(own) > 0 {
			return candidates{own, byName}
		} else if len(cells) > 0 && !onlyCodes().MatchString(name) {
			return candidates{cells, byName}
		}
	}
	if cells := fitting(x.identities[identity]); len(cells) > 0 {
		return candidates{cells, byIdentity}
	}
	// A cell of another identity has only the same PCI.
	cells := slices.DeleteFunc(fitting(x.pcis[looseName(cmp.Or(c.pci, pciOf(bare)))]), func(cell int) bool { return identity != 0 && x.hasIdentity[cell] })
	if len(cells) > 0 {
		return candidates{cells, byPCI}
	}
	if cells := fitting(x.sites[looseName(bare)]); len(cells) > 0 {
		return candidates{cells, bySite}
	}
	if cells := fitting(x.nodes[identity>>8]); len(cells) > 0 {
		return candidates{cells, byNode}
	}
	return candidates{}
}

// fits reports whether nothing that both files state contradicts a cell's being a measured one.
func (x *cellIndex) fits(cell int, measured Emission, statesTechnology bool) bool {
	listed := x.emissionOf(cell)
	mcc, mnc, _ := strings.Cut(measured.Operator.Code, "-")
	if code := listed.Operator.Code; code != "" && mcc != "" && code != measured.Operator.Code && code != mnc && !strings.HasSuffix(code, "-"+measured.Operator.Code) {
		return false
	}
	if (statesTechnology || measured.Technology == NR) && listed.Technology != measured.Technology && (listed.Technology != Unstated || measured.Technology > WiFi) {
		return false
	}
	switch a, b := listed.Band, measured.Band; {
	case a.MHz == 0 || b.MHz == 0 || a.MHz == b.MHz:
		return true
	case a.IsNominal || b.IsNominal:
		return a.liesIn(b) || b.liesIn(a)
	default: // An NR phone logs the frequency of the synchronisation signal, which may lie anywhere in the channel.
		return math.Abs(a.MHz-b.MHz) < max(x.cells[cell].BandwidthMHz/2, sameCentreMHz)
	}
}

// nearestInFrequency chooses among carriers whose assumed widths overlap.
func (x *cellIndex) nearestInFrequency(cells []int, measured Band) []int {
	isOff := func(cell int) bool { return math.Abs(x.emissionOf(cell).Band.MHz-measured.MHz) > sameCentreMHz }
	if measured.MHz == 0 || measured.IsNominal || !slices.ContainsFunc(cells, func(cell int) bool { return !isOff(cell) }) {
		return cells
	}
	return slices.DeleteFunc(cells, func(cell int) bool {
		band := x.emissionOf(cell).Band
		return band.MHz > 0 && !band.IsNominal && isOff(cell)
	})
}

// choose returns the candidate at the clearly nearest site, and there the sector that faces a place.
func (x *cellIndex) choose(cells []int, at scenario.Point) (chosen int, byBearing bool) {
	switch len(cells) {
	case 0:
		return unlisted, false
	case 1:
		return cells[0], false
	}
	chosen, nearestM := cells[0], math.Inf(1)
	for _, cell := range cells {
		if distanceM := at.Distance(x.cells[cell].Point); distanceM < nearestM {
			chosen, nearestM = cell, distanceM
		}
	}
	nearest := &x.cells[chosen]
	for _, cell := range cells {
		switch other := &x.cells[cell]; {
		case other == nearest:
		case other.Point != nearest.Point:
			if at.Distance(other.Point) < clearlyNearer*nearestM {
				return ambiguous, false
			}
		case other.FrequencyGHz != nearest.FrequencyGHz || other.AzimuthDeg == nearest.AzimuthDeg:
			return ambiguous, false
		default:
			if byBearing = true; facing(other, at) > facing(&x.cells[chosen], at) {
				chosen = cell
			}
		}
	}
	return chosen, byBearing
}

// facing returns the cosine of the angle between a cell's azimuth and a place.
func facing(cell *scenario.Cell, at scenario.Point) float64 {
	east, north := math.Sincos(cell.AzimuthDeg / radian)
	return (east*(at.X-cell.X) + north*(at.Y-cell.Y)) / max(at.Distance(cell.Point), 1)
}

// shareSectors gives each measured cell of an eNodeB one of the sectors that the list has for that
// site: the pair that faces most readings first. A cell for which none is left stays unlisted.
func (x *cellIndex) shareSectors(m *measurements, found []candidates, at func(level) scenario.Point) {
	type pair struct {
		identity uint64
		cell     int
	}
	identities, scores := make([]uint64, len(m.names)), map[pair]float64{}
	for i, name := range m.names {
		identities[i] = cmp.Or(broadcastIdentity(name.id), broadcastIdentity(name.name))
	}
	for _, l := range m.levels {
		if found[l.name].way == byNode {
			for _, cell := range found[l.name].cells {
				scores[pair{identities[l.name], cell}] += facing(&x.cells[cell], at(l))
			}
		}
	}
	sectorOf, isTaken := map[uint64][]int{}, map[int]bool{}
	for _, p := range slices.SortedFunc(maps.Keys(scores), func(a, b pair) int {
		return cmp.Or(cmp.Compare(scores[b], scores[a]), cmp.Compare(a.identity, b.identity), a.cell-b.cell)
	}) {
		if sectorOf[p.identity] == nil && !isTaken[p.cell] && (scores[p] > 0 || x.cells[p.cell].IsOmni()) {
			sectorOf[p.identity], isTaken[p.cell] = []int{p.cell}, true
		}
	}
	for i := range found {
		if found[i].way == byNode {
			found[i].cells = sectorOf[identities[i]]
		}
	}
}

// describe names a measured transmitter for a message.
func (c listedCell) describe() string {
	text := table.Quote(cmp.Or(c.name, c.pci))
	if c.name == "" && pciOf(c.pci) != "" {
		text = "PCI " + c.pci
	}
	if c.emission.Technology > WiFi {
		text = c.emission.Technology.String() + " " + text
	}
	if c.emission.Technology != WiFi && c.emission.Band.MHz > 0 {
		text += " at " + strconv.FormatFloat(c.emission.Band.MHz, 'f', -1, 64) + " MHz"
	}
	return text
}

func (x *cellIndex) noMatchError(in *importer, m *measurements, unmatched []Count) error {
	names := x.namesOf(nil)
	if len(unmatched) == 0 {
		return fault.Inputf("%s: each reading could be that of several cells of %s, such as %s: give both files the cells' names or identities, or their ARFCNs", m.file, x.file, words.Some(names, 5))
	}
	if m.unnamedSignal() >= 0 {
		return fault.Inputf("%s does not say which cell each reading is of, and %s has several sites: add a column cell, pci or bssid, or list only the measured site%s", m.file, x.file, sentence(m.hintAt("cell")))
	}
	advice := "The list needs a row for each cell, with the name that the readings use, or with a column eci, enodeb and cell_id, cgi, bssid or pci"
	if in.leading > 0 || len(in.filter.operators)+len(in.filter.technologies)+len(in.filter.bands) > 0 {
		advice += ". If the filter left the measured cells out, change --operator, --technology or --band"
	}
	if !m.isLong && len(m.names) <= 2 {
		advice += sentence(m.hintAt("cell"))
	}
	return fault.Inputf("no reading of %s is of a cell in %s. The readings name %s; the list names %s. %s", m.file, x.file, listCounts(unmatched, 5), words.Some(names, 5), advice)
}
