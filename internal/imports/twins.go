package imports

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/words"
)

// Two BSSIDs are likely one radio if they are heard together at some places, which
// are most of those where either is heard, and differ there by little on average.
const (
	twinPlaces = 5
	twinShare  = 0.6
	twinDB     = 3
)

// twinNeighbours limits how far down a place's readings, by strength, a BSSID's twin
// is looked for. It keeps a dense survey from costing its width squared.
const twinNeighbours = 16

// A trace is where one transmitter is heard, in rising order of place.
type trace []sighting

type sighting struct {
	place int
	dBm   float64
}

// findTwins returns pairs of WiFi transmitters, the lower index first.
func (d *Data) findTwins() [][2]int {
	traces := make([]trace, len(d.Transmitters))
	for place, readings := range d.Readings {
		for _, r := range readings {
			if d.Transmitters[r.Cell].Technology == WiFi {
				traces[r.Cell] = append(traces[r.Cell], sighting{place, r.DBm})
			}
		}
	}
	var twins [][2]int
	tried := map[[2]int]bool{}
	for cell, t := range traces {
		for _, other := range d.lookalikes(cell, t) {
			pair := [2]int{min(cell, other), max(cell, other)}
			if !tried[pair] && d.mayBeOneRadio(cell, other) && t.resembles(traces[other]) {
				twins = append(twins, pair)
			}
			tried[pair] = true
		}
	}
	slices.SortFunc(twins, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	return twins
}

// lookalikes returns the transmitters nearest in strength at some of a trace's places.
func (d *Data) lookalikes(cell int, t trace) []int {
	if len(t) < twinPlaces {
		return nil
	}
	const probes = 8
	var found []int
	for probe := range probes {
		at := t[probe*len(t)/probes]
		near := slices.DeleteFunc(slices.Clone(d.Readings[at.place]), func(r channel.Reading) bool { return r.Cell == cell || math.Abs(r.DBm-at.dBm) > 2*twinDB })
		slices.SortStableFunc(near, func(a, b channel.Reading) int { return cmp.Compare(math.Abs(a.DBm-at.dBm), math.Abs(b.DBm-at.dBm)) })
		for _, r := range near[:min(len(near), twinNeighbours)] {
			found = append(found, r.Cell)
		}
	}
	return found
}

// mayBeOneRadio is false where the channels, or a table of radios, say otherwise.
func (d *Data) mayBeOneRadio(a, b int) bool {
	x, y := &d.Transmitters[a], &d.Transmitters[b]
	return x.Band == y.Band && x.Channel == y.Channel && (x.Site == "" || y.Site == "")
}

func (t trace) resembles(other trace) bool {
	if float64(min(len(t), len(other))) < twinShare*float64(max(len(t), len(other))) {
		return false
	}
	both, differenceDB := 0, 0.0
	for i, j := 0, 0; i < len(t) && j < len(other); {
		switch {
		case t[i].place < other[j].place:
			i++
		case t[i].place > other[j].place:
			j++
		default:
			both, differenceDB = both+1, differenceDB+math.Abs(t[i].dBm-other[j].dBm)
			i, j = i+1, j+1
		}
	}
	return both >= twinPlaces && float64(both)/float64(len(t)+len(other)-both) >= twinShare && differenceDB <= twinDB*float64(both)
}

// handleTwins flags likely twins, and merges them where the config asks for it.
func (in *importer) handleTwins(file string) {
	twins := in.findTwins()
	if len(twins) == 0 {
		return
	}
	var examples []string
	flagged := map[int]bool{}
	for _, pair := range twins {
		flagged[pair[0]], flagged[pair[1]] = true, true
		examples = append(examples, in.Transmitters[pair[0]].Name+" ≈ "+in.Transmitters[pair[1]].Name)
	}
	total := len(in.Transmitters)
	twinned, all := words.Count(len(flagged)), words.Count(total)
	in.notef("%s: %s of %s BSSIDs have a likely twin, heard at the same places within %d dB: %s", file, twinned, all, twinDB, listSome(examples))
	if in.cfg.Survey.MergeTwins {
		in.mergeTwins(twins)
		in.assumef("Likely twins count as one radio, which leaves %s of %s.", words.Count(len(in.Transmitters)), all)
		return
	}
	in.assumef("Each BSSID counts as a radio, though %s of %s have a likely twin, so capacity is overstated; --radios FILE or --set survey.merge_twins=true joins them.", twinned, all)
}

// mergeTwins joins each BSSID to its first twin that has joined no other, so that no
// chain of resemblances swallows a corridor of access points.
func (in *importer) mergeTwins(twins [][2]int) {
	joins := slices.Repeat([]int{-1}, len(in.Transmitters))
	for _, pair := range twins {
		if joins[pair[0]] < 0 && joins[pair[1]] < 0 {
			joins[pair[1]] = pair[0]
		}
	}
	var cells []Transmitter
	to := make([]int, len(joins))
	for cell, t := range in.Transmitters {
		if joins[cell] >= 0 {
			to[cell] = to[joins[cell]]
		} else {
			to[cell], cells = len(cells), append(cells, t)
		}
	}
	in.renumber(to, cells)
}
