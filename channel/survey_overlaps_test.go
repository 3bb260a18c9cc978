package channel_test

import (
	"fmt"
	"testing"

	"github.com/hetsim/hetsim/channel"
)

func TestASurveyCountsItsOverlapsOnceForEachLevel(t *testing.T) {
	survey, err := channel.NewSurvey(make([]channel.SurveyedCell, 3), [][]channel.Reading{
		{{Cell: 0, DBm: -50}, {Cell: 1, DBm: -70}},
		{{Cell: 0, DBm: -60}, {Cell: 1, DBm: -82}, {Cell: 2, DBm: -90}},
		{{Cell: 2, DBm: -40}},
	})
	if err != nil {
		t.Fatal(err)
	}
	if survey.NumPlaces() != 3 || survey.MostReadings() != 3 || survey.HasSINRs() {
		t.Errorf("%d places, at most %d readings, SINRs: %v", survey.NumPlaces(), survey.MostReadings(), survey.HasSINRs())
	}
	for levelDBm, want := range map[float64]string{
		-75: "[[{1 1}] [{0 1}] []]",
		-82: "[[{1 2}] [{0 2}] []]",
		-95: "[[{1 2} {2 1}] [{0 2} {2 1}] [{0 1} {1 1}]]",
	} {
		level := func(int) float64 { return levelDBm }
		first, second := survey.Overlaps(level), survey.Overlaps(level)
		if got := fmt.Sprint(first); got != want {
			t.Errorf("from %g dBm up: got %s, want %s", levelDBm, got, want)
		}
		if &first[0] != &second[0] {
			t.Errorf("from %g dBm up, the overlaps were counted twice", levelDBm)
		}
	}
}
