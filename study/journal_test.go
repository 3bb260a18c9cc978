package study

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/rat"
)

func TestAJournalCutAtAnyByteResumesToTheSameRows(t *testing.T) {
	s, dir := small(t, "drops=2", "methods=auto"), t.TempDir()
	var c counter
	options := c.in(dir)
	options.Workers = 1
	want := run(t, s, options)
	data, err := os.ReadFile(segments(t, dir)[0])
	must(t, err)
	before := int32(2)
	cuts := testenv.Cases(len(data))
	for i := range cuts + 1 {
		cut := i * len(data) / cuts
		for _, path := range segments(t, dir) {
			must(t, os.Remove(path))
		}
		writeFile(t, filepath.Join(journalDir(dir), "cut.rows"), string(data[:cut]))
		c.calls.Store(0)
		run(t, s, options).mustEqual(t, want, "cut at", cut)
		if calls := c.calls.Load(); calls > before || (calls == 0) != (cut == len(data)) {
			t.Fatalf("cut at %d of %d: %d drops were computed again", cut, len(data), calls)
		}
		before = c.calls.Load()
	}
}

func TestADamagedOutlineLosesNoRow(t *testing.T) {
	var c counter
	dir := t.TempDir()
	want := run(t, small(t), c.in(dir))
	must(t, os.Truncate(outlinePath(dir), 100))
	_, err := Merge(t.Context(), []string{dir}, Options{})
	wantError(t, err, "study.json is damaged")
	run(t, small(t), c.in(dir)).mustEqual(t, want)
	c.expect(t, 6, "both runs")
}

func TestAnInterruptedRunKeepsWhatIsFinished(t *testing.T) {
	var c counter
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	options := c.in(t.TempDir())
	options.Workers, options.Progress = 1, func(done, _ int) {
		if done == 4*4 {
			cancel()
		}
	}
	if _, err := small(t).Run(ctx, options); !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "the same command resumes") {
		t.Fatalf("got %v", err)
	}
	c.expect(t, 4, "before the interruption")
	resumed := run(t, small(t), options)
	c.expect(t, 2, "after it")
	resumed.mustEqual(t, run(t, small(t), c.in("")))
}

func TestAGrowingStudyComputesOnlyWhatIsNew(t *testing.T) {
	var c counter
	dir := t.TempDir()
	var overrides []string
	for _, step := range []struct {
		override string
		drops    int
	}{
		{"methods=auto", 6}, {"drops=6", 0}, {"drops=10", 4}, {"users=4,6", 10}, {"users=6,5,4", 10},
		{"methods=local,auto", 0}, {"baseline=local", 0}, {"figures.dpi=90", 0}, {"sweep.solver.rho=2,3", 30},
	} {
		overrides = append(overrides, step.override)
		got := run(t, small(t, overrides...), c.in(dir))
		if c.expect(t, step.drops, step.override); strings.Contains(got.notices, "earlier-") {
			t.Errorf("%s: %s", step.override, got.notices)
		}
		got.mustEqual(t, run(t, small(t, overrides...), new(counter).in("")), step.override)
	}
}

func TestOtherResultsMoveAsideAndAreNeverMixedIn(t *testing.T) {
	users := filepath.Join(t.TempDir(), "users.csv")
	for _, c := range []struct {
		notice, override, version string
		tamper                    func(dir string)
		computed                  int
	}{
		{notice: "another config", override: "seed=2", computed: 6},
		{notice: "another config", override: "tier.wifi.power_dbm=3", computed: 6},
		{notice: "other input files", tamper: func(string) { writeFile(t, users, "x_m,y_m\n1,2\n30,-5\n") }, computed: 6},
		{notice: "another version of the policy counted", version: "2", computed: 6},
		{notice: "more drops", override: "drops=2"},
		{notice: "with the method random", override: "methods=auto,max-rate"},
		{notice: "another build", tamper: func(string) {
			program := programID
			t.Cleanup(func() { programID = program })
			programID = func() (id, error) { return 7, nil }
		}, computed: 6},
		{notice: "'hetsim plan'", tamper: func(dir string) {
			must(t, os.RemoveAll(journalDir(dir)))
			must(t, folder.WriteJSON(filepath.Join(dir, folder.ManifestName), folder.NewHeader("plan")))
		}, computed: 6},
		{notice: "another study", tamper: func(dir string) { must(t, os.RemoveAll(journalDir(dir))) }, computed: 6},
	} {
		var count counter
		dir := t.TempDir()
		writeFile(t, users, "x_m,y_m\n1,2\n30,4\n")
		overrides := []string{"user_list.file=" + users, "users=2"}
		run(t, small(t, overrides...), new(counter).in(dir))
		writeResult(t, dir, "runs.csv", "the first")
		if c.tamper != nil {
			c.tamper(dir)
		}
		second, options := small(t, append(overrides, strings.Fields(c.override)...)...), count.in(dir)
		options.Policies[0].Version = c.version
		got := run(t, second, options)
		count.expect(t, c.computed, c.notice)
		kept, _ := os.ReadFile(filepath.Join(dir, "earlier-1", "runs.csv"))
		if !strings.Contains(got.notices, c.notice) || string(kept) != "the first" {
			t.Errorf("%s: the notices are %q, and earlier-1 has %q", c.notice, got.notices, kept)
		}
		got.mustEqual(t, run(t, second, count.in("")), c.notice)
	}
}

func TestAStudyWithoutAnswersHasItsRowsBesideEarlierResults(t *testing.T) {
	dir := t.TempDir()
	run(t, small(t), Options{Dir: dir})
	writeFile(t, filepath.Join(dir, "runs.csv"), "the first")
	for _, seed := range []string{"seed=1", "seed=2"} {
		hopeless := small(t, seed, "problem.wifi_max_users=1", "problem.ofdma_max_users=1")
		got := run(t, hopeless, Options{Dir: dir})
		got.mustEqual(t, run(t, hopeless, Options{}), seed)
		kept, _ := os.ReadFile(filepath.Join(dir, "runs.csv"))
		if got.Dir != filepath.Join(dir, "infeasible") || got.summaries[0].Infeasible != 6 || string(kept) != "the first" {
			t.Errorf("%s has %d infeasible rows, and the earlier runs.csv %q", got.Dir, got.summaries[0].Infeasible, kept)
		}
	}
}

func TestGoingBackToAnEarlierConfigComputesNothing(t *testing.T) {
	var c counter
	dir := t.TempDir()
	first := run(t, small(t), c.in(dir))
	run(t, small(t, "seed=2"), c.in(dir))
	run(t, small(t), c.in(dir)).mustEqual(t, first)
	c.expect(t, 12, "three runs of two configs")
}

func TestAnInputThatChangesDuringARunStopsIt(t *testing.T) {
	users := filepath.Join(t.TempDir(), "users.csv")
	writeFile(t, users, "x_m,y_m\n1,2\n")
	edit := Policy{Name: "edit", Assign: func(context.Context, *rat.Problem, uint64) (rat.Assignment, error) {
		return nil, os.WriteFile(users, []byte("x_m,y_m\n10,20\n"), 0o666)
	}}
	_, err := small(t, "user_list.file="+users, "users=1", "sweep.seed=1,2,3").Run(t.Context(), Options{Workers: 1, Policies: []Policy{edit}})
	wantError(t, err, "users.csv has changed while the study ran")
}

func TestASecondRunCannotEnterAFolderInUse(t *testing.T) {
	t.Parallel() // It mostly waits.
	dir, other, tried := t.TempDir(), small(t, "seed=2"), false
	got := run(t, small(t), Options{Dir: dir, Progress: func(done, _ int) {
		if done == 3 {
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			_, err := other.Run(ctx, Options{Dir: dir})
			wantError(t, err, "another hetsim is at work")
			tried = true
		}
	}})
	if got.mustEqual(t, run(t, small(t), Options{})); !tried {
		t.Error("the second run never started")
	}
}

func TestALaterFormatIsNeitherReadNorLost(t *testing.T) {
	dir := t.TempDir()
	run(t, small(t), Options{Dir: dir})
	writeFile(t, outlinePath(dir), fmt.Sprintf(`{"manifest": {"format": %d}, "points": 3}`, folder.Format+1))
	_, err := Merge(t.Context(), []string{dir}, Options{})
	wantError(t, err, "use a newer one")
	if got := run(t, small(t), Options{Dir: dir}); !strings.Contains(got.notices, "earlier-1") {
		t.Errorf("the notices are %q", got.notices)
	}
}
