package setup

import (
	"slices"

	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/scenario"
)

// placedBy says what placed one of Inputs.Cells: a list, tune, or a tier's layout.
func (in *Inputs) placedBy(cell int) string {
	if row := in.statedOf(cell).row; row != nil && row.Written != nil && !in.newAreListed {
		return row.Written.PlacedBy
	}
	return imports.PlacedByList
}

// listedCells returns those from which the area and the users follow. They are all, but in a list that
// hetsim wrote: its new cells move no user, and its drawn ones stand in their config's area.
func (in *Inputs) listedCells() []scenario.Cell {
	if !slices.ContainsFunc(in.transmitters, func(t imports.Transmitter) bool { return t.Written != nil }) {
		return in.Cells
	}
	var listed []scenario.Cell
	for i := range in.Cells {
		if in.placedBy(i) == imports.PlacedByList {
			listed = append(listed, in.Cells[i])
		}
	}
	return listed
}

// drawnBy returns the layout that once placed a tier's listed cells, or "".
func (in *Inputs) drawnBy(tier string) string {
	for i := range in.Cells {
		if by := in.placedBy(i); in.Cells[i].Tier == tier && by != imports.PlacedByList && by != imports.PlacedByTune {
			return by
		}
	}
	return ""
}

func (in *Inputs) provenances() []scenario.Provenance {
	all := make([]scenario.Provenance, len(in.Cells))
	for i := range all {
		switch in.placedBy(i) {
		case imports.PlacedByList:
		case imports.PlacedByTune:
			all[i] = scenario.AddedCell
		case "positions", "hexagons", "grid":
			all[i] = scenario.RegularCell
		default:
			all[i] = scenario.RandomCell
		}
	}
	return all
}

// hotspotDraw returns that of the hot spots in which a list's sites stand, or nil.
func (in *Inputs) hotspotDraw() *scenario.HotspotDraw {
	for i := range in.transmitters {
		if w := in.transmitters[i].Written; w != nil && w.Hotspots != nil {
			return w.Hotspots
		}
	}
	return nil
}

// yieldToKeys clears the values that a row marks as assumed, where the config states them.
func (b *cellBuilder) yieldToKeys(t *imports.Transmitter, tier string) {
	yields := func(setting string) bool {
		return t.Written.Assumes(setting) && b.cfg.IsSet("tier."+tier+"."+settingKeys[setting])
	}
	if yields("tilt") {
		t.TiltDeg, t.Tilts.TotalDeg = nil, nil
	}
	if yields("power") {
		t.PowerDBm = nil
	}
	if yields("width") {
		t.BandwidthMHz = 0
	}
	if yields("offset") {
		t.OffsetDB = nil
	}
}

// takeAssumed counts as unstated what a row marks as assumed.
func (b *cellBuilder) takeAssumed(stated *statedValues, cell *scenario.Cell) {
	w := stated.row.Written
	for setting, isStated := range stated.settings() {
		*isStated = *isStated && !w.Assumes(setting)
	}
	if w.Assumes("azimuth") && !cell.IsOmni() {
		b.assumedAzimuth++
	}
}

// measuredAs returns the name that a cell's row gives it in a calibration, or "".
func (in *Inputs) measuredAs(cell int) string {
	if row := in.statedOf(cell).row; row != nil && row.Written != nil {
		return row.Written.MeasuredAs
	}
	return ""
}

// HasBuilt reports whether tune has placed a site of a listed candidate's name there.
func (n *Network) HasBuilt(c Candidate) bool {
	return n.hasBuilt(c.Point, func(cell *scenario.Cell) bool { return cell.Site == c.Name })
}

// HasBuiltAt reports whether tune has placed any site where a grid's candidate stands.
func (n *Network) HasBuiltAt(c Candidate) bool {
	return n.hasBuilt(c.Point, func(cell *scenario.Cell) bool { return cell.Floor == c.Floor })
}

func (n *Network) hasBuilt(at scenario.Point, isIt func(*scenario.Cell) bool) bool {
	const sameM = 1
	for i := range n.Inputs.Cells {
		if cell := &n.Inputs.Cells[i]; cell.Distance(at) < sameM && isIt(cell) {
			if w := n.Inputs.rowOf(i).Written; w != nil && w.PlacedBy == imports.PlacedByTune {
				return true
			}
		}
	}
	return false
}

// knownSites is listedSites with the drawn and new ones of a written list, some of them twice.
func (n *Network) knownSites() []scenario.Point {
	sites := n.listedSites()
	for i := range n.Inputs.Cells {
		sites = append(sites, n.Inputs.Cells[i].Point)
	}
	return sites
}
