//go:build unix

package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

// endlessSolve returns a command whose search would outlast any test, and its problem.
func endlessSolve(t *testing.T, flags ...string) (*exec.Cmd, *rat.Problem) {
	t.Helper()
	p := problems.City{Seed: 1, Users: 2000, Sites: 7, APsASite: 4, Weighted: true, BackhaulMbps: 30}.Problem()
	p.Objective = rat.Sum
	cmd := exec.CommandContext(t.Context(), "hetsim", "solve", "rates.csv", "--cells", "cells.csv", "--objective", "sum", "--method", "exact", "--json")
	cmd.Args, cmd.Dir = append(cmd.Args, flags...), t.TempDir()
	for name, write := range map[string]func(io.Writer, *rat.Problem) error{"rates.csv": ratfile.WriteRates, "cells.csv": ratfile.WriteCells} {
		if err := safefile.Write(filepath.Join(cmd.Dir, name), func(w *bufio.Writer) error { return write(w, p) }); err != nil {
			t.Fatal(err)
		}
	}
	return cmd, p
}

// checkEarlyAnswer scores the printed users afresh, and returns the interrupted field.
func checkEarlyAnswer(t *testing.T, p *rat.Problem, stdout []byte) bool {
	t.Helper()
	var got struct {
		Status, Detail   string
		Objective, Bound float64
		Interrupted      bool
		Users            []struct{ Cell string }
	}
	if err := json.Unmarshal(stdout, &got); err != nil {
		t.Fatal(err)
	}
	cells := map[string]int32{}
	for k, cell := range p.Cells {
		cells[cell.Name] = int32(k)
	}
	var a rat.Assignment
	for _, user := range got.Users {
		a = append(a, cells[user.Cell])
	}
	e := rat.Evaluate(p, a)
	if got.Status != "feasible" || !e.Feasible() || e.Objective != got.Objective || got.Bound <= got.Objective || !strings.HasSuffix(got.Detail, "stopped early") {
		t.Errorf("%s (%s) at %v with bound %v; its users score %v", got.Status, got.Detail, got.Objective, got.Bound, e.Objective)
	}
	return got.Interrupted
}

func TestCtrlCPrintsTheBestAnswerSoFar(t *testing.T) {
	testenv.Slow(t, "waits for long searches")
	cmd, p := endlessSolve(t, "--workers", "1")
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	stderr, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(stderr); lines.Scan(); {
		if !strings.Contains(lines.Text(), "Ctrl-C") {
			continue
		}
		for range 200 { // One interruption can arrive as several signals.
			if err := cmd.Process.Signal(os.Interrupt); err != nil {
				t.Fatal(err)
			}
		}
	}
	if err := cmd.Wait(); err != nil {
		t.Fatal(err)
	}
	if !checkEarlyAnswer(t, p, stdout.Bytes()) {
		t.Error("the answer does not say that it was interrupted")
	}
}

func TestTimeLimitPrintsTheBestAnswerSoFar(t *testing.T) {
	for _, limit := range []string{"1ns", "50ms"} {
		cmd, p := endlessSolve(t, "--time-limit", limit)
		stdout, err := cmd.Output()
		if err != nil {
			t.Fatal(err)
		}
		if checkEarlyAnswer(t, p, stdout) {
			t.Error("a time limit is not an interruption")
		}
	}
}
