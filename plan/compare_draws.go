package plan

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/stats"
	"github.com/hetsim/hetsim/rat"
)

const (
	// compareWork is the budget of one side's draws, in user-cell pairs.
	compareWork      = 40e6
	mostCompareDraws = 64
	// heldUsers limits the users of the draws that are worked on side by side.
	heldUsers = 100_000
)

// pairedDraws returns draw i of two networks, on the same users. Each network has the same cells in
// every draw. It is called from several goroutines.
type pairedDraws func(ctx context.Context, i int) (a, b *setup.Drop, err error)

// compareDraws compares two networks over so many draws, or with 0 over as many as the effort allows.
// It leaves to the caller the sides' names, sources and costs.
func compareDraws(ctx context.Context, kit toolkit, demandA, demandB demand, draws int, draw pairedDraws) (*Comparison, error) {
	a, b, err := draw(ctx, 0)
	if err != nil {
		return nil, err
	}
	first, demands := [2]*setup.Drop{a, b}, [2]demand{demandA, demandB}
	c := &Comparison{Seed: kit.solver.cfg.Seed, ActiveUsers: len(a.Users), UsersListed: a.Rows != nil, TargetShare: demandA.TargetShare, Effort: kit.effort.scale}
	mbps, _ := demandA.of(a)
	c.DemandMbps = stats.Mean(mbps).Value
	if c.Draws, err = countDraws(ctx, kit.effort, first, draws, draw, (*notes)(&c.Notes)); err != nil {
		return nil, err
	}
	sums := newComparisonSums(first)
	for numbers := range slices.Chunk(indices(c.Draws), max(min(kit.workers, heldUsers/c.ActiveUsers), 1)) {
		served := make([][2]service, len(numbers))
		if err := kit.each(ctx, len(numbers), func(ctx context.Context, i int) (err error) {
			drops := first
			if numbers[i] > 0 {
				if drops[0], drops[1], err = draw(ctx, numbers[i]); err != nil {
					return err
				}
			}
			return kit.each(ctx, len(drops), func(ctx context.Context, side int) (err error) {
				served[i][side], err = serve(ctx, kit, drops[side], demands[side])
				return err
			})
		}); err != nil {
			return nil, err
		}
		for _, pair := range served {
			sums.add(pair)
		}
	}
	sums.record(c)
	if most := kit.effort.loadUsers(min(len(a.Cells), len(b.Cells))); c.Satisfied != nil && most < c.ActiveUsers {
		c.Notes = append(c.Notes, Note{LoadsSampled, most, c.ActiveUsers})
	}
	if kit.solver.cfg.Plan.Maps && demandA.net.Inputs.Survey == nil {
		err = mapBoth(ctx, kit, [2]*setup.Network{demandA.net, demandB.net}, first, c)
	}
	return c, err
}

// countDraws returns 1 where a second draw repeats the first, and else enough for an interval.
func countDraws(ctx context.Context, e effort, first [2]*setup.Drop, asked int, draw pairedDraws, notes *notes) (int, error) {
	a, b, err := draw(ctx, 1)
	switch {
	case err != nil:
		return 0, err
	case repeats(first[0], a) && repeats(first[1], b):
		return 1, nil
	case asked > 0:
		return max(asked, 2), nil
	}
	count := min(e.affords(compareWork, float64(len(a.Users))*e.userPairs), e.affords(mostCompareDraws, 1))
	if count = max(count, fewestJudgeDrops); count < mostJudgeDrops {
		notes.add(Note{Kind: DropsCut, Count: count})
	}
	return count, nil
}

func repeats(d, again *setup.Drop) bool {
	p, q := d.Problem, again.Problem
	return slices.Equal(d.Rows, again.Rows) && slices.Equal(p.LinkCell, q.LinkCell) && slices.Equal(p.SignalDBm, q.SignalDBm) && slices.Equal(p.RateMbps, q.RateMbps)
}

// A service is what one network gives the users of one draw, under today's rule.
type service struct {
	drop      *setup.Drop
	serving   rat.Assignment
	delivered rat.Evaluation
	rat.Statistics
	// deliveredLog and statedLog are by meanLog.
	deliveredLog, statedLog float64
	coveredShare            float64
	// satisfied and headroom are NaN without plan.capacity.
	satisfied, headroom float64
}

func serve(ctx context.Context, kit toolkit, d *setup.Drop, dm demand) (service, error) {
	p := d.Problem
	s := service{drop: d, serving: attachToday(d), coveredShare: float64(coveredUsers(p)) / float64(p.NumUsers()), satisfied: math.NaN(), headroom: math.NaN()}
	delivery, err := d.Deliver(ctx, s.serving)
	if err != nil {
		return s, err
	}
	s.delivered, s.Statistics = delivery.Evaluation, delivery.Statistics()
	s.deliveredLog, s.statedLog = meanLog(p, s.delivered), meanLog(p, rat.Evaluate(p, s.serving))
	if !kit.solver.cfg.Plan.Capacity {
		return s, nil
	}
	o, err := findOutlook(ctx, kit.alone(), d, s.serving, dm, repeatedExactPairs)
	if err == nil {
		s.satisfied, s.headroom = o.Satisfied, o.Headroom
	}
	return s, err
}
