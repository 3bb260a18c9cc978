package plan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/rat"
)

// failCells switches off each of some cells in turn, or as many of the first as the
// effort allows. It fills in what each failure costs, and returns the worst.
func failCells(ctx context.Context, kit toolkit, planned *plannedState, order []int, cells []Cell, notes *notes) (worst []int, err error) {
	s, err := planned.get()
	if err != nil {
		return nil, err
	}
	// A cell that is asleep cannot fail, and switching it would wake it.
	order = slices.DeleteFunc(order, func(cell int) bool { return s.drop.Cells[cell].Asleep })
	board := newSwitchboard(s, kit.workers)
	if most := max(kit.effort.affords(failureUsers, board.trialWork()), 1); most < len(order) {
		notes.add(Note{FailuresCut, most, len(order)})
		order = order[:most]
	}
	before := board.evaluate()
	logBefore := meanLog(s.drop.Problem, before)
	err = kit.each(ctx, len(order), func(_ context.Context, i int) error {
		after, cell := board.evaluate(order[i]), &cells[order[i]]
		cell.FailureLostUsers = math.Round(float64(after.Outage-before.Outage) * s.weight)
		cell.FailureGain = math.Expm1(meanLog(s.drop.Problem, after) - logBefore)
		return nil
	})
	worst = slices.SortedStableFunc(slices.Values(order), func(j, k int) int {
		x, y := &cells[j], &cells[k]
		return cmp.Or(cmp.Compare(y.FailureLostUsers, x.FailureLostUsers), cmp.Compare(x.FailureGain, y.FailureGain))
	})
	return worst[:min(len(worst), listedCells)], err
}

// byRisk orders the cells by their users that have no other link, then by all their users.
func byRisk(p *rat.Problem, today *Rule) []int {
	users := today.Evaluation.CellUsers
	captive := make([]int, len(p.Cells))
	for user := range p.NumUsers() {
		if first, end := p.Links(user); end == first+1 {
			captive[p.LinkCell[first]]++
		}
	}
	cells := indices(len(p.Cells))
	slices.SortStableFunc(cells, func(j, k int) int { return cmp.Or(captive[k]-captive[j], users[k]-users[j]) })
	return cells
}

func indices(count int) []int {
	all := make([]int, count)
	for i := range all {
		all[i] = i
	}
	return all
}
