package report

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/report/internal/calibrationreport"
)

// A Calibration names a site list and measurements of its cells, and says where the results go.
type Calibration struct {
	// Config is a file or a built-in name, or "" for the defaults. With its Overrides,
	// as key=value, it must give sites.file and measured.file.
	Config    string
	Overrides []string
	// Predict, unless empty, names a table of cells and places for predicted.csv.
	Predict string
	// Dir is the folder for the results. Without it, they go to results/calibration, or results/NAME-calibration for a config.
	Dir string
	// Workers is the most cores to use, or 0 for all. It never changes a result.
	Workers int
	// Out gets the summary, as text or JSON, and Log gets notes and progress. Either may be nil.
	Out, Log io.Writer
	JSON     bool
	// Command is shown as the way to repeat the calibration, and PlanCommand's result as the way to use it.
	// Its operator is "", unless the readings chose one of the list's several. Both are optional.
	Command     string
	PlanCommand func(dir, operator string) string
}

// Calibrate fits a model to measurements, as hetsim calibrate does. It puts the
// calibration, its errors and report.html into a folder, all of them or none.
func Calibrate(ctx context.Context, c Calibration) error {
	cfg, err := setup.Checked(config.Load(c.Config, c.Overrides...))
	if err != nil {
		return err
	}
	r := &calibrationreport.Report{Name: filepath.Base(string(cfg.Measured.File)), Config: cfg, Command: cmp.Or(c.Command, "hetsim calibrate "+c.Config)}
	dir := cmp.Or(c.Dir, filepath.Join("results", "calibration"))
	if c.Dir == "" && c.Config != "" {
		dir = filepath.Join("results", cfg.Name()+"-calibration")
	}
	if r.Name == "-" {
		r.Name = "standard input"
	}
	log, out := cmp.Or(c.Log, io.Discard), cmp.Or(c.Out, io.Discard)
	notice := func(sentence string) { fmt.Fprintln(log, terminal.Printable(sentence)) }
	stages := progress.NewStages(log)
	defer stages.End()

	stages.Start("reading", 2)
	if err := c.read(ctx, r); err != nil {
		return err
	}
	stages.End()
	for _, note := range r.Campaign.Network.Inputs.Notes {
		notice(note)
	}
	claimed, err := calibrationreport.Claim(ctx, dir, c.inputs(cfg), notice)
	if err != nil {
		return err
	}
	defer func() { _ = claimed.Close() }() // The locks end with the process anyway.

	stages.Start("fitting", 1)
	r.Campaign.Network.Workers = c.Workers
	if r.Result, err = r.Campaign.Calibrate(ctx); err != nil {
		return err
	}
	if r.PlanCommand = "hetsim plan --sites " + string(cfg.Sites.File) + " --calibration " + dir; c.PlanCommand != nil {
		r.PlanCommand = c.PlanCommand(dir, r.Campaign.Operator)
	}
	stages.Start("writing", 0)
	if err := r.Write(ctx, claimed); err != nil {
		return err
	}
	if stages.End(); c.JSON {
		return r.WriteJSON(out)
	}
	return r.WriteText(out, dir)
}

// inputs returns the files that a result must not replace. The config's own calibration is the one to renew.
func (c Calibration) inputs(cfg *config.Config) []string {
	own := *cfg
	own.Calibration.Path = ""
	workbook, _, _ := strings.Cut(c.Predict, "#")
	return append(own.InputPaths(), c.Predict, workbook)
}

// read does not keep Ctrl-C waiting for a long file, or for a pipe.
func (c Calibration) read(ctx context.Context, r *calibrationreport.Report) error {
	done := make(chan error, 1)
	go func() {
		var err error
		if r.Campaign, err = setup.ReadCampaign(r.Config); err == nil && c.Predict != "" {
			r.Places, r.PlaceNames, err = r.Campaign.ReadPlaces(config.Path(c.Predict))
		}
		done <- err
	}()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return ctx.Err()
	}
}
