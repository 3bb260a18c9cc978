package main

import (
	"bufio"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/linear"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/optimizer/mps"
)

func init() { commands = append(commands, newExportCommand) }

func newExportCommand() *cobra.Command {
	var problem problemFlags
	var out string
	cmd := &cobra.Command{
		Use:   "export RATES --cells CELLS --out FILE",
		Short: "Write the problem that solve solves as MPS, for another solver",
		Long: `Write a linear model whose optimum is the problem's own, in free MPS format.
The variable x_USER_CELL is 1 where that user attaches to that cell.

Every problem has such a form except proportional fairness and α-fairness with
WiFi cells that share throughput, or with a backhaul limit that can bind.`,
		Example: `  hetsim export rates.csv --cells cells.csv --objective sum --out model.mps
  highs model.mps`,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := refuseToReplace(out, problem.files.Rates, problem.files.Cells); err != nil {
				return err
			}
			p, err := problem.load(cmd)
			if err != nil {
				return err
			}
			if err := p.Validate(); err != nil {
				return fault.Input(err)
			}
			m, err := linear.Model(p)
			if err != nil {
				return err
			}
			return writeModel(cmd, m, out)
		},
	}
	problem.register(cmd)
	cmd.Flags().StringVar(&out, "out", "-", "the MPS `FILE` to write, or - for standard output")
	return cmd
}

func writeModel(cmd *cobra.Command, m *model.Model, path string) error {
	if path == "-" {
		return mps.Write(cmd.OutOrStdout(), m)
	}
	if err := safefile.Write(path, func(w *bufio.Writer) error { return mps.Write(w, m) }); err != nil {
		return err
	}
	kind := "a linear program whose vertices are assignments"
	if slices.ContainsFunc(m.Vars, func(v model.Variable) bool { return v.Integer }) {
		kind = "a mixed-integer linear program"
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s: %s, with %s and %s, to be maximised.\n",
		path, kind, words.Counted(len(m.Vars), "variable"), words.Counted(len(m.Rows), "row"))
	return nil
}
