package comparereport

import (
	"bufio"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/report/internal/page"
)

// WriteText writes the summary for a terminal, and where dir is given, where the files are.
func (r Report) WriteText(out io.Writer, dir string) error {
	w, brief := bufio.NewWriter(out), r.brief()
	fmt.Fprintf(w, "%s\n\n", terminal.Printable(r.title()))
	// The table holds what the tiles do, with the intervals.
	brief.Tiles, brief.Trade = nil, ""
	brief.WriteText(w)
	fmt.Fprintf(w, "\n%s\n", terminal.Printable(terminal.Plain(brief.Basis)))
	r.WriteTable(w)
	fmt.Fprintln(w)
	terminal.Topic(w, "Who gains", r.Trade())
	if note := r.LoadsNote(); note != "" {
		terminal.Topic(w, "Loads", strings.TrimSpace(note))
	}
	terminal.Topic(w, "Equipment", r.equipment())
	if r.Shared != nil {
		terminal.Topic(w, "Same users", strings.Join(r.Shared, " "))
	}
	if dir != "" {
		fmt.Fprintf(w, "\nOpen %s; %d more files lie beside it.\n", terminal.Printable(filepath.Join(dir, page.FileName)), len(r.files())-1)
	}
	return w.Flush()
}

// WriteTable writes [Report.Table] for a terminal.
func (r Report) WriteTable(w io.Writer) { terminal.Columns(w, 1, r.rows()) }
