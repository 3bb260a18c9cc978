package main

import (
	"bufio"
	"cmp"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/slurm"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/study"
)

// builtinConfig tells a task that there is no copy of the config to read.
const builtinConfig = "-"

func (c *runCommand) parseTasks(text string) (err error) {
	tasks, atOnce, throttled := strings.Cut(text, "%")
	if c.tasks, err = strconv.Atoi(tasks); err != nil || c.tasks < 1 || c.tasks > limits.Shards {
		return fmt.Errorf("use 1 to %d tasks", limits.Shards)
	}
	if c.tasksAtOnce, err = strconv.Atoi(atOnce); throttled && (err != nil || c.tasksAtOnce < 1) {
		return errors.New("write N%M, as in 100%10, to run M of the N tasks at a time")
	}
	return nil
}

// submit is --slurm. It is not done if every row is finished, and only the
// report is left to write.
func (c *runCommand) submit(cmd *cobra.Command, cfg *config.Config, text []byte, s *study.Study, options study.Options) (done bool, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil && !c.dryRun {
		return false, errors.New("--slurm needs sbatch on the PATH; --dry-run prints the scripts without it")
	}
	job, err := c.slurmStudy(cfg, options.Dir)
	if err != nil {
		return false, err
	}
	// The queue comes before the journal, so that a task that ends between the two is in one of them.
	if err := job.FindQueued(cmd.Context()); err != nil && !c.dryRun {
		options.Notice(fmt.Sprintf("shards that wait already may be queued again, as the queue cannot be read: %v", err))
	}
	if count := job.Queued.Count; count > 0 && count != job.Count {
		options.Notice(fmt.Sprintf("the study is in the queue as %s, and keeps that number until they have ended", words.Counted(count, "shard")))
		job.Count = count
	}
	job.FindArraySize(cmd.Context())
	if options.Shard.Count = job.Count; c.dryRun {
		return true, c.printScript(cmd, job, s, options)
	}
	missing, err := s.Reserve(cmd.Context(), options)
	if err != nil || len(missing) == 0 {
		return false, err
	}
	job.Shards = unqueued(job, missing)
	if err := freeze(&job, text); err != nil {
		return false, err
	}
	submitted, err := job.Submit(cmd.Context())
	if err != nil {
		return false, err
	}
	return true, c.printSubmission(cmd.OutOrStdout(), submitted, job.Queued, options.Dir)
}

func unqueued(job slurm.Study, shards []int) []int {
	return slices.DeleteFunc(append([]int{}, shards...), func(shard int) bool {
		_, isQueued := slices.BinarySearch(job.Queued.Shards, shard)
		return isQueued
	})
}

func (c *runCommand) printSubmission(w io.Writer, submitted, queued slurm.Jobs, dir string) error {
	arrays, merge := slices.Concat(submitted.Arrays, queued.Arrays), cmp.Or(submitted.Merge, queued.Merge)
	if c.json {
		return folder.EncodeJSON(w, map[string]any{
			"array_job": arrays[0], "array_jobs": arrays, "merge_job": merge, "cluster": submitted.Cluster,
			"shards": submitted.Shards, "queued_shards": append([]int{}, queued.Shards...), "dir": dir,
		})
	}
	describe := func(jobs slurm.Jobs) string {
		return fmt.Sprintf("job %s %s for %s of %d (%s)", words.Plural(len(jobs.Arrays), "array"), words.Sentence(jobs.Arrays, 12),
			words.Counted(len(jobs.Shards), "shard"), jobs.Count, slurm.Ranges(jobs.Shards))
	}
	if len(queued.Arrays) > 0 {
		fmt.Fprintf(w, "The queue already has %s.\n", describe(queued))
	}
	switch {
	case len(submitted.Arrays) > 0:
		fmt.Fprintf(w, "Submitted %s, and merge job %s.\n", describe(submitted), merge)
	case submitted.Merge != "":
		fmt.Fprintf(w, "Submitted merge job %s.\n", merge)
	default:
		fmt.Fprintf(w, "It has merge job %s too, so there is nothing to submit.\n", merge)
	}
	if submitted.Cluster != "" {
		fmt.Fprintf(w, "The jobs are on the cluster %s.\n", terminal.Printable(submitted.Cluster))
	}
	_, err := fmt.Fprintf(w, "Results will be in %s, and logs in %s.\n", dir, filepath.Join(dir, "slurm"))
	return err
}

// printScript is --slurm with --dry-run.
func (c *runCommand) printScript(cmd *cobra.Command, job slurm.Study, s *study.Study, options study.Options) error {
	f, err := s.Forecast(cmd.Context(), options)
	if err != nil {
		return err
	}
	script := "#!/bin/sh\n# Every row is in the journal already: there is nothing to submit.\n"
	if job.Shards = unqueued(job, f.MissingShards); len(f.MissingShards) > 0 {
		script = job.Script()
	}
	if len(job.Queued.Shards) > 0 {
		options.Notice("the script leaves out the shards that are in the queue already: " + slurm.Ranges(job.Queued.Shards))
	}
	if f.Done < f.Rows {
		options.Notice(fmt.Sprintf("task 0 has %s to compute: %s on %s of this machine", words.Counted(f.Rows-f.Done, "row"), forecastTime(f, "about"), words.Counted(f.Workers, "worker")))
	}
	if c.json {
		return folder.EncodeJSON(cmd.OutOrStdout(), map[string]any{"script": script, "shards": job.Shards, "dir": options.Dir})
	}
	_, err = fmt.Fprint(cmd.OutOrStdout(), script)
	return err
}

func (c *runCommand) slurmStudy(cfg *config.Config, dir string) (slurm.Study, error) {
	options, optionsErr := slurm.ParseOptions(c.sbatch)
	program, programErr := os.Executable()
	workDir, workDirErr := os.Getwd()
	dir, dirErr := filepath.Abs(dir)
	name := cfg.Origin()
	if name[0] == '-' {
		name = "./" + name
	}
	task := []string{program, "run", name, "--out=" + dir, "--journal-only"}
	for _, flag := range []struct {
		name   string
		values []string
	}{{"set", c.overrides()}, {"policy", c.policies}, {"policy-file", c.policyFiles}} {
		for _, value := range flag.values {
			task = append(task, "--"+flag.name+"="+value)
		}
	}
	if len(c.policies) > 0 {
		task = append(task, "--policy-timeout="+c.policyTimeout.String())
	}
	key, keyErr := c.submissionKey(cfg, program, dir)
	return slurm.Study{
		Key: key, Name: cfg.Name(), Dir: filepath.Join(dir, "slurm"), WorkDir: workDir,
		Task: task, Merge: []string{program, "report", dir}, Workers: c.workers, Count: c.tasks, AtOnce: c.tasksAtOnce, Options: options,
	}, cmp.Or(optionsErr, programErr, workDirErr, dirErr, keyErr)
}

// submissionKey is a digest of what decides a task's rows and where they go. Input
// files have no part in it, since a task reads them only when it starts.
func (c *runCommand) submissionKey(cfg *config.Config, program, dir string) (string, error) {
	grid, gridErr := cfg.Grid()
	code, err := os.ReadFile(program)
	if err = cmp.Or(gridErr, err); err != nil {
		return "", err
	}
	settings, digest := grid.Resolved(), sha256.New()
	delete(settings, "figures")
	digest.Write(code)
	err = json.NewEncoder(digest).Encode([]any{dir, settings, c.policies, c.policyFiles, c.policyTimeout})
	return fmt.Sprintf("jobs-%x", digest.Sum(nil)[:6]), err
}

// freeze points the jobs at copies of the program and the config, which may be
// rebuilt or edited while the jobs wait.
func freeze(job *slurm.Study, configText []byte) error {
	if err := folder.MakeIgnored(job.Dir); err != nil {
		return err
	}
	code, err := os.ReadFile(job.Task[0])
	if err != nil {
		return err
	}
	program, err := keepCopy(job.Dir, filepath.Base(job.Task[0]), code)
	if err != nil {
		return err
	}
	configCopy := builtinConfig
	if configText != nil {
		if configCopy, err = keepCopy(job.Dir, "config.toml", configText); err != nil {
			return err
		}
	}
	job.Task[0], job.Merge[0] = program, program
	job.Task = append(job.Task, "--submitted="+configCopy)
	return os.Chmod(program, 0o755)
}

// keepCopy writes a file into a subfolder that is named after its contents.
func keepCopy(dir, name string, data []byte) (string, error) {
	digest := sha256.Sum256(data)
	kept := filepath.Join(dir, fmt.Sprintf("%x", digest[:6]), name)
	if _, err := os.Stat(kept); err == nil {
		return kept, nil
	}
	if err := safefile.MakeDir(filepath.Dir(kept)); err != nil {
		return "", err
	}
	return kept, safefile.Write(kept, func(w *bufio.Writer) error { w.Write(data); return nil })
}
