package main

import (
	"bufio"
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strconv"

	"github.com/hetsim/hetsim/internal/safefile"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

// costUnit is what a cost of 1 stands for in LEMON's integer flow.
const costUnit = 1e-6

func cellularCity(users int) *rat.Problem {
	return problems.City{Seed: 1, Users: users, Sites: 19}.Problem()
}

func benchBesideHiGHS(b *bench) error {
	p := cellularCity(b.size(10_000, 500))
	ours, err := timeSolve(b, p, 5)
	if err != nil {
		return err
	}
	if _, err := b.measure(b.hetsim, "export", "rates.csv", "--cells", "cells.csv", "--out", "model.mps"); err != nil {
		return err
	}
	theirs, err := b.measure("highs", "model.mps")
	if err != nil {
		return err
	}
	return besidePeer(b, "cellular", p, ours, peerRun{"HiGHS", theirs, `Objective value\s*:\s*(\S+)`, 1})
}

func benchBesideLEMON(b *bench) error {
	users := b.size(100_000, 2000)
	tenth, err := timeSolve(b, cellularCity(users/10), 5)
	if err != nil {
		return err
	}
	whole, err := timeBesideLEMON(b, "cellular", cellularCity(users))
	if err != nil {
		return err
	}
	b.row("ten times the users on those cells", fmt.Sprintf("%.1f times the time", whole.wall.Seconds()/tenth.wall.Seconds()),
		fmt.Sprintf("a tenth: %v", tenth.usage))
	scattered, err := firstDrop("speed", fmt.Sprint("users=", users), "radio.max_links=3",
		"tier.macro.layout=uniform", "tier.macro.count=57", "tier.macro.antenna=omni", "tier.macro.shadowing_db=8")
	if err != nil {
		return err
	}
	_, err = timeBesideLEMON(b, "57 sites at random", scattered.Problem)
	return err
}

func timeBesideLEMON(b *bench, network string, p *rat.Problem) (solved, error) {
	ours, err := timeSolve(b, p, 5)
	if err != nil {
		return solved{}, err
	}
	if err := safefile.Write(filepath.Join(b.dir, "flow.min"), func(w *bufio.Writer) error { writeDIMACS(w, p); return nil }); err != nil {
		return solved{}, err
	}
	theirs, err := b.measure("sh", "-c", "dimacs-solver -long flow.min 2>&1")
	if err != nil {
		return solved{}, err
	}
	return ours, besidePeer(b, network, p, ours, peerRun{"LEMON", theirs, `Min flow cost:\s*(\S+)`, -costUnit})
}

// A peerRun is another solver's run. Its optimum is what pattern finds in its output, times scale.
type peerRun struct {
	name string
	usage
	pattern string
	scale   float64
}

func besidePeer(b *bench, network string, p *rat.Problem, ours solved, peer peerRun) error {
	match := regexp.MustCompile(peer.pattern).FindSubmatch(peer.stdout)
	if match == nil {
		return fmt.Errorf("%s gave no optimum:\n%s", peer.name, peer.stdout)
	}
	optimum, err := strconv.ParseFloat(string(match[1]), 64)
	if err != nil {
		return err
	}
	if optimum *= peer.scale; math.Abs(optimum-ours.Objective) > costUnit*float64(p.NumUsers()) {
		return fmt.Errorf("%s reached %v, and hetsim %v", peer.name, optimum, ours.Objective)
	}
	b.row(fmt.Sprintf("%s, %d users", network, p.NumUsers()),
		fmt.Sprintf("%v, %s: %.0f times as fast", ours.usage, ours.Status, peer.wall.Seconds()/ours.wall.Seconds()),
		fmt.Sprintf("%s: %v", peer.name, peer.usage))
	return nil
}

// writeDIMACS writes proportional fairness as a min-cost flow: each user sends
// one unit through a cell to the sink, and a cell has an arc for each seat.
func writeDIMACS(w *bufio.Writer, p *rat.Problem) {
	users := p.NumUsers()
	sink := users + len(p.Cells) + 1
	fmt.Fprintf(w, "p min %d %d\nn %d %d\n", sink, 2*len(p.LinkCell), sink, -users)
	for user := range users {
		fmt.Fprintf(w, "n %d 1\n", user+1)
	}
	arc := func(from, to int, cost float64) {
		fmt.Fprintf(w, "a %d %d 0 1 %d\n", from, to, int64(math.Round(cost/costUnit)))
	}
	seats := make([]float64, len(p.Cells))
	for user := range users {
		for link, end := p.Links(user); link < end; link++ {
			arc(user+1, users+1+int(p.LinkCell[link]), -math.Log(p.RateMbps[link]))
			seats[p.LinkCell[link]]++
		}
	}
	for cell, most := range seats {
		for n := 1.0; n <= most; n++ {
			arc(users+1+cell, sink, n*math.Log(n)-(n-1)*math.Log(max(n-1, 1)))
		}
	}
}
