package pathloss

import (
	"math"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv"
)

func model(t *testing.T, name string) *Model {
	t.Helper()
	m, err := New(name, Parameters{})
	if err != nil {
		t.Fatal(err)
	}
	return &m
}

func TestLossIsFiniteAndRisesAtAnyHeights(t *testing.T) {
	for _, name := range Names() {
		for _, heights := range [][2]float64{{0, 0}, {1, 1}, {25, 1.5}, {10, 22.5}, {3, 0}, {150, 10}} {
			path := Path{FrequencyGHz: 2, SiteHeightM: heights[0], UserHeightM: heights[1]}
			curve, last := model(t, name).Curve(path), math.Inf(-1)
			for groundM := 1.0; groundM < 1e5; groundM *= 1.3 {
				open, blocked := curve.LossDB(groundM, path.DirectM(groundM), true), curve.LossDB(groundM, path.DirectM(groundM), false)
				if !(open > last && blocked >= open && blocked < 500) {
					t.Fatalf("%s, heights %v, %g m: %g dB after %g, and %g out of sight", name, heights, groundM, open, last, blocked)
				}
				last = open
			}
		}
	}
}

func TestPenetration(t *testing.T) {
	for _, c := range [][3]float64{{3.5, 12.70, 26.85}, {6, 13.40, 30.69}} {
		testenv.Near(t, "low", model(t, "uma").Penetration(c[0], false).WallDB, c[1], 0.01)
		testenv.Near(t, "high", model(t, "umi").Penetration(c[0], true).WallDB, c[2], 0.01)
		testenv.Near(t, "rural", model(t, "rma").Penetration(c[0], true).WallDB, c[1], 0.01)
	}
}

func TestClutterHeightOfATallUser(t *testing.T) {
	const draws = 100000
	uma, shares := model(t, "uma"), map[float64]float64{}
	for i := range draws {
		shares[uma.ClutterHeightM(300, 22.5, (float64(i)+0.5)/draws)] += 1.0 / draws
	}
	c := math.Pow(0.95, 1.5) * 1.25 * 27 * math.Exp(-2)
	testenv.Near(t, "1 m", shares[1], 1/(1+c), 1e-4)
	for _, height := range []float64{12, 15, 18, 21} {
		testenv.Near(t, height, shares[height], c/(1+c)/4, 1e-4)
	}
	testenv.Near(t, "a low user", uma.ClutterHeightM(300, 13, 0.999), 1, 0)
}
