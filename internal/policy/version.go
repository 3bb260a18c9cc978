package policy

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/lazy"
)

// mostNames ends the search of a folder, since a script may name a huge one.
const mostNames = 20_000

var (
	sourceEndings = []string{".py", ".go", ".r", ".jl", ".m", ".js", ".mjs", ".ts", ".rb", ".pl", ".lua", ".sh", ".java", ".rs"}
	// inputEndings are those of files that a policy is far likelier to read than to write.
	inputEndings = []string{".json", ".toml", ".yaml", ".yml", ".ini", ".cfg", ".npy", ".npz", ".pt", ".pth", ".onnx", ".pkl", ".h5", ".mat", ".rds"}
	// interpreter matches the programs that are no part of a policy, and that
	// differ between the machines on which its shards run.
	interpreter  = lazy.Regexp(`^(python|pypy|Rscript|julia|octave|matlab|node|ruby|perl|lua|java|go|uv|env|sh|bash)[\d.]*(\.exe)?$`)
	nameInSource = lazy.Regexp(`[\pL\pN_-]+`)
)

func hasEnding(path string, endings []string) bool {
	return slices.Contains(endings, strings.ToLower(filepath.Ext(path)))
}

func isSource(path string) bool { return hasEnding(path, sourceEndings) }

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

// Version returns a digest of what the policy's answers may depend on: its words
// and time limit, its program unless that is an interpreter, the files that it
// names, the files that those name in turn, and the given files and folders.
func (c *Command) Version(extra []string) (string, error) {
	program, err := exec.LookPath(c.words[0])
	if err != nil {
		return "", fault.Input(err)
	}
	paths := c.namedPaths()
	if !interpreter().MatchString(filepath.Base(program)) {
		paths = append(paths, program)
	}
	var files fileSet
	for _, path := range paths {
		if filepath.Ext(path) != ".log" {
			files.add(path, isSource)
		}
	}
	for _, path := range extra {
		if !exists(path) {
			return "", fault.Inputf("--policy-file %s: there is no such file or folder", path)
		}
		files.add(path, func(string) bool { return true })
	}
	digest := sha256.New()
	fmt.Fprintf(digest, "%q %d", c.words, c.timeout)
	for _, path := range files.paths {
		fmt.Fprintf(digest, "%q", filepath.Base(path))
		// The policy cannot read such a file either, or else only run it.
		if file, err := os.Open(path); err == nil {
			_, _ = io.Copy(digest, file)
			_ = file.Close()
		}
	}
	return hex.EncodeToString(digest.Sum(nil)), nil
}

// Paths returns the words of the command that may be files which it reads.
func (c *Command) Paths() []string { return append(c.namedPaths(), c.words[0]) }

// namedPaths returns whatever in the arguments may be a path: each word, each
// part of one as in `sh -c "…"` or --model=FILE, and the files of a Python module.
func (c *Command) namedPaths() []string {
	paths := slices.Clone(c.words[1:])
	for i, word := range c.words[1:] {
		paths = append(paths, strings.FieldsFunc(word, func(r rune) bool { return strings.ContainsRune(" =;'\"()", r) })...)
		if c.words[i] == "-m" {
			top, _, _ := strings.Cut(word, ".")
			paths = append(paths, top, top+".py")
		}
	}
	return paths
}

// A fileSet lists files once each, in the order in which they were found.
type fileSet struct {
	paths []string
	seen  map[string]bool
}

// add adds a file, or the chosen files in a folder.
func (s *fileSet) add(path string, choose func(string) bool) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
	case info.IsDir():
		s.addFolder(path, choose)
	case info.Mode().IsRegular() && !s.seen[filepath.Clean(path)]:
		if s.seen == nil {
			s.seen = map[string]bool{}
		}
		s.seen[filepath.Clean(path)], s.paths = true, append(s.paths, path)
		if isSource(path) {
			s.addNeighbours(path)
		}
	}
}

func (s *fileSet) addFolder(dir string, choose func(string) bool) {
	names := 0
	// What cannot be listed here cannot be read by the policy either.
	_ = fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		path := filepath.Join(dir, name)
		switch names++; {
		case names > mostNames:
			return fs.SkipAll
		case err != nil || name == ".":
		case entry.IsDir() && isOthersFolder(path):
			return fs.SkipDir
		case !entry.IsDir() && choose(path):
			s.add(path, choose)
		}
		return nil
	})
}

// isOthersFolder is true of hidden folders, installed packages and hetsim's results.
func isOthersFolder(dir string) bool {
	name := filepath.Base(dir)
	return strings.HasPrefix(name, ".") || name == "node_modules" || name == "__pycache__" ||
		exists(filepath.Join(dir, "pyvenv.cfg")) || exists(filepath.Join(dir, "conda-meta")) || exists(filepath.Join(dir, ".locks"))
}

// addNeighbours adds what a source file names in its own folder. That finds its
// imports in any language, and spares the unrelated script beside it.
func (s *fileSet) addNeighbours(source string) {
	text, _ := os.ReadFile(source) // Then it names nothing.
	named := map[string]bool{}
	for _, name := range nameInSource().FindAll(text, -1) {
		named[string(name)] = true
	}
	entries, _ := os.ReadDir(filepath.Dir(source))
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(filepath.Dir(source), entry.Name())
		isImport := named[strings.TrimSuffix(name, filepath.Ext(name))] && (isSource(name) || (entry.IsDir() && !isOthersFolder(path)))
		if isImport || (hasEnding(name, inputEndings) && bytes.Contains(text, []byte(name))) {
			s.add(path, isSource)
		}
	}
}
