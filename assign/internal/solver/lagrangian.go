package solver

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/assign/internal/dual"
	"github.com/hetsim/hetsim/assign/internal/flow"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/rat"
)

// The sizes from which the default search does less.
const largeLinks, hugeLinks = 300_000, 3_000_000

// lagrangian bounds every objective but max-min by Lagrangian relaxation. In branch and bound it
// splits on what varied most between the media's best sets in recent subgradient steps.
type lagrangian struct {
	*run
	relaxation *dual.Relaxation
	// usage is the share of recent steps in which each link was chosen; users and
	// squares are the same averages of each medium's size and of its square.
	usage, users, squares []float64
	repairs               int
	// floor is the model's Floor where no assignment was known at the start, else −Inf.
	floor float64
	// firstBound keeps the steps from dwindling as a bound on the sum nears 0.
	firstBound float64
}

func newLagrangian(r *run) *lagrangian {
	p := &lagrangian{run: r, relaxation: dual.New(r.m, r.meter, r.Workers), floor: math.Inf(-1), firstBound: r.bound}
	if r.best == nil {
		p.floor = r.m.Floor()
	}
	return p
}

// boundByLagrangian lowers the bound by subgradient steps, and now and then turns the
// media's sets into an assignment.
func (r *run) boundByLagrangian() bounder {
	r.name("priced bound")
	p := newLagrangian(r)
	p.start()
	perturbs := r.alternation == nil || !r.largeCells()
	if !perturbs { // The subgradient steps make better use of that work.
		r.wideGapWork += r.cappedWork()
	}
	const window, firstPause = 20, 10
	excessBefore, pause, nextRepair := math.Inf(1), firstPause, firstPause
	for step := 1; !r.settled() && !r.enoughForItsSize(); step++ {
		r.bound = p.step(r.bound)
		over := p.relaxation.Converged() || r.spent(1)
		if step%window == 0 {
			excess := p.relaxation.Bound() - p.target(r.bound)
			over, excessBefore = over || !r.worthContinuing(excess/excessBefore), excess
		}
		if (step == nextRepair || (over && step > 1)) && !r.settled() && !r.enoughForItsSize() {
			before := r.value
			if p.repair(); r.value > before {
				pause = firstPause
			} else {
				pause += pause / 2
			}
			nextRepair = step + pause
		}
		if over {
			break
		}
	}
	if perturbs && r.best != nil && !r.settled() && !r.enoughForItsSize() && !r.within(r.bound, 0.001) {
		r.search.Load(r.best)
		r.search.Perturb(r.cappedWork())
		r.polish()
	}
	return p
}

// enoughForItsSize ends the default search of a large problem at a gap that would
// take several times as long again to narrow.
func (r *run) enoughForItsSize() bool {
	enoughGap := 0.001
	if len(r.m.Links) > hugeLinks {
		enoughGap = 0.004
	}
	return len(r.m.Links) > largeLinks && r.Effort <= 1 && r.Gap == closedGap && r.within(r.bound, enoughGap)
}

// worthContinuing reports whether to go on after a window of steps that left this share of
// the gap. Once the gap is too small to matter, only a quick proof is worth it.
func (r *run) worthContinuing(shareLeft float64) bool {
	const smallGap, quickProof = 1e-4, 2e7
	switch {
	case r.Gap > closedGap || r.Effort > 1:
		return shareLeft < 0.99
	case r.within(r.bound, smallGap):
		return shareLeft < 0.8 && float64(r.meter.Spent()) < quickProof*r.Effort
	}
	return shareLeft < 0.97
}

func (p *lagrangian) start() {
	switch m := p.m; {
	case m.Objective != rat.Sum || m.Pooled || m.HasSeatLimits() || m.HasThroughputLimits():
		p.relaxation.Start(p.domain, p.firstPrices())
	case p.crowdedCells():
		p.relaxation.StartFromCrowds(p.domain)
	default: // Most users can join a crowd at almost no cost, so their prices are near 0.
		p.relaxation.Start(p.domain, nil)
	}
}

func (r *run) firstPrices() []float64 {
	if r.alternation == nil {
		if r.best != nil {
			r.search.Load(r.best)
		}
		return r.search.MarginalPrices()
	}
	ownShare := 0.5
	if r.stepsSuffice() || r.m.Objective == rat.AlphaFair {
		ownShare = 0.8 // A large cell gains much by dropping its slow users.
	}
	prices := r.alternation.UserPrices(ownShare)
	for kind := range rat.RAT(rat.NumRATs) {
		prices = append(prices, r.alternation.Network.RATPrice(kind))
	}
	return prices
}

// target returns the value that Polyak's step aims at: the best found, or else a guess.
func (p *lagrangian) target(bound float64) float64 {
	if p.best != nil {
		return p.value
	}
	if p.m.Power > 0 {
		return bound * (1 + min(p.m.Power, 4)/4)
	}
	return bound - p.m.Margin(max(bound, p.firstBound/10), 0.2)
}

// step takes one subgradient step, and returns the lower of its bound and the given one.
func (p *lagrangian) step(bound float64) float64 {
	target := p.target(bound)
	p.relaxation.Step(target, max(bound-target, 0))
	if p.relaxation.Converged() {
		p.keep(p.relaxation.PartialChoice(nil))
	}
	if bound = min(bound, p.relaxation.Bound()); bound < p.floor {
		return math.Inf(-1)
	}
	return bound
}

// repair is the Lagrangian heuristic: it makes an assignment of the media's last sets.
// Calls alternate between completing the sets themselves, and solving the flow
// linearised at their sums. Undamped, that linearisation misses the kink of a full
// backhaul, so there the sets go first.
func (p *lagrangian) repair() {
	if p.manyLargeCells() && p.best != nil && (p.needsDamping() || p.alternation == nil && !p.m.HasThroughputLimits()) {
		return // Among so many cells the sets are a worse start, which takes long to mend.
	}
	setsFirst := p.m.HasBackhaul() && !p.needsDamping()
	if p.repairs++; p.alternation == nil || (p.repairs%2 == 1) == setsFirst {
		p.completeAndPolish(p.relaxation.PartialChoice(p.best))
		return
	}
	sets, choice := p.relaxation.Sets(), slices.Clone(p.search.Choice())
	if p.alternation.Step(sets, choice) != flow.Solved {
		return
	}
	switch p.search.Load(choice); {
	case p.needsDamping():
		p.alternation.Recentre(sets)
		p.alternateDamped(choice, 12)
	case p.stepsSuffice():
		p.offer(choice)
		p.alternate(choice, 2)
	default:
		p.polish()
	}
}

// completeAndPolish offers what a choice with some users left out leads to.
func (r *run) completeAndPolish(partial model.Choice) {
	r.search.Load(partial)
	r.search.Complete()
	if r.m.Seated(r.m.CellUsers(r.search.Choice())) || r.search.Reseat() == flow.Solved {
		r.polish()
	}
}

func (p *lagrangian) rootPrices() []float64 { return p.relaxation.BestPrices() }

func (p *lagrangian) examine(n *node, domain *model.Domain) (split decision) {
	const window, mostSteps, memory = 10, 300, 0.85
	if p.usage == nil {
		p.usage, p.users, p.squares = make([]float64, len(p.m.Links)), make([]float64, len(p.m.Media)), make([]float64, len(p.m.Media))
	}
	clear(p.usage)
	clear(p.users)
	clear(p.squares)
	p.relaxation.Start(domain, n.prices)
	share, total, excessBefore := 1.0, 0.0, math.Inf(1)
	for step := 1; step <= mostSteps; step++ {
		if n.bound = p.step(n.bound); p.within(n.bound, p.Gap) || p.meter.Interrupted() {
			return split
		}
		share /= memory
		total += share
		p.recordSets(share)
		if p.relaxation.Converged() {
			break
		}
		if step%window == 0 {
			excess := p.relaxation.Bound() - p.target(n.bound)
			if excess > 0.85*excessBefore {
				break
			}
			excessBefore = excess
		}
	}
	n.prices = p.relaxation.BestPrices()
	if n.serial%8 == 0 {
		p.completeAndPolish(p.relaxation.PartialChoice(nil))
	}
	return p.chooseSplit(domain, total)
}

func (p *lagrangian) recordSets(share float64) {
	for k := range p.m.Media {
		links, users := p.relaxation.Chosen(k)
		for _, link := range links {
			p.usage[link] += share
		}
		p.users[k] += share * float64(users)
		p.squares[k] += share * float64(users) * float64(users)
	}
}

// chooseSplit branches on a medium's number of users if that varied widely, and else on
// the link that was nearest to being chosen half of the time.
func (p *lagrangian) chooseSplit(domain *model.Domain, total float64) decision {
	split, widest := decision{link: model.None, medium: model.None}, 1.0
	for k := range p.m.Media {
		mean := p.users[k] / total
		if spread := p.squares[k]/total - mean*mean; spread > widest && domain.Fewest[k] < domain.Most[k] {
			split.medium, widest = int32(k), spread
			split.users = min(max(int(mean), domain.Fewest[k]), domain.Most[k]-1)
		}
	}
	if split.medium != model.None {
		return split
	}
	best := math.Inf(-1)
	for link, used := range p.usage {
		l := &p.m.Links[link]
		if !domain.Open[link] || domain.Options[l.User] == 1 {
			continue
		}
		used /= total
		score := (min(used, 1-used) + used/100) * p.m.Weight[l.User]
		if p.m.Objective != rat.ProportionalFair {
			score /= p.m.Pow(l.Rate())
		}
		if split.link == model.None || score > best {
			split.link, best = int32(link), score
		}
	}
	return split
}
