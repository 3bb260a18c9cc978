package main

import (
	"fmt"
	"slices"

	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

func init() {
	suites["gaps"] = suite{
		method: "Single runs of `hetsim solve --json` with default settings on all cores, from reading a made-up city to printing it. " +
			"Three cells in ten are macro sectors, and the rest access points that share throughput. With limits, users have weights from 0.5 to 3, " +
			"a cell takes at most 1.3 times its even share of them, and every second cell has a backhaul of 15 to 45 Mbit/s.",
		run: func(b *bench) error {
			for _, city := range []problems.City{
				{Users: b.size(1000, 20), Sites: b.size(3, 1)}, {Users: b.size(100_000, 30), Sites: b.size(10, 1)}, {Users: b.size(1_000_000, 40), Sites: b.size(100, 1)},
			} {
				city.Seed, city.APsASite = 1, 7
				if err := benchGaps(b, city, ""); err != nil {
					return err
				}
				city.Weighted, city.SeatFactor, city.BackhaulMbps = true, 1.3, 30
				if err := benchGaps(b, city, ", with limits"); err != nil {
					return err
				}
			}
			return nil
		},
	}
}

func benchGaps(b *bench, city problems.City, variant string) error {
	p := city.Problem()
	tables, err := writeProblem(b, p)
	if err != nil {
		return err
	}
	for _, p.Objective = range []rat.Objective{rat.Sum, rat.ProportionalFair, rat.AlphaFair, rat.MaxMin} {
		name, args := p.Objective.String(), slices.Concat(tables, []string{"--objective", p.Objective.String()})
		if p.Objective == rat.AlphaFair {
			p.Alpha, name, args = 2, "A = 2", append(args, "--alpha", "2")
		}
		ours, err := timeTables(b, 1, args)
		if err != nil {
			return err
		}
		local, err := timeTables(b, 1, append(args, "--method", "local"))
		if err != nil {
			return err
		}
		b.row(fmt.Sprintf("%s, %d users, %d cells%s", name, city.Users, len(p.Cells), variant),
			fmt.Sprintf("%v, proved gap %.2f%%", ours.usage, 100*ours.Gap),
			fmt.Sprintf("`local` is %.2f%% below", 100*p.Gap(local.Objective, ours.Objective)))
	}
	return nil
}
