//go:build unix

package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/testenv"
)

// runInSlices pauses a process again and again, for as long as a stage waits to name itself. So it does on any machine, after little work.
func runInSlices(ctx context.Context, process *os.Process) {
	const slice, pause = 400 * time.Millisecond, 2100 * time.Millisecond
	for time.Sleep(slice); ctx.Err() == nil && process.Signal(syscall.SIGSTOP) == nil; time.Sleep(slice) {
		time.Sleep(pause)
		_ = process.Signal(syscall.SIGCONT) // It can only have been killed.
	}
}

func TestAnInterruptedTuningIsWrittenWhole(t *testing.T) {
	testenv.Slow(t, "waits for a long search to show its progress")
	t.Parallel()
	dir, command := inTuneFolder(t)
	cmd := command("tune town --users 100 --goal throughput --set plan.effort=3 --set plan.judge_drops=4 --set plan.maps=false --set plan.capacity=false --workers 1 --json --out out")
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	stderr := testenv.Must(cmd.StderrPipe())
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	searching, stopPausing := context.WithCancel(t.Context())
	defer stopPausing()
	go runInSlices(searching, cmd.Process)
	var said string
	for lines := bufio.NewScanner(stderr); lines.Scan(); said += lines.Text() + "\n" {
		if strings.Contains(lines.Text(), "searching") && searching.Err() == nil {
			stopPausing()
			if err := cmd.Process.Signal(os.Interrupt); err != nil {
				t.Fatal(err)
			}
		}
	}
	var out tuneOutput
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != fault.ExitFailed || json.Unmarshal(stdout.Bytes(), &out) != nil || !out.Interrupted {
		t.Fatalf("%v\n%s%s", err, said, &stdout)
	}
	if !strings.Contains(said, "A second Ctrl-C") || !strings.HasSuffix(said, "hetsim: interrupted\n") {
		t.Errorf("it said:\n%s", said)
	}
	names := folder.ReadManifest(filepath.Join(dir, "out")).Files
	if !slices.Contains(names, "sites.csv") || !bytes.Equal(testenv.Must(os.ReadFile(filepath.Join(dir, "out", "tune.json"))), stdout.Bytes()) {
		t.Errorf("the folder lists %q, or holds another result", names)
	}
	for _, name := range names {
		if _, err := os.Stat(filepath.Join(dir, "out", name)); err != nil {
			t.Error(err)
		}
	}
}
