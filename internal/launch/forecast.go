package launch

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/hetsim/hetsim/internal/folder"
	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/study"
)

// printForecast is --dry-run.
func (j *job) printForecast(ctx context.Context) error {
	f, err := j.study.Forecast(ctx, j.options)
	if err != nil {
		return err
	}
	rows := [][]string{slices.Concat([]string{"point"}, f.Keys, []string{"drops"})}
	var points [][]string
	for i, point := range f.Points {
		rows = append(rows, slices.Concat([]string{strconv.Itoa(i + 1)}, point.Values, []string{words.Count(point.Drops)}))
		points = append(points, point.Values)
	}
	if j.JSON {
		return folder.EncodeJSON(j.Out, map[string]any{
			"swept_keys": f.Keys, "points": points, "methods": f.Methods, "rows": f.Rows, "finished_rows": f.Done,
			"seconds": f.Seconds, "seconds_is_lower_limit": f.AtLeast, "workers": f.Workers, "bytes": f.Bytes,
		})
	}
	terminal.Columns(j.Out, 0, rows)
	count, about := words.Counted(f.Rows, "row"), "about"
	if j.cfg.Precision != nil {
		count, about = "at most "+count, "up to"
	}
	fmt.Fprintf(j.Out, "\n%s and %s (%s): %s", words.Counted(len(f.Points), "point"), words.Counted(len(f.Methods), "method"), terminal.Printable(strings.Join(f.Methods, ", ")), count)
	if j.Shard.Count > 1 {
		fmt.Fprintf(j.Out, " in shard %d/%d", j.Shard.Index, j.Shard.Count)
	}
	if f.Done > 0 {
		fmt.Fprintf(j.Out, ", of which %s are in the journal already", words.Count(f.Done))
	}
	fmt.Fprintf(j.Out, "\ntime: %s on %s, and the report\ndisk: %s %s in %s, and the figures\n",
		forecastTime(f, about), words.Counted(f.Workers, "worker"), about, words.Bytes(float64(f.Bytes)), j.options.Dir)
	return nil
}

func forecastTime(f study.Forecast, about string) string {
	if f.AtLeast {
		about = "more than"
	}
	return about + " " + words.Duration(f.Seconds)
}
