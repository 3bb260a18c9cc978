package tally

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/hetsim/hetsim/internal/testenv/property"
	"github.com/hetsim/hetsim/rat"
)

// drawProblem links every user to every cell. Rates and weights repeat, so that max-min has ties.
func drawProblem(t *rapid.T) *rat.Problem {
	p := &rat.Problem{
		Objective: rapid.SampledFrom([]rat.Objective{rat.ProportionalFair, rat.Sum, rat.MaxMin, rat.AlphaFair}).Draw(t, "objective"),
		Alpha:     rapid.SampledFrom([]float64{0.3, 1, 1.5, 2}).Draw(t, "alpha"),
		Pool:      rapid.SampledFrom([]rat.Pool{rat.PoolCell, rat.PoolRAT}).Draw(t, "pool"),
	}
	airtimeFair := false
	for k := range rapid.IntRange(1, 5).Draw(t, "cells") {
		if k == 0 || p.Pool == rat.PoolCell {
			airtimeFair = rapid.Bool().Draw(t, "airtime-fair")
		}
		p.Cells = append(p.Cells, rat.Cell{
			AirtimeFair:  airtimeFair,
			RAT:          rapid.SampledFrom([]rat.RAT{rat.WiFi, rat.OFDMA}).Draw(t, "RAT"),
			BackhaulMbps: rat.AtMost(rapid.SampledFrom([]float64{math.Inf(1), 0.3, 20}).Draw(t, "backhaul")),
			MaxUsers:     rat.AtMost(rapid.SampledFrom([]float64{math.Inf(1), 1}).Draw(t, "most users")),
		})
	}
	for range rapid.IntRange(1, 10).Draw(t, "users") {
		var links []rat.Link
		for cell := range p.Cells {
			links = append(links, rat.Link{Cell: cell, RateMbps: rapid.OneOf(rapid.Just(6.0), rapid.Float64Range(0.1, 500)).Draw(t, "rate")})
		}
		p.AddUser(links...)
		p.Weights = append(p.Weights, rapid.OneOf(rapid.Just(1.0), rapid.Float64Range(0.1, 10)).Draw(t, "weight"))
	}
	return p
}

func near(got, want float64) bool { return math.Abs(got-want) <= 1e-8*(1+math.Abs(want)) }

func TestATallyAgreesWithTheEvaluatorAfterAnyChanges(t *testing.T) {
	property.Check(t, func(t *rapid.T) {
		p := drawProblem(t)
		link := func(user int, cell int32) Link { return NewLink(cell, p.RateMbps[p.FindLink(user, cell)]) }
		tally, nobody := New(p.Cells, GoalOf(p), p.Pool), slices.Repeat(rat.Assignment{rat.NoCell}, p.NumUsers())
		// updated is the assignment when the objective was last brought up to date.
		now, kept, updated := slices.Clone(nobody), nobody, nobody
		move := func(t *rapid.T) {
			user, to := rapid.IntRange(0, len(now)-1).Draw(t, "user"), rapid.Int32Range(rat.NoCell, int32(len(p.Cells)-1)).Draw(t, "cell")
			if now[user] != rat.NoCell {
				tally.Leave(link(user, now[user]), p.Weight(user))
			}
			if now[user] = to; to != rat.NoCell {
				tally.Join(link(user, to), p.Weight(user))
			}
		}
		t.Repeat(map[string]func(*rapid.T){
			"move":       move,
			"move three": func(t *rapid.T) { move(t); move(t); move(t) },
			"keep":       func(*rapid.T) { tally.Keep(); kept = slices.Clone(now); updated = kept },
			"undo":       func(*rapid.T) { tally.Undo(); now, updated = slices.Clone(kept), kept },
			"clear":      func(*rapid.T) { tally.Clear(); now, kept, updated = slices.Clone(nobody), nobody, nobody },
			"score": func(t *rapid.T) {
				before, want := rat.Evaluate(p, updated).Objective, rat.Evaluate(p, now).Objective
				if rapid.Bool().Draw(t, "update first") {
					if gain := tally.Update(); !near(before+gain, want) {
						t.Fatalf("from %v to %v it gains %g, want %g", updated, now, gain, want-before)
					}
				}
				if updated = slices.Clone(now); !near(tally.Objective(), want) {
					t.Fatalf("%v has the objective %g, want %g", now, tally.Objective(), want)
				}
			},
			"": func(t *rapid.T) {
				e := rat.Evaluate(p, now)
				if want := len(now) - e.Outage; tally.Served() != want {
					t.Fatalf("%v serves %d, want %d", now, tally.Served(), want)
				}
				for user, cell := range now {
					if cell != rat.NoCell && !near(tally.Mbps(link(user, cell)), e.Mbps[user]) {
						t.Fatalf("in %v user %d gets %g, want %g", now, user, tally.Mbps(link(user, cell)), e.Mbps[user])
					}
				}
			},
		})
	})
}

func TestEachUserPastALimitIsChargedAHalf(t *testing.T) {
	// Four users get 2 Mbit/s each, and two of them are past the limit.
	for objective, want := range map[rat.Objective]float64{rat.ProportionalFair: 4*math.Ln2 - 1, rat.Sum: 8 - 2, rat.AlphaFair: -2 * math.Exp(0.25)} {
		for _, kind := range []rat.RAT{rat.WiFi, rat.OFDMA} {
			tally := New([]rat.Cell{{RAT: kind, MaxUsers: rat.AtMost(2)}}, Goal{objective, 2}, rat.PoolCell)
			tally.ChargeExcess = true
			for range 4 {
				tally.Join(NewLink(0, 8), 1)
			}
			if got := tally.Objective(); !near(got, want) {
				t.Errorf("%v on %v: got %g, want %g", objective, kind, got, want)
			}
		}
	}
}
