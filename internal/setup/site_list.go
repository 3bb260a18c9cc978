package setup

import (
	"bytes"
	"fmt"
	"io"
	"slices"

	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A SiteList is a network with other settings and further cells, as a list that gives the very same cells
// with the same config. For a survey, whose cells have no positions, it is a table of their settings.
type SiteList struct {
	network *Network
	// drop is the one whose sites the cells start with.
	drop  int
	cells []scenario.Cell
	// Costs may give what each new site costs, by its name.
	Costs map[string]float64
}

// SiteList takes the cells of drop 0 in their order, with any settings, followed by new ones.
func (n *Network) SiteList(cells []scenario.Cell) SiteList {
	return SiteList{network: n, cells: slices.Clone(cells)}
}

// SiteList is [Network.SiteList] for the sites of this drop.
func (d *Drop) SiteList(cells []scenario.Cell) SiteList {
	return SiteList{network: d.network, drop: d.Draws.Sites, cells: slices.Clone(cells)}
}

// Write states what a row's file stated, its settings, and whatever else the cell would not get by itself.
// It finds the last by reading the list back.
func (s SiteList) Write(out io.Writer) error {
	rows, err := s.rows()
	if err != nil {
		return err
	}
	sheet := newSheet(s.network.siteColumns(), rows)
	for {
		content := sheet.csv()
		if s.network.survey == nil && len(rows) > 0 {
			if isAmended, err := s.amend(sheet, rows, content); err != nil {
				return fmt.Errorf("the site list could not be read again: %w", err)
			} else if isAmended {
				continue
			}
		}
		_, err = out.Write(content)
		return err
	}
}

// A siteRow is a cell, with what is known of it beside its settings.
type siteRow struct {
	*scenario.Cell
	// stated is the file's row: for a new or drawn cell, no more than its emission.
	stated               imports.Transmitter
	placedBy, measuredAs string
	// costAs names an earlier cell with which this one has one cost, as the sectors of a listed site do.
	costAs   string
	assumed  []string
	hotspots *scenario.HotspotDraw
}

func (s SiteList) rows() ([]siteRow, error) {
	n, in := s.network, &s.network.Inputs
	today, err := s.today()
	if err != nil {
		return nil, err
	}
	if len(s.cells) < len(today) {
		return nil, fmt.Errorf("a site list needs the network's %d cells, and got %d", len(today), len(s.cells))
	}
	rows, hotspots := make([]siteRow, len(s.cells)), in.hotspotDraw()
	for i := range rows {
		row := &rows[i]
		switch row.Cell = &s.cells[i]; {
		case i < len(in.Cells):
			row.stated, row.placedBy, row.measuredAs = *in.rowOf(i), in.placedBy(i), n.measuredAs(i, row.Cell)
		case i < len(today):
			row.stated.Emission, row.placedBy = emissionOf(row.Cell, nil), n.tiers.byName[today[i].Tier].layout
		default:
			row.stated.Emission, row.placedBy = emissionOf(row.Cell, in.kinOf(row.Cell)), imports.PlacedByTune
		}
		if i < len(today) {
			row.assumed = n.stillAssumed(i, &today[i], row.Cell)
		}
		if row.placedBy == "hotspots" && hotspots == nil {
			hotspots = &scenario.HotspotDraw{Seed: n.cfg.Seed, Drop: s.drop}
		}
	}
	for i := range rows {
		rows[i].hotspots = hotspots
	}
	s.shareCosts(rows, len(today))
	return rows, nil
}

// shareCosts states each cost once, so that the column adds up.
func (s SiteList) shareCosts(rows []siteRow, firstNew int) {
	ofSite, payers := map[string]*float64{}, map[*float64]string{}
	for site, cost := range s.Costs {
		ofSite[site] = &cost
	}
	for i := range rows {
		row := &rows[i]
		if i >= firstNew {
			row.stated.Cost = ofSite[row.Site]
		}
		if payer, isPaid := payers[row.stated.Cost]; isPaid {
			row.stated.Cost, row.costAs = nil, payer
		} else if row.stated.Cost != nil {
			payers[row.stated.Cost] = row.Name
		}
	}
}

// today returns the drop's own cells.
func (s SiteList) today() ([]scenario.Cell, error) {
	if s.drop != 0 && !s.network.hasFixedCells {
		return s.network.generator.Cells(s.drop)
	}
	first, err := s.network.first()
	if err != nil {
		return nil, err
	}
	return first.cells(), nil
}

// stillAssumed lists the settings that nobody stated, that a cell has, and that are as they were.
func (n *Network) stillAssumed(cell int, was, is *scenario.Cell) []string {
	isWiFi, isAimed := is.RAT == rat.WiFi, !is.IsOmni()
	isKept := map[string]bool{
		"tilt": is.TiltDeg == was.TiltDeg && (isAimed || is.Pattern != ""), "azimuth": is.AzimuthDeg == was.AzimuthDeg && isAimed, "power": is.PowerDBm == was.PowerDBm,
		"channel": is.Channel == was.Channel && isWiFi, "width": is.BandwidthMHz == was.BandwidthMHz, "offset": is.OffsetDB == was.OffsetDB && !isWiFi,
	}
	return slices.DeleteFunc(slices.Clone(imports.Assumable), func(setting string) bool {
		return !isKept[setting] || !n.isAssumed(was.Tier, n.Inputs.statedOf(cell), setting)
	})
}

// kinOf returns the emission of a listed cell whose operator a new one has, or nil.
func (in *Inputs) kinOf(cell *scenario.Cell) *imports.Emission {
	kin := -1
	for i := range in.Cells {
		if other := &in.Cells[i]; other.RAT == cell.RAT && other.Carrier == cell.Carrier && (kin < 0 || other.Site == cell.Site && other.Rate == cell.Rate) {
			kin = i
		}
	}
	if kin < 0 {
		return nil
	}
	return &in.rowOf(kin).Emission
}

// emissionOf describes a cell that no file gave.
func emissionOf(cell *scenario.Cell, kin *imports.Emission) imports.Emission {
	e := imports.Emission{
		Technology: map[string]imports.Technology{"lte": imports.LTE, "nr": imports.NR}[technologyOf(cell)], Band: imports.Band{MHz: megahertzOf(cell)},
	}
	if cell.RAT == rat.WiFi {
		e.Technology = imports.WiFi
	}
	if kin != nil {
		if e.Operator = kin.Operator; kin.Technology != imports.LTE && kin.Technology != imports.NR && e.Technology == imports.LTE {
			e.Technology = kin.Technology // LTE's rates only stand in for it.
		}
	}
	return e
}

// amend states, in each row, the first value that reading the list does not give. The later ones may follow from it.
func (s SiteList) amend(sheet *sheet, rows []siteRow, content []byte) (isAmended bool, err error) {
	cfg := s.network.cfg
	transmitters, isKept, err := imports.ReadWritten(cfg, content)
	if err != nil {
		return false, err
	}
	var read Inputs
	if err := read.addCells(cfg, transmitters); err != nil {
		return false, err
	}
	if len(read.Cells) != len(rows) {
		return false, fmt.Errorf("it gives %d cells, and not %d", len(read.Cells), len(rows))
	}
	kept := slices.IndexFunc(sheet.columns, func(c siteColumn) bool { return c.title == alwaysKeptTitle })
	for i, fields := range sheet.fields {
		if !isKept[i] && fields[kept] == "" {
			fields[kept], isAmended = "yes", true
		}
		for k, c := range sheet.columns {
			if c.exact == nil {
				continue
			}
			if want := c.exact(rows[i].Cell); want != c.exact(&read.Cells[i]) && want != fields[k] {
				fields[k], isAmended = want, true
				break
			}
		}
	}
	return isAmended, nil
}

// A sheet holds a text for each row and column.
type sheet struct {
	columns []siteColumn
	fields  [][]string
}

func newSheet(columns []siteColumn, rows []siteRow) *sheet {
	s := &sheet{columns, make([][]string, len(rows))}
	for i := range rows {
		s.fields[i] = make([]string, len(columns))
		for k, c := range columns {
			if c.usual != nil {
				s.fields[i][k] = c.usual(&rows[i])
			}
		}
	}
	return s
}

// csv leaves out the optional columns that are empty.
func (s *sheet) csv() []byte {
	var shown []int
	var content bytes.Buffer
	w := table.NewWriter(&content)
	for k, c := range s.columns {
		if c.isRequired || slices.ContainsFunc(s.fields, func(fields []string) bool { return fields[k] != "" }) {
			shown = append(shown, k)
			w.Text(c.title)
		}
	}
	w.EndRow()
	for _, fields := range s.fields {
		for _, k := range shown {
			w.Text(fields[k])
		}
		w.EndRow()
	}
	_ = w.Flush() // A buffer cannot fail.
	return content.Bytes()
}

// measuredAs returns a cell's name in the calibration, where the cell would otherwise lose its map, or be turned.
func (n *Network) measuredAs(cell int, to *scenario.Cell) string {
	if fit := n.calibration.fitOf[cell]; fit != nil && (fit.Name != to.Name || fit.FoundAzimuthDeg != nil && to.AzimuthDeg == fit.AzimuthDeg) {
		return fit.Name
	}
	return n.Inputs.measuredAs(cell)
}
