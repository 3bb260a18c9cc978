// Package tune searches for the settings of a network's cells that best meet a goal.
//
// It works in rounds. Each round builds radio states of fresh draws, on which a change
// costs only the users who hear the cell, and improves the settings there. An exact score,
// which the caller gives, then says where the round has led. On a small network the search
// ends on that score alone. The changes that remain are ranked.
package tune

import (
	"context"
	"math"
	"slices"

	"github.com/hetsim/hetsim/internal/steering"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

// A Kind is what a knob sets.
type Kind uint8

// The kinds of knob. A Switch builds its cells, or puts them to sleep.
const (
	Tilt Kind = iota
	Azimuth
	Power
	Offset
	Channel
	Switch
)

// A Knob is one setting of a cell, or of several that must share it.
type Knob struct {
	Kind  Kind
	Cells []int
	// Values are in the order of their numbers. Today's is Values[Home], which costs nothing.
	Values []Value
	Home   int
	// Parent is the switch that builds the cells, and comes earlier; for cells that stand it is NoKnob.
	Parent int
	// IsAssumed says that nobody stated today's value.
	IsAssumed bool
}

// NoKnob stands for none.
const NoKnob = -1

// A Value is one position of a knob.
type Value struct {
	// Number is in degrees, dBm or dB, or is a channel. On a switch, 1 is awake and 0 asleep.
	Number float64
	// WidthMHz goes with a channel.
	WidthMHz float64
	// Cost and Changes are those of going here from today's value.
	Cost    float64
	Changes int
}

func (k *Knob) apply(value int, cell *scenario.Cell) {
	switch v := &k.Values[value]; k.Kind {
	case Tilt:
		cell.TiltDeg = v.Number
	case Azimuth:
		cell.AzimuthDeg = v.Number
	case Power:
		cell.PowerDBm = v.Number
	case Offset:
		cell.OffsetDB = v.Number
	case Channel:
		cell.Channel, cell.BandwidthMHz = int(v.Number), v.WidthMHz
	case Switch:
		cell.Asleep = v.Number == 0
	}
}

// A Choice holds the index of each knob's value.
type Choice []int

// A Problem is a network, what may be changed of it, and to what end.
type Problem struct {
	// Cells holds today's, and asleep all that could be built.
	Cells []scenario.Cell
	Knobs []Knob
	Goal  Goal
	// Target is the share that Capacity and Coverage must reach. Floors is the number on which places are counted.
	Target float64
	Floors int
	// CoverageLoss is the share of users, and of places, that may lose their coverage.
	CoverageLoss float64
	// Budget is +Inf, and MaxChanges math.MaxInt, where there is no cap.
	Budget     float64
	MaxChanges int
	// ReachMW holds the signal from each cell that covers a place, and Supplies its power model.
	ReachMW  []float64
	Supplies []Supply
	// HeedsOffsets is false where users take the strongest cell, whatever its offset.
	HeedsOffsets bool

	// Draw returns one of an endless series of draws of some cells. Score returns the exact figures of a choice on each
	// of a fixed set of other draws. That is a single one only where nothing is random, and then one draw stands for all.
	Draw  func(ctx context.Context, number int, cells []scenario.Cell) (*Draw, error)
	Score func(ctx context.Context, choice Choice) ([]Figures, error)
	// Draws is the number in a round, unless they would have more than HeldSignals. Work limits all rounds
	// together, and Scores the calls of Score after them.
	Draws, Scores     int
	HeldSignals, Work float64
	Seed              uint64
	Workers           int
	// Round, where set, hears of each round as it starts, and of how many may follow.
	Round func(toCome int)
}

// A Draw is one draw of the network. Its state has the users, and after them any places whose signal alone counts.
type Draw struct {
	State *radio.State
	// Rule attaches the users, as in Serving.
	Rule    *steering.Rule
	Serving rat.Assignment
	// Weight and DemandMbps have an entry for each user, who is active for ActiveShare of the time and stands for SampleWeight real ones.
	Weight, DemandMbps        []float64
	ActiveShare, SampleWeight float64
	// Device and Floor have one for each user and place. A floor is counted from 0, and is -1 where the signal does not count.
	Device []uint8
	Floor  []int8
}

// Home returns today's choice.
func (p *Problem) Home() Choice {
	choice := make(Choice, len(p.Knobs))
	for k := range p.Knobs {
		choice[k] = p.Knobs[k].Home
	}
	return choice
}

// CellsOf returns the cells under a choice.
func (p *Problem) CellsOf(choice Choice) []scenario.Cell {
	cells := slices.Clone(p.Cells)
	for k, value := range choice {
		for _, cell := range p.Knobs[k].Cells {
			p.Knobs[k].apply(value, &cells[cell])
		}
	}
	return cells
}

// isLive reports whether a knob's cells are built under a choice.
func (p *Problem) isLive(knob int, choice Choice) bool {
	parent := p.Knobs[knob].Parent
	return parent == NoKnob || choice[parent] != p.Knobs[parent].Home
}

// Spend returns the cost and the number of the changes of a choice.
func (p *Problem) Spend(choice Choice) (cost float64, changes int) {
	for k, value := range choice {
		cost, changes = cost+p.Knobs[k].Values[value].Cost, changes+p.Knobs[k].Values[value].Changes
	}
	return cost, changes
}

func (p *Problem) isCapped() bool { return !math.IsInf(p.Budget, 1) || p.MaxChanges < math.MaxInt }

// isScarce reports whether moves compete for a cap, a target's cost or the spare capacity, so that their order matters.
func (p *Problem) isScarce() bool { return p.isCapped() || p.Goal != Throughput }

// A turn puts a knob to a value, and a move is some turns made together.
type (
	turn struct{ knob, value int }
	move []turn
)

// between returns the move from one choice to another.
func between(from, to Choice) (m move) {
	for k := range from {
		if from[k] != to[k] {
			m = append(m, turn{k, to[k]})
		}
	}
	return m
}

func (c Choice) with(m move) Choice {
	c = slices.Clone(c)
	for _, t := range m {
		c[t.knob] = t.value
	}
	return c
}
