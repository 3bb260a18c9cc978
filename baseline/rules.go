// Package baseline holds what better methods are measured against: exhaustive
// search, the rules that networks use today, and two published pricing methods.
//
// Every function takes a valid problem. The rules keep to the user limits C2
// and C4 by admission: users arrive in order and take the cell that they like
// best among those with a free seat, and a user that finds none is seated by
// the shortest chain of moves. Only Exhaustive, Random, BestResponse and Local
// look at the throughput limit C1. Score an answer with [rat.Evaluate].
package baseline

import (
	"errors"
	"math"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/rat"
)

// ErrNoSignals is returned by a rule that needs the problem's SignalDBm.
var ErrNoSignals = errors.New("it needs each link's signal strength, and the problem has only rates")

// MaxRate attaches each user to its fastest link.
func MaxRate(p *rat.Problem) rat.Assignment { return Start(nil).MaxRate(p) }

// MaxRate is [MaxRate] from the start.
func (start Start) MaxRate(p *rat.Problem) rat.Assignment {
	return start.byLargest(p, p.RateMbps)
}

// MaxSignal attaches each user to its strongest cell.
func MaxSignal(p *rat.Problem) (rat.Assignment, error) { return Start(nil).MaxSignal(p) }

// MaxSignal is [MaxSignal] from the start.
func (start Start) MaxSignal(p *rat.Problem) (rat.Assignment, error) {
	if p.SignalDBm == nil && len(p.LinkCell) > 0 {
		return nil, ErrNoSignals
	}
	return start.byLargest(p, p.SignalDBm), nil
}

// RangeExpansion attaches each user to the cell with the largest sum of its
// signal and the bias of its tier. A tier that is not listed has none.
func RangeExpansion(p *rat.Problem, tierBiasDB map[string]float64) (rat.Assignment, error) {
	return Start(nil).RangeExpansion(p, tierBiasDB)
}

// RangeExpansion is [RangeExpansion] from the start.
func (start Start) RangeExpansion(p *rat.Problem, tierBiasDB map[string]float64) (rat.Assignment, error) {
	if p.SignalDBm == nil && len(p.LinkCell) > 0 {
		return nil, ErrNoSignals
	}
	biasDB := make([]float64, len(p.Cells))
	for k, cell := range p.Cells {
		biasDB[k] = tierBiasDB[cell.Tier]
	}
	liking := func(link int) float64 { return p.SignalDBm[link] + biasDB[p.LinkCell[link]] }
	return cellsOf(p, start.admit(p, liking)), nil
}

// WiFiFirst does what phones do: it joins the strongest access point at or above
// the threshold, else the strongest cellular cell, else a weak access point.
// Where signals are not known it goes by rate, and any access point will do.
func WiFiFirst(p *rat.Problem, thresholdDBm float64) rat.Assignment {
	return Start(nil).WiFiFirst(p, thresholdDBm)
}

// WiFiFirst is [WiFiFirst] from the start.
func (start Start) WiFiFirst(p *rat.Problem, thresholdDBm float64) rat.Assignment {
	const classStep = 1e4 // above any difference of signals in dB, or of log-rates
	liking := func(link int) float64 {
		strength, strongEnough := 0.0, true
		if p.SignalDBm == nil {
			strength = math.Log(p.RateMbps[link])
		} else {
			strength, strongEnough = p.SignalDBm[link], p.SignalDBm[link] >= thresholdDBm
		}
		switch {
		case p.Cells[p.LinkCell[link]].RAT != rat.WiFi:
			return strength
		case strongEnough:
			return strength + classStep
		}
		return strength - classStep
	}
	return cellsOf(p, start.admit(p, liking))
}

// Random attaches each user to one of its links, all equally likely. Where the
// draw breaks C1 it draws again, up to 100 times: fewer past 100,000 links.
func Random(p *rat.Problem, seed uint64) rat.Assignment {
	mostDraws := min(1+1e7/max(len(p.LinkCell), 1), 100)
	stream := random.Stream(seed, 0, "random assignment")
	liking := func(int) float64 { return stream.Float64() }
	for draw := 1; ; draw++ {
		a := cellsOf(p, Start(nil).admit(p, liking))
		if draw == mostDraws || !limitsThroughput(p) || rat.Evaluate(p, a).Feasible() {
			return a
		}
	}
}

func limitsThroughput(p *rat.Problem) bool {
	return p.RATMaxMbps[rat.WiFi].IsSet() || p.RATMaxMbps[rat.OFDMA].IsSet()
}

// noLink stands for the link of a user that has no cell.
const noLink = -1

// cellsOf turns each user's link into its cell, in place.
func cellsOf(p *rat.Problem, links []int32) rat.Assignment {
	for user, link := range links {
		if link != noLink {
			links[user] = p.LinkCell[link]
		}
	}
	return links
}
