package imports

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

// A Transmitter is one cell, or one carrier of a site with all its sectors.
type Transmitter struct {
	Name, Site string
	scenario.Point
	Emission
	// With neither AzimuthsDeg nor Omni, the transmitter has its tier's sectors.
	Equipment
}

// mostUnaimedCells is the most cells without azimuths that are taken for one
// carrier's sectors. More than that must be on carriers that the list does not name.
const mostUnaimedCells = 6

// A siteKey tells sites apart: by base station, or else by name and position.
type siteKey struct {
	operator Operator
	name     string
	position orb.Point
	// node is LTE for an eNodeB and NR for a gNodeB, whose cells have no position in common.
	node Technology
}

func (s *siteList) siteKey(i int) siteKey {
	entry := &s.entries[s.rows[i]]
	e := entry.emission.Value()
	if s.crowdsourced && e.Technology == LTE {
		// An LTE cell identity is the eNodeB's 20 bits and the cell's 8 (TS 36.413 Section 9.2.1.38).
		if identity, err := strconv.ParseUint(entry.cell, 10, 28); err == nil && identity >= 256 {
			return siteKey{operator: e.Operator, name: "enb" + strconv.FormatUint(identity>>8, 10), node: LTE}
		}
	}
	if s.crowdsourced && e.Technology == NR {
		// Of an NR identity's 36 bits, the operator gives 22 to 32 to the gNodeB (TS 38.413 Section 9.3.1.6).
		if identity, err := strconv.ParseUint(entry.cell, 10, 36); err == nil && identity >= 1<<12 {
			return siteKey{operator: e.Operator, name: "gnb" + strconv.FormatUint(identity>>12, 10), node: NR}
		}
	}
	return siteKey{operator: e.Operator, name: entry.site, position: s.points[i]}
}

// Rows of one name are one site within these distances of the first. A position may be
// rounded in some rows, and one gNodeB may drive the radios of a whole region.
const (
	sameSiteM   = 5
	sameGNodeBM = 1000
)

// A siteIndex finds the site that a row belongs to. Its keys hold a square of a grid as their position.
type siteIndex map[siteKey][]*site

// find adds the site where it is new.
func (x siteIndex) find(key siteKey, at orb.Point) (found *site, isNew bool) {
	own, reachM, squares := key, 0.0, []float64{0}
	if key.name != "" && key.node != LTE {
		if reachM, squares = sameSiteM, []float64{0, -1, 1}; key.node == NR {
			reachM = sameGNodeBM
		}
		// "A-01" is "a01", and a spreadsheet drops the zeros of "0012".
		key.name, key.position = withoutZeros(cmp.Or(table.Key(key.name), key.name)), orb.Point{math.Floor(at[0] / reachM), math.Floor(at[1] / reachM)}
	}
	for _, east := range squares {
		for _, north := range squares {
			near := key
			near.position = orb.Point{key.position[0] + east, key.position[1] + north}
			for _, other := range x[near] {
				if reachM == 0 || planar.Distance(other.first, at) <= reachM {
					return other, false
				}
			}
		}
	}
	found = &site{siteKey: own, first: at}
	x[key] = append(x[key], found)
	return found, true
}

// A site holds the entries that stand on one mast, by carrier.
type site struct {
	siteKey
	// first is the position of its first row.
	first    orb.Point
	at       scenario.Point
	samples  float64
	carriers [][]*siteEntry
}

func (s *siteList) group() []*site {
	var sites []*site
	index := siteIndex{}
	type carrierKey struct {
		*site
		Emission
	}
	carrierOf := map[carrierKey]int{}
	for i, row := range s.rows {
		entry := &s.entries[row]
		at, isNew := index.find(s.siteKey(i), s.points[i])
		if isNew {
			sites = append(sites, at)
		}
		// The running mean gives a cell's estimate the weight of its samples.
		at.samples += float64(entry.samples)
		share := float64(entry.samples) / at.samples
		at.at.X, at.at.Y = at.at.X+share*(s.points[i][0]-at.at.X), at.at.Y+share*(s.points[i][1]-at.at.Y)
		carrier, ok := carrierOf[carrierKey{at, entry.emission.Value()}]
		if !ok {
			carrier, at.carriers = len(at.carriers), append(at.carriers, nil)
			carrierOf[carrierKey{at, entry.emission.Value()}] = carrier
		}
		at.carriers[carrier] = append(at.carriers[carrier], entry)
	}
	return sites
}

// An arranger turns sites into transmitters, and counts what it had to assume.
type arranger struct {
	transmitters []Transmitter
	siteNames    Names
	// reused holds the cells' names that several sites have, such as Alpha.
	reused map[string]bool

	// nodes and nodeCells count the base stations that were put together, and their cells.
	nodes, nodeCells                   [NR + 1]int
	repeated, crowded, spread, renamed int
}

func (in *importer) arrangeSites(list *siteList) {
	written, list := list.takeWritten()
	a := arranger{transmitters: written, reused: list.reusedCellNames()}
	sites := list.group()
	for _, s := range sites {
		a.addSite(s, list.crowdsourced)
	}
	if in.Transmitters = a.transmitters; len(sites) == 0 {
		return
	}
	for technology, noun := range []string{LTE: "eNodeB", NR: "gNodeB"} {
		if a.nodes[technology] > 0 {
			in.notef("%s: grouped %s into %s, each at the mean position of its cells", list.file,
				words.Counted(a.nodeCells[technology], Technology(technology).String()+" cell"), words.Counted(a.nodes[technology], noun))
		}
	}
	if a.nodes[NR] > 0 {
		in.assumef("NR cells within %d m of each other are one site if the first 24 bits of their identities agree.", sameGNodeBM)
	}
	if a.repeated > 0 {
		in.notef("%s: merged %s with an earlier one of the same site, carrier and azimuth", list.file, words.Counted(a.repeated, "listed carrier"))
	}
	if a.crowded > 0 {
		in.notef("%s: %s have no azimuth and share a site and carrier with %d or more others: such a site gets its tier's sectors in their place",
			list.file, words.Counted(a.crowded, "cell"), mostUnaimedCells)
	}
	if a.renamed > 0 {
		in.notef("%s: %s had the name of another, and got a suffix such as ~2", list.file, words.Counted(a.renamed, "site"))
	}
	if a.spread > 0 {
		in.assumef("%s of %s share a site and have no azimuth: they are spread evenly around it.", words.Counted(a.spread, "cell"), list.file)
	}
	if list.crowdsourced {
		in.notef("%s: warning: OpenCellID's positions are estimates, often hundreds of metres from the mast", list.file)
		in.assumef("OpenCellID's positions are estimates from where phones heard a cell, and it misses cells and keeps dead ones.")
	}
}

func (a *arranger) addSite(s *site, crowdsourced bool) {
	first := s.carriers[0][0]
	wanted := cmp.Or(s.name, first.cell, "s"+strconv.Itoa(int(first.row)))
	name := a.siteNames.Unique(wanted)
	if name != wanted && s.node == Unstated {
		a.renamed++
	}
	for _, entries := range s.carriers {
		base := Transmitter{Name: name, Site: name, Point: s.at, Emission: entries[0].emission.Value()}
		if len(s.carriers) > 1 {
			base.Name += "-" + base.label()
		}
		if s.node != Unstated {
			a.nodeCells[s.node] += len(entries)
			a.transmitters = append(a.transmitters, base.with(entries[0]))
		} else {
			a.addCarrier(base, a.withoutRepeats(entries), crowdsourced)
		}
	}
	if s.node != Unstated {
		a.nodes[s.node]++
	}
}

// label tells the carriers of one site apart.
func (e Emission) label() string {
	var parts []string
	if e.Technology != Unstated {
		parts = append(parts, strings.ToLower(e.Technology.String()))
	}
	if e.Band.MHz > 0 {
		parts = append(parts, e.Band.String())
	}
	if e.Channel > 0 {
		parts = append(parts, "ch"+strconv.Itoa(e.Channel))
	}
	return cmp.Or(strings.Join(parts, "-"), "cell")
}

func (t Transmitter) with(entry *siteEntry) Transmitter {
	if entry.equipment != nil {
		t.Equipment = *entry.equipment
	}
	return t
}

// withoutRepeats drops the rows that regulators repeat for each licence or antenna.
func (a *arranger) withoutRepeats(entries []*siteEntry) []*siteEntry {
	type antenna struct {
		cell, tier     string
		azimuth, floor float64
		// The two beams of one panel share their azimuth.
		pattern *PatternFile
	}
	seen := map[antenna]bool{}
	return slices.DeleteFunc(entries, func(entry *siteEntry) bool {
		e := Transmitter{}.with(entry)
		key := antenna{cell: table.Fold(entry.cell), tier: table.Key(e.Tier), azimuth: append(slices.Clip(e.AzimuthsDeg), -1000)[0], floor: *cmp.Or(e.Floor, new(0.0)), pattern: e.Pattern}
		repeated := seen[key]
		if seen[key] = true; repeated {
			a.repeated++
		}
		return repeated
	})
}

// addCarrier adds the rows of one site and carrier. A row that names a cell is one
// cell, never a site of three.
func (a *arranger) addCarrier(base Transmitter, entries []*siteEntry, crowdsourced bool) {
	isUnaimedCell := func(entry *siteEntry) bool {
		e := base.with(entry)
		return entry.cell != "" && e.AzimuthsDeg == nil && !e.Omni && e.Technology != WiFi
	}
	unaimed := slices.DeleteFunc(slices.Clone(entries), func(entry *siteEntry) bool { return !isUnaimedCell(entry) })
	if len(unaimed) > mostUnaimedCells {
		a.crowded += len(unaimed)
		a.transmitters = append(a.transmitters, base.with(unaimed[0]))
		entries, unaimed = slices.DeleteFunc(entries, isUnaimedCell), nil
	}
	for i, entry := range entries {
		t := base.with(entry)
		switch {
		case entry.site != "" && (isSectorLabel(entry.cell) || a.reused[entry.cell]):
			t.Name += "-" + entry.cell
		case entry.cell != "" && crowdsourced:
			t.Name = strings.ToLower(t.Technology.String()) + entry.cell
		case entry.cell != "":
			t.Name = entry.cell
		case len(entries) > 1:
			t.Name += "-" + strconv.Itoa(i+1)
		}
		if place := slices.Index(unaimed, entry); place >= 0 && len(unaimed) > 1 {
			t.AzimuthsDeg = evenAzimuths(180/float64(len(unaimed)), len(unaimed))[place : place+1]
			t.IsAimAssumed = true
			a.spread++
		} else if place >= 0 {
			t.Omni = true
		}
		a.transmitters = append(a.transmitters, t)
	}
}

func (s *siteList) reusedCellNames() map[string]bool {
	siteOf, reused := map[string]string{}, map[string]bool{}
	for _, row := range s.rows {
		if entry := &s.entries[row]; entry.site != "" && entry.cell != "" {
			if siteOf[entry.cell] = cmp.Or(siteOf[entry.cell], entry.site); siteOf[entry.cell] != entry.site {
				reused[entry.cell] = true
			}
		}
	}
	return reused
}

// isSectorLabel is true of the 1, 2, 3 or A, B, C that every site repeats.
func isSectorLabel(name string) bool {
	return len(name) == 1 || (len(name) == 2 && strings.Trim(name, "0123456789") == "")
}
