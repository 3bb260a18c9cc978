package launch

import (
	"io"
	"os"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/study"
)

// load reads the config for the study, and again for what is done around it.
func (j *job) load() (err error) {
	if j.text, err = j.configText(); err != nil {
		return err
	}
	if j.text == nil {
		if j.study, err = study.Load(j.Config, j.Overrides...); err == nil {
			j.cfg, err = setup.Checked(config.Load(j.Config, j.Overrides...))
		}
	} else if j.study, err = study.Parse(j.Config, string(j.text), j.Overrides...); err == nil {
		j.cfg, err = setup.Checked(config.ParseAt(j.Config, string(j.text), j.Overrides...))
	}
	if err != nil || j.JournalOnly {
		return err
	}
	return j.cfg.CheckFigureSize()
}

// configText reads a config once, as it may be a pipe or be edited meanwhile. It
// returns nil for a built-in one, and for whatever config.Load will refuse.
func (j *job) configText() ([]byte, error) {
	switch j.Submitted {
	case "":
	case builtinConfig:
		return nil, nil
	default:
		return os.ReadFile(j.Submitted)
	}
	if info, err := os.Stat(j.Config); err != nil || info.IsDir() {
		return nil, nil
	}
	file, err := os.Open(j.Config)
	if err != nil {
		return nil, fault.Input(err)
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(file, limits.ConfigBytes+1))
	if len(text) > limits.ConfigBytes {
		err = fault.Inputf("%s is larger than the limit of %d bytes for a config", j.Config, limits.ConfigBytes)
	}
	return text, err
}
