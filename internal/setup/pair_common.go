package setup

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/spatial"
	"github.com/hetsim/hetsim/scenario"
)

// sameSpotM is how far a site may move when its position is written to six decimals of a degree.
const sameSpotM = 0.2

func comparePoints(a, b scenario.Point) int {
	return cmp.Or(cmp.Compare(a.X, b.X), cmp.Compare(a.Y, b.Y))
}

// onSharedSpots gives the cells that stand where some of another network do a position and
// a key of their paths that those get too, when the same is done for them.
func onSharedSpots(cells, others []scenario.Cell) []scenario.Cell {
	near := func(list []scenario.Cell) func(*scenario.Cell) ([]scenario.Point, []uint64) {
		index := spatial.New(len(list), func(i int) (x, y float64) { return list[i].X, list[i].Y })
		return func(cell *scenario.Cell) (spots []scenario.Point, ids []uint64) {
			for k := range index.Within(cell.X, cell.Y, sameSpotM) {
				if list[k].Floor == cell.Floor {
					spots, ids = append(spots, list[k].Point), append(ids, list[k].SiteID)
				}
			}
			return spots, slices.Compact(slices.Sorted(slices.Values(ids)))
		}
	}
	nearOwn, nearOthers, moved := near(cells), near(others), slices.Clone(cells)
	for i := range moved {
		cell := &moved[i]
		spots, ids := nearOthers(cell)
		if spots == nil {
			continue
		}
		if _, ownIDs := nearOwn(cell); !slices.Equal(ids, ownIDs) {
			cell.SiteID = max(slices.Max(ids), slices.Max(ownIDs))
		}
		if !slices.Contains(spots, cell.Point) {
			cell.Point = slices.MinFunc(append(spots, cell.Point), comparePoints)
		}
	}
	return moved
}

// reconcile makes two draws of the same users equal. They differ where a user had to keep clear of a
// site that only one network has, or follows its floors or hot spots. Such a user takes the place
// that is clear of all sites, and else either one by the toss of a coin.
func (p *Pair) reconcile(a, b []scenario.User) {
	var isClear func(scenario.Point) bool
	for i := range a {
		if a[i] == b[i] {
			continue
		}
		if isClear == nil {
			isClear = p.clearOfSites()
		}
		places := []scenario.User{a[i], b[i]}
		slices.SortFunc(places, func(u, v scenario.User) int {
			rank := map[bool]int{true: 1}
			return cmp.Or(comparePoints(u.Point, v.Point), cmp.Compare(u.Floor, v.Floor), cmp.Compare(u.HeightM, v.HeightM), rank[u.Indoors]-rank[v.Indoors])
		})
		isFirst := isClear(places[0].Point)
		if isFirst == isClear(places[1].Point) {
			isFirst = random.NameKey("either network").Sub(a[i].ID).Uniform() < 0.5
		}
		if a[i] = places[1]; isFirst {
			a[i] = places[0]
		}
		b[i] = a[i]
	}
}

// clearOfSites returns a test of whether a user may be drawn at a place in both networks.
func (p *Pair) clearOfSites() func(scenario.Point) bool {
	var discs []scenario.Disc
	var widestM float64
	for _, cells := range p.cells {
		for _, cell := range cells.Cells() {
			radiusM := *cells.tiers.byName[cell.Tier].UserClearanceM
			discs, widestM = append(discs, scenario.Disc{Centre: cell.Point, RadiusM: radiusM}), math.Max(widestM, radiusM)
		}
	}
	index := spatial.New(len(discs), func(i int) (x, y float64) { return discs[i].Centre.X, discs[i].Centre.Y })
	return func(at scenario.Point) bool {
		for i := range index.Within(at.X, at.Y, widestM) {
			if at.Distance(discs[i].Centre) < discs[i].RadiusM {
				return false
			}
		}
		return true
	}
}
