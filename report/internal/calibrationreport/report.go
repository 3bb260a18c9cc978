// Package calibrationreport writes a calibration with its errors, as sentences, tables, pictures
// and a page. A folder gets shared, so it shows readings only as averages over squares of ground.
package calibrationreport

import (
	"context"
	"io"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/calibrate"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/scenario"
)

const (
	command       = "calibrate"
	predictedName = "predicted.csv"
)

// A Report is a fitted campaign, and what was asked of it.
type Report struct {
	Name     string
	Config   *config.Config
	Campaign *setup.Campaign
	*calibrate.Result
	// Places are those at which to predict, if any, and PlaceNames their cells as the user wrote them.
	Places     []calibrate.Reading
	PlaceNames []string
	// Command repeats the calibration, and PlanCommand uses it.
	Command, PlanCommand string

	// heard counts each cell's readings, without the times that it was not heard.
	heard       []int
	predictions []calibrate.Prediction
	maps        figure.Figure
}

func (r *Report) cells() []scenario.Cell { return r.Campaign.Network.Inputs.Cells }

// A file is one of those that a calibration may write, beside its manifest.
type file struct {
	name  string
	write func(*Report, io.Writer) error
}

func allFiles() []file {
	picture := func(draw func(*Report) figure.Figure) func(*Report, io.Writer) error {
		return func(r *Report, w io.Writer) error { return draw(r).Write(w, figure.PNG) }
	}
	return []file{
		{config.CalibrationFile, func(r *Report, w io.Writer) error { return r.Calibration.Encode(w) }},
		{"errors.json", (*Report).WriteJSON},
		{"errors.csv", (*Report).writeErrors},
		{"cell-errors.csv", (*Report).writeCellErrors},
		{predictedName, (*Report).writePredicted},
		{"scatter.png", picture((*Report).scatterFigure)},
		{"path-loss.png", picture((*Report).lossFigure)},
		{"map.png", picture(func(r *Report) figure.Figure { return r.maps })},
		{page.FileName, (*Report).writePage},
	}
}

func (r *Report) files() []file {
	return slices.DeleteFunc(allFiles(), func(f file) bool { return f.name == predictedName && r.Places == nil })
}

func namesOf(files []file) (names []string) {
	for _, f := range files {
		names = append(names, f.name)
	}
	return names
}

// Claim locks a folder for a calibration, unless a result would replace one of its inputs.
func Claim(ctx context.Context, dir string, inputs []string, notice func(string)) (*folder.Folder, error) {
	return folder.Claim(ctx, dir, inputs, namesOf(allFiles()), notice)
}

type manifest struct {
	folder.Header
	Name   string         `json:"name"`
	Config map[string]any `json:"config"`
}

// Write stages every file in a claimed folder, and only then replaces what was there.
// It comes before WriteText and WriteJSON.
func (r *Report) Write(ctx context.Context, claimed *folder.Folder) (err error) {
	r.heard = make([]int, len(r.Cells))
	for _, reading := range r.Campaign.Readings {
		if !math.IsNaN(float64(reading.DBm)) {
			r.heard[reading.Cell]++
		}
	}
	if r.predictions, err = r.Campaign.Predict(ctx, r.Calibration, r.Places); err != nil {
		return err
	}
	if r.maps, err = r.mapFigure(ctx); err != nil {
		return err
	}
	var files []folder.File
	for _, f := range r.files() {
		files = append(files, folder.File{Name: f.name, Write: func(w io.Writer) error { return f.write(r, w) }})
	}
	return claimed.Replace(ctx, files, manifest{folder.NewHeader(command, folder.Names(files)...), r.Name, r.Config.Resolved()})
}
