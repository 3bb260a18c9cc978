package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/config"
	"github.com/hetsim/hetsim/internal/limits"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/stats"
)

// A series is a run of drops with the planned drop's sites.
type series int

const (
	// judgeSeries holds the drops that follow the planned one, so that each can be planned by itself.
	judgeSeries series = iota
	// fitSeries lies past the drops of any study, so that none of those is ever fitted to.
	fitSeries
)

// otherDrops draws drops with the planned drop's sites, to fit to and to judge on.
type otherDrops struct {
	net     *setup.Network
	planned *setup.Drop
	seed    uint64
	// plannedNumber is the number of the planned drop.
	plannedNumber int
	keepShadowing bool
}

// newOtherDrops gives a list of users fresh shadowing whatever the config says,
// since nothing else is held out.
func newOtherDrops(cfg *config.Config, net *setup.Network, planned *setup.Drop, number int) otherDrops {
	return otherDrops{net, planned, cfg.Seed, number, cfg.Area.KeepShadowing && net.Inputs.Users == nil}
}

// number returns the number of a series' drop i.
func (o otherDrops) number(s series, i int) int {
	if s == fitSeries {
		return 2*limits.Drops + i
	}
	return o.plannedNumber + 1 + i
}

// redraw returns the planned sites with new users, or with a list's own.
func (o otherDrops) redraw(ctx context.Context, s series, i int) (*setup.Drop, error) {
	draws := o.planned.Draws
	if draws.Users = o.number(s, i); !o.keepShadowing {
		draws.Channel = draws.Users
	}
	return o.net.Draw(ctx, draws)
}

// isPlanned reports whether a drop has the very links of the planned one, as it
// does where nothing is random.
func (o otherDrops) isPlanned(d *setup.Drop) bool {
	return slices.Equal(d.Problem.LinkCell, o.planned.Problem.LinkCell) && slices.Equal(d.Problem.SignalDBm, o.planned.Problem.SignalDBm)
}

// heldOut says what some judged drops have that a fit or a choice never saw.
func (o otherDrops) heldOut(halves surveyHalves, drops int, isRandom bool) HeldOut {
	switch inputs := &o.net.Inputs; {
	case halves != nil:
		return HeldOut{SurveyPoints, halves.points(judgeSeries)}
	case !isRandom:
		return HeldOut{Kind: PlannedUsers}
	case inputs.Users != nil && inputs.ActiveUsers == 0:
		return HeldOut{OtherShadowing, drops}
	}
	return HeldOut{OtherUsers, drops}
}

// meanGain turns log gains on held-out drops of some users each into a gain with its interval.
func meanGain(logGains stats.Sample, heldOut HeldOut, users int) Estimate {
	return heldOutMean(logGains, heldOut, users).mapped(math.Expm1)
}

// heldOutMean returns the mean of a figure of each of such drops, with its interval.
func heldOutMean(figures stats.Sample, heldOut HeldOut, users int) Estimate {
	mean := figures.Mean()
	halfWidth := mean.High - mean.Value
	switch heldOut.Kind {
	case SurveyPoints:
		// More resamples cannot make up for few points: a drop of n users has a
		// variance of s², so the m points that were held out have one of s²·n/m.
		halfWidth *= math.Sqrt(1 + float64(figures.Count())*float64(users)/float64(heldOut.Count))
	case PlannedUsers:
		halfWidth = 0
	}
	return Estimate{mean.Value, mean.Value - halfWidth, mean.Value + halfWidth}
}

func (e Estimate) mapped(f func(float64) float64) Estimate {
	return Estimate{f(e.Value), f(e.Low), f(e.High)}
}
