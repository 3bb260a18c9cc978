package main

import (
	"cmp"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/setup"
)

// configFlags are the flags of the commands that read a config and fill a folder.
type configFlags struct {
	out     string
	seed    string
	workers int
	set     []string
}

func (f *configFlags) register(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.out, "out", "", "`folder` for the results (default results/<config's name>)")
	flags.StringVar(&f.seed, "seed", "", "seed `N` of every random draw, in place of the config's")
	flags.IntVar(&f.workers, "workers", 0, "use `N` cores (default all); results never depend on it")
	flags.StringArrayVar(&f.set, "set", nil, "give any config `key=value`; repeatable")
}

// overrides returns --set and --seed in the form that config.Load takes.
func (f *configFlags) overrides() []string {
	if f.seed == "" {
		return f.set
	}
	return append(slices.Clone(f.set), "seed="+f.seed)
}

func (f *configFlags) checkWorkers() error {
	if f.workers < 0 || f.workers > limits.Workers {
		return fault.Inputf("--workers %d: use 1 to %d, or 0 for all cores", f.workers, limits.Workers)
	}
	return nil
}

// load checks the flags and reads the config with their overrides.
func (f *configFlags) load(name string) (*config.Config, error) {
	if err := f.checkWorkers(); err != nil {
		return nil, err
	}
	return setup.Checked(config.Load(name, f.overrides()...))
}

// dir returns the folder for the results of the config with the given name.
func (f *configFlags) dir(configName string) string {
	return cmp.Or(f.out, filepath.Join("results", configName))
}

// cores returns the number of workers, which is at least 1.
func (f *configFlags) cores() int { return cmp.Or(f.workers, runtime.GOMAXPROCS(0)) }
