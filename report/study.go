package report

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/report/internal/paperreport"
	"github.com/hetsim/hetsim/report/internal/studyreport"
	"github.com/hetsim/hetsim/study"
)

// StudyOptions say how [WriteStudy] and [RedrawStudy] work, and where they print.
// The zero value uses all cores, and prints nothing.
type StudyOptions struct {
	// Workers is the number of cores for the paper's experiments; 0 means all.
	Workers int
	// Out gets the closing summary, as text or as JSON. Log gets notices and progress.
	Out, Log io.Writer
	JSON     bool
	// Start is when the work began, and Shard the part of the study that ran, for the summary to say.
	Start time.Time
	Shard study.Shard
}

// WriteStudy ends a study as hetsim run does. To the files of [Write] it adds the
// paper's figures and claims, whose experiments it runs if the config has a [paper]
// table, and it prints a summary. It is an error if no drop has an answer, although
// the tables are written.
func WriteStudy(ctx context.Context, results *study.Results, options StudyOptions) (err error) {
	j := newStudyJob(options)
	if j.cfg, err = config.FromResolved(results.Name, results.Config); err != nil {
		return err
	}
	return j.write(ctx, results)
}

// A studyJob is one change to a study's folder.
type studyJob struct {
	StudyOptions
	// cfg is the whole config, with any overrides.
	cfg *config.Config
	// dir is the folder with the tables of an earlier report, and change takes the new one.
	dir    string
	change *folder.Change
	// results is nil for a folder that has no journal.
	results *study.Results
	redraw  bool
}

func newStudyJob(options StudyOptions) *studyJob {
	if options.Out == nil {
		options.Out = io.Discard
	}
	if options.Log == nil {
		options.Log = io.Discard
	}
	if options.Start.IsZero() {
		options.Start = time.Now()
	}
	return &studyJob{StudyOptions: options}
}

func (j *studyJob) notice(message string) { fmt.Fprintln(j.Log, terminal.Printable(message)) }

func (j *studyJob) write(ctx context.Context, results *study.Results) error {
	j.results, j.dir, j.change = results, results.Dir, folder.Begin(results.Dir)
	defer j.change.Discard()
	if err := studyreport.Write(ctx, j.change, results); err != nil {
		return err
	}
	closing, err := studyreport.NewClosing(results)
	if err != nil {
		return err
	}
	if closing.HasAnswers() {
		claims, err := j.draw(ctx)
		if err != nil {
			return err
		}
		if claims != nil {
			closing.Opening, closing.Remarks = paperreport.Text(claims)
		}
	}
	if err := j.change.Commit(j.notice); err != nil {
		return err
	}
	closing.Shard, closing.Merged, closing.Seconds = j.Shard, j.redraw, time.Since(j.Start).Seconds()
	if j.JSON {
		return cmp.Or(folder.EncodeJSON(j.Out, closing), closing.Failure())
	}
	closing.Print(j.Out)
	return closing.Failure()
}

// draw stages the figures and the page. It returns the paper's results, if it staged those too.
func (j *studyJob) draw(ctx context.Context) (*paper.Results, error) {
	// Figures in a format that was asked for earlier must not go stale.
	look := j.cfg.Resolved()["figures"].(map[string]any)
	earlier := folder.Results(j.dir)
	for _, format := range []string{"png", "svg", "pdf"} {
		isPresent := slices.ContainsFunc(earlier, func(name string) bool { return strings.HasSuffix(name, "."+format) })
		if isPresent && !slices.Contains(j.cfg.Figures.Formats, format) {
			j.cfg.Figures.Formats = append(j.cfg.Figures.Formats, format)
		}
	}
	look["formats"] = j.cfg.Figures.Formats
	var overrides []string
	for key, value := range look {
		text, err := json.Marshal(value)
		if err != nil {
			return nil, err
		}
		overrides = append(overrides, fmt.Sprintf("figures.%s=%s", key, text))
	}
	undrawable, err := studyreport.Draw(ctx, j.change, overrides...)
	if err != nil {
		return nil, err
	}
	if len(undrawable) > 0 {
		j.notice("PNG and PDF figures spell some characters as codes, where SVG shows them: " + strings.Join(undrawable, ", "))
	}
	if j.results != nil && j.results.Missing > 0 {
		return nil, nil
	}
	return j.addPaper(ctx)
}
