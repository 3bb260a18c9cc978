package config

import (
	"io"
	"os"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/configs"
)

// A Path names a file. In a config it is relative to the config; once decoded,
// to the working folder. The empty path names nothing.
type Path string

// builtinPrefix marks a file that is embedded beside a built-in config.
const builtinPrefix = "builtin:"

// Builtin returns the file's name among the embedded ones, if it is one.
func (p Path) Builtin() (name string, ok bool) { return strings.CutPrefix(string(p), builtinPrefix) }

// Open opens the file, be it embedded or on disk.
func (p Path) Open() (io.ReadCloser, error) {
	if name, ok := p.Builtin(); ok {
		return configs.Files().Open(name)
	}
	return os.Open(string(p))
}

// A NumberOrRule is a number or, where Rule is not empty, one of the key's choices.
type NumberOrRule struct {
	Number float64
	Rule   string
}

// mostPercent leaves room for many cells, which together carry many times their fastest link.
const mostPercent = 1_000_000

// percent returns the N of a rule "N%".
func (n NumberOrRule) percent() (float64, bool) {
	digits, isShare := strings.CutSuffix(n.Rule, "%")
	if !isShare {
		return 0, false
	}
	percent, err := strconv.ParseFloat(digits, 64)
	return percent, err == nil
}

func (n NumberOrRule) String() string {
	if n.Rule != "" {
		return n.Rule
	}
	return strconv.FormatFloat(n.Number, 'g', -1, 64)
}

// A Table is a TOML table whose keys are not known in advance. Its values are
// bool, int64, float64, string, []any or map[string]any.
type Table map[string]any
