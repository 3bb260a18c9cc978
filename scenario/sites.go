package scenario

import (
	"math"
	"slices"
	"strconv"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/random"
)

// sites is all that a drop has before its users come.
type sites struct {
	cells    []Cell
	hotspots []Disc
	// keepOut holds the ground near sites on which no user is drawn.
	keepOut []*clearance
	// crowds holds that of each hot spot.
	crowds []*crowd
}

func (s *Spec) placeSites(drop int) (*sites, error) {
	hotspots, err := s.placeHotspots(drop)
	if err != nil {
		return nil, err
	}
	cells := slices.Clip(s.Cells)
	for i := range s.Tiers {
		positions, err := s.positionsOf(&s.Tiers[i], hotspots, drop)
		if err != nil {
			return nil, err
		}
		if cells = s.appendTier(cells, &s.Tiers[i], positions); len(cells) > limits.Cells {
			return nil, fault.Inputf("%d cells are past the limit of %d", len(cells), limits.Cells)
		}
	}
	crowds := make([]*crowd, len(hotspots))
	for i, spot := range hotspots {
		crowds[i] = s.Population.crowdIn(spot, nil)
	}
	return &sites{cells, hotspots, s.userClearances(cells), crowds}, nil
}

// siteID is the same for hexagonal tiers, which share their sites.
func (t *Tier) siteID(index int) random.Key {
	if t.Layout == OnHexagons {
		return random.NameKey("").Sub(uint64(index))
	}
	return random.NameKey(t.Cell.Tier).Sub(uint64(index))
}

func (s *Spec) appendTier(cells []Cell, t *Tier, positions []Point) []Cell {
	prefix, floors := t.Cell.Tier, s.floorsOf(t)
	if last := len(prefix) - 1; last >= 0 && prefix[last] >= '0' && prefix[last] <= '9' {
		prefix += "_"
	}
	cells = slices.Grow(cells, floors*len(positions)*len(t.AzimuthsDeg))
	for floor := range floors {
		cell := t.Cell
		cell.Floor, cell.HeightM = floor, cell.HeightM+float64(floor)*s.FloorHeightM
		for i, at := range positions {
			index := floor*len(positions) + i
			cell.SiteID = uint64(t.siteID(index))
			cells = AppendSite(cells, cell, prefix+strconv.Itoa(index+1), at, t.AzimuthsDeg...)
		}
	}
	return cells
}

// regularPositions returns the sites of a tier that draws none.
func (s *Spec) regularPositions(t *Tier) []Point {
	switch t.Layout {
	case AtPositions:
		return t.Positions
	case OnGrid:
		return Grid(s.Ground.Region.Bounds(), t.Count)
	case OnHexagons:
		return HexagonalGrid(s.Ground.Region, t.SpacingM)
	}
	return nil
}

func (s *Spec) positionsOf(t *Tier, hotspots []Disc, drop int) ([]Point, error) {
	if !t.Layout.isRandom() {
		return s.regularPositions(t), nil
	}
	var draws random.Sequence
	key, count := s.key(drop, "sites"), t.Count
	if t.Layout == Poisson {
		draws = key.Sub(uint64(random.NameKey(t.Cell.Tier))).Sequence()
		count = poisson(t.PerKm2*s.Ground.Region.AreaM2()/1e6, &draws)
	}
	positions := make([]Point, count)
	var taken *clearance
	if t.SiteClearanceM > 0 {
		taken = newClearance(t.SiteClearanceM, t.key("site_clearance_m"))
	}
	for i := range positions {
		var spot *Disc
		if t.Layout == InHotspots {
			spot = &Disc{Centre: hotspots[i%len(hotspots)].Centre, RadiusM: t.SpreadM}
		}
		draws = key.Sub(uint64(t.siteID(i))).Sequence()
		var noRoom *fault.Setting
		if positions[i], noRoom = s.drawClear(spot, &draws, taken); noRoom != nil {
			return nil, fault.Settingf(noRoom.Key, "%s (site %d of %d)", noRoom.Cause, i+1, count)
		}
		taken.add(positions[i])
	}
	return positions, nil
}

// poisson counts the arrivals of a unit-rate process before a time.
func poisson(mean float64, draws *random.Sequence) int {
	count := 0
	for time := -math.Log(draws.Float64()); time < mean; time -= math.Log(draws.Float64()) {
		count++
	}
	return count
}

func (s *Spec) placeHotspots(drop int) ([]Disc, error) {
	if s.Hotspots.Count == 0 {
		return nil, nil
	}
	taken := newClearance(s.Hotspots.ClearanceM, "hotspots.clearance_m")
	for i := range s.Cells {
		if from := s.provenanceOf(i); from == ListedCell || from == RegularCell {
			taken.add(s.Cells[i].Point)
		}
	}
	for i := range s.Tiers {
		for _, site := range s.regularPositions(&s.Tiers[i]) {
			taken.add(site)
		}
	}
	hotspots, key := make([]Disc, s.Hotspots.Count), s.key(drop, "hotspots")
	if fixed := s.FixedHotspots; fixed != nil {
		key = random.NewKey(fixed.Seed, fixed.Drop, "hotspots")
	}
	var draws random.Sequence
	var people side
	if len(s.Population.Patches) > 0 { // The centres ignore the footprints.
		people.crowd = &crowd{patches: s.crowd.patches, people: s.crowd.people}
	}
	for i := range hotspots {
		draws = key.Sub(uint64(i)).Sequence()
		centre, noRoom := s.drawClearFrom(people, nil, &draws, taken)
		if noRoom != nil {
			return nil, fault.Settingf(noRoom.Key, "%s (hot spot %d of %d)", noRoom.Cause, i+1, len(hotspots))
		}
		hotspots[i] = Disc{Centre: centre, RadiusM: s.Hotspots.RadiusM}
		taken.add(centre)
	}
	return hotspots, nil
}
