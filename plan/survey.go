package plan

import (
	"context"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
)

// surveyHalves holds a survey's points, split at random between the two series.
// A point occurs about as often as it would be picked.
type surveyHalves map[series][]int

func (o otherDrops) splitSurvey() surveyHalves {
	const picksPerPoint = 8
	inputs := o.net.Inputs
	order := random.Stream(o.seed, 0, "survey halves").Perm(len(inputs.Users))
	rows := o.planned.Rows
	if inputs.ActiveUsers > 0 {
		stream := random.Stream(o.seed, 0, "survey picks")
		for rows = nil; len(rows) < picksPerPoint*len(order); {
			rows = append(rows, stream.Perm(len(order))[:inputs.ActiveUsers]...)
		}
	}
	halves := surveyHalves{}
	for _, row := range rows {
		s := []series{fitSeries, judgeSeries}[order[row]%2]
		halves[s] = append(halves[s], row)
	}
	return halves
}

// points returns the number of different points in a half.
func (h surveyHalves) points(s series) int {
	return len(slices.Compact(slices.Sorted(slices.Values(h[s]))))
}

// resample returns as many users as the planned drop has, drawn with
// replacement from one half of the survey.
func (o otherDrops) resample(ctx context.Context, halves surveyHalves, s series, i int) (*setup.Drop, error) {
	stream, half := random.Stream(o.seed, o.number(s, i), "survey users"), halves[s]
	rows := make([]int, o.planned.Problem.NumUsers())
	for user := range rows {
		rows[user] = half[stream.Intn(len(half))]
	}
	return o.planned.WithRows(ctx, rows)
}

// resampleBlurred adds noise to the signals, though not to the rates, so that a
// fit cannot learn the survey's points by heart.
func (o otherDrops) resampleBlurred(ctx context.Context, halves surveyHalves, s series, i int) (*setup.Drop, error) {
	const blurDB = 2
	d, err := o.resample(ctx, halves, s, i)
	if err != nil {
		return nil, err
	}
	stream := random.Stream(o.seed, o.number(s, i), "survey blur")
	for link := range d.Problem.SignalDBm {
		d.Problem.SignalDBm[link] += blurDB * stream.NormFloat64()
	}
	return d, nil
}
