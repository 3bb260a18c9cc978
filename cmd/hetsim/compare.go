package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/configs"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report"
)

func init() { commands = append(commands, newCompareCommand) }

type compareCommand struct {
	networkFlags
	// listConfig is the config in which a site list stands.
	listConfig string
	// sideSets holds the overrides of A alone, and of B alone.
	sideSets [2][]string
	json     bool
}

var sideSetFlags = [2]string{"set-a", "set-b"}

func newCompareCommand() *cobra.Command {
	var c compareCommand
	cmd := &cobra.Command{
		Use:   "compare A B",
		Short: "Compare two networks on the same users, and name a winner or a tie",
		Long: `Give two networks the same users and the same draws, and compare their throughput,
coverage, capacity and cost. One wins if it is clearly better in one of the first
three, and clearly worse in none.

A and B are each a config (a .toml file or a built-in name), a site list, or a
folder with a sites.csv, as hetsim tune writes. A list beside a config takes that
config's settings. The flags apply to both, but for --set-a and --set-b.`,
		Example: `  hetsim compare today.csv proposed.csv --users users.csv --demand 2
  hetsim compare today.csv results/tuned --users users.csv
  hetsim compare town town --set-b tier.macro.tilt_deg=6 --json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fault.Inputf("name two networks, each a config or a site list, as in hetsim compare today.csv proposed.csv")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, [2]string(args)) },
	}
	flags := cmd.Flags()
	c.register(cmd, "sites", "survey", "radios", "growth", "candidates", "budget", "target", "objective", "alpha", "gap", "time-limit")
	flags.StringVar(&c.listConfig, "config", "", "give the site lists the settings of `CONFIG`")
	flags.StringArrayVar(&c.sideSets[0], sideSetFlags[0], nil, "as --set, a `key=value` for A alone")
	flags.StringArrayVar(&c.sideSets[1], sideSetFlags[1], nil, "as --set, a `key=value` for B alone")
	flags.BoolVar(&c.json, "json", false, "print one JSON object")
	c.config.register(cmd)
	flags.Lookup("out").Usage = "`folder` for the results (default results/compare)"
	return cmd
}

func (c *compareCommand) run(cmd *cobra.Command, args [2]string) error {
	plans, err := c.loadBoth(args)
	if err != nil {
		return err
	}
	dir, stages := c.config.dir("compare"), progress.NewStages(cmd.ErrOrStderr())
	if slices.ContainsFunc(args[:], func(arg string) bool { return folder.Same(arg, dir) }) {
		return fault.Inputf("%s holds one of the networks, whose results would have to make way: choose another folder with --out", dir)
	}
	var out *report.ComparisonFolder
	defer func() {
		if stages.End(); out != nil {
			_ = out.Close() // The locks end with the process anyway.
		}
	}()
	options := plan.Options{Workers: c.config.cores(), Stage: func(name string, toCome int) { stages.Start(name, toCome+1) }}
	options.Notice = func(sentence string) { fmt.Fprintln(cmd.ErrOrStderr(), terminal.Printable(sentence)) }
	options.Ready = func(source plan.Source) (err error) {
		out, err = report.OpenComparisonFolder(cmd.Context(), dir, source, options.Notice)
		return err
	}
	result, err := plan.Compare(cmd.Context(), plans[0], plans[1], options)
	if err != nil {
		return c.asTyped(err)
	}
	result.Command, result.A.Name, result.B.Name = commandLine(os.Args[1:]), c.name(args, 0), c.name(args, 1)
	stages.Start("writing", 0)
	if err := out.Write(cmd.Context(), result); err != nil {
		return err
	}
	if stages.End(); c.json {
		return report.WriteComparisonJSON(cmd.OutOrStdout(), result)
	}
	return report.WriteComparisonText(cmd.OutOrStdout(), result, dir)
}

// name leaves out a side's folders, unless only they tell it from the other.
func (c *compareCommand) name(args [2]string, side int) string {
	name := filepath.Base(args[side])
	if name == filepath.Base(args[1-side]) && args[0] != args[1] {
		name = args[side]
	}
	if set := c.sideSets[side]; set != nil {
		name += " with " + strings.Join(set, " and ")
	}
	return name
}

func (c *compareCommand) loadBoth(args [2]string) (plans [2]*plan.Plan, err error) {
	var lists [2]string
	listConfig := c.listConfig
	for side, arg := range args {
		if lists[side], err = siteListAt(arg); err != nil {
			return plans, err
		}
		if lists[side] == "" && listConfig == "" {
			listConfig = arg
		}
	}
	if c.listConfig != "" && lists == [2]string{} {
		return plans, fault.Inputf("--config is for site lists, and %s and %s are both configs: leave it out", args[0], args[1])
	}
	files, err := c.imports.read()
	if err != nil {
		return plans, err
	}
	common := c.config.set
	for side, name := range args {
		if files.Sites = lists[side]; files.Sites != "" {
			c.files, name = append(c.files, shorthand{name, []string{"sites.file=" + files.Sites}}), listConfig
		}
		if err := checkOneStdin(files.Sites, files.Users, files.Buildings, files.Walls); err != nil {
			return plans, err
		}
		for _, set := range c.sideSets[side] {
			c.files = append(c.files, shorthand{"--" + sideSetFlags[side] + " " + set, []string{set}})
		}
		c.config.set = slices.Concat(common, c.sideSets[side])
		if plans[side], err = c.loadWith(name, files); err != nil {
			return plans, err
		}
	}
	return plans, nil
}

// siteListAt returns the site list that an argument stands for, or "" for a config.
func siteListAt(arg string) (string, error) {
	info, err := os.Stat(arg)
	isFolder, inFolder := err == nil && info.IsDir(), filepath.Join(arg, "sites.csv")
	switch ending := strings.ToLower(filepath.Ext(arg)); {
	case arg == "":
		return "", fault.Inputf("a network's name is empty: give a config or a site list")
	case isFolder && fileExists(inFolder):
		return inFolder, nil
	case isFolder && !slices.Contains(configs.Names(), arg):
		return "", fault.Inputf("%s is a folder without a sites.csv: give a config, a site list, or a folder that hetsim tune wrote", arg)
	case isFolder || ending == ".toml" || err != nil && ending == "" && arg != "-":
		return "", nil
	}
	return arg, nil
}
