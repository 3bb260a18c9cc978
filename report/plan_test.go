package report_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report"
)

var quick = []string{"users=30", "plan.offsets=false", "plan.ranges=false", "plan.maps=false"}

func ExampleWritePlan() {
	p, err := plan.Load("office", "plan.offsets=false", "plan.ranges=false", "plan.maps=false")
	if err != nil {
		log.Fatal(err)
	}
	r, err := p.Run(context.Background(), plan.Options{})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "plan")
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := report.WritePlan(context.Background(), dir, r); err != nil {
		fmt.Println(err)
	}
	pages, _ := fs.Glob(os.DirFS(dir), "*.html")
	fmt.Println(pages)
	// Output: [report.html]
}

func quickPlan(t *testing.T, overrides ...string) *plan.Result {
	t.Helper()
	p, err := plan.Load("office", append(overrides, quick...)...)
	if err != nil {
		t.Fatal(err)
	}
	r, err := p.Run(t.Context(), plan.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestAPlanWithoutAFeasibleAssignmentHasOnlyItsJSON(t *testing.T) {
	r, dir := quickPlan(t, "problem.wifi_max_users=1", "problem.ofdma_max_users=1"), t.TempDir()
	for i, err := range []error{report.WritePlan(t.Context(), dir, r), report.WritePlanText(io.Discard, r, ""), report.WritePlanFile(io.Discard, r, "users.csv")} {
		if fault.ExitStatus(err) != fault.ExitInfeasible {
			t.Errorf("call %d: got %v", i, err)
		}
	}
	if _, err := os.Stat(filepath.Join(dir, "plan.json")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("plan.json was written: %v", err)
	}
	var text strings.Builder
	if err := report.WritePlanJSON(&text, r); err != nil || !strings.Contains(text.String(), `"files":[]`) {
		t.Errorf("got %s and %v", &text, err)
	}
}

func TestAFileThatAPlanLacksIsRefusedWithThoseThatItHas(t *testing.T) {
	if err := report.WritePlanFile(io.Discard, quickPlan(t), "spend.csv"); err == nil || !strings.Contains(err.Error(), "users.csv") {
		t.Errorf("got %v", err)
	}
}
