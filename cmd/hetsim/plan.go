package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report"
)

func init() { commands = append(commands, newPlanCommand) }

type planCommand struct {
	networkFlags
	options plan.Options
	json    bool
	details bool
}

func newPlanCommand() *cobra.Command {
	var c planCommand
	cmd := &cobra.Command{
		Use:   "plan [CONFIG]",
		Short: "Plan one network: its capacity, its potential, and what to change",
		Long: `Build one network, and answer three questions: will it carry next year's load,
how good could it be, and which offsets or new sites get it there?

CONFIG is a TOML file or the name of a built-in one (hetsim init lists them). A
site list or a survey needs none.

The results go to one folder, all together or not at all. rates.csv and cells.csv
are the whole problem, as hetsim solve reads it. Each analysis scales its work to
the size of the network and says so; --set plan.effort=4 allows more, and
--set plan.offsets=false turns one off, as do delivered, capacity, limits, ranges
and maps.`,
		Example: `  hetsim plan hetnet
  hetsim plan --sites sites.csv --users users.csv --demand 2
  hetsim plan --survey survey.csv --active 80
  hetsim plan --sites sites.csv --candidates roofs.csv --budget 250000
  hetsim plan town --candidates 12 --target 0.25
  hetsim plan --sites sites.csv --users users.csv --score attached.csv
  hetsim plan urban-macro --drop 7 --method max-signal --json`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, strings.Join(args, "")) },
	}
	flags := cmd.Flags()
	c.register(cmd)
	flags.IntVar(&c.options.Drop, "drop", 0, "plan drop `N` of the config's study, counted from 0")
	flags.StringVar(&c.options.Method, "method", "auto", "attach users by method `M`, even if that delivers less than today's rule:\n"+terminal.Wrap(strings.Join(plan.Methods(), ", "), 55, "\n"))
	_ = cmd.RegisterFlagCompletionFunc("method", cobra.FixedCompletions(plan.Methods(), cobra.ShellCompDirectiveNoFileComp)) // The flag exists.
	flags.StringVar(&c.options.Score, "score", "", "plan with the user,cell assignment in `FILE` in place of a method's")
	flags.BoolVar(&c.details, "details", false, "print the reasons and assumptions after the decision")
	flags.BoolVar(&c.json, "json", false, "print one JSON object")
	c.config.register(cmd)
	return cmd
}

func (c *planCommand) run(cmd *cobra.Command, name string) error {
	if err := c.check(cmd, name); err != nil {
		return err
	}
	p, err := c.load(name)
	if err != nil {
		return err
	}
	dir, stages := c.config.dir(p.Name()), progress.NewStages(cmd.ErrOrStderr())
	var out *report.PlanFolder
	defer func() {
		if stages.End(); out != nil {
			_ = out.Close() // The locks end with the process anyway.
		}
	}()
	c.options.Workers = c.config.cores()
	c.options.Stage = func(name string, toCome int) { stages.Start(name, toCome+1) } // Writing follows them all.
	c.options.Notice = func(sentence string) { fmt.Fprintln(cmd.ErrOrStderr(), terminal.Printable(sentence)) }
	c.options.Ready = func(source plan.Source) (err error) {
		out, err = report.OpenPlanFolder(cmd.Context(), dir, source, c.options.Notice)
		return err
	}
	result, err := p.Run(cmd.Context(), c.options)
	if errors.Is(err, setup.ErrEmptyFloor) {
		return fault.Inputf("there are no cells to plan yet. Give them with --sites FILE, or let hetsim place them:\n  %s", tuneCommandLine(cmd, name))
	} else if err != nil {
		return c.asTyped(err)
	}
	result.Command = commandLine(os.Args[1:])
	stages.Start("writing", 0)
	err = out.Write(cmd.Context(), result)
	stages.End()
	switch {
	case c.json && (err == nil || result.Rules == nil): // Without a feasible assignment, the JSON says why.
		return cmp.Or(report.WritePlanJSON(cmd.OutOrStdout(), result), err)
	case err != nil:
		return err
	case c.details:
		return report.WritePlanDetails(cmd.OutOrStdout(), result, dir)
	}
	return report.WritePlanText(cmd.OutOrStdout(), result, dir)
}

func (c *planCommand) check(cmd *cobra.Command, name string) error {
	if err := checkDrop(c.options.Drop); err != nil {
		return err
	}
	if method, methods := c.options.Method, plan.Methods(); !slices.Contains(methods, strings.ToLower(method)) {
		return fault.Inputf("--method: there is no method %q%s: use one of %s", method, suggest.Hint(method, methods), strings.Join(methods, ", "))
	}
	if !cmd.Flags().Changed("method") {
		c.options.Method = ""
	} else if c.options.Score != "" {
		return fault.Inputf("--method and --score contradict each other: give one")
	}
	if name == "" && !c.namesNetwork(cmd) {
		return fault.Inputf("say what to plan: a config, as in hetsim plan hetnet, or --sites FILE, or --survey FILE")
	}
	return nil
}

func checkDrop(drop int) error {
	if drop < 0 || drop >= limits.Drops {
		return fault.Inputf("--drop %d: use 0 to %d", drop, limits.Drops-1)
	}
	return nil
}

// namesNetwork reports whether the flags could describe a network without a config.
func (f *networkFlags) namesNetwork(cmd *cobra.Command) bool {
	return slices.ContainsFunc([]string{"sites", "survey", "walls", "set"}, cmd.Flags().Changed) || fileExists(f.imports.Users)
}

// tuneCommandLine returns the command that designs a network for the same empty floor.
func tuneCommandLine(cmd *cobra.Command, name string) string {
	line := slices.DeleteFunc([]string{"tune", name}, func(word string) bool { return word == "" })
	line = append(line, typedFlags(cmd, "users", "walls", "terrain", "buildings", "population", "area", "building", "floor", "decimal", "candidates", "demand", "seed", "set")...)
	return commandLine(append(line, "--goal", "coverage"))
}

// typedFlags returns those of some flags that were given, each followed by a value.
func typedFlags(cmd *cobra.Command, names ...string) (line []string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if !slices.Contains(names, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if flag.Name != "set" || !strings.HasPrefix(value, "measured.") { // Only a calibration reads those.
				line = append(line, "--"+flag.Name, value)
			}
		}
	})
	return line
}

// commandLine writes the arguments that decide the result, so that a POSIX shell reads them back.
func commandLine(args []string) string {
	words := []string{"hetsim"}
	for i := 0; i < len(args); i++ {
		arg := args[i]
		switch flag, _, hasValue := strings.Cut(arg, "="); flag {
		case "--out", "--workers":
			if !hasValue {
				i++
			}
			continue
		case "--json", "--details":
			continue
		}
		if arg == "" || strings.Trim(arg, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_=+.,/:@%") != "" {
			arg = "'" + strings.ReplaceAll(arg, "'", `'\''`) + "'"
		}
		words = append(words, arg)
	}
	return strings.Join(words, " ")
}
