//go:build linux

package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/hetsim/hetsim/internal/testenv"
)

// traced runs hetsim under strace, and returns the calls that it traced.
func traced(strace, log string, options []string, args ...string) (string, error) {
	out, err := exec.Command(strace, slices.Concat([]string{"-f", "--seccomp-bpf", "-o", log}, options, []string{"hetsim"}, args)...).CombinedOutput()
	if err != nil {
		return "", fmt.Errorf("hetsim %q: %w\n%s", args, err, out)
	}
	calls, err := os.ReadFile(log)
	return string(calls), err
}

// NFS gives an exclusive lock only on a file that is open for writing, and a shared one only for reading.
func TestLockFilesAreOpenForReadingAndWriting(t *testing.T) {
	t.Parallel()
	calls, err := traced(testenv.Program(t, "strace"), filepath.Join(t.TempDir(), "log"), []string{"--trace=openat"}, smallStudy(t, t.TempDir())...)
	opens := regexp.MustCompile(`\.locks/(?:turn|use)", (\w+)`).FindAllStringSubmatch(calls, -1)
	if err != nil || len(opens) == 0 || slices.ContainsFunc(opens, func(open []string) bool { return open[1] != "O_RDWR" }) {
		t.Errorf("%v: %q", err, opens)
	}
}

func TestCommandsWorkWhereLocksFail(t *testing.T) {
	testenv.Slow(t, "runs many commands under strace")
	t.Parallel()
	strace, alone := testenv.Program(t, "strace"), t.TempDir()
	mustHetsim(t, smallStudy(t, alone)...)
	// As NFS, Cray's DVS, Lustre and NFS without its lock daemon answer.
	for _, errno := range []string{"EBADF", "524", "ENOSYS", "ENOLCK"} {
		dir, logs := t.TempDir(), t.TempDir()
		run := func(log string, args ...string) error {
			calls, err := traced(strace, filepath.Join(logs, log), []string{"--trace=flock", "--inject=flock:error=" + errno}, args...)
			if err == nil && !regexp.MustCompile(`\(INJECTED\)`).MatchString(calls) {
				err = fmt.Errorf("hetsim %q met no error", args)
			}
			return err
		}
		// Shards share the folder, and each writes the tables in its turn.
		var shards errgroup.Group
		for shard := range 4 {
			shards.Go(func() error { return run(fmt.Sprint(shard), smallStudy(t, dir, fmt.Sprintf("--shard=%d/4", shard))...) })
		}
		if err := shards.Wait(); err != nil {
			t.Fatalf("%s: %v", errno, err)
		}
		expectSameTables(t, dir, alone)
		for _, args := range [][]string{{"report", dir}, {"plan", smallStudyConfig(t), "--set=plan.maps=false", "--set=plan.effort=0.05", "--out", dir}} {
			if err := run("log", args...); err != nil {
				t.Errorf("%s: %v", errno, err)
			}
		}
	}
}
