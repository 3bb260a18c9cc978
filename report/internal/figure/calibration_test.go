package figure

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/reference"
)

var update = flag.Bool("update", false, "redraw docs/images/calibration.png")

func calibrationFigure(curves []reference.Curve) Figure {
	const frequencies, scenarios = 3, 3
	fineShares := floats.Span(make([]float64, 197), 0.01, 0.99)
	f := Figure{Columns: scenarios, DPI: 150, Note: "3GPP: the median over companies in R1-165974, as QuaDRiGa stores it."}
	for group := range slices.Chunk(curves, frequencies) {
		panel := Panel{
			Title: group[0].Scenario,
			X:     Axis{Label: group[0].Quantity + " (dB)"},
			Y:     Axis{Label: "Share of users", Percent: true, Max: 1},
		}
		for style, c := range group {
			panel.Series = append(panel.Series,
				Series{Label: fmt.Sprintf("hetsim, %d GHz", c.GHz), X: c.SimulatedDB(fineShares), Y: fineShares, Style: Style{Color: style, Dash: style, Marker: NoMarker}},
				Series{Label: fmt.Sprintf("3GPP, %d GHz", c.GHz), X: c.PublishedDB, Y: c.Shares, Shape: Points, Style: Style{Color: style, Marker: style, MarkerScale: 0.7}})
		}
		f.Panels = append(f.Panels, panel)
	}
	return f
}

func TestTheManualsCalibrationPictureIsCurrent(t *testing.T) {
	testenv.Slow(t, "simulates 180,000 users")
	drawn := render(t, calibrationFigure(reference.Calibration(t, 1)), PNG)
	path := filepath.Join(testenv.Root(t), "docs", "images", "calibration.png")
	if *update {
		if err := os.WriteFile(path, drawn, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	committed, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if difference := testenv.PictureDifference(drawn, committed); difference != "" {
		t.Errorf("%s: %s\nIf that is meant: go test ./report/internal/figure -run Calibration -update", path, difference)
	}
}
