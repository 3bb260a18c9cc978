package plan

import (
	"cmp"
	"context"
	"slices"
	"sync"

	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
)

// A sampledState is the radio state of a sample of a drop's users.
type sampledState struct {
	sample
	*radio.State
	// built is the number of cells that exist. The others are candidates, and asleep.
	built            int
	wifiThresholdDBm float64
}

// plannedState gives the state of the planned drop under today's rule. Capacity
// and failures share it, and the first to ask works it out.
type plannedState struct {
	drop *setup.Drop
	get  func() (*sampledState, error)
}

func newPlannedState(ctx context.Context, kit toolkit, d *setup.Drop, notes *notes) *plannedState {
	return &plannedState{d, sync.OnceValues(func() (*sampledState, error) {
		s, err := stateForLoads(ctx, kit, d, kit.today(d.Problem), trackedPairs)
		if err == nil && s.weight > 1 {
			notes.add(Note{LoadsSampled, len(s.drop.Users), len(d.Users)})
		}
		return s, err
	})}
}

// stateForLoads samples a drop's users as the effort demands.
func stateForLoads(ctx context.Context, kit toolkit, d *setup.Drop, serving rat.Assignment, trackedBudget float64) (*sampledState, error) {
	s, err := sampleUsers(ctx, d, serving, kit.effort.loadUsers(len(d.Cells)))
	if err != nil {
		return nil, err
	}
	return newSampledState(ctx, kit, s, len(d.Cells), trackedBudget)
}

// newSampledState tracks every candidate at every user, and every built cell too up to some user-cell pairs.
func newSampledState(ctx context.Context, kit toolkit, s sample, built int, trackedBudget float64) (*sampledState, error) {
	drop, options := *s.drop.Result, radio.StateOptions{Always: indices(len(s.drop.Cells))[built:]}
	if drop.Deployment.Workers = kit.workers; len(drop.Users)*built > min(kit.effort.affords(trackedBudget, 1), mostTrackedPairs) {
		options.FaintShare = radio.UsualFaintShare / 2 // Few edits follow, so accuracy counts for more than their speed.
	}
	state, err := radio.NewState(ctx, &drop, options)
	return &sampledState{s, state, built, kit.wifiThresholdDBm}, err
}

// choicesPerCarrier lets a user's best cell on a carrier fail or be full.
const choicesPerCarrier = 4

// A chooser lists the cells that today's rule would try for a user.
type chooser struct {
	*sampledState
	// strongest holds the best built cells on each carrier, and heard the carriers that have any.
	strongest [][choicesPerCarrier]radio.Signal
	heard     []int
}

// appendChoices appends those that the user could use if nothing interfered, the preferred one first:
// access points above the threshold, then cellular cells, then the other access points.
func (c *chooser) appendChoices(list []radio.Signal, user int) []radio.Signal {
	first, serving := len(list), c.serving[user]
	add := func(signal radio.Signal) {
		if c.CanServe(user, signal) {
			list = append(list, signal)
		}
	}
	if serving != rat.NoCell {
		add(c.Signal(user, int(serving)))
	}
	for _, signal := range c.Signals(user) {
		if int(signal.Cell) >= c.built {
			add(signal)
		} else {
			c.rank(signal)
		}
	}
	for _, carrier := range c.heard {
		for _, signal := range c.strongest[carrier] {
			if signal.MW > 0 && signal.Cell != serving {
				add(signal)
			}
		}
		clear(c.strongest[carrier][:])
	}
	c.heard = c.heard[:0]
	// The margin keeps a reading that lies on the threshold there after its trip through mW.
	thresholdMW := float32(channel.Linear(c.wifiThresholdDBm) * (1 - 1e-5))
	class := func(signal radio.Signal) int {
		switch {
		case c.drop.Problem.Cells[signal.Cell].RAT != rat.WiFi:
			return 1
		case signal.MW >= thresholdMW:
			return 0
		}
		return 2
	}
	slices.SortFunc(list[first:], func(a, b radio.Signal) int {
		return cmp.Or(cmp.Compare(class(a), class(b)), cmp.Compare(b.MW, a.MW), cmp.Compare(a.Cell, b.Cell))
	})
	return list
}

func (c *chooser) rank(signal radio.Signal) {
	carrier := c.Carrier(int(signal.Cell))
	c.strongest = append(c.strongest, make([][choicesPerCarrier]radio.Signal, max(carrier+1-len(c.strongest), 0))...)
	best, at := &c.strongest[carrier], choicesPerCarrier-1
	if signal.MW <= best[at].MW {
		return
	}
	if best[0].MW == 0 {
		c.heard = append(c.heard, carrier)
	}
	for ; at > 0 && signal.MW > best[at-1].MW; at-- {
		best[at] = best[at-1]
	}
	best[at] = signal
}

// camped returns the users' cells, with one for each user that interference shuts
// out at the stated loads: it may get in at lower ones.
func (s *sampledState) camped() rat.Assignment {
	serving, c := slices.Clone(s.serving), chooser{sampledState: s}
	var choices []radio.Signal
	for user, cell := range serving {
		if cell != rat.NoCell {
			continue
		}
		choices = c.appendChoices(choices[:0], user)
		if i := slices.IndexFunc(choices, func(signal radio.Signal) bool { return !s.drop.Cells[signal.Cell].MaxUsers.IsSet() }); i >= 0 {
			serving[user] = choices[i].Cell
		}
	}
	return serving
}
