package imports

import (
	"slices"
	"strings"
	"unicode"

	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/internal/table"
)

// Tuning is what a row says about changing its cell. Nil stands for "not stated".
type Tuning struct {
	LocksAll bool
	// Locks holds some of [Lockable], in its order.
	Locks []string
	// An azimuth's range runs clockwise from its minimum, so that 340 to 20 passes north.
	MinTiltDeg, MaxTiltDeg, MinAzimuthDeg, MaxAzimuthDeg, MinPowerDBm, MaxPowerDBm *float64
	Cost                                                                           *float64
}

// Lockable names the settings that a row may lock.
var Lockable = []string{"tilt", "azimuth", "power", "channel", "width", "offset", "carrier", "sleep"}

// settingWords holds the other words for a setting, in the form of [table.Key].
var settingWords = map[string]string{
	"downtilt": "tilt", "etilt": "tilt", "ret": "tilt", "azi": "azimuth", "az": "azimuth", "azimut": "azimuth", "bearing": "azimuth",
	"txpower": "power", "pwr": "power", "bandwidth": "width", "bw": "width", "cio": "offset", "asleep": "sleep",
}

var tuningRoles = vocabulary{
	"locked": "locked is_locked locked_settings frozen do_not_change do_not_touch do_not_tune",
	// A "sleep mode" says that a cell may sleep, and not that it does.
	"asleep": "asleep is_asleep sleeping dormant",

	"min_tilt":    rangeTitles("min", "tilt", "deg") + " min_downtilt",
	"max_tilt":    rangeTitles("max", "tilt", "deg") + " max_downtilt",
	"min_azimuth": rangeTitles("min", "azimuth", "deg"),
	"max_azimuth": rangeTitles("max", "azimuth", "deg"),
	"min_power":   rangeTitles("min", "power", "dbm") + " min_tx_power",
	"max_power":   rangeTitles("max", "power", "dbm") + " max_tx_power",
}

func rangeTitles(end, setting, unit string) string {
	return strings.NewReplacer("END", end, "SETTING", setting, "UNIT", unit).Replace("END_SETTING_UNIT END_SETTING SETTING_END_UNIT SETTING_END ENDimum_SETTING")
}

type tuningColumns struct {
	locked, asleep       quantity
	tilt, azimuth, power [2]quantity
}

// findTuning comes after the power has its column: a list's only "Max power" is what its cells send.
func (l *list) findTuning() tuningColumns {
	return tuningColumns{
		l.quantity("locked", nil, 0, 0), l.quantity("asleep", nil, 0, 0),
		[2]quantity{l.quantity("min_tilt", table.Degrees, -90, 90), l.quantity("max_tilt", table.Degrees, -90, 90)},
		[2]quantity{l.quantity("min_azimuth", table.Degrees, -360, 720), l.quantity("max_azimuth", table.Degrees, -360, 720)},
		[2]quantity{l.quantity("min_power", table.DBm, -100, 90), l.quantity("max_power", table.DBm, -100, 90)},
	}
}

// reserveMaxPower keeps the top of a range from being taken for the power: where the list has its bottom, or another column of power.
func (l *list) reserveMaxPower() {
	top := l.freeColumn("max_power")
	if top < 0 || l.roleOf[top] != "" {
		return
	}
	l.roleOf[top] = "max_power"
	if l.freeColumn("min_power") >= 0 || l.freeColumn("power") >= 0 {
		l.named["max_power"] = top
	} else {
		delete(l.roleOf, top)
	}
}

func (c *tuningColumns) read(l *list, e *Equipment) {
	e.LocksAll, e.Locks = l.readLocks(c.locked)
	asleep, isClear := saysYes(l.text(c.asleep.column), "asleep sleep sleeping dormant", "awake")
	if e.Asleep = asleep; !isClear {
		l.badValue(c.asleep, l.Errorf(c.asleep.column, "%s does not say whether the cell is asleep: write yes or no", table.Quote(l.Text(c.asleep.column))))
	}
	e.MinTiltDeg, e.MaxTiltDeg = l.readRange(c.tilt)
	e.MinPowerDBm, e.MaxPowerDBm = l.readRange(c.power)
	e.MinAzimuthDeg, e.MaxAzimuthDeg = l.number(c.azimuth[0]), l.number(c.azimuth[1])
}

func (l *list) readRange(ends [2]quantity) (low, high *float64) {
	if low, high = l.number(ends[0]), l.number(ends[1]); low != nil && high != nil && *low > *high {
		l.fail(l.Errorf(ends[0].column, "%s is above the %s in column %s: swap them", table.Quote(l.Text(ends[0].column)), table.Quote(l.Text(ends[1].column)), l.Label(ends[1].column)))
	}
	return low, high
}

// saysYes reads a yes or no as people type it, with a column's own words for each. An empty field is a no.
func saysYes(text, ownYes, ownNo string) (yes, isClear bool) {
	const yeses, noes = "1 x y yes t true on ja j oui si sim tak wahr vrai", "0 n no f false off none non nein nee nie nao faux falsch"
	key := table.Key(text)
	if key == "" && strings.ContainsAny(text, "✓✔☑✅") || slices.Contains(strings.Fields(yeses+" "+ownYes), key) {
		return true, true
	}
	return false, strings.Trim(text, "-–— ") == "" || slices.Contains(strings.Fields(noes+" "+ownNo), key)
}

// readLocks refuses what it does not understand under any title, since a lock must not be passed over.
func (l *list) readLocks(q quantity) (all bool, locks []string) {
	text := l.text(q.column)
	if yes, isClear := saysYes(text, "all locked lock fixed frozen", "unlocked free"); isClear {
		return yes, nil
	}
	locks, strange := settingsIn(text, Lockable)
	if strange != "" {
		advice := strings.Join(Lockable, ", ")
		if l.key != "" {
			advice += "; if the column means something else, add --set " + l.key + ".columns.locked=none"
		}
		l.fail(l.Errorf(q.column, "%s is no setting to lock%s: write yes, no, or some of %s", table.Quote(strange), suggest.Hint(strange, Lockable), advice))
	}
	return false, locks
}

// settingsIn returns those of some settings that a text names, in their own order, or else a word that names none.
func settingsIn(text string, settings []string) (named []string, strange string) {
	found := map[string]bool{}
	joined := strings.NewReplacer("tx power", "power", "e-tilt", "tilt").Replace(strings.ToLower(text))
	for word := range strings.FieldsFuncSeq(joined, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
		key := strings.TrimSuffix(table.Key(word), "s")
		if setting, ok := settingWords[key]; ok {
			key = setting
		}
		if slices.Contains(settings, key) {
			found[key] = true
		} else if !slices.Contains([]string{"and", "only", "deg", "db", "dbm", "mhz"}, word) {
			return nil, word
		}
	}
	if len(found) == 0 { // An empty text names none, and is not strange.
		return nil, text
	}
	return slices.DeleteFunc(slices.Clone(settings), func(setting string) bool { return !found[setting] }), ""
}
