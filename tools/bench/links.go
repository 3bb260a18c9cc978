package main

import (
	"context"
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/hetsim/hetsim/internal/vec"
)

func init() {
	suites["links"] = suite{
		method: "`configs/speed.toml`: 100,000 users and 57 sectors. A whole process is `hetsim run speed` for 10 drops, from its start to its " +
			"last file. Positions to rates is the least of 10 drops on one core, with the drawing of users. Beside release " + releaseCommit +
			", which the suite builds from the clone's history, each figure is the least of 7 processes, taken in turn with the release's. " +
			"The certified optimum adds shadowing, drawn line of sight and `auto`, and is timed for a single drop, so that it bears the whole start: the median of 3. " +
			"The portable path is the same program with `HETSIM_PORTABLE=1`. The machine's limit is a loop of independent AVX2 integer additions, " +
			"the cheapest vector instruction; beside it stand our kernels' own arithmetic instructions, without loads, stores or scalar work.",
		run: benchLinks,
	}
}

var wholeModel = []string{"tier.macro.line_of_sight=draw", "tier.macro.shadowing_db=model"}

func benchLinks(b *bench) error {
	users := "users=" + strconv.Itoa(b.size(100_000, 5000))
	if err := benchBesideRelease(b, users); err != nil {
		return err
	}
	if err := benchSpeedProcess(b, users); err != nil {
		return err
	}
	for _, job := range []struct {
		figure, config string
		keys           []string
	}{
		{"positions to rates", "speed", []string{users}},
		{"positions to rates, with shadowing and line of sight", "speed", append([]string{users}, wholeModel...)},
		{"positions to rates, urban-macro with as many users", "urban-macro", []string{users}},
	} {
		vector, err := timeDrop(vec.Fastest(), b.size(10, 1), job.config, job.keys...)
		if err != nil {
			return err
		}
		portable, err := timeDrop(vec.Portable(), b.size(2, 1), job.config, job.keys...)
		if err != nil {
			return err
		}
		b.row(job.figure, milliseconds(vector), describePortable(portable, vector))
	}
	return benchKernels(b, users)
}

func benchBesideRelease(b *bench, users string) error {
	now, release, err := b.builds()
	if err != nil {
		return err
	}
	builds, drops := []build{now, release}, b.size(10, 2)
	row := func(figure string, least []usage) {
		share := least[0].wall.Seconds() / least[1].wall.Seconds()
		b.row(figure, fmt.Sprintf("%s: %.2f of the release's time", milliseconds(least[0].wall), share), "the release: "+milliseconds(least[1].wall))
	}
	least := slices.Repeat([]usage{{wall: math.MaxInt64}}, len(builds))
	for range b.size(7, 1) {
		for i, own := range builds {
			command := []string{"GOMAXPROCS=1", own.hetsim, "run", "speed"}
			used, err := timeCommand(b, 1, filepath.Join(b.dir, "timed-study"), command, []string{users, "drops=" + strconv.Itoa(drops)})
			if err != nil {
				return err
			}
			least[i].wall = min(least[i].wall, used.wall/time.Duration(drops))
		}
	}
	row("whole process on one core, a drop, beside the release", least)
	if least, err = b.leastDrops(builds, []string{strconv.Itoa(drops), "speed", users}); err == nil {
		row("positions to rates, beside the release", least)
	}
	return err
}

func describePortable(portable, vector time.Duration) string {
	return fmt.Sprintf("portable: %.2f s, %.1f times as long", portable.Seconds(), portable.Seconds()/vector.Seconds())
}

func benchSpeedProcess(b *bench, users string) error {
	drops := b.size(10, 2)
	keys := []string{users, "drops=" + strconv.Itoa(drops)}
	vector, _, err := timeStudy(b, 3, []string{"GOMAXPROCS=1"}, "speed", keys...)
	if err != nil {
		return err
	}
	portable, _, err := timeStudy(b, 1, []string{"GOMAXPROCS=1", vec.PortableVariable + "=1"}, "speed", keys...)
	if err != nil {
		return err
	}
	vector.wall, portable.wall = vector.wall/time.Duration(drops), portable.wall/time.Duration(drops)
	b.row("whole process on one core, a drop", vector.String(), describePortable(portable.wall, vector.wall))

	certified, row, err := timeStudy(b, 3, []string{"GOMAXPROCS=2"}, "speed", slices.Concat(wholeModel, []string{users, "drops=1", `methods=["auto"]`})...)
	if err != nil {
		return err
	}
	b.row("whole process on two cores, certified optimum", certified.String()+", "+row["status"], "")
	return nil
}

// timeStudy runs a built-in config in an environment, and returns the first row of its runs.csv too.
func timeStudy(b *bench, runs int, environment []string, name string, keys ...string) (usage, map[string]string, error) {
	out := filepath.Join(b.dir, "timed-study")
	used, err := timeCommand(b, runs, out, slices.Concat(environment, []string{b.hetsim, "run", name}), keys)
	if err != nil {
		return usage{}, nil, err
	}
	file, err := os.Open(filepath.Join(out, "runs.csv"))
	if err != nil {
		return usage{}, nil, err
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil || len(records) < 2 {
		return usage{}, nil, fmt.Errorf("runs.csv has %d lines: %w", len(records), err)
	}
	row := map[string]string{}
	for i, column := range records[0] {
		row[column] = records[1][i]
	}
	return used, row, nil
}

// timeCommand empties the folder before each run, which would otherwise resume the last.
func timeCommand(b *bench, runs int, out string, command, keys []string) (usage, error) {
	command = append(command, "--out", out)
	for _, key := range keys {
		command = append(command, "--set", key)
	}
	return b.median(runs, func() (usage, error) {
		if err := os.RemoveAll(out); err != nil {
			return usage{}, err
		}
		return b.measure(command...)
	})
}

// timeDrop returns the least time of some drops on one core.
func timeDrop(kernels *vec.Kernels, drops int, name string, keys ...string) (time.Duration, error) {
	defer vec.Use(kernels)()
	_, net, err := oneCoreNetwork(name, keys)
	if err != nil {
		return 0, err
	}
	least := time.Duration(math.MaxInt64)
	for drop := range drops {
		start := time.Now()
		if _, err := net.Drop(context.Background(), drop); err != nil {
			return 0, err
		}
		least = min(least, time.Since(start))
	}
	return least, nil
}
