package imports

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

const (
	dayS = 86400
	// timeStems are the titles of a time, which a unit may follow.
	timeStems = `time timestep_time timestamp datetime date_time t sim_time simulation_time elapsed elapsed_time unix_time unix_timestamp epoch epoch_time
		utc utc_time time_utc timestamp_utc gps_time local_time device_time measured_at recorded_at ts zeit uhrzeit temps heure tiempo hora`
)

// timeUnitsS holds the seconds in each unit.
var timeUnitsS = map[string]float64{
	"s": 1, "sec": 1, "secs": 1, "seconds": 1, "ms": 1e-3, "msec": 1e-3, "millis": 1e-3, "milliseconds": 1e-3,
	"us": 1e-6, "μs": 1e-6, "microseconds": 1e-6, "ns": 1e-9, "nanoseconds": 1e-9,
	"min": 60, "mins": 60, "minutes": 60, "h": 3600, "hours": 3600, "d": dayS, "days": dayS,
}

func timeTitles() string {
	var withUnits []string
	for unit := range timeUnitsS {
		for _, stem := range []string{"time", "timestamp", "t", "sim_time", "elapsed", "elapsed_time", "unix_time", "epoch"} {
			withUnits = append(withUnits, stem+"_"+unit)
		}
	}
	slices.Sort(withUnits)
	return timeStems + " " + strings.Join(withUnits, " ") + " seconds milliseconds"
}

// A timeKind is a way to write a time, in the words of messages. A file has only one.
type timeKind string

const (
	countedTime timeKind = "a number"
	clockTime   timeKind = "a time of day"
	datedTime   timeKind = "a date and time"
	zonedTime   timeKind = "a date and time with a zone"
)

// A moment is a time as its row has it. Only the whole file tells what it means.
type moment struct {
	// value is a number in the column's unit, or the seconds since midnight.
	value float64
	// date is an index of [timeColumns.dates].
	date int32
}

// timeColumns reads the times of a file of traces.
type timeColumns struct {
	time, date int
	// unitS is 0 where the title has no unit.
	unitS     float64
	kind      timeKind
	firstLine int
	dates     []writtenDate
	dateOf    map[string]int32
}

// A writtenDate holds its days since 1970 with the day first and with the month first, or NaN where there is no such day.
type writtenDate struct {
	days [2]float64
	line int
}

var lastWord = lazy.Regexp(`(\p{Lu}?\p{Ll}+|\p{Lu}+)\PL*$`)

func (l *list) findTimes() *timeColumns {
	c := &timeColumns{time: l.column("time"), date: l.column("date"), dateOf: map[string]int32{}}
	if c.time < 0 {
		c.time, c.date = c.date, -1
	}
	if c.time < 0 {
		l.fail(l.HeaderErrorf("there is no column time; the header has %s. Name it with --set %s.columns.time=TITLE", l.ListHeader(), l.key))
		return c
	}
	title := l.header[c.time]
	c.unitS = timeUnitsS[table.Key(lastWord().FindString(title))]
	for _, stem := range strings.Fields(timeStems) {
		if unit, ok := strings.CutPrefix(table.Key(title), table.Key(stem)); ok && table.Key(title) != "ts" {
			c.unitS = cmp.Or(c.unitS, timeUnitsS[unit])
		}
	}
	return c
}

// read returns false for a row without a time, or with a bad one.
func (c *timeColumns) read(l *list) (m moment, ok bool) {
	if l.IsMissing(c.time) {
		l.Skip("there is no time")
		return m, false
	}
	text, kind := l.Text(c.time), countedTime
	if value, ok := c.number(l, text); ok {
		m.value = value
		if days, ok := figure(l.Text(c.date)); ok && isSheetDay(days) && value < 1 && c.unitS == 0 {
			m.value += math.Floor(days)
		}
	} else if m, kind = c.parse(l, text); kind == "" {
		l.fail(l.Errorf(c.time, "%s is not a time: write seconds, 14:03:07.5 or 2026-03-01T14:03:07Z", table.Quote(text)))
		return m, false
	}
	if c.kind == "" {
		c.kind, c.firstLine = kind, l.Line()
	} else if kind != c.kind {
		l.fail(l.Errorf(c.time, "%s is %s, but %s has %s: write all times in one way", table.Quote(text), kind, l.Place(c.firstLine), c.kind))
	}
	return m, l.failure == nil
}

func (c *timeColumns) number(l *list, text string) (float64, bool) {
	if strings.Contains(text, ":") || isCompactTime(text) {
		return 0, false
	}
	value, _, err := l.Number(c.time)
	return value, err == nil
}

var (
	compactTime = lazy.Regexp(`^((?:19|20)\d{6})T?(\d\d)(\d\d)(\d\d(?:[.,]\d+)?(?:Z|[-+]\d+)?)$`)
	dateInFront = lazy.Regexp(`^(\d{1,4}[-/.]\d\d?[-/.]\d{1,4}|\d{8})(?:$|[Tt_, ]+)`)
	// minutesText is a spreadsheet's 03:07.5.
	minutesText = lazy.Regexp(`^\d\d?:\d\d[.,]\d+$`)
	clockText   = lazy.Regexp(`^(?i)(\d{1,3})[:.]([0-5]?\d)(?:[:.]([0-5]?\d|60)([.,]\d+)?)? ?([ap]m)? ?(z|utc|gmt)?(?:([-+])(\d\d?):?([0-5]\d)?)?$`)
)

// isCompactTime is true of 20260301140307. As a Unix time in any unit it would be far from now.
func isCompactTime(text string) bool { return len(text) >= 14 && compactTime().MatchString(text) }

// parse returns no kind for what is no time of day, with or without a date.
func (c *timeColumns) parse(l *list, text string) (m moment, kind timeKind) {
	if isCompactTime(text) {
		text = compactTime().ReplaceAllString(text, "$1 $2:$3:$4")
	}
	date := dateInFront().FindStringSubmatch(text)
	if date != nil && !clockText().MatchString(text) { // 14.03.07 is a time of day.
		text = cmp.Or(text[len(date[0]):], "0:00")
	} else if date = nil; !l.IsMissing(c.date) {
		if date = dateInFront().FindStringSubmatch(l.Text(c.date)); date == nil {
			l.fail(l.Errorf(c.date, "%s is not a date: write one like 2026-03-01", table.Quote(l.Text(c.date))))
		}
	}
	var isZoned, ok bool
	switch m.value, isZoned, ok = parseClock(text); {
	case !ok:
		return m, ""
	case date == nil:
		return m, clockTime
	}
	if m.date, ok = c.dateOf[date[1]]; !ok {
		m.date, c.dateOf[date[1]] = int32(len(c.dates)), int32(len(c.dates))
		c.dates = append(c.dates, writtenDate{daysOf(date[1]), l.Line()})
		if days := c.dates[m.date].days; math.IsNaN(days[0]) && math.IsNaN(days[1]) {
			l.fail(l.Errorf(-1, "there is no such day as %s", table.Quote(date[1])))
		}
	}
	if isZoned {
		return m, zonedTime
	}
	return m, datedTime
}

// parseClock returns the seconds since midnight, in UTC where the text has a zone.
func parseClock(text string) (seconds float64, isZoned, ok bool) {
	if minutesText().MatchString(text) {
		text = "0:" + text
	}
	match := clockText().FindStringSubmatch(strings.ReplaceAll(text, "\u202f", " "))
	if match == nil {
		return 0, false, false
	}
	part := func(i int) float64 {
		value, _ := figure(match[i]) // One that is absent is 0.
		return value
	}
	hours, minutes, seconds := part(1), part(2), part(3)+part(4)
	if match[5] != "" {
		if hours = math.Mod(hours, 12); strings.EqualFold(match[5], "pm") {
			hours += 12
		}
	}
	offsetS := 3600*part(8) + 60*part(9)
	if match[7] == "-" {
		offsetS = -offsetS
	}
	return 3600*hours + 60*minutes + seconds - offsetS, match[6]+match[7] != "", true
}

func daysOf(date string) [2]float64 {
	days := func(year, month, day string) float64 {
		if len(year) == 2 {
			year = "20" + year
		}
		at, err := time.Parse("2006-1-2", year+"-"+month+"-"+day)
		if err != nil {
			return math.NaN()
		}
		return float64(at.Unix() / dayS)
	}
	if m := yearFirst().FindStringSubmatch(date); m != nil {
		only := days(m[1]+m[4], m[2]+m[5], m[3]+m[6])
		return [2]float64{only, only}
	}
	if m := yearLast().FindStringSubmatch(date); m != nil {
		return [2]float64{days(m[3], m[2], m[1]), days(m[3], m[1], m[2])}
	}
	return [2]float64{math.NaN(), math.NaN()}
}

// settle turns the moments into seconds from the earliest, and says how it took them.
func (c *timeColumns) settle(l *list, moments []moment) (timesS []float64, how string) {
	timesS = make([]float64, len(moments))
	for i, m := range moments {
		timesS[i] = m.value
	}
	unitS := 1.0
	switch c.kind {
	case countedTime:
		unitS, how = c.unitOf(l, timesS)
	case clockTime:
		how = passMidnight(timesS)
	default:
		var order int
		order, how = c.orderOfDates(l)
		for i, m := range moments {
			timesS[i] += dayS * (c.dates[m.date].days[order] - c.dates[0].days[order])
		}
	}
	first := slices.Min(timesS)
	for i := range timesS {
		if timesS[i] = (timesS[i] - first) * unitS; unitS == dayS {
			timesS[i] = math.Round(timesS[i]*1e3) / 1e3 // A spreadsheet's days hold no more.
		}
		timesS[i] = toMicroseconds(timesS[i])
	}
	return timesS, how
}

// toMicroseconds removes what a Unix time's binary digits add to a tenth of a second.
func toMicroseconds(seconds float64) float64 { return math.Round(seconds*1e6) / 1e6 }

func isSheetDay(days float64) bool { return days > 30_000 && days < 70_000 }

func (c *timeColumns) unitOf(l *list, values []float64) (unitS float64, how string) {
	if c.unitS > 0 {
		return c.unitS, "units of " + strconv.FormatFloat(c.unitS, 'g', -1, 64) + " s"
	}
	if _, unit := l.Unit(c.time); !slices.Contains([]string{"", "utc", "gmt", "local", "unix", "epoch", "posix"}, table.Key(unit)) && l.PlaceWord != "row" {
		l.fail(l.HeaderErrorf("%s is not a unit of time: use s, ms, us, ns, min, h or d", table.Quote(unit)))
	}
	first, last, isWorkbook := slices.Min(values), slices.Max(values), l.PlaceWord == "row"
	// Seconds stop at their thousandths, and parts of a day do not.
	isFine := slices.ContainsFunc(values, func(value float64) bool { return math.Abs(math.Remainder(value*1000, 1)) > 1e-4 })
	switch {
	case isFine && isSheetDay(first) && (last-first < 1 || isWorkbook && last-first < 366), isFine && isWorkbook && first >= 0 && last < 2:
		return dayS, "a spreadsheet's days"
	case first > 1e17:
		return 1e-9, "Unix nanoseconds"
	case first > 1e14:
		return 1e-6, "Unix microseconds"
	case first > 1e11:
		return 1e-3, "Unix milliseconds"
	}
	return 1, "seconds"
}

// passMidnight moves the small hours to the next day, where the file has times on both sides of midnight and none for half a day.
func passMidnight(timesS []float64) (how string) {
	const hourS = 3600
	if fromS, toS := longestGap(timesS); toS-fromS > dayS/2 && slices.Min(timesS) < hourS && slices.Max(timesS) > dayS-hourS && slices.Max(timesS) <= dayS {
		for i := range timesS {
			if timesS[i] <= fromS {
				timesS[i] += dayS
			}
		}
		return "times of day that pass midnight"
	}
	return "times of day"
}

func longestGap(timesS []float64) (fromS, toS float64) {
	sorted := slices.Clone(timesS)
	slices.Sort(sorted)
	for i := 1; i < len(sorted); i++ {
		if sorted[i]-sorted[i-1] > toS-fromS {
			fromS, toS = sorted[i-1], sorted[i]
		}
	}
	return fromS, toS
}

// orderOfDates chooses between the day first and the month first: the one that all dates allow, or else that keeps them closer.
func (c *timeColumns) orderOfDates(l *list) (order int, how string) {
	var spans [2]float64
	var badLines [2]int
	for order := range spans {
		first, last := math.Inf(1), math.Inf(-1)
		for _, date := range c.dates {
			if first, last = min(first, date.days[order]), max(last, date.days[order]); math.IsNaN(date.days[order]) {
				badLines[order] = cmp.Or(badLines[order], date.line)
			}
		}
		spans[order] = last - first
	}
	switch {
	case badLines[0] > 0 && badLines[1] > 0:
		l.fail(l.ErrorAt(badLines[0], -1, "this date has the month first, and that of %s the day: write dates like 2026-03-01", l.Place(badLines[1])))
	case badLines[0] > 0 || spans[1] < spans[0]:
		return 1, "dates with the month first"
	case spans[0] != spans[1]:
		return 0, "dates with the day first"
	}
	return 0, "dates"
}
