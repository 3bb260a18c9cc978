package planreport

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/plan"
	"github.com/hetsim/hetsim/internal/report/page"
	"github.com/hetsim/hetsim/internal/words"
)

// planPictures lists a plan's page, figures, maps and GeoJSON.
func planPictures() []PlanFile {
	files := []PlanFile{
		{Name: page.FileName, Write: writePlanPage},
		{Name: "throughput-cdf.png", Write: writeThroughputFigure},
		{Name: "spend.png", Wanted: func(r *plan.Result) bool { return r.Sites != nil }, Write: writeSpendFigure},
		{Name: "sites.geojson", Wanted: hasCellPlaces, Write: writeSitesGeoJSON},
		{Name: "users.geojson", Wanted: hasUserPlaces, Write: writeUsersGeoJSON},
	}
	files = append(files, mapFile(signalMapName), mapFile(wifiSignalMapName))
	for _, kind := range serviceKinds {
		files = append(files, mapFile(kind.file))
	}
	return files
}

func isSurvey(r *plan.Result) bool      { return r.Layout.Inputs.Survey != nil }
func hasCellPlaces(r *plan.Result) bool { return !isSurvey(r) }
func hasUserPlaces(r *plan.Result) bool { return !r.Layout.Inputs.NoPositions }

func userNoun(r *plan.Result) string {
	if r.Illustrative {
		return "place"
	}
	return "user"
}

func writePlanPage(w io.Writer, r *plan.Result) error {
	p := page.Page{Kind: "Network plan", Title: r.Name, Facts: planFacts(r), Footer: page.Footer(folder.NewHeader("plan").Build.Version)}
	for _, section := range []func(*plan.Result) page.Section{
		planAnswerSection, rulesSection, mapSection, capacitySection, sitesSection, cellsSection, planAssumptionsSection, planRepeatSection,
	} {
		p.Add(section(r))
	}
	return p.Write(w)
}

func planFacts(r *plan.Result) []string {
	facts := []string{words.Counted(len(r.Network.Users), userNoun(r)), words.Counted(len(r.Network.Cells), "cell")}
	if isSurvey(r) {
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
		s.Blocks = []page.Block{{Table: outlookTable(r), Charts: []page.Chart{{Figure: growthFigure(r.Capacity)}, {Figure: fillingFigure(r)}}}}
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
		s.Blocks[0].Beside = newSitesTable(r)
	}
	return s
}

func planAssumptionsSection(r *plan.Result) page.Section {
	s := page.Section{Name: "Assumptions", Title: "What the answer rests on"}
	if r.Ranges != nil && len(r.Ranges.Inputs) > 0 {
		s.Blocks = append(s.Blocks, page.Block{
			Text:  "These inputs had to be assumed. Each was varied alone, and the one that matters most comes first: state it in the config to narrow the answer.",
			Table: inputsTable(r.Ranges),
		})
	}
	var cautions []string
	for _, warning := range r.Network.Warnings {
		cautions = append(cautions, words.Capital(warning.String())+".")
	}
	for _, list := range []page.Block{{Heading: "Assumed", List: r.Assumptions}, {Heading: "Cautions", List: slices.Concat(cautions, r.Notes)}} {
		if len(list.List) > 0 {
			s.Blocks = append(s.Blocks, list)
		}
	}
	if notes := r.Layout.Inputs.Notes; len(notes) > 0 {
		s.Blocks = append(s.Blocks, page.Block{Fold: "How the files were read", List: notes})
	}
	return s
}

func planRepeatSection(r *plan.Result) page.Section {
	return page.Section{
		Name: "Repeat", Title: "Repeat this plan", Lead: "The same files and command give the same results. manifest.json, beside this page, has every setting.",
		Blocks: []page.Block{{Code: cmp.Or(r.Command, "hetsim plan "+r.Name)}},
	}
}
