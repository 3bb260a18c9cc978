package validation

import (
	"flag"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hetsim/hetsim/internal/testenv/reference"
)

var seed = flag.Int("seed", 1, "the seed of the calibration")

func TestCalibrationOfTR38901(t *testing.T) {
	limitsDB := map[string]float64{reference.CouplingLoss: 2, reference.Geometry: 1}
	for _, curve := range reference.Calibration(t, *seed) {
		gapDB := floats.Distance(curve.SimulatedDB(curve.Shares), curve.PublishedDB, math.Inf(1))
		t.Logf("%s, %d GHz, %s: largest gap %.2f dB", curve.Scenario, curve.GHz, curve.Quantity, gapDB)
		if limitDB := limitsDB[curve.Quantity]; gapDB > limitDB {
			t.Errorf("that is above the limit of %v dB", limitDB)
		}
	}
}
