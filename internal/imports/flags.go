package imports

import (
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// A flagColumn says of one service whether a site has it: by yes or no, or by the day it began.
type flagColumn struct {
	column int
	service
}

// flagFiller holds the words that may stand around a service in a title.
const flagFiller = `(?:site|has|is|tech[a-z]*?|band|bande|date|datum|fecha|data|status|statut|active|enabled|available|on|air|live|go|in|service|since|start|launch(?:ed)?|` +
	`activation|commission(?:ed|ing)|rollout|mise|en|de|du|of|ouverture|commerciale|inbetriebnahme|seit|alta|puesta|servicio|attivazione|ativacao)*`

// flagTitle is for a title in the form of [table.Key]. Its groups are a technology and
// its band, a letter and its band, and a band of NR alone.
var flagTitle = lazy.Regexp(`^` + flagFiller + `(?:([2-5]g|gsm|umts|lte|nr)(?:nr|lte)?` + flagFiller + `(\d{3,5}|[bn]\d{1,3}|\d{1,2}ghz)?(?:mhz)?` +
	`|([glun])(700|800|850|900|1800|1900|2100|2300|2600|3500)|(n7[789]|n25[78]|n26[01]))` + flagFiller + `$`)

// serviceOfTitle reads site_4g, LTE 800, L1800, n78 or "Mise en service 5G - 3500".
func serviceOfTitle(title string) (service, bool) {
	match := flagTitle().FindStringSubmatch(table.Key(title))
	switch {
	case match == nil:
		return service{}, false
	case match[3] != "":
		match[1], match[2] = map[string]string{"g": "gsm", "l": "lte", "u": "umts", "n": "nr"}[match[3]], match[4]
	case match[5] != "":
		match[1], match[2] = "nr", match[5]
	case strings.HasSuffix(match[2], "ghz"): // The key has lost its decimal mark.
		match[2] = gigahertz().FindString(table.Fold(title))
	}
	return parseServices(match[1] + " " + match[2])[0], true
}

// rowNumberTitle holds the titles in which Nr is German for "number".
var rowNumberTitle = lazy.Regexp(`^(site|in|de|band)?nr$`)

func (c *emissionColumns) findFlags(l *list) {
	for column, title := range l.header {
		s, ok := serviceOfTitle(title)
		if !ok || l.roleOf[column] != "" || c.technology >= 0 || (rowNumberTitle().MatchString(table.Key(title)) && (title != "NR" || column == 0)) {
			continue
		}
		c.flags, l.roleOf[column] = append(c.flags, flagColumn{column, s}), "technology"
	}
}

// readFlags puts the services that a row's flags give it in flagged, and adds them to key.
func (c *emissionColumns) readFlags(l *list) {
	c.flagged = c.flagged[:0]
	for _, flag := range c.flags {
		text := l.text(flag.column)
		switch s := stateOf(text); {
		case s == statePlanned:
			l.ignore("service", "column "+l.Label(flag.column)+" puts it in the future")
		case s != stateOff && text != "":
			c.flagged, c.key = append(c.flagged, flag.service), strconv.AppendInt(append(c.key, 0), int64(flag.column), 10)
		}
	}
}

func isYes(text string) bool {
	return stateOf(text) != stateOff && !slices.Contains([]string{"", "out", "outside", "outdoor", "outdoors"}, table.Key(text))
}
