package plan

import (
	"flag"
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/setup"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/internal/testenv/drops"
	"github.com/hetsim/hetsim/scenario"
)

var tuningCases = flag.Int("tuning-cases", 2, "small networks of each kind on which the search is held to enumeration")

// A smallKind is a kind of network in which nothing is random, with the settings that a tuning of it may take.
type smallKind struct {
	name string
	// keys draws a network.
	keys func(t *testing.T, r *random.Rand) []string
	// edits lists, for one cell, the ways to change each of its settings, with their costs.
	edits func(cell *scenario.Cell) [][]cellEdit
}

type cellEdit struct {
	apply func(*scenario.Cell)
	cost  float64
}

func editsOf(set func(*scenario.Cell, float64), cost float64, values ...float64) (edits []cellEdit) {
	for _, value := range values {
		edits = append(edits, cellEdit{func(c *scenario.Cell) { set(c, value) }, cost})
	}
	return edits
}

func tilts(deg ...float64) []cellEdit {
	return editsOf(func(c *scenario.Cell, v float64) { c.TiltDeg = v }, 1, deg...)
}

func lessPower(dB ...float64) []cellEdit {
	return editsOf(func(c *scenario.Cell, v float64) { c.PowerDBm -= v }, 1, dB...)
}

func switched(cost float64) []cellEdit {
	return editsOf(func(c *scenario.Cell, _ float64) { c.Asleep = !c.Asleep }, cost, 0)
}

// scatteredList writes a list with a row at each of some random places of a square.
func scatteredList(t *testing.T, r *random.Rand, name, header string, rows int, sideM float64, rest func(row int) string) string {
	text := name + ",x_m,y_m" + header + "\n"
	for row := range rows {
		text += fmt.Sprintf("%s%d,%.1f,%.1f%s\n", name, row, sideM*r.Float64(), sideM*r.Float64(), rest(row))
	}
	return writeFile(t, name+".csv", text)
}

func smallNetwork(t *testing.T, r *random.Rand, sideM float64, cells int, header string, rest func(row int) string, keys ...string) []string {
	return append(keys, "sites.file="+scatteredList(t, r, "cell", header, cells, sideM, rest),
		"user_list.file="+scatteredList(t, r, "user", "", 30, sideM, func(int) string { return "" }))
}

func sectors(t *testing.T, r *random.Rand, count int, keys ...string) []string {
	return smallNetwork(t, r, 500, count, ",azimuth_deg,tilt_deg", func(int) string { return fmt.Sprint(",", 10*r.Intn(36), ",6") },
		append(keys, "tune.max_tilt_deg=18", "tune.tilt_step_deg=6", "tune.power_down_db=8", "tune.power_step_db=4", "tune.azimuth_step_deg=40")...)
}

// siteCost is told by a candidate's number, so that the enumeration needs nothing of the tuning's.
func siteCost(row int) float64 { return float64(2 + row*row%5) }

var smallKinds = []smallKind{
	{"tilt and power", func(t *testing.T, r *random.Rand) []string {
		return sectors(t, r, 3, "tune.goal=throughput", "tune.change=tilt,power")
	}, func(*scenario.Cell) [][]cellEdit { return [][]cellEdit{tilts(0, 12, 18), lessPower(4, 8)} }},
	{"tilt and azimuth in a budget", func(t *testing.T, r *random.Rand) []string {
		return sectors(t, r, 4, "tune.goal=throughput", "tune.change=tilt,azimuth", "tune.budget=8")
	}, func(*scenario.Cell) [][]cellEdit {
		return [][]cellEdit{tilts(0, 12, 18), editsOf(func(c *scenario.Cell, v float64) { c.AzimuthDeg += v }, 5, -40, 40)}
	}},
	{"channels", func(t *testing.T, r *random.Rand) []string {
		return smallNetwork(t, r, 90, 6, ",technology,band,channel", func(int) string { return ",wifi,2.4 GHz,1" }, "tune.goal=throughput", "tune.change=channel")
	}, func(*scenario.Cell) [][]cellEdit {
		return [][]cellEdit{editsOf(func(c *scenario.Cell, v float64) { c.Channel = int(v) }, 1, 6, 11)}
	}},
	{"capacity", func(t *testing.T, r *random.Rand) []string {
		return sectors(t, r, 5, "tune.change=tilt", "demand.mbps=3", "demand.target_share=0.8")
	}, func(*scenario.Cell) [][]cellEdit { return [][]cellEdit{tilts(0, 12, 18)} }},
	{"energy", func(t *testing.T, r *random.Rand) []string {
		return sectors(t, r, 10, "tune.goal=energy", "tune.change=sleep", "demand.mbps=4", "tune.off_peak_share=0.5")
	}, func(*scenario.Cell) [][]cellEdit { return [][]cellEdit{switched(1)} }},
	{"coverage", func(t *testing.T, r *random.Rand) []string {
		candidates := scatteredList(t, r, "site", ",technology,channel,cost", 10, 100, func(row int) string { return fmt.Sprint(",wifi,36,", siteCost(row)) })
		return []string{
			"tune.goal=coverage", "tune.change=site", "tune.coverage_share=0.7", "plan.rssi_threshold_dbm=-67", "candidates.file=" + candidates,
			"user_list.file=" + scatteredList(t, r, "user", "", 30, 100, func(int) string { return "" }),
		}
	}, func(cell *scenario.Cell) [][]cellEdit {
		var row int
		_, _ = fmt.Sscanf(cell.Name, "site%d", &row)
		return [][]cellEdit{switched(siteCost(row))}
	}},
}

// An enumerated network has the goal's figure, of which more is better, and what else a tuning must heed.
type enumerated struct{ figure, cost, linked, satisfied float64 }

// rateDirectly shares nothing with the search but the radio.
func rateDirectly(t *testing.T, tn *tuner, d *setup.Drop, placesDBm [][]float64) (e enumerated) {
	serving := attachToday(d)
	e.linked = float64(coveredUsers(d.Problem))
	switch tn.terms.Goal {
	case ForThroughput:
		for _, mbps := range must(d.Deliver(t.Context(), serving))(t).Mbps {
			e.figure += math.Log(max(mbps, 0.001)) / float64(len(serving))
		}
		e.figure = math.Exp(e.figure)
	case ForCoverage:
		for _, dBm := range placesDBm {
			if slices.ContainsFunc(indices(len(dBm)), func(k int) bool { return !d.Cells[k].Asleep && dBm[k] >= -67 }) {
				e.figure += 1 / float64(len(placesDBm))
			}
		}
	default:
		loads := must(growthOf(t.Context(), tn.kit, d, serving, tn.demand, exactPairs, exactPairs))(t).at(1)
		if e.figure = loads.Satisfied; tn.terms.Goal == ForEnergy {
			e.figure, e.satisfied = 0, loads.Satisfied
			for k, cell := range d.Cells { // Two transceivers of EARTH's macro class, at 46 dBm together.
				e.figure -= map[bool]float64{true: 150, false: 260 + 4.7*39.810717*loads.Busy[k]}[cell.Asleep]
			}
		}
	}
	return e
}

// enumerate returns today's network, the best one, and the number that there are.
func enumerate(t *testing.T, kind smallKind, tn *tuner) (today, best enumerated, count int) {
	sc := must(tn.scene(t.Context(), fitSeries, 0))(t)
	placesDBm := drops.ReceivedDBm(t, must(sc.drop.WithUsers(t.Context(), sc.places))(t).Result)
	type setting struct {
		cell  int
		edits []cellEdit
	}
	var settings []setting
	for k := range sc.drop.Cells {
		for _, edits := range kind.edits(&sc.drop.Cells[k]) {
			settings = append(settings, setting{k, edits})
		}
	}
	var from func(i int, cells []scenario.Cell, cost float64)
	from = func(i int, cells []scenario.Cell, cost float64) {
		if cost > tn.terms.Budget {
			return
		}
		if i < len(settings) {
			from(i+1, cells, cost)
			for _, edit := range settings[i].edits {
				edited := slices.Clone(cells)
				edit.apply(&edited[settings[i].cell])
				from(i+1, edited, cost+edit.cost)
			}
			return
		}
		e := rateDirectly(t, tn, must(sc.drop.WithCells(t.Context(), cells))(t), placesDBm)
		if e.cost, count = cost, count+1; count == 1 {
			today, best = e, e
		}
		if e.linked >= today.linked && e.satisfied >= today.satisfied && isBetter(e, best, tn.terms.TargetShare) {
			best = e
		}
	}
	from(0, sc.drop.Cells, 0)
	return today, best, count
}

func isBetter(a, b enumerated, target float64) bool {
	const rounding = 1e-7
	if target > 0 && min(a.figure, b.figure) >= target-rounding {
		return a.cost < b.cost
	}
	return a.figure > b.figure+rounding*math.Abs(b.figure)
}

func TestTheSearchMostlyEqualsEnumeration(t *testing.T) {
	var equal, cases int
	for _, kind := range smallKinds {
		for seed := range testenv.Cases(*tuningCases) {
			keys := slices.Concat([]string{"radio.median=true", "plan.maps=false", "plan.capacity=false", "plan.rsrp_threshold_dbm=-160", "plan.rssi_threshold_dbm=-120"},
				kind.keys(t, random.Stream(uint64(seed), 0, kind.name)))
			tuneWith := func(effort float64) (*Tuning, enumerated) {
				r := must((&Plan{cfg: parse(t, "", append(keys, fmt.Sprint("plan.effort=", effort))...)}).Tune(t.Context(), Options{Workers: 1}))(t)
				if r.Terms.Goal == ForEnergy {
					return r, enumerated{figure: -r.Tuned.Figure.Value}
				}
				return r, enumerated{figure: r.Tuned.Figure.Value, cost: r.Cost}
			}
			options := Options{Workers: 1}
			_ = options.complete()
			tn := must(newTuner(t.Context(), parse(t, "", keys...), options))(t)
			today, best, count := enumerate(t, kind, tn)
			tn.sizeTuning(tn.problem)
			r, found := tuneWith(float64(count) / 4 / float64(tn.problem.Scores))
			what := fmt.Sprintf("%s, seed %d: today %+v, best of %d %+v, found %+v", kind.name, seed, today, count, best, found)
			if r.Enumerated > 0 || isBetter(today, found, r.Terms.TargetShare) || isBetter(found, best, r.Terms.TargetShare) {
				t.Errorf("%s, after enumerating %d", what, r.Enumerated)
			}
			if best == today {
				continue // Doing nothing must not pass for success.
			}
			if cases++; isBetter(best, found, r.Terms.TargetShare) {
				t.Log(what)
			} else {
				equal++
			}
			if seed == 0 {
				if r, found = tuneWith(3 * float64(count) / float64(tn.problem.Scores)); r.Enumerated > 0 && isBetter(best, found, r.Terms.TargetShare) || r.Enumerated < count && kind.name != "coverage" {
					t.Errorf("%s; with more effort it enumerated %d and found %+v", what, r.Enumerated, found)
				}
			}
		}
	}
	if t.Logf("equal in %d of %d", equal, cases); cases < len(smallKinds)/2 || equal < cases*9/10 {
		t.Errorf("the search equals enumeration in %d of %d", equal, cases)
	}
}
