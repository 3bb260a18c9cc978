package plan

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hetsim/hetsim/internal/fault"
	"github.com/hetsim/hetsim/internal/random"
	"github.com/hetsim/hetsim/internal/testenv"
	"github.com/hetsim/hetsim/rat"
	"github.com/hetsim/hetsim/scenario"
)

var quickly = []string{"plan.judge_drops=4", "plan.map_pixels=10"}

func planOf(t *testing.T, text string, overrides ...string) *Plan {
	t.Helper()
	return &Plan{cfg: parse(t, text, slices.Concat(quickly, overrides)...)}
}

func saved(t *testing.T, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "list.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func planOfList(t *testing.T, sites string, overrides ...string) *Plan {
	t.Helper()
	return planOf(t, "", append(overrides, "sites.file="+saved(t, sites))...)
}

func compared(t *testing.T, a, b *Plan) *Comparison {
	t.Helper()
	return must(Compare(t.Context(), a, b, Options{}))(t)
}

func (c *Comparison) contrasts() []*Contrast {
	return []*Contrast{&c.Throughput, &c.AtStatedLoad, &c.Median, &c.P5, &c.Total, &c.Covered, c.Satisfied, c.Headroom}
}

const threeSites = "site,lat,lon\nnorth,48.004,11.000\neast,48.000,11.006\nwest,48.000,10.995\n"

func TestANetworkTiesWithItself(t *testing.T) {
	rows := strings.SplitAfter(threeSites, "\n")
	for name, pair := range map[string][2]*Plan{
		"a config": {planOf(t, mixed), planOf(t, mixed)},
		"a list":   {planOfList(t, threeSites), planOfList(t, threeSites)},
		// Six decimals of a degree move a site by centimetres, which must not give it other shadowing.
		"a list with longer positions": {planOfList(t, threeSites), planOfList(t, rows[0]+"north,48.0040004,11.0000003\n"+rows[2]+rows[3])},
	} {
		c := compared(t, pair[0], pair[1])
		for i, figure := range c.contrasts() {
			if figure.Difference != (Estimate{}) || figure.A != figure.B || figure.Lead != Neither {
				t.Errorf("%s: figure %d is %+v", name, i, *figure)
			}
		}
		if c.Winner != Neither || c.IsTrade || c.FavoursMoreSites || c.Throughput.A.Low == c.Throughput.A.High || !slices.Equal(c.A.Maps[0].Mbps, c.B.Maps[0].Mbps) {
			t.Errorf("%s: the winner is %q, with a throughput of %v; or the maps differ", name, c.Winner, c.Throughput.A)
		}
	}
}

// randomList has some of eight sites, in degrees or as access points on floors.
func randomList(seed uint64, number int) string {
	places, picks := random.Stream(seed, 0, "places"), random.Stream(seed, number, "picks")
	text := []string{"site,lat,lon,tilt\n", "site,x_m,y_m,floor,technology\n"}[seed%2]
	for site := range 8 {
		x, y := places.Float64(), places.Float64()
		switch {
		case site > 0 && picks.Intn(2) == 0:
		case seed%2 == 0:
			text += fmt.Sprintf("s%d,%.5f,%.5f,%d\n", site, 48+y/300, 11+x/200, 4+picks.Intn(10))
		default:
			text += fmt.Sprintf("s%d,%.1f,%.1f,%d,wifi\n", site, 60*x, 30*y, site%3)
		}
	}
	return text
}

func TestSwappingTheSidesSwapsTheAnswer(t *testing.T) {
	pairs := [][2]*Plan{
		{planOf(t, mixed), planOf(t, mixed, "tier.pico.count=5", "tier.macro.positions_m=[[100,150],[450,100]]", "hotspots.clearance_m=90", "plan.judge_drops=5")},
		{planOf(t, mixed), must(planOf(t, mixed).With(Files{Sites: saved(t, "site,x_m,y_m,tier\na,100,150,macro\nb,300,100,pico\n")}))(t)},
	}
	for seed := range uint64(testenv.Cases(6)) {
		pairs = append(pairs, [2]*Plan{planOfList(t, randomList(seed, 1)), planOfList(t, randomList(seed, 2))})
	}
	other, winners := map[Side]Side{SideA: SideB, SideB: SideA}, 0
	for number, pair := range pairs {
		ab, ba := compared(t, pair[0], pair[1]), must(Compare(t.Context(), pair[1], pair[0], Options{Workers: 3}))(t)
		if ab.Winner != Neither {
			winners++
		}
		if ab.Winner != other[ba.Winner] || ab.IsTrade != ba.IsTrade || !slices.Equal(ab.A.Network.Users, ab.B.Network.Users) || !slices.Equal(ab.A.Network.Users, ba.A.Network.Users) {
			t.Errorf("pair %d: the winners are %q and %q, or the users differ", number, ab.Winner, ba.Winner)
		}
		for i, f := range ab.contrasts() {
			g := ba.contrasts()[i]
			if f.A != g.B || f.B != g.A || f.Lead != other[g.Lead] || f.Difference != (Estimate{-g.Difference.Value, -g.Difference.High, -g.Difference.Low}) {
				t.Errorf("pair %d: figure %d is %+v, and swapped %+v", number, i, *f, *g)
			}
		}
		for _, cell := range ab.Cells {
			if !slices.Contains(ba.Cells, CellChange{cell.B, cell.A, other[cell.Lead]}) {
				t.Errorf("pair %d: swapped, there is no cell like %+v", number, cell)
			}
		}
		for floor, m := range ab.A.Maps {
			if !slices.Equal(m.Mbps, ba.B.Maps[floor].Mbps) {
				t.Errorf("pair %d: swapped, map %d differs", number, floor)
			}
		}
	}
	if winners == 0 {
		t.Error("no pair has a winner to swap")
	}
}

func TestWorkersNeverChangeAComparison(t *testing.T) {
	a, b := planOf(t, mixed, "plan.judge_drops=7"), planOf(t, mixed, "tier.macro.tilt_deg=4")
	one, three := must(Compare(t.Context(), a, b, Options{Workers: 1}))(t), must(Compare(t.Context(), a, b, Options{Workers: 3}))(t)
	parts := func(c *Comparison) []any { return []any{c.contrasts(), c.Users, c.Cells, c.A.CDF, c.B.Maps[0].Mbps} }
	if !reflect.DeepEqual(parts(one), parts(three)) {
		t.Error("one worker and three give different comparisons")
	}
}

func TestAFarSiteLeavesTheSignalsOfTheOthers(t *testing.T) {
	c := compared(t, planOfList(t, threeSites, "radio.max_links=20"), planOfList(t, strings.Replace(threeSites, "\n", "\nfar,48.2,11.3\n", 1), "radio.max_links=20"))
	a, b, links := c.A.Network.Problem, c.B.Network.Problem, 0
	for user := range a.NumUsers() {
		for link, end := a.Links(user); link < end; link++ {
			const farCells = 3
			if same := b.FindLink(user, a.LinkCell[link]+farCells); same >= 0 {
				if links++; a.SignalDBm[link] != b.SignalDBm[same] {
					t.Fatalf("user %d hears %s at %v dBm, and beside the far site at %v", user, a.Cells[a.LinkCell[link]].Name, a.SignalDBm[link], b.SignalDBm[same])
				}
			}
		}
	}
	if links < 90 || c.ActiveUsers != 120 || !c.FavoursMoreSites || c.A.Sites != 3 || c.B.Cells != 12 || len(c.Cells) != 12 {
		t.Errorf("%d links of %d users were compared; %d sites in A, %d cells in B and %d in all", links, c.ActiveUsers, c.A.Sites, c.B.Cells, len(c.Cells))
	}
}

func TestAListOfAConfigsOwnSitesTiesWithIt(t *testing.T) {
	const laidOut = "users = 60\n[area]\nrings = 1\n[hotspots]\ncount = 2\nclearance_m = 100\n[tier.macro]\n"
	list := "site,x_m,y_m,tier\n"
	for i, at := range scenario.HexagonalGrid(scenario.Hexagons{Rings: 1, SpacingM: 500}, 500) {
		list += fmt.Sprintf("macro%d,%.2f,%.2f,macro\n", i+1, at.X, at.Y)
	}
	c := compared(t, planOf(t, laidOut), must(planOf(t, laidOut).With(Files{Sites: saved(t, list)}))(t))
	if c.Throughput.Difference != (Estimate{}) || len(c.Cells) != 21 {
		t.Errorf("the throughputs differ by %v, over %d cells", c.Throughput.Difference, len(c.Cells))
	}
}

// Twice the power in twice the width has the same SNR, so Shannon's rate doubles for every user.
func TestTwiceTheBandwidthGivesTwiceEverything(t *testing.T) {
	c := compared(t, planOf(t, textbook), planOf(t, textbook, "tier.cell.bandwidth_mhz=20", fmt.Sprint("tier.cell.power_dbm=", 30+10*math.Log10(2))))
	for i, f := range []*Contrast{&c.Throughput, &c.AtStatedLoad, &c.Median, &c.P5, &c.Total, c.Headroom} {
		if !near(f.B.Value, 2*f.A.Value, 2e-3) || !near(f.Difference.Value, f.A.Value, 4e-3) || f.Lead != SideB {
			t.Errorf("figure %d is %+v", i, *f)
		}
	}
	if gain := c.Throughput.Gain; !near(gain.Low, 1, 1e-4) || !near(gain.High, 1, 1e-4) || c.Winner != SideB || c.Cells[0].Lead != SideB || c.Cells[0].B.Users != 40 {
		t.Errorf("the gain is %v, the winner %q, and the cell %+v", *gain, c.Winner, c.Cells[0])
	}
	if slices.ContainsFunc(c.Users, func(u UserChange) bool { return u.Lead != SideB || !near(u.B.Mbps, 2*u.A.Mbps, 1e-4) }) {
		t.Error("some user does not get twice as much")
	}
	for pixel, mbps := range c.A.Maps[0].Mbps {
		if !near(c.B.Maps[0].Mbps[pixel], 2*mbps, 1e-4) || mbps == 0 {
			t.Fatalf("pixel %d has %v and %v Mbit/s", pixel, mbps, c.B.Maps[0].Mbps[pixel])
		}
	}
}

func TestNothingRandomTakesOneDraw(t *testing.T) {
	users := "user_list.file=" + saved(t, "name,x_m,y_m\nnear,300,150\nfar,600,150\n")
	c := compared(t, planOf(t, textbook, users, "users=2"), planOf(t, textbook, users, "users=2", "tier.cell.positions_m=[[500,150]]"))
	mbps := func(distanceM float64) float64 {
		snrDB := 30 - 40 - 35*math.Log10(distanceM) - (-174 + 70 + *parse(t, textbook).Tier("cell").NoiseFigureDB)
		return 10 * math.Log2(1+math.Pow(10, snrDB/10)) / 2
	}
	if c.Draws != 1 || c.Total.Difference.Low != c.Total.Difference.High || !near(c.Total.Difference.Value, mbps(200)-mbps(400), 0.02) {
		t.Errorf("%d draws give a difference of %v, and not %v", c.Draws, c.Total.Difference, mbps(200)-mbps(400))
	}
	if c.Users[0].Name != "near" || c.Users[0].Lead != SideA || c.Users[1].Lead != SideB || c.Cells[0].B.Cell != rat.NoCell || c.Cells[1].A.Cell != rat.NoCell {
		t.Errorf("the users are %+v, and the cells %+v", c.Users, c.Cells)
	}
}

func TestEachSideIsWhatItsPlansGive(t *testing.T) {
	const draws = 3
	users := "lat,lon\n"
	for i := range 30 {
		users += fmt.Sprintf("%.4f,%.4f\n", 47.998+float64(i%5)*0.002, 10.993+float64(i/5)*0.003)
	}
	set := append(only("capacity"), "user_list.file="+saved(t, users), fmt.Sprint("plan.judge_drops=", draws), "demand.mbps=12")
	plans := [2]*Plan{planOfList(t, threeSites, set...), planOfList(t, threeSites, append(set, "tier.macro.tilt_deg=3")...)}
	c := compared(t, plans[0], plans[1])
	for side, p := range plans {
		var want [6]float64
		for drop := range draws {
			r := must(p.Run(t.Context(), Options{Drop: drop}))(t)
			got, logs := r.Rule(Today).Delivered, 0.0
			for _, mbps := range got.Mbps {
				logs += math.Log(max(mbps, 0.001)) / 30
			}
			for i, value := range []float64{logs, got.Statistics.TotalMbps, float64(r.Coverage.Covered) / 30, r.Capacity.Satisfied, r.Capacity.Headroom, got.Mbps[7]} {
				want[i] += value / draws
			}
		}
		want[0] = math.Exp(want[0])
		for i, f := range []*Contrast{&c.Throughput, &c.Total, &c.Covered, c.Satisfied, c.Headroom, {A: Estimate{Value: c.Users[7].A.Mbps}, B: Estimate{Value: c.Users[7].B.Mbps}}} {
			if got := [2]Estimate{f.A, f.B}[side].Value; !near(got, want[i], 1e-9) {
				t.Errorf("side %d: figure %d is %v, and by its plans %v", side, i, got, want[i])
			}
		}
	}
}

func TestTheVerdictNeedsADifferenceThatIsSureAndMatters(t *testing.T) {
	level := pairedFigure{{0.9, 0.9}, {0.8, 0.8}, {0.7, 0.7}}
	for name, test := range map[string]struct {
		logs, covered pairedFigure
		winner        Side
		isTrade       bool
	}{
		"sure and small":        {pairedFigure{{0, 0.015}, {1, 1.015}, {2, 2.015}}, level, Neither, false},
		"large and unsure":      {pairedFigure{{0, 0.9}, {1, 0.9}, {2, 2.1}}, level, Neither, false},
		"sure only when paired": {pairedFigure{{0, 0.1}, {1, 1.11}, {2, 2.09}}, level, SideB, false},
		"coverage alone":        {level, pairedFigure{{0.9, 0.88}, {0.8, 0.78}, {0.7, 0.68}}, SideA, false},
		"bought with coverage":  {pairedFigure{{0, 0.5}, {1, 1.5}, {2, 2.5}}, pairedFigure{{0.9, 0.88}, {0.8, 0.78}, {0.7, 0.68}}, Neither, true},
	} {
		c := Comparison{Throughput: test.logs.ofLogs(), Covered: test.covered.ofShares()}
		if c.decide(); c.Winner != test.winner || c.IsTrade != test.isTrade {
			t.Errorf("%s: the winner is %q, and a trade %v", name, c.Winner, c.IsTrade)
		}
	}
}

func TestARowsCostCountsOnce(t *testing.T) {
	c := compared(t, planOfList(t, threeSites), planOfList(t, "site,lat,lon,band,cost\nnorth,48.004,11.000,800/1800,250\neast,48.000,11.006,800,250\nwest,48.000,10.995,800,\n"))
	if c.A.CostedSites != 0 || c.B.Cost != 500 || c.B.CostedSites != 2 || c.B.Cells != 12 {
		t.Errorf("B's %d cells cost %v at %d sites, and A has %d sites with a cost", c.B.Cells, c.B.Cost, c.B.CostedSites, c.A.CostedSites)
	}
}

func TestNetworksThatCannotHaveTheSameUsersAreRefused(t *testing.T) {
	const metres = "site,x_m,y_m\na,0,0\n"
	list, users := planOfList(t, threeSites), func(rows string) string { return "user_list.file=" + saved(t, "lat,lon\n"+rows) }
	for cause, pair := range map[string][2]*Plan{
		"A is in degrees and B in metres":    {list, planOfList(t, metres)},
		"too far for one flat map":           {list, planOfList(t, "site,lat,lon\na,-37,145\n")},
		"km apart":                           {planOfList(t, metres), planOfList(t, "site,x_m,y_m\na,500000,0\n")},
		"B lists its users and A draws them": {list, planOfList(t, threeSites, users("48,11\n"))},
		"their files list different ones":    {planOfList(t, threeSites, users("48,11\n")), planOfList(t, threeSites, users("48.001,11\n"))},
		"users is 150 in A and 151 in B":     {planOf(t, mixed), planOf(t, mixed, "users=151")},
		"seed is 1 in A and 2 in B":          {planOf(t, mixed), planOf(t, mixed, "seed=2")},
		"area.width_m is 600 in A and 700":   {planOf(t, mixed), planOf(t, mixed, "area.width_m=700")},
		"demand.mbps is 1 in A and 2 in B":   {planOf(t, mixed), planOf(t, mixed, "demand.mbps=2")},
		"population.indoor_share is":         {planOf(t, mixed), planOf(t, mixed, "population.indoor_share=0.3")},
		"[device] tables differ":             {planOf(t, mixed), planOf(t, mixed, "device.old.streams=1")},
	} {
		if _, err := Compare(t.Context(), pair[0], pair[1], Options{}); fault.ExitStatus(err) != fault.ExitBadInput || !strings.Contains(err.Error(), cause) {
			t.Errorf("want a refusal with %q, and got %v", cause, err)
		}
	}
}
