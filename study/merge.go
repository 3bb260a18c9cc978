package study

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
)

// Merge gathers the rows of one study from some folders into options.Dir, which
// may be one of them, and returns all that it then has. It simulates nothing,
// and a row that several folders hold counts once. Of the options, only Dir and
// Notice matter; an empty Dir stands for the only folder given, or else for
// results/ and the config's name.
func Merge(ctx context.Context, dirs []string, options Options) (*Results, error) {
	if err := options.complete(); err != nil {
		return nil, err
	}
	for _, dir := range dirs {
		if err := folder.Settle(ctx, dir, options.Notice); err != nil {
			return nil, err
		}
	}
	o, err := commonOutline(dirs)
	if err != nil {
		return nil, err
	}
	if options.Dir == "" && len(dirs) == 1 {
		options.Dir = dirs[0]
	} else if options.Dir == "" {
		options.Dir = filepath.Join("results", filepath.Base(o.Manifest.Name))
	}
	results := &Results{index: newRowIndex(o, options.Dir)}
	if err := results.gather(ctx, dirs, options); err != nil {
		_ = results.Close()
		return nil, err
	}
	return results, nil
}

func (r *Results) gather(ctx context.Context, dirs []string, options Options) (err error) {
	if r.folder, err = folder.Open(ctx, options.Dir, options.Notice); err != nil {
		return err
	}
	if err := r.folder.Share(ctx); err != nil {
		return err
	}
	o := r.index.outline
	foreign, err := foreignResults(r.folder, o)
	if err != nil {
		return err
	}
	if err := claim(ctx, r.folder, o, foreign, nil, options.Notice); err != nil {
		return err
	}
	others := slices.DeleteFunc(slices.Clone(dirs), func(dir string) bool { return folder.Same(dir, options.Dir) })
	if err := copyMissingRows(ctx, o, options.Dir, others); err != nil {
		return err
	}
	return r.load(ctx, options.Dir, options.Notice)
}

// commonOutline returns the outline, among those of some folders, that has the
// rows of all the others. Their order does not matter.
func commonOutline(dirs []string) (*outline, error) {
	if len(dirs) == 0 {
		return nil, fault.Inputf("there is no folder to merge")
	}
	dirs = slices.Sorted(slices.Values(dirs))
	// Outlines may be large and many, so each is read twice and not kept.
	var widest *outline
	var widestDir string
	for _, dir := range dirs {
		o, err := requireOutline(dir)
		if err != nil {
			return nil, err
		}
		if widest == nil || o.rows() > widest.rows() {
			widest, widestDir = o, dir
		}
	}
	for _, dir := range dirs {
		o, err := requireOutline(dir)
		if err != nil {
			return nil, err
		}
		if difference := widest.difference(o); difference != "" {
			return nil, fault.Inputf("%s cannot be merged with %s: it holds results of %s", dir, widestDir, difference)
		}
		widest.Shards = max(widest.Shards, o.Shards)
	}
	return widest, nil
}

func requireOutline(dir string) (*outline, error) {
	if info, err := os.Stat(dir); err != nil || !info.IsDir() {
		return nil, fault.Inputf("%s: there is no such folder", dir)
	}
	o, err := readOutline(dir)
	if o == nil && err == nil {
		err = fault.Inputf("%s holds no journal of a study: give a folder that 'hetsim run' wrote", dir)
	}
	return o, err
}
