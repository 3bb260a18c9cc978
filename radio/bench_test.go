package radio_test

import (
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/radio"
)

// BenchmarkTilt is for profiles. The suite "state" of tools/bench gives the figures.
func BenchmarkTilt(b *testing.B) {
	d, r := drops.First(b, drops.Shipped("city", "users=100000")), random.Stream(1, 0, "tilts")
	s := testenv.Must(radio.NewState(b.Context(), d.Result, radio.StateOptions{FaintShare: radio.UsualFaintShare}))
	var links []radio.Link
	for b.Loop() {
		cell := r.Intn(len(d.Cells))
		for d.Cells[cell].IsOmni() {
			cell = r.Intn(len(d.Cells))
		}
		to := s.Setting(cell)
		to.TiltDeg -= 3
		for _, user := range testenv.Must(s.Set(cell, to)) {
			links = s.AppendLinks(links[:0], int(user))
		}
		s.Undo()
	}
}
