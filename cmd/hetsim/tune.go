package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/pacer"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report"
)

func init() { commands = append(commands, newTuneCommand) }

type tuneCommand struct {
	networkFlags
	drop          int
	json, details bool
	// changes and locks gather those of repeated flags.
	changes, locks []string
}

func newTuneCommand() *cobra.Command {
	var c tuneCommand
	cmd := &cobra.Command{
		Use:   "tune [CONFIG]",
		Short: "Find the changes that best meet a goal, or that none is needed",
		Long: `Search for the tilts, azimuths, powers, channels, offsets, carriers, new sites or
sleeping cells that best meet a goal, and judge them on draws that the search never
saw. No coverage is given up, unless --coverage-loss allows it. The goals are:

  capacity     carry the stated load at least cost
  throughput   the most throughput, as a geometric mean that counts an outage
  coverage     enough signal on a share of each floor, at least cost
  energy       the least power off peak, with cells asleep

The network is given as for hetsim plan. With --walls and no cells, access points
are placed on the empty floors.

changes.csv ranks the changes, and sites.csv is the tuned network, as plan and
compare read it. Ctrl-C keeps the best so far.`,
		Example: `  hetsim tune --sites sites.csv --users users.csv --change tilt,azimuth,power --goal throughput
  hetsim tune --sites sites.csv --users users.csv --demand 4 --max-changes 10
  hetsim tune town --demand 0.5 --candidates 12
  hetsim tune office --change channel,power --goal throughput
  hetsim tune --walls walls.csv --goal coverage --rssi -67 --share 95%
  hetsim tune --sites sites.csv --users users.csv --goal energy --off-peak 10%`,
		Args: func(cmd *cobra.Command, args []string) error { return cobra.MaximumNArgs(1)(cmd, c.takeSettings(args)) },
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, c.takeSettings(args)) },
	}
	flags := cmd.Flags()
	c.registerTerms(cmd)
	c.register(cmd, "budget", "target", "objective", "alpha", "gap", "time-limit")
	flags.IntVar(&c.drop, "drop", 0, "tune the sites of drop `N` of the config's study, counted from 0")
	flags.BoolVar(&c.details, "details", false, "print the reasons and assumptions after the decision")
	flags.BoolVar(&c.json, "json", false, "print one JSON object")
	c.config.register(cmd)
	flags.Lookup("out").Usage = "`folder` for the results (default results/<config's name>-tuned, or results/tuned)"
	return cmd
}

func (c *tuneCommand) run(cmd *cobra.Command, args []string) error {
	name := strings.Join(args, "")
	if err := c.check(cmd, name); err != nil {
		return err
	}
	p, err := c.load(name)
	if err != nil {
		return err
	}
	dir := c.config.dir("tuned")
	if name != "" {
		dir = c.config.dir(p.Name() + "-tuned")
	}
	ctx, stages := cmd.Context(), progress.NewStages(cmd.ErrOrStderr())
	var out *report.TuningFolder
	stopWatching := func() bool { return false }
	defer func() {
		stopWatching()
		if stages.End(); out != nil {
			_ = out.Close() // The locks end with the process anyway.
		}
	}()
	pacer.Tune(c.config.cores()) // At its own pace, the collector would double the memory of a round's draws.
	options := plan.Options{Drop: c.drop, Workers: c.config.cores(), Stage: func(name string, toCome int) { stages.Start(name, toCome+1) }}
	options.Notice = func(sentence string) { fmt.Fprintln(cmd.ErrOrStderr(), terminal.Printable(sentence)) }
	options.Ready = func(source plan.Source) (err error) {
		if out, err = report.OpenTuningFolder(ctx, dir, source, options.Notice); err == nil {
			stopWatching = context.AfterFunc(ctx, func() {
				options.Notice("interrupted: the best changes so far, if there are any, are being judged and written. A second Ctrl-C stops at once.")
			})
		}
		return err
	}
	result, err := p.Tune(ctx, options)
	if err != nil {
		return c.asTyped(err)
	}
	result.Command, result.Plan.Command = commandLine(os.Args[1:]), c.planCommandLine(cmd, args, dir, result)
	stages.Start("writing", 0)
	if err := out.Write(context.WithoutCancel(ctx), result); err != nil {
		return err
	}
	switch stages.End(); {
	case c.json:
		err = report.WriteTuningJSON(cmd.OutOrStdout(), result)
	case c.details:
		err = report.WriteTuningDetails(cmd.OutOrStdout(), result, dir)
	default:
		err = report.WriteTuningText(cmd.OutOrStdout(), result, dir)
	}
	if err == nil && result.Interrupted {
		return ctx.Err()
	}
	return err
}

// planCommandLine returns the command that plans the tuned network on the same terms, or "" for a survey, which has no site list.
func (c *tuneCommand) planCommandLine(cmd *cobra.Command, args []string, dir string, t *plan.Tuning) string {
	if t.Plan.Source.Survey {
		return ""
	}
	line := slices.Concat([]string{"plan"}, args, []string{"--sites", filepath.Join(dir, "sites.csv")}, typedFlags(cmd,
		"users", "active", "calibration", "terrain", "buildings", "population", "walls", "operator", "technology", "band", "area", "building", "floor",
		"decimal", "demand", "growth", "drop", "seed"))
	// Of the shorthands, those for plan's own keys have no flag there.
	shorthands := slices.DeleteFunc(overridesOf(c.typed), func(set string) bool { return !hasPrefix(set, "plan.", "demand.target_share=") })
	for _, set := range slices.Concat(c.config.set, shorthands) {
		if !hasPrefix(strings.TrimSpace(set), "tune.", "candidates.", "sites.file") {
			line = append(line, "--set", set)
		}
	}
	if capacity := t.Plan.Capacity; capacity != nil && t.Terms.Goal == plan.ForEnergy {
		line = append(line, "--set", "demand.active_share="+words.Plain(capacity.ActiveShare*t.Terms.DemandMultiple, 9))
	}
	return commandLine(line)
}

func hasPrefix(text string, prefixes ...string) bool {
	return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(text, prefix) })
}
