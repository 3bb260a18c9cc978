package tally

import "math"

// worstUsers finds each cell's worst user, which no running sum can give. A
// user's level is its throughput over its weight, before the medium is shared.
type worstUsers struct {
	// counts holds, for each cell, the number of users at each level.
	counts []map[float64]int
	// changes lists what undo takes back.
	changes []levelChange
}

type levelChange struct {
	cell  int32
	level float64
	count int
}

func (w *worstUsers) add(cell int32, level float64, count int) {
	w.changes = append(w.changes, levelChange{cell, level, count})
	w.count(cell, level, count)
}

func (w *worstUsers) count(cell int32, level float64, count int) {
	if w.counts[cell] == nil {
		w.counts[cell] = map[float64]int{}
	}
	counts := w.counts[cell]
	if counts[level] += count; count < 0 && counts[level] == 0 {
		delete(counts, level)
	}
}

func (w *worstUsers) least(cell int32) float64 {
	least := math.Inf(1)
	for level := range w.counts[cell] {
		least = min(least, level)
	}
	return least
}

func (w *worstUsers) keep() { w.changes = w.changes[:0] }

func (w *worstUsers) undo() {
	for i := len(w.changes) - 1; i >= 0; i-- {
		w.count(w.changes[i].cell, w.changes[i].level, -w.changes[i].count)
	}
	w.keep()
}

func (w *worstUsers) clear() {
	for _, counts := range w.counts {
		clear(counts)
	}
	w.keep()
}
