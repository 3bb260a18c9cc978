package tunereport

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/report/internal/page"
	"github.com/hetsim/hetsim/report/internal/planreport"
)

// WriteText writes the decision for a terminal, with its details on request, and where dir is given, where the files are.
func (r Report) WriteText(out io.Writer, dir string, withDetails bool) error {
	w, brief := bufio.NewWriter(out), r.brief()
	fmt.Fprintf(w, "%s, %s\n\n", terminal.Printable(r.Plan.Name), strings.Join(r.facts(), ", "))
	brief.WriteText(w)
	fmt.Fprintln(w)
	if withDetails {
		brief.WriteFindings(w)
		if assumed := planreport.Assumptions(r.Plan); r.Plan.Source.Imported && assumed != nil {
			terminal.Topic(w, "Assumed", sentences(assumed...))
		}
		r.writeFirstChanges(w)
		fmt.Fprintln(w)
	} else {
		fmt.Fprintln(w, "--details adds the reasons, and what had to be assumed.")
	}
	if r.Plan.Command != "" && r.hasChanges() {
		fmt.Fprintf(w, "Check it with:\n  %s\n", terminal.Printable(r.Plan.Command))
	}
	if dir != "" {
		fmt.Fprintf(w, "Open %s; %d more files lie beside it.\n", terminal.Printable(filepath.Join(dir, page.FileName)), len(r.files())-1)
	}
	return w.Flush()
}

func (r Report) writeFirstChanges(w io.Writer) {
	const most = 10
	if !r.hasBefore() {
		return
	}
	rows := [][]string{{"The first changes", "setting", "from", "to", "cost"}}
	for _, c := range r.Changes[:min(len(r.Changes), most)] {
		rows = append(rows, []string{c.Name, c.Setting, r.value(c, c.From), r.value(c, c.To), words.Money(c.Cost)})
	}
	fmt.Fprintln(w)
	terminal.Columns(w, 2, rows)
}
