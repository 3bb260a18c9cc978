package study

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"path/filepath"
	"reflect"
	"slices"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/limits"
)

const command = "run"

// resultFiles says what a study's report may write, as [folder.Header] has it.
var resultFiles = []string{
	"runs.csv", "summary.csv", "differences.csv", "point-differences.csv", "percentiles.csv", "timings.csv", "report.html",
	"mean-*", "gain-*", "heat-*", "throughput-cdf", "cdf", "lambda", "convergence", "convergence-*", "claims.md", "claims.json",
	"common-summary.csv", "common-differences.csv", "lambda-drops.csv", "convergence-drops.csv",
}

// timeFigures are those of a study over time.
var timeFigures = []string{"throughput-handovers", "timeline"}

// A manifest says what a study is, in terms that are the same on every machine.
type manifest struct {
	folder.Header
	Name     string   `json:"name"`
	Keys     []string `json:"swept_keys"`
	Methods  []string `json:"methods"`
	Baseline string   `json:"baseline"`
	// Policies holds the version of each method that is a policy.
	Policies map[string]string `json:"policies"`
	// Inputs holds the name and SHA-256 of each input file.
	Inputs      []string       `json:"inputs"`
	Assumptions []string       `json:"assumptions"`
	Config      map[string]any `json:"config"`
	// Steers is set where today's rule has band priorities or offsets, which the named baselines ignore.
	Steers bool `json:"steers,omitempty"`

	DropTables []dropTables `json:"drop_tables,omitempty"`
}

// completeManifest adds all but the methods. It names files without their folders.
func (j *job) completeManifest() error {
	m := &j.outline.Manifest
	m.Header, m.Name = folder.NewHeader(command, j.listFiles()...), j.cfg.Name()
	m.Keys, m.Inputs, m.Assumptions = []string{}, []string{}, []string{}
	m.Assumptions = append(append(m.Assumptions, j.firstPoint.network.Assumptions()...), j.firstPoint.network.TimeAssumptions()...)
	if j.firstPoint.cfg.Radio.Delivered {
		m.Assumptions = append(m.Assumptions, "Throughputs are the delivered ones. The objective, the bound and the gap are at the stated load.")
	}
	m.Policies = map[string]string{}
	for _, policy := range j.Policies {
		m.Policies[policy.Name] = policy.Version
	}
	for path, digest := range j.digests.byPath {
		m.Inputs = append(m.Inputs, baseName(path)+" "+digest.sha256)
	}
	slices.Sort(m.Inputs)

	names := map[string]string{}
	for _, path := range j.cfg.Paths() {
		names[string(path)] = baseName(path)
	}
	resolved := replaceTexts(j.grid.Resolved(), names)
	for _, axis := range j.grid.Axes {
		m.Keys = append(m.Keys, axis.Key)
	}
	// A trip through JSON gives the config the types that it has when read from a folder.
	text, err := json.Marshal(resolved)
	if err != nil {
		return err
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.UseNumber()
	return decoder.Decode(&m.Config)
}

// listFiles decides what the rows record, and returns all that the study may write.
func (j *job) listFiles() []string {
	o, files := j.outline, slices.Clone(resultFiles)
	if dataset := j.cfg.Dataset; dataset != nil && dataset.Save {
		o.DatasetDrops = *cmp.Or(dataset.Drops, new(limits.Drops))
	}
	o.markHistories()
	for _, t := range o.wanted(0, 0, 0).Tables() {
		files = append(files, t.FileName())
	}
	for _, metric := range o.metrics()[snapshotMetrics:] {
		files = append(files, "mean-"+string(metric), "gain-"+string(metric), "heat-"+string(metric))
	}
	if o.isTimed() {
		files = append(files, timeFigures...)
	}
	if o.isAlphaFair() {
		files = append(files, "throughput-fairness")
	}
	return files
}

// describes reports whether a folder's manifest is of the same rows.
func (m manifest) describes(dir string) bool {
	var other manifest
	if folder.ReadJSON(filepath.Join(dir, folder.ManifestName), &other) != nil {
		return false
	}
	ofRows := func(m manifest) manifest {
		config := maps.Clone(m.Config)
		maps.DeleteFunc(config, func(key string, _ any) bool { return key == "figures" || key == "baseline" || key == "baseline_point" })
		return manifest{Header: folder.Header{Format: m.Format}, Keys: m.Keys, Methods: m.Methods, Policies: m.Policies, Inputs: m.Inputs, Config: config}
	}
	return reflect.DeepEqual(ofRows(m), ofRows(other))
}

// Manifest returns the text of manifest.json.
func (r *Results) Manifest() ([]byte, error) {
	m := r.index.outline.Manifest
	m.Baseline = r.Baseline
	var text bytes.Buffer
	err := folder.EncodeJSON(&text, struct {
		manifest
		Rows    int `json:"rows"`
		Missing int `json:"missing_rows"`
	}{m, r.Finished, r.Missing})
	return text.Bytes(), err
}
