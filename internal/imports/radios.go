package imports

import (
	"cmp"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
)

// A radioRow is a row of the table from BSSID to radio.
type radioRow struct {
	Transmitter
	line int
}

// bssidKey makes aa:bb:cc, AA-BB-CC and aabb.cc one.
func bssidKey(name string) string { return cmp.Or(table.Key(name), name) }

// joinRadios applies the table of radios: the BSSIDs of one radio become one
// transmitter, which has their strongest reading at each place.
func (in *importer) joinRadios() error {
	if in.cfg.Survey.Radios == "" {
		return nil
	}
	keys := config.ListFile{File: in.cfg.Survey.Radios, Decimal: in.cfg.Survey.Decimal}
	l, err := openList(in.cfg, "", keys, radioRoles)
	if err != nil {
		return err
	}
	defer l.close()
	rows, err := readRadios(l)
	if err != nil {
		return err
	}
	var cells []Transmitter
	to, placeOf, listed := make([]int, len(in.Transmitters)), map[string]int{}, 0
	for cell, t := range in.Transmitters {
		row, ok := rows[bssidKey(t.Name)]
		if !ok {
			to[cell], cells = len(cells), append(cells, t)
			continue
		}
		listed++
		name := table.Fold(row.Name)
		if _, ok := placeOf[name]; !ok {
			placeOf[name], cells = len(cells), append(cells, row.over(t))
		}
		to[cell] = placeOf[name]
	}
	if listed == 0 {
		return l.ErrorAt(0, -1, "none of its BSSIDs is in the survey, whose first is %s", table.Quote(in.Transmitters[0].Name))
	}
	l.report(in, words.Counted(l.Rows(), "row"))
	l.reportMissing(in, "radio", "channel frequency", "bandwidth")
	in.notef("%s: joined %s of the survey's %s into %s; each of the others stays a radio of its own", l.Name(), words.Count(listed), words.Counted(len(to), "BSSID"), words.Counted(len(placeOf), "radio"))
	if unheard := len(rows) - listed; unheard > 0 {
		in.notef("%s: the survey lacks %s of its %s", l.Name(), words.Count(unheard), words.Counted(len(rows), "BSSID"))
	}
	in.renumber(to, cells)
	return nil
}

// over fills what the table leaves open from what the survey knows.
func (r radioRow) over(surveyed Transmitter) Transmitter {
	t := r.Transmitter
	t.Operator, t.Technology = cmp.Or(t.Operator, surveyed.Operator), cmp.Or(t.Technology, surveyed.Technology)
	t.Band, t.Channel, t.BandwidthMHz = cmp.Or(t.Band, surveyed.Band), cmp.Or(t.Channel, surveyed.Channel), cmp.Or(t.BandwidthMHz, surveyed.BandwidthMHz)
	t.Site = t.Name
	return t
}

func readRadios(l *list) (map[string]radioRow, error) {
	bssid, radio := l.column("bssid"), l.column("radio")
	emission, equipment := l.findEmission(), l.findEquipment()
	if bssid < 0 {
		return nil, l.HeaderErrorf("there is no column \"bssid\"; the header has %s. It must be bssid[,radio][,channel]%s", l.ListHeader(), sentence(l.hintAt("bssid")))
	}
	rows, radios := map[string]radioRow{}, map[string]radioRow{}
	for l.next() {
		name := l.text(bssid)
		row := radioRow{Transmitter{Name: cmp.Or(l.text(radio), name), Emission: emission.read(l, "")[0].Value(), Equipment: equipment.read(l)}, l.Line()}
		if earlier, twice := rows[bssidKey(name)]; name == "" {
			l.fail(l.Errorf(bssid, "the row has no BSSID"))
		} else if twice {
			l.fail(l.Errorf(bssid, "the BSSID %s is already at %s", table.Quote(name), l.Place(earlier.line)))
		}
		first, known := radios[table.Fold(row.Name)]
		if known && first.Channel != row.Channel && first.Channel != 0 && row.Channel != 0 {
			l.fail(l.Errorf(-1, "radio %s is on channel %d here and on %d at %s: give each radio of an access point its own name",
				table.Quote(row.Name), row.Channel, first.Channel, l.Place(first.line)))
		}
		if !known || first.Channel == 0 {
			radios[table.Fold(row.Name)] = row
		}
		rows[bssidKey(name)] = row
	}
	for key, row := range rows {
		rows[key] = radios[table.Fold(row.Name)]
	}
	return rows, l.err()
}
