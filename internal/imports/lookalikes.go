package imports

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// roleStems holds the parts of a title that suggest a role, beyond its usual titles.
var roleStems = map[string]func() *regexp.Regexp{
	"position": lazy.Regexp(`(?i)coord|koord|^pos([^t]|$)|east|north|utm|gps|geo|^lat|^lo?ng|^lon|lat$|lon$|(^|[^a-z])[xy]($|[^a-z])|(?-i:[a-z][XYEN]$|^[XY][A-Z][a-z])`),
	"site":     lazy.Regexp(`(?i)code|ref`),
	"height":   lazy.Regexp(`(?i)hgt|hght`),
	"azimuth":  lazy.Regexp(`(?i)azi`),
	"power":    lazy.Regexp(`(?i)pwr|erp`),
	"band":     lazy.Regexp(`(?i)freq|arfcn`),
	"signal":   lazy.Regexp(`(?i)rss|rsrp|dbm|pwr|rxlev`),
	"cell":     lazy.Regexp(`(?i)bssid|cell|addr`),
}

// vagueTitles name a role where they stand alone, and little among other words.
var vagueTitles = strings.Fields("type class system standard radio station name id net z direction level company ch ap user location")

// lookalikes returns the labels of the unused columns that may have a role.
func (l *list) lookalikes(role string) (labels []string) {
	like := l.Lookalikes(slices.DeleteFunc(l.roles.titles(role), func(title string) bool { return slices.Contains(vagueTitles, title) })...)
	for column, title := range l.header {
		_, isLike := slices.BinarySearch(like, column)
		if stem := roleStems[role]; l.roleOf[column] == "" && (isLike || (stem != nil && stem().MatchString(title))) {
			labels = append(labels, table.Quote(title))
		}
	}
	return labels
}

// hintAt returns a clause that names the columns which may have a role, or "".
func (l *list) hintAt(role string) string {
	labels := l.lookalikes(role)
	if _, isNamed := l.named[role]; labels == nil || isNamed {
		return ""
	}
	return fmt.Sprintf("the %s may be in %s: %s", role, listSome(labels), l.adviceOn(role))
}

// adviceOn says how to give a role to a column.
func (l *list) adviceOn(role string) string {
	switch {
	case role == "position" && l.key == "":
		return "rename the columns to latitude and longitude, or to x_m and y_m"
	case role == "position":
		return fmt.Sprintf("name the columns with --set %[1]s.columns.x=TITLE --set %[1]s.columns.y=TITLE, or latitude and longitude in place of x and y", l.key)
	case l.key == "":
		return "if so, rename the column to " + l.roles.titles(role)[0]
	}
	return fmt.Sprintf("if so, add --set %s.columns.%s=TITLE", l.key, role)
}

// reportMissing names the lookalikes of each role that has no column. "band frequency"
// stands for a band that may also come from a frequency.
func (l *list) reportMissing(in *importer, roles ...string) {
	found := map[string]bool{}
	for _, role := range l.roleOf {
		found[role] = true
	}
	for _, kin := range roles {
		alternatives := strings.Fields(kin)
		if slices.ContainsFunc(alternatives, func(role string) bool { return found[role] }) {
			continue
		}
		if hint := l.hintAt(alternatives[0]); hint != "" {
			in.notef("%s: %s", l.Name(), hint)
		}
	}
}

// sentence makes a clause a further sentence of a message.
func sentence(clause string) string {
	if clause == "" {
		return ""
	}
	return ". " + strings.ToUpper(clause[:1]) + clause[1:]
}
