package scenario

import "math"

// Hexagons is the region that the sites of a hexagonal grid serve: a central
// hexagon at the origin, and rings around it. Points are uniform in it.
type Hexagons struct {
	// Rings is at least 0: 1 gives 7 hexagons, and 2 gives 19.
	Rings int
	// SpacingM is the distance between neighbouring sites.
	SpacingM float64
}

const sqrt3 = 1.7320508075688772

// site returns the lattice point (i, j).
func (h Hexagons) site(i, j int) Point {
	return Point{h.SpacingM * float64(i) * sqrt3 / 2, h.SpacingM * (float64(i)/2 + float64(j))}
}

// ringOf returns the number of steps from the origin to a lattice point.
func ringOf(i, j int) int { return max(i, -i, j, -j, i+j, -i-j) }

// ways holds the six lattice steps, anticlockwise.
var ways = [6][2]int{{1, 0}, {0, 1}, {-1, 1}, {-1, 0}, {0, -1}, {1, -1}}

func (h Hexagons) count() int { return 3*h.Rings*(h.Rings+1) + 1 }

// centre returns that of a hexagon. They are numbered ring by ring from the middle.
func (h Hexagons) centre(number int) Point {
	if number < len(innerPlaces) {
		return h.site(innerPlaces[number][0], innerPlaces[number][1])
	}
	return h.site(latticePlace(number))
}

// innerPlaces spares most draws the root and the divisions of latticePlace.
var innerPlaces = func() (places [512][2]int) {
	for number := 1; number < len(places); number++ {
		places[number][0], places[number][1] = latticePlace(number)
	}
	return places
}()

// latticePlace returns where a hexagon other than the central one lies.
func latticePlace(number int) (i, j int) {
	ring := int((3 + math.Sqrt(float64(12*number-3))) / 6)
	place := uint32(number - 3*ring*(ring-1) - 1)
	side, steps := place/uint32(ring), int(place%uint32(ring))
	corner, along := ways[side], ways[(side+2)%6]
	return ring*corner[0] + steps*along[0], ring*corner[1] + steps*along[1]
}

// Shifts returns the offsets of the six copies that surround the region when
// it wraps around.
func (h Hexagons) Shifts() []Point {
	shifts := make([]Point, 6)
	i, j := h.Rings+1, h.Rings
	for k := range shifts {
		shifts[k] = h.site(i, j)
		i, j = -j, i+j
	}
	return shifts
}

// Bounds implements [Region].
func (h Hexagons) Bounds() Rectangle {
	corner := Point{h.SpacingM * (float64(h.Rings)*sqrt3/2 + 1/sqrt3), h.SpacingM * (float64(h.Rings) + 0.5)}
	return Rectangle{Point{-corner.X, -corner.Y}, corner}
}

// Contains implements [Region].
func (h Hexagons) Contains(p Point) bool {
	// The outline's notches lie 0.289 spacings beyond the outer rows of sites.
	if innerM := h.SpacingM * (float64(h.Rings)*sqrt3/2 + 0.28); p.X*p.X+p.Y*p.Y < innerM*innerM {
		return true
	}
	i := p.X / (h.SpacingM * sqrt3 / 2)
	j := p.Y/h.SpacingM - i/2
	// Round the three coordinates that sum to 0, and mend the one that moved most.
	wholeI, wholeJ, wholeK := math.RoundToEven(i), math.RoundToEven(j), math.RoundToEven(-i-j)
	switch movedI, movedJ, movedK := math.Abs(wholeI-i), math.Abs(wholeJ-j), math.Abs(wholeK+i+j); {
	case movedI > movedJ && movedI > movedK:
		wholeI = -wholeJ - wholeK
	case movedJ > movedK:
		wholeJ = -wholeI - wholeK
	}
	return ringOf(int(wholeI), int(wholeJ)) <= h.Rings
}

// AreaM2 implements [Region].
func (h Hexagons) AreaM2() float64 {
	return float64(h.count()) * h.SpacingM * h.SpacingM * sqrt3 / 2
}

// corners holds every other corner of a hexagon of spacing 1, and the first again.
// Each two in a row span one of its three rhombi.
var corners = [4]Point{{1 / sqrt3, 0}, {-0.5 / sqrt3, 0.5}, {-0.5 / sqrt3, -0.5}, {1 / sqrt3, 0}}

// A rhombus is a third of a hexagon, between its centre and two of those corners.
type rhombus struct{ centre, a, b Point }

func (h Hexagons) rhombus(number int) rhombus {
	return rhombus{h.centre(number / 3), corners[number%3], corners[number%3+1]}
}

func (r *rhombus) at(aM, bM float64) Point {
	return Point{r.centre.X + aM*r.a.X + bM*r.b.X, r.centre.Y + aM*r.a.Y + bM*r.b.Y}
}

func pickBelow(uniform float64, count int) int { return min(int(uniform*float64(count)), count-1) }

// Draw implements [Region].
func (h Hexagons) Draw(source Source) Point {
	r := h.rhombus(pickBelow(source.Float64(), 3*h.count()))
	return r.at(h.SpacingM*source.Float64(), h.SpacingM*source.Float64())
}
