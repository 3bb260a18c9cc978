// Package tunereport writes a tuning as a decision, tables for a crew, pictures and a page. It computes no result.
package tunereport

import (
	"context"
	"io"
	"slices"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/comparereport"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

const command, changesFile, sitesFile, installFile = "tune", "changes.csv", "sites.csv", "install.csv"

// A Report is a tuning with its before and after.
type Report struct {
	*plan.Tuning
	compared comparereport.Report
}

// New returns the report of a tuning.
func New(t *plan.Tuning) Report { return Report{t, comparereport.New(t.Comparison, "Today", "Tuned")} }

func (r Report) isEmptyFloor() bool { return r.Terms.BuiltCells == 0 }
func (r Report) hasChanges() bool   { return len(r.Changes) > 0 }

// hasBefore is true where there are two networks to set side by side.
func (r Report) hasBefore() bool { return r.hasChanges() && !r.isEmptyFloor() }

// An output is a file, and whether a report has it; nil means that all do.
type output struct {
	name   string
	wanted func(Report) bool
	write  func(Report, io.Writer) error
}

func plainOutputs() []output {
	picture := func(draw func(Report) figure.Figure) func(Report, io.Writer) error {
		return func(r Report, w io.Writer) error { return draw(r).Write(w, figure.PNG) }
	}
	return []output{
		{changesFile, nil, Report.writeChanges},
		{sitesFile, nil, func(r Report, w io.Writer) error { return r.WriteSites(w) }},
		{"curve.csv", nil, Report.writeCurve},
		{installFile, func(r Report) bool { return len(r.newCells()) > 0 }, Report.writeInstall},
		{"user-changes.csv", Report.hasBefore, func(r Report, w io.Writer) error { return r.compared.WriteUsers(w) }},
		{"cell-changes.csv", Report.hasBefore, func(r Report, w io.Writer) error { return r.compared.WriteCells(w) }},
		{"curve.png", Report.hasChanges, picture(Report.curveFigure)},
		{"throughput-cdf.png", Report.hasBefore, picture(func(r Report) figure.Figure { return r.compared.CDF() })},
		{"tune.json", nil, Report.WriteJSON},
		{page.FileName, nil, Report.writePage},
	}
}

func (r Report) files() (files []folder.File) {
	for _, o := range plainOutputs() {
		if o.wanted == nil || o.wanted(r) {
			files = append(files, folder.File{Name: o.name, Write: func(w io.Writer) error { return o.write(r, w) }})
		}
	}
	return slices.Concat(files, r.differenceMaps().Files(), r.signalMaps().Files())
}

// Claim locks a folder for a tuning, unless a result would replace one of its inputs.
func Claim(ctx context.Context, dir string, inputs []string, notice func(string)) (*folder.Folder, error) {
	names := slices.Concat(planreport.NamedLike(inputs, planreport.MapFileName), planreport.NamedLike(inputs, comparereport.MapFileName))
	for _, o := range plainOutputs() {
		names = append(names, o.name)
	}
	return folder.Claim(ctx, dir, inputs, names, notice)
}

type manifest struct {
	folder.Header
	Name   string         `json:"name"`
	Drop   int            `json:"drop"`
	Config map[string]any `json:"config"`
}

// Write stages every file in a claimed folder, and only then replaces what was there.
func (r Report) Write(ctx context.Context, claimed *folder.Folder) error {
	files := r.files()
	if err := claimed.Protect(r.Plan.Source.Paths, folder.Names(files)); err != nil { // Only now are the maps' names known.
		return err
	}
	return claimed.Replace(ctx, files, manifest{folder.NewHeader(command, folder.Names(files)...), r.Plan.Name, r.Plan.Drop, r.Plan.Config})
}
