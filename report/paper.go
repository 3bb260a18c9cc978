package report

import (
	"context"
	"math"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/report/internal/paperreport"
	"github.com/hetsim/hetsim/report/internal/studyreport"
	"github.com/hetsim/hetsim/study"
)

// addPaper stages the paper's figures and claims for a study with a [paper] table, and returns nil for any other.
func (j *studyJob) addPaper(ctx context.Context) (*paper.Results, error) {
	if j.cfg.Paper == nil {
		return nil, nil
	}
	if obstacle := paper.Obstacle(j.cfg); obstacle != "" {
		j.notice("the paper's figures and claims are not computed: " + obstacle)
		return nil, nil
	}
	if j.results == nil {
		return paperreport.Redraw(ctx, j.change, j.dir, j.cfg)
	}
	losses, err := paperLosses(j.results)
	if err != nil {
		return nil, err
	}
	// The experiments are slow, so a redraw keeps the folder's if they fit the study's rows.
	if j.redraw && paperreport.IsIn(j.dir, j.cfg, losses) {
		return paperreport.Redraw(ctx, j.change, j.dir, j.cfg)
	}
	meter := progress.New(j.Log, "runs for the paper's claims")
	defer meter.Finish()
	results, err := paper.Run(ctx, j.cfg, losses, j.Workers, meter.Update)
	if err != nil {
		return nil, err
	}
	return results, paperreport.Write(ctx, j.change, j.cfg, results)
}

// paperLosses sets each row against the optimum that a method proved on its drop.
func paperLosses(results *study.Results) ([]paper.Loss, error) {
	var losses []paper.Loss
	err := studyreport.ForEachDrop(results, func(drop []study.Row) {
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
