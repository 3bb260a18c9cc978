package report

import (
	"cmp"
	"context"
	"io"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/tunereport"
)

// WriteTuning puts a tuning's changes, site list, pictures, tune.json and report.html into a folder, all of them or none.
// The Command of its Plan, where set, is given as the way to check the result.
func WriteTuning(ctx context.Context, dir string, t *plan.Tuning) error {
	f, err := OpenTuningFolder(ctx, dir, t.Plan.Source, nil)
	if err != nil {
		return err
	}
	return cmp.Or(f.Write(ctx, t), f.Close())
}

// A TuningFolder is [WriteTuning] in two steps, as a [PlanFolder] is for a plan.
type TuningFolder struct {
	locks *folder.Folder
}

// OpenTuningFolder is [OpenPlanFolder] for a tuning.
func OpenTuningFolder(ctx context.Context, dir string, source plan.Source, notice func(string)) (*TuningFolder, error) {
	if notice == nil {
		notice = func(string) {}
	}
	locks, err := tunereport.Claim(ctx, dir, source.Paths, notice)
	if err != nil {
		return nil, err
	}
	return &TuningFolder{locks}, nil
}

// Write does what [WriteTuning] does.
func (f *TuningFolder) Write(ctx context.Context, t *plan.Tuning) error {
	return tunereport.New(t).Write(ctx, f.locks)
}

// Close lets other runs into the folder.
func (f *TuningFolder) Close() error { return f.locks.Close() }

// WriteTuningText writes the decision that hetsim tune prints. It ends by pointing to the page in dir, unless that is empty.
func WriteTuningText(w io.Writer, t *plan.Tuning, dir string) error {
	return tunereport.New(t).WriteText(w, dir, false)
}

// WriteTuningDetails is [WriteTuningText] with the reasons and assumptions, as hetsim tune --details prints them.
func WriteTuningDetails(w io.Writer, t *plan.Tuning, dir string) error {
	return tunereport.New(t).WriteText(w, dir, true)
}

// WriteTuningJSON writes the object that hetsim tune --json prints.
func WriteTuningJSON(w io.Writer, t *plan.Tuning) error { return tunereport.New(t).WriteJSON(w) }
