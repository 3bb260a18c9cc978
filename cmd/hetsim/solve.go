package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/compare"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/pacer"
	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report"
)

func init() { commands = append(commands, newSolveCommand) }

type solveCommand struct {
	problem       problemFlags
	settings      assign.Settings
	score, out    string
	json, compare bool
}

func newSolveCommand() *cobra.Command {
	var c solveCommand
	cmd := &cobra.Command{
		Use:   "solve RATES --cells CELLS",
		Short: "Find the best assignment for a table of link rates",
		Long: `Attach each user to one cell, and prove how far the answer is from the best.

RATES gives each link's rate in Mbit/s when its user is alone on the cell. It is
wide (user[,weight],CELL,CELL,… with an empty field for no link) or long
(user,cell,rate_mbps). CELLS is cell,rat[,max_users][,backhaul_mbps][,sharing],
where rat is wifi or ofdma. The users of a WiFi cell get equal throughput, unless
its sharing is airtime: then they get equal time, as on OFDMA. A table is CSV, TSV
or xlsx, or - for standard input.

Methods: ` + terminal.Wrap(strings.Join(assign.Methods(), ", "), 70, "\n  ") + `.

Ctrl-C prints the best answer so far. The exit status is 3 where there is no
feasible answer, and 2 for bad input.`,
		Example: `  hetsim solve rates.csv --cells cells.csv --out assignment.csv
  hetsim solve rates.csv --cells cells.csv --compare
  hetsim solve rates.csv --cells cells.csv --score today.csv
  hetsim solve rates.csv --cells cells.csv --objective sum --pool rat --method alg1 --json`,
		RunE: func(cmd *cobra.Command, _ []string) error { return c.run(cmd) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	c.problem.register(cmd)
	flags.StringVar(&c.problem.files.Signals, "signals", "", "table `FILE` of user,cell,rx_dbm, for the methods that go by signal")
	flags.StringVar(&c.out, "out", "", "write the assignment to `FILE` as user,cell,mbps; - is standard output")
	flags.BoolVar(&c.json, "json", false, "print one JSON object")
	flags.BoolVar(&c.compare, "compare", false, "also run the rules in use today, and print all in one table")
	flags.StringVar(&c.score, "score", "", "judge the user,cell assignment in `FILE` against the bound")
	addSettingsFlags(cmd, &c.settings)
	return cmd
}

func (c *solveCommand) run(cmd *cobra.Command) error {
	if err := c.checkFiles(); err != nil {
		return err
	}
	pacer.TuneForOne(cmp.Or(c.settings.Workers, runtime.GOMAXPROCS(0)))
	p, err := c.problem.load(cmd)
	if err != nil {
		return err
	}
	var own rat.Assignment
	if c.score != "" {
		own, err = readUntilDone(cmd, func() (rat.Assignment, []string, error) { return ratfile.ReadAssignment(c.score, p) })
		if err != nil {
			return err
		}
	}
	stopNotice := noticeSlowSearch(cmd)
	outcome, err := compare.Request{Settings: c.settings, Rules: c.compare, Own: own}.Solve(cmd.Context(), p)
	stopNotice()
	if err != nil {
		return err
	}
	found := report.Solution(outcome)
	if found.Interrupted {
		fmt.Fprintln(cmd.ErrOrStderr(), "interrupted: this is the best answer so far")
	}
	if r := found.Result; r.Assignment != nil && r.Status != assign.NotFound {
		err = writeOut(cmd, c.out, func(w io.Writer) error { return ratfile.WriteAssignment(w, p, r.Assignment, r.Evaluation.Mbps) })
	}
	// A failure to write one output must not cost the other.
	return cmp.Or(errors.Join(err, printSolution(cmd, found, c.out, c.json)), found.Err())
}

// checkFiles refuses at the start what would fail, or destroy an input, at the end.
func (c *solveCommand) checkFiles() error {
	files := c.problem.files
	inputs := []string{files.Rates, files.Cells, files.Signals, c.score}
	if err := checkOneStdin(inputs...); err != nil {
		return err
	}
	switch {
	case files.Signals == "" && compare.NeedsSignals(c.settings.Method):
		return fault.Inputf("--method %s goes by signal strength: add --signals FILE, a table of user,cell,rx_dbm", c.settings.Method)
	case c.out == "-" && (c.json || c.compare):
		return fault.Inputf("--out - takes standard output for itself: name a file, or leave out --json and --compare")
	case c.out == "" || c.out == "-":
		return nil
	}
	return checkCSVOutput(c.out, inputs...)
}

func noticeSlowSearch(cmd *cobra.Command) (stop func() bool) {
	return time.AfterFunc(3*time.Second, func() {
		fmt.Fprintln(cmd.ErrOrStderr(), "still searching; Ctrl-C prints the best answer so far")
	}).Stop
}
