package radio_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/channel"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
	"github.com/hetsim/hetsim/study"
)

// A network needs no config: seven LTE sites of three sectors, and 100 users.
func ExampleLinks() {
	ctx := context.Background()
	macro := scenario.Cell{
		Cell: rat.Cell{Tier: "macro", RAT: rat.OFDMA}, HeightM: 25, Antenna: "sector", TiltDeg: 10, GainDBi: 14,
		PowerDBm: 46, FrequencyGHz: 2, BandwidthMHz: 20, Rate: "lte", Load: 1,
	}
	generator, err := scenario.NewGenerator(scenario.Spec{
		Seed:       1,
		Ground:     scenario.Ground{Region: scenario.Hexagons{Rings: 1, SpacingM: 500}},
		Tiers:      []scenario.Tier{{Cell: macro, AzimuthsDeg: []float64{60, 180, 300}, Layout: scenario.OnHexagons, SpacingM: 500}},
		Population: scenario.Population{Count: 100, HeightM: 1.5},
	})
	if err != nil {
		log.Fatal(err)
	}
	drop, err := generator.Drop(scenario.Draws{})
	if err != nil {
		log.Fatal(err)
	}
	uma, err := channel.NewModel("uma", channel.Parameters{})
	if err != nil {
		log.Fatal(err)
	}
	propagation := &channel.Statistical{Models: map[string]*channel.Model{"macro": uma}, Ground: drop.Ground, Seed: 1}
	links, err := radio.Links(ctx, drop, propagation, radio.Options{Tiers: map[string]radio.Tier{"macro": {NoiseFigureDB: 9}}})
	if err != nil {
		log.Fatal(err)
	}
	best, err := assign.Solve(ctx, links.Problem, assign.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d cells, %s: the median user gets %.1f Mbit/s\n", len(links.Cells), best.Status, best.Evaluation.Statistics().MedianMbps)
	// Output:
	// 21 cells, optimal: the median user gets 3.8 Mbit/s
}

// hata is the Okumura-Hata model of a medium city. It is a channel.Propagation.
type hata struct{}

func (hata) For(users []scenario.User) channel.Tracer { return hataTracer(users) }

type hataTracer []scenario.User

func (users hataTracer) Trace(from *channel.Mast, paths *channel.Paths) {
	lgMHz, lgSiteM := math.Log10(1000*from.FrequencyGHz), math.Log10(from.HeightM)
	for i, user := range users {
		heightGainDB := (1.1*lgMHz-0.7)*float64(user.HeightM) - (1.56*lgMHz - 0.8)
		lgKm := math.Log10(max(float64(paths.GroundM[i]), 10) / 1000)
		paths.LossDB[i] = float32(69.55 + 26.16*lgMHz - 13.82*lgSiteM - heightGainDB + (44.9-6.55*lgSiteM)*lgKm)
	}
}

// A channel model of your own needs two short methods. Here cells and users are placed by hand.
func ExampleLinks_ownPropagation() {
	site := scenario.Cell{Cell: rat.Cell{RAT: rat.OFDMA}, HeightM: 30, PowerDBm: 43, FrequencyGHz: 0.9, BandwidthMHz: 10, Rate: "lte", Load: 1}
	drop := &scenario.Drop{Users: []scenario.User{{Point: scenario.Point{X: 1000}, HeightM: 1.5}}}
	drop.Cells = scenario.AppendSite(drop.Cells, site, "west", scenario.Point{}, 0)
	drop.Cells = scenario.AppendSite(drop.Cells, site, "east", scenario.Point{X: 3000}, 0)

	links, err := radio.Links(context.Background(), drop, hata{}, radio.Options{})
	if err != nil {
		log.Fatal(err)
	}
	p := links.Problem
	for link, end := p.Links(0); link < end; link++ {
		fmt.Printf("%s: %.1f dBm, SINR %.1f dB, %.1f Mbit/s\n", p.Cells[p.LinkCell[link]].Name, p.SignalDBm[link], links.SINRdB[link], p.RateMbps[link])
	}
	// Output:
	// west: -83.4 dBm, SINR 10.2 dB, 12.1 Mbit/s
}

// A state tries a change at the cost of the users who feel it, and takes it back.
func ExampleState() {
	ctx := context.Background()
	s, err := study.Load("speed", "users=2000")
	if err != nil {
		log.Fatal(err)
	}
	drop, err := s.Drop(ctx, 0, 0)
	if err != nil {
		log.Fatal(err)
	}
	state, err := radio.NewState(ctx, drop, radio.StateOptions{})
	if err != nil {
		log.Fatal(err)
	}
	report := func(when string) {
		best, err := assign.Solve(ctx, state.Problem(), assign.Settings{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: the first cell serves %d users\n", when, best.Evaluation.CellUsers[0])
	}
	report("as built")

	setting := state.Setting(0)
	setting.TiltDeg += 12
	if _, err := state.Set(0, setting); err != nil {
		log.Fatal(err)
	}
	report("tilted down")

	state.Undo()
	report("undone")
	// Output:
	// as built: the first cell serves 25 users
	// tilted down: the first cell serves 10 users
	// undone: the first cell serves 25 users
}
