package comparereport

import (
	"cmp"
	"fmt"
	"io"
	"slices"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

func (r Report) title() string {
	return fmt.Sprintf("%s: %s, against %s: %s", r.labels[0], r.A.Name, r.labels[1], r.B.Name)
}

func (r Report) writePage(w io.Writer) error {
	p := page.Page{
		Kind: "Comparison", Title: r.title(), Footer: page.Footer(folder.NewHeader(command).Build.Version),
		Facts: []string{words.Counted(r.ActiveUsers, "user"), words.Counted(r.Draws, "paired draw"), fmt.Sprint("seed ", r.Seed)},
	}
	p.Add(r.brief().Section())
	p.Add(page.Section{Name: "Figures", Title: "The two networks side by side", Blocks: []page.Block{{Table: r.Table(), Charts: []page.Chart{{Figure: r.CDF()}}, Beside: r.SpreadTable()}}})
	p.Add(page.Section{Name: "Map", Title: "Where each is better", Blocks: r.Maps().Blocks()})
	p.Add(page.Section{
		Name: "Who gains", Title: "Who gains and who loses", Lead: "The largest changes come first. A network is better for those who get at least " + userMargin + " more from it.",
		Blocks: []page.Block{{Heading: "By cell", Table: r.CellsTable()}, {Heading: "By user", Table: r.UsersTable()}},
	})
	p.Add(page.Section{Name: "Assumptions", Title: "What the answer rests on", Blocks: slices.DeleteFunc([]page.Block{
		{Heading: "Assumed", List: r.assumptions()}, {Heading: "Cautions", List: r.cautions()},
		{Fold: "How the files were read", List: r.ofBoth(func(c *plan.Contender) []string { return c.Source.Notes })},
	}, func(b page.Block) bool { return len(b.List) == 0 })})
	p.Add(page.Section{
		Name: "Repeat", Title: "Repeat this comparison", Lead: "The same files and command give the same results. manifest.json, beside this page, has every setting of both.",
		Blocks: []page.Block{{Code: cmp.Or(r.Command, "hetsim compare "+r.A.Name+" "+r.B.Name)}},
	})
	return p.Write(w)
}

// ofBoth gives once each sentence that both sides have, and the others after their side's label.
func (r Report) ofBoth(of func(*plan.Contender) []string) (texts []string) {
	lists := [2][]string{of(&r.A), of(&r.B)}
	for side, list := range lists {
		for _, text := range list {
			if !slices.Contains(lists[1-side], text) {
				texts = append(texts, r.labels[side]+": "+text)
			} else if side == 0 {
				texts = append(texts, text)
			}
		}
	}
	return texts
}

func (r Report) assumptions() []string {
	texts := r.ofBoth(func(c *plan.Contender) []string { return c.Assumed.Network })
	if demand := r.A.Assumed.DemandMbps; demand > 0 {
		texts = append(texts, "An active user asks for "+words.Plain(demand, 4)+" Mbit/s.")
	}
	return texts
}

func (r Report) cautions() (texts []string) {
	for _, warning := range r.ofBoth(func(c *plan.Contender) []string { return c.Warnings }) {
		texts = append(texts, words.Capital(warning)+".")
	}
	for _, note := range r.Notes {
		switch count, of := words.Count(note.Count), words.Count(note.Of); note.Kind {
		case plan.DropsCut:
			texts = append(texts, "Networks of this size got only "+count+" draws. "+planreport.MoreEffort(r.Effort))
		case plan.LoadsSampled:
			texts = append(texts, "Capacity is estimated from "+count+" of the "+of+" users, taken evenly from every cell.")
		case plan.MapFloorsCut:
			texts = append(texts, "The maps show "+count+" of the "+of+" floors: the ground floor, and those with most users.")
		}
	}
	return texts
}
