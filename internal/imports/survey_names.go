package imports

import (
	"cmp"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/limits"
)

// A listedCell is a transmitter as one row names it. A phone knows the identity of the
// cell that serves it, and of its neighbours only the PCI, so one cell has several of these.
type listedCell struct {
	// id is name in the form in which its spellings are equal. Either it or pci may be empty.
	name, id, pci string
	emission      Emission
}

// listedCells numbers them in the order in which they are first heard.
type listedCells struct {
	all   []listedCell
	index map[listedCell]int
}

func (c *listedCells) add(l *list, cell listedCell) int {
	number, known := c.index[cell]
	if !known {
		number, c.all = len(c.all), append(c.all, cell)
		if c.index[cell] = number; number == limits.SiteRows {
			l.fail(l.Errorf(-1, "there are more transmitters than the limit of %d", limits.SiteRows))
		}
	}
	return number
}

// A cellKey tells transmitters apart: a PCI, unlike a BSSID, recurs on other carriers.
type cellKey struct {
	id, pci    string
	operator   string
	technology Technology
	mhz        float64
}

func (c listedCell) key() cellKey {
	switch {
	case c.emission.Technology == WiFi:
		return cellKey{id: c.id}
	case c.id == "":
		return c.pciKey()
	}
	return cellKey{id: c.id, operator: c.emission.Operator.String(), technology: c.emission.Technology, mhz: c.emission.Band.MHz}
}

func (c listedCell) pciKey() cellKey {
	return cellKey{pci: c.pci, operator: c.emission.Operator.String(), technology: c.emission.Technology, mhz: c.emission.Band.MHz}
}

// A stay is a run of places over which a PCI was seen with one identity.
type stay struct{ firstPlace, lastPlace, cell int }

// resolve returns the transmitters, and renumbers the readings to them.
func (c *listedCells) resolve(in *importer, file string, readings [][]channel.Reading) []Transmitter {
	c.unify(in, file, readings)
	stays, hasIdentities := c.findStays(readings), slices.ContainsFunc(c.all, func(cell listedCell) bool { return cell.id != "" && cell.emission.Technology != WiFi })
	used := make([]bool, len(c.all))
	for place := range readings {
		for i, r := range readings[place] {
			if cell := c.all[r.Cell]; cell.id == "" && stays[cell.pciKey()] != nil {
				readings[place][i].Cell = nearestStay(stays[cell.pciKey()], place).cell
			}
			used[readings[place][i].Cell] = true
		}
	}
	var cells []Transmitter
	to, numbers := make([]int, len(c.all)), map[cellKey]int{}
	for i, cell := range c.all {
		if !used[i] {
			continue
		}
		number, known := numbers[cell.key()]
		if !known {
			if cell.name == "" && hasIdentities {
				cell.name = "pci" + cell.pci
			}
			number, cells = len(cells), append(cells, Transmitter{Name: cmp.Or(cell.name, cell.pci), Emission: cell.emission})
		} else if t := &cells[number]; t.Band.MHz == 0 { // An access point's channel may be known only later.
			t.Band, t.Channel = cell.emission.Band, cell.emission.Channel
		}
		to[i], numbers[cell.key()] = number, number
	}
	for place := range readings {
		for i, r := range readings[place] {
			readings[place][i].Cell = to[r.Cell]
		}
	}
	return cells
}

// unify writes each operator and carrier in one way, and gives a cell its carrier in the rows that lack it.
func (c *listedCells) unify(in *importer, file string, readings [][]channel.Reading) {
	counts := map[Emission]int{}
	for place := range readings {
		for _, r := range readings[place] {
			counts[c.all[r.Cell].emission]++
		}
	}
	to, tuned := in.unify(file, counts, true), firstOf[cellKey, Emission]{}
	untuned := func(key cellKey) cellKey {
		key.mhz = 0
		return key
	}
	for i := range c.all {
		cell := &c.all[i]
		if cell.emission = cmp.Or(to[cell.emission], cell.emission); cell.emission.Band.MHz > 0 {
			tuned.add(untuned(cell.key()), cell.emission)
			tuned.add(untuned(cell.pciKey()), cell.emission)
		}
	}
	for i := range c.all {
		if cell := &c.all[i]; cell.emission.Band.MHz == 0 && cell.emission.Technology != WiFi {
			cell.emission = cmp.Or(tuned[cell.key()], cell.emission)
		}
	}
}

func (c *listedCells) findStays(readings [][]channel.Reading) map[cellKey][]stay {
	stays := map[cellKey][]stay{}
	for place := range readings {
		for _, r := range readings[place] {
			cell := c.all[r.Cell]
			if cell.id == "" || cell.pci == "" {
				continue
			}
			if own := stays[cell.pciKey()]; own != nil && own[len(own)-1].cell == r.Cell {
				own[len(own)-1].lastPlace = place
			} else {
				stays[cell.pciKey()] = append(own, stay{place, place, r.Cell})
			}
		}
	}
	return stays
}

// nearestStay goes by the order of the places, since a network uses a PCI again farther along the route.
func nearestStay(stays []stay, place int) stay {
	next, _ := slices.BinarySearchFunc(stays, place, func(s stay, place int) int { return s.lastPlace - place })
	if next == len(stays) || (next > 0 && place-stays[next-1].lastPlace < stays[next].firstPlace-place) {
		return stays[next-1]
	}
	return stays[next]
}
