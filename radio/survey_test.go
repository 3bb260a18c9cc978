package radio_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// randomSurvey has six access points and six LTE cells, which a propagation may wrap.
func randomSurvey(t *testing.T, seed int, wrap func(*channel.Survey) channel.Propagation) *radio.Result {
	r, drop := random.Stream(1, seed, "survey"), &scenario.Drop{Users: make([]scenario.User, 50)}
	var cells []channel.SurveyedCell
	for i := range 12 {
		cell := scenario.Cell{Cell: rat.Cell{Name: fmt.Sprint(i), RAT: rat.OFDMA}, PowerDBm: 43, FrequencyGHz: 2, BandwidthMHz: 10, Rate: "lte", Load: 0.8}
		surveyed := channel.SurveyedCell{SentDBm: 43, OffsetDB: 27.78}
		if i < 6 && wrap == nil {
			cell.RAT, cell.PowerDBm, cell.FrequencyGHz, cell.BandwidthMHz, cell.Rate, cell.Channel = rat.WiFi, 20, 5, 40, "802.11ax", 38+8*(i%2)
			surveyed = channel.SurveyedCell{SentDBm: 20}
		}
		cell.SiteID = uint64(i + 1)
		drop.Cells, cells = append(drop.Cells, cell), append(cells, surveyed)
	}
	readings := make([][]channel.Reading, len(drop.Users))
	for place := range readings {
		for _, cell := range r.Perm(len(cells))[:r.Intn(5)] {
			reading := channel.Reading{Cell: cell, DBm: -50 - 45*r.Float64() - cells[cell].OffsetDB}
			if wrap == nil && r.Intn(10) == 0 {
				reading.SINRdB, reading.HasSINR = float32(r.Intn(30)), true
			}
			readings[place] = append(readings[place], reading)
		}
	}
	survey := testenv.Must(channel.NewSurvey(cells, readings))
	if wrap != nil {
		return testenv.Must(radio.Links(t.Context(), drop, wrap(survey), radio.Options{}))
	}
	return testenv.Must(radio.Links(t.Context(), drop, survey, radio.Options{}))
}

// wrapped hides all of a propagation but its paths.
type wrapped struct{ channel.Propagation }

func TestASurveyIsAPropagationLikeAnyOther(t *testing.T) {
	for seed := range 10 {
		read := randomSurvey(t, seed, func(s *channel.Survey) channel.Propagation { return s })
		traced := randomSurvey(t, seed, func(s *channel.Survey) channel.Propagation { return wrapped{s} })
		if len(read.SINRdB) == 0 || !slices.Equal(traced.Problem.LinkCell, read.Problem.LinkCell) || !slices.Equal(traced.Problem.RateMbps, read.Problem.RateMbps) {
			t.Fatalf("traced, the links are %v; read, %v", traced.Problem, read.Problem)
		}
		for link, dBm := range read.Problem.SignalDBm {
			testenv.Near(t, "signal", traced.Problem.SignalDBm[link], dBm, 1e-4)
			testenv.Near(t, "SINR", float64(traced.SINRdB[link]), float64(read.SINRdB[link]), 1e-4)
		}
	}
}

func TestASurveysSignalsFollowThePower(t *testing.T) {
	d := randomSurvey(t, 1, nil)
	s := testenv.Must(radio.NewState(t.Context(), d, radio.StateOptions{}))
	user := slices.IndexFunc(d.Problem.FirstLink[1:], func(end int32) bool { return end > 0 })
	cell := int(d.Problem.LinkCell[0])
	to := s.Setting(cell)
	to.PowerDBm -= 7
	if touched := testenv.Must(s.Set(cell, to)); len(touched) == len(d.Users) {
		t.Error("places that never heard the cell were touched")
	}
	testenv.Near(t, "signal", decibels(s.Signal(user, cell).MW), d.Problem.SignalDBm[0]-7, 1e-5)
}
