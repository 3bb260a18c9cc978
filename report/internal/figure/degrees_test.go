package figure

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/hetsim/hetsim/scenario"
)

func TestDegreesAreTickedWhereTheyLie(t *testing.T) {
	// The ground runs from 0.25° south to 0.75° north, and over the date line.
	flat := LatLon(func(at scenario.Point) (float64, float64) {
		return at.Y/1000 - 0.25, math.Remainder(179.3+at.X/1000, 360)
	})
	west, south := flat.ticks(scenario.Rectangle{Max: scenario.Point{X: 1500, Y: 1000}}, vg.Point{X: 200, Y: 170})
	want := []tick{{0.05, "0.2°S"}, {0.25, "0.0°N"}, {0.45, "0.2°N"}, {0.65, "0.4°N"}, {0.85, "0.6°N"}, {0.2 / 1.5, "179.5°E"}, {0.7 / 1.5, "180.0°E"}, {1.2 / 1.5, "179.5°W"}}
	got := append(west, south...)
	for i := range want {
		if len(got) != len(want) || got[i].text != want[i].text || math.Abs(got[i].share-want[i].share) > 1e-6 {
			t.Fatalf("the ticks are %v, not %v", got, want)
		}
	}
	var svg strings.Builder
	err := Figure{Panels: []Panel{{LatLon: flat, EqualScale: true, X: Axis{Max: 1500}, Y: Axis{Max: 1000}}}}.Write(&svg, SVG)
	if err != nil || !strings.Contains(svg.String(), ">179.5°W<") || !strings.Contains(svg.String(), ">Latitude<") {
		t.Errorf("a panel is not labelled in degrees: %v", err)
	}
}

func TestALongNameKeepsBothEnds(t *testing.T) {
	name := "Corner of Spencer and Lonsdale Streets, on the roof of the old post office-"
	panels, _, err := Figure{Panels: []Panel{{Y: Axis{Categories: []string{name + "1", name + "2"}}}}}.Parts(3.6, 2.6)
	for _, want := range []string{">Corner", "…", "office-1<", "office-2<"} {
		if err != nil || !strings.Contains(panels[0], want) {
			t.Errorf("the panel lacks %q: %v", want, err)
		}
	}
}
