package imports

import (
	"slices"
	"strings"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// signalsRole marks the many columns of a wide survey.
const signalsRole = "signals"

// A wideColumn may be a transmitter's. Its values decide: signals are negative,
// while a room's number or a time is not.
type wideColumn struct {
	column          int
	signals, strays int
	sumDBm          float64
	// firstStray is the error for the first value that is neither signal nor marker.
	firstStray error
	markers    []float64
}

var (
	otherMeasure = lazy.Regexp(`rsrq|sinr|snr|noise|ecio|ecno|^(mag|acc|gyro|ori)[a-z]*[xyz]$|^(x|y|z|lat|lon|lng|latitude|longitude|alt|altitude|elevation|level|temp|temperature|pitch|roll|yaw)$`)
	// At the end of a name, as in Office_5G or Office-2.4G, a G is for gigahertz.
	cellularTitle = lazy.Regexp(`rsrp|(^|[^a-z])(lte|nr|pci|enb|gnb|macro|pico|bs)($|[^a-z])|(^5g|(^|[^a-z\d.,])4g)($|[^a-z])`)
	wifiTitle     = lazy.Regexp(`wi-?fi|wlan|(^|[^a-z])w?ap($|[^a-z])|([0-9a-f]{2}[:-]){5}`)
)

func (s *survey) readWide(measure string) {
	name := s.column("place")
	if name < 0 {
		if name = s.Find("id", "name"); name >= 0 {
			s.roleOf[name] = "place"
		}
	}
	var columns []wideColumn
	for column, title := range s.header {
		if bare, unit := s.Unit(column); s.roleOf[column] == "" && title != "" && !otherMeasure().MatchString(table.Key(bare)) && !table.Metres.Has(unit) {
			columns = append(columns, wideColumn{column: column})
			_ = s.SetUnit(column, table.DBm) // What stands in brackets may be a band.
		}
	}
	if s.Find(s.roles.titles("time")...) >= 0 {
		s.takeAsLog()
	}
	var rows []int
	for s.next() {
		if point, ok := s.locate(); ok {
			s.addPlace(s.columns.read(s.list, s.Text(name)), point)
			rows = append(rows, s.row)
			for cell := range columns {
				s.readWideField(&columns[cell], cell)
			}
		}
	}
	s.nameByRow(rows)
	s.keepSignalColumns(columns, measure)
	s.dropFill()
}

func (s *survey) readWideField(c *wideColumn, cell int) {
	if c.strays > 100 && c.signals == 0 {
		return
	}
	switch value, ok, err := s.readSignal(c.column); {
	case err == nil && !ok:
	case ok && s.isMarker(value):
		if len(c.markers) < 8 && !slices.Contains(c.markers, value) {
			c.markers = append(c.markers, value)
		}
	case ok && weakestDBm < value && value < strongestDBm:
		c.signals, c.sumDBm = c.signals+1, c.sumDBm+value
		s.addReading(len(s.places)-1, channel.Reading{Cell: cell, DBm: value})
	default:
		if c.strays++; c.strays == 1 {
			c.firstStray = s.notSignalError(c.column)
		}
	}
}

// isSignal passes over a column of small negative numbers, such as a coordinate.
// One slip of the finger must not cost a transmitter that is seldom heard.
func (c *wideColumn) isSignal() bool {
	return c.signals > 4*max(c.strays-1, 0) && c.sumDBm/float64(c.signals) < -15
}

func (s *survey) keepSignalColumns(columns []wideColumn, measure string) {
	for _, c := range columns {
		for _, marker := range c.markers {
			if c.isSignal() {
				s.markers[marker]++
			}
		}
	}
	to := slices.Repeat([]int{-1}, len(columns))
	for i, c := range columns {
		neverHeard := c.signals+c.strays == 0 && !slices.ContainsFunc(c.markers, func(marker float64) bool { return s.markers[marker] == 0 })
		if !c.isSignal() && !neverHeard {
			continue
		}
		s.fail(c.firstStray)
		s.roleOf[c.column], to[i] = signalsRole, len(s.cells)
		s.cells = append(s.cells, s.transmitterOf(c.column, measure))
	}
	for place, readings := range s.readings {
		for i := range readings {
			readings[i].Cell = to[readings[i].Cell]
		}
		s.readings[place] = slices.DeleteFunc(readings, func(r channel.Reading) bool { return r.Cell < 0 })
	}
}

func (s *survey) transmitterOf(column int, measure string) Transmitter {
	title := strings.ToLower(s.header[column])
	name, unit := s.Unit(column)
	if !table.DBm.Has(unit) {
		name = s.header[column]
	}
	t := Transmitter{Name: name, Emission: Emission{Technology: WiFi}}
	if !wifiTitle().MatchString(title) && (measure == "rsrp" || cellularTitle().MatchString(title)) {
		t.Technology = LTE
		if services := parseServices(title); services != nil && services[0].technology == NR {
			t.Technology = NR
		}
		s.rsrp = s.rsrp || !strings.Contains(title, "rssi")
	}
	if s.Headerless() {
		if t.Name = "cell" + name; t.Technology == WiFi {
			t.Name = "ap" + name
		}
	}
	return t
}
