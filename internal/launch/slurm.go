package launch

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/slurm"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
)

// submit is --slurm. It is not done if every row is finished, and only the
// report is left to write.
func (j *job) submit(ctx context.Context) (done bool, err error) {
	if _, err := exec.LookPath("sbatch"); err != nil && !j.DryRun {
		return false, errors.New("--slurm needs sbatch on the PATH; --dry-run prints the scripts without it")
	}
	batch, err := j.slurmStudy()
	if err != nil {
		return false, err
	}
	// The queue comes before the journal, so that a task that ends between the two is in one of them.
	if err := batch.FindQueued(ctx); err != nil && !j.DryRun {
		j.options.Notice(fmt.Sprintf("shards that wait already may be queued again, as the queue cannot be read: %v", err))
	}
	if count := batch.Queued.Count; count > 0 && count != batch.Count {
		j.options.Notice(fmt.Sprintf("the study is in the queue as %s, and keeps that number until they have ended", words.Counted(count, "shard")))
		batch.Count = count
	}
	batch.FindArraySize(ctx)
	if j.options.Shard.Count = batch.Count; j.DryRun {
		return true, j.printScript(ctx, batch)
	}
	missing, err := j.study.Reserve(ctx, j.options)
	if err != nil || len(missing) == 0 {
		return false, err
	}
	batch.Shards = unqueued(batch, missing)
	if err := freeze(&batch, j.text); err != nil {
		return false, err
	}
	submitted, err := batch.Submit(ctx)
	if err != nil {
		return false, err
	}
	return true, j.printSubmission(submitted, batch.Queued)
}

func unqueued(batch slurm.Study, shards []int) []int {
	return slices.DeleteFunc(append([]int{}, shards...), func(shard int) bool {
		_, isQueued := slices.BinarySearch(batch.Queued.Shards, shard)
		return isQueued
	})
}

func (j *job) printSubmission(submitted, queued slurm.Jobs) error {
	w, dir := j.Out, j.options.Dir
	arrays, merge := slices.Concat(submitted.Arrays, queued.Arrays), cmp.Or(submitted.Merge, queued.Merge)
	if j.JSON {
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
func (j *job) printScript(ctx context.Context, batch slurm.Study) error {
	f, err := j.study.Forecast(ctx, j.options)
	if err != nil {
		return err
	}
	script := "#!/bin/sh\n# Every row is in the journal already: there is nothing to submit.\n"
	if batch.Shards = unqueued(batch, f.MissingShards); len(f.MissingShards) > 0 {
		script = batch.Script()
	}
	if len(batch.Queued.Shards) > 0 {
		j.options.Notice("the script leaves out the shards that are in the queue already: " + slurm.Ranges(batch.Queued.Shards))
	}
	if f.Done < f.Rows {
		j.options.Notice(fmt.Sprintf("task 0 has %s to compute: %s on %s of this machine", words.Counted(f.Rows-f.Done, "row"), forecastTime(f, "about"), words.Counted(f.Workers, "worker")))
	}
	if j.JSON {
		return folder.EncodeJSON(j.Out, map[string]any{"script": script, "shards": batch.Shards, "dir": j.options.Dir})
	}
	_, err = fmt.Fprint(j.Out, script)
	return err
}

func (j *job) slurmStudy() (slurm.Study, error) {
	options, optionsErr := slurm.ParseOptions(j.Sbatch)
	program, programErr := os.Executable()
	workDir, workDirErr := os.Getwd()
	dir, dirErr := filepath.Abs(j.options.Dir)
	name := j.cfg.Origin()
	if name[0] == '-' {
		name = "./" + name
	}
	task := []string{program, "run", name, "--out=" + dir, "--journal-only"}
	for _, flag := range []struct {
		name   string
		values []string
	}{{"set", j.Overrides}, {"policy", j.Policies}, {"policy-file", j.PolicyFiles}} {
		for _, value := range flag.values {
			task = append(task, "--"+flag.name+"="+value)
		}
	}
	if len(j.Policies) > 0 {
		task = append(task, "--policy-timeout="+j.PolicyTimeout.String())
	}
	key, keyErr := j.submissionKey(program, dir)
	return slurm.Study{
		Key: key, Name: j.cfg.Name(), Dir: filepath.Join(dir, "slurm"), WorkDir: workDir,
		Task: task, Merge: []string{program, "report", dir}, Workers: j.Workers, Count: j.Tasks, AtOnce: j.TasksAtOnce, Options: options,
	}, cmp.Or(optionsErr, programErr, workDirErr, dirErr, keyErr)
}

// submissionKey is a digest of what decides a task's rows and where they go. Input
// files have no part in it, since a task reads them only when it starts.
func (j *job) submissionKey(program, dir string) (string, error) {
	grid, gridErr := j.cfg.Grid()
	code, err := os.ReadFile(program)
	if err = cmp.Or(gridErr, err); err != nil {
		return "", err
	}
	settings, digest := grid.Resolved(), sha256.New()
	delete(settings, "figures")
	digest.Write(code)
	err = json.NewEncoder(digest).Encode([]any{dir, settings, j.Policies, j.PolicyFiles, j.PolicyTimeout})
	return fmt.Sprintf("jobs-%x", digest.Sum(nil)[:6]), err
}
