package studyreport

import (
	"bytes"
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
	section := page.Section{Name: "Repeat", Title: "Repeat this study", Lead: "This command gives the same results, on any number of cores."}
	command, isBuiltin := s.builtinCommand()
	if !isBuiltin {
		command = "hetsim run repeat.toml"
		section.Lead = "Save the settings below as repeat.toml" + words.Between(", beside ", s.inputNames(), "") + ". They include any that were given on the command line."
	}
	if names := slices.Sorted(maps.Keys(s.manifest.Policies)); len(names) > 0 {
		section.Lead += " Policies are programs of their own: add --policy for " + strings.Join(names, ", ") + "."
	}
	section.Blocks = []page.Block{{Code: command}, {Fold: "Every setting", Code: settings.String()}}
	return section, nil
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
			if key == "users" || key == "methods" {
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

// flatSettings returns each dotted key's value as JSON, but for those of the figures.
func flatSettings(resolved map[string]any) map[string]string {
	flat := map[string]string{}
	var add func(prefix string, tree map[string]any)
	add = func(prefix string, tree map[string]any) {
		for key, value := range tree {
			if inner, isTable := value.(map[string]any); isTable {
				add(prefix+key+".", inner)
			} else if prefix != "figures." {
				text, _ := json.Marshal(value) // The manifest was written so.
				flat[prefix+key] = string(bytes.Replace(text, []byte(`"builtin:`), []byte(`"`), 1))
			}
		}
	}
	add("", resolved)
	return flat
}
