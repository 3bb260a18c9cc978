package validation

import (
	"bufio"
	"flag"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hetsim/hetsim/internal/figure"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
)

var (
	update = flag.Bool("update", false, "redraw docs/images/calibration.png")
	seed   = flag.Int("seed", 1, "the seed of the calibration")
)

// calibrationConfig is TR 38.901's large-scale calibration of UMa (clause 7.8.1).
// At 0 dBm the signal is minus the coupling loss, and with next to no noise the
// SINR is the geometry.
const calibrationConfig = `
users = 20000
population = { indoor_share = 0.8, high_loss_share = 0.5, min_storeys = 4, max_storeys = 8 }
radio = { correlated = false, max_links = 1, far_share = 0, noise_dbm_per_hz = -250 }
[tier.site]
power_dbm = 0
bandwidth_mhz = 0.001
antenna = "38.901"
elements = 10
`

var scenarios = []struct {
	name string
	keys []string
}{
	{"UMa", []string{"area.spacing_m=500", "tier.site.layout=hexagons", "tier.site.model=uma", "tier.site.height_m=25", "tier.site.tilt_deg=12", "tier.site.user_clearance_m=35"}},
	{"UMi", []string{"area.spacing_m=200", "tier.site.layout=hexagons", "tier.site.model=umi", "tier.site.height_m=10", "tier.site.tilt_deg=12", "tier.site.user_clearance_m=10"}},
	{"InH", []string{
		"area.width_m=120", "area.depth_m=50", "tier.site.model=inh-open", "tier.site.height_m=3", "tier.site.tilt_deg=20",
		"tier.site.positions_m=[[10,15],[30,15],[50,15],[70,15],[90,15],[110,15],[10,35],[30,35],[50,35],[70,35],[90,35],[110,35]]",
		"population.indoor_share=0", "population.height_m=1",
	}},
}

// curves holds coupling losses, then geometries, in dB and in rising order.
type curves [2][]float64

func referenceCurves(t *testing.T) map[string]curves {
	all := map[string]curves{}
	for _, row := range referenceRows(t, "calibration-38901.csv", "fc_ghz", "coupling_loss_db", "geometry_db") {
		name := fmt.Sprint(row.scenario, " ", row.values[0])
		all[name] = curves{append(all[name][0], row.values[1]), append(all[name][1], row.values[2])}
	}
	return all
}

func simulatedCurves(t *testing.T, keys []string, ghz int) curves {
	keys = append(slices.Clip(keys), fmt.Sprint("tier.site.frequency_ghz=", ghz), fmt.Sprint("seed=", *seed))
	d := drop(t, prepare(t, calibrationConfig, setup.Inputs{}, keys...), 0)
	if len(d.SINRdB) != len(d.Users) {
		t.Fatalf("%d of %d users are served", len(d.SINRdB), len(d.Users))
	}
	var found curves
	for link, sinr := range d.SINRdB {
		found[0], found[1] = append(found[0], -d.Problem.SignalDBm[link]), append(found[1], float64(sinr))
	}
	slices.Sort(found[0])
	slices.Sort(found[1])
	return found
}

func quantiles(sorted, shares []float64) []float64 {
	values := make([]float64, len(shares))
	for i, share := range shares {
		values[i] = stat.Quantile(share, stat.Empirical, sorted, nil)
	}
	return values
}

func TestCalibrationOfTR38901(t *testing.T) {
	reference, shares := referenceCurves(t), floats.Span(make([]float64, 19), 0.05, 0.95)
	fineShares := floats.Span(make([]float64, 197), 0.01, 0.99)
	panels := make([]figure.Panel, 2*len(scenarios))
	for column, scenario := range scenarios {
		for style, ghz := range []int{6, 30, 70} {
			ours, theirs := simulatedCurves(t, scenario.keys, ghz), reference[fmt.Sprint(scenario.name, " ", ghz)]
			for row, limit := range []struct {
				label string
				db    float64
			}{{"Coupling loss", 2}, {"Geometry", 1}} {
				gapDB := floats.Distance(quantiles(ours[row], shares), theirs[row], math.Inf(1))
				t.Logf("%s, %d GHz, %s: largest gap %.2f dB", scenario.name, ghz, limit.label, gapDB)
				if gapDB > limit.db {
					t.Errorf("that is above the limit of %v dB", limit.db)
				}
				panel := &panels[row*len(scenarios)+column]
				panel.Title, panel.X.Label = scenario.name, limit.label+" (dB)"
				panel.Y = figure.Axis{Label: "Share of users", Percent: true, Max: 1}
				panel.Series = append(panel.Series,
					figure.Series{Label: fmt.Sprintf("hetsim, %d GHz", ghz), X: quantiles(ours[row], fineShares), Y: fineShares, Style: figure.Style{Color: style, Dash: style, Marker: figure.NoMarker}},
					figure.Series{Label: fmt.Sprintf("3GPP, %d GHz", ghz), X: theirs[row], Y: shares, Shape: figure.Points, Style: figure.Style{Color: style, Marker: style, MarkerScale: 0.7}})
			}
		}
	}
	if *update {
		picture := figure.Figure{Panels: panels, Columns: len(scenarios), DPI: 150, Note: "3GPP: the median over companies in R1-165974, as QuaDRiGa stores it."}
		path := filepath.Join(testenv.Root(t), "docs", "images", "calibration.png")
		if err := safefile.Write(path, func(w *bufio.Writer) error { return picture.Write(w, figure.PNG) }); err != nil {
			t.Fatal(err)
		}
	}
}
