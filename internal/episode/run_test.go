package episode_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/assign"
	"github.com/hetsim/hetsim/internal/episode"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/internal/testenv/problems"
	"github.com/hetsim/hetsim/rat"
)

// few makes the street small enough to enumerate, and fast enough for links to be lost.
var few = []string{"users=4", "radio.max_links=2", "mobility.speed_m_s=25", "mobility.duration_s=25"}

func TestNoWishPassesTheOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var refused, broken, cutOff int
	for _, objective := range [][]string{{"problem.objective=pf"}, {"problem.objective=sum"}, {"problem.objective=maxmin"}, {"problem.objective=alpha", "problem.alpha=3"}} {
		for seed, keys := range [][]string{
			{"tier.wifi.sharing=throughput", "problem.weights=1,3"}, {"tier.macro.max_users=1", "tier.pico.max_users=1", "problem.wifi_max_users=50%"},
			{"problem.wifi_max_mbps=60", "mobility.stay_s=5", "mobility.max_users=5"}, {"tier.macro.power_dbm=-10", "tier.macro.backhaul_mbps=0.5", "mobility.step_s=0.2"},
		} {
			d := drops.First(t, drops.Shipped("street", slices.Concat(few, keys, objective, []string{fmt.Sprint("seed=", seed)})...))
			w := testenv.Must(episode.NewWorld(t.Context(), d, assign.Settings{}))
			for run := episode.NewRun(w); w.Crowd.Step < w.Steps; {
				p := w.Now.Problem
				wishes := make(rat.Assignment, p.NumUsers())
				for user := range wishes {
					wishes[user] = random.Int32N(int32(len(p.Cells))+1) - 1
				}
				o := testenv.Must(run.Act(t.Context(), wishes))
				optimum, _ := problems.Optimum(p)
				if o.IsAnswered() == math.IsInf(optimum, -1) || o.IsAnswered() && !(o.PricedObjective <= o.Objective && o.Objective <= optimum+1e-9) {
					t.Fatalf("%s with %v, step %d: %s with %v and %v, where the optimum is %v", objective, keys, w.Crowd.Step, o.Status, o.PricedObjective, o.Objective, optimum)
				} else if !o.IsAnswered() {
					break
				}
				if refused, broken = refused+o.Refused, broken+len(o.Broken); !slices.Equal(o.Serving, o.Assignment) {
					cutOff++
				}
				if err := w.Advance(t.Context()); err != nil {
					t.Fatal(err)
				}
			}
		}
	}
	if refused == 0 || broken == 0 || cutOff == 0 {
		t.Errorf("%d wishes were refused, %d limits broken and %d steps had a user cut off: the cases test too little", refused, broken, cutOff)
	}
}

// bestPriced tries every assignment for the largest objective less the price of its handovers.
func bestPriced(p *rat.Problem, last, a rat.Assignment, price float64) float64 {
	user := len(a)
	if user == p.NumUsers() {
		return rat.Evaluate(p, a).Objective
	}
	best := math.Inf(-1)
	for link, end := p.Links(user); link < end; link++ {
		value := bestPriced(p, last, append(a, p.LinkCell[link]), price)
		if last != nil && last[user] != p.LinkCell[link] {
			value -= price
		}
		best = max(best, value)
	}
	return best
}

func TestAutoMaximisesTheObjectiveLessThePriceOfItsHandovers(t *testing.T) {
	counts := map[float64]int{}
	for _, price := range []float64{0, 0.4, 3} {
		keys := append(few, "users=5", "mobility.interruption_ms=0", "mobility.wifi_interruption_ms=0", fmt.Sprint("mobility.handover_price=", price))
		var last rat.Assignment
		drops.Play(t, drops.First(t, drops.Shipped("street", keys...)), "auto", func(w *episode.World, o *episode.Outcome) {
			testenv.Near(t, fmt.Sprint("step ", w.Crowd.Step, " at ", price), o.PricedObjective, bestPriced(w.Now.Problem, last, nil, price), 1e-9)
			last, counts[price] = slices.Clone(o.Serving), counts[price]+len(o.Events)
		})
	}
	if !(counts[0] > counts[0.4] && counts[0.4] > counts[3]) {
		t.Errorf("a higher price should bring fewer handovers: %v", counts)
	}
}

func TestAnInterruptionCostsItsShareOfTheSteps(t *testing.T) {
	keys := append(few, "mobility.step_s=0.2", "mobility.interruption_ms=300", "mobility.wifi_interruption_ms=300")
	owedS, handovers := make([]float64, 4), 0
	drops.Play(t, drops.First(t, drops.Shipped("street", keys...)), "max-signal", func(w *episode.World, o *episode.Outcome) {
		for _, event := range o.Events {
			owedS[event.User], handovers = owedS[event.User]+0.3, handovers+1
		}
		for user, mbps := range rat.Evaluate(w.Now.Problem, o.Serving).Mbps {
			testenv.Near(t, "throughput", o.Mbps[user], mbps*max(1-owedS[user]/0.2, 0), 1e-9)
			owedS[user] = max(owedS[user]-0.2, 0)
		}
	})
	if handovers < 10 {
		t.Errorf("only %d handovers", handovers)
	}
}

func TestA3KeepsToTheLimitsOnUsers(t *testing.T) {
	keys := []string{"tier.wifi.max_users=1", "tier.pico.max_users=2", "problem.wifi_max_users=15%", "mobility.stay_s=10", "mobility.speed_m_s=15"}
	full := 0
	drops.Play(t, drops.First(t, drops.Shipped("street", keys...)), "a3", func(w *episode.World, o *episode.Outcome) {
		e := rat.Evaluate(w.Now.Problem, o.Serving)
		if slices.ContainsFunc(e.Violations, func(v rat.Violation) bool { return v.Constraint != rat.OneCellEach }) {
			t.Fatal(e.Violations)
		}
		if slices.Contains(e.CellUsers[:6], 1) {
			full++
		}
	})
	if full < 60 {
		t.Errorf("an access point was full in only %d steps", full)
	}
}

// With equal weights and everybody linked, pf is the users times the logarithm of their geometric mean.
func TestTheGeometricMeanCountsInterruptedUsersAsTheObjectiveDoes(t *testing.T) {
	silent := 0
	drops.Play(t, drops.First(t, drops.Shipped("street", append(few, "mobility.step_s=0.1")...)), "max-rate", func(w *episode.World, o *episode.Outcome) {
		testenv.Near(t, "objective", 4*math.Log(w.Sample(o, 0).Statistics.ServedGeoMeanMbps), o.Objective, 1e-9)
		if slices.Contains(o.Mbps, 0) {
			silent++
		}
	})
	if silent < 10 {
		t.Errorf("only %d steps had a user without data", silent)
	}
}

// Two equal carriers on one mast take newcomers in turn, long before the balancer's next round.
func TestA3BalancesThoseWhoArrive(t *testing.T) {
	const text = `
users = 2
area.radius_m = 5
tier.macro = { positions_m = [[0, 100]], azimuths_deg = [0], frequency_ghz = 1.8, line_of_sight = "always", shadowing_db = 0 }
tier.macro2 = { positions_m = [[0, 100]], azimuths_deg = [0], frequency_ghz = 2.1, line_of_sight = "always", shadowing_db = 0 }
mobility = { model = "still", duration_s = 10, arrivals_per_s = 2, stay_s = 1e6, balance_period_s = 100 }
`
	var users []int
	drops.Play(t, drops.First(t, drops.Written(text, nil)), "a3", func(_ *episode.World, o *episode.Outcome) { users = o.Evaluation.CellUsers })
	if min(users[0], users[1]) < 5 || max(users[0]-users[1], users[1]-users[0]) > 2 {
		t.Errorf("the carriers have %v users", users)
	}
}
