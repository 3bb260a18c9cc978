package radio

import (
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/spatial"
	"github.com/hetsim/hetsim/scenario"
)

// A farIndex lets a group of far masts of one layer stand as one at their centre of power.
type farIndex struct {
	tree *spatial.Tree
	// masts is in the order of the tree's points, and sumTo holds running sums in it.
	masts []int32
	sumTo []moments
	// minMasts is how many masts are computed one by one at least.
	minMasts int
}

// moments holds a weight, and its products with activity, position and height.
type moments struct{ weight, activeWeight, x, y, heightM float64 }

// index builds the indexes and tiles of a large network's layout.
func (t *traced) index(n *network, layout *mastLayout, build func(*layer) *farIndex) {
	masts, isIndexed := layout.masts, false
	if len(masts) <= indexedMasts || n.options.FarShare == 0 || t.mean == nil {
		return
	}
	for _, layers := range layout.layers {
		for i := range layers {
			// The mean power of far masts knows nothing of the walls and floors on the way.
			l, first := &layers[i], &masts[layers[i].masts[0]]
			isOnOtherFloor := func(mast int32) bool { return masts[mast].Floor != first.Floor }
			if len(l.masts) > tileMasts && t.mean.HasMeanGain(first.Mast) && !slices.ContainsFunc(l.masts, isOnOtherFloor) {
				l.far = build(l)
				isIndexed = isIndexed || l.far != nil
			}
		}
	}
	if !isIndexed {
		return
	}
	positions := make([]scenario.Point, len(masts))
	for i := range masts {
		positions[i] = masts[i].Point
	}
	around := scenario.Enclose(positions...)
	if n.ground.Region != nil {
		region := n.ground.Region.Bounds()
		around = scenario.Enclose(around.Min, around.Max, region.Min, region.Max)
	}
	layout.tiles = newTiles(around, positions)
}

// newFarIndex takes a function that calls add with the weight and activity of each part of a mast.
func newFarIndex(masts []mast, members []int32, weigh func(m *mast, add func(weight, activity float64))) *farIndex {
	index := &farIndex{sumTo: make([]moments, 1, len(members)+1), masts: make([]int32, 0, len(members))}
	index.tree = spatial.New(len(members), func(i int) (x, y float64) { return masts[members[i]].X, masts[members[i]].Y })
	var sum moments
	var m *mast
	add := func(w, activity float64) {
		sum = moments{sum.weight + w, sum.activeWeight + w*activity, sum.x + w*m.X, sum.y + w*m.Y, sum.heightM + w*m.HeightM}
	}
	for _, point := range index.tree.Points {
		m = &masts[members[point.Number]]
		weigh(m, add)
		index.masts, index.sumTo = append(index.masts, members[point.Number]), append(index.sumTo, sum)
	}
	return index
}

// indexByPower weighs each cell by the mean power that it sends towards the horizon.
func (n *network) indexByPower(l *layer, horizon horizonGains) *farIndex {
	cells := 0
	index := newFarIndex(n.masts, l.masts, func(m *mast, add func(weight, activity float64)) {
		for _, cell := range m.cells {
			add(horizon.sentMW(&n.radios[cell]), float64(float32(n.activity[cell]))) // as the kernels round it
		}
		cells += len(m.cells)
	})
	// The layer's share of twice the links that its group keeps, so that a user gets its links.
	g := n.groups[n.radios[n.masts[l.masts[0]].cells[0]].group]
	index.minMasts = (2*g.slots*cells + g.cells - 1) / g.cells
	return index
}

// horizonGains remembers each pattern's mean over all bearings, as a far user sees it.
type horizonGains map[*channel.Antenna]float64

// sentMW returns the mean power that a cell sends towards the horizon.
func (h horizonGains) sentMW(r *radio) float64 {
	const bearings, belowHorizonDeg = 72, 0.5
	if h[r.antenna] == 0 {
		var sum float64
		for i := range bearings {
			sum += channel.Linear(r.antenna.GainDB(float64(i)*360/bearings, belowHorizonDeg))
		}
		h[r.antenna] = sum / bearings
	}
	return channel.Linear(r.peakDBm) * h[r.antenna] * r.tier.fading.MeanGain
}
