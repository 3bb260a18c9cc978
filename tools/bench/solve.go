package main

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

func init() {
	suites["solve"] = suite{
		method: "Whole processes that read a made-up city from CSV and print every user's cell as JSON. Runs beside a peer, and of the paper's problem, are the median of 5; LEMON runs once. " +
			"The cellular problems are proportional fairness on 57 cells with 3 links a user: 19 sites of three sectors on a grid, with rates to three decimals, " +
			"or `speed` with 57 omnidirectional sites at random, 8 dB of shadowing and rates to all their digits. HiGHS reads the exported model, and LEMON the same " +
			"flow in DIMACS format with costs in units of 10⁻⁶; each must reach our optimum.",
		run: func(b *bench) error {
			return errors.Join(benchBesideHiGHS(b), benchBesideLEMON(b), benchMixedCity(b), benchPaperProblem(b))
		},
	}
}

// A solved is one timed run of hetsim solve, with its answer.
type solved struct {
	usage
	Status         string
	Objective, Gap float64
}

// writeProblem writes the tables, and returns the arguments that name them.
func writeProblem(b *bench, p *rat.Problem) ([]string, error) {
	write := func(name string, table func(io.Writer, *rat.Problem) error) error {
		return safefile.Write(filepath.Join(b.dir, name), func(w *bufio.Writer) error { return table(w, p) })
	}
	err := errors.Join(write("rates.csv", ratfile.WriteRates), write("cells.csv", ratfile.WriteCells))
	return []string{"rates.csv", "--cells", "cells.csv"}, err
}

func timeSolve(b *bench, p *rat.Problem, runs int, flags ...string) (solved, error) {
	tables, err := writeProblem(b, p)
	if err != nil {
		return solved{}, err
	}
	return timeTables(b, runs, slices.Concat(tables, flags))
}

// timeTables solves tables that are written already.
func timeTables(b *bench, runs int, args []string) (result solved, err error) {
	result.usage, err = b.median(runs, func() (usage, error) {
		return b.measure(slices.Concat([]string{b.hetsim, "solve", "--json"}, args)...)
	})
	if err != nil {
		return solved{}, err
	}
	return result, json.Unmarshal(result.stdout, &result)
}

func benchMixedCity(b *bench) error {
	const cellsASite = 10
	users, sites := b.size(1_000_000, 10_000), b.size(100, 10)
	tenth, err := timeSolve(b, problems.City{Seed: 1, Users: users / 10, Sites: sites / 10, APsASite: 7}.Problem(), 3, "--gap", "0.005")
	if err != nil {
		return err
	}
	whole, err := timeSolve(b, problems.City{Seed: 1, Users: users, Sites: sites, APsASite: 7}.Problem(), 1, "--gap", "0.005")
	if err != nil {
		return err
	}
	b.row(fmt.Sprintf("%d users, %d mixed cells, `--gap 0.005`", users, sites*cellsASite),
		fmt.Sprintf("%v, proved gap %.2f%%", whole.usage, 100*whole.Gap), "")
	b.row("ten times the users and cells", fmt.Sprintf("%.1f times the time", whole.wall.Seconds()/tenth.wall.Seconds()),
		fmt.Sprintf("a tenth: %v, proved gap %.2f%%", tenth.usage, 100*tenth.Gap))
	return nil
}

func benchPaperProblem(b *bench) error {
	drop, err := firstDrop("paper", "users=1000")
	if err != nil {
		return err
	}
	p := drop.Problem
	perRAT := func(limits [rat.NumRATs]rat.Limit) string {
		return fmt.Sprintf("wifi=%v,ofdma=%v", limits[rat.WiFi].Max(), limits[rat.OFDMA].Max())
	}
	ours, err := timeSolve(b, p, 5, "--objective", "sum", "--pool", "rat", "--rat-max-users", perRAT(p.RATMaxUsers), "--rat-max-mbps", perRAT(p.RATMaxMbps))
	if err != nil {
		return err
	}
	b.row("the paper's problem, 1000 users", fmt.Sprintf("%v, %s", ours.usage, ours.Status), "")
	return nil
}
