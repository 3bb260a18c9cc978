package radio_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/radio"
)

func TestFollowedLoadsInterfereAsStatedOnesWould(t *testing.T) {
	for _, n := range editedNetworks(t) {
		options, r := radio.StateOptions{FaintShare: n.faintShare}, random.Stream(5, 0, n.name)
		s, busy := testenv.Must(radio.NewState(t.Context(), n.drop, options)), make([]float64, len(n.drop.Cells))
		for cell := range busy {
			busy[cell] = max(1.3*r.Float64()-0.3, 0)
		}
		if err := s.FollowLoads(busy); err != nil {
			t.Fatal(err)
		}
		for step := range 60 {
			cell, load := r.Intn(len(busy)), r.Float64()
			switch step % 4 {
			case 0:
				busy[cell] = load
				testenv.Must(s.SetBusy(cell, load))
			case 1:
				testenv.Must(s.SetBusy(cell, load))
				edit(s, n.drop, r)
				s.Undo()
				s.Undo()
			default:
				edit(s, n.drop, r)
				s = s.Fork()
			}
		}
		drop := s.Drop()
		stated := testenv.Must(radio.NewState(t.Context(), testenv.Must(n.drop.Relink(t.Context(), drop, nil)), options))
		for cell := range drop.Cells {
			drop.Cells[cell].Load = busy[cell]
		}
		loaded := testenv.Must(radio.NewState(t.Context(), testenv.Must(n.drop.Relink(t.Context(), drop, nil)), options))
		for user := range drop.Users {
			for _, link := range stated.AppendLinks(nil, user) {
				got := s.DisturbanceMW(user, link.Signal)
				testenv.Near(t, n.name+", stated", decibels(got.Stated/stated.DisturbanceMW(user, link.Signal).Stated), 0, toleranceDB)
				testenv.Near(t, n.name+", followed", decibels(got.Followed/loaded.DisturbanceMW(user, link.Signal).Stated), 0, toleranceDB)
			}
		}
	}
}

func TestAPreviewHasTheSignalsOfTheEdit(t *testing.T) {
	for _, n := range editedNetworks(t) {
		s, r := testenv.Must(radio.NewState(t.Context(), n.drop, radio.StateOptions{FaintShare: n.faintShare})), random.Stream(6, 0, n.name)
		for range 10 {
			cell := r.Intn(len(n.drop.Cells))
			users, settings := s.Hearers(cell), slices.Repeat([]radio.Setting{s.Setting(cell)}, 4)
			if settings[3].PowerDBm -= 7; n.name != "survey" {
				settings[0].TiltDeg, settings[1].TiltDeg, settings[1].AzimuthDeg = 15, 15, 360*r.Float64()
			}
			mw := make([]float32, len(settings)*len(users))
			if err := s.Preview(cell, settings, users, mw); err != nil {
				t.Fatal(err)
			}
			for row, to := range settings {
				testenv.Must(s.Set(cell, to))
				for i, user := range users {
					testenv.Near(t, fmt.Sprint(n.name, ", setting ", row), decibels(mw[row*len(users)+i]/s.Signal(int(user), cell).MW), 0, 1e-4)
				}
				s.Undo()
			}
		}
	}
}
