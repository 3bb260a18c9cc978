package answer

import (
	"strings"
	"testing"

	"github.com/hetsim/hetsim/report/internal/page"
)

var brief = Brief{
	Verdict: "B wins.", Action: "Take B.", Certainty: "It won on every drop.", Warnings: []string{"<b> is starved."},
	Basis: "On 8 drops:", Tiles: []page.Tile{{Label: "Capacity", Value: "+5.0%", Detail: "of\u00a0A's"}, {Label: "Cost", Value: "3"}},
	Trade: "Few lose.", Findings: []page.Finding{page.NewFinding("Coverage", "It stays. None is lost.")},
}

func TestATerminalGetsTheDecisionFirstAndTheFindingsOnRequest(t *testing.T) {
	var out strings.Builder
	brief.WriteText(&out)
	want := `Answer     B wins.
What to do Take B.
How sure   It won on every drop.
Warning    <b> is starved.

On 8 drops:
  Capacity  +5.0%  of A's
  Cost      3
Few lose.
`
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
	out.Reset()
	if brief.WriteFindings(&out); out.String() != "Coverage   It stays. None is lost.\n" {
		t.Errorf("the findings are %q", &out)
	}
}

func TestAPageFoldsOnlyTheFindings(t *testing.T) {
	var out strings.Builder
	p := page.Page{Sections: []page.Section{brief.Section()}}
	if err := p.Write(&out); err != nil {
		t.Fatal(err)
	}
	_, rest, _ := strings.Cut(out.String(), "<main>")
	for _, text := range []string{"B wins.", "Take B.", "every drop", "&lt;b&gt; is starved.", "On 8 drops:", "Capacity", "Few lose.", "<details", "Coverage", "</summary>", "None is lost."} {
		var found bool
		if _, rest, found = strings.Cut(rest, text); !found {
			t.Fatalf("%q is missing, or out of order", text)
		}
	}
}
