package main

import (
	"context"
	"fmt"
	"time"

	"github.com/hetsim/hetsim/baseline"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

func init() {
	suites["exhaustive"] = suite{
		method: "Exhaustive search on one core, 26 users on one WiFi and one OFDMA cell, beside calling the evaluator on each assignment of 16 users.",
		run:    benchExhaustive,
	}
}

func benchExhaustive(b *bench) error {
	users, plainUsers := b.size(26, 16), b.size(16, 10)
	for objective := range rat.MaxMin + 1 {
		start := time.Now()
		if _, err := baseline.Exhaustive(context.Background(), problems.Dense(1, users, objective, rat.WiFi, rat.OFDMA), 1); err != nil {
			return err
		}
		ours := time.Since(start)
		start = time.Now()
		problems.Optimum(problems.Dense(1, plainUsers, objective, rat.WiFi, rat.OFDMA))
		b.row("an assignment, "+objective.String(),
			fmt.Sprintf("%.1f ns", float64(ours)/float64(int(1)<<users)),
			fmt.Sprintf("evaluator: %.0f ns", float64(time.Since(start))/float64(int(1)<<plainUsers)))
	}
	return nil
}
