package tunereport

import (
	"io"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/report/internal/planreport"
	"github.com/hetsim/hetsim/scenario"
)

func (r Report) writeChanges(out io.Writer) error {
	w := table.NewWriter(out, "cell", "setting", "from", "to", "cost")
	for _, c := range r.Changes {
		w.Text(c.Name, c.Setting).Float(c.From, c.To, c.Cost).EndRow()
	}
	return w.Flush()
}

func (r Report) writeCurve(out io.Writer) error {
	name := r.figureName()
	w := table.NewWriter(out, "changes", "cost", "gain", "gain_low", "gain_high", name, name+"_low", name+"_high", "linked_share", "least_covered_share")
	for _, step := range r.Curve {
		w.Int(step.Changes).Float(tidy(step.Cost))
		if r.isEmptyFloor() {
			w.Empty().Empty().Empty()
		} else {
			w.Float(step.Gain.Value, step.Gain.Low, step.Gain.High)
		}
		w.Float(step.Figure.Value, step.Figure.Low, step.Figure.High, step.Linked, slices.Min(step.Covered)).EndRow()
	}
	return w.Flush()
}

// tidy removes the error that adding and subtracting leaves.
func tidy(value float64) float64 { return math.Round(1e6*value) / 1e6 }

// A newCell is one to install. The first of a site or a carrier bears its cost, and the others have NaN.
type newCell struct {
	*scenario.Cell
	number int
	cost   float64
}

// newCells lists them in the order of the changes.
func (r Report) newCells() (cells []newCell) {
	for _, c := range r.Changes {
		if cost := c.Cost; c.Setting == site || c.Setting == carrier {
			for _, k := range c.Cells {
				cells, cost = append(cells, newCell{&r.Plan.Network.Cells[k], k, cost}), math.NaN()
			}
		}
	}
	return cells
}

func (r Report) heightAboveFloorM(c newCell) float64 {
	return tidy(c.HeightM - float64(c.Floor)*r.Terms.FloorHeightM)
}

// aim is NaN for an antenna without a direction.
func (c newCell) aim() (azimuthDeg, tiltDeg float64) {
	if c.IsOmni() {
		return math.NaN(), math.NaN()
	}
	return c.AzimuthDeg, c.TiltDeg
}

// position returns a place in the files' own coordinates, with their columns' names.
func (r Report) position(at scenario.Point) (names [2]string, values [2]float64) {
	switch values = planreport.OwnCoordinates(r.Plan, at); {
	case r.Plan.Source.LatLon != nil:
		return [2]string{"latitude", "longitude"}, [2]float64{values[1], values[0]}
	case r.Plan.Source.UnitM != 1:
		return [2]string{"x", "y"}, values
	}
	return [2]string{"x_m", "y_m"}, values
}

func (r Report) writeInstall(out io.Writer) error {
	axes, _ := r.position(scenario.Point{})
	w := table.NewWriter(out, "site", "cell", "floor", axes[0], axes[1], "height_above_floor_m", "azimuth_deg", "tilt_deg", "frequency_ghz", "channel", "width_mhz", "power_dbm", "cost")
	for _, c := range r.newCells() {
		_, at := r.position(c.Point)
		w.Text(c.Site, c.Name).Int(c.Floor).Float(at[0], at[1], r.heightAboveFloorM(c)).Float(c.aim())
		w.Float(c.FrequencyGHz, planreport.Channel(c.Cell), c.BandwidthMHz, c.PowerDBm, c.cost).EndRow()
	}
	return w.Flush()
}
