package tune

import (
	"math"
	"slices"
)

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

// The price of lost coverage starts low, so that one cell may give up what another then makes good. It
// rises after each round that ends with a loss. The full price would take any move that lessens one, whatever it gave up.
const firstLossPrice, lossPriceStep = 0.5, 2.5

// keptCost is the share of its cost below which a round does not take a choice.
const keptCost = 0.7

func (t *tuner) runRounds() (err error) {
	choice, figures := t.Home(), t.today
	var ends []Choice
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
			s.lossPrice, s.leastCost = t.roundLossPrice, keptCost*s.now.cost
			s.improve()
			promised = t.Measure(&s.now.Figures)
		}); err != nil {
			return err
		}
		if ends = append(ends, choice); round == Rounds-1 && t.exact.isRandom && !t.isScarce() {
			choice = t.averaged(ends)
			t.preferLater(choice)
		}
		if figures = t.offerEvenSo(choice); t.ctx.Err() != nil || slices.Equal(before, choice) && t.loss(&figures) == 0 && (!t.exact.isRandom || share == 1) {
			break
		}
		if t.loss(&figures) > 0 {
			t.roundLossPrice *= lossPriceStep
		}
		aimedPast = max(promised-t.Measure(&figures), 0) / 2
	}
	if choice, err = t.repair(choice, figures); err != nil {
		return err
	}
	return t.cutBack(choice)
}

// averaged returns the mean of the last rounds' choices, by their draws, in which the noise of each partly cancels.
// A knob that has jumped keeps its last value.
func (t *tuner) averaged(ends []Choice) Choice {
	const rounds, mostSteps = 3, 4
	choice := slices.Clone(ends[len(ends)-1])
	for k, last := range choice {
		var sum, weight float64
		for round := len(ends) - rounds; round < len(ends); round++ {
			if value := ends[round][k]; max(value-last, last-value) <= mostSteps {
				sum, weight = sum+roundShares[round]*float64(value), weight+roundShares[round]
			}
		}
		if knob := &t.Knobs[k]; knob.Kind < Channel && last != knob.Home {
			choice[k] = int(math.Round(sum / weight))
		}
	}
	return choice
}

// preferLater takes a choice that has seen more draws than the best one, unless the exact score shows it to be clearly worse.
func (t *tuner) preferLater(choice Choice) {
	const keptGain = 0.9
	s := t.standingOf(choice, t.exact.score(choice))
	today := t.Measure(&t.today)
	if t.exact.err == nil && t.loss(&s.Figures) == 0 && t.Measure(&s.Figures)-today > keptGain*(t.Measure(&t.best.Figures)-today) {
		t.result.Choice, t.best = choice, s
	}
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
