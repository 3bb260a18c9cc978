package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/mip"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/report"
)

func init() { commands = append(commands, newMIPCommand) }

type mipCommand struct {
	settings           optimizer.Settings
	timeLimit          time.Duration
	out                string
	relax, plain, json bool
}

func newMIPCommand() *cobra.Command {
	var c mipCommand
	cmd := &cobra.Command{
		Use:   "mip MODEL",
		Short: "Solve a linear, quadratic or mixed-integer model in MPS or QPS format",
		Long: `Solve a linear, quadratic or mixed-integer model from any field.

MODEL is fixed or free MPS or QPS, plain or packed by gzip or bzip2, or - for
standard input. A continuous convex model goes to the interior-point solver. One
with integers or a non-convex objective goes through several stages: the
relaxation, rounding, the paper's penalty method, a feasibility pump, restarts,
and a polish by local search, annealing and branch and bound. On hard models the
polish finds most answers; the penalty method alone (--plain) often finds none.

"found by" names the stage that found the answer. It is optimal only where a
bound proves it. Every solution is checked against the model as it was read.

Ctrl-C prints the best solution so far. The exit status is 3 where the model is
infeasible or unbounded, or no solution was found, and 2 for bad input.`,
		Example: `  hetsim mip model.mps
  hetsim mip model.mps.gz --time-limit 30s --out solution.csv
  hetsim mip model.mps --relax --json
  hetsim mip model.qps --plain --lambda0 1 --rho 2`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("mip takes one MODEL, an MPS or QPS file, but got %s", words.Counted(len(args), "argument"))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.BoolVar(&c.relax, "relax", false, "drop integrality")
	flags.BoolVar(&c.json, "json", false, "print one JSON object")
	flags.StringVar(&c.out, "out", "", "write the solution to `FILE` as variable,value; - is standard output")
	addFlag(cmd, "time-limit", "", "search for `TIME`, such as 500ms, 30s or 2m, in place of a counted amount of work", func(text string) (err error) {
		c.timeLimit, err = parseTimeLimit(text)
		return err
	})
	number := func(name, shownDefault, usage string, low, high float64, into *float64) {
		addFlag(cmd, name, shownDefault, usage, func(text string) (err error) {
			*into, err = parseBetween(text, low, high)
			return err
		})
	}
	number("effort", "1", "scale the work of the search, a few seconds, by `X`", 1e-9, 1e6, &c.settings.Effort)
	flags.Uint64Var(&c.settings.Seed, "seed", 0, "seed `N` of the search")
	flags.BoolVar(&c.plain, "plain", false, "run the paper's penalty method alone, with none of the other stages")
	number("lambda0", "", "the first penalty weight λ₀, `X` > 0 (default: from the objective)", 1e-300, 1e12, &c.settings.Lambda)
	number("rho", "2", "the factor ρ by which the penalty weight grows, `X` ≥ 1", 1, 1e6, &c.settings.Rho)
	number("epsilon", "0.001", "the distance ε from a binary point at which the penalty may stop, `X` > 0", 1e-300, 1e6, &c.settings.Epsilon)
	return cmd
}

func (c *mipCommand) run(cmd *cobra.Command, path string) error {
	if c.out == "-" && c.json {
		return fault.Inputf("--out - takes standard output for itself: name a file, or leave out --json")
	}
	if err := refuseToReplace(c.out, path); err != nil {
		return err
	}
	m, err := readUntilDone(cmd, func() (*model.Model, []string, error) {
		m, err := mip.Read(path)
		return m, nil, err
	})
	if err != nil {
		return err
	}
	for j := range m.Vars {
		m.Vars[j].Integer = m.Vars[j].Integer && !c.relax
	}
	if c.plain {
		c.settings.Without = optimizer.AllExtras
	}
	ctx, stopProgress := mip.ShowProgress(cmd.Context(), cmd.ErrOrStderr(), m)
	answer, err := mip.Solve(ctx, m, c.settings, c.timeLimit)
	stopProgress()
	if err != nil {
		return err
	}
	found := report.ModelSolution(*answer)
	if found.X != nil {
		if found.Interrupted {
			fmt.Fprintln(cmd.ErrOrStderr(), "interrupted: this is the best solution so far")
		}
		// A failure to write one output must not cost the other.
		if err = writeOut(cmd, c.out, found.WriteCSV); err != nil && c.out != "-" {
			c.out = ""
		}
	}
	return cmp.Or(errors.Join(err, printSolution(cmd, found, c.out, c.json)), found.Err())
}
