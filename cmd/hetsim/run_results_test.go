package main

import (
	"crypto/sha256"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/vec"
)

// expectKeptTable checks every column of a table that was kept. The new one may have more.
func expectKeptTable(t *testing.T, name, text, keptText string, tolerance float64) {
	t.Helper()
	got, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	kept, keptErr := csv.NewReader(strings.NewReader(keptText)).ReadAll()
	if err != nil || keptErr != nil || len(got) != len(kept) {
		t.Fatalf("%s has %d rows, and had %d (%v, %v)", name, len(got), len(kept), err, keptErr)
	}
	for i, column := range kept[0] {
		j := slices.Index(got[0], column)
		if j < 0 {
			t.Fatalf("%s has lost the column %s", name, column)
		}
		for line := range kept {
			now, nowErr := strconv.ParseFloat(got[line][j], 64)
			then, thenErr := strconv.ParseFloat(kept[line][i], 64)
			if near := nowErr == nil && thenErr == nil && math.Abs(now-then) <= tolerance*max(math.Abs(then), 1); !near && got[line][j] != kept[line][i] {
				t.Fatalf("%s:%d: %s is %s, and was %s", name, line+1, column, got[line][j], kept[line][i])
			}
		}
	}
}

// If a change is meant to move these, run each config again from the checkout.
func TestCommittedSweepsFollowFromTheCode(t *testing.T) {
	testenv.Slow(t, "repeats the committed sweeps")
	for _, name := range []string{"sweep-bias", "sweep-load", "sweep-penalty"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			mustHetsim(t, "run", name, "--set=figures.formats=[]", "--out="+dir)
			got := studyTables(t, dir)
			for table, kept := range studyTables(t, filepath.Join(testenv.Root(t), "results", name)) {
				switch {
				case vec.Vector() != nil && os.Getenv(vec.PortableVariable) != "1":
					expectKeptTable(t, table, got[table], kept, 1e-6)
				case strings.HasPrefix(table, "mean-"):
					// Other kernels round otherwise, which moves a few links to the next rate.
					expectKeptTable(t, table, got[table], kept, 0.01)
				}
			}
		})
	}
}

const digestsFile = ".hetsim/digests.json"

func TestCommittedResultsHaveTheirDigests(t *testing.T) {
	for _, config := range []string{"paper", "paper-1000-drops", "paper-hard", "paper-large", "paper-low-power", "sweep-bias", "sweep-load", "sweep-penalty"} {
		dir, digests := committedDir(t, config), map[string]string{}
		if err := folder.ReadJSON(filepath.Join(dir, digestsFile), &digests); err != nil {
			t.Fatal(err)
		}
		for _, name := range committable(t, dir) {
			if digests[name] != fmt.Sprintf("%x", sha256.Sum256([]byte(readPaperFile(t, dir, name)))) {
				t.Errorf("%s is not as hetsim wrote it, so a clone's first run would move it", filepath.Join(dir, name))
			}
		}
	}
}

func TestAClonesFirstRunMovesOnlyWhatWasEdited(t *testing.T) {
	testenv.Slow(t, "repeats a committed study")
	t.Parallel()
	dir, committed := t.TempDir(), committedDir(t, "sweep-penalty")
	for _, name := range append(committable(t, committed), digestsFile) {
		path := filepath.Join(dir, name)
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o777), os.WriteFile(path, []byte(readPaperFile(t, committed, name)), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
	if out := mustHetsim(t, "run", "sweep-penalty", "--out", dir); strings.Contains(out, "earlier") || strings.Contains(out, "journal") {
		t.Error(out)
	}
	if err := errors.Join(os.RemoveAll(filepath.Join(dir, "journal")), os.WriteFile(filepath.Join(dir, "runs.csv"), []byte("edited"), 0o666)); err != nil {
		t.Fatal(err)
	}
	mustHetsim(t, "run", "sweep-penalty", "--out", dir)
	if moved := filepath.Join(dir, "earlier-1"); len(committable(t, moved)) != 1 || readPaperFile(t, moved, "runs.csv") != "edited" {
		t.Errorf("%q have moved", committable(t, moved))
	}
}

func TestAFolderWithoutDigestsResumes(t *testing.T) {
	t.Parallel()
	dir, whole := t.TempDir(), t.TempDir()
	mustHetsim(t, "run", smallStudyConfig(t), "--out", whole)
	mustHetsim(t, "run", smallStudyConfig(t), "--out", dir, "--shard=0/2")
	half := studyTables(t, dir)
	if err := os.RemoveAll(filepath.Join(dir, filepath.Dir(digestsFile))); err != nil {
		t.Fatal(err)
	}
	if out := mustHetsim(t, "run", smallStudyConfig(t), "--out", dir); !strings.Contains(out, "9 of 18 rows are in the journal already") {
		t.Error(out)
	}
	expectSameTables(t, dir, whole)
	if !maps.Equal(studyTables(t, filepath.Join(dir, "earlier-1")), half) {
		t.Error("the tables that might have been edited are not kept")
	}
}

func TestSweepsHaveTheNetworksThatTheyName(t *testing.T) {
	network := func(name string) []any {
		cfg, err := config.Load(name)
		if err != nil {
			t.Fatal(err)
		}
		return []any{cfg.NetworkSections, cfg.Problem}
	}
	for sweep, original := range map[string]string{"fairness": "hetnet", "sweep-load": "hetnet", "sweep-bias": "hetnet", "sweep-penalty": "paper"} {
		want := network(original)
		if sweep == "sweep-bias" {
			delete(want[0].(config.NetworkSections).Tiers, "wifi")
		}
		if !reflect.DeepEqual(network(sweep), want) {
			t.Errorf("%s no longer has the network of %s", sweep, original)
		}
	}
}

// The folders in testdata/formats were written by the first release that had each
// format. Never change them: add one for a new format.
func TestFoldersOfEveryFormatStillOpen(t *testing.T) {
	samples, _ := filepath.Glob(filepath.Join("testdata", "formats", "*"))
	if len(samples) == 0 {
		t.Fatal("there is no sample")
	}
	for _, sample := range samples {
		dir := t.TempDir()
		if err := os.CopyFS(dir, os.DirFS(sample)); err != nil {
			t.Fatal(err)
		}
		merged, redrawn := filepath.Join(dir, "merged"), filepath.Join(dir, "redrawn")
		mustHetsim(t, "report", filepath.Join(dir, "shard0"), filepath.Join(dir, "shard1"), "--out", merged)
		mustHetsim(t, "report", filepath.Join(dir, "tables"), "--out", redrawn, "--format=svg")
		mustHetsim(t, "report", filepath.Join(dir, "tables"), "--format=svg")
		mustHetsim(t, "report", filepath.Join(dir, "shard0"), filepath.Join(dir, "shard1"), "--out", filepath.Join(dir, "shard1"))
		for _, out := range []string{merged, redrawn, filepath.Join(dir, "tables"), filepath.Join(dir, "shard1")} {
			got := studyTables(t, out)
			for table, kept := range studyTables(t, filepath.Join(sample, "tables")) {
				expectKeptTable(t, table, got[table], kept, 1e-9)
			}
		}
	}
}
