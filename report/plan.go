package report

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

// WritePlan puts a plan's tables, maps, plan.json and report.html into a folder,
// all of them or none. It fails for a plan that found no feasible assignment.
func WritePlan(ctx context.Context, dir string, r *plan.Result) error {
	f, err := OpenPlanFolder(ctx, dir, r.Source, nil)
	if err != nil {
		return err
	}
	return cmp.Or(f.Write(ctx, r), f.Close())
}

// A PlanFolder is [WritePlan] in two steps. Opened from [plan.Options.Ready], it
// finds a folder that cannot be used before the long work.
type PlanFolder struct {
	locks *folder.Folder
}

// OpenPlanFolder claims a folder, unless a result would replace one of the source's
// files. Notice, unless nil, hears of waiting for another run, and of files moved aside.
func OpenPlanFolder(ctx context.Context, dir string, source plan.Source, notice func(string)) (*PlanFolder, error) {
	if notice == nil {
		notice = func(string) {}
	}
	if slices.ContainsFunc(source.TileFolders, func(tiles string) bool { return folder.Same(tiles, dir) }) {
		return nil, fault.Inputf("%s is a folder of tiles, and the maps' GeoTIFFs would be taken for more of them: choose another with --out", dir)
	}
	locks, err := planreport.Claim(ctx, dir, source.Paths, notice)
	if err != nil {
		return nil, err
	}
	return &PlanFolder{locks}, nil
}

// Write does what [WritePlan] does.
func (f *PlanFolder) Write(ctx context.Context, r *plan.Result) error {
	return planreport.Write(ctx, f.locks, r)
}

// Close lets other runs into the folder.
func (f *PlanFolder) Close() error { return f.locks.Close() }

// WritePlanFile writes one of the files of [WritePlan], such as report.html or users.csv.
func WritePlanFile(w io.Writer, r *plan.Result, name string) error {
	return planreport.WriteFile(w, r, name)
}

// WritePlanText writes the decision that hetsim plan prints. It ends by pointing
// to the page in dir, unless that is empty. It fails as [WritePlan] does.
func WritePlanText(w io.Writer, r *plan.Result, dir string) error {
	return planreport.WriteText(w, r, dir, false)
}

// WritePlanDetails is [WritePlanText] with the reasons and assumptions, as hetsim plan --details prints them.
func WritePlanDetails(w io.Writer, r *plan.Result, dir string) error {
	return planreport.WriteText(w, r, dir, true)
}

// WritePlanJSON writes the object that hetsim plan --json prints, also for a plan
// that found no feasible assignment.
func WritePlanJSON(w io.Writer, r *plan.Result) error { return planreport.WriteJSON(w, r) }
