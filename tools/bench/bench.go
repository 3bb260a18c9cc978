package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"
)

// A bench is what a suite measures with.
type bench struct {
	// hetsim is a freshly built binary, dir a scratch folder, and shared ../shared.
	hetsim, dir, shared string
	// quick asks for inputs so small that the suite takes seconds.
	quick bool
}

func newBench(quick bool) (*bench, error) {
	shared, err := filepath.Abs(filepath.Join("..", "shared"))
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp("", "hetsim-bench-")
	if err != nil {
		return nil, err
	}
	b := &bench{hetsim: filepath.Join(dir, "hetsim"), dir: dir, shared: shared, quick: quick}
	if out, err := exec.Command("go", "build", "-o", b.hetsim, "./cmd/hetsim").CombinedOutput(); err != nil {
		return nil, errors.Join(fmt.Errorf("cannot build hetsim; run this from the checkout: %s", out), os.RemoveAll(dir))
	}
	return b, nil
}

// row prints one figure. beside is its peer or baseline, and may be empty.
func (b *bench) row(figure, measured, beside string) {
	fmt.Printf("| %s | %s | %s |\n", figure, measured, beside)
}

// size returns full, or small in a quick run.
func (b *bench) size(full, small int) int {
	if b.quick {
		return small
	}
	return full
}

// A usage is what one whole process took.
type usage struct {
	wall, cpu time.Duration
	peakMiB   float64
	stdout    []byte
}

func (u usage) String() string { return fmt.Sprintf("%.3g s, %.0f MiB", u.wall.Seconds(), u.peakMiB) }

// measure runs a command in the scratch folder. Leading NAME=VALUE arguments
// set its environment, as in a shell. GNU time gives the peak memory, because
// the figure that a Go parent gets includes the parent's own.
func (b *bench) measure(command ...string) (usage, error) {
	peakFile := filepath.Join(b.dir, "peak-kib")
	cmd := exec.Command("time", slices.Concat([]string{"-q", "-f", "%M", "-o", peakFile, "env"}, command)...)
	var stdout, stderr bytes.Buffer
	cmd.Dir, cmd.Stdout, cmd.Stderr = b.dir, &stdout, &stderr
	start := time.Now()
	if err := cmd.Run(); err != nil {
		return usage{}, fmt.Errorf("%s: %w\n%s", strings.Join(command, " "), err, stderr.Bytes())
	}
	used := usage{wall: time.Since(start), cpu: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), stdout: stdout.Bytes()}
	peak, err := os.ReadFile(peakFile)
	if err != nil {
		return usage{}, err
	}
	peakKiB, err := strconv.ParseFloat(strings.TrimSpace(string(peak)), 64)
	used.peakMiB = peakKiB / 1024
	return used, err
}

// median returns the run of median wall time among several, or one in a quick run.
func (b *bench) median(runs int, run func() (usage, error)) (usage, error) {
	all := make([]usage, b.size(runs, 1))
	for i := range all {
		var err error
		if all[i], err = run(); err != nil {
			return usage{}, err
		}
	}
	slices.SortFunc(all, func(x, y usage) int { return cmp.Compare(x.wall, y.wall) })
	return all[len(all)/2], nil
}

func hardware() string {
	model := "unknown CPU"
	info, _ := os.ReadFile("/proc/cpuinfo") // Absent off Linux.
	if match := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); match != nil {
		model = string(match[1])
	}
	return fmt.Sprintf("%s, %d cores, %s/%s, %s", model, runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
}
