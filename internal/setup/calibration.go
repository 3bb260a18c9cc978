package setup

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/calibrate"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/spatial"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/scenario"
)

const calibrationKey = "calibration.path"

// calibrationState is the zero value without a calibration.
type calibrationState struct {
	// fits holds that of each calibrated tier.
	fits           map[string]*calibrate.TierFit
	cells          map[string]*channel.MeasuredCell
	terrainWeights map[string]float64
	// fitOf holds that of each measured one of Inputs.Cells.
	fitOf map[int]*calibrate.CellFit
}

var lastCalibration imports.Remembered[*calibrate.Calibration]

// IsCalibrated reports whether a tier's model was fitted to measurements.
func (n *Network) IsCalibrated(tier string) bool { return n.calibration.fits[tier] != nil }

func (n *Network) calibrated(models *channel.Statistical) channel.Propagation {
	if len(n.calibration.cells) == 0 {
		return models
	}
	return &channel.Calibrated{Statistical: models, Cells: n.calibration.cells}
}

func (n *Network) prepareCalibration() error {
	if n.cfg.Calibration.Path == "" {
		return nil
	}
	if n.Inputs.Survey != nil {
		return n.cfg.Errorf(calibrationKey, "a calibration does not apply to a survey, which has its own signals: plan the site list with it")
	}
	path := n.cfg.Calibration.File()
	c, err := lastCalibration.Get(path, "", func() (*calibrate.Calibration, error) { return n.readCalibration(path) })
	if err != nil {
		return err
	}
	if err := errors.Join(n.checkAlike("terrain", "terrain.path", c.HasTerrain, n.hasTerrain()), n.checkAlike("walls", "walls.file", c.HasWalls, n.Ground.HasWalls())); err != nil {
		return err
	}
	matches := n.matchCells(c)
	if err := n.fitTiers(c, matches); err != nil {
		return err
	}
	n.measureCells(matches)
	n.describeCalibration(c, matches)
	return nil
}

func (n *Network) readCalibration(path config.Path) (*calibrate.Calibration, error) {
	file, err := os.Open(string(path))
	if errors.Is(err, fs.ErrNotExist) && path != n.cfg.Calibration.Path {
		return nil, n.cfg.Errorf(calibrationKey, "%s has no %s: name the folder that hetsim calibrate wrote", n.cfg.Calibration.Path, filepath.Base(string(path)))
	} else if err != nil {
		return nil, n.cfg.Errorf(calibrationKey, "%v", table.FileError(string(path), err))
	}
	defer func() { _ = file.Close() }() // It was only read.
	c, err := calibrate.Decode(file)
	if err != nil {
		return nil, n.cfg.Errorf(calibrationKey, "%s: %v", path, err)
	}
	return c, nil
}

// checkAlike refuses a loss that would count twice, or not at all.
func (n *Network) checkAlike(what, key string, wasFitted, isPlanned bool) error {
	switch {
	case wasFitted && !isPlanned:
		return n.cfg.Errorf(calibrationKey, "it was fitted with %s, whose loss it does not hold: give the same with --%s or %s", what, what, key)
	case isPlanned && !wasFitted:
		return n.cfg.Errorf(calibrationKey, "it was fitted without %s, so it already holds that loss: calibrate again with --%s, or plan without", what, what)
	}
	return nil
}

// A cellMatch is a listed cell that the calibration knows.
type cellMatch struct {
	cell int
	fit  *calibrate.CellFit
	// at is where it was measured, and northRad the bearing of the calibration's north there.
	at       scenario.Point
	northRad float64
}

// matchCells finds cells by place and frequency, and among those by name or else by azimuth, since a filter may change the names.
func (n *Network) matchCells(c *calibrate.Calibration) (matches []cellMatch) {
	const sameFrequency = 0.05
	in := &n.Inputs
	if (c.Centre == nil) != (in.Projection == nil) {
		return nil
	}
	onPlane := func(at scenario.Point) scenario.Point {
		if c.Centre == nil {
			return at
		}
		return in.Projection.Metres(imports.ProjectionAt(c.Centre[0], c.Centre[1]).LatLon(at))
	}
	listed := spatial.New(len(in.Cells), func(i int) (x, y float64) { return in.Cells[i].X, in.Cells[i].Y })
	isMatched, isUsed := make([]bool, len(in.Cells)), make([]bool, len(c.Cells))
	for _, byName := range []bool{true, false} {
		for i := range c.Cells {
			fit := &c.Cells[i]
			at, north := onPlane(scenario.Point{X: fit.XM, Y: fit.YM}), onPlane(scenario.Point{X: fit.XM, Y: fit.YM + 100})
			// A position may be corrected by a little of the distance over which shadowing changes.
			for k := range listed.Within(at.X, at.Y, max(c.Tier(fit.Tier).DecorrelationM/4, 1)) {
				cell := &in.Cells[k]
				isSame := (cell.Name == fit.Name || in.measuredAs(k) == fit.Name) && math.Abs(cell.FrequencyGHz/fit.FrequencyGHz-1) <= sameFrequency
				if !byName {
					isSame = cell.AzimuthDeg == fit.AzimuthDeg && cell.FrequencyGHz == fit.FrequencyGHz && in.placedBy(k) != imports.PlacedByTune
				}
				if isSame && cell.Floor == fit.Floor && !isMatched[k] && !isUsed[i] {
					matches, isMatched[k], isUsed[i] = append(matches, cellMatch{k, fit, at, math.Atan2(north.X-at.X, north.Y-at.Y)}), true, true
				}
			}
		}
	}
	slices.SortFunc(matches, func(a, b cellMatch) int { return a.cell - b.cell })
	return matches
}

// fitTiers gives a tier the fit of its measured cells, or else that of its name.
func (n *Network) fitTiers(c *calibrate.Calibration, matches []cellMatch) (err error) {
	fits := map[string]*calibrate.TierFit{}
	for _, m := range slices.Backward(matches) {
		fits[n.Inputs.Cells[m.cell].Tier] = c.Tier(m.fit.Tier)
	}
	var names []string
	for i, fit := range c.Tiers {
		if names = append(names, fit.Name); fits[fit.Name] == nil && n.tiers.byName[fit.Name] != nil {
			fits[fit.Name] = &c.Tiers[i]
		}
	}
	if len(fits) == 0 {
		return n.cfg.Errorf(calibrationKey, "it is of the %s %s, and the network has neither that nor any of its cells", words.Plural(len(names), "tier"), words.Sentence(names, 5))
	}
	n.calibration.terrainWeights = map[string]float64{}
	for name, fit := range fits {
		t := n.tiers.byName[name]
		if t.model, t.radio, err = fit.Apply(t.model, t.radio); err != nil {
			return n.cfg.Errorf(calibrationKey, "tier %s: %v", name, err)
		}
		t.facts, n.calibration.terrainWeights[name] = t.model.Facts(), fit.TerrainWeight
		n.tiers.add(t)
	}
	n.calibration.fits = fits
	return nil
}

// measureCells gives the cells their maps, and the azimuths that the readings found where the list still has the contradicted ones.
func (n *Network) measureCells(matches []cellMatch) {
	in := &n.Inputs
	in.Cells, n.calibration.cells = slices.Clone(in.Cells), map[string]*channel.MeasuredCell{}
	n.calibration.fitOf = map[int]*calibrate.CellFit{}
	var turned []string
	for _, m := range matches {
		cell := &in.Cells[m.cell]
		n.calibration.fitOf[m.cell] = m.fit
		n.calibration.cells[cell.Name] = m.fit.Measured(n.calibration.fits[cell.Tier], cell, m.at, m.northRad)
		if found := m.fit.FoundAzimuthDeg; found != nil && cell.AzimuthDeg == m.fit.AzimuthDeg && in.measuredAs(m.cell) == "" {
			turned, cell.AzimuthDeg = append(turned, fmt.Sprintf("%s to %g° (listed %g°)", cell.Name, *found, cell.AzimuthDeg)), *found
		}
	}
	if len(turned) > 0 {
		in.Assumptions = append(in.Assumptions, fmt.Sprintf("Cells point where the readings say, and not as listed: %s.", words.Some(turned, 6)))
	}
}
