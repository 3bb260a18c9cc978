package imports

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
)

// A list is a table or a GeoJSON file whose columns are found by their roles. Its
// first error is kept, and ends Next.
type list struct {
	*table.Reader
	// key is the config's table for this file, or "" where it has none.
	key    string
	keys   config.ListFile
	roles  vocabulary
	header []string
	// features is nil unless the file is GeoJSON.
	features *featureCollection
	closer   io.Closer

	// named holds the columns that the config names, by role.
	named  map[string]int
	roleOf map[int]string
	// system is the coordinate system that the file names, or nil.
	system *coordinateSystem
	// row counts the rows that next gave.
	row int
	// unplaced counts the rows without a position.
	unplaced int

	ignored  []ignoredValues
	unknowns map[int]unknownColumn
	// remarks counts the values that were ignored or unknown.
	remarks int
	failure error
}

// ignoredValues counts the parts of rows that were left out for one reason.
type ignoredValues struct {
	what, why        string
	count, firstLine int
}

func newList(key string, keys config.ListFile, roles vocabulary) *list {
	return &list{key: key, keys: keys, roles: roles, named: map[string]int{}, roleOf: map[int]string{}, unknowns: map[int]unknownColumn{}}
}

func (l *list) options() table.Options {
	options := table.Options{Headerless: true, StrayQuotes: l.key == "survey" || l.key == "measured", Known: slices.Collect(maps.Values(l.keys.Columns))}
	for role := range l.roles {
		options.Known = append(options.Known, l.roles.titles(role)...)
	}
	options.Decimal, _ = table.ParseDecimalMark(l.keys.Decimal) // It was checked against its choices.
	return options
}

func openList(cfg *config.Config, key string, keys config.ListFile, roles vocabulary) (*list, error) {
	l := newList(key, keys, roles)
	options := l.options()
	file, name, err := openPath(keys.File, &options)
	if err != nil {
		return nil, err
	}
	l.closer = file
	err = l.begin(cfg, file, name, options)
	if own := asWritten(keys.File); l.header != nil && l.isWritten() && !reflect.DeepEqual(keys, own) {
		l.close()
		return openList(cfg, key, own, roles)
	}
	if err != nil {
		l.close()
		return nil, err
	}
	return l, nil
}

// begin reads the header.
func (l *list) begin(cfg *config.Config, file io.Reader, name string, options table.Options) error {
	if err := l.start(file, name, options); err != nil {
		return err
	}
	l.header = l.Header()
	return l.findNamed(cfg)
}

// geoJSONType also finds a file with a remark on top, which then gets an error about that.
var geoJSONType = lazy.Regexp(`(?m)^\s*\[?\s*\{\s*"type"\s*:\s*"Feature`)

func (l *list) start(file io.Reader, name string, options table.Options) error {
	content, err := table.Decode(file)
	if err != nil {
		return table.FileError(name, err)
	}
	head, _ := content.Peek(256) // A failure comes again with the first read.
	if !bytes.HasPrefix(bytes.TrimLeft(head, " \t\r\n"+recordSeparator), []byte("{")) && !geoJSONType().Match(head) {
		l.Reader, err = table.NewReader(name, content, options)
		return err
	}
	if l.features, err = readFeatures(file, content, name); err == nil {
		l.Reader, err = l.features.points(name, options.Known)
	}
	return err
}

func (l *list) close() { _ = l.closer.Close() } // It was only read.

func (l *list) findNamed(cfg *config.Config) error {
	roles := slices.Sorted(maps.Keys(l.roles))
	for _, role := range slices.Sorted(maps.Keys(l.keys.Columns)) {
		key, title := l.key+".columns."+role, l.keys.Columns[role]
		if !slices.Contains(roles, role) {
			return cfg.Errorf(key, "there is no such role%s: use one of %s", suggest.Hint(role, roles), strings.Join(roles, ", "))
		}
		column := slices.Index(l.header, title)
		if column < 0 || title == "" {
			column = l.Find(title)
		}
		if number, err := strconv.Atoi(title); column < 0 && err == nil && number >= 1 && number <= len(l.header) {
			column = number - 1
		}
		if column < 0 && title != "none" && title != "" {
			return cfg.Errorf(key, "%s has no column %q%s; it has %s", l.Name(), title, suggest.Hint(title, l.header), l.ListHeader())
		}
		l.name(role, column)
	}
	return nil
}

// name gives a role its column, whatever the titles say.
func (l *list) name(role string, column int) {
	l.named[role] = column
	if column >= 0 {
		l.roleOf[column] = role
	}
}

// nameInOrder gives the columns of a known export their roles; "" is none.
func (l *list) nameInOrder(roles []string) {
	for column, role := range roles {
		if role != "" {
			l.name(role, column)
		}
	}
}

// column returns the column with a role, or -1. No column gets two roles.
func (l *list) column(role string) int {
	column := l.freeColumn(role)
	if column >= 0 && l.roleOf[column] == "" {
		l.roleOf[column] = role
	}
	return column
}

// freeColumn is column, but leaves it free for another role.
func (l *list) freeColumn(role string) int {
	if column, ok := l.named[role]; ok {
		return column
	}
	for _, title := range l.roles.titles(role) {
		if column := l.Find(title); column >= 0 && l.roleOf[column] == "" {
			return column
		}
	}
	return -1
}

// A quantity is a column of numbers that may be absent.
type quantity struct {
	column    int
	role      string
	low, high float64
	// sure is set where the title is the project's own or the config names it.
	// Then a bad value is an error; elsewhere the title may have meant something else.
	sure bool
	// unknown holds the values within the range that mean "unknown". Those outside it
	// are the usual fillers, unless isTyped says that people write the column.
	unknown []float64
	isTyped bool
	// isWhole says that the 1,300 or 1.300 of a spreadsheet is 1300.
	isWhole bool
}

func (q quantity) typed() quantity {
	q.isTyped = true
	return q
}

func (l *list) quantity(role string, dimension *table.Dimension, low, high float64) quantity {
	q := quantity{column: l.column(role), role: role, low: low, high: high}
	if q.column < 0 {
		return q
	}
	_, named := l.named[role]
	q.sure = named || table.Key(l.header[q.column]) == table.Key(l.roles.titles(role)[0])
	// A length or an angle may have "(AGL)" or "(WGS84)" in its title.
	l.setUnit(q.column, dimension, dimension != table.Metres && dimension != table.Degrees)
	return q
}

// setUnit passes over what stands in a title's brackets, unless that must be a unit.
func (l *list) setUnit(column int, dimension *table.Dimension, mustBeUnit bool) {
	if column < 0 || dimension == nil {
		return
	}
	if err := l.SetUnit(column, dimension); mustBeUnit {
		l.fail(err)
	}
}

// number returns a quantity's value in this row, or nil.
func (l *list) number(q quantity) *float64 {
	if q.column < 0 {
		return nil
	}
	text := l.Text(q.column)
	if q.isUnknown(text) {
		l.tookAsUnknown(q.column)
		return nil
	}
	var value float64
	var ok bool
	var err error
	if q.isWhole && ungrouped(text) != text {
		value, ok = figure(ungrouped(text))
	} else {
		value, ok, err = l.Number(q.column)
	}
	if ok && (value < q.low || value > q.high) {
		err = l.Errorf(q.column, "%s is out of range: the %s must lie between %g and %g", table.Quote(l.Text(q.column)), q.role, q.low, q.high)
	}
	if err != nil {
		l.badValue(q, err)
	}
	if !ok || err != nil {
		return nil
	}
	return new(value)
}

func (l *list) badValue(q quantity, err error) {
	if q.sure {
		l.fail(err)
	} else {
		l.ignore("value", "column "+l.Label(q.column)+" holds no usable "+q.role+" there")
	}
}

// text returns a field, or "" for a marker such as NA. A spreadsheet's 12.0 is 12.
func (l *list) text(column int) string {
	if l.IsMissing(column) {
		return ""
	}
	return table.WholeName(l.Text(column))
}

func (l *list) fail(err error) {
	if l.failure == nil {
		l.failure = err
	}
}

func (l *list) next() bool {
	if l.failure != nil || !l.Next() {
		return false
	}
	l.row++
	return true
}

// ignore counts a part of a row that is left out.
func (l *list) ignore(what, why string) {
	i := slices.IndexFunc(l.ignored, func(v ignoredValues) bool { return v.why == why })
	if i < 0 {
		i, l.ignored = len(l.ignored), append(l.ignored, ignoredValues{what: what, why: why, firstLine: l.Line()})
	}
	l.ignored[i].count++
	l.remarks++
}

func (l *list) err() error {
	l.fail(l.Err())
	if l.Rows() == 0 {
		l.fail(l.ErrorAt(0, -1, "there are no rows below the header"))
	}
	return l.failure
}

// nothingLeft is the error for a file of which no row could be used.
func (l *list) nothingLeft(what, advice string) error {
	return l.ErrorAt(0, -1, "%s: %s%s", what, l.Account(), sentence(advice))
}

// report says what was understood of the file, and what was skipped.
func (l *list) report(in *importer, content string) {
	var used, unused, usedRoles []string
	labels := map[string][]string{}
	for column, title := range l.header {
		role := l.roleOf[column]
		if role == "" && l.key == "sites" {
			role = in.identityRoles[column]
		}
		switch {
		case role == "" && title != "":
			unused = append(unused, l.Label(column))
		case role == "" || role == signalsRole:
		default:
			if labels[role] == nil {
				usedRoles = append(usedRoles, role)
			}
			labels[role] = append(labels[role], l.Label(column))
		}
	}
	for _, role := range usedRoles {
		const most = 6 // A drive test may have dozens of neighbours.
		text := strings.Join(labels[role][:min(len(labels[role]), most)], " + ")
		if more := len(labels[role]) - most; more > 0 {
			text += " + " + words.Count(more) + " more"
		}
		used = append(used, role+" = "+text)
	}
	note := fmt.Sprintf("%s: %s", l.Name(), content)
	if len(used) > 0 {
		note += "; columns: " + strings.Join(used, ", ")
	}
	if len(unused) > 0 {
		note += "; not used: " + listSome(unused)
	}
	in.Notes = append(append(in.Notes, note), l.Notes()...)
	for _, v := range l.ignored {
		in.notef("%s: skipped %s, as %s (first at %s)", l.Name(), words.Counted(v.count, v.what), v.why, l.Place(v.firstLine))
	}
	var unknowns []string
	for _, column := range slices.Sorted(maps.Keys(l.unknowns)) {
		u := l.unknowns[column]
		unknowns = append(unknowns, fmt.Sprintf("%s in column %s (%s)", u.example, l.Label(column), words.Counted(u.rows, l.Noun)))
	}
	if unknowns != nil {
		in.notef(`%s: took for "unknown" values such as %s`, l.Name(), listSome(unknowns))
	}
}
