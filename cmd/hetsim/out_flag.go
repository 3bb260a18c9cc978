package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/safefile"
)

// A solution is what solve and mip print.
type solution interface {
	WriteText(w io.Writer, saved string) error
	WriteJSON(io.Writer) error
}

// printSolution moves the summary to standard error where --out takes standard output.
func printSolution(cmd *cobra.Command, s solution, out string, asJSON bool) error {
	switch {
	case asJSON:
		return s.WriteJSON(cmd.OutOrStdout())
	case out == "-":
		return s.WriteText(cmd.ErrOrStderr(), out)
	}
	return s.WriteText(cmd.OutOrStdout(), out)
}

// writeOut writes to the file of --out, if there is one.
func writeOut(cmd *cobra.Command, out string, write func(io.Writer) error) error {
	switch out {
	case "":
		return nil
	case "-":
		w := bufio.NewWriter(cmd.OutOrStdout())
		return cmp.Or(write(w), w.Flush())
	}
	return safefile.Write(out, func(w *bufio.Writer) error { return write(w) })
}

func checkCSVOutput(out string, inputs ...string) error {
	if strings.HasPrefix(strings.ToLower(filepath.Ext(out)), ".xls") {
		return fault.Inputf("--out %s: the file is written as CSV, which spreadsheets open: end the name in .csv", out)
	}
	existing, err := os.Stat(out)
	if err != nil {
		if info, err := os.Stat(filepath.Dir(out)); err != nil || !info.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", out, filepath.Dir(out))
		}
		return safefile.MakeDir(filepath.Dir(out))
	}
	if existing.IsDir() {
		return fmt.Errorf("cannot write %s: it is a folder, and --out names a file", out)
	}
	return refuseToReplace(out, inputs...)
}

// refuseToReplace keeps a command from writing over one of its own inputs.
func refuseToReplace(out string, inputs ...string) error {
	target, err := os.Stat(out)
	if err != nil || !target.Mode().IsRegular() {
		return nil
	}
	for _, input := range inputs {
		if source, err := os.Stat(input); err == nil && os.SameFile(source, target) {
			return fault.Inputf("--out %s would replace an input: name another file", out)
		}
	}
	return nil
}
