package studyreport

import (
	"bytes"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"
	"github.com/kballard/go-shellquote"

	"github.com/hetsim/hetsim/configs"
	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/page"
)

// repeatSection works from the manifest, so that it is the same however the
// study was split, resumed or redrawn.
func (s *studyPage) repeatSection() (page.Section, error) {
	var settings strings.Builder
	encoder := toml.NewEncoder(&settings)
	encoder.Indent = ""
	if err := encoder.Encode(s.Config); err != nil {
		return page.Section{}, err
	}
	section := page.Section{Name: "Repeat", Title: "Repeat this study", Lead: "This gives the same results and the same page, on any number of cores."}
	command, isBuiltin := s.builtinCommand()
	name := s.manifest.Name
	if !isBuiltin {
		command, name = "hetsim run repeat.toml", "repeat"
		section.Lead = "Save the settings below as repeat.toml" + words.Between(", beside ", s.inputNames(), "") + ". They include any that were given on the command line."
	}
	if names := slices.Sorted(maps.Keys(s.manifest.Policies)); len(names) > 0 {
		section.Lead += " Policies are programs of their own: add --policy for " + strings.Join(names, ", ") + "."
	}
	flags, err := s.redrawFlags()
	if err != nil {
		return section, err
	}
	if len(flags) > 0 {
		command += "\n" + shellquote.Join(append([]string{"hetsim", "report", "results/" + name}, flags...)...)
		section.Lead += " The second command draws it as it is shown here."
	}
	section.Blocks = []page.Block{{Code: command}, {Fold: "Every setting", Code: settings.String()}}
	return section, nil
}

// redrawFlags returns those with which hetsim report turns the page of the run into this one. The
// formats and sizes of the figures' files do not show on it.
func (s *studyPage) redrawFlags() (flags []string, err error) {
	cfg, _, err := studyLook(s.Config, nil)
	if err != nil {
		return nil, err
	}
	for _, list := range []struct {
		flag       string
		ran, drawn []string
	}{{"--methods=", cfg.Figures.Methods, s.look.Methods}, {"--metrics=", cfg.Figures.Metrics, s.look.Metrics}, {"--set=figures.keys=", cfg.Figures.Keys, s.look.Keys}} {
		if !slices.Equal(list.ran, list.drawn) {
			flags = append(flags, strings.SplitN(list.flag+cmp.Or(strings.Join(list.drawn, ","), "[]"), "=", 2)...)
		}
	}
	if cfg.Figures.CDFPoints != s.look.CDFPoints {
		flags = append(flags, "--set", fmt.Sprint("figures.cdf_points=", s.look.CDFPoints))
	}
	stated, _ := s.Config["baseline"].(string)
	usual := slices.DeleteFunc(slices.Clone(setup.UsualBaselines), func(name string) bool { return !slices.Contains(s.Methods, name) })
	if s.Baseline != cmp.Or(stated, cmp.Or(usual...), s.Methods[len(s.Methods)-1]) {
		flags = append(flags, "--baseline", s.Baseline)
	}
	return flags, nil
}

func (s *studyPage) inputNames() string {
	var names []string
	for _, input := range s.manifest.Inputs {
		names = append(names, input[:max(strings.LastIndexByte(input, ' '), 0)])
	}
	return strings.Join(names, " and ")
}

// builtinCommand names a built-in config and a few changes to it, where loading
// these gives exactly the study's settings.
func (s *studyPage) builtinCommand() (command string, ok bool) {
	const mostCharacters = 300
	if !slices.Contains(configs.Names(), s.manifest.Name) || !s.hasBuiltinInputs() {
		return "", false
	}
	want, words := flatSettings(s.Config), []string{"hetsim", "run", s.manifest.Name}
	var changes []string
	have := builtinSettings(s.manifest.Name)
	for _, key := range slices.Sorted(maps.Keys(want)) {
		if have[key] != want[key] {
			value := want[key]
			if (key == "users" || key == "methods" || strings.HasPrefix(key, "figures.")) && value != "[]" {
				value = strings.NewReplacer("[", "", "]", "", `"`, "").Replace(value)
			}
			changes = append(changes, key+"="+strings.Trim(value, `"`))
			words = append(words, "--set", changes[len(changes)-1])
		}
	}
	if len(changes) > 0 {
		have = builtinSettings(s.manifest.Name, changes...)
	}
	command = shellquote.Join(words...)
	return command, len(command) <= mostCharacters && maps.Equal(have, want)
}

// hasBuiltinInputs tells the files of a built-in config from edited copies of them.
func (s *studyPage) hasBuiltinInputs() bool {
	return !slices.ContainsFunc(s.manifest.Inputs, func(input string) bool {
		name, digest, _ := strings.Cut(input, " ")
		text, err := fs.ReadFile(configs.Files(), name)
		return err != nil || digest != fmt.Sprintf("%x", sha256.Sum256(text))
	})
}

// builtinSettings returns a built-in config as a manifest has it, or nil.
func builtinSettings(name string, changes ...string) map[string]string {
	cfg, err := config.Load("builtin:"+name+".toml", changes...)
	if err != nil {
		return nil
	}
	grid, err := cfg.Grid()
	if err != nil {
		return nil
	}
	return flatSettings(grid.Resolved())
}

// flatSettings returns each dotted key's value as JSON.
func flatSettings(resolved map[string]any) map[string]string {
	flat := map[string]string{}
	var add func(prefix string, tree map[string]any)
	add = func(prefix string, tree map[string]any) {
		for key, value := range tree {
			if inner, isTable := value.(map[string]any); isTable {
				add(prefix+key+".", inner)
			} else {
				text, _ := json.Marshal(value) // The manifest was written so.
				flat[prefix+key] = string(bytes.Replace(text, []byte(`"builtin:`), []byte(`"`), 1))
			}
		}
	}
	add("", resolved)
	return flat
}
