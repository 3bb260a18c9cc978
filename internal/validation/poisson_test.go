package validation

import (
	"math"
	"testing"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/scenario"
)

// poissonConfig puts about 1,000 stations around the origin. A cell that is not
// among the 20 strongest has a SIR below −13 dB, and is counted as having none.
const poissonConfig = `
area.radius_m = 1784
radio = { max_links = 20, far_share = 0, noise_dbm_per_hz = -250, min_distance_m = 0.001 }
[tier.station]
layout = "poisson"
per_km2 = 100
model = "power-law"
exponent = 4
fading = "rayleigh"
`

func sirOfNearestStation(d *setup.Drop, user int) float64 {
	nearest := 0
	for k := range d.Cells {
		if d.Cells[k].Distance(d.Users[user].Point) < d.Cells[nearest].Distance(d.Users[user].Point) {
			nearest = k
		}
	}
	if link := d.Problem.FindLink(user, int32(nearest)); link >= 0 {
		return math.Pow(10, float64(d.SINRdB[link])/10)
	}
	return 0
}

// The closed forms are those of Andrews, Baccelli and Ganti (2011).
func TestCoverageOfAPoissonNetwork(t *testing.T) {
	testenv.Slow(t, "needs many drops for its tolerance")
	// Users three station spacings apart, and far from the edge, are all but independent.
	const samples, side, apartM = 20000, 5, 300
	users := make([]scenario.Place, side*side)
	for i := range users {
		users[i].X, users[i].Y = float64(i%side-side/2)*apartM, float64(i/side-side/2)*apartM
	}
	net := prepare(t, poissonConfig, setup.Inputs{Users: users})
	var d *setup.Drop
	thresholds := []float64{0.1, 1, 10}
	covered, nats := make([]float64, len(thresholds)), 0.0
	for sample := range samples {
		if sample%len(users) == 0 {
			d = drop(t, net, sample/len(users))
		}
		sir := sirOfNearestStation(d, sample%len(users))
		nats += math.Log1p(sir) / samples
		for i, threshold := range thresholds {
			if sir > threshold {
				covered[i] += 1.0 / samples
			}
		}
	}
	for i, threshold := range thresholds {
		want := 1 / (1 + math.Sqrt(threshold)*math.Atan(math.Sqrt(threshold)))
		t.Logf("P(SIR > %v) = %.4f; the closed form is %.4f", threshold, covered[i], want)
		if math.Abs(covered[i]-want) > 0.015 {
			t.Error("that is more than 0.015 apart")
		}
	}
	t.Logf("E ln(1 + SIR) = %.3f; the closed form is 1.489", nats)
	if math.Abs(nats-1.489) > 0.05 {
		t.Error("that is more than four standard errors apart")
	}
}
