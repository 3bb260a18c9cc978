package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"time"

	"github.com/hetsim/hetsim/internal/instances"
)

func init() {
	suites["calibrate"] = suite{
		method: "hetsim calibrate as a whole process, with its report, on made-up drives along a grid of streets through 20 sites of three sectors, 10 km by 8 km. " +
			"Each stop logs 4 cells. The larger drive has ten times the streets. A drop is the least of 3 in one process, on one core.",
		run: benchCalibrate,
	}
}

func benchCalibrate(b *bench) error {
	const spacingM, logged = 2000, 4
	rows, columns := b.size(4, 1), b.size(5, 2)
	widthM, depthM := float64(columns*spacingM), float64(rows*spacingM)
	drive := instances.NewDrive(1, rows, columns, spacingM)
	var tenth usage
	for _, blockM := range []float64{610, 61} {
		text, readings := bytes.NewBufferString("cell,x_m,y_m,rssi_dbm\n"), 0
		drive.Streets(widthM, depthM, blockM, float64(b.size(10, 500)), logged, func(r instances.DriveReading) {
			fmt.Fprintf(text, "%s,%.1f,%.1f,%.1f\n", drive.Cells[r.Cell].Name, r.XM, r.YM, r.DBm)
			readings++
		})
		if err := errors.Join(os.WriteFile(filepath.Join(b.dir, "drive-sites.csv"), drive.SiteList(), 0o666), os.WriteFile(filepath.Join(b.dir, "drive.csv"), text.Bytes(), 0o666)); err != nil {
			return err
		}
		used, err := b.measure(b.hetsim, "calibrate", "--sites", "drive-sites.csv", "--measured", "drive.csv", "--out", "calibration")
		if err != nil {
			return err
		}
		file, err := os.Stat(filepath.Join(b.dir, "calibration", "calibration.json"))
		if err != nil {
			return err
		}
		beside := ""
		if tenth.wall == 0 {
			tenth = used
		} else {
			beside = fmt.Sprintf("%.1f times the time of a tenth", float64(used.wall)/float64(tenth.wall))
		}
		b.row(fmt.Sprint(readings, " readings"), fmt.Sprintf("%v; a file of %.1f MiB", used, float64(file.Size())/(1<<20)), beside)
	}

	var least [2]time.Duration
	for i, path := range []string{"", filepath.Join(b.dir, "calibration")} {
		d, err := firstDrop("", "sites.file="+filepath.Join(b.dir, "drive-sites.csv"), "calibration.path="+path, fmt.Sprint("users=", b.size(100_000, 500)))
		if err != nil {
			return err
		}
		least[i] = math.MaxInt64
		for range 3 {
			start := time.Now()
			if _, err := d.WithUsers(context.Background(), d.Users); err != nil {
				return err
			}
			least[i] = min(least[i], time.Since(start))
		}
	}
	b.row("a calibrated drop of 100,000 users", milliseconds(least[1]), "not calibrated: "+milliseconds(least[0]))
	return nil
}
