package imports

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/raster"
	"github.com/hetsim/hetsim/scenario"
)

// A Frame says where a network's plane lies on the Earth, as far as its files tell.
type Frame struct {
	// Projection is nil where the files are in metres. They may then name their Grid.
	Projection *Projection
	Grid       Grid
}

// Plane returns the frame as [raster.Write] takes it.
func (f Frame) Plane() raster.Plane {
	if f.Projection == nil {
		return raster.Plane{Grid: f.Grid.system()}
	}
	lat, lon := f.Projection.LatLon(scenario.Point{})
	return raster.Plane{SphereRadiusM: earthRadiusM, Lat: lat, Lon: lon}
}

func (g Grid) system() raster.System {
	system := raster.System{Name: g.Name}
	if strings.Contains(g.Name, "[") {
		system, _ = raster.ParseSystem(g.Name)
	} else if match := systemCode().FindStringSubmatch(g.Name); match != nil {
		code, _ := strconv.Atoi(match[1]) // The pattern allows only digits.
		system = raster.SystemOf(code)
	}
	system.UnitM = g.UnitM
	return system
}

// Key tells one frame from another, for what is [Remembered].
func (f Frame) Key() string { return fmt.Sprint(f.Projection, f.Grid) }
