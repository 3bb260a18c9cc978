// Package starter offers the built-in configs as files to edit.
package starter

import (
	"bufio"
	"bytes"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/hetsim/hetsim/configs"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/suggest"
)

// List prints the name and title of each.
func List(w io.Writer) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	for _, name := range configs.Names() {
		text, err := fs.ReadFile(configs.Files(), name+".toml")
		if err != nil {
			return err
		}
		title, _, _ := strings.Cut(string(text), "\n")
		fmt.Fprintf(table, "%s\t%s\n", name, strings.TrimLeft(title, "# "))
	}
	return table.Flush()
}

// Copy writes one, with the tables that it names, to a file or a folder, or to w if out is -.
// It replaces a file that differs only by force.
func Copy(w io.Writer, name, out string, force bool) error {
	text, err := fs.ReadFile(configs.Files(), name+".toml")
	if err != nil {
		return fault.Inputf("there is no built-in config %q%s: use one of %s",
			name, suggest.Hint(name, configs.Names()), strings.Join(configs.Names(), ", "))
	}
	if out == "-" {
		_, err := w.Write(text)
		return err
	}
	out = cmp.Or(out, ".")
	if info, err := os.Stat(out); (err == nil && info.IsDir()) || os.IsPathSeparator(out[len(out)-1]) {
		out = filepath.Join(out, name+".toml")
	}
	files := map[string][]byte{out: text}
	for _, quoted := range regexp.MustCompile(`"([\w-]+\.csv)"`).FindAllSubmatch(text, -1) {
		if table, err := fs.ReadFile(configs.Files(), string(quoted[1])); err == nil {
			files[filepath.Join(filepath.Dir(out), string(quoted[1]))] = table
		}
	}
	if err := safefile.MakeDir(filepath.Dir(out)); err != nil {
		return err
	}
	if err := writeUnlessChanged(files, force); err != nil {
		return err
	}
	fmt.Fprintf(w, "Wrote %s. Edit it, then give it to hetsim run or hetsim plan.\n", strings.Join(slices.Sorted(maps.Keys(files)), " and "))
	return nil
}

func writeUnlessChanged(files map[string][]byte, force bool) error {
	var batch safefile.Batch
	defer batch.Discard()
	for _, path := range slices.Sorted(maps.Keys(files)) {
		if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() && !force {
			if old, _ := os.ReadFile(path); !bytes.Equal(old, files[path]) {
				return fault.Inputf("%s exists and differs: name another file with --out, or replace it with --force", path)
			}
		}
		if err := batch.Write(path, func(w *bufio.Writer) error { _, err := w.Write(files[path]); return err }); err != nil {
			return err
		}
	}
	return batch.Commit()
}
