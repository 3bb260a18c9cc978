// Package dual bounds every objective but max-min by Lagrangian relaxation of
// the rule that each user has one cell.
//
// Give user i a price λᵢ, its Lagrange multiplier. Each medium then picks the set
// that maximises its value less the prices, which is called pricing the medium.
// Σλ plus those maxima is at least the value of every assignment, whatever the prices,
// and subgradient steps lower it. C2, and C4 within a pooled medium, get prices too.
// So does C1 on a medium that could break it alone, in the linear form Σ(g − C·d) ≤ 0,
// and under the sum on all media of a RAT together.
package dual

import (
	"math"

	"github.com/hetsim/hetsim/assign/internal/accurate"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// parallelLinks is the size from which more workers pay for starting them.
const parallelLinks = 20_000

// A Relaxation is the Lagrangian relaxation over a domain.
type Relaxation struct {
	m      *model.Model
	meter  *model.Meter
	domain *model.Domain
	media  []medium
	limits []seatLimit

	// capped lists the media with a price on C1.
	capped  []int
	ratCaps []ratCap
	// kept is the share of its value that a medium keeps after its RAT's ratCap is priced.
	kept [rat.NumRATs]float64

	// prices holds one for each user, then for each limit, capped medium and ratCap.
	prices []float64
	// seatPrices holds for each cell the total price of the limits on it.
	seatPrices []float64
	pricers    []pricer
	descent
}

// A seatLimit is a limit on users that no single medium can enforce.
type seatLimit struct {
	cells []int32
	seats int
}

// New returns the relaxation of a model that is not max-min.
func New(m *model.Model, meter *model.Meter, workers int) *Relaxation {
	r := &Relaxation{m: m, meter: meter, ratCaps: newRATCaps(m), seatPrices: make([]float64, len(m.Cells))}
	for k := range m.Media {
		if r.media = append(r.media, newMedium(m, k)); r.media[k].capMbps > 0 {
			r.capped = append(r.capped, k)
		}
	}
	var ratCells [rat.NumRATs][]int32
	for k, cell := range m.Cells {
		ratCells[cell.RAT] = append(ratCells[cell.RAT], int32(k))
	}
	for kind, cells := range ratCells {
		r.limits = append(r.limits, seatLimit{cells, m.RATSeats[kind]})
	}
	for k, cell := range m.Cells {
		if m.Pooled && cell.Seats < len(cell.Links) {
			r.limits = append(r.limits, seatLimit{[]int32{int32(k)}, cell.Seats})
		}
	}
	r.prices = make([]float64, r.firstRATCap()+len(r.ratCaps))
	if len(m.Links) < parallelLinks {
		workers = 1
	}
	r.pricers = make([]pricer, min(workers, len(m.Media)))
	for w := range r.pricers {
		r.pricers[w].Relaxation = r
	}
	return r
}

// firstCap returns the place of the first price on C1.
func (r *Relaxation) firstCap() int { return r.m.Users() + len(r.limits) }

func (r *Relaxation) firstRATCap() int { return r.firstCap() + len(r.capped) }

// Start begins a descent on a tightened domain. prices holds one for each user,
// and may go on with one for each RAT's seats and the rest of BestPrices.
func (r *Relaxation) Start(domain *model.Domain, prices []float64) {
	r.domain = domain
	clear(r.prices)
	copy(r.prices, prices)
	for user, options := range domain.Options {
		if options == 1 {
			r.prices[user] = 0
		}
	}
	for k := range r.media {
		r.media[k].stale = true
	}
	r.restart()
}

// evaluate returns the bound at the current prices, no more than about tolerance
// above what exact pricing would give. If interrupted it returns +Inf.
func (r *Relaxation) evaluate(tolerance float64) float64 {
	var total accurate.Sum
	magnitude := 0.0
	add := func(term float64) {
		total.Add(term)
		magnitude += math.Abs(term)
	}
	clear(r.seatPrices)
	for i, limit := range r.limits {
		price := r.prices[r.m.Users()+i]
		add(price * float64(limit.seats))
		for _, cell := range limit.cells {
			r.seatPrices[cell] += price
		}
	}
	for i, k := range r.capped {
		r.media[k].capPrice = r.prices[r.firstCap()+i]
	}
	r.kept = [rat.NumRATs]float64{1, 1}
	for i, t := range r.ratCaps {
		price := r.prices[r.firstRATCap()+i]
		r.kept[t.rat] = 1 - price
		add(price * t.limit)
	}
	r.priceMedia(tolerance / float64(len(r.m.Links)))
	for k := range r.media {
		medium := &r.media[k]
		r.meter.Spend(medium.work)
		medium.work = 0
		switch {
		case medium.stale:
			return math.Inf(1)
		case math.IsInf(medium.bound, -1):
			return medium.bound
		}
		add(medium.bound)
	}
	for _, price := range r.prices[:r.m.Users()] {
		add(price)
	}
	if bound := total.Value() + accurate.Allowance(magnitude); !math.IsNaN(bound) {
		return bound
	}
	return math.Inf(1)
}

func (r *Relaxation) priceMedia(tolerancePerLink float64) {
	model.ShareOut(len(r.pricers), len(r.media), func(worker, k int) {
		medium := &r.media[k]
		tolerance := tolerancePerLink * float64(len(medium.Links))
		if medium.stale = medium.stale || medium.tolerance > 2*tolerance; medium.stale && !r.meter.Interrupted() {
			r.pricers[worker].price(k, tolerance)
		}
	})
}

// PartialChoice returns for each user a link on which a medium's best set has it, or
// None. Among several it prefers the user's link in another choice, if given.
func (r *Relaxation) PartialChoice(prefer model.Choice) model.Choice {
	partial := make(model.Choice, r.m.Users())
	for user := range partial {
		partial[user] = model.None
		for link := r.m.First[user]; r.domain.Options[user] == 1 && link < r.m.First[user+1]; link++ {
			if r.domain.Open[link] {
				partial[user] = link
			}
		}
	}
	for k := range r.media {
		for _, link := range r.media[k].chosen {
			user := r.m.Links[link].User
			if partial[user] == model.None || (prefer != nil && prefer[user] == link) {
				partial[user] = link
			}
		}
	}
	return partial
}

// Sets returns the sums of each medium's best set.
func (r *Relaxation) Sets() []model.Sums {
	sets := make([]model.Sums, len(r.media))
	for k := range r.media {
		for _, link := range r.media[k].chosen {
			sets[k] = r.m.With(sets[k], link)
		}
		for _, link := range r.media[k].Links {
			if r.domain.Fixed(link) {
				sets[k] = r.m.With(sets[k], link)
			}
		}
	}
	return sets
}

// Chosen returns the links of a medium's best set whose users are not fixed, and
// the size of the whole set.
func (r *Relaxation) Chosen(medium int) (links []int32, users int) {
	return r.media[medium].chosen, len(r.media[medium].chosen) + r.media[medium].fixed
}
