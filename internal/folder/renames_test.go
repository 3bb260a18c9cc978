package folder

import (
	"maps"
	"os"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"

	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/testenv"
)

// refuseRenames fails the tries, counted from 0, that refused chooses.
func refuseRenames(t *testing.T, refused func(try int, from string) bool) (restore func()) {
	tries := 0
	safefile.SystemRename = func(from, to string) error {
		if tries++; refused(tries-1, from) {
			return &os.LinkError{Op: "rename", Old: from, New: to, Err: syscall.EACCES}
		}
		return os.Rename(from, to)
	}
	restore = func() { safefile.SystemRename = os.Rename }
	t.Cleanup(restore)
	return restore
}

var (
	oldPlan = files{ManifestName: "1", "cells.csv": "1", "spend.csv": "1", "report.html": "same", "users.csv": "mine"}
	newPlan = files{ManifestName: "2", "cells.csv": "2", "loads.csv": "2", "report.html": "same", "users.csv": "2"}
)

// renamesOfPlans counts those that replace oldPlan by newPlan, with the digests.
const renamesOfPlans = 14

func folderWithOldPlan(t *testing.T) string {
	dir, written := t.TempDir(), maps.Clone(oldPlan)
	written["users.csv"] = "1"
	commit(t, staging(t, dir, written))
	oldPlan.writeTo(t, dir)
	return dir
}

func expectNewPlan(t *testing.T, dir string) {
	t.Helper()
	want := maps.Clone(newPlan)
	want["earlier-1/users.csv"] = "mine"
	expectFiles(t, dir, want)
}

func TestARenameThatIsRefusedForAMomentIsTriedAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := folderWithOldPlan(t)
		refuseRenames(t, func(try int, _ string) bool { return try%4 < 3 })
		commit(t, staging(t, dir, newPlan))
		expectNewPlan(t, dir)
	})
}

func TestAFileThatIsHeldOpenRollsTheChangeBack(t *testing.T) {
	for held := range newPlan {
		synctest.Test(t, func(t *testing.T) {
			dir := folderWithOldPlan(t)
			refuseRenames(t, func(_ int, from string) bool { return strings.HasSuffix(from, held) })
			err := staging(t, dir, newPlan).Commit(func(notice string) { t.Error(notice) })
			if err == nil || !strings.Contains(err.Error(), held+": permission denied") || !strings.Contains(err.Error(), "are as they were") || exists(dir, "earlier-1") {
				t.Errorf("%s: got %v", held, err)
			}
			expectFiles(t, dir, oldPlan)
		})
	}
}

// When all renames fail from some point on, the folder is as a kill would leave it.
func TestTheNextCommandUndoesAChangeThatStoppedAnywhere(t *testing.T) {
	testenv.Slow(t, "stops a change at every pair of renames")
	for first := range renamesOfPlans {
		for second := range first + 1 {
			synctest.Test(t, func(t *testing.T) {
				dir := folderWithOldPlan(t)
				refuseRenames(t, func(try int, _ string) bool { return try >= first })
				if staging(t, dir, newPlan).Commit(func(string) {}) == nil {
					t.Fatalf("there are only %d renames", first)
				}
				expectNoMixture(t, dir)
				restore := refuseRenames(t, func(try int, _ string) bool { return try >= second })
				if err := Settle(t.Context(), dir, func(string) {}); (err == nil) != (second == first) {
					t.Fatalf("undoing %d renames with %d: %v", first, second, err)
				}
				expectNoMixture(t, dir)
				restore()
				must(t, Settle(t.Context(), dir, func(string) {}))
				expectFiles(t, dir, oldPlan)
				commit(t, staging(t, dir, newPlan))
				expectNewPlan(t, dir)
			})
		}
	}
}

func expectNoMixture(t *testing.T, dir string) {
	t.Helper()
	got := visible(t, dir)
	delete(got, "earlier-1/users.csv")
	for _, plan := range []files{oldPlan, newPlan} {
		part := maps.Clone(plan)
		maps.DeleteFunc(part, func(name, _ string) bool { return got[name] == "" && got[ManifestName] == "" })
		if maps.Equal(got, part) {
			return
		}
	}
	t.Fatalf("the folder holds %v", got)
}

func TestUndoingSparesWhatTheUserSavedSince(t *testing.T) {
	for stop := 1; stop < renamesOfPlans; stop++ {
		synctest.Test(t, func(t *testing.T) {
			dir := folderWithOldPlan(t)
			restore := refuseRenames(t, func(try int, _ string) bool { return try >= stop })
			_ = staging(t, dir, newPlan).Commit(func(string) {})
			restore()
			files{"cells.csv": "saved since"}.writeTo(t, dir)
			open(t, dir)
			want := maps.Clone(oldPlan)
			want["cells.csv"] = "saved since"
			expectFiles(t, dir, want)
		})
	}
}

func TestAManifestThatStaysVouchesForNoHalfChange(t *testing.T) {
	for stop, isDone := 0, false; !isDone; stop++ {
		synctest.Test(t, func(t *testing.T) {
			dir := t.TempDir()
			commit(t, staging(t, dir, files{ManifestName: "1", "runs.csv": "1", "mean-gap.png": "1"}))
			restore := refuseRenames(t, func(try int, _ string) bool { return try >= stop })
			redraw := staging(t, dir, files{"mean-gap.png": "2"})
			must(t, redraw.Carry(dir, ManifestName, "runs.csv"))
			want := files{ManifestName: "1", "runs.csv": "1", "mean-gap.png": "1"}
			if isDone = redraw.Commit(func(string) {}) == nil; isDone {
				want["mean-gap.png"] = "2"
			}
			if restore(); exists(dir, ManifestName) {
				expectFiles(t, dir, want)
			}
			open(t, dir)
			expectFiles(t, dir, want)
		})
	}
}
