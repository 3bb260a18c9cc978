package imports

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unique"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/rat"
)

// Equipment is what a file states about a transmitter. Nil stands for "not stated".
type Equipment struct {
	Tier                                       string
	HeightM, TiltDeg, PowerDBm, GainDBi, Floor *float64
	// EIRPDBm is the power with the antenna's gain.
	EIRPDBm                *float64
	MaxUsers, BackhaulMbps rat.Limit
	MIMO                   MIMO
	AirtimeFair            *bool
	// OffsetDB is what the network adds to the cell's RSRP today.
	OffsetDB *float64
	// AzimuthsDeg has a bearing for each cell; Omni asks for one cell with none.
	AzimuthsDeg []float64
	Omni        bool
	// Pattern is the file that the row names. Tilts is for a cell that has this or its tier's, in place of TiltDeg.
	Pattern *PatternFile
	Tilts   Tilts
	// Asleep says that the cell stays in the network, and neither serves nor interferes.
	Asleep bool
	Tuning
	// IsAimAssumed is true where AzimuthsDeg only spread a site's cells around it.
	IsAimAssumed bool
	// PCI and Identity are only passed on to a list that hetsim writes.
	PCI, Identity string
	// Written is nil unless hetsim wrote the row.
	Written *Written
}

// A siteList holds a row's worth of each emission, with its position in spots.
type siteList struct {
	spots
	entries []siteEntry
	// crowdsourced is set for OpenCellID and its like, whose rows are cells at
	// estimated positions.
	crowdsourced bool
}

// A siteEntry is kept small: a country's OpenCellID export has millions.
type siteEntry struct {
	site, cell string
	emission   unique.Handle[Emission]
	// equipment is nil where the list has no column for any.
	equipment *Equipment
	samples   float32
	// row counts the file's rows from 1.
	row int32
}

type siteColumns struct {
	position                    positionColumns
	emission                    *emissionColumns
	equipment                   equipmentColumns
	site, cell, name, azimuth   int
	sectors, samples, eirp      quantity
	height, tilt, power, gain   quantity
	mechanicalTilt, floor, cost quantity
	pattern                     *patternColumn
	hasTotalTilt                bool
	hasEquipment                bool
	listsAccessPoints           bool
	pci, identity               int
	status                      *statusColumns
	written                     *writtenColumns
}

type equipmentColumns struct {
	tier, maxUsers, backhaul       int
	streams, mimo, sharing, offset quantity
	tuning                         tuningColumns
}

func (l *list) findEquipment() equipmentColumns {
	c := equipmentColumns{
		l.column("tier"), l.column("max_users"), l.column("backhaul"),
		l.quantity("streams", nil, 1, mostStreams), l.quantity("mimo", nil, 0, 0), l.quantity("sharing", nil, 0, 0), l.quantity("offset", nil, -24, 24),
		l.findTuning(),
	}
	// In an operator's list these may say that a cell has MIMO at all, or who shares its mast.
	c.mimo.sure, c.sharing.sure = false, false
	l.setUnit(c.backhaul, table.Mbps, true)
	return c
}

func (c equipmentColumns) read(l *list) Equipment {
	e := Equipment{Tier: l.text(c.tier), MIMO: l.readMIMO(c.mimo, c.streams), OffsetDB: l.number(c.offset)}
	var err error
	if e.AirtimeFair, err = ratfile.ReadSharing(l.Reader, c.sharing.column); err != nil {
		l.badValue(c.sharing, err)
	}
	e.MaxUsers, err = ratfile.ReadMaxUsers(l.Reader, c.maxUsers)
	l.fail(err)
	e.BackhaulMbps, err = ratfile.ReadBackhaul(l.Reader, c.backhaul)
	l.fail(err)
	c.tuning.read(l, &e)
	return e
}

// openCellIDColumns are the roles of the 14 columns of OpenCellID's export.
var openCellIDColumns = []string{"technology", "mcc", "mnc", "", "cell", "", "longitude", "latitude", "", "samples", "", "", "", ""}

var isElectricalTilt = lazy.Regexp(`electrical|^etilt|^edt`)

func meansAccessPoint(word string) bool {
	return slices.Contains([]string{"ap", "wap", "apname", "accesspoint", "bssid"}, table.Key(word))
}

func (l *list) findSiteColumns(areCandidates bool) siteColumns {
	if l.Headerless() && len(l.header) == len(openCellIDColumns) && len(l.named) == 0 {
		l.nameInOrder(openCellIDColumns)
	}
	c := siteColumns{position: l.requirePosition(), emission: l.findEmission(), site: l.column("site"), cell: l.column("cell"), name: -1}
	if c.site < 0 && c.cell < 0 {
		c.name = l.column("name")
	}
	c.written = l.findWritten()
	c.emission.findFlags(l)
	c.status = l.findStatus(areCandidates)
	c.listsAccessPoints = l.column("ssid") >= 0 || (c.cell >= 0 && meansAccessPoint(l.header[c.cell]))
	c.samples = l.quantity("samples", nil, 0, 1e12)
	rolesBefore := len(l.roleOf)
	l.reserveMaxPower()
	c.power = l.quantity("power", table.DBm, -100, 90)
	c.equipment, c.azimuth, c.sectors = l.findEquipment(), l.column("azimuth"), l.quantity("sectors", nil, 1, 24)
	l.setUnit(c.azimuth, table.Degrees, false)
	c.height, c.tilt = l.quantity("height", table.Metres, 0, 2000), l.quantity("tilt", table.Degrees, -90, 90)
	// A total tilt has the mechanical one in it already.
	c.hasTotalTilt = c.tilt.column >= 0 && !isElectricalTilt().MatchString(table.Key(l.header[c.tilt.column]))
	if c.mechanicalTilt.column = -1; !c.hasTotalTilt {
		c.mechanicalTilt = l.quantity("mechanical_tilt", table.Degrees, -90, 90)
	}
	c.gain, c.eirp = l.quantity("gain", nil, -50, 60), l.quantity("eirp", table.DBm, -50, 100)
	c.floor, c.cost = l.quantity("floor", nil, -20, 200), l.quantity("cost", table.Money, 0, 1e18).typed()
	c.pci, c.identity = l.freeColumn("pci"), l.freeColumn("identity")
	c.hasEquipment = len(l.roleOf) > rolesBefore || len(l.keys.Columns) > 0
	return c
}

// readSites returns an empty list where the config names no file. The key is "" for candidates.
func (in *importer) readSites(keys config.ListFile, key string) (*siteList, error) {
	if keys.File == "" {
		return &siteList{}, nil
	}
	l, err := openList(in.cfg, key, keys, siteRoles)
	if err != nil {
		return nil, err
	}
	defer l.close()
	return in.readSiteRows(l)
}

func (in *importer) readSiteRows(l *list) (*siteList, error) {
	sites, key := &siteList{}, l.key
	c := l.findSiteColumns(key == "")
	c.addPatterns(l, in.cfg)
	sites.crowdsourced = c.emission.mnc >= 0 && c.cell >= 0 && c.site < 0 && c.azimuth < 0 && (c.samples.column >= 0 || c.emission.mcc >= 0)
	if sites.crowdsourced {
		l.TakeAsLog()
	}
	for l.next() {
		c.readRow(l, sites)
		if len(sites.entries) > limits.SiteRows {
			return nil, l.Errorf(-1, "there are more rows than the limit of %d", limits.SiteRows)
		}
	}
	if err := l.err(); err != nil {
		return nil, err
	}
	content := words.Counted(l.Rows(), l.Noun)
	if l.Headerless() && sites.crowdsourced {
		content += " of OpenCellID's export, without its header"
	}
	l.report(in, content)
	if c.written != nil && len(in.cfg.Sites.Columns) > 0 {
		in.notef("%s: hetsim wrote it, so sites.columns does not apply", l.Name())
	}
	c.status.report(in, l)
	c.pattern.report(in, l)
	l.reportMissing(in, "site cell name", "operator mnc", "technology", "band frequency arfcn channel technology", "bandwidth", "height", "azimuth", "tilt mechanical_tilt", "power eirp", "status")
	if key == "" {
		l.reportMissing(in, "cost")
	} else {
		sites.unify(in, l.Name())
	}
	for _, column := range []int{c.power.column, c.eirp.column} {
		if column < 0 {
			continue
		}
		// Regulators also give watts and dBW under a bare title.
		if _, unit := l.Unit(column); unit == "" && !strings.HasSuffix(table.Key(l.header[column]), "dbm") {
			in.assumef("Bare numbers in column %s are dBm; if they are not, end its title in (W) or (dBW).", l.Label(column))
		}
	}
	return sites, l.settleCoordinates(in, c.position, &sites.spots)
}

func (c *siteColumns) readRow(l *list, sites *siteList) {
	if !c.status.allows(l) {
		return
	}
	point, ok := l.position(c.position)
	if !ok && l.features == nil && l.text(c.azimuth) != "" {
		l.Skip("a sector has no position: give it in every row, since CSV keeps merged cells only in their first")
		return
	} else if !ok {
		l.skipUnplaced()
		return
	}
	entry := siteEntry{site: cmp.Or(l.label(c.site), l.text(c.name)), cell: l.label(c.cell), samples: 1, row: int32(l.row)}
	// Phones all over a region report such a cell, so its position is no mast's.
	if sites.crowdsourced && !l.IsMissing(c.cell) {
		if entry.cell = l.cellIdentity(c.cell); entry.cell == "" {
			l.Skip("the cell's identity is a number that means unknown")
			return
		}
	}
	if samples := l.number(c.samples); samples != nil {
		entry.samples = float32(max(*samples, 1))
	}
	hint := l.text(c.equipment.tier)
	if c.listsAccessPoints || (hint != "" && meansAccessPoint(hint)) {
		hint = "wifi"
	}
	emissions := c.emission.read(l, hint)
	written := c.written.read(l, sites)
	if c.hasEquipment || written != nil {
		entry.equipment = c.readEquipment(l, emissions[0].Value().Technology, written)
	}
	if written != nil {
		entry.site, entry.cell = cmp.Or(l.Text(c.site), l.Text(c.cell)), cmp.Or(l.Text(c.cell), l.Text(c.site), "s"+strconv.Itoa(l.row))
		written.hasNoPattern = l.Text(c.pattern.column) == NoLabel
		if written.IsAlwaysKept {
			sites.exempt(len(emissions))
		}
	}
	for _, entry.emission = range emissions {
		sites.entries = append(sites.entries, entry)
		sites.add(point, l.Line())
	}
}

// unify writes each operator and carrier in one way.
func (s *siteList) unify(in *importer, file string) {
	handles, counts := map[unique.Handle[Emission]]int{}, map[Emission]int{}
	for i := range s.entries {
		handles[s.entries[i].emission]++
	}
	for handle, count := range handles {
		counts[handle.Value()] = count
	}
	to := map[unique.Handle[Emission]]unique.Handle[Emission]{}
	for from, e := range in.unify(file, counts, false) {
		to[unique.Make(from)] = unique.Make(e)
	}
	for i := range s.entries {
		s.entries[i].emission = cmp.Or(to[s.entries[i].emission], s.entries[i].emission)
	}
}

func (c *siteColumns) readEquipment(l *list, technology Technology, written *Written) *Equipment {
	e := c.equipment.read(l)
	e.Written, e.PCI, e.Identity = written, l.text(c.pci), l.text(c.identity)
	// An access point can be turned down to −1 dBm, and no cell can.
	if c.power.unknown = minusOne; technology == WiFi || written != nil {
		c.power.unknown = nil
	}
	c.eirp.unknown = c.power.unknown
	e.HeightM, e.TiltDeg, e.PowerDBm, e.GainDBi = l.number(c.height), l.number(c.tilt), l.number(c.power), l.number(c.gain)
	e.Pattern, e.Tilts = c.pattern.read(l), c.tilts(l, e.TiltDeg, l.number(c.mechanicalTilt))
	if mechanical := e.Tilts.MechanicalDeg; mechanical != nil && !c.hasTotalTilt {
		e.TiltDeg = new(min(max(*mechanical+*cmp.Or(e.TiltDeg, new(0.0)), -90), 90))
	}
	e.EIRPDBm, e.Floor, e.Cost = l.number(c.eirp), l.number(c.floor), l.number(c.cost)
	e.AzimuthsDeg, e.Omni = c.readAzimuths(l, written != nil)
	if sectors := l.number(c.sectors); sectors != nil && len(e.AzimuthsDeg) <= 1 && !e.Omni {
		first := append(e.AzimuthsDeg, 180 / *sectors)[0]
		if *sectors >= 2 {
			e.AzimuthsDeg = evenAzimuths(first, int(*sectors))
		}
		e.Omni = e.AzimuthsDeg == nil
	}
	return &e
}

var minusOne = []float64{-1}

func evenAzimuths(firstDeg float64, sectors int) []float64 {
	azimuths := make([]float64, sectors)
	for i := range azimuths {
		azimuths[i] = math.Mod(firstDeg+360*float64(i)/float64(sectors), 360)
	}
	return azimuths
}

// readAzimuths takes one bearing, several as in 0/120/240, or "omni".
func (c *siteColumns) readAzimuths(l *list, isWritten bool) (azimuthsDeg []float64, omni bool) {
	text := l.text(c.azimuth)
	if slices.Contains([]string{"omni", "omnidirectional", "nd"}, table.Key(text)) {
		return nil, true
	}
	q := quantity{column: c.azimuth, role: "azimuth", low: -360, high: 360, unknown: minusOne, sure: text != "" && strings.HasPrefix(table.Key(l.header[c.azimuth]), "azimuth")}
	if isWritten { // A search may have turned the cell past north.
		q.low, q.high, q.unknown = -720, 720, nil
	}
	parts := strings.FieldsFunc(text, func(r rune) bool {
		return strings.ContainsRune("/;| ", r) || (r == ',' && strings.Count(text, ",") > 1)
	})
	for _, part := range parts[:min(len(parts), 24)] {
		if azimuth, err := strconv.ParseFloat(strings.Trim(part, "°,"), 64); err == nil && math.Abs(azimuth) <= 360 {
			azimuthsDeg = append(azimuthsDeg, azimuth)
		}
	}
	if len(parts) > 1 && len(azimuthsDeg) == len(parts) {
		return azimuthsDeg, false
	}
	if azimuth := l.number(q); azimuth != nil {
		return []float64{*azimuth}, false
	}
	return nil, false
}

// selectSites applies the filter on operator, technology and band.
func (in *importer) selectSites(sites *siteList) error {
	if len(sites.points) == 0 {
		return nil
	}
	c := census{file: sites.file, noun: "cell", cells: map[Emission]int{}, sites: sites.countSites}
	if sites.entries[len(sites.entries)-1].cell == "" {
		c.noun = "site carrier"
	}
	for _, row := range sites.rows {
		if entry := &sites.entries[row]; !sites.exempted[row] {
			c.cells[entry.emission.Value()]++
			c.isFiltered = c.isFiltered || entry.written() != nil
		}
	}
	if len(c.cells) == 0 {
		return nil
	}
	kept, err := in.choose(c)
	sites.keep(func(i int) bool {
		return sites.exempted[sites.rows[i]] || kept[sites.entries[sites.rows[i]].emission.Value()]
	})
	return err
}

func (s *siteList) countSites(emissions map[Emission]bool) map[Operator]int {
	seen, counts := map[siteKey]bool{}, map[Operator]int{}
	for i, row := range s.rows {
		if key := s.siteKey(i); emissions[s.entries[row].emission.Value()] && !seen[key] {
			seen[key] = true
			counts[key.operator]++
		}
	}
	return counts
}
