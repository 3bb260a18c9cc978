package radio

// A history holds what a state's edits overwrote, so that each can be taken back to the bit.
type history struct {
	// starts holds where each edit begins.
	starts []struct{ values, steps int }
	values []savedValue
	steps  []func()
}

type savedValue struct {
	at  *float64
	was float64
}

func (h *history) begin() {
	h.starts = append(h.starts, struct{ values, steps int }{len(h.values), len(h.steps)})
}

// set changes a number. A list that holds such numbers may be replaced only with a step that puts it back.
func (h *history) set(at *float64, value float64) {
	h.values = append(h.values, savedValue{at, *at})
	*at = value
}

func (h *history) onUndo(step func()) { h.steps = append(h.steps, step) }

// Undo takes back the last edit that is not yet undone or committed, if there is one.
func (s *State) Undo() {
	h := &s.history
	if len(h.starts) == 0 {
		return
	}
	start := h.starts[len(h.starts)-1]
	for i := len(h.values) - 1; i >= start.values; i-- {
		*h.values[i].at = h.values[i].was
	}
	for i := len(h.steps) - 1; i >= start.steps; i-- {
		h.steps[i]()
	}
	clear(h.steps[start.steps:])
	h.starts, h.values, h.steps = h.starts[:len(h.starts)-1], h.values[:start.values], h.steps[:start.steps]
}

// Commit keeps the edits so far for good, and frees the memory that undoing them would need.
func (s *State) Commit() { s.history = history{} }
