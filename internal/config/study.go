package config

import (
	"cmp"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/suggest"
)

// StudySections holds what a study runs, and how it is summed up and drawn.
// None of these keys changes a row that a method gives.
type StudySections struct {
	Methods       []string `toml:"methods" default:"auto" doc:"The methods that a study runs on every drop."`
	Baseline      string   `toml:"baseline" doc:"The method that the others are compared with, drop by drop. Without it, the first of a3, today, wifi-first and max-signal that the study has, or else the last of methods."`
	BaselinePoint int      `toml:"baseline_point" default:"0" range:"0.." doc:"The sweep point, numbered from 1 as by --dry-run, that the others are compared with in point-differences.csv; 0 for none."`

	Sweep     Table      `toml:"sweep" doc:"Keys to sweep, each with a list or a range; see [studies](studies.md)."`
	Precision *Precision `toml:"precision" doc:"Stops each sweep point once its intervals are narrow enough; drops is then the most that it runs."`
	Figures   Figures    `toml:"figures" doc:"What a study draws."`
	Dataset   *Dataset   `toml:"dataset" doc:"Saves a study's drops for pandas and numpy; see [datasets](datasets.md)."`
}

// Precision says how narrow the 95% intervals of a study must become.
type Precision struct {
	Metric            string  `toml:"metric" default:"mean_mbps" choices:"objective|gap|total_mbps|mean_mbps|served_geomean_mbps|min_mbps|p5_mbps|median_mbps|p95_mbps|jain|outage_share|handovers_per_user_min|ping_pong_share|link_failures_per_user_min|interrupted_share|regret|priced_objective|mean_users|delay_s|blocked_share|served_power_mean_mbps" doc:"The column of runs.csv whose mean is watched."`
	HalfWidth         float64 `toml:"half_width" default:"0" range:"0.." doc:"The half-width that is narrow enough, in the metric's unit."`
	RelativeHalfWidth float64 `toml:"relative_half_width" default:"0" range:"0..1" doc:"The same as a share of the mean; meeting either is enough."`
	MinDrops          int     `toml:"min_drops" default:"30" range:"2..100000000" doc:"Drops before the first look at the intervals."`
}

func (s *Precision) check() error {
	if s.HalfWidth == 0 && s.RelativeHalfWidth == 0 {
		return keyErrorf("", "give half_width or relative_half_width, above 0")
	}
	return nil
}

// Figures says what a study draws.
type Figures struct {
	Metrics   []string `toml:"metrics" choices:"objective|gap|total_mbps|mean_mbps|served_geomean_mbps|min_mbps|p5_mbps|median_mbps|p95_mbps|jain|outage_share|handovers_per_user_min|ping_pong_share|link_failures_per_user_min|interrupted_share|regret|priced_objective|mean_users|delay_s|blocked_share|served_power_mean_mbps" doc:"The columns of runs.csv to draw. Without it: the throughput that the objective favours, p5_mbps, and gap and outage_share where there are any; over time, also handovers and regret."`
	Methods   []string `toml:"methods" doc:"The methods to draw. Without it, all."`
	Keys      []string `toml:"keys" doc:"The swept key along the x axis, then the one up a heat map. Without it, those with the most values."`
	CDFPoints int      `toml:"cdf_points" default:"6" range:"0..24" doc:"The most sweep points, evenly spread, that get a CDF of user throughput."`
	Formats   []string `toml:"formats" default:"png" choices:"png|svg|pdf" doc:"File formats of the figures; an empty list draws none."`
	WidthIn   float64  `toml:"width_in" default:"0" range:"0.." doc:"Width of a figure in inches, from 1 to the [limit](limits.md); 0 follows from its panels."`
	HeightIn  float64  `toml:"height_in" default:"0" range:"0.." doc:"Height of a figure in inches, from 1 to the [limit](limits.md); 0 follows from its panels."`
	DPI       int      `toml:"dpi" default:"200" range:"50..600" doc:"Resolution of a PNG."`
}

// check refuses a size now that would otherwise fail once all rows are computed.
func (s *Figures) check() error {
	for i, inches := range []float64{s.WidthIn, s.HeightIn} {
		switch key := []string{"width_in", "height_in"}[i]; {
		case inches > 0 && inches < 1:
			return keyErrorf(key, "%g is too small: use at least 1 inch", inches)
		case inches > limits.FigureInches:
			return keyErrorf(key, "%g inches are past the limit of %d", inches, limits.FigureInches)
		}
	}
	if err := s.checkPixels(s.WidthIn, s.HeightIn); err != nil {
		return keyErrorf("dpi", "%v", err)
	}
	return nil
}

// CheckFigureSize also refuses a size that is too large with the least that a
// side can be that follows from the panels. Only a new study needs that: a stored
// one must open, to be drawn at another size.
func (c *Config) CheckFigureSize() error {
	const leastWidthIn, leastHeightIn = 6, 3
	if err := c.Figures.checkPixels(cmp.Or(c.Figures.WidthIn, leastWidthIn), cmp.Or(c.Figures.HeightIn, leastHeightIn)); err != nil {
		return c.Errorf("figures.dpi", "%v", err)
	}
	return nil
}

func (s *Figures) checkPixels(width, height float64) error {
	if pixels := width * height * float64(s.DPI*s.DPI); pixels > limits.FigurePixels && slices.Contains(s.Formats, "png") {
		return fmt.Errorf("%g × %g inches at %d dpi are %.0f pixels, past the limit of %d", width, height, s.DPI, pixels, limits.FigurePixels)
	}
	return nil
}

// check only puts the methods' names in lower case; [Config.CheckMethods] judges them.
func (s *StudySections) check() error { //nolint:unparam // The signature is that of checker.
	for i, name := range s.Methods {
		s.Methods[i] = strings.ToLower(strings.TrimSpace(name))
	}
	return nil
}

// CheckMethods refuses a list of methods that is empty, repeats a name, or has one
// that is not known. The caller gives the names, so that this package needs no solver.
func (c *Config) CheckMethods(known []string) error {
	for i, name := range c.Methods {
		if !slices.Contains(known, name) {
			return c.Errorf("methods", "there is no method %q%s: use one of %s", shorten(name), suggest.Hint(name, known), strings.Join(known, ", "))
		}
		if slices.Contains(c.Methods[:i], name) {
			return c.Errorf("methods", "%q is listed twice", name)
		}
	}
	if len(c.Methods) == 0 {
		return c.Errorf("methods", "the list is empty: name at least one of %s", strings.Join(known, ", "))
	}
	return nil
}

// inertKeys are the top-level keys on which no row of a study depends.
var inertKeys = keyNames(reflect.TypeFor[StudySections](), reflect.TypeFor[PaperSections](), reflect.TypeFor[PlanSections]())

func keyNames(sections ...reflect.Type) []string {
	var names []string
	for _, section := range sections {
		for _, field := range keyFields(section) {
			names = append(names, field.Tag.Get("toml"))
		}
	}
	return names
}

// RowInputs returns all that a row of a study depends on: the resolved keys,
// and the files that they name.
func (c *Config) RowInputs() (keys map[string]any, files []Path) {
	keys = c.Resolved()
	delete(keys, "drops")
	for _, name := range inertKeys {
		delete(keys, name)
	}
	return keys, c.RowFiles()
}

// RowFiles returns the files on which a row of a study depends.
func (c *Config) RowFiles() (files []Path) {
	config := reflect.ValueOf(c).Elem()
	for _, field := range keyFields(config.Type()) {
		if !slices.Contains(inertKeys, field.Tag.Get("toml")) {
			files = appendPaths(files, config.FieldByIndex(field.Index))
		}
	}
	slices.Sort(files)
	return slices.Compact(files)
}

// Paths returns every file that the config names.
func (c *Config) Paths() []Path { return appendPaths(nil, reflect.ValueOf(c)) }

func appendPaths(paths []Path, value reflect.Value) []Path {
	switch value.Kind() {
	case reflect.String:
		if value.Type() == pathType && value.Len() > 0 {
			paths = append(paths, Path(value.String()))
		}
	case reflect.Pointer:
		paths = appendPaths(paths, value.Elem())
	case reflect.Slice, reflect.Map:
		for _, item := range value.Seq2() {
			paths = appendPaths(paths, item)
		}
	case reflect.Struct:
		for _, field := range keyFields(value.Type()) {
			paths = appendPaths(paths, value.FieldByIndex(field.Index))
		}
	}
	return paths
}

// ParseAt is Load as if the file at path held the given text.
func ParseAt(path, text string, overrides ...string) (*Config, error) {
	src, err := parseSource(path, []byte(text))
	if err != nil {
		return nil, err
	}
	src.dir = filepath.Dir(path)
	return src.override(overrides)
}
