package imports

import (
	"cmp"
	"slices"
	"strings"
	"unique"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// A cellGroup is one of the sets of columns in which a drive test lists the serving
// cell or a neighbour, such as "N1 PCI", "N1 EARFCN" and "N1 RSRP". A column holds
// different cells from row to row, so it must not be read as a wide survey's.
type cellGroup struct {
	// columns holds the group's by role, and affix is what their titles share.
	columns map[string]int
	affix   string
}

// groupWords holds what stands within the affix for each role, the likeliest first.
var groupWords = vocabulary{
	"nr_rsrp": "ssrsrp", "rsrp": "rsrp rsrpdbm", "rssi": "rssi", "signal": "rxlev rscp level signal dbm",
	"pci": "pci psc physicalcellid identity", "cell": "eci nci cellid ci cid bssid mac", "node": "node enb enodeb",
	"arfcn": "earfcn dlearfcn arfcn nrarfcn uarfcn", "technology": "tech networktech rat", "band": "band", "channel": "channel", "frequency": "frequency freq",
	"bandwidth": "bandwidth", "sinr": "sinr sssinr snr",
}

var (
	signalRoles  = []string{"nr_rsrp", "rsrp", "rssi", "signal"}
	servingAffix = lazy.Regexp(`serv|pcell|primary`)
	nrTitle      = lazy.Regexp(`^(nci|nr?arfcn)$|(ss|nr)rsrp`)
	nrAffix      = lazy.Regexp(`^(serving|neighbou?r)?(nr|5g)|(nr|5g)\d*$`)
)

// findCellGroups returns those of the titles with an affix, unless the config names the cell.
func (s *survey) findCellGroups() (groups []cellGroup) {
	if _, named := s.named["cell"]; named {
		return nil
	}
	keys, columnOf := make([]string, len(s.header)), map[string]int{}
	for column := range s.header {
		if bare, _ := s.Unit(column); s.roleOf[column] == "" {
			keys[column] = table.Key(bare)
			columnOf[keys[column]] = column
		}
	}
	seen := map[[2]string]bool{{}: true}
	for _, key := range keys {
		for _, role := range signalRoles {
			for _, word := range groupWords.titles(role) {
				before, after, ok := strings.Cut(key, word)
				if !ok || seen[[2]string{before, after}] {
					continue
				}
				seen[[2]string{before, after}] = true
				if group, ok := newCellGroup(columnOf, before, after); ok {
					groups = append(groups, group)
				}
			}
		}
	}
	return groups
}

// newCellGroup reports false where the titles with an affix name no transmitter.
func newCellGroup(columnOf map[string]int, before, after string) (cellGroup, bool) {
	group := cellGroup{map[string]int{}, before + after}
	for role := range groupWords {
		for _, word := range slices.Backward(groupWords.titles(role)) {
			if column, ok := columnOf[before+word+after]; ok {
				group.columns[role] = column
			}
		}
	}
	// G-NetTrack has the PCI in NCell1, beside NCellid1.
	if column, ok := columnOf[before+"cell"+after]; ok && group.column("cell") < 0 {
		group.columns["cell"] = column
	} else if ok && group.column("pci") < 0 {
		group.columns["pci"] = column
	}
	return group, max(group.column("cell"), group.column("pci")) >= 0
}

func (g cellGroup) column(role string) int {
	if column, ok := g.columns[role]; ok {
		return column
	}
	return -1
}

// findCells returns the serving cell's columns and then its neighbours', or nil for a wide survey.
func (s *survey) findCells(measure string) []*cellColumns {
	groups := s.findCellGroups()
	for _, group := range groups {
		for role, column := range group.columns {
			s.roleOf[column] = role
		}
	}
	hint := ""
	if len(groups) > 0 && !s.hasPlainCell() {
		first := max(slices.IndexFunc(groups, func(g cellGroup) bool { return servingAffix().MatchString(g.affix) }), 0)
		for role, column := range groups[first].columns {
			if _, isNamed := s.named[role]; !isNamed {
				s.name(role, column)
			}
		}
		hint, groups = groups[first].technology(), slices.Delete(groups, first, first+1)
	}
	serving := s.findServing(measure, hint, len(groups) > 0)
	if serving == nil {
		return nil
	}
	cells := []*cellColumns{serving}
	for _, group := range groups {
		cells = append(cells, s.neighbourColumns(serving, group))
	}
	return cells
}

// hasPlainCell reports whether the columns outside the groups give a reading.
func (s *survey) hasPlainCell() bool {
	has := func(role string) bool { return s.freeColumn(role) >= 0 }
	return (has("cell") || has("pci")) && slices.ContainsFunc(signalRoles, has)
}

// technology returns "" unless the titles name one.
func (g cellGroup) technology() string {
	switch {
	case g.column("nr_rsrp") >= 0 || nrAffix().MatchString(g.affix):
		return "nr"
	case strings.Contains(g.affix, "lte") || strings.Contains(g.affix, "4g"):
		return "lte"
	}
	return ""
}

func (s *survey) findServing(measure, hint string, hasNeighbours bool) *cellColumns {
	c := &cellColumns{cell: s.column("cell"), pci: s.column("pci"), node: -1, rsrp: -1, nrRSRP: -1, rssi: -1, signal: -1, capabilities: -1, quality: -1, hint: "wifi"}
	// A signal that the config names comes before those that titles suggest.
	isNamed := func(role string) bool { return s.keys.Columns[role] != "" && s.named[role] >= 0 }
	for i, column := range []*int{&c.nrRSRP, &c.rsrp, &c.rssi, &c.signal} {
		if isNamed(signalRoles[i]) || !slices.ContainsFunc(signalRoles, isNamed) {
			*column = s.column(signalRoles[i])
			s.setUnit(*column, table.DBm, signalRoles[i] != "signal")
		}
	}
	if max(c.cell, c.pci) < 0 {
		c.cell = s.column("operator") // an SSID
	}
	if max(c.cell, c.pci) < 0 || max(c.rsrp, c.nrRSRP, c.rssi, c.signal) < 0 {
		return nil
	}
	cellTitle := ""
	if c.cell >= 0 {
		s.roleOf[c.cell], cellTitle = "cell", table.Key(s.header[c.cell])
	}
	if c.cell >= 0 || !hasNeighbours { // Else neighbours have no name of the same kind.
		c.node = s.column("node")
	}
	e := s.findEmission()
	c.emission, e.isSurvey = e, true
	if s.Find("auth_mode") >= 0 && cellTitle == "mac" {
		c.capabilities, e.hasARFCNs = s.Find("auth_mode"), true
	}
	c.quality = s.Find("best_quality")
	isCellular := c.pci >= 0 || c.node >= 0 || e.arfcn.column >= 0 || e.mnc >= 0
	isPCI := slices.Contains([]string{"pci", "physicalcellid", "psc"}, cellTitle)
	c.hasIdentities = slices.Contains([]string{"eci", "nci", "ci", "cid"}, cellTitle) || (!isPCI && (c.pci >= 0 || e.mnc >= 0 || (isCellular && cellTitle == "cellid")))
	if isCellular || measure == "rsrp" || (hasNeighbours && !meansAccessPoint(cellTitle)) || isPCI || cellTitle == "eci" {
		c.hint = "lte"
	}
	for _, column := range []int{c.cell, c.rsrp, e.arfcn.column} {
		if column >= 0 && nrTitle().MatchString(table.Key(s.header[column])) {
			c.hint = "nr"
		}
	}
	c.hint = cmp.Or(hint, c.hint)
	if c.hint != "wifi" && e.technology < 0 && max(c.rsrp, c.nrRSRP) >= 0 { // Every row goes by its RSRP.
		delete(s.roleOf, c.rssi)
		delete(s.roleOf, c.signal)
		c.rssi, c.signal = -1, -1
	}
	// An access point's SNR leaves out what its neighbours send.
	if c.sinr, c.nrSINR = -1, -1; c.hint != "wifi" || max(c.rsrp, c.nrRSRP) >= 0 || !meansAccessPoint(cellTitle) {
		c.sinr, c.nrSINR = s.column("sinr"), s.column("nr_sinr")
		s.setUnit(c.sinr, table.DBm, false)
		s.setUnit(c.nrSINR, table.DBm, false)
	}
	return c
}

func (s *survey) neighbourColumns(serving *cellColumns, g cellGroup) *cellColumns {
	c := &cellColumns{
		node: g.column("node"), cell: g.column("cell"), pci: g.column("pci"),
		rsrp: g.column("rsrp"), nrRSRP: g.column("nr_rsrp"), rssi: g.column("rssi"), signal: g.column("signal"), sinr: g.column("sinr"), nrSINR: -1,
		capabilities: -1, quality: -1, hint: g.technology(), isNeighbour: true, hasIdentities: serving.hasIdentities,
	}
	if c.mayHoldPCI = c.pci < 0 && c.node < 0 && serving.pci >= 0; serving.hint == "wifi" && c.hint == "" {
		c.hint = "wifi"
	}
	for _, column := range []int{c.rsrp, c.nrRSRP, c.rssi, c.signal} {
		s.setUnit(column, table.DBm, true)
	}
	own := *serving.emission
	own.technology, own.band, own.known, own.key = g.column("technology"), g.column("band"), map[string][]unique.Handle[Emission]{}, nil
	own.arfcn.column, own.channel.column, own.frequency.column, own.bandwidth.column = g.column("arfcn"), g.column("channel"), g.column("frequency"), g.column("bandwidth")
	s.setUnit(own.frequency.column, table.MHz, true)
	s.setUnit(own.bandwidth.column, table.MHz, true)
	c.emission = &own
	return c
}
