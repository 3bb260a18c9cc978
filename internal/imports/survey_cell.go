package imports

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// cellColumns are those that give one transmitter's reading in a long survey's row.
type cellColumns struct {
	node, cell, pci            int
	rsrp, nrRSRP, rssi, signal int
	sinr, nrSINR               int
	emission                   *emissionColumns
	// hint is the technology of a row that names none; "" takes the serving cell's.
	hint string
	// isNeighbour is true of the further cells in a row.
	isNeighbour bool
	// hasIdentities says that cell holds the numbers that networks broadcast, of which 0 is none.
	hasIdentities bool
	// mayHoldPCI is true of a neighbour's only identity, beside a serving cell that has a PCI.
	mayHoldPCI bool
	// capabilities is WiGLE's column of that content, and quality Kismet's; each is -1 in other logs.
	capabilities, quality int
}

// A heardCell is one reading, with the transmitter as the row names it.
type heardCell struct {
	listedCell
	channel.Reading
}

// An outcome says what a row, or a neighbour in it, gave.
type outcome struct {
	// why is the reason for skipping it.
	why string
	// isSurveyed is set where it shows that its place was surveyed, if only to hear nothing.
	isSurveyed bool
}

var (
	none       = outcome{}
	gotReading = outcome{isSurveyed: true}
)

// read returns a reading only with gotReading. serving is the cell that serves the place, if a row has named it.
func (c *cellColumns) read(s *survey, serving Emission) (heardCell, outcome) {
	if c.isNeighbour && s.IsMissing(c.cell) && s.IsMissing(c.pci) && s.IsMissing(c.signalColumn(s, LTE)) {
		return heardCell{}, none
	}
	h := heardCell{listedCell: listedCell{emission: c.readEmission(s, serving)}}
	if h.emission.Technology == Other {
		return h, outcome{why: "it is Bluetooth or another radio that serves no users"}
	}
	c.identify(s, &h.listedCell)
	if h.emission.Technology != WiFi && serving != (Emission{}) && (c.isNeighbour || h.id == "") {
		h.emission = asNeighbourOf(serving, h.emission)
	}
	column := c.signalColumn(s, h.emission.Technology)
	value, ok, err := s.readSignal(column)
	isNamed, isSilent := h.id != "" || h.pci != "", err == nil && (!ok || s.isMarker(value))
	switch {
	case !isNamed && isSilent && c.isNeighbour:
		return h, none
	case !isNamed && isSilent:
		return h, outcome{"nothing is heard there, which leaves the place uncovered", true}
	case !isNamed:
		return h, outcome{why: "the transmitter is unknown"}
	case isSilent && !ok && s.isLog && s.IsMissing(column): // The phone has a cell, so this is no hole.
		return h, outcome{why: "the signal is unknown"}
	case isSilent && table.IsUnavailable(value):
		s.tookAsUnknown(column)
		return h, outcome{why: "the signal is unknown"}
	case isSilent:
		if ok {
			s.markers[value]++
		}
		return h, outcome{"there is no signal", true}
	case err != nil || value <= weakestDBm || (value >= strongestDBm && !s.mayBeRelative) || value > highestLevel:
		s.fail(s.notSignalError(column))
		return h, none
	}
	if h.DBm = value; h.emission.Technology == LTE || h.emission.Technology == NR {
		s.rsrp = s.rsrp || column != c.rssi || c.emission.hasARFCNs
		h.SINRdB, h.HasSINR = c.readSINR(s, h.emission.Technology)
	}
	return h, gotReading
}

func (c *cellColumns) readEmission(s *survey, serving Emission) Emission {
	hint, name := c.hint, strings.ToLower(s.text(c.cell))
	isLogged := func(column int) bool {
		value, ok := figure(s.text(column))
		return !s.IsMissing(column) && (!ok || !s.isMarker(value))
	}
	switch {
	case hint == "":
		hint = cmp.Or(serving.Technology, LTE).String()
	case c.isNeighbour:
	case c.nrRSRP >= 0 && !isLogged(c.rsrp) && (isLogged(c.nrRSRP) || max(c.rsrp, c.rssi) < 0):
		hint = "nr"
	case hint != "wifi":
	case c.rsrp >= 0 && (!s.IsMissing(c.rsrp) || c.rssi < 0),
		cellularTitle().MatchString(name) && !wifiTitle().MatchString(name) && c.emission.channel.column < 0:
		hint = "lte"
	}
	// Older versions of WiGLE call every cell GSM, and give its technology as in "LTE;de".
	if stated, _, isCell := strings.Cut(s.text(c.capabilities), ";"); isCell && wigleKey().MatchString(name) && parseServices(stated) != nil {
		defer func(column int) { c.emission.technology = column }(c.emission.technology)
		c.emission.technology, hint = -1, stated
	}
	return c.emission.read(s.list, hint)[0].Value()
}

// asNeighbourOf fills in what a phone knows only of the cell that serves it.
func asNeighbourOf(serving, e Emission) Emission {
	if e.Operator == (Operator{}) || (e.Operator.Code == "" && e.Operator.Name == serving.Operator.Name) {
		e.Operator = serving.Operator
	}
	if e.Band.MHz == 0 && e.Technology == serving.Technology {
		e.Band = serving.Band
	}
	return e
}

// wigleKey is how WiGLE names a cell: MCC and MNC, area, and identity.
var wigleKey = lazy.Regexp(`^(\d*|null|nullnull)_-?\d+_(-?\d+)$`)

const highestPCI = 1007 // NR's; LTE has 504 and UMTS 512.

// identify reads the names that a row has for its transmitter.
func (c *cellColumns) identify(s *survey, cell *listedCell) {
	if cell.emission.Technology == WiFi {
		if cell.name = cmp.Or(s.text(c.cell), s.text(c.pci)); slices.Contains(noAddress, table.Key(cell.name)) {
			cell.name = ""
		}
		if cell.id = table.Fold(cell.name); macAddress().MatchString(cell.name) {
			cell.id = table.Key(cell.name)
		}
		return
	}
	node := s.code(c.node, 1, 1<<32)
	cell.pci = s.code(c.pci, 0, highestPCI)
	switch {
	case c.isNeighbour && cell.pci != "": // Its other identity lacks the node, or is 0.
	case node != "":
		cell.name = s.code(c.cell, 0, math.MaxFloat64)
	case c.hasIdentities:
		cell.name = s.cellIdentity(c.cell)
	default:
		cell.name = s.label(c.cell)
	}
	number, isNumber := figure(cell.name)
	// Whatever its title, a column that has held an identity of over 16 bits holds no mere row numbers.
	c.hasIdentities = c.hasIdentities || (isNumber && number > 1<<16)
	var key []string
	if !isNumber {
		key = wigleKey().FindStringSubmatch(cell.name)
	}
	switch {
	case key != nil:
		cell.emission.Operator.Code = cmp.Or(cell.emission.Operator.Code, parseNetworkCode(key[1]))
		if identity, _ := figure(key[2]); identity <= 0 || identity == 65535 || table.IsUnavailable(identity) {
			cell.name = ""
		}
	case c.mayHoldPCI && isNumber && number <= highestPCI:
		cell.pci, cell.name = cell.name, ""
	case node != "" && c.cell < 0 && cell.pci != "":
		cell.name = node + "-" + cell.pci
	case node != "" && cell.name != "":
		cell.name = node + "-" + cell.name
		// An LTE identity is its node's number and 8 bits more.
		if eNodeB, ok := figure(node); ok && isNumber && number < 256 && cell.emission.Technology == LTE {
			cell.id = strconv.FormatFloat(256*eNodeB+number, 'f', -1, 64)
		}
	}
	cell.id = cmp.Or(cell.id, table.Fold(cell.name))
}

// signalColumn returns the column that holds the signal of a row of some technology.
// Beside an RSRP, a cell's RSSI is that of all cells on the carrier, and never stands in for it.
func (c *cellColumns) signalColumn(s *survey, technology Technology) int {
	order := []int{c.rssi, c.signal, c.rsrp, c.nrRSRP}
	switch technology {
	case LTE:
		order = []int{c.rsrp, c.rssi, c.signal, c.nrRSRP}
	case NR:
		if order = []int{c.nrRSRP, c.rsrp, c.rssi, c.signal}; s.IsMissing(c.nrRSRP) && c.rsrp >= 0 {
			return c.rsrp
		}
	case WiFi:
		if c.quality >= 0 && s.text(c.signal) == "0" { // airodump-ng's form of Kismet's table
			return c.quality
		}
	default:
		if s.IsMissing(c.rssi) && c.signal >= 0 {
			return c.signal
		}
	}
	return order[slices.IndexFunc(order, func(column int) bool { return column >= 0 })]
}

func (c *cellColumns) readSINR(s *survey, technology Technology) (float32, bool) {
	q := quantity{column: c.sinr, role: "SINR", low: -1000, high: 1000, unknown: []float64{99, 127, 255, 999, -99, -999}}
	if technology == NR && !s.IsMissing(c.nrSINR) {
		q.column = c.nrSINR
	}
	if value := s.number(q); value != nil {
		return float32(*value), true
	}
	return 0, false
}
