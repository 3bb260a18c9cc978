package solver

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hetsim/hetsim/assign/internal/flow"
	"github.com/hetsim/hetsim/assign/internal/improve"
	"github.com/hetsim/hetsim/assign/internal/model"
	"github.com/hetsim/hetsim/internal/words"
	"github.com/hetsim/hetsim/rat"
)

// mostNames is the longest list of users or cells that is spelt out.
const mostNames = 8

// explain says why a problem that is proved infeasible is so, and what would help.
func (r *run) explain() string {
	m := r.m
	choice := slices.Clone(m.First[:m.Users()])
	costs := flow.Costs{Value: make([]float64, len(m.Links))}
	network := flow.New(m, r.meter)
	switch network.Solve(costs, choice) {
	case flow.Interrupted:
		return "no assignment meets the limits"
	case flow.Solved:
		return r.explainThroughput(choice)
	}
	conflict := r.seatConflict(network, choice)
	// With a price of 1 on each extra seat, the cheapest flow adds the fewest.
	costs.ExtraSeat = 1
	if flow.New(m, r.meter).Solve(costs, choice) != flow.Solved {
		return conflict
	}
	return conflict + ". " + r.extraSeats(m.Assignment(choice))
}

// seatConflict names the users and seats on the full side of a minimum cut.
func (r *run) seatConflict(network *flow.Network, choice model.Choice) string {
	m, p := r.m, r.p
	var stuck []int
	for user, link := range choice {
		if network.Stuck(m.Links[link].Cell) {
			stuck = append(stuck, m.ProblemUser(int32(user)))
		}
	}
	slices.Sort(stuck)
	users := make([]string, len(stuck))
	for i, user := range stuck[:min(len(stuck), mostNames)] {
		users[i] = p.UserName(user)
	}
	var limits []string
	seats := 0
	for kind, limit := range m.RATSeats {
		if network.RATStuck(rat.RAT(kind)) {
			limits, seats = append(limits, fmt.Sprintf("%s on %v", words.Count(limit), rat.RAT(kind))), seats+limit
		}
	}
	for k, cell := range p.Cells {
		if own := m.CellFor(k); network.Stuck(own) && !network.RATStuck(cell.RAT) {
			limits, seats = append(limits, fmt.Sprintf("%s on cell %s", words.Count(m.Cells[own].Seats), cell.Name)), seats+m.Cells[own].Seats
		}
	}
	verb := "compete"
	if len(users) == 1 {
		verb = "competes"
	}
	return fmt.Sprintf("%s (%s) %s for %s (%s) and can reach no other",
		words.Counted(len(users), "user"), list(users), verb, words.Counted(seats, "seat"), list(limits))
}

// extraSeats lists the limits that an assignment with the fewest extra seats exceeds.
func (r *run) extraSeats(assignment rat.Assignment) string {
	p := r.p
	var raises []string
	var ratUsers [rat.NumRATs]int
	extra := 0
	raise := func(name string, limit rat.Limit, users int) {
		if seats := limit.Count(users); seats < users {
			// No commas: the new limit is typed into a flag or a file.
			raises, extra = append(raises, fmt.Sprintf("%s from %d to %d", name, seats, users)), extra+users-seats
		}
	}
	for k, users := range rat.Evaluate(p, assignment).CellUsers {
		raise("cell "+p.Cells[k].Name, p.Cells[k].MaxUsers, users)
		ratUsers[p.Cells[k].RAT] += users
	}
	for kind, users := range ratUsers {
		raise(rat.RAT(kind).String(), p.RATMaxUsers[kind], users)
	}
	return fmt.Sprintf("The least change that seats everyone is %s: raise the user limit of %s", words.Counted(extra, "more seat"), list(raises))
}

// explainThroughput starts from a choice that meets C2 and C4, and looks for the
// one that is least above C1.
func (r *run) explainThroughput(seated model.Choice) string {
	const enumerableBits = 22
	m := r.m
	var nearest [rat.NumRATs]float64
	least := math.Inf(1)
	consider := func(_ model.Choice, _ float64, mbps [rat.NumRATs]float64) {
		if excess := max(mbps[0]-m.RATMbps[0], 0) + max(mbps[1]-m.RATMbps[1], 0); excess < least {
			nearest, least = mbps, excess
		}
	}
	change := "The least change that helps"
	if m.Log2Choices() <= enumerableBits {
		model.NewDomain(m).Each(consider)
	} else {
		change = "The least change found"
		search := improve.NewSearch(m, r.meter)
		search.Load(seated)
		search.Descend(4, defaultWork(m))
		_, mbps := m.Total(m.GroupSums(search.Choice()))
		consider(nil, 0, mbps)
	}
	var limits, raises []string
	for kind, mbps := range nearest {
		limit := r.p.RATMaxMbps[kind].Max()
		if !math.IsInf(m.RATMbps[kind], 1) {
			limits = append(limits, fmt.Sprintf("%g Mbit/s on %v", limit, rat.RAT(kind)))
		}
		if mbps > m.RATMbps[kind] {
			raises = append(raises, fmt.Sprintf("%v from %g to %s Mbit/s", rat.RAT(kind), limit, roundedUp(mbps)))
		}
	}
	return fmt.Sprintf("every assignment that seats all users carries more than the throughput limit (%s). %s is to raise that of %s",
		list(limits), change, list(raises))
}

// roundedUp prints a limit with six digits, such that the printed value is enough.
func roundedUp(mbps float64) string {
	unit := math.Pow(10, math.Floor(math.Log10(mbps))-5)
	return strconv.FormatFloat(math.Ceil(mbps/unit*(1-1e-12))*unit, 'g', 6, 64)
}

func list(names []string) string { return words.Sentence(names, mostNames) }
