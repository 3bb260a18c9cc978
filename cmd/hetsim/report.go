package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/report/studyreport"
	"github.com/hetsim/hetsim/study"
)

func init() { commands = append(commands, newReportCommand) }

type reportCommand struct {
	configFlags
	json bool
}

func newReportCommand() *cobra.Command {
	c := &reportCommand{}
	cmd := &cobra.Command{
		Use:   "report DIR...",
		Short: "Merge the folders of a study, and draw its report again without simulating",
		Long: `Merge the folders that 'hetsim run' wrote for the shards of one study, and write its
tables, figures and report. With one folder, redraw it: in another size or format, with
fewer methods, or against another baseline.

The folders may come in any order, and a shard that is given twice counts once. If rows
are missing, the report holds the others, the missing shards are named, and the exit
status is 1.`,
		Example: `  hetsim report shard0 shard1 shard2 --out results/all
  hetsim report results/paper --format pdf --size 7x3
  hetsim report results/hetnet --methods auto,max-signal --metrics p5_mbps,jain`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return errors.New("give the folders of a study, as in 'hetsim report results/paper'")
			}
			return nil
		},
		RunE: c.run,
	}
	c.register(cmd)
	flags := cmd.Flags()
	flags.Lookup("out").Usage = "`folder` for the results (default the only DIR, or results/<config's name>)"
	flags.Lookup("set").Usage = "give baseline, baseline_point or a key of [figures], as `key=value`; repeatable"
	flags.Lookup("seed").Usage = "refuse folders whose seed is not `N`"
	flags.BoolVar(&c.json, "json", false, "print the closing summary as JSON")
	for _, short := range []struct{ flag, key, usage string }{
		{"format", "figures.formats", "`formats` of the figures: png, svg, pdf"},
		{"methods", "figures.methods", "the `methods` to draw"},
		{"metrics", "figures.metrics", "the `columns` of runs.csv to draw"},
		{"baseline", "baseline", "the `method` that the others are compared with"},
		{"baseline-point", "baseline_point", "the sweep point, by its `number` in 'run --dry-run', that the others are compared with"},
	} {
		addFlag(cmd, short.flag, "", short.usage, func(text string) error {
			c.set = append(c.set, short.key+"="+text)
			return nil
		})
	}
	addFlag(cmd, "size", "", "size of the figures in inches, as `WxH`", func(text string) error {
		width, height, ok := strings.Cut(strings.NewReplacer("X", "x", "×", "x").Replace(strings.TrimSuffix(text, "in")), "x")
		if !ok {
			return errors.New("write width and height in inches, as in 7x4")
		}
		c.set = append(c.set, "figures.width_in="+width, "figures.height_in="+height)
		return nil
	})
	return cmd
}

func (c *reportCommand) run(cmd *cobra.Command, dirs []string) error {
	tuneRuntime(c.cores())
	meter := progress.New(cmd.ErrOrStderr(), "rows")
	defer meter.Finish()
	job := reportJob{workers: c.cores(), meter: meter, start: time.Now(), redraw: true}
	err := folder.Settle(cmd.Context(), dirs[0], job.notice)
	if err != nil {
		return err
	}
	if job.cfg, err = c.readConfig(dirs[0]); err != nil {
		return err
	}
	if len(dirs) == 1 && !hasJournal(dirs[0]) {
		return c.redrawTables(cmd, job, dirs[0])
	}
	options := study.Options{Dir: c.out, Workers: c.workers, Notice: job.notice}
	if job.results, err = study.Merge(cmd.Context(), dirs, options); err != nil {
		return err
	}
	defer func() { _ = job.results.Close() }()
	if job.cfg, err = c.configFrom(job.results.Name, job.results.Config); err != nil {
		return err
	}
	job.dir = job.results.Dir
	return job.write(cmd, c.json)
}

func hasJournal(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, folder.JournalName, folder.OutlineName))
	return err == nil
}

// readConfig checks the flags against a folder before anything is written. It
// returns nil for one that has a journal.
func (c *reportCommand) readConfig(dir string) (*config.Config, error) {
	for _, setting := range c.set {
		if key, _, _ := strings.Cut(setting, "="); !strings.HasPrefix(strings.TrimSpace(key), "baseline") && !strings.HasPrefix(strings.TrimSpace(key), "figures.") {
			return nil, fault.Inputf("--set %s: report simulates nothing, so it takes only baseline, baseline_point and the keys of [figures]; use 'hetsim run'", setting)
		}
	}
	if _, err := c.load(""); err != nil || hasJournal(dir) {
		return nil, err
	}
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
	return c.configFrom(manifest.Name, manifest.Config)
}

func (c *reportCommand) configFrom(name string, resolved map[string]any) (*config.Config, error) {
	stored, err := config.FromResolved(name, resolved)
	if err != nil {
		return nil, err
	}
	cfg, err := stored.Override(c.overrides()...)
	if err == nil && cfg.Seed != stored.Seed {
		return nil, fault.Inputf("--seed %s: the study has seed %d, and report simulates nothing; use 'hetsim run'", c.seed, stored.Seed)
	}
	return cfg, err
}

// redrawTables draws the figures of a folder that has tables but no journal, as
// in a fresh clone.
func (c *reportCommand) redrawTables(cmd *cobra.Command, job reportJob, dir string) error {
	if slices.ContainsFunc(c.set, func(setting string) bool { return strings.HasPrefix(strings.TrimSpace(setting), "baseline") }) {
		return fault.Inputf("%s has no journal, from which another baseline would be computed: run the study again", dir)
	}
	f, err := folder.Open(cmd.Context(), cmp.Or(c.out, dir), job.notice)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }()
	m := folder.ReadManifest(dir)
	if err := cmp.Or(f.Own(cmd.Context()), f.Protect(f.ListedInputs(m.Inputs), m.Names(m.Config.Paper != nil))); err != nil {
		return err
	}
	job.dir, job.change, job.remarks = dir, folder.Begin(f.Dir), &closingRemarks{}
	defer job.change.Discard()
	if err := studyreport.Carry(job.change, dir); err != nil {
		return err
	}
	if folder.HasJournal(f.Dir) {
		job.change.KeepEarlierWithJournal("another study")
	} else if job.change.Alters(folder.ManifestName) || job.change.Alters("runs.csv") {
		job.change.KeepEarlier("another study or a plan")
	}
	if err := job.draw(cmd.Context()); err != nil {
		return err
	}
	if err := job.change.Commit(job.notice); err != nil {
		return err
	}
	if c.json {
		return folder.EncodeJSON(cmd.OutOrStdout(), map[string]string{"dir": f.Dir})
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Drew the figures in %s again from its tables.\n", f.Dir)
	return nil
}
