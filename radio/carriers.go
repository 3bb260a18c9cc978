package radio

import (
	"slices"

	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A band is a carrier but for its channel.
type band struct {
	rat          rat.RAT
	frequencyGHz float64
	label        string
}

func bandOf(cell *scenario.Cell) band { return band{cell.RAT, cell.FrequencyGHz, cell.Carrier} }

// A carrier holds the cells that interfere with each other.
type carrier struct {
	carrierKey
	// noiseMW is the least of its cells'.
	noiseMW float64
}

type carrierKey struct {
	band
	channel int
}

// A group holds the cells among which a user keeps its strongest links: those
// of one tier and band, whatever their channels.
type group struct{ cells, firstSlot, slots int }

// A numbering numbers values in the order in which they are first seen.
type numbering[K comparable] map[K]int32

func (m numbering[K]) of(value K) (number int32, isNew bool) {
	number, known := m[value]
	if !known {
		number = int32(len(m))
		m[value] = number
	}
	return number, !known
}

func (n *network) findCarriers() {
	numbers := numbering[carrierKey]{}
	n.carrierOf = make([]int32, len(n.cells))
	for cell := range int32(len(n.cells)) {
		key, noiseMW := n.carrierKeyOf(cell), n.radios[cell].noiseMW
		number, isNew := numbers.of(key)
		if isNew {
			n.carriers = append(n.carriers, carrier{key, noiseMW})
		}
		n.carrierOf[cell], n.carriers[number].noiseMW = number, min(n.carriers[number].noiseMW, noiseMW)
	}
}

func (n *network) carrierKeyOf(cell int32) carrierKey {
	return carrierKey{bandOf(&n.cells[cell]), n.cells[cell].Channel}
}

// retune puts a cell on the carrier of its new channel. One that it leaves empty stays, and does no harm.
func (n *network) retune(cell int32) {
	key := n.carrierKeyOf(cell)
	number := slices.IndexFunc(n.carriers, func(c carrier) bool { return c.carrierKey == key })
	if number < 0 {
		number, n.carriers = len(n.carriers), append(n.carriers, carrier{key, n.radios[cell].noiseMW})
	}
	n.carrierOf[cell] = int32(number)
}

func (n *network) findGroups() {
	type key struct {
		band
		tier *tier
	}
	numbers := numbering[key]{}
	for i := range n.cells {
		r, k := &n.radios[i], key{bandOf(&n.cells[i]), n.radios[i].tier}
		if r.takesTurns {
			k.label = "" // A label may stand for an access point's unknown channel.
		}
		var isNew bool
		if r.group, isNew = numbers.of(k); isNew {
			n.groups = append(n.groups, group{})
		}
		n.groups[r.group].cells++
	}
	for i := range n.groups {
		g := &n.groups[i]
		g.firstSlot, g.slots = n.slots, min(g.cells, n.options.MaxLinks)
		n.slots += g.slots
	}
}
