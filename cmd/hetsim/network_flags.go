package main

import (
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/plan"
)

// networkFlags describe a network: its files, the shorthands for config keys, and the config's own flags.
// A command calls register, adds its own flags, and ends with config.register.
type networkFlags struct {
	config  configFlags
	imports importFlags
	// typed holds the shorthands that were given, and files those that name files, once they are loaded.
	typed, files []shorthand
}

// A shorthand is a flag as it was typed, and what it stands for in the form of --set.
type shorthand struct {
	typed     string
	overrides []string
}

// An expansion turns a flag's text into overrides.
type expansion func(text string) ([]string, error)

func forKey(key string) expansion {
	return func(text string) ([]string, error) { return []string{key + "=" + text}, nil }
}

// register adds the flags for files and the usual shorthands, but for those that it is to leave out.
func (f *networkFlags) register(cmd *cobra.Command, without ...string) {
	all := &cobra.Command{}
	all.Flags().SortFlags, cmd.Flags().SortFlags = false, false
	f.imports.register(all)
	f.addShorthand(all, "demand", "1", "an active user asks for `MBPS` Mbit/s", forKey("demand.mbps"))
	f.addShorthand(all, "growth", "25%", "demand grows by `SHARE` a year, such as 0.4 or 40%", expandGrowth)
	f.addShorthand(all, "candidates", "", "choose new sites among those in `FILE`, or among so many on a grid", expandCandidates)
	f.addShorthand(all, "budget", "", "spend at most `COST` on new sites; each costs 1 unless the file says", forKey("candidates.budget"))
	f.addShorthand(all, "target", "", "choose the cheapest new sites that give 95% of users `MBPS` Mbit/s in the busy hour", forKey("candidates.target_mbps"))
	f.addShorthand(all, "objective", "pf", "what to maximise, by `NAME`: pf, sum, maxmin or alpha", forKey("problem.objective"))
	f.addShorthand(all, "alpha", "", alphaUsage, func(text string) ([]string, error) {
		_, err := parseAlpha(text)
		return []string{"problem.alpha=" + text}, err
	})
	f.addShorthand(all, "gap", "", "stop a search once this `GAP` is proved, such as 0.005 or 0.5%", func(text string) ([]string, error) {
		gap, err := parseGap(text)
		return []string{fmt.Sprint("solver.gap=", gap)}, err
	})
	f.addShorthand(all, "time-limit", "", "stop each search after `TIME`, such as 500ms, 30s or 2m", func(text string) ([]string, error) {
		limit, err := parseTimeLimit(text)
		return []string{fmt.Sprint("solver.time_limit_s=", limit.Seconds())}, err
	})
	all.Flags().VisitAll(func(flag *pflag.Flag) {
		if !slices.Contains(without, flag.Name) {
			cmd.Flags().AddFlag(flag)
		}
	})
}

// addShorthand adds a flag that stands for config keys.
func (f *networkFlags) addShorthand(cmd *cobra.Command, name, shownDefault, usage string, expand expansion) {
	addFlag(cmd, name, shownDefault, usage, func(text string) error {
		overrides, err := expand(text)
		f.typed = append(f.typed, shorthand{"--" + name + " " + text, overrides})
		return err
	})
}

// load returns the plan of a config with the flags' files. It may be called for several configs.
func (f *networkFlags) load(name string) (*plan.Plan, error) {
	files, err := f.imports.read()
	if err != nil {
		return nil, err
	}
	return f.loadWith(name, files)
}

// loadWith is load with other files.
func (f *networkFlags) loadWith(name string, files plan.Files) (*plan.Plan, error) {
	if err := f.config.checkWorkers(); err != nil {
		return nil, err
	}
	flags := f.config
	flags.set = slices.Concat(flags.set, overridesOf(f.typed))
	f.files = append(f.files, fileShorthands(files)...)
	p, err := plan.Load(name, flags.overrides()...)
	if err == nil {
		p, err = p.With(files)
	}
	return p, f.asTyped(err)
}

// asTyped makes an error about a config key name the flag that set it.
func (f *networkFlags) asTyped(err error) error { return asTyped(err, slices.Concat(f.typed, f.files)) }

func overridesOf(shorthands []shorthand) (overrides []string) {
	for _, s := range shorthands {
		overrides = append(overrides, s.overrides...)
	}
	return overrides
}

// expandGrowth refuses a bare 40, which would otherwise mean 4,000%.
func expandGrowth(text string) ([]string, error) {
	const mostBareGrowth = 1
	number, isPercent := strings.CutSuffix(text, "%")
	growth, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !isPercent && growth > mostBareGrowth {
		return nil, fmt.Errorf("use a share up to %d, such as 0.4, or a percentage, such as 40%% or 150%%", mostBareGrowth)
	}
	if isPercent {
		growth /= 100
	}
	return []string{fmt.Sprint("demand.yearly_growth=", growth)}, nil
}

func expandCandidates(text string) ([]string, error) {
	if _, err := strconv.Atoi(text); err == nil && !fileExists(text) {
		return []string{"candidates.file=", "candidates.grid=" + text}, nil
	}
	return []string{"candidates.grid=0", "candidates.file=" + text}, nil
}

// fileShorthands returns the flags that name files or choose a part of them, with the keys that [plan.Plan.With] sets.
func fileShorthands(f plan.Files) (given []shorthand) {
	area, otherArea := "filter.area", "filter.polygon"
	if fileExists(f.Area) || strings.HasSuffix(strings.ToLower(f.Area), "json") {
		area, otherArea = otherArea, area
	}
	if f.Area != "" {
		given = append(given, shorthand{"--area " + f.Area, []string{otherArea + "="}})
	}
	given = append(given, textShorthands([][3]string{
		{"--sites", "sites.file", f.Sites}, {"--users", "user_list.file", f.Users}, {"--survey", "survey.file", f.Survey},
		{"--radios", "survey.radios", f.Radios}, {"--area", area, f.Area}, {"--calibration", "calibration.path", f.Calibration},
		{"--terrain", "terrain.path", f.Terrain}, {"--buildings", "buildings.file", f.Buildings}, {"--population", "population.file", f.Population},
		{"--walls", "walls.file", f.Walls}, {"--decimal", "sites.decimal", f.Decimal},
	})...)
	lists := [][]string{f.Operator, f.Technology, f.Band, f.Building, f.Floor}
	for i, name := range []string{"operator", "technology", "band", "building", "floor"} {
		if lists[i] != nil {
			list, _ := json.Marshal(lists[i]) // Texts always can be, and TOML reads them.
			given = append(given, shorthand{"--" + name + " " + strings.Join(lists[i], ","), []string{"filter." + name + "=" + string(list)}})
		}
	}
	return given
}

// textShorthands returns those of some flags, each a name, a key and a text, that have a text.
func textShorthands(flags [][3]string) (given []shorthand) {
	for _, flag := range flags {
		if name, key, text := flag[0], flag[1], flag[2]; text != "" {
			given = append(given, shorthand{name + " " + text, []string{key + "=" + text}})
		}
	}
	return given
}

func asTyped(err error, shorthands []shorthand) error {
	if err == nil {
		return nil
	}
	for _, s := range shorthands {
		for _, override := range s.overrides {
			if rest, found := strings.CutPrefix(err.Error(), "--set "+override+":"); found {
				return fault.Inputf("%s:%s", s.typed, rest)
			}
		}
	}
	return err
}
