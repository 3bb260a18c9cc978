package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/hetsim/hetsim/internal/instances"
	"github.com/hetsim/hetsim/internal/mccormick"
	"github.com/hetsim/hetsim/optimizer"
	"github.com/hetsim/hetsim/optimizer/model"
	"github.com/hetsim/hetsim/optimizer/mps"
)

func init() {
	suites["optimizer"] = suite{
		method: "Distance from the best known value, over the feasible answers. Ours is `hetsim mip` with its defaults. " +
			"HiGHS gets one thread and 10 s of CPU for each instance, with quadratic objectives linearised. It takes about 20 minutes.",
		run: benchOptimizer,
	}
}

// A mipSolver returns the objective of its answer, which is infinite if it has none, and its CPU time if known.
type mipSolver func(*model.Model) (float64, time.Duration, error)

func benchOptimizer(b *bench) error {
	for _, set := range instances.Sets {
		var scores []string
		for _, solver := range []mipSolver{b.hetsimMIP, b.highsMIP, solveWithout(optimizer.AllExtras), solveWithout(optimizer.Polish)} {
			score, err := b.scoreSet(set, solver)
			if err != nil {
				return err
			}
			scores = append(scores, score)
		}
		b.row(set, scores[0], "HiGHS: "+scores[1])
		b.row(set+", without the polish", scores[3], "the paper's algorithm alone: "+scores[2])
	}
	return nil
}

// forEachInstance visits a set, or its first instance in a quick run.
func (b *bench) forEachInstance(set string, visit func(instances.Instance, *model.Model) error) error {
	all, err := instances.List(filepath.Join(b.shared, "benchmarks"), set)
	if err != nil {
		return err
	}
	for _, in := range all[:b.size(len(all), 1)] {
		m, err := in.Model()
		if err == nil {
			err = visit(in, m)
		}
		if err != nil {
			return fmt.Errorf("%s %s: %w", set, in.Name, err)
		}
	}
	return nil
}

func (b *bench) scoreSet(set string, solver mipSolver) (string, error) {
	var gaps []float64
	var total, longest time.Duration
	err := b.forEachInstance(set, func(in instances.Instance, m *model.Model) error {
		objective, cpu, err := solver(m)
		gaps, total, longest = append(gaps, in.Gap(objective)), total+cpu, max(longest, cpu)
		return err
	})
	if err != nil || total == 0 {
		return describeGaps(gaps), err
	}
	return fmt.Sprintf("%s; CPU mean %.2f s, most %.1f s", describeGaps(gaps), total.Seconds()/float64(len(gaps)), longest.Seconds()), nil
}

func describeGaps(gaps []float64) string {
	found := slices.DeleteFunc(slices.Clone(gaps), func(gap float64) bool { return math.IsInf(gap, 0) })
	text := fmt.Sprintf("%d of %d feasible", len(found), len(gaps))
	if len(found) == 0 {
		return text
	}
	slices.Sort(found)
	sum, matched := 0.0, 0
	for _, gap := range found {
		if sum += gap; gap <= 1e-6 {
			matched++
		}
	}
	median := (found[len(found)/2] + found[(len(found)-1)/2]) / 2
	percent := func(share float64) float64 { return math.Round(1e5*share)/1e3 + 0 } // Never -0.
	return fmt.Sprintf("%s, mean %.3f%%, median %.3f%%, %d at the best", text, percent(sum/float64(len(found))), percent(median), matched)
}

func solveWithout(extras optimizer.Extras) mipSolver {
	return func(m *model.Model) (float64, time.Duration, error) {
		result, err := optimizer.Solve(context.Background(), optimizer.Problem{Model: m}, optimizer.Settings{Without: extras})
		if err != nil {
			return 0, 0, err
		}
		return result.Objective, 0, nil
	}
}

// runOnModel writes model.mps and runs a shell command, whose failure may only mean that it found nothing.
func (b *bench) runOnModel(m *model.Model, command string) (usage, error) {
	var text strings.Builder
	if err := mps.Write(&text, m); err != nil {
		return usage{}, err
	}
	if err := os.WriteFile(filepath.Join(b.dir, "model.mps"), []byte(text.String()), 0o600); err != nil {
		return usage{}, err
	}
	return b.measure("sh", "-c", command+"; true")
}

func (b *bench) hetsimMIP(m *model.Model) (float64, time.Duration, error) {
	used, err := b.runOnModel(m, "./hetsim mip model.mps --json")
	if err != nil {
		return 0, 0, err
	}
	answer := struct{ Objective float64 }{math.Inf(1)}
	err = json.Unmarshal(used.stdout, &answer)
	return answer.Objective, used.cpu, err
}

var highsIncumbent = regexp.MustCompile(`(?m)^Objective (\S+)\n`)

// highsMIP limits HiGHS's CPU time and not its wall time, so that a busy machine does not count against it.
func (b *bench) highsMIP(m *model.Model) (float64, time.Duration, error) {
	const options = "threads = 1\nmip_improving_solution_save = true\nmip_improving_solution_report_sparse = true\nmip_improving_solution_file = found.txt\n"
	found := filepath.Join(b.dir, "found.txt")
	if err := errors.Join(os.RemoveAll(found), os.WriteFile(filepath.Join(b.dir, "mip-options.txt"), []byte(options), 0o600)); err != nil {
		return 0, 0, err
	}
	used, err := b.runOnModel(mccormick.Linearize(m), fmt.Sprintf("ulimit -t %d; highs --options_file mip-options.txt model.mps", b.size(10, 1)))
	if err != nil {
		return 0, 0, err
	}
	text, err := os.ReadFile(found)
	if errors.Is(err, fs.ErrNotExist) {
		return 0, 0, errors.New("HiGHS did not run: is highs on PATH?")
	}
	incumbents := highsIncumbent.FindAllSubmatch(text, -1)
	if len(incumbents) == 0 {
		return math.Inf(1), used.cpu, err
	}
	objective, err := strconv.ParseFloat(string(incumbents[len(incumbents)-1][1]), 64)
	return objective, used.cpu, err
}
