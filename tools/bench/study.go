package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/study"
)

func init() {
	suites["study"] = suite{
		method: "Workers: `hetsim run` as a whole process, figures included, the median of 3 runs into an empty folder. " +
			"Driver: `study.Run` beside a loop that only draws and solves the same drops and takes their statistics, on one core, the median ratio of 15 alternating pairs. " +
			"A million rows: the network of sweep-penalty with 4 users, at one point with 4 methods and on a sweep of seeds with 10, as whole processes on two cores.",
		run: func(b *bench) error {
			return errors.Join(benchStudyWorkers(b), benchStudyDriver(b), benchStudyRows(b), benchStudyRefusal(b))
		},
	}
}

// runStudy runs a study into the empty folder "study".
func (b *bench) runStudy(args ...string) (usage, error) { return b.runStudyWith(nil, args...) }

// runStudyWith also takes variables, as NAME=VALUE.
func (b *bench) runStudyWith(environment []string, args ...string) (usage, error) {
	if err := os.RemoveAll(filepath.Join(b.dir, "study")); err != nil {
		return usage{}, err
	}
	return b.measure(slices.Concat(environment, []string{b.hetsim, "run", "--out=study"}, args)...)
}

func benchStudyWorkers(b *bench) error {
	for _, c := range []struct {
		figure string
		drops  int
		args   []string
	}{
		{"hetnet", b.size(250, 2), []string{"hetnet"}},
		{"hetnet, 100 users on max-signal", b.size(12_000, 20), []string{"hetnet", "--set=users=100", "--set=methods=max-signal"}},
		{"speed", b.size(40, 2), []string{"speed"}},
	} {
		var used [2]usage
		for i := range used {
			var err error
			args := append([]string{fmt.Sprint("--set=drops=", c.drops), fmt.Sprint("--workers=", i+1)}, c.args...)
			if used[i], err = b.median(3, func() (usage, error) { return b.runStudy(args...) }); err != nil {
				return err
			}
		}
		b.row(fmt.Sprintf("two workers: %s, %d drops", c.figure, c.drops),
			fmt.Sprintf("%.2f times as fast: %v", used[0].wall.Seconds()/used[1].wall.Seconds(), used[1]), "one worker: "+used[0].String())
	}
	return nil
}

func benchStudyDriver(b *bench) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	drops := b.size(500, 10)
	overrides := []string{"users=800", "methods=max-signal", fmt.Sprint("drops=", drops)}
	s, err := study.Load("hetnet", overrides...)
	if err != nil {
		return err
	}
	type pair struct{ bare, driven float64 }
	pairs := make([]pair, b.size(15, 1))
	for i := range pairs {
		start := time.Now()
		if err := drawAndSolve("hetnet", overrides); err != nil {
			return err
		}
		pairs[i].bare, start = time.Since(start).Seconds(), time.Now()
		results, err := s.Run(context.Background(), study.Options{Dir: filepath.Join(b.dir, fmt.Sprint("driver", i))})
		if err != nil {
			return err
		}
		if err := results.Close(); err != nil {
			return err
		}
		pairs[i].driven = time.Since(start).Seconds()
	}
	slices.SortFunc(pairs, func(x, y pair) int { return cmp.Compare(x.driven/x.bare, y.driven/y.bare) })
	median, perDrop := pairs[len(pairs)/2], 1000/float64(drops)
	b.row("the driver and journal", fmt.Sprintf("%+.1f%%: %.3f ms a drop", 100*(median.driven/median.bare-1), median.driven*perDrop),
		fmt.Sprintf("bare loop: %.3f ms", median.bare*perDrop))
	return nil
}

func drawAndSolve(name string, overrides []string) error {
	cfg, net, err := oneCoreNetwork(name, overrides)
	if err != nil {
		return err
	}
	for number := range cfg.Drops {
		drop, err := net.Drop(context.Background(), number)
		if err != nil {
			return err
		}
		result, err := assign.Solve(context.Background(), drop.Problem, setup.SolverSettings(cfg.Solver, cfg.Methods[0], 0, 1))
		if err != nil {
			return err
		}
		if result.Evaluation.Statistics().TotalMbps == 0 {
			return fmt.Errorf("drop %d serves nobody", number)
		}
	}
	return nil
}

func benchStudyRows(b *bench) error {
	const rules = "max-rate,max-signal,wifi-first,random"
	rows := b.size(1_000_000, 2000)
	for _, shape := range []struct {
		points  int
		methods string
	}{
		{1, rules},
		{rows / 10, rules + ",range-expansion,best-response,local,dual-price,dual-coordinate,exhaustive"},
	} {
		methods := strings.Count(shape.methods, ",") + 1
		used, err := b.runStudy("sweep-penalty", "--workers=2", "--set=users=4", "--set=methods="+shape.methods,
			"--set=baseline=random", "--set=figures.methods=[]", "--set=figures.metrics=total_mbps", "--set=figures.cdf_points=6", "--set=solver.rho=2", "--set=solver.lambda0=1",
			fmt.Sprintf("--set=sweep.seed={from=1,to=%d,step=1}", shape.points), fmt.Sprint("--set=drops=", rows/methods/shape.points))
		if err != nil {
			return err
		}
		b.row(fmt.Sprintf("run and report %d rows, sweep points: %d", rows, shape.points), used.String(), "")
		if used, err = b.measure(b.hetsim, "report", "study", "--workers=2"); err != nil {
			return err
		}
		b.row("report them again", used.String(), "")
	}
	return nil
}

func benchStudyRefusal(b *bench) error {
	const axis = "={from=1,to=100000,step=1}"
	cmd := exec.Command(b.hetsim, "run", "hetnet", "--set=sweep.seed"+axis, "--set=sweep.users"+axis)
	cmd.Dir = b.dir
	start := time.Now()
	if out, err := cmd.CombinedOutput(); cmd.ProcessState.ExitCode() != fault.ExitBadInput {
		return fmt.Errorf("a sweep past the limit was not refused: %w: %s", err, out)
	}
	b.row("refusing a sweep of 10¹⁰ points", fmt.Sprintf("%.2f s", time.Since(start).Seconds()), "")
	return nil
}
