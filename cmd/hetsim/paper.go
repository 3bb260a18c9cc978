package main

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/report/paperreport"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/study"
)

func init() { studyExtras = append(studyExtras, writePaper) }

// writePaper adds the paper's figures and claims to a study with a [paper] table.
func writePaper(ctx context.Context, job reportJob) error {
	if job.cfg.Paper == nil {
		return nil
	}
	if obstacle := paper.Obstacle(job.cfg); obstacle != "" {
		job.meter.Println("the paper's figures and claims are not computed: " + obstacle)
		return nil
	}
	results, err := paperResults(ctx, job)
	if err != nil {
		return err
	}
	printPaper(job.remarks, results)
	return nil
}

// paperResults stages the paper's files. A redraw takes them from the folder, if they fit the study's rows.
func paperResults(ctx context.Context, job reportJob) (*paper.Results, error) {
	if job.results == nil {
		return paperreport.Redraw(ctx, job.change, job.dir, job.cfg)
	}
	losses, err := paperLosses(job.results)
	if err != nil {
		return nil, err
	}
	if job.redraw && paperreport.IsIn(job.dir, job.cfg, losses) {
		return paperreport.Redraw(ctx, job.change, job.dir, job.cfg)
	}
	meter := progress.New(os.Stderr, "runs for the paper's claims")
	defer meter.Finish()
	results, err := paper.Run(ctx, job.cfg, losses, job.workers, meter.Update)
	if err != nil {
		return nil, err
	}
	return results, paperreport.Write(ctx, job.change, job.cfg, results)
}

func printPaper(to *closingRemarks, results *paper.Results) {
	const width, columnsAbreast = 88, 3
	for _, sentence := range results.Summary {
		fmt.Fprintln(&to.opening, terminal.Wrap(terminal.Printable(sentence), width, "\n  "))
	}
	if len(results.Claims) == 0 {
		return
	}
	fmt.Fprint(&to.after, "The paper's claims:\n\n")
	rows := paper.Overview(results.Claims, func(c paper.Claim) string { return c.Short })
	for _, columns := range [][2]int{{1, 1 + columnsAbreast}, {1 + columnsAbreast, len(rows[0])}} {
		var part [][]string
		for _, row := range rows {
			part = append(part, slices.Concat(row[:1], row[columns[0]:columns[1]]))
		}
		terminal.Columns(&to.after, len(part[0]), part)
		fmt.Fprintln(&to.after)
	}
	key := strings.TrimSpace(paper.OverviewKey + " " + strings.ReplaceAll(paper.UnsettledRemark(results.Claims[0]), "`", "'"))
	fmt.Fprintln(&to.after, terminal.Wrap(key, width, "\n"))
}

// paperLosses sets each row against the optimum that a method proved on its drop.
func paperLosses(results *study.Results) ([]paper.Loss, error) {
	var losses []paper.Loss
	err := forEachDrop(results, func(drop []study.Row) {
		optimum := math.NaN()
		for _, r := range drop {
			if r.Status == assign.Optimal && !(r.Objective <= optimum) {
				optimum = r.Objective
			}
		}
		for _, r := range drop {
			if !paper.IsProver(r.Method) {
				losses = append(losses, paper.Loss{Users: r.Users, Drop: r.Drop, Method: r.Method, Objective: r.Value(study.Objective), Optimum: optimum})
			}
		}
	})
	return losses, err
}
