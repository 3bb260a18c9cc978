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
		method: "Exhaustive search on one core, 26 users on one WiFi and one OFDMA cell (alpha at A = 2.5), beside calling the evaluator on each assignment of 16 users.",
		run:    benchExhaustive,
	}
}

func benchExhaustive(b *bench) error {
	users, plainUsers := b.size(26, 16), b.size(16, 10)
	for objective := range rat.AlphaFair + 1 {
		dense := func(users int) *rat.Problem {
			p := problems.Dense(1, users, objective, rat.WiFi, rat.OFDMA)
			p.Alpha = 2.5
			return p
		}
		start := time.Now()
		if _, err := baseline.Exhaustive(context.Background(), dense(users), 1); err != nil {
			return err
		}
		ours := time.Since(start)
		start = time.Now()
		problems.Optimum(dense(plainUsers))
		b.row("an assignment, "+objective.String(),
			fmt.Sprintf("%.1f ns", float64(ours)/float64(int(1)<<users)),
			fmt.Sprintf("evaluator: %.0f ns", float64(time.Since(start))/float64(int(1)<<plainUsers)))
	}
	return nil
}
