package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

func init() {
	suites["env"] = suite{
		method: "The clone's Python package on `street`, with a bound at every step and one worker. Each figure is the median of 5 rounds, and includes the resets and the drawing of the actions. " +
			"A bare round trip sends as many bytes as a step's arrays hold through `cat` and back. The suite takes the Python that `PYTHON` names, or else `python3`.",
		run: benchEnv,
	}
}

func benchEnv(b *bench) error {
	python := cmp.Or(os.Getenv("PYTHON"), "python3")
	if err := exec.Command(python, "-c", "import gymnasium").Run(); err != nil {
		if os.Getenv("CI") != "" {
			return fmt.Errorf("CI must provide %s with gymnasium: %w", python, err)
		}
		b.row("skipped", "it needs "+python+" with gymnasium: `pip install ./python`", "")
		return nil
	}
	clone, err := os.Getwd()
	if err != nil {
		return err
	}
	used, err := b.measure("HETSIM="+b.hetsim, "PYTHONPATH="+filepath.Join(clone, "python", "src"), python, "-B",
		filepath.Join(clone, "tools", "bench", "env.py"), strconv.Itoa(b.size(12_000, 130)), strconv.Itoa(b.size(5, 1)))
	if err != nil {
		return err
	}
	var perS struct {
		Masked, Sampled, Unbounded, Pipe, Solve, Command, Draw float64
		Versions                                               []string
	}
	if err := json.Unmarshal(used.stdout, &perS); err != nil {
		return err
	}
	rate := func(count float64) string { return fmt.Sprintf("%.0f a second", count) }
	pipe := "a bare round trip: " + rate(perS.Pipe)
	b.row("steps with random usable cells", rate(perS.Masked), pipe)
	b.row("steps with `action_space.sample()`", rate(perS.Sampled), pipe)
	b.row("the same without the bound", rate(perS.Unbounded), pipe)
	b.row("`solve` of 30 users and 13 cells", rate(perS.Solve), "`hetsim solve` on the same rates: "+rate(perS.Command))
	b.row("`draw`", rate(perS.Draw), "")
	b.row("versions", strings.Join(perS.Versions, ", "), "")
	return nil
}
