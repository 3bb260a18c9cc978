package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/recording"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/spare"
	"github.com/hetsim/hetsim/internal/stats"
)

// A worker holds the memory that one goroutine reuses from row to row.
type worker struct {
	binner          stats.Binner
	histogram, data []byte
	spent           spare.Links
}

// An entry is a row that is yet to be computed.
type entry struct {
	method Policy
	key    rowKey
	attachment
	recorder recording.Recorder
}

// A sitting is a worker's time with one drop.
type sitting struct {
	*worker
	point       *openPoint
	drop, cores int
	drawn       *setup.Drop
	// keep takes each row as the journal keeps it. Its bytes hold only during the call.
	keep func(data []byte) error
	// proof is auto's answer, once a dataset has needed it.
	proof *assign.Result
}

func (s *sitting) settings(method string) assign.Settings {
	return setup.DropSettings(s.point.cfg, method, s.drop, s.cores)
}

// compute fails only where a row cannot be kept.
func (s *sitting) compute(ctx context.Context, entries []*entry) error {
	for _, e := range entries {
		e.recorder.Names(s.drawn.WithKnownPlaces())
	}
	if s.point.cfg.Mobility != nil {
		return s.overTime(ctx, entries)
	}
	for _, e := range entries {
		if err := s.finish(e, s.solve(ctx, e)); err != nil {
			return err
		}
	}
	return nil
}

func (s *sitting) finish(e *entry, outcome record) error {
	e.recorder.Close()
	outcome.attachment = e.attachment
	s.data = outcome.append(s.data[:0], e.key)
	return s.keep(s.data)
}

// solve returns a method's record of a snapshot, whose histogram is valid until the next call.
func (s *sitting) solve(ctx context.Context, e *entry) record {
	d, p, start := s.drawn, s.drawn.Problem, time.Now()
	result, err := attempt(ctx, e.method, d, s.drop, s.settings(e.method.Name))
	r := failure(err)
	r.Users, r.Seconds = p.NumUsers(), time.Since(start).Seconds()
	if err == nil && e.method.Name == "auto" {
		s.proof = &result
	}
	step := recording.Step{Drop: d.WithKnownPlaces()}
	if e.tables != 0 && s.proof == nil {
		proof, err := attempt(ctx, Policy{}, d, s.drop, s.settings("auto"))
		if err != nil {
			return failure(err)
		}
		s.proof = &proof
	}
	if e.tables.Has(recording.Links) {
		e.recorder.Problem(step, s.proof)
	}
	if err != nil {
		return r
	}
	r.Status, r.Bound = result.Status, result.Bound
	if !r.Answered() {
		r.Reason = reason(result)
		return r
	}
	r.goal, r.linkedWeight = p.Objective, p.LinkedWeight()
	throughputs := result.Evaluation
	if s.point.cfg.Radio.Delivered {
		delivery, err := d.Deliver(ctx, result.Assignment)
		if err != nil {
			return failure(err)
		}
		throughputs = delivery.Evaluation
	}
	r.Objective, r.Statistics = result.Evaluation.Objective, throughputs.Statistics()
	s.histogram = s.binner.Append(s.histogram[:0], throughputs.Mbps)
	if r.histogram = s.histogram; e.tables != 0 {
		e.recorder.Answer(step, recording.Answer{Serving: result.Assignment, Mbps: throughputs.Mbps, Objective: r.Objective, Bound: min(r.Bound, s.proof.Bound)})
	}
	return r
}

// failure returns a record without an answer, for the given reason if there is one.
func failure(err error) record {
	r := record{Row: Row{Status: Failed, Objective: math.NaN(), Bound: math.NaN()}}
	if err != nil {
		r.Reason = err.Error()
	}
	return r
}

func reason(result assign.Result) string {
	violations := result.Evaluation.Violations
	switch {
	case result.Status == assign.Infeasible:
		return cmp.Or(result.Explanation, "no assignment meets the limits")
	case len(violations) == 0:
		return cmp.Or(result.Detail, "the method found no feasible assignment")
	}
	text := fmt.Sprintf("the answer breaks %s: %s", violations[0].Constraint, violations[0].Message)
	if len(violations) > 1 {
		text += fmt.Sprintf(" (and %d more)", len(violations)-1)
	}
	return text
}

// attempt runs a method or a policy. A panic costs one row, not the study.
func attempt(ctx context.Context, method Policy, d *setup.Drop, drop int, settings assign.Settings) (_ assign.Result, err error) {
	defer recoverInto(&err)
	if method.isBuiltIn() {
		return d.Solve(ctx, settings)
	}
	agent, err := method.start(ctx)
	if err != nil {
		return assign.Result{}, err
	}
	defer agent.Close()
	assignment, err := agent.Assign(ctx, newStep(d.WithKnownPlaces(), drop, settings.Seed))
	if err != nil {
		return assign.Result{}, err
	}
	return setup.Judge(d.Problem, assignment), nil
}

func recoverInto(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v", cause)
	}
}
