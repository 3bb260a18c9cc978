// Package report writes results for people and for programs, as the hetsim command
// does: tables, figures, a page, and text or JSON for a terminal.
package report

import (
	"context"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/report/internal/studyreport"
	"github.com/hetsim/hetsim/study"
)

// Write puts the tables, the manifest, the figures and report.html into the
// study's folder, all of them or none. The results must still be open. A file
// that hetsim did not write, and whose name it needs, moves to earlier-N there.
func Write(ctx context.Context, results *study.Results) error {
	change := folder.Begin(results.Dir)
	defer change.Discard()
	if err := studyreport.Write(ctx, change, results); err != nil {
		return err
	}
	if _, err := studyreport.Draw(ctx, change); err != nil {
		return err
	}
	return change.Commit(func(string) {})
}
