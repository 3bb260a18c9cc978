package main

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/report/studyreport"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/study"
)

// studyExtras add files to a study's folder once its tables and figures are
// staged, if no row is missing.
var studyExtras []func(context.Context, reportJob) error

// A reportJob is what run and report both do with a study's rows.
type reportJob struct {
	// cfg is the whole config, with the flags applied.
	cfg *config.Config
	// dir is the folder with the tables of an earlier report, and change takes the new one.
	dir    string
	change *folder.Change
	// results is nil where report redraws a folder that has no journal.
	results *study.Results
	// redraw is set by report, and shard by run --shard.
	redraw bool
	shard  study.Shard

	workers int
	meter   *progress.Meter
	remarks *closingRemarks
	start   time.Time
}

// closingRemarks are lines for the closing summary: those that open it, and those after its table of methods.
type closingRemarks struct{ opening, after strings.Builder }

func (job reportJob) write(cmd *cobra.Command, asJSON bool) error {
	results := job.results
	results.Baseline = cmp.Or(job.cfg.Baseline, results.Baseline)
	resolved := job.cfg.Resolved()
	results.Config["figures"], results.Config["baseline_point"] = resolved["figures"], resolved["baseline_point"]
	job.change = folder.Begin(job.dir)
	defer job.change.Discard()
	if err := studyreport.Write(cmd.Context(), job.change, results); err != nil {
		return err
	}
	closing, err := newStudyClosing(results)
	if err != nil {
		return err
	}
	job.remarks = &closingRemarks{}
	if closing.hasAnswers() {
		if err := job.draw(cmd.Context()); err != nil {
			return err
		}
	}
	if err := job.change.Commit(job.notice); err != nil {
		return err
	}
	job.meter.Finish()
	if err := closing.print(cmd.OutOrStdout(), job, asJSON); err != nil {
		return err
	}
	return closing.failure(job)
}

func (job reportJob) notice(message string) { job.meter.Println(terminal.Printable(message)) }

func (job reportJob) draw(ctx context.Context) error {
	// Figures in a format that was asked for earlier must not go stale.
	look := job.cfg.Resolved()["figures"].(map[string]any)
	earlier := folder.Results(job.dir)
	for _, format := range []string{"png", "svg", "pdf"} {
		isPresent := slices.ContainsFunc(earlier, func(name string) bool { return strings.HasSuffix(name, "."+format) })
		if isPresent && !slices.Contains(job.cfg.Figures.Formats, format) {
			job.cfg.Figures.Formats = append(job.cfg.Figures.Formats, format)
		}
	}
	look["formats"] = job.cfg.Figures.Formats
	var overrides []string
	for key, value := range look {
		text, err := json.Marshal(value)
		if err != nil {
			return err
		}
		overrides = append(overrides, fmt.Sprintf("figures.%s=%s", key, text))
	}
	undrawable, err := studyreport.Draw(ctx, job.change, overrides...)
	if err != nil {
		return err
	}
	if len(undrawable) > 0 {
		job.notice("PNG and PDF figures spell some characters as codes, where SVG shows them: " + strings.Join(undrawable, ", "))
	}
	if job.results != nil && job.results.Missing > 0 {
		return nil
	}
	for _, extra := range studyExtras {
		if err := extra(ctx, job); err != nil {
			return err
		}
	}
	return nil
}
