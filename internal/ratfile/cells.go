package ratfile

import (
	"math"
	"slices"

	"github.com/agnivade/levenshtein"

	"github.com/hetsim/hetsim/internal/lazy"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/rat"
)

type cellColumns struct{ name, rat, tier, maxUsers, backhaul, sharing int }

func (in *input) readCells(path string) error {
	known := slices.Concat(cellColumn, ratColumn, tierColumn, maxUsersColumn, backhaulColumn, sharingColumn, []string{"name", "id"})
	r, err := table.Open(path, table.Options{Known: known, Decimal: in.decimal})
	if err != nil {
		return err
	}
	defer r.Close()
	columns, err := in.findCellColumns(r)
	if err != nil {
		return err
	}
	in.cells, in.cellsFile = newCellIndex(nil), r.Name()
	var lines []int
	for r.Next() {
		cell, err := columns.read(r)
		if err != nil {
			return err
		}
		if earlier, ok := in.cells.find([]byte(cell.Name)); ok {
			return r.Errorf(-1, "duplicate cell %s: it is already on line %d", table.Quote(cell.Name), lines[earlier])
		}
		if len(lines) == limits.Cells {
			return r.Errorf(-1, "there are more cells than the limit of %d", limits.Cells)
		}
		in.cells.add(cell.Name)
		in.problem.Cells, lines = append(in.problem.Cells, cell), append(lines, r.Line())
	}
	return in.finish(r, len(lines), "cells")
}

func (in *input) findCellColumns(r *table.Reader) (cellColumns, error) {
	c := cellColumns{tier: r.Find(tierColumn...), maxUsers: r.Find(maxUsersColumn...), backhaul: r.Find(backhaulColumn...), sharing: r.Find(sharingColumn...)}
	var err error
	if c.rat, err = r.Require(ratColumn...); err != nil {
		return c, err
	}
	if c.name, err = r.Require(slices.Concat(cellColumn, []string{"name", "id"})...); err != nil {
		if r.Header()[0] != "" {
			return c, err
		}
		c.name = 0
	}
	used := []int{c.name, c.rat, c.tier, c.maxUsers, c.backhaul, c.sharing}
	if err := in.noteUnused(r, used, maxUsersColumn[0], backhaulColumn[0], sharingColumn[0]); err != nil {
		return c, err
	}
	return c, r.SetUnit(c.backhaul, table.Mbps)
}

// noteUnused lists the columns that play no part. One that is a slip away from
// an optional column is an error: ignoring it would solve another problem.
func (in *input) noteUnused(r *table.Reader, used []int, optional ...string) error {
	var unused []string
	for column, title := range r.Header() {
		if title == "" || slices.Contains(used, column) {
			continue
		}
		for _, name := range optional {
			if isSlipOf(title, name) && r.Find(name) < 0 {
				return r.HeaderErrorf("column %s is not known (did you mean %q?)", r.Label(column), name)
			}
		}
		unused = append(unused, r.Label(column))
	}
	if len(unused) > 0 {
		in.notef("%s: columns not used: %s", r.Name(), listSome(unused))
	}
	return nil
}

// nearSharing are titles that look like slips of "sharing", and are meant as they stand.
var nearSharing = []string{"bearing", "spacing", "shading"}

func isSlipOf(title, name string) bool {
	key := table.Key(title)
	meant := slices.Contains(aboutUserColumn, key) || slices.Contains(nearSharing, key)
	return len(key) < 2*len(name) && !meant && levenshtein.ComputeDistance(key, table.Key(name)) <= 2
}

func (c cellColumns) read(r *table.Reader) (rat.Cell, error) {
	cell := rat.Cell{Name: r.Text(c.name), Tier: r.Text(c.tier)}
	if cell.Name == "" {
		return cell, r.Errorf(c.name, "the cell has no name")
	}
	var err error
	if cell.RAT, err = rat.ParseRAT(table.Fold(r.Text(c.rat))); err != nil {
		return cell, r.Errorf(c.rat, "%s is not a RAT: use wifi or ofdma (LTE, NR and 5G mean ofdma)", table.Quote(r.Text(c.rat)))
	}
	if cell.MaxUsers, err = ReadMaxUsers(r, c.maxUsers); err != nil {
		return cell, err
	}
	if cell.BackhaulMbps, err = ReadBackhaul(r, c.backhaul); err != nil {
		return cell, err
	}
	airtimeFair, err := ReadSharing(r, c.sharing)
	switch {
	case airtimeFair == nil:
	case cell.RAT == rat.WiFi:
		cell.AirtimeFair = *airtimeFair
	case !*airtimeFair:
		err = r.Errorf(c.sharing, "%s is for WiFi cells only: an OFDMA cell always shares airtime, so write airtime or leave it empty", table.Quote(r.Text(c.sharing)))
	}
	return cell, err
}

// sharingWords matches the key of a sharing. Its first group is set for airtime.
var sharingWords = lazy.Regexp(`^(?:equal|fair)?(?:(airtime|time|atf)|throughput|dcf)(?:based)?(?:fair|fairness|share|shared|sharing)?$`)

// ReadSharing reads whether an access point shares airtime, and not throughput.
// It returns nil for a field that is empty or absent.
func ReadSharing(r *table.Reader, column int) (airtimeFair *bool, err error) {
	if r.IsMissing(column) {
		return nil, nil
	}
	match := sharingWords().FindStringSubmatch(table.Key(r.Text(column)))
	if match == nil {
		return nil, r.Errorf(column, "%s is not a way to share a cell: use airtime (airtime fairness, ATF) or throughput", table.Quote(r.Text(column)))
	}
	return new(match[1] != ""), nil
}

// ReadMaxUsers reads a cell's user limit, which may be absent.
func ReadMaxUsers(r *table.Reader, column int) (rat.Limit, error) {
	limit, err := readLimit(r, column)
	if users := limit.Max(); err == nil && (users < 0 || users != math.Floor(users)) {
		err = r.Errorf(column, "%s is not a user limit: it must be a whole number, 0 or more, or empty for none", table.Quote(r.Text(column)))
	}
	return limit, err
}

// ReadBackhaul reads a cell's backhaul, which may be absent.
func ReadBackhaul(r *table.Reader, column int) (rat.Limit, error) {
	limit, err := readLimit(r, column)
	if err == nil && limit.IsSet() {
		err = checkPositive(r, column, limit.Max(), "a backhaul, unless it is left empty for no limit,")
	}
	return limit, err
}

func readLimit(r *table.Reader, column int) (rat.Limit, error) {
	if slices.Contains([]string{"inf", "infinity", "∞", "unlimited", "no limit"}, table.Fold(r.Text(column))) {
		return rat.Limit{}, nil
	}
	size, ok, err := r.Number(column)
	if !ok {
		return rat.Limit{}, err
	}
	return rat.AtMost(size), nil
}

func listSome(names []string) string { return words.Some(names, 8) }
