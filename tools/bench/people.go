package main

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/internal/raster"
	"github.com/hetsim/hetsim/scenario"
)

func init() {
	suites["people"] = suite{
		method: "`hetsim run` for one drop of `configs/speed.toml`, 100,000 users on one core, with the reading of the files; the median of 3. " +
			"A made-up town of 10 km has 200,000 footprints, and a population raster with a million pixels.",
		run: benchPeople,
	}
}

func benchPeople(b *bench) error {
	const townM = 10_000.0
	side := b.size(448, 20)
	town := []byte(`{"type":"FeatureCollection","features":[`)
	for i := range side * side {
		x, y, wall := townM*(float64(i%side)/float64(side)-0.5), townM*(float64(i/side)/float64(side)-0.5), 0.6*townM/float64(side)
		town = fmt.Appendf(town, `{"type":"Feature","properties":{"building":"yes","building:levels":"%d"},"geometry":{"type":"Polygon","coordinates":[[[%.2f,%.2f],[%.2f,%.2f],[%.2f,%.2f],[%.2f,%.2f]]]}},`,
			1+i%7, x, y, x+wall, y+1, x+wall-1, y+wall, x-1, y+wall-1)
	}
	pixels, people := b.size(1000, 20), raster.Band{}
	for i := range pixels * pixels {
		people.Values = append(people.Values, float32(1.1+math.Sin(float64(i)/37)))
	}
	var counts bytes.Buffer
	if err := raster.Write(&counts, raster.Plane{}, scenario.Point{X: -townM / 2, Y: townM / 2}, townM/float64(pixels), pixels, pixels, people); err != nil {
		return err
	}
	for name, content := range map[string][]byte{"town.geojson": append(town[:len(town)-1], "]}"...), "people.tif": counts.Bytes()} {
		if err := os.WriteFile(filepath.Join(b.dir, name), content, 0o600); err != nil {
			return err
		}
	}

	usual := []string{fmt.Sprint("users=", b.size(100_000, 1000)), "drops=1", "area.spacing_m=2000"}
	bare, _, err := timeStudy(b, 3, []string{"GOMAXPROCS=1"}, "speed", usual...)
	if err != nil {
		return err
	}
	const buildings, population, share = "buildings.file=town.geojson", "population.file=people.tif", "population.indoor_share=0.8"
	for _, job := range [][]string{{"footprints", buildings}, {"footprints, 80% indoors", buildings, share}, {"population", population}, {"both, 80% indoors", buildings, population, share}} {
		used, _, err := timeStudy(b, 3, []string{"GOMAXPROCS=1"}, "speed", slices.Concat(usual, job[1:])...)
		if err != nil {
			return err
		}
		b.row(job[0], used.String(), "with neither: "+bare.String())
	}
	return nil
}
