package report_test

import (
	"context"
	"log"
	"os"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/report"
)

func ExampleSolution() {
	p := &rat.Problem{
		Cells:     []rat.Cell{{Name: "ap", RAT: rat.WiFi}, {Name: "macro", RAT: rat.OFDMA}},
		FirstLink: []int32{0, 2, 4},
		LinkCell:  []int32{0, 1, 0, 1},
		RateMbps:  []float64{40, 10, 5, 20},
	}
	result, err := assign.Solve(context.Background(), p, assign.Settings{Method: "max-rate"})
	if err != nil {
		log.Fatal(err)
	}
	if err := (report.Solution{Problem: p, Result: result}).WriteText(os.Stdout, ""); err != nil {
		log.Fatal(err)
	}
	// Output:
	// feasible: this method proves no bound; --compare measures it against one
	//
	//   problem       2 users, 2 cells, 4 links
	//   method        max-rate
	//   objective     6.6846117 (pf, Σ α·ln(Mbit/s))
	//   Mbit/s        total 60.0, geometric mean 28.3, median 30.0, 5th percentile 21.0
	//   Jain's index  0.900
	//   outage        0 users
	//
	//   cell   rat    users  Mbit/s
	//   ap     wifi       1    40.0
	//   macro  ofdma      1    20.0
	//
	//   user  cell   Mbit/s
	//   u1    ap       40.0
	//   u2    macro    20.0
}
