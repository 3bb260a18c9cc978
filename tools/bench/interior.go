package main

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/hetsim/hetsim/internal/instances"
)

func init() {
	suites["interior"] = suite{
		method: "`hetsim mip` on every netlib and qp model, beside `highs --solver ipm --run_crossover off`. " +
			"Times are the CPU time of whole processes, reading included: the median of five runs of each model, summed.",
		run: benchInterior,
	}
}

// convexTotals sums a solver's runs over one set.
type convexTotals struct {
	cpu        time.Duration
	iterations []int
	solved     int
	worstError float64
}

// A convexSolver has a command, to which a file is appended, and reads that command's output.
type convexSolver struct {
	command []string
	read    func(stdout []byte) (objective float64, iterations int, err error)
}

func benchInterior(b *bench) error {
	hetsim := convexSolver{[]string{b.hetsim, "mip", "--json"}, readHetsimOptimum}
	for _, set := range []string{"netlib", "qp"} {
		ours, err := b.solveConvexSet(set, hetsim)
		if err != nil {
			return err
		}
		models := len(ours.iterations)
		b.row(set+": models within 10⁻⁶ of the optimum", fmt.Sprintf("%d of %d; the worst error is %.0e", ours.solved, models, ours.worstError), "")
		if set == "qp" { // HiGHS has no interior point for these.
			b.row("qp: iterations", ours.describeIterations(), "")
			continue
		}
		highs, err := b.solveConvexSet(set, convexSolver{[]string{"highs", "--solver", "ipm", "--run_crossover", "off"}, readHiGHSOptimum})
		if err != nil {
			return err
		}
		b.row("netlib: iterations", ours.describeIterations(), "HiGHS "+highs.describeIterations())
		b.row("netlib: total time", fmt.Sprintf("%.3g s, %.2f times HiGHS's", ours.cpu.Seconds(), ours.cpu.Seconds()/highs.cpu.Seconds()),
			fmt.Sprintf("HiGHS %.3g s", highs.cpu.Seconds()))
	}
	return nil
}

func (b *bench) solveConvexSet(set string, solver convexSolver) (totals convexTotals, err error) {
	all, err := instances.List(filepath.Join(b.shared, "benchmarks"), set)
	if err != nil {
		return totals, err
	}
	extension := map[string]string{"netlib": ".mps", "qp": ".QPS"}[set]
	for _, in := range all[:b.size(len(all), 3)] {
		used, err := b.median(5, func() (usage, error) {
			return b.measure(append(slices.Clone(solver.command), filepath.Join(b.shared, "benchmarks", set, in.Name+extension))...)
		})
		if err != nil {
			return totals, err
		}
		objective, iterations, err := solver.read(used.stdout)
		if err != nil {
			return totals, fmt.Errorf("%s: %w", in.Name, err)
		}
		off := math.Abs(in.Gap(objective))
		if off <= 1e-6 {
			totals.solved++
		}
		totals.cpu, totals.iterations, totals.worstError = totals.cpu+used.cpu, append(totals.iterations, iterations), max(totals.worstError, off)
	}
	return totals, nil
}

func (t convexTotals) describeIterations() string {
	sorted := slices.Sorted(slices.Values(t.iterations))
	return fmt.Sprintf("median %d, most %d", sorted[len(sorted)/2], sorted[len(sorted)-1])
}

func readHetsimOptimum(stdout []byte) (float64, int, error) {
	var answer struct {
		Objective  float64
		Iterations int
	}
	err := json.Unmarshal(stdout, &answer)
	return answer.Objective, answer.Iterations, err
}

var highsOptimum = regexp.MustCompile(`IPM +iterations: (\d+)\s+Objective value *: *(\S+)`)

func readHiGHSOptimum(stdout []byte) (float64, int, error) {
	match := highsOptimum.FindSubmatch(stdout)
	if match == nil {
		return 0, 0, fmt.Errorf("HiGHS printed no interior-point result:\n%s", stdout)
	}
	iterations, _ := strconv.Atoi(string(match[1])) // The pattern admits only digits.
	objective, err := strconv.ParseFloat(string(match[2]), 64)
	return objective, iterations, err
}
