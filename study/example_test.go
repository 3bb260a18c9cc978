package study_test

import (
	"context"
	"fmt"
	"log"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/study"
)

// A config's drop is a problem to solve, with the positions and signals behind it.
func ExampleStudy_Drop() {
	ctx := context.Background()
	s, err := study.Load("hetnet", "users=200")
	if err != nil {
		log.Fatal(err)
	}
	drop, err := s.Drop(ctx, 0, 7) // point 0, drop 7
	if err != nil {
		log.Fatal(err)
	}
	best, err := assign.Solve(ctx, drop.Problem, assign.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%d users and %d cells: %s\n", len(drop.Users), len(drop.Cells), best.Status)

	user, cell := drop.Users[0], drop.Cells[best.Assignment[0]]
	link := drop.Problem.FindLink(0, best.Assignment[0])
	fmt.Printf("the user at (%.0f, %.0f) is on %s, %.0f m away, at %.0f dBm and an SINR of %.0f dB\n",
		user.X, user.Y, cell.Name, drop.Distance(cell.Point, user.Point), drop.Problem.SignalDBm[link], drop.SINRdB[link])
	// Output:
	// 200 users and 105 cells: optimal
	// the user at (-560, -35) is on macro7-1, 308 m away, at -86 dBm and an SINR of -2 dB
}
