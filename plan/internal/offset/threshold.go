package offset

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// A vote is one user that hears an access point best, and whether the offsets send it there.
type vote struct {
	signalDBm float64
	joins     bool
}

// Thresholds maps offsets to WiFi steering. For each access point it returns
// the whole dBm at which "join at this signal or above" disagrees with the
// offsets for the fewest of the users whose best access point it is. It is NaN
// for an OFDMA cell, and where no such user has an OFDMA cell to go to.
func Thresholds(drops []*rat.Problem, offsetsDB []float64) []float64 {
	votes := make([][]vote, len(offsetsDB))
	for _, p := range drops {
		for user := range p.NumUsers() {
			best := [rat.NumRATs]int{-1, -1}
			score := func(link int) float64 { return p.SignalDBm[link] + offsetsDB[p.LinkCell[link]] }
			for link, end := p.Links(user); link < end; link++ {
				if r := p.Cells[p.LinkCell[link]].RAT; best[r] < 0 || score(link) > score(best[r]) {
					best[r] = link
				}
			}
			if wifi, ofdma := best[rat.WiFi], best[rat.OFDMA]; wifi >= 0 && ofdma >= 0 {
				cell := p.LinkCell[wifi]
				votes[cell] = append(votes[cell], vote{math.Floor(p.SignalDBm[wifi]), score(wifi) > score(ofdma)})
			}
		}
	}
	thresholdsDBm := make([]float64, len(votes))
	for cell := range votes {
		thresholdsDBm[cell] = bestThreshold(votes[cell])
	}
	return thresholdsDBm
}

func bestThreshold(votes []vote) float64 {
	if len(votes) == 0 {
		return math.NaN()
	}
	slices.SortFunc(votes, func(a, b vote) int { return cmp.Compare(b.signalDBm, a.signalDBm) })
	thresholdDBm, agreed, mostAgreed := votes[0].signalDBm+1, 0, 0
	for i, v := range votes {
		if v.joins {
			agreed++
		} else {
			agreed--
		}
		if lastOfLevel := i+1 == len(votes) || votes[i+1].signalDBm < v.signalDBm; lastOfLevel && agreed > mostAgreed {
			thresholdDBm, mostAgreed = v.signalDBm, agreed
		}
	}
	return thresholdDBm
}
