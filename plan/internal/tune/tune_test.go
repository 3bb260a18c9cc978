package tune

import (
	"context"
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/radio"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

var networks = flag.Int("networks", 4, "on how many the search meets plainer ones")

const irregular = `
users = 200
[area]
shape = "disc"
radius_m = 700
[hotspots]
count = 4
radius_m = 80
user_share = 0.5
[tier.macro]
layout = "uniform"
count = 12
`

const accessPoints = `
[tier.wifi]
layout = "hotspots"
count = 12
channels = [38, 46]
`

// deliveredLog is the mean log throughput of some cells on each of some drops, worked out afresh.
func deliveredLog(t *testing.T, on []*setup.Drop, cells []scenario.Cell) []Figures {
	figures := make([]Figures, len(on))
	for i, d := range on {
		d = testenv.Must(d.WithCells(t.Context(), cells))
		for _, mbps := range testenv.Must(d.Deliver(t.Context(), d.Today().Assign(d.Problem))).Mbps {
			figures[i].Service += math.Log(max(mbps, OutageMbps)) / float64(len(d.Users))
		}
	}
	return figures
}

// newProblem returns one for throughput that guards nothing, and a way to get further drops of it.
func newProblem(t *testing.T, text string, seed int) (*Problem, func(first, count int) []*setup.Drop) {
	net := drops.Written(text, nil, fmt.Sprint("seed=", seed))
	net.Workers = 1
	dropsFrom := func(first, count int) (all []*setup.Drop) {
		for i := range count {
			all = append(all, testenv.Must(net.Draw(t.Context(), setup.Draws{Users: first + i, Channel: first + i})))
		}
		return all
	}
	scored := dropsFrom(0, 12)
	p := &Problem{
		Cells: scored[0].Cells, Goal: Throughput, Floors: 1, CoverageLoss: 1, Budget: math.Inf(1), MaxChanges: math.MaxInt, HeedsOffsets: true,
		ReachMW: slices.Repeat([]float64{1e-7}, len(scored[0].Cells)), Draws: 32, HeldSignals: 1e9, Work: math.Inf(1), Workers: 2,
	}
	for k, cell := range p.Cells {
		add := func(kind Kind, today float64, steps ...float64) {
			knob := Knob{Kind: kind, Cells: []int{k}, Parent: NoKnob, Home: int(-steps[0] / steps[2])}
			for away := steps[0]; away <= steps[1]; away += steps[2] {
				changes := min(int(math.Abs(away)), 1)
				knob.Values = append(knob.Values, Value{today + away, cell.BandwidthMHz, float64(changes), changes})
			}
			p.Knobs = append(p.Knobs, knob)
		}
		if add(Power, cell.PowerDBm, -9, 0, 1); cell.RAT == rat.OFDMA {
			add(Tilt, cell.TiltDeg, -8, 14, 1)
			add(Azimuth, cell.AzimuthDeg, -40, 40, 5)
		}
	}
	p.Score = func(_ context.Context, choice Choice) ([]Figures, error) {
		return deliveredLog(t, scored, p.CellsOf(choice)), nil
	}
	p.Draw = func(ctx context.Context, number int, cells []scenario.Cell) (*Draw, error) {
		d := testenv.Must(dropsFrom(len(scored)+number, 1)[0].WithCells(ctx, cells))
		state, err := radio.NewState(ctx, d.Result, radio.StateOptions{})
		ones := slices.Repeat([]float64{1}, len(d.Users))
		return &Draw{state, d.Today(), d.Today().Assign(d.Problem), ones, ones, 1, 1, make([]uint8, len(ones)), make([]int8, len(ones))}, err
	}
	return p, dropsFrom
}

func randomTurn(p *Problem, r *random.Rand) move {
	k := r.Intn(len(p.Knobs))
	return move{{k, r.Intn(len(p.Knobs[k].Values))}}
}

// agreement returns the slope of one list against another, through 0, and their correlation about 0.
func agreement(x, y []float64) (slope, correlation float64) {
	var xx, xy, yy float64
	for i := range x {
		xx, xy, yy = xx+x[i]*x[i], xy+x[i]*y[i], yy+y[i]*y[i]
	}
	return xy / xx, xy / math.Sqrt(xx*yy)
}

func TestAModelForetellsWhatAFreshDropDelivers(t *testing.T) {
	for name, text := range map[string]string{"sectors": irregular, "with WiFi": irregular + accessPoints} {
		p, dropsFrom := newProblem(t, text, 1)
		const draws = 8
		m, same, r := testenv.Must(newModel(t.Context(), p, p.Home(), 0, draws)), dropsFrom(12, draws), random.Stream(1, 0, name)
		m.work = math.Inf(1)
		exact := func(choice Choice) float64 {
			figures := deliveredLog(t, same, p.CellsOf(choice))
			return p.meanOf(draws, func(i int) *Figures { return &figures[i] }).Service
		}
		var tried, taken, fresh, triedReach, takenReach []float64
		choice, before := p.Home(), exact(p.Home())
		for range 60 {
			mv := randomTurn(p, r)
			first, again := m.try([]move{mv}, nil)[0], m.try([]move{mv}, nil)[0]
			if first != again {
				t.Fatalf("%s: trying a move changed the model: %v, then %v", name, first.Service, again.Service)
			}
			made := m.take(mv)
			choice = choice.with(mv)
			after := exact(choice)
			tried, taken, fresh, before = append(tried, first.Service), append(taken, made.Service), append(fresh, after-before), after
			triedReach, takenReach = append(triedReach, first.Reached[0]), append(takenReach, made.Reached[0])
		}
		for what, pair := range map[string][2][]float64{"edit": {tried, taken}, "fresh drop": {tried, fresh}, "edit's coverage": {triedReach, takenReach}} {
			if slope, correlation := agreement(pair[0], pair[1]); math.Abs(slope-1) > 0.15 || correlation < 0.9 {
				t.Errorf("%s: the %s changes by %.2f times what was foretold, with a correlation of %.2f", name, what, slope, correlation)
			}
		}
	}
}

// A plain search has one model, of a full round's draws, and keeps each turn that gains on it.
func plainSearch(t *testing.T, p *Problem, work float64, next func(step int) []move) Choice {
	choice, m := p.Home(), testenv.Must(newModel(t.Context(), p, p.Home(), 0, p.Draws))
	for step := 0; m.done() < work; step++ {
		moves, best, most := next(step), move(nil), 0.0
		for i, o := range m.try(moves, nil) {
			if o.Service > most {
				best, most = moves[i], o.Service
			}
		}
		if best != nil {
			m.take(best)
			choice = choice.with(best)
		}
	}
	return choice
}

func TestTheSearchBeatsPlainOnesAtEqualWork(t *testing.T) {
	testenv.Slow(t, "runs three searches on each of several networks")
	leads := map[string]float64{}
	for seed := 1; seed <= *networks; seed++ {
		p, dropsFrom := newProblem(t, irregular, seed)
		scores, score := 0, p.Score
		p.Score = func(ctx context.Context, choice Choice) ([]Figures, error) { scores++; return score(ctx, choice) }
		found := testenv.Must(Search(t.Context(), p))
		// Its exact scores count too, each of their drops as much as building a draw.
		work, r := found.Work+float64(scores*12*buildWork*200*(len(p.Cells)+fixedHearers)), random.Stream(uint64(seed), 0, "random search")
		descent := plainSearch(t, p, work, func(step int) (moves []move) {
			for value := range p.Knobs[step%len(p.Knobs)].Values {
				moves = append(moves, move{{step % len(p.Knobs), value}})
			}
			return moves
		})
		randomly := plainSearch(t, p, work, func(int) []move { return []move{randomTurn(p, r)} })

		unseen := dropsFrom(100_000, 100)
		own, today := deliveredLog(t, unseen, p.CellsOf(found.Choice)), deliveredLog(t, unseen, p.Cells)
		over := func(others []Figures) outcome {
			return p.meanOf(len(unseen), func(i int) *Figures { return &Figures{Service: own[i].Service - others[i].Service} })
		}
		for name, choice := range map[string]Choice{"coordinate descent": descent, "random search": randomly} {
			lead := over(deliveredLog(t, unseen, p.CellsOf(choice)))
			t.Logf("seed %d: %+.1f%% over today, and %+.1f%% ± %.1f%% over %s", seed, 100*math.Expm1(over(today).Service), 100*math.Expm1(lead.Service), 200*lead.standardError, name)
			leads[name] += lead.Service / float64(*networks)
		}
	}
	for name, lead := range leads {
		if t.Logf("%+.1f%% over %s", 100*math.Expm1(lead), name); lead < 0.005 {
			t.Errorf("it does not beat %s", name)
		}
	}
}

func TestEARTHGivesThePublishedPowerOfAFullSite(t *testing.T) {
	// The paper's macro site has six transceivers of 20 W, and its other classes two.
	for _, c := range []struct{ sentW, sectors, wantW float64 }{{40, 3, 6 * (130 + 4.7*20)}, {12.6, 1, 2 * (56 + 2.6*6.3)}, {0.26, 1, 2 * (6.8 + 4*0.13)}, {0.1, 1, 2 * (4.8 + 8*0.05)}} {
		dBm := 10 * math.Log10(1000*c.sentW)
		testenv.Near(t, fmt.Sprint(c.sentW, " W"), c.sectors*EARTH(dBm).Watts(PowerW(dBm), 1, false), c.wantW, 1e-9)
	}
}
