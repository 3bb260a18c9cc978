package report_test

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/report"
	"github.com/hetsim/hetsim/study"
)

func TestAProgramWritesAStudyAndDrawsItAgain(t *testing.T) {
	s, err := study.Load("paper", "drops=2", "users=4", "figures.formats=[]", "paper={claim_drops=1,figure_drops=1,lambda_users=[4],convergence_users=4}")
	if err != nil {
		t.Fatal(err)
	}
	dir := t.TempDir()
	results, err := s.Run(t.Context(), study.Options{Dir: dir})
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(report.WriteStudy(t.Context(), results, report.StudyOptions{}), results.Close()); err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	redraw := report.Redraw{From: []string{dir}, Overrides: []string{"figures.formats=svg"}}
	if err := report.RedrawStudy(t.Context(), redraw, report.StudyOptions{Out: &out}); err != nil || !strings.Contains(out.String(), "The paper's claims") {
		t.Errorf("%v: %s", err, &out)
	}
	for _, name := range []string{"runs.csv", "claims.md", "lambda.svg", "report.html"} {
		if _, err := os.Stat(filepath.Join(dir, name)); err != nil {
			t.Error(err)
		}
	}
	for _, bad := range []report.Redraw{{}, {From: redraw.From, Overrides: []string{"drops=3"}}, {From: redraw.From, Seed: new(uint64(12345))}} {
		if err := report.RedrawStudy(t.Context(), bad, report.StudyOptions{}); fault.ExitStatus(err) != 2 {
			t.Errorf("%+v: %v", bad, err)
		}
	}
}
