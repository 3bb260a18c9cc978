package answer

import (
	"fmt"
	"io"
	"strings"

	"github.com/hetsim/hetsim/internal/terminal"
	"github.com/hetsim/hetsim/report/internal/page"
)

// A Brief is what a report leads with, on its page and in the terminal alike.
type Brief struct {
	// Verdict, Action and Certainty are the decision: what holds, what to do, and how sure that is. Each is one short line.
	Verdict, Action, Certainty string
	// Warnings put the result in doubt, and so are never folded away.
	Warnings []string
	// Basis says once what all the Tiles were measured on. Trade says who gains and who loses, on the same basis.
	Basis string
	Tiles []page.Tile
	Trade string
	// Findings unfold on the page. A terminal shows them only on request.
	Findings []page.Finding
}

// Decision returns the three lines, as JSON holds them.
func (b Brief) Decision() []string { return PlainTexts(b.Verdict, b.Action, b.Certainty) }

// PlainTexts returns some sentences as JSON holds them, in a list that is never nil.
func PlainTexts(texts ...string) []string {
	plain := make([]string, len(texts))
	for i, text := range texts {
		plain[i] = terminal.Plain(text)
	}
	return plain
}

// lines are those below the verdict.
func (b Brief) lines() []page.Line {
	lines := []page.Line{{Topic: "What to do", Text: b.Action}, {Topic: "How sure", Text: b.Certainty}}
	for _, warning := range b.Warnings {
		lines = append(lines, page.Line{Topic: "Warning", Text: warning, Tone: page.Warning})
	}
	return lines
}

// Section returns the first section of a page.
func (b Brief) Section() page.Section {
	if len(b.Tiles) == 0 {
		b.Basis = ""
	}
	return page.Section{Name: "Answer", Title: b.Verdict, Blocks: []page.Block{
		{Lines: b.lines(), Basis: b.Basis, Tiles: b.Tiles}, {Text: b.Trade, Folded: b.Findings},
	}}
}

// WriteText writes all but the findings for a terminal.
func (b Brief) WriteText(w io.Writer) {
	terminal.Topic(w, "Answer", b.Verdict)
	for _, line := range b.lines() {
		terminal.Topic(w, line.Topic, line.Text)
	}
	if len(b.Tiles) > 0 {
		fmt.Fprintln(w)
		writeParagraph(w, b.Basis)
		var rows [][]string
		for _, tile := range b.Tiles {
			rows = append(rows, []string{tile.Label, tile.Value, terminal.Plain(tile.Detail)})
		}
		terminal.Columns(w, len(rows[0]), rows)
	}
	writeParagraph(w, b.Trade)
}

// WriteFindings writes for a terminal what a page folds away.
func (b Brief) WriteFindings(w io.Writer) {
	for _, finding := range b.Findings {
		terminal.Topic(w, finding.Topic, strings.TrimSpace(finding.Lead+" "+finding.Rest))
	}
}

func writeParagraph(w io.Writer, text string) {
	const width = 99
	if text != "" {
		fmt.Fprintln(w, terminal.Wrap(terminal.Printable(terminal.Plain(text)), width, "\n"))
	}
}
