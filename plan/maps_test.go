package plan

import (
	"fmt"
	"math"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/rat"
)

func TestAPixelIsWhatAUserPlacedThereGets(t *testing.T) {
	stream, list := random.Stream(1, 0, "users"), "x_m,y_m\n"
	for range 50 {
		list += fmt.Sprintf("%d,%d\n", stream.Intn(600), stream.Intn(300))
	}
	for _, more := range [][]string{nil, {"tier.wifi.max_users=1", "tier.pico.backhaul_mbps=5"}, {"tier.macro.power_dbm=-20", "problem.pool=rat"}} {
		withUsers := func(list string, analyses []string) *Result {
			return run(t, mixed, analyses, append(more, "plan.map_pixels=40", "users=[]", "user_list.file="+writeFile(t, "users.csv", list))...)
		}
		m, cells := withUsers(list, only("maps")).Map, map[int32]bool{}
		for pixel := 0; pixel < len(m.Cell); pixel += 23 {
			xM, yM := m.Centre(pixel%m.Width, pixel/m.Width)
			r := withUsers(fmt.Sprintf("%s%v,%v\n", list, xM, yM), only())
			today, sinrDB := r.Rule(Today), math.NaN()
			cell, mbps := today.Assignment[50], today.Evaluation.Mbps[50]
			if cells[cell] = true; cell != rat.NoCell {
				sinrDB = float64(r.Network.SINRdB[r.Network.Problem.FindLink(50, cell)])
			}
			if m.Cell[pixel] != cell || !near(m.Mbps[pixel], mbps, 1e-6) || math.Abs(m.SINRdB[pixel]-sinrDB) > 1e-3 {
				t.Errorf("%v at (%g, %g): the map has cell %d, %g dB and %g Mbit/s; a user gets %d, %g and %g",
					more, xM, yM, m.Cell[pixel], m.SINRdB[pixel], m.Mbps[pixel], cell, sinrDB, mbps)
			}
		}
		if len(cells) < 3 {
			t.Errorf("%v: only the cells %v were tested", more, cells)
		}
	}
}

func TestAMapHasNorthUpAndTrueProportions(t *testing.T) {
	// The cells stand in the north-west, the north-east and the south-west.
	m := run(t, textbook, only("maps"), "plan.map_pixels=80", "tier.cell.positions_m=[[0,300],[800,300],[0,0]]").Map
	if northWest, northEast, southWest := m.Cell[0], m.Cell[m.Width-1], m.Cell[(m.Height-1)*m.Width]; northWest != 0 || northEast != 1 || southWest != 2 {
		t.Errorf("the corners are served by the cells %d, %d and %d", northWest, northEast, southWest)
	}
	widthM, depthM := float64(m.Width)*m.PixelM, float64(m.Height)*m.PixelM
	if m.Width != 80 || m.WestM > 0 || m.NorthM < 300 || widthM < 800 || widthM > 850 || depthM < 300 || depthM > 350 {
		t.Errorf("%d by %d pixels of %g m from (%g, %g) do not fit 800 by 300 m", m.Width, m.Height, m.PixelM, m.WestM, m.NorthM)
	}
}
