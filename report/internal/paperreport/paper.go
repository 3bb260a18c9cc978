// Package paperreport writes the paper's experiments as figures, tables and claims. It computes no result.
package paperreport

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/report/internal/studyreport"
)

const (
	claimsName = "claims.md"
	// storedClaimsName holds the same claims for programs, and for drawing the report again.
	storedClaimsName = "claims.json"
)

type storedClaims struct {
	Summary []string      `json:"summary"`
	Claims  []paper.Claim `json:"claims"`
}

// Write stages the paper's three figures, their tables and the claims.
func Write(ctx context.Context, change *folder.Change, cfg *config.Config, results *paper.Results) error {
	err := cmp.Or(
		lossTable.stage(change, results.Losses),
		lambdaTable.stage(change, results.Lambda),
		convergenceTable.stage(change, results.Convergence),
		smallStartTable.stage(change, results.SmallStart),
		lambdaDropsTable.stage(change, results.LambdaDrops),
		convergenceDropsTable.stage(change, results.ConvergenceDrops),
		change.Write(claimsName, func(w *bufio.Writer) error { writeClaims(w, cfg, results); return nil }),
		change.WriteJSON(storedClaimsName, storedClaims{results.Summary, results.Claims}),
	)
	if err != nil {
		return err
	}
	return stagePaperFigures(ctx, change, cfg, results)
}

// IsIn reports whether a folder holds what Write wrote for these losses and settings.
func IsIn(dir string, cfg *config.Config, losses []paper.Loss) bool {
	var want bytes.Buffer
	_ = lossTable.write(&want, losses)                             // A buffer takes all.
	stored, _ := os.ReadFile(filepath.Join(dir, lossTable.file())) // A missing file equals nothing.
	claims, _ := os.ReadFile(filepath.Join(dir, claimsName))
	return bytes.Equal(stored, want.Bytes()) && bytes.Contains(claims, []byte(paperSettings(cfg)))
}

// Redraw draws the figures again from the tables that Write wrote into a folder, and returns what it read.
func Redraw(ctx context.Context, change *folder.Change, from string, cfg *config.Config) (*paper.Results, error) {
	err := change.Carry(from, lossTable.file(), lambdaTable.file(), convergenceTable.file(), smallStartTable.file(),
		lambdaDropsTable.file(), convergenceDropsTable.file(), claimsName, storedClaimsName)
	if err != nil {
		return nil, err
	}
	var r paper.Results
	var stored storedClaims
	err = cmp.Or(
		lossTable.read(change, &r.Losses), lambdaTable.read(change, &r.Lambda), convergenceTable.read(change, &r.Convergence),
		smallStartTable.read(change, &r.SmallStart), folder.ReadJSON(change.Path(storedClaimsName), &stored),
	)
	if r.Claims, r.Summary = stored.Claims, stored.Summary; change.Has(lambdaDropsTable.file()) || change.Has(convergenceDropsTable.file()) {
		err = cmp.Or(err, lambdaDropsTable.read(change, &r.LambdaDrops), convergenceDropsTable.read(change, &r.ConvergenceDrops))
	} else {
		standInForDrops(&r)
	}
	if err != nil {
		return nil, fault.Input(err)
	}
	return &r, stagePaperFigures(ctx, change, cfg, &r)
}

// standInForDrops lets a folder that has only the tables of one drop draw its figures from those.
func standInForDrops(r *paper.Results) {
	r.LambdaDrops, r.ConvergenceDrops = r.Lambda, slices.Concat(r.SmallStart, r.Convergence)
	var lambda0 float64
	for i, step := range r.ConvergenceDrops {
		if step.Iteration == 0 {
			lambda0 = step.Lambda
		}
		r.ConvergenceDrops[i].Lambda0 = lambda0
	}
}

func stagePaperFigures(ctx context.Context, change *folder.Change, cfg *config.Config, results *paper.Results) error {
	figures := []studyreport.Figure{
		{Name: lossTable.name, Figure: lossFigure(results.Losses, cfg.Methods, cfg.Figures.Methods)},
		{Name: lambdaTable.name, Figure: lambdaFigure(results.LambdaDrops)},
		{Name: convergenceTable.name, Figure: convergenceFigure(results.ConvergenceDrops, cfg.Paper.ConvergenceUsers)},
	}
	if err := studyreport.StageFigures(ctx, change, figures, cfg.Figures); err != nil {
		return err
	}
	return stagePaperPage(change, results, figures)
}
