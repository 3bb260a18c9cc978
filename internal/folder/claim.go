package folder

import (
	"bufio"
	"cmp"
	"context"
	"io"
	"slices"
)

// Claim opens and owns a folder for one result, unless one of its outputs would replace an input.
// The manifest counts as an output.
func Claim(ctx context.Context, dir string, inputs, outputs []string, notice func(string)) (*Folder, error) {
	outputs = append(slices.Clip(outputs), ManifestName)
	if err := RefuseInputs(dir, inputs, outputs); err != nil {
		return nil, err
	}
	f, err := Open(ctx, dir, notice)
	if err != nil {
		return nil, err
	}
	if err = f.Own(ctx); err == nil {
		err = f.Protect(inputs, outputs)
	}
	if err != nil {
		_ = f.Close() // The first error is the one to report.
		return nil, err
	}
	return f, nil
}

// A File is one of a result's. Its writer is buffered, and keeps its first error.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Names returns the names of some files.
func Names(files []File) (names []string) {
	for _, file := range files {
		names = append(names, file.Name)
	}
	return names
}

// Headed is a command's manifest: a struct that embeds a [Header].
type Headed interface{ header() Header }

func (h Header) header() Header { return h }

// Replace stages a result in a claimed folder, and only then replaces what was
// there. Another command's result moves into a numbered folder.
func (f *Folder) Replace(ctx context.Context, files []File, manifest Headed) error {
	change := Begin(f.Dir)
	defer change.Discard()
	for _, file := range files {
		if err := cmp.Or(change.Write(file.Name, func(w *bufio.Writer) error { return file.Write(w) }), ctx.Err()); err != nil {
			return err
		}
	}
	if err := change.WriteJSON(ManifestName, manifest); err != nil {
		return err
	}
	if earlier := ReadManifest(f.Dir).Command; HasJournal(f.Dir) {
		change.KeepEarlierWithJournal("a study")
	} else if earlier != "" && earlier != manifest.header().Command {
		change.KeepEarlier("'hetsim " + earlier + "'")
	}
	return change.Commit(f.notice)
}
