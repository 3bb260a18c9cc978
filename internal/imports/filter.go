package imports

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
)

// A filter is the config's choice of transmitters. A nil list is one that it leaves open.
type filter struct {
	operators    []string
	technologies []Technology
	bands        []string
}

const unstated = "unstated"

var plannedByDefault = []Technology{Unstated, LTE, NR, WiFi}

func isAll(names []string) bool {
	return slices.ContainsFunc(names, func(name string) bool { return strings.EqualFold(name, "all") })
}

func newFilter(cfg *config.Config) (filter, error) {
	f := filter{operators: cfg.Filter.Operator}
	for _, name := range cfg.Filter.Technology {
		services := parseServices(name)
		if isAll([]string{name}) {
			f.technologies = []Technology{Unstated, LTE, NR, WiFi, UMTS, GSM, CDMA, Other, Unknown}
		} else if services == nil {
			return f, cfg.Errorf("filter.technology", "%s is not a technology: use lte, nr, wifi, umts, gsm, cdma or all", table.Quote(name))
		}
		for _, s := range services {
			f.technologies = append(f.technologies, s.technology)
		}
	}
	if !isAll(cfg.Filter.Band) {
		f.bands = cfg.Filter.Band
	}
	for _, name := range f.bands {
		if parseBands(name, LTE) == nil && parseBands(name, WiFi) == nil {
			return f, cfg.Errorf("filter.band", "%s is not a band: write a number such as b3 or n78, or a frequency such as 1800 or 2.4GHz", table.Quote(name))
		}
	}
	return f, nil
}

// checkUsed refuses a filter that has no file to act on.
func (f filter) checkUsed(cfg *config.Config, hasSites, hasUsers bool) error {
	switch {
	case !hasSites && len(f.operators)+len(f.technologies)+len(f.bands) > 0:
		return cfg.Errorf("filter", "operator, technology and band choose among the rows of a site list or survey, and there is none: add --sites or --survey")
	case !hasUsers && len(cfg.Filter.Building)+len(cfg.Filter.Floor) > 0:
		return cfg.Errorf("filter", "building and floor choose among the rows of a user list or survey, and there is none: add --users or --survey")
	}
	return nil
}

// A census counts, for each emission in a file, its cells and the sites they stand on.
type census struct {
	file, noun string
	cells      map[Emission]int
	// isFiltered is true of a list that hetsim wrote, which may lack an operator of whom the filters left nothing.
	isFiltered bool
	// sites returns the number of sites on which the given emissions are sent.
	sites func(map[Emission]bool) map[Operator]int
}

// breakdown lists the counts of the cells by some feature, the largest first.
func (c census) breakdown(feature func(Emission) string) (text string, names []string) {
	counts := map[string]int{}
	for e, count := range c.cells {
		counts[cmp.Or(feature(e), unstated)] += count
	}
	names = slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	var parts []string
	for _, name := range names {
		parts = append(parts, fmt.Sprintf("%s (%s)", name, words.Count(counts[name])))
	}
	return listSome(parts), names
}

// contents lists the operators, technologies and bands, where the file states any.
func (c census) contents() string {
	var parts []string
	for i, feature := range []func(Emission) string{operatorOf, technologyOf, bandOf} {
		if text, names := c.breakdown(feature); len(names) > 1 || names[0] != unstated {
			parts = append(parts, []string{"operators: ", "technologies: ", "bands: "}[i]+text)
		}
	}
	return cmp.Or(strings.Join(parts, "; "), "no operator, technology or band")
}

func operatorOf(e Emission) string   { return e.Operator.String() }
func technologyOf(e Emission) string { return e.Technology.String() }

func bandOf(e Emission) string {
	if e.Band.MHz == 0 {
		return ""
	}
	return strconv.FormatFloat(e.Band.nameMHz(), 'f', -1, 64)
}

// choose returns the emissions that are planned, and says first what it left out.
func (in *importer) choose(c census) (map[Emission]bool, error) {
	f := in.filter
	if err := in.checkOperators(c); err != nil {
		return nil, err
	}
	if _, names := c.breakdown(technologyOf); f.technologies == nil && slices.Equal(names, []string{Unknown.String()}) {
		f.technologies = []Technology{Unknown}
		in.leadf("%s: no row names a known technology, so all are planned", c.file)
	}
	kept := map[Emission]bool{}
	for e := range c.cells {
		if f.allows(e) {
			kept[e] = true
		}
	}
	contents := c.contents()
	if len(kept) == 0 {
		return nil, fault.Inputf("%s: no %s is left after the filters, and without --technology only LTE, NR and WiFi count. It has %s. Change --operator, --technology or --band", c.file, c.noun, contents)
	}
	why := ""
	if len(f.operators) == 0 {
		why = keepLargestOperator(kept, c)
	}
	chosen, total, count := census{cells: map[Emission]int{}}, 0, 0
	for e, cells := range c.cells {
		if total += cells; kept[e] {
			chosen.cells[e], count = cells, count+cells
		}
	}
	if count < total {
		planned, _ := chosen.breakdown(technologyOf)
		_, names := chosen.breakdown(operatorOf)
		if names = slices.DeleteFunc(names, func(name string) bool { return name == unstated }); len(names) > 0 {
			planned += " of operator " + listSome(names) + why
		}
		in.leadf("%s: planning %s of %s: %s. The file has %s. --operator, --technology and --band change this",
			c.file, words.Count(count), words.Counted(total, c.noun), planned, contents)
		in.assumef("The filter keeps %s of the %s in %s: %s. The others neither serve nor interfere.", words.Count(count), words.Counted(total, c.noun), c.file, planned)
	}
	in.assumeAbout(chosen)
	return kept, nil
}

func (in *importer) assumeAbout(chosen census) {
	operators, older := map[Operator]bool{}, false
	for e := range chosen.cells {
		if e.Technology != WiFi {
			operators[e.Operator] = true
		}
		older = older || e.Technology >= UMTS
	}
	if len(operators) > 1 {
		in.assumef("Every user may use all %s operators, whose cells do not interfere with each other's.", words.Count(len(operators)))
	}
	if older {
		in.assumef("Cells of other technologies than LTE, NR and WiFi are rated as if they were upgraded to LTE, each technology on its own carrier.")
	}
}

func (f filter) allows(e Emission) bool {
	technologies := f.technologies
	if technologies == nil {
		technologies = plannedByDefault
	}
	inBand := func(name string) bool { return slices.ContainsFunc(parseBands(name, e.Technology), e.Band.matches) }
	// An access point of no operator is the planner's own.
	ownWiFi := e.Technology == WiFi && e.Operator == Operator{}
	return slices.Contains(technologies, e.Technology) &&
		(len(f.bands) == 0 || slices.ContainsFunc(f.bands, inBand)) &&
		(len(f.operators) == 0 || isAll(f.operators) || ownWiFi || slices.ContainsFunc(f.operators, e.Operator.matches))
}

// matches takes a name or its first words, an MNC, or an MCC and MNC in any spelling.
func (o Operator) matches(wanted string) bool {
	if name := table.Fold(o.Name); name != "" && (table.Key(name) == table.Key(wanted) || strings.HasPrefix(name, table.Fold(wanted)+" ")) {
		return true
	}
	mcc, mnc, _ := strings.Cut(o.Code, "-")
	digits := table.Key(wanted)
	bare := func(code string) string { return cmp.Or(strings.TrimLeft(code, "0"), "0") }
	return o.Code != "" && digits != "" &&
		(digits == table.Key(o.Code) || (mnc != "" && (bare(digits) == mnc || (len(digits) > len(mcc) && bare(strings.TrimPrefix(digits, mcc)) == mnc))))
}

func (in *importer) checkOperators(c census) error {
	emissions := slices.Collect(maps.Keys(c.cells))
	if c.isFiltered && slices.ContainsFunc(emissions, in.filter.allows) {
		return nil
	}
	for _, wanted := range in.filter.operators {
		if isAll([]string{wanted}) || slices.ContainsFunc(emissions, func(e Emission) bool { return e.Operator.matches(wanted) }) {
			continue
		}
		text, names := c.breakdown(operatorOf)
		return in.cfg.Errorf("filter.operator", "%s has no operator %s%s; it has %s", c.file, table.Quote(wanted), suggest.Hint(wanted, names), text)
	}
	return nil
}

// keepLargestOperator leaves WiFi, and rows of no operator, alone. It returns words
// for the note where it had to choose.
func keepLargestOperator(kept map[Emission]bool, c census) string {
	cellular := maps.Clone(kept)
	maps.DeleteFunc(cellular, func(e Emission, _ bool) bool { return e.Technology == WiFi || e.Operator == Operator{} })
	sites := map[string]int{}
	for operator, count := range c.sites(cellular) {
		sites[table.Fold(operator.String())] += count
	}
	if len(sites) < 2 {
		return ""
	}
	largest := slices.MinFunc(slices.Collect(maps.Keys(sites)), func(a, b string) int { return cmp.Or(sites[b]-sites[a], cmp.Compare(a, b)) })
	maps.DeleteFunc(kept, func(e Emission, _ bool) bool { return cellular[e] && table.Fold(e.Operator.String()) != largest })
	return ", the largest"
}
