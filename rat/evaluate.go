package rat

import (
	"fmt"
	"math"
	"slices"
)

// ThroughputTolerance is the relative excess over C1 that still counts as feasible.
const ThroughputTolerance = 1e-9

// A Constraint names a rule that an assignment can break.
type Constraint string

// The constraints, under the paper's names.
const (
	RATThroughput Constraint = "C1"
	RATUsers      Constraint = "C2"
	OneCellEach   Constraint = "C3"
	CellUsers     Constraint = "C4"
)

// A Violation is one broken constraint.
type Violation struct {
	Constraint Constraint
	// Message names the user, cell or RAT, and by how much it is off.
	Message string
}

// An Evaluation is the score of an assignment.
type Evaluation struct {
	// Objective is taken over the served users; with none it is 0.
	Objective float64
	// Mbps is each user's throughput, 0 in outage.
	Mbps []float64
	// CellUsers and CellMbps are each cell's users and their total throughput.
	CellUsers []int
	CellMbps  []float64
	// Outage counts the users that are not served.
	Outage     int
	Violations []Violation
}

// Feasible reports whether the assignment breaks no constraint.
func (e Evaluation) Feasible() bool { return len(e.Violations) == 0 }

// Evaluate scores an assignment to a valid problem. A user that has a link but
// is left out, or that is attached to a cell out of its reach, gets nothing
// and is a violation.
func Evaluate(p *Problem, a Assignment) Evaluation {
	e := Evaluation{
		Mbps:      make([]float64, p.NumUsers()),
		CellUsers: make([]int, len(p.Cells)),
		CellMbps:  make([]float64, len(p.Cells)),
	}
	if len(a) != p.NumUsers() {
		e.Outage = p.NumUsers()
		e.violate(OneCellEach, "the assignment has %d users and the problem %d", len(a), p.NumUsers())
		return e
	}
	e.shareMedia(p, a)
	e.fitBackhaul(p, a)
	e.checkLimits(p)
	e.Objective = p.ObjectiveOf(e.Mbps)
	return e
}

// shareMedia sets each throughput to what the radio alone would give.
func (e *Evaluation) shareMedia(p *Problem, a Assignment) {
	load := make([]float64, p.NumMedia()) // Σ1/r where throughput is shared, else n
	for user, cell := range a {
		link := p.FindLink(user, cell)
		if link < 0 {
			e.leaveOut(p, user, cell)
			continue
		}
		e.CellUsers[cell]++
		if p.Cells[cell].SharesThroughput() {
			e.Mbps[user] = 1
			load[p.Medium(cell)] += 1 / p.RateMbps[link]
		} else {
			e.Mbps[user] = p.RateMbps[link]
			load[p.Medium(cell)]++
		}
	}
	for user, cell := range a {
		if e.Mbps[user] > 0 {
			e.Mbps[user] /= load[p.Medium(cell)]
			e.CellMbps[cell] += e.Mbps[user]
		}
	}
}

func (e *Evaluation) leaveOut(p *Problem, user int, cell int32) {
	e.Outage++
	first, end := p.Links(user)
	switch {
	case cell == NoCell && first == end:
	case cell == NoCell:
		e.violate(OneCellEach, "user %s has a link but no cell", p.UserName(user))
	case cell < 0 || int(cell) >= len(p.Cells):
		e.violate(OneCellEach, "user %s is on cell %d, which does not exist", p.UserName(user), cell)
	default:
		e.violate(OneCellEach, "user %s has no link to cell %s", p.UserName(user), p.Cells[cell].Name)
	}
}

func (e *Evaluation) fitBackhaul(p *Problem, a Assignment) {
	if !slices.ContainsFunc(p.Cells, func(c Cell) bool { return c.BackhaulMbps.IsSet() }) {
		return
	}
	for user, cell := range a {
		if e.Mbps[user] == 0 {
			continue
		}
		if backhaul := p.Cells[cell].BackhaulMbps.Max(); e.CellMbps[cell] > backhaul {
			e.Mbps[user] *= backhaul / e.CellMbps[cell]
		}
	}
	for k, cell := range p.Cells {
		e.CellMbps[k] = min(e.CellMbps[k], cell.BackhaulMbps.Max())
	}
}

func (e *Evaluation) checkLimits(p *Problem) {
	var users [NumRATs]int
	var mbps [NumRATs]float64
	for k, cell := range p.Cells {
		users[cell.RAT] += e.CellUsers[k]
		mbps[cell.RAT] += e.CellMbps[k]
		if limit := cell.MaxUsers.Max(); float64(e.CellUsers[k]) > limit {
			e.violate(CellUsers, "cell %s has %d users, above its limit of %.0f", cell.Name, e.CellUsers[k], limit)
		}
	}
	for r := range RAT(NumRATs) {
		if limit := p.RATMaxUsers[r].Max(); float64(users[r]) > limit {
			e.violate(RATUsers, "%v has %d users, above its limit of %.0f", r, users[r], limit)
		}
		if limit := p.RATMaxMbps[r].Max(); mbps[r] > limit*(1+ThroughputTolerance) {
			e.violate(RATThroughput, "%v carries %.10g Mbit/s, above its limit of %.10g", r, mbps[r], limit)
		}
	}
}

func (e *Evaluation) violate(constraint Constraint, format string, args ...any) {
	e.Violations = append(e.Violations, Violation{constraint, fmt.Sprintf(format, args...)})
}

// ObjectiveOf returns the objective of a throughput for each user. It passes over those with none.
func (p *Problem) ObjectiveOf(mbps []float64) float64 {
	sum, least := 0.0, math.Inf(1)
	for user, w := range mbps {
		switch {
		case w == 0:
		case p.Objective == MaxMin:
			least = min(least, w/p.Weight(user))
		default:
			sum += p.Weight(user) * p.Utility(w)
		}
	}
	if !math.IsInf(least, 1) {
		return least
	}
	return sum
}

// Gap returns how far an objective may lie below the best, given a bound:
// 1 − objective/bound, or for proportional fairness the shortfall of the
// geometric mean, 1 − exp((objective − bound)/Σα). For α-fairness it is that of the
// power mean, 1 − (objective/bound)^(1/(1−A)). It is never negative.
func (p *Problem) Gap(objective, bound float64) float64 {
	switch {
	case objective >= bound:
		return 0
	case p.Effective() == ProportionalFair:
		return -math.Expm1((objective - bound) / p.LinkedWeight())
	case p.Objective == AlphaFair && (bound > 0) != (p.Alpha < 1):
		return 1 // Above A = 1 every value is negative, so this bound says nothing.
	case p.Objective == AlphaFair:
		return -math.Expm1(math.Log(objective/bound) / (1 - p.Alpha))
	}
	return 1 - objective/bound
}
