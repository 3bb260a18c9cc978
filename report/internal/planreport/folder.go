package planreport

import (
	"context"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/plan"
)

type manifest struct {
	folder.Header
	Name   string         `json:"name"`
	Drop   int            `json:"drop"`
	Method string         `json:"method"`
	Config map[string]any `json:"config"`
}

// Claim locks a folder for a plan, unless a result would replace one of its inputs.
func Claim(ctx context.Context, dir string, inputs []string, notice func(string)) (*folder.Folder, error) {
	outputs := append(fileNames(allFiles(nil)), NamedLike(inputs, MapFileName)...)
	return folder.Claim(ctx, dir, inputs, outputs, notice)
}

// NamedLike returns the names of those inputs that a map could replace.
func NamedLike(inputs []string, mapFileName *regexp.Regexp) []string {
	names := converted(inputs, func(input string) string { return strings.ToLower(filepath.Base(input)) })
	return slices.DeleteFunc(names, func(name string) bool { return !mapFileName.MatchString(name) })
}

// Write stages every file in a claimed folder, and only then replaces what was there.
func Write(ctx context.Context, f *folder.Folder, r *plan.Result) error {
	if err := failure(r); err != nil {
		return err
	}
	var files []folder.File
	for _, file := range filesOf(r) {
		files = append(files, folder.File{Name: file.name, Write: func(w io.Writer) error { return file.write(w, r) }})
	}
	if err := f.Protect(r.Source.Paths, folder.Names(files)); err != nil { // Only now are the maps' names known.
		return err
	}
	return f.Replace(ctx, files, manifest{folder.NewHeader("plan", folder.Names(files)...), r.Name, r.Drop, r.Answer.Method, r.Config})
}
