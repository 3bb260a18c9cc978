package folder

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/safefile"
)

// Format is the version of a result folder's layout, the journal's included.
const Format = 1

// ManifestName is the file that says what a folder holds.
const ManifestName = "manifest.json"

const modulePath = "github.com/hetsim/hetsim"

// A Header is the part of a manifest that every command writes.
type Header struct {
	Format  int    `json:"format"`
	Command string `json:"command"`
	Build   Build  `json:"build"`
	// Files says what the command may write, as Names reads it. Whether a file of
	// such a name is hetsim's, only its digest tells.
	Files []string `json:"files"`
}

// A Build names the program that computed some results.
type Build struct {
	Version string `json:"version"`
	Go      string `json:"go"`
}

// unversioned is the version of a build by go run or go test.
const unversioned = "(devel)"

// IsOtherVersionThan reports whether a build has a version, and not that of another.
func (b Build) IsOtherVersionThan(other Build) bool {
	return b.Version != unversioned && b.Version != other.Version
}

// NewHeader returns the header for results of this program.
func NewHeader(command string, files ...string) Header {
	return Header{Format: Format, Command: command, Build: Build{version(), runtime.Version()}, Files: files}
}

// TooNew returns the error for a folder of a format above Format.
func TooNew(dir string, format int) error {
	return fault.Inputf("%s has format %d, and this hetsim reads up to %d: use a newer one", dir, format, Format)
}

func version() string {
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range append(info.Deps, &info.Main) {
			if module.Path == modulePath && module.Version != "" {
				return module.Version
			}
		}
	}
	return unversioned
}

// WriteJSON writes a value as indented JSON, whole or not at all.
func WriteJSON(path string, value any) error {
	return safefile.Write(path, func(w *bufio.Writer) error { return EncodeJSON(w, value) })
}

// EncodeJSON writes a value as indented JSON.
func EncodeJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// ReadJSON reads what WriteJSON wrote. Numbers in untyped values stay exact.
func ReadJSON(path string, value any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err := decoder.Decode(value); err != nil {
		return fmt.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}

// A Manifest is what this package reads of manifest.json.
type Manifest struct {
	Header
	// Inputs holds the name and SHA-256 of each input file of a study.
	Inputs []string `json:"inputs"`
	Config struct {
		Paper *struct{} `json:"paper"`
	} `json:"config"`
	Rows int `json:"rows"`
}

// ReadManifest returns the zero manifest where a folder has none, or has a file
// of that name that hetsim did not write.
func ReadManifest(dir string) (m Manifest) {
	path := filepath.Join(dir, ManifestName)
	if !isPlainFile(path) || ReadJSON(path, &m) != nil || !m.isHetsims() {
		return Manifest{}
	}
	return m
}

func (h Header) isHetsims() bool { return h.Format > 0 && h.Command != "" && h.Build.Go != "" }

// differOnlyInHeader reports whether two manifests say the same, but for what
// each build says of itself.
func differOnlyInHeader(path, otherPath string) bool {
	var fields [2]map[string]json.RawMessage
	for i, path := range []string{path, otherPath} {
		if ReadJSON(path, &fields[i]) != nil {
			return false
		}
		delete(fields[i], "build")
		delete(fields[i], "files")
	}
	return reflect.DeepEqual(fields[0], fields[1])
}

// Names returns every name that Files stands for. An entry without a dot is a
// figure, with its table and its pictures, and a star is each metric. A test in
// package study, which imports this one, holds the metrics to its own.
func (h Header) Names(withPaper bool) (names []string) {
	metrics := strings.Fields("objective gap total_mbps mean_mbps served_geomean_mbps min_mbps p5_mbps median_mbps p95_mbps jain outage_share")
	ofPaper := []string{"cdf", "lambda", "convergence", "convergence-*", "claims.md", "claims.json", "lambda-drops.csv", "convergence-drops.csv"}
	figure := func(stem string) { names = append(names, stem+".csv", stem+".png", stem+".svg", stem+".pdf") }
	for _, entry := range h.Files {
		stem, isFamily := strings.CutSuffix(entry, "*")
		switch {
		case !withPaper && slices.Contains(ofPaper, entry):
		case entry == "convergence-*":
			names = append(names, "convergence-small-lambda0.csv")
		case isFamily:
			for _, metric := range metrics {
				figure(stem + metric)
			}
		case strings.Contains(entry, "."):
			names = append(names, entry)
		default:
			figure(entry)
		}
	}
	return append(names, ManifestName)
}
