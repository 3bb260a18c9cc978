package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/rat"
)

func init() {
	suites["paper"] = suite{
		method: "The paper run is the whole process, into an empty folder: the median of 3. Algorithm 1 is timed in process " +
			"on one drop of the paper's network: the best of 3. An iteration is one interior-point solve, so its time for each user " +
			"rises a little with that solver's steps, and where the problem outgrows the cache.",
		run: func(b *bench) error {
			if err := benchPaperRun(b); err != nil {
				return err
			}
			return benchAlgorithm1(b)
		},
	}
}

func benchPaperRun(b *bench) error {
	used, err := b.median(3, func() (usage, error) {
		dir, err := os.MkdirTemp(b.dir, "paper-")
		if err != nil {
			return usage{}, err
		}
		return b.measure(b.hetsim, "run", "paper", "--out", dir, "--set", fmt.Sprint("drops=", b.size(100, 2)))
	})
	if err != nil {
		return err
	}
	b.row("`hetsim run paper`", used.String(), fmt.Sprintf("%.3g s of CPU", used.cpu.Seconds()))
	return nil
}

func benchAlgorithm1(b *bench) error {
	users := b.size(10_000, 300)
	for _, method := range []selection.Method{selection.Frozen, selection.Quadratic} {
		var each []string
		for _, size := range []int{users / 10, users, users * 10} {
			elapsed, iterations, err := timeAlgorithm1(method, size, b.size(3, 1))
			if err != nil {
				return err
			}
			if size == users {
				b.row(fmt.Sprintf("%s, %d users", method, users), fmt.Sprintf("%.3g s", elapsed.Seconds()), fmt.Sprintf("%d iterations", iterations))
			}
			each = append(each, fmt.Sprintf("%.3g µs at %d", 1e6*elapsed.Seconds()/float64(iterations*size), size))
		}
		b.row(fmt.Sprintf("%s, an iteration's time for each user", method), strings.Join(each, ", "), "")
	}
	return nil
}

func timeAlgorithm1(method selection.Method, users, runs int) (best time.Duration, iterations int, err error) {
	drop, err := firstDrop("paper", fmt.Sprint("users=", users))
	if err != nil {
		return 0, 0, err
	}
	best = math.MaxInt64
	for range runs {
		start := time.Now()
		result, err := selection.Solve(context.Background(), drop.Problem, method, selection.Settings{})
		if err != nil {
			return 0, 0, err
		}
		best, iterations = min(best, time.Since(start)), len(result.Iterations)
		if !rat.Evaluate(drop.Problem, result.Assignment).Feasible() {
			return 0, 0, fmt.Errorf("%s found no feasible assignment of %d users", method, users)
		}
	}
	return best, iterations, nil
}
