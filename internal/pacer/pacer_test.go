package pacer

import "testing"

func TestThePaceOfCollectionSuitsTheHeap(t *testing.T) {
	for _, c := range []struct {
		what             string
		liveMiB, scanMiB uint64
		percent          int
	}{
		{"small drops fill the room", 4, 1, 700},
		{"large flat drops add little", 40, 1, 40},
		{"a long sweep is scanned seldom", 20, 15, 150},
		{"a large report adds little", 160, 120, 20},
	} {
		if got := (pacer{roomBytes: 32 << 20, liveBytes: c.liveMiB << 20}).percent(c.scanMiB << 20); got != c.percent {
			t.Errorf("%s: the heap may grow by %d%%, want %d%%", c.what, got, c.percent)
		}
	}
}
