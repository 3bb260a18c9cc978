package dual

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// mostRATCapPrice leaves the media a part of their value, as pricing divides by it.
const mostRATCapPrice = 0.999

// A ratCap is C1 under the sum, where a RAT has several media: their values add up
// to at most limit, which is C1 times the greatest weight. Relaxing that with a
// multiplier π scales each medium's value by 1 − π, and adds π·limit to the bound.
type ratCap struct {
	rat   rat.RAT
	limit float64
}

func newRATCaps(m *model.Model) (ratCaps []ratCap) {
	if m.Objective != rat.Sum || m.Pooled {
		return nil
	}
	var media [rat.NumRATs]int
	for _, medium := range m.Media {
		media[medium.RAT]++
	}
	for kind, mbps := range m.RATMbps {
		if media[kind] > 1 && mbps > 0 && !math.IsInf(mbps, 1) {
			ratCaps = append(ratCaps, ratCap{rat.RAT(kind), mbps * slices.Max(m.Weight)})
		}
	}
	return ratCaps
}

// ratCapSlack returns what the media's last sets leave of the limit, or 0 where
// that would push the multiplier out of its range.
func (r *Relaxation) ratCapSlack(t ratCap, price float64) float64 {
	slack := t.limit
	for k, set := range r.Sets() {
		if r.media[k].RAT == t.rat && set.Users > 0 {
			slack -= r.m.Value(&set, r.m.Divisor(int32(k), &set, set.Load))
		}
	}
	if (price == 0 && slack > 0) || (price == mostRATCapPrice && slack < 0) {
		return 0
	}
	return slack
}
