package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/pacer"
	"github.com/hetsim/hetsim/report"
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
	pacer.Tune(c.cores())
	// The folders hold the config, so only --workers and --seed can be checked here.
	flags, err := (&configFlags{workers: c.workers, seed: c.seed}).load("")
	if err != nil {
		return err
	}
	redraw := report.Redraw{From: dirs, To: c.out, Overrides: c.set}
	if c.seed != "" {
		redraw.Seed = &flags.Seed
	}
	return report.RedrawStudy(cmd.Context(), redraw, report.StudyOptions{Workers: c.workers, Out: cmd.OutOrStdout(), Log: cmd.ErrOrStderr(), JSON: c.json})
}
