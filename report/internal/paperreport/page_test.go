package paperreport

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp/kb"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/tab"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/report/internal/studyreport"
	"github.com/hetsim/hetsim/study"
)

func TestPaperPageInChromium(t *testing.T) {
	testenv.Slow(t, "starts a browser")
	small := []string{"drops=3", "users=5", "paper.lambda_users=6", "paper.convergence_users=6", "paper.claim_drops=2", "figures.formats=[]"}
	dir := t.TempDir()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	// draw keeps the study's tables, stages more, and returns the page.
	draw := func(stage func(*folder.Change) error) string {
		change := folder.Begin(dir)
		defer change.Discard()
		check(errors.Join(studyreport.Carry(change, dir), stage(change)))
		check(change.Commit(func(notice string) { t.Error(notice) }))
		html, err := os.ReadFile(filepath.Join(dir, page.FileName))
		check(err)
		return string(html)
	}
	s, err := study.Load("paper", small...)
	check(err)
	drops, err := s.Run(t.Context(), study.Options{Dir: dir})
	check(err)
	change := folder.Begin(dir)
	check(errors.Join(studyreport.Write(t.Context(), change, drops), change.Commit(func(string) {}), drops.Close()))
	cfg, err := config.Load("paper", small...)
	check(err)
	losses := []paper.Loss{{Users: 5, Method: "alg1", Objective: 5, Optimum: 10}}
	results, err := paper.Run(t.Context(), cfg, losses, 1, func(int, int) {})
	check(err)
	written := draw(func(change *folder.Change) error { return Write(t.Context(), change, cfg, results) })
	p := tab.Open(t, tab.StartBrowser(t), written)
	for _, claim := range results.Claims {
		p.Shows("#answer", claim.Title)
	}
	p.Shows("#answer tbody tr:first-child :is(.bad, .warning)", "fails")
	p.Shows("#answer", results.Summary...)
	p.Shows("#answer tbody tr:nth-child(2) td:nth-child(2)", "not exercised")
	if charts := p.Texts("#figures figcaption"); len(charts) != 3 {
		t.Errorf("the figures are %q", charts)
	}
	p.Press("#evidence summary", kb.Enter)
	p.Shows("#evidence table", "0 of 1")
	p.CheckLayout()
	check(os.Remove(filepath.Join(dir, page.FileName)))
	again := draw(func(change *folder.Change) error {
		_, err := Redraw(t.Context(), change, dir, cfg)
		return err
	})
	if again != written {
		t.Error("the page differs when it is drawn again")
	}
}
