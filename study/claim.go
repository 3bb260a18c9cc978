package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/journal"
)

// foreignResults says whose results a folder holds, or returns "" if writing
// the outline's results there would lose nothing.
func foreignResults(f *folder.Folder, o *outline) (string, error) {
	if info, err := os.Stat(journalDir(f.Dir)); err == nil && !info.IsDir() {
		return "", fault.Inputf("%s is a file, and a study needs that name for a folder: rename it, or choose another folder with --out", journalDir(f.Dir))
	}
	if other := folder.ReadManifest(f.Dir).Command; other != "" && other != command {
		return fmt.Sprintf("'hetsim %s'", other), nil
	}
	earlier, err := readOutline(f.Dir)
	switch {
	case err != nil:
		return "a study that this build cannot read", nil
	case earlier != nil:
		return o.difference(earlier), nil
	case len(folder.Results(f.Dir)) == 0 || o.Manifest.describes(f.Dir):
		// A clone has results without their journal.
		return "", nil
	}
	return "another study", nil
}

// claim writes an outline into a folder, after moving any foreign results aside. The
// caller must hold the folder's turn, its short-lived lock.
func claim(ctx context.Context, f *folder.Folder, o *outline, foreign string, inputs []string, notice func(string)) error {
	m := o.Manifest
	if err := f.Protect(append(inputs, f.ListedInputs(m.Inputs)...), m.Names(m.Config["paper"] != nil)); err != nil {
		return err
	}
	if foreign != "" {
		if err := f.Own(ctx); err != nil {
			return err
		}
		change := folder.Begin(f.Dir)
		change.KeepEarlierWithJournal(foreign)
		if err := change.Commit(notice); err != nil {
			return err
		}
	}
	return o.write(f.Dir)
}

// reusableFolders returns the numbered folders of earlier results that may share
// a point with an outline.
func reusableFolders(f *folder.Folder, o *outline) []string {
	drops := o.dropsByID()
	return slices.DeleteFunc(f.Earlier(), func(dir string) bool {
		earlier, err := readOutline(dir)
		if err != nil {
			return false // Each row carries its own ids, so it can be reused despite a damaged outline.
		}
		return earlier == nil || !slices.ContainsFunc(earlier.Points, func(p outlinePoint) bool { return drops[p.ID] > 0 })
	})
}

// copyMissingRows completes the journal in dir from the journals of other folders.
func copyMissingRows(ctx context.Context, o *outline, dir string, others []string) error {
	if len(others) == 0 {
		return nil
	}
	ix := newRowIndex(o, dir)
	err := errors.Join(ix.refresh(ctx), ix.reader.Close())
	writer := journal.NewWriter(journalDir(dir))
	for i := 0; err == nil && i < len(others); i++ {
		reader := journal.NewReader(journalDir(others[i]))
		err = errors.Join(reader.Scan(ctx, func(at journal.Position, data []byte) error {
			if ix.add(data, at) {
				return writer.Append(data)
			}
			return nil
		}), reader.Close())
	}
	return cmp.Or(err, writer.Close())
}
