package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/report/answer"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/rat"
)

func init() { commands = append(commands, newSolveCommand) }

type solveCommand struct {
	problem       problemFlags
	settings      assign.Settings
	score, out    string
	json, compare bool
}

// A solveAnswer is an answer with what --score and --compare add.
type solveAnswer struct {
	answer.Answer
	Interrupted bool `json:"interrupted,omitempty"`
	// Best is the search that a scored assignment is judged against.
	Best       *answer.Verdict  `json:"best,omitempty"`
	Comparison []answer.Verdict `json:"comparison,omitempty"`
}

func newSolveCommand() *cobra.Command {
	var c solveCommand
	cmd := &cobra.Command{
		Use:   "solve RATES --cells CELLS",
		Short: "Find the best assignment for a table of link rates",
		Long: `Attach each user to one cell, and prove how far the answer is from the best.

RATES gives each link's rate in Mbit/s when its user is alone on the cell. It is
wide (user[,weight],CELL,CELL,… with an empty field for no link) or long
(user,cell,rate_mbps). CELLS is cell,rat[,max_users][,backhaul_mbps], where rat is
wifi or ofdma. A table is CSV, TSV or xlsx, or - for standard input.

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
	tuneRuntime(cmp.Or(c.settings.Workers, runtime.GOMAXPROCS(0)))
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
	found, err := c.solve(cmd.Context(), p, own)
	stopNotice()
	if err != nil {
		return err
	}
	if found.Interrupted = cmd.Context().Err() != nil; found.Interrupted {
		fmt.Fprintln(cmd.ErrOrStderr(), "interrupted: this is the best answer so far")
	}
	// A failure to write one output must not cost the other.
	if err := errors.Join(c.writeAssignment(cmd, found.Answer), c.print(cmd, found)); err != nil {
		return err
	}
	return found.Failure()
}

// checkFiles refuses at the start what would fail, or destroy an input, at the end.
func (c *solveCommand) checkFiles() error {
	files := c.problem.files
	inputs := []string{files.Rates, files.Cells, files.Signals, c.score}
	if err := checkOneStdin(inputs...); err != nil {
		return err
	}
	switch {
	case files.Signals == "" && needsSignals(c.settings.Method):
		return fault.Inputf("--method %s goes by signal strength: add --signals FILE, a table of user,cell,rx_dbm", c.settings.Method)
	case c.out == "-" && (c.json || c.compare):
		return fault.Inputf("--out - takes standard output for itself: name a file, or leave out --json and --compare")
	case c.out == "" || c.out == "-":
		return nil
	}
	return checkCSVOutput(c.out, inputs...)
}

func checkCSVOutput(out string, inputs ...string) error {
	if strings.HasPrefix(strings.ToLower(filepath.Ext(out)), ".xls") {
		return fault.Inputf("--out %s: the file is written as CSV, which spreadsheets open: end the name in .csv", out)
	}
	existing, err := os.Stat(out)
	if err != nil {
		if info, err := os.Stat(filepath.Dir(out)); err != nil || !info.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", out, filepath.Dir(out))
		}
		return safefile.MakeDir(filepath.Dir(out))
	}
	if existing.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder, and --out names a file", out)
	}
	return refuseToReplace(out, inputs...)
}

func noticeSlowSearch(cmd *cobra.Command) (stop func() bool) {
	return time.AfterFunc(3*time.Second, func() {
		fmt.Fprintln(cmd.ErrOrStderr(), "still searching; Ctrl-C prints the best answer so far")
	}).Stop
}

func (c *solveCommand) runMethod(ctx context.Context, p *rat.Problem, method string) (answer.Answer, error) {
	settings := c.settings
	settings.Method = method
	start := time.Now()
	result, err := assign.Solve(ctx, p, settings)
	return answer.New(p, result, time.Since(start)), err
}

func (c *solveCommand) writeAssignment(cmd *cobra.Command, a answer.Answer) error {
	if c.out == "" || a.Result.Assignment == nil {
		return nil
	}
	write := func(w *bufio.Writer) error {
		return errors.Join(ratfile.WriteAssignment(w, a.Problem, a.Result.Assignment, a.Result.Evaluation.Mbps), w.Flush())
	}
	if c.out == "-" {
		return write(bufio.NewWriter(cmd.OutOrStdout()))
	}
	return safefile.Write(c.out, write)
}

func (c *solveCommand) print(cmd *cobra.Command, found solveAnswer) error {
	if c.json {
		return found.WriteJSON(cmd.OutOrStdout(), found)
	}
	w := bufio.NewWriter(cmd.OutOrStdout())
	if c.out == "-" {
		w.Reset(cmd.ErrOrStderr())
	}
	printSummary(w, found, c.out)
	return w.Flush()
}
