package episode

import (
	"context"
	"math"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/handover"
	"github.com/hetsim/hetsim/rat"
)

// An Outcome is what one method made of one step. Unless it is answered, only Result counts.
type Outcome struct {
	// Result has the assignment by which the step is scored, before any interruption.
	assign.Result
	// Serving holds the cell that each user has and can use, or NoCell.
	Serving rat.Assignment
	Events  []handover.Event
	// Mbps holds what each user got while it was there, and CarriedMbps is the step's data over its length.
	Mbps        []float64
	CarriedMbps float64
	// Objective is after the interruptions, and PricedObjective after the price on handovers too. Neither can pass the step's bound.
	Objective, PricedObjective float64
	// Users is their mean number during the step, and InterruptedUsers that of those who had a link and no data.
	Users, InterruptedUsers float64
	// Downloads counts the files that were finished, and DelayS sums the times that they took.
	Downloads int
	DelayS    float64
	// Refused counts the wishes that [Run.Act] did not grant, and Broken lists the limits that those it granted break.
	Refused int
	Broken  []rat.Violation

	// silentMbps holds what the users count with who were interrupted for the whole step.
	silentMbps []float64
}

// IsAnswered reports whether the method gave a feasible assignment.
func (o *Outcome) IsAnswered() bool { return o.Status == assign.Optimal || o.Status == assign.Feasible }

// Count returns the number of the step's handovers, of those that are ping-pongs, and of its link failures.
func (o *Outcome) Count() (handovers, pingPongs, linkFailures int) {
	for _, event := range o.Events {
		switch event.Kind {
		case handover.LinkFailure:
			linkFailures++
		case handover.PingPong:
			pingPongs++
		}
	}
	return len(o.Events) - linkFailures, pingPongs, linkFailures
}

// leastShare of its throughput is what a user counts with in the objective, however long it is cut off.
// With nothing it would drop out of the objective, and losing a slow user would look like a gain.
const leastShare = 0.01

// score takes the interruptions off the throughputs of the outcome's assignment.
func (r *Run) score(ctx context.Context) (*Outcome, error) {
	w, o := r.world, &r.outcome
	stated := o.Evaluation.Mbps
	got := stated
	if w.Delivers && len(stated) > 0 {
		delivery, err := w.Now.Deliver(ctx, o.Assignment)
		if err != nil {
			return nil, err
		}
		got = delivery.Mbps
	}
	o.Events, o.Serving, o.Mbps = r.connections.Events, append(o.Serving[:0], o.Assignment...), append(o.Mbps[:0], got...)
	o.Users, o.InterruptedUsers, o.CarriedMbps, r.counted = float64(len(stated)), 0, 0, append(r.counted[:0], stated...)
	o.silentMbps = o.silentMbps[:0]
	for _, user := range r.cutOff {
		o.Serving[user] = rat.NoCell
	}
	for user, cell := range o.Serving {
		lost := r.connections.Wait(user, w.StepS)
		if cell == rat.NoCell {
			lost = 1
		}
		if lost > 0 && stated[user] > 0 {
			if o.InterruptedUsers += lost; lost == 1 && got[user] > 0 {
				o.silentMbps = append(o.silentMbps, leastShare*got[user])
			}
			o.Mbps[user] *= 1 - lost
			r.counted[user] *= max(1-lost, leastShare)
		}
		o.CarriedMbps += o.Mbps[user]
	}
	if o.Objective = o.Evaluation.Objective; o.InterruptedUsers > 0 {
		o.Objective = r.countedObjective()
	}
	o.PricedObjective = r.pricedObjective()
	if w.HasFiles {
		r.files.serve(w, o)
	}
	return o, nil
}

func (r *Run) pricedObjective() float64 {
	o, share := &r.outcome, math.Exp(-r.world.HandoverPrice)
	if handovers, _, _ := o.Count(); handovers == 0 || share == 1 {
		return o.Objective
	}
	for _, event := range o.Events {
		if mbps := &r.counted[event.User]; event.Kind != handover.LinkFailure && *mbps > 0 {
			*mbps = max(*mbps*share, math.SmallestNonzeroFloat64)
		}
	}
	return r.countedObjective()
}

// leastObjective stands for one whose powers do not fit a number, as under a large A. An infinite one would drop out of every mean.
const leastObjective = -1e300

func (r *Run) countedObjective() float64 {
	return max(r.world.Now.Problem.ObjectiveOf(r.counted), leastObjective)
}
