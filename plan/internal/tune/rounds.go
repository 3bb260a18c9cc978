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
	// IsCutBack says that a choice with clearly more gain was given up, as it lost coverage.
	IsCutBack bool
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
	draws int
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
	t := &tuner{judge: judge{Problem: p, lossPrice: fullLossPrice}, layout: newLayout(p), ctx: ctx, draws: p.Draws, result: Result{Choice: p.Home()}}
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
	s := standing{Figures: t.exact.score(choice)}
	s.cost, s.changes = t.Spend(choice)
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
	s := &search{judge: t.judge, layout: t.layout, ctx: t.ctx, on: on, choice: slices.Clone(choice), now: standing{Figures: figures}, budget: t.Budget}
	s.now.cost, s.now.changes = t.Spend(choice)
	s.onTake, s.isFrozen = s.setNewCells, make([]bool, len(t.Knobs))
	return s
}

func (t *tuner) exactSearch(choice Choice) *search {
	t.exact.choice = slices.Clone(choice)
	s := t.newSearch(t.exact, choice, t.exact.score(choice))
	s.triesAll = true
	return s
}

// onModel runs a search on fresh draws, a share of a full round's, that starts from some exact figures.
func (t *tuner) onModel(choice Choice, figures Figures, share, work float64, run func(*search)) (Choice, error) {
	const fewestDraws = 2
	draws := 1
	if t.exact.isRandom {
		draws = max(int(math.Ceil(share*float64(t.draws))), fewestDraws)
	}
	m, err := newModel(t.ctx, t.Problem, choice, t.result.Draws, draws)
	if err != nil {
		return choice, err
	}
	t.draws = min(t.draws, int(t.HeldSignals/m.size()))
	m.work, m.reachAlone = max(work, 1), t.Goal == Coverage
	s := t.newSearch(m, choice, figures)
	// The model aims inside what may be lost, as it sees only its own draws.
	s.slack, s.leastGain = t.slack/2-t.CoverageLoss/10, leastCellGain/float64(len(t.Cells))
	run(s)
	t.result.Draws, t.result.Work = t.result.Draws+draws, t.result.Work+m.done()
	return s.choice, m.err
}

// Rounds is the most that a search has, but for repairs.
const Rounds = 6

// roundShares holds each round's share of the draws. The first moves are large, and few draws show them.
var roundShares = [Rounds]float64{0.25, 0.25, 0.5, 0.5, 1, 1}

// lossPrices rise from round to round. At first one cell may give up coverage that another then makes good.
var lossPrices = [Rounds]float64{0.5, 1, 3, 10, 50, fullLossPrice}

// keptCost is the share of its cost below which a round does not take a choice.
const keptCost = 0.7

// mostRepairs is the number of further rounds that may mend what the last one missed.
const mostRepairs = 3

func (t *tuner) runRounds() (err error) {
	choice, figures := t.Home(), t.today
	var aimedPast, promised float64
	for round, share := range roundShares {
		if single := t.result.Single; single != nil && !t.isCapped() && t.startsFrom(single.Choice, &figures, round) {
			choice, figures = single.Choice, t.offer(single.Choice)
		}
		t.tell(len(roundShares) - round)
		before := choice
		if choice, err = t.onModel(choice, figures, share, (t.Work-t.result.Work)/float64(Rounds-round), func(s *search) {
			// A round that just meets a target has fitted its draws, so the next aims higher by a part of what it missed.
			s.Problem = new(*t.Problem)
			s.Target = min(t.Target+aimedPast, max(t.Target, 1-Slack))
			s.lossPrice, s.leastCost = lossPrices[round], keptCost*s.now.cost
			s.improve()
			promised = t.Measure(&s.now.Figures)
		}); err != nil {
			return err
		}
		if figures = t.offerEvenSo(choice); t.ctx.Err() != nil || slices.Equal(before, choice) && t.loss(&figures) == 0 && (!t.exact.isRandom || share == 1) {
			break
		}
		aimedPast = max(promised-t.Measure(&figures), 0) / 2
	}
	if choice, err = t.repair(choice, figures); err != nil {
		return err
	}
	return t.cutBack(choice)
}

// startsFrom reports whether a round is to start from the best single values. They change every
// cell, so a search for the least cost takes them only where it has got less far by itself.
func (t *tuner) startsFrom(single Choice, now *Figures, round int) bool {
	const roundsAlone = 2
	isStuck := round == roundsAlone && t.Goal.HasTarget() && t.shortfall(now) > t.shortfall(&t.today)/3
	return (round == 0 && t.Goal == Throughput || isStuck) && t.merit(new(t.exact.score(single))) > t.merit(now)
}

func (t *tuner) tell(roundsToCome int) {
	if t.Round != nil {
		t.Round(roundsToCome)
	}
}

// repair goes on from a choice that loses coverage or misses the target, until it does neither.
func (t *tuner) repair(choice Choice, figures Figures) (_ Choice, err error) {
	isSound := func(j *judge, f *Figures) bool { return j.loss(f) == 0 && j.shortfall(f) == 0 }
	for repair := range mostRepairs {
		if t.ctx.Err() != nil || t.meets(&t.best.Figures) || isSound(&t.judge, &figures) {
			break
		}
		before := choice
		if choice, err = t.onModel(choice, t.overstate(figures, float64(1+repair)), 1, t.Work/8, func(s *search) {
			s.isDone = func() bool { return isSound(&s.judge, &s.now.Figures) }
			s.descend(s.allGroups())
		}); err != nil {
			return nil, err
		}
		merit := t.merit(&figures)
		if figures = t.offerEvenSo(choice); slices.Equal(before, choice) || t.loss(&figures) == 0 && t.merit(&figures) < merit*0.7 {
			break // It is out of reach.
		}
	}
	return choice, t.ctx.Err()
}

// serveCoveredUsers sets for throughput what coverage leaves free, such as the new cells' channels.
func (t *tuner) serveCoveredUsers() error {
	const passes = 3
	if t.Goal != Coverage {
		return nil
	}
	// A target that is out of reach gives way to what was reached.
	p, best := *t.Problem, t.best
	p.Target = min(p.Target, slices.Min(best.Reached[:p.Floors]))
	for _, fixed := range [][]Kind{{Switch}, {Switch, Tilt, Azimuth, Power}} {
		choice, err := t.onModel(t.result.Choice, best.Figures, 0.5, t.Work/4, func(s *search) {
			// Half of what is covered past the target is kept for the draws that this does not see.
			for floor := range s.Floors {
				s.now.Reached[floor] -= (s.now.Reached[floor] - p.Target) / 2
			}
			s.Problem, s.forThroughput, s.on.(*model).reachAlone = &p, true, false
			for k, knob := range s.Knobs {
				s.isFrozen[k] = slices.Contains(fixed, knob.Kind) || !t.meets(&best.Figures) && knob.Kind != Channel
			}
			for range passes {
				s.descend(s.allGroups())
			}
		})
		if err != nil {
			return err
		}
		f := t.exact.score(choice)
		if j := (judge{Problem: &p, today: t.today, slack: t.slack, lossPrice: fullLossPrice}); t.exact.err == nil && j.meets(&f) && f.Service > best.Service {
			t.result.Choice, t.best.Figures = choice, f
			t.best.cost, t.best.changes = t.Spend(choice)
			break
		}
	}
	return nil
}
