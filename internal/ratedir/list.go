// Package ratedir reads a folder that has a table of rates for each drop of a study.
package ratedir

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/words"
)

// A Folder lists drops, and holds none of their numbers. It is safe for concurrent use.
type Folder struct {
	dir     string
	decimal byte
	// cells serves the drops that have none of their own.
	cells *file
	// files has all that the drops may read within dir.
	files   []*file
	drops   []drop
	skipped []string
}

// A file is as it was when the folder was listed.
type file struct {
	path string
	// name is the path within the folder, with slashes.
	name           string
	size, modified int64
}

func newFile(path, name string, info fs.FileInfo) *file {
	return &file{path, name, info.Size(), info.ModTime().UnixNano()}
}

// A problem has a file, or nil, for each role.
type problem [roles]*file

type drop struct {
	problem
	// layer is the drop's place in an array of several, or -1.
	layer int
}

// Open lists a folder. Unless empty, cells names the table of cells in place of the
// folder's own. Decimal is as in [table.Options].
func Open(dir, cells string, decimal byte) (*Folder, error) {
	if info, err := os.Stat(dir); os.IsNotExist(err) {
		return nil, fault.Inputf("%s: there is no such folder", dir)
	} else if err == nil && !info.IsDir() {
		return nil, fault.Inputf("%s is a file: name the folder that holds the tables", dir)
	}
	f := &Folder{dir: dir, decimal: decimal}
	var given fs.FileInfo
	if cells != "" {
		var err error
		if given, err = os.Stat(cells); err != nil {
			return nil, table.FileError(cells, err)
		}
		f.cells = newFile(cells, "", given)
	}
	tables, subfolders, err := f.scan("", given)
	if err != nil {
		return nil, err
	}
	problems, err := f.pair(tables)
	if err != nil {
		return nil, err
	}
	for _, name := range subfolders {
		own, err := f.problemIn(name, given)
		if err != nil {
			return nil, err
		}
		problems = append(problems, own...)
	}
	if len(problems) == 0 {
		return nil, fault.Inputf("%s is a folder with no table of rates: it needs a CSV, TSV, xlsx or npy file for each drop, or a subfolder with rates.csv%s",
			dir, words.Between("; skipped: ", words.Some(f.skipped, mostNamed), ""))
	}
	slices.SortFunc(problems, func(a, b problem) int { return compareNaturally(a[ratesRole].name, b[ratesRole].name) })
	return f, f.addDrops(problems)
}

// mostNamed is the longest list of files in a message.
const mostNamed = 8

// scan returns the tables and the subfolders of one level, but for the given table of cells.
func (f *Folder) scan(level string, cells fs.FileInfo) (tables []*file, subfolders []string, err error) {
	dir := filepath.Join(f.dir, level)
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, nil, table.FileError(dir, err)
	}
	results := resultsIn(dir, entries)
	var texts []*file
	for _, entry := range entries {
		path, name := filepath.Join(dir, entry.Name()), filepath.ToSlash(filepath.Join(level, entry.Name()))
		if strayName().MatchString(entry.Name()) || results(entry) {
			continue
		}
		switch info, err := os.Stat(path); {
		case err != nil && tableEnding().MatchString(name):
			return nil, nil, table.FileError(path, err)
		case err == nil && info.IsDir():
			subfolders = append(subfolders, name)
		case err == nil && cells != nil && os.SameFile(info, cells) && !isNamedCells(name):
		case err != nil || !info.Mode().IsRegular() || !tableEnding().MatchString(name):
			if level == "" {
				f.skipped = append(f.skipped, name)
			}
		case textEnding().MatchString(name):
			texts = append(texts, newFile(path, name, info))
		default:
			tables = append(tables, newFile(path, name, info))
		}
	}
	// Beside other tables of rates, a text is more likely a note or a log.
	hasRates := slices.ContainsFunc(tables, func(t *file) bool { return parseName(t.name).role == ratesRole })
	for _, text := range texts {
		if !hasRates || parseName(text.name).role != ratesRole {
			tables = append(tables, text)
		} else if level == "" {
			f.skipped = append(f.skipped, text.name)
		}
	}
	return tables, subfolders, nil
}

// resultsIn returns a test for what a study has written into a folder.
func resultsIn(dir string, entries []fs.DirEntry) func(fs.DirEntry) bool {
	var names []string
	if m := folder.ReadManifest(dir); m.Command == "run" {
		names = m.Names(false)
	} else if !slices.ContainsFunc(entries, func(e fs.DirEntry) bool { return e.Name() == folder.JournalName }) {
		return func(fs.DirEntry) bool { return false }
	}
	return func(entry fs.DirEntry) bool {
		return slices.Contains(names, entry.Name()) || (entry.IsDir() && resultFolder().MatchString(entry.Name()))
	}
}

// pair puts the top level's tables of cells and signals with their rates.
func (f *Folder) pair(tables []*file) (problems []problem, err error) {
	// Beside rates.csv lie the other tables of a plan, or assignments.
	needsWord := slices.ContainsFunc(tables, func(t *file) bool { return parseName(t.name) == tableName{role: ratesRole, hasWord: true} })
	byDrop := map[string]*problem{}
	for _, t := range tables {
		name := parseName(t.name)
		if needsWord && !name.hasWord {
			f.skipped = append(f.skipped, t.name)
			continue
		}
		if byDrop[name.drop] == nil {
			byDrop[name.drop] = &problem{}
		}
		if err := byDrop[name.drop].add(t, name.role); err != nil {
			return nil, err
		}
	}
	if shared := byDrop[""]; shared != nil && shared[cellsRole] != nil {
		f.files, f.cells, shared[cellsRole] = append(f.files, shared[cellsRole]), cmp.Or(f.cells, shared[cellsRole]), nil
	}
	for _, p := range byDrop {
		if p[ratesRole] != nil {
			problems = append(problems, *p)
			continue
		}
		for _, orphan := range p.files() {
			f.skipped = append(f.skipped, orphan.name+" (no rates of that name)")
		}
	}
	slices.SortFunc(f.skipped, compareNaturally)
	return problems, nil
}

// problemIn returns the one problem of a subfolder, or none.
func (f *Folder) problemIn(subfolder string, cells fs.FileInfo) ([]problem, error) {
	tables, _, err := f.scan(subfolder, cells)
	if err != nil {
		return nil, err
	}
	var p problem
	for _, t := range tables {
		if name := parseName(t.name); name.drop == "" {
			if err := p.add(t, name.role); err != nil {
				return nil, err
			}
		}
	}
	if p[ratesRole] != nil {
		return []problem{p}, nil
	}
	if _, err := os.Stat(filepath.Join(f.dir, subfolder, folder.JournalName)); err != nil && subfolder != "results" {
		f.skipped = append(f.skipped, subfolder+"/ (no rates.csv in it)")
	}
	return nil, nil
}

func (p *problem) add(t *file, r role) error {
	if p[r] != nil {
		return fault.Inputf("%s and %s are both the %s of one drop: keep one in the folder", p[r].path, t.path, roleWords[r])
	}
	p[r] = t
	return nil
}

func (p problem) files() []*file {
	return slices.DeleteFunc(p[:], func(t *file) bool { return t == nil })
}

func (f *Folder) addDrops(problems []problem) (err error) {
	for _, p := range problems {
		f.files = append(f.files, p.files()...)
		path, layers := p[ratesRole].path, 0
		if p[cellsRole] = cmp.Or(p[cellsRole], f.cells); p[cellsRole] == nil {
			return fault.Inputf("%s has no table of cells: put a cells.csv with the columns cell,rat into %s, or name one with --set rates.cells=FILE", path, f.dir)
		}
		if ratfile.IsArray(path) {
			if layers, err = ratfile.ArrayDrops(path); err != nil {
				return err
			}
		}
		if signals := p[signalsRole]; layers > 1 && signals != nil && !ratfile.IsArray(signals.path) {
			return fault.Inputf("%s: the signals of the %d drops in %s must be an array of the same shape", signals.path, layers, path)
		}
		if layers == 0 {
			f.drops = append(f.drops, drop{p, -1})
		}
		for layer := range layers {
			f.drops = append(f.drops, drop{p, layer})
		}
	}
	return nil
}

// Len returns the number of drops, which is at least 1.
func (f *Folder) Len() int { return len(f.drops) }

// Name returns the path of a drop's rates within the folder, as drop7.csv or rates.npy[7].
func (f *Folder) Name(number int) string {
	d := f.drops[number]
	if d.layer < 0 {
		return d.problem[ratesRole].name
	}
	return fmt.Sprintf("%s[%d]", d.problem[ratesRole].name, d.layer)
}

// HasSignals reports whether a drop has a table of signals.
func (f *Folder) HasSignals(number int) bool { return f.drops[number].problem[signalsRole] != nil }

// Paths returns the files that the drops may read within the folder.
func (f *Folder) Paths() (paths []string) {
	for _, t := range f.files {
		paths = append(paths, t.path)
	}
	return paths
}
