package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/progress"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/study"
)

// printForecast is --dry-run.
func printForecast(cmd *cobra.Command, s *study.Study, options study.Options, mayStopEarly, asJSON bool) error {
	f, err := s.Forecast(cmd.Context(), options)
	if err != nil {
		return err
	}
	out := cmd.OutOrStdout()
	rows := [][]string{slices.Concat([]string{"point"}, f.Keys, []string{"drops"})}
	var points [][]string
	for i, point := range f.Points {
		rows = append(rows, slices.Concat([]string{strconv.Itoa(i + 1)}, point.Values, []string{strconv.Itoa(point.Drops)}))
		points = append(points, point.Values)
	}
	if asJSON {
		return folder.EncodeJSON(out, map[string]any{
			"swept_keys": f.Keys, "points": points, "methods": f.Methods, "rows": f.Rows, "finished_rows": f.Done,
			"seconds": f.Seconds, "seconds_is_lower_limit": f.AtLeast, "workers": f.Workers, "bytes": f.Bytes,
		})
	}
	terminal.Columns(out, 0, rows)
	count, about := words.Counted(f.Rows, "row"), "about"
	if mayStopEarly {
		count, about = "at most "+count, "up to"
	}
	fmt.Fprintf(out, "\n%s and %s (%s): %s", words.Counted(len(f.Points), "point"), words.Counted(len(f.Methods), "method"), terminal.Printable(strings.Join(f.Methods, ", ")), count)
	if options.Shard.Count > 1 {
		fmt.Fprintf(out, " in shard %d/%d", options.Shard.Index, options.Shard.Count)
	}
	if f.Done > 0 {
		fmt.Fprintf(out, ", of which %d are in the journal already", f.Done)
	}
	fmt.Fprintf(out, "\ntime: %s on %s, and the report\ndisk: %s %s in %s, and the figures\n",
		forecastTime(f, about), words.Counted(f.Workers, "worker"), about, sizeText(f.Bytes), options.Dir)
	return nil
}

func forecastTime(f study.Forecast, about string) string {
	if f.AtLeast {
		about = "more than"
	}
	return about + " " + progress.Duration(f.Seconds)
}

func sizeText(bytes int64) string {
	size, units := float64(bytes)/1024, []string{"KiB", "MiB", "GiB"}
	for size >= 1000 && len(units) > 1 {
		size, units = size/1024, units[1:]
	}
	return significant(size, 2) + " " + units[0]
}
