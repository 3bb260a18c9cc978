package setup

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

// wallsState is the zero value without a file of walls or a floor plan.
type wallsState struct {
	// listed is nil without a file.
	listed *imports.WallList
	plans  []FloorPlan
	// userFloors is nil unless an empty building has walls on floors that do not run from 0 up.
	userFloors []int
}

// prepareWalls adds the listed walls to the ground, and reads the floor plans.
func (n *Network) prepareWalls() (err error) {
	if n.cfg.Walls.File != "" {
		if n.walls.listed, err = imports.ReadWalls(n.cfg, n.Inputs.Frame()); err != nil {
			return err
		}
		n.Ground.Walls = append(n.Ground.Walls, n.walls.listed.Walls...)
		n.Inputs.Notes = append(n.Inputs.Notes, n.walls.listed.Notes...)
		if n.Inputs.Survey != nil {
			n.noteOfWalls("a survey's signals are measured, so the walls are only drawn")
		} else if err := n.checkWallsPlace(); err != nil {
			return err
		} else {
			n.moveIndoors()
			n.fillFloors()
		}
	}
	return n.readFloorPlans()
}

func (n *Network) noteOfWalls(format string, args ...any) {
	n.Inputs.Notes = append(n.Inputs.Notes, filepath.Base(string(n.cfg.Walls.File))+": "+fmt.Sprintf(format, args...))
}

// gapM returns the distance from some bounds to the nearest of some points.
func gapM(bounds scenario.Rectangle, points []scenario.Point) float64 {
	nearestM := math.Inf(1)
	for _, p := range points {
		nearestM = min(nearestM, math.Hypot(max(bounds.Min.X-p.X, p.X-bounds.Max.X, 0), max(bounds.Min.Y-p.Y, p.Y-bounds.Max.Y, 0)))
	}
	return nearestM
}

// checkWallsPlace finds walls that are in another unit or on another grid than the sites.
func (n *Network) checkWallsPlace() error {
	const farM, besideM, largestM = 10_000, 10, 3000
	bounds, sites := n.walls.listed.Bounds, n.listedSites()
	if spanM := bounds.Min.Distance(bounds.Max); spanM > largestM {
		n.noteOfWalls("warning: the walls span %s m; if they are in millimetres, end the columns' titles in (mm)", words.Fixed(spanM, 0))
	}
	switch nearestM := gapM(bounds, sites); {
	case len(sites) == 0:
	case nearestM > farM:
		return n.cfg.Errorf("walls.file", "the walls lie %s km from the nearest site: both need the same coordinates, with x and y in the same order", words.Fixed(nearestM/1000, 0))
	case nearestM > besideM:
		n.noteOfWalls("warning: no site stands among the walls, and the nearest is %s m away", words.Fixed(nearestM, 0))
	}
	return nil
}

// moveIndoors puts the users in the building, as far as the config leaves that open.
func (n *Network) moveIndoors() {
	cfg, in := n.cfg, &n.Inputs
	building := newBuilding(n.walls.listed, n.indoorSites())
	// A tier from outside that counts the walls themselves must not also pay for the way in.
	paysEntry := !slices.ContainsFunc(n.tierNames(), func(name string) bool {
		model, err := tierModel(new(cfg.Tier(name)))
		return err == nil && !model.Facts().Indoor && model.Facts().CountsWalls
	})
	areIndoors := paysEntry && !cfg.IsSet("population.indoor_share")
	if len(in.Users) > 0 && areIndoors {
		in.Users = slices.Clone(in.Users)
		for i := range in.Users {
			if user := &in.Users[i]; user.Indoors == nil && building.Contains(user.Point) {
				user.Indoors = new(true)
			}
		}
	}
	_, isHexagons := n.Ground.Region.(scenario.Hexagons)
	if lacksArea := n.isAroundSites || isHexagons && !n.usesHexagons(); !lacksArea || !hasExtent(building.Bounds()) || n.drawsFromPopulation() {
		return
	}
	n.isAroundSites, n.Ground.Region, n.Ground.Shifts, n.Ground.Rooms.Bounds = false, building, nil, building.Bounds()
	if centre := building.Bounds().Centre(); len(in.listedCells()) == 0 {
		n.Ground.Origin = scenario.Point{X: math.Round(centre.X), Y: math.Round(centre.Y)}
	}
	if len(in.Users) > 0 {
		return
	}
	// The building gives the keys that were left out other defaults. The caller's config stays as it is.
	if n.cfg = new(*cfg); areIndoors {
		n.cfg.Population.IndoorShare = 1
	}
	where := "the rectangle around the walls and indoor sites, since the walls do not enclose them"
	if _, ok := building.(*outline); ok {
		where = "the " + words.Fixed(building.AreaM2(), 0) + " m² that the walls enclose"
	}
	if floors := n.buildingFloors(); floors > 1 && !cfg.IsSet("area.floors") {
		n.cfg.Area.Floors, where = floors, fmt.Sprintf("%s, on each of %d floors", where, floors)
	}
	in.Assumptions = append(in.Assumptions, "Users are drawn evenly in "+where+". A user list or an area says where they really are.")
}

func hasExtent(bounds scenario.Rectangle) bool {
	widthM, depthM := bounds.Size()
	return min(widthM, depthM) >= 1
}

// usesHexagons reports whether the config asks for them, if only by a tier's layout.
func (n *Network) usesHexagons() bool {
	for name, keys := range n.cfg.Tiers {
		if n.layoutOf(name, &keys) == "hexagons" || n.Inputs.drawnBy(name) == "hexagons" {
			return true
		}
	}
	return n.cfg.Area.Shape == "hexagons" || n.cfg.IsSet("area.rings") || n.cfg.IsSet("area.spacing_m")
}

// tierNames returns those of the config and of the listed cells.
func (n *Network) tierNames() (names []string) {
	for name := range n.cfg.Tiers {
		names = append(names, name)
	}
	for _, cell := range n.Inputs.listedCells() {
		if !slices.Contains(names, cell.Tier) {
			names = append(names, cell.Tier)
		}
	}
	return names
}

// indoorSites returns the listed sites of the indoor tiers.
func (n *Network) indoorSites() (sites []scenario.Point) {
	for _, name := range n.tierNames() {
		if !n.isIndoorTier(name) {
			continue
		}
		sites = append(sites, points(n.cfg.Tier(name).PositionsM)...)
		for _, cell := range n.Inputs.listedCells() {
			if cell.Tier == name {
				sites = append(sites, cell.Point)
			}
		}
	}
	return sites
}

func (n *Network) wallFloors() map[int]bool {
	floors := map[int]bool{}
	for _, wall := range n.walls.listed.Walls {
		if wall.HasFloor {
			floors[wall.Floor] = true
		}
	}
	return floors
}

// buildingFloors counts the floors of the walls and cells, where the walls have every floor from 0 up. Else it is 1,
// and users follow the listed cells.
func (n *Network) buildingFloors() int {
	floors := n.wallFloors()
	if len(floors) > 0 {
		for _, cell := range n.Inputs.listedCells() {
			floors[cell.Floor] = true
		}
	}
	for floor := range floors {
		if floor < 0 || floor >= len(floors) {
			return 1
		}
	}
	return max(len(floors), 1)
}

// idleWalls counts a tier's cells if some of the file's walls cost them nothing, though the user may think so.
func (n *Network) idleWalls(t *tier, cells []scenario.Cell) Warning {
	if n.walls.listed == nil {
		return Warning{}
	}
	var w Warning
	switch isPlain := func(wall scenario.Wall) bool { return !wall.HasLoss }; {
	case !t.facts.CountsWalls:
		w.Text = fmt.Sprintf("cells of tier %s, on which the listed walls have no effect: the %s model has its own loss into buildings, unless %s is true", t.name, t.facts.Name, t.key("indoor"))
	case t.facts.WallLossDB == 0 && !n.cfg.IsSet(t.key("wall_loss_db")) && slices.ContainsFunc(n.walls.listed.Walls, isPlain):
		w.Text = fmt.Sprintf("cells of tier %s, on which walls with no material or loss have no effect: set walls.material or %s", t.name, t.key("wall_loss_db"))
	default:
		return w
	}
	for i := range cells {
		if cells[i].Tier == t.name {
			w.Count++
		}
	}
	return w
}

// wallAssumption states the loss of the file's walls that have none of their own.
func (n *Network) wallAssumption(t *tier) []Assumption {
	if n.walls.listed == nil || n.survey != nil || n.IsCalibrated(t.name) || t.facts.WallLossDB == 0 || n.cfg.IsSet(t.key("wall_loss_db")) ||
		!slices.ContainsFunc(n.walls.listed.Walls, func(wall scenario.Wall) bool { return !wall.HasLoss }) {
		return nil
	}
	return []Assumption{{fmt.Sprintf("In tier %s, a wall with no material or loss costs %g dB.", t.name, t.facts.WallLossDB), t.key("wall_loss_db"), 2.0, 12.0}}
}
