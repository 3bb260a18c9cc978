package setup

import (
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/scenario"
)

// A Candidate is a place for a new site.
type Candidate struct {
	Name string
	scenario.Point
	// Cost is nil, and Tier empty, where the file states none.
	Cost *float64
	Tier string
	// Floor is that of a candidate that no file gave.
	Floor int

	// listed is the file's row, and zero for a candidate that no file gave.
	listed imports.Transmitter
}

// Cells returns the candidate's cells in a tier, with the equipment that its row states.
func (c Candidate) Cells(cfg *config.Config, tier string) []scenario.Cell {
	t, b := c.listed, newCellBuilder(cfg, false)
	t.Name, t.Site, t.Point, t.Asleep = c.Name, c.Name, c.Point, false
	if c.Floor != 0 {
		t.Floor = new(float64(c.Floor))
	}
	b.tiers[b.classOf(t)] = tier
	return b.appendCells(nil, t)
}

// EquipCandidate gives a candidate's cells, once they are on their carrier, the radios that such listed cells would have.
func (n *Network) EquipCandidate(c Candidate, cells []scenario.Cell) {
	stated := statedValues{bandNumber: c.listed.Band.Number, mimo: c.listed.MIMO, airtimeFair: c.listed.AirtimeFair}
	for i := range cells {
		equipRadio(&cells[i], new(n.cfg.Tier(cells[i].Tier)), stated, n.Inputs.mixes[cells[i].Tier])
	}
}

// IsIndoor reports whether the candidate's row has the floor and the low power of an indoor cell.
func (c Candidate) IsIndoor(cfg *config.Config) bool {
	return newCellBuilder(cfg, false).classOf(c.listed).isIndoor
}

// StatesBand reports whether the candidate's row gives a band or a frequency.
func (c Candidate) StatesBand() bool { return c.listed.Band.MHz > 0 }

// ReadCandidates reads a list of places for new sites onto a network's plane, and
// returns notes on what it understood.
func ReadCandidates(cfg *config.Config, n *Network, path config.Path) ([]Candidate, []string, error) {
	listed, notes, err := imports.ReadCandidates(cfg, path, n.Inputs.Projection, n.Inputs.transmitters)
	var candidates []Candidate
	for _, t := range listed {
		candidate := Candidate{Name: t.Name, Point: t.Point, Cost: t.Cost, Tier: t.Tier, listed: t}
		if tier := namedTier(cfg, t.Tier); tier != "" {
			candidate.Tier = tier
		}
		candidates = append(candidates, candidate)
	}
	return candidates, notes, err
}
