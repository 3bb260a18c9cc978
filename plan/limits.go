package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

const (
	// limitGap is small, since one cell's limit moves the whole objective little.
	limitGap = 1e-6
	// fewestRegionUsers and fewestRegionCells leave a lifted cell some users to take over.
	fewestRegionUsers = 200
	fewestRegionCells = 4
)

// A cellLimit is one limit that may bind, and the part of the network that is solved without it.
type cellLimit struct {
	cell     int32
	backhaul bool
	// region holds the cells of that part, or nil for the whole network.
	region []int32
}

// among returns the limit among some cells.
func (l cellLimit) among(cells []rat.Cell) *rat.Limit {
	if l.backhaul {
		return &cells[l.cell].BackhaulMbps
	}
	return &cells[l.cell].MaxUsers
}

// fullness returns how much of a limit an assignment takes, with 1 for all of it.
func (l cellLimit) fullness(cells []rat.Cell, e rat.Evaluation) float64 {
	used, most := float64(e.CellUsers[l.cell]), l.among(cells).Max()
	if l.backhaul {
		used = e.CellMbps[l.cell]
	}
	if math.Abs(used-most) <= most*rat.ThroughputTolerance {
		return 1
	}
	return used / most
}

func (l cellLimit) record(cells []Cell, binds bool, gain float64) {
	if cell := &cells[l.cell]; l.backhaul {
		cell.BackhaulBinds, cell.BackhaulGain = binds, gain
	} else {
		cell.UserLimitBinds, cell.UserLimitGain = binds, gain
	}
}

// tryLimits fills in what the optimum gains without each of the cells' limits.
// One binds where the optimum reaches it, or keeps clear of it at a cost.
func tryLimits(ctx context.Context, kit toolkit, p *rat.Problem, best *Rule, cells []Cell, notes *notes) error {
	budget := kit.effort.affords(limitUsers, 1)
	limits, err := limitsThatMayBind(ctx, kit.solver, p, best.Evaluation, budget)
	if len(limits) == 0 {
		return err
	}
	// Cells are independent but for these, so that a part's gain is the whole's.
	separable := p.Pool == rat.PoolCell && p.Objective != rat.MaxMin &&
		p.RATMaxUsers == [rat.NumRATs]rat.Limit{} && p.RATMaxMbps == [rat.NumRATs]rat.Limit{}
	size := max(budget/len(limits), fewestRegionUsers)
	var index *cellUsers
	if separable && size < p.NumUsers() {
		index = newCellUsers(p, best.Assignment)
		notes.add(Note{Kind: LimitsLocal})
	}
	tried := 0
	for ; tried < len(limits) && budget > 0; tried++ {
		users := p.NumUsers()
		if index != nil {
			limits[tried].region, users = index.region(limits[tried].cell, size)
		}
		budget -= users
	}
	if tried < len(limits) {
		notes.add(Note{LimitsCut, tried, len(limits)})
	}
	gains := slices.Repeat([]float64{math.NaN()}, len(limits))
	err = kit.each(ctx, tried, func(ctx context.Context, i int) (err error) {
		gains[i], err = gainWithout(ctx, kit.solver, p, best, limits[i], index)
		return err
	})
	for i, l := range limits {
		l.record(cells, gains[i] > 0 || l.fullness(p.Cells, best.Evaluation) >= 1, gains[i])
	}
	return err
}

// limitsThatMayBind returns those that the optimum reaches, and those that it would
// pass if there were none, the tightest first. A thin backhaul may leave its cell
// empty. Where the budget of users allows, it returns every limit.
func limitsThatMayBind(ctx context.Context, s solver, p *rat.Problem, best rat.Evaluation, budget int) ([]cellLimit, error) {
	free := *p
	free.Cells = slices.Clone(p.Cells)
	var limits []cellLimit
	for cell := range int32(len(p.Cells)) {
		for _, l := range []cellLimit{{cell: cell, backhaul: true}, {cell: cell}} {
			if limit := l.among(free.Cells); limit.IsSet() {
				limits, *limit = append(limits, l), rat.Limit{}
			}
		}
	}
	if len(limits)*p.NumUsers() <= budget/4 {
		return limits, nil
	}
	unlimited, err := s.solveAside(ctx, &free, roughGap)
	if err != nil {
		return nil, err
	}
	tightness := func(l cellLimit) float64 {
		if !isFeasible(unlimited) {
			return l.fullness(p.Cells, best)
		}
		return max(l.fullness(p.Cells, best), l.fullness(p.Cells, unlimited.Evaluation))
	}
	limits = slices.DeleteFunc(limits, func(l cellLimit) bool { return tightness(l) < 1 })
	slices.SortStableFunc(limits, func(a, b cellLimit) int { return cmp.Compare(tightness(b), tightness(a)) })
	return limits, nil
}

// gainWithout solves the limit's region again without it.
func gainWithout(ctx context.Context, s solver, p *rat.Problem, best *Rule, l cellLimit, index *cellUsers) (float64, error) {
	part, start := *p, best.Assignment
	// improve never does worse than the assignment that is known.
	improve := func() (rat.Evaluation, error) {
		found, err := s.solveAside(ctx, &part, limitGap)
		known := rat.Evaluate(&part, start)
		if isFeasible(found) && (!known.Feasible() || found.Evaluation.Objective > known.Objective) {
			start, known = found.Assignment, found.Evaluation
		}
		return known, err
	}
	before := best.Evaluation
	if l.region != nil {
		if part, start = index.cut(l.region); len(start) == 0 {
			return 0, nil
		}
		var err error
		if before, err = improve(); err != nil {
			return 0, err
		}
		l.cell = 0
	}
	limited := part.Cells
	part.Cells = slices.Clone(limited)
	*l.among(part.Cells) = rat.Limit{}
	after, err := improve()
	// What keeps the limit anyway gains only by a luckier search.
	if err != nil || l.fullness(limited, after) <= 1 {
		return 0, err
	}
	total := best.Evaluation.Objective
	lifted := total + after.Objective - before.Objective
	if p.Effective() == rat.AlphaFair && p.Alpha > 1 {
		// A part's powers may be nearly all of the total, and what it leaves mere rounding. The rest is never above 0.
		lifted = min(total-before.Objective, 0) + after.Objective
	}
	return math.Expm1(logGain(p, lifted, total)), nil
}
