package page

import (
	"html/template"
	"math"
	"testing"
)

func TestBarsLieOnOneScale(t *testing.T) {
	const none = "--from:0%;--to:0%;--origin:0%"
	for origin, want := range map[float64]template.CSS{2: "--from:0.0%;--to:25.0%;--origin:50.0%", math.Inf(-1): none, math.NaN(): none} {
		table := Table{BarOrigin: origin, Rows: []Row{{Bar: [2]float64{1, 0}}, {Bar: [2]float64{2, 4}}}}
		if got := table.BarStyle(table.Rows[0]); got != want {
			t.Errorf("from an origin of %g: got %s, want %s", origin, got, want)
		}
	}
}

func TestBarsShareOneScale(t *testing.T) {
	table := Table{Rows: []Row{{Bar: [2]float64{0, -1}}, {Bar: [2]float64{0, 3}}, {Bar: [2]float64{0, math.Inf(1)}}}}
	for i, want := range []string{"--from:0.0%;--to:25.0%", "--from:25.0%;--to:100.0%", "--from:25.0%;--to:25.0%"} {
		if got := table.BarStyle(table.Rows[i]); string(got) != want+";--origin:25.0%" {
			t.Errorf("%v is placed as %s", table.Rows[i].Bar, got)
		}
	}
	if got := (&Table{Rows: []Row{{}}}).BarStyle(Row{}); got != "--from:0.0%;--to:0.0%;--origin:0.0%" {
		t.Errorf("a bar of no length is placed as %s", got)
	}
}
