package setup

import (
	"fmt"
	"slices"
)

// A Warning counts the things, such as links, of which its text is true.
type Warning struct {
	// Text is the same in every drop.
	Text  string
	Count int
}

func (w Warning) String() string { return fmt.Sprintf("%s: %d", w.Text, w.Count) }

// Warnings holds each text once.
type Warnings []Warning

// Add counts more warnings in, such as those of another drop.
func (w *Warnings) Add(more ...Warning) {
	for _, warning := range more {
		if i := slices.IndexFunc(*w, func(old Warning) bool { return old.Text == warning.Text }); i >= 0 {
			(*w)[i].Count += warning.Count
		} else if warning.Count > 0 {
			*w = append(*w, warning)
		}
	}
}
