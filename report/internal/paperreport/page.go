package paperreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/report/internal/studyreport"
)

// stagePaperPage adds a report.html that sets the paper's claims and figures before the study's own results.
func stagePaperPage(change *folder.Change, results *paper.Results, figures []studyreport.Figure) error {
	var charts []page.Chart
	for _, f := range figures {
		charts = append(charts, page.Chart{Figure: f.Figure})
	}
	drawn := page.Section{Name: "Figures", Title: "The paper’s figures, drawn again", Blocks: []page.Block{{Charts: charts}}}
	return studyreport.StagePage(change, "The paper, reproduced", claimsSection(results.Claims, results.Summary), drawn, evidenceSection(results.Claims))
}

func withoutBackticks(text string) string { return strings.ReplaceAll(text, "`", "") }

// verdictTones colours each text of a table that starts with a verdict.
func verdictTones(t *page.Table) map[string]page.Tone {
	tones := map[string]page.Tone{}
	for verdict, tone := range map[paper.Verdict]page.Tone{
		paper.Holds: page.Good, paper.LikelyHolds: page.Good, paper.LikelyFails: page.Warning, paper.Fails: page.Bad,
	} {
		for _, row := range t.Rows {
			for _, text := range row.Texts {
				if strings.HasPrefix(text, verdict.String()) {
					tones[text] = tone
				}
			}
		}
	}
	return tones
}

func claimsSection(claims []paper.Claim, summary []string) page.Section {
	var hold, fail int
	for _, claim := range claims {
		has := func(verdicts ...paper.Verdict) bool {
			return slices.ContainsFunc(claim.Findings, func(f paper.Finding) bool { return !f.Control && slices.Contains(verdicts, f.Verdict) })
		}
		if has(paper.LikelyFails, paper.Fails) {
			fail++
		} else if has(paper.Holds, paper.LikelyHolds) {
			hold++
		}
	}
	verb := "fail"
	if fail == 1 {
		verb = "fails"
	}
	overview := paper.Overview(claims, func(c paper.Claim) string { return withoutBackticks(c.Title) })
	t := &page.Table{Label: "Claims and verdicts", Columns: []page.Column{{Name: "Claim", Kind: page.Prose}}}
	for _, method := range overview[0][1:] {
		t.Columns = append(t.Columns, page.Column{Name: method, Kind: page.Badges})
	}
	for _, texts := range overview[1:] {
		for i, text := range texts {
			if text == "-" {
				texts[i] = ""
			} else if i == len(texts)-1 {
				texts[i] = "control " + text // It is meant to fail, so it gets no colour.
			}
		}
		t.Rows = append(t.Rows, page.Row{Texts: texts})
	}
	t.Tones = verdictTones(t)
	t.Note = paper.OverviewKey + " A blank was not tested. The claims are those of Soleimani, Khamidehi and Sabbaghian, “No Cross-Validation Required”. " +
		"The verdicts hold for the networks drawn here, and a proved optimum covers only the assignment."
	return page.Section{
		Name: "Answer", Title: fmt.Sprintf("The paper’s claims: %d of %d stand, and %d %s for at least one algorithm.", hold, len(claims), fail, verb),
		Blocks: []page.Block{{List: summary}, {Table: t}},
	}
}

func evidenceSection(claims []paper.Claim) page.Section {
	s := page.Section{Name: "Evidence", Title: "The evidence for each claim", Lead: paper.VerdictKey}
	for i, claim := range claims {
		s.Blocks = append(s.Blocks, page.Block{Heading: fmt.Sprintf("%d. %s", i+1, withoutBackticks(claim.Title)), Text: withoutBackticks(claim.Test)})
		for _, remark := range claim.Remarks {
			s.Blocks = append(s.Blocks, page.Block{Text: withoutBackticks(remark)})
		}
		if len(claim.Findings) > 0 {
			s.Blocks = append(s.Blocks, page.Block{Fold: words.Counted(len(claim.Findings), "case") + ": " + claim.Summary(), Table: findingsTable(claim)})
		}
	}
	return s
}

func findingsTable(claim paper.Claim) *page.Table {
	t := page.NewTable(claim.Title, claim.Findings,
		page.NewField(page.Words, "Method", "", "", func(f paper.Finding) string { return f.Method }),
		page.NewField(page.Words, "Case", "", "", func(f paper.Finding) string { return f.Case }),
		page.NewField(page.Badges, "Verdict", "", "", func(f paper.Finding) string {
			if f.Control {
				return "control: " + f.Verdict.String()
			}
			return f.Verdict.String()
		}),
		page.NewField(page.Numbers, "Drops that meet it", "", "", func(f paper.Finding) string { return words.Count(f.Met) + " of " + words.Count(f.Drops) }),
		page.NewField(page.Numbers, "Share", "", "", func(f paper.Finding) string { return paper.ShareWithInterval(f.Share()) }),
		page.NewField(page.Numbers, "Drops that exercise it", "", "", func(f paper.Finding) string {
			if f.Exercised == 0 && f.Verdict != paper.NotExercised && !f.Control {
				return "" // The folder does not say.
			}
			return words.Count(f.Exercised)
		}),
		page.NewField(page.Numbers, claim.Beside, "", "", func(f paper.Finding) string { return f.Beside }),
	)
	t.Tones = verdictTones(t)
	return t
}
