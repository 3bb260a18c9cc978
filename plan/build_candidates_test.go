package plan

import (
	"errors"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/scenario"
)

func TestAnEmptyFloorGetsUsersAndCandidatesOnEachFloor(t *testing.T) {
	office := filepath.Join(testenv.Root(t), "examples", "office", "walls.csv")
	inOffice := func(p scenario.Point) bool {
		return p.X > 0 && p.Y > 0 && (p.X < 60 && p.Y < 18 || p.X < 24 && p.Y < 36)
	}
	box := func(widthM, depthM float64) func(scenario.Point) bool {
		return func(p scenario.Point) bool { return p.X >= -1 && p.Y >= -1 && p.X <= widthM+1 && p.Y <= depthM+1 }
	}
	const area = "[area]\nwidth_m = 40\ndepth_m = 20\nfloors = 3\n"
	for name, c := range map[string]struct {
		commandLine
		tier     string
		floors   []int16
		isInside func(scenario.Point) bool
	}{
		"walls":          {commandLine{files: Files{Walls: office}}, "wifi", []int16{0, 1}, inOffice},
		"walls and area": {commandLine{files: Files{Walls: office}, set: []string{"area.width_m=20"}}, "wifi", []int16{0, 1}, box(20, 20)},
		"a count":        {commandLine{files: Files{Walls: office}, set: []string{"candidates.grid=20"}}, "wifi", []int16{0, 1}, inOffice},
		"floors from 1":  {commandLine{files: Files{Walls: fileOf(t, "w.csv", "floor,wkt\n1,\"POLYGON((0 0,30 0,30 12,0 12,0 0))\"\n3,\"LINESTRING(9 0,9 12)\"\n")}}, "wifi", []int16{1, 3}, box(30, 12)},
		"degrees": {commandLine{files: Files{Walls: fileOf(t, "w.csv", "wkt\n\"POLYGON((10 50,10.0004 50,10.0004 50.0002,10 50.0002,10 50))\"\n")}}, "wifi", []int16{0},
			func(p scenario.Point) bool { return math.Abs(p.X) < 14.4 && math.Abs(p.Y) < 11.2 }},
		"an area":  {commandLine{config: fileOf(t, "a.toml", area)}, "wifi", []int16{0, 1, 2}, box(40, 20)},
		"its tier": {commandLine{config: fileOf(t, "a.toml", area+"[tier.indoor]\npower_dbm = 21\n")}, "indoor", []int16{0, 1, 2}, box(40, 20)},
		"users":    {commandLine{files: Files{Users: fileOf(t, "u.csv", "x_m,y_m,floor\n0,0,0\n30,10,0\n12,4,2\n")}}, "wifi", []int16{0, 2}, box(30, 10)},
		"a town":   {commandLine{config: fileOf(t, "a.toml", "users = 200\n[area]\nwidth_m = 3000\n")}, "macro", []int16{0}, box(3000, 3000)},
	} {
		t.Run(name, func(t *testing.T) {
			n := c.build(t, true)
			if count := len(n.sites.Candidates); n.built != 0 || count < 10 || count > mostIndoorCandidates || len(n.drop.Problem.LinkCell) > 0 {
				t.Fatalf("%d cells are built, %d sites proposed, and %d links awake", n.built, count, len(n.drop.Problem.LinkCell))
			}
			var floors []int16
			for _, cell := range n.drop.Cells {
				floors = append(floors, int16(cell.Floor))
				isOnWall := slices.ContainsFunc(n.drop.Walls, func(w scenario.Wall) bool {
					return (!w.HasFloor || w.Floor == cell.Floor) && (w.Blocks(cell.Plus(scenario.Point{X: -0.4}), cell.Plus(scenario.Point{X: 0.4})) ||
						w.Blocks(cell.Plus(scenario.Point{Y: -0.4}), cell.Plus(scenario.Point{Y: 0.4})))
				})
				if cell.Tier != c.tier || !c.isInside(cell.Point) || isOnWall {
					t.Fatalf("a candidate is %+v", cell)
				}
			}
			other := must(must(n.net.Draw(t.Context(), setup.Draws{Users: 1, Channel: 1}))(t).WithCells(t.Context(), withSleep(n.drop.Cells, false)))(t)
			if !slices.Equal(slices.Compact(floors), c.floors) || !slices.Equal(floorsOf(other.Users), c.floors) {
				t.Errorf("candidates are on floors %v, and users on %v", slices.Compact(floors), floorsOf(other.Users))
			}
			if slices.ContainsFunc(other.Users, func(u scenario.User) bool { return !c.isInside(u.Point) }) || coveredUsers(other.Problem) == 0 {
				t.Error("users are outside, or have no links")
			}
			c.set = slices.DeleteFunc(c.set, func(s string) bool { return s == "candidates.grid=20" })
			roundTrip(t, roundTrip(t, c.commandLine, 1), 2)
		})
	}
}

func TestAPlanRefusesAnEmptyFloor(t *testing.T) {
	if _, err := runConfig(t.Context(), parse(t, "[area]\nwidth_m = 40\n"), Options{}); !errors.Is(err, setup.ErrEmptyFloor) {
		t.Error(err)
	}
}
