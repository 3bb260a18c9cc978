package reference

import (
	"fmt"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hetsim/hetsim/internal/testenv/drops"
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

// The quantities that the calibration compares.
const (
	CouplingLoss = "Coupling loss"
	Geometry     = "Geometry"
)

// A Curve is the distribution of one quantity over the users of a scenario.
type Curve struct {
	Quantity, Scenario string
	GHz                int
	// PublishedDB holds 3GPP's quantiles at Shares.
	Shares, PublishedDB []float64

	sortedDB []float64
}

// SimulatedDB returns hetsim's quantiles.
func (c Curve) SimulatedDB(shares []float64) []float64 { return Quantiles(c.sortedDB, shares) }

// Quantiles returns the values below which each share of a sorted sample lies.
func Quantiles(sorted, shares []float64) []float64 {
	values := make([]float64, len(shares))
	for i, share := range shares {
		values[i] = stat.Quantile(share, stat.Empirical, sorted, nil)
	}
	return values
}

// Calibration returns the coupling losses, then the geometries, each by scenario and then by frequency.
func Calibration(t testing.TB, seed int) []Curve {
	t.Helper()
	published := Rows(t, "calibration-38901.csv", "fc_ghz", "coupling_loss_db", "geometry_db")
	shares := floats.Span(make([]float64, 19), 0.05, 0.95)
	var losses, geometries []Curve
	for _, scenario := range scenarios {
		for _, ghz := range []int{6, 30, 70} {
			loss := Curve{Quantity: CouplingLoss, Scenario: scenario.name, GHz: ghz, Shares: shares}
			geometry := Curve{Quantity: Geometry, Scenario: scenario.name, GHz: ghz, Shares: shares}
			for _, row := range published {
				if row.Scenario == scenario.name && row.Values[0] == float64(ghz) {
					loss.PublishedDB = append(loss.PublishedDB, row.Values[1])
					geometry.PublishedDB = append(geometry.PublishedDB, row.Values[2])
				}
			}
			keys := append(slices.Clip(scenario.keys), fmt.Sprint("tier.site.frequency_ghz=", ghz), fmt.Sprint("seed=", seed))
			loss.sortedDB, geometry.sortedDB = simulate(t, keys)
			losses, geometries = append(losses, loss), append(geometries, geometry)
		}
	}
	return append(losses, geometries...)
}

// simulate returns the users' values in rising order.
func simulate(t testing.TB, keys []string) (lossDB, geometryDB []float64) {
	d := drops.First(t, drops.Written(calibrationConfig, nil, keys...))
	if len(d.SINRdB) != len(d.Users) {
		t.Fatalf("%d of %d users are served", len(d.SINRdB), len(d.Users))
	}
	for link, sinr := range d.SINRdB {
		lossDB, geometryDB = append(lossDB, -d.Problem.SignalDBm[link]), append(geometryDB, float64(sinr))
	}
	slices.Sort(lossDB)
	slices.Sort(geometryDB)
	return lossDB, geometryDB
}
