package terminal

import (
	"strings"
	"testing"
)

func TestColumnsAreAlignedAndPlain(t *testing.T) {
	var out strings.Builder
	Columns(&out, 1, [][]string{{"東京", "−1.5"}, {"a\x1b", "2"}})
	if want := "  東京  -1.5\n  a        2\n"; out.String() != want {
		t.Errorf("got %q, want %q", out.String(), want)
	}
}
