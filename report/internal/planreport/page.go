package planreport

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
)

func writePage(w io.Writer, r *plan.Result) error {
	p := page.Page{Kind: "Network plan", Title: r.Name, Facts: facts(r), Footer: page.Footer(folder.NewHeader("plan").Build.Version)}
	for _, section := range []func(*plan.Result) page.Section{
		answerSection, rulesSection, mapSection, capacitySection, sitesSection, cellsSection, AssumptionsSection, repeatSection,
	} {
		p.Add(section(r))
	}
	return p.Write(w)
}

func facts(r *plan.Result) []string {
	facts := []string{words.Counted(len(r.Network.Users), userNoun(r)), words.Counted(len(r.Network.Cells), "cell")}
	if r.Source.Survey {
		facts = append(facts, "measured signals")
	} else {
		sites := map[[2]float64]bool{}
		for i := range r.Network.Cells {
			sites[[2]float64{r.Network.Cells[i].X, r.Network.Cells[i].Y}] = true
		}
		facts[1] += " on " + words.Counted(len(sites), "site")
	}
	return append(facts, fmt.Sprintf("seed %d, drop %d", r.Seed, r.Drop))
}

func capacitySection(r *plan.Result) page.Section {
	s := page.Section{Name: "Capacity", Title: "How much growth the network can take"}
	if r.Capacity != nil {
		s.Lead = "Users attach by today’s rule. Each cell interferes only as much as its load makes it."
		if r.Illustrative {
			s.Lead = "Illustrative: every surveyed place counts as an active user. " + s.Lead
		}
		s.Blocks = []page.Block{{Table: outlookTable(r), Charts: []page.Chart{{Figure: growthFigure(r)}, {Figure: fillingFigure(r)}}}}
	}
	return s
}

func sitesSection(r *plan.Result) page.Section {
	s := page.Section{Name: "New sites", Title: "What new sites would buy"}
	if r.Sites == nil {
		return s
	}
	s.Blocks = []page.Block{{Charts: []page.Chart{{Figure: spendFigure(r.Sites)}}}}
	if len(r.Sites.Chosen.Candidates) > 0 {
		if s.Blocks[0].Beside = newSitesTable(r); !advisesSites(r) {
			s.Lead, s.Blocks[0].Beside.Label = strings.TrimSpace("Building these is not advised. "+objectionToSites(r)), "The best set found"
		}
	}
	return s
}

// AssumptionsSection lists what was assumed, the cautions, and how the files were read.
func AssumptionsSection(r *plan.Result) page.Section {
	s := page.Section{Name: "Assumptions", Title: "What the answer rests on"}
	if r.Ranges != nil && len(r.Ranges.Inputs) > 0 {
		s.Blocks = append(s.Blocks, page.Block{
			Text:  "These inputs had to be assumed. Each was varied alone, and the one that matters most comes first: state it in the config to narrow the answer.",
			Table: inputsTable(r),
		})
	}
	var cautions []string
	for _, warning := range r.Warnings {
		cautions = append(cautions, words.Capital(warning)+".")
	}
	for _, list := range []page.Block{{Heading: "Assumed", List: Assumptions(r)}, {Heading: "Cautions", List: slices.Concat(cautions, notes(r))}} {
		if len(list.List) > 0 {
			s.Blocks = append(s.Blocks, list)
		}
	}
	if len(r.Source.Notes) > 0 {
		s.Blocks = append(s.Blocks, page.Block{Fold: "How the files were read", List: r.Source.Notes})
	}
	return s
}

func repeatSection(r *plan.Result) page.Section {
	return page.Section{
		Name: "Repeat", Title: "Repeat this plan", Lead: "The same files and command give the same results. manifest.json, beside this page, has every setting.",
		Blocks: []page.Block{{Code: cmp.Or(r.Command, "hetsim plan "+r.Name)}},
	}
}
