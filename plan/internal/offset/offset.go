// Package offset fits one offset in dB to each cell, so that the rule "take the
// usable cell with the largest signal + offset" comes close to the optimum, and
// turns those into the offsets and thresholds that equipment takes.
package offset

import (
	"context"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/hetsim/hetsim/internal/numeric"
	"github.com/hetsim/hetsim/rat"
)

// stepsDB holds the values of Q-OffsetRange, which a cell's individual offset
// takes in 3GPP TS 36.331 and TS 38.331.
var stepsDB = []float64{
	-24, -22, -20, -18, -16, -14, -12, -10, -8, -6, -5, -4, -3, -2, -1,
	0, 1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24,
}

const (
	maxSweeps = 12
	// settled ends the search when a sweep gains less than this for each user, in nats.
	settled = 2e-5
)

// Fit returns the offsets that do best over some drops of one set of cells.
// It climbs from the cells' dual prices, which may be nil, and again from some offsets.
// It maximises the drops' own objective, but proportional fairness in place of max-min, and α-fairness at no more than mostAlpha.
func Fit(ctx context.Context, drops []*rat.Problem, fromDB, prices []float64, workers int) ([]float64, error) {
	start := make([]float64, len(fromDB))
	for cell, offsetDB := range fromDB {
		start[cell] = stepsDB[nearestStep(offsetDB)]
	}
	starts := [][][]float64{{start}}
	if priced := fromPrices(drops[0], prices); priced != nil {
		starts = slices.Insert(starts, 0, priced)
	}
	s, found := newSearch(drops, nil), make([][]float64, len(starts))
	var group errgroup.Group
	group.SetLimit(max(workers, 1))
	for i, trials := range starts {
		group.Go(func() error {
			own := s.fork()
			own.takeBest(trials)
			err := own.climb(ctx)
			found[i] = own.offsetsDB
			return err
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	s.takeBest(found)
	return s.offsetsDB, nil
}

func (s *search) climb(ctx context.Context) error {
	for range maxSweeps {
		before := s.total()
		s.takeBest(s.shifts())
		for cell := range s.linksOf {
			s.tune(int32(cell))
		}
		if s.total()-before <= settled*s.scale() || ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

// takeBest moves to the best of some sets of offsets, the last one on a tie.
func (s *search) takeBest(trials [][]float64) {
	var best []float64
	bestTotal := math.Inf(-1)
	for _, trial := range trials {
		s.reset(trial)
		if total := s.total(); total >= bestTotal {
			best, bestTotal = trial, total
		}
	}
	s.reset(best)
}

// shifts returns the offsets with each whole tier moved up or down, which no
// change to one cell can do, and last the offsets as they are.
func (s *search) shifts() [][]float64 {
	var tiers []string
	for _, cell := range s.cells {
		if (!s.steers || cell.RAT == rat.WiFi) && !slices.Contains(tiers, cell.Tier) {
			tiers = append(tiers, cell.Tier)
		}
	}
	var trials [][]float64
	for _, tier := range tiers {
		for _, byDB := range []float64{-2, 2} {
			trial := slices.Clone(s.offsetsDB)
			for k, cell := range s.cells {
				if cell.Tier == tier {
					trial[k] = stepsDB[nearestStep(trial[k]+byDB)]
				}
			}
			trials = append(trials, trial)
		}
	}
	return append(trials, slices.Clone(s.offsetsDB))
}

// fromPrices turns prices into offsets. At the optimum a user takes the largest
// ln r − μ. Where ln r ≈ a + b·signal on a RAT, that is the largest signal +
// (a − μ)/b. The slope b varies with the SINR, so several are tried.
func fromPrices(p *rat.Problem, prices []float64) [][]float64 {
	if prices == nil {
		return nil
	}
	var trials [][]float64
	for _, slope := range []float64{0.2, 0.4, 0.8} {
		var sum, count [rat.NumRATs]float64
		for link, cell := range p.LinkCell {
			sum[p.Cells[cell].RAT] += math.Log(p.RateMbps[link]) - slope*p.SignalDBm[link]
			count[p.Cells[cell].RAT]++
		}
		trial, heard := make([]float64, len(p.Cells)), []float64{}
		for k, cell := range p.Cells {
			if trial[k] = (sum[cell.RAT]/count[cell.RAT] - prices[k]) / slope; numeric.Finite(trial[k]) {
				heard = append(heard, trial[k])
			}
		}
		if len(heard) == 0 {
			return nil
		}
		slices.Sort(heard)
		for cell, offset := range trial {
			trial[cell] = 0
			if numeric.Finite(offset) {
				trial[cell] = stepsDB[nearestStep(offset-heard[len(heard)/2])]
			}
		}
		trials = append(trials, trial)
	}
	return trials
}

func nearestStep(offsetDB float64) int {
	i, _ := slices.BinarySearch(stepsDB, offsetDB)
	if i == len(stepsDB) || i > 0 && offsetDB-stepsDB[i-1] < stepsDB[i]-offsetDB {
		return i - 1
	}
	return i
}

// Apply returns the problem with each cell's offset added to its signals, so
// that the strongest signal is the offsets' choice.
func Apply(p *rat.Problem, offsetsDB []float64) *rat.Problem {
	biased := *p
	biased.SignalDBm = make([]float64, len(p.SignalDBm))
	for link, cell := range p.LinkCell {
		biased.SignalDBm[link] = p.SignalDBm[link] + offsetsDB[cell]
	}
	return &biased
}
