package imports

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"unique"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// An Emission says whose a transmitter is and where it sends. Zero values are unstated.
type Emission struct {
	Operator   Operator
	Technology Technology
	Band       Band
	// Channel is a WiFi channel's number.
	Channel      int
	BandwidthMHz float64
}

// emissionColumns are the columns from which a row's emissions follow.
type emissionColumns struct {
	operatorColumns
	technology, band                     int
	frequency, arfcn, channel, bandwidth quantity
	flags                                []flagColumn
	flagged                              []service
	// known holds what the rows seen so far meant, by the text of these columns.
	known map[string][]unique.Handle[Emission]
	key   []byte
	// isSurvey lets the hint overrule a word that names no technology, and an ARFCN overrule both.
	isSurvey bool
	// hasARFCNs is true of WiGLE's log, where a cell's "Frequency" or "Channel" is its ARFCN.
	hasARFCNs bool
}

func (l *list) findEmission() *emissionColumns {
	c := &emissionColumns{
		operatorColumns: l.findOperator(), technology: l.column("technology"), band: l.column("band"),
		frequency: l.quantity("frequency", table.MHz, 0, math.MaxFloat64), arfcn: l.quantity("arfcn", nil, 0, largestARFCN),
		channel: l.quantity("channel", nil, 0, largestARFCN), bandwidth: l.quantity("bandwidth", table.MHz, 0.1, 4000),
		known: map[string][]unique.Handle[Emission]{},
	}
	c.bandwidth.unknown, c.channel.unknown, c.arfcn.unknown = []float64{0}, []float64{65535}, []float64{65535}
	if c.arfcn.isWhole = true; c.frequency.column >= 0 {
		_, unit := l.Unit(c.frequency.column)
		c.frequency.sure = c.frequency.sure || unit != ""
	}
	return c
}

// read returns a row's emissions: one for each technology and band that it names.
// hint is a text from another column that may name the technology.
func (c *emissionColumns) read(l *list, hint string) []unique.Handle[Emission] {
	c.key = append(c.key[:0], hint...)
	for _, column := range [...]int{c.operator, c.operatorName, c.mcc, c.mnc, c.technology, c.band, c.frequency.column, c.arfcn.column, c.channel.column, c.bandwidth.column} {
		c.key = append(append(c.key, 0), l.Field(column)...)
	}
	c.readFlags(l)
	emissions, ok := c.known[string(c.key)]
	if !ok {
		remarksBefore := l.remarks
		for _, s := range c.services(l, hint) {
			if e := unique.Make(c.emission(l, s)); !slices.Contains(emissions, e) {
				emissions = append(emissions, e)
			}
		}
		if l.remarks == remarksBefore && l.failure == nil { // Else the next such row must be counted too.
			c.known[string(c.key)] = emissions
		}
	}
	return emissions
}

var (
	lteBandText  = lazy.Regexp(`(?i)\bb\d+`)
	nrBandText   = lazy.Regexp(`(?i)\bn\d+`)
	wifiBandText = lazy.Regexp(`^(2[.,]4|5 ?g|6 ?g)`)
)

func (c *emissionColumns) services(l *list, hint string) []service {
	named, allBands := c.namedServices(l, hint), l.code(c.band, 1, highestMHz)
	var services []service
	for _, s := range named {
		// "5G" beside "5G 3500" is not a second carrier.
		if s.band == (Band{}) && slices.ContainsFunc(named, func(o service) bool { return o.technology == s.technology && o.band != s.band }) {
			continue
		}
		// In a row of several technologies, b3 is LTE's and n78 is NR's.
		text := allBands
		if len(named) > 1 && s.technology == NR {
			text = lteBandText().ReplaceAllString(text, "")
		} else if len(named) > 1 {
			text = nrBandText().ReplaceAllString(text, "")
		}
		bands := parseBands(text, s.technology)
		if s.band == (Band{}) && len(bands) == 0 && text != "" && text == allBands && s.technology < Other {
			l.ignore("value", "column "+l.Label(c.band)+" holds no known band there")
		}
		if s.band != (Band{}) || len(bands) == 0 {
			bands = []Band{s.band}
		}
		for _, band := range bands {
			services = append(services, service{s.technology, band})
		}
	}
	return services
}

func (c *emissionColumns) namedServices(l *list, hint string) []service {
	stated, band := l.text(c.technology), l.text(c.band)
	switch named := append(slices.Clone(c.flagged), parseServices(stated)...); {
	case len(named) > 0:
		return named
	case stated != "" && !c.isSurvey:
		return []service{{technology: Unknown}}
	case slices.ContainsFunc(c.flags, func(flag flagColumn) bool { return flag.technology == LTE }):
		return []service{{technology: Other}}
	case hint == "wifi" && wifiBandText().MatchString(table.Fold(band)): // Its "5G" is gigahertz.
		return []service{{technology: WiFi}}
	case nrBandText().MatchString(band) && lteBandText().MatchString(band):
		return []service{{technology: LTE}, {technology: NR}}
	case nrBandText().MatchString(band):
		return []service{{technology: NR}}
	}
	for _, text := range []string{band, hint} {
		if named := parseServices(text); named != nil && named[0].technology != Other {
			return named
		}
	}
	if channel := l.number(c.channel); wifiBandText().MatchString(table.Fold(band)) || (channel != nil && *channel >= 1 && *channel <= lastWiFiChannel) {
		return []service{{technology: WiFi}}
	}
	return []service{{}}
}

func (c *emissionColumns) emission(l *list, s service) Emission {
	e := Emission{Operator: c.operatorColumns.read(l, s.technology), Technology: s.technology, Band: s.band}
	if s.technology == Other {
		return e // Its frequency may be anything.
	}
	e.BandwidthMHz = c.bandwidthMHz(l)
	if s.technology == WiFi {
		c.tuneWiFi(l, &e)
	} else {
		c.tuneCellular(l, &e)
	}
	return e
}

// widthWord matches MHZ_20, MHZ_1_4, HT40+ and VHT80, but not the 80+80 of two parts.
var widthWord = lazy.Regexp(`^(?i)(?:MHZ|BW|V?HT|HE|EHT)[_ -]?(\d+(?:_\d)?)(?:[+-]|_?PLUS)?$`)

// bandwidthMHz returns 0 where the row has none.
func (c *emissionColumns) bandwidthMHz(l *list) float64 {
	text := l.text(c.bandwidth.column)
	if match := widthWord().FindStringSubmatch(text); match != nil {
		mhz, _ := figure(strings.Replace(match[1], "_", ".", 1))
		return min(mhz, c.bandwidth.high)
	}
	// Android gives kHz, and no channel is 1400 MHz wide.
	if value, ok := figure(text); ok && value >= 1400 && math.Mod(value, 200) == 0 && l.isBare(c.bandwidth.column) {
		if mhz := value / 1000; mhz <= 400 {
			return mhz
		}
	}
	return *cmp.Or(l.number(c.bandwidth), new(0.0))
}

// loggedWiFiWidths holds the MHz of the codes in Android's ScanResult.channelWidth, whose
// 4 is 80+80, and those of 802.11b's wider channel.
var loggedWiFiWidths = map[float64]float64{1: 40, 2: 80, 3: 160, 4: 160, 5: 320, 22: 20}

func (c *emissionColumns) tuneWiFi(l *list, e *Emission) {
	if c.isSurvey {
		e.BandwidthMHz = cmp.Or(loggedWiFiWidths[e.BandwidthMHz], e.BandwidthMHz)
	}
	mhz := cmp.Or(c.frequencyMHz(l), e.Band.MHz)
	if channel := l.number(c.channel); channel != nil && *channel >= 2400 && *channel <= 7125 {
		mhz = *channel // WiGLE writes the frequency of a channel that it does not know.
	} else if channel != nil {
		e.Channel = int(*channel)
	}
	if mhz == 0 && e.BandwidthMHz == WidestWiFiMHz {
		mhz = 6000
	}
	e.Band, e.Channel = wifiChannel(mhz, e.Channel)
	switch {
	case e.Band.MHz != 2400 && e.Band.MHz != 5000:
	case isOnlyAt6GHz(e.Channel):
		l.fail(l.Errorf(c.channel.column, "channel %d exists only at 6 GHz, and the row is at %g GHz: correct one of them", e.Channel, e.Band.MHz/1000))
	case e.BandwidthMHz == WidestWiFiMHz:
		l.fail(l.Errorf(c.bandwidth.column, "a width of %d MHz exists only at 6 GHz, and the row is at %g GHz: correct one of them", WidestWiFiMHz, e.Band.MHz/1000))
	}
}

func (c *emissionColumns) tuneCellular(l *list, e *Emission) {
	q := c.arfcnColumn(l, e)
	if arfcn := l.number(q); arfcn != nil && (*arfcn > 0 || !c.isSurvey) { // A log's 0 is "unknown": no carrier is centred on a band's edge.
		// A phone on 5G without a core of its own logs its LTE anchor under "5G".
		if isNR := *arfcn >= firstNRARFCN; isNR && (e.Technology == Unstated || (c.isSurvey && e.Technology == LTE)) {
			e.Technology = NR
		} else if !isNR && c.isSurvey && e.Technology == NR {
			e.Technology = LTE
		}
		if band, err := bandOfARFCN(*arfcn, e.Technology); err != nil {
			l.ignore("value", "column "+l.Label(q.column)+" holds no ARFCN of a known band there")
		} else if band.MHz > 0 {
			e.Band = Band{Number: cmp.Or(band.Number, e.Band.Number), MHz: band.MHz}
		}
	}
	if q.column == c.frequency.column {
		return
	}
	// A band's name beside an ARFCN says less than that does.
	if band := bandAt(c.frequencyMHz(l), e.Band.Number); band.MHz > 0 && (!band.IsNominal || e.Band.MHz == 0 || e.Band.IsNominal) {
		e.Band = band
	}
}

// arfcnColumn returns the column that holds a cellular row's ARFCN. In a table that
// also has WiFi rows, that is often the one of their frequency or channel.
func (c *emissionColumns) arfcnColumn(l *list, e *Emission) quantity {
	frequency, _ := figure(ungrouped(l.text(c.frequency.column)))
	channel, _ := figure(ungrouped(l.text(c.channel.column)))
	isCell := e.Technology == LTE || e.Technology == NR
	asARFCN := func(column int) quantity {
		return quantity{column: column, role: "ARFCN", high: largestARFCN, isWhole: true}
	}
	switch {
	case !l.IsMissing(c.arfcn.column):
	case frequency > 0 && (c.hasARFCNs || (c.isSurvey && isCell && l.isBare(c.frequency.column) && isARFCNOnly(frequency, e.Technology))):
		return asARFCN(c.frequency.column)
	case frequency <= 0 && channel > 0 && (c.hasARFCNs || (isCell && channel > lastWiFiChannel)):
		return asARFCN(c.channel.column)
	}
	return c.arfcn
}

// frequencyMHz returns 0 where the row has none.
func (c *emissionColumns) frequencyMHz(l *list) float64 {
	value := l.number(c.frequency)
	if value == nil || *value == 0 {
		return 0
	}
	mhz := *value
	if l.isBare(c.frequency.column) {
		mhz = megahertz(mhz, "")
	}
	if mhz < lowestMHz || mhz > highestMHz {
		l.badValue(c.frequency, l.Errorf(c.frequency.column, "%s is not a radio frequency in the column's unit: 3.5 GHz is 3500 MHz, or 3.5e9 Hz", table.Quote(l.Text(c.frequency.column))))
		return 0
	}
	return mhz
}

// isBare is true of a number with no unit beside it or in its title.
func (l *list) isBare(column int) bool {
	_, unit := l.Unit(column)
	return unit == "" && l.IsNumber(column)
}
