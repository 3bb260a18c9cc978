package imports

import (
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// A state is what a field says about being in service.
type state uint8

const (
	stateUnclear state = iota
	stateOn
	statePlanned
	stateOff
)

// stateWords has a group for each of stateOn, statePlanned and stateOff, in the form of [table.Key].
var stateWords = lazy.Regexp(`^(?:` +
	`(1|x|y|yes|true|on|up|ok|ja|oui|si|sim|tak|wahr|vrai|live|new|existing|built|constructed|online|onair|enabled|unlocked|inservice|inuse|enservice|enservicio|inbetrieb|` +
	`a[ck]?tiv[eoa]?|actief|actif|attiv[oa]|(?:techniquement)?operation[an]+e?l|operating|operativ[oa])` +
	`|(plan|plann.*|planifi.*|planej.*|propos.*|candidate|future|pending|tb[acd]|(?:in)?design|(?:under|in)?construction|in(?:build|progress|planung)|notyet.*|not(?:built|started|constructed)|` +
	`geplant|gepland|imbau|projet.*|prevue?|previst[oa]|pianificat[oa])` +
	`|(0|n|no|f|false|off|down|non|nein|nee|nie|nao|faux|falsch|(?:not|nicht|non|in|de|des|dis)(?:a[ck]?t+i[vef].*|inservice|inuse|onair|inbetrieb|operational|live)|disabled|locked|offair|offline|` +
	`outofservice|horsservice|au[sß]+erbetrieb|fueradeservicio|decom.*|dismantled|demolished|removed|retired|closed|cancell?ed|terminated|expired|rejected|withdrawn|` +
	`deleted|abandoned|suspended|shutdown|switchedoff|dead|stillgelegt|abgebaut|abgeschaltet|demontee?|fermee?|baja|dismess[oa]))$`)

// stateOf also reads a date, which means "in service" once it has come.
func stateOf(text string) state {
	switch text { // These fill the columns of a country's list.
	case "":
		return stateUnclear
	case "0":
		return stateOff
	case "1":
		return stateOn
	}
	if day, ok := parseDate(text); ok {
		switch {
		case day.Year() < 1971: // A spreadsheet's or a database's zero.
			return stateOff
		case day.After(time.Now()):
			return statePlanned
		}
		return stateOn
	}
	if value, ok := figure(text); ok && value != 1 && value != 0 {
		return stateUnclear
	}
	if match := stateWords().FindStringSubmatch(table.Key(text)); match != nil {
		return state(slices.IndexFunc(match[1:], func(group string) bool { return group != "" }) + 1)
	}
	return stateUnclear
}

var (
	yearFirst = lazy.Regexp(`^(\d{4})[-/.](\d\d?)[-/.](\d\d?)|^((?:19|20)\d\d)([01]\d)([0-3]\d)$`)
	yearLast  = lazy.Regexp(`^(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)\b`)
	// loneYear stops short of 2100, which is a band.
	loneYear = lazy.Regexp(`\b(199\d|20[0-6]\d)\b`)
)

// parseDate returns the earliest day that a text may mean: 03/04/2027 may be in March.
func parseDate(text string) (time.Time, bool) {
	number := func(digits string) int {
		value, _ := strconv.Atoi(digits) // The patterns allow only digits.
		return value
	}
	date := func(year, month, day int) time.Time {
		return time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	}
	if m := yearFirst().FindStringSubmatch(text); m != nil {
		return date(number(m[1]+m[4]), number(m[2]+m[5]), number(m[3]+m[6])), true
	}
	if m := yearLast().FindStringSubmatch(text); m != nil {
		a, b, year := number(m[1]), number(m[2]), number(m[3])
		if len(m[3]) == 2 {
			year = 1970 + (year+30)%100
		}
		return date(year, min(a, b), max(a, b)), true
	}
	// A workbook holds a date as its days since 1899.
	if days, ok := figure(text); ok && days > 30_000 && days < 70_000 {
		return date(1899, 12, 30+int(days)), true
	}
	if m := loneYear().FindStringSubmatch(text); m != nil {
		return date(number(m[1]), 1, 1), true
	}
	return time.Time{}, false
}

// statusColumns say whether a row is in service.
type statusColumns struct {
	status, opened, closed int
	// keepsPlanned is set for candidates, which are all yet to be built.
	keepsPlanned bool
	// unclear holds some values of status that mean nothing here.
	unclear map[string]bool
	// reasons holds the reason for skipping rows of each status.
	reasons map[string]string
}

func (l *list) findStatus(keepsPlanned bool) *statusColumns {
	return &statusColumns{l.column("status"), l.column("opened"), l.column("closed"), keepsPlanned, map[string]bool{}, map[string]string{}}
}

// allows skips a row that is not in service.
func (c *statusColumns) allows(l *list) bool {
	isOut := func(s state) bool { return s == stateOff || (s == statePlanned && !c.keepsPlanned) }
	status := l.text(c.status)
	switch s := stateOf(status); {
	case isOut(s):
		l.Skip(c.reason(l, status))
	case !c.keepsPlanned && stateOf(l.text(c.opened)) == statePlanned:
		l.Skip("the date in column " + l.Label(c.opened) + " has not come")
	case stateOf(l.text(c.closed)) == stateOn:
		l.Skip("column " + l.Label(c.closed) + " says that it is closed")
	default:
		if s == stateUnclear && c.status >= 0 && len(c.unclear) < mostStatuses {
			c.unclear[table.Quote(status)] = true
		}
		return true
	}
	return false
}

// mostStatuses keeps a column of dates or remarks from filling the notes.
const mostStatuses = 6

func (c *statusColumns) reason(l *list, status string) string {
	key := table.Key(status)
	if c.reasons[key] == "" && len(c.reasons) == mostStatuses {
		return "column " + l.Label(c.status) + " says in other words that it is not in service"
	}
	if c.reasons[key] == "" {
		c.reasons[key] = "column " + l.Label(c.status) + " says " + table.Quote(status)
	}
	return c.reasons[key]
}

func (c *statusColumns) report(in *importer, l *list) {
	if len(c.unclear) > 0 {
		in.notef("%s: rows whose %s is %s were taken to be in service; write yes or no there to settle it", l.Name(), l.Label(c.status), listSome(slices.Sorted(maps.Keys(c.unclear))))
	}
	if len(c.reasons) > 0 && l.key != "" {
		in.notef("%s: --set %s.columns.status=none keeps the rows of every status", l.Name(), l.key)
	}
}
