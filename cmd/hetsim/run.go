package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/policy"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/study"
)

func init() { commands = append(commands, newRunCommand) }

type runCommand struct {
	configFlags
	shard               study.Shard
	dryRun, journalOnly bool
	json                bool

	policies, policyFiles []string
	policyTimeout         time.Duration

	tasks, tasksAtOnce int
	sbatch             []string
	// submitted is set in the tasks of --slurm: to the copy of the config, or to builtinConfig.
	submitted string
}

func newRunCommand() *cobra.Command {
	c := &runCommand{policyTimeout: time.Minute}
	cmd := &cobra.Command{
		Use:   "run CONFIG",
		Short: "Run a Monte Carlo study: drops × sweep points × methods",
		Long: `Run every method of a config on every drop at every point of its sweep, and write
tables, figures and a report. CONFIG is a TOML file or a built-in name; 'hetsim init'
lists those.

Finished rows go to a journal as they come. The same command resumes a run that was
stopped, and more drops, points or methods compute only what is new. Results of
another config or build move to a numbered folder inside the results folder.`,
		Example: `  hetsim run paper
  hetsim run hetnet --set drops=20 --set sweep.users=100,200,400
  hetsim run study.toml --dry-run
  hetsim run study.toml --policy 'mine=python3 policy.py'
  hetsim run study.toml --slurm 50 --sbatch '--time=2:00:00 --cpus-per-task=8'`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return fmt.Errorf("give one config, as in 'hetsim run paper', not %d", len(args))
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, args []string) error { return c.run(cmd, args[0]) },
	}
	c.register(cmd)
	flags := cmd.Flags()
	addFlag(cmd, "shard", "", "run only part `i/n` of the study, with i from 0; 'hetsim report' merges the parts", c.parseShard)
	flags.BoolVar(&c.dryRun, "dry-run", false, "print the points, time and disk space, or with --slurm the scripts, and write nothing")
	flags.BoolVar(&c.journalOnly, "journal-only", false, "compute the rows, and leave tables and figures to 'hetsim report'")
	flags.BoolVar(&c.json, "json", false, "print the closing summary as JSON")
	flags.StringArrayVar(&c.policies, "policy", nil, "add your own method, as `NAME=COMMAND`; repeatable")
	flags.StringArrayVar(&c.policyFiles, "policy-file", nil, "a further `file` or folder whose change makes the policies' rows stale; repeatable")
	addFlag(cmd, "policy-timeout", "1m", "the `time` that a policy has for one drop", func(text string) (err error) {
		if c.policyTimeout, err = parseTimeLimit(text); err == nil && c.policyTimeout <= 0 {
			err = errors.New("it must be above 0")
		}
		return err
	})
	addFlag(cmd, "slurm", "", "submit the study to Slurm as `N` array tasks and a merge job; N%M runs M at a time", c.parseTasks)
	flags.StringArrayVar(&c.sbatch, "sbatch", nil, "`options` for sbatch; repeatable")
	flags.StringVar(&c.submitted, "submitted", "", "")
	flags.Lookup("submitted").Hidden = true
	cmd.MarkFlagsMutuallyExclusive("slurm", "shard")
	return cmd
}

func (c *runCommand) parseShard(text string) error {
	index, count, _ := strings.Cut(text, "/")
	i, indexErr := strconv.Atoi(strings.TrimSpace(index))
	n, countErr := strconv.Atoi(strings.TrimSpace(count))
	if indexErr != nil || countErr != nil || n < 1 {
		return errors.New("write i/n, as in 0/4")
	}
	if i < 0 || i >= n {
		return fmt.Errorf("shards count from 0, so i must be from 0 to %d", n-1)
	}
	c.shard = study.Shard{Index: i, Count: n}
	return nil
}

func (c *runCommand) run(cmd *cobra.Command, name string) error {
	start := time.Now()
	text, err := c.configText(name)
	if err != nil {
		return err
	}
	cfg, s, err := c.loadStudy(name, text)
	if err != nil {
		return err
	}
	if err := cfg.CheckFigureSize(); err != nil && !c.journalOnly {
		return err
	}
	if len(c.policyFiles) > 0 && len(c.policies) == 0 {
		return fault.Inputf("--policy-file needs --policy NAME=COMMAND")
	}
	tuneRuntime(c.cores())
	meter := progress.New(cmd.ErrOrStderr(), "rows")
	defer meter.Finish()
	notice := func(message string) { meter.Println(terminal.Printable(message)) }
	options := study.Options{
		Dir: c.dir(cfg.Name()), Workers: c.workers, Shard: c.shard, Reserved: c.submitted != "",
		Progress: meter.Update, Notice: notice,
	}
	// The study sees a policy only as a function, and not the files that it reads.
	policyPaths := slices.Clone(c.policyFiles)
	for _, text := range c.policies {
		command, err := policy.Parse(text, c.policyTimeout, notice)
		if err != nil {
			return err
		}
		defer command.Close()
		version, err := command.Version(c.policyFiles)
		if err != nil {
			return err
		}
		options.Policies = append(options.Policies, study.Policy{Name: command.Name, Version: version, Assign: command.Assign})
		policyPaths = append(policyPaths, command.Paths()...)
	}
	if !c.dryRun && c.submitted == "" {
		if err := folder.ProtectFiles(cmd.Context(), options.Dir, policyPaths, notice); err != nil {
			return err
		}
	}
	switch {
	case c.tasks > 0:
		if done, err := c.submit(cmd, cfg, text, s, options); done || err != nil {
			return err
		}
	case len(c.sbatch) > 0:
		return fault.Inputf("--sbatch needs --slurm N, the number of tasks")
	case c.dryRun:
		return printForecast(cmd, s, options, cfg.Precision != nil, c.json)
	}
	results, err := s.Run(cmd.Context(), options)
	if meter.Finish(); err != nil {
		return err
	}
	defer func() { _ = results.Close() }()
	switch {
	case c.journalOnly && c.json:
		return folder.EncodeJSON(cmd.OutOrStdout(), map[string]any{"dir": results.Dir, "rows": results.Finished, "missing_rows": results.Missing})
	case c.journalOnly:
		notice(fmt.Sprintf("the journal in %s has %d of %d rows", results.Dir, results.Finished, results.Finished+results.Missing))
		return nil
	}
	job := reportJob{cfg: cfg, results: results, dir: results.Dir, workers: c.cores(), meter: meter, start: start, shard: c.shard}
	return job.write(cmd, c.json)
}

// loadStudy reads a config once for the study and once for its report: from its
// text, unless that is nil.
func (c *runCommand) loadStudy(name string, text []byte) (cfg *config.Config, s *study.Study, err error) {
	if text == nil {
		if cfg, err = c.load(name); err == nil {
			s, err = study.Load(name, c.overrides()...)
		}
	} else if cfg, err = config.ParseAt(name, string(text), c.overrides()...); err == nil {
		s, err = study.Parse(name, string(text), c.overrides()...)
	}
	return cfg, s, err
}

// configText reads a config once, as it may be a pipe or be edited meanwhile. It
// returns nil for a built-in one, and for whatever config.Load will refuse.
func (c *runCommand) configText(name string) ([]byte, error) {
	switch c.submitted {
	case "":
	case builtinConfig:
		return nil, nil
	default:
		return os.ReadFile(c.submitted)
	}
	if info, err := os.Stat(name); err != nil || info.IsDir() {
		return nil, nil
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, fault.Input(err)
	}
	defer func() { _ = file.Close() }()
	text, err := io.ReadAll(io.LimitReader(file, limits.ConfigBytes+1))
	if len(text) > limits.ConfigBytes {
		err = fault.Inputf("%s is larger than the limit of %d bytes for a config", name, limits.ConfigBytes)
	}
	return text, err
}
