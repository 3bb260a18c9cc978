package plan

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/spatial"
	"github.com/hetsim/hetsim/scenario"
)

const (
	// usualOutdoorCandidates and mostIndoorCandidates size a grid that nobody has sized.
	usualOutdoorCandidates = 36
	mostIndoorCandidates   = 300
	leastIndoorSpacingM    = 4.0
	// wallClearanceM keeps an access point clearly in one room.
	wallClearanceM = 0.5
	// userReachM is how far from a listed user a building is taken to go on, where no walls say.
	userReachM = 10
)

// indoorCandidates covers each floor that has users with an even grid, inside the building and off its walls.
func indoorCandidates(net *setup.Network, d *setup.Drop) []setup.Candidate {
	const mostSquares = 1e5
	region, floors := d.Region, floorsOf(d.Users)
	spacingM := max(leastIndoorSpacingM, math.Sqrt(region.AreaM2()*float64(len(floors))/mostIndoorCandidates))
	if region.Bounds().AreaM2() > mostSquares*spacingM*spacingM { // Buildings far apart.
		return nil
	}
	isPeopled := peopledPlaces(net, d)
	for ; ; spacingM *= 1.05 {
		var candidates []setup.Candidate
		g := gridOfSpacing(region.Bounds(), spacingM)
		for _, floor := range floors {
			for square := range g.squares() {
				if at := g.centre(square); region.Contains(at) && isPeopled(at, floor) {
					candidates = append(candidates, setup.Candidate{Point: at, Floor: int(floor)})
				}
			}
		}
		if len(candidates) <= mostIndoorCandidates || g.squares() == 1 {
			return numbered(offTheWalls(candidates, &d.Ground), d.Cells)
		}
	}
}

func gridOfSpacing(bounds scenario.Rectangle, spacingM float64) grid {
	widthM, depthM := bounds.Size()
	return grid{bounds: bounds, columns: max(int(math.Round(widthM/spacingM)), 1), rows: max(int(math.Round(depthM/spacingM)), 1)}
}

// peopledPlaces leaves out nothing, unless listed users are all that outlines the building.
func peopledPlaces(net *setup.Network, d *setup.Drop) func(at scenario.Point, floor int16) bool {
	if len(net.Inputs.Users) == 0 || d.HasWalls() {
		return func(scenario.Point, int16) bool { return true }
	}
	users := spatial.New(len(d.Users), func(i int) (x, y float64) { return d.Users[i].X, d.Users[i].Y })
	return func(at scenario.Point, floor int16) bool {
		for user := range users.Within(at.X, at.Y, userReachM) {
			if d.Users[user].Floor == floor {
				return true
			}
		}
		return false
	}
}

// offTheWalls moves each candidate by up to a metre each way, into the region and clear of the walls. It drops those that find no room.
func offTheWalls(candidates []setup.Candidate, ground *scenario.Ground) (placed []setup.Candidate) {
	steps := []float64{0, 0.6, -0.6, 1, -1}
	var shifts []scenario.Point
	for _, east := range steps {
		for _, north := range steps {
			shifts = append(shifts, scenario.Point{X: east, Y: north})
		}
	}
	slices.SortStableFunc(shifts, func(a, b scenario.Point) int { return int(100*math.Hypot(a.X, a.Y)) - int(100*math.Hypot(b.X, b.Y)) })
	walls := ground.AllWalls()
	for _, c := range candidates {
		for _, shift := range shifts {
			at := inMillimetres(c.Plus(shift))
			isNear := func(w scenario.Wall) bool {
				return (!w.HasFloor || w.Floor == c.Floor) && distanceToWallM(at, w) < wallClearanceM
			}
			if ground.Region.Contains(at) && !slices.ContainsFunc(walls, isNear) {
				c.Point = at
				placed = append(placed, c)
				break
			}
		}
	}
	return placed
}

func distanceToWallM(at scenario.Point, w scenario.Wall) float64 {
	return planar.DistanceFromSegment(orb.Point{w.From.X, w.From.Y}, orb.Point{w.To.X, w.To.Y}, orb.Point{at.X, at.Y})
}
