package main

import (
	"bufio"
	"cmp"
	"context"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/plan"
	"github.com/hetsim/hetsim/internal/report/planreport"
)

// planJSON holds what --json prints, but for the users.
const planJSON = "plan.json"

// A planFolder is where a plan's files go.
type planFolder struct {
	dir    string
	cfg    *config.Config
	notice func(string)
	folder *folder.Folder
}

type planManifest struct {
	folder.Header
	Name   string         `json:"name"`
	Drop   int            `json:"drop"`
	Method string         `json:"method"`
	Config map[string]any `json:"config"`
}

// A timeless is an answer without its seconds, so that equal plans give equal files.
type timeless struct {
	planAnswer
	Seconds *float64 `json:"seconds,omitempty"`
}

func planFileNames() []string {
	names := []string{planJSON}
	for _, file := range planreport.PlanFiles() {
		names = append(names, file.Name)
	}
	return names
}

// open claims the folder, unless a result would replace one of the inputs.
func (f *planFolder) open(ctx context.Context) (err error) {
	inputs, outputs := f.cfg.InputPaths(), append(planFileNames(), folder.ManifestName)
	if err := folder.RefuseInputs(f.dir, inputs, outputs); err != nil {
		return err
	}
	if f.folder, err = folder.Open(ctx, f.dir, f.notice); err != nil {
		return err
	}
	if err := f.folder.Own(ctx); err != nil {
		return err
	}
	return f.folder.Protect(inputs, outputs)
}

func (f *planFolder) close() {
	if f.folder != nil {
		_ = f.folder.Close() // The locks end with the process anyway.
	}
}

// write stages every file, and only then replaces what was there.
func (f *planFolder) write(ctx context.Context, r *plan.Result, found planAnswer) ([]string, error) {
	files := slices.DeleteFunc(planreport.PlanFiles(), func(file planreport.PlanFile) bool { return file.Wanted != nil && !file.Wanted(r) })
	for _, file := range files {
		found.Files = append(found.Files, file.Name)
	}
	found.Files = append(found.Files, planJSON)
	change := folder.Begin(f.dir)
	defer change.Discard()
	for _, file := range files {
		if err := cmp.Or(change.Write(file.Name, func(w *bufio.Writer) error { return file.Write(w, r) }), ctx.Err()); err != nil {
			return nil, err
		}
	}
	manifest := planManifest{folder.NewHeader("plan", found.Files...), r.Name, r.Drop, r.Answer.Method, f.cfg.Resolved()}
	if err := cmp.Or(change.WriteJSON(planJSON, timeless{planAnswer: found}), change.WriteJSON(folder.ManifestName, manifest)); err != nil {
		return nil, err
	}
	if folder.HasJournal(f.dir) {
		change.KeepEarlierWithJournal("a study")
	} else if command := folder.ReadManifest(f.dir).Command; command != "plan" && command != "" {
		change.KeepEarlier("a study")
	}
	return found.Files, change.Commit(f.notice)
}
