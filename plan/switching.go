package plan

import (
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/steering"
	"github.com/hetsim/hetsim/plan/internal/tally"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
)

// A switchboard tries the network with some cells switched: built ones off, or
// candidates on. The others keep their stated loads, and users attach by today's
// rule. It is safe for concurrent use.
type switchboard struct {
	*sampledState
	choices [][]choice
	// cells has the limits scaled to the sample's share of the real users.
	cells        []rat.Cell
	hasUserLimit bool
	// before holds each user's link with nothing switched.
	before []attachment
	// idle holds the trials that no goroutine has, or nil for one not yet made.
	idle chan *trial
}

// An attachment is a user's cell, and its rate there with all the airtime.
type attachment struct {
	cell     int32
	peakMbps float64
}

func newSwitchboard(s *sampledState, workers int) *switchboard {
	// Each trial has a fork of the state, whose memory grows with the users.
	const fewestTrials, forkedUsers = 2, 2_000_000
	users := len(s.drop.Users)
	b := &switchboard{
		sampledState: s, choices: make([][]choice, users), cells: slices.Clone(s.drop.Problem.Cells),
		idle: make(chan *trial, min(workers, max(forkedUsers/users, fewestTrials))),
	}
	c := s.newChooser()
	// Every trial reads all lists in turn, which is quickest where they follow one another in memory.
	const slabChoices = 4096
	var choices, slab []choice
	for user := range b.choices {
		if choices = c.appendChoices(choices[:0], user); len(choices) > cap(slab) {
			slab = make([]choice, 0, max(len(choices), slabChoices))
		}
		slab = append(slab, choices...)
		b.choices[user], slab = slices.Clip(slab), slab[len(slab):]
	}
	for k, cell := range b.cells {
		b.cells[k].BackhaulMbps = rat.AtMost(cell.BackhaulMbps.Max() / s.weight)
		b.cells[k].MaxUsers = rat.AtMost(math.Ceil(cell.MaxUsers.Max() / s.weight))
		b.hasUserLimit = b.hasUserLimit || cell.MaxUsers.IsSet()
	}
	first := b.newTrial()
	first.attachAll()
	b.before = slices.Clone(first.links)
	for b.idle <- first; len(b.idle) < cap(b.idle); {
		b.idle <- nil
	}
	return b
}

// trialWork is about that of one trial, counted in users.
func (b *switchboard) trialWork() float64 {
	const balancingWork = 4
	if b.today.Balances {
		return float64(balancingWork*len(b.choices) + len(b.cells))
	}
	return float64(len(b.choices) + len(b.cells))
}

// A trial is one setting of the switches.
type trial struct {
	*switchboard
	state *radio.State
	// switched holds the cells in the order of the state's edits.
	switched []int
	// seats is what each cell has left, and 0 for one that is asleep.
	seats []float64
	links []attachment

	// balancer is nil unless today's rule has one. hasLayer is all false between uses.
	balancer *steering.Balancer
	options  []steering.Option
	hasLayer []bool

	tally *tally.Tally
}

func (b *switchboard) newTrial() *trial {
	t := &trial{switchboard: b, state: b.Fork(), seats: make([]float64, len(b.cells)), links: make([]attachment, len(b.choices))}
	if b.today.Balances {
		t.balancer, t.hasLayer = steering.NewBalancer(b.cells), make([]bool, len(b.cells))
	}
	return t
}

// try calls look with the users attached while some cells are switched.
func (b *switchboard) try(cells []int, look func(*trial)) {
	t := <-b.idle
	if t == nil {
		t = b.newTrial()
	}
	defer func() { b.idle <- t }()
	// Undoing is exact, so the edits that the last setting shares can stay.
	kept := 0
	for kept < min(len(cells)-1, len(t.switched)) && cells[kept] == t.switched[kept] {
		kept++
	}
	for range t.switched[kept:] {
		t.state.Undo()
	}
	t.switched = append(t.switched[:kept], cells[kept:]...)
	var touched []int32
	for _, cell := range cells[kept:] {
		setting := t.state.Setting(cell)
		setting.Asleep = !setting.Asleep
		touched, _ = t.state.Set(cell, setting) // The rest of the setting is deployed, and so in range.
	}
	if len(cells) > 1 || b.hasUserLimit || len(touched) == len(t.links) {
		t.attachAll()
	} else {
		t.attachOnly(touched)
	}
	look(t)
}

func (t *trial) freeSeats() {
	clear(t.seats[t.built:])
	for cell := range t.built {
		t.seats[cell] = t.cells[cell].MaxUsers.Max()
	}
	for _, cell := range t.switched {
		if t.seats[cell] = 0; cell >= t.built {
			t.seats[cell] = t.cells[cell].MaxUsers.Max()
		}
	}
}

func (t *trial) attachAll() {
	t.freeSeats()
	for user := range t.links {
		t.attach(user)
	}
	t.balance()
}

// attachOnly leaves the other users as they were with nothing switched.
func (t *trial) attachOnly(users []int32) {
	t.freeSeats()
	copy(t.links, t.before)
	for _, user := range users {
		t.attach(int(user))
	}
	t.balance()
}

// attach seats a user on its first choice that is awake, has room, and is usable.
func (t *trial) attach(user int) {
	for i, choice := range t.choices[user] {
		if t.seats[choice.Cell] == 0 {
			continue
		}
		if mbps := t.state.PeakMbps(user, choice.Signal); mbps > 0 {
			t.seats[choice.Cell]--
			if t.links[user] = (attachment{choice.Cell, mbps}); t.balancer != nil {
				t.offer(user, t.choices[user][i:])
			}
			return
		}
	}
	t.links[user] = attachment{cell: rat.NoCell}
}

// offer tells the balancer of a user's cell, which is the first of some choices, and of the best usable one on each other layer.
func (t *trial) offer(user int, choices []choice) {
	cells, class := t.today.Cells, t.today.Class(choices[0].Cell, choices[0].dBm)
	t.options = t.options[:0]
	for _, choice := range choices {
		layer := cells[choice.Cell].Layer
		if t.hasLayer[layer] || t.today.Class(choice.Cell, choice.dBm) != class {
			continue
		}
		if mbps := t.state.PeakMbps(user, choice.Signal); mbps > 0 {
			t.hasLayer[layer], t.options = true, append(t.options, steering.Option{Cell: choice.Cell, RateMbps: t.rateMbps(attachment{choice.Cell, mbps})})
		}
	}
	for _, option := range t.options {
		t.hasLayer[cells[option.Cell].Layer] = false
	}
	t.balancer.Add(int32(user), t.options)
}

// balance moves the users that were just attached.
func (t *trial) balance() {
	if t.balancer == nil {
		return
	}
	clear(t.balancer.Users)
	for _, l := range t.links {
		if l.cell != rat.NoCell {
			t.balancer.Users[l.cell]++
		}
	}
	t.balancer.Run(func(user int32, to steering.Option) {
		t.links[user] = attachment{to.Cell, to.RateMbps * t.weight / t.state.Airtime(int(to.Cell))}
	})
}

// rateMbps is shared among the real users that one stands for.
func (t *trial) rateMbps(l attachment) float64 {
	return l.peakMbps * t.state.Airtime(int(l.cell)) / t.weight
}

// evaluate returns the score that is reported for the network with some cells switched.
func (b *switchboard) evaluate(cells ...int) (e rat.Evaluation) {
	b.try(cells, func(t *trial) {
		own, users := b.drop.Problem, len(t.links)
		p := &rat.Problem{
			Cells: b.cells, Weights: own.Weights, Objective: own.Objective, Alpha: own.Alpha, Pool: own.Pool,
			FirstLink: make([]int32, 1, users+1), LinkCell: make([]int32, 0, users), RateMbps: make([]float64, 0, users),
		}
		assignment := make(rat.Assignment, users)
		for user, l := range t.links {
			if assignment[user] = l.cell; l.cell != rat.NoCell {
				p.LinkCell, p.RateMbps = append(p.LinkCell, l.cell), append(p.RateMbps, t.rateMbps(l))
			}
			p.FirstLink = append(p.FirstLink, int32(len(p.LinkCell)))
		}
		e = rat.Evaluate(p, assignment)
	})
	return e
}

// activeMbps returns the speed that each user sees, where they are active for a share of the time.
func (t *trial) activeMbps(activeShare float64) []float64 {
	assignment, rates := make(rat.Assignment, len(t.links)), make([]float64, len(t.links))
	for user, l := range t.links {
		if assignment[user] = l.cell; l.cell != rat.NoCell {
			rates[user] = l.peakMbps * t.state.Airtime(int(l.cell))
		}
	}
	return rat.ActiveMbps(t.drop.Problem, assignment, rates, activeShare, t.weight)
}

// count brings the trial's tally up to date, by which a search ranks it.
func (t *trial) count() *tally.Tally {
	p := t.drop.Problem
	if t.tally == nil {
		t.tally = tally.New(t.cells, tally.GoalOf(p), p.Pool)
	}
	t.tally.Clear()
	for user, l := range t.links {
		if l.cell != rat.NoCell {
			t.tally.Join(tally.NewLink(l.cell, t.rateMbps(l)), p.Weight(user))
		}
	}
	return t.tally
}
