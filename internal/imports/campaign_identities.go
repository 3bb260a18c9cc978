package imports

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/table"
)

// identityTitles are those of a site list's columns by which measurements may know its cells.
var identityTitles = vocabulary{
	"pci":   siteRoles["pci"],
	"node":  "enodeb enodeb_id enb enb_id gnodeb gnodeb_id gnb gnb_id node node_id",
	"local": "local_cell_id lcid lcr_id cell_id cid ci sector_id",
	"name":  siteRoles["identity"] + " cell_id cid ci bssid bssids mac mac_address radio_mac base_mac cell_name sector_name ap_name name",
}

// A rowIdentity is what a site list's row says about its cell, beside the name that it gets.
type rowIdentity struct {
	// pci is a number or a name; node and local are the two parts of a broadcast identity.
	pci, node, local string
	names            []string
}

// readIdentities returns them by row, from 1.
func (in *importer) readIdentities() (map[int32]rowIdentity, error) {
	l, err := openList(in.cfg, "sites", in.cfg.Sites.ListFile, siteRoles)
	if err != nil {
		return nil, err
	}
	defer l.close()
	if c := l.findSiteColumns(false); c.emission.mnc >= 0 {
		l.TakeAsLog() // Where a damaged row is an error, readSites says so.
	}
	find := func(role string) int { return l.Find(identityTitles.titles(role)...) }
	pci, node, local := find("pci"), find("node"), find("local")
	if column, isNamed := l.named["pci"]; isNamed {
		pci = column
	}
	var names []int
	for _, title := range identityTitles.titles("name") {
		if column := l.Find(title); column >= 0 && !slices.Contains(names, column) {
			names = append(names, column)
		}
	}
	if column, isNamed := l.named["identity"]; isNamed && column >= 0 {
		names = append(names, column)
	} else if isNamed {
		names, node, local = nil, -1, -1
	}
	in.identityRoles = map[int]string{}
	for _, column := range append([]int{node, local}, names...) {
		in.identityRoles[column] = "identity"
	}
	in.identityRoles[pci] = "pci"
	identities := map[int32]rowIdentity{}
	for max(pci, node, local, len(names)-1) >= 0 && l.next() {
		id := rowIdentity{pci: l.code(pci, 0, highestPCI), node: plainNumber(l.code(node, 1, 1<<32)), local: plainNumber(l.code(local, 0, 1<<14))}
		for _, column := range names {
			// An access point has a BSSID for each of its networks.
			if several := strings.FieldsFunc(l.label(column), isListMark); len(several) > 1 && macAddress().MatchString(several[0]) {
				id.names = append(id.names, several...)
			} else if name := l.label(column); name != "" {
				id.names = append(id.names, name)
			}
		}
		identities[int32(l.row)] = id
	}
	return identities, l.Err()
}

func isListMark(r rune) bool { return strings.ContainsRune(",;|/ ", r) }

var (
	bareMAC    = lazy.Regexp(`^(?i)[0-9a-f]{12}$`)
	digitGroup = lazy.Regexp(`\d+`)
	// pciName is how hetsim, and many tables, name a cell of which only the PCI is known.
	pciName = lazy.Regexp(`^(?:pci|psc)?(\d{1,4})$`)
	// measureWord is what the title of a wide survey's column has beside the cell's name.
	measureWord = lazy.Regexp(`(?i)(ss[-_ ]?)?rsrp|rssi?|dbm`)
	onlyCodes   = lazy.Regexp(`^\d+([-_:/. ]\d+)*$`)
)

// plainNumber undoes a spreadsheet's 1.1E+01 or 11.00 for 11.
func plainNumber(text string) string {
	if value, ok := figure(text); ok && strings.ContainsAny(text, ".,+") && value == math.Floor(value) && value >= 0 && value < 1<<53 {
		return strconv.FormatFloat(value, 'f', -1, 64)
	}
	return text
}

// looseName is the form in which names are equal but for case, punctuation and leading zeros.
// "AP-01" is "ap1", but "1-11" is not "11-1".
func looseName(name string) string {
	if macAddress().MatchString(name) || bareMAC().MatchString(name) {
		return table.Key(name)
	}
	var loose strings.Builder
	endsInDigit := false
	for part := range strings.FieldsFuncSeq(plainNumber(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !unicode.IsMark(r) }) {
		if part = digitGroup().ReplaceAllStringFunc(table.Key(part), withoutZeros); part == "" {
			continue
		}
		if endsInDigit && unicode.IsDigit(rune(part[0])) {
			loose.WriteByte('-')
		}
		loose.WriteString(part)
		endsInDigit = unicode.IsDigit(rune(part[len(part)-1]))
	}
	return cmp.Or(loose.String(), name)
}

// pciOf returns the PCI that a name such as "pci64" or "64" may be, or "".
func pciOf(name string) string {
	if match := pciName().FindStringSubmatch(looseName(name)); match != nil {
		if number, _ := strconv.Atoi(match[1]); number <= highestPCI { // The pattern allows only digits.
			return match[1]
		}
	}
	return ""
}

// broadcastIdentity returns the ECI or NCI in a name, or 0. The name is that number, or an eNodeB
// and its cell, or either after an MCC and MNC, as in a CGI. There an area code may precede the number.
func broadcastIdentity(name string) uint64 {
	if match := wigleKey().FindStringSubmatch(name); match != nil {
		name = match[2]
	}
	if name = plainNumber(name); !onlyCodes().MatchString(name) {
		return 0
	}
	groups, hasNetwork := digitGroup().FindAllString(name, -1), true
	switch {
	case len(groups) > 2 && parseNetworkCode(groups[0]+"-"+groups[1]) != "":
		groups = groups[2:]
	case len(groups) > 1 && parseNetworkCode(groups[0]) != "" && (len(groups) > 2 || len(groups[1]) > 3):
		groups = groups[1:]
	default:
		hasNetwork = false
	}
	first, _ := strconv.ParseUint(groups[0], 10, 36) // Too large a number is refused below.
	last, err := strconv.ParseUint(groups[len(groups)-1], 10, 36)
	switch {
	case err != nil || len(groups) > 2:
	case len(groups) == 2 && last < 256 && first < 1<<28:
		return first<<8 + last
	case (len(groups) == 1 && last > highestPCI) || hasNetwork:
		return last
	}
	return 0
}
