package config

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/configs"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/suggest"
)

// Load reads a TOML file, the built-in config of that name or a folder of rate tables,
// and applies overrides of the form key=value. The empty name gives the defaults.
func Load(name string, overrides ...string) (*Config, error) {
	src := source{name: "plan", origin: name, tree: map[string]any{}}
	if name != "" {
		var err error
		if src, err = readSource(name); err != nil {
			return nil, err
		}
	}
	return src.override(overrides)
}

// Parse is Load for a config's text. Its paths are relative to the working folder.
func Parse(name, text string, overrides ...string) (*Config, error) {
	src, err := parseSource(name, []byte(text))
	if err != nil {
		return nil, err
	}
	return src.override(overrides)
}

// FromResolved rebuilds a config from what Resolved returned, also after a trip
// through JSON (decode it with UseNumber to keep large seeds).
func FromResolved(name string, resolved map[string]any) (*Config, error) {
	return source{name: name, origin: name, tree: resolved}.decode()
}

// A Setting gives a dotted key a value of a type that a [Table] holds.
type Setting struct {
	Key   string
	Value any
}

// Typed returns the setting of a key to a text as a user typed it, which the key's type gives its meaning.
func Typed(key, text string) Setting { return Setting{key, typedText(strings.TrimSpace(text))} }

// With returns a copy of the config with some keys changed, checked as a whole.
func (c *Config) With(settings ...Setting) (*Config, error) {
	src := c.source
	for _, setting := range settings {
		src = src.with(setting.Key, setting.Value, "")
	}
	return src.decode()
}

// Override returns a copy of the config with overrides of the form key=value.
func (c *Config) Override(overrides ...string) (*Config, error) { return c.source.override(overrides) }

func (s source) override(overrides []string) (*Config, error) {
	known := s.tierNames()
	for _, override := range overrides {
		key, text, ok := strings.Cut(override, "=")
		if key = strings.TrimSpace(key); !ok || key == "" {
			return nil, fault.Inputf("--set %s: write key=value, as in --set solver.rho=1.5", override)
		}
		s = s.with(key, typedText(strings.TrimSpace(text)), "--set "+override)
	}
	if err := s.refuseMisspeltTier(known); err != nil {
		return nil, s.place(err)
	}
	return s.decode()
}

func (s source) tierNames() []string {
	tiers, _ := s.tree["tier"].(map[string]any)
	return slices.Sorted(maps.Keys(tiers))
}

// refuseMisspeltTier keeps an override of tier.wfi from adding a tier beside wifi unnoticed.
func (s source) refuseMisspeltTier(known []string) error {
	for _, name := range s.tierNames() {
		_, hasPreset := lookup(s.tree, []string{"tier", name, "preset"})
		if slices.Contains(known, name) || hasPreset || (Tier{}).presetFor(name, false) != "plain" {
			continue
		}
		if hint := suggest.Hint(name, known); hint != "" {
			return keyErrorf("tier."+name, "the config has no such tier%s: for a new one, also set its preset", hint)
		}
	}
	return nil
}

func (s source) decode() (*Config, error) {
	cfg := &Config{source: s}
	if err := (decoder{dir: s.dir}).table(reflect.ValueOf(cfg).Elem(), s.tree); err != nil {
		return nil, s.place(err)
	}
	if err := cmp.Or(cfg.checkExponent(), cfg.completeRates()); err != nil {
		return nil, s.place(err)
	}
	return cfg, nil
}

func readSource(name string) (source, error) {
	path := Path(name)
	builtin := strings.TrimSuffix(name, ".toml")
	if info, err := os.Stat(name); (err != nil || info.IsDir()) && slices.Contains(configs.Names(), builtin) {
		path = Path(builtinPrefix + builtin + ".toml")
	} else if err == nil && info.IsDir() {
		return folderSource(name), nil
	}
	text, err := readLimited(path)
	if errors.Is(err, fs.ErrNotExist) {
		return source{}, fault.Inputf("%s: there is no such file, and no built-in config of that name%s; the built-in ones are %s",
			name, suggest.Hint(stem(name), configs.Names()), strings.Join(configs.Names(), ", "))
	}
	if err != nil {
		return source{}, fault.Inputf("%s: %w", name, safefile.Cause(err))
	}
	src, err := parseSource(name, text)
	src.dir = filepath.Dir(name)
	if _, ok := path.Builtin(); ok {
		src.dir = builtinPrefix
	}
	return src, err
}

func readLimited(path Path) ([]byte, error) {
	file, err := path.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(file, limits.ConfigBytes+1))
	if len(text) > limits.ConfigBytes {
		return nil, fmt.Errorf("it is larger than the limit of %d bytes for a config", limits.ConfigBytes)
	}
	return text, err
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }
