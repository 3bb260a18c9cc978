package scenario

import (
	"fmt"
	"math"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
)

// A clearance keeps draws away from some points. The nil one allows everything.
type clearance struct {
	radiusM, squaresPerM float64
	// key names the setting of the radius.
	key string
	// squares lists a point in each square of a grid that its disc touches.
	squares map[uint64][]Point
	// mayBeListed has a bit set for each listed square, which spares most draws the map.
	mayBeListed [filterBits / 64]uint64
}

func newClearance(radiusM float64, key string) *clearance {
	if !(radiusM > 0) {
		return nil
	}
	return &clearance{radiusM: radiusM, squaresPerM: 0.4 / max(radiusM, 0.01), key: key, squares: map[uint64][]Point{}}
}

const filterBits = 1 << 15

func filterBit(square uint64) (word, mask uint64) {
	const goldenRatio = 0x9e3779b97f4a7c15
	bit := square * goldenRatio / (1 << 64 / filterBits)
	return bit / 64, 1 << (bit % 64)
}

// square returns the grid's square at a position. A side is wider than a disc,
// so the corners of a disc's box find all of its squares.
func (c *clearance) square(x, y float64) uint64 {
	return uint64(int64(math.Floor(x*c.squaresPerM)))<<32 ^ uint64(uint32(int64(math.Floor(y*c.squaresPerM))))
}

func (c *clearance) add(p Point) {
	if c == nil {
		return
	}
	for _, x := range [2]float64{p.X - c.radiusM, p.X + c.radiusM} {
		for _, y := range [2]float64{p.Y - c.radiusM, p.Y + c.radiusM} {
			square := c.square(x, y)
			word, mask := filterBit(square)
			c.mayBeListed[word] |= mask
			if listed := c.squares[square]; len(listed) == 0 || listed[len(listed)-1] != p {
				c.squares[square] = append(listed, p)
			}
		}
	}
}

func (c *clearance) allows(p Point) bool {
	if c == nil {
		return true
	}
	square := c.square(p.X, p.Y)
	if word, mask := filterBit(square); c.mayBeListed[word]&mask == 0 {
		return true
	}
	for _, taken := range c.squares[square] {
		if p.Distance(taken) < c.radiusM {
			return false
		}
	}
	return true
}

// appendRefused appends the indices of those in a batch of users whom the clearance does not allow.
func (c *clearance) appendRefused(refused []int, batch []User) []int {
	var squares [batchUsers]uint64
	for i := range batch {
		squares[i] = c.square(batch[i].X, batch[i].Y)
	}
	for i, square := range squares[:len(batch)] {
		if word, mask := filterBit(square); c.mayBeListed[word]&mask != 0 && !c.allows(batch[i].Point) {
			refused = append(refused, i)
		}
	}
	return refused
}

const maxAttempts = 2000

// drawClear draws a point of the region, in a hot spot unless that is nil, until
// it keeps every clearance. Where it finds none, it names the setting at fault.
func (s *Spec) drawClear(spot *Disc, draws *random.Sequence, clearances ...*clearance) (Point, *fault.Setting) {
	return s.drawClearFrom(side{}, spot, draws, clearances...)
}

// drawClearFrom lets a crowd, if there is one, say where in the region or hot spot points lie.
func (s *Spec) drawClearFrom(from side, spot *Disc, draws *random.Sequence, clearances ...*clearance) (Point, *fault.Setting) {
	region := s.Ground.Region
	if spot != nil {
		region = spot
	}
	var broken *clearance
attempts:
	for range maxAttempts {
		var p Point
		if from.crowd != nil {
			p = from.draw(draws)
		} else {
			p = region.Draw(draws)
		}
		if (spot != nil || from.crowd != nil) && !s.Ground.Region.Contains(p) {
			continue
		}
		for _, c := range clearances {
			if !c.allows(p) {
				broken = c
				continue attempts
			}
		}
		return p, nil
	}
	if broken == nil && spot == nil {
		return Point{}, &fault.Setting{Key: "population.file", Cause: "nearly all of its people who come near the area are outside it: plan a larger area"}
	}
	if broken == nil {
		return Point{}, &fault.Setting{Key: "hotspots.radius_m", Cause: "a hot spot lies almost wholly outside the area: make it smaller"}
	}
	return Point{}, &fault.Setting{Key: broken.key, Cause: fmt.Sprintf("there is no room for a clearance of %g m: make it smaller", broken.radiusM)}
}

// userClearances returns the ground near each tier's sites that is kept free of drawn users.
func (s *Spec) userClearances(cells []Cell) []*clearance {
	var clearances []*clearance
	for i := range s.Tiers {
		t := &s.Tiers[i]
		if !(t.UserClearanceM > 0) || len(s.Population.Listed) > 0 {
			continue
		}
		c := newClearance(t.UserClearanceM, t.key("user_clearance_m"))
		for k := range cells {
			if cells[k].Tier == t.Cell.Tier && s.provenanceOf(k) != AddedCell {
				c.add(cells[k].Point)
			}
		}
		clearances = append(clearances, c)
	}
	return clearances
}
