//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/hetsim/hetsim/internal/testenv"
)

// smallStudy returns the arguments that run a small sweep into a folder.
func smallStudy(t *testing.T, dir string, more ...string) []string {
	return slices.Concat([]string{"run", smallStudyConfig(t), "--set=users=5,6", "--out=" + dir}, more)
}

// awaitStudy polls until something holds. Its limit only keeps a broken test from hanging.
func awaitStudy(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline, pause := time.Now().Add(3*time.Minute), time.Millisecond; !holds(); pause = min(pause*5/4, 200*time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("waited in vain for %s", what)
		}
		time.Sleep(pause)
	}
}

func journalBytes(dir string) (bytes int64) {
	paths, _ := filepath.Glob(filepath.Join(dir, "journal", "*.rows"))
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil {
			bytes += info.Size()
		}
	}
	return bytes
}

func TestRunGivesTheSameBytesHoweverItIsSplit(t *testing.T) {
	t.Parallel()
	one, many, merged := t.TempDir(), t.TempDir(), t.TempDir()
	mustHetsim(t, smallStudy(t, one, "--workers=1")...)
	mustHetsim(t, smallStudy(t, many, "--workers=7")...)
	expectSameTables(t, many, one)
	shards := []string{t.TempDir(), t.TempDir(), t.TempDir()}
	for i, dir := range shards {
		mustHetsim(t, smallStudy(t, dir, fmt.Sprintf("--shard=%d/3", i))...)
	}
	for _, order := range [][]int{{0, 1, 2}, {2, 0, 1}, {1, 2, 1, 0}} {
		args := []string{"report", "--out", filepath.Join(merged, fmt.Sprint(order))}
		for _, i := range order {
			args = append(args, shards[i])
		}
		mustHetsim(t, args...)
		expectSameTables(t, args[2], one)
	}
}

func TestRunResumesAfterKillsAtRandomMoments(t *testing.T) {
	testenv.Slow(t, "runs a study many times")
	t.Parallel()
	const drops = "--set=drops=3000"
	whole, killed := t.TempDir(), t.TempDir()
	start := time.Now()
	mustHetsim(t, smallStudy(t, whole, drops)...)
	took, random := time.Since(start), rand.New(rand.NewPCG(1, 2))
	// The kills fall during start-up, on rows, and once they are all done, on the tables.
	kills := 0
	for round := range 12 {
		cmd := exec.Command("hetsim", smallStudy(t, killed, drops, fmt.Sprint("--workers=", 1+round%3))...)
		before := journalBytes(killed)
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		if round%3 > 0 {
			awaitStudy(t, "rows", func() bool { now := journalBytes(killed); return now > before || now >= journalBytes(whole) })
		}
		time.Sleep(time.Duration(random.Float64() * float64(took) / 8))
		_ = cmd.Process.Kill() // It may have finished.
		if err := cmd.Wait(); cmd.ProcessState.ExitCode() > 0 {
			t.Fatalf("round %d: %v", round, err)
		} else if err != nil {
			kills++
		}
	}
	if out := mustHetsim(t, smallStudy(t, killed, drops)...); kills == 0 || !strings.Contains(out, "in the journal already") || strings.Contains(out, "earlier-") {
		t.Errorf("after %d kills: %s", kills, out)
	}
	expectSameTables(t, killed, whole)
	if left, _ := filepath.Glob(filepath.Join(killed, ".hetsim", "change", "*")); len(left) > 0 {
		t.Errorf("half-written files are left: %q", left)
	}
}

// stallingPolicy returns the flag of a policy for smallStudy that hangs on its
// third drop while the file $STALL exists, and then makes the file $STALL.now.
func stallingPolicy(t *testing.T, condition string) string {
	path := filepath.Join(t.TempDir(), "it's a policy.sh")
	script := `n=0; while read -r line; do n=$((n+1))
if [ $n = 3 ] && [ -e "$STALL" ] ` + condition + `; then : > "$STALL.now"; read -r line; exit; fi
case $line in *'"u6"'*) last=',1';; *) last=;; esac
echo "{\"id\": $n, \"assignment\": [0,1,0,1,0$last]}"; done`
	if err := os.WriteFile(path, []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	return `--policy=mine=sh "` + path + `"`
}

func newStall(t *testing.T) (path string, isStalled func() bool) {
	path = filepath.Join(t.TempDir(), "stall")
	if err := os.WriteFile(path, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	return path, func() bool { _, err := os.Stat(path + ".now"); return err == nil }
}

func TestRunKeepsFinishedRowsWhileADropHangs(t *testing.T) {
	t.Parallel()
	policy, whole := stallingPolicy(t, ""), t.TempDir()
	mustHetsim(t, smallStudy(t, whole, policy)...)
	for _, signal := range []syscall.Signal{syscall.SIGINT, syscall.SIGTERM, syscall.SIGKILL} {
		dir := t.TempDir()
		stall, isStalled := newStall(t)
		var stderr bytes.Buffer
		cmd := exec.Command("hetsim", smallStudy(t, dir, policy, "--workers=1")...)
		cmd.Env, cmd.Stderr = append(os.Environ(), "STALL="+stall), &stderr
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		// Two drops of four rows are finished, and three rows of the third.
		const finished = "11 of 48 rows are in the journal already"
		awaitStudy(t, "the policy", isStalled)
		if signal == syscall.SIGKILL {
			awaitStudy(t, "the journal", func() bool {
				return strings.Contains(mustHetsim(t, smallStudy(t, dir, policy, "--dry-run")...), "of which 11 are")
			})
		}
		_, _ = cmd.Process.Signal(signal), cmd.Wait()
		if signal != syscall.SIGKILL && (cmd.ProcessState.ExitCode() != 1 || !strings.Contains(stderr.String(), "the same command resumes")) {
			t.Errorf("%v: %v: %s", signal, cmd.ProcessState, &stderr)
		}
		if out := mustHetsim(t, smallStudy(t, dir, policy)...); !strings.Contains(out, finished) {
			t.Errorf("after %v: %s", signal, out)
		}
		expectSameTables(t, dir, whole)
	}
}

func TestRunResumesAfterAFailedWrite(t *testing.T) {
	t.Parallel()
	const drops = "--set=drops=100"
	whole, dir := t.TempDir(), t.TempDir()
	mustHetsim(t, smallStudy(t, whole, drops)...)
	// A limit on the size of files fails the locks, the outline, the journal and then the tables.
	var complaints string
	for _, blocks := range []int{0, 1, 60, 60, 60, 60} {
		cmd := exec.Command("sh", append([]string{"-c", fmt.Sprintf(`ulimit -f %d; exec hetsim "$@"`, blocks), "sh"}, smallStudy(t, dir, drops)...)...)
		out, _ := cmd.CombinedOutput()
		if _, err := os.Stat(filepath.Join(dir, "summary.csv")); cmd.ProcessState.ExitCode() != 1 || !bytes.Contains(out, []byte("file too large")) || err == nil {
			t.Fatalf("%d blocks: %v: %s", blocks, cmd.ProcessState, out)
		}
		complaints += string(out)
	}
	for _, want := range []string{"study.json: file too large", "the same command resumes", ".csv: file too large"} {
		if !strings.Contains(complaints, want) {
			t.Errorf("%q is not in\n%s", want, complaints)
		}
	}
	mustHetsim(t, smallStudy(t, dir, drops)...)
	expectSameTables(t, dir, whole)
}

func TestTwoRunsIntoOneFolderDoNoHarm(t *testing.T) {
	testenv.Slow(t, "runs a study many times")
	t.Parallel()
	dir := t.TempDir()
	var runs []*exec.Cmd
	for _, seed := range []string{"--seed=1", "--seed=2"} {
		runs = append(runs, exec.Command("hetsim", smallStudy(t, dir, "--set=drops=300", seed)...))
		if err := runs[len(runs)-1].Start(); err != nil {
			t.Fatal(err)
		}
	}
	var wanted, got []string
	for _, cmd := range runs {
		if cmd.Wait() == nil {
			alone := t.TempDir()
			mustHetsim(t, append(cmd.Args[1:], "--out="+alone)...)
			wanted = append(wanted, fmt.Sprint(studyTables(t, alone)))
		}
	}
	for _, path := range []string{dir, filepath.Join(dir, "earlier-1")}[:len(wanted)] {
		got = append(got, fmt.Sprint(studyTables(t, path)))
	}
	if slices.Sort(got); len(got) == 0 || !slices.Equal(got, slices.Sorted(slices.Values(wanted))) {
		t.Errorf("%d runs finished, and their tables are not those of runs alone", len(wanted))
	}
}
