// Package comparereport writes a comparison of two networks as sentences, tables, pictures and a
// page. Its parts also serve other reports that show a before and an after.
package comparereport

import (
	"context"
	"io"
	"slices"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/plan"
	"github.com/hetsim/hetsim/report/internal/figure"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

const command = "compare"

// A Report is a comparison with a short label for each side. Every change is from the first to the second.
type Report struct {
	*plan.Comparison
	labels [2]string
}

// New takes labels that can start a sentence, such as A and B, or Today and Tuned.
func New(c *plan.Comparison, labelA, labelB string) Report {
	return Report{c, [2]string{labelA, labelB}}
}

var sides = [2]plan.Side{plan.SideA, plan.SideB}

// ordered returns what a side has, and then what the other one has.
func ordered[T any](side plan.Side, a, b T) (own, other T) {
	if side == plan.SideB {
		return b, a
	}
	return a, b
}

func (r Report) label(side plan.Side) string {
	if side == plan.Neither {
		return ""
	}
	own, _ := ordered(side, r.labels[0], r.labels[1])
	return own
}

func (r Report) contenders() [2]*plan.Contender { return [2]*plan.Contender{&r.A, &r.B} }

// plainFiles are those that every comparison has.
func (r Report) plainFiles() []folder.File {
	return []folder.File{
		{Name: "compare.json", Write: r.WriteJSON},
		{Name: "user-changes.csv", Write: r.WriteUsers},
		{Name: "cell-changes.csv", Write: r.WriteCells},
		{Name: "throughput-cdf.png", Write: func(w io.Writer) error { return r.CDF().Write(w, figure.PNG) }},
		{Name: page.FileName, Write: r.writePage},
	}
}

func (r Report) files() []folder.File { return slices.Concat(r.plainFiles(), r.Maps().Files()) }

// Claim locks a folder for a comparison, unless a result would replace one of its inputs.
func Claim(ctx context.Context, dir string, inputs []string, notice func(string)) (*folder.Folder, error) {
	outputs := append(folder.Names(Report{}.plainFiles()), planreport.NamedLike(inputs, MapFileName)...)
	return folder.Claim(ctx, dir, inputs, outputs, notice)
}

type manifest struct {
	folder.Header
	A manifestSide `json:"a"`
	B manifestSide `json:"b"`
}

type manifestSide struct {
	Name   string         `json:"name"`
	Config map[string]any `json:"config"`
}

// Write stages every file in a claimed folder, and only then replaces what was there.
func (r Report) Write(ctx context.Context, claimed *folder.Folder) error {
	files := r.files()
	if err := claimed.Protect(slices.Concat(r.A.Source.Paths, r.B.Source.Paths), folder.Names(files)); err != nil { // Only now are the maps' names known.
		return err
	}
	return claimed.Replace(ctx, files, manifest{folder.NewHeader(command, folder.Names(files)...), manifestSide{r.A.Name, r.A.Config}, manifestSide{r.B.Name, r.B.Config}})
}
