package selection_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hetsim/hetsim/assign/selection"
	"github.com/hetsim/hetsim/rat"
)

func ExampleSolve() {
	const ap, macro = 0, 1
	p := &rat.Problem{Objective: rat.Sum, Cells: []rat.Cell{ap: {Name: "ap", RAT: rat.WiFi}, macro: {Name: "macro", RAT: rat.OFDMA}}}
	p.AddUser(rat.Link{Cell: ap, RateMbps: 40}, rat.Link{Cell: macro, RateMbps: 10})
	p.AddUser(rat.Link{Cell: ap, RateMbps: 5}, rat.Link{Cell: macro, RateMbps: 20})

	result, err := selection.Solve(context.Background(), p, selection.Quadratic, selection.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	last := result.Iterations[len(result.Iterations)-1]
	fmt.Printf("from %.1f to %.1f Mbit/s: %v\n", result.Start.TotalMbps, last.TotalMbps, result.Assignment)
	// Output: from 23.9 to 60.0 Mbit/s: [0 1]
}
