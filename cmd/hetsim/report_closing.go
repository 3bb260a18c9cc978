package main

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/slurm"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/study"
)

// A studyClosing is the summary that ends a run or a report.
type studyClosing struct {
	Dir           string          `json:"dir"`
	Points        int             `json:"points"`
	Rows          int             `json:"rows"`
	Missing       int             `json:"missing_rows"`
	MissingShards []int           `json:"missing_shards"`
	Seconds       float64         `json:"seconds"`
	Methods       []methodClosing `json:"methods"`
	// CommonDrops counts the drops of all points that the methods' means are over.
	CommonDrops int `json:"common_drops"`

	// answerable counts the drops that some method answered.
	answerable int
}

func newStudyClosing(results *study.Results) (*studyClosing, error) {
	c := &studyClosing{
		Dir: results.Dir, Points: len(results.Points), Rows: results.Finished, Missing: results.Missing,
		MissingShards: append([]int{}, results.MissingShards...), Methods: make([]methodClosing, len(results.Methods)),
	}
	return c, c.tally(results)
}

func (c *studyClosing) hasAnswers() bool {
	return slices.ContainsFunc(c.Methods, func(m methodClosing) bool { return m.Answered > 0 })
}

func (c *studyClosing) print(w io.Writer, job reportJob, asJSON bool) error {
	if c.Seconds = time.Since(job.start).Seconds(); asJSON {
		return folder.EncodeJSON(w, c)
	}
	if !c.hasAnswers() && c.failure(job) != nil {
		return nil
	}
	if opening := job.remarks.opening.String(); opening != "" {
		fmt.Fprintln(w, opening)
	}
	fmt.Fprintf(w, "%s: %s at %s, in %s\n\n", terminal.Printable(job.results.Name), words.Counted(c.Rows, "row"), words.Counted(c.Points, "point"), progress.Duration(c.Seconds))
	c.printMethods(w)
	c.printUnanswered(w)
	if after := job.remarks.after.String(); after != "" {
		fmt.Fprintf(w, "\n%s", after)
	}
	fmt.Fprintf(w, "\nResults are in %s: %s\n", c.Dir, describeFiles(c.Dir))
	if c.Missing > 0 && !job.redraw {
		fmt.Fprintf(w, "This was shard %d/%d, and %s. 'hetsim report' merges their folders.\n", job.shard.Index, job.shard.Count, missingText(job.results))
	}
	return nil
}

// printUnanswered gives methods that lack answers for one reason a single line.
func (c *studyClosing) printUnanswered(w io.Writer) {
	var causes []string
	methodsOf := map[string][]string{}
	for _, m := range c.Methods {
		var counts []string
		for i, count := range []int{m.Infeasible, m.NotFound, m.Failed} {
			if count > 0 {
				counts = append(counts, fmt.Sprint(count, " ", []assign.Status{assign.Infeasible, assign.NotFound, study.Failed}[i]))
			}
		}
		if len(counts) == 0 {
			continue
		}
		cause := fmt.Sprintf("(%s). The first: %s", strings.Join(counts, ", "), m.Reason)
		if methodsOf[cause] = append(methodsOf[cause], m.Method); len(methodsOf[cause]) == 1 {
			causes = append(causes, cause)
		}
	}
	gap := "\n"
	for _, cause := range causes {
		methods, verb := methodsOf[cause], "has"
		if len(methods) > 1 {
			verb = "each have"
		}
		fmt.Fprintf(w, "%s%s\n", gap, terminal.Printable(fmt.Sprintf("%s %s rows without an answer %s", words.Sentence(methods, len(methods)), verb, cause)))
		gap = ""
	}
}

// describeFiles names the files that a person opens first, and counts the other figures.
func describeFiles(dir string) string {
	present, figures := map[string]bool{}, map[string]bool{}
	for _, name := range folder.Results(dir) {
		present[name] = true
		if ending := filepath.Ext(name); slices.Contains([]string{".png", ".svg", ".pdf"}, ending) {
			figures[strings.TrimSuffix(name, ending)] = true
		}
	}
	var names []string
	unit := "figure"
	for _, name := range []string{"report.html", "runs.csv", "summary.csv", "claims.md", "cdf.png", "lambda.png", "convergence.png"} {
		if present[name] {
			names = append(names, name)
		}
		if stem, isFigure := strings.CutSuffix(name, ".png"); isFigure && present[name] {
			delete(figures, stem)
			unit = "more figure"
		}
	}
	if len(figures) == 0 {
		return strings.Join(names, ", ")
	}
	return strings.Join(names, ", ") + " and " + words.Counted(len(figures), unit)
}

func missingText(results *study.Results) string {
	text := fmt.Sprintf("%d of %d rows are missing", results.Missing, results.Missing+results.Finished)
	if results.Shards == 1 {
		return text
	}
	shards := results.MissingShards
	if len(shards) > 12 {
		return fmt.Sprintf("%s, from shards %s of %d", text, slurm.Ranges(shards), results.Shards)
	}
	var names []string
	for _, shard := range shards {
		names = append(names, fmt.Sprintf("%d/%d", shard, results.Shards))
	}
	if len(names) == 1 {
		return text + ", from shard " + names[0]
	}
	return text + ", from shards " + strings.Join(names, ", ")
}

// failure returns the error of a study that is unfinished or has no answer at all.
func (c *studyClosing) failure(job reportJob) error {
	switch {
	case c.Missing > 0 && job.redraw:
		return fmt.Errorf("%s; %s holds the others. The same run command computes only what is missing", missingText(job.results), c.Dir)
	case c.Missing > 0 || c.hasAnswers():
		return nil
	}
	// A proof explains more than a heuristic that found nothing.
	first := slices.MaxFunc(c.Methods, func(a, b methodClosing) int {
		return cmp.Or(cmp.Compare(a.Infeasible, b.Infeasible), cmp.Compare(a.NotFound, b.NotFound))
	})
	runs := filepath.Join(c.Dir, "runs.csv")
	if first.Infeasible+first.NotFound == 0 {
		return fmt.Errorf("every row of %s has failed; in the first, %s", runs, terminal.Printable(first.Reason))
	}
	return fault.Infeasiblef("no drop has a feasible answer, as %s lists; in the first, %s", runs, terminal.Printable(first.Reason))
}
