//go:build unix

package main

import (
	"flag"
	"fmt"
	"io/fs"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/testenv"
)

var folderSeries = flag.Int("folder-series", 12, "how many series of commands TestNothingIsLostInAnySeries tries")

// The inputs lie among the results, under names that look like results.
var folderInputs = map[string]string{
	"heat-survey.csv": "x_m,y_m\n1,2\n30,4\n-9,12\n",
	"mean-sites.csv":  "name,x_m,y_m\na,0,0\nb,400,0\n",
}

// foreignNames are what the user saves. The first few are never hetsim's.
var foreignNames = []string{
	"mean-notes.csv", "gain-by-hand.csv", "convergence-mine.png", "lambda.csv", ".tmp-ABCDEFGH2345", "journal/diary.rows", "earlier-1/notes.csv",
	"users.csv", "cells.csv", "spend.csv", "plan.json", "runs.csv", "summary.csv", "mean-gap.csv", "report.html", "manifest.json",
}

const namesThatStay = 7

// A workplace is a folder in which a user saves files and runs commands.
type workplace struct {
	*testing.T
	dir string
	// saved holds the path under which each of the user's texts was saved.
	saved map[string]string
	log   []string
}

func newWorkplace(t *testing.T) *workplace {
	w := &workplace{T: t, dir: t.TempDir(), saved: map[string]string{}}
	for name, text := range folderInputs {
		w.save(name, text)
	}
	return w
}

func (w *workplace) save(name, text string) {
	path := filepath.Join(w.dir, name)
	old, _ := os.ReadFile(path)
	delete(w.saved, string(old)) // The user may write over their own file.
	if os.MkdirAll(filepath.Dir(path), 0o777) != nil || os.WriteFile(path, []byte(text), 0o666) != nil {
		w.Fatalf("cannot save %s", name)
	}
	w.saved[text], w.log = name, append(w.log, "save "+name)
}

func (w *workplace) run(fault string, args []string) (status int) {
	cmd := exec.Command("hetsim", args...)
	cmd.Dir, cmd.Env = w.dir, append(os.Environ(), faultVariable+"="+fault)
	out, _ := cmd.CombinedOutput()
	w.log = append(w.log, fmt.Sprintf("%q with the fault %q: %v\n%s", args, fault, cmd.ProcessState, out))
	return cmd.ProcessState.ExitCode()
}

func (w *workplace) failf(format string, args ...any) {
	w.Helper()
	w.Fatalf("%s\n%s", strings.Join(w.log, "\n"), fmt.Sprintf(format, args...))
}

// results checks that the user has lost nothing, and returns the folder's other files.
func (w *workplace) results() map[string]string {
	w.Helper()
	results, lost := map[string]string{}, maps.Clone(w.saved)
	_ = fs.WalkDir(os.DirFS(w.dir), ".", func(name string, entry fs.DirEntry, _ error) error {
		text, err := os.ReadFile(filepath.Join(w.dir, name))
		savedAs, isUsers := w.saved[string(text)]
		mayMove := slices.Contains(foreignNames[namesThatStay:], savedAs) && strings.HasPrefix(name, "earlier-")
		switch {
		case err != nil:
		case isUsers && (name == savedAs || mayMove):
			delete(lost, string(text))
		case name == "timings.csv":
			results[name] = "varies"
		case name == entry.Name():
			results[name] = string(text)
		}
		return nil
	})
	if len(lost) > 0 {
		w.failf("lost or moved: %q", slices.Collect(maps.Values(lost)))
	}
	return results
}

// isPartOf allows for files that the user has written over and, in a folder
// without a manifest, for any that are missing.
func (w *workplace) isPartOf(whole, got map[string]string) bool {
	part := maps.Clone(whole)
	maps.DeleteFunc(part, func(name, _ string) bool {
		_, err := os.Stat(filepath.Join(w.dir, name))
		return got[name] == "" && (got["manifest.json"] == "" || err == nil)
	})
	return maps.Equal(got, part)
}

// folderCommands returns commands that fill the working folder, and what each gives in a clean one.
func folderCommands(t *testing.T) (commands [][]string, results []map[string]string) {
	plan := strings.Fields("plan --sites mean-sites.csv --set plan.effort=0.05 --set plan.maps=false --set plan.ranges=false --out .")
	run := []string{"run", smallStudyConfig(t), "--set=user_list.file=heat-survey.csv", "--set=users=3", "--out=."}
	add := func(args ...string) string {
		w := newWorkplace(t)
		if w.run("", args) != 0 {
			w.failf("it fails in a clean folder")
		}
		commands, results = append(commands, args), append(results, w.results())
		return w.dir
	}
	add(append(plan, "--users=8")...)
	add(append(plan, "--users=9", "--candidates=2", "--budget=1")...)
	add(append(run, "--set=drops=9")...)
	withJournal, without := add(run...), add(append(run, "--set=sweep.solver.rho=2,3", "--set=figures.metrics=gap,jain")...)
	if err := os.RemoveAll(filepath.Join(without, "journal")); err != nil {
		t.Fatal(err)
	}
	add("report", withJournal, "--out=.")
	add("report", without, "--out=.")
	return commands, results
}

func TestNothingIsLostInAnySeries(t *testing.T) {
	testenv.Slow(t, "runs over a hundred commands")
	t.Parallel()
	commands, wholes := folderCommands(t)
	statuses := map[int]int{}
	for series := range *folderSeries {
		w, random := newWorkplace(t), rand.New(rand.NewPCG(uint64(series), 11))
		for step := range 10 {
			for range random.IntN(4) {
				w.save(foreignNames[random.IntN(len(foreignNames))], fmt.Sprint("the user's own ", random.Uint64()))
			}
			fault := []string{"none", "refuse-once", "refuse-file", "refuse-all", "kill", "kill"}[random.IntN(6)]
			if step == 9 {
				fault = "none"
			}
			args, choice := []string{"report", "."}, random.IntN(len(commands)+1)
			if choice < len(commands) {
				args = commands[choice]
			}
			status := w.run(fmt.Sprint(fault, " ", random.IntN(28)), args)
			statuses[status]++
			got := w.results()
			switch {
			case !slices.ContainsFunc(wholes, func(whole map[string]string) bool { return w.isPartOf(whole, got) }):
				w.failf("the folder holds a mixture: %q", slices.Sorted(maps.Keys(got)))
			case choice == len(commands):
			case status != 0 && (fault == "none" || fault == "refuse-once"):
				w.failf("the command failed")
			case status == 0 && !maps.Equal(got, wholes[choice]):
				w.failf("the result is not that of a clean folder: %q", slices.Sorted(maps.Keys(got)))
			}
		}
	}
	if t.Log(statuses); statuses[0] == 0 || statuses[1] == 0 || statuses[-1] == 0 {
		t.Error("the series should have successes, refusals and kills")
	}
}
