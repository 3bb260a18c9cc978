package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/internal/suggest"
	"github.com/hetsim/hetsim/internal/words"
)

var (
	tunedSettings = []string{"tilt", "azimuth", "power", "channel", "offset", "carrier", "site", "sleep"}
	tuningGoals   = []string{"capacity", "throughput", "coverage", "energy"}
)

// planOnlyFlags says of each flag of plan that means nothing to tune what to use.
var planOnlyFlags = [][2]string{
	{"target", "state the load to carry with --demand MBPS, and the share of users with --share"},
	{"objective", "choose what to improve with --goal"},
	{"gap", "its search proves no gap. Set its work with --set plan.effort=N"},
	{"time-limit", "set its work with --set plan.effort=N, or stop it with Ctrl-C, which keeps the best so far"},
	{"method", "its users attach by today's rule. Choose that with --set today.rule=NAME"},
	{"score", "its users attach by today's rule. Score an assignment with hetsim plan --score"},
}

// registerTerms adds the flags that say what to tune, and for what.
func (c *tuneCommand) registerTerms(cmd *cobra.Command) {
	c.addShorthand(cmd, "change", "", "what may change: a `LIST` of "+strings.Join(tunedSettings, ",")+"\n(default the first four, and site with candidates; for energy, sleep and power)", c.expandChange)
	c.addShorthand(cmd, "goal", "capacity", "the `GOAL`: capacity, throughput, coverage or energy", func(text string) ([]string, error) {
		goal, err := oneOf(text, "goal", tuningGoals)
		return []string{"tune.goal=" + goal}, err
	})
	c.addShorthand(cmd, "budget", "", "spend at most `COST` on all changes together", forKey("tune.budget"))
	c.addShorthand(cmd, "max-changes", "", "make at most `N` changes", forKey("tune.max_changes"))
	c.addShorthand(cmd, "lock", "", "leave alone the cells or sites with these `NAMES`, parted by commas; repeatable", c.expandLock)
	c.addShorthand(cmd, "coverage-loss", "", "let this `SHARE` of the users and of the area lose coverage, such as 1%", forShare("tune.coverage_loss"))
	c.addShorthand(cmd, "share", "95%", "the `SHARE` of the users to satisfy, or of each floor to cover", forShare("tune.coverage_share", "demand.target_share"))
	c.addShorthand(cmd, "rssi", "", "a place is covered from `DBM` of an access point, such as -67", forDBm("plan.rssi_threshold_dbm", "-67"))
	c.addShorthand(cmd, "rsrp", "", "a place is covered from an RSRP of `DBM`, such as -100", forDBm("plan.rsrp_threshold_dbm", "-100"))
	c.addShorthand(cmd, "years", "", "for capacity, carry the load after `N` years of growth (default 1 with --growth, else 0)", forKey("tune.years"))
	c.addShorthand(cmd, "off-peak", "20%", "for energy, the traffic off peak as a `SHARE` of the busy hour's", forShare("tune.off_peak_share"))
	for name, choices := range map[string][]string{"change": tunedSettings, "goal": tuningGoals} {
		_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)) // The flag exists.
	}
	for _, flag := range planOnlyFlags {
		cmd.Flags().String(flag[0], "", "")
		cmd.Flags().Lookup(flag[0]).Hidden = true
	}
}

func (c *tuneCommand) check(cmd *cobra.Command, name string) error {
	for _, flag := range planOnlyFlags {
		if cmd.Flags().Changed(flag[0]) {
			return fault.Inputf("--%s is for hetsim plan, and means nothing to tune: %s", flag[0], flag[1])
		}
	}
	if name == "" && !c.namesNetwork(cmd) {
		return fault.Inputf("say what to tune: a config, as in hetsim tune town, or --sites FILE, --survey FILE or --walls FILE")
	}
	return cmp.Or(checkDrop(c.drop), c.checkGoal(cmd, name))
}

// checkGoal refuses a flag that the goal, which may be the config's, would pass over.
func (c *tuneCommand) checkGoal(cmd *cobra.Command, name string) error {
	for _, flag := range [][2]string{{"years", "capacity"}, {"off-peak", "energy"}} {
		if !cmd.Flags().Changed(flag[0]) {
			continue
		}
		cfg, err := config.Load(name, slices.Concat(c.config.set, overridesOf(c.typed))...)
		if err == nil && cfg.Tune.Goal != flag[1] { // Loading the network names any error better.
			return fault.Inputf("--%s is for --goal %s, and the goal is %s", flag[0], flag[1], cfg.Tune.Goal)
		}
	}
	return nil
}

// oneOf returns the choice that a word stands for, in any case and also as a plural.
func oneOf(word, noun string, choices []string) (string, error) {
	choice := strings.TrimSuffix(strings.ToLower(word), "s")
	if !slices.Contains(choices, choice) {
		return "", fmt.Errorf("there is no %s %q%s: use one of %s", noun, word, suggest.Hint(strings.ToLower(word), choices), strings.Join(choices, ", "))
	}
	return choice, nil
}

func (c *tuneCommand) expandChange(text string) ([]string, error) {
	typed := strings.FieldsFunc(text, func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	if len(typed) == 0 {
		return nil, errors.New("name some of " + strings.Join(tunedSettings, ", "))
	}
	for _, word := range typed {
		setting, err := oneOf(word, "setting", tunedSettings)
		if strings.HasPrefix(strings.ToLower(word), "width") {
			return nil, errors.New("the width changes with the channel: use channel")
		} else if err != nil {
			return nil, err
		}
		if !slices.Contains(c.changes, setting) {
			c.changes = append(c.changes, setting)
		}
	}
	return listOverride("tune.change", c.changes), nil
}

// takeSettings adds to --change the arguments that a shell split from its list at spaces, and returns the others.
func (c *tuneCommand) takeSettings(args []string) []string {
	return slices.DeleteFunc(slices.Clone(args), func(arg string) bool {
		if len(c.changes) == 0 || fileExists(arg) {
			return false
		}
		overrides, err := c.expandChange(arg)
		if err == nil {
			c.typed = append(c.typed, shorthand{"--change " + strings.Join(c.changes, ","), overrides})
		}
		return err == nil
	})
}

func (c *tuneCommand) expandLock(text string) ([]string, error) {
	before := len(c.locks)
	for name := range strings.SplitSeq(text, ",") {
		if name = strings.TrimSpace(name); name != "" {
			c.locks = append(c.locks, name)
		}
	}
	if len(c.locks) == before {
		return nil, errors.New("name a cell or a site")
	}
	return listOverride("tune.locked", c.locks), nil
}

func listOverride(key string, texts []string) []string {
	list, _ := json.Marshal(texts) // Texts always can be, and TOML reads them.
	return []string{key + "=" + string(list)}
}

// forShare refuses a bare 95, as a bare 1 could then mean all or 1%.
func forShare(keys ...string) expansion {
	return func(text string) (overrides []string, err error) {
		number, isPercent := strings.CutSuffix(text, "%")
		share, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
		if isPercent {
			share /= 100
		}
		if err != nil || !(share >= 0 && share <= 1) {
			return nil, errors.New("use a share up to 1, such as 0.95, or a percentage, such as 95%")
		}
		for _, key := range keys {
			overrides = append(overrides, key+"="+words.Plain(share, 12))
		}
		return overrides, nil
	}
}

// forDBm takes the minus signs that a word processor writes, and the unit.
func forDBm(key, example string) expansion {
	return func(text string) ([]string, error) {
		text = strings.NewReplacer("−", "-", "–", "-", "‑", "-", "dbm", "").Replace(strings.ToLower(text))
		dBm, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if err != nil || !numeric.Finite(dBm) || dBm >= 0 {
			return nil, errors.New("use a level in dBm, below 0, such as " + example)
		}
		return []string{key + "=" + words.Plain(dBm, 12)}, nil
	}
}
