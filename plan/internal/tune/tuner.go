package tune

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/random"
)

// A Result is the best choice found.
type Result struct {
	Choice Choice
	// Order lists the knobs that it changes, the one to turn first at the front. It leaves out those of new cells.
	Order []int
	// AlreadyMet says that today's choice meets the target.
	AlreadyMet bool
	// Single is nil where nothing was assumed.
	Single *Single
	// Enumerated is the number of choices within the caps, where all were scored, and else 0.
	Enumerated int
	// Draws counts those that the rounds used, and Work what they did.
	Draws int
	Work  float64
	// GivenUp is nil, or a choice with clearly more gain that lost coverage.
	GivenUp Choice
	// Interrupted says that the context ended the search. The order is then a rough one.
	Interrupted bool
}

// First returns the choice with only the first so many of a result's changes.
func (p *Problem) First(r *Result, count int) Choice {
	choice := slices.Clone(r.Choice)
	for _, k := range r.Order[count:] {
		choice[k] = p.Knobs[k].Home
	}
	return choice
}

// A tuner runs one search from start to end.
type tuner struct {
	judge
	*layout
	ctx   context.Context
	exact *exact
	// draws is the number in a full round.
	draws          int
	roundLossPrice float64
	// result has the best choice so far, and best its exact standing.
	result Result
	best   standing
}

const (
	// leastCellGain is what a change must bring, as a share of what one cell stands for.
	leastCellGain = 0.003
	// Slack is the share of lost coverage that random draws cannot tell from none.
	Slack = 5e-4
)

// Search returns the best choice that it finds, which by the problem's Score is never worse than today's.
// Where the context ends, it returns the best so far.
func Search(ctx context.Context, p *Problem) (*Result, error) {
	t := &tuner{judge: judge{Problem: p, lossPrice: fullLossPrice}, layout: newLayout(p), ctx: ctx, draws: p.Draws, roundLossPrice: firstLossPrice, result: Result{Choice: p.Home()}}
	t.exact = &exact{ctx: ctx, p: p, known: map[string]Figures{}, mostScores: math.Inf(1)}
	if t.today = t.exact.score(p.Home()); t.exact.err != nil {
		return nil, t.exact.err
	}
	if t.best, t.leastGain = (standing{Figures: t.today}), rounding; t.exact.isRandom {
		t.slack, t.leastGain = Slack, leastCellGain/float64(len(p.Cells))
	}
	if t.result.AlreadyMet = t.meets(&t.today); t.result.AlreadyMet {
		return &t.result, nil
	}
	var err error
	if t.result.Single = t.bestSingle(); ctx.Err() == nil {
		err = t.find()
	} else if single := t.result.Single; single != nil {
		t.offerEvenSo(single.Choice)
		t.result.Single = nil // Not all values were tried.
	}
	if err = cmp.Or(err, t.exact.err); err == nil {
		err = t.rank()
	}
	if ctx.Err() != nil {
		t.rankRoughly(&t.result)
		t.result.Enumerated, t.result.Interrupted, err = 0, true, nil
	}
	return &t.result, err
}

// offer keeps a choice if it is the best so far, and returns its figures.
func (t *tuner) offer(choice Choice) Figures {
	s := t.standingOf(choice, t.exact.score(choice))
	if t.exact.err == nil && t.loss(&s.Figures) == 0 && isWithin(s.cost, t.Budget) && s.changes <= t.MaxChanges && t.advantage(&s, &t.best, 0) > 0 {
		t.result.Choice, t.best = slices.Clone(choice), s
	}
	return s.Figures
}

func (t *tuner) find() error {
	const forProof = 3 // It is worth so many times the work.
	choices := 0
	if t.eachChoice(func(Choice) bool { choices++; return choices <= forProof*t.Scores }) {
		t.result.Enumerated = choices
		t.eachChoice(func(choice Choice) bool {
			if cost, _ := t.Spend(choice); !t.meets(&t.best.Figures) || isWithin(cost, t.best.cost) {
				t.offer(choice)
			}
			return t.exact.err == nil
		})
		return nil
	}
	if err := t.runRounds(); err != nil {
		return err
	}
	if t.isSmall() {
		s := t.exactSearch(t.result.Choice)
		t.exact.asked, t.exact.scored, t.exact.mostScores = 0, 0, float64(t.Scores)
		s.iterate(random.Stream(t.Seed, 0, "tuning"))
		t.offerEvenSo(s.choice)
	}
	return t.serveCoveredUsers()
}

// isSmall reports whether exact scores can try every turn a few times over.
func (t *tuner) isSmall() bool {
	const passes = 3
	turns := 0
	for k := range t.Knobs {
		if t.isLive(k, t.result.Choice) {
			turns += len(t.Knobs[k].Values) - 1
		}
	}
	return passes*turns <= t.Scores
}

// offerEvenSo is offer, also once the context has ended.
func (t *tuner) offerEvenSo(choice Choice) Figures {
	if t.ctx.Err() != nil {
		t.exact.ctx, t.exact.err = context.WithoutCancel(t.ctx), nil
	}
	return t.offer(choice)
}

func (t *tuner) newSearch(on evaluator, choice Choice, figures Figures) *search {
	s := &search{judge: t.judge, layout: t.layout, ctx: t.ctx, on: on, choice: slices.Clone(choice), now: t.standingOf(choice, figures), budget: t.Budget}
	s.onTake, s.isFrozen = s.setNewCells, make([]bool, len(t.Knobs))
	return s
}

func (t *tuner) exactSearch(choice Choice) *search {
	t.exact.choice = slices.Clone(choice)
	s := t.newSearch(t.exact, choice, t.exact.score(choice))
	s.triesAll = true
	return s
}
