package paperreport

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/manual"
)

func TestTheManualShowsTheCommittedVerdicts(t *testing.T) {
	var stored paper.Results
	if err := folder.ReadJSON(filepath.Join(testenv.Root(t), "results", "paper", storedClaimsName), &stored); err != nil {
		t.Fatal(err)
	}
	_, verdicts := Text(&stored)
	tables, _, _ := strings.Cut(strings.TrimPrefix(verdicts, "The paper's claims:"), "Each entry")
	flat := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	if tables == "" || !strings.Contains(flat(manual.Read(t, "docs/paper.md").Text), flat(tables)) {
		t.Errorf("docs/paper.md does not show: %s", tables)
	}
}
