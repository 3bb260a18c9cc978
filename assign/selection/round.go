package selection

import (
	"cmp"
	"math"
	"slices"

	"github.com/hetsim/hetsim/baseline"
	"github.com/hetsim/hetsim/rat"
)

// noLink is the choice of a user with no link, or no seat.
const noLink = -1

// grain is the precision to which the a-step reads x. Finer differences are the
// interior-point solver's noise, and count as ties.
const grain = 1e-6

// A rounder is the a-step. Plain rounding can break C1 to C4, and then no λ makes
// x binary, so it looks for a feasible binary point near x. It never consults
// the objective.
type rounder struct {
	*network
	// chosen holds each user's link at the last a, which met every limit if feasible is set.
	chosen   []int
	feasible bool
	// searchesLeft bounds the fruitless random searches for a point within C1.
	searchesLeft int
}

func newRounder(n *network) *rounder { return &rounder{network: n, searchesLeft: 3} }

func (r *rounder) step(z, a []float64) {
	r.round(z)
	clear(a[:len(r.links)])
	for _, l := range r.chosen {
		if l != noLink {
			a[l] = 1
		}
	}
}

// round sets chosen from the x in z. It keeps the last a unless the new one is
// nearer, so the penalty never grows.
func (r *rounder) round(z []float64) {
	x := make([]float64, len(r.links))
	for l := range x {
		x[l] = math.Round(z[l]/grain) * grain
	}
	chosen := r.seat(x)
	if r.feasible && agreement(r.chosen, x) >= agreement(chosen, x) {
		return
	}
	s := newSeating(r.network, chosen)
	feasible := s.seatsAll() && s.descend(x)
	if !feasible && !r.feasible && s.seatsAll() && r.searchesLeft > 0 {
		r.searchesLeft--
		feasible = s.anneal(x, r.searchesLeft)
	}
	if !r.feasible || (feasible && agreement(chosen, x) > agreement(r.chosen, x)) {
		r.chosen, r.feasible = chosen, feasible
	}
}

// agreement is ⟨x, a⟩. Under C3 the larger it is, the nearer a lies to x.
func agreement(chosen []int, x []float64) float64 {
	var sum float64
	for _, l := range chosen {
		if l != noLink {
			sum += x[l]
		}
	}
	return sum
}

// seat gives each user the link with its largest x among those with a free seat
// (C2 to C4), the most decided users first. That is the admission of the max-rate
// rule, on a copy of the problem that has x for its rates.
func (n *network) seat(x []float64) []int {
	order, largest := make([]int, n.NumUsers()), make([]float64, n.NumUsers())
	for user := range order {
		order[user] = user
	}
	for i, l := range n.links {
		largest[l.user] = max(largest[l.user], x[i])
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(largest[b], largest[a]), a-b) })
	copied := rat.Problem{
		Cells: n.Cells, RATMaxUsers: n.RATMaxUsers, FirstLink: make([]int32, 1, len(order)+1),
		LinkCell: make([]int32, 0, len(x)), RateMbps: make([]float64, 0, len(x)),
	}
	for _, user := range order {
		first, end := n.Links(user)
		copied.LinkCell = append(copied.LinkCell, n.LinkCell[first:end]...)
		for _, share := range x[first:end] {
			copied.RateMbps = append(copied.RateMbps, 1+share)
		}
		copied.FirstLink = append(copied.FirstLink, int32(len(copied.LinkCell)))
	}
	chosen := make([]int, len(order))
	for place, cell := range baseline.MaxRate(&copied) {
		chosen[order[place]] = n.FindLink(order[place], cell)
	}
	return chosen
}

func (r *rounder) assignment() rat.Assignment {
	a := slices.Repeat(rat.Assignment{rat.NoCell}, len(r.chosen))
	for user, l := range r.chosen {
		if l != noLink {
			a[user] = r.LinkCell[l]
		}
	}
	return a
}
