package main

import (
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/ratfile"
	"github.com/hetsim/hetsim/internal/table"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/rat"
)

// problemFlags describe a problem that is given as tables.
type problemFlags struct {
	files             ratfile.Files
	objective         rat.Objective
	alpha             float64
	pool              rat.Pool
	maxUsers, maxMbps [rat.NumRATs]rat.Limit
}

// register adds the flags, and makes RATES the command's one argument.
func (f *problemFlags) register(cmd *cobra.Command) {
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) != 1 || f.files.Cells == "" {
			return fmt.Errorf("name one table of rates, and the cells with --cells: %s rates.csv --cells cells.csv", cmd.CommandPath())
		}
		f.files.Rates = args[0]
		return f.checkAlpha()
	}
	cmd.Flags().StringVar(&f.files.Cells, "cells", "", "table `FILE` of cell,rat[,max_users][,backhaul_mbps][,tier]")
	addFlag(cmd, "objective", "pf", "what to maximise, by `NAME`: pf (Σ α·ln w), sum (Σ α·w), maxmin (min w/α) or alpha (Σ α·w^(1−A)/(1−A))", func(text string) (err error) {
		f.objective, err = rat.ParseObjective(text)
		return err
	})
	addFlag(cmd, "alpha", "", alphaUsage, func(text string) (err error) {
		f.alpha, err = parseAlpha(text)
		return err
	})
	addFlag(cmd, "pool", "cell", "the `UNIT` that shares one medium: cell, or rat as in the paper", func(text string) (err error) {
		f.pool, err = rat.ParsePool(text)
		return err
	})
	addFlag(cmd, "rat-max-users", "", "the most users of each RAT (C2), as `wifi=N,ofdma=N`", func(text string) error {
		return ratfile.ParseRATLimits(text, true, &f.maxUsers)
	})
	addFlag(cmd, "rat-max-mbps", "", "the most throughput of each RAT (C1), as `wifi=X,ofdma=X`", func(text string) error {
		return ratfile.ParseRATLimits(text, false, &f.maxMbps)
	})
	addFlag(cmd, "decimal", "", "the files' decimal `MARK`, point or comma, where 1,234 could be read two ways", func(text string) (err error) {
		f.files.Decimal, err = table.ParseDecimalMark(text)
		return err
	})
}

const alphaUsage = "the exponent `A` of --objective alpha: near 0 it is sum, 1 is pf, and a large one nears maxmin"

func parseAlpha(text string) (float64, error) {
	alpha, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return 0, errors.New("use a number above 0, such as 2 or 0.5")
	}
	return alpha, rat.CheckAlpha(alpha)
}

func (f *problemFlags) checkAlpha() error {
	switch isFair := f.objective == rat.AlphaFair; {
	case isFair && f.alpha == 0:
		return errors.New("--objective alpha needs its exponent: add --alpha A, such as --alpha 2")
	case !isFair && f.alpha != 0:
		return fmt.Errorf("--alpha needs --objective alpha, and the objective is %v", f.objective)
	}
	return nil
}

// load reads the problem, and prints what was assumed about its files.
func (f *problemFlags) load(cmd *cobra.Command) (*rat.Problem, error) {
	if err := checkOneStdin(f.files.Rates, f.files.Cells, f.files.Signals); err != nil {
		return nil, err
	}
	p, err := readUntilDone(cmd, func() (*rat.Problem, []string, error) { return ratfile.Read(f.files) })
	if err != nil {
		return nil, err
	}
	p.Objective, p.Alpha, p.Pool, p.RATMaxUsers, p.RATMaxMbps = f.objective, f.alpha, f.pool, f.maxUsers, f.maxMbps
	return p, nil
}

func checkOneStdin(paths ...string) error {
	readers := 0
	for _, path := range paths {
		if path == "-" {
			readers++
		}
	}
	if readers > 1 {
		return fault.Inputf("only one of the tables can be -, standard input")
	}
	return nil
}

// readUntilDone lets Ctrl-C end a read, which may be waiting on a pipe.
func readUntilDone[T any](cmd *cobra.Command, read func() (T, []string, error)) (T, error) {
	var value, none T
	var notes []string
	done := make(chan error, 1)
	go func() {
		var err error
		value, notes, err = read()
		done <- err
	}()
	select {
	case <-cmd.Context().Done():
		return none, cmd.Context().Err()
	case err := <-done:
		printNotes(cmd.ErrOrStderr(), notes)
		return value, err
	}
}

func printNotes(w io.Writer, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(w, "note:", terminal.PrintableLines(note))
	}
}

// A parsedFlag is checked as the command line is read, before any file is.
type parsedFlag struct {
	text  string
	parse func(string) error
}

func addFlag(cmd *cobra.Command, name, shownDefault, usage string, parse func(string) error) {
	cmd.Flags().Var(&parsedFlag{shownDefault, parse}, name, usage)
}

func (f *parsedFlag) String() string { return f.text }
func (f *parsedFlag) Type() string   { return "value" }

func (f *parsedFlag) Set(text string) error {
	f.text = text
	return f.parse(strings.TrimSpace(text))
}
