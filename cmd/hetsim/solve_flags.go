package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/suggest"
)

// addSettingsFlags adds the flags that choose and tune a method. Their ranges are
// those of a config's [solver] table.
func addSettingsFlags(cmd *cobra.Command, s *assign.Settings) {
	methods := assign.Methods()
	s.Method = "auto"
	addFlag(cmd, "method", s.Method, "the method, by `NAME`", func(text string) error {
		if s.Method = strings.ToLower(text); !slices.Contains(methods, s.Method) {
			return fmt.Errorf("there is no method %q%s: use one of %s", text, suggest.Hint(text, methods), strings.Join(methods, ", "))
		}
		return nil
	})
	_ = cmd.RegisterFlagCompletionFunc("method", cobra.FixedCompletions(methods, cobra.ShellCompDirectiveNoFileComp)) // The flag exists.
	addFlag(cmd, "time-limit", "", "stop the search after `TIME`, such as 500ms, 30s or 2m", func(text string) (err error) {
		s.TimeLimit, err = parseTimeLimit(text)
		return err
	})
	addFlag(cmd, "gap", "", "stop the search once this `GAP` is proved, such as 0.005 or 0.5%", func(text string) (err error) {
		s.Gap, err = parseGap(text)
		return err
	})
	number := func(name, shownDefault, usage string, low, high float64, into *float64) {
		addFlag(cmd, name, shownDefault, usage, func(text string) (err error) {
			*into, err = parseBetween(text, low, high)
			return err
		})
	}
	number("effort", "1", "scale the work limit of auto by `X`", 1e-9, 1e6, &s.Effort)
	cmd.Flags().Uint64Var(&s.Seed, "seed", 1, "seed `N` of the methods that draw random numbers")
	addFlag(cmd, "workers", "all", "use `N` cores; the answer never depends on it", func(text string) (err error) {
		if s.Workers, err = strconv.Atoi(text); text != "all" && (err != nil || s.Workers < 0 || s.Workers > limits.Workers) {
			return fmt.Errorf("use 1 to %d, or 0 for all cores", limits.Workers)
		}
		return nil
	})
	number("lambda0", "1", "the first penalty weight λ₀ of the paper's methods, `X` > 0", 1e-300, 1e12, &s.Lambda0)
	number("rho", "2", "the factor ρ by which their penalty weight grows, `X` ≥ 1", 1, 1e6, &s.Rho)
	number("epsilon", "1e-6", "the distance ε from a binary point at which they may stop, `X` > 0", 1e-300, 1e6, &s.Epsilon)
	addFlag(cmd, "bias-db", "", "what range-expansion adds to each tier, as `pico=6,wifi=3` (default 6 for all but macro)", func(text string) error {
		return parseBiases(text, s)
	})
	addFlag(cmd, "wifi-threshold-dbm", "-75", "the weakest WiFi signal, in `DBM`, that wifi-first joins where signals are known", func(text string) error {
		threshold, err := parseBetween(text, -200, 0)
		s.WiFiThresholdDBm = &threshold
		return err
	})
}

// parseBetween takes a tiny positive low end for "above 0".
func parseBetween(text string, low, high float64) (float64, error) {
	number, err := strconv.ParseFloat(text, 64)
	switch {
	case err == nil && low <= number && number <= high:
		return number, nil
	case 0 < low && low < 1e-6:
		return 0, fmt.Errorf("it must be a number above 0 and at most %g", high)
	}
	return 0, fmt.Errorf("it must be a number of at least %g and at most %g", low, high)
}

func parseTimeLimit(text string) (time.Duration, error) {
	if seconds, err := parseBetween(text, 0, 1e9); err == nil {
		return time.Duration(seconds * float64(time.Second)), nil
	}
	limit, err := time.ParseDuration(text)
	if err != nil || limit < 0 {
		return 0, errors.New("write a time such as 500ms, 30s or 2m; a bare number is seconds, and 0 is no limit")
	}
	return limit, nil
}

func parseGap(text string) (float64, error) {
	whole := 1.0
	number, isPercent := strings.CutSuffix(text, "%")
	if isPercent {
		whole = 100
	}
	gap, err := parseBetween(strings.TrimSpace(number), 0, whole)
	if err != nil {
		return 0, errors.New("write a share between 0 and 1, such as 0.005, or a percentage, such as 0.5%")
	}
	return gap / whole, nil
}

func parseBiases(text string, s *assign.Settings) error {
	if s.TierBiasDB == nil {
		s.TierBiasDB = map[string]float64{}
	}
	for part := range strings.SplitSeq(text, ",") {
		tier, number, _ := strings.Cut(part, "=")
		bias, err := parseBetween(strings.TrimSpace(number), -100, 100)
		if err != nil {
			return fmt.Errorf("%q: write a tier and its bias between -100 and 100 dB, such as pico=6", part)
		}
		s.TierBiasDB[strings.TrimSpace(tier)] = bias
	}
	return nil
}
