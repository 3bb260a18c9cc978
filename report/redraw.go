package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/report/internal/studyreport"
	"github.com/hetsim/hetsim/study"
)

// A Redraw names the folders of a study, and what to change in its report.
type Redraw struct {
	// From holds one folder, or those of the study's shards. To is for the report,
	// and is as [study.Options.Dir] is to [study.Merge].
	From []string
	To   string
	// Overrides give baseline, baseline_point or keys of [figures], as key=value.
	Overrides []string
	// Seed, unless nil, must be the study's.
	Seed *uint64
}

// RedrawStudy merges the folders of a study and writes its report again, as hetsim
// report does. It simulates no drop. Missing rows are an error, although the
// report then holds the others.
func RedrawStudy(ctx context.Context, r Redraw, options StudyOptions) (err error) {
	j := newStudyJob(options)
	j.redraw = true
	if err := r.check(); err != nil {
		return err
	}
	first := r.From[0]
	if err := folder.Settle(ctx, first, j.notice); err != nil {
		return err
	}
	if !hasJournal(first) {
		if j.cfg, err = r.manifestConfig(first); err != nil {
			return err
		}
		if len(r.From) == 1 {
			return j.redrawTables(ctx, r)
		}
	}
	results, err := study.Merge(ctx, r.From, study.Options{Dir: r.To, Workers: j.Workers, Notice: j.notice})
	if err != nil {
		return err
	}
	defer func() { _ = results.Close() }()
	if j.cfg, err = r.config(results.Name, results.Config); err != nil {
		return err
	}
	resolved := j.cfg.Resolved()
	results.Baseline = cmp.Or(j.cfg.Baseline, results.Baseline)
	results.Config["figures"], results.Config["baseline_point"] = resolved["figures"], resolved["baseline_point"]
	return j.write(ctx, results)
}

// check refuses bad overrides before anything is written.
func (r Redraw) check() error {
	if len(r.From) == 0 {
		return fault.Inputf("name the folders of a study")
	}
	for _, setting := range r.Overrides {
		if !isOfBaseline(setting) && !strings.HasPrefix(strings.TrimSpace(setting), "figures.") {
			return fault.Inputf("--set %s: report simulates nothing, so it takes only baseline, baseline_point and the keys of [figures]; use 'hetsim run'", setting)
		}
	}
	_, err := config.Load("", r.Overrides...)
	return err
}

func isOfBaseline(setting string) bool {
	return strings.HasPrefix(strings.TrimSpace(setting), "baseline")
}

func hasJournal(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, folder.JournalName, folder.OutlineName))
	return err == nil
}

// manifestConfig reads the config of a folder that has no journal.
func (r Redraw) manifestConfig(dir string) (*config.Config, error) {
	var manifest struct {
		folder.Header
		Name   string         `json:"name"`
		Config map[string]any `json:"config"`
	}
	err := folder.ReadJSON(filepath.Join(dir, folder.ManifestName), &manifest)
	switch info, statErr := os.Stat(dir); {
	case statErr != nil || !info.IsDir():
		return nil, fault.Inputf("%s: there is no such folder", dir)
	case errors.Is(err, os.ErrNotExist):
		return nil, fault.Inputf("%s holds no study: give a folder that 'hetsim run' wrote", dir)
	case manifest.Format > folder.Format:
		return nil, folder.TooNew(dir, manifest.Format)
	case err != nil:
		return nil, fault.Input(err)
	case manifest.Command == "":
		return nil, fault.Inputf("%s holds no study, as its %s is not hetsim's: give a folder that 'hetsim run' wrote", dir, folder.ManifestName)
	case manifest.Command != "run":
		return nil, fault.Inputf("%s holds results of 'hetsim %s', not a study: give a folder that 'hetsim run' wrote", dir, manifest.Command)
	}
	return r.config(manifest.Name, manifest.Config)
}

// config applies the overrides to a folder's config.
func (r Redraw) config(name string, resolved map[string]any) (*config.Config, error) {
	stored, err := setup.Checked(config.FromResolved(name, resolved))
	if err != nil {
		return nil, err
	}
	if r.Seed != nil && *r.Seed != stored.Seed {
		return nil, fault.Inputf("--seed %d: the study has seed %d, and report simulates nothing; use 'hetsim run'", *r.Seed, stored.Seed)
	}
	return stored.Override(r.Overrides...)
}

// redrawTables draws the figures of a folder that has tables but no journal, as
// in a fresh clone.
func (j *studyJob) redrawTables(ctx context.Context, r Redraw) error {
	dir := r.From[0]
	if slices.ContainsFunc(r.Overrides, isOfBaseline) {
		return fault.Inputf("%s has no journal, from which another baseline would be computed: run the study again", dir)
	}
	f, err := folder.Open(ctx, cmp.Or(r.To, dir), j.notice)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	m := folder.ReadManifest(dir)
	if err := cmp.Or(f.Own(ctx), f.Protect(f.ListedInputs(m.Inputs), m.Names(m.Config.Paper != nil))); err != nil {
		return err
	}
	j.dir, j.change = dir, folder.Begin(f.Dir)
	defer j.change.Discard()
	if err := studyreport.Carry(j.change, dir); err != nil {
		return err
	}
	if folder.HasJournal(f.Dir) {
		j.change.KeepEarlierWithJournal("another study")
	} else if j.change.Alters(folder.ManifestName) || j.change.Alters("runs.csv") {
		j.change.KeepEarlier("another study or a plan")
	}
	if _, err := j.draw(ctx); err != nil {
		return err
	}
	if err := j.change.Commit(j.notice); err != nil {
		return err
	}
	if j.JSON {
		return folder.EncodeJSON(j.Out, map[string]string{"dir": f.Dir})
	}
	fmt.Fprintf(j.Out, "Drew the figures in %s again from its tables.\n", f.Dir)
	return nil
}
