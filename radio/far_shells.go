package radio

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/scenario"
)

// A shell holds the masts in one ring around a tile. Each ring reaches √2 times as far as the last.
type shell struct {
	// spans are ranges of the index's masts.
	spans [][2]int32
	// weight and heightM are sums as in moments. pull sums weight/distance⁴, and
	// activePull the same with each cell times its activity.
	weight, heightM, pull, activePull float64
}

const (
	// exactRadii is the radius of the first shell, in half diagonals of the tile.
	exactRadii = 3
	// A node stands as one mast if its diagonal is at most this share of its distance.
	openingShare = 0.5
)

// A shellSorter sorts a layer's masts into the shells around one tile.
type shellSorter struct {
	index *farIndex
	// centres holds the tile's centre, and its copies where the ground wraps around.
	centres      []scenario.Point
	firstRadiusM float64
	shells       []shell
}

func (s *shellSorter) sort(number int32) {
	node := &s.index.tree.Nodes[number]
	gapM := math.Inf(1)
	for _, centre := range s.centres {
		gapM = min(gapM, node.Gap(centre.X, centre.Y))
	}
	switch {
	case gapM > s.firstRadiusM && math.Hypot(node.MaxX-node.MinX, node.MaxY-node.MinY) <= openingShare*gapM:
		s.add(node.First, node.End, scenario.Point{X: (node.MinX + node.MaxX) / 2, Y: (node.MinY + node.MaxY) / 2})
	case node.Left != 0:
		s.sort(node.Left)
		s.sort(node.Right)
	default:
		for i := node.First; i < node.End; i++ {
			s.add(i, i+1, scenario.Point{X: s.index.tree.Points[i].X, Y: s.index.tree.Points[i].Y})
		}
	}
}

// add enters some masts, which stand around a middle, in the shell of their centre of power.
func (s *shellSorter) add(first, end int32, middle scenario.Point) {
	low, high := s.index.sumTo[first], s.index.sumTo[end]
	weight := high.weight - low.weight
	if end-first > 1 && weight > 1e-9*high.weight { // Else the difference is mostly rounding.
		middle = scenario.Point{X: (high.x - low.x) / weight, Y: (high.y - low.y) / weight}
	}
	distanceM := math.Inf(1)
	for _, centre := range s.centres {
		distanceM = min(distanceM, max(middle.Distance(centre), 1))
	}
	ratio := distanceM / s.firstRadiusM
	_, ring := math.Frexp(ratio * ratio)
	for ring = max(ring, 0); len(s.shells) <= ring; {
		s.shells = slices.Grow(s.shells, 1)[:len(s.shells)+1]
		last := &s.shells[len(s.shells)-1]
		*last = shell{spans: last.spans[:0]}
	}
	to, falloff := &s.shells[ring], 1/(distanceM*distanceM*distanceM*distanceM)
	to.spans = append(to.spans, [2]int32{first, end})
	to.weight, to.heightM = to.weight+weight, to.heightM+high.heightM-low.heightM
	to.pull += weight * falloff
	to.activePull += (high.activeWeight - low.activeWeight) * falloff
}
