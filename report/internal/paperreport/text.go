package paperreport

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hetsim/hetsim/internal/paper"
	"github.com/hetsim/hetsim/internal/terminal"
)

// Text returns the summary and the table of verdicts, for a terminal.
func Text(results *paper.Results) (summary, verdicts string) {
	const width, columnsAbreast = 88, 3
	for _, sentence := range results.Summary {
		summary += terminal.Wrap(terminal.Printable(sentence), width, "\n  ") + "\n"
	}
	if len(results.Claims) == 0 {
		return summary, ""
	}
	var w strings.Builder
	fmt.Fprint(&w, "The paper's claims:\n\n")
	rows := paper.Overview(results.Claims, func(c paper.Claim) string { return c.Short })
	for _, columns := range [][2]int{{1, 1 + columnsAbreast}, {1 + columnsAbreast, len(rows[0])}} {
		var part [][]string
		for _, row := range rows {
			part = append(part, slices.Concat(row[:1], row[columns[0]:columns[1]]))
		}
		terminal.Columns(&w, len(part[0]), part)
		fmt.Fprintln(&w)
	}
	key := strings.TrimSpace(paper.OverviewKey + " " + strings.ReplaceAll(paper.UnsettledRemark(results.Claims[0]), "`", "'"))
	fmt.Fprintln(&w, terminal.Wrap(key, width, "\n"))
	return summary, w.String()
}
