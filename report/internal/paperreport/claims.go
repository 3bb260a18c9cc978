package paperreport

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/paper"
)

func writeClaims(w io.Writer, cfg *config.Config, results *paper.Results) {
	claims := results.Claims
	fmt.Fprintf(w, "# The paper's claims, tested\n\n%s\n\n`hetsim run` computed this page from seed %d, with `drops = %d`. %s\n\n",
		strings.Join(results.Summary, "\n"), cfg.Seed, cfg.Drops, paper.OverviewKey)
	for i, row := range paper.Overview(claims, func(c paper.Claim) string { return c.Title }) {
		for column := 1; column < len(row)-1; column++ { // A control is meant to fail.
			row[column] = stressed(row[column])
		}
		if fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | ")); i == 0 {
			fmt.Fprintf(w, "|%s\n", strings.Repeat("---|", len(row)))
		}
	}
	fmt.Fprint(w, "\n"+paper.VerdictKey+"\n")
	for i, claim := range claims {
		fmt.Fprintf(w, "\n## %d. %s\n\n**Verdict: %s.**\n\n%s\n", i+1, claim.Title, claim.Summary(), claim.Test)
		if len(claim.Findings) > 0 {
			fmt.Fprintf(w, "\n| Method | Case | Drops that meet it | Share | Drops that exercise it | %s | Verdict |\n|---|---|--:|--:|--:|--:|---|\n", claim.Beside)
		}
		for _, finding := range claim.Findings {
			writeFinding(w, finding)
		}
		for _, remark := range claim.Remarks {
			fmt.Fprintf(w, "\n%s\n", remark)
		}
	}
	fmt.Fprintf(w, "\n## Settings\n\nmanifest.json has the whole config.\n\n%s", paperSettings(cfg))
}

// stressed sets a verdict against a claim in bold.
func stressed(verdict string) string {
	if strings.Contains(verdict, paper.Fails.String()) {
		return "**" + verdict + "**"
	}
	return verdict
}

// paperSettings lists the [paper] table.
func paperSettings(cfg *config.Config) string {
	keys, _ := cfg.Resolved()["paper"].(map[string]any)
	var lines []string
	for _, key := range slices.Sorted(maps.Keys(keys)) {
		value, _ := json.Marshal(keys[key]) // It is a finite number, or a list of them.
		lines = append(lines, fmt.Sprintf("%s = %s\n", key, strings.ReplaceAll(string(value), ",", ", ")))
	}
	return "```toml\n[paper]\n" + strings.Join(lines, "") + "```\n"
}

func writeFinding(w io.Writer, f paper.Finding) {
	method, verdict := f.Method, f.Verdict.String()
	if f.Control {
		method += " (control)"
	} else {
		verdict = stressed(verdict)
	}
	fmt.Fprintf(w, "| %s | %s | %d of %d | %s | %d | %s | %s |\n", method, f.Case, f.Met, f.Drops, paper.ShareWithInterval(f.Share()), f.Exercised, f.Beside, verdict)
}
