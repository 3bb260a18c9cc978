package imports

import (
	"bytes"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/scenario"
)

// PlacedByTitle is that of the column by which a list that hetsim wrote is known.
const PlacedByTitle = "placed_by"

// What placed a written row's cell, unless a tier's layout did.
const (
	PlacedByList = "list"
	PlacedByTune = "tune"
)

var placers = []string{PlacedByList, PlacedByTune, "positions", "hexagons", "grid", "uniform", "poisson", "hotspots"}

// Assumable names the settings that a written row may mark as assumed.
var Assumable = []string{"tilt", "azimuth", "power", "channel", "width", "offset"}

// NoLabel stands for a carrier's empty label, and for no pattern where the tier has one.
const NoLabel = "(none)"

// Written is what only a row that hetsim wrote states. Such a row is one cell, with its names as they stand.
type Written struct {
	PlacedBy string
	// Assumed holds some of [Assumable].
	Assumed []string
	// MeasuredAs is the cell's name in a calibration, where it would not be found or would be turned without.
	MeasuredAs string
	// costAs names the cell whose row has the cost of both.
	costAs string
	// IsAlwaysKept says that no filter applies to the row.
	IsAlwaysKept bool
	// Hotspots, unless nil, is the draw of those in which the list's sites stand.
	Hotspots *scenario.HotspotDraw

	// These take the place of what would follow from the other columns, unless they are zero.
	frequencyGHz, channel, downlinkShare, beamformingDB, load *float64
	carrier, rate, antenna                                    string
	siteID                                                    uint64
	hasNoPattern                                              bool
}

// Assumes is false for a row that hetsim did not write.
func (w *Written) Assumes(setting string) bool {
	return w != nil && slices.Contains(w.Assumed, setting)
}

// Complete gives a cell what the usual columns cannot say.
func (w *Written) Complete(cell *scenario.Cell) {
	for field, value := range map[*float64]*float64{
		&cell.FrequencyGHz: w.frequencyGHz, &cell.DownlinkShare: w.downlinkShare, &cell.BeamformingDB: w.beamformingDB, &cell.Load: w.load,
	} {
		if value != nil {
			*field = *value
		}
	}
	for field, text := range map[*string]string{&cell.Carrier: w.carrier, &cell.Rate: w.rate, &cell.Antenna: w.antenna} {
		if text != "" {
			*field = strings.TrimSuffix(text, NoLabel)
		}
	}
	if w.hasNoPattern {
		cell.Pattern, cell.MechanicalTiltDeg = "", 0
	}
	if cell.SiteID = w.siteID; w.channel != nil {
		cell.Channel = int(*w.channel)
	}
}

type writtenColumns struct {
	placedBy, assumed, measuredAs, alwaysKept, hotspots, origin int
	costAs, carrier, rate, antenna, siteID                      int
	frequency, channel, downlinkShare, beamforming, load        quantity
}

// isWritten reports whether hetsim wrote a site list. Another list's "Placed by" comes without the columns that hetsim always writes.
func (l *list) isWritten() bool {
	lacks := func(title string) bool { return l.Find(title) < 0 }
	return l.key == "sites" && l.features == nil && !slices.ContainsFunc([]string{PlacedByTitle, "cell", "tier"}, lacks)
}

// findWritten returns nil for any other list.
func (l *list) findWritten() *writtenColumns {
	if !l.isWritten() {
		return nil
	}
	column := func(title string) int {
		l.name(title, l.Find(title))
		return l.named[title]
	}
	number := func(title string, low, high float64) quantity {
		return quantity{column: column(title), role: title, low: low, high: high, sure: true, isTyped: true}
	}
	return &writtenColumns{
		column(PlacedByTitle), column("assumed"), column("measured_as"), column("always_kept"), column("hotspots"), column("plane_origin"),
		column("cost_as"), column("model_carrier"), column("model_rate"), column("model_antenna"), column("shadowing_key"),
		number("model_frequency_ghz", 0.01, 300), number("model_channel", 0, 1e6), number("downlink_share", 0, 1), number("beamforming_db", 0, 40), number("model_load", 0, 1),
	}
}

// read returns nil for a row that someone added, which is read as in any list.
func (c *writtenColumns) read(l *list, sites *siteList) *Written {
	if c == nil || l.IsMissing(c.placedBy) {
		return nil
	}
	refuse := func(column int, what, advice string) {
		l.fail(l.Errorf(column, "%s is not %s: %s, or leave it empty", table.Quote(l.Text(column)), what, advice))
	}
	w := &Written{
		PlacedBy: table.Key(l.Text(c.placedBy)), MeasuredAs: l.Text(c.measuredAs), costAs: l.Text(c.costAs),
		carrier: l.text(c.carrier), rate: l.text(c.rate), antenna: l.text(c.antenna),
		frequencyGHz: l.number(c.frequency), channel: l.number(c.channel), downlinkShare: l.number(c.downlinkShare), beamformingDB: l.number(c.beamforming), load: l.number(c.load),
	}
	if !slices.Contains(placers, w.PlacedBy) {
		refuse(c.placedBy, "what places a cell", "write one of "+strings.Join(placers, ", "))
	}
	var strange string
	if w.Assumed, strange = settingsIn(l.text(c.assumed), Assumable); strange != "" {
		refuse(c.assumed, "a list of settings", "write some of "+strings.Join(Assumable, ", "))
	}
	var isClear bool
	if w.IsAlwaysKept, isClear = saysYes(l.text(c.alwaysKept), "", ""); !isClear {
		refuse(c.alwaysKept, "a yes or no", "write one")
	}
	if text := l.text(c.siteID); text != "" {
		if _, err := fmt.Sscanf(text, siteIDForm, &w.siteID); err != nil {
			refuse(c.siteID, "a site's key", "keep what hetsim wrote")
		}
	}
	if text := l.text(c.hotspots); text != "" {
		w.Hotspots = &scenario.HotspotDraw{}
		if _, err := fmt.Sscanf(text, hotspotsForm, &w.Hotspots.Seed, &w.Hotspots.Drop); err != nil || w.Hotspots.Drop < 0 || w.Hotspots.Drop >= limits.Drops {
			refuse(c.hotspots, "a draw of hot spots", "write one such as seed 1 drop 0")
		}
	}
	if text := l.text(c.origin); text != "" && sites.plane == nil {
		if sites.plane = parseOrigin(text); sites.plane == nil {
			refuse(c.origin, "a place", "write one such as 37.81S 144.96E")
		}
	}
	return w
}

// These forms stay text in a spreadsheet, which keeps only 15 digits of a number.
const (
	siteIDForm   = "k%x"
	hotspotsForm = "seed %d drop %d"
)

// SiteIDText is empty for a site whose position keys its shadowing.
func SiteIDText(id uint64) string {
	if id == 0 {
		return ""
	}
	return fmt.Sprintf(siteIDForm, id)
}

// HotspotsText is empty for nil.
func HotspotsText(draw *scenario.HotspotDraw) string {
	if draw == nil {
		return ""
	}
	return fmt.Sprintf(hotspotsForm, draw.Seed, draw.Drop)
}

// OriginText names the centre so that it gives the same plane again, to the bit.
func (p *Projection) OriginText() string {
	side := func(degrees float64, letters string) string {
		if degrees < 0 {
			letters = letters[1:]
		}
		return strconv.FormatFloat(math.Abs(degrees), 'f', -1, 64) + letters[:1]
	}
	return side(p.origin[1], "NS") + " " + side(p.origin[0], "EW")
}

func parseOrigin(text string) *Projection {
	parts := strings.Fields(text)
	if len(parts) != 2 {
		return nil
	}
	lat, isLat := parseDegrees(parts[0], "NS")
	lon, isLon := parseDegrees(parts[1], "EW")
	if !isLat || !isLon || math.Abs(lat) > 90 || math.Abs(lon) > 180 {
		return nil
	}
	return ProjectionAt(lat, lon)
}

// ExactLatLon is LatLon with the fewest digits that give the very same place, as those of the place's
// own file do. For another place it is within a few nanometres.
func (p *Projection) ExactLatLon(at scenario.Point) (lat, lon float64) {
	lat, lon = p.LatLon(at)
	for places := 3; places <= 13; places++ {
		unit := math.Pow10(places)
		if shortLat, shortLon := math.Round(lat*unit)/unit, math.Round(lon*unit)/unit; p.Metres(shortLat, shortLon) == at {
			return shortLat, shortLon
		}
	}
	for _, nearLat := range Neighbours(lat) {
		for _, nearLon := range Neighbours(lon) {
			if p.Metres(nearLat, nearLon) == at {
				return nearLat, nearLon
			}
		}
	}
	return lat, lon
}

// Neighbours returns a number and those from which rounding may have led to it, the nearest first.
func Neighbours(x float64) []float64 {
	near := []float64{x}
	for below, above := x, x; len(near) < 9; near = append(near, below, above) {
		below, above = math.Nextafter(below, math.Inf(-1)), math.Nextafter(above, math.Inf(1))
	}
	return near
}

// takeWritten moves the rows that hetsim wrote out of a copy of the list, in their order.
func (s *siteList) takeWritten() (written []Transmitter, others *siteList) {
	for i, row := range s.rows {
		if entry := &s.entries[row]; entry.written() != nil {
			written = append(written, Transmitter{Name: entry.cell, Site: entry.site, Point: s.at(i), Emission: entry.emission.Value()}.with(entry))
		}
	}
	if written == nil {
		return nil, s
	}
	costs := map[string]*float64{}
	for i := range s.entries {
		if entry := &s.entries[i]; entry.written() != nil {
			costs[entry.cell] = entry.equipment.Cost
		}
	}
	for i := range written {
		if t := &written[i]; t.Cost == nil && t.Written.costAs != "" {
			t.Cost = costs[t.Written.costAs]
		}
	}
	others = new(*s)
	others.points, others.rows, others.lines = slices.Clone(s.points), slices.Clone(s.rows), slices.Clone(s.lines)
	others.keep(func(i int) bool { return s.entries[s.rows[i]].written() == nil })
	return written, others
}

func (e *siteEntry) written() *Written {
	if e.equipment == nil {
		return nil
	}
	return e.equipment.Written
}

// ReadWritten reads a list that is about to be written. It returns every row, with its position
// as in the file, and whether the config's filters would keep it.
func ReadWritten(cfg *config.Config, content []byte) (rows []Transmitter, isKept []bool, err error) {
	in := &importer{cfg: cfg}
	if in.filter, err = newFilter(cfg); err != nil {
		return nil, nil, err
	}
	l := newList("sites", asWritten("sites.csv"), siteRoles)
	if err := l.begin(cfg, bytes.NewReader(content), "sites.csv", l.options()); err != nil {
		return nil, nil, err
	}
	sites, err := in.readSiteRows(l)
	if err != nil {
		return nil, nil, err
	}
	a, err := in.readArea(coordinatesName(sites.degrees))
	if err != nil {
		return nil, nil, err
	}
	rows, _ = sites.takeWritten()
	for _, t := range rows {
		isKept = append(isKept, in.filter.allows(t.Emission) && (a == nil || a.contains(orb.Point{t.X, t.Y})))
	}
	return rows, isKept, nil
}

// asWritten returns the keys of a list that hetsim wrote. The config's own describe the list that it came from.
func asWritten(file config.Path) config.ListFile {
	return config.ListFile{File: file, Coordinates: "auto", Decimal: "auto"}
}
