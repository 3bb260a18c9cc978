package report

import (
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/comparereport"
)

func aAgainstB(c *plan.Comparison) comparereport.Report { return comparereport.New(c, "A", "B") }

// WriteComparison puts a comparison's tables, maps, compare.json and report.html into a folder, all of them or none.
func WriteComparison(ctx context.Context, dir string, c *plan.Comparison) error {
	f, err := OpenComparisonFolder(ctx, dir, plan.Source{Paths: slices.Concat(c.A.Source.Paths, c.B.Source.Paths)}, nil)
	if err != nil {
		return err
	}
	return cmp.Or(f.Write(ctx, c), f.Close())
}

// A ComparisonFolder is [WriteComparison] in two steps, as a [PlanFolder] is for a plan.
type ComparisonFolder struct {
	locks *folder.Folder
}

// OpenComparisonFolder is [OpenPlanFolder] for a comparison.
func OpenComparisonFolder(ctx context.Context, dir string, source plan.Source, notice func(string)) (*ComparisonFolder, error) {
	if notice == nil {
		notice = func(string) {}
	}
	locks, err := comparereport.Claim(ctx, dir, source.Paths, notice)
	if err != nil {
		return nil, err
	}
	return &ComparisonFolder{locks}, nil
}

// Write does what [WriteComparison] does.
func (f *ComparisonFolder) Write(ctx context.Context, c *plan.Comparison) error {
	return aAgainstB(c).Write(ctx, f.locks)
}

// Close lets other runs into the folder.
func (f *ComparisonFolder) Close() error { return f.locks.Close() }

// WriteComparisonText writes the summary that hetsim compare prints. It ends by pointing to the page in dir, unless that is empty.
func WriteComparisonText(w io.Writer, c *plan.Comparison, dir string) error {
	return aAgainstB(c).WriteText(w, dir)
}

// WriteComparisonJSON writes the object that hetsim compare --json prints.
func WriteComparisonJSON(w io.Writer, c *plan.Comparison) error { return aAgainstB(c).WriteJSON(w) }
