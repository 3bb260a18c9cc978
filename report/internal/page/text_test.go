package page

import (
	"slices"
	"testing"
)

func TestAFlagKeepsItsDecimalsButNotTheFullStop(t *testing.T) {
	want := []phrase{{Text: "Try ", Flag: "--set plan.effort=0.8"}, {Text: " or ", Flag: "--set plan.effort=4"}, {Text: "."}}
	if got := phrases("Try --set plan.effort=0.8 or --set plan.effort=4."); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
