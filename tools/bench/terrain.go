package main

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/imports"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv/hills"
	"github.com/hetsim/hetsim/internal/vec"
	"github.com/hetsim/hetsim/scenario"
)

func init() {
	suites["terrain"] = suite{
		method: "`configs/speed.toml` with shadowing and drawn line of sight: 100,000 users and 57 sectors, on one core. " +
			"The whole process is `hetsim run` for one drop, with the reading of the raster, and the median of 3. Positions to rates is the least of 3, " +
			"on heights laid at 30 m: Copernicus's own, and interpolated from SRTM's 90 m for Zion and New Hampshire. " +
			"The error is that of the added loss against P.1812 on the full profile, on the paths from all 19 sites to 2,000 users.",
		run: benchTerrain,
	}
}

// A hillyPlace is a network's centre on one of the shared rasters.
type hillyPlace struct {
	name, file         string
	lat, lon, spacingM float64
}

var hillyPlaces = []hillyPlace{
	{"Los Angeles, sites 500 m apart", "glo30_la_crop.tif", 33.9736, -117.9736, 500},
	{"Zion, 500 m", "srtm_zion_uint16_deflate.tif", 37.27, -112.96, 500},
	{"Zion, 1,732 m", "srtm_zion_uint16_deflate.tif", 37.27, -112.96, 1732},
	{"New Hampshire, 1,732 m", "N44W072.hgt", 44.3, -71.3, 1732},
	{"New Hampshire, 5,000 m", "N44W072.hgt", 44.3, -71.3, 5000},
}

func (p hillyPlace) path(b *bench) string { return filepath.Join(b.shared, "terrain", p.file) }

func benchTerrain(b *bench) error {
	keys, first := append([]string{fmt.Sprint("users=", b.size(100_000, 1000)), "drops=1"}, wholeModel...), hillyPlaces[0]
	flat, _, err := timeStudy(b, 3, []string{"GOMAXPROCS=1"}, "speed", keys...)
	if err != nil {
		return err
	}
	hilly, _, err := timeStudy(b, 3, []string{"GOMAXPROCS=1"}, "speed",
		slices.Concat(keys, []string{"terrain.path=" + first.path(b), fmt.Sprintf("terrain.origin_deg=[%g,%g]", first.lat, first.lon)})...)
	if err != nil {
		return err
	}
	b.row("whole process, "+first.name, hilly.String(), "flat: "+flat.String())
	for _, place := range hillyPlaces[:b.size(len(hillyPlaces), 2)] {
		if err := place.measure(b, keys); err != nil {
			return err
		}
	}
	return nil
}

func (p hillyPlace) measure(b *bench, keys []string) error {
	d, err := firstDrop("speed", slices.Concat(keys, []string{fmt.Sprint("area.spacing_m=", p.spacingM)})...)
	if err != nil {
		return err
	}
	halfM := 3 * p.spacingM
	read, _, err := imports.ReadHeights(p.path(b), imports.Frame{Projection: imports.ProjectionAt(p.lat, p.lon)},
		scenario.Enclose(scenario.Point{X: -halfM, Y: -halfM}, scenario.Point{X: halfM, Y: halfM}))
	if err != nil {
		return err
	}
	terrain := &channel.Terrain{Flat: d.Deployment.Propagation, HeightsM: hills.Of(halfM, func(x, y float64) float64 { return read.At(scenario.Point{X: x, Y: y}) })}
	var seconds [3]float64
	for i, job := range []struct {
		over    channel.Propagation
		kernels *vec.Kernels
		runs    int
	}{{terrain, vec.Fastest(), 3}, {terrain.Flat, vec.Fastest(), 3}, {terrain, vec.Portable(), 1}} {
		if seconds[i], err = timeRelink(d, job.over, job.kernels, b.size(job.runs, 1)); err != nil {
			return err
		}
	}
	b.row("positions to rates, "+p.name, fmt.Sprintf("%.2f s", seconds[0]), fmt.Sprintf("flat: %.2f s; portable: %.1f s", seconds[1], seconds[2]))
	addedDB, errorsDB, err := walkErrors(d, terrain, b.size(2000, 20))
	if err != nil {
		return err
	}
	b.row("its error: mean, 95th percentile, worst", fmt.Sprintf("%.2f, %.2f, %.1f dB",
		stat.Mean(errorsDB, nil), stat.Quantile(0.95, stat.Empirical, errorsDB, nil), slices.Max(errorsDB)), fmt.Sprintf("mean added loss: %.1f dB", stat.Mean(addedDB, nil)))
	return nil
}

func timeRelink(d *setup.Drop, over channel.Propagation, kernels *vec.Kernels, runs int) (seconds float64, err error) {
	defer vec.Use(kernels)()
	seconds = math.Inf(1)
	for range runs {
		start := time.Now()
		if _, err := d.Relink(context.Background(), nil, over); err != nil {
			return 0, err
		}
		seconds = min(seconds, time.Since(start).Seconds())
	}
	return seconds, nil
}

// walkErrors returns each path's added loss by its full profile, and in rising order how far the network's is from it.
func walkErrors(d *setup.Drop, terrain *channel.Terrain, users int) (addedDB, errorsDB []float64, err error) {
	const sectors = 3
	for cell := 0; cell < len(d.Cells); cell += sectors {
		c := &d.Cells[cell]
		from := channel.Mast{Tier: c.Tier, Point: c.Point, HeightM: c.HeightM, FrequencyGHz: c.FrequencyGHz}
		for _, user := range d.Users[:users] {
			full, err := channel.NewProfile(terrain.HeightsM, from, user)
			if err != nil {
				return nil, nil, err
			}
			to := channel.Mast{Point: user.Point, HeightM: float64(user.HeightM)}
			walkedDB := terrain.MedianLossDB(from, to) - terrain.Flat.(channel.MedianModel).MedianLossDB(from, to)
			addedDB, errorsDB = append(addedDB, full.AddedDB), append(errorsDB, math.Abs(walkedDB-full.AddedDB))
		}
	}
	slices.Sort(errorsDB)
	return addedDB, errorsDB, nil
}
