package maxmin

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/model"
)

// A spread measures how the weakest link of a medium's packed set varies from round to
// round. It holds exponentially weighted sums: of 1, of the log of that link's worth,
// of its square, and of the set's weight.
type spread struct{ count, sum, squares, weight float64 }

func (p *Prover) recordSpread(k int32) {
	const memory = 0.9
	if len(p.packed) == 0 {
		return
	}
	worth := p.leastWorth(k)
	for _, link := range p.packed {
		worth = min(worth, p.m.Links[link].Worth)
	}
	w, x := &p.spreads[k], math.Log(worth)
	*w = spread{memory*w.count + 1, memory*w.sum + x, memory*w.squares + x*x, memory*w.weight + p.packedWeight}
}

// MediumToSplit returns the medium whose least worth varied most in the last
// RefuteByPacking, and a link's worth in the middle of that range; or None. A medium
// that alternates between many strong users and a few weak ones seems on average to
// hold more than it can, and branching on its weakest link rules that mixture out.
func (p *Prover) MediumToSplit() (medium int32, worth float64) {
	const leastDeviation = 0.01
	medium, widest := model.None, 0.0
	for _, k := range p.used {
		w := p.spreads[k]
		mean := w.sum / w.count
		deviation := math.Sqrt(w.squares/w.count - mean*mean)
		if score := deviation * w.weight / w.count; deviation > leastDeviation && score > widest {
			for _, link := range p.candidates[k] {
				if below := p.m.Links[link].Worth; math.Log(below) < mean {
					medium, worth, widest = k, below, score
					break
				}
			}
		}
	}
	return medium, worth
}
